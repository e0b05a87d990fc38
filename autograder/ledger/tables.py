"""Our tables in the gradebook, and nbgrader's.

Most of ours have a column for each field of a class in `results.facts` or `people`, where the
fields are explained.
"""

from typing import Any

from nbgrader import api
from sqlalchemy import JSON, Boolean, Column, Float, Integer, MetaData, String, Table, Text

# nbgrader's API commits cell by cell. Statements on its tables let one transaction hold it all.
ASSIGNMENTS: Any = api.Assignment.__table__
STUDENTS: Any = api.Student.__table__
SUBMISSIONS: Any = api.SubmittedAssignment.__table__
NOTEBOOKS: Any = api.SubmittedNotebook.__table__
GRADES: Any = api.Grade.__table__
COMMENTS: Any = api.Comment.__table__

OUR_TABLES = MetaData()


def _table(table_name: str, /, **columns: Any) -> Table:
    """Return a table whose rows are numbered. A number is never given twice."""
    number = Column("id", Integer, primary_key=True)
    others = [Column(name, kind, index=name == "assignment") for name, kind in columns.items()]
    return Table(table_name, OUR_TABLES, number, *others, sqlite_autoincrement=True)


def _of_assignments(table_name: str, /, **columns: Any) -> Table:
    return _table(table_name, assignment=String(128), **columns)


#: Single values by name, such as the format.
NOTES = _table("ledger", name=Text, value=JSON)

PERSONS = _table("person", shown_id=Text, may_be=JSON)
ALIASES = _of_assignments(
    "alias",
    **dict.fromkeys(["system", "key", "name", "how"], Text),
    **dict.fromkeys(["occurrence", "person"], Integer),
    **dict.fromkeys(["is_sender", "is_group"], Boolean),
    ids=JSON,
)
ANSWERS = _table("answer", first=Integer, second=Integer, is_same=Boolean)
LISTS = _of_assignments(
    "class_list", name=Text, lms=Text, is_roster=Boolean, rows=JSON, last_download=Integer
)

DOWNLOADS = _of_assignments(
    "download", name=Text, lms=Text, saved=Float, is_partial=Boolean, state=Text
)
ATTEMPTS = _of_assignments(
    "attempt",
    **dict.fromkeys(["download", "original"], Integer),
    **dict.fromkeys(["student", "work", "dated", "timestamp", "doubt"], Text),
    **dict.fromkeys(["senders", "receipt", "files"], JSON),
    **dict.fromkeys(["has_work", "is_superseded", "is_edited_by_hand", "is_removed"], Boolean),
)
GRADINGS = _of_assignments(
    "grading",
    **dict.fromkeys(["student", "work", "state", "problem", "inputs", "release", "checks"], Text),
    #: The other fields of a `Grading`.
    outcome=JSON,
)
MARKS = _of_assignments(
    "mark",
    attempt=Integer,
    **dict.fromkeys(["notebook", "cell", "basis", "marker", "time", "save_id"], Text),
    **dict.fromkeys(["points", "automatic", "score", "extra_credit"], Float),
    **dict.fromkeys(["has_own_points", "is_doubtful"], Boolean),
    **dict.fromkeys(["comment", "reason"], Text),
    applied=JSON,
)
EXTENSIONS = _of_assignments("extension", attempt=Integer, seconds=Float)
EXPORTS = _of_assignments("export", person=Integer, grade=JSON, told=Text)
#: What we last wrote into a student's submitted folder and into their rows of nbgrader's tables.
FOLDERS = _of_assignments(
    "folder",
    **dict.fromkeys(["student", "state", "signature", "rows_release"], Text),
    **dict.fromkeys(["attempt", "rows_attempt"], Integer),
    rows=JSON,
)

# Format 1 had these two as they are. The latest row on a cell or a flag holds.
RUBRICS = _of_assignments(
    "marking_rubrics", **dict.fromkeys(["marker", "time", "notebook", "cell"], Text), rubric=JSON
)
DECISIONS = _of_assignments(
    "marking_flags", **dict.fromkeys(["marker", "time", "flag"], Text), is_accepted=Boolean
)
