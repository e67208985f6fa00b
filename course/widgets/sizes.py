"""What can be changed in a mechanism: a named function's arguments or else link lengths, and input speeds."""

from __future__ import annotations

import inspect
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from kinematics_core import InputError, Mechanism, MechanismError, load, mechanisms
from kinematics_core.errors import NearWarning
from kinematics_core.model.checks import require
from kinematics_core.model.notation import spoken
from kinematics_core.model.parts import Driver
from kinematics_core.model.units import LENGTHS

from .tour import driver_name

Source = Callable[..., Mechanism] | Mechanism | str | PathLike[str]
Values = Mapping[str, float]

_RPM = math.tau / 60
_ANGLE = re.compile("angle|phase|vee")
_SIGNED = re.compile("offset|_[xy]$")


class Size(NamedTuple):
    """One slider or, if `value` is a bool, one tick box."""

    label: str
    value: float
    low: float = 0.0
    high: float = 0.0
    step: float = 1.0

    def read(self, shown: float) -> float:
        """A slider stops only on its steps. The nearest to the starting value stands for that value exactly."""
        if isinstance(shown, bool):
            return shown
        if abs(shown - self.value) <= 0.51 * self.step:
            return self.value
        return round(shown, 9)


def mechanism_of(source: Source) -> Mechanism:
    made = load(Path(source)) if isinstance(source, str | PathLike) else source
    made = made() if callable(made) else made
    if not isinstance(made, Mechanism):
        raise InputError("Give a mechanism, a function that makes one, or the name of a mechanism file.")
    return made


class Adjustable:
    """A mechanism, the `sizes` that can be changed in it, and the mechanism that any values of them make."""

    def __init__(self, source: Source, given: Mapping[str, Any]) -> None:
        self._shape = _Arguments(source, given) if callable(source) else _Lengths(mechanism_of(source), given)
        self.first = self._shape.first
        with suppress(MechanismError):
            self.first.solve()  # which warns if the author's own [near] is far
        self._rates = {rate.name: rate for rate in _rates(self.first)}
        self.sizes = self._shape.sizes | {name: rate.size for name, rate in self._rates.items()}

    def build(self, values: Values, position: float) -> Mechanism:
        """If it cannot be put together at its stated position, it may be at this one."""
        try:
            return self._driven(self._shape.build(values, None), values)
        except MechanismError:
            return self._driven(self._shape.build(values, position), values)

    def _driven(self, mechanism: Mechanism, values: Values) -> Mechanism:
        drivers = list(mechanism.drivers)
        for rate in self._rates.values():
            change: dict[str, Any] = {rate.field: values[rate.name] * rate.unit}
            drivers[rate.driver] = replace(drivers[rate.driver], **change)
        driven = replace(mechanism, drivers=tuple(drivers))
        with warnings.catch_warnings(action="ignore", category=NearWarning):  # the sliders have moved it
            driven.solve()
        return driven


class _Arguments:
    def __init__(self, function: Callable[..., Mechanism], given: Mapping[str, Any]) -> None:
        self.function, self.given = function, given
        self.first = mechanism_of(function(**given))
        self.defaults = {name: p.default for name, p in inspect.signature(function).parameters.items()}
        numbers = {
            name: value
            for name, value in {**self.defaults, **given}.items()
            if isinstance(value, int | float) and name not in ("angle", "position", "speed", "acceleration")
        }
        # Only our own functions are known to take millimetres and degrees.
        self.ours = getattr(function, "func", function).__module__.startswith(mechanisms.__name__)
        lengths = [abs(value) for name, value in numbers.items() if not _ANGLE.search(name)]
        self.sizes = {name: self._size(name, value, max([*lengths, 0])) for name, value in numbers.items()}

    def _size(self, name: str, value: float, longest: float) -> Size:
        label = name.upper() if len(name) == 2 else name.replace("_", " ")
        if isinstance(value, bool):
            return Size(label, value)
        if self.ours and _ANGLE.search(name):
            return _size(f"{label} (°)", value, value - 90, value + 90)
        label += " (mm)" if self.ours else ""
        if value <= 0 or _SIGNED.search(name):
            return _size(label, value, value - (longest or 2) / 2, value + (longest or 2) / 2)
        return _size(label, value, value / 5, max(2 * value, longest))

    def build(self, values: Values, position: float | None) -> Mechanism:
        arguments = {**self.given, **{name: values[name] for name in self.sizes}}
        if position is not None and self.ours:
            sliding = self.first.drivers[0].sliding
            arguments |= {"position": position * 1000} if sliding else {"angle": math.degrees(position)}
        return self.function(**arguments)


class _Lengths:
    """A link's length is that between its first two points, and the rest of it grows in proportion."""

    def __init__(self, mechanism: Mechanism, given: Mapping[str, Any]) -> None:
        self.first, unit = mechanism, LENGTHS[mechanism.length_unit]
        wheels = [{rim.centre for rim in roll.rims} for roll in mechanism.rolls]
        self.lengths, labels = {}, {}
        for link, points in mechanism.links.items():
            ends = list(points)[:2]
            # The distance between two wheels in mesh is not free to change.
            if len(ends) == 2 and points[ends[0]] != points[ends[1]] and set(ends) not in wheels:
                self.lengths[link] = abs(points[ends[0]] - points[ends[1]]) / unit
                labels[link] = f"{spoken(link)} {''.join(ends)} ({mechanism.length_unit})"
        for link, value in given.items():
            require(link, self.lengths, "A length is given for link")
            if not isinstance(value, int | float) or not 0 < value < math.inf:
                raise InputError(f"The length of '{link}' must be a number above zero.")
        start = self.lengths | dict(given)
        self.sizes = {
            link: _size(labels[link], value, value / 5, max(2 * value, *start.values()))
            for link, value in start.items()
        }

    def build(self, values: Values, position: float | None) -> Mechanism:
        base = self.first
        with suppress(MechanismError):
            base = base.at(base.drivers[0].position if position is None else position)
        first, *others = base.drivers

        def grown(link: str, place: complex) -> complex:
            if link not in self.lengths:
                return place
            origin = next(iter(base.links[link].values()))
            return origin + (place - origin) * values[link] / self.lengths[link]

        return replace(
            base,
            links={
                link: {p: grown(link, at) for p, at in points.items()} for link, points in base.links.items()
            },
            slides=tuple(replace(slide, through=grown(slide.on, slide.through)) for slide in base.slides),
            slots=tuple(replace(slot, through=grown(slot.on, slot.through)) for slot in base.slots),
            drivers=(first if position is None else replace(first, position=position), *others),
        )


class _Rate(NamedTuple):
    name: str
    driver: int
    field: str
    unit: float
    size: Size


def _rates(mechanism: Mechanism) -> Iterator[_Rate]:
    for index, driver in enumerate(mechanism.drivers):
        whose = f"{driver_name(driver)} " if len(mechanism.drivers) > 1 else ""
        suffix = f" {index + 1}" if index else ""
        rate = abs(driver.speed) or 1.0
        label, unit = _speed_unit(driver)
        top = 2 * rate / unit
        speed = _size(whose + label, driver.speed / unit, -top, top)
        yield _Rate(f"speed{suffix}", index, "speed", unit, speed)
        label = "a (m/s²)" if driver.sliding else "α (rad/s², + anticlockwise)"
        top = max(2 * abs(driver.acceleration), rate**2 / mechanism.radian(driver))
        gain = _size(whose + label, driver.acceleration, -top, top)
        yield _Rate(f"acceleration{suffix}", index, "acceleration", 1.0, gain)


def _speed_unit(driver: Driver) -> tuple[str, float]:
    if driver.sliding:
        return "v (m/s)", 1.0
    in_rpm = abs(math.remainder(driver.speed / _RPM, 0.5)) < 1e-9
    return ("ω (rpm, + anticlockwise)", _RPM) if in_rpm else ("ω (rad/s, + anticlockwise)", 1.0)


def _size(label: str, value: float, low: float, high: float) -> Size:
    step = step_for(high - low)
    return Size(
        label, value, math.floor(low / step) * step or min(step, value), math.ceil(high / step) * step, step
    )


def step_for(span: float) -> float:
    """A power of ten that cuts a slider into between 100 and 1,000 steps."""
    return 10.0 ** math.floor(math.log10(span / 100))
