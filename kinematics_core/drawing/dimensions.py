"""Puts the given sizes on a configuration diagram: the frame, the links and the inputs' positions.

Nothing here is measured between two links that move, so no dimension gives away an answer.
"""

from __future__ import annotations

import cmath
import math
from itertools import combinations
from typing import NamedTuple

from ..model import GROUND, Driver, Roll, Slide
from ..units import LENGTHS
from . import symbols
from .linkage import BAR, TOUCHING, Linkage, hull
from .scene import bounds, plain
from .shapes import CENTRE_LINE, SMALL, Label, line, text_width, unit

TIER = 6.0  # between one dimension line and the next


class Feature(NamedTuple):
    """Something fixed whose place across or up the page is to be dimensioned."""

    name: str
    at: complex


def degrees(angle: float) -> str:
    return f"{plain(round(abs(math.degrees(angle)), 2))}°"


class Dimensions:
    def __init__(self, linkage: Linkage) -> None:
        self.linkage, self.scene, self.mechanism = linkage, linkage.scene, linkage.mechanism
        self.unit = self.mechanism.length_unit
        self.per_mm = self.scene.scale / LENGTHS[self.unit]

    def draw(self) -> None:
        self._frame()
        for link in self.mechanism.links:
            if link != GROUND:
                self._link(link)
        for joint in (*self.mechanism.slides, *self.mechanism.rolls):
            self._joint(joint)
        for point, diameter in self.mechanism.pins.items():
            self.scene.note(f"pin {point}: diameter {self.length(diameter / self.scene.scale)}")
        self.scene.note(f"lengths in {'inches' if self.unit == 'in' else self.unit}")

    def length(self, paper: float) -> str:
        value = abs(paper) * self.per_mm
        return plain(float(f"{value:.{5 if _is_round(value) else 4}g}"))

    def _round(self, *papers: float) -> bool:
        return all(_is_round(paper * self.per_mm) for paper in papers)

    def _frame(self) -> None:
        """Each fixed pivot and guide, measured across and up from the first fixed point."""
        linkage = self.linkage
        fixed = [Feature(name, linkage.points[name]) for name in self.mechanism.links[GROUND]]
        features: dict[complex, list[Feature]] = {1: [], 1j: []}
        for feature in fixed:
            offset = feature.at - fixed[0].at
            if self._round(abs(offset)) and not self._round(offset.real, offset.imag):
                self._slanting(fixed[0], feature)
            else:
                features[1].append(feature)
                features[1j].append(feature)
        joints: list[Slide | Roll] = [
            *self.mechanism.slides,
            *(r for r in self.mechanism.rolls if not r.on_centre),
        ]
        for joint in joints:
            if joint.on != GROUND:
                continue
            origin, along = linkage.track(joint)
            rider = joint.point if isinstance(joint, Slide) else joint.centre
            at = origin + along * ((linkage.points[rider] - origin) / along).real
            name = f"the {'path' if isinstance(joint, Slide) else 'track'} of {rider}"
            if min(abs(along.real), abs(along.imag)) < 1e-9:
                features[1j if abs(along.real) > 0.5 else 1].append(Feature(name, at))
                continue
            crossing = [point.at for point in fixed if abs(((point.at - origin) / along).imag) < TOUCHING]
            if not crossing:
                for row in features.values():
                    row.append(Feature(f"the corner of {name}", origin))
            corner = crossing[0] if crossing else origin
            slope = unit(at - corner, along)
            level = 0.0 if slope.real > 0 else math.pi
            turn = cmath.phase(slope / cmath.rect(1, level))
            self.scene.add(line(corner, corner + max(abs(at - corner), 22) * slope, pen=CENTRE_LINE))
            self.scene.add(*symbols.angle(corner, 19, level, turn, degrees(turn)))
        for axis, row in features.items():
            self._from_datum(axis, row)

    def _slanting(self, datum: Feature, feature: Feature) -> None:
        """A fixed point that was given by its distance and direction."""
        offset = feature.at - datum.at
        level = 0.0 if offset.real > 0 else math.pi
        turn = cmath.phase(offset / cmath.rect(1, level))
        self.scene.add(line(datum.at, feature.at, pen=CENTRE_LINE))
        self.scene.add(*symbols.angle(datum.at, min(19, 0.4 * abs(offset)), level, turn, degrees(turn)))
        self._beside(datum.name, feature.name, GROUND)

    def _from_datum(self, axis: complex, features: list[Feature]) -> None:
        """Dimension lines along an axis, stacked outside the figure on the side nearer the features."""
        if not features:
            return
        # Turn the page so that the axis runs across it.
        turned = [feature.at / axis for feature in features]
        corners = [self.scene.to_paper(corner) / axis for corner in self.linkage.travel.box]
        low, high = (corner.imag for corner in bounds([*corners, *turned]))
        datum = turned[0].real
        levels: dict[float, int] = {}
        for index, place in enumerate(turned):
            levels.setdefault(round((place.real - datum) / TOUCHING) * TOUCHING, index)
        ends = sorted(list(levels.values())[1:], key=lambda index: abs(turned[index].real - datum))
        mean = sum(turned[index].imag for index in levels.values()) / len(levels)
        out = -1 if mean - low <= high - mean + (15 if axis == 1 else -1) else 1
        edge = (low if out < 0 else high) + 12 * out
        outermost = {True: 0.0, False: 0.0}
        for index in ends:
            x = turned[index].real
            y = edge + out * outermost[x > datum]
            text = self.length(x - datum)
            outermost[x > datum] += TIER if axis == 1 else text_width(text, SMALL) + 3.5
            for level in (datum, x):
                start = max((p.imag for p in turned if abs(p.real - level) < TOUCHING), key=lambda v: v * out)
                self.scene.add(symbols.extension(complex(level, start) * axis, complex(level, y) * axis))
            words = ("right of", "left of") if axis == 1 else ("above", "below")
            note = f"{features[index].name} is {text} {words[x < datum]} {features[0].name}"
            side = 1j if axis == 1 else 1j * out * axis
            self.scene.add(
                *symbols.dimension(complex(datum, y) * axis, complex(x, y) * axis, text, side, note)
            )

    def _link(self, link: str) -> None:
        """Enough lengths to fix the link's shape: the round ones, since those are the ones that were given."""
        names = list(self.mechanism.links[link])
        points = self.linkage.points
        if len(names) < 2:
            return
        if len(names) == 2:
            self._beside(names[0], names[1], link)
            return
        apart = [pair for pair in combinations(names, 2) if abs(points[pair[0]] - points[pair[1]]) > TOUCHING]
        if not apart:
            return
        base = next((pair for pair in apart if self._round(abs(points[pair[0]] - points[pair[1]]))), apart[0])
        self.scene.note(self._equation(*base))
        for name in names:
            if name not in base:
                self.scene.note(self._third_point(*base, name))

    def _third_point(self, first: str, second: str, name: str) -> str:
        points = self.linkage.points
        local = (points[name] - points[first]) / unit(points[second] - points[first])
        if abs(local.imag) < TOUCHING:
            return self._equation(second if local.real > abs(points[second] - points[first]) else first, name)
        if not self._round(abs(local), abs(points[name] - points[second])):
            for corner, other in ((first, second), (second, first)):
                arm = points[name] - points[corner]
                turn = cmath.phase(arm / (points[other] - points[corner]))
                if self._round(abs(arm)) and _is_round(math.degrees(turn)):
                    return (
                        f"{self._equation(corner, name)}, ∠{_joined(other, corner, name)} = {degrees(turn)}"
                    )
            if self._round(local.real, local.imag):
                along = f"{'−' if local.real < -TOUCHING else ''}{self.length(local.real)}"
                return (
                    f"{name} is {along} along {_joined(first, second)} and {self.length(local.imag)} off it"
                )
        return f"{self._equation(first, name)}, {self._equation(second, name)}"

    def _equation(self, first: str, second: str) -> str:
        points = self.linkage.points
        return f"{_joined(first, second)} = {self.length(abs(points[first] - points[second]))}"

    def _beside(self, first: str, second: str, link: str) -> None:
        """A bar's length beside it, or in the caption if something else lies along the bar."""
        start, end = self.linkage.points[first], self.linkage.points[second]
        if abs(end - start) < TOUCHING:
            return
        if abs(end - start) < 16 or any(slide.on == link != GROUND for slide in self.mechanism.slides):
            self.scene.note(self._equation(first, second))
            return
        at, side = (start + end) / 2, unit(end - start) * 1j
        side *= 1 if ((at - self.linkage.middle) / side).real >= 0 else -1
        text, colour = self.length(abs(end - start)), self.linkage.colours[link]
        self.scene.add(Label(at, text, side, SMALL, colour, link, BAR / 2, self._equation(first, second)))

    def _joint(self, joint: Slide | Roll) -> None:
        scale, note = self.scene.scale, self.scene.note
        if isinstance(joint, Roll):
            note(f"wheel at {joint.centre}: radius {self.length(joint.radius / scale)}")
            if joint.on_centre is not None:
                kind = "ring" if joint.inside else "wheel"
                note(f"{kind} at {joint.on_centre}: radius {self.length(joint.on_radius / scale)}")
                return
        names = list(self.mechanism.links[joint.on])
        if joint.on == GROUND or not names:
            return
        # Where the line lies on the moving link that carries it.
        origin, along = self.linkage.track(joint)
        what = f"the guide of {joint.point}" if isinstance(joint, Slide) else "the rack"
        offsets = {name: ((self.linkage.points[name] - origin) / along).imag for name in names}
        own = next((slide for slide in self.mechanism.slides if slide.link == joint.on), None)
        if abs(offsets[names[0]]) > TOUCHING:
            note(f"{what} is {self.length(offsets[names[0]])} from {names[0]}")
        if len(hull(self.linkage.places(joint.on))) > 1:
            other = max(
                names, key=lambda name: abs(self.linkage.points[name] - self.linkage.points[names[0]])
            )
            reference, base = (
                _joined(names[0], other),
                self.linkage.points[other] - self.linkage.points[names[0]],
            )
        elif own is not None:
            reference, base = f"the path of {own.point}", self.linkage.track(own)[1]
        else:
            return
        turn = math.asin(min(1.0, abs((along / unit(base)).imag)))
        if turn > 1e-6:
            note(f"{what} is at {degrees(turn)} to {reference}")

    def slide_position(self, driver: Driver) -> None:
        """How far a driven slide is along its line, from the nearest named point on that line if there is one."""
        slide = next(slide for slide in self.mechanism.slides if slide.link == driver.link)
        origin, along = self.linkage.track(slide)
        at = self.linkage.points[slide.point]
        datums = [Feature(name, self.linkage.points[name]) for name in self.mechanism.links[slide.on]]
        datum = min(datums, key=lambda d: abs(d.at - origin), default=Feature("the origin", origin))
        offset = (datum.at - at) / along
        if abs(offset.real) < TOUCHING:
            return
        side = along * 1j * (1 if ((at - self.linkage.middle) / along).imag > 0 else -1)
        start, end = at + along * offset.real + 11 * side, at + 11 * side
        text = self.length(offset.real)
        note = f"{slide.point} is {text} along its guide from {datum.name}"
        self.scene.add(symbols.extension(datum.at, start), symbols.extension(at, end))
        self.scene.add(*symbols.dimension(start, end, text, side, note))


def _is_round(value: float) -> bool:
    return abs(float(f"{value:.4g}") - value) <= 1e-7 * abs(value) or abs(value) < 1e-7


def _joined(*names: str) -> str:
    """AB, or tip–heel where the names are words."""
    return ("–" if any(len(name) > 1 and name[1].isalpha() for name in names) else "").join(names)
