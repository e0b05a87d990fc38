"""A student's way with nothing installed, in Chromium with no network, through to a grade."""

import shutil

import nbformat
import pytest
from playwright.sync_api import expect

from autograder.course.assignment import Assignment
from autograder.course.cells import nbgrader_metadata
from autograder.release import release
from mvncourse.synthetic import solutions

from ..helpers import FULL, PATIENCE, exported, grade, skip_unless_ci
from ..jupyterlab import IS_READY
from .sites import build_book, served, site_of

pytestmark = pytest.mark.slow

ANSWER_AND_RUN = """async answers => {
    const notebook = jupyterapp.shell.currentWidget.content.model;
    for (const cell of notebook.cells)
        if (cell.id in answers) cell.sharedModel.setSource(answers[cell.id]);
    const source = "print(open('data/note.txt').read())";
    notebook.sharedModel.addCell({cell_type: "code", source});
    await jupyterapp.commands.execute("notebook:run-all-cells");
}"""
SCREEN = {"width": 1200, "height": 800}
NO_KERNEL = "window.Worker = class extends EventTarget { postMessage() {} terminate() {} }"
MINE = "# typed just before the download"
NEW = "The instructor has added this sentence."


@pytest.fixture
def published(copy_released):
    if not shutil.which("npm"):
        skip_unless_ci("No npm, which fetches Pyodide. Install Node.js.")
    assignment = copy_released('[course]\npublished = ["cholesky"]')
    (assignment.folder("source") / "data").mkdir()
    (assignment.folder("source") / "data/note.txt").write_text("Read from a data file")
    release(assignment)
    assert "Published: cholesky." in build_book(assignment)
    return assignment


@pytest.fixture
def server(published, tmp_path):
    """One host, with the book under two paths, as two courses would be."""
    (tmp_path / "courses").mkdir()
    for name in ("first", "second"):
        (tmp_path / "courses" / name).symlink_to(site_of(published))
    with served(tmp_path) as server:
        yield server


@pytest.fixture
def page(browser, server):
    # A proxy also sees what workers ask for, which routes would miss.
    proxy = {"server": server.address, "bypass": "127.0.0.1"}
    context = browser.new_context(proxy=proxy, viewport=SCREEN)
    context.set_default_timeout(1000 * PATIENCE)
    yield context.new_page()
    context.close()


def open_notebook(page, book):
    page.goto(f"{book}/chapters/assignments.html")
    expect(page.locator(".warning")).to_contain_text("kept only in this browser")
    page.get_by_role("link", name="Open cholesky.ipynb").click()
    expect(page.locator("#course-bar")).to_contain_text("kept only in this browser")


def download(page):
    with page.expect_download() as event:
        page.get_by_role("button", name="Save and download").click()
    assert event.value.suggested_filename == "cholesky.ipynb" or "-earlier-" in page.url
    return event.value.path().read_text("utf-8")


def release_reworded(assignment):
    notebook = assignment.read("source")
    notebook.cells[0].source += f"\n\n{NEW}"
    nbformat.write(notebook, assignment.notebook_path("source"))
    release(Assignment(assignment.course, assignment.name))
    build_book(assignment)


def test_a_student_works_hands_in_and_comes_back_to_a_new_release(
    published, server, page, monkeypatch
):
    book, answers = f"{server.address}/courses/first", solutions(published)
    by_cell = {
        cell.id: answers[question]
        for cell in published.read("release").cells
        if (question := nbgrader_metadata(cell).get("grade_id")) in answers
    }
    open_notebook(page, book)
    page.wait_for_function(IS_READY)
    page.evaluate(ANSWER_AND_RUN, by_cell)
    page.set_viewport_size(SCREEN | {"height": 9000})  # only the cells in view are drawn
    expect(page.locator(".summary")).to_contain_text(f"{FULL} of {FULL} automatic points")
    expect(page.locator(".jp-OutputArea-output").last).to_have_text("Read from a data file")
    page.locator(".jp-CodeCell .cm-content").last.fill(MINE)
    handed_in = download(page)
    assert MINE in handed_in
    assert page.get_by_role("button", name="Switch").count() == 0

    # The rest runs no cell. Each visit would spend seconds on starting Python and drawing them all.
    page.context.add_init_script(NO_KERNEL)
    page.goto("about:blank")
    page.set_viewport_size(SCREEN)

    grade(published, {"s1/cholesky.ipynb": handed_in.encode()})
    row = exported(published)["s1"]
    assert (row["auto_score"], row["note"]) == (str(FULL), "")

    open_notebook(page, f"{server.address}/courses/second")
    assert MINE not in download(page)

    with monkeypatch.context() as offline:  # the cache must now be enough
        offline.setenv("PATH", "")
        offline.setenv("PIP_NO_INDEX", "1")
        release_reworded(published)
    open_notebook(page, book)
    assert MINE in download(page)
    page.get_by_role("button", name="Switch to the new version").click()
    with page.expect_popup() as earlier:
        page.get_by_role("link", name="Open your earlier work").click()
    assert MINE in download(earlier.value)
    earlier.value.close()
    open_notebook(page, book)
    switched = download(page)
    assert (NEW in switched, MINE in switched) == (True, False)

    # Chromium itself asks about any page that has a form.
    assert [each for each in server.refused if not each.startswith("content-autofill.")] == []
    page.goto("http://elsewhere.invalid/")
    assert "http://elsewhere.invalid/" in server.refused
