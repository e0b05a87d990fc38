import re
from math import sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mvnkit import InputError, cholesky_steps

from . import matrices

NEGATIVE_SECOND_ROOT = [1, -1, 1, 1, 1]


def printed_matrix(text, title):
    rows = text.split(f"\n{title} =\n")[1].split("\n\n")[0]
    return [row.split() for row in rows.splitlines()]


def five_decimals(matrix):
    return [[f"{value:z.5f}" for value in row] for row in matrix]


@pytest.mark.parametrize(
    ("cov", "signs", "factor"),
    [
        (matrices.EXERCISE_5, None, matrices.EXERCISE_5_FACTOR),
        (
            matrices.EXERCISE_5,
            NEGATIVE_SECOND_ROOT,
            matrices.EXERCISE_5_FACTOR * NEGATIVE_SECOND_ROOT,
        ),
        (matrices.EXERCISE_8, None, matrices.EXERCISE_8_FACTOR),
    ],
)
def test_exercises_are_printed_to_five_decimals(cov, signs, factor):
    steps = cholesky_steps(cov, signs=signs)
    assert printed_matrix(str(steps), "L") == five_decimals(factor)
    assert printed_matrix(str(steps), "L L^T") == five_decimals(cov)
    assert_allclose(steps.factor, factor, atol=5e-6)
    for row in five_decimals(factor):
        assert " & ".join(row) in steps._repr_latex_()


@pytest.mark.parametrize(
    "cov",
    [
        matrices.WORKED,
        [[4, -1.5, 0.8], [-1.5, 1, -0.1], [0.8, -0.1, 1]],
        [[4, 2 - 2j, 1j], [2 + 2j, 11, 3], [-1j, 3, 5]],
    ],
)
def test_every_line_of_the_working_is_true(cov):
    lines = re.findall(r"L\[\d,\d\] = (.*) = (.*)", str(cholesky_steps(cov, signs=[1, -1, 1])))
    assert len(lines) == 6

    def value(text):
        python = re.sub(r"\|(.*?)\|", r"abs(\1)", text).replace("^", "**").replace("i)", "j)")
        return eval(python, {"sqrt": sqrt})

    for working, result in lines:
        assert value(working) == pytest.approx(value(result), abs=1e-4)


def test_nothing_is_divided_by_a_zero_pivot():
    text = str(cholesky_steps([[1, 1, 0], [1, 1, 0], [0, 0, 1]]))
    assert "L[3,2] = 0, because L[2,2] = 0" in text


@pytest.mark.parametrize(
    ("signs", "message"), [([1, 0], r"signs\[1\] = 0"), ([1], r"signs must have shape \(2,\)")]
)
def test_bad_signs(signs, message):
    with pytest.raises(InputError, match=message):
        cholesky_steps(np.eye(2), signs=signs)
