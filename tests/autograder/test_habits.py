"""Right answers, written as students really write them, and the flags on what we cannot allow."""

from copy import deepcopy

import pytest
from markupsafe import escape

from autograder.feedback import page_path, report_path
from mvncourse.synthetic import solutions

from ..helpers import FULL, exported, grade, index_of, solved, with_cell

#: What stands above the right answer, in its own cell.
PREAMBLES = {
    "colab": "from google.colab import drive\ndrive.mount('/content/drive')",
    "chdir": "import os\nos.chdir('C:/Users/me/Desktop')",
    "backend": "import matplotlib\nmatplotlib.use('TkAgg')\n"
    "import matplotlib.pyplot as plt\nplt.plot(1)",
    "input": "name = input('Your name: ')",
    "install": "!pip install seaborn\n%pip install seaborn\nimport seaborn as sns\nsns.set_theme()",
    "early-call": "print(cholesky(np.eye(2)))\nassert False\nraise SystemExit",
    "magic": "%load_ext nowhere\n%config InlineBackend.figure_format = 'retina'",
    "network": "import socket\nsocket.socket()",
}
WITH_A_POOL = """
from multiprocessing import Pool
def column(j):
    return np.linalg.cholesky(V5)[:, j]
with Pool(2) as pool:
    L5 = np.array(pool.map(column, range(5))).T
"""
#: An answer to Exercise 7 that fails here alone, and what its flag says.
SHARE = "from multiprocessing.shared_memory import ShareableList\n"
TROUBLED = {
    "in-a-thread": (
        f"import threading\n{SHARE}kept = []\n"
        "t = threading.Thread(target=lambda: kept.append(ShareableList([1])))\n"
        "t.start(); t.join()\none_factor = lambda rho, X: kept[0]",
        "denied to multiprocessing",
    ),
    "in-a-child": (
        f"import multiprocessing\n{SHARE}"
        "p = multiprocessing.Process(target=lambda: ShareableList([1]))\n"
        "p.start(); p.join()\none_factor = lambda rho, X: X",
        "denied to multiprocessing",
    ),
    "caught": (
        "import multiprocessing\ndef one_factor(rho, X):\n"
        "    try: multiprocessing.Manager()\n    except Exception: return X",
        "denied to multiprocessing",
    ),
    "package": ("import nowhere\ndef one_factor(rho, X): return nowhere.mix(rho, X)", "'nowhere'"),
    "inner-import": ("def one_factor(rho, X):\n    import nowhere", "Install"),
    "own-module": ("from my_helpers import one_factor", "'my_helpers'"),
    "file": (
        "w = np.loadtxt('w.txt')\nscale = 2 * w\none_factor = lambda r, X: X @ scale",
        "w.txt",
    ),
    "removed": ("def one_factor(rho, X): return np.float_(X)", "was removed"),
    "outside": (
        "open('/tmp/scratch.txt', 'w').close() or (k := 1)\none_factor = lambda r, X: k",
        "confined",
    ),
}


def moved_to_the_end(notebook, *grade_ids):
    for grade_id in grade_ids:
        notebook.cells.append(notebook.cells.pop(index_of(notebook, grade_id)))
    return notebook


def right_notebooks(assignment):
    model = solutions(assignment)
    stubs = {
        q: assignment.read("release").cells[index_of(solved(assignment), q)].source for q in model
    }
    work = {
        name: solved(assignment, cholesky=f"{code}\n{model['cholesky']}")
        for name, code in PREAMBLES.items()
    }
    pasted = work["pasted"] = solved(assignment, psd_cholesky=stubs["psd_cholesky"])
    copy = deepcopy(pasted.cells[index_of(pasted, "sample")])
    copy.update(id="pasted", source=model["psd_cholesky"])
    pasted.cells.insert(index_of(pasted, "psd_cholesky-check"), copy)

    def elsewhere(before):
        return with_cell(solved(assignment, ex7=stubs["ex7"]), model["ex7"], before=before)

    uses_helper = "def one_factor(rho, X): return helper(rho, X)"
    helper = model["ex7"].replace("one_factor", "helper")
    in_check = work["in-the-check"] = solved(assignment, ex7=stubs["ex7"])
    in_check.cells[index_of(in_check, "ex7-check")].source = model["ex7"] + '\ncheck("ex7")'
    in_setup = work["in-the-setup"] = solved(
        assignment, ex7=model["ex7"].replace("np.sqrt", "sqrt")
    )
    in_setup.cells[index_of(in_setup, "setup")].source += "\nsqrt = np.vectorize(np.sqrt)"
    return work | {
        "moved": moved_to_the_end(solved(assignment), "ex7-prompt", "ex7", "ex7-check"),
        "answer-moved": moved_to_the_end(solved(assignment), "ex7"),
        "above-the-stub": elsewhere("ex7"),
        "below-the-check": elsewhere("ex8-prompt"),
        "stub-below": solved(assignment, ex7=f"{model['ex7']}\n{stubs['ex7']}"),
        "helper-below": with_cell(solved(assignment, ex7=uses_helper), helper, before="summary"),
        "pool": solved(assignment, ex5=WITH_A_POOL),
    }


@pytest.fixture(scope="module")
def graded(copy_released):
    assignment = copy_released()
    work = {f"right-{name}": each for name, each in right_notebooks(assignment).items()}
    work |= {name: solved(assignment, ex7=code) for name, (code, _) in TROUBLED.items()}
    wrong = "def one_factor(rho, X): return X[:, 1:]"
    work["own-fault"] = solved(
        assignment, ex7=f"{PREAMBLES['colab']}\n{PREAMBLES['install']}\n{wrong}"
    )
    at_home = work["ran-at-home"] = solved(assignment, ex7="one_factor = np.only_in_their_version")
    for count, cell in enumerate((c for c in at_home.cells if c.cell_type == "code"), start=1):
        cell.execution_count = count
    work["typo"] = solved(assignment, ex7="one_factor = np.only_in_their_version")
    printed = grade(assignment, {f"{name}.ipynb": each for name, each in work.items()})
    return assignment, exported(assignment), printed


def test_right_answers_earn_everything_and_no_flag(graded):
    _, grades, _ = graded
    right = {name: (row["score"], row["note"]) for name, row in grades.items() if "right" in name}
    assert len(right) == len(PREAMBLES) + 10
    assert right == dict.fromkeys(right, (str(FULL), ""))


@pytest.mark.parametrize("name", ["right-moved", "right-answer-moved", "right-below-the-check"])
def test_feedback_shows_a_moved_answer_under_its_own_heading(graded, name):
    page = page_path(graded[0], name).read_text("utf-8")
    section = page.partition("Exercise 7: an easier way</h2>")[2].partition("</section>")[0]
    assert "2 of 2 points" in section
    assert "np.sqrt(rho)" in section


@pytest.mark.parametrize("name", [*TROUBLED, "ran-at-home"])
def test_a_loss_that_may_be_ours_has_one_flag_everywhere(graded, name):
    assignment, grades, printed = graded
    note = grades[name]["note"]
    assert (grades[name]["score"], note[:5]) == (str(FULL - 2), "ex7: ")
    assert TROUBLED.get(name, ("", "ran for the student"))[1] in note
    assert f"{name}: {note}" in printed
    assert escape(note) in report_path(assignment).read_text("utf-8")


@pytest.mark.parametrize("name", ["own-fault", "typo"])
def test_a_students_own_mistake_has_no_flag_whatever_else_failed(graded, name):
    assert (graded[1][name]["score"], graded[1][name]["note"]) == (str(FULL - 2), "")


def test_a_mark_by_hand_settles_a_flag(graded):
    assignment, _, _ = graded
    with assignment.course.gradebook() as gradebook:
        gradebook.find_grade("ex7-check", "cholesky", "cholesky", "package").manual_score = 2
        gradebook.db.commit()
    assert exported(assignment)["package"]["note"] == ""


def test_a_test_that_nearly_everyone_fails_in_one_way_is_pointed_out(assignment):
    work = [solved(assignment, ex7="one_factor = lambda rho: rho", ex5="")] * 5 + [
        solved(assignment)
    ]
    printed = grade(assignment, {f"s{n}.ipynb": each for n, each in enumerate(work)})
    told = "ex7: 5 of 6 students fail this test in the same way (TypeError"
    assert told in printed
    assert told in report_path(assignment).read_text("utf-8")
    assert [row["note"].startswith(told) for row in exported(assignment).values()] == [True] * 5 + [
        False
    ]
    assert "ex5:" not in printed
