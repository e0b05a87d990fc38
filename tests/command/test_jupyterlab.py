"""A student's way: unzip, answer in real JupyterLab, save, hand in."""

import socket
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager, suppress

from playwright.sync_api import expect

from autograder.course.cells import nbgrader_metadata
from mvncourse.synthetic import read_corpus

from ..helpers import FULL, exported, free_port, grade, server_environment

STYLE = "right-in-another-style"


@contextmanager
def jupyterlab(folder, home):
    port = free_port()
    options = [f"--port={port}", "--ip=127.0.0.1", "--IdentityProvider.token=t", "--allow-root"]
    options += ["--no-browser", "--expose-app-in-browser", "--LabApp.news_url=None"]
    options += ["--LabApp.extension_manager=readonly"]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=folder, env=server_environment(home)
    )
    try:
        for _ in range(600):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/cholesky.ipynb?token=t"
    finally:
        server.terminate()
        server.wait(30)


def test_other_right_answers_saved_by_jupyterlab_earn_full_marks(assignment, browser, tmp_path):
    with zipfile.ZipFile(assignment.course.path("release") / "cholesky.zip") as handout:
        handout.extractall(tmp_path)
    corpus = read_corpus(assignment)
    chosen = corpus["class"][STYLE]["answers"]
    answers = {
        cell.id: corpus["answers"][name][chosen[name]]["code"]
        for cell in assignment.read("release").cells
        if (name := nbgrader_metadata(cell)["grade_id"]) in chosen
    }

    with jupyterlab(tmp_path / "cholesky", tmp_path / "home") as address:
        page = browser.new_page(viewport={"width": 1200, "height": 9000})
        page.set_default_timeout(90_000)
        page.goto(address)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )
        page.evaluate(
            """async answers => {
                const panel = jupyterapp.shell.currentWidget;
                for (const cell of panel.content.model.cells)
                    if (cell.id in answers) cell.sharedModel.setSource(answers[cell.id]);
                await jupyterapp.commands.execute("notebook:run-all-cells");
                await panel.context.save();
            }""",
            answers,
        )
        expect(page.locator(".verdict")).to_have_count(7)
        expect(page.locator(".summary")).to_contain_text(f"{FULL} of {FULL} automatic points")
        expect(
            page.locator(".verdict", has_text="✗").or_(page.get_by_text("Not answered"))
        ).to_have_count(0)

    saved = (tmp_path / "cholesky" / "cholesky.ipynb").read_bytes()
    assert b"3 of 3 points" in saved
    grade(assignment, {"s1/cholesky.ipynb": saved})
    assert exported(assignment)["s1"]["auto_score"] == str(FULL)
