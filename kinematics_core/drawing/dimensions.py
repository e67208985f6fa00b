"""Puts the given sizes on a configuration diagram: the frame, the links and the inputs' positions.

Nothing here is measured between two links that move, so no dimension gives away an answer.
"""

import cmath
import math
from collections.abc import Iterable
from itertools import combinations, pairwise
from typing import NamedTuple

from ..model.notation import spoken, written
from ..model.parts import GROUND, Driver, Joint, Rim
from ..model.units import LENGTHS
from . import symbols
from .labels import grown
from .linkage import Linkage
from .placed import BAR
from .plane import TOUCHING, hull, widest_gap
from .scene import bounds, plain
from .shapes import CENTRE_LINE, SMALL, Label, dot, line, text_width, unit
from .symbols import degrees

TIER = 6.0  # between one dimension line and the next


class Feature(NamedTuple):
    """Something fixed whose place across or up the page is to be dimensioned."""

    name: str
    at: complex


class Dimensions:
    def __init__(self, linkage: Linkage) -> None:
        self.linkage, self.scene, self.mechanism = linkage, linkage.scene, linkage.mechanism
        self.points, self.unit = linkage.points, self.mechanism.length_unit
        self.per_mm = self.scene.scale / LENGTHS[self.unit]
        self._drawn = self.scene.extent()  # dimension lines stand outside the links
        self._marked: set[str] = set()  # the links whose angles are shown
        led = [driver.name for driver in self.mechanism.led]
        self._free = [point for point in dict.fromkeys(led) if led.count(point) > 1]  # wholly driven points
        self._posed = [link for link in self.mechanism.near_angles if self._is_posed(link)]

    def _is_posed(self, link: str) -> bool:
        """Whether its angle was given, as `at` and `phase` give it: it is exact, and it is round."""
        mechanism, angle = self.mechanism, self.mechanism.near_angles[link]
        exact = abs(self.linkage.now.links[link].axis - cmath.rect(1, angle)) < 1e-9
        shows = len(mechanism.links[link]) > 1 or any(joint.on == link for joint in mechanism.gliders)
        free = link not in (*mechanism.cranks, *mechanism.guides)
        return exact and _is_round(math.degrees(angle)) and shows and free

    def draw(self) -> None:
        self._frame()
        for link in self.mechanism.links:
            if link != GROUND:
                self._link(link)
        for joint in self.mechanism.joints:
            self._joint(joint)
        for link in self._posed:
            self._link_angle(link)
        for (link, point), name in self.mechanism.coincident.items():
            self.scene.note(f"{written(name)} is the point of the {spoken(link)} at {written(point)}")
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
        fixed = [Feature(name, self.points[name]) for name in self.mechanism.links[GROUND]]
        features: dict[complex, list[Feature]] = {1: [], 1j: []}
        for feature in fixed:
            offset = feature.at - fixed[0].at
            if self._round(abs(offset)) and not self._round(offset.real, offset.imag):
                # It was given by its distance and direction.
                self._slope(fixed[0].at, feature.at, min(19, 0.4 * abs(offset)))
                self._beside(fixed[0].name, feature.name, GROUND)
            else:
                features[1].append(feature)
                features[1j].append(feature)
        for joint, look in linkage.travel.looks.items():
            if joint.on == GROUND and look == "arc":
                for row in features.values():
                    row.append(Feature(f"the centre of the slot of {joint.point}", linkage.circle(joint)[0]))
            if joint.on != GROUND or look in ("arc", "wheel"):
                continue
            origin, along = linkage.track(joint)
            at = origin + along * ((self.points[joint.point] - origin) / along).real
            name = f"the {'track' if joint.rims else 'path'} of {joint.point}"
            if min(abs(along.real), abs(along.imag)) < 1e-9:
                features[1j if abs(along.real) > 0.5 else 1].append(Feature(name, at))
                continue
            crossing = linkage.in_line(GROUND, origin, along)
            if not crossing:
                self.scene.add(dot(origin, radius=0.45))
                for row in features.values():
                    row.append(Feature(f"the dot on {name}", origin))
            corner = origin + along * (crossing or [0])[0]
            slope = unit(at - corner, along)
            self._slope(corner, corner + max(abs(at - corner), 22) * slope, 19)
        for axis, row in features.items():
            for point in self._free if row else ():
                if not self._posed or self._round(((self.points[point] - row[0].at) / axis).real):
                    row.append(Feature(point, self.points[point]))
            self._from_datum(axis, row)

    def _slope(self, start: complex, end: complex, radius: float) -> None:
        """A slanting line of the frame, with its angle from the horizontal."""
        level = 0.0 if (end - start).real > 0 else math.pi
        turn = cmath.phase((end - start) / cmath.rect(1, level))
        self.scene.add(line(start, end, pen=CENTRE_LINE), *symbols.angle(start, radius, level, turn))

    def _from_datum(self, axis: complex, features: list[Feature]) -> None:
        """Dimension lines along an axis, stacked outside the figure on the side nearer the features."""
        if not features:
            return
        # Turn the page so that the axis runs across it.
        turned = [feature.at / axis for feature in features]
        corners = [self.scene.to_paper(corner) / axis for corner in self.linkage.travel.box]
        if self.scene.window is None:
            corners += [corner / axis for corner in grown(self._drawn, -6)]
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
        """Enough sizes to fix the link's shape. Round ones come first, since those are what was given."""
        names = list(self.mechanism.links[link])
        apart = [pair for pair in combinations(names, 2) if abs(self._arm(*pair)) > TOUCHING]
        if not apart:
            return
        base = next((pair for pair in apart if self._round(abs(self._arm(*pair)))), apart[0])
        self._distance(*base, link)
        for name in names:
            if name not in base:
                self._third_point(*base, name, link)

    def _arm(self, start: str, end: str) -> complex:
        return self.points[end] - self.points[start]

    def _third_point(self, first: str, second: str, name: str, link: str) -> None:
        local = self._arm(first, name) / unit(self._arm(first, second))
        if abs(local.imag) < TOUCHING:
            self._distance(second if local.real > abs(self._arm(first, second)) else first, name, link)
            return
        if not self._round(abs(local), abs(self._arm(second, name))):
            for corner, other in ((first, second), (second, first)):
                turn = cmath.phase(self._arm(corner, name) / self._arm(corner, other))
                if self._round(abs(self._arm(corner, name))) and _is_round(math.degrees(turn)):
                    self._distance(corner, name, link)
                    self.scene.note(f"∠{_joined(other, corner, name)} = {degrees(turn)}")
                    return
            if self._round(local.real, local.imag):
                along = f"{'−' if local.real < -TOUCHING else ''}{self.length(local.real)}"
                off = self.length(local.imag)
                self.scene.note(f"{name} is {along} along {_joined(first, second)} and {off} off it")
                return
        self._distance(first, name, link)
        self._distance(second, name, link)

    def _distance(self, first: str, second: str, link: str) -> None:
        """A length beside its bar if it cannot be misread there, and otherwise in the caption."""
        start, end = self.points[first], self.points[second]
        outline = self.linkage.outline(link)
        is_edge = any({start, end} == {*edge} for edge in pairwise(outline))
        riders = [self.points[joint.point] for joint in self.linkage.travel.rides if joint.on == link]
        offsets = [(place - start) / unit(end - start) for place in self.linkage.places(link) + riders]
        between = any(abs(p.imag) < 3 and TOUCHING < p.real < abs(end - start) - TOUCHING for p in offsets)
        if is_edge and not between and abs(end - start) >= 15:
            self._beside(first, second, link, sum(outline) / len(outline) if len(outline) > 2 else None)
        else:
            self.scene.note(self._equation(first, second))

    def _equation(self, first: str, second: str) -> str:
        return f"{_joined(first, second)} = {self.length(abs(self._arm(first, second)))}"

    def _beside(self, first: str, second: str, link: str, away_from: complex | None = None) -> None:
        start, end = self.points[first], self.points[second]
        at, side = (start + end) / 2, unit(end - start) * 1j
        side *= 1 if ((at - (away_from or self.linkage.middle)) / side).real >= 0 else -1
        text, colour = self.length(abs(end - start)), self.linkage.colours[link]
        self.scene.add(Label(at, text, side, SMALL, colour, link, BAR / 2, self._equation(first, second)))

    def _joint(self, joint: Joint) -> None:
        look = self.linkage.travel.looks[joint]
        for rim in self.linkage.travel.rims[joint]:
            self._wheel(joint, rim)
        if look == "arc":
            self._curved_slot(joint)
        elif look == "wedge":
            apex, heel, top = self.linkage.corners[joint]
            turn = cmath.phase((top - apex) / (heel - apex))
            reach = min(max(12.0, 7 / abs(turn)), 0.7 * abs(heel - apex))
            self.scene.add(*symbols.angle(apex, reach, cmath.phase(heel - apex), turn))
        elif look == "wheel":
            if joint.on == GROUND:
                self._bearing(joint.point, joint.rims[1].centre)
        elif joint.on != GROUND and self.mechanism.links[joint.on]:
            self._moving_line(joint)

    def _moving_line(self, joint: Joint) -> None:
        """Where a joint's line lies on the moving link that carries it."""
        note, names = self.scene.note, list(self.mechanism.links[joint.on])
        origin, along = self.linkage.track(joint)
        what = joint.surface.format(point=written(joint.point), on=spoken(joint.on))
        aside = self.linkage.offsets(joint.on, origin, along)[0].imag
        if abs(aside) > TOUCHING:
            note(f"{what} is {self.length(aside)} from {names[0]}")
        if len(hull(self.linkage.places(joint.on))) > 1:
            other = max(names, key=lambda name: abs(self._arm(names[0], name)))
            reference, base = _joined(names[0], other), self._arm(names[0], other)
        elif own := self.mechanism.guides.get(joint.on):
            reference, base = f"the path of {own.point}", self.linkage.track(own)[1]
        else:
            return
        turn = math.asin(min(1.0, abs((along / unit(base)).imag)))
        if turn > 1e-6:
            note(f"{what} is at {degrees(turn)} to {reference}")

    def _wheel(self, roll: Joint, rim: Rim) -> None:
        link, centre, radius, teeth, ring = rim
        if not radius:
            return
        at, radius = self.points[centre], radius / self.scene.scale
        what = f"{'ring' if ring else 'wheel'} at {written(centre)}"
        counted = f", {teeth} teeth" if teeth else ""
        # The arrow keeps away from what the wheel touches; but a quadrant has only the rim that meshes.
        pairs = [each for each in self.mechanism.wheels if link in (each.link, each.on)]
        touches = [self.scene.to_paper(self.linkage.now.contact(each)) - at for each in pairs]
        out = widest_gap([*touches, *(place - at for place in self.linkage.places(link))])
        turns: tuple[float, ...] = (0.6, -0.6, 0.2, -0.2, 1.0, -1.0, 1.5, -1.5)
        if any(slide.on == link for slide in self.mechanism.slides):
            out, turns = unit(touches[0]), (0.5, -0.5)
        ways = [unit(out) * cmath.rect(1, turn) for turn in turns]
        note = f"{what}: radius {self.length(radius)}{counted}"
        self._radius(link, at, radius, note, ways)
        if teeth:
            self.scene.note(note)
        # The angle of a wheel that is not an input. Only a round one can have been given.
        driven = [GROUND, *self.mechanism.cranks]
        meshed = link not in driven and len(self.mechanism.links[link]) > 1 and roll in self.mechanism.rolls
        if meshed and _is_round(math.degrees(cmath.phase(self.linkage.arm(link)[1]))):
            self._link_angle(link)

    def _radius(self, link: str, centre: complex, radius: float, note: str, ways: Iterable[complex]) -> None:
        label = Label(0j, f"R{self.length(radius)}", 0j, SMALL, self.linkage.colours[link], link, 0.3, note)
        self.scene.add_clearest(symbols.radius(centre, centre + radius * way, label) for way in ways)

    def _curved_slot(self, slot: Joint) -> None:
        """Its radius and, on a moving link that does not name it, where its centre is."""
        centre, radius = self.linkage.circle(slot)
        what, out = f"the slot of {written(slot.point)}", unit(self.points[slot.point] - centre)
        ways = [out * cmath.rect(1, turn) for turn in (0.3, -0.3)]
        self._radius(slot.on, centre, radius, f"{what} has radius {self.length(radius)}", ways)
        names = list(self.mechanism.links[slot.on])
        if all(abs(self.points[name] - centre) > TOUCHING for name in names):
            self.scene.add(dot(centre, radius=0.45))
            if slot.on != GROUND:
                spans = (
                    f"{self.length(abs(self.points[name] - centre))} from {written(name)}"
                    for name in names[:2]
                )
                self.scene.note(f"the centre of {what} is {' and '.join(spans)}")

    def _bearing(self, point: str, centre: str) -> None:
        """How far a roller is round its fixed track, where no arm shows it. Only a round angle can have been given."""
        at, carriers = self.points[centre], self.mechanism.points
        arm = self.points[point] - at
        if _is_round(math.degrees(cmath.phase(arm))) and not set(carriers[point]) & set(carriers[centre]):
            self.scene.add(line(at, at + arm, pen=CENTRE_LINE))
            self._angle(at, arm, 0, cmath.phase(arm))

    def _link_angle(self, link: str) -> None:
        if link not in self._marked:
            self._marked.add(link)
            centre, arm = self.linkage.arm(link)
            # A bar that leans to the left is measured from the left, as a ladder is.
            held = self.mechanism.pivot_of(link) or self.linkage.wheel_of(link)
            leans = arm.real < -TOUCHING and not held
            self._angle(centre, arm, math.pi * leans, cmath.phase(-arm if leans else arm))

    def crank_angle(self, driver: Driver, start: float) -> float:
        """Mark a turning input's angle from the direction `start`, and say which way round that went."""
        centre, arm = self.linkage.arm(driver.link)
        turn = cmath.phase(arm / cmath.rect(1, start))
        if self._posed and not _is_round(math.degrees(driver.position)):
            return turn
        stated = driver.position - start
        if abs(stated) <= 1.5 * math.pi and abs(math.remainder(stated - turn, math.tau)) < 1e-6:
            turn = stated
        self._angle(centre, arm, start, turn)
        return turn

    def _angle(self, centre: complex, arm: complex, start: float, turn: float) -> None:
        if abs(turn) < 1e-6:
            self.scene.add(line(centre - 6 * unit(arm), centre + arm + 8 * unit(arm), pen=CENTRE_LINE))
            return
        # A narrow angle needs a longer radius to hold its figure.
        best = min(max(9.5, 6 / abs(turn)), max(9.5, abs(arm) - 3))
        radii = [radius for radius in (best, best + 3, best + 6, best - 2.5) if abs(radius - abs(arm)) > 2.4]
        self.scene.add_clearest(
            symbols.angle(centre, radius, start, turn)
            + ([symbols.extension(centre + arm, centre + radius * unit(arm))] if radius > abs(arm) else [])
            for radius in radii
        )

    def slide_position(self, driver: Driver) -> None:
        """How far a driven slide is along its line, from a named point of its guide if there is one."""
        if driver.point in self._free:
            return
        slide = self.mechanism.driven[driver]
        origin, along = self.linkage.track(slide)
        at = self.points[slide.point]
        datums = [Feature(name, self.points[name]) for name in self.mechanism.links[slide.on]]
        datum = min(datums, key=lambda d: abs(d.at - origin), default=Feature("the origin", origin))
        offset = (datum.at - at) / along
        rolling = any(roll.centre == slide.point for roll in self.mechanism.racks)
        if abs(offset.real) < TOUCHING or (self._posed and (rolling or not self._round(offset.real))):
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
    dash = "–" if any(len(name) > 1 and name[1].isalpha() for name in names) else ""
    return dash.join(map(written, names))
