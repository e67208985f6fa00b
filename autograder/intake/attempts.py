"""What grading takes from a student: each of their attempts, what is known of its time, and their other files."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

from assignments.deadline import is_after
from assignments.issued import Issued
from assignments.messages import Message

from ..reading import submitted_folder
from ..reading.submitted_folder import UNREADABLE_STAMP, read_file, read_folder, read_timestamp
from ..reading.work import Work
from .arrivals import Arrival, Received, earlier_folder
from .file_names import Directory

__all__ = ["Attempt", "HandIn", "HandIns", "earlier_folder", "time_of"]


@dataclass(frozen=True)
class Time:
    """`sent` is UTC. Without it, the platform may have `said_late`, or `time_fault` may say why it is unknown."""

    sent: datetime | None = None
    said_late: bool = False
    time_fault: str = ""


@dataclass(frozen=True, kw_only=True)
class Attempt(Time):
    """`path` is a folder of the student's, or one collected file, which has a `number`.

    It is `overruled` once the instructor has chosen another file over it. The two `how`s are for messages.
    Scanned sheets have a `transcript`.
    """

    path: Path
    student: str
    label: str
    fingerprint: str
    number: int | None = None
    on_paper: bool = False
    how_to_time: Message = Message("")
    how_to_drop: Message = Message("")
    overruled: bool = False
    transcript: Path | None = None

    def read(self, issued: Issued) -> Work:
        # These are slow to import, and a list of scores reads no work.
        from .pile.transcripts import read_transcript, with_doubts
        from .typed_in import with_hand_marks

        work = (read_folder if self.path.is_dir() else read_file)(self.path, issued)
        student, claimed = issued.course.student(self.student), work.claim.student_id
        if student and claimed and not student.goes_by(claimed):
            other = issued.course.claimant(claimed)
            if other != student and issued.has(other.id if other else claimed):
                note = "The notebook was worked under a classmate's id, and so on their problems."
                work = replace(work, notes=(*work.notes, note))
        if self.transcript:
            return with_doubts(work, read_transcript(self.transcript, self.student))
        return with_hand_marks(work) if self.on_paper else work


@dataclass(frozen=True)
class HandIn:
    """`attempts` are oldest first, and the last is what is in submitted/. `beside` are files that are neither.

    With `notebooks_only`, the instructor has said that pictures and other kinds of file hold only working.
    """

    attempts: tuple[Attempt, ...]
    beside: tuple[Attempt, ...] = ()
    notebooks_only: bool = False

    @property
    def fingerprint(self) -> str:
        """Changes with any of the files, or with what the instructor has said of them; not with their times."""
        files = [(file.fingerprint, file.overruled) for file in self.attempts + self.beside]
        if len(files) == 1 and not self.notebooks_only:
            return files[0][0]
        return hashlib.sha256(repr((files, self.notebooks_only)).encode()).hexdigest()[:16]


class HandIns:
    """All that has been handed in for one assignment."""

    def __init__(self, issued: Issued, received: Received | None = None) -> None:
        self.issued, self.received = issued, received or Received.open(issued.course, issued.name)

    def of(self, folder: Path) -> HandIn:
        """What came from the student whose folder in submitted/ this is."""
        course, received = self.issued.course, self.received
        student = course.id_of(folder.parent.name)
        collected = [self._collected(student, copies) for copies in self._copies(student)]
        present = _in_folder(folder, student, course.root)
        if collected and self._is_as_placed(student, folder, present, collected[-1]):
            present = replace(collected.pop(), path=folder, fingerprint=present.fingerprint)
        elif collected and collected[-1].fingerprint == present.fingerprint:
            placed = collected.pop()  # with a time that the instructor has typed into timestamp.txt
            present = replace(present, label=placed.label, number=placed.number, on_paper=placed.on_paper)
        if counted := self._copies(student)[-1:]:
            present = replace(present, transcript=self._transcript(counted[0][0]))
        beside = [self._collected(student, [received.arrival(n)]) for n in received.beside.get(student, ())]
        attempts = (*collected, *self._on_hub(folder, present), present)
        return HandIn(attempts, tuple(beside), received.notebooks_only)

    def own_upload(self, student_id: str, platform: str) -> str | None:
        """The path of a file that came from the student's own account: the one that counts, if that did."""
        sent = self.received.sent.get(student_id, [])
        own = [file.number for copies in self._copies(student_id) for file in reversed(copies)]
        paths = (self.received.arrival(number).path for number in reversed(sent + own) if number in sent)
        return next((path for path in paths if self._directory.upload(path).platform == platform), None)

    def return_name(self, student_id: str, platform: str, file_name: str) -> str | None:
        """What to call a student's file in a zip of feedback, so that it goes to their own account."""
        path = self.own_upload(student_id, platform)
        stem = self._directory.upload(path).stem if path else ""
        stem = stem or (self._participant(student_id) if platform == "moodle" else "")
        if not stem:
            return None
        return stem + {"canvas": "_", "moodle": "_assignsubmission_file/"}.get(platform, "/") + file_name

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self.issued.course.students, self.issued.name)

    def _participant(self, student_id: str) -> str:
        rows = list(self.received.participants.values())
        rows = [row for row in rows if self._directory.participant(row) == {student_id}]
        return f"{rows[0].name.replace('/', '')}_{rows[0].number}" if len(rows) == 1 else ""

    def _copies(self, student: str) -> list[list[Arrival]]:
        attempts = self.received.attempts.get(student, [])
        return [list(map(self.received.arrival, numbers)) for numbers in attempts]

    def _collected(self, student: str, copies: Sequence[Arrival]) -> Attempt:
        file, settling = copies[0], self.received.settling
        ignore = settling("leave it out", ignore=",".join(str(copy.number) for copy in copies))
        chosen = [
            other for each in self._copies(student) for other in each if other.chosen and other not in copies
        ]
        return Attempt(
            **vars(time_of(copies, self.issued)),
            path=self.received.copy_of(file),
            student=student,
            label=str(file),
            fingerprint=file.digest[:16],
            number=file.number,
            on_paper=file.on_paper,
            how_to_time=Message("", settling("give the time", time=f"{file.number}=TIME")),
            how_to_drop=Message("", ignore),
            overruled=any(file.order <= other.overrules for other in chosen),
            transcript=self._transcript(file),
        )

    def _transcript(self, file: Arrival) -> Path | None:
        return self.received.copy_of(file) if file.printing else None

    def _is_as_placed(self, student: str, folder: Path, present: Attempt, placed: Attempt) -> bool:
        """Whether timestamp.txt is as `collect` left it. The notebook may have been mended since."""
        stamp = self.received.stamps.get(student)
        if stamp is None:
            # An early release made up a time, a minute past the deadline, for work that was marked as late.
            return placed.said_late or present.sent == placed.sent
        return not present.time_fault and present.sent == submitted_folder.stamp_time(stamp.encode())

    def _on_hub(self, folder: Path, present: Attempt) -> list[Attempt]:
        course, found = self.issued.course, []
        with suppress(OSError):
            for earlier in earlier_folder(course, self.issued.name, folder.parent.name).glob("[!.]*"):
                attempt = _in_folder(earlier, present.student, course.root)
                if attempt.sent and attempt.sent != present.sent:
                    found.append(attempt)
        return sorted(found, key=lambda attempt: str(attempt.sent))


def _in_folder(folder: Path, student: str, root: Path) -> Attempt:
    label = folder.relative_to(root).as_posix() if folder.is_relative_to(root) else str(folder)
    sent, fault = read_timestamp(folder), ""
    with suppress(OSError):
        fault = UNREADABLE_STAMP if not sent and (folder / "timestamp.txt").exists() else ""
    how = Message(f"Write the time in {label}/timestamp.txt, as 2027-03-01 17:30:00 UTC.")
    seen = submitted_folder.fingerprint(folder)
    return Attempt(
        sent, False, fault, path=folder, student=student, label=label, fingerprint=seen, how_to_time=how
    )


def time_of(copies: Sequence[Arrival], issued: Issued) -> Time:
    """Identical files were handed in when the first of them was. The instructor's own word comes before all."""
    known, doubted, due = [], [], issued.due
    for file in [copy for copy in copies if copy.stated_time] or copies:
        times = file.handed_in(issued.assignment.clock.zone)
        # A file's own date cannot overrule the platform's word that it came late.
        if file.late and not file.stated_time and not (times and due and is_after(times[0], due)):
            doubted.append(Time(said_late=True))
        elif times:
            known.append(times[0])
        elif file.late is False:
            return Time()
        elif file.time_fault:
            doubted.append(Time(time_fault=file.time_fault))
    return Time(min(known)) if known else doubted[0] if doubted else Time()
