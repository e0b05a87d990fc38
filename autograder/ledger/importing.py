"""Taking in what others have changed: files in the submitted folder, and nbgrader's rows."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ..common.errors import Ungradable
from ..course.cells import nbgrader_metadata
from ..course.receipts import Receipt
from ..record.autograded import read_autograded
from ..record.reading import grading_from
from ..results.facts import Attempt, CellKey, Download, ManualMark, cell_name
from .book import AssignmentBook
from .facts import Folder, FolderState
from .nbgrader_rows import Snapshot, read_snapshots
from .submitted import read_folder, signature_of

#: The ledger's note that lists the assignments not yet looked at since an older copy was restored.
RESTORED = "restored"
_NOT_IN_THE_COPY = (
    "The gradebook was restored from a copy that lacks this attempt, so its time of handing in and "
    "its marks may be missing. Load the download that had it again."
)
_UNMARKED = [None, None, None, False]


def import_changes(book: AssignmentBook) -> None:
    _Importer(book).run()


class _Importer:
    def __init__(self, book: AssignmentBook) -> None:
        self._book, self._assignment = book, book.assignment
        self._restored: list[str] = book.ledger.note(RESTORED, [])
        self._was_restored = book.assignment.name in self._restored
        self._changed: dict[str, Folder] = {}

    def run(self) -> None:
        book, name = self._book, self._assignment.name
        present = self._assignment.course.student_folders("submitted", name)
        self._notice_missing_folders(present)
        edited = {student for student, path in present.items() if self._import_files(student, path)}
        snapshots = read_snapshots(book)
        # nbgrader keeps the grades of students whose files are gone.
        if not any(each.name for each in book.facts.downloads.values()):
            for student in sorted(snapshots.keys() - book.folders.keys()):
                self._add_found(student, None, book.new_attempt(student, Receipt(), {}))
        self._tell_of_other_changes(snapshots)
        for student, folder in book.folders.items():
            if (snapshot := snapshots.get(student)) != folder.rows:
                if snapshot:
                    import_rows(book, folder, snapshot, files_have_changed=student in edited)
                folder.rows, self._changed[student] = snapshot, folder
        book.save_folders(self._changed.values())
        if self._was_restored:
            book.ledger.set_note(RESTORED, [each for each in self._restored if each != name])

    def _tell_of_other_changes(self, snapshots: dict[str, Snapshot]) -> None:
        """Say where nbgrader has graded again, or a penalty was changed there."""
        regraded, waived, assignment = [], [], self._assignment
        for student, folder in self._book.folders.items():
            if folder.rows and (rows := snapshots.get(student)) and rows != folder.rows:
                if _was_autograded(rows, folder.rows):
                    regraded.append(student)
                elif rows["penalty"] != folder.rows["penalty"]:
                    waived.append(student)
        if regraded:
            self._book.ledger.news.append(
                f"{assignment.name}: nbgrader has given {', '.join(regraded)} other automatic "
                f"scores. They count until you run `{assignment.command('grade')}`."
            )
        if waived:
            self._book.ledger.news.append(
                f"{assignment.name}: the late penalty of {', '.join(waived)} was changed in "
                "nbgrader, and is worked out again. To lift one, grant an extension."
            )

    def _notice_missing_folders(self, present: Collection[str]) -> None:
        """Take a few deleted folders for a removal. If all are gone, they are written again."""
        attempts = self._book.facts.attempts
        placed = [
            each
            for each in self._book.folders.values()
            if each.state is FolderState.PLACED and each.attempt and attempts[each.attempt].files
        ]
        missing = [each for each in placed if each.student not in present]
        for folder in missing:
            folder.state, self._changed[folder.student] = FolderState.PENDING, folder
        if 0 < len(missing) < len(placed) and not self._was_restored:
            take_out(self._book, {each.student for each in missing})
            self._book.ledger.news.append(
                f"{self._assignment.name}: the submitted folders of "
                f"{', '.join(each.student for each in missing)} are gone, so that work no longer "
                "counts. To bring it back, load its download again."
            )

    def _import_files(self, student: str, path: str) -> bool:
        """Record what is in a student's folder if it is new, and tell whether it replaces work."""
        book = self._book
        folder, signature = book.folders.get(student), signature_of(path)
        if folder and folder.state is FolderState.PLACED and folder.signature == signature:
            return False
        placed = book.facts.attempts.get(folder.attempt or 0) if folder else None
        receipt = replace(placed.receipt, refusals=[], notes=[]) if placed else Receipt()
        try:
            contents = read_folder(Path(path))
        except Ungradable as fault:
            contents, receipt = {}, replace(receipt, refusals=[str(fault)])
        if folder and folder.state is FolderState.PENDING and book.ledger.files.has_all(contents):
            return False  # we were stopped while we wrote it
        attempt = book.new_attempt(placed.student if placed else student, receipt, contents)
        is_new = not placed or attempt.files != placed.files or bool(receipt.refusals)
        if is_new:
            folder = self._add_found(student, folder, self._as_edit(attempt, placed))
        if folder:
            folder.state, folder.signature = FolderState.PLACED, signature
            self._changed[student] = folder
        return is_new and placed is not None and attempt.work != placed.work

    def _as_edit(self, attempt: Attempt, placed: Attempt | None) -> Attempt:
        """Return it as an edit of what was in the folder, or of the earlier attempt that it is."""
        if not placed:
            return attempt
        attempts = [placed, *self._book.facts.attempts.values()]
        same = (a for a in attempts if (a.student, a.work) == (attempt.student, attempt.work))
        source = next(same, placed)
        receipt = replace(source.receipt, refusals=attempt.receipt.refusals, notes=[])
        original = source.original or source.id
        return replace(attempt, receipt=receipt, is_edited_by_hand=True, original=original)

    def _add_found(self, student: str, folder: Folder | None, attempt: Attempt) -> Folder:
        doubt = _NOT_IN_THE_COPY if self._was_restored else ""
        number = self._book.add_attempt(self._download, replace(attempt, doubt=doubt)).id
        # Any rows that nbgrader has under a new id are of these files.
        folder = folder or Folder(student, number, FolderState.PLACED, rows_attempt=number)
        folder.attempt = number
        self._book.save_folders([folder])
        return folder

    @cached_property
    def _download(self) -> Download:
        return self._book.add_download(Download(""))


def take_out(book: AssignmentBook, students: Collection[str]) -> None:
    """Have the attempts behind these folders no longer count, but for those of other folders."""
    book.work_out()
    others = {each.attempt for s, each in book.submissions.items() if s not in students}
    gone = (each for s, each in book.submissions.items() if s in students)
    book.set_removed({a for each in gone for a in each.attempts} - others, is_removed=True)


def import_rows(
    book: AssignmentBook,
    folder: Folder,
    rows: Snapshot,
    *,
    files_have_changed: bool = False,
    is_of_format_1: bool = False,
) -> None:
    """Record the scores, marks and extension in which a student's rows differ from our last."""
    before = folder.rows or {"grades": {}, "comments": {}, "extension": None}
    scores = {name: values[0] for name, values in rows["grades"].items()}
    was_autograded = _was_autograded(rows, before)
    if was_autograded and folder.rows_attempt and folder.attempt and not files_have_changed:
        import_scores(book, folder, scores)
    attempt = book.facts.attempts.get(folder.rows_attempt or folder.attempt or 0)
    if not attempt:
        return
    if rows["extension"] != before["extension"]:
        book.add_extension(attempt, rows["extension"])
    is_unsure = folder.rows_release != book.facts.release or (was_autograded and files_have_changed)
    for key in book.facts.questions:
        name = cell_name(key)
        _, score, extra, needs_marker = rows["grades"].get(name, _UNMARKED)
        _, old_score, old_extra, needed_marker = before["grades"].get(name, _UNMARKED)
        comment, old_comment = (each["comments"].get(name, "") for each in (rows, before))
        if key in book.cells.graded and name not in rows["grades"]:
            continue  # its question was dropped, and has come back
        is_confirmed = needed_marker and not needs_marker and score is not None
        if is_confirmed or (score, extra, comment) != (old_score, old_extra, old_comment):
            mark = ManualMark(score, (), score is not None, extra, comment)
            if score is not None and score == old_score:
                mark = _with_items_of_last_mark(mark, book, attempt, key)
            given = book.mark_on(folder.student, attempt, key, mark, "nbgrader")
            # nbgrader's API leaves a new score as needing a marker. We mean a doubt by that.
            is_stale = needs_marker and (score == old_score or is_of_format_1)
            is_doubtful = score is not None and (is_stale or is_unsure)
            book.add_mark(replace(given, is_doubtful=is_doubtful))


def _was_autograded(rows: Snapshot, before: Snapshot) -> bool:
    grades = rows["grades"].items()
    return any(now[0] != before["grades"].get(name, _UNMARKED)[0] for name, now in grades)


def _with_items_of_last_mark(
    mark: ManualMark, book: AssignmentBook, attempt: Attempt, key: CellKey
) -> ManualMark:
    """Keep a mark on its rubric, where only its comment or its extra credit has changed."""
    theirs = (each for each in book.facts.attempts.values() if each.student == attempt.student)
    marks = (m for each in theirs for m in book.facts.marks.get(each.id, ()) if m.key == key)
    last, rubric = max(marks, key=lambda each: each.id, default=None), book.facts.rubrics.get(key)
    if not last or not (last.mark.has_own_points or rubric):
        return mark
    said = last.mark
    score = said.score if said.has_own_points or not rubric else rubric.score(said.applied)
    if score != mark.score:
        return mark
    return replace(said, score=score, extra_credit=mark.extra_credit, comment=mark.comment)


def import_scores(book: AssignmentBook, folder: Folder, scores: dict[str, float | None]) -> None:
    """Record what `nbgrader autograde` gave the files that are in place. `grade` makes it anew."""
    attempt, facts = book.facts.attempts[folder.attempt or 0], book.facts
    stored = {
        name: read_autograded(book.assignment, folder.student, name)
        for name in book.cells.notebooks
    }
    notebooks = {name: notebook for name, notebook in stored.items() if notebook}
    has_other_points = any(
        question.points not in (None, metadata.get("points", question.points))
        for name, notebook in notebooks.items()
        for metadata in map(nbgrader_metadata, notebook.cells)
        if (question := facts.questions.get((name, metadata.get("grade_id", ""))))
    )
    folder.rows_attempt, folder.rows_release = attempt.id, "" if has_other_points else facts.release
    grading = grading_from(folder.student, attempt, notebooks, facts.questions, scores)
    book.add_grading(replace(grading, release=folder.rows_release))
