"""What is published, and what the instructor and the student are told when something is not."""

import hashlib
import json
import shutil
import sys
from pathlib import Path

import nbformat
import pytest

from autograder.common.errors import CourseError
from autograder.course.packed_checks import without_packed_checks
from mvncourse.lite import runtime
from mvncourse.lite.handouts import read_handout
from mvncourse.lite.publishing import publish_assignments

from .sites import build_book, site_of

ARCHIVE = "pyodide-1.0.tgz"


@pytest.fixture
def chosen(copy_released):
    return copy_released('[course]\npublished = ["cholesky"]')


@pytest.fixture
def npm(tmp_path, monkeypatch):
    """Make the runtime one archive, with an empty cache. Return what installs a script as npm."""
    pins = {ARCHIVE: hashlib.sha256(b"right\n").hexdigest()}
    monkeypatch.setattr(runtime, "pinned_files", lambda: pins)
    monkeypatch.setattr(runtime, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(script):
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "npm").chmod(0o755)

    return install


def publish(assignment):
    root = assignment.course.folder.parent
    publication = publish_assignments(assignment.course, root / "lite", root / "lite.log")
    assert (root / "lite").exists() == bool(publication.handouts)
    return publication


def test_a_handout_is_the_released_notebook_and_its_data(chosen):
    (chosen.folder("release") / "data.csv").write_text("1,2")
    (chosen.folder("source") / "notes.txt").write_text("not released")
    handout = read_handout(chosen)
    assert sorted(handout.files) == ["cholesky/cholesky.ipynb", "cholesky/data.csv"]
    released = json.loads(chosen.notebook_path("release").read_bytes())
    assert json.loads(handout.files["cholesky/cholesky.ipynb"])["cells"] == released["cells"]
    assert handout.absent_imports == []


def test_an_import_that_the_browser_lacks_is_found(chosen):
    (chosen.folder("release") / "mvncheck/old.py").write_text("from matplotlib import figure")
    assert read_handout(chosen).absent_imports == ["matplotlib"]


def test_a_release_that_does_not_carry_its_checks_is_refused(chosen):
    notebook = chosen.read("release")
    for cell in notebook.cells:
        cell.source = without_packed_checks(cell.source)
    nbformat.write(notebook, chosen.notebook_path("release"))
    assert "does not carry its checks. Run: mvncourse release cholesky" in publish(chosen).report[0]


def test_the_setting_must_be_a_list_of_names(copy_released):
    with pytest.raises(CourseError, match=r"course\.published must be a list of assignments"):
        copy_released("[course]\npublished = true")


def test_without_the_extra_both_are_told(chosen, monkeypatch):
    monkeypatch.setitem(sys.modules, "jupyterlite_core", None)
    publication = publish(chosen)
    assert "built without JupyterLite" in publication.absent["cholesky"]
    assert '".[lite]"' in publication.report[0]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (None, "npm, which is not on the PATH. Install Node.js"),
        ("echo 'npm error code ENOTFOUND' >&2; exit 1", "(npm error code ENOTFOUND). Check the"),
        (f"echo wrong > {ARCHIVE}", f"did not send the {ARCHIVE}"),
    ],
)
def test_when_the_runtime_cannot_be_had_both_are_told(chosen, npm, script, cause):
    if script:
        npm(script)
    publication = publish(chosen)
    assert "could not be fetched" in publication.absent["cholesky"]
    assert cause in publication.report[0]
    assert not runtime.cache_folder().exists()


def test_the_cache_is_used_unless_it_is_damaged(npm):
    npm(f"echo right > {ARCHIVE}")
    (cached,) = runtime.fetch_runtime()
    cached.write_text("damaged")
    assert runtime.fetch_runtime()[0].read_text() == "right\n"
    npm("exit 1")
    assert runtime.fetch_runtime() == [cached]


def test_pyodide_is_the_one_that_the_kernel_was_made_for():
    from jupyterlite_pyodide_kernel.constants import PYODIDE_VERSION

    assert f"pyodide-{PYODIDE_VERSION}.tgz" in runtime.pinned_files()


@pytest.mark.slow
def test_the_book_builds_and_says_what_is_absent(copy_released, monkeypatch, tmp_path):
    assignment = copy_released('[course]\npublished = ["cholesky", "samplers", "<typo>"]')
    shutil.rmtree(assignment.course.path("release", ".", "samplers"))
    for variable in ("PATH", "HOME", "XDG_CACHE_HOME"):  # no npm, and no cache
        monkeypatch.setenv(variable, str(tmp_path))
    page = site_of(assignment) / "chapters/assignments.html"

    said, shown = build_book(assignment), page.read_text("utf-8")
    assert "samplers. It is not released. Run: mvncourse release samplers" in said
    assert "There is no assignment '<typo>'" in said
    assert "cholesky. Pyodide is fetched with npm" in said
    assert "samplers</strong> here: it is not released yet" in shown
    assert "&lt;typo&gt;</strong> here: the course has no assignment of that name" in shown
    assert "cholesky</strong> here: Python for the browser could not be fetched" in shown
    assert str(Path.home()) not in shown

    (withdrawn := site_of(assignment) / "lite").mkdir()
    (assignment.course.folder / "course.toml").write_text("")
    assert "browser" not in build_book(assignment)
    assert "opens no assignment in the browser" in page.read_text("utf-8")
    assert not withdrawn.exists()
