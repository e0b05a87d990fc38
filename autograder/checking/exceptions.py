"""NumPy's commonest exceptions, explained by the shapes involved."""

import re
from types import FrameType

import numpy as np

_SHAPE = r"(\([\d, ]*\))"
_EXPLANATIONS = {
    rf"broadcast together with shapes {_SHAPE} {_SHAPE}": "Arrays of shapes {0} and {1} cannot be "
    "combined entry by entry: from the right, their lengths must be equal or 1.",
    rf"broadcast input array from shape {_SHAPE} into shape {_SHAPE}": "An array of shape {0} does "
    "not fit into a place of shape {1}.",
    rf"output operand with shape {_SHAPE} .* shape {_SHAPE}": "An array of shape {0} cannot be "
    "changed in place into one of shape {1}.",
    r"matmul: .*size (\d+) is different from (\d+)": "In a matrix product the left side has {1} "
    "columns, but the right side has {0} rows.",
    rf"shapes {_SHAPE} and {_SHAPE} not aligned": "In a product of shapes {0} and {1}, the last "
    "length of the first must be the first length of the second.",
    r"matmul: .*does not have enough dimensions": "One side of @ is one number. Use * for that.",
    r"solve1?: .*size (\d+) is different from (\d+)": "The matrix to solve with has {1} rows, but "
    "the right side has {0}. Each right side is a column.",
    r"index (-?\d+) is out of bounds for axis (\d+) with size (\d+)": "Axis {1} has length {2}, so "
    "there is no index {0}. Python counts from 0.",
    r"array is (\d+)-dimensional, but (\d+) were indexed": "{1} indices were given to an array "
    "that takes {0}.",
    r"axis (-?\d+) is out of bounds for array of dimension (\d+)": "An array with {1} axes has no "
    "axis {0}. They count from 0.",
    rf"reshape array of size (\d+) into shape {_SHAPE}": "{0} entries cannot fill the shape {1}.",
    r"setting an array element with a sequence": "An array was put where one number belongs, or "
    "rows of unequal length were put together.",
    r"only (?:length-1|size-1|0-dimensional) arrays can be converted": "An array was given where "
    "one number belongs. The functions of math take no arrays, but those of NumPy do.",
    r"truth value of an array": "A whole array was used as a condition, where one number belongs.",
    r"must be square|at least two-dimensional": "This routine needs a square matrix.",
}


def explanation(exception: str) -> str:
    """Return a sentence on the exception, or nothing if it is none of the common ones."""
    for pattern, sentence in _EXPLANATIONS.items():
        if match := re.search(pattern, exception):
            return sentence.format(*(re.sub(r",(?=\d)", ", ", each) for each in match.groups()))
    return ""


def shapes_on(line: str, frame: FrameType) -> str:
    """Return the shape of each array that the line names."""
    values = {**frame.f_globals, **frame.f_locals}
    names = dict.fromkeys(re.findall(r"(?<![.\w])[^\W\d]\w*", line))
    arrays = [name for name in names if type(values.get(name)) is np.ndarray]
    return ", ".join(f"{name} has shape {values[name].shape}" for name in arrays[:6])
