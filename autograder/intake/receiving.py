"""A download as facts for the history: each file, with what its name and its receipt say of its time."""

import hashlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from typing import Any

from assignments.storage import write_whole
from kinematics_core.model.typed_text import decode

from ..reading.submitted_folder import UNREADABLE_STAMP, stamp_time
from ..reading.work import identify
from .archives import NOT_A_NOTEBOOK, Member
from .arrivals import Arrival, Received
from .file_names import Directory, Upload

Facts = dict[str, Any]

_BOXES = re.compile(r"(?s)Submission Field:(.*?)(?:\nComments:(.*?))?(?:\nFiles:|\Z)")
_EMPTY_BOX = re.compile(r"(There (is|are) no .*\b(submission|comments?|assignment)\b.*)?")


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


NOTHING = digest_of(b"")


class FileNumbers(dict[tuple[str, str], int]):
    """By path and content. A file keeps its number for good, even if its download is taken back."""

    def of(self, path: str, content: str) -> int:
        if (path, content) not in self:
            self[path, content] = max(self.values(), default=0) + 1
        return self[path, content]


def reading(clock: datetime, zone: tzinfo | None) -> list[str]:
    """What a platform's clock showed, and the same with its zone if one was given."""
    return [clock.isoformat(), clock.replace(tzinfo=clock.tzinfo or zone).isoformat() if zone else ""]


def receive(
    received: Received,
    numbers: FileNumbers,
    entries: Iterable[Member],
    directory: Directory,
    zone: tzinfo | None = None,
    file_times: bool = False,
) -> list[Facts]:
    """Keep a copy of each file, and return what is known of each."""
    stamps, found, receipts = {}, list[tuple[Facts, Upload, datetime | None]](), []

    def take(entry: Member, upload: Upload) -> None:
        facts = _kept(received, numbers, entry) | {"time_fault": upload.time_fault}
        clock = upload.sent or (entry.dated if file_times else None)
        found.append((facts | {"times": [reading(clock, zone)] if clock else []}, upload, entry.dated))

    for entry in entries:
        folder, _, name = entry.path.rpartition("/")
        upload = directory.upload(entry.path)
        if name.lower() == "timestamp.txt":
            # nbgrader's own layout. One inside a student's upload is only the student's word.
            if not upload.sender and ".zip/" not in entry.path.lower():
                stamps[folder] = stamp_time(entry.data)
        elif upload.receipt and not _has_students_words(entry.data):
            receipts.append((entry, upload))
        else:
            take(entry, upload)
    # Blackboard records no attempt without a file or some words, so a receipt alone holds words in some language.
    attempts = {(upload.sender, upload.sent) for _, upload, _ in found}
    for entry, upload in receipts:
        if (upload.sender, upload.sent) not in attempts and not _BOXES.search(decode(entry.data[:100_000])):
            take(entry, upload)
    for facts, _, dated in found:
        if time := stamps.get(folder := facts["path"].rpartition("/")[0]):
            facts["times"].append(reading(time.replace(tzinfo=UTC), None))
            facts["not_at"] = dated and dated.isoformat()  # a receipt outranks the file's date
        elif folder in stamps:
            facts["time_fault"] = UNREADABLE_STAMP
    return [{key: value for key, value in facts.items() if value} for facts, _, _ in found]


def _kept(received: Received, numbers: FileNumbers, entry: Member) -> Facts:
    digest = digest_of(entry.data)
    # Early records kept nothing of a file that is not a notebook.
    if entry.fault and (entry.path, digest) not in numbers and (entry.path, NOTHING) in numbers:
        numbers[entry.path, digest] = numbers.pop((entry.path, NOTHING))
    file = Arrival(
        numbers.of(entry.path, digest), 0, entry.path, digest, entry.saved.isoformat(), entry.fault
    )
    if (entry.data or not entry.fault) and not received.copy_of(file).exists():
        write_whole(received.copy_of(file), entry.data)
    claim = identify(entry.data, exported=entry.fault == NOT_A_NOTEBOOK)
    return {key: getattr(file, key) for key in ("number", "path", "digest", "saved", "fault")} | {
        "claimed_id": claim.student_id,
        "claimed_assignment": received.folder.name if file.on_paper else claim.assignment,
    }


def _has_students_words(receipt: bytes) -> bool:
    """Blackboard's receipt repeats whatever was typed into the boxes beside the upload."""
    boxes = _BOXES.search(decode(receipt[:100_000]))
    return bool(boxes and not all(_EMPTY_BOX.fullmatch((box or "").strip()) for box in boxes.groups()))
