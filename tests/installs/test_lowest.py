"""The lower bounds of pyproject.toml are true: the oldest versions that it admits work."""

import pytest

from ..demos import assert_graded
from ..helpers import ROOT, run
from .environments import OLDEST, SAMPLE, UV, make_environment, run_tests

pytestmark = pytest.mark.exhaustive

#: The servers, and the libraries that write settings and formulas or read dates.
MORE = [
    "tests/autograder/test_cluster.py",
    "tests/autograder/test_times.py",
    "tests/command/test_next_version.py",
    "tests/marking/test_formgrader.py",
    "tests/marking/test_prose.py",
]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """The lowest versions of what we name, with the newest of what those need in turn."""
    folder = tmp_path_factory.mktemp("lowest")
    options = ["--resolution", "lowest-direct", "--python-version", OLDEST, "--extra", "dask"]
    run(*UV, "pip", "compile", ROOT / "pyproject.toml", *options, "-o", folder / "lowest.txt")
    project = ["--editable", f"{ROOT}[dev]", "--constraints", folder / "lowest.txt"]
    return make_environment(folder / "venv", OLDEST, *project)


def test_the_demo_builds_the_book_and_grades_its_classes(python, tmp_path):
    run(python, "-m", "mvncourse", "demo", cwd=tmp_path, PATH=str(python.parent))
    assert_graded(tmp_path / "mvncourse-demo")


def test_a_sample_of_the_tests_passes(python, tmp_path):
    # An old library may well call what a new one has deprecated.
    kinds = ("DeprecationWarning", "PendingDeprecationWarning", "FutureWarning")
    ignored = [f"-Wignore::{kind}" for kind in kinds]
    run_tests(python, tmp_path, "-m", "not exhaustive", *ignored, *SAMPLE, *MORE)
