"""What an instructor allows one student: more time, or leave to hand in nothing."""

from datetime import datetime, timedelta

from assignments.course_folder import Course
from assignments.issued import Issued
from kinematics_core.errors import InputError

from .formgrader import extension_words
from .ledger import open_ledger


def grant_extension(issued: Issued, student_id: str, days: float) -> datetime:
    """Returns the student's own deadline."""
    course, extension = issued.course, timedelta(days=days)
    with open_ledger(course, issued.name) as ledger:
        student = course.enrolled(student_id)  # only now, since this may have waited behind a change of ids
        if not ledger.due:
            raise InputError(f"'{issued.name}' has no deadline. Set `due` in {issued.name}.toml.")
        ledger.rows_of(student)  # whatever was done in the formgrader came first
        seconds = extension.total_seconds()
        course.history.add("extend", extension_words(seconds), issued.name, student.id, seconds=seconds)
        ledger.save(ledger.rows_of(student))
        return ledger.issued.assignment.clock.later(ledger.due, extension)


def excuse(course: Course, assignment: str, student_id: str, undo: bool = False) -> str:
    """Take an assignment out of a student's total, whatever they have handed in. Returns what to say."""
    with open_ledger(course, assignment) as ledger:
        student, name = course.enrolled(student_id), ledger.issued.name
        ledger.rows()  # whatever was done in the formgrader came first
        course.history.add(
            "excuse", "No longer excused." if undo else "Excused.", name, student.id, holds=not undo
        )
        ledger.save()
    if undo:
        return f"{student.id} is no longer excused from {name}."
    return f"{student.id} is excused from {name}. It leaves their total, and they are never sent a 0."
