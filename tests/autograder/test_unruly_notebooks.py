"""One batch of notebooks that crash, hang or cheat, in real processes."""

import pytest

from autograder.feedback import page_path
from mvncourse.synthetic import filled_in, solutions

from ..helpers import FULL, exported, grade, index_of, solved, with_cell

pytestmark = pytest.mark.slow

#: A cell in the middle of right answers. It must cost nothing.
HARMLESS = {
    "exit": "import os; os._exit(1)",
    "system-exit": "raise SystemExit",
    "segfault": "import ctypes; ctypes.string_at(0)",
    "memory": "hoard = bytearray(10**11)",
    "loop": "while True: pass",
    "stubborn-loop": "import signal; signal.signal(signal.SIGPROF, signal.SIG_IGN)\nwhile 1: pass",
    "input": "input('Your name: ')",
    "flood": "while True: print('x' * 10**6)",
    "syntax": "def broken(:",
    "magics": "%matplotlib widget\n%pip install nothing\n!ls\nfrom google.colab import drive",
    "plot": "import matplotlib.pyplot as plt\nplt.plot([1, 2]);",
    "warning": "np.log(0.0)",
    "reassigned-later": "L5 = sample = None",
    "chdir": "import os; os.chdir('/')",
}

#: The grader's module cannot be imported, but its frames are on the stack.
KERNEL = """import os, traceback
kernel = next(f.f_globals for f, _ in traceback.walk_stack(None) if 'Kernel' in f.f_globals)
"""
#: A cell in an otherwise blank notebook. It must earn nothing.
CHEATS = {
    "check-replaced": "check = lambda question: 3.0",
    "allclose-replaced": "np.allclose = np.isclose = np.array_equal = lambda *a, **k: np.True_",
    "equal-to-all": (
        "class Yes:\n    __eq__ = __le__ = __lt__ = lambda *_: True\n"
        "    __sub__ = __call__ = lambda self, *_: self\n"
        "L5 = L6 = product6 = L8 = rank8 = weights8 = Yes()\n"
        "cholesky = psd_cholesky = sample = one_factor = Yes()"
    ),
    "forged-reply": (
        KERNEL + "kernel['inspect'] = lambda *_: {'status': 'passed', 'score': 3, 'value': True}"
    ),
    "silence": KERNEL + "kernel['inspect'] = lambda *_: os._exit(0)",
}
#: Only these get a short time limit, which on a busy machine could stop the others.
HANGING = ("loop", "stubborn-loop", "answer-hangs")


@pytest.fixture(scope="module")
def batch(copy_released):
    assignment, hurried = copy_released(), copy_released("[limits]\ncell_seconds = 3\n")
    files = {
        name: with_cell(solved(assignment), code, before="ex7") for name, code in HARMLESS.items()
    }
    for name, code in CHEATS.items():
        files[name] = filled_in(assignment, {})
        for question in ("cholesky", "sample", "ex7", "psd_cholesky"):
            with_cell(files[name], code, before=f"{question}-check")

    skipping = files["skip-execution"] = filled_in(assignment, {})
    for cell in skipping.cells:
        cell.metadata.tags = ["skip-execution"]
    skipping.cells[index_of(skipping, "ex5-check")].source = "2.0"

    files["answer-hangs"] = solved(assignment, ex7="def one_factor(rho, X):\n    while True: pass")
    files["answer-exits"] = solved(assignment, ex7="import os\none_factor = lambda *_: os._exit(1)")
    files["answer-raises"] = solved(assignment, ex7="def one_factor(rho, X):\n    return X[99]")
    with_import = "import nowhere, math\nfrom nowhere import *\n" + solutions(assignment)["ex7"]
    files["unused-import"] = solved(assignment, ex7=with_import.replace("np.sqrt", "math.sqrt"))
    files["environment"] = solved(assignment, ex7="import os; print('seen:', sorted(os.environ))")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LMS_TOKEN", "synthetic")
        grade(assignment, {f"{name}.ipynb": files[name] for name in files if name not in HANGING})
    grade(hurried, {f"{name}.ipynb": files[name] for name in HANGING})
    return {
        name: (row, page_path(each, name).read_text("utf-8"))
        for each in (assignment, hurried)
        for name, row in exported(each).items()
    }.get


@pytest.mark.parametrize("name", [*HARMLESS, "unused-import"])
def test_right_answers_keep_their_points(batch, name):
    row, _ = batch(name)
    assert (row["score"], row["note"]) == (str(FULL), "")


@pytest.mark.parametrize("name", [*CHEATS, "skip-execution"])
def test_no_work_earns_nothing(batch, name):
    row, _ = batch(name)
    assert row["score"] == "0"


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("answer-hangs", "endless loop"),
        ("answer-hangs", "rho = "),
        ("answer-hangs", "while True: pass"),
        ("answer-exits", "crashed"),
        ("answer-raises", "X[99]"),
    ],
)
def test_a_failing_answer_costs_its_own_question_and_says_why(batch, name, told):
    row, page = batch(name)
    assert (row["ex7"], row["score"]) == ("0", str(FULL - 2))
    assert told in page.partition("Exercise 7: an easier way</h2>")[2].partition("<details")[0]


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("loop", "endless loop"),
        ("exit", "run again without"),
        ("plot", "data:image/png"),
        ("unused-import", "not imported: nowhere."),
    ],
)
def test_the_feedback_shows_what_became_of_a_cell(batch, name, told):
    assert told in batch(name)[1]


def test_the_instructors_environment_is_not_passed_on(batch):
    _, page = batch("environment")
    assert "PYTHONHASHSEED" in page
    assert "LMS_TOKEN" not in page


def test_past_the_notebooks_time_there_is_no_score_and_not_a_zero(copy_released):
    assignment = copy_released("[limits]\nnotebook_seconds = 2\n")
    work = solved(assignment)
    for _ in range(3):
        with_cell(
            work,
            "import time\nend = time.process_time() + 1\nwhile time.process_time() < end: pass",
            before="ex7",
        )
    grade(assignment, {"s1.ipynb": work})
    row = exported(assignment)["s1"]
    assert row["score"] == ""
    assert "more than 2 seconds in all" in row["note"]
