"""The demo, away from the checkout, on each Python and from each kind of source.

tests/book/test_build.py holds the checkout's own demo to the same, at each push.
"""

import pytest

from ..demos import Demo
from .environments import NEWEST, OLDEST, PINS, Tool

pytestmark = pytest.mark.exhaustive


@pytest.mark.parametrize(
    ("python", "source"),
    [
        (OLDEST, "wheel"),
        (OLDEST, "git"),
        ("3.12", "folder"),
        ("3.13", "folder"),
        ("3.14", "folder"),
        (NEWEST, "wheel"),
        (NEWEST, "git, unpinned"),
    ],
)
def test_the_demo_grades_its_classes_and_names_files_that_exist(
    repository, wheel, tmp_path, python, source
):
    sources = {
        "wheel": [wheel, *PINS],
        "folder": [repository, *PINS],
        "git": [f"git+{repository.as_uri()}", *PINS],
        "git, unpinned": [f"git+{repository.as_uri()}"],
    }
    tool = Tool.install(tmp_path, python, *sources[source])
    tool.assert_has_the_checkouts_version()
    Demo.run_in(tool.work, tool).assert_whole()
