"""How a distribution shows itself. Nothing large is computed for it."""

from html import escape

import numpy as np
from scipy import sparse

from ._arguments import Array, Matrix
from ._forms import Form
from ._labels import Names, listed


def as_text(mean: Array, form: Form, names: Names) -> str:
    lines = [_headline(form), *([f"  names: {listed(names)}"] if names else [])]
    for name, value in [("mean", mean), form.held()]:
        label = f"  {name}: "
        lines.append(label + _printed(value, label))
    return "\n".join(lines)


def as_html(mean: Array, form: Form, names: Names) -> str:
    texts = [(name, _printed(value, "")) for name, value in [("mean", mean), form.held()]]
    rows = "".join(
        f'<tr><th style="vertical-align: top">{name}</th><td style="text-align: left">'
        f'<pre style="margin: 0; white-space: pre">{escape(text)}</pre></td></tr>'
        for name, text in [*([("names", listed(names))] if names else []), *texts]
    )
    return f"<p><strong>{_headline(form)}</strong></p><table>{rows}</table>"


def _headline(form: Form) -> str:
    singular = f", singular with rank {form.rank}" if form.rank < form.dim else ""
    return f"MultivariateNormal in {form.dim} dimension{'s' * (form.dim > 1)}{singular}"


def _printed(value: Matrix, prefix: str) -> str:
    if sparse.issparse(value):
        return f"sparse, {value.shape[0]} x {value.shape[1]}, with {value.nnz:,} non-zero entries"
    edge = 3 if max(value.shape) > 8 else 8
    return np.array2string(value, precision=5, threshold=1, edgeitems=edge, prefix=prefix)
