"""The record of every file that was collected for an assignment, and of what the instructor settled."""

import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from assignments.course_folder import Course, assignment_name
from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError


@dataclass
class Arrival:
    """One file. Times are UTC in ISO form: `saved` is the file's own, and `sent` is when it was handed in.

    `owner` is the student whom the instructor gave it to. It then counts in place of the files numbered
    up to `overrules`, which are those that the instructor could see.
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
    ignored: bool = False
    stated_time: str = ""

    def __str__(self) -> str:
        return f"file {self.number} ({self.path})"


@dataclass
class Received:
    """`placed` holds the digest of the notebook that was put in submitted/ for each student."""

    folder: Path
    arrivals: list[Arrival] = field(default_factory=list)
    placed: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    unsettled: list[int] = field(default_factory=list)

    @classmethod
    def open(cls, course: Course, assignment: str) -> "Received":
        folder = course.root / "received" / assignment_name(assignment)
        if not (folder / "record.json").exists():
            return cls(folder)
        data = read_stored(folder / "record.json")
        arrivals = [Arrival(**row) for row in data["arrivals"]]
        return cls(folder, arrivals, data["placed"], data["doubts"], data["unsettled"])

    def save(self) -> None:
        data = asdict(self)
        del data["folder"]
        write_stored(self.folder / "record.json", data)

    def arrival(self, number: int) -> Arrival:
        if not 1 <= number <= len(self.arrivals):
            raise InputError(f"There is no file {number}: {len(self.arrivals)} have been collected.")
        return self.arrivals[number - 1]

    def copy_of(self, arrival: Arrival) -> Path:
        """Where the notebook is kept as it came. The name is short, since Windows limits a path's length."""
        hint = re.sub(r"[^A-Za-z0-9]+", "-", arrival.path.removesuffix(".ipynb"))[:30].strip("-")
        return self.folder / f"{arrival.number:04}-{hint}-{arrival.digest[:8]}.ipynb"


def doubts(course: Course, assignment: str) -> dict[str, list[str]]:
    """For each student who may have sent something that could not be placed, what it was."""
    return Received.open(course, assignment).doubts
