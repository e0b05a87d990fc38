"""Exact draws from inside a box: tilted proposals, each accepted in proportion to its weight."""

from typing import Any

import numpy as np

from .._arguments import Array, Indices
from .._errors import InputError, require_memory
from .._forms import Form, derived
from .._labels import Names, called
from .boxes import Boxes, without_remote_limits
from .limits import as_limits, bounded_variables
from .region import separate
from .tilting import Proposal, best_proposal

#: The most coordinates to propose at once, and to propose for each draw before giving up.
_BATCH, _PATIENCE = 2**20, 2**25
_EMPTY = "The box has probability 0"


@np.errstate(all="ignore")  # infinite limits and empty intervals are meant
def truncated_draws(
    mean: Array, form: Form, names: Names, lower: Any, upper: Any, n: int, rng: np.random.Generator
) -> Array:
    low, high = _one_box(lower, upper, form.dim, names)
    normals = rng.standard_normal((n, form.width))
    if len(bounded := bounded_variables(low, high)):
        require_memory((len(bounded), form.width), "The factor", "Bound fewer variables.", copies=4)
        boxes = Boxes(derived.root_of(form, bounded))
        ends = low[bounded] - mean[bounded], high[bounded] - mean[bounded]
        _require_constants_inside(boxes, *ends, bounded, names)
        for group in boxes.groups:
            limits = without_remote_limits(*(end[group] / boxes.sd[group] for end in ends))
            _truncate(normals, boxes.rows[group], *limits, rng)
    # Rounding alone can carry a draw over a limit.
    return np.asarray(np.clip(np.add(mean, form.colour(normals), order="C"), low, high))


def _one_box(lower: Any, upper: Any, dim: int, names: Names) -> tuple[Array, Array]:
    low, high = as_limits(lower, upper, dim, names)
    if low.ndim > 1:
        raise InputError(
            f"lower and upper must each have shape ({dim},), for one box, but they have shape "
            f"{low.shape}. Call once for each box."
        )
    if (is_missing := np.isnan(low) | np.isnan(high)).any():
        raise InputError(
            f"A limit of variable {called(names, int(is_missing.argmax()))} is NaN. "
            "For no limit, pass -np.inf or np.inf."
        )
    if (low == high).any():
        raise InputError(
            f"{_EMPTY}, since variable {called(names, int((low == high).argmax()))} has equal "
            "limits. To fix its value, use condition."
        )
    return low, high


def _require_constants_inside(
    boxes: Boxes, low: Array, high: Array, bounded: Indices, names: Names
) -> None:
    if (is_outside := boxes.constants_outside(low, high)).any():
        raise InputError(
            f"{_EMPTY}, since variable {called(names, int(bounded[is_outside.argmax()]))} is a "
            "constant that does not satisfy lower < X ≤ upper. Widen its limits."
        )


def _truncate(
    normals: Array, rows: Array, low: Array, high: Array, rng: np.random.Generator
) -> None:
    """Replace the part of each row of `normals` that the limits bear on, and leave the rest."""
    if not (bounded := np.isfinite(low) | np.isfinite(high)).any():
        return
    rows, low, high = rows[bounded], low[bounded], high[bounded]
    if (proposal := best_proposal(rows, low, high, separate(rows, low, high))) is None:
        raise InputError(f"{_EMPTY}: it misses the support of this singular law. Widen the limits.")
    inside, directions = _accepted(proposal, len(normals), rng), proposal.directions
    # The second round removes what rounding left of the first.
    for _ in range(2):
        normals += (inside - normals @ directions.T) @ directions


def _accepted(proposal: Proposal, n: int, rng: np.random.Generator) -> Array:
    dim = len(proposal.stages)
    draws, done, tried = np.empty((n, dim)), 0, 0
    while done < n:
        if tried * dim > _PATIENCE * (done + 1):
            raise InputError(
                f"Only {done} of {tried:,} proposals were accepted, so exact draws from this box "
                "would take too long. Bound fewer variables, or widen the limits."
            )
        size = min(_BATCH // dim, 16 + int(1.2 * (n - done) * (tried + 1) / (done + 1)))
        z = np.maximum(rng.random((dim, size)), 2.0**-54)
        is_kept = proposal.draw(z) - proposal.log_bound > -rng.standard_exponential(size)
        kept = z[:, is_kept][:, : n - done].T
        draws[done : done + len(kept)] = kept
        done, tried = done + len(kept), tried + size
    return draws
