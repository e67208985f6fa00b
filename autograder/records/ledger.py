"""One assignment's part of nbgrader's gradebook, read and written many submissions at a time.

The scores, comments and penalties are nbgrader's own rows. One more table keeps the reasons for the
scores, so that the two are saved together or not at all. All of it follows from the history and the work.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from traitlets.config import Config

from assignments.course_folder import Course
from assignments.handouts.notebook import answer_id
from assignments.history import Event
from assignments.issued import Issued, has_work
from assignments.messages import refusal, remedy
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from assignments.storage import check_format
from kinematics_core.errors import InputError

from ..intake.arrivals import Received
from ..intake.upkeep import guard_work, saved_record
from . import formgrader
from .database import Database, NotEntered, as_span, as_time, connect
from .decisions import Decisions, Score
from .rows import Row, new_id
from .settings import load_config

_SUBMISSIONS = "submitted_notebook n JOIN submitted_assignment s ON s.id = n.assignment_id"


@contextmanager
def open_ledger(course: Course, assignment: str, config: Config | None = None) -> Iterator["Ledger"]:
    """No other command changes the course while it is open. Whatever had been lost is first made good."""
    with course.locked(), ExitStack() as stack:
        issued, config = Issued.open(course, assignment), config or load_config(course)
        guard_work(course, issued.name)
        if not (received := saved_record(course, issued.name)):
            from ..intake.collecting import up_to_date  # slow to import, and seldom needed

            received = up_to_date(issued)
        try:
            ledger = Ledger(stack.enter_context(connect(course, config)), issued, config, received)
        except NotEntered:
            stack.close()
            _enter_again(issued, config)
            ledger = Ledger(stack.enter_context(connect(course, config)), issued, config, received)
        yield ledger


def catch_up(course: Course, assignment: str) -> None:
    """Enter any marks that have been made in the formgrader, so that they come before the next entry."""
    with suppress(InputError), open_ledger(course, assignment) as ledger:
        ledger.rows()


def _enter_again(issued: Issued, config: Config) -> None:
    from .gradebook import enter_assignment  # slow to import, and seldom needed

    course, name = issued.course, issued.name
    seen = course.history.ever(name, "dates") or any(
        e.facts.get("fresh") for e in course.history.ever(name, "issue")
    )
    worked = has_work(course, name)
    if worked and not seen and not course.given_up("gradebook.db"):
        raise refusal(
            f"The gradebook is lost, or does not hold '{name}'. An earlier release kept marks by hand and "
            "extensions nowhere else, so restore gradebook.db from a backup.",
            remedy("go on without them", "discard", "gradebook.db"),
        )
    enter_assignment(issued, config)
    if worked:
        print(f"The gradebook had lost '{name}', which is being rebuilt from the history.", file=sys.stderr)


class Ledger:
    """`due` is the deadline in force, and `first_due` the one that was first handed out."""

    def __init__(self, db: Database, issued: Issued, config: Config, received: Received) -> None:
        self.db, self.issued, self.config, self.received = db, issued, config, received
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
        parts = {answer_id(slot): slot.name for slot in issued.slots}
        self._commented = {
            parts.get(name, name): cell for kind, name, cell in cells if kind == "SolutionCell"
        }
        if (
            not set(self._graded)
            == set(self._commented)
            == {part.name for part in issued.slots + issued.written}
        ):
            raise NotEntered
        self.history, record = issued.course.history, _record(text)
        dates = self._dates()
        # A record under the assignment's id tells the file's last deadline from one set in the formgrader.
        self.due = issued.due or (
            None if as_time(entered) == as_time(record.get("due")) else as_time(entered)
        )
        self.due = self.due or (None if record else as_time(dates.get("due")))
        self.first_due = as_time(dates.get("first") or record.get("first_due", record.get("due")))
        if not dates or "head" in record and not self.history.knows(record["head"]):
            self._take_in(record)
        self._note_dates()

    def _dates(self) -> dict[str, Any]:
        return next((event.facts for event in reversed(self.history.ever(self.issued.name, "dates"))), {})

    def _note_dates(self) -> None:
        dates: dict[str, Any] = {
            "due": None if self.issued.due else _iso(self.due),
            "first": _iso(self.first_due),
        }
        if dates != self._dates():
            self.history.add("dates", assignment=self.issued.name, **dates)

    def _take_in(self, record: dict[str, Any]) -> None:
        """What the gradebook holds from before the history, or from a part of it that is lost."""
        name, add = self.issued.name, partial(self.history.add, found=True)
        full, excused = record.get("full_marks", self.full_marks), record.get("excused", self.excused)
        for part in self.issued.slots + self.issued.written:
            if (holds := part.name in full) != (part.name in self.full_marks):
                words = f"{part.label}: {'full marks for all' if holds else 'marked as usual again'}."
                add("full marks", words, name, part=part.name, holds=holds)
        for student in sorted(set(map(self.student_id, excused)) ^ self.excused):
            holds = student not in self.excused
            add("excuse", "Excused." if holds else "No longer excused.", name, student, holds=holds)
        self.rows()
        if "head" in record:
            self.save()

    @property
    def full_marks(self) -> list[str]:
        """The parts for which everyone has them."""
        said = {
            e.facts["part"]: e.facts["holds"] for e in self.history.standing(self.issued.name, "full marks")
        }
        return [name for name, holds in said.items() if holds]

    @property
    def excused(self) -> set[str]:
        said = self._by_student("excuse")
        return {student for student, events in said.items() if events[-1].facts["holds"]}

    def student_id(self, name: str) -> str:
        return self.issued.course.id_of(name)

    def _by_student(self, *kinds: str) -> dict[str, list[Event]]:
        found = defaultdict(list)
        for event in self.history.standing(self.issued.name, *kinds):
            found[self.student_id(event.student)].append(event)
        return found

    def rows_of(self, student: Student) -> list[Row]:
        """A hub files the work under the login, whose case may not be the roster's."""
        names = self.db.select(
            f"SELECT s.student_id FROM {_SUBMISSIONS} WHERE n.notebook_id = :id", id=self._notebook
        )
        own = [name for (name,) in names if self.student_id(name) == student.id]
        return [self.row(name) for name in own or [folder_name(student.id)]]

    def row(self, name: str, overwritten: bool = False) -> Row:
        return self.rows(name, overwritten).get(name) or self.new_rows([name])[name]

    def new_rows(self, names: Sequence[str]) -> dict[str, Row]:
        return self._decided([Row(name) for name in names])

    def _decided(self, rows: Sequence[Row]) -> dict[str, Row]:
        """The rows, with what the history says of each."""
        everyone = self._by_student("mark", "extend", "time")
        for row in rows:
            events = everyone.get(student := self.student_id(row.student), [])
            last = {event.kind: event for event in events}
            row.decisions = Decisions([event for event in events if event.kind == "mark"])
            row.extension = self._extension(student, last.get("extend"))
            entered = as_time(last["time"].facts["time"]) if "time" in last else None
            # A time that was entered in the gradebook stands, where the work came with none.
            if row.record and not row.record.get("stamped", True) and row.timestamp not in (None, entered):
                self.history.add("time", "", self.issued.name, student, time=_iso(row.timestamp))
            elif not row.record:
                row.timestamp = row.timestamp or entered
        return {row.student: row for row in rows}

    def _extension(self, student: str, given: Event | None) -> timedelta:
        """Moodle's counts too, unless the instructor has given one since, or a longer one before."""
        own = timedelta(seconds=given.facts["seconds"] if given else 0)
        until, entry = self.received.extensions.get(student, ("", 0))
        if not (until and self.due) or given and given.number > entry:
            return own
        clock = self.issued.assignment.clock
        end = clock.utc(datetime.fromisoformat(until))
        # Whole days are the calendar's, so the span is an hour out if the clocks change within it.
        return max(own, end - self.due + (end - clock.later(self.due, end - self.due)))

    def rows(self, student: str | None = None, overwritten: bool = False) -> dict[str, Row]:
        """Any edits from the formgrader are taken in, unless it is nbgrader itself that has `overwritten` the row."""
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
        edited = []
        for row in rows.values():
            left = row.record.pop("left", {})
            row.record = row.record if "answers" in row.record else {}
            if not overwritten and formgrader.take_in(
                self.issued, self.history, self.student_id(row.student), row, left
            ):
                edited.append(row)
        if edited:
            self._keep({row.notebook_id: self._record_of(row) for row in edited})
        return self._decided([replace(row.copy(), stored=row) for row in rows.values()])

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
        self._note_dates()
        dates = {"due": _iso(self.issued.due), "first_due": _iso(self.first_due)}
        decided = {"full_marks": self.full_marks, "excused": sorted(self.excused), "head": self.history.head}
        records = {row.notebook_id: self._record_of(row) for row in rows}
        self._keep(records | {self._assignment: {"format": 1, **dates, **decided}})

    def remove(self, rows: Sequence[Row]) -> None:
        """Of work that is no longer there. What was decided about it stays in the history."""
        ids = [{"own": row.notebook_id, "submission": row.submission_id} for row in rows]
        for table in ("grade", "comment", "kinematics_marking"):
            self.db.change(f"DELETE FROM {table} WHERE notebook_id = :own", ids)
        self.db.change("DELETE FROM submitted_notebook WHERE id = :own", ids)
        self.db.change("DELETE FROM submitted_assignment WHERE id = :submission", ids)
        self.db.commit()

    def _record_of(self, row: Row) -> dict[str, Any]:
        return row.record | {"left": formgrader.as_left(row, self.history)}

    def _keep(self, records: dict[str, dict[str, Any]]) -> None:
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
            yield ("grade", "extra_credit", row.notebook_id, cell), score.extra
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
            self.db.insert(table, [{"id": new_id()} | place | more for place in places])


def _record(text: str | None) -> dict[str, Any]:
    record = json.loads(text or "{}")
    check_format(record, "The gradebook")
    return record


def _iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None
