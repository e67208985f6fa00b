"""Where each student stands, read from the gradebook."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import Message, from_json, message_of, remedy
from assignments.roster.ids import folder_name
from assignments.roster.students import Student, listed
from assignments.variants.slots import AnswerSlot, Written

from ..intake.attempts import HandIn, HandIns
from ..reading.submitted_folder import marked_notebook_path, submitted_folders
from ..records import memo
from ..records.decisions import digest
from ..records.ledger import Ledger, open_ledger
from ..records.rows import Row
from ..records.terms import Change, Terms

if TYPE_CHECKING:
    from ..marking import Mark

Note = Callable[[str], None]
Status = Literal["graded", "needs review", "not submitted", "excused"]
GRADED: Status = "graded"
NEEDS_REVIEW: Status = "needs review"
NOT_SUBMITTED: Status = "not submitted"
EXCUSED: Status = "excused"

_OUTDATED = "The answer, its key or its points changed after it was marked by hand."
_CHANGES: dict[Change, str] = {
    "work": "The work has changed since it was graded.",
    "rules": "The points, marking or problems have changed since the work was graded.",
    "decisions": "A mark by hand has changed since the work was graded.",
    "lost": "The gradebook has lost this score.",
    "time": "The time of handing in has changed since the work was graded.",
    "penalty": "A deadline, the late rule or a score has changed since the late penalty was worked out.",
}


@dataclass(frozen=True)
class PartResult:
    """`score` is the one that counts, which is the marker's if it is `manual`. `query` is why it needs review.

    A written part has no `mark`, and no `score` until a person gives one.
    """

    slot: AnswerSlot | Written
    typed: str
    stored_mark: dict[str, Any] | None
    score: float | None
    manual: bool
    comment: str
    query: str
    reading: str

    @cached_property
    def mark(self) -> "Mark | None":
        from ..marking import Mark  # slow to import, and a list of scores needs no marks

        return Mark.from_json(self.stored_mark) if self.stored_mark else None

    @property
    def needs_review(self) -> bool:
        return bool(self.query)

    @property
    def outdated(self) -> bool:
        return self.query == _OUTDATED

    @property
    def settled(self) -> bool:
        """Whether a person has scored it, or accepted the provisional score."""
        return self.manual or bool(self.mark and self.mark.review) and not self.query


@dataclass(frozen=True)
class Result:
    """`score` is after any late penalty. It is provisional under review, and None if nothing is marked.

    `notes` say why a person must look. `flags` are for the instructor alone, and change nothing. With a
    `change`, the work has to be graded again. `files` are the attempt that counts, and what came beside it.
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
    written: tuple[PartResult, ...] = ()
    folder: Path | None = None
    late_sum: str = ""
    change: Change = ""
    files: tuple[Path, ...] = ()
    version: str = ""  # changes with anything that the student would be shown
    due: datetime | None = None  # their own deadline, if they have an extension
    retried: tuple[str, ...] = ()  # a sentence on each problem whose score comes from a retry


def results(course: Course, assignment: str, flags: bool = True) -> list[Result]:
    """One for each student, in the roster's order. A retry has none for those who were not given it."""
    with open_ledger(course, assignment) as ledger:
        found = _results(ledger)
        return _flag_copying(ledger.issued, found) if flags else found


def current_results(course: Course, assignment: str, note: Note, flags: bool = False) -> list[Result]:
    """Results to give out. Whatever takes no new decision, as a late penalty does not, is first brought up to date."""
    with course.locked():
        found = results(course, assignment, flags)
        if behind := {each.student.id for each in found if each.change not in ("", "work", "rules")}:
            from ..grade import grade  # slow to import, and seldom needed

            if moved := grade(course, assignment, only=behind).moved:
                moves = [f"{who} {old:g} -> {new:g}" for who, (old, new) in moved.items()]
                note(f"Scores for {assignment} were worked out afresh: {listed(moves, 30)}.")
            return results(course, assignment, flags)
        return found


def result_of(issued: Issued, name: str) -> Result:
    """The result for one folder of submitted/, with no look at the rest of the class."""
    student = issued.course.student(name) or Student(name)
    folder = issued.course.root / "submitted" / name / issued.name
    with open_ledger(issued.course, issued.name) as ledger:
        row, notes = ledger.row(name), ledger.received.doubts().get(student.id, [])
        hand_in = HandIns(issued, ledger.received).of(folder)
        return _result(Terms.of(ledger), student, folder, hand_in, row, list(notes))


def _results(ledger: Ledger) -> list[Result]:
    issued, course, terms = ledger.issued, ledger.issued.course, Terms.of(ledger)
    rows, folders = ledger.rows(), defaultdict(list)
    for folder in submitted_folders(course, issued.name):
        folders[course.student(folder.parent.name)].append(folder)
    names = {s: folders[s][0].parent.name if folders[s] else folder_name(s.id) for s in course.students}
    rows |= ledger.new_rows([name for name in names.values() if name not in rows])
    hand_ins, unplaced, excused = HandIns(issued, ledger.received), ledger.received.doubts(), ledger.excused
    found = []
    for student in course.students:
        notes: list[str] = list(unplaced.get(student.id, []))
        own, row = folders[student], rows[names[student]]
        if issued.assignment.retry and not (own or notes or issued.has(student.id)):
            continue
        if len(own) > 1:
            notes.append(f"Work is in two folders: {' and '.join(f.parent.name for f in own)}.")
        if student.id in excused:
            result = Result(student, EXCUSED, issued.max_score)
        elif own:
            result = _result(terms, student, own[0], hand_ins.of(own[0]), row, notes)
        else:
            result = Result(
                student, NEEDS_REVIEW if notes else NOT_SUBMITTED, issued.max_score, notes=tuple(notes)
            )
        due = ledger.due and row.extension and issued.assignment.clock.later(ledger.due, row.extension)
        found.append(replace(result, due=due) if due else result)
    return found


def _result(
    terms: Terms, student: Student, folder: Path, hand_in: HandIn, row: Row, notes: list[str]
) -> Result:
    issued = terms.issued
    again = remedy("mark it", "grade", issued.name)
    if not row.record:
        lost = marked_notebook_path(folder).exists()
        notes.append(Message(_CHANGES["lost"] if lost else "The work has not been graded.", again))
        return Result(
            student, NEEDS_REVIEW, issued.max_score, notes=tuple(notes), change="lost" if lost else "work"
        )
    change = terms.change(row, hand_in)
    counted = -1 if change == "work" else row.record.get("attempt", -1)
    if change:
        notes.append(Message(_CHANGES[change], again))
    elif doubt := terms.lateness.doubt(row, terms.times(row, hand_in)[counted]):
        notes.append(_after(doubt, hand_in.attempts[counted].how_to_time))
    parts, written = ([_part(row, each) for each in kind] for kind in (issued.slots, issued.written))
    if waiting := [part for part in parts + written if part.query]:
        notes += map(from_json, row.record["notes"])
        told = {message_of(note).cause for note in notes}
        notes += [
            _after(f"{p.slot.label}:", p.query) for p in waiting if message_of(p.query).cause not in told
        ]
    late_sum = terms.lateness.words(row)
    if counted not in (-1, len(hand_in.attempts) - 1):
        late_sum = f"{late_sum} Your earlier attempt counts, since the later one would score no more.".strip()
    status = NEEDS_REVIEW if notes else GRADED
    shown = [(part.score, part.manual, part.comment, part.query) for part in parts + written]
    return Result(
        student,
        status,
        issued.max_score,
        row.score,
        row.late_penalty or 0.0,
        row.timestamp,
        tuple(notes),
        parts=tuple(parts),
        written=tuple(written),
        folder=folder,
        late_sum=late_sum,
        change=change,
        files=tuple(each.path for each in (hand_in.attempts[counted], *hand_in.beside)),
        version=digest(student, status, row.score, late_sum, shown, row.record.get("seen") or row.record),
    )


def _after(words: str, said: str) -> Message:
    message = message_of(said)
    return Message(f"{words} {message.cause}".strip(), *message.remedies)


def _part(row: Row, slot: AnswerSlot | Written) -> PartResult:
    record, name, score = row.record, slot.name, row.scores[slot.name]
    mark = record["marks"].get(name)
    manual, query = score.manual is not None, ""
    if score.needs_review and manual:
        query = _OUTDATED if name in record["outdated"] else ""
    elif score.needs_review:
        own = (
            (mark["reason"] if mark["status"] == NEEDS_REVIEW else "")
            if mark
            else "The written part is not marked yet."
        )
        first = next(iter(record["notes"]), "It is not settled.")
        query = from_json(record.get("reasons", {}).get(name) or own or first)
    total = score.total if mark or manual or score.auto is not None else None
    reading = record.get("read", {}).get(name, "")
    return PartResult(slot, record["answers"][name], mark, total, manual, score.comment, query, reading)


def _flag_copying(issued: Issued, found: list[Result]) -> list[Result]:
    """It takes every student's keys, so what it finds is kept until a result changes."""
    known, basis = memo.recall(issued, "flags"), digest([(each.student.id, each.version) for each in found])
    if known.get("basis") != basis:
        known = {"basis": basis, "flags": _copying(issued, found)}
        memo.keep(issued, "flags", known)
    return [replace(each, flags=tuple(known["flags"].get(each.student.id, ()))) for each in found]


def _copying(issued: Issued, found: list[Result]) -> dict[str, list[str]]:
    from ..marking.copying import Classmates

    ids = [result.student.id for result in found if issued.has(result.student.id)]
    classmates = Classmates({student_id: issued.variants(student_id) for student_id in ids})
    flags = {}
    for result in found:
        marks = {part.slot.name: part.mark for part in result.parts if part.mark}
        if any(mark.status != "right" for mark in marks.values()) and issued.has(result.student.id):
            by_problem = [[marks[slot.name] for slot in problem.slots] for problem in issued.problems]
            if match := classmates.match(result.student.id, by_problem):
                where = f"problem{'s' * (len(match.problems) > 1)} {', '.join(map(str, match.problems))}"
                flag = f"The answers to {where} fit the numbers given to {match.student}, not this student's."
                flags[result.student.id] = [flag]
    return flags
