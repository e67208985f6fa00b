"""Any one quantity, plotted against the driver's position."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kinematics_core import Mechanism, Motion
from kinematics_core.drawing import Scene
from kinematics_core.drawing.scene import plain
from kinematics_core.drawing.shapes import GREY, SMALL, THIN, Pen, Text, line, link_colour
from kinematics_core.model.notation import figures, spoken, turning, written
from kinematics_core.model.parts import GROUND, Joint
from kinematics_core.solving.rigid import Real, dot

from .tour import Tour, driver_name, input_unit

LEFT, BELOW = 11.0, 10.0  # mm beside the axes, for their numbers


class Plottable(NamedTuple):
    name: str
    unit: str
    link: str
    of: Callable[[Motion], Real]
    turning: bool = False
    unbounded: bool = False
    joint: Joint | None = None  # what it is the sliding velocity along


def quantities(mechanism: Mechanism, advantage: str | None) -> dict[str, Plottable]:
    """What can be plotted, under keys such as 'v C' and 'omega rocker'."""
    found = {}
    slides = mechanism.guides
    for point, (link, *_) in mechanism.points.items():
        if link != GROUND:
            found[f"v {point}"] = Plottable(f"Speed of {written(point)}", "m/s", link, partial(_speed, point))
            found[f"a {point}"] = Plottable(
                f"Acceleration of {written(point)}", "m/s²", link, partial(_gain, point)
            )
    for link in list(mechanism.numbers)[1:]:
        if link not in slides or slides[link].on != GROUND:
            for rate, symbol, unit in (("omega", "ω", "rad/s"), ("alpha", "α", "rad/s²")):
                of = partial(getattr(Motion, rate), link=link)
                found[f"{rate} {link}"] = Plottable(
                    f"{symbol} of {spoken(link)}", unit, link, of, turning=True
                )
    joints = {f"{j.stated.noun} {name}": j for name, j in (*slides.items(), *mechanism.named_paths.items())}
    for key, joint in joints.items():
        kind, name = key.split(" ", 1)
        whose = written(name) if kind == "slot" else spoken(name)
        of = partial(_sliding, joint)
        found[key] = Plottable(f"Sliding velocity of {whose}", "m/s", joint.link, of, joint=joint)
        if joint.on != GROUND and kind != "contact":
            of = partial(_coriolis, joint)
            found[f"coriolis {name}"] = Plottable(f"Coriolis component of {whose}", "m/s²", joint.link, of)
    for pin in mechanism.pins:
        for index, pair in enumerate(combinations(mechanism.points[pin], 2)):
            which = f", {' on '.join(map(spoken, pair))}" if len(mechanism.points[pin]) > 2 else ""
            name = f"Rubbing velocity at {pin}{which}"
            key = f"rubbing {pin}" + (f" {index + 1}" if index else "")
            found[key] = Plottable(name, "m/s", pair[1], partial(Motion.rubbing, pin=pin, links=pair))
    if advantage:
        # A force for a torque, or a torque for a force, is not a pure number.
        force_out, force_in = advantage in mechanism.points, mechanism.drivers[0].sliding
        unit = "" if force_out == force_in else "N per N m" if force_out else "N m per N"
        link = mechanism.points[advantage][0] if force_out else advantage
        of = partial(Motion.mechanical_advantage, output=advantage)
        found["advantage"] = Plottable(f"Mechanical advantage at {advantage}", unit, link, of, unbounded=True)
    return found


def _speed(point: str, motion: Motion) -> Real:
    return abs(motion.point(point).velocity)


def _gain(point: str, motion: Motion) -> Real:
    return abs(motion.point(point).acceleration)


def _sliding(joint: Joint, motion: Motion) -> Real:
    return dot(motion.tangent(joint), motion.sliding(joint))


def _coriolis(joint: Joint, motion: Motion) -> Real:
    return abs(motion.gliding(joint).coriolis)


def reading(quantity: Plottable, now: Motion) -> str:
    value = float(quantity.of(now))
    if quantity.turning:
        return f"{quantity.name}: {turning(value, quantity.unit)}"
    if quantity.joint and abs(value) > 1e-9:
        way = math.degrees(np.angle(value * now.gliding(quantity.joint).direction))
        return f"{quantity.name}: {figures(abs(value))} {quantity.unit} at {round(way) % 360}°"
    words = "without limit" if abs(value) > 1e9 else f"{figures(round(value, 9))} {quantity.unit}".strip()
    return f"{quantity.name}: {words}"


class Graph:
    """The curve and its axes are worked out once; only the marker moves."""

    def __init__(self, tour: Tour, quantity: Plottable, panel: complex = 90 + 50j) -> None:
        self.tour, self.quantity = tour, quantity
        width = max(panel.real - LEFT - 5, 20)
        self.size = complex(width, max(min(panel.imag - BELOW - 10, 0.9 * width), 10))
        values = np.asarray(quantity.of(tour.motion)).round(9)
        # A crank that turns right round meets no dead centre, so its highest peak is real, and must show.
        usual = values[np.isfinite(values)] if tour.closed and not quantity.unbounded else tour.usual(values)
        if quantity.unbounded and usual.size:
            usual = usual[usual <= 8 * np.median(usual)]
        usual = np.append(usual, 0.0)
        self.levels = _ticks(usual.min(), usual.max() if np.ptp(usual) else 1.0, outside=True)
        heights = self._y(values)
        # A curve that leaves the plot is drawn up to its edge, or it would seem to stop at a lower peak.
        inside = abs(heights / self.size.imag - 0.5) <= 0.5 + 1e-9
        drawn = np.convolve(inside, [1, 1, 1], "same") > 0
        heights = np.where(drawn, np.clip(heights, 0, self.size.imag), np.nan)
        self.curve = self._x(tour.motion.inputs) + 1j * heights

    def track(self, positions: np.ndarray) -> np.ndarray:
        """Where each of the driver's positions is along the axis."""
        return np.asarray(self._x(positions), complex)

    def scene(self, now: Motion) -> Scene:
        tour, quantity = self.tour, self.quantity
        description = f"Plot of {quantity.name} over the whole movement. {reading(quantity, now)}."
        units = ", ".join(filter(None, (quantity.unit, "+ anticlockwise" * quantity.turning)))
        heading = f"{quantity.name} ({units})" if units else quantity.name
        window = (-complex(LEFT, BELOW), self.size + 5 + 10j)
        scene = Scene(1.0, None, title=heading, description=description, window=window)
        for level in self.levels:
            y = 1j * self._y(level)
            scene.add(line(y, y + self.size.real, pen=THIN if level else Pen(GREY, 0.4)))
            scene.add(Text(y - 1.5 - 0.9 * len(plain(level)), plain(level), SMALL))
        name, unit = input_unit(tour.mechanism)
        low, high = tour.low / unit, tour.high / unit
        for mark in np.linspace(low, high, 5) if tour.closed else _ticks(low, high, outside=False):
            x = self._x(mark * unit)
            scene.add(line(x, x + 1j * self.size.imag, pen=THIN), Text(x - 3j, plain(mark), SMALL))
        scene.add(Text(self.size.real / 2 - 7.5j, f"{driver_name(tour.driver)} position ({name})", SMALL))
        colour = link_colour(tour.mechanism.numbers[quantity.link])
        scene.line(self.curve, Pen(colour, 0.55, link=quantity.link))
        x, y = self._x(now.inputs), self._y(quantity.of(now))
        scene.line([x, x + 1j * self.size.imag])
        if -1 < y < self.size.imag + 1:
            scene.dot(complex(x, y))
        return scene

    def _x(self, position: Real) -> Real:
        return (position - self.tour.low) / (self.tour.high - self.tour.low) * self.size.real

    def _y(self, value: Real) -> Real:
        return (np.clip(value, -1e30, 1e30) - self.levels[0]) / np.ptp(self.levels) * self.size.imag


def _ticks(low: float, high: float, outside: bool) -> np.ndarray:
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= (high - low) / 5)
    first, last = (math.floor, math.ceil) if outside else (math.ceil, math.floor)
    return step * np.arange(first(round(low / step, 6)), last(round(high / step, 6)) + 1)
