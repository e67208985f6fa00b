"""Where each assignment stands, and what to do next."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from assignments.assignment_file import read_assignment
from assignments.course_folder import Course, assignment_name
from assignments.issued import Issued, bring_back, is_issued, issued_names, read_outline, released_files
from assignments.messages import Message, from_json, message_of, remedy
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode, read_bytes

from ..intake.arrivals import Received
from .given_out import is_exported, pages_behind
from .results import EXCUSED, GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Result, results
from .retries import counted_results, offered, retries_of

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
    excused: int = 0


def status(course: Course) -> list[Standing]:
    """By name. A fault in one assignment is that one's next step, and hides no other."""
    found = []
    with course.locked():
        for name in assignment_names(course):
            try:
                found.append(_standing(course, name))
            except InputError as error:
                found.append(Standing(name, "mend", message_of(error)))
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
            advice = Message("The class is empty.", remedy("load it", "enrol", "FILE"))
            return Standing(name, "enrol", advice, draft.title, draft.due_text)
        advice = Message("Not issued yet.", remedy("issue it", "issue", name))
        if back := bring_back(course, name):
            advice = Message("Withdrawn.", back)
        return Standing(name, "issue", advice, draft.title, draft.due_text)
    issued, found = Issued.open(course, name), results(course, name, flags=False)
    count = Counter("ungraded" if result.change else result.status for result in found)
    standing = Standing(name, *_next(issued, found), issued.title, issued.assignment.due_text)
    return replace(
        standing,
        graded=count[GRADED],
        review=count[NEEDS_REVIEW],
        ungraded=count["ungraded"],
        absent=count[NOT_SUBMITTED],
        excused=count[EXCUSED],
    )


def _next(issued: Issued, found: list[Result]) -> tuple[Step, str]:
    name, received = issued.name, Received.open(issued.course, issued.name)
    marked = [result for result in found if result.folder]

    def step(step: Step, cause: str, aim: str, verb: str, *more: str) -> tuple[Step, str]:
        return step, Message(cause, remedy(aim, verb, name, *more))

    course, retry = issued.course, issued.assignment.retry
    wanted = offered(course, retry.of, retry.below)[0] if retry else [result.student.id for result in found]
    if lacking := sum(not issued.has(student_id) for student_id in wanted):
        return step("issue", f"{lacking} student(s) have no problems yet.", "give them some", "issue")
    if received.unsettled:
        return step("settle", "Some collected files need your decision.", "settle them", "collect")
    if received.pages:
        return "settle", from_json(received.pages)
    if any(result.change for result in found):
        return step("grade", "There is work to grade.", "grade it", "grade")
    if any(part.query for result in found for part in result.parts + result.written):
        return step("review", "Answers wait for you.", "see them", "score")
    if doubted := [result for result in found if result.notes]:
        note = message_of(doubted[0].notes[0])
        return "settle", Message(f"{doubted[0].student.id}: {note.cause}", *note.remedies)
    if not marked and not _is_written(issued):
        return step("issue", "The page to hand out has not been written.", "write it", "issue")
    if not marked:
        return step("collect", "Hand it out.", "take the work in", "collect", "ZIP")
    if pages_behind(issued, marked):
        return step("feedback", "", "write the feedback", "feedback")
    first = Issued.open(course, retry.of) if retry else issued
    counted = counted_results(course, first.name) if retries_of(course, first.name) else found
    if not is_exported(first, counted):
        return "export", Message("", remedy("write the grades", "export", first.name))
    return "done", "The feedback and the export are up to date."


def _is_written(issued: Issued) -> bool:
    """The first release wrote a notebook, and no page."""
    notebook, page = released_files(issued.course, issued.name)
    wanted = (
        [notebook, page] if read_outline(issued.course, issued.name).get("strict_carries") else [notebook]
    )
    # A release that removed nothing first may have been stopped with the old edition still there.
    return all(path.exists() and issued.edition.encode() in path.read_bytes() for path in wanted)
