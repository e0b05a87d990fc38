"""The facts about one assignment that the ledger stores."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cache

from ..common.flags import Flag
from ..course.receipts import TIMESTAMP, Receipt
from ..course.rubrics import Rubric

#: A notebook's name and the nbgrader id of a cell in it.
CellKey = tuple[str, str]


@cache
def cell_name(key: CellKey) -> str:
    """Return a cell's key as one string, for the tables that are stored as JSON."""
    return "/".join(key)


def hash_of_work(files: Mapping[str, str]) -> str:
    """Return one hash of files that are given by name and hash. The timestamp is no part of it."""
    work = sorted((name, each) for name, each in files.items() if name != TIMESTAMP)
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


class DownloadState(StrEnum):
    LOADED = "loaded"
    #: It no longer counts, and the `undo` that took it back has yet to finish.
    UNDOING = "undoing"
    UNDONE = "undone"


@dataclass(frozen=True, slots=True)
class Download:
    """A file that was given to `grade`, or else work that was found in the submitted folder."""

    #: The name of its file. It is empty for work that was found.
    name: str
    lms: str = ""
    #: When its file was last written, in seconds.
    saved: float = 0
    #: Whether the instructor has said that it holds only part of the class.
    is_partial: bool = False
    state: DownloadState = DownloadState.LOADED
    id: int = 0


@dataclass(frozen=True, slots=True, eq=False)
class Attempt:
    """One student's or group's files, as one download has them."""

    download: int
    #: The id that the download gives it.
    student: str
    #: The numbers of the aliases of those who handed it in.
    senders: list[int]
    receipt: Receipt
    #: The hash of each file, by its name in the student's folder.
    files: dict[str, str]
    #: One hash of all the files. It is the same wherever the same work turns up.
    work: str
    #: The date of its newest file in the download, in ISO format.
    dated: str = ""
    #: The text of its timestamp.txt, if it has one.
    timestamp: str | None = None
    #: Whether it holds a notebook that may be this assignment's.
    has_work: bool = True
    #: Whether its own download has a later version of its files.
    is_superseded: bool = False
    #: Whether it is what the instructor made of an earlier attempt in the submitted folder.
    is_edited_by_hand: bool = False
    #: For such an edit, the number of the attempt in a download that it was made of.
    original: int | None = None
    #: Whether the instructor has deleted its folder. Loading its download again brings it back.
    is_removed: bool = False
    #: A flag that it carries for as long as it counts.
    doubt: str = ""
    id: int = 0


class GradingState(StrEnum):
    GRADED = "graded"
    #: The work cannot be graded as it is, as when its notebook is cut short.
    UNGRADABLE = "ungradable"
    #: The grader or a check failed on it, so it is tried again at the next run.
    FAILED = "failed"


@dataclass(frozen=True, slots=True)
class Grading:
    """The outcome of judging one student's work against a release and its checks."""

    student: str
    work: str
    state: GradingState = GradingState.GRADED
    #: Why there are no scores, unless it is graded.
    problem: str = ""
    #: A hash of every input to grading. If it changes, the work is graded again.
    inputs: str = ""
    #: A hash of the points, the locked code and the files of the release.
    release: str = ""
    #: A hash of the checks and of the files beside the source. It is empty if it is not known.
    checks: str = ""
    #: The automatic score of each graded cell, or None where a person has to give one.
    scores: dict[str, float | None] = field(default_factory=dict)
    #: For each cell that can be marked, a hash of all that a mark on it could rest on.
    bases: dict[str, str] = field(default_factory=dict)
    #: The answer cells that are as they were released.
    untouched: list[str] = field(default_factory=list)
    #: What was repaired or stopped.
    notes: list[str] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    #: How each test failed, by its question, to be compared across the class.
    failures: dict[str, str] = field(default_factory=dict)
    #: What was typed in place of the student's id, for personal numbers.
    typed_ids: list[str] = field(default_factory=list)
    missing_packages: list[str] = field(default_factory=list)
    id: int = 0


@dataclass(frozen=True, slots=True)
class ManualMark:
    """What a person says about one cell."""

    #: None leaves the automatic score, or leaves a written answer unmarked.
    score: float | None = None
    #: The ids of rubric items.
    applied: tuple[int, ...] = ()
    #: Whether the score was typed, and does not follow the rubric.
    has_own_points: bool = False
    extra_credit: float | None = None
    comment: str = ""
    #: Why a score was overridden.
    reason: str = ""


@dataclass(frozen=True, slots=True)
class GivenMark:
    """A mark with what it was given to. A later mark takes its place, and it is never changed."""

    attempt: int
    key: CellKey
    mark: ManualMark
    #: What the cell was worth at the time.
    points: float
    #: The cell's entry in `Grading.bases` at the time.
    basis: str = ""
    #: The share of the points that the cell's test gave at the time, if it has one.
    automatic: float | None = None
    #: Whether it may have been meant for another answer, or for other points.
    is_doubtful: bool = False
    marker: str = ""
    time: str = ""
    #: The page makes this up, so that a save which is sent twice is taken once.
    save_id: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class Question:
    """A cell that has points, or that a comment can be given to."""

    #: As the flags and the CSV call it.
    label: str
    #: It is None for an answer whose points lie with its tests.
    points: float | None
    is_written: bool
    takes_comments: bool


@dataclass
class AssignmentFacts:
    """All that the results of an assignment follow from, beside the people and the settings."""

    name: str
    questions: dict[CellKey, Question]
    #: What a `Grading` has in these two fields if it is current.
    release: str
    checks: str
    #: The due date in nbgrader's gradebook, in UTC.
    due: datetime | None = None
    downloads: dict[int, Download] = field(default_factory=dict)
    attempts: dict[int, Attempt] = field(default_factory=dict)
    #: By the student's folder and the hash of the work.
    gradings: dict[tuple[str, str], Grading] = field(default_factory=dict)
    #: By their attempt, oldest first.
    marks: dict[int, list[GivenMark]] = field(default_factory=dict)
    rubrics: dict[CellKey, Rubric] = field(default_factory=dict)
    #: The extensions that were granted in nbgrader, oldest first, each with its attempt.
    extensions: list[tuple[int, timedelta | None]] = field(default_factory=list)
    #: Who accepted each flag that stands accepted, by the flag's id.
    accepted: dict[str, str] = field(default_factory=dict)

    def loaded_work(self, attempts: Iterable[Attempt]) -> set[str]:
        """Return the hashes of the attempts' work, less what only an undone download has."""
        loaded = DownloadState.LOADED
        return {each.work for each in attempts if self.downloads[each.download].state is loaded}
