"""The class report: what needs the instructor, and what to teach again."""

import statistics
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, field
from os.path import relpath
from pathlib import Path
from typing import Any, TypedDict
from urllib.parse import quote

from ..common.storage import read_json, write_atomically, write_json
from ..course.assignment import Assignment
from ..results.values import ClassResults, StudentResult
from .pages import page_path
from .questions import QuestionFeedback
from .templates import render

_MISTAKES_SHOWN = 15
_EXAMPLE_CHARACTERS = 1500


@dataclass
class _QuestionScores:
    marked: list[float] = field(default_factory=list)
    points: float = 0
    unmarked: int = 0
    #: The rubric's items as id, text and points, how often each applies, and in how many marks.
    rubric: list[tuple[int, str, float]] = field(default_factory=list)
    applied: Counter[int] = field(default_factory=Counter)
    by_rubric: int = 0

    @property
    def full(self) -> int:
        return sum(score >= self.points for score in self.marked)

    @property
    def partial(self) -> int:
        return sum(0 < score < self.points for score in self.marked)


@dataclass
class _MistakeTally:
    question: str
    finding: dict[str, Any]
    count: int = 0
    example: str = ""


class QuestionSummary(TypedDict):
    """What the report needs of one student's question, in values that JSON keeps."""

    title: str
    score: float | None
    points: float
    #: The name, the advice and the section of each.
    mistakes: dict[str, dict[str, Any]]
    #: Its start, if it has a mistake.
    answer: str
    rubric: list[tuple[int, str, float]]
    applied: list[int]


def summarize(question: QuestionFeedback) -> QuestionSummary:
    mistakes = {
        each.mistake: {
            "mistake": each.mistake,
            "advice": each.advice,
            "section": each.section and asdict(each.section),
        }
        for each in (question.verdict.findings if question.verdict else [])
        if each.mistake
    }
    answer = "\n\n".join(cell.source for cell in question.cells if cell.is_answer and mistakes)
    return QuestionSummary(
        title=question.title,
        score=question.mark.score,
        points=question.mark.points,
        mistakes=mistakes,
        answer=answer[:_EXAMPLE_CHARACTERS],
        rubric=[(item.id, item.text, item.points) for item in question.mark.rubric],
        applied=list(question.mark.manual.applied),
    )


def report_path(assignment: Assignment) -> Path:
    return assignment.course.folder / "reports" / f"{assignment.name}.html"


def remember_intake(assignment: Assignment, intake: Any) -> None:
    """Store what became of the latest download's files, for the report."""
    _keep_out_of_git(assignment)
    write_json(report_path(assignment).with_suffix(".json"), asdict(intake) | {"students": []})


def forget_intake(assignment: Assignment) -> None:
    report_path(assignment).with_suffix(".json").unlink(missing_ok=True)


def _keep_out_of_git(assignment: Assignment) -> None:
    write_atomically(report_path(assignment).with_name(".gitignore"), b"*\n")


class Report:
    def __init__(self, assignment: Assignment, class_results: ClassResults) -> None:
        self._assignment, self._class_results = assignment, class_results
        self._results: list[StudentResult] = []
        self._scores: dict[tuple[str, int], _QuestionScores] = defaultdict(_QuestionScores)
        self._mistakes: dict[tuple[str, str], _MistakeTally] = {}

    def add(self, result: StudentResult, questions: list[QuestionSummary]) -> None:
        self._results.append(result)
        titles = [question["title"] for question in questions]
        for position, (title, question) in enumerate(zip(titles, questions, strict=True)):
            scores = self._scores[title, titles[:position].count(title)]
            scores.points = question["points"]
            if question["score"] is None:
                scores.unmarked += 1
            else:
                scores.marked.append(question["score"])
            if question["rubric"]:
                scores.rubric = question["rubric"]
                scores.applied.update(question["applied"])
                scores.by_rubric += 1
            answer = question["answer"]
            for name, finding in question["mistakes"].items():
                mistake = self._mistakes.setdefault((title, name), _MistakeTally(title, finding))
                mistake.count += 1
                if answer and (not mistake.example or len(answer) < len(mistake.example)):
                    mistake.example, mistake.finding = answer, finding

    def write(self) -> None:
        assignment, path = self._assignment, report_path(self._assignment)
        graded = [result for result in self._results if not result.problem]
        scores, points = [result.score for result in graded], graded[0].points if graded else 0
        tenths = [min(int(10 * score / points + 1e-9), 9) if points else 0 for score in scores]
        mistakes = sorted(self._mistakes.values(), key=lambda mistake: -mistake.count)
        _keep_out_of_git(assignment)
        render(
            "report.html",
            [path],
            course=assignment.course.settings.title,
            program=assignment.course.program.name,
            book_url=assignment.course.settings.book_url.rstrip("/"),
            assignment=assignment.name,
            results=self._results,
            graded=graded,
            notices=self._class_results.notices,
            class_flags=self._class_results.flag_lines,
            intake=read_json(path.with_suffix(".json")),
            points=points,
            mean=statistics.fmean(scores or [0]),
            median=statistics.median(scores or [0]),
            histogram=[tenths.count(tenth) for tenth in range(10)],
            questions=[(title, each) for (title, _), each in self._scores.items()],
            mistakes=mistakes[:_MISTAKES_SHOWN],
            link=lambda student: quote(relpath(page_path(assignment, student), path.parent)),
        )
