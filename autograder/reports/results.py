"""Where each student stands, read from the gradebook."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Literal

from assignments.course_folder import Course
from assignments.handouts.notebook import answer_id
from assignments.issued import Issued, Slot
from assignments.roster.students import Student

from ..feedback.script import WrittenPart
from ..grade import rules
from ..intake.arrivals import doubts
from ..marking import Mark
from ..marking.copying import Classmates
from ..reading.submitted_folder import fingerprint, read_timestamp, submitted_folders
from ..records.gradebook import Ledger, Row, open_gradebook

Status = Literal["graded", "needs review", "not submitted"]
GRADED: Status = "graded"
NEEDS_REVIEW: Status = "needs review"
NOT_SUBMITTED: Status = "not submitted"

_OUTDATED = "The answer or its points changed after it was marked by hand."


@dataclass(frozen=True)
class PartResult:
    """`score` is the one that counts, which is the marker's if it is `manual`."""

    slot: Slot
    mark: Mark
    score: float
    manual: bool
    comment: str
    needs_review: bool

    @property
    def settled(self) -> bool:
        """Whether a person has scored it, or accepted the provisional score."""
        return self.manual or self.mark.review and not self.needs_review


@dataclass(frozen=True)
class Result:
    """`score` is after any late penalty. It is provisional under review, and None if nothing is marked.

    `notes` say why a person must look. `flags` are for the instructor alone, and change nothing.
    """

    student: Student
    status: Status
    max_score: float
    score: float | None = None
    late_penalty: float = 0.0
    timestamp: datetime | None = None
    notes: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    parts: tuple[PartResult, ...] = ()
    written: tuple[WrittenPart, ...] = ()
    folder: Path | None = None


def results(course: Course, assignment: str) -> list[Result]:
    """One for each student, in the roster's order."""
    with course.locked(), open_gradebook(course) as gradebook:
        issued = Issued.open(course, assignment)
        rows = Ledger(gradebook, issued).rows()
        folders = defaultdict(list)
        for folder in submitted_folders(course, issued.name):
            folders[course.student(folder.parent.name)].append(folder)
        unplaced = doubts(course, issued.name)
        found = []
        for student in course.students:
            notes, own = list(unplaced.get(student.id, [])), folders[student]
            if len(own) > 1:
                notes.append(f"Work is in two folders: {' and '.join(f.parent.name for f in own)}.")
            if own:
                found.append(_result(issued, student, own[0], rows.get(own[0].parent.name), notes))
            else:
                status = NEEDS_REVIEW if notes else NOT_SUBMITTED
                found.append(Result(student, status, issued.max_score, notes=tuple(notes)))
        return _flag_copying(issued, found)


def result_of(issued: Issued, folder_name: str) -> Result:
    """The result for one folder of submitted/, with no look at the rest of the class."""
    with issued.course.locked(), open_gradebook(issued.course) as gradebook:
        row = Ledger(gradebook, issued).rows([folder_name]).get(folder_name)
    student = issued.course.student(folder_name) or Student(folder_name)
    return _result(issued, student, issued.course.root / "submitted" / folder_name / issued.name, row, [])


def _result(issued: Issued, student: Student, folder: Path, row: Row | None, notes: list[str]) -> Result:
    again = f"Run `kinematics grade {issued.name}`."
    if not row or not row.record:
        notes.append(f"The work has not been graded. {again}")
        return Result(student, NEEDS_REVIEW, issued.max_score, notes=tuple(notes))
    record, timestamp = row.record, read_timestamp(folder)
    shortened = bool(row.timestamp) and row.penalty_basis[1] < record["penalty_basis"][1]
    if record["fingerprint"] != fingerprint(folder):
        notes.append(f"The work has changed since it was graded. {again}")
    elif (timestamp or record["stamped"]) and timestamp != row.timestamp:
        notes.append(f"The time of handing in has changed since the work was graded. {again}")
    elif record["rules"] != rules(issued):
        notes.append(f"The points, marking or deadline have changed since the work was graded. {again}")
    elif shortened or row.late_penalty is not None and record["penalty_basis"] != row.penalty_basis:
        notes.append(f"A score or an extension has changed since the late penalty was worked out. {again}")
    waiting = {
        name
        for name, score in row.scores.items()
        if score.needs_review and (score.manual is None or name in record["outdated"])
    }
    if waiting:
        notes += record["notes"]

    parts, written = [], []
    for slot in issued.slots:
        score, mark = row.scores[slot.name], Mark.from_json(record["marks"][slot.name])
        manual, comment = score.manual is not None, row.comments.get(answer_id(slot), "")
        parts.append(PartResult(slot, mark, score.total, manual, comment, slot.name in waiting))
        if slot.name in waiting and (manual or mark.review and mark.reason not in notes):
            notes.append(f"{slot.label}: {_OUTDATED if manual else mark.reason}")
    for part in issued.written:
        score, text = row.scores[part.name], record["answers"][part.name]
        total = None if score.manual is None and score.auto is None else score.total
        written.append(
            WrittenPart(part.label, part.prompt, text, total, part.points, row.comments.get(part.name, ""))
        )
        if part.name in waiting:
            notes.append(
                f"{part.label}: {'The written part is not marked yet.' if total is None else _OUTDATED}"
            )
    return Result(
        student,
        NEEDS_REVIEW if notes or waiting else GRADED,
        issued.max_score,
        row.score,
        row.late_penalty or 0.0,
        row.timestamp,
        tuple(notes),
        parts=tuple(parts),
        written=tuple(written),
        folder=folder,
    )


def _flag_copying(issued: Issued, found: list[Result]) -> list[Result]:
    ids = [result.student.id for result in found if issued.has(result.student.id)]
    classmates = Classmates({student_id: issued.variants(student_id) for student_id in ids})
    flagged = []
    for result in found:
        marks = {part.slot.name: part.mark for part in result.parts}
        if marks and issued.has(result.student.id):
            by_problem = [[marks[slot.name] for slot in problem.slots] for problem in issued.problems]
            if match := classmates.match(result.student.id, by_problem):
                where = f"problem{'s' * (len(match.problems) > 1)} {', '.join(map(str, match.problems))}"
                flag = f"The answers to {where} fit the numbers given to {match.student}, not this student's."
                result = replace(result, flags=(flag,))
        flagged.append(result)
    return flagged
