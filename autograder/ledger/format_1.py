"""Reading one assignment as format 1 kept it, and putting that into the ledger.

Format 1 had a JSON file for each download, a receipt beside each submission and a `grading.json`
beside each graded notebook. The first release kept no record of its downloads.
"""

import hashlib
import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, astuple, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..common.errors import CourseError, Ungradable
from ..common.flags import Flag
from ..common.hashing import fingerprint
from ..common.storage import known_fields, numbered_files, read_json, read_record
from ..course.receipts import Receipt
from ..course.releases import read_releases
from ..results.changes import Grade, grade_of
from ..results.facts import (
    Attempt,
    Download,
    DownloadState,
    Grading,
    GradingState,
)
from ..results.values import flag_id
from .book import AssignmentBook
from .facts import Folder, FolderState
from .files import hash_of
from .format_1_marks import OldMarks, read_log
from .importing import import_changes, import_scores
from .nbgrader_rows import Snapshot, read_snapshots
from .submitted import read_folder
from .tables import EXPORTS


class OldAssignment:
    def __init__(self, book: AssignmentBook) -> None:
        self._book, self._assignment = book, book.assignment
        self._states: dict[str, dict[str, Any]] = {}
        self._log = read_log(book)
        self._marks: dict[str, OldMarks] = {}
        self._attempts_of: dict[str, list[Attempt]] = defaultdict(list)

    def move_work(self) -> None:
        """Record the downloads, the folders, the scores and the marks."""
        book, snapshots = self._book, read_snapshots(self._book)
        self._move_downloads()
        present = self._assignment.course.students_in("submitted", self._assignment.name)
        folders = [self._folder_that_is_there(student) for student in present]
        # Work that was taken out or taken back keeps its marks, in case it returns.
        folders += [
            Folder(student, attempts[-1].id)
            for student, attempts in list(self._attempts_of.items())
            if student not in present
            and (student in snapshots or not self._lies_elsewhere(student))
        ]
        for student in (each.student for each in folders[len(present) :] if present):
            if not self._lies_elsewhere(student):
                book.set_removed(self._attempts_of[student], is_removed=True)
        for folder in folders:
            self._move_grades(folder, snapshots.get(folder.student))
        book.save_folders(
            each
            for each in folders
            if each.student in present or not self._lies_elsewhere(each.student)
        )
        import_changes(book)

    def keep_assumed_groups(self) -> None:
        """Store as a fact that the assignment has groups, where format 1 would have assumed it."""
        self._book.work_out()
        people = self._book.ledger.registry.people
        tables = [
            each for each in people.lists_for(self._assignment.name) if each.groups and not each.lms
        ]
        if any(each.owners.doubt.startswith("Was ") for each in self._book.submissions.values()):
            self._book.ledger.registry.store_list(
                replace(tables[0], assignment=self._assignment.name)
            )

    def spread_marks(self) -> None:
        self._book.work_out()
        for student, submission in self._book.submissions.items():
            if student in self._marks:
                self._marks[student].spread_over(submission.attempts)

    def move_exports_and_decisions(self) -> None:
        book = self._book
        book.work_out()
        exported = read_json(self._assignment.history / "exported.json")
        for student, result in book.results.items():
            old_work = self._states.get(student, {}).get("work", "")
            for flag in result.flags:
                if marker := book.facts.accepted.get(
                    fingerprint(repr([astuple(flag), old_work]))[:16]
                ):
                    book.decide(flag_id(flag, result), marker, is_accepted=True)
            for person in result.owners.people if student in exported else ():
                grade, (score, points) = (
                    grade_of(result, person.label),
                    exported[student] or (None, 0),
                )
                if (score, points) != (grade.score, grade.points):
                    grade = Grade(person.label, score, points)
                book.ledger.add(
                    EXPORTS,
                    assignment=self._assignment.name,
                    person=person.key,
                    grade=asdict(grade),
                    told="",
                )

    def _move_downloads(self) -> None:
        folder = self._assignment.history / "downloads"
        undone = numbered_files(folder / "undone", ".json")
        for number, path in sorted((numbered_files(folder, ".json") | undone).items()):
            stored = read_record(path)
            state = DownloadState.UNDONE if number in undone else DownloadState.LOADED
            download = self._book.add_download(
                Download(**known_fields(stored, Download), state=state)
            )
            for each in stored["attempts"]:
                more = {
                    name: each[name]
                    for name in ("dated", "has_work", "is_superseded", "is_edited_by_hand")
                }
                contents = {
                    name: self._stored_file(file_hash) for name, file_hash in each["files"].items()
                }
                self._add_attempt(download, each["student"], each["receipt"], contents, **more)

    def _stored_file(self, file_hash: str) -> bytes:
        path = self._assignment.history / "files" / file_hash
        if path.exists() and hash_of(content := path.read_bytes()) == file_hash:
            return content
        if copy := self._files_in_submitted.get(file_hash):
            return copy.read_bytes()
        raise CourseError(
            f"{path} is damaged or missing, so the course cannot move to the new format. Restore "
            "it from a copy, or put the student's file there under that name."
        )

    @cached_property
    def _files_in_submitted(self) -> dict[str, Path]:
        students = self._assignment.course.students_in("submitted", self._assignment.name)
        paths = (
            p for each in students for p in self._assignment.folder("submitted", each).rglob("*")
        )
        return {hash_of(path.read_bytes()): path for path in paths if path.is_file()}

    def _add_attempt(
        self,
        download: Download,
        student: str,
        receipt: dict[str, Any],
        contents: dict[str, bytes],
        **more: Any,
    ) -> Attempt:
        # An edit by hand was recorded under its folder's name, with the LMS's id in its receipt.
        sender = receipt.get("lms_id") or student
        attempt = self._book.new_attempt(
            sender, Receipt(**known_fields(receipt, Receipt)), contents, **more
        )
        attempt = self._book.add_attempt(download, attempt)
        self._attempts_of[student].append(attempt)
        return attempt

    def _receipt_of(self, student: str) -> dict[str, Any]:
        return read_json(self._assignment.folder("submitted", student) / ".receipt.json")

    def _lies_elsewhere(self, student: str) -> bool:
        """Tell whether the work that came under this id is in a folder of another name."""
        return student in self._other_ids

    @cached_property
    def _other_ids(self) -> set[str]:
        present = self._assignment.course.students_in("submitted", self._assignment.name)
        receipts = map(self._receipt_of, present)
        return {each.get(name, "") for each in receipts for name in ("sent_as", "lms_id")}

    def _folder_that_is_there(self, student: str) -> Folder:
        """Return the folder with the attempt that format 1 put there. Later edits are imported."""
        path, receipt = self._assignment.folder("submitted", student), self._receipt_of(student)
        for other in filter(None, {receipt.get("sent_as"), receipt.get("lms_id")} - {student}):
            self._attempts_of[student] += self._attempts_of[other]
        recorded = sorted(self._attempts_of[student], key=lambda each: each.id)
        if (path / ".unfinished").exists() and recorded:
            return Folder(student, recorded[-1].id)
        loaded = [
            a
            for a in recorded
            if self._book.facts.downloads[a.download].state is DownloadState.LOADED
        ]
        for attempt in reversed([*recorded, *loaded]):
            if hashlib.sha256(
                json.dumps(sorted(attempt.files.items())).encode()
            ).hexdigest() == receipt.get("digest"):
                return Folder(student, attempt.id, FolderState.PLACED)

        # The first release, and nbgrader's exchange, kept no record.
        earlier = [
            each for each in path.glob(".earlier/*") if each.name.isdecimal() and not recorded
        ]
        for place in [*sorted(earlier, key=lambda each: int(each.name)), path]:
            contents = {}
            with suppress(Ungradable):
                contents = read_folder(place)
            more = {"is_superseded": place != path, "is_edited_by_hand": bool(recorded)}
            attempt = self._add_attempt(
                self._found, student, read_json(place / ".receipt.json"), contents, **more
            )
        return Folder(student, attempt.id, FolderState.PLACED)

    @cached_property
    def _found(self) -> Download:
        return self._book.add_download(Download(""))

    def _move_grades(self, folder: Folder, rows: Snapshot | None) -> None:
        book, student = self._book, folder.student
        state = self._states[student] = read_json(
            self._assignment.folder("autograded", student) / "grading.json"
        )
        attempt = book.facts.attempts[folder.attempt or 0]
        folder.rows_attempt = attempt.id
        if rows:
            import_scores(
                book, folder, {name: values[0] for name, values in rows["grades"].items()}
            )
        self._add_state(student, attempt, state)
        self._marks[student] = OldMarks(book, folder, self._attempts_of[student])
        self._marks[student].move(self._log[student], rows)

    def _add_state(self, student: str, attempt: Attempt, state: dict[str, Any]) -> None:
        book = self._book
        grading = book.facts.gradings.get((student, attempt.work))
        if state.get("problem"):
            kind = GradingState.UNGRADABLE if state.get("fingerprint") else GradingState.FAILED
            problem = state["problem"].partition(" What they handed in before is kept")[0]
            book.add_grading(Grading(student, attempt.work, kind, problem))
        elif grading:
            flags = [Flag(**known_fields(each, Flag)) for each in state.get("flags", [])]
            flags += [
                Flag(student, "", "guess", sentence) for sentence in state.get("attention", [])
            ]
            # Scores that name no release are older than any second one.
            first = next(
                (each.scoring for each in read_releases(self._assignment)), grading.release
            )
            release = state.get("scoring") or (grading.release and first)
            kept = {
                name: state[name]
                for name in ("notes", "failures", "typed_ids", "missing_packages")
                if name in state
            }
            book.add_grading(
                replace(grading, flags=flags, release=release, checks=book.facts.checks, **kept)
            )
