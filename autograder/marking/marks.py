"""The mark for one part, as plain data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from assignments.variants.policy import Policy

from ..answers.working import split_working

Status = Literal["right", "carried", "partly right", "wrong", "blank", "needs review"]

# A length on the student's own drawing is carried forward if it is within this factor of the true one.
PLAUSIBLE = 3.0

_WITHOUT_THE_KEY: dict[Status, str] = {
    "right": "Right.",
    "carried": "This follows from your own earlier work, so the error costs you only once.",
    "partly right": "Partly right.",
    "wrong": "Not right.",
}


@dataclass(frozen=True)
class PointMark:
    """A centre, or one point of a polygon. `point` is the student's, in SI, if there is one."""

    name: str
    point: complex | None
    credit: float
    reason: str


@dataclass(frozen=True)
class Mark:
    """`credit` runs from 0 to 1, and is provisional if the mark needs review.

    `value` is the student's number in SI, signed as the key is. `error` is how far off it is, in bands:
    signed for a magnitude, and that of the worst point for a drawing. Both `error` and `slip` are for the
    instructor, since they give the key away.
    """

    part: str
    typed: str
    status: Status
    reason: str
    credit: float = 0.0
    read_as: str = ""
    slip: str | None = None
    value: float | None = None
    error: float | None = None
    points: tuple[PointMark, ...] = ()

    @property
    def review(self) -> bool:
        return self.status == "needs review"

    @property
    def shown(self) -> str:
        """What was typed, without a drawing's construction lines."""
        return split_working(self.typed)[0]

    @classmethod
    def for_review(cls, part: str, reason: str, typed: str = "") -> Mark:
        """An answer that a person must look at."""
        return cls(part, typed, "needs review", reason)

    def held_back(self) -> Mark:
        """This mark, with reasons that say nothing of the key."""
        return replace(
            self,
            reason=_WITHOUT_THE_KEY.get(self.status, self.reason),
            points=tuple(replace(point, reason="") for point in self.points),
        )

    def to_json(self) -> dict[str, Any]:
        points = [
            {**vars(p), "point": None if p.point is None else [p.point.real, p.point.imag]}
            for p in self.points
        ]
        return {**vars(self), "points": points}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Mark:
        points = (PointMark(**{**p, "point": p["point"] and complex(*p["point"])}) for p in data["points"])
        return cls(**{**data, "points": tuple(points)})


class WrongStep(NamedTuple):
    """Where a drawing first went wrong: at which image or centre, and the kind of `fault`.

    `stroke` is the number of the student's own stroke that shows it, and `right` the paths that were wanted.
    `skill` is the one that the step takes, by its id in autograder/tutor/skills.toml.
    """

    point: str
    fault: str
    message: str
    stroke: int | None = None
    right: tuple[tuple[complex, ...], ...] = ()
    skill: str = ""


def has_footing(points: Iterable[PointMark], slip: object) -> bool:
    """A polygon with no right point and no known slip is of some other problem, and carries nothing."""
    return slip is not None or any(point.credit == 1 for point in points)


def status_of(credit: float) -> Status:
    return "right" if credit >= 1 else "partly right" if credit > 0 else "wrong"


def within(error: float, band: float) -> bool:
    """Edges are inclusive, whatever floating point has made of them."""
    return abs(error) <= band * (1 + 1e-9) + 1e-14


def closeness(error: float, band: float, policy: Policy) -> float:
    """Full credit inside the band, and a share of it inside the wider one."""
    if within(error, band):
        return 1.0
    return policy.wide_share if within(error, band * policy.wide_band) else 0.0


def in_bands(error: float, band: float) -> float:
    """Capped, so that a wild answer still fits in JSON and on a plot."""
    return max(-1e6, min(1e6, error / band))
