"""Blackboard: ``<title>_<username>_attempt_<time>_<file>``, and the Grade Center's download.

We call ``<title>_<username>`` the prefix. Both halves may hold underscores, so a file's name alone
does not show where the title ends. The word "attempt" is in the instructor's language.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from ..common.encodings import decode_text
from ..common.errors import Ungradable
from ..common.file_names import safe_file_name
from ..course.receipts import Receipt
from .download import DownloadedFile, DownloadHints, NameMatch, SubmittedFile, match_names
from .gradebook import (
    NUMBER,
    GradebookFile,
    GradeColumn,
    Table,
    id_in,
    parse_number,
    unclear_points,
)
from .system import System

_FILE_NAME = re.compile(
    r"(?P<prefix>.+_.+?)_[^\W\d_][^\d_]*_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)"
)
#: The first line of the .txt file that comes with an attempt: "Name: Ada Lovelace (ada_l)".
_NAME_LINE = re.compile(r"[^:：\n]*[:：] *(?P<name>.*?) *\((?P<username>[^()\n]+)\) *\r?\n")
_GRADE_HEADER = re.compile(
    rf"(?P<title>.*?) *\[[^\[\]\d]*(?P<points>{NUMBER}) *(?P<kind>[^\[\]]*)\] *\|\d+", re.DOTALL
)
#: A column may be shown on any scale that a school has made, so only these are taken for points.
_SCORE = {
    *("", "score", "points", "puntuación", "pontuação", "punteggio", "punktzahl", "punkte"),
    *("poäng", "poeng", "puan", "wynik", "балл", "分数", "分數", "점수", "スコア"),
}
# In any language, the first columns are the two names and the username.
_NAME_COLUMNS, _USERNAME_COLUMN = [0, 1], 2


@dataclass(frozen=True)
class _Person:
    name: str
    username: str


class Blackboard(System):
    name = "Blackboard"

    def read_download(
        self, files: list[DownloadedFile], hints: DownloadHints
    ) -> list[SubmittedFile]:
        matches = match_names(_FILE_NAME, files)
        if not matches:
            return []
        prefixes = sorted({each.match["prefix"] for each in matches})
        people = {each.match["prefix"]: who for each in matches if (who := _read_person(each))}
        titles = _possible_titles(prefixes)
        proven_title = _proven_title(titles, prefixes, people, hints)
        title = proven_title or _likeliest_title(titles, hints.assignment)

        submitted = []
        for each in matches:
            prefix = each.match["prefix"]
            person = people.get(prefix, _Person("", _username(prefix, title)))
            possible_ids = [] if proven_title else [_username(prefix, other) for other in titles]
            time = _parse_time(each.match["time"])
            receipt = Receipt(
                self.name,
                person.name,
                time,
                possible_ids=possible_ids,
                unread_time="" if time else each.match["time"],
            )
            student = safe_file_name(person.username).strip(" .") or "_"
            parts = each.parts if each.match["file"] else ("receipt.txt",)
            submitted.append(SubmittedFile(student, receipt, parts, each.file))
        return submitted

    def read_gradebook(self, table: Table) -> GradebookFile | None:
        columns = [
            GradeColumn(
                position,
                match[0],
                match["title"],
                parse_number(match["points"]),
                _refusal_of(match["kind"].strip()) or unclear_points(match["points"]),
            )
            for position, match in table.matching_headers(_GRADE_HEADER).items()
        ]
        if not columns:
            return None
        username = table.position_of("username", default=_USERNAME_COLUMN)
        ids, names = table.id_columns or [username], table.name_columns or _NAME_COLUMNS
        students = [table.student(row, ids, names, key=id_in(row[username])) for row in table.rows]
        return GradebookFile(self.name, table.sheet, students, columns)


def _refusal_of(scale: str) -> str:
    if scale.casefold() in _SCORE:
        return ""
    return (
        f"is on the scale {scale!r}, and does not hold points. Set its display to Score in "
        "Blackboard, and download it again. If it is a score, change that word in the header."
    )


def _username(prefix: str, title: str) -> str:
    return prefix.removeprefix(f"{title}_")


def _possible_titles(prefixes: list[str]) -> list[str]:
    """Return, shortest first, all that every prefix starts with up to an underscore."""
    words = prefixes[0].split("_")
    starts = filter(None, ("_".join(words[:count]) for count in range(1, len(words))))
    return [start for start in starts if all(each.startswith(f"{start}_") for each in prefixes)]


def _proven_title(
    titles: list[str], prefixes: list[str], people: Mapping[str, _Person], hints: DownloadHints
) -> str | None:
    """Return the title that the strongest evidence points to, if there is any."""
    for prefix, person in people.items():
        return prefix.removesuffix(f"_{person.username}")
    for title in titles:
        if re.search(rf"_{re.escape(title)}_\d{{4}}-", hints.download_name):
            return title
    for title in titles:
        if any(_username(prefix, title) in hints.known_students for prefix in prefixes):
            return title
    return titles[0] if len(titles) == 1 else None


def _likeliest_title(titles: list[str], assignment: str) -> str:
    for title in titles:
        if title.lower().endswith(assignment.lower()):
            return title
    return titles[-1] if titles else ""


def _read_person(named: NameMatch) -> _Person | None:
    """Return whom the file names, if it is the .txt file that comes with an attempt."""
    if named.match["file"]:
        return None
    try:
        text = decode_text(named.file.read())
    except Ungradable:
        return None
    prefix, line = named.match["prefix"], _NAME_LINE.match(text[:1000] + "\n")
    if not line or not prefix.lower().endswith(f"_{line['username'].lower()}"):
        return None
    return _Person(line["name"], username=prefix[-len(line["username"]) :])


def _parse_time(text: str) -> str:
    try:
        return datetime.strptime(text, "%Y-%m-%d-%H-%M-%S").isoformat()
    except ValueError:
        return ""
