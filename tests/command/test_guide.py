"""The commands of docs/teaching.md, as they are written there."""

import re
import shlex
import signal
import zipfile
from pathlib import Path

import pytest

from autograder.course.assignment import Assignment
from mvncourse.program import find_course

from ..helpers import PATIENCE, ROOT, mvncourse, solved, started, zipped
from ..lms_files import canvas_gradebook


@pytest.mark.slow
def test_one_term_of_the_course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # tests/installs follows the part before.
    guide = (ROOT / "docs/teaching.md").read_text("utf-8").partition("## Make the course")[2]
    blocks = re.findall(r"```sh\n(.*?)```", guide, re.DOTALL)
    for program, *words in map(shlex.split, "".join(blocks).splitlines()):
        if program == "cd":
            monkeypatch.chdir(*words)
        elif words[0] == "mark":
            with started(Assignment(find_course(None), words[1]), "mark", BROWSER="true") as server:
                next(line for line in server.stdout if "Ctrl-C" in line)
                server.send_signal(signal.SIGINT)
                assert server.wait(PATIENCE) == 0
        else:
            result = mvncourse(*words)
            assert (result.status, result.err) == (0, ""), result.out
        if words[0] == "release":  # the class works, and the instructor downloads
            work = solved(Assignment(find_course(None), words[1]))
            Path("submissions.zip").write_bytes(zipped({"lee_102_9_correlation.ipynb": work}))
            Path("gradebook.csv").write_text(canvas_gradebook([""] * 5), "utf-8")

    assert ",102,00102,u102,A,18,," in Path("upload.csv").read_text("utf-8")
    with zipfile.ZipFile("feedback.zip") as archive:
        assert archive.namelist() == ["lee_102_9_correlation.ipynb"]
    assert Path("totals.xlsx").exists()
    assert not Path("../next-term/exercises/submitted").exists()
