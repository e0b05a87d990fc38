"""The Gibbs sampler.

With precision Q and the mean taken off, xᵢ given the others is normal with mean −Σⱼ Qᵢⱼxⱼ / Qᵢᵢ,
summed over j ≠ i, and variance 1 / Qᵢᵢ. In a sweep the earlier xⱼ are new and the later ones old:

    tril(Q) @ new = sqrt(diag(Q)) * z - triu(Q, 1) @ old
"""

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Seed, as_count, as_generator, as_vector
from ._distribution import MultivariateNormal, require_distribution
from ._errors import InputError, require_memory
from ._fast.sweeps import Advance, dense_sweeps, sparse_sweeps, streamed_sweeps
from ._fast.threads import one_thread_if_small
from ._forms import Form, derived
from ._forms.conditioned import ConditionedCovariance
from ._forms.precision import Precision
from ._forms.singular import SingularCovariance
from ._forms.sparse_covariance import SparseCovariance

#: Up to here a dense precision is small, and quicker than any sparse route.
_SMALL_PRECISION, _SMALL_COVARIANCE = 100, 1000


def gibbs(
    distribution: MultivariateNormal,
    n: int,
    *,
    burn: int = 0,
    start: ArrayLike | None = None,
    rng: Seed = None,
) -> Array:
    """Return the states of a Gibbs chain after sweeps ``burn + 1`` to ``burn + n``, as n×d rows.

    A sweep redraws variable 0 given the others, then variable 1, and so on. In a singular law no
    variable could move, so there the chain runs on a set of free variables and the rest follow.

    Parameters
    ----------
    distribution : MultivariateNormal
        A sweep costs one pass over a sparse precision, but d solves with a sparse covariance.
    n, burn : int
        How many states to keep, and how many to drop before them.
    start : (d,) array_like, optional
        The state before the first sweep. The default is the mean.
    rng : int, numpy.random.Generator or None

    Examples
    --------
    >>> law = MultivariateNormal([0, 0], [[1, 0.9], [0.9, 1]])
    >>> chain = gibbs(law, 200_000, burn=100, rng=1)
    >>> print(np.corrcoef(chain[:-1, 0], chain[1:, 0])[0, 1].round(2))  # rho squared
    0.81
    """
    require_distribution(distribution, "distribution")
    form, mean = distribution._form, distribution.mean
    n, burn = as_count(n, "n"), as_count(burn, "burn")
    names = distribution.names
    first = mean if start is None else as_vector(start, "start", form.dim, "distribution", names)
    if form.off_support(first[None], mean)[0]:
        raise InputError("start is not on the support of this singular law. Start from a draw.")
    require_memory((n, form.dim), "The chain", "Lower n, and go on from the last state.")
    generator = np.random.Generator(np.random.SFC64(as_generator(rng).integers(2**63, size=2)))

    if form.rank == form.dim:
        return _chain(form, mean, first - mean, n, burn, generator)
    form, chain = derived.as_dense(form), np.tile(mean, (n, 1))
    assert isinstance(form, SingularCovariance)
    if form.rank:
        free, weights = np.sort(form.free), form.weights[np.argsort(form.free)]
        part, origin = derived.marginal(form, free), np.zeros(form.rank)
        moves = _chain(part, origin, (first - mean)[free], n, burn, generator)
        chain[:, free] += moves
        chain[:, form.tied] += moves @ weights
    return chain


def _chain(
    form: Form, mean: Array, state: Array, n: int, burn: int, rng: np.random.Generator
) -> Array:
    diagonal, advance = _sweeps(form)
    run = min(max(1, 2**15 // form.dim), max(n, burn, 1))
    spreads, means = np.tile(np.sqrt(diagonal), (run, 1)), np.tile(mean, (run, 1))
    chain = np.empty((n, form.dim))
    for done in [*range(-burn, 0, run), *range(0, n, run)]:
        size = min(run, -done if done < 0 else n - done)
        states = advance(state, rng.standard_normal((size, form.dim)) * spreads[:size])
        state = states[-1]
        if done >= 0:
            np.add(states, means[:size], out=chain[done : done + size])
    return chain


def _sweeps(form: Form) -> tuple[Array, Advance]:
    """The diagonal of Q, and the function that sweeps with it."""
    if isinstance(form, Precision):
        if form.is_sparse and form.dim > _SMALL_PRECISION:
            return form.precision.diagonal(), sparse_sweeps(form.precision)
        precision = form.precision.toarray() if form.is_sparse else form.precision
    elif (
        isinstance(form, SparseCovariance | ConditionedCovariance) and form.dim > _SMALL_COVARIANCE
    ):
        return _streamed(form)
    else:
        with one_thread_if_small(form.dim):
            whitened = form.whiten(np.eye(form.dim))
            precision = whitened @ whitened.T
    return precision.diagonal(), dense_sweeps(precision)


def _streamed(form: SparseCovariance | ConditionedCovariance) -> tuple[Array, Advance]:
    step = max(1, min(128, 2**20 // form.dim))
    panels = [slice(at, min(at + step, form.dim)) for at in range(0, form.dim, step)]

    def rows_of(panel: slice) -> Array:
        return form.precision_times(np.eye(panel.stop - panel.start, form.dim, panel.start))

    diagonal = np.concatenate([rows_of(panel)[:, panel].diagonal().copy() for panel in panels])
    return diagonal, streamed_sweeps(rows_of, panels)
