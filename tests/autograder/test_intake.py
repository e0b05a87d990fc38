"""From a download to nbgrader's submitted folder."""

import re
import tracemalloc
import zipfile

import pytest

from autograder.common.errors import CourseError

from ..helpers import as_bytes, solved, zipped
from ..ledgers import load_download, students_of, submitted_by


def take(assignment, tmp_path, files):
    download = tmp_path / "download.zip"
    download.write_bytes(zipped(files))
    return load_download(assignment, download)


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


def test_a_file_may_have_the_name_of_the_folder_beside_it(assignment, tmp_path):
    files = {"class": b"", "class/s1.ipynb": solved(assignment)}
    assert take(assignment, tmp_path, files).skipped == ["class names no student."]


def test_a_folder_with_a_zip_for_each_student(assignment, tmp_path):
    for student in ("s1", "s2"):
        (tmp_path / f"{student}.zip").write_bytes(zipped({"a/cholesky.ipynb": solved(assignment)}))
    assert load_download(assignment, tmp_path).students == ["s1", "s2"]


def test_names_that_no_file_system_takes_stay_apart(assignment, tmp_path):
    names = ["é" * 300 + middle + "é" * 300 for middle in "12"] + ["a*[b]?"]
    files = {f"{name}/{name}.ipynb": solved(assignment) for name in names}
    students = take(assignment, tmp_path, files).students
    assert len(students) == 3
    assert all(assignment.notebook_path("submitted", student).exists() for student in students)


def test_a_path_that_points_outside_is_listed_and_not_written(assignment, tmp_path):
    outside = ["../../escape.ipynb", f"{tmp_path}/escape.ipynb", "C:/escape.ipynb"]
    intake = take(assignment, tmp_path, dict.fromkeys(["s1.ipynb", *outside], solved(assignment)))
    assert intake.students == ["s1"]
    assert intake.skipped == [f"{n} points outside the download, and was refused." for n in outside]
    assert list(tmp_path.glob("escape*")) == []
    assert list(assignment.course.folder.parent.rglob("escape*")) == []


def test_a_new_submission_replaces_the_old_one_and_each_is_stored_once(assignment, tmp_path):
    first, second = solved(assignment, ex5=""), solved(assignment)
    for notebook in (first, second, second):
        take(assignment, tmp_path, {"s1.ipynb": notebook, "s2.ipynb": notebook})
    assert submitted_by(assignment, "s1") == {"cholesky.ipynb": as_bytes(second)}
    stored = [path.read_bytes() for path in (assignment.course.history / "files").iterdir()]
    assert sorted(stored) == sorted(map(as_bytes, [first, second]))


def test_a_link_to_the_solution_is_not_followed(assignment, tmp_path):
    (tmp_path / "s1.ipynb").symlink_to(assignment.notebook_path("source"))
    (tmp_path / "s2.ipynb").write_bytes(as_bytes(solved(assignment)))
    intake = load_download(assignment, tmp_path)
    assert intake.skipped == ["s1.ipynb is a link to outside its folder."]
    assert not assignment.notebook_path("submitted", "s1").exists()


def test_data_keeps_its_place_beside_the_notebook(assignment, tmp_path):
    data = zipped({"x.csv": b"1"})
    files = {"work/final.ipynb": solved(assignment), "work/data/x.csv": b"1", "work/more.zip": data}
    take(assignment, tmp_path, {"s1.zip": zipped(files), "s2.ipynb": solved(assignment)})
    stored = submitted_by(assignment, "s1")
    assert stored.keys() == {"cholesky.ipynb", "data/x.csv", "more.zip"}


def declaring(content, megabytes):
    """The zip, with each member said to unpack to so much."""
    size = (megabytes * 2**20).to_bytes(4, "little")
    return re.sub(rb"(?s)(PK\x01\x02.{20}).{4}", lambda match: match[1] + size, content)


def test_a_download_past_the_limits_is_refused_unread(assignment, tmp_path):
    bomb = declaring(zipped({f"s{n}.ipynb": b"{}" for n in range(60)}), 99)
    (tmp_path / "bomb.zip").write_bytes(bomb)
    with pytest.raises(CourseError, match="more than 5 GB"):
        load_download(assignment, tmp_path / "bomb.zip")
    assert students_of(assignment) == []


def test_one_students_excess_is_listed_and_the_rest_are_taken(assignment, tmp_path):
    nested = zipped({"cholesky.ipynb": solved(assignment)})
    for _ in range(3):
        nested = zipped({"again.zip": nested})
    files = {
        "deep.zip": nested,
        "bomb.zip": declaring(zipped({f"{n}.ipynb": b"{}" for n in range(60)}), 99),
        "huge.zip": declaring(zipped({"cholesky.ipynb": b"{}"}), 101),
        "fine.ipynb": solved(assignment),
    }
    intake = take(assignment, tmp_path, files)
    assert (intake.students, intake.taken) == (["bomb", "deep", "fine", "huge"], 1)
    assert intake.skipped == [
        "deep/again/again/again.zip lies inside more than 3 zips.",
        "bomb.zip unpacks to over 500 MB, or too many files.",
        "huge/cholesky.ipynb is larger than 100 MB.",
    ]


def test_one_students_nested_zips_do_not_get_the_class_refused(assignment, tmp_path):
    large = declaring(zipped({f"{n}.ipynb": b"{}" for n in range(5)}), 99)
    files = {"nested.zip": zipped({f"{n}.zip": large for n in range(11)})}
    files |= {f"many/{n}.zip": large for n in range(11)} | {"fine.ipynb": solved(assignment)}
    intake = take(assignment, tmp_path, files)
    assert submitted_by(assignment, "fine") == {"cholesky.ipynb": as_bytes(solved(assignment))}
    assert "nested.zip unpacks to over 500 MB, or too many files." in intake.skipped
    assert [line for line in intake.skipped if "takes the download past 5 GB" in line] != []


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_member_that_lies_about_its_size_is_refused_in_little_memory(
    assignment, tmp_path, method
):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", method) as archive:
        archive.writestr("bomb.ipynb", bytes(60 * 2**20))
        archive.writestr("fine.ipynb", as_bytes(solved(assignment)))
        archive.getinfo("bomb.ipynb").file_size = 1000
    tracemalloc.start()
    intake = load_download(assignment, tmp_path / "a.zip")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 30 * 2**20
    assert (intake.taken, intake.skipped[0][:28]) == (1, "bomb.ipynb could not be read")
    assert submitted_by(assignment, "fine") == {"cholesky.ipynb": as_bytes(solved(assignment))}
