"""Whose file is whose, in the bulk download of a learning management system."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from ..common.errors import Ungradable
from ..course.receipts import Receipt
from ..repair import looks_like_notebook
from .files import DownloadedFile, safe_file_name

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"

_CANVAS = re.compile(
    r"(?:(?P<anonymous>(?:LATE_)?anon)_(?P<code>[A-Za-z0-9]+)|(?P<name>.*?)_(?P<user>\d+))"
    r"_(?:(?P<serial>\d+)_(?P<file>.+)|(?P<typed>(?:text|link)\.html))"
)
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_(?P<file>.*))?")
_BLACKBOARD = re.compile(
    r"(?P<prefix>.+_.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<first>\d+)-(?P<second>\d+) - (?P<name>.+?) - "
    r"(?P<time>[^-]*\b\d{4}\b[^-]*?)(?: \(\d+\))?(?: - (?P<file>.+))?"
)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


@dataclass(frozen=True)
class SubmittedFile:
    """A file of a known student. `parts` is its path as they named it."""

    student: str
    receipt: Receipt
    parts: tuple[str, ...]
    file: DownloadedFile


@dataclass(frozen=True)
class DownloadHints:
    download: str
    assignment: str
    known: Collection[str]


@dataclass(frozen=True)
class _Found:
    match: re.Match[str]
    file: DownloadedFile
    parts: tuple[str, ...]


def recognise_lms(files: list[DownloadedFile], hints: DownloadHints) -> list[SubmittedFile]:
    """Empty unless most of the notebooks are named as one system names them."""
    readers: list[
        tuple[re.Pattern[str], Callable[[list[_Found], DownloadHints], Iterator[SubmittedFile]]]
    ] = [
        (_MOODLE, _moodle),
        (_BLACKBOARD, _blackboard),
        (_BRIGHTSPACE, _brightspace),
        (_CANVAS, _canvas),
    ]
    work = sum(looks_like_notebook(file.name) for file in files)
    for pattern, reader in readers:
        found = [each for file in files if (each := _find(pattern, file))]
        if found and 2 * sum(looks_like_notebook(each.file.name) for each in found) >= work:
            return list(reader(found, hints))
    return []


def _find(pattern: re.Pattern[str], file: DownloadedFile) -> _Found | None:
    for position, part in enumerate(file.parts):
        if match := pattern.fullmatch(part):
            own = [match["file"]] if match["file"] else []
            return _Found(match, file, (*own, *file.parts[position + 1 :]) or (part,))
    return None


def _canvas(found: list[_Found], _: DownloadHints) -> Iterator[SubmittedFile]:
    owners = defaultdict(set)
    for each in found:
        owners[each.match["user"]].add((each.match["name"] or "").removesuffix("_LATE"))
    if any(len(names) > 1 for names in owners.values()):
        return  # such as ada_2027_01_work.ipynb: the number is no id
    for each in found:
        match, label = each.match, each.match["anonymous"] or each.match["name"]
        stem = match[0].rpartition(".")[0] or match[0]
        receipt = Receipt(
            CANVAS,
            name=(match["name"] or "").removesuffix("_LATE"),
            serial=int(match["serial"] or 0),
            flagged_late="LATE" in label.split("_"),
            feedback_name=f"{stem}.html",
        )
        parts = (match["typed"],) if match["typed"] else each.parts
        yield SubmittedFile(match["user"] or match["code"], receipt, parts, each.file)


def _moodle(found: list[_Found], _: DownloadHints) -> Iterator[SubmittedFile]:
    for each in found:
        name, participant = each.match["name"], each.match["id"]
        back = f"{name}_{participant}_assignsubmission_file_/feedback.html"
        yield SubmittedFile(
            participant, Receipt(MOODLE, name, feedback_name=back), each.parts, each.file
        )


def _brightspace(found: list[_Found], _: DownloadHints) -> Iterator[SubmittedFile]:
    # One number is the student's and the other the assignment's.
    first, second = ({each.match[key] for each in found} for key in ("first", "second"))
    key = "second" if len(first) == 1 < len(second) else "first"
    for each in found:
        match = each.match
        folder = match[0][: match.end("time")]
        back = f"{folder} - feedback.html" if match["file"] else f"{match[0]}/feedback.html"
        receipt = Receipt(
            BRIGHTSPACE, match["name"], _clock_time(match["time"]), feedback_name=back
        )
        yield SubmittedFile(match[key], receipt, each.parts, each.file)


def _clock_time(text: str) -> str:
    """From ``Sep 20, 2024 1035 PM``. Empty if it is in a language that we cannot read."""
    match = re.fullmatch(
        r"(?:([a-z]{3})[a-z.]* (\d\d?)|(\d\d?) ([a-z]{3})[a-z.]*),? (\d{4}),? "
        r"(\d\d?)[_:.]?(\d\d)(?: ?([ap])\.?m\.?)?",
        " ".join(text.lower().split()),
    )
    with suppress(ValueError):
        if match:
            month, day = _MONTHS.index(match[1] or match[4]) + 1, int(match[2] or match[3])
            hour = int(match[6]) % 12 + 12 * (match[8] == "p") if match[8] else int(match[6])
            return datetime(int(match[5]), month, day, hour, int(match[7])).isoformat()
    return ""


def _blackboard(found: list[_Found], hints: DownloadHints) -> Iterator[SubmittedFile]:
    """Title and username may both hold underscores, so the names alone do not show the join."""
    prefixes = sorted({each.match["prefix"] for each in found})
    people = dict(filter(None, map(_signature, found)))
    starts = [prefixes[0][:at] for at, letter in enumerate(prefixes[0]) if letter == "_" and at]
    titles = [start for start in starts if prefixes[-1].startswith(f"{start}_")]
    evidence = [
        [prefix[: -len(username) - 1] for prefix, (_, username) in people.items()],
        [title for title in titles if re.search(rf"_{re.escape(title)}_\d{{4}}-", hints.download)],
        [t for t in titles if any(prefix[len(t) + 1 :] in hints.known for prefix in prefixes)],
        titles if len(titles) == 1 else [],
    ]
    sure = next((each[0] for each in evidence if each), None)
    guess = next((t for t in titles if t.lower().endswith(hints.assignment.lower())), None)
    title = sure or guess or (titles[-1] if titles else "")

    for each in found:
        prefix = each.match["prefix"]
        username = prefix[len(title) + 1 :] if prefix.startswith(f"{title}_") else prefix
        name, username = people.get(prefix, ("", username))
        possible = [] if sure else [prefix[len(other) + 1 :] for other in titles]
        try:
            time = datetime.strptime(each.match["time"], "%Y-%m-%d-%H-%M-%S").isoformat()
        except ValueError:
            time = ""
        receipt = Receipt(BLACKBOARD, name, time, possible_ids=possible)
        parts = each.parts if each.match["file"] else ("receipt.txt",)
        yield SubmittedFile(safe_file_name(username).strip(" .") or "_", receipt, parts, each.file)


def _signature(found: _Found) -> tuple[str, tuple[str, str]] | None:
    """The name and username on the first line of a receipt: ``Name: Ada Lovelace (ada_l)``."""
    prefix = found.match["prefix"]
    with suppress(Ungradable):
        text = "" if found.match["file"] else found.file.read().decode("utf-8-sig", "replace")
        match = re.match(r"[^:\n]*: *(.*?) *\(([^()\n]+)\) *\r?\n", text[:1000] + "\n")
        if match and prefix.lower().endswith(f"_{match[2].lower()}"):
            return prefix, (match[1], prefix[-len(match[2]) :])
    return None
