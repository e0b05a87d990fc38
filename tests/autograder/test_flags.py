"""Which lost points are flagged, in an ordinary nbgrader course."""

import pytest
from nbformat.v4 import new_code_cell, new_output

from ..helpers import index_of, on_course, with_cell
from ..ledgers import results_of
from ..plain_courses import answer, checked, make_course, scores, submit, work

CELLS = [
    answer("first", "def f(x): return x + 1"),
    checked("t1", "got = f(1)\nassert got == 2", hidden="got = f(-1)\nassert got == 0"),
    answer("second", "y = 5"),
    checked("t2", hidden="assert y == 5"),
    answer("plot", "print('a figure')", grade=True, points=1),
]
RIGHT = {"first": "def f(x): return x + 1", "second": "y = 5", "plot": "print(1)"}
WRONG_WHERE_HIDDEN = "def f(x): return abs(x) + 1"
#: It stands for a function that the student's version of a library has.
ONLY_AT_HOME = "import math\ndef f(x): return math.successor(x)"
OWN_FILE = "import os\nopen('own', 'w').close()\n"

#: The answers that are not right, the tests that then lose their point, and the flags.
UNSAVED = {
    "clean": ({}, "", {}),
    "wrong": ({"first": WRONG_WHERE_HIDDEN, "second": "y = z"}, "t1 t2", {}),
    "never-run": ({"first": ONLY_AT_HOME}, "t1", {}),
    "missing-file": (
        {"first": f"{RIGHT['first']}\nrows = open('rows.csv')", "second": "print(rows)\ny = 5"},
        "t2",
        {"t2": "environment"},
    ),
    "missing-file-beside-a-slip": (
        {"first": f"{RIGHT['first']}\nrows = open('rows.csv')", "second": "print(z)\ny = 5"},
        "t2",
        {},
    ),
    "flood-then-stub": (
        {"first": "def f(x):\n    while True: print('x' * 10**5)", "second": None},
        "t1 t2",
        {"t1": "limit"},
    ),
    "mode": (
        {"second": f"{OWN_FILE}os.chmod('own', 0o700)\ny = 5 * os.access('own', os.X_OK)"},
        "t2",
        {"t2": "confinement"},
    ),
    "time": (
        {"second": f"{OWN_FILE}os.utime('own', (5, 5))\ny = os.stat('own').st_mtime"},
        "t2",
        {"t2": "confinement"},
    ),
    "mode-by-a-program": (
        {"second": f"{OWN_FILE}!chmod +x own\ny = 5 * os.access('own', os.X_OK)"},
        "t2",
        {"t2": "confinement"},
    ),
    "copy-and-a-slip": ({"second": f"{OWN_FILE}import shutil\nshutil.copy('own', 'b')"}, "t2", {}),
    "withheld-variable": (
        {"second": "import os\ny = int(os.getenv('COURSE_Y', 0))"},
        "t2",
        {"t2": "confinement"},
    ),
    "unset-variable": ({"second": "import os\ny = int(os.getenv('NOBODY_SETS', 0))"}, "t2", {}),
    "plot-lacks-a-package": ({"plot": "import nowhere\nnowhere.plot()"}, "", {"plot": "package"}),
}
#: The same, in notebooks that were saved with every cell run, out of order, and no error.
SAVED = {
    "saved-clean": ({}, "", {}),
    "saved-wrong-where-hidden": ({"first": WRONG_WHERE_HIDDEN}, "t1", {}),
    "saved-visible-test": ({"first": ONLY_AT_HOME}, "t1", {"t1": "environment"}),
    "saved-answer": ({"second": "import math\ny = math.five"}, "t2", {"t2": "environment"}),
    "saved-newer-syntax": ({"second": "y = 5 if"}, "t2", {"t2": "environment"}),
    "saved-side-effect": (
        {"second": "import math\ny = 0\ndef set_up():\n    global y\n    y = math.five\nset_up()"},
        "t2",
        {"t2": "environment"},
    ),
    "saved-stderr": (
        {"first": "import sys\ndef f(x):\n    print('new', file=sys.stderr)\n    return x + 1"},
        "t1",
        {"t1": "environment"},
    ),
    "saved-plot": ({"plot": "import math\nmath.plot()"}, "", {"plot": "environment"}),
}


def as_saved(notebook):
    for count, cell in enumerate(reversed(notebook.cells), start=2):
        cell.execution_count = count
    return notebook


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder, settings = tmp_path_factory.mktemp("flags"), {"course.toml": "limits.output_mb = 1"}
    assignment = make_course(folder, {"ps": CELLS}, files=settings)
    for student, (changed, *_) in (UNSAVED | SAVED).items():
        notebook = work(assignment, **{q: text for q, text in (RIGHT | changed).items() if text})
        submit(assignment, student, as_saved(notebook) if student in SAVED else notebook)

    failed = as_saved(work(assignment, **RIGHT | {"first": ONLY_AT_HOME}))
    failed.cells[index_of(failed, "t1")].outputs = [new_output("error", ename="AttributeError")]
    submit(assignment, "failed-at-home", failed)
    stale = with_cell(work(assignment, **RIGHT), "print(deleted)", before="second")
    stale.cells.append(new_code_cell("print(deleted_too)"))
    submit(assignment, "stale-and-right", as_saved(stale))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COURSE_Y", "5")
        assert on_course(assignment, "grade").status == 0
    return scores(assignment), results_of(assignment)


CASES = UNSAVED | SAVED | {"failed-at-home": ({}, "t1", {}), "stale-and-right": ({}, "", {})}


@pytest.mark.parametrize("student", CASES)
def test_a_loss_is_flagged_if_it_may_be_ours_and_only_then(graded, student):
    all_scores, results = graded
    _, failing, flags = CASES[student]
    assert [test for test in ("t1", "t2") if not all_scores[student, "ps", test]] == failing.split()
    assert sorted((flag.question, flag.kind) for flag in results[student].flags) == sorted(
        flags.items()
    )
