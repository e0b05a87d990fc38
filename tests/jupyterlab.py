"""A student's way: unzip, answer in real JupyterLab, run all, and save."""

import socket
import subprocess
import sys
import time
import zipfile
from contextlib import contextmanager, suppress
from types import SimpleNamespace

from autograder.course.cells import nbgrader_metadata

from .helpers import PATIENCE, free_port, server_environment

IS_READY = (
    "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
)
ANSWER_RUN_AND_SAVE = """async answers => {
    const panel = jupyterapp.shell.currentWidget;
    for (const cell of panel.content.model.cells)
        if (cell.id in answers) cell.sharedModel.setSource(answers[cell.id]);
    await jupyterapp.commands.execute("notebook:run-all-cells");
    await panel.context.save();
}"""


@contextmanager
def jupyterlab(folder, home, python):
    port = free_port()
    options = [f"--port={port}", "--ip=127.0.0.1", "--IdentityProvider.token=t", "--allow-root"]
    options += ["--no-browser", "--expose-app-in-browser", "--LabApp.news_url=None"]
    options += ["--LabApp.extension_manager=readonly"]
    server = subprocess.Popen(
        [python, "-m", "jupyterlab", *options], cwd=folder, env=server_environment(home)
    )
    try:
        for _ in range(10 * PATIENCE):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait(PATIENCE)


def answer_in_jupyterlab(assignment, answers, browser, folder, python=sys.executable):
    """Return the saved file, and the text of the verdicts and the summary on the screen."""
    name = assignment.name
    with zipfile.ZipFile(assignment.course.path("release") / f"{name}.zip") as handout:
        handout.extractall(folder)
    by_cell = {
        cell.id: answers[question]
        for cell in assignment.read("release").cells
        if (question := nbgrader_metadata(cell)["grade_id"]) in answers
    }
    with jupyterlab(folder / name, folder / "home", python) as address:
        page = browser.new_page(viewport={"width": 1200, "height": 9000})
        page.goto(f"{address}/lab/tree/{name}.ipynb?token=t")
        page.wait_for_function(IS_READY)
        page.evaluate(ANSWER_RUN_AND_SAVE, by_cell)
        summary = page.locator(".summary").inner_text()
        shown = SimpleNamespace(
            summary=summary, verdicts=page.locator(".verdict").all_inner_texts()
        )
        page.close()
    return (folder / name / f"{name}.ipynb").read_bytes(), shown
