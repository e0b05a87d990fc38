"""Whose file is whose, and which attempt counts. Nothing is run here."""

import pytest

from ..helpers import as_bytes, solved, zipped
from ..ledgers import book_of, load_download, results_of, submitted_by


def take(assignment, tmp_path, files, name="download.zip"):
    (tmp_path / name).write_bytes(files if isinstance(files, bytes) else zipped(files))
    return load_download(assignment, tmp_path / name)


@pytest.mark.parametrize(
    ("lms", "students"),
    [
        ("Canvas", {"lee_sam_LATE_7_81_1_2_work.ipynb": "7", "_8_82_cholesky.ipynb": "8"}),
        ("Canvas", {"anon_aB3x9_81_cholesky.ipynb": "aB3x9", "LATE_anon_7_82_a.ipynb": "7"}),
        ("Moodle", {"A_B_7_assignsubmission_file_c_d.ipynb": "7"}),
        ("Moodle", {"week 5/李 明_7_assignsubmission_file/a/b.ipynb": "7"}),
        ("Brightspace", {"7-99 - Ann Lee-Kim - Sep 20, 2024 1205 AM - a - b.ipynb": "7"}),
        (
            "Blackboard",
            {
                "Week_5_a_lee_attempt_2027-02-01-09-00-00_a_b.ipynb": "a_lee",
                "Week_5_b_lee_attempt_2027-02-01-09-00-00_a_b.ipynb": "b_lee",
            },
        ),
        ("", {"ada_2027_01_a.ipynb": "ada_2027_01_a", "bo_2027_01_a.ipynb": "bo_2027_01_a"}),
    ],
)
def test_the_id_is_found(assignment, tmp_path, lms, students):
    intake = take(assignment, tmp_path, dict.fromkeys(students, solved(assignment)))
    assert (intake.lms, intake.students) == (lms, sorted(students.values()))
    assert all(assignment.notebook_path("submitted", s).exists() for s in intake.students)


def test_a_blackboard_username_in_doubt_keeps_all_its_readings(assignment, tmp_path):
    files = {"HW_2_j_lee_attempt_2027-02-01-09-00-00_a.ipynb": solved(assignment)}
    named = take(assignment, tmp_path, files, "gradebook_ST1_HW_2_2027-02-09-10-00-00.zip")
    assert named.students == ["j_lee"]
    (student,) = take(
        assignment, tmp_path, {f"X{name}".replace("lee", "kim"): n for name, n in files.items()}
    ).students
    assert results_of(assignment)[student].receipt.possible_ids == ["2_j_kim", "j_kim", "kim"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "cp850", "cp1252"])
def test_names_in_a_zip_that_does_not_say_its_encoding(assignment, tmp_path, encoding):
    name = "Émile Müller".encode(encoding)
    files = {f"7-9 - {'~' * len(name)} - Sep 20, 2024 1205 AM/a.ipynb": solved(assignment)}
    take(assignment, tmp_path, zipped(files).replace(b"~" * len(name), name))
    receipt = results_of(assignment)["7"].receipt
    assert (receipt.name, receipt.time) == ("Émile Müller", "2024-09-20T00:05:00")


def test_downloads_in_the_wrong_order_leave_the_latest_attempt_counting(assignment, tmp_path):
    name = "7-9 - Sam Lee - Sep 20, 2024 {}/a.ipynb".format
    early, late = solved(assignment, ex5=""), solved(assignment)
    take(assignment, tmp_path, {name("1205 PM"): late})
    for _ in range(2):
        intake = take(assignment, tmp_path, {name("1105 AM"): early})
        assert (intake.taken, intake.superseded) == (0, [name("1105 AM")])
    assert submitted_by(assignment, "7") == {"cholesky.ipynb": as_bytes(late)}


def test_a_later_attempt_without_a_notebook_is_flagged(assignment, tmp_path):
    name = "7-9 - Sam Lee - Sep 2{}, 2024 905 AM/{}".format
    take(assignment, tmp_path, {name(0, "a.ipynb"): solved(assignment), name(1, "a.pdf"): b"%PDF"})
    assert "cholesky.ipynb" in submitted_by(assignment, "7")
    with book_of(assignment) as book:
        assert "holds no notebook" in book.submissions["7"].selection.doubts[0]


def test_canvas_keeps_a_data_file_with_the_latest_notebook(assignment, tmp_path):
    files = {
        "lee_7_10_data.csv": b"1",
        "lee_7_11_draft.ipynb": solved(assignment, ex5=""),
        "lee_7_100_final.zip": zipped({"x/final.ipynb": solved(assignment)}),
    }
    assert take(assignment, tmp_path, files).superseded == ["lee_7_11_draft.ipynb"]
    expected = {"data.csv": b"1", "cholesky.ipynb": as_bytes(solved(assignment))}
    assert submitted_by(assignment, "7") == expected
