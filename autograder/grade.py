"""From submitted folders to the gradebook. Both `kinematics grade` and nbgrader's autograde come here."""

import dataclasses
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from nbgrader.preprocessors import AssignLatePenalties
from traitlets.config import Config

from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issue import Progress
from assignments.issued import Issued, Slot, Written
from assignments.roster.ids import plain_id
from assignments.variants.variant import Part, Variant
from kinematics_core.errors import InputError

from .marking import Mark, mark, read_back
from .reading.python_source import printable
from .reading.submitted_folder import fingerprint, pass_on, read_folder, read_timestamp, submitted_folders
from .reading.work import Answer, Work
from .records.gradebook import Ledger, Row, Score, load_config, open_gradebook
from .records.marked_notebook import marked_notebook

BATCH = 50  # submissions in memory, and in one transaction


@dataclass(frozen=True)
class Graded:
    """`moved` holds the old and new score of each student whose score changed; `strays` are not in the class."""

    count: int
    moved: dict[str, tuple[float, float]]
    strays: list[str]
    gone: list[str]  # graded before, and no longer in submitted/
    unwritten: list[str]  # why some marked notebooks could not be written


@dataclass(frozen=True)
class Marked:
    folder: Path
    fingerprint: str
    timestamp: datetime | None
    marks: dict[str, Mark]
    work: Work
    notebook: str


def grade(course: Course, assignment: str, progress: Progress = iter) -> Graded:
    """Grade or regrade every submission. Whatever stops it, running it again finishes the job."""
    config = load_config(course)
    moved: dict[str, tuple[float, float]] = {}
    unwritten = []
    with course.locked(), open_gradebook(course, config) as gradebook:
        issued = Issued.open(course, assignment)
        ledger = Ledger(gradebook, issued)
        found = submitted_folders(course, issued.name)
        # A name in some other encoding is nobody's id, and the gradebook cannot hold it.
        folders = [folder for folder in found if printable(folder.parent.name) == folder.parent.name]
        batch = []
        for folder in progress(folders):
            batch.append(mark_folder(issued, folder))
            if len(batch) == BATCH or folder == folders[-1]:
                moved |= enter(ledger, batch, config)
                for marked in batch:
                    try:
                        pass_on(marked.folder, "autograded", f"{issued.name}.ipynb", marked.notebook)
                    except (InputError, OSError) as error:
                        unwritten.append(str(error))
                batch.clear()
        gone = sorted(ledger.students() - {folder.parent.name for folder in folders})
    strays = [folder.parent.name for folder in found if not course.student(folder.parent.name)]
    return Graded(len(folders), moved, strays, gone, unwritten)


def mark_folder(issued: Issued, folder: Path) -> Marked:
    """Nothing in one student's folder can stop the others being marked."""
    student = issued.course.student(folder.parent.name)
    student_id = student.id if student else folder.parent.name
    seen, timestamp = fingerprint(folder), read_timestamp(folder)
    try:
        variants = issued.variants(student_id)
        work = read_folder(folder, issued)
        claimed = work.claim.student_id or student_id
        if plain_id(claimed) != plain_id(student_id) and issued.has(claimed):
            work = _noted(work, "The notebook was worked under a classmate's id, and so on their problems.")
        if not timestamp and (folder / "timestamp.txt").exists():
            work = _noted(work, "timestamp.txt cannot be read, so it is not known whether the work was late.")
        marks = _marks(issued, variants, work)
        page = marked_notebook(issued, variants, issued.figures(student_id), work, marks)
    except Exception as error:
        why = f"The work could not be marked: {error!r}."
        why = printable(str(error)) if isinstance(error, InputError | OSError) else why
        work = Work.in_doubt(issued, why)
        marks = {slot.name: Mark.for_review(slot.part, why) for slot in issued.slots}
        page = marked_notebook(issued, (), (), work, marks)
    return Marked(folder, seen, timestamp, marks, work, notebook.dumps(page))


def _noted(work: Work, note: str) -> Work:
    return dataclasses.replace(work, notes=(*work.notes, note))


def _marks(issued: Issued, variants: Sequence[Variant], work: Work) -> dict[str, Mark]:
    marks = {}
    for problem, variant in zip(issued.problems, variants, strict=True):
        answers = {slot.part: work.answers[slot.name] for slot in problem.slots}
        sure = {p.name: _whole(p, answers[p.name]) for p in variant.parts if not answers[p.name].doubt}
        by_part = {given.part: given for given in mark(variant, sure, problem.policy)}
        for slot in problem.slots:
            answer = answers[slot.part]
            doubted = answer.doubt and Mark.for_review(slot.part, answer.doubt, answer.text[:2000])
            marks[slot.name] = doubted or by_part[slot.part]
    return marks


def _whole(part: Part, answer: Answer) -> str:
    """A comment counts if it gives just what the answer lacks, as in `omega = 4.8  # rad/s cw`."""
    joined = f"{answer.text} {answer.comment}"
    if answer.text and answer.comment and not read_back(part, answer.text).ok and read_back(part, joined).ok:
        return joined
    return answer.text


def rules(issued: Issued) -> str:
    """Changes with whatever in the assignment file can move a score."""
    problems = [
        (
            {key: value for key, value in vars(problem.policy).items() if key != "hold_back"},
            [slot.points for slot in problem.slots],
            problem.written and problem.written.points,
        )
        for problem in issued.problems
    ]
    return hashlib.sha256(repr((problems, issued.due)).encode()).hexdigest()[:16]


def enter(ledger: Ledger, batch: Sequence[Marked], config: Config) -> dict[str, tuple[float, float]]:
    """Save marks beside what the markers have entered by hand. Returns the scores that moved."""
    late = AssignLatePenalties(config=config)
    late.init_plugin()
    known = ledger.rows([marked.folder.parent.name for marked in batch])
    rows, moved = [], {}
    for marked in batch:
        student = marked.folder.parent.name
        row = known.get(student) or Row(student)
        before = row.score if row.record else None
        _update(row, marked, ledger.issued)
        row.late_penalty = None
        if ledger.due and row.timestamp:
            seconds = (row.timestamp - ledger.due - (row.extension or timedelta())).total_seconds()
            if seconds > 0:
                penalty = late.plugin_inst.late_submission_penalty(student, row.raw_score, seconds)
                row.late_penalty = penalty and max(0.0, min(penalty, row.raw_score))
        row.record["penalty_basis"] = row.penalty_basis
        if before not in (None, row.score):
            moved[student] = before, row.score
        rows.append(row)
    ledger.take_settings()
    ledger.save(rows)
    return moved


def _update(row: Row, marked: Marked, issued: Issued) -> None:
    work, before = marked.work, row.record
    record: dict[str, Any] = {"answers": {}, "points": {}, "queried": [], "outdated": []}

    def settle(part: Slot | Written, answer: str, auto: float | None, review: bool) -> None:
        score = row.scores.setdefault(part.name, Score())
        # Where nothing could be read, only the file can show that the answer has changed.
        unseen = review and not answer and before.get("fingerprint") != marked.fingerprint
        same = not before or before["answers"][part.name] == answer and not unseen
        record["answers"][part.name], record["points"][part.name] = answer, part.points
        if review:
            record["queried"].append(part.name)
        if score.manual is not None:
            # A score given by hand stands, but is queried if the answer or the points change under it.
            still = score.needs_review and part.name in before.get("outdated", ())
            reweighted = before.get("points", {}).get(part.name, part.points) != part.points
            review = still or not same or reweighted and score.manual > 0
            if review:
                record["outdated"].append(part.name)
        elif same and part.name in before.get("queried", ()) and not score.needs_review:
            review = auto is None  # the marker pressed Resolve
        score.auto, score.needs_review = auto, review

    for slot in issued.slots:
        given = marked.marks[slot.name]
        # Trouble with the work as a whole puts every lost mark in question, or else the first mark.
        lost = slot.points > 0 and given.credit < 1
        review = slot.points > 0 and given.review or bool(work.notes) and (lost or slot is issued.slots[0])
        settle(slot, given.typed, round(given.credit * slot.points, 6), review)
    for written in issued.written:
        answer = work.answers[written.name]
        unread = bool(answer.text or answer.doubt)
        settle(written, answer.text, None if unread else 0.0, unread)
    if marked.timestamp or before.get("stamped"):
        row.timestamp = marked.timestamp
    row.record = record | {
        "format": 1,
        "fingerprint": marked.fingerprint,
        "rules": rules(issued),
        "stamped": bool(marked.timestamp),
        "notes": work.notes,
        "marks": {name: given.to_json() for name, given in marked.marks.items()},
    }
