"""Who gave which mark and when, the rubrics, and the flags that were accepted.

These tables lie beside nbgrader's own, so that one transaction holds a mark and its entry. No score
is read from them. Rows name their student and cell, and so outlast a question that is dropped.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Float,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    Text,
    insert,
    inspect,
    select,
)

from ..course.rubrics import Rubric, RubricItem
from .results import CellKey
from .shelf import answer_digest

_TABLES = MetaData()
#: Scores that differ by less are the same.
TOLERANCE = 1e-5


def _table(name: str, *columns: Column[Any]) -> Table:
    return Table(
        name,
        _TABLES,
        Column("id", Integer, primary_key=True),
        Column("assignment", String(128), nullable=False),
        Column("marker", Text, nullable=False),
        Column("time", String(32), nullable=False),
        *columns,
    )


ENTRIES = _table(
    "marking_log",
    # The page makes this up, so that a save which is sent twice is taken once.
    Column("save_id", String(64), index=True),
    Column("student", String(128), nullable=False),
    Column("notebook", String(128), nullable=False),
    Column("cell", String(128), nullable=False),
    Column("answer", String(16), nullable=False),
    Column("points", Float, nullable=False),
    Column("score", Float),
    # The share of the points that was last written for it. It follows the rubric.
    Column("share", Float),
    Column("applied", JSON, nullable=False),
    Column("has_own_points", Boolean, nullable=False),
    Column("extra_credit", Float),
    Column("comment", Text, nullable=False),
    Column("reason", Text, nullable=False),
)
Index("marking_log_by_student", ENTRIES.c.student, ENTRIES.c.cell)
RUBRICS = _table(
    "marking_rubrics",
    Column("notebook", String(128), nullable=False),
    Column("cell", String(128), nullable=False),
    Column("rubric", JSON, nullable=False),
)
DECISIONS = _table(
    "marking_flags",
    Column("flag", String(16), nullable=False),
    Column("is_accepted", Boolean, nullable=False),
)


def create_tables(engine: Any) -> None:
    _TABLES.create_all(engine)


def has_table(connection: Any, table: Table) -> bool:
    return bool(inspect(connection).has_table(table.name))


def append(connection: Any, table: Table, assignment: str, marker: str, **values: Any) -> int:
    time = datetime.now(UTC).isoformat(timespec="seconds")
    row = {"assignment": assignment, "marker": marker, "time": time, **values}
    return int(connection.execute(insert(table), row).inserted_primary_key[0])


def read_entries(connection: Any, **where: str) -> dict[tuple[str, CellKey], list[Any]]:
    """Return the entries on each student's cell, oldest first."""
    entries = defaultdict(list)
    for row in connection.execute(select(ENTRIES).filter_by(**where).order_by(ENTRIES.c.id)):
        entries[row.student, (row.notebook, row.cell)].append(row)
    return entries


def entry_behind(
    entries: Sequence[Any], score: float | None, points: float, answer: Callable[[], str]
) -> Any:
    """Return the entry that gave the gradebook's manual score, or None if another program did.

    `answer` is asked only where marks were given to several attempts.
    """
    if len({entry.answer for entry in entries}) > 1:
        digest = answer_digest(answer())
        entries = [entry for entry in entries if entry.answer == digest] or entries
    if not entries:
        return None
    share = entries[-1].share
    if share is None or score is None:
        return entries[-1] if share is None and score is None else None
    return entries[-1] if abs(share * points - score) < TOLERANCE else None


def lags_rubric(entry: Any, rubric: Rubric | None) -> bool:
    """Tell whether the rubric was changed while this mark was set aside."""
    if not entry or not rubric or entry.has_own_points or entry.share is None:
        return False
    return bool(abs(entry.share * rubric.points - rubric.score(entry.applied)) >= TOLERANCE)


def read_rubrics(connection: Any, assignment: str) -> dict[CellKey, Rubric]:
    query = select(RUBRICS).filter_by(assignment=assignment).order_by(RUBRICS.c.id)
    latest = {(row.notebook, row.cell): row for row in connection.execute(query)}
    return {
        key: Rubric(
            **row.rubric
            | {"items": tuple(RubricItem(**item) for item in row.rubric["items"])}
            | {"revision": row.id}
        )
        for key, row in latest.items()
    }


def append_rubric(
    connection: Any, assignment: str, marker: str, key: CellKey, rubric: Rubric
) -> Rubric:
    values = {"notebook": key[0], "cell": key[1], "rubric": asdict(rubric)}
    return replace(rubric, revision=append(connection, RUBRICS, assignment, marker, **values))


def copy_entries(connection: Any, assignment: str, old_id: str, new_id: str) -> None:
    """Give the entries to another of the student's ids, unless that has some of its own."""
    if has_table(connection, ENTRIES):
        own = {key for _, key in read_entries(connection, assignment=assignment, student=new_id)}
        earlier = read_entries(connection, assignment=assignment, student=old_id)
        for (_, key), entries in earlier.items():
            for entry in entries if key not in own else ():
                values = {name: value for name, value in entry._mapping.items() if name != "id"}
                connection.execute(insert(ENTRIES), values | {"student": new_id})
