"""The term added up. Absent and unreviewed work are never taken for zeros unless the instructor says so."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from assignments.course_folder import Course
from assignments.issued import Issued, issued_names
from assignments.messages import refusal, remedy
from assignments.spreadsheets.rows import csv_text, xlsx_bytes
from assignments.storage import write_whole
from kinematics_core.errors import InputError, suggestion

from .exports import Rows, check_replaceable
from .results import EXCUSED, GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Note, Result
from .retries import counted_results, unsettled
from .sending import tidy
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
        term = {name: issued for name, issued in term.items() if not issued.assignment.retry}
        if not term:
            raise InputError("No assignment has been issued yet.")
        weights = _weights(term, weighing.weights)
        found = {name: counted_results(course, name, note) for name in term}
        for name in term:
            if weights[name] and all(result.status in (NOT_SUBMITTED, EXCUSED) for result in found[name]):
                note(f"Nothing has been handed in for {name}, so it is not in the total.")
                weights[name] = 0
            if weighing.missing_as_zero and weights[name] and (waiting := unsettled(course, name)):
                see = remedy("see the files that are not settled", "collect", min(waiting))
                raise refusal(f"It is not yet known who submitted nothing for {name}.", see)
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
    """Unreviewed work could be anything. So could absent work, unless it counts as 0, and so it is dropped first."""
    excused = [name for name in weights if own[name].status == EXCUSED]
    waiting = [name for name in weights if own[name].status == NEEDS_REVIEW]
    shares = {n: (own[n].score or 0) / own[n].max_score for n in weights if n not in waiting + excused}
    count = max(min(weighing.drop_lowest, len(weights) - len(excused) - 1), 0)
    unknown = [] if weighing.missing_as_zero else [n for n in shares if own[n].status == NOT_SUBMITTED]
    dropped = sorted(unknown, key=lambda name: -weights[name])[:count]
    dropped += best_to_drop({n: shares[n] for n in shares if n not in unknown}, weights, count - len(dropped))
    kept = [name for name in shares if name not in dropped]
    absent = [name for name in kept if own[name].status == NOT_SUBMITTED]
    known = [name for name in kept if weighing.missing_as_zero or name not in absent]
    total, out_of = sum(shares[name] * weights[name] for name in known), sum(weights[name] for name in known)
    percent = tidy(round(100 * total / out_of, 2)) if out_of else None
    groups = {"Dropped": dropped, "Excused": excused, "Not submitted": absent, "Needs review": waiting}
    notes = " ".join(f"{what}: {', '.join(names)}." for what, names in groups.items() if names)
    if waiting or len(known) < len(kept) or not out_of:
        return [None, None, None, percent, notes]
    places = 2 if out_of >= 10 else 4  # weights may add up to as little as 1
    return [tidy(round(total, places)), tidy(out_of), percent, percent, notes]


def best_to_drop(shares: Mapping[str, float], weights: Mapping[str, float], count: int) -> list[str]:
    """Those whose going leaves the highest percentage, so that better work never totals less.

    The lowest share is not always among them, since it may weigh little. This is the method of Kane and Kane,
    "Dropping lowest grades" (2006): drop what pulls the average down most, until the average stops rising.
    """
    if count >= len(shares):
        return list(shares)
    best, average = list[str](), -1.0
    while True:
        ranked = sorted(shares, key=lambda name: weights[name] * (shares[name] - average))
        kept = ranked[count:]
        reached = sum(weights[name] * shares[name] for name in kept) / sum(weights[name] for name in kept)
        if reached <= average + 1e-12:
            return best
        best, average = ranked[:count], reached
