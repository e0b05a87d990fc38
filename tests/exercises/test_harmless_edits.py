"""An edit that leaves the result of Run All as it was leaves the grade as it was."""

import json
import random
from contextlib import closing
from copy import deepcopy
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from autograder.course.assignment import Assignment
from autograder.course.cells import tested_question as question_of
from autograder.dispatch.context import make_context
from autograder.dispatch.jobs import Job, Worker
from autograder.judge import verdict_of
from autograder.repair import ReleasedNotebooks, RepairedNotebook, choose
from mvncourse.synthetic import solutions, variant_code, variants

from ..edits import EDITS
from ..helpers import ASSIGNMENTS, solved


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(n, marks=pytest.mark.slow if n == "cholesky" else pytest.mark.exhaustive)
        for n in ASSIGNMENTS
    ],
)
def student(request, released):
    assignment = Assignment(released.course, request.param)
    context = make_context(assignment)
    # Without checks or stubs, a worker runs the cells as they stand, practice checks and all.
    with (
        closing(Worker(context)) as grader,
        closing(Worker(replace(context, checks={}, stubs=()))) as jupyter,
    ):
        yield Student(assignment, grader, jupyter)


class Student:
    """A synthetic student, with one wrong answer among right ones."""

    def __init__(self, assignment, grader, jupyter):
        self.assignment, self.grader, self.jupyter = assignment, grader, jupyter
        self.released = ReleasedNotebooks.of(assignment)
        last = list(assignment.questions)[-1]
        wrong = next(v for (q, _), v in variants(assignment).items() if q == last and "score" in v)
        self.notebook = solved(
            assignment, **{last: variant_code(wrong, solutions(assignment)[last])}
        )
        self.at_first = self.run_all(self.notebook), self.grade(self.notebook)

    def cells_after(self, worker, notebooks):
        job = Job("s1", notebooks, {}, b"key", self.assignment.folder("autograded", "s1"))
        return worker.run(job).notebooks[self.assignment.name].cells

    def run_all(self, notebook):
        """Return what each check showed when it last ran."""
        notebooks = {self.assignment.name: RepairedNotebook(deepcopy(notebook))}
        return {
            cell.source.splitlines()[-1]: [
                o.get("data", {}).get("text/plain") for o in cell.outputs[-1:]
            ]
            for cell in self.cells_after(self.jupyter, notebooks)
            if cell.cell_type == "code" and 'check("' in cell.source
        }

    def grade(self, notebook):
        files = {f"{self.assignment.name}.ipynb": json.dumps(notebook).encode()}
        cells = self.cells_after(self.grader, choose(files, self.released).repaired)
        return {question_of(cell): verdict_of(cell).score for cell in filter(question_of, cells)}


def test_run_all_and_the_grade_agree_to_begin_with(student):
    shown, grade = student.at_first
    assert shown == {
        f'check("{question}")': [repr(float(score))] for question, score in grade.items()
    }
    assert 0 < sum(grade.values()) < sum(ASSIGNMENTS[student.assignment.name].values())


@settings(max_examples=20)
@given(edits=st.lists(st.sampled_from(EDITS), min_size=2, max_size=6), seed=st.integers(0, 10**6))
def test_harmless_edits_leave_the_grade_alone(student, edits, seed):
    notebook, rng = deepcopy(student.notebook), random.Random(seed)
    for edit in edits:
        edit(notebook.cells, rng)
    assume(student.run_all(notebook) == student.at_first[0])
    assert student.grade(notebook) == student.at_first[1]
