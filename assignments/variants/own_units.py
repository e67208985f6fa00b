"""The units that a problem is asked and answered in. One that is set in feet or inches keeps to them."""

from functools import cache
from typing import NamedTuple

from kinematics_core.model import units
from kinematics_core.model.notation import figures, turning

_IMPERIAL = {
    units.SPEED: ("in/s", "ft/s"),
    units.ACCELERATION: ("in/s^2", "ft/s^2"),
    units.FORCE: ("lbf", "lbf"),
    units.TORQUE: ("lbf*in", "lbf*ft"),
    units.POWER: ("hp", "hp"),
}
_LENGTHS = ("in", "ft")


def own_unit(si: str, length_unit: str) -> str:
    """What stands for an SI unit in a mechanism with this unit of length."""
    imperial = _IMPERIAL.get(units.unit_named(si).kind)
    return imperial[_LENGTHS.index(length_unit)] if imperial and length_unit in _LENGTHS else si


class Working(NamedTuple):
    """Writes SI values in a line of working, whose units must cancel: metres and newtons, or feet and pounds."""

    length_unit: str

    def unit(self, si: str) -> str:
        if self.length_unit not in _LENGTHS:
            return si
        return {"m": self.length_unit, "W": f"lbf*{self.length_unit}/s"}.get(si) or own_unit(
            si, self.length_unit
        )

    def number(self, value: float, si: str) -> float:
        return value / units.unit_named(self.unit(si)).size

    def amount(self, value: float, si: str) -> str:
        return f"{figures(abs(self.number(value, si)))} {units.shown(self.unit(si))}"

    def torque(self, value: float) -> str:
        return turning(self.number(value, "N m"), units.shown(self.unit("N m")))


def imperial_name(unit: units.Unit) -> str | None:
    """The usual name of a unit of feet, inches or pounds, however it was spelt."""
    names = _IMPERIAL.get(unit.kind, ())
    return next((name for name in names if _key(units.unit_named(name).size) == _key(unit.size)), None)


@cache
def offered(asked: str) -> tuple[str, ...]:
    """The units that a student may choose from, with the one that is asked for first."""
    if not units.shown(asked):
        return ()
    unit = units.unit_named(asked)
    metric, imperial = unit.kind.units, _IMPERIAL.get(unit.kind, ())
    if imperial_name(unit):
        names = (asked, *imperial, *metric)
    else:
        names = (asked, *metric, *(() if unit.kind.force else imperial))
    by_size: dict[str, str] = {}
    for name in names:
        by_size.setdefault(_key(units.unit_named(name).size), name)
    return tuple(by_size.values())


def _key(size: float) -> str:
    return f"{size:.9g}"
