"""Taking a platform's zip, a folder or answers from paper into nbgrader's submitted/. Every notebook is kept."""

import hashlib
import secrets
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from pathlib import Path

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from assignments.storage import write_whole
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from ..reading.work import identify
from . import typed_in
from .archives import Entry, Unpacker, saved_at
from .arrivals import Arrival, Received
from .file_names import PAPER, Directory
from .senders import Doubt, Matcher, Matches


@dataclass(frozen=True)
class Settlements:
    """The instructor's word on files, by their numbers. It is remembered.

    `by_notebook` gives each file from a sender who is not in the class to the student named in it.
    """

    assign: Mapping[int, str] = field(default_factory=dict)
    ignore: Iterable[int] = ()
    times: Mapping[int, datetime] = field(default_factory=dict)
    by_notebook: bool = False


@dataclass(frozen=True)
class Collected:
    """`late` lists those whom the platform marks late without saying by how much.

    `emptied` lists those whose answers come from an earlier spreadsheet, and are not in this one.
    """

    matches: Matches
    changed: list[str]
    late: list[str]
    untimed: list[str]
    received: Received
    emptied: list[str] = field(default_factory=list)


def collect(
    course: Course,
    assignment: str,
    source: Path | None = None,
    settlements: Settlements | None = None,
    *,
    zone: tzinfo | None = None,
    file_times: bool = False,
    encoding: str | None = None,
    progress: Callable[[Iterable[Entry]], Iterable[Entry]] = iter,
) -> Collected:
    """Add the files in `source` to those already received, and put each student's latest in submitted/.

    `zone` is that of the platform's clock, if not this computer's. With `file_times`, a file whose name
    gives no time was handed in when it was last saved.
    """
    issued = Issued.open(course, assignment)
    with course.locked():
        received = Received.open(course, issued.name)
        paths: set[str] = set()
        if source is not None:
            directory = Directory(course.students, issued.name)
            entries = progress(_entries(issued, source, directory, encoding))
            paths = _receive(received, entries, directory, zone, file_times)
            if not paths:
                raise InputError(f"{source} holds no submissions.")
        _settle(issued, received, settlements or Settlements(), zone)
        received.save()
        collected = _place_all(issued, received)
        received.save()
    if any(path.startswith(PAPER) for path in paths):
        counted = collected.matches.counted.items()
        collected.emptied.extend(
            who for who, a in counted if a.path.startswith(PAPER) and a.path not in paths
        )
    return collected


def _entries(issued: Issued, source: Path, directory: Directory, encoding: str | None) -> Iterable[Entry]:
    root = issued.course.root
    if any(source.resolve().is_relative_to(root / own) for own in ("submitted", "received")):
        raise InputError(f"{source} is already part of the course. Run `kinematics grade`.")
    if root.is_relative_to(source.resolve()):
        raise InputError(f"{source} holds the whole course. Put the submissions in their own folder.")
    if source.suffix.lower() not in typed_in.SUFFIXES or source.is_dir():
        return Unpacker(source, lambda name: bool(directory.mentioned(name)))
    notebooks = typed_in.paper_notebooks(issued, source, encoding)
    return [Entry(f"{PAPER}/{folder_name(id)}", saved_at(source), data) for id, data in notebooks.items()]


def _receive(
    received: Received, entries: Iterable[Entry], directory: Directory, zone: tzinfo | None, file_times: bool
) -> set[str]:
    known = {(arrival.path, arrival.digest): arrival for arrival in received.arrivals}
    batch = max((arrival.batch for arrival in received.arrivals), default=0) + 1
    stamps, seen = {}, []
    for entry in entries:
        folder, _, name = entry.path.rpartition("/")
        upload = directory.upload(entry.path)
        if name.lower() == "timestamp.txt":
            # nbgrader's own layout. One inside a student's upload is only the student's word.
            if not upload.sender and ".zip/" not in entry.path.lower():
                stamps[folder] = _read_stamp(entry.data)
            continue
        if upload.receipt:
            continue
        digest = _digest(entry.data)
        arrival = known.get((entry.path, digest))
        if arrival is None:
            claim = identify(entry.data)
            assignment = received.folder.name if entry.path.startswith(PAPER) else claim.assignment
            arrival = Arrival(len(received.arrivals) + 1, batch, entry.path, digest, "", entry.fault)
            arrival.claimed_id, arrival.claimed_assignment = claim.student_id, assignment
            received.arrivals.append(known.setdefault((entry.path, digest), arrival))
        if not entry.fault and not received.copy_of(arrival).exists():
            write_whole(received.copy_of(arrival), entry.data)
        if entry.saved.isoformat() > arrival.saved:
            arrival.saved, arrival.batch = entry.saved.isoformat(), batch
        if upload.sent and (zone or not arrival.sent):
            arrival.sent = _utc(upload.sent, zone)
        elif file_times and not arrival.sent:
            arrival.sent = arrival.saved
        seen.append(arrival)
    for arrival in seen:
        arrival.sent = stamps.get(arrival.path.rpartition("/")[0]) or arrival.sent
    return {arrival.path for arrival in seen}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _utc(time: datetime, zone: tzinfo | None) -> str:
    return time.replace(tzinfo=time.tzinfo or zone).astimezone(UTC).replace(tzinfo=None).isoformat()


def _read_stamp(data: bytes) -> str:
    with suppress(ValueError, OverflowError):
        return _utc(datetime.fromisoformat(decode(data).strip().removesuffix(" UTC")), UTC)
    return ""


def enrolled(course: Course, student_id: str) -> Student:
    if student := course.student(student_id):
        return student
    raise InputError(f"'{student_id}' is not in the class. Use an id as `kinematics roster` shows it.")


def _settle(issued: Issued, received: Received, settlements: Settlements, zone: tzinfo | None) -> None:
    course, assign = issued.course, dict(settlements.assign)
    if settlements.by_notebook:
        matcher = Matcher(issued, received)
        matches = matcher.match()
        strangers = [doubt for doubt in matches.doubts if not matcher.upload(doubt.arrival).students]
        for doubt in strangers:
            alone = sum(other.students == doubt.students for other in strangers) == 1
            if alone and len(doubt.students) == 1 and not doubt.students & set(matches.counted):
                assign.setdefault(doubt.arrival.number, *doubt.students)
    for number, student_id in assign.items():
        arrival, student = received.arrival(number), enrolled(course, student_id)
        if arrival.fault:
            raise InputError(f"Cannot mark {arrival}: {arrival.fault}. Use --ignore {number}.")
        for other in received.arrivals:
            if other.owner == student.id:
                other.owner, other.overrules = "", 0
        arrival.owner, arrival.overrules, arrival.ignored = student.id, len(received.arrivals), False
    for number in settlements.ignore:
        received.arrival(number).ignored = True
    for number, time in settlements.times.items():
        received.arrival(number).stated_time = _utc(time, zone)


def _place_all(issued: Issued, received: Received) -> Collected:
    matcher = Matcher(issued, received)
    collected = Collected(matcher.match(), [], [], [], received)
    matches = collected.matches
    ours = {arrival.digest for arrival in received.arrivals}
    for student, arrival in list(matches.counted.items()):
        notebook = _notebook(issued, student)
        sent = arrival.stated_time or arrival.sent
        if not notebook.exists() or received.placed.get(student) != arrival.digest:
            if notebook.exists() and _digest(there := notebook.read_bytes()) not in ours:
                # It came from a hub or from paper, or was mended by hand.
                if not arrival.owner:
                    reason = f"submitted/ already holds other work by {student}"
                    matches.doubts.append(Doubt(matches.counted.pop(student), reason, frozenset([student])))
                    continue
                _set_aside(received, student, there)
            write_whole(notebook, received.copy_of(arrival).read_bytes())
            write_whole(notebook.with_name("submission_secret.txt"), secrets.token_hex(32))
            received.placed[student] = arrival.digest
            collected.changed.append(student)
        if not sent and matcher.upload(arrival).late:
            collected.late.append(student)
            sent = (issued.due + timedelta(minutes=1)).isoformat() if issued.due else ""
        elif not sent and issued.due and not arrival.path.startswith(PAPER):
            collected.untimed.append(student)
        if _digest(notebook.read_bytes()) == arrival.digest or arrival.stated_time:
            _stamp(notebook.with_name("timestamp.txt"), sent)
    for student in set(received.placed) - set(matches.counted):
        # A dropped student's work stays, and so does an earlier notebook while a later one is in doubt.
        still_theirs = any(student in doubt.students for doubt in matches.doubts) and not any(
            arrival.digest == received.placed[student] for arrival in matches.counted.values()
        )
        if issued.course.student(student) and not still_theirs:
            _withdraw(_notebook(issued, student), received.placed.pop(student))
    received.doubts = {}
    for doubt in matches.doubts:
        for student in doubt.students:
            received.doubts.setdefault(student, []).append(
                f"Collected {doubt.arrival} is not settled: {doubt.reason}."
            )
    received.unsettled = [doubt.arrival.number for doubt in matches.doubts]
    return collected


def _notebook(issued: Issued, student: str) -> Path:
    return issued.course.submitted(student, issued.name) / f"{issued.name}.ipynb"


def _set_aside(received: Received, student: str, data: bytes) -> None:
    write_whole(received.folder / f"replaced-{folder_name(student)}-{_digest(data)[:8]}.ipynb", data)


def _stamp(path: Path, sent: str) -> None:
    # With no time, nbgrader gives no late penalty. A made-up one could cost marks when a deadline moves.
    if sent:
        write_whole(path, f"{datetime.fromisoformat(sent):%Y-%m-%d %H:%M:%S} UTC")
    else:
        path.unlink(missing_ok=True)


def _withdraw(notebook: Path, digest: str) -> None:
    """Take back a copy that was placed here, unless someone has changed it. The original stays received."""
    if notebook.exists() and _digest(notebook.read_bytes()) == digest:
        for name in (notebook.name, "timestamp.txt", "submission_secret.txt"):
            notebook.with_name(name).unlink(missing_ok=True)
        with suppress(OSError):
            notebook.parent.rmdir()
