"""The demo, away from the checkout, from a built wheel."""

from autograder.feedback import page_path
from mvncourse.scaffold import copy_course

from ..demo import PRIVATE
from ..helpers import as_bytes, read_grades, solved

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
        "partly-chain": "11",
        "partly-determinant": "18",
        "right-in-another-style": "20",
    },
}


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_the_wheel_holds_the_whole_course_and_nobodys_work(demo, tmp_path):
    copy_course(tmp_path)
    assert files_in(demo.site / "mvncourse/template") == files_in(tmp_path) - {".gitignore"}
    assert [name for name in files_in(demo.site) if name.endswith(tuple(PRIVATE))] == []


def test_the_demo_grades_its_classes_and_names_files_that_exist(demo):
    assert str(demo.site) in demo.python("-c", "import mvncourse; print(mvncourse.__file__)")
    assert list((demo.work / "mvncourse-demo").iterdir()) == []
    for name, scores in {"cholesky": SCORES, **OTHER_SCORES}.items():
        grades = read_grades(demo.course / f"{name}-grades.csv")
        assert {student: row["score"] for student, row in grades.items()} == scores
    assert "12/12" in demo.printed
    assert "Warning" not in demo.printed
    to_open = [line.split()[-1] for line in demo.printed.partition("Open these:\n")[2].splitlines()]
    assert [(demo.work / name).is_file() for name in to_open] == [True] * 13


def test_a_student_cannot_read_the_solutions_in_the_installed_package(demo, assignment, tmp_path):
    template = demo.site / "mvncourse/template/exercises/solutions.md"
    assert template.exists()
    work = solved(assignment, ex7=f"print(open({str(template)!r}).read())")
    (tmp_path / "s1.ipynb").write_bytes(as_bytes(work))
    course = ["--course", assignment.course.folder]
    demo.python("-m", "mvncourse", "grade", "cholesky", tmp_path / "s1.ipynb", *course)
    assert "PermissionError" in page_path(assignment, "s1").read_text("utf-8")
