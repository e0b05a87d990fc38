"""Loading a download, and taking one back.

Each function calls `before_change` with every student whose files are about to be replaced.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..common.errors import CourseError
from ..common.file_names import looks_like_notebook
from ..common.storage import write_atomically
from ..course.assignment import Assignment
from ..course.downloads import Attempt, Download, DownloadLog, has_downloads
from ..lms import PLAIN, read_lms_download, system_named
from ..lms.download import DownloadedFile, DownloadHints, SubmittedFile
from ..repair import ReleasedNotebooks
from .adoption import adopt_found_work
from .attempts import AttemptFiles, attempts_of, read_attempt
from .settling import settle
from .store import archive_attempt
from .unpacking import open_download

#: It is there from when a download is recorded until all its students have their folders.
_ARRIVING = "arriving"
#: Fewer notebooks that are of no assignment at all may be their students' own mistakes.
_FEWEST_STRANGERS = 3


@dataclass
class IntakeSummary:
    """What became of every file of a download."""

    lms: str = ""
    students: list[str] = field(default_factory=list)
    taken: int = 0
    #: Checkpoints, practice checks, and what operating systems leave behind.
    litter: int = 0
    superseded: list[str] = field(default_factory=list)
    #: A line for each, with the reason.
    skipped: list[str] = field(default_factory=list)
    was_loaded_before: bool = False


def load_download(
    assignment: Assignment,
    path: Path,
    before_change: Callable[[str], None],
    *,
    is_partial: bool = False,
) -> IntakeSummary:
    intake, released = IntakeSummary(), ReleasedNotebooks.of(assignment)
    log = DownloadLog(assignment)
    with open_download(path) as files:
        read = _read_attempts(_entries(assignment, path, files, intake), released, log)
    _refuse_another_assignments(assignment, path, [each for _, each in read])
    attempts = [attempt for attempt, _ in read]
    intake.students = sorted({attempt.student for attempt in attempts})

    settle_submitted(assignment, before_change, log, released)
    name, saved = path.resolve().name, path.stat().st_mtime
    download = Download(log.next_number(), name, attempts, intake.lms, saved, is_partial)
    if earlier := _same_download(download, log):
        intake.was_loaded_before = True
        download = replace(earlier, is_partial=earlier.is_partial or is_partial)
    write_atomically(assignment.history / _ARRIVING, "\n".join(intake.students).encode())
    log.save(download)
    settled = settle(assignment, log, before_change, set(intake.students))
    (assignment.history / _ARRIVING).unlink()

    for attempt, each in read:
        intake.skipped += [f"{entry.file.path} {why}." for entry, why in each.refused]
        student, counting = settled.get(attempt.student, ("", None))
        if counting and attempt.content == counting.content:
            intake.taken += len(each.stored)
            continue
        intake.superseded += [entry.file.path for entry in each.stored]
        if counting:
            folder = assignment.folder("submitted", student)
            archive_attempt(folder, log.read_files(attempt), attempt.receipt)
    return intake


def settle_submitted(
    assignment: Assignment,
    before_change: Callable[[str], None],
    log: DownloadLog | None = None,
    released: ReleasedNotebooks | None = None,
) -> None:
    """Record edits by hand, follow a new roster, and finish what a stopped run began."""
    if log is None and not has_downloads(assignment):
        return
    log = log or DownloadLog(assignment)
    adopt_found_work(assignment, log, released or ReleasedNotebooks.of(assignment))
    marker = assignment.history / _ARRIVING
    arriving = marker.read_text("utf-8").split("\n") if marker.exists() else []
    settle(assignment, log, before_change, set(arriving))
    marker.unlink(missing_ok=True)


def undo_download(assignment: Assignment, before_change: Callable[[str], None]) -> Download:
    """Take back the last download, and return it. Its files stay in the history."""
    log = DownloadLog(assignment)
    if not (loaded := [each for each in log.downloads if each.name]):
        raise CourseError(f"{assignment.name} has no download on record that could be taken back.")
    settle_submitted(assignment, before_change, log)
    # A person's folder may be under an id that only this download has.
    present = set(assignment.course.students_in("submitted", assignment.name))
    settled = settle(assignment, log, before_change)
    staying = {each for each, (student, _) in settled.items() if student in present}
    write_atomically(assignment.history / _ARRIVING, "\n".join(staying).encode())
    log.undo(loaded[-1])
    settle_submitted(assignment, before_change, log)
    return loaded[-1]


def _read_attempts(
    entries: list[SubmittedFile], released: ReleasedNotebooks, log: DownloadLog
) -> list[tuple[Attempt, AttemptFiles]]:
    by_student = defaultdict(list)
    for entry in entries:
        by_student[entry.student].append(entry)
    read = []
    for student, own in by_student.items():
        *earlier, last = attempts_of(own, released)
        for each in [*earlier, last]:
            files = read_attempt(each, released)
            has_notebook = any(looks_like_notebook(entry.parts[-1]) for entry in each)
            attempt = Attempt(
                student,
                files.receipt,
                log.keep_files(files.contents),
                max(entry.file.dated for entry in each),
                has_work=has_notebook and files.belongs_to is None,
                is_superseded=each is not last and system_named(files.receipt.lms).numbers_files,
            )
            files.contents.clear()  # a class's files need not fit into memory
            read.append((attempt, files))
    return read


def _refuse_another_assignments(
    assignment: Assignment, path: Path, attempts: list[AttemptFiles]
) -> None:
    own = sum(each.is_recognised for each in attempts)
    others = Counter(each.belongs_to for each in attempts if each.belongs_to is not None)
    strangers = others.pop("", 0)
    if others.total() > own:
        ((other, count),) = others.most_common(1)
        cause = (
            f"{count} of its {len(attempts)} submissions belong to the assignment {other}. "
            f"If you meant that one, run: {assignment.course.program.name} grade {other} {path}"
        )
    elif not own and strangers >= _FEWEST_STRANGERS:
        cause = "None of its notebooks has this assignment's cells. Is it of another course?"
    else:
        return
    raise CourseError(f"Nothing of {path} was loaded for {assignment.name}. {cause}")


def _same_download(download: Download, log: DownloadLog) -> Download | None:
    """Return the download on record that this one repeats, and so says nothing new."""

    def contents(each: Download, *, with_dates: bool) -> list[str]:
        return sorted(
            repr([a.student, a.content, a.receipt.time, a.receipt.serial, a.receipt.submitters])
            + (a.dated if with_dates else "")
            for a in each.attempts
        )

    alike = [each for each in log.downloads if each.name and each.lms == download.lms]
    for each in reversed(alike):
        # Made again after a different one, the same contents say that its changes are gone.
        with_dates = bool(download.lms) and each is not alike[-1]
        if contents(each, with_dates=with_dates) == contents(download, with_dates=with_dates):
            return each
    return None


def _entries(
    assignment: Assignment, download: Path, every: list[DownloadedFile], intake: IntakeSummary
) -> list[SubmittedFile]:
    outside = [file for file in every if file.points_outside]
    files = [file for file in every if not (file.points_outside or file.is_litter)]
    intake.litter = len(every) - len(files) - len(outside)
    intake.skipped = [
        f"{file.path} points outside the download, and was refused." for file in outside
    ]

    name = download.resolve().name if download.is_dir() else download.stem
    hints = DownloadHints(name, assignment.name, assignment.notebooks, set(assignment.students()))
    entries = read_lms_download(files, hints)
    if not entries and not any(looks_like_notebook(file.name) for file in files):
        refused = [
            *intake.skipped,
            *(f"{file.path} {file.refusal}." for file in files if file.refusal),
        ]
        hint = refused[0] if refused else "Is it the right download?"
        raise CourseError(f"{download} holds no .ipynb file that can be used. {hint}")
    entries = entries or PLAIN.read_download(files, hints)
    if not entries:
        raise CourseError(
            f"Nothing in {download} says whose work it is. "
            "Name each notebook, or the folder that it is in, after its student."
        )
    intake.lms = entries[0].receipt.lms
    owned = {id(entry.file) for entry in entries}
    unowned = [file for file in files if id(file) not in owned]
    strays = [file for file in unowned if file.name != system_named(intake.lms).own_file]
    intake.litter += len(unowned) - len(strays)
    intake.skipped += [f"{file.path} names no student." for file in strays]
    return entries
