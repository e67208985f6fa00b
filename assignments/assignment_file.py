"""The assignment file: a title, a deadline and late rule, how to mark, and a list of problems."""

import unicodedata
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError, suggestion
from kinematics_core.model.typed_text import read_toml

from .deadline import Clock, LateRule, read_deadline, read_late_rule, read_share, read_zone
from .messages import refusal, remedy
from .storage import check_format
from .variants.policy import Policy

MAX_PROBLEMS = 30
MAX_POINTS = 10_000
_BANDS = {"drafting", "flat_band", "calculated"}  # a problem's choice among these replaces the assignment's

_TEMPLATE = """\
title = "NAME"
# due = 2027-03-01T17:00

# [late]
# per_day = "10%"     # of the score, for each day or part of a day
# grace = "15 minutes"
# last_day = 2027-03-05

# Points and marking may change after issue: grade again to apply them.
[marking]
# flat_band = "5%"    # in place of the bands that come from the drawing
# hold_back = true    # keeps keys and worked solutions out of the feedback

# The desk's New assignment shows the families and their parts, as the preview command does.
[[problems]]
family = "four-bar-velocities"
points = 10

[[problems]]
family = "slider-crank-velocities"
points = 10
# written = { prompt = "Why is the piston at rest at a dead centre?", points = 2 }
"""


@dataclass(frozen=True)
class WrittenEntry:
    prompt: str
    points: float


@dataclass(frozen=True)
class Entry:
    """One `[[problems]]` table. No `parts` means all of them, and no `points` the sum of their weights."""

    family: str
    parts: tuple[str, ...]
    points: float | None
    weights: Mapping[str, float]
    written: WrittenEntry | None
    policy: Policy


@dataclass(frozen=True)
class Retry:
    """It is for those whose share of the first assignment is `below` one. No problem counts for over the `cap`."""

    of: str
    below: float = 1.0
    cap: float = 1.0


@dataclass(frozen=True)
class AssignmentFile:
    """`due` is in UTC with no zone attached, as nbgrader keeps it. `timezone` is the file's, if it has one."""

    title: str
    due: datetime | None
    problems: tuple[Entry, ...]
    late: LateRule | None = None
    timezone: tzinfo | None = None
    clock: Clock = Clock()
    weight: float | None = None  # in the term's total
    retry: Retry | None = None

    @property
    def due_text(self) -> str:
        return self.clock.show(self.due) if self.due else ""


def read_assignment(path: Path) -> AssignmentFile:
    # Windows would open hw.toml as HW.toml, and the gradebook would then hold two assignments.
    files = sorted(path.parent.glob("*.[tT][oO][mM][lL]"))
    others = {unicodedata.normalize("NFC", other.stem): other for other in files}
    if path.stem not in others:
        why = f"The course has no assignment file {path.name}."
        if others:
            raise InputError(f"{why} {suggestion(path.stem, others)}")
        raise refusal(why, remedy("make it", "new", path.stem))
    data = read_toml(others[path.stem])
    check_format(data, path.name)
    try:
        return _assignment(data, path.stem)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def ready_assignments() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).with_name("ready").glob("*.toml"))}


def starting_text(name: str, ready: str | None = None) -> str:
    """A ready assignment, asked for or of that name; or else a file to edit."""
    choices = ready_assignments()
    if ready and ready not in choices:
        raise InputError(f"There is no ready assignment '{ready}'. {suggestion(ready, choices)}")
    path = choices.get(ready or name)
    return path.read_text(encoding="utf-8") if path else _TEMPLATE.replace("NAME", name)


def _assignment(data: dict[str, Any], name: str) -> AssignmentFile:
    _known(data, ("format", "title", "due", "timezone", "weight", "late", "retry", "marking", "problems"))
    marking = _table(data, "marking")
    Policy.from_table(marking)
    tables = data.get("problems")
    if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
        raise InputError("Give each problem a [[problems]] table, with double brackets.")
    if len(tables) > MAX_PROBLEMS:
        raise InputError(f"There are {len(tables)} problems, and the limit is {MAX_PROBLEMS}.")
    entries = []
    for number, table in enumerate(tables, 1):
        try:
            entries.append(_entry(table, marking))
        except InputError as error:
            raise InputError(f"problem {number}: {error}") from None
    zone = read_zone(data["timezone"]) if "timezone" in data else None
    due, clock = read_deadline(data["due"], "due", zone) if "due" in data else (None, Clock(zone))
    late = None
    if "late" in data:
        if not isinstance(data["late"], dict):
            raise InputError('Write [late] on a line of its own, and under it per_day = "10%".')
        _known(data["late"], ("per_day", "grace", "last_day"))
        late = read_late_rule(data["late"], due, clock)
    weight = _points(data["weight"], "weight") if "weight" in data else None
    title, retry = (
        _text(data.get("title", name), "title"),
        _retry(_table(data, "retry")) if "retry" in data else None,
    )
    return AssignmentFile(title, due, tuple(entries), late, zone, clock, weight, retry)


def _retry(table: dict[str, Any]) -> Retry:
    _known(table, ("of", "below", "cap"))
    shares = {key: read_share(table[key], f"[retry] {key}") for key in ("below", "cap") if key in table}
    return Retry(_text(table.get("of"), "of"), **shares)


def _entry(table: dict[str, Any], marking: dict[str, Any]) -> Entry:
    _known(table, ("family", "points", "weights", "parts", "written", "marking"))
    own = _table(table, "marking")
    if own.keys() & _BANDS:
        marking = {key: value for key, value in marking.items() if key not in _BANDS}
    parts = table.get("parts", [])
    if "parts" in table and not (isinstance(parts, list) and parts):
        raise InputError("'parts' must be a list of names, such as [\"v_C\"].")
    return Entry(
        family=_text(table.get("family"), "family"),
        parts=tuple(_text(part, "parts") for part in parts),
        points=_points(table["points"], "points") if "points" in table else None,
        weights={name: _points(weight, name) for name, weight in _table(table, "weights").items()},
        written=_written(table["written"]) if "written" in table else None,
        policy=Policy.from_table(marking | own),
    )


def _written(value: object) -> WrittenEntry:
    table = value if isinstance(value, dict) else {"prompt": value}
    _known(table, ("prompt", "points"))
    return WrittenEntry(_text(table.get("prompt"), "prompt"), _points(table.get("points", 1), "points"))


def _known(table: Mapping[str, Any], keys: Collection[str]) -> None:
    for key in table:
        if key in ("title", "due", "timezone") and key not in keys:
            raise InputError(f"Move '{key}' to the top of the file, above every [table].")
        if key not in keys:
            raise InputError(f"Unknown key '{key}'. {suggestion(key, keys)}")


def _table(table: Mapping[str, Any], key: str) -> dict[str, Any]:
    value = table.get(key, {})
    if not isinstance(value, dict):
        raise InputError(f"'{key}' must be a table, such as {key} = {{ name = 2 }}.")
    return value


def _text(value: object, key: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"'{key}' needs some text in quotes.")
    return value.strip()


def _points(value: Any, key: str) -> float:
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value)
    if type(value) not in (int, float) or not 0 <= value <= MAX_POINTS:
        raise InputError(f"'{key}' must be a number from 0 to {MAX_POINTS:,}.")
    return float(value)
