"""One assignment in the ledger: its facts, and the results that follow from them."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from nbgrader.preprocessors import AssignLatePenalties

from ..checking.personal import normalize_student_id
from ..common.errors import CourseError, describe_error
from ..common.flags import Flag
from ..common.logs import SILENT
from ..course.releases import unreleased_tests
from ..results.class_flags import shared_failures
from ..results.scoring import Scorer
from ..results.submissions import Submission, find_submissions
from ..results.values import ClassResults, StudentResult, flag_id
from .facts import StoredFacts


class AssignmentBook(StoredFacts):
    """Call `work_out` after a change to the attempts or the people, and else `rescore`."""

    def work_out(self) -> None:
        course, people = self.assignment.course, self.ledger.registry.people
        found = find_submissions(self.facts, people, self.folders, course.program.name)
        #: By their student's id, with those that the settings leave out.
        self.submissions = {each.student: each for each in found}
        removed = (each for each in self.facts.attempts.values() if each.is_removed)
        self._taken_out = frozenset(people.of(alias) for each in removed for alias in each.senders)
        counted = map(self._as_counted, found)
        self._counted = {each.student: each for each in counted if each}
        command = self.assignment.command("grade")
        self.scorer = Scorer(self.facts, people, course.settings, self._ask_late_plugin, command)
        #: These still have the flags that a marker has accepted.
        self.results: dict[str, StudentResult] = {}
        self.rescore(*self._counted)

    def rescore(self, *students: str) -> None:
        self.results |= {each: self.scorer.result(self._counted[each]) for each in students}

    def all_flagged_results(self) -> ClassResults:
        """Return the results with every flag, whether or not it has been accepted."""
        results = list(self.results.values())
        notices, flags = (
            list(self.scorer.late_policy.notices(results)),
            list(shared_failures(results)),
        )
        for option, bears_on_scores in self.assignment.course.unfollowed_options.items():
            sentence = f"nbgrader's configuration has {option}, which is not followed here."
            if bears_on_scores:
                way_out = "Take it out if no score depends on it, or else use `nbgrader autograde`."
                flags.append(Flag("", "", "setting", f"{sentence} {way_out}"))
            else:
                notices.append(f"{sentence} No score depends on it.")
        if version := self._unreleased_tests:
            message = (
                "The source notebook has tests or points that are not released "
                f"(version {version[:6]}). "
                f"The old scores count until you run `{self.assignment.command('release')}`."
            )
            flags.append(Flag("", "", "release", message))
        return ClassResults(results, notices, flags, self._taken_out)

    def class_results(self) -> ClassResults:
        """Return the results as the report, the feedback and the exports show them."""
        everything, accepted = self.all_flagged_results(), self.facts.accepted
        results = [
            replace(each, flags=[f for f in each.flags if flag_id(f, each) not in accepted])
            if accepted and each.flags
            else each
            for each in everything.results
        ]
        flags = [flag for flag in everything.flags if flag_id(flag) not in accepted]
        return replace(everything, results=results, flags=flags)

    def _as_counted(self, submission: Submission) -> Submission | None:
        """Return the submission without the students that the settings leave out, if any remain."""
        if not self.assignment.includes(submission.student):
            return None
        removed, owners = self.assignment.course.settings.removed_students, submission.owners
        if not removed or removed.isdisjoint(
            {normalize_student_id(submission.student), *owners.ids}
        ):
            return submission
        if len(owners.people) < 2:
            return None
        staying = tuple(person for person in owners.people if removed.isdisjoint(person.ids))
        return replace(submission, owners=replace(owners, people=staying)) if staying else None

    @cached_property
    def _unreleased_tests(self) -> str:
        return unreleased_tests(self.assignment)

    @cached_property
    def _late_plugin(self) -> Any:
        with self.assignment.course.using_plugins():
            step = AssignLatePenalties(parent=self.assignment.course.autograde, log=SILENT)
            step.init_plugin()
        return step.plugin_inst

    def _ask_late_plugin(self, student: str, score: float, seconds: float) -> float | None:
        plugin = self._late_plugin
        try:
            penalty: float | None = plugin.late_submission_penalty(student, score, seconds)
        except Exception as error:
            raise CourseError(
                f"The late plugin failed on {student} ({describe_error(error)}). "
                "Mend it, and run the command again."
            ) from error
        return penalty
