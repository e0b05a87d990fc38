"""The demo, away from the checkout, on each Python and from each kind of source."""

import pytest

from mvncourse.version import version

from ..helpers import read_grades
from .environments import NEWEST, OLDEST, PINS, Tool

pytestmark = pytest.mark.slow

# Worked out from the points of the questions that each synthetic student gets wrong.
SCORES = {
    "blank": "0",
    "broken-crashing-cell": "18",
    "broken-cut-short": "",
    "broken-test-deleted": "18",
    "partly-library": "12",
    "partly-pair-formula": "16",
    "partly-rounded": "14.5",
    "partly-singular": "16",
    "partly-transposed": "11",
    "right-but-renamed": "18",
    "right-in-another-style": "18",
    "right-like-the-solution": "18",
}
OTHER_SCORES = {
    "correlation": {
        "blank": "0",
        "partly-no-root": "11",
        "partly-variances": "15",
        "right-in-another-style": "18",
    },
    "samplers": {
        "blank": "0",
        "partly-chain": "14",
        "partly-determinant": "18.75",
        "right-in-another-style": "20",
    },
    "inference": {
        "blank": "0",
        "partly-noise": "15",
        "partly-order": "13.75",
        "right-in-another-style": "18",
    },
}


@pytest.mark.parametrize(
    ("python", "source"),
    [
        *(
            pytest.param(*each, marks=pytest.mark.exhaustive)
            for each in [
                (OLDEST, "wheel"),
                (OLDEST, "git"),
                ("3.12", "folder"),
                ("3.13", "folder"),
                ("3.14", "folder"),
                (NEWEST, "wheel"),
            ]
        ),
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
    assert tool("--version") == f"{version()}\n"
    assert (tool.packages / f"mvncourse-{version()}.dist-info").is_dir()

    (tool.work / "mvncourse-demo").mkdir()
    printed, course = tool("demo"), tool.work / "mvncourse-demo-2"
    assert list((tool.work / "mvncourse-demo").iterdir()) == []
    for name, scores in {"cholesky": SCORES, **OTHER_SCORES}.items():
        grades = read_grades(course / f"{name}-grades.csv")
        assert {student: row["score"] for student, row in grades.items()} == scores
    assert "12/12" in printed
    assert "Warning" not in printed
    assert (course / "_build/deprecations.log").read_text("utf-8") == ""
    assert len(list(course.glob("_build/html/wheels/mvnkit-*.whl"))) == 1
    listed, _, next_step = printed.partition("Open these:\n")[2].partition("\n\n")
    assert "mvncourse mark --course" in next_step
    to_open = [line.split()[-1] for line in listed.splitlines()]
    assert [(tool.work / name).is_file() for name in to_open] == [True] * 17
