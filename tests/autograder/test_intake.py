"""From a download to nbgrader's submitted folder."""

import pytest

from autograder.intake import take_in

from ..helpers import as_bytes, solved, zipped


def take(assignment, tmp_path, files):
    download = tmp_path / "download.zip"
    download.write_bytes(zipped(files))
    return take_in(assignment, download, assignment.read("release"))


@pytest.mark.parametrize(
    "names",
    [
        ["s1.ipynb", "s2.ipynb"],
        ["s1_cholesky.ipynb", "cholesky-s2 (1).ipynb"],
        ["s1/cholesky.ipynb", "s2/cholesky (1).ipynb"],
        ["week 5/s1/cholesky/cholesky.ipynb", "week 5/s2/work.ipynb.txt"],
        ["s1\\cholesky.ipynb", "s2\\cholesky.ipynb"],
    ],
)
def test_a_file_or_a_folder_names_the_student(assignment, tmp_path, names):
    work = [solved(assignment, ex5=f"L5 = {n}") for n in (1, 2)]
    litter = {"__MACOSX/._s1.ipynb": b"x", "s1/.ipynb_checkpoints/old.ipynb": b"x"}
    intake = take(assignment, tmp_path, dict(zip(names, work, strict=True)) | litter)
    assert (intake.students, intake.skipped) == (["s1", "s2"], [])
    stored = [assignment.notebook_path("submitted", s).read_bytes() for s in intake.students]
    assert stored == [as_bytes(notebook) for notebook in work]


def test_a_folder_with_a_zip_for_each_student(assignment, tmp_path):
    for student in ("s1", "s2"):
        (tmp_path / f"{student}.zip").write_bytes(zipped({"a/cholesky.ipynb": solved(assignment)}))
    assert take_in(assignment, tmp_path, assignment.read("release")).students == ["s1", "s2"]


def test_names_that_no_file_system_takes_stay_apart(assignment, tmp_path):
    names = ["é" * 300 + middle + "é" * 300 for middle in "12"] + ["a*[b]?"]
    files = {f"{name}/{name}.ipynb": solved(assignment) for name in names}
    students = take(assignment, tmp_path, files).students
    assert len(students) == 3
    assert all(assignment.notebook_path("submitted", student).exists() for student in students)


def test_a_path_that_points_outside_is_listed_and_not_written(assignment, tmp_path):
    files = dict.fromkeys(["s1.ipynb", "../../escape.ipynb"], solved(assignment))
    intake = take(assignment, tmp_path, files)
    assert (intake.students, intake.skipped) == (["s1"], ["../../escape.ipynb names no student."])
    assert list(assignment.course.folder.parent.rglob("escape*")) == []


def test_a_new_submission_shelves_the_old_one_and_a_repeat_changes_nothing(assignment, tmp_path):
    first, second = solved(assignment, ex5=""), solved(assignment)
    for notebook in (first, second, second):
        take(assignment, tmp_path, {"s1.ipynb": notebook})
    folder = assignment.folder("submitted", "s1")
    assert {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.ipynb")} == {
        "cholesky.ipynb": as_bytes(second),
        ".earlier/1/cholesky.ipynb": as_bytes(first),
    }
