"""Puts a family in an assignment. A student's site lacks what this imports, so nothing imports it until asked."""

from contextlib import suppress
from pathlib import Path

from assignments import drafts
from assignments.course_folder import Course, assignment_name
from assignments.issued import is_issued
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import read_toml

from .files import keys_of

NEW_ASSIGNMENT = "a new assignment"


def open_assignments(folder: Path) -> list[str]:
    """Those that are not yet issued, and so can take another problem."""
    course, names = Course.find(folder), []
    for path in sorted(course.root.glob("*.toml")):
        with suppress(InputError):
            if "problems" in keys_of(path) and not is_issued(course, assignment_name(path.stem)):
                names.append(path.stem)
    return [*names, NEW_ASSIGNMENT]


def assign(family: Path, name: str) -> str:
    """Add a family to an assignment, and return the assignment's name."""
    course = Course.find(family.parent)
    pick = drafts.Pick(family.resolve().relative_to(course.root).as_posix(), (), None)
    if name == NEW_ASSIGNMENT:
        name = next(f"hw{n}" for n in range(1, 10_000) if not course.assignment_file(f"hw{n}").exists())
        drafts.write_new(course, name, drafts.problems_text(name, "", [pick]))
        return name
    if name not in open_assignments(course.root):
        raise InputError(f"{name} has been issued, or is gone. Choose another assignment.")
    was = drafts.read_text(course, name)
    if all(each.get("family") != pick.family for each in read_toml(course.assignment_file(name))["problems"]):
        entry = drafts.problems_text(name, "", [pick]).partition("\n")[2]
        drafts.rewrite(course, name, f"{was.rstrip()}\n{entry}", was)
    return name
