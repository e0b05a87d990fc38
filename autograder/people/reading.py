"""Reading a list of the class: an LMS's export, or a table that the instructor has typed."""

import re
from dataclasses import replace
from pathlib import Path

from ..common.errors import CourseError
from ..course.roster import RosterFile, RosterRow
from ..lms.gradebook import GradebookFile, Table
from ..lms.lookup import plain_id
from ..lms.recognition import likeliest_gradebook
from ..lms.sheet import Row
from ..lms.tables import possible_tables

_GROUP_HEADERS = [
    *("group name", "group", "team name", "team", "pair", "groups", "group code", "group number"),
    *("gruppe", "groupe", "grupo", "gruppo", "groep", "group id", "canvas group id"),
]
_NO_GROUP = re.compile(
    r"(?i)\W*(|0|n/?a|nan|null|none|no(t)? .*|no|tb[acd]|unassigned|ungrouped|alone|solo|single"
    r"|individual(ly)?|default( group)?|kein.*|ohne.*|aucun.*|sans .*|sin .*|ningun.*|geen.*)\W*"
)
_TIME_HEADERS = {"submitted", "submitted at", "submission time", "handed in", "time", "timestamp"}
_MEMBER_HEADER = re.compile(r"(member|student|partner) ?\d+|partner|members|students")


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
    rows = (_members(table) or _people(table)) if table and known else []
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
    group = plain_id(row[table.labels.index(label)]) if label else ""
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
        if (person.name or person.ids) and list(row) != table.headers:
            time = row[times[0]] if times else ""
            rows.append(replace(person, group=_group_of(table, row), time=time))
    return rows


def _members(table: Table) -> list[RosterRow]:
    """Read a table with a row for each group."""
    if not (columns := _member_columns(table)):
        return []
    columns += table.columns_labelled({"student"})
    rows: dict[tuple[str, ...], RosterRow] = {}
    for row in table.rows:
        cells = (each for at in columns for each in _split_members(row[at]))
        members = sorted(filter(None, map(str.strip, cells)))
        group = _group_of(table, row) or " + ".join(members)
        rows |= {(group, each): replace(_id_or_name(each), group=group) for each in members}
    return list(rows.values())


def _split_members(cell: str) -> list[str]:
    is_one_name = re.fullmatch(r"[^\W\d]+, [^\W\d]+", cell) and cell.istitle()  # "Lee, Sam"
    return re.split(r"[;&+\n]" if is_one_name or ";" in cell else r"[,&+\n]", cell)


def _id_or_name(text: str) -> RosterRow:
    return RosterRow(text) if " " in text or "," in text else RosterRow("", {"id": plain_id(text)})
