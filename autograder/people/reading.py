"""Reading a list of the class: an LMS's export, or a table that the instructor has typed."""

import re
from dataclasses import replace
from pathlib import Path

from ..common.errors import CourseError
from ..course.roster import RosterFile, RosterRow
from ..lms.gradebook import GradebookFile, Table, id_in
from ..lms.recognition import likeliest_gradebook
from ..lms.sheet import Row
from ..lms.tables import possible_tables

_GROUP_HEADERS = [
    *("group name", "group", "team name", "team", "pair", "groups", "group code", "group number"),
    *("gruppe", "groupe", "grupo", "gruppo", "groep", "group id", "canvas group id"),
]
_NO = r"no|not|none|without|kein(e[nr]?)?|ohne|aucune?|sans|sin|sem|ning[uú]n[ao]?|geen"
_OF_GROUPS = (
    r"an?|any|in|on|to|yet|assigned|applicable|grouped|paired|group|team|pair|partner|preference"
    r"|gruppe|groupe|équipe|binôme|grupo|equipo|pareja|groep"
)
#: The whole cell must say so, since a team may call itself "No Free Lunch".
_NO_GROUP = re.compile(
    rf"(?i)\W*(|0|n/?a|nan|null|tb[acd]|unassigned|ungrouped|alone|solo|single|individual(ly)?"
    rf"|default( group)?|({_NO})(\W+({_OF_GROUPS})s?)*)\W*"
)
#: A form's "Timestamp" or "Time" is not among them: it tells when the form was filled in.
_TIME_HEADERS = {"submitted", "submitted at", "submission time", "handed in"}
_MEMBER_HEADER = re.compile(r"(member|student|partner) ?\d+|partner|members|students")
#: What stands between two people in a cell, but for a comma. An address may hold a plus.
_BETWEEN_MEMBERS = re.compile(r"[;&\n、]|\+(?![\w.-]*@)|\s(?:and|AND|und|et|/)\s")


def roster_file_of(gradebook: GradebookFile, name: str, assignment: str) -> RosterFile:
    rows = [student.person for student in gradebook.students]
    return RosterFile(name, gradebook.lms, rows, assignment if gradebook.is_worksheet else "")


def read_roster_file(path: Path) -> RosterFile:
    tables = list(possible_tables(path))
    if (gradebook := likeliest_gradebook(tables)) and gradebook.lms and gradebook.students:
        file = roster_file_of(gradebook, path.name, "")
        return replace(file, rows=[row for row in file.rows if row.key or row.ids or row.name])
    readings = [(_known_headers(table), table) for table in tables]
    known, table = max(readings, key=lambda reading: reading[0], default=(0, None))
    rows = (_members(table, path) or _people(table)) if table and known else []
    if not rows:
        raise CourseError(
            f"{path} lists nobody. It needs a row of headers, with a column such as Email, "
            "Username, Student ID or Name, and for groups one called Group."
        )
    return RosterFile(path.name, "", rows)


def _known_headers(table: Table) -> int:
    named = {*table.id_columns, *table.name_columns, *_member_columns(table)}
    if not named and (not table.address_columns or "@" in "".join(table.labels)):
        return 0
    return 1 + 2 * len(named) + len(table.columns_labelled({*_GROUP_HEADERS, *_TIME_HEADERS}))


def _member_columns(table: Table) -> list[int]:
    return [at for at, label in enumerate(table.labels) if _MEMBER_HEADER.fullmatch(label)]


def _group_of(table: Table, row: Row) -> str:
    label = next((label for label in _GROUP_HEADERS if label in table.labels), None)
    group = " ".join(id_in(row[table.labels.index(label)]).split()) if label else ""
    return "" if _NO_GROUP.fullmatch(group) else group


def _people(table: Table) -> list[RosterRow]:
    """Read a table with a row for each person."""
    ids = list(dict.fromkeys(table.id_columns + table.address_columns))
    names = [at for at in table.name_columns if at not in ids]
    times = table.columns_labelled(_TIME_HEADERS)
    rows = []
    for row in table.rows:
        person = table.student(row, ids, names).person
        if len(names) == 1 and table.labels[names[0]] == "student" and person.name:
            named = _id_or_name(person.name)
            person = RosterRow(named.name, named.ids | person.ids)
        says_who = any(map(str.isalnum, person.name)) or person.ids
        if says_who and list(row) != table.headers:
            time = row[times[0]] if times else ""
            rows.append(replace(person, group=_group_of(table, row), time=time))
    return rows


def _members(table: Table, path: Path) -> list[RosterRow]:
    """Read a table with a row for each group."""
    if not (columns := _member_columns(table)):
        return []
    columns += table.columns_labelled({"student"})
    rows: dict[tuple[str, ...], RosterRow] = {}
    for row in table.rows:
        members = []
        for at in columns:
            is_for_several = table.labels[at] in ("members", "students")
            if (found := _split_members(row[at], is_for_several)) is None:
                raise CourseError(
                    f"Row {row.position + 1} of {path} has {row[at]!r}, where a comma may stand "
                    "between two people or inside one name. Put a semicolon after each person."
                )
            members += found
        members.sort()
        group = _group_of(table, row) or " + ".join(members)
        rows |= {(group, each): replace(_id_or_name(each), group=group) for each in members}
    return list(rows.values())


def _split_members(cell: str, is_for_several: bool) -> list[str] | None:
    """Return the people in a cell, or None if its commas can be read in two ways."""
    parts = list(filter(None, (part.strip(" ,\r") for part in _BETWEEN_MEMBERS.split(cell))))
    split_parts = [[piece.strip() for piece in part.split(",") if piece.strip()] for part in parts]
    pieces = [piece for part in split_parts for piece in part]
    if ";" in cell or pieces == parts:
        return parts
    if not is_for_several:
        return pieces if any(re.search(r"[@\d]", piece) for piece in pieces) else parts

    # A capitalized word on its own may be half of "Lee, Sam". An id or a full name is a person.
    words = [piece for piece in pieces if re.fullmatch(r"[^\s\d@]+", piece) and piece[0].isupper()]
    if not words or (words == pieces and len(words) % 2):
        return pieces
    if all(len(part) == 2 for part in split_parts) and (len(parts) > 1 or words == pieces):
        return parts
    return None


def _id_or_name(text: str) -> RosterRow:
    return RosterRow(text) if re.search(r"[\s,]", text) else RosterRow("", {"id": id_in(text)})
