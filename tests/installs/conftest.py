import sys

import pytest

from ..helpers import ROOT, run
from .environments import NEWEST, PINS, Tool, make_repository


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    return make_repository(tmp_path_factory.mktemp("source") / "mvncourse")


@pytest.fixture(scope="session")
def wheel(repository):
    """Built from the source distribution, so that it tests that too."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", repository.parent, repository)
    return next(repository.parent.glob("*.whl"))


@pytest.fixture(scope="session")
def tool(wheel, tmp_path_factory):
    """The install that the slow tests share: the wheel, with the pins, on the newest Python."""
    # Humanize stands for a package that students import and mvncourse does not need.
    added = ["--with", "humanize,hypothesis,mpmath,playwright,pytest,pytest-xdist"]
    pins = [*PINS, "--constraints", ROOT / "tests/constraints.txt"]
    return Tool.install(tmp_path_factory.mktemp("tool"), NEWEST, wheel, *pins, *added)
