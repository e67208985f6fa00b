"""Entering new files in the record, with what their names, receipts and Moodle's worksheet say of time."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo

from assignments.roster.headings import fold
from assignments.storage import write_whole
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import decode

from ..reading.submitted_folder import UNREADABLE_STAMP, stamp_time
from ..reading.work import identify
from .archives import NOT_A_NOTEBOOK, Entry
from .arrivals import Arrival, Received
from .file_names import Directory
from .moodle_worksheet import Worksheet

_UNCOLLECTED = "(not collected)"
_RECEIPT_WORDS = re.compile(r"(?s)\nSubmission Field:(.*?)\nComments:(.*?)\nFiles:")


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


NOTHING = digest_of(b"")


def receive(
    received: Received, entries: Iterable[Entry], directory: Directory, zone: tzinfo | None, file_times: bool
) -> list[Arrival]:
    """Keep a copy of each file that is new. Returns all that were among `entries`, new or not."""
    known = {(arrival.path, arrival.digest): arrival for arrival in received.arrivals}
    batch = max((arrival.batch for arrival in received.arrivals), default=0) + 1
    stamps, seen = {}, []
    for entry in entries:
        folder, _, name = entry.path.rpartition("/")
        upload = directory.upload(entry.path)
        if name.lower() == "timestamp.txt":
            # nbgrader's own layout. One inside a student's upload is only the student's word.
            if not upload.sender and ".zip/" not in entry.path.lower():
                stamps[folder] = stamp_time(entry.data)
            continue
        if upload.receipt and not _has_students_words(entry.data):
            continue
        digest = digest_of(entry.data)
        # Early records kept nothing of a file that is not a notebook.
        arrival = known.get((entry.path, digest)) or entry.fault and known.pop((entry.path, NOTHING), None)
        if not arrival:
            claim = identify(entry.data, exported=entry.fault == NOT_A_NOTEBOOK)
            arrival = Arrival(len(received.arrivals) + 1, batch, entry.path, digest, "", entry.fault)
            arrival.claimed_id = claim.student_id
            arrival.claimed_assignment = received.folder.name if arrival.on_paper else claim.assignment
            received.arrivals.append(arrival)
        known[entry.path, digest] = arrival
        arrival.digest, arrival.withdrawn, arrival.time_fault = digest, False, upload.time_fault
        if (entry.data or not entry.fault) and not received.copy_of(arrival).exists():
            write_whole(received.copy_of(arrival), entry.data)
        if entry.saved.isoformat() > arrival.saved:
            arrival.saved, arrival.batch = entry.saved.isoformat(), batch
        clock = upload.sent or (entry.dated if file_times else None)
        # An early record's time may have had a zone, which it did not keep.
        if clock and (zone or arrival.times or not arrival.sent):
            arrival.note_time(clock, zone)
        seen.append((arrival, entry.dated))
    for arrival, dated in seen:
        if time := stamps.get(folder := arrival.path.rpartition("/")[0]):
            arrival.times.pop(dated.isoformat() if dated else "", None)  # a receipt outranks the file's date
            arrival.note_time(time.replace(tzinfo=UTC), None)
        elif folder in stamps:
            arrival.time_fault = UNREADABLE_STAMP
    return [arrival for arrival, _ in seen]


def _has_students_words(receipt: bytes) -> bool:
    """Blackboard's receipt repeats whatever was typed into the boxes beside the upload."""
    boxes = _RECEIPT_WORDS.search(decode(receipt[:100_000]))
    return (
        any(not re.fullmatch(r"(There (is|are) no .*)?", box.strip()) for box in boxes.groups())
        if boxes
        else False
    )


def receive_worksheet(
    received: Received, worksheet: Worksheet, seen: list[Arrival], directory: Directory, zone: tzinfo | None
) -> None:
    """Moodle gives the time of each student's present work: the files in `seen`, or else their newest."""
    times, files = worksheet.times(), defaultdict(list)
    for arrival in received.arrivals:
        files[directory.upload(arrival.path).sender].append(arrival)
    _check_assignment(
        worksheet, {sender: directory.upload(own[0].path).name for sender, own in files.items()}
    )
    received.participants |= {row.number: row for row in worksheet.rows}
    downloaded = {arrival.number for arrival in seen}
    for row in worksheet.rows:
        if time := times.get(row.number):
            own = files[f"moodle {row.number}"]
            missing = [file for file in own if file.path.endswith(_UNCOLLECTED)]
            present = [file for file in own if file.number in downloaded]
            present = present or _timed_by(time, [file for file in own if file not in missing])
            for file in present:
                file.note_time(time, zone)
            for file in missing:
                file.withdrawn = file.withdrawn or bool(present) and max(file.times) <= time.isoformat()
            if not present and not any(time.isoformat() in file.times for file in missing):
                _expect(received, f"{row.name}_{row.number}", time).note_time(time, zone)


def meet_expected(received: Received, new: list[Arrival], directory: Directory) -> None:
    """Files that come after their worksheet take the time that it gave."""
    expected = {
        directory.upload(file.path).sender: file
        for file in received.arrivals
        if file.path.endswith(_UNCOLLECTED) and not file.withdrawn
    }
    for file in new if expected else ():
        if awaited := expected.get(directory.upload(file.path).sender):
            file.times, awaited.withdrawn = dict(awaited.times), True


def _timed_by(time: datetime, files: list[Arrival]) -> list[Arrival]:
    """The files collected earlier that a worksheet's time can be that of."""
    newest = max((file.batch for file in files), default=0)
    same = [file for file in files if time.isoformat() in file.times]
    return same or [file for file in files if file.batch == newest and not file.times]


def _expect(received: Received, stem: str, time: datetime) -> Arrival:
    """Stands for work that Moodle has and we lack, until it is collected or ignored."""
    fault = f"Moodle has work from {time:%d %B, %H:%M} that has not been collected; give a new zip"
    batch = max((arrival.batch for arrival in received.arrivals), default=0) + 1
    path = f"{stem}_assignsubmission_file/{_UNCOLLECTED}"
    received.arrivals.append(
        Arrival(len(received.arrivals) + 1, batch, path, NOTHING, time.isoformat(), fault)
    )
    return received.arrivals[-1]


def _check_assignment(worksheet: Worksheet, names: dict[str, str]) -> None:
    """Moodle numbers the participants afresh for each assignment, so another's worksheet does not fit."""
    senders = {sender: name for sender, name in names.items() if sender.startswith("moodle ")}
    rows = {f"moodle {row.number}": row for row in worksheet.rows}
    fits = [
        fold(name) in fold(row.identifier) or sorted(fold(name)) == sorted(fold(row.name))
        for sender, name in senders.items()
        if (row := rows.get(sender))
    ]
    if senders and not any(fits):
        raise InputError(
            f"The names and numbers in {worksheet.path} are not those of the files from Moodle, so nothing was "
            "collected. Download the worksheet of the same assignment."
        )
