"""Where each assignment stands, and what to do next."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from assignments.assignment_file import read_assignment
from assignments.course_folder import Course, assignment_name
from assignments.issued import Issued, is_issued, issued_names
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode, read_bytes

from ..intake.arrivals import Received
from .given_out import is_exported, pages_behind
from .results import GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Result, command, results

Step = Literal["mend", "enrol", "issue", "collect", "settle", "grade", "review", "feedback", "export", "done"]


@dataclass(frozen=True)
class Standing:
    """The counts are of students, and are all 0 until it is issued. `ungraded` work is new, or has changed."""

    name: str
    step: Step
    advice: str
    title: str = ""
    due: str = ""
    graded: int = 0
    review: int = 0
    ungraded: int = 0
    absent: int = 0


def status(course: Course) -> list[Standing]:
    """By name. A fault in one assignment is that one's next step, and hides no other."""
    found = []
    for name in assignment_names(course):
        try:
            found.append(_standing(course, name))
        except InputError as error:
            found.append(Standing(name, "mend", str(error)))
    return found


def assignment_names(course: Course) -> list[str]:
    return sorted({*issued_names(course), *_drafts(course)}, key=natural)


def natural(name: str) -> str:
    """Sorts hw2 before hw10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name.casefold())


def _drafts(course: Course) -> list[str]:
    """A course's folder may hold families and mechanisms too."""
    names = []
    for path in course.root.glob("*.toml"):
        with suppress(InputError):
            if "[[problems" in decode(read_bytes(path, 10**6)).replace(" ", ""):
                names.append(assignment_name(path.name))
    return names


def _standing(course: Course, name: str) -> Standing:
    if not is_issued(course, name):
        draft = read_assignment(course.assignment_file(name))
        if not course.students:
            return Standing(
                name, "enrol", "Load the class: `kinematics enrol FILE`.", draft.title, draft.due_text
            )
        return Standing(
            name, "issue", f"Not issued yet: {command('issue', name)}.", draft.title, draft.due_text
        )
    issued, found = Issued.open(course, name), results(course, name, flags=False)
    count = Counter("ungraded" if result.change else result.status for result in found)
    standing = Standing(name, *_next(issued, found), issued.title, issued.assignment.due_text)
    return replace(
        standing,
        graded=count[GRADED],
        review=count[NEEDS_REVIEW],
        ungraded=count["ungraded"],
        absent=count[NOT_SUBMITTED],
    )


def _next(issued: Issued, found: list[Result]) -> tuple[Step, str]:
    name, received = issued.name, Received.open(issued.course, issued.name)
    marked = [result for result in found if result.folder]
    if lacking := sum(not issued.has(result.student.id) for result in found):
        return "issue", f"{lacking} student(s) have no problems yet: {command('issue', name)}."
    if received.unsettled or received.placing:
        return "settle", f"Some collected files need your decision: {command('collect', name)}."
    if any(result.change for result in found):
        return "grade", f"There is work to grade: {command('grade', name)}."
    if any(part.query for result in found for part in result.parts + result.written):
        how = command("score", name)
        return "review", f"Answers wait for you: open `kinematics desk`, or list them with {how}."
    if doubted := [result for result in found if result.notes]:
        return "settle", f"{doubted[0].student.id}: {doubted[0].notes[0]}"
    if not marked:
        return "collect", f"Hand it out, then take the work in: {command('collect', name, 'ZIP')}."
    if pages_behind(issued, marked):
        return "feedback", f"Write the feedback: {command('feedback', name)}."
    if not is_exported(issued, found):
        return "export", f"Write the grades: {command('export', name)}."
    return "done", "The feedback and the export are up to date."
