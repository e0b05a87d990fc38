"""The quick tests, on the newest Python and the newest libraries. A deprecation fails them."""

import pytest

from ..helpers import ROOT, run
from .environments import NEWEST, make_environment

pytestmark = pytest.mark.slow


def test_the_quick_tests_pass_with_no_pins(tmp_path):
    python = make_environment(tmp_path / "venv", NEWEST, "--editable", f"{ROOT}[dev]")
    options = [
        "-n",
        "2",
        "-m",
        "not slow",
        "-p",
        "no:cacheprovider",
        "--basetemp",
        tmp_path / "tests",
    ]
    # CHOLMOD is not installed here, so its tests may be skipped.
    assert " passed" in run(python, "-m", "pytest", "-q", *options, cwd=ROOT, CI="")
