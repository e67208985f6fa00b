"""One assignment's part of nbgrader's gradebook, read and written many submissions at a time.

The scores, comments and penalties are nbgrader's own rows. One more table keeps the reasons for the
scores, so that the two are saved together or not at all.
"""

import json
import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from traitlets.config import Config

from assignments.course_folder import Course
from assignments.handouts.notebook import answer_id
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.storage import check_format
from kinematics_core.errors import InputError

from .database import Database, as_span, as_time, connect
from .settings import load_config

_SUBMISSIONS = "submitted_notebook n JOIN submitted_assignment s ON s.id = n.assignment_id"


def _new_id() -> str:
    return uuid.uuid4().hex


@dataclass
class Score:
    auto: float | None = None
    needs_review: bool = True
    manual: float | None = None
    extra: float | None = None
    comment: str = ""

    @property
    def total(self) -> float:
        given = self.auto if self.manual is None else self.manual
        return 0.0 if given is None else given + (self.extra or 0.0)


@dataclass
class Row:
    """One submission. `student` is nbgrader's id, which is the name of the student's folder.

    `stored` is the row as it was read, if the gradebook has it.
    """

    student: str
    submission_id: str = field(default_factory=_new_id)
    notebook_id: str = field(default_factory=_new_id)
    timestamp: datetime | None = None
    extension: timedelta = timedelta()
    late_penalty: float | None = None
    scores: dict[str, Score] = field(default_factory=dict)
    record: dict[str, Any] = field(default_factory=dict)
    stored: "Row | None" = None

    @property
    def raw_score(self) -> float:
        return round(sum(score.total for score in self.scores.values()), 6)

    @property
    def score(self) -> float:
        return round(max(0.0, self.raw_score - (self.late_penalty or 0.0)), 6)

    def copy(self) -> "Row":
        return replace(self, scores={name: Score(**vars(score)) for name, score in self.scores.items()})


@contextmanager
def open_ledger(course: Course, assignment: str, config: Config | None = None) -> Iterator["Ledger"]:
    """No other command changes the course while it is open."""
    with course.locked():
        issued, config = Issued.open(course, assignment), config or load_config(course)
        with connect(course, config) as db:
            yield Ledger(db, issued, config)


def grant_extension(issued: Issued, student_id: str, days: float) -> datetime:
    """Returns the student's own deadline."""
    course, extension = issued.course, timedelta(days=days)
    student = course.student(student_id)
    if not student:
        raise InputError(f"'{student_id}' is not in the class.")
    with open_ledger(course, issued.name) as ledger:
        if not ledger.due:
            raise InputError(f"'{issued.name}' has no deadline. Set `due` in {issued.name}.toml.")
        # A hub files the work under the login, whose case may not be the roster's.
        rows = [row for name, row in ledger.rows().items() if course.student(name) == student]
        ledger.save([replace(row, extension=extension) for row in rows or [Row(folder_name(student.id))]])
        return ledger.issued.assignment.clock.later(ledger.due, extension)


class Ledger:
    """`due` is the deadline in force, and `first_due` the one that was first handed out.

    `full_marks` names the parts for which everyone has them.
    """

    def __init__(self, db: Database, issued: Issued, config: Config) -> None:
        self.db, self.issued, self.config = db, issued, config
        found = db.select(
            "SELECT n.id, a.id, a.duedate, m.record FROM notebook n JOIN assignment a ON a.id = n.assignment_id "
            "LEFT JOIN kinematics_marking m ON m.notebook_id = a.id WHERE a.name = :name AND n.name = :name",
            name=issued.name,
        )
        notebook, assignment, entered, text = found[0] if found else ("", "", None, None)
        self._notebook: str = notebook
        self._assignment: str = assignment
        cells = db.select("SELECT type, name, id FROM base_cell WHERE notebook_id = :id", id=self._notebook)
        self._graded = {name: cell for kind, name, cell in cells if kind == "GradeCell"}
        if set(self._graded) != {part.name for part in issued.slots + issued.written}:
            raise InputError(
                f"The gradebook does not hold '{issued.name}' as it was issued. Run "
                f"`kinematics issue {issued.name}` again; nobody's problems change."
            )
        parts = {answer_id(slot): slot.name for slot in issued.slots}
        self._commented = {
            parts.get(name, name): cell for kind, name, cell in cells if kind == "SolutionCell"
        }
        # A record under the assignment's id tells the file's last deadline from one set in the formgrader.
        record = _record(text)
        self.due = issued.due or (
            None if as_time(entered) == as_time(record.get("due")) else as_time(entered)
        )
        self.first_due = as_time(record.get("first_due", record.get("due")))
        self.full_marks: list[str] = record.get("full_marks", [])

    def rows(self, student: str | None = None) -> dict[str, Row]:
        where = f"FROM {_SUBMISSIONS} WHERE n.notebook_id = :id" + " AND s.student_id = :student" * bool(
            student
        )
        # Grades and comments are indexed by their cell.
        of_cells = "cell_id IN (SELECT id FROM base_cell WHERE notebook_id = :id)"
        of_cells += f" AND notebook_id IN (SELECT n.id {where})" * bool(student)
        select = partial(self.db.select, id=self._notebook, student=student)
        rows = {
            own: Row(name, submission, own, as_time(sent), as_span(extension), penalty, {}, _record(text))
            for own, name, submission, sent, extension, penalty, text in select(
                "SELECT n.id, s.student_id, s.id, s.timestamp, s.extension, n.late_submission_penalty, "
                f"(SELECT record FROM kinematics_marking m WHERE m.notebook_id = n.id) {where}"
            )
        }
        names = {cell: name for cells in (self._graded, self._commented) for name, cell in cells.items()}
        for own, cell, auto, review, manual, extra in select(
            "SELECT notebook_id, cell_id, auto_score, needs_manual_grade, manual_score, extra_credit "
            f"FROM grade WHERE {of_cells}"
        ):
            if own in rows:
                rows[own].scores[names[cell]] = Score(auto, bool(review), manual, extra)
        for own, cell, comment in select(
            f"SELECT notebook_id, cell_id, manual_comment FROM comment WHERE {of_cells} AND manual_comment <> ''"
        ):
            if own in rows and names.get(cell) in rows[own].scores:
                rows[own].scores[names[cell]].comment = comment
        return {row.student: replace(row.copy(), stored=row) for row in rows.values()}

    def save(self, rows: Sequence[Row] = ()) -> None:
        """One transaction, with the assignment file's points and deadline.

        Only what differs from the row as it was read is written, since the formgrader may be at work too.
        """
        self._add([row for row in rows if not row.stored])
        changes: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for row in rows:
            before = dict(self._fields(row.stored or Row(row.student, row.submission_id, row.notebook_id)))
            for (table, column, own, cell), value in self._fields(row):
                if value != before[table, column, own, cell]:
                    where = "notebook_id = :own AND cell_id = :cell" if cell else "id = :own"
                    statement = f"UPDATE {table} SET {column} = :value WHERE {where}"
                    changes[statement].append({"value": value, "own": own, "cell": cell})
        for statement, values in changes.items():
            self.db.change(statement, values)
        parts = self.issued.slots + self.issued.written
        points = [{"id": self._graded[part.name], "points": part.points} for part in parts]
        self.db.change("UPDATE grade_cells SET max_score = :points WHERE id = :id", points)
        due = {"id": self._assignment, "due": self.due}
        self.db.change("UPDATE assignment SET duedate = :due WHERE id = :id", [due])
        dates = {"due": _iso(self.issued.due), "first_due": _iso(self.first_due)}
        records = {row.notebook_id: row.record for row in rows if row.record}
        records[self._assignment] = {"format": 1, **dates, "full_marks": self.full_marks}
        kept = [{"notebook_id": key, "record": json.dumps(record)} for key, record in records.items()]
        self.db.change("DELETE FROM kinematics_marking WHERE notebook_id = :notebook_id", kept)
        self.db.insert("kinematics_marking", kept)
        self.db.commit()

    def _fields(self, row: Row) -> Iterator[tuple[tuple[str, str, str, str], Any]]:
        """Each value that is ours to write, after its table, column, row and cell."""
        yield ("submitted_assignment", "timestamp", row.submission_id, ""), row.timestamp
        yield ("submitted_assignment", "extension", row.submission_id, ""), row.extension or None
        yield ("submitted_notebook", "late_submission_penalty", row.notebook_id, ""), row.late_penalty
        for name, cell in self._graded.items():
            score = row.scores.get(name) or Score()
            yield ("grade", "auto_score", row.notebook_id, cell), score.auto
            yield ("grade", "needs_manual_grade", row.notebook_id, cell), score.needs_review
            yield ("grade", "manual_score", row.notebook_id, cell), score.manual
            yield ("comment", "manual_comment", row.notebook_id, self._commented[name]), score.comment or None

    def _add(self, rows: Sequence[Row]) -> None:
        """What `Gradebook.add_submission` does, without its commit for each."""
        known = {name for (name,) in self.db.select("SELECT id FROM student")} if rows else set()
        self.db.insert("student", [{"id": row.student} for row in rows if row.student not in known])
        assignment, notebook = {"assignment_id": self._assignment}, {"notebook_id": self._notebook}
        self.db.insert(
            "submitted_assignment",
            [{"id": r.submission_id, "student_id": r.student} | assignment for r in rows],
        )
        self.db.insert(
            "submitted_notebook",
            [
                {"id": r.notebook_id, "assignment_id": r.submission_id, "flagged": False} | notebook
                for r in rows
            ],
        )
        for table, cells, more in (
            ("grade", self._graded, {"needs_manual_grade": True}),
            ("comment", self._commented, {}),
        ):
            places = [{"notebook_id": r.notebook_id, "cell_id": c} for r in rows for c in cells.values()]
            self.db.insert(table, [{"id": _new_id()} | place | more for place in places])


def _record(text: str | None) -> dict[str, Any]:
    record = json.loads(text or "{}")
    check_format(record, "The gradebook")
    return record


def _iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None
