"""From submitted folders to the gradebook. `kinematics grade`, review and nbgrader's autograde all come here."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from assignments.course_folder import Course
from assignments.parallel import Progress, each
from assignments.variants.variant import Variant
from kinematics_core.errors import InputError

from .intake.attempts import HandIn, HandIns
from .reading.python_source import printable
from .reading.submitted_folder import marked_notebook_path, pass_on, submitted_folders
from .records.decisions import digest
from .records.ledger import Ledger, open_ledger
from .records.memo import program, size_of
from .records.rows import Row
from .records.terms import Terms, marks_digest
from .scoring import formgrader_notebook, score_row

BATCH = 50  # submissions in one transaction

Moves = dict[str, tuple[float, float]]  # by student, the old score and the new


@dataclass(frozen=True)
class Graded:
    """`strays` are not in the class."""

    count: int
    moved: Moves
    strays: list[str]
    gone: list[str]  # graded before, and no longer in submitted/
    unwritten: list[str]  # why some marked notebooks could not be written


def grade(course: Course, assignment: str, progress: Progress = iter, only: Collection[str] = ()) -> Graded:
    """Grade every submission that anything has changed for, or `only` those of some students.

    Whatever stops it, running it again finishes the job.
    """
    with open_ledger(course, assignment) as ledger:
        found, rows = submitted_folders(course, ledger.issued.name), ledger.rows()
        # A name in some other encoding is nobody's id, and the gradebook cannot hold it.
        names = {folder.parent.name: folder for folder in found}
        gone = sorted(name for name, row in rows.items() if row.record and name not in names)
        _remove(ledger, [rows[name] for name in gone])
        rows = ledger.new_rows([name for name in names if name not in rows]) | rows
        jobs = [
            (folder, rows[name])
            for name, folder in names.items()
            if printable(name) == name and (not only or ledger.student_id(name) in only)
        ]
        moved, unwritten = regrade(ledger, jobs, progress)
    strays = [name for name in names if not course.student(name) and not course.former(name)]
    return Graded(len(jobs), moved, strays, gone, unwritten)


def _remove(ledger: Ledger, rows: Sequence[Row]) -> None:
    """The marks and pages of work that was taken back, or has proved to be somebody else's."""
    root, name = ledger.issued.course.root, ledger.issued.name
    for row in rows:
        for step, ending in (("autograded", "ipynb"), ("feedback", "html")):
            (root / step / row.student / name / f"{name}.{ending}").unlink(missing_ok=True)
    if rows:
        ledger.remove(rows)


def regrade(
    ledger: Ledger, jobs: Sequence[tuple[Path, Row]], progress: Progress = iter
) -> tuple[Moves, list[str]]:
    """Save these rows, graded from these folders. Returns the moves, and why any notebook was not written."""
    terms, issued, unwritten, batch = Terms.of(ledger), ledger.issued, [], []
    moved: Moves = {}
    setting = digest(program(), issued.title, issued.problems, terms.rules, issued.course.students)
    work = partial(_graded, terms, HandIns(issued, ledger.received), setting)
    # An instructor's own late plugin cannot be sent to another process.
    done = map(work, progress(jobs)) if terms.lateness.plugin else each(work, jobs, progress, seconds=0.01)
    for row, fault in done:
        if row:
            moved |= _move(terms, row)
            batch.append(row)
        if fault:
            unwritten.append(fault)
        if len(batch) == BATCH:
            ledger.save(batch)
            batch.clear()
    ledger.save(batch)
    return moved, unwritten


def _graded(terms: Terms, hand_ins: HandIns, setting: str, job: tuple[Path, Row]) -> tuple[Row | None, str]:
    """The new row, or None if nothing has changed; and why its notebook could not be written."""
    folder, row = job
    hand_in = hand_ins.of(folder)
    if row.record.get("seen") == _seen(setting, folder, row, hand_in) and not terms.change(row, hand_in):
        return None, ""
    row, marked = score_row(terms, row, hand_in)
    try:
        pass_on(folder, "autograded", f"{folder.name}.ipynb", formgrader_notebook(terms, row, marked))
    except Exception as error:
        return row, str(error) if isinstance(error, InputError | OSError) else f"{row.student}: {error!r}"
    row.record["seen"] = _seen(setting, folder, row, hand_in)
    return row, ""


def _seen(setting: str, folder: Path, row: Row, hand_in: HandIn) -> str:
    """A digest of what a row was graded from. While it and the terms stand, there is nothing to do."""
    times, facts = [each.sent for each in hand_in.attempts], map(row.record.get, ("problems", "readings"))
    return digest(
        setting, hand_in.fingerprint, times, *facts, marks_digest(row), size_of(marked_notebook_path(folder))
    )


def _move(terms: Terms, row: Row) -> Moves:
    before = row.stored.score if row.stored and row.stored.record else row.score
    return {terms.student_id(row): (before, row.score)} if before != row.score else {}


def moves_in_words(moves: Moves, done: bool) -> str:
    verb = "moved" if done else "would move"
    each = "; ".join(f"{who}: {round(old, 2):g} -> {round(new, 2):g}" for who, (old, new) in moves.items())
    return f"Scores that {verb} ({len(moves)}): {each}." if moves else f"No score {verb}."


def would_move(
    course: Course, assignment: str, variants: Mapping[str, Sequence[Variant]], progress: Progress = iter
) -> Moves:
    """Whose scores would move if these were the students' problems. Nothing is written."""
    with open_ledger(course, assignment) as ledger:
        return trial(ledger, Terms.of(ledger), variants, progress)


def trial(
    ledger: Ledger, terms: Terms, variants: Mapping[str, Sequence[Variant]], progress: Progress = iter
) -> Moves:
    """What grading would move, on these terms."""
    hand_ins = HandIns(ledger.issued, ledger.received)
    moved: Moves = {}
    for folder, row in progress(list(graded_rows(ledger))):
        moved |= _move(
            terms, score_row(terms, row, hand_ins.of(folder), variants.get(terms.student_id(row)))[0]
        )
    return moved


def graded_rows(ledger: Ledger) -> Iterator[tuple[Path, Row]]:
    rows = ledger.rows()
    for folder in submitted_folders(ledger.issued.course, ledger.issued.name):
        if (row := rows.get(folder.parent.name)) and row.record:
            yield folder, row
