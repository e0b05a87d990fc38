"""One assignment as the marking page knows it. It is read again when a command has changed it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from sqlalchemy import select

from ..checking.personal import ID_VARIABLE
from ..common.flags import Flag
from ..common.hashing import fingerprint
from ..common.storage import files_under
from ..course.assignment import Assignment
from ..course.folder import Course
from ..course.rubrics import Rubric
from ..feedback.questions import DisplayedCell, QuestionFeedback, read_outlines, read_questions
from ..ledger import open_ledger, update_books
from ..ledger.nbgrader_rows import write_rows
from ..ledger.tables import SUBMISSIONS
from ..repair import documents_among
from ..results.facts import CellKey, ManualMark
from ..results.marks import Mark
from ..results.values import ClassResults, StudentResult, flag_id
from .questions import Question, read_marking_questions


class Busy(Exception):
    """A command is at work on the course. The page tries again."""


def give_way() -> None:
    """Stand in for waiting on the course's lock, which would stop every marker's page."""
    raise Busy


class Refused(Exception):
    """What the page asked for cannot be done. The message says why."""


@dataclass
class Submission:
    #: The gradebook's id. It tells nothing of the student, and sorts the class at random.
    id: str
    result: StudentResult

    @property
    def student(self) -> str:
        return self.result.student

    def mark(self, question: Question) -> Mark:
        return self.result.marks[question.key]


@dataclass(frozen=True)
class QueuedFlag:
    id: str
    flag: Flag
    submission: Submission | None
    question: Question | None


Work = dict[CellKey, QuestionFeedback]


class Workspace:
    """The caller holds the course's lock while it makes one."""

    def __init__(self, course: Course, name: str) -> None:
        self.assignment = assignment = Assignment(Course(course.folder, course.program), name)
        with ExitStack() as stack:
            (self.book,) = update_books(
                stack.enter_context(open_ledger(assignment.course)), [assignment]
            )
            self._outlines = read_outlines(assignment)
            self.questions = read_marking_questions(
                assignment, self.book.facts.questions, self._outlines
            )
            self._likenesses: dict[str, dict[CellKey, str]] = {}
            self._read_submissions()
            self._read_at: list[int | None] | None = self._signature()
            self.close = stack.pop_all().close

    def is_outdated(self) -> bool:
        return self._signature() != self._read_at

    @cached_property
    def written(self) -> list[Question]:
        return [question for question in self.questions.values() if question.is_written]

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the course's lock and one transaction, so that no command sees half a change."""
        with self.assignment.course.exclusive(give_way):
            if self.is_outdated():
                raise Busy
            try:
                yield
                self.book.ledger.commit()
            except BaseException:
                # What is in memory may be ahead of the ledger.
                self._read_at = None if self.book.ledger.has_written else self._read_at
                self.book.ledger.roll_back()
                raise
            self._read_at = self._signature()

    def rubric(self, question: Question) -> Rubric:
        """The source's rubric holds until the first mark or edit, and then the stored one."""
        return self.book.facts.rubrics.get(question.key) or question.rubric

    def give_mark(
        self,
        submission: Submission,
        key: CellKey,
        mark: ManualMark,
        marker: str,
        *,
        save_id: str = "",
        is_doubtful: bool = False,
    ) -> None:
        attempt = self.book.submissions[submission.student].attempt
        given = self.book.mark_on(submission.student, attempt, key, mark, marker)
        self.book.add_mark(replace(given, save_id=save_id, is_doubtful=is_doubtful))
        self.rescore([submission])

    def rescore(self, submissions: list[Submission]) -> None:
        """Work out these results again, and write nbgrader's rows from them."""
        students = [each.student for each in submissions]
        self.book.rescore(*students)
        write_rows(self.book, students)
        for submission in submissions:
            submission.result = self.book.results[submission.student]
            self.flags |= {each.id: each for each in self._flags_on(submission)}

    def is_settled(self, queued: QueuedFlag) -> bool:
        """Tell whether a mark by hand has put an end to a flag since the queue was made."""
        return queued.submission is not None and queued.flag not in queued.submission.result.flags

    def question(self, question_id: str) -> Question:
        if question_id not in self.questions:
            raise Refused("The assignment no longer has that question.")
        return self.questions[question_id]

    def submission(self, submission_id: str) -> Submission:
        if not (found := self.submissions.get(submission_id)):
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

    def _read_submissions(self) -> None:
        class_results = self.book.all_flagged_results()
        query = select(SUBMISSIONS.c.student_id, SUBMISSIONS.c.id).filter_by(
            assignment_id=self.book.cells.id
        )
        ids = dict(self.book.ledger.read(query))
        self.book.ledger.commit()  # so that no transaction stays open between requests
        # After a backup is restored, there is no notebook to show until `grade` has run.
        shown = set(self.assignment.course.students_in("autograded", self.assignment.name))
        graded = [
            each for each in class_results.results if not each.problem and each.student in shown
        ]
        self.submissions = {
            ids[result.student]: Submission(ids[result.student], result)
            for result in sorted(graded, key=lambda result: ids[result.student])
        }
        self.not_graded = [
            each for each in class_results.results if each.problem or each.student not in shown
        ]
        self.flags = {each.id: each for each in self._all_flags(class_results)}

    def _all_flags(self, class_results: ClassResults) -> Iterator[QueuedFlag]:
        for flag in class_results.flags:
            yield QueuedFlag(flag_id(flag), flag, None, self._by_label.get(flag.question))
        for submission in self.submissions.values():
            yield from self._flags_on(submission)

    def _flags_on(self, submission: Submission) -> Iterator[QueuedFlag]:
        for flag in submission.result.flags:
            question = self._by_label.get(flag.question)
            yield QueuedFlag(flag_id(flag, submission.result), flag, submission, question)

    @cached_property
    def _by_label(self) -> dict[str, Question]:
        return {question.label: question for question in self.questions.values()}

    def _signature(self) -> list[int | None]:
        """Return when those files were written that any change of note is written to."""
        assignment, course = self.assignment, self.assignment.course
        paths = [
            course.gradebook_file or course.ledger_marker,
            course.ledger_marker,
            course.folder / "course.toml",
            *(
                assignment.notebook_path(step, ".", name)
                for step in ("source", "release")
                for name in assignment.notebooks
            ),
        ]
        return [path.stat().st_mtime_ns if path.exists() else None for path in paths]


def mark_version(mark: Mark) -> str:
    """Return a hash that changes with any change of the mark, other than by its rubric."""
    typed = mark.manual.score if mark.manual.has_own_points else None
    return fingerprint(repr([mark.history[-1].id if mark.history else 0, typed, mark.doubt]))[:16]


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
