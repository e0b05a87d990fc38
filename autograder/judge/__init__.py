"""Judge: go through a notebook, running its cells out there and deciding each test in here.

A test cell's code is never run. Its only output is the one written below, so nothing that the
student's process prints, or fails to print, can earn a point.
"""

import hmac
import json
from dataclasses import asdict
from functools import partial

import numpy as np
from nbformat import NotebookNode, from_dict

from ..assignment import Assignment, role, tested_question
from ..checking import Answers
from ..checking.display import verdict_html
from ..checking.personal import data_for
from ..checking.practice import SUMMARY_CELL
from ..checking.question import judge
from ..checking.verdict import Verdict
from ..run.session import Session
from .identity import Identity


def run_and_judge(
    notebook: NotebookNode,
    session: Session,
    assignment: Assignment,
    student: str,
    only: str | None = None,
) -> list[str]:
    """Fill in the outputs of `notebook`, and return what needs the instructor's attention.

    With `only`, that one question is judged, and nothing after it runs.
    """
    identity = Identity(assignment, student) if assignment.has_personal_numbers else None
    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(code_cells, start=1):
        cell.execution_count = count
        name = tested_question(cell)
        if not name:
            # The summary is of practice checks, which do not run here.
            is_summary = role(cell).get("grade_id") == SUMMARY_CELL
            cell.outputs = [] if is_summary else session.run(cell.source)
        elif only in (None, name):
            verdict_for = partial(_verdict, cell, session, assignment, student)
            if identity and assignment.questions[name].given:
                verdict = identity.best_verdict(verdict_for, session.ask)
            else:
                verdict = verdict_for(None)
            cell.outputs = [_as_output(verdict, count)]
            if only:
                break
    return identity.reports if identity else []


def _verdict(
    cell: NotebookNode, session: Session, assignment: Assignment, student: str, owner: str | None
) -> Verdict:
    """The verdict when the question's given numbers are `owner`'s, or the standard ones."""
    question = assignment.questions[str(tested_question(cell))]
    return judge(
        question.parts(_secret_generator(assignment, student, question.name)),
        Answers(session.ask, data_for(owner, question.given)),
        points=float(role(cell)["points"]),
        section=question.section,
        book_url=assignment.course.settings.book_url,
    )


def verdict_of(test_cell: NotebookNode) -> Verdict:
    return Verdict.from_dict(test_cell.outputs[0].metadata.verdict)


def _secret_generator(assignment: Assignment, student: str, question: str) -> np.random.Generator:
    """The same at every regrade, and no guide to anyone else's inputs."""
    subject = json.dumps([assignment.name, student, question]).encode()
    digest = hmac.digest(assignment.course.secret, subject, "sha256")
    return np.random.default_rng(int.from_bytes(digest))


def _as_output(verdict: Verdict, count: int) -> NotebookNode:
    output: NotebookNode = from_dict(
        {
            "output_type": "execute_result",
            "execution_count": count,
            "data": {"text/plain": repr(verdict), "text/html": verdict_html(verdict)},
            "metadata": {"verdict": asdict(verdict)},
        }
    )
    return output
