"""Every file that was collected for an assignment, and what the instructor settled, as things now stand."""

import re
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Any

from assignments.course_folder import Course, assignment_name
from assignments.messages import Message, Remedy, from_json, message_of, remedy
from assignments.roster.ids import plain_id
from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError

UNCOLLECTED = "(not collected)"  # the name of work that Moodle has and we lack
PAPER = "(paper)"  # the folder that a row of answers from paper seems to come from
SCANS = f"{PAPER} scans"


@dataclass
class Arrival:
    """One file, with all that is known of when it was handed in. Times are in ISO form.

    `times` has an entry for each time that it was handed in: what the platform's clock showed, and the same
    with its zone if one was given. `late` is the platform's own word, if it gives one. `stated_time` is the
    instructor's, `saved` is the file's own, and `sent` is all that early records kept; these three are UTC.

    `owner` is the student whom the instructor gave it to. The last that was given to them is `chosen`, and
    `overrules` that many of the files in their `order` of coming, which are those that the instructor could see.
    `named` is whom its name meant before ids changed, since an old id may pass to somebody else.

    One with a `printing` stands for a student's scanned pages, and its content changes as more of them come.
    """

    number: int
    batch: int
    path: str
    digest: str
    saved: str
    fault: str = ""
    sent: str = ""
    claimed_id: str | None = None
    claimed_assignment: str | None = None
    owner: str = ""
    overrules: int = 0
    named: str = ""
    ignored: bool = False
    stated_time: str = ""
    times: dict[str, str] = field(default_factory=dict)
    late: bool | None = None
    time_fault: str = ""
    withdrawn: bool = False  # a later spreadsheet or download shows that it was never work
    chosen: bool = False
    order: int = 0
    printing: str = ""

    def __str__(self) -> str:
        return f"file {self.number} ({self.path})"

    @property
    def on_paper(self) -> bool:
        return self.path.startswith(PAPER)

    @property
    def is_awaited(self) -> bool:
        return self.path.endswith(UNCOLLECTED)

    def note_time(self, clock: str, zoned: str) -> None:
        """The same reading of the clock with another zone is a correction, and not a second hand-in."""
        if zoned or clock not in self.times:
            self.times[clock] = zoned or clock

    def handed_in(self, zone: tzinfo | None) -> list[datetime]:
        """In UTC, earliest first. `zone` is the assignment's, for the times that came with none."""
        if self.stated_time or self.sent and not self.times:
            return [datetime.fromisoformat(self.stated_time or self.sent)]
        return sorted(utc(datetime.fromisoformat(time), zone) for time in self.times.values())


@dataclass(frozen=True)
class Participant:
    """A row of Moodle's grading worksheet. `codes` are a login and an ID number, where it shows them."""

    identifier: str
    number: str
    name: str
    email: str
    codes: list[str]
    maximum: float | None
    locked: bool
    modified: str
    graded: str = "-"  # when, as Moodle wrote it
    comments: str = ""


@dataclass
class Received:
    """It is worked out from the history (record.py), and record.json only saves doing that again.

    By student: `placed` holds the digest of the file that was put in submitted/, and `stamps` the time. `left`
    holds what their folder was when another file took that one's place. `attempts` holds their notebooks, oldest
    first, each as the numbers of its identical copies, and `beside` their other files. `sent` holds the files that
    came from their own account on a platform, whoever's work those are.

    `granted` holds Moodle's extensions by participant and `extensions` by student, each a time on the
    platform's clock and the entry that first gave it. `unsettled` holds each doubt by its file's number.
    `pages` is the first thing to settle about scanned pages, and `held` says who waits for an unknown one, and why.
    """

    folder: Path
    arrivals: list[Arrival] = field(default_factory=list)
    participants: dict[str, Participant] = field(default_factory=dict)
    granted: dict[str, tuple[str, int]] = field(default_factory=dict)
    notebooks_only: bool = False
    placed: dict[str, str] = field(default_factory=dict)
    stamps: dict[str, str] = field(default_factory=dict)
    left: dict[str, dict[str, Any]] = field(default_factory=dict)
    attempts: dict[str, list[list[int]]] = field(default_factory=dict)
    beside: dict[str, list[int]] = field(default_factory=dict)
    sent: dict[str, list[int]] = field(default_factory=dict)
    extensions: dict[str, tuple[str, int]] = field(default_factory=dict)
    unsettled: dict[int, tuple[str, list[str]]] = field(default_factory=dict)
    pages: str | list = ""
    held: dict[str, str | list] = field(default_factory=dict)
    basis: list[str] = field(default_factory=list)  # which history and class it follows from

    @classmethod
    def open(cls, course: Course, assignment: str) -> "Received":
        """As it was last worked out, which opening the gradebook does."""
        folder = received_folder(course, assignment)
        data = read_stored(folder / "record.json") if (folder / "record.json").exists() else {}
        return cls.from_json(folder, data)

    @classmethod
    def from_json(cls, folder: Path, data: dict[str, Any]) -> "Received":
        own = {key: value for key, value in data.items() if key in cls.__dataclass_fields__ and value}
        own["arrivals"] = [
            Arrival(**{"chosen": bool(row.get("owner")), "order": row["number"]} | row)
            for row in data.get("arrivals", ())
        ]
        own["participants"] = {key: Participant(**row) for key, row in data.get("participants", {}).items()}
        doubts = data.get("unsettled", {}) if "basis" in data else {}  # early records listed only the numbers
        own["unsettled"] = {int(number): doubt for number, doubt in doubts.items()}
        return cls(folder, **own)

    def save(self) -> None:
        data = {key: value for key, value in vars(self).items() if key in self.__dataclass_fields__}
        data["arrivals"] = [vars(file) for file in self.arrivals]
        data["participants"] = {key: asdict(row) for key, row in self.participants.items()}
        write_stored(data.pop("folder") / "record.json", data)

    def find(self, number: int) -> Arrival | None:
        """Numbers are in order until a download is taken back."""
        if 1 <= number <= len(self.arrivals) and self.arrivals[number - 1].number == number:
            return self.arrivals[number - 1]
        return next((file for file in self.arrivals if file.number == number), None)

    def arrival(self, number: int) -> Arrival:
        if not (file := self.find(number)):
            raise InputError(f"There is no file {number}: {len(self.arrivals)} have been collected.")
        return file

    def add(self, file: Arrival) -> Arrival:
        self.arrivals.append(file)
        file.order = len(self.arrivals)
        return file

    def copy_of(self, arrival: Arrival) -> Path:
        """Where the file is kept as it came. The name is short, since Windows limits a path's length."""
        ending = re.search(r"\.[A-Za-z0-9]{1,5}$", arrival.path)
        suffix = ".ipynb" if not arrival.fault else ending[0] if ending else ""
        hint = re.sub(r"[^A-Za-z0-9]+", "-", arrival.path.removesuffix(suffix))[:30].strip("-")
        return self.folder / f"{arrival.number:04}-{hint}-{arrival.digest[:8]}{suffix}"

    def settling(self, aim: str, **options: str | bool | tuple[str, ...]) -> Remedy:
        return remedy(aim, "collect", self.folder.name, **options)

    def doubts(self) -> dict[str, list[Message]]:
        """For each student who may have sent something that could not be placed, what it was."""
        found = {student: [message_of(from_json(why))] for student, why in self.held.items()}
        for number, (reason, students) in self.unsettled.items():
            file = self.arrival(number)
            for student in students:
                ways = [self.settling(f"mark it as the work of {student}", assign=f"{number}={student}")]
                ways = [*ways * self.copy_of(file).exists(), self.settling("ignore it", ignore=str(number))]
                why = Message(f"Collected {file} is not settled: {reason}.", *ways)
                found.setdefault(student, []).append(why)
        return found

    def rename(self, moves: dict[str, str]) -> None:
        """Follow students from their old ids to their new, all at once, since two may swap."""
        plain = {plain_id(old): new for old, new in moves.items()}
        for file in self.arrivals:
            file.owner, file.named = (moves.get(each, each) for each in (file.owner, file.named))
            file.claimed_id = plain.get(plain_id(file.claimed_id or ""), file.claimed_id)
        tables: list[dict[str, Any]] = [self.placed, self.stamps, self.left]
        for table in tables:
            table |= {moves[old]: table.pop(old) for old in moves if old in table}


def received_folder(course: Course, assignment: str) -> Path:
    return course.root / "received" / assignment_name(assignment)


def earlier_folder(course: Course, assignment: str, student_folder: str) -> Path:
    """Where a student's earlier hand-ins on a hub are kept, each in a folder with its timestamp.txt."""
    return received_folder(course, assignment) / "hub" / student_folder


def utc(time: datetime, zone: tzinfo | None) -> datetime:
    """With no zone attached, as nbgrader keeps it. A time with no zone is in `zone`, or else this computer's."""
    return time.replace(tzinfo=time.tzinfo or zone).astimezone(UTC).replace(tzinfo=None)
