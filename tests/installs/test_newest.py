"""The quick tests on the newest Python, which has newer libraries. A deprecation fails them."""

import pytest

from ..helpers import ROOT
from .environments import NEWEST, SAMPLE, make_environment, run_tests

pytestmark = pytest.mark.slow


def test_a_sample_passes_with_the_pins(tool, tmp_path):
    run_tests(tool.python, tmp_path, "-m", "not slow", *SAMPLE)


@pytest.mark.exhaustive
def test_all_pass_with_no_pins(tmp_path):
    python = make_environment(tmp_path / "venv", NEWEST, "--editable", f"{ROOT}[dev]")
    run_tests(python, tmp_path, "-m", "not slow")
