"""Keeping nbgrader's submitted/ in step with the history: the file that counts for each student, and its time."""

import secrets
from collections import defaultdict
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from assignments.issued import Issued
from assignments.messages import as_json
from assignments.roster.ids import folder_name
from assignments.storage import write_whole

from .arrivals import Arrival, Received
from .attempts import time_of
from .choosing import Doubt, Matches, match
from .file_names import Directory
from .pile.accounting import held_up, to_settle
from .pile.pages import Pile
from .pile.transcripts import write_transcripts
from .receiving import digest_of
from .upkeep import basis

_TABLES = ("placed", "stamps", "left")  # what only placing knows, and so must enter in the history


@dataclass(frozen=True)
class Collected:
    """`late` lists those whom the platform marks late without saying by how much.

    `emptied` lists those whose answers come from an earlier spreadsheet, and are not in this one.
    `assumed_zone` names the clock that the platform is taken to keep, if a time came with no zone.
    Of this command's scans, `refused` could not be read, and `repeated` had come before.
    """

    matches: Matches
    received: Received
    class_size: int
    pile: Pile
    changed: list[str] = field(default_factory=list)
    late: list[str] = field(default_factory=list)
    untimed: list[str] = field(default_factory=list)
    emptied: list[str] = field(default_factory=list)
    assumed_zone: str = ""
    entry: int = 0  # in the history, if anything came or was settled
    refused: list[str] = field(default_factory=list)
    repeated: list[str] = field(default_factory=list)

    @property
    def scanned(self) -> list[str]:
        """Those whose scans count as someone's work."""
        return sorted(file.claimed_id or "" for file in self.matches.counted.values() if file.printing)


def place_all(issued: Issued, received: Received) -> Collected:
    """Doing it twice changes nothing."""
    write_transcripts(pile := Pile(issued), received)
    course, matches = issued.course, match(issued, received)
    collected = Collected(
        matches, received, len(course.students), pile, assumed_zone=_assumed_zone(issued, received)
    )
    before = {table: deepcopy(getattr(received, table)) for table in _TABLES}
    for student, arrival in list(matches.counted.items()):
        if _place(issued, student, arrival, collected):
            _stamp(issued, student, collected)
        else:
            reason = f"submitted/ already holds other work by {student}"
            matches.doubts.append(Doubt(matches.counted.pop(student), reason, frozenset([student])))
    for student in sorted(set(received.placed) - set(matches.counted)):
        if not course.former(student) and (course.student(student) or not issued.has(student)):
            _clear(issued, received, student)  # a dropped student's work stays
            _put_back(issued, received, student, "")
    if changes := _changes(before, received):
        course.kept.accept(f"submitted/*/{issued.name}")
        course.history.add("placed", assignment=issued.name, **changes)
    received.pages = as_json(next(to_settle(pile, collected.scanned), ""))
    received.held = {student: as_json(why) for student, why in held_up(pile).items()}
    if pile.bundles:
        course.kept.guard(f"received/{issued.name}", "record.json".__ne__)
    _record(issued, received, matches)
    return collected


def _changes(before: dict[str, dict], received: Received) -> dict[str, Any]:
    changes = {}
    for table, was in before.items():
        now = getattr(received, table)
        changes[table] = {who: now.get(who) for who in sorted({*was, *now}) if now.get(who) != was.get(who)}
    return {table: changed for table, changed in changes.items() if changed}


def _record(issued: Issued, received: Received, matches: Matches) -> None:
    """Save what was matched, so that grading need not match again."""
    course, holders, sent = issued.course, {}, defaultdict(list)
    accounts = {(origin.sender, origin.upload.platform) for origin in matches.origins.values()}
    for number, origin in matches.origins.items():
        if origin.sender and origin.upload.sender:
            holders[origin.upload.sender] = {origin.sender}
            # A namesake with no account of their own here may have sent this student's notebook.
            if all((each, origin.upload.platform) in accounts for each in origin.upload.students):
                sent[origin.sender].append(number)
    received.sent = dict(sent)
    received.attempts = {
        student: [[file.number for file in copies] for copies in matches.attempts[student]]
        for student in matches.counted
    }
    received.beside = {who: [file.number for file in files] for who, files in matches.beside.items() if files}
    received.unsettled = {
        each.arrival.number: (each.reason, sorted(each.students)) for each in matches.doubts
    }
    received.extensions = {}
    directory = Directory(course.students if received.granted else [], issued.name)
    for row, granted in received.granted.items():
        students = holders.get(f"moodle {row}") or directory.participant(received.participants[row])
        received.extensions |= dict.fromkeys(students if len(students) == 1 else (), granted)
    received.basis = basis(course, issued.name)
    received.save()


def _assumed_zone(issued: Issued, received: Received) -> str:
    times = (datetime.fromisoformat(time) for file in received.arrivals for time in file.times.values())
    bare = next((time for time in times if not time.tzinfo), None)
    if not (bare and issued.due):
        return ""
    return str(issued.assignment.clock.zone or f"this computer's ({bare.astimezone():UTC%z})")


def _target(issued: Issued, received: Received, student: str, arrival: Arrival) -> Path:
    """The instructor may have said that a file which is not a notebook is the work, to mark by hand."""
    suffix = received.copy_of(arrival).suffix
    return issued.course.submitted(student, issued.name) / f"{issued.name}{suffix}"


def _place(issued: Issued, student: str, arrival: Arrival, collected: Collected) -> bool:
    """Work that came from a hub, or was mended by hand, is replaced only at the instructor's word."""
    received = collected.received
    target, placed = _target(issued, received, student, arrival), received.placed.get(student)
    if target.exists():
        if placed == arrival.digest:
            return True
        digest = digest_of(there := target.read_bytes())
        if digest != placed and all(digest != other.digest for other in received.arrivals):
            if not (arrival.chosen or arrival.digest in received.left.get(student, ())):
                return False
            write_whole(received.folder / f"replaced-{folder_name(student)}-{digest[:8]}.ipynb", there)
    _clear(issued, received, student)
    if not _put_back(issued, received, student, arrival.digest):
        write_whole(target, received.copy_of(arrival).read_bytes())
        write_whole(target.with_name("submission_secret.txt"), secrets.token_hex(32))
    received.placed[student] = arrival.digest
    collected.changed.append(student)
    return True


def _clear(issued: Issued, received: Received, student: str) -> None:
    """Take away what was placed, unless someone has changed it. The folder is noted, in case it is wanted back."""
    course, placed = issued.course, received.placed.pop(student, "")
    folder, stamp = course.submitted(student, issued.name), received.stamps.pop(student, None)
    if files := course.kept.folders[course.within(folder)]:
        versions = {name: list(version[:2]) for name, version in files.items()}
        received.left.setdefault(student, {})[placed] = [stamp, versions]
    ours = [path for path in folder.glob(f"{issued.name}*") if path.is_file()] if placed else []
    if ours := [path for path in ours if digest_of(path.read_bytes()) == placed]:
        for path in (folder / "timestamp.txt", folder / "submission_secret.txt", *ours):
            path.unlink(missing_ok=True)
        with suppress(OSError):
            folder.rmdir()


def _put_back(issued: Issued, received: Received, student: str, digest: str) -> bool:
    """The folder as it was when that file last counted, with whatever had been mended or typed in it."""
    course = issued.course
    folder = course.submitted(student, issued.name)
    stamp, versions = received.left.get(student, {}).pop(digest, (None, {}))
    for name, version in versions.items():
        write_whole(folder / name, course.kept.content(course.within(folder / name), version))
    if stamp is not None:
        received.stamps[student] = stamp
    return bool(versions.keys() - {"timestamp.txt", "submission_secret.txt"})  # or the work itself was lost


def _stamp(issued: Issued, student: str, collected: Collected) -> None:
    """Only a real time is written, and only when it changes, so that one typed there by hand stands."""
    received, copies = collected.received, collected.matches.attempts[student][-1]
    time, target = time_of(copies, issued), _target(issued, received, student, copies[0])
    if time.said_late:
        collected.late.append(student)
    elif not time.sent and issued.due and not copies[0].on_paper:
        collected.untimed.append(student)
    stamp, path = f"{time.sent:%Y-%m-%d %H:%M:%S} UTC" if time.sent else "", target.with_name("timestamp.txt")
    if received.stamps.get(student) == stamp and (not stamp or path.exists() and path.stat().st_size):
        return
    if time.said_late or copies[0].stated_time or digest_of(target.read_bytes()) == copies[0].digest:
        if stamp:
            write_whole(path, stamp)
        else:
            path.unlink(missing_ok=True)
        received.stamps[student] = stamp
