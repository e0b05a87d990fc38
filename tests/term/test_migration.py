"""Terms that b3438f7 began, and that go on in today's format."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from ..releases import check_out
from .courses import Term
from .random_terms import RandomTerm, add_a_task
from .test_stored_state import STRIDES, killed_at_each_write

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def old_command(tmp_path_factory):
    release = check_out("b3438f7", tmp_path_factory.mktemp("release"))
    script = Path(__file__).with_name("released_command.py")
    with subprocess.Popen(
        [sys.executable, "-P", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | release.environment,
        text=True,
    ) as process:

        def command(*words):
            print(json.dumps(list(map(str, words))), file=process.stdin, flush=True)
            return SimpleNamespace(**json.loads(process.stdout.readline()))

        yield command


@pytest.fixture
def old_term(template, one_pool, old_command, tmp_path):
    shutil.copytree(template.folder / "source", tmp_path / "course/source")
    shutil.copy(template.folder / "nbgrader_config.py", tmp_path / "course")
    term = Term(tmp_path / "course", old_command)
    term.set("format = 1\n")
    add_a_task(term)
    return term


def exports_around_the_migration(played):
    before = played.exported()
    played.term = Term(played.term.folder)
    assert "The course now has format 2" in played.term.run("status")
    return before, played.exported()


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.exhaustive) for n in range(1, 20))]
)
def test_a_random_term_keeps_every_grade_and_goes_on(old_term, seed):
    played = RandomTerm(old_term, seed)
    played.play_in_format_1(steps=15)
    before, after = exports_around_the_migration(played)
    for (old_grade, _), (grade, row) in zip(before, after, strict=True):
        assert grade == old_grade or row["note"]
    played.play(steps=8)


@pytest.mark.parametrize("stride", STRIDES)
def test_a_migration_that_is_killed_loses_no_mark_roster_or_download(old_term, stride):
    old_term.run("roster", old_term.file("class.csv", "Username,Name\ns1,Ann One\ns9,Bo Two\n"))
    for proof, score in [("First.", 2), ("Second.", 0.5)]:
        old_term.grade({"s1.ipynb": old_term.work(proof=proof), "s2.ipynb": old_term.work()})
        old_term.mark("s1", score, extra=0.25, comment=f"On the {proof}")
    totals = old_term.rows()
    with closing(sqlite3.connect(old_term.folder / "gradebook.db")) as database:
        rows = list(database.iterdump())

    for term in killed_at_each_write(old_term, ["status"], stride):
        assert term.rows() == totals
        assert "no score has changed" in term.run("changes")
        with closing(sqlite3.connect(term.folder / "history/format-1/gradebook.db")) as copy:
            assert list(copy.iterdump()) == rows
        term.run("undo", "ps")
        assert (term.scores(), term.notes()) == ({"s1": "6.25", "s2": "4"}, {})
        assert "On the First." in term.page("s1")
    assert "format" in Term(term.folder, old_term.command).refusal("status")


def test_each_attempt_gets_the_marks_that_format_1_would_have_carried_back_to_it(old_term):
    old_term.grade({"s1.ipynb": old_term.work(proof="A.")})
    old_term.mark("s1", 2)
    old_term.mark("s1", 1, grade_id="x-task")
    old_term.grade({"s1.ipynb": old_term.work(proof="A.", right=False)})
    old_term.grade({"s1.ipynb": old_term.work(proof="B.")})
    term = Term(old_term.folder)
    term.run("undo", "ps")
    term.run("undo", "ps")
    assert term.scores() == {"s1": "7"}
    assert term.notes()["s1"].startswith("x-task: ")


def test_an_override_is_flagged_if_its_test_was_mended_just_before_the_migration(old_term):
    old_term.grade({"s1.ipynb": old_term.work(right=False)})
    old_term.mark("s1", 2, grade_id="x-test")
    old_term.edit_source(lambda _, cells: cells["x-test"].update(source="assert x in (0, 1)"))
    old_term.run("release", "ps")
    term = Term(old_term.folder)
    term.run("grade", "ps")
    assert "overridden" in term.notes()["s1"]
