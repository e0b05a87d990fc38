"""Backups, damage and commands that are killed. Nothing is lost, or the command says what is."""

import errno
import shutil
from itertools import count

import pytest

from ..ledgers import submitted_by
from .courses import Term, canvas
from .kills import is_killed

FIRST = {"s1": "6", "s2": "0"}


@pytest.fixture
def marked(term):
    term.grade({"s1.ipynb": term.work(proof="First."), "s2.ipynb": term.work(right=False)})
    term.mark("s1", 2, comment="Well put.")
    assert term.scores() == FIRST
    return term


def with_second_download(term):
    files = {"s1/ps.ipynb": term.work(proof="Second."), "s1/a.csv": b"1", "s3.ipynb": term.work()}
    return ["grade", "ps", term.zip(files), "--partial"]


def killed_at_each_write(term, words, stride, spared=None):
    """Yield a copy of the course for each write of the command, as a kill there leaves it."""
    for at_write in count(1, stride):
        copy = Term.copy_of(term, term.folder.with_name(f"killed {at_write}"))
        if not is_killed(copy.folder, lambda c=copy: c.run(*words), at_write, spared):
            assert at_write > 10
            return
        yield copy


STRIDES = [pytest.param(9, marks=pytest.mark.slow), pytest.param(1, marks=pytest.mark.exhaustive)]


@pytest.mark.parametrize("stride", STRIDES)
def test_a_load_that_is_killed_is_finished_by_the_next(marked, stride):
    words = with_second_download(marked)
    for term in killed_at_each_write(marked, words, stride):
        term.run(*words)
        assert term.scores() == FIRST | {"s3": "4"}
        assert list(term.notes()) == ["s1"]
        files = submitted_by(term.assignment(), "s1")
        assert files == {"ps.ipynb": term.work(proof="Second."), "a.csv": b"1"}


@pytest.mark.parametrize("stride", STRIDES)
def test_an_undo_that_is_killed_takes_back_one_download_and_each_answer_keeps_its_mark(
    marked, stride
):
    marked.run(*with_second_download(marked))
    marked.mark("s1", 0.5)
    for term in killed_at_each_write(marked, ["undo", "ps"], stride, spared="ledger.json"):
        term.run("undo", "ps")
        assert (term.scores(), term.notes()) == (FIRST, {})


def test_an_undo_that_meets_a_full_disk_takes_back_one_download(marked, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    marked.run(*with_second_download(marked))
    with monkeypatch.context() as patch:
        patch.setattr("autograder.record.writer.write_json", full)
        assert "No space left" in marked.refusal("undo", "ps")
    assert "The last undo was stopped" in marked.run("undo", "ps")
    assert marked.scores() == FIRST


def test_the_gradebook_and_the_history_are_the_whole_course(marked):
    late = marked.file("late.ipynb", marked.work())
    for folder in ("submitted", "autograded", "feedback", "release", "reports"):
        shutil.rmtree(marked.folder / folder)
    marked.run("grade", "ps", late)
    assert (marked.scores(), marked.notes()) == (FIRST | {"late": "4"}, {})
    assert "Well put." in marked.page("s1")


def test_an_older_gradebook_is_noticed_and_its_scores_are_not_taken_for_current(marked):
    older = (marked.folder / "gradebook.db").read_bytes()
    marked.grade({"s1.ipynb": marked.work(proof="First."), "s2.ipynb": marked.work()})
    (marked.folder / "gradebook.db").write_bytes(older)
    assert "an older copy" in marked.run("status")
    assert marked.scores() == {"s1": "6", "s2": ""}
    assert "an older copy" not in marked.run("grade", "ps")
    assert (marked.scores(), list(marked.notes())) == ({"s1": "6", "s2": "4"}, ["s2"])


@pytest.mark.parametrize("words", [["grade", "ps"], ["release", "ps"], ["status"], ["undo", "ps"]])
def test_a_gradebook_that_is_gone_stops_every_command(marked, words):
    (marked.folder / "gradebook.db").unlink()
    assert "marks" in marked.refusal(*words)
    assert not (marked.folder / "gradebook.db").exists()


def test_a_stored_file_that_is_cut_short_is_named_and_its_download_mends_it(term):
    download = term.zip({"s1.ipynb": term.work()})
    term.run("grade", "ps", download)
    (stored,) = (term.folder / "history/files").iterdir()
    stored.write_bytes(term.work()[:200])
    assert "ps.ipynb of s1, is damaged" in term.refusal("grade", "ps", "--force")
    term.run("grade", "ps", download, "--force")
    assert term.scores() == {"s1": "4"}


def test_undo_works_in_a_copy_without_dot_files(marked, tmp_path):
    marked.run(*with_second_download(marked))
    ignore = shutil.ignore_patterns(".*")
    copy = Term(shutil.copytree(marked.folder, tmp_path / "copy", ignore=ignore))
    copy.run("undo", "ps")
    assert copy.scores() == FIRST


@pytest.mark.parametrize("name", ["stats? 2027", "100%41 #1"])
def test_the_folder_may_have_any_name(marked, tmp_path, name):
    before = set(tmp_path.iterdir())
    moved = Term.copy_of(marked, tmp_path / name / "course")
    moved.run("release", "ps")
    moved.run("grade", "ps", "--force")
    assert moved.scores() == FIRST
    assert set(tmp_path.iterdir()) - before == {tmp_path / name}


def test_a_file_that_is_edited_in_the_submitted_folder_is_held_back_until_it_is_graded(marked):
    marked.assignment().notebook_path("submitted", "s2").write_bytes(marked.work())
    assert marked.scores() == {"s1": "6", "s2": ""}
    marked.run("grade", "ps")
    assert marked.scores() == {"s1": "6", "s2": "4"}


def test_forget_leaves_no_trace_of_a_student_and_all_of_the_others(term):
    secret_proof = "A proof in the words of Zebulon."
    names = ("One", "Quixote", "Three")
    term.run("roster", term.file("class.csv", canvas(["", "", ""], names)))
    term.set(
        "[lateness]\ntimezone = 'UTC'\n[assignments.ps]\ndue = 2027-02-01T12:00:00Z\n"
        "extensions.squixote = 2027-03-01T12:00:00Z\n"
    )
    files = {"onestudent_41001_1_ps.ipynb": term.work(proof="Mine.")}
    term.grade(files | {"quixotestudent_41002_2_ps.ipynb": term.work(proof=secret_proof)})
    term.mark("41001", 1)
    term.mark("41002", 2, comment="Well done, Zebulon.")
    term.run("grade", "next", term.file("squixote.ipynb", term.work(name="next")))
    term.fill(canvas(["", "", ""], names))

    assert "Add --yes" in term.refusal("forget", "squixote")
    term.run("forget", "squixote", "--yes")
    for path in term.folder.rglob("*"):
        content = path.name.encode() + (path.read_bytes() if path.is_file() else b"")
        traces = [each for each in (b"quixote", b"zebulon") if each in content.lower()]
        assert (path, traces, "41002" in str(path)) == (path, [], False)
    assert term.scores() == {"41001": "5"}
    assert "knows no student" in term.refusal("show", "41002")
