"""The history, all that is behind one student's score, and the decisions that are not marks."""

from pathlib import Path

from assignments import withdrawing
from autograder import discarding, undoing
from autograder.records import allowances
from autograder.reports import trace
from autograder.reports.results import results
from kinematics_core.errors import InputError

from .actions import grade
from .frame import Values, action, screen
from .request import Request

_MOST_ENTRIES = 300


@screen
def history(r: Request) -> Values:
    found = trace.entries(r.course, r.place.get("name", ""))[::-1]
    with r.course.locked():
        undone = r.course.history.undone
    shown = found if "all" in r.place else found[:_MOST_ENTRIES]
    return {"entries": shown, "undone": undone, "earlier": len(found) - len(shown)}


@screen
def student(r: Request) -> Values:
    who = r.course.enrolled(r.place["student"])
    with r.course.locked():
        sections = trace.why(r.course, r.name, who.id)
        own = trace.entries(r.course, r.name, who.id)[::-1]
        (result,) = (each for each in results(r.course, r.name, flags=False) if each.student == who)
        values = {"result": result, "entries": own, "undone": r.course.history.undone}
    # Their own entries are shown with their buttons.
    return values | {"sections": [each for each in sections if each[0] != "History"], "due": r.issued.due}


@action
def undo(r: Request) -> None:
    r.say(undoing.undo(r.course, int(r["entry"])))


@action
def extend(r: Request) -> None:
    issued = r.issued
    due = allowances.grant_extension(issued, _student(r), r.number("days") or 0)
    r.say(f"The work of {r['student']} is due {issued.assignment.clock.show(due)}.")
    grade(r)


@action
def excuse(r: Request) -> None:
    r.say(allowances.excuse(r.course, r.name, _student(r), undo=bool(r["undo"])))


def _student(r: Request) -> str:
    if not r["student"]:
        raise InputError("Choose the student first.")
    return r["student"]


@action
def withdraw(r: Request) -> None:
    if r["yes"]:
        withdrawing.withdraw(r.course, r.name)
        r.say(
            f"{r.name} is a draft again. To bring it back with its work and marks, undo this under History."
        )
    else:
        r.say(f"{r.name} would be a draft again, and leave the totals. Its work and marks would be kept.")
        r.offer = "withdraw", "Do it", {"yes": "yes"}


@action
def discard(r: Request) -> None:
    if r["yes"]:
        r.say(discarding.discard(r.course, Path(r["path"])))
    else:
        r.say(f"The course would go on without {r['path']}. If a backup has it, restore it instead.")
        r.offer = "discard", "Do it", {"path": r["path"], "yes": "yes"}
