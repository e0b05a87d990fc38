"""Figures for docs/speed.md: ``python -m benchmarks.term [STUDENTS]...``.

Every download is loaded as usual. One submission of each assignment is graded, and the rest of the
class is given a copy of that grading, since no command that is timed here runs a notebook.
"""

import statistics
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.course.assignment import Assignment
from autograder.dispatch.batch import Batch
from autograder.intake import load_download
from autograder.ledger import open_ledger, take_in, write_out
from autograder.people import read_roster_file
from autograder.release import release
from autograder.results.facts import ManualMark
from mvncourse.program import find_course

from .grading import RUNS, measure

ASSIGNMENTS = (10, 40)
TESTS = 7


def source_notebook(name: str) -> nbformat.NotebookNode:
    def metadata(grade_id: str, *, is_written: bool) -> dict[str, object]:
        roles = {"grade": True, "solution": is_written, "locked": not is_written, "task": False}
        return {"nbgrader": {**roles, "grade_id": grade_id, "points": 2, "schema_version": 3}}

    cells = [
        new_code_cell(f"assert {n} >= 0", metadata=metadata(f"{name}-{n}", is_written=False))
        for n in range(TESTS)
    ]
    cells.append(new_markdown_cell("A proof.", metadata=metadata("proof", is_written=True)))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook: nbformat.NotebookNode = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    return notebook


def senders_among(students: int) -> int:
    return students - students // 20


def write_groups(path: Path, students: int, week: int) -> Path:
    """Write a table of the whole class, in which the last twentieth have new partners each week."""
    senders = senders_among(students)
    rows = [
        f"{10000 + n},Group {n if n < senders else (n + week) % senders}" for n in range(students)
    ]
    path.write_text("\n".join(["ID,Group", *rows]))
    return path


def add_assignment(folder: Path, week: int, students: int) -> Assignment:
    """Release an assignment, and have each student's work graded and marked."""
    name = f"ps{week:02}"
    (folder / "source" / name).mkdir(parents=True)
    nbformat.write(source_notebook(name), folder / "source" / name / f"{name}.ipynb")
    release(assignment := Assignment(find_course(folder), name))
    handout = assignment.notebook_path("release").read_text("utf-8")
    with zipfile.ZipFile(download := folder.parent / "download.zip", "w") as archive:
        for n in range(senders_among(students)):
            member = f"synthetics{n}_{10000 + n}_{week * students + n}_{name}.ipynb"
            archive.writestr(member, handout.replace("YOUR ANSWER HERE", f"Proof {n}."))
    groups = read_roster_file(write_groups(folder.parent / "groups.csv", students, week))
    with open_ledger(assignment.course) as ledger:
        ledger.registry.add_list(replace(groups, assignment=name))
        load_download(book := take_in(ledger, assignment), download)
        list(Batch(book, print).grade(list(book.results)[:1], rehearse=False))
        (grading,) = book.facts.gradings.values()
        for student, each in book.submissions.items():
            book.add_grading(replace(grading, student=student, work=each.attempt.work))
            mark = ManualMark(1.5, has_own_points=True)
            book.add_mark(book.mark_on(student, each.attempt, (name, "proof"), mark, "a marker"))
        write_out(book)
    return assignment


def time_term(folder: Path, students: int) -> None:
    (course := folder / "course").mkdir()
    (course / "nbgrader_config.py").write_text("c = get_config()\n")
    rows = [f'"Synthetic, S{n}",{10000 + n},user{n},A,' for n in range(students)]
    (roster := folder / "canvas.csv").write_text(
        "\n".join(["Student,ID,SIS Login ID,Section,ps01 (1)", "Points Possible,,,,16", *rows])
    )
    totals = ("export", "--out", str(folder / "totals.csv"))
    for week in range(1, max(ASSIGNMENTS) + 1):
        assignment = add_assignment(course, week, students)
        if week in ASSIGNMENTS:
            # The first export writes the feedback, which `grade` would have done.
            for words in [("roster", str(roster)), totals]:
                measure(assignment, "mvncourse", *words, watch_memory=False)
            seconds: dict[str, list[float]] = {}
            for run in range(RUNS):
                groups = write_groups(folder / "groups.csv", students, week + 1 + run)
                regroup = ("roster", str(groups), "--assignment", assignment.name)
                for words in [("status",), regroup, totals]:
                    taken, _ = measure(assignment, "mvncourse", *words, watch_memory=False)
                    seconds.setdefault(words[0], []).append(taken)
            medians = (f"{name} {statistics.median(each):.1f} s" for name, each in seconds.items())
            print(f"{students} students, {week} assignments: {', '.join(medians)}", flush=True)


if __name__ == "__main__":
    for size in map(int, sys.argv[1:] or ["250", "1000"]):
        with tempfile.TemporaryDirectory() as scratch:
            time_term(Path(scratch), size)
