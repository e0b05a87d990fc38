import shutil
from contextlib import ExitStack, closing

import pytest

from autograder.course.assignment import Assignment
from mvncourse.program import find_course

from ..helpers import grade, index_of, solved
from .serving import Server, Typist

ANSWERS = {
    "both": r"Both: column 2 flips, and $\ell_{k2}\ell_{j2}$ does not.",
    "seen": "Seen: column 2 flips.",
    "wrong": "Wrong: everything changes.",
    "twin1": "Twin: the product stays.",
    "twin2": "Twin:  the product stays. \n",
    "flagged": "Flagged: the signs cancel.",
    "blank": " ",
}


def handed_in(assignment, student, answer=None):
    notebook = solved(assignment, **{"ex6-written": answer or ANSWERS[student]})
    if student == "flagged":
        notebook.cells[index_of(notebook, "ex7")].source = "from absent_package import *"
    return {f"{student}/cholesky.ipynb": notebook}


@pytest.fixture(scope="session")
def graded_once(copy_released):
    assignment = copy_released()
    grade(assignment, {n: c for each in ANSWERS for n, c in handed_in(assignment, each).items()})
    return assignment


@pytest.fixture
def graded(graded_once, tmp_path):
    """`cholesky`, graded for the class in ANSWERS."""
    folder = shutil.copytree(graded_once.course.folder, tmp_path / "exercises")
    return Assignment(find_course(folder), "cholesky")


@pytest.fixture
def server(graded):
    with Server(graded) as server:
        yield server.start()


@pytest.fixture
def typist(browser):
    with ExitStack() as stack:
        yield lambda link, **options: stack.enter_context(closing(Typist(browser, link, **options)))
