"""Sorting a student's files into attempts, and the names that they are stored under."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..common.errors import Ungradable
from ..common.file_names import looks_like_notebook, safe_file_name
from ..course.receipts import TIMESTAMP, Receipt
from ..lms import system_named
from ..lms.download import MAX_STUDENT_FILES, MAX_STUDENT_MB, SubmittedFile
from ..repair import AnotherNotebook, ReleasedNotebooks, choose, recognise

#: A name that Canvas may have numbered: it turns a second "shapes.py" into "shapes-1.py".
_NUMBERED_NAME = re.compile(r"(?P<stem>.+)-[1-9]\d?(?P<extension>(?:\.\w+)+)")


@dataclass
class AttemptFiles:
    receipt: Receipt
    #: By the name to store them under.
    contents: dict[str, bytes] = field(default_factory=dict)
    stored: list[SubmittedFile] = field(default_factory=list)
    refused: list[tuple[SubmittedFile, str]] = field(default_factory=list)
    #: Whether one of them is a notebook of this assignment.
    is_recognised: bool = False
    #: The assignment that its notebooks belong to, if they are whole and none is this one's.
    belongs_to: str | None = None


def attempts_of(
    entries: list[SubmittedFile], released: ReleasedNotebooks
) -> list[list[SubmittedFile]]:
    """Group one student's files. If they are numbered, all but the last group are superseded."""
    if system_named(entries[0].receipt.lms).numbers_files:
        return _by_attachment(_with_uploaded_names(entries), released)
    by_time = defaultdict(list)
    for entry in entries:
        by_time[entry.receipt.time, entry.receipt.unread_time].append(entry)
    return [by_time[time] for time in sorted(by_time)]


def _with_uploaded_names(entries: list[SubmittedFile]) -> list[SubmittedFile]:
    """Take Canvas's number off the files beside a notebook, so that its code finds them.

    A number stays if the notebook uses it, as in "run-1.csv" or f"run-{n}.csv".
    """
    notebooks = b""
    for entry in entries:
        if entry.parts[-1].endswith(".ipynb"):
            with suppress(Ungradable):
                notebooks += entry.file.read()

    def renamed(entry: SubmittedFile) -> SubmittedFile:
        match = _NUMBERED_NAME.fullmatch(entry.parts[0])
        if not match or len(entry.parts) > 1 or ".ipynb" in match["extension"]:
            return entry
        stem = re.escape(match["stem"].encode(errors="replace"))
        if re.search(rb"\b" + stem + rb"-[\d{%*'\\]", notebooks):
            return entry
        return replace(entry, parts=(match["stem"] + match["extension"],))

    return list(map(renamed, entries))


def _by_attachment(
    entries: list[SubmittedFile], released: ReleasedNotebooks
) -> list[list[SubmittedFile]]:
    """Group files that are numbered one by one. Each supersedes earlier versions of itself."""
    counting: list[SubmittedFile] = []
    superseded: dict[int, list[SubmittedFile]] = defaultdict(list)
    newest: dict[str, int] = {}
    for entry in sorted(entries, key=lambda entry: -entry.receipt.serial):
        serial = entry.receipt.serial
        is_notebook = ".ipynb" in entry.parts[-1].lower()
        copy_marks = r"(-\d+| ?\(\d+\))+" if is_notebook else r"( ?\(\d+\))+"
        versions = {re.sub(rf"{copy_marks}(?=\.\w+$)", "", entry.parts[-1])}
        if len(entries) > 1 and looks_like_notebook(entry.parts[-1]):
            with suppress(Ungradable):
                name, _ = recognise(entry.parts[-1], entry.file.read(), released)
                versions = {f"{name}.ipynb"} | (versions if len(released.own) == 1 else set())
        if any(newest.setdefault(version, serial) > serial for version in sorted(versions)):
            superseded[serial].append(entry)
        else:
            counting.append(entry)
    return [*(superseded[serial] for serial in sorted(superseded)), counting]


def read_attempt(entries: list[SubmittedFile], released: ReleasedNotebooks) -> AttemptFiles:
    main = max(entries, key=lambda e: (looks_like_notebook(e.parts[-1]), e.receipt.serial))
    attempt, room = AttemptFiles(main.receipt), MAX_STUDENT_MB * 2**20
    # Data keeps its place relative to the notebook.
    base = min(
        (e.parts[:-1] for e in entries if e.parts[-1].endswith(".ipynb")), key=len, default=()
    )
    for entry in sorted(entries, key=lambda entry: not looks_like_notebook(entry.parts[-1])):
        try:
            if len(attempt.contents) >= MAX_STUDENT_FILES:
                raise Ungradable(f"is past the {MAX_STUDENT_FILES} files that one student may have")
            if len(content := entry.file.read()) > room:
                raise Ungradable(f"is past the {MAX_STUDENT_MB} MB that one student may have")
        except Ungradable as fault:
            attempt.refused.append((entry, str(fault)))
            continue
        room -= len(content)
        inside = entry.parts[: len(base)] == base and len(entry.parts) - len(base) in range(1, 8)
        parts = entry.parts[len(base) :] if inside else entry.parts[-1:]
        attempt.contents[_free_name(parts, attempt.contents)] = content
        attempt.stored.append(entry)

    refusals = [f"{entry.parts[-1]} {fault}, and was left out." for entry, fault in attempt.refused]
    renamed = []
    try:
        renamed = _rename_notebooks(attempt.contents, released)
        attempt.is_recognised = True
    except AnotherNotebook as fault:
        attempt.belongs_to = fault.assignment
    except Ungradable:
        pass  # All is stored as it came, and grading reports the cause.
    notes = [
        f"The file {file} was recognised as {expected}."
        for file, expected in renamed
        if not file.endswith(expected) and main.student not in file  # else it is named as asked
    ]
    attempt.receipt = replace(attempt.receipt, refusals=refusals[:5], notes=notes)
    return attempt


def _free_name(parts: tuple[str, ...], taken: dict[str, bytes]) -> str:
    name = "/".join(re.sub(r"^\.", "_", safe_file_name(part)) for part in parts)

    def clashes(other: str) -> bool:
        ours, theirs = f"{name.lower()}/", f"{other.lower()}/"
        return ours.startswith(theirs) or theirs.startswith(ours)

    # nbgrader takes the time of submission from timestamp.txt, which is not the student's to set.
    while any(map(clashes, [*taken, TIMESTAMP])):
        name = safe_file_name(f"_{name}")
    return name


def _rename_notebooks(
    contents: dict[str, bytes], released: ReleasedNotebooks
) -> list[tuple[str, str]]:
    """Rename notebooks so that plain nbgrader finds them, and return the old and new names."""
    files = choose(contents, released).files
    moved = {f"{name}.ipynb": (file, contents.pop(file)) for name, file in files.items()}
    for expected, (_, content) in moved.items():
        if expected in contents:
            contents[_free_name((f"unused-{expected}",), contents)] = contents[expected]
        contents[expected] = content
    return [(file, expected) for expected, (file, _) in moved.items()]
