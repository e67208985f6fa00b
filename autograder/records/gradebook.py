"""The gradebook through nbgrader's own classes, which make it and enter the class. They are slow to import."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import nbgrader
import sqlalchemy as sql
from nbgrader import api
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issued import Issued
from assignments.roster.ids import folder_name

from .database import unusable
from .settings import load_config

_MARKING = sql.Table(
    "kinematics_marking",
    sql.MetaData(),
    sql.Column("notebook_id", sql.String(32), primary_key=True),
    sql.Column("record", sql.Text, nullable=False),
)


@contextmanager
def open_gradebook(course: Course, config: Config | None = None) -> Iterator[api.Gradebook]:
    folders = CourseDirectory(config=config or load_config(course))
    try:
        _create(folders.db_url)
        with api.Gradebook(folders.db_url, folders.course_id or "default_course") as gradebook:
            yield gradebook
    except sql.exc.DatabaseError as error:
        raise unusable(course, error.orig) from None


def enter_assignment(issued: Issued, config: Config) -> None:
    """Its parts and the class, in place of anything under that name. The notebook to hand out is left alone."""
    from nbformat import from_dict
    from nbgrader.preprocessors import ComputeChecksums, SaveCells

    with open_gradebook(issued.course, config) as gradebook:
        save_class(gradebook, issued.course)
        with suppress(api.MissingEntry):
            gradebook.remove_assignment(issued.name)
        gradebook.add_assignment(issued.name)
    where = {
        "notebook": issued.name,
        "assignment": issued.name,
        "db_url": CourseDirectory(config=config).db_url,
    }
    book = from_dict(notebook.notebook(issued, notebook.handout_cells(issued)))
    for step in (ComputeChecksums(), SaveCells()):
        step.preprocess(book, {"nbgrader": where})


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
