"""From a submission to its result: the scores, the marks, the penalty and the flags."""

from collections import defaultdict
from functools import cached_property, lru_cache

from ..common.flags import Flag
from ..course.settings import Settings
from ..people import People
from .class_flags import doubt_about_typed_id
from .facts import AssignmentFacts, CellKey, GivenMark, Grading, GradingState, cell_name
from .lateness import LatePlugin, LatePolicy
from .marks import Mark, standing_mark
from .submissions import Submission
from .values import Status, StudentResult

#: Most cells of a class have one of a few automatic scores, and no mark by hand.
_unmarked = lru_cache(maxsize=1024, typed=True)(Mark)


class Scorer:
    """`grade_command` is what the instructor types to grade the assignment."""

    def __init__(
        self,
        facts: AssignmentFacts,
        people: People,
        settings: Settings,
        plugin: LatePlugin,
        grade_command: str,
    ) -> None:
        self._facts, self._people, self._command = facts, people, grade_command
        self.late_policy = LatePolicy(facts, people, settings, plugin)
        self._cells = [(key, cell_name(key), each) for key, each in facts.questions.items()]

    def result(self, submission: Submission) -> StudentResult:
        """Return the result with all its flags, also those that a marker has accepted."""
        selection, attempt = submission.selection, submission.attempt
        result = StudentResult(submission.student, selection.receipt, owners=submission.owners)
        result.lms_id, result.work = selection.lms_id, attempt.work
        result.senders = submission.senders
        grading = self._facts.gradings.get((submission.student, attempt.work))
        result.status, result.problem = self._status(grading, submission)
        if grading and result.status is Status.GRADED:
            self._add_grading(result, grading)
            for doubt in filter(None, [*selection.doubts, attempt.doubt]):
                result.flag("download", doubt)
            self._add_marks(result, submission, grading)
            self.late_policy.apply(result, submission)
        if submission.owners.doubt:
            result.flag("person", submission.owners.doubt)
        return result

    def _status(self, grading: Grading | None, submission: Submission) -> tuple[Status, str]:
        run = f"Run `{self._command}`."
        if grading and grading.state is not GradingState.GRADED:
            problem = [*submission.selection.receipt.refusals, grading.problem]
            if any(each.work != grading.work for each in submission.attempts):
                problem.append("What they handed in before is kept: `undo` brings it back.")
            is_final = grading.state is GradingState.UNGRADABLE
            return Status.UNGRADABLE if is_final else Status.WAITING, " ".join(problem)
        if grading and grading.release != self._facts.release:
            return Status.OUTDATED, f"It was graded against an earlier release. {run}"
        tests = (
            name for _, name, each in self._cells if each.points is not None and not each.is_written
        )
        if not grading or any(grading.scores.get(name) is None for name in tests):
            return Status.WAITING, f"Not graded yet. {run}"
        return Status.GRADED, ""

    def _add_grading(self, result: StudentResult, grading: Grading) -> None:
        result.notes = result.receipt.refusals + result.receipt.notes + grading.notes
        result.flags, result.failures = list(grading.flags), dict(grading.failures)
        if grading.checks not in ("", self._facts.checks):
            result.flag(
                "release",
                f"The checks or data have changed since it was graded (they are now version "
                f"{self._facts.checks[:6]}). The old score counts until you run `{self._command}`.",
            )
        for typed in grading.typed_ids:
            if doubt := doubt_about_typed_id(result, typed, self._all_ids):
                result.flag("guess", doubt)

    def _add_marks(self, result: StudentResult, submission: Submission, grading: Grading) -> None:
        history: dict[CellKey, list[GivenMark]] = defaultdict(list)
        given = (
            mark for each in submission.attempts for mark in self._facts.marks.get(each.id, ())
        )
        for each in sorted(given, key=lambda each: each.id):
            history[each.key].append(each)
        for key, name, question in self._cells:
            if key in history:
                mark = standing_mark(key, history[key], submission, grading, self._facts)
                _weigh_flags(result, question.label, mark)
                if mark.manual.comment:
                    result.comments[key] = mark.manual.comment
                if question.points is not None:
                    result.marks[key] = mark
            elif question.points is not None:
                result.marks[key] = _unmarked(
                    grading.scores.get(name), question.points, question.is_written
                )

    @cached_property
    def _all_ids(self) -> set[str]:
        return {each for person in self._people.by_key.values() for each in person.ids}


def _weigh_flags(result: StudentResult, question: str, mark: Mark) -> None:
    """Flag a mark that is in doubt. One that is not settles the other doubts about its question."""
    score = mark.manual.score
    if mark.doubt:
        result.flags.append(Flag(result.student, question, "mark", mark.doubt))
    elif score is not None:
        result.flags = [flag for flag in result.flags if flag.question != question]
        result.failures.pop(question, None)
    if score is not None and score > mark.points:
        message = (
            f"The mark of {score:g} is above the points, and counts as {mark.points:g}. "
            "Mark it again, with extra credit if you mean more."
        )
        result.flags.append(Flag(result.student, question, "mark", message))
