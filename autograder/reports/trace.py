"""How things came to be as they are: the history's entries, and all that is behind one student's score."""

from collections.abc import Iterator

from assignments.course_folder import Course, assignment_name
from assignments.history import Event
from assignments.issued import issued_names
from kinematics_core.errors import InputError

from ..intake.account import fates
from ..intake.attempts import HandIns, Time
from ..intake.choosing import match
from ..intake.pile.accounting import pages_of_student
from ..intake.pile.pages import Pile
from ..reading.submitted_folder import submitted_folders
from ..records.ledger import Ledger, catch_up, open_ledger
from .results import EXCUSED, NOT_SUBMITTED, Result
from .retries import counted_results

Section = tuple[str, list[str]]


def entries(course: Course, assignment: str = "", student: str = "") -> list[Event]:
    """Oldest first, with any marks that have been made in the formgrader. Either name narrows the list."""
    name = assignment and assignment_name(assignment)
    with course.locked():
        for each in [name] if name else issued_names(course):
            catch_up(course, each)
        who = student and (course.former(student) or course.enrolled(student)).id
        return [e for e in course.history.entries if name in ("", e.assignment) and who in ("", e.student)]


def why(course: Course, assignment: str, student_id: str) -> list[Section]:
    """Headings, each with its lines."""
    with open_ledger(course, assignment) as ledger:
        student, name = course.enrolled(student_id), ledger.issued.name
        if not (
            result := next((each for each in counted_results(course, name) if each.student == student), None)
        ):
            raise InputError(f"{student.id} was not given the retry '{name}'.")
        undone = course.history.undone
        own = [
            each
            for each in entries(course, name)
            if each.student == student.id or not each.student and each.kind != "undo"
        ]
        sections = {
            "Score": [_standing(result), *filter(None, [result.late_sum]), *result.retried, *result.notes],
            "Files": list(_files(ledger, result)),
            "Scanned pages": list(pages_of_student(Pile(ledger.issued), student.id)),
            "Deadline": list(_deadline(ledger, result)),
            "Parts": list(_parts(result)),
            "History": [f"{e.number}. {e.words}{' (taken back)' * (e.number in undone)}" for e in own],
        }
    return [(heading, lines) for heading, lines in sections.items() if lines]


def _standing(result: Result) -> str:
    if result.status in (EXCUSED, NOT_SUBMITTED) or result.score is None:
        return f"{result.status.capitalize()}."
    return f"{round(result.score, 2):g} of {result.max_score:g}, {result.status}."


def _files(ledger: Ledger, result: Result) -> Iterator[str]:
    issued, received, who = ledger.issued, ledger.received, result.student.id
    matches, clock = match(issued, received), issued.assignment.clock
    fate = fates(matches, received)
    for number, origin in matches.origins.items():
        if who in (origin.owner, origin.sender, *origin.suspects):
            file = received.arrival(number)
            times = " and ".join(map(clock.show, file.handed_in(clock.zone)))
            sender = f", sent by {origin.sender}" * (origin.sender not in ("", who))
            when = f", handed in {times}" if times else ", marked late by the platform" * bool(file.late)
            yield f"File {number}, {file.path}{sender}{when}: {fate[number]}."
    for folder in submitted_folders(issued.course, issued.name):
        if issued.course.student(folder.parent.name) == result.student:
            for attempt in HandIns(issued, received).of(folder).attempts:
                if attempt.number is None:
                    yield f"{attempt.label}, {_when(attempt, ledger)}."


def _when(time: Time, ledger: Ledger) -> str:
    return f"handed in {ledger.issued.assignment.clock.show(time.sent)}" if time.sent else "with no time"


def _deadline(ledger: Ledger, result: Result) -> Iterator[str]:
    if ledger.due:
        show, assignment = ledger.issued.assignment.clock.show, ledger.issued.assignment
        yield f"The class's is {show(ledger.due)}. {assignment.late or ''}".strip()
        if result.due:
            yield f"With their extension, theirs is {show(result.due)}."
        if result.parts:
            yield f"The work that counts was {_when(Time(result.timestamp), ledger)}.".replace(
                "was with", "came with"
            )


def _parts(result: Result) -> Iterator[str]:
    for part in sorted(
        result.parts + result.written, key=lambda part: int(part.slot.label.partition("(")[0])
    ):
        given = "no mark" if part.score is None else f"{round(part.score, 2):g}"
        how = ["by hand" if part.manual else part.mark.reason.rstrip(".") if part.mark else ""]
        how += [f"read as “{part.reading}”"] * bool(part.reading) + [f"“{part.comment}”"] * bool(part.comment)
        yield f"{part.slot.label}: {given} of {part.slot.points:g}. {'; '.join(filter(None, how))}".strip()
