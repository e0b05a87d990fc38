"""What the demo must leave behind, wherever it is installed."""

from dataclasses import dataclass
from pathlib import Path

from .helpers import read_grades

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


def assert_graded(course):
    for name, scores in {"cholesky": SCORES, **OTHER_SCORES}.items():
        grades = read_grades(course / f"{name}-grades.csv")
        assert {student: row["score"] for student, row in grades.items()} == scores


@dataclass
class Demo:
    """A finished run of `mvncourse demo`."""

    course: Path
    printed: str

    @classmethod
    def run_in(cls, folder, mvncourse):
        """Run it where its usual name is taken. `mvncourse` runs the command in that folder."""
        (folder / "mvncourse-demo").mkdir()
        return cls(folder / "mvncourse-demo-2", mvncourse("demo"))

    def assert_whole(self):
        folder = self.course.parent
        assert list((folder / "mvncourse-demo").iterdir()) == []
        assert_graded(self.course)
        assert "12/12" in self.printed
        assert "Warning" not in self.printed
        assert (self.course / "_build/deprecations.log").read_text("utf-8") == ""
        assert len(list(self.course.glob("_build/html/wheels/mvnkit-*.whl"))) == 1
        listed, _, next_step = self.printed.partition("Open these:\n")[2].partition("\n\n")
        assert "mvncourse mark --course" in next_step
        to_open = [line.split()[-1] for line in listed.splitlines()]
        assert [(folder / name).is_file() for name in to_open] == [True] * 17
