"""Putting the notebook that counts for each student in nbgrader's submitted/, and recording their others."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.storage import write_whole

from .arrivals import Arrival, Received
from .attempts import time_of
from .receiving import digest_of
from .senders import Doubt, Matcher, Matches


@dataclass(frozen=True)
class Collected:
    """`late` lists those whom the platform marks late without saying by how much.

    `emptied` lists those whose answers come from an earlier spreadsheet, and are not in this one.
    `assumed_zone` names the clock that the platform is taken to keep, if a time came with no zone.
    """

    matches: Matches
    received: Received
    class_size: int
    changed: list[str] = field(default_factory=list)
    late: list[str] = field(default_factory=list)
    untimed: list[str] = field(default_factory=list)
    emptied: list[str] = field(default_factory=list)
    assumed_zone: str = ""


def place_all(issued: Issued, received: Received) -> Collected:
    """Bring submitted/ up to date with the record. Doing it twice changes nothing."""
    received.placing = True
    received.save()
    matcher = Matcher(issued, received)
    collected = Collected(
        matcher.match(), received, len(issued.course.students), assumed_zone=_assumed_zone(issued, received)
    )
    matches = collected.matches
    for student, arrival in list(matches.counted.items()):
        if _place(issued, student, arrival, collected):
            _stamp(issued, student, collected)
        else:
            reason = f"submitted/ already holds other work by {student}"
            matches.doubts.append(Doubt(matches.counted.pop(student), reason, frozenset([student])))
    for student in set(received.placed) - set(matches.counted):
        # A dropped student's work stays, and so does an earlier notebook while a later one is in doubt.
        still_theirs = any(student in doubt.students for doubt in matches.doubts) and not any(
            arrival.digest == received.placed[student] for arrival in matches.counted.values()
        )
        if issued.course.student(student) and not still_theirs:
            _withdraw(_notebook(issued, student), received.placed.pop(student))
            received.stamps.pop(student, None)
    matcher.record()
    received.placing = False
    received.save()
    return collected


def _assumed_zone(issued: Issued, received: Received) -> str:
    times = (datetime.fromisoformat(time) for file in received.arrivals for time in file.times.values())
    bare = next((time for time in times if not time.tzinfo), None)
    if not (bare and issued.due):
        return ""
    return str(issued.assignment.clock.zone or f"this computer's ({bare.astimezone():UTC%z})")


def _notebook(issued: Issued, student: str) -> Path:
    return issued.course.submitted(student, issued.name) / f"{issued.name}.ipynb"


def _place(issued: Issued, student: str, arrival: Arrival, collected: Collected) -> bool:
    """Work that came from a hub, or was mended by hand, is replaced only at the instructor's word."""
    received, notebook = collected.received, _notebook(issued, student)
    if notebook.exists():
        if received.placed.get(student) == arrival.digest:
            return True
        digest = digest_of(there := notebook.read_bytes())
        if all(digest != other.digest for other in received.arrivals):
            if not arrival.owner:
                return False
            write_whole(received.folder / f"replaced-{folder_name(student)}-{digest[:8]}.ipynb", there)
    write_whole(notebook, received.copy_of(arrival).read_bytes())
    write_whole(notebook.with_name("submission_secret.txt"), secrets.token_hex(32))
    received.placed[student] = arrival.digest
    received.stamps.pop(student, None)
    collected.changed.append(student)
    return True


def _stamp(issued: Issued, student: str, collected: Collected) -> None:
    """Only a real time is written, and only when it changes, so that one typed there by hand stands."""
    received, copies = collected.received, collected.matches.attempts[student][-1]
    time, notebook = time_of(copies, issued), _notebook(issued, student)
    if time.said_late:
        collected.late.append(student)
    elif not time.sent and issued.due and not copies[0].on_paper:
        collected.untimed.append(student)
    stamp = f"{time.sent:%Y-%m-%d %H:%M:%S} UTC" if time.sent else ""
    ours = digest_of(notebook.read_bytes()) == copies[0].digest or time.said_late or copies[0].stated_time
    if ours and received.stamps.get(student) != stamp:
        if stamp:
            write_whole(notebook.with_name("timestamp.txt"), stamp)
        else:
            notebook.with_name("timestamp.txt").unlink(missing_ok=True)
        received.stamps[student] = stamp


def _withdraw(notebook: Path, digest: str) -> None:
    """Take back a copy that was placed here, unless someone has changed it. The original stays received."""
    if notebook.exists() and digest_of(notebook.read_bytes()) == digest:
        for name in ("timestamp.txt", "submission_secret.txt", notebook.name):
            notebook.with_name(name).unlink(missing_ok=True)
        with suppress(OSError):
            notebook.parent.rmdir()
