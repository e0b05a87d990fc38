"""Judging the symmetric root. A wrong one is told by its properties, since its entries depend on
the order and the signs in which a library happens to return the eigenvectors."""

import numpy as np

from autograder.checking import Answers, Wrong

from .common import NO_MVNKIT, Array, agree, first_mistake, printed
from .mistakes import MISTAKES

# The root of a rounding error is some 1e-7, and a right answer may keep it.
_TOLERANCE = 1e-5


def returns_symmetric_root(answers: Answers, *, cov: Array, root: Array, singular: bool) -> None:
    try:
        reply = answers.call("symmetric_root", {"cov": cov}, forbid=NO_MVNKIT)
    except Wrong as wrong:
        exception = wrong.shown.get("Exception", "")
        if singular and ("complex" in str(wrong) or exception.startswith("ValueError")):
            wrong.mistake = MISTAKES["not clipped"]
        raise
    got = reply.value
    if got.shape != cov.shape:
        raise Wrong(f"The result has shape {got.shape}, not {cov.shape}.", shown=reply.shown)
    if agree(got, root, _TOLERANCE):
        return
    if not answers.explains:
        raise Wrong("")

    recognised = {"elementwise root": agree(got, np.sqrt(cov), _TOLERANCE)}
    if np.isfinite(got).all():
        is_eig = len(set(np.linalg.eigvalsh(cov).round(6))) < len(cov) and not singular
        recognised |= {"eig": is_eig} | _by_properties(got, cov, root)
    else:
        recognised["not clipped"] = singular
    shown = reply.shown | {"The right result": printed(root)}
    raise Wrong("This is not the symmetric root.", first_mistake(recognised), shown=shown)


def _by_properties(got: Array, cov: Array, root: Array) -> dict[str, bool]:
    def is_diagonal(matrix: Array) -> bool:
        return agree(matrix, np.diag(matrix.diagonal()), _TOLERANCE)

    def stretches_like(matrix: Array) -> bool:
        return agree(np.linalg.norm(got, "nuc"), np.linalg.norm(matrix, "nuc"), _TOLERANCE)

    products = (got @ got.T, got.T @ got)
    is_root = any(agree(product, cov, _TOLERANCE) for product in products)
    return {
        "eigenvalues not rooted": stretches_like(cov),
        "elementwise": is_diagonal(got) and bool(np.ptp(got.diagonal()) > _TOLERANCE),
        "triangular root": is_root and not (np.triu(got, 1).any() and np.tril(got, -1).any()),
        "half turned": is_root and any(map(is_diagonal, products)),
        "eigenvectors transposed": stretches_like(root),
    }
