"""The quick tests, on the newest Python and the newest libraries. A deprecation fails them."""

import pytest

from ..helpers import ROOT, run
from .environments import NEWEST, make_environment

pytestmark = pytest.mark.slow

#: Between them, these use every library but those of the book, which the demo tries.
SAMPLE = [
    "mvnkit",
    "tests/mvnkit/test_distribution.py",
    "tests/mvnkit/test_plot.py",
    "tests/mvnkit/test_sparse.py",
    "tests/autograder/test_habits.py",
    "tests/autograder/test_like_jupyter.py",
    "tests/autograder/test_lms_layouts.py",
    "tests/term/test_totals.py",
]


@pytest.mark.parametrize(
    "tests", [SAMPLE, pytest.param([], marks=pytest.mark.exhaustive)], ids=["a sample", "all"]
)
def test_the_quick_tests_pass_with_no_pins(tmp_path, tests):
    python = make_environment(tmp_path / "venv", NEWEST, "--editable", f"{ROOT}[dev]")
    options = ["-m", "not slow", "-p", "no:cacheprovider", "--basetemp", tmp_path / "tests"]
    # CHOLMOD is not installed here, so its tests may be skipped.
    assert " passed" in run(python, "-m", "pytest", "-q", *options, *tests, cwd=ROOT, CI="")
