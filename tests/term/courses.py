"""A small course to play a term on. Each assignment has a test worth 4 and a proof worth 2."""

import csv
import shutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import nbformat
from nbformat.v4 import new_markdown_cell

from autograder.course.assignment import Assignment
from autograder.course.cells import grade_id_of
from autograder.feedback import page_path
from mvncourse.program import find_course

from ..helpers import as_bytes, mvncourse
from ..plain_courses import answer, cell, checked, make_course, work, written

PROMPT = "Prove that a sum of two even numbers is even."
_NUMBERS = count()


def prompt(grade_id, text):
    return cell(grade_id, text, make=new_markdown_cell, locked=True)


def worth(points, graded):
    graded.metadata.nbgrader.points = points
    return graded


def make_term(folder):
    for name, topic in {"ps": "x", "next": "y"}.items():
        cells = [
            prompt(f"about-{topic}", f"# All about {topic}"),
            answer(topic, f"{topic} = 1"),
            worth(4, checked(f"{topic}-test", f"assert {topic} == 1")),
            prompt(f"{topic}-prompt", PROMPT if name == "ps" else "Prove that 2 is prime."),
            worth(2, written(f"{topic}-proof")),
        ]
        make_course(folder, {name: cells}, name=name)
    return Term(folder)


@dataclass
class Term:
    folder: Path
    #: Today's, or that of a release.
    command: Callable = mvncourse

    @classmethod
    def copy_of(cls, template, folder):
        return cls(shutil.copytree(template.folder, folder))

    def assignment(self, name="ps"):
        return Assignment(find_course(self.folder), name)

    def call(self, *arguments):
        return self.command(*arguments, "--course", self.folder)

    def run(self, *arguments):
        result = self.call(*arguments)
        assert (result.status, result.err) == (0, "")
        return result.out

    def refusal(self, *arguments):
        result = self.call(*arguments)
        assert result.status == 1, result.out
        return result.err

    def work(self, *, right=True, proof="", name="ps"):
        topic = "x" if name == "ps" else "y"
        answers = {topic: f"{topic} = {1 if right else 0}"}
        return as_bytes(
            work(self.assignment(name), **answers, **({f"{topic}-proof": proof} if proof else {}))
        )

    def file(self, name, content):
        path = self.folder.parent / f"files-{next(_NUMBERS)}" / name
        path.parent.mkdir()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def zip(self, files, day=(2027, 2, 1), name="download.zip"):
        path = self.file(name, b"")
        with zipfile.ZipFile(path, "w") as archive:
            for member, content in files.items():
                archive.writestr(zipfile.ZipInfo(member, (*day, 12, 0, 0)), content)
        return path

    def grade(self, files, name="ps", **options):
        return self.run("grade", name, self.zip(files, **options))

    def set(self, course_toml):
        (self.folder / "course.toml").write_text(course_toml, "utf-8")

    def edit_source(self, change, name="ps"):
        """Call `change` with the list of cells and with those cells by id."""
        path = self.assignment(name).notebook_path("source")
        notebook = nbformat.read(path, 4)
        change(notebook.cells, {grade_id_of(each): each for each in notebook.cells})
        nbformat.write(notebook, path)

    def set_points(self, grade_id, points):
        self.edit_source(lambda _, cells: worth(points, cells[grade_id]))
        return self.run("release", "ps")

    def mark(self, student, score, *, extra=None, comment=None, grade_id="x-proof"):
        """Save a mark as formgrader does."""
        with self.assignment().course.gradebook() as gradebook:
            grade = gradebook.find_grade(grade_id, "ps", "ps", student)
            grade.manual_score, grade.extra_credit, grade.needs_manual_grade = score, extra, False
            if comment:
                gradebook.find_comment(grade_id, "ps", "ps", student).manual_comment = comment
            gradebook.db.commit()

    def rows(self, *arguments):
        path = self.file("grades.csv", b"")
        self.run("export", *arguments, "--out", path)
        with path.open(encoding="utf-8-sig", newline="") as file:
            return {row["student"]: row for row in csv.DictReader(file)}

    def scores(self, name="ps"):
        return {student: row["score"] for student, row in self.rows(name).items()}

    def notes(self, name="ps"):
        return {student: row["note"] for student, row in self.rows(name).items() if row["note"]}

    def fill(self, gradebook, *options, name="ps"):
        """Return the filled file's text, and what was printed."""
        into, out = self.file("lms.csv", gradebook), self.file("filled.csv", b"")
        printed = self.run("export", *filter(None, [name]), "--into", into, "--out", out, *options)
        return out.read_text("utf-8"), printed

    def page(self, student):
        return page_path(self.assignment(), student).read_text("utf-8")


def canvas(grades, names=("One", "Two", "Three"), second=("", "", "")):
    lines = [
        "Student,ID,SIS User ID,SIS Login ID,Section,HW1 ps (501),HW2 next (502)",
        "    Points Possible,,,,,6.00,12.00",
    ]
    for n, (name, grade, other) in enumerate(zip(names, grades, second, strict=True), start=1):
        lines.append(f'"{name}, Student",4100{n},A{n},s{name.lower()},S1,{grade},{other}')
    return "\n".join(lines) + "\n"


def worksheet(grades, first=11, groups=None, times=None):
    """Moodle's grading worksheet, for the students One, Two and so on."""
    lines = [
        f'Identifier,"Full name","Email address",Status,{"Group," if groups else ""}Grade,'
        '"Maximum grade","Grade can be changed","Last modified (submission)",'
        '"Last modified (grade)"'
    ]
    for n, (name, grade) in enumerate(zip(["One", "Two", "Three", "Four"], grades, strict=False)):
        group, time = f'"{groups[n]}",' if groups else "", f'"{times[n]}"' if times else "-"
        lines.append(
            f'"Participant {first + n}","Student {name}",{name.lower()}@example.org,Submitted,'
            f"{group}{grade},6.00,Yes,{time},-"
        )
    return "\n".join(lines) + "\n"


def moodle(name, number):
    return f"{name}_{number}_assignsubmission_file/ps.ipynb"
