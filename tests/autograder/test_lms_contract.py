"""What every learning management system must do, from its download to its gradebook."""

import pytest

from autograder import lms
from autograder.lms.gradebook import Table
from autograder.lms.text_sheet import TextSheet
from autograder.people import roster_file_of

from ..helpers import as_bytes, solved, zipped
from ..ledgers import book_of, load_download, results_of, submitted_by
from ..lms_files import CLASS, LITTER, SYSTEMS

HANDED_IN = [entry for entry in CLASS if entry[2]]


@pytest.fixture(scope="module")
def work(released):
    kinds = {attempt for _, _, attempts in CLASS for attempt in attempts}
    return {kind: as_bytes(solved(released, ex5=f"# {kind}")) for kind in kinds}


@pytest.fixture(scope="module", params=lms.SYSTEMS, ids=lambda system: system.name)
def system(request):
    """A new system fails here until lms_files.py has its formats."""
    return request.param


@pytest.fixture(scope="module")
def loaded(system, work, copy_released):
    assignment = copy_released()
    download = assignment.course.folder.parent / "download.zip"
    download.write_bytes(zipped(SYSTEMS[system.name][0](work) | LITTER))
    return assignment, load_download(assignment, download)


@pytest.fixture
def gradebook(system, tmp_path):
    _, text, encoding = SYSTEMS[system.name]
    (tmp_path / "lms.csv").write_bytes(text([""] * len(CLASS)).encode(encoding))
    return lms.read_gradebook(tmp_path / "lms.csv")


def test_its_download_is_known_and_gives_each_student_their_last_attempt(system, loaded, work):
    assignment, intake = loaded
    assert intake.lms == system.name
    stored = [submitted_by(assignment, student)["cholesky.ipynb"] for student in intake.students]
    assert stored == [work[attempts[-1]] for _, _, attempts in HANDED_IN]


def test_each_receipt_leads_back_to_it_under_a_name_of_its_own(system, loaded):
    assignment, intake = loaded
    receipts = [results_of(assignment)[student].receipt for student in intake.students]
    assert {lms.system_named(receipt.lms) for receipt in receipts} == {system}
    names = [
        r.feedback_name or student for r, student in zip(receipts, intake.students, strict=True)
    ]
    assert len(set(names)) == len(HANDED_IN)


def test_its_gradebook_is_known_with_its_students_and_its_scale(system, gradebook):
    assert gradebook.lms == {"Gradescope": "Canvas"}.get(system.name, system.name)
    assert len(gradebook.students) == len(CLASS)
    assert [column.points for column in gradebook.columns].count(10) == 1


def test_each_submission_finds_its_own_row(loaded, gradebook):
    assignment, intake = loaded
    file = roster_file_of(gradebook, "lms.csv", assignment.name)
    with book_of(assignment) as book:
        rows = book.ledger.registry.add_list(file).rows
        book.work_out()
        people = book.ledger.registry.people
    owners = [book.results[student].owners.people for student in intake.students]
    assert owners == [(people.of(row.alias),) for row in rows[:4]]


def test_it_claims_no_table_that_is_not_a_gradebook(system):
    assert system.read_gradebook(Table(TextSheet(b"species,mass\nAdelie,3750\n", ","), 0)) is None
