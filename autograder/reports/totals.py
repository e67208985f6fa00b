"""The term added up. Absent and unreviewed work are never taken for zeros unless the instructor says so."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued, issued_names
from assignments.spreadsheets.rows import csv_text, xlsx_bytes
from assignments.storage import write_whole
from kinematics_core.errors import InputError, suggestion

from ..intake.arrivals import Received
from .exports import Rows, check_replaceable, tidy
from .results import GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Note, Result, command, current_results
from .status import natural

_SUMS = ["total", "out_of", "percent", "percent_so_far", "notes"]


@dataclass(frozen=True)
class Weighing:
    """`weights` are by assignment, and come before the `weight` in its file."""

    weights: Mapping[str, float] = field(default_factory=dict)
    drop_lowest: int = 0
    missing_as_zero: bool = False


def totals(course: Course, weighing: Weighing | None = None, note: Note = lambda message: None) -> Rows:
    """A header, and a row for each student."""
    weighing = weighing or Weighing()
    with course.locked():
        term = {name: Issued.open(course, name) for name in sorted(issued_names(course), key=natural)}
        if not term:
            raise InputError("No assignment has been issued yet.")
        weights = _weights(term, weighing.weights)
        found = {name: current_results(course, name, note) for name in term}
        for name in term:
            if weights[name] and all(result.status == NOT_SUBMITTED for result in found[name]):
                note(f"Nothing has been handed in for {name}, so it is not in the total.")
                weights[name] = 0
            if weighing.missing_as_zero and weights[name] and Received.open(course, name).unsettled:
                raise InputError(
                    f"It is not yet known who submitted nothing: see {command('collect', name)}."
                )
    counted = {name: weight for name, weight in weights.items() if weight}
    if weighing.drop_lowest and weighing.drop_lowest >= len(counted):
        raise InputError(f"{len(counted)} assignment(s) count, so {weighing.drop_lowest} cannot be dropped.")
    rows: Rows = [["student_id", "name", *term, *_SUMS]]
    for student, *own in zip(course.students, *found.values(), strict=True):
        scores = [tidy(round(each.score or 0, 2)) if each.status == GRADED else each.status for each in own]
        rows.append(
            [student.id, student.name, *scores, *_sums(dict(zip(term, own, strict=True)), counted, weighing)]
        )
    return rows


def write_totals(rows: Rows, path: Path) -> None:
    check_replaceable(path, lambda first: first[:2] == rows[0][:2] and first[-len(_SUMS) :] == _SUMS)
    write_whole(path, xlsx_bytes({"Totals": rows}) if path.suffix.lower() == ".xlsx" else csv_text(rows))


def _weights(term: Mapping[str, Issued], given: Mapping[str, float]) -> dict[str, float]:
    """With no weight anywhere, points are simply added. Otherwise an assignment without one has 1."""
    for name in given:
        if name not in term:
            raise InputError(f"No assignment called '{name}' has been issued. {suggestion(name, term)}")
    stated = {name: given.get(name, issued.assignment.weight) for name, issued in term.items()}
    if all(weight is None or weight == 0 for weight in stated.values()):
        return {name: term[name].max_score * (weight is None) for name, weight in stated.items()}
    return {
        name: (1 if weight is None else weight) * bool(term[name].max_score)
        for name, weight in stated.items()
    }


def _sums(own: Mapping[str, Result], weights: Mapping[str, float], weighing: Weighing) -> list[Any]:
    """Absent work is the lowest of all, and so is dropped first. Unreviewed work could be anything."""
    waiting = [name for name in weights if own[name].status == NEEDS_REVIEW]
    shares = {name: (own[name].score or 0) / own[name].max_score for name in weights if name not in waiting}
    ranked = sorted(shares, key=lambda name: (own[name].status == GRADED, shares[name], -weights[name]))
    dropped, kept = ranked[: weighing.drop_lowest], ranked[weighing.drop_lowest :]
    absent = [name for name in kept if own[name].status == NOT_SUBMITTED]
    known = [name for name in kept if weighing.missing_as_zero or name not in absent]
    total, out_of = sum(shares[name] * weights[name] for name in known), sum(weights[name] for name in known)
    percent = tidy(round(100 * total / out_of, 2)) if out_of else None
    groups = {"Dropped": dropped, "Not submitted": absent, "Needs review": waiting}
    notes = " ".join(f"{what}: {', '.join(names)}." for what, names in groups.items() if names)
    if waiting or len(known) < len(kept) or not out_of:
        return [None, None, None, percent, notes]
    places = 2 if out_of >= 10 else 4  # weights may add up to as little as 1
    return [tidy(round(total, places)), tidy(out_of), percent, percent, notes]
