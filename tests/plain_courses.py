"""Small nbgrader courses that have no checks, and stock nbgrader's scores on them."""

import shutil
import sys
from copy import deepcopy

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.course.assignment import Assignment
from autograder.release import release
from mvncourse.program import find_course
from mvncourse.synthetic import with_answers

from .helpers import as_bytes, run

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def cell(grade_id, source, *, make=new_code_cell, **roles):
    defaults = {"grade": False, "solution": False, "locked": False, "task": False}
    metadata = {**defaults, **roles, "grade_id": grade_id, "schema_version": 3}
    return make(source, id=grade_id, metadata={"nbgrader": metadata})


def answer(grade_id, solution, **roles):
    return cell(
        grade_id, f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION", solution=True, **roles
    )


def written(grade_id):
    return cell(grade_id, "A proof.", make=new_markdown_cell, solution=True, grade=True, points=1)


def locked(grade_id, source):
    return cell(grade_id, source, locked=True)


def checked(grade_id, visible="", hidden=""):
    """A test cell. The name keeps pytest from taking this function for a test."""
    hidden = hidden and f"\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    return cell(grade_id, (visible + hidden).strip(), grade=True, locked=True, points=1)


def make_course(folder, notebooks, config="", files=(), name="ps", source="source/{}"):
    """Write and release a course. `files` lie relative to its root."""
    files = {"nbgrader_config.py": f"c = get_config()\n{config}\n", **dict(files)}
    for notebook, cells in notebooks.items():
        content = nbformat.writes(new_notebook(cells=deepcopy(cells), metadata=KERNEL))
        files[f"{source.format(name)}/{notebook}.ipynb"] = content
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(content, "utf-8")
    assignment = Assignment(find_course(folder), name)
    release(assignment)
    return assignment


def work(assignment, notebook="", **answers):
    return with_answers(assignment.read("release", ".", notebook), answers)


def submit(assignment, student, files):
    """Put files into the submitted folder. A notebook alone gets the name that it should have."""
    if "cells" in files:
        files = {f"{assignment.notebooks[0]}.ipynb": files}
    for name, content in files.items():
        path = assignment.folder("submitted", student) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(as_bytes(content))


def scores(assignment):
    """Return each automatic score, by student, notebook and cell."""
    with assignment.course.gradebook() as gradebook:
        return {
            (submission.student_id, notebook.name, grade.name): grade.auto_score
            for submission in gradebook.assignment_submissions(assignment.name)
            for notebook in submission.notebooks
            for grade in notebook.grades
        }


def nbgrader(assignment, *arguments, **environment):
    return run(
        sys.executable, "-m", "nbgrader", *arguments, cwd=assignment.course.folder, **environment
    )


def copy_of(assignment, folder):
    shutil.copytree(assignment.course.folder, folder)
    return Assignment(find_course(folder), assignment.name)
