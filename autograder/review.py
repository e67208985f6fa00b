"""A person's part in marking: one part across the class, and what they decide about each answer."""

import html
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from assignments.course_folder import Course
from assignments.handouts.statement import paragraphs_html
from assignments.issued import Issued
from assignments.messages import message_of, refusal
from assignments.parallel import Progress
from assignments.roster.students import Student
from assignments.variants.slots import AnswerSlot, IssuedProblem, Written
from assignments.variants.variant import Part, Variant
from kinematics_core.errors import InputError

from .answers.working import split_working
from .feedback import answer_picture, part_html
from .grade import Moves, graded_rows, regrade, trial
from .intake.arrivals import Received
from .intake.pile.transcripts import transcript_of
from .marking import Mark, mark, model_answer
from .reading.python_source import printable
from .reading.submitted_folder import submitted_folders
from .records.decisions import Decision, Score, on_show, reading_key
from .records.formgrader import mark_words
from .records.ledger import open_ledger
from .records.rows import Row
from .records.terms import Terms
from .reports.print_run import band_words
from .reports.results import Result, result_of, results

MAX_COMMENT = 10_000  # characters


@dataclass(frozen=True)
class PartSummary:
    """`title` is its problem's, and `waiting` counts the students."""

    name: str
    label: str
    title: str
    points: float
    written: bool
    waiting: int
    full_marks: bool


@dataclass(frozen=True)
class MarkedAnswer:
    """One student's answer to one part. `reason` is why it is `waiting`, or else why it has its mark.

    `reading` is what a person read it as. `notes` and `files` are of the whole hand-in.
    """

    student: Student
    label: str
    typed: str
    reading: str
    reason: str
    key: str
    band: str
    score: float | None
    points: float
    by_hand: bool
    comment: str
    waiting: bool
    mark: Mark | None
    notes: tuple[str, ...]
    files: tuple[Path, ...]


@dataclass(frozen=True)
class Settled:
    """The answer and the result after a decision, and the student's score `before` it, and its `entry`."""

    answer: MarkedAnswer
    before: float | None
    result: Result
    entry: int


def parts(course: Course, assignment: str) -> list[PartSummary]:
    with open_ledger(course, assignment) as ledger:
        found = results(course, assignment, flags=False)
    waiting = Counter(p.slot.name for result in found for p in result.parts + result.written if p.query)
    return [
        PartSummary(
            *(slot.name, slot.label, problem.title, slot.points, isinstance(slot, Written)),
            waiting=waiting[slot.name],
            full_marks=slot.name in ledger.full_marks,
        )
        for problem, slot in _places(ledger.issued)
    ]


def answers(course: Course, assignment: str, part: str, waiting_only: bool = False) -> list[MarkedAnswer]:
    """Those that wait come first."""
    issued = Issued.open(course, assignment)
    problem, slot = part_named(issued, part)
    found = [
        _answer(issued, problem, slot, result)
        for result in results(course, assignment, flags=False)
        for own in result.parts + result.written
        if own.slot.name == slot.name and (own.query or not waiting_only)
    ]
    return sorted(found, key=lambda answer: not answer.waiting)


def picture(course: Course, assignment: str, student_id: str, part: str) -> str:
    """Two blocks of HTML: the student's answer, its key and their statement; then their drawing and figure."""
    issued = Issued.open(course, assignment)
    (problem, slot), folder = part_named(issued, part), _folder(issued, student_id)
    result = result_of(issued, folder.parent.name)
    variant = issued.variants(result.student.id)[problem.number - 1]
    figure = issued.figures(result.student.id)[problem.number - 1]
    shown = drawn = ""
    if isinstance(slot, Written):
        shown = f"<p><b>{slot.label}</b> {html.escape(slot.prompt)}</p>"
    elif given := next((each.mark for each in result.parts if each.slot.name == slot.name), None):
        asked, policy = _part(variant, slot), replace(problem.policy, hold_back=False)
        shown = str(part_html(asked, given, policy))
        if given.points:  # a number's band is in its card already
            drawn = str(answer_picture(variant, asked, given, policy))
    return (
        f"<div>{shown}{paragraphs_html(variant.statement, variant.pictures)}</div><div>{drawn}{figure}</div>"
    )


def comments(course: Course, assignment: str, part: str | None = None) -> list[str]:
    """Those used before: on this part first, and the commonest first."""
    with open_ledger(course, assignment) as ledger:
        name = part and part_named(ledger.issued, part)[1].name
        used = [(key, each.comment) for row in ledger.rows().values() for key, each in row.scores.items()]
    here, anywhere = Counter(text for key, text in used if key == name), Counter(text for _, text in used)
    return sorted(filter(None, anywhere), key=lambda text: (-here[text], -anywhere[text], text))


def accept(
    course: Course, assignment: str, student_id: str, part: str, comment: str | None = None
) -> Settled:
    """The present mark stands. A scanned answer that is in doubt is marked as it was read."""

    def decide(issued: Issued, slot: AnswerSlot | Written, row: Row, own: Score) -> Decision:
        student = course.enrolled(student_id).id
        undecided = own.needs_review and own.manual is None and slot.name not in row.record["read"]
        if undecided and (transcript := transcript_of(Received.open(course, issued.name), student)):
            scanned = transcript.parts[slot.name]
            if scanned.doubt and not scanned.seen:
                why = message_of(scanned.doubt)
                raise refusal(f"{slot.label} has no mark to accept. {why.cause}", *why.remedies)
            guess = row.record["answers"][slot.name]
            if (
                scanned.doubt
                and isinstance(slot, AnswerSlot)
                and _is_markable(_alone(issued, student, slot, guess))
            ):
                return {"manual": None, "accepted": False, "readings": {_reading_key(row, slot): guess}}
        if own.auto is None and own.manual is None:
            raise InputError(f"{slot.label} has no mark to accept. Give it one, from 0 to {slot.points:g}.")
        return {"manual": own.manual, "accepted": slot.name in row.record["queried"]}

    return _settle(course, assignment, student_id, part, comment, decide)


def score(
    course: Course,
    assignment: str,
    student_id: str,
    part: str,
    points: float | str,
    comment: str | None = None,
) -> Settled:
    """A mark by hand, in points or as a share such as "50%"."""

    def decide(issued: Issued, slot: AnswerSlot | Written, row: Row, own: Score) -> Decision:
        return {"manual": _points(points, slot), "accepted": False, "on": {"points": slot.points}}

    return _settle(course, assignment, student_id, part, comment, decide)


def read_as(
    course: Course, assignment: str, student_id: str, part: str, text: str, comment: str | None = None
) -> Settled:
    """Mark the answer as if this had been typed, for as long as what was typed stays the same."""

    def decide(issued: Issued, slot: AnswerSlot | Written, row: Row, own: Score) -> Decision:
        if isinstance(slot, Written):
            raise InputError(f"{slot.label} is a written part. Give it a mark by hand.")
        if not _is_markable(given := _alone(issued, course.enrolled(student_id).id, slot, text)):
            raise InputError(f"'{text[:200]}' cannot be marked either. {given.reason}")
        return {"manual": None, "accepted": False, "readings": {_reading_key(row, slot): printable(text)}}

    return _settle(course, assignment, student_id, part, comment, decide)


def _alone(issued: Issued, student: str, slot: AnswerSlot, text: str) -> Mark:
    problem = part_named(issued, slot.name)[0]
    marks = mark(issued.variants(student)[problem.number - 1], {slot.part: text}, problem.policy)
    return next(each for each in marks if each.part == slot.part)


def _is_markable(given: Mark) -> bool:
    return not given.review and given.status != "blank"


def clear(course: Course, assignment: str, student_id: str, part: str, comment: str | None = None) -> Settled:
    """Take back a mark by hand, an acceptance or a reading."""

    def decide(issued: Issued, slot: AnswerSlot | Written, row: Row, own: Score) -> Decision:
        return {"manual": None, "accepted": False, "readings": {_reading_key(row, slot): None}}

    return _settle(course, assignment, student_id, part, comment, decide)


def full_marks(
    course: Course,
    assignment: str,
    part: str,
    *,
    undo: bool = False,
    apply: bool = False,
    progress: Progress = iter,
) -> Moves:
    """Give a faulty part's points to all who handed in. Without `apply`, only say whose scores would move."""
    with open_ledger(course, assignment) as ledger:
        slot, rows = part_named(ledger.issued, part)[1], list(graded_rows(ledger))
        if not apply:
            given = [name for name in ledger.full_marks if name != slot.name] + [slot.name] * (not undo)
            return trial(ledger, replace(Terms.of(ledger), full_marks=tuple(given)), {}, progress)
        words = f"{slot.label}: {'marked as usual again' if undo else 'full marks for all'}."
        course.history.add("full marks", words, ledger.issued.name, part=slot.name, holds=not undo)
        return regrade(ledger, rows, progress)[0]


def _settle(
    course: Course,
    assignment: str,
    student_id: str,
    part: str,
    comment: str | None,
    decide: Callable[[Issued, AnswerSlot | Written, Row, Score], Decision],
) -> Settled:
    """The decision is on the answer as it was last graded, which is the one that the person has seen."""
    if len(comment or "") > MAX_COMMENT:
        raise InputError(f"A comment has at most {MAX_COMMENT:,} characters.")
    with open_ledger(course, assignment) as ledger:
        issued = ledger.issued
        (problem, slot), folder = part_named(issued, part), _folder(issued, student_id)
        name = folder.parent.name
        row = ledger.row(name)
        before = row.score if row.record else None
        if "readings" not in row.record or row.follows != row.decisions.version:  # not graded by these rules
            regrade(ledger, [(folder, row)])
            row = ledger.row(name)
        own = row.scores[slot.name]
        decision = decide(issued, slot, row, own)
        if comment is not None and (comment.strip() or own.comment):
            decision["comment"] = printable(comment.strip())
        words, student = mark_words(slot.label, slot.points, decision), ledger.student_id(name)
        on = on_show(row.record, slot.name, own.auto)
        on |= decision.pop("on", {})
        entry = course.history.add("mark", words, issued.name, student, part=slot.name, on=on, **decision)
        regrade(ledger, [(folder, ledger.row(name))])
        result = result_of(issued, name)
    return Settled(_answer(issued, problem, slot, result), before, result, entry.number)


def _answer(
    issued: Issued, problem: IssuedProblem, slot: AnswerSlot | Written, result: Result
) -> MarkedAnswer:
    own = next(each for each in result.parts + result.written if each.slot.name == slot.name)
    key = band = ""
    if isinstance(slot, AnswerSlot) and issued.has(result.student.id):
        part = _part(issued.variants(result.student.id)[problem.number - 1], slot)
        key, band = model_answer(part), band_words(part, problem.policy)
    return MarkedAnswer(
        student=result.student,
        label=slot.label,
        typed=split_working(own.typed)[0] if own.mark else own.typed,
        reading=own.reading,
        reason=own.query or (own.mark.reason if own.mark else ""),
        key=key,
        band=band,
        score=own.score,
        points=slot.points,
        by_hand=own.manual,
        comment=own.comment,
        waiting=own.needs_review,
        mark=own.mark,
        notes=result.notes,
        files=result.files,
    )


def _places(issued: Issued) -> list[tuple[IssuedProblem, AnswerSlot | Written]]:
    return [
        (problem, slot) for problem in issued.problems for slot in (*problem.slots, problem.written) if slot
    ]


def part_named(issued: Issued, part: str) -> tuple[IssuedProblem, AnswerSlot | Written]:
    """By its label, however that is punctuated, or by its name."""
    label = re.sub(r"[\W_]", "", part).casefold()
    for problem, slot in _places(issued):
        if part == slot.name or label == re.sub(r"\W", "", slot.label):
            return problem, slot
    labels = ", ".join(slot.label for _, slot in _places(issued))
    raise InputError(f"'{issued.name}' has no part '{part}'. Its parts are {labels}.")


def _part(variant: Variant, slot: AnswerSlot) -> Part:
    return next(part for part in variant.parts if part.name == slot.part)


def _folder(issued: Issued, student_id: str) -> Path:
    course, student = issued.course, issued.course.enrolled(student_id)
    for folder in submitted_folders(course, issued.name):
        if course.student(folder.parent.name) == student:
            return folder
    raise InputError(
        f"'{student.id}' has handed in nothing for '{issued.name}', so there is nothing to mark."
    )


def _reading_key(row: Row, slot: AnswerSlot | Written) -> str:
    paper = row.record.get("papers", {}).get(slot.name, "")
    return reading_key(slot.name, row.record["answers"][slot.name], row.record["file"], paper)


def _points(points: float | str, slot: AnswerSlot | Written) -> float:
    text = "".join(str(points).split()).replace(",", ".")
    if match := re.fullmatch(r"(\d+\.?\d*|\.\d+)(%?)", text):
        value = round(float(match[1]) * (slot.points / 100 if match[2] else 1), 6)
        if value <= round(slot.points, 6):
            return value
    raise InputError(f"{slot.label} is out of {slot.points:g}. Give a mark from 0 to that, not '{points}'.")
