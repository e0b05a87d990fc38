"""Judge: go through a notebook, running its cells out there and deciding each test in here.

A test cell's code is never run. Its only output is the one written below, so nothing that the
student's process prints, or fails to print, can earn a point.
"""

import hmac
import json
from dataclasses import asdict

import numpy as np
from nbformat import NotebookNode, from_dict

from ..assignment import Assignment, role, tested_question
from ..checking import Answers
from ..checking.display import verdict_html
from ..checking.question import judge
from ..checking.verdict import Verdict
from ..run.session import Session


def run_and_judge(
    notebook: NotebookNode, session: Session, assignment: Assignment, student: str
) -> None:
    """Fill in the outputs of `notebook`."""
    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(code_cells, start=1):
        cell.execution_count = count
        if name := tested_question(cell):
            question = assignment.questions[name]
            verdict = judge(
                question.parts(_secret_generator(assignment, student, name)),
                Answers(session.ask),
                points=float(role(cell)["points"]),
                section=question.section,
                book_url=assignment.course.settings.book_url,
            )
            cell.outputs = [_as_output(verdict, count)]
        else:
            cell.outputs = session.run(cell.source)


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
