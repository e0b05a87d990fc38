"""Two ways to write the same arithmetic: ASCII for any terminal, LaTeX for a notebook."""

from abc import ABC, abstractmethod
from typing import TypeAlias

from ._arguments import Array

#: For each row of L, the name and the working of each entry.
Working: TypeAlias = list[list[tuple[str, str]]]


class Notation(ABC):
    times_sign: str

    def number(self, value: complex, *, fixed: bool = False) -> str:
        """Five decimals; trailing zeros are dropped unless `fixed`."""

        def digits(part: float) -> str:
            text = f"{part:z.5f}"
            return text if fixed else text.rstrip("0").rstrip(".")

        if round(value.imag, 5) == 0:
            return digits(value.real)
        return f"({digits(value.real)}{'-' if value.imag < 0 else '+'}{digits(abs(value.imag))}i)"

    def operand(self, value: complex) -> str:
        text = self.number(value)
        return f"({text})" if text.startswith("-") else text

    def times(self, left: complex, right: complex) -> str:
        return f"{self.operand(left)} {self.times_sign} {self.operand(right)}"

    def square(self, value: complex) -> str:
        text = self.operand(value)
        return f"|{text[1:-1]}|^2" if text.endswith("i)") else f"{text}^2"

    @abstractmethod
    def name(self, row: int, column: int) -> str: ...

    @abstractmethod
    def product_name(self, hermitian: bool) -> str: ...

    @abstractmethod
    def divide(self, terms: list[str], divisor: complex) -> str:
        """The first term less the others, over `divisor`."""

    @abstractmethod
    def root(self, terms: list[str]) -> str:
        """The square root of the first term less the others."""

    @abstractmethod
    def zero_because(self, pivot: str) -> str: ...

    @abstractmethod
    def page(self, working: Working, matrices: dict[str, Array]) -> str: ...


class PlainText(Notation):
    times_sign = "*"

    def name(self, row: int, column: int) -> str:
        return f"L[{row + 1},{column + 1}]"

    def product_name(self, hermitian: bool) -> str:
        return "L L^H" if hermitian else "L L^T"

    def divide(self, terms: list[str], divisor: complex) -> str:
        top = terms[0] if len(terms) == 1 else f"({' - '.join(terms)})"
        return f"{top} / {self.operand(divisor)}"

    def root(self, terms: list[str]) -> str:
        return f"sqrt({' - '.join(terms)})"

    def zero_because(self, pivot: str) -> str:
        return f"0, because {pivot} = 0"

    def page(self, working: Working, matrices: dict[str, Array]) -> str:
        lines = []
        for k, row in enumerate(working, start=1):
            lines += [f"Row {k}", *(f"  {name} = {how}" for name, how in row)]
        for name, matrix in matrices.items():
            cells = [[self.number(value, fixed=True) for value in row] for row in matrix]
            width = 2 + max(len(cell) for row in cells for cell in row)
            lines += ["", f"{name} =", *("".join(c.rjust(width) for c in row) for row in cells)]
        return "\n".join(lines)


class Latex(Notation):
    times_sign = r"\cdot"

    def name(self, row: int, column: int) -> str:
        return rf"\ell_{{{row + 1}{',' if row > 8 else ''}{column + 1}}}"

    def product_name(self, hermitian: bool) -> str:
        return "LL^{*}" if hermitian else r"LL^{\top}"

    def divide(self, terms: list[str], divisor: complex) -> str:
        return rf"\frac{{{' - '.join(terms)}}}{{{self.number(divisor)}}}"

    def root(self, terms: list[str]) -> str:
        return rf"\sqrt{{{' - '.join(terms)}}}"

    def zero_because(self, pivot: str) -> str:
        return rf"0, \text{{ because }} {pivot} = 0"

    def page(self, working: Working, matrices: dict[str, Array]) -> str:
        blocks = [r" \\[0.7ex] ".join(f"{name} &= {how}" for name, how in row) for row in working]
        for name, matrix in matrices.items():
            rows = (" & ".join(self.number(value, fixed=True) for value in row) for row in matrix)
            array = r"\begin{array}{" + "r" * len(matrix) + "}" + r" \\ ".join(rows)
            blocks.append(rf"{name} &= \left[{array}\end{{array}}\right]")
        return r"$$\begin{aligned}" + r" \\[2ex] ".join(blocks) + r"\end{aligned}$$"
