"""The Cholesky recurrences written out entry by entry, as one would by hand."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, as_square, as_vector, entry, names_of_square
from ._cholesky import cholesky
from ._errors import InputError
from ._notation import Latex, Notation, PlainText


class CholeskySteps:
    """The working: formulas in a notebook, text when printed. `factor` is L, unrounded."""

    def __init__(self, cov: Array, factor: Array) -> None:
        self._cov = cov
        self.factor = factor

    def __repr__(self) -> str:
        return self._written_in(PlainText())

    def _repr_latex_(self) -> str:
        return self._written_in(Latex())

    def _written_in(self, notation: Notation) -> str:
        product = self.factor @ self.factor.conj().T
        return notation.page(
            [list(self._row(k, notation)) for k in range(len(self.factor))],
            {"L": self.factor, notation.product_name(np.iscomplexobj(product)): product},
        )

    def _row(self, k: int, notation: Notation) -> Iterator[tuple[str, str]]:
        """Each entry of row k: its name, and how it is found."""
        lower, number = self.factor, notation.number
        for j in range(k):
            if lower[j, j] == 0:
                working = notation.zero_because(notation.name(j, j))
            else:
                products = [notation.times(lower[k, i], np.conj(lower[j, i])) for i in range(j)]
                quotient = notation.divide([number(self._cov[k, j]), *products], lower[j, j])
                working = f"{quotient} = {number(lower[k, j], fixed=True)}"
            yield notation.name(k, j), working
        squares = [notation.square(value) for value in lower[k, :k]]
        root = notation.root([number(self._cov[k, k]), *squares])
        sign = "-" if lower[k, k].real < 0 else ""
        yield notation.name(k, k), f"{sign}{root} = {number(lower[k, k], fixed=True)}"


def cholesky_steps(cov: ArrayLike, *, signs: ArrayLike | None = None) -> CholeskySteps:
    """Work out the Cholesky factor row by row, and show L and LLᵀ to five decimals.

    As the last line of a notebook cell the result shows as formulas. In a script, print it.
    Numbers are rounded for display only.

    Parameters
    ----------
    cov : (d, d) array_like
        Positive semidefinite, real or Hermitian.
    signs : (d,) array_like of +1 and -1, optional
        Which square root to take for each diagonal entry. The default is the positive one.

    Returns
    -------
    CholeskySteps
        Its `factor` is L.

    Examples
    --------
    >>> print(cholesky_steps([[4, 2], [2, 3]]))
    Row 1
      L[1,1] = sqrt(4) = 2.00000
    Row 2
      L[2,1] = 2 / 2 = 1.00000
      L[2,2] = sqrt(3 - 1^2) = 1.41421
    <BLANKLINE>
    L =
      2.00000  0.00000
      1.00000  1.41421
    <BLANKLINE>
    L L^T =
      4.00000  2.00000
      2.00000  3.00000
    """
    factor = cholesky(cov)
    if signs is not None:
        names = names_of_square(cov)
        chosen = as_vector(signs, "signs", len(factor), "cov", names)
        if (np.abs(chosen) != 1).any():
            i = np.flatnonzero(np.abs(chosen) != 1)[0]
            wrong = entry(chosen, "signs", i, names=names)
            raise InputError(f"signs must all be +1 or -1, but {wrong}.")
        factor = factor * chosen + 0.0  # adding zero turns -0.0 into 0.0
    return CholeskySteps(as_square(cov, "cov", complex_ok=True).copy(), factor)
