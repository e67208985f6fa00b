"""How strictly an assignment is marked. It applies at grading, so that a change needs no reissue."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from kinematics_core.errors import InputError, suggestion

from .variant import Part

# Room for a calculation that is rounded to three figures along the way.
CALCULATED_BAND = 0.01

_RANGES = {
    "drafting": (0.1, 10.0),
    "flat_band": (0.001, 0.5),
    "wide_band": (1.0, 10.0),
    "wide_share": (0.0, 1.0),
    "sense_share": (0.0, 1.0),
    "no_unit_share": (0.0, 1.0),
}


@dataclass(frozen=True)
class Policy:
    """The `[marking]` table of an assignment.

    The band for full credit is the stored one times `drafting`; or `flat_band` of the true value; or, if
    `calculated`, 1% of it. An answer within `wide_band` bands earns `wide_share`. A wrong sense costs
    `sense_share`, and an answer with no unit keeps `no_unit_share`. `hold_back` keeps the keys, the bands
    and the worked solutions out of the feedback.
    """

    drafting: float = 1.0
    flat_band: float | None = None
    calculated: bool = False
    wide_band: float = 2.0
    wide_share: float = 0.5
    sense_share: float = 0.25
    no_unit_share: float = 0.5
    hold_back: bool = False
    lenient: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name in ("calculated", "hold_back"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"[marking] {name} must be true or false, without quotes.")
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            if name == "flat_band" and value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
                percent = f', or from "{low * 100:g}%" to "{high * 100:g}%"' if high <= 1 else ""
                raise InputError(
                    f"[marking] {name} must be a number from {low:g} to {high:g}{percent}, not {value!r}."
                )
        if (self.drafting != 1) + (self.flat_band is not None) + self.calculated > 1:
            raise InputError("[marking] takes only one of drafting, flat_band and calculated.")

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Policy:
        """A policy as an instructor writes it. Any number may be in quotes, or a percentage, such as "5%"."""
        if not isinstance(table, Mapping):
            raise InputError("'marking' must be a table: write [marking] on a line above its keys.")
        known = [field.name for field in fields(cls)]
        for name in table:
            if name not in known:
                raise InputError(f"[marking] has no key '{name}'. {suggestion(name, known)}")
        return cls(**{name: _number(value) for name, value in table.items()})

    def band(self, part: Part) -> float:
        """The half-width for full credit on a quantity's magnitude, in SI."""
        if part.calculated:
            return part.band
        return 0.0 if part.kind in ("count", "choice") else self._width(part.band, part.size, self.calculated)

    def point_band(self, part: Part, name: str) -> float:
        """The radius for full credit round a centre or a polygon's point, in SI."""
        # A polygon is drawn even where the numbers are calculated.
        calculated = self.calculated and part.kind != "polygon"
        return self._width(part.point_bands.get(name, part.band), abs(part.points[name]), calculated)

    def direction_band(self, part: Part) -> float:
        """The angle for full credit. A flat 5% allows the turn that moves a vector's tip by 5%."""
        if part.calculated:
            return part.direction_band
        return min(self._width(part.direction_band, 1.0, self.calculated), math.pi / 4)

    def _width(self, stored: float, size: float, calculated: bool) -> float:
        share = CALCULATED_BAND if calculated or not stored else None
        share = self.flat_band or share
        if share is None:
            return stored * self.drafting
        # A share of a true zero would be no band at all.
        return max(stored, 1e-9) if is_zero(size, stored) else share * size


class FirstPolicy(Policy):
    """For work that release 0.1 issued, which keeps its scores.

    Any number near enough its key is carried, and a vector of the right length earns a share in any polygon.
    """

    lenient = True


USUAL = Policy()


def is_zero(value: float, band: float) -> bool:
    """Whether a key differs from zero only by the solver's rounding."""
    return abs(value) <= max(1e-6 * band, 1e-12)


def _number(value: Any) -> Any:
    """A number that is written in quotes, as "0.25", "0,25" or "25 %". Anything else is left to be refused."""
    if isinstance(value, str) and (found := re.fullmatch(r"\s*(\d{0,9}[.,]?\d{1,20})\s*([%％]?)\s*", value)):
        return float(found[1].replace(",", ".")) / (100 if found[2] else 1)
    return value
