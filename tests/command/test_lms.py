"""From each system's download to its filled gradebook, and what late work costs."""

import re
import zipfile

import pytest

from autograder.feedback import page_path

from ..helpers import as_bytes, exported, grade, on_course, solved
from ..lms_files import LITTER, SYSTEMS, blackboard_download, canvas_download

FEEDBACK_NAMES = {
    "Canvas": "zoëmüller_101_9101_cholesky.ipynb",
    "Gradescope": "00101.html",
    "Moodle": "Zoë Müller_101_assignsubmission_file_/feedback.html",
    "Blackboard": "u_101.html",
    "Brightspace": "101-77 - Zoë Müller - Feb 1, 2027 935 PM/feedback.html",
}
DEADLINE = """
[lateness]
timezone = "America/New_York"
percent_per_day = 10
[assignments.cholesky]
due = 2027-02-01T22:35:00
"""


@pytest.fixture(scope="module")
def work(released):
    return {
        "right": solved(released),
        "partly": solved(released, sample=""),
        "blank": released.read("release"),
        "damaged": as_bytes(solved(released))[:999],
    }


@pytest.mark.parametrize(
    "lms", [pytest.param(lms, marks=[] if lms == "Canvas" else pytest.mark.slow) for lms in SYSTEMS]
)
def test_from_the_download_to_the_filled_gradebook(assignment, work, tmp_path, lms):
    download, gradebook, encoding = SYSTEMS[lms]
    files = download(work) | LITTER
    printed = grade(assignment, files)
    account = re.search(rf"A {lms} download, with 4 students. Files: (.*)", printed)[1]
    assert sum(map(int, re.findall(r"\d+", account))) == len(files)

    paths = {option: tmp_path / name for option, name in [("--into", "a.xls"), ("--out", "b.xls")]}
    paths["--into"].write_bytes(gradebook(["", "1.00", "", "3.00", "4.00"]).encode(encoding))
    options = [word for pair in paths.items() for word in pair]
    result = on_course(assignment, "export", *options, "--feedback", tmp_path / "back.zip")
    assert (result.status, result.err) == (0, "")
    # 18 and 15 of 20, on a column of 10.
    assert paths["--out"].read_bytes() == gradebook(["9", "7.5", "9", "3.00", "4.00"]).encode(
        encoding
    )
    assert "counted as 0: 3 written answers" in result.out
    assert re.search(r"104 .*Cruz.*: not graded\. .*cut short", result.out)
    assert re.search(r"105 .*O'Hara.*: no submission", result.out)
    with zipfile.ZipFile(tmp_path / "back.zip") as archive:
        assert len(archive.namelist()) == 4
        assert b"18 / 20" in archive.read(FEEDBACK_NAMES[lms])


def test_late_work_costs_by_the_rule_and_an_extension_needs_no_regrade(copy_released, work):
    assignment = copy_released(DEADLINE)
    printed = grade(assignment, blackboard_download(work))
    # The one is on the very second. The other is two days late, at 10% of 20 points a day.
    grades = exported(assignment)
    assert (grades["u_101"]["score"], grades["u_102"]["score"]) == ("18", "11")
    assert "u_102 (Sam Lee): Handed in at 2027-02-03 22:35 EST" in printed
    assert "late penalty of 4" in page_path(assignment, "u_102").read_text("utf-8")
    with assignment.course.gradebook() as gradebook:
        entry = gradebook.find_submission("cholesky", "u_102")
        assert (entry.total_seconds_late, entry.late_submission_penalty) == (2 * 86400, 4)

    settings = assignment.course.folder / "course.toml"
    for extension, score in [
        ("2027-02-03T03:34:59Z", "11"),
        ("2027-02-02", "13"),
        ("2027-02-03", "15"),
    ]:
        settings.write_text(DEADLINE + f"extensions = {{ U_102 = {extension}, u_9 = 2028-01-01 }}")
        assert exported(assignment)["u_102"]["score"] == score
    assert "penalty" not in page_path(assignment, "u_102").read_text("utf-8")
    assert "extensions.u_9 matches nobody" in on_course(assignment, "grade").out


def test_without_a_timestamp_nothing_is_guessed(copy_released, work):
    assignment = copy_released(DEADLINE.replace("2027", "2001"))
    printed = grade(assignment, canvas_download(work))
    assert "3 of the 3 submissions came with no time" in printed
    assert "102 (samlee): Canvas calls it late" in printed
    assert {row["late_penalty"] for row in exported(assignment).values()} == {"0", ""}
