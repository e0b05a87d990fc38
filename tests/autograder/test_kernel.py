"""The outputs of cells: nbclient's, but for the changes that docs/grading.md lists."""

from contextlib import closing
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from autograder.course.settings import Limits
from autograder.run.fork_server import ForkServer
from autograder.run.outputs import text_and_pictures
from autograder.run.session import Session
from mvncourse.program import PROGRAM

from ..against_nbclient import SAME, compare, started_fork_server

AS_IN_JUPYTER = [
    "import asyncio, os, sys\nfrom IPython.display import HTML, Math, clear_output",
    "print('out'); print('err', file=sys.stderr); 1 + 1",
    "_, Out[2], __name__, __doc__",
    "sorted(name for name in globals() if not name.startswith('_i'))",
    "display(HTML('<b>bold</b>'), Math('x^2'), {'application/json': [1]}, raw=False)",
    "handle = display('first', display_id=True)",
    "handle.update('second')",
    "for n in range(3):\n    clear_output(wait=True)\n    print(n)",
    "import matplotlib.pyplot as plt\nplt.plot([1, 2])",
    "%config InlineBackend.figure_format = 'retina'\nplt.plot([2, 1]);",
    "plt.title('$\\\\nowhere$');",
    "!printf 'a\\nb\\n'; stty size <&1",
    "len?",
    "%who_ls",
    "def broken(:",
    "%xmode Plain\n1 / 0",
    "async def later():\n    await asyncio.sleep(0)\n    print('lost')\n"
    "task = asyncio.create_task(later())",
    "await task",
    "from multiprocessing import get_context\n"
    "child = get_context('fork').Process(target=lambda: print('child', flush=True))\n"
    "child.start(); child.join()\nimport time; time.sleep(1)",
    "import ipywidgets\nbox = ipywidgets.Output()\nwith box:\n    print('kept', file=sys.stderr)",
    "import time; time.sleep(1)",
    "box.outputs",
    "get_ipython().ast_node_interactivity = 'all'",
    "1\nx = 2\nx",
]


@pytest.fixture(scope="module")
def fork_server():
    with started_fork_server() as server:
        yield server


@pytest.fixture
def session(fork_server):
    with (
        fork_server.scratch({}, Path("/course/autograded/s1/ps")) as scratch,
        closing(Session(fork_server, scratch)) as session,
    ):
        yield session


def printed(outputs, name="stdout"):
    return "".join(output.text for output in outputs if output.get("name") == name)


def test_every_output_is_the_one_that_nbclient_gives(fork_server, tmp_path):
    (folder := tmp_path / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=list(map(new_code_cell, AS_IN_JUPYTER))), folder / "a.ipynb")
    outcomes = compare(folder / "a.ipynb", fork_server, tmp_path)
    assert dict(zip(AS_IN_JUPYTER, outcomes, strict=True)) == dict.fromkeys(AS_IN_JUPYTER, SAME)


def test_a_warning_is_shown_on_stdout_unless_the_code_has_redirected_it(session):
    outputs = session.run("import warnings\nwarnings.warn('first')")
    assert ("UserWarning: first" in printed(outputs), printed(outputs, "stderr")) == (True, "")
    outputs = session.run(
        "import contextlib, io\nwith contextlib.redirect_stderr(io.StringIO()) as kept:\n"
        "    warnings.warn('second')\nprint('second' in kept.getvalue())"
    )
    assert printed(outputs) == "True\n"


@pytest.mark.parametrize(
    "install",
    [
        "!pip install x",
        "%pip install -q x",
        "%conda install x",
        "!{sys.executable} -m pip install x",
    ],
)
def test_an_install_is_skipped_with_a_word_that_the_code_does_not_see(session, install):
    outputs = session.run(f"%%capture kept\nimport sys\n{install}")
    assert printed(outputs) == "(Nothing is installed while grading.)\n"
    assert printed(session.run("print('grading' in kept.stdout)")) == "False\n"
    assert session.troubles == []


def test_the_rest_of_a_line_with_an_install_runs(session):
    assert "after" in printed(session.run("!sudo apt-get -y install x > log && echo after"))


@pytest.mark.parametrize("backend", ["tk", "widget"])
def test_a_figure_for_a_window_is_drawn_inline_and_stays_open(session, backend):
    drawn = session.run(f"%matplotlib {backend}\nimport matplotlib.pyplot as plt\nplt.title('A');")
    assert ["image/png" in output.data for output in drawn] == [True]
    assert printed(session.run("print(plt.gca().get_title())")) == "A\n"
    session.run("%matplotlib inline\nplt.figure();")
    assert printed(session.run("print(plt.get_fignums())")) == "[]\n"


def test_the_notebook_goes_on_after_exit(session):
    session.run("x = 1\nexit()")
    assert printed(session.run("import asyncio\nawait asyncio.sleep(0.2)\nprint(x)")) == "1\n"
    assert session.troubles == []


def test_a_traceback_shows_no_line_but_the_one_that_failed(session):
    (error,) = session.run("assert 1 == 1\nassert 1 == 2\nassert 'hidden'")
    assert (error.ename, error.traceback[-1].strip()) == ("AssertionError", "assert 1 == 2")
    assert "hidden" not in str(error)


def test_what_a_program_prints_stays_in_its_cell_and_its_order(session):
    outputs = session.run("import os\nfor n in 'ab':\n    os.system(f'echo {n}')\n    print(n * 2)")
    assert printed(outputs) == "a\naa\nb\nbb\n"


def test_html_is_stored_as_text_and_a_result_keeps_its_plain_text(session):
    outputs = session.run("from IPython.display import HTML\nHTML('<script>1</script>')")
    assert [dict(output.data) for output in text_and_pictures(outputs)] == [
        {"text/plain": "<IPython.core.display.HTML object>"},
        {"text/plain": "<script>1</script>"},
    ]


@pytest.mark.slow
def test_a_cell_that_waits_for_ever_is_stopped_and_its_process_lives():
    with closing(ForkServer(PROGRAM)) as server:
        server.configure(Limits(cell_seconds=0.3), [], [], {})
        with (
            server.scratch({}, Path("/ps")) as scratch,
            closing(Session(server, scratch)) as session,
        ):
            pid = printed(session.run("import asyncio, os, time\nprint(os.getpid())"))
            for waiting in ("time.sleep(600)", "await asyncio.sleep(600)", "!sleep 600"):
                assert session.run(waiting)[-1].ename == "OutOfTime"
                assert "seconds of waiting" in session.stops.pop()
            assert printed(session.run("print(os.getpid())")) == pid
