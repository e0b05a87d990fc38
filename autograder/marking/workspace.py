"""One assignment as the marking page knows it. It is read again when a command has changed it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from sqlalchemy import select

from ..checking.personal import ID_VARIABLE
from ..common.errors import CourseError
from ..common.flags import Flag
from ..common.hashing import fingerprint
from ..common.storage import files_under
from ..course.assignment import Assignment
from ..course.folder import Course
from ..course.rubrics import Rubric
from ..feedback import report_path
from ..feedback.questions import DisplayedCell, QuestionFeedback, read_outlines, read_questions
from ..record.class_flags import with_class_flags
from ..record.decisions import flag_id
from ..record.lateness import record_penalties
from ..record.mark_log import create_tables
from ..record.marks import MarkBook, StoredMark
from ..record.results import CellKey, ClassResults, StudentResult
from ..record.state import read_state
from ..record.tables import SUBMISSIONS, read_notebook_entries
from ..repair import documents_among
from .questions import Question, read_marking_questions


class Busy(Exception):
    """A command is at work on the course. The page tries again."""


def give_way() -> None:
    """Stand in for waiting on the course's lock, which would stop every marker's page."""
    raise Busy


class Refused(Exception):
    """What the page asked for cannot be done. The message says why."""


@dataclass(frozen=True)
class Submission:
    #: The gradebook's id. It tells nothing of the student, and sorts the class at random.
    id: str
    result: StudentResult

    @property
    def student(self) -> str:
        return self.result.student


@dataclass(frozen=True)
class QueuedFlag:
    id: str
    flag: Flag
    submission: Submission | None
    question: Question | None


Work = dict[CellKey, QuestionFeedback]


class Workspace:
    def __init__(self, course: Course, name: str) -> None:
        self.assignment = assignment = Assignment(Course(course.folder, course.program), name)
        self._read_at = self._signature()
        self.gradebook = assignment.course.gradebook()
        create_tables(self.gradebook.engine)
        self._id, self._entries = read_notebook_entries(self.gradebook, assignment)
        self.gradebook.db.remove()
        self._outlines = read_outlines(assignment)
        self.questions = read_marking_questions(assignment, self._entries, self._outlines)
        self._likenesses: dict[str, dict[CellKey, str]] = {}
        self.reread_results()

    def reread_results(self) -> None:
        assignment = self.assignment
        class_results = with_class_flags(assignment, record_penalties(assignment, save=False))
        with self.gradebook.engine.connect() as connection:
            query = select(SUBMISSIONS.c.student_id, SUBMISSIONS.c.id)
            ids = dict(connection.execute(query.filter_by(assignment_id=self._id)).all())
        graded = [result for result in class_results.results if not result.problem]
        self.not_graded = [result for result in class_results.results if result.problem]
        self.submissions = {
            ids[result.student]: Submission(ids[result.student], result)
            for result in sorted(graded, key=lambda result: ids[result.student])
        }
        self.flags = {each.id: each for each in self._flags(class_results)}
        #: The flags that a mark by hand has settled since the results were read.
        self.settled: set[str] = set()
        self.has_results = True

    def forget_results(self) -> None:
        """Have them read again before the page next needs them."""
        self.has_results = False

    def settle_flags(self, question_id: str, submission_ids: list[str]) -> None:
        """Take the flags on marked answers out of the queue, as reading the results would."""
        self.settled.update(
            each.id
            for each in self.flags.values()
            if each.question and each.question.id == question_id
            if each.submission and each.submission.id in submission_ids
        )

    def is_outdated(self) -> bool:
        return self._signature() != self._read_at

    def close(self) -> None:
        self.gradebook.close()

    @cached_property
    def written(self) -> list[Question]:
        return [question for question in self.questions.values() if question.is_written]

    @contextmanager
    def reading(self) -> Iterator["Session"]:
        with self.gradebook.engine.connect() as connection:
            yield Session(self, connection, MarkBook(self.assignment, self._entries, connection))

    @contextmanager
    def writing(self) -> Iterator["Session"]:
        """Hold the course's lock and one transaction, so that no command sees half a change."""
        with self.assignment.course.exclusive(give_way), self.reading() as session:
            if self.is_outdated():
                raise Busy
            yield session
            session.connection.commit()

    def question(self, question_id: str) -> Question:
        if question_id not in self.questions:
            raise Refused("The assignment no longer has that question.")
        return self.questions[question_id]

    def submission(self, submission_id: str) -> Submission:
        found = self.submissions.get(submission_id)
        if not found or read_state(self.assignment, found.student).problem:
            raise Refused(
                "That submission is withdrawn, or waits to be graded again: "
                f"{self.assignment.command('grade')}"
            )
        return found

    def work(self, submission: Submission) -> Work:
        """Return the student's cells and verdicts, less the cell that they typed their id into."""
        questions = read_questions(self.assignment, submission.result, self._outlines)
        for question in questions:
            question.cells = [cell for cell in question.cells if not _names_student(cell)]
        return {question.key: question for question in questions}

    def documents(self, submission: Submission) -> list[Path]:
        """Return the files that the student handed in beside the notebook, for a person to read."""
        folder = self.assignment.folder("submitted", submission.student)
        ours = [name for name, _ in files_under(self.assignment.folder("release"), [])]
        files = dict(files_under(folder, [".*"]))
        return [
            files[name] for name in documents_among(files, ours) if not files[name].is_symlink()
        ]

    def likenesses(self, submission: Submission) -> dict[CellKey, str]:
        """Return a hash of each answer, which is the same for answers that are identical."""
        if submission.id not in self._likenesses:
            work = self.work(submission)
            self._likenesses[submission.id] = {key: likeness(work[key].cells) for key in work}
        return self._likenesses[submission.id]

    def _flags(self, class_results: ClassResults) -> Iterator[QueuedFlag]:
        by_label = {question.label: question for question in self.questions.values()}
        for flag in class_results.flags:
            yield QueuedFlag(flag_id(flag), flag, None, by_label.get(flag.question))
        for submission in self.submissions.values():
            for flag in submission.result.flags:
                question = by_label.get(flag.question)
                yield QueuedFlag(flag_id(flag, submission.result), flag, submission, question)

    def _signature(self) -> list[int | None]:
        """Return when those files were written that any command of note writes."""
        assignment, course = self.assignment, self.assignment.course
        paths = [
            report_path(assignment).with_suffix(".pages.json"),
            course.folder / "course.toml",
            course.history / "roster",
            *(
                assignment.notebook_path(step, ".", name)
                for step in ("source", "release")
                for name in assignment.notebooks
            ),
        ]
        return [path.stat().st_mtime_ns if path.exists() else None for path in paths]


@dataclass(frozen=True)
class Session:
    """A workspace with a connection to its gradebook, for the length of one request."""

    workspace: Workspace
    connection: Any
    book: MarkBook
    #: The unmarked answers to each question, once they have been asked for.
    waiting: dict[str, list[Submission]] = field(default_factory=dict)

    def rubric(self, question: Question) -> Rubric:
        """The source's rubric holds until the first mark or edit, and then the stored one."""
        return self.book.rubric(question.key) or question.rubric

    def mark(self, submission: Submission, question: Question) -> StoredMark:
        if not (stored := self.book.read(submission.student, question.key)):
            command = self.workspace.assignment.command("grade")
            raise CourseError(f"The gradebook lacks that answer. Run `{command}`.")
        return stored


def likeness(cells: list[DisplayedCell]) -> str:
    """Return a hash of what a marker would see. Spaces at the ends of lines do not count."""
    seen = [
        (
            cell.is_code,
            [line.rstrip() for line in cell.source.splitlines()]
            if cell.is_code
            else [line.split() for line in cell.source.strip().splitlines()],
            [{**output, "execution_count": None} for output in cell.outputs],
            sorted(cell.pictures.items()),
            sorted(cell.documents.values()),
        )
        for cell in cells
    ]
    return fingerprint(ascii(seen))[:16]


def _names_student(cell: DisplayedCell) -> bool:
    return cell.is_code and not cell.is_answer and cell.source.startswith((ID_VARIABLE, "NAME ="))
