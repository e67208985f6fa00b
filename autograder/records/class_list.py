"""The class, as nbgrader's gradebook holds it."""

from collections.abc import Mapping

import sqlalchemy as sql

from assignments.course_folder import Course

from . import gradebook

_MOVE = (
    "INSERT OR IGNORE INTO student (id) SELECT :new FROM student WHERE id = :old",
    "UPDATE OR REPLACE submitted_assignment SET student_id = :new WHERE student_id = :old",
    "DELETE FROM student WHERE id = :old",
)


def save_class(course: Course) -> None:
    with gradebook.open_gradebook(course) as book:
        gradebook.save_class(book, course)


def move_student(course: Course, moves: Mapping[str, str]) -> None:
    with gradebook.open_gradebook(course) as book:
        for old, new in moves.items():
            for statement in _MOVE:
                book.db.execute(sql.text(statement), {"old": old, "new": new})
        book.db.commit()
