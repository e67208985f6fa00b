"""A file that leaves the course is put back. This is how one leaves on purpose, or is given up for lost."""

from pathlib import Path

from assignments.course_folder import Course
from assignments.history import Event
from assignments.messages import refusal, remedy
from assignments.storage import LaterFormat, read_stored
from kinematics_core.errors import InputError

from .intake.arrivals import Received


def discard(course: Course, path: Path) -> str:
    """`path` is a file or a student's folder, from the course's own folder if it is not whole."""
    whole = (course.root / path).resolve()
    if not whole.is_relative_to(course.root.resolve()):
        raise InputError(f"{path} is not in the course.")
    parts = whole.relative_to(course.root.resolve()).parts
    name = "/".join(parts)
    is_work = parts[:1] == ("submitted",) and len(parts) > 1 or parts[2:3] == ("hub",) and len(parts) > 3
    # The file may be one without which the course will not open.
    with course.locked(guarded=False):
        if (
            whole.exists()
            and not is_work
            and (whole.is_dir() or whole.stat().st_size and not _is_damaged(whole))
        ):
            raise InputError(f"{name} is neither lost nor a student's work, so it stays.")
        for depth in ("", "/*", "/*/*") if whole.is_dir() else ():
            course.kept.accept(name + depth)
        if is_work and whole.is_file():
            course.kept.guard(name.rpartition("/")[0], whole.name.__eq__)
        known = (
            f"{folder}/{file}".lstrip("/") for folder, files in course.kept.folders.items() for file in files
        )
        files = [each for each in known if each == name or is_work and each.startswith(f"{name}/")]
        if is_work and not files:
            raise InputError(f"The course knows of no work at {name}.")
        for file in files if parts[0] == "submitted" else ():
            _check_not_collected(course, file)
        assignments = {file.split("/")[2 if parts[0] == "submitted" else 1] for file in files if is_work}
        assignment = min(assignments) if len(assignments) == 1 else ""
        course.kept.write(
            dict.fromkeys(files), "discard", f"Went on without {name}.", assignment=assignment, path=name
        )
    return f"The course goes on without {name}."


def take_back_discard(course: Course, entry: Event, words: str) -> None:
    files = {path: was and course.kept.content(path, was) for path, was in entry.facts["was"].items()}
    if there := [path for path, data in files.items() if data and (course.root / path).exists()]:
        raise InputError(f"Another file is now at {there[0]}, so the old one cannot be put back.")
    course.kept.write(files, "discard", words, assignment=entry.assignment, path="", undoes=entry.number)


def _is_damaged(path: Path) -> bool:
    try:
        return path.name == "record.json" and not read_stored(path)
    except InputError as error:
        return not isinstance(error, LaterFormat)


def _check_not_collected(course: Course, path: str) -> None:
    _, folder, assignment, name = path.split("/")
    student, received = course.student(folder), Received.open(course, assignment)
    if student and student.id in received.attempts and name.split(".")[0] in (assignment, "timestamp"):
        number = received.attempts[student.id][-1][0]
        raise refusal(
            f"{path} comes from collected file {number}.",
            remedy("ignore that file", "collect", assignment, ignore=str(number)),
            remedy("give its time", "collect", assignment, time=f"{number}=TIME"),
        )
