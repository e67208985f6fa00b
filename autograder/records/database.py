"""Plain SQL on the gradebook. SQLAlchemy is slow to import, so it is used only where sqlite3 will not do."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from typing import Any

from traitlets.config import Config

from assignments.course_folder import Course
from kinematics_core.errors import InputError

from ..gradebook_address import gradebook_url

_EPOCH = datetime(1970, 1, 1)  # SQLAlchemy stores a span of time as a date after this one


class NotEntered(Exception):
    """The gradebook is missing, or does not hold an assignment as it was issued."""


class Database:
    """Nothing is saved until `commit`. Parameters are written `:name`."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection: Any = connection

    def select(self, query: str, **values: Any) -> list[Any]:
        return list(self._connection.execute(query, values))

    def change(self, statement: str, rows: Sequence[Mapping[str, Any]]) -> None:
        self._connection.executemany(statement, [{key: _stored(row[key]) for key in row} for row in rows])

    def insert(self, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
        if rows:
            self.change(f"INSERT INTO {table} ({', '.join(rows[0])}) VALUES (:{', :'.join(rows[0])})", rows)

    def commit(self) -> None:
        self._connection.commit()


class _Elsewhere(Database):
    """A gradebook at some other `db_url`."""

    def select(self, query: str, **values: Any) -> list[Any]:
        from sqlalchemy import text

        return list(self._connection.execute(text(query), values))

    def change(self, statement: str, rows: Sequence[Mapping[str, Any]]) -> None:
        from sqlalchemy import text

        if self._connection.dialect.name != "postgresql":  # which alone has a type for a span of time
            rows = [{key: _stored(row[key]) for key in row} for row in rows]
        if rows:
            self._connection.execute(text(statement), rows)


@contextmanager
def connect(course: Course, config: Config) -> Iterator[Database]:
    url = config.CourseDirectory.get("db_url")
    url = None if url == gradebook_url(course.root.resolve()) else url
    if url and (not url.startswith("sqlite:///") or "?" in url):
        import sqlalchemy

        try:
            with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).connect() as connection:
                yield _Elsewhere(connection)  # type: ignore[arg-type]
        except sqlalchemy.exc.DatabaseError as error:
            raise unusable(course, error.orig) from None
        return
    path = course.root / (url.removeprefix("sqlite:///") if url else "gradebook.db")
    if not path.exists():
        raise NotEntered
    try:
        with closing(sqlite3.connect(path, timeout=30)) as own:
            if not own.execute("SELECT 1 FROM sqlite_master WHERE name = 'kinematics_marking'").fetchall():
                raise NotEntered
            yield Database(own)
    except sqlite3.DatabaseError as error:
        raise unusable(course, error) from None


def unusable(course: Course, error: object) -> InputError:
    how = (
        ""
        if isinstance(error, sqlite3.OperationalError)
        else " If it is damaged, move it away: it is rebuilt."
    )
    return InputError(f"Cannot use the gradebook in {course.root}: {error}.{how}")


def _stored(value: Any) -> Any:
    value = _EPOCH + value if isinstance(value, timedelta) else value
    return value.isoformat(" ", "microseconds") if isinstance(value, datetime) else value


def as_time(value: str | datetime | None) -> datetime | None:
    return datetime.fromisoformat(value) if isinstance(value, str) else value


def as_span(value: str | datetime | timedelta | None) -> timedelta:
    return value if isinstance(value, timedelta) else (as_time(value) or _EPOCH) - _EPOCH
