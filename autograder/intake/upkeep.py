"""What every command checks of the work that has come in. It imports little, since there is seldom anything to do."""

from assignments.course_folder import CLASS_FILE, Course
from assignments.messages import refusal, remedy
from assignments.storage import LaterFormat, read_stored
from kinematics_core.errors import InputError

from .arrivals import Received, received_folder


def guard_work(course: Course, name: str) -> None:
    """Put back whatever has been lost of what was handed in, and keep a copy of whatever is new."""
    course.check_class()
    course.kept.guard(f"received/{name}", "record.json".__ne__)
    course.kept.guard(f"received/{name}/hub/*/*")
    course.kept.guard(f"submitted/*/{name}")
    course.kept.seal("private/printed")
    course.kept.seal(f"received/{name}/scans")


def basis(course: Course, name: str) -> list[str]:
    """Changes with any event that could change whose a file is, or which one counts."""
    events, people = course.history.ever(name, "record", "collect", "undo"), course.kept.version(CLASS_FILE)
    return [events[-1].id if events else "", people.digest if people else ""]


def saved_record(course: Course, name: str) -> Received | None:
    """record.json, if it follows from the history as that stands.

    One that the history knows nothing of is from an early release, or has outlived the history. It is taken in.
    """
    history, folder = course.history, received_folder(course, name)
    path, begun, data = folder / "record.json", history.ever(name, "record"), {}
    try:
        data = read_stored(path) if path.exists() else {}
    except InputError as error:
        if isinstance(error, LaterFormat) or not (begun or course.given_up(course.within(path))):
            raise
    if not begun or "basis" in data and not history.knows(data["basis"][0]):
        if not data and any(folder.glob("[0-9]*")) and not course.given_up(course.within(path)):
            raise refusal(
                f"{path} is lost, and with it who sent each file, and when. Restore it from a backup.",
                remedy("go on without it, and collect the downloads again", "discard", course.within(path)),
            )
        history.add("record", assignment=name, record=data)
    return Received.from_json(folder, data) if data.get("basis") == basis(course, name) else None
