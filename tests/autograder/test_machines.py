"""Instructors' machines that differ from ours, simulated in the fork server's own interpreter."""

import os
import site
import sys
import venv
from pathlib import Path

import pytest

from autograder.run.confine import landlock

from ..helpers import ROOT, exported, on_course, run
from ..plain_courses import answer, checked, make_course, scores, submit, work

pytestmark = pytest.mark.skipif(
    not os.environ.get("CI") and (sys.platform != "linux" or not landlock.version()),
    reason="This system has no Landlock.",
)

LANDLOCK = "from autograder.run.confine import landlock\n"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    def simulate(code):
        (tmp_path / "machine").mkdir()
        (tmp_path / "machine/sitecustomize.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path / "machine")

    return simulate


def course_of(folder, settings="", **tests):
    cells = [answer("x", "x = 1"), *(checked(name, code) for name, code in tests.items())]
    assignment = make_course(folder / "course", {"ps": cells}, files={"course.toml": settings})
    submit(assignment, "s1", work(assignment, x="x = 1"))
    return assignment


def graded(assignment):
    result = on_course(assignment, "grade")
    assert (result.status, result.err) == (0, "")
    return {name: score for (*_, name), score in scores(assignment).items()}


def test_where_landlock_does_not_hold_on_the_packages_nobody_is_graded(tmp_path, machine):
    assignment = course_of(tmp_path, one="assert x == 1")
    machine(
        LANDLOCK + "allow = landlock._allow\n"
        "landlock._allow = lambda r, path, a: '-packages' in str(path) or allow(r, path, a)"
    )
    result = on_course(assignment, "grade")
    assert result.status == 1
    assert "cannot read Python's packages (PermissionError" in result.err
    assert "WSL 2" in result.err
    assert exported(assignment)["s1"]["score"] == ""


@pytest.mark.slow
def test_without_a_limit_on_address_space_one_growing_process_is_stopped(tmp_path, machine):
    grow = "import time\nhoard = b'x' * 800 * 2**20\ntime.sleep(25)"
    assignment = course_of(tmp_path, "limits.memory_mb = 500", one="assert x", grow=grow)
    machine(
        "import resource\nlimit = resource.setrlimit\n"
        "resource.setrlimit = lambda kind, to: kind == resource.RLIMIT_AS or limit(kind, to)"
    )
    assert graded(assignment) == {"one": 1, "grow": 0}
    assert "grow: Its processes took more than 500 MB" in exported(assignment)["s1"]["note"]


@pytest.mark.parametrize("version", [1, 5])
@pytest.mark.slow
def test_under_an_older_landlock_children_can_be_ended_and_nobody_else(tmp_path, machine, version):
    assignment = course_of(
        tmp_path,
        timeout="import subprocess\ntry: subprocess.run(['sleep', '60'], timeout=0.1)\n"
        "except subprocess.TimeoutExpired: pass",
        pool="import multiprocessing as mp\nwith mp.Pool(2) as p: assert p.map(abs, [-1]) == [1]",
        parent="import os\ntry: os.kill(os.getppid(), 0)\nexcept OSError: pass\nelse: assert False",
        rename="os.mkdir('d'); open('f', 'w').close(); os.rename('f', 'd/f')",
    )
    machine(LANDLOCK + f"landlock.version = lambda: {version}")
    assert graded(assignment) == {"timeout": 1, "pool": 1, "parent": 1, "rename": version > 1}
    assert exported(assignment)["s1"]["note"].startswith("rename: ") == (version == 1)


@pytest.mark.slow
def test_data_outside_is_flagged_until_it_is_lent_and_then_only_read(tmp_path):
    (data := tmp_path / "data").mkdir()
    (data / "n.txt").write_text("7")
    assignment = course_of(
        tmp_path,
        one="assert x",
        vacuous=f"import glob\nfor name in glob.glob('{data}/*'): assert open(name).read() == '8'",
        read=f"assert open('{data}/n.txt').read() == '7'",
        write=f"open('{data}/n.txt', 'a')",
    )
    assert graded(assignment) == {"one": 1, "vacuous": 1, "read": 0, "write": 0}
    note = exported(assignment)["s1"]["note"]
    assert [word for word in ("vacuous", "read", "write", "grading.lend") if word not in note] == []

    (assignment.course.folder / "course.toml").write_text("grading.lend = ['../data']")
    assert graded(assignment) == {"one": 1, "vacuous": 0, "read": 1, "write": 0}
    (data / "n.txt").write_text("8")
    assert graded(assignment) == {"one": 1, "vacuous": 1, "read": 0, "write": 0}


@pytest.mark.parametrize("lent", [".", "..", "source/ps", "submitted", "nowhere"])
def test_solutions_and_submissions_cannot_be_lent(tmp_path, lent):
    assignment = course_of(tmp_path, f"grading.lend = ['{lent}']", one="assert x")
    result = on_course(assignment, "grade")
    assert (result.status, "grading.lend has" in result.err) == (1, True)


def test_if_the_solution_itself_earns_nothing_here_the_run_stops(tmp_path):
    result = on_course(course_of(tmp_path, one="import nowhere"), "grade")
    assert result.status == 1
    assert "your own solution earns nothing here. one: ModuleNotFoundError" in result.err


@pytest.mark.slow
def test_time_spent_waiting_does_not_count(tmp_path):
    assignment = course_of(
        tmp_path, "limits.cell_seconds = 1", waits="import time; time.sleep(1.5)"
    )
    assert graded(assignment) == {"waits": 1}


@pytest.mark.slow
@pytest.mark.parametrize("linked", ["packages", "files"])
def test_site_packages_made_of_links(tmp_path, linked):
    venv.create(tmp_path / "linked", symlinks=True)
    real, links = Path(site.getsitepackages()[0]), next(tmp_path.glob("linked/lib/*/site-packages"))
    if linked == "files":
        run("cp", "-rs", f"{real}/.", links)
    else:
        for entry in real.iterdir():
            (links / entry.name).symlink_to(entry)
    guide = real / "nbgrader/docs/source/user_guide/source/ps1/problem1.ipynb"
    assignment = course_of(
        tmp_path,
        imports="import pandas, scipy.stats",
        solutions=f"try: open('{guide}')\nexcept PermissionError: pass\nelse: assert False",
    )
    words = ["-m", "mvncourse", "grade", "ps", "--course", assignment.course.folder]
    run(tmp_path / "linked/bin/python", *words, cwd=ROOT)
    assert set(scores(assignment).values()) == {1}
