"""An open ledger: its transaction, and the single values that it holds."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Table, bindparam, delete, insert, inspect, select, update

from ..common.storage import read_json, write_json
from ..course.folder import Course
from .files import FileStore
from .tables import NOTES, OUR_TABLES


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


class Connection:
    """Nothing that is written here lasts until `commit`. The caller holds the course's lock."""

    def __init__(self, course: Course, connection: Any) -> None:
        self.course, self.files, self._db = course, FileStore(course), connection
        self.has_written = False

    def read(self, query: Any) -> list[Any]:
        return list(self._db.execute(query).all())

    def has_table(self, name: str) -> bool:
        return bool(inspect(self._db).has_table(name))

    def create_tables(self) -> None:
        OUR_TABLES.create_all(self._db)

    def rows_of(self, table: Table, **where: Any) -> list[Any]:
        """Return the rows that have these values, oldest first."""
        return self.read(select(table).filter_by(**where).order_by(table.c.id))

    def write(self, statement: Any, values: Any = None) -> Any:
        self.has_written = True
        return self._db.execute(statement, values)

    def add(self, table: Table, /, **values: Any) -> int:
        """Add a row, and return its number."""
        return int(self.write(insert(table), values).inserted_primary_key[0])

    def add_all(self, table: Table, rows: Iterable[Mapping[str, Any]]) -> None:
        if rows := list(rows):
            self.write(insert(table), rows)

    def change(self, table: Table, rows: Mapping[Any, Mapping[str, Any]]) -> None:
        """Set columns of the rows with these ids. Each row must be given the same columns."""
        if rows:
            values = [{"row_id": row_id, **columns} for row_id, columns in rows.items()]
            self.write(update(table).where(table.c.id == bindparam("row_id")), values)

    def remove(self, table: Table, row_ids: Iterable[Any]) -> None:
        if values := [{"row_id": each} for each in row_ids]:
            self.write(delete(table).where(table.c.id == bindparam("row_id")), values)

    def note(self, name: str, default: Any = None) -> Any:
        return next((row.value for row in self.rows_of(NOTES, name=name)), default)

    def set_note(self, name: str, value: Any) -> None:
        self.write(delete(NOTES).filter_by(name=name))
        self.add(NOTES, name=name, value=value)

    def commit(self) -> None:
        """Make all that was written last. A count outside the gradebook tells if it is replaced."""
        if not self.has_written:
            self._db.commit()
            return
        count = max(self.note("commits", 0), self.commits_on_record()) + 1
        self.set_note("commits", count)
        self._db.commit()
        self.has_written = False
        self.course.start_history()
        for marker in self._markers():
            write_json(marker, {"commits": count})

    def roll_back(self) -> None:
        self._db.rollback()
        self.has_written = False

    def wipe_free_space(self) -> None:
        """Have SQLite write its file anew, since deleted rows stay readable there until then."""
        if self.course.gradebook_file:
            self._db.exec_driver_sql("VACUUM")

    def commits_on_record(self) -> int:
        return max(int(read_json(marker).get("commits", 0)) for marker in self._markers())

    def _markers(self) -> list[Path]:
        """Return the files with the count. The second tells when `history` is restored too."""
        marker = self.course.ledger_marker
        return [marker, self.course.folder / "reports" / marker.name]
