"""Runs that are really killed, run out of room, or share the course with another."""

import resource
import signal
import sqlite3
import threading
import time
from contextlib import closing, suppress

import psutil
import pytest

from ..helpers import FULL, PATIENCE, exported, grade, on_course, solved, started, with_cell, zipped

#: The score of each student. Every other one leaves Exercise 7 out.
SCORES = {f"s{n}": str(FULL - 2 * (n % 2)) for n in range(8)}


@pytest.fixture
def download(assignment, tmp_path):
    work = [solved(assignment), solved(assignment, ex7="")]
    files = {f"{student}.ipynb": work[n % 2] for n, student in enumerate(SCORES)}
    (tmp_path / "class.zip").write_bytes(zipped(files))
    return tmp_path / "class.zip"


def scores(assignment):
    return {student: row["score"] for student, row in exported(assignment).items()}


def survivors(processes):
    """Wait for the processes to end. In a container, nobody may be there to reap them."""

    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + PATIENCE
    while (processes := list(filter(is_alive, processes))) and time.monotonic() < deadline:
        time.sleep(0.05)
    return processes


def assert_consistent_and_carries_on(assignment, download):
    with closing(sqlite3.connect(assignment.course.folder / "gradebook.db")) as database:
        assert database.execute("pragma integrity_check").fetchall() == [("ok",)]
    so_far = {student: score for student, score in scores(assignment).items() if score}
    assert so_far.items() < SCORES.items()

    result = on_course(assignment, "grade", download)
    assert f"Graded {8 - len(so_far)}/{8 - len(so_far)}," in result.out
    assert scores(assignment) == SCORES
    return so_far


@pytest.mark.parametrize(
    "blow",
    [signal.SIGINT, signal.SIGKILL],
    ids=["Ctrl-C", "kill -9"],
)
@pytest.mark.slow
def test_a_killed_run_leaves_no_process_and_loses_nothing(assignment, download, tmp_path, blow):
    (tmp_path / "tmp").mkdir()
    with started(assignment, "grade", download, TMPDIR=str(tmp_path / "tmp")) as run:
        next(line for line in run.stdout if "Graded 2/8" in line)
        descendants = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(blow)
        assert "Traceback" not in run.stdout.read()
        assert run.wait(PATIENCE) == (130 if blow == signal.SIGINT else -9)
    assert survivors(descendants) == []
    assert list((tmp_path / "tmp").iterdir()) == []
    assert len(assert_consistent_and_carries_on(assignment, download)) >= 2


@pytest.mark.slow
def test_a_write_that_fails_stops_the_run_with_one_line(assignment, download):
    """A limit on the size of files stands in for the full disk, which takes root to make."""
    with started(assignment, "grade", download) as run:
        next(line for line in run.stdout if "Graded 2/8" in line)
        resource.prlimit(run.pid, resource.RLIMIT_FSIZE, (4096, 4096))
        rest = [line for line in run.stdout if "Graded" not in line]
        assert (run.wait(PATIENCE), len(rest)) == (1, 1), rest
    assert_consistent_and_carries_on(assignment, download)


@pytest.mark.slow
def test_two_runs_at_once_and_a_busy_gradebook(assignment, download):
    database = sqlite3.connect(assignment.course.folder / "gradebook.db", check_same_thread=False)
    with closing(database), started(assignment, "grade", download) as first:
        next(line for line in first.stdout if "Graded 1/8" in line)
        database.execute("begin immediate")
        # Longer than SQLite waits by default.
        threading.Timer(5.5, database.commit).start()
        second = on_course(assignment, "grade", download)
        assert (first.wait(PATIENCE), second.status) == (0, 0)
    assert "Waiting" in second.out
    assert "Unchanged since they were graded: 8 submissions" in second.out
    assert scores(assignment) == SCORES


@pytest.mark.slow
def test_a_second_run_grades_only_what_changed(assignment):
    files = {"s1.ipynb": solved(assignment), "s2.ipynb": b"{"}
    assert "Graded 2/2" in grade(assignment, files)
    assert "Graded" not in grade(assignment, files)
    assert "Graded 1/1" in grade(assignment, files | {"s2.ipynb": solved(assignment)})

    checks = assignment.checks / "cholesky.py"
    checks.write_text(checks.read_text("utf-8").replace("[1, -1, 1,", "[1, 1, 1,"), "utf-8")
    assert "Graded 2/2" in on_course(assignment, "grade").out
    assert set(scores(assignment).values()) == {str(FULL - 1.5)}


@pytest.mark.slow
def test_new_work_hides_the_old_score_until_it_is_graded(assignment, tmp_path):
    grade(assignment, {"s1.ipynb": solved(assignment)})
    slow = with_cell(solved(assignment), "import time; time.sleep(20)", before="ex7")
    (tmp_path / "new.zip").write_bytes(zipped({"s1.ipynb": slow}))
    with started(assignment, "grade", tmp_path / "new.zip") as run:
        next(line for line in run.stdout if "1 taken" in line)
    assert run.returncode == -signal.SIGKILL
    assert scores(assignment) == {"s1": ""}
