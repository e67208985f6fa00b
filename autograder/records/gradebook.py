"""nbgrader's gradebook, read and written many submissions at a time.

The scores, comments and penalties are nbgrader's own rows. One more table keeps the reasons for the
scores, so that the two are saved together or not at all.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import nbgrader
import sqlalchemy as sql
from jupyter_core.paths import jupyter_config_path
from nbgrader import api
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config, PyFileConfigLoader

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.storage import check_format
from kinematics_core.errors import InputError

_MARKING = sql.Table(
    "kinematics_marking",
    sql.MetaData(),
    sql.Column("notebook_id", sql.String(32), primary_key=True),
    sql.Column("record", sql.Text, nullable=False),
)
_GRADE, _COMMENT = api.Grade.__table__, api.Comment.__table__
_SUBMISSION, _NOTEBOOK = api.SubmittedAssignment.__table__, api.SubmittedNotebook.__table__


@dataclass
class Score:
    auto: float | None = None
    needs_review: bool = True
    manual: float | None = None
    extra: float | None = None

    @property
    def total(self) -> float:
        given = self.auto if self.manual is None else self.manual
        return 0.0 if given is None else given + (self.extra or 0.0)


@dataclass
class Row:
    """One submission. `student` is nbgrader's id, which is the name of the student's folder."""

    student: str
    submission_id: str = field(default_factory=api.new_uuid)
    notebook_id: str = field(default_factory=api.new_uuid)
    saved: bool = False
    timestamp: datetime | None = None
    extension: timedelta | None = None
    late_penalty: float | None = None
    scores: dict[str, Score] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)  # the marker's own, by cell
    record: dict[str, Any] = field(default_factory=dict)

    @property
    def raw_score(self) -> float:
        return round(sum(score.total for score in self.scores.values()), 6)

    @property
    def score(self) -> float:
        return round(max(0.0, self.raw_score - (self.late_penalty or 0.0)), 6)

    @property
    def penalty_basis(self) -> list[float]:
        """What a late penalty depends on that a marker can change."""
        return [self.raw_score, (self.extension or timedelta()).total_seconds()]


def load_config(course: Course) -> Config:
    """nbgrader's settings, as it would find them in the course's folder."""
    config = Config()
    for folder in [*reversed(jupyter_config_path()), str(course.root)]:
        path = Path(folder) / "nbgrader_config.py"
        if path.is_file():
            try:
                config.merge(PyFileConfigLoader(path.name, str(path.parent)).load_config())
            except Exception as error:
                raise InputError(f"{path} cannot be loaded: {error!r}") from None
    config.CourseDirectory.root = str(course.root)
    return config


@contextmanager
def open_gradebook(course: Course, config: Config | None = None) -> Iterator[api.Gradebook]:
    folders = CourseDirectory(config=config or load_config(course))
    try:
        _create(folders.db_url)
        with api.Gradebook(folders.db_url, folders.course_id or "default_course") as gradebook:
            yield gradebook
    except sql.exc.DatabaseError as error:
        raise InputError(f"Cannot use the gradebook in {course.root}: {error.orig}.") from None


def _create(url: str) -> None:
    """nbgrader would run `alembic` to version a new gradebook, which fails unless that is on the PATH."""
    engine = sql.create_engine(url)
    try:
        with engine.begin() as db:
            if not sql.inspect(db).has_table("assignment"):
                from alembic.script import ScriptDirectory

                head = ScriptDirectory(str(Path(nbgrader.__file__).with_name("alembic"))).get_current_head()
                db.execute(sql.text("CREATE TABLE IF NOT EXISTS alembic_version (version_num VARCHAR(32))"))
                db.execute(sql.text("DELETE FROM alembic_version"))
                db.execute(sql.text("INSERT INTO alembic_version VALUES (:head)"), {"head": head})
            _MARKING.create(db, checkfirst=True)
    finally:
        engine.dispose()


def save_class(gradebook: api.Gradebook, course: Course) -> None:
    known = {student.id: student for student in gradebook.students}
    for student in course.students:
        name = folder_name(student.id)
        row = known.get(name) or api.Student(id=name)
        row.first_name = student.first_name or None
        row.last_name = student.last_name or (None if student.first_name else student.name) or None
        row.email = student.email or None
        row.lms_user_id = student.platform_ids.get("lms_user_id", row.lms_user_id)
        gradebook.db.add(row)
    gradebook.db.commit()


def grant_extension(issued: Issued, student_id: str, days: float) -> datetime:
    """Returns the student's own deadline."""
    course = issued.course
    student = course.student(student_id)
    if not student:
        raise InputError(f"'{student_id}' is not in the class.")
    with course.locked(), open_gradebook(course) as gradebook:
        ledger = Ledger(gradebook, issued)
        if not ledger.due:
            raise InputError(f"'{issued.name}' has no deadline. Set `due` in {issued.name}.toml.")
        # A hub files the work under the login, whose case may not be the roster's.
        names = [name for name in ledger.students() if course.student(name) == student]
        ledger.extend(names[0] if names else folder_name(student.id), timedelta(days=days))
        return ledger.due + timedelta(days=days)


class Ledger:
    """One assignment's part of the gradebook."""

    def __init__(self, gradebook: api.Gradebook, issued: Issued) -> None:
        self.db, self.issued = gradebook.db, issued
        try:
            self.notebook = gradebook.find_notebook(issued.name, issued.name)
        except api.MissingEntry:
            self.notebook = None
        self.graded = {cell.name: cell.id for cell in self.notebook.grade_cells} if self.notebook else {}
        if set(self.graded) != {part.name for part in issued.slots + issued.written}:
            raise InputError(
                f"The gradebook does not hold '{issued.name}' as it was issued. Run "
                f"`kinematics issue {issued.name}` again; nobody's problems change."
            )
        self.commented = {cell.name: cell.id for cell in self.notebook.solution_cells}
        # A record under the assignment's id tells the file's last deadline from one set in the formgrader.
        own = sql.select(_MARKING.c.record).where(_MARKING.c.notebook_id == self.notebook.assignment_id)
        taken, entered = _record(self.db.scalar(own)).get("due"), self.notebook.assignment.duedate
        self.due: datetime | None = issued.due or (None if _iso(entered) == taken else entered)

    def take_settings(self) -> None:
        """Bring in the assignment file's points and deadline, to be saved with the next rows."""
        points = {part.name: part.points for part in self.issued.slots + self.issued.written}
        for cell in self.notebook.grade_cells:
            cell.max_score = points[cell.name]
        self.take_deadline()

    def take_deadline(self) -> None:
        self.notebook.assignment.duedate = self.due
        self._keep({self.notebook.assignment_id: {"format": 1, "due": _iso(self.issued.due)}})

    def students(self) -> set[str]:
        """Those who have been graded."""
        graded = _SUBMISSION.join(_NOTEBOOK).join(_MARKING, _MARKING.c.notebook_id == _NOTEBOOK.c.id)
        query = sql.select(_SUBMISSION.c.student_id).select_from(graded)
        return set(self.db.scalars(query.where(_NOTEBOOK.c.notebook_id == self.notebook.id)))

    def rows(self, students: Sequence[str] | None = None) -> dict[str, Row]:
        query = (
            sql.select(_SUBMISSION, _NOTEBOOK.c.id.label("own"), _NOTEBOOK.c.late_submission_penalty)
            .add_columns(_MARKING.c.record)
            .select_from(_SUBMISSION.join(_NOTEBOOK, _NOTEBOOK.c.assignment_id == _SUBMISSION.c.id))
            .outerjoin(_MARKING, _MARKING.c.notebook_id == _NOTEBOOK.c.id)
            .where(_NOTEBOOK.c.notebook_id == self.notebook.id)
        )
        if students is not None:
            query = query.where(_SUBMISSION.c.student_id.in_(students))
        rows = {}
        for found in self.db.execute(query):
            row = Row(found.student_id, found.id, found.own, True, found.timestamp, found.extension)
            row.late_penalty, row.record = found.late_submission_penalty, _record(found.record)
            rows[row.notebook_id] = row
        wanted = query.with_only_columns(_NOTEBOOK.c.id)
        for name, cell_id in self.graded.items():
            for grade in self._of_cell(_GRADE, cell_id, wanted, rows):
                score = Score(
                    grade.auto_score, grade.needs_manual_grade, grade.manual_score, grade.extra_credit
                )
                rows[grade.notebook_id].scores[name] = score
        for name, cell_id in self.commented.items():
            for comment in self._of_cell(_COMMENT, cell_id, wanted, rows):
                if comment.manual_comment:
                    rows[comment.notebook_id].comments[name] = comment.manual_comment
        return {row.student: row for row in rows.values()}

    def _of_cell(self, table: sql.Table, cell_id: str, wanted: Any, rows: dict[str, Row]) -> list[Any]:
        query = sql.select(table).where(table.c.cell_id == cell_id, table.c.notebook_id.in_(wanted))
        return [found for found in self.db.execute(query) if found.notebook_id in rows]

    def save(self, rows: Sequence[Row]) -> None:
        """One transaction. Nothing that a marker enters by hand is ever written here."""
        self._add([row for row in rows if not row.saved])
        changes: dict[sql.Table, list[dict[str, Any]]] = defaultdict(list)
        for row in rows:
            changes[_SUBMISSION].append({"row": row.submission_id, "timestamp": row.timestamp})
            changes[_NOTEBOOK].append({"row": row.notebook_id, "late_submission_penalty": row.late_penalty})
            changes[_GRADE] += [
                {"row": row.notebook_id, "cell": self.graded[name]}
                | {"auto_score": score.auto, "needs_manual_grade": score.needs_review}
                for name, score in row.scores.items()
            ]
        row_id, cell_id = sql.bindparam("row", type_=sql.String), sql.bindparam("cell", type_=sql.String)
        for table, values in changes.items():
            own = [table.c.notebook_id == row_id, table.c.cell_id == cell_id] if table is _GRADE else None
            self.db.execute(table.update().where(*own or [table.c.id == row_id]), values)
        self._keep({row.notebook_id: row.record for row in rows})
        self.db.commit()

    def _keep(self, records: dict[str, dict[str, Any]]) -> None:
        self.db.execute(_MARKING.delete().where(_MARKING.c.notebook_id.in_(records)))
        self._insert(_MARKING, [{"notebook_id": key, "record": json.dumps(r)} for key, r in records.items()])

    def extend(self, student: str, extension: timedelta) -> None:
        row = self.rows([student]).get(student) or Row(student)
        self._add([] if row.saved else [row])
        self.take_deadline()
        own = _SUBMISSION.update().where(_SUBMISSION.c.id == row.submission_id)
        self.db.execute(own, {"extension": extension or None})
        self.db.commit()

    def reopen(self, student: str) -> None:
        """Undo the "nothing to review" that autograde writes when it misses the notebook's usual name."""
        row = self.rows([student])[student]
        self.db.execute(
            _GRADE.update().where(_GRADE.c.notebook_id == row.notebook_id), {"needs_manual_grade": True}
        )

    def _add(self, rows: Sequence[Row]) -> None:
        """What `Gradebook.add_submission` does, without its commit for each."""
        names = [row.student for row in rows]
        known = set(self.db.scalars(sql.select(api.Student.id).where(api.Student.id.in_(names))))
        self._insert(api.Student.__table__, [{"id": name} for name in names if name not in known])
        assignment, notebook = (
            {"assignment_id": self.notebook.assignment_id},
            {"notebook_id": self.notebook.id},
        )
        self._insert(
            _SUBMISSION, [{"id": r.submission_id, "student_id": r.student} | assignment for r in rows]
        )
        self._insert(
            _NOTEBOOK, [{"id": r.notebook_id, "assignment_id": r.submission_id} | notebook for r in rows]
        )
        for table, cells in ((_GRADE, self.graded), (_COMMENT, self.commented)):
            self._insert(
                table, [{"notebook_id": r.notebook_id, "cell_id": c} for r in rows for c in cells.values()]
            )

    def _insert(self, table: sql.Table, values: list[dict[str, Any]]) -> None:
        if values:
            self.db.execute(table.insert(), values)


def _record(text: str | None) -> dict[str, Any]:
    record = json.loads(text or "{}")
    check_format(record, "The gradebook")
    return record


def _iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None
