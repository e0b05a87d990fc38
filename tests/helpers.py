"""Making synthetic submissions, and running the command on them."""

import csv
import io
import os
import signal
import socket
import subprocess
import sys
import zipfile
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

from autograder.course.cells import nbgrader_metadata
from mvncourse.cli import main
from mvncourse.synthetic import filled_in, solutions

ROOT = Path(__file__).parent.parent
#: The automatic points, as the assignment's prompts state them.
POINTS = {"cholesky": 3, "sample": 3, "ex5": 2, "ex6": 2, "ex7": 2, "ex8": 3, "psd_cholesky": 3}
FULL = sum(POINTS.values())
ASSIGNMENTS = {
    "correlation": {
        "cov_to_corr": 2,
        "corr_to_cov": 2,
        "ex1": 2,
        "ex2": 2,
        "ex3": 2,
        "ex4": 3,
        "correlated_pair": 3,
        "conditional": 2,
    },
    "cholesky": POINTS,
    "samplers": {
        "symmetric_root": 2,
        "logpdf_cov": 2,
        "logpdf_precision": 2,
        "sample_precision": 2,
        "gibbs": 4,
        "fit_line": 1,
        "gibbs_sweep": 3,
        "sample_tridiagonal": 4,
    },
    "inference": {
        "condition": 4,
        "gp_predict": 4,
        "kalman_predict": 2,
        "kalman_update": 4,
        "principal_components": 4,
    },
}
#: Seconds to wait for what must happen. It is long, so that a busy machine fails no test.
PATIENCE = 180


def skip_unless_ci(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def solved(assignment, **replaced):
    return filled_in(assignment, solutions(assignment) | replaced)


def index_of(notebook, grade_id):
    return [nbgrader_metadata(cell).get("grade_id") for cell in notebook.cells].index(grade_id)


def with_cell(notebook, source, *, before):
    notebook.cells.insert(index_of(notebook, before), nbformat.v4.new_code_cell(source))
    return notebook


def as_bytes(content):
    return content if isinstance(content, bytes) else nbformat.writes(content).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, as_bytes(file))
    return content.getvalue()


def mvncourse(*arguments):
    """The command, in this process: a new one would spend seconds importing nbgrader."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(argument) for argument in arguments])
    return SimpleNamespace(status=status, out=out.getvalue(), err=err.getvalue())


def on_course(assignment, command, *arguments):
    return mvncourse(command, assignment.name, *arguments, "--course", assignment.course.folder)


@contextmanager
def started(assignment, command, *arguments, cwd=None, **environment):
    """The command in a process of its own, which is killed if it outlasts the block."""
    words = [sys.executable, "-m", "mvncourse", command, assignment.name, *arguments]
    with subprocess.Popen(
        [*map(str, words), "--course", assignment.course.folder],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        cwd=cwd,
        env=os.environ | environment,
        # A test run that was started in the background would pass on a deaf ear to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def grade(assignment, files):
    """Grade a zip of `files`, and return what the command printed."""
    download = assignment.course.folder.parent / "download.zip"
    download.write_bytes(zipped(files))
    result = on_course(assignment, "grade", download)
    assert (result.status, result.err) == (0, "")
    return result.out


def exported(assignment):
    path = assignment.course.folder.parent / "grades.csv"
    assert on_course(assignment, "export", "--out", path).status == 0
    return read_grades(path)


def read_grades(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def run(*command, cwd=None, **environment):
    """Run a program with this environment's scripts on the PATH, and return its output."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1200,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def server_environment(home):
    """For a Jupyter server that neither reads nor writes the user's own settings."""
    home.mkdir(exist_ok=True)
    return os.environ | {"HOME": str(home), "JUPYTER_PREFER_ENV_PATH": "1"}
