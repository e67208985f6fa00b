"""The record of every file that was collected for an assignment, and of what the instructor settled."""

import re
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, tzinfo
from pathlib import Path

from assignments.course_folder import Course, assignment_name
from assignments.roster.ids import plain_id
from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError

PAPER = "(paper)"  # the folder that a row of answers from paper seems to come from


@dataclass
class Arrival:
    """One file, with all that is known of when it was handed in. Times are in ISO form.

    `times` has an entry for each time that it was handed in: what the platform's clock showed, and the same
    with its zone if one was given. `late` is the platform's own word, if it gives one. `stated_time` is the
    instructor's, `saved` is the file's own, and `sent` is all that early records kept; these three are UTC.

    `owner` is the student whom the instructor gave it to. It then counts in place of the files numbered
    up to `overrules`, which are those that the instructor could see. `named` is whom its name meant before ids
    changed, since an old id may pass to somebody else.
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

    def __str__(self) -> str:
        return f"file {self.number} ({self.path})"

    @property
    def on_paper(self) -> bool:
        return self.path.startswith(PAPER)

    def note_time(self, clock: datetime, zone: tzinfo | None) -> None:
        """The same reading of the clock with another zone is a correction, and not a second hand-in."""
        if zone or clock.isoformat() not in self.times:
            self.times[clock.isoformat()] = clock.replace(tzinfo=clock.tzinfo or zone).isoformat()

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
    """By student: `placed` holds the digest of the notebook that was put in submitted/, and `stamps` the time.

    `attempts` holds their notebooks, oldest first, each as the numbers of its identical copies. It is None in
    early records. `beside` holds their other files. `placing` says that submitted/ is not yet up to date.
    """

    folder: Path
    arrivals: list[Arrival] = field(default_factory=list)
    placed: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    unsettled: list[int] = field(default_factory=list)
    stamps: dict[str, str] = field(default_factory=dict)
    attempts: dict[str, list[list[int]]] | None = None
    beside: dict[str, list[int]] = field(default_factory=dict)
    participants: dict[str, Participant] = field(default_factory=dict)
    notebooks_only: bool = False
    placing: bool = False

    @classmethod
    def open(cls, course: Course, assignment: str) -> "Received":
        folder = course.root / "received" / assignment_name(assignment)
        if not (folder / "record.json").exists():
            return cls(folder, attempts={})
        data = read_stored(folder / "record.json")
        data.pop("format", None)
        data["arrivals"] = [Arrival(**row) for row in data["arrivals"]]
        data["participants"] = {key: Participant(**row) for key, row in data.get("participants", {}).items()}
        return cls(folder, **data)

    def save(self) -> None:
        data = asdict(self)
        del data["folder"]
        write_stored(self.folder / "record.json", data)

    def arrival(self, number: int) -> Arrival:
        if not 1 <= number <= len(self.arrivals):
            raise InputError(f"There is no file {number}: {len(self.arrivals)} have been collected.")
        return self.arrivals[number - 1]

    def copy_of(self, arrival: Arrival) -> Path:
        """Where the file is kept as it came. The name is short, since Windows limits a path's length."""
        ending = re.search(r"\.[A-Za-z0-9]{1,5}$", arrival.path)
        suffix = ".ipynb" if not arrival.fault else ending[0] if ending else ""
        hint = re.sub(r"[^A-Za-z0-9]+", "-", arrival.path.removesuffix(suffix))[:30].strip("-")
        return self.folder / f"{arrival.number:04}-{hint}-{arrival.digest[:8]}{suffix}"

    def command(self, options: str = "") -> str:
        """The `collect` command for this assignment, as a message shows it."""
        name = self.folder.name
        words = ["kinematics collect", f'"{name}"' if " " in name else name, options]
        return f"`{' '.join(words).strip()}`"

    def rename(self, moves: dict[str, str]) -> None:
        """Follow students from their old ids to their new."""
        plain = {plain_id(old): new for old, new in moves.items()}
        for file in self.arrivals:
            file.owner, file.named = (moves.get(each, each) for each in (file.owner, file.named))
            file.claimed_id = plain.get(plain_id(file.claimed_id or ""), file.claimed_id)
        for old, new in moves.items():
            for table in (self.placed, self.stamps):
                # If both had work, placing starts afresh.
                if old in table and table.setdefault(new, digest := table.pop(old)) != digest:
                    del table[new]
            if self.attempts and old in self.attempts:
                self.attempts[new] = self.attempts.pop(old)
        self.placing = True


def doubts(course: Course, assignment: str) -> dict[str, list[str]]:
    """For each student who may have sent something that could not be placed, what it was."""
    received = Received.open(course, assignment)
    if received.placing:
        why = f"Collecting was cut short. Run {received.command()} to finish it."
        return {student.id: [why] for student in course.students}
    return received.doubts


def earlier_folder(course: Course, assignment: str, student_folder: str) -> Path:
    """Where a student's earlier hand-ins on a hub are kept, each in a folder with its timestamp.txt."""
    return course.root / "received" / assignment_name(assignment) / "hub" / student_folder


def utc(time: datetime, zone: tzinfo | None) -> datetime:
    """With no zone attached, as nbgrader keeps it. A time with no zone is in `zone`, or else this computer's."""
    return time.replace(tzinfo=time.tzinfo or zone).astimezone(UTC).replace(tzinfo=None)
