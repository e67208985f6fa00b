"""Draws the links and joints of a mechanism at one position."""

import cmath
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ..model.notation import written
from ..model.parts import GROUND, Roll, Slide
from ..solving.results import Solution
from . import shapes, symbols
from .plane import TOUCHING, hull, together, widest_gap
from .scene import Scene
from .shapes import CENTRE_LINE, FONT, INK, SMALL, Circle, Label, Pen, Shape, line, link_colour, polygon, unit
from .symbols import BLOCK, PIN
from .travel import Travel, is_yoke

BAR = 0.9


class Linkage:
    """A mechanism on the paper of a scene. `draw` adds it, and the rest says where things are."""

    def __init__(self, scene: Scene, now: Solution, travel: Travel) -> None:
        self.scene, self.now, self.travel = scene, now, travel
        self.mechanism = mechanism = now.mechanism
        self.points = {name: scene.to_paper(now.point(name).position) for name in mechanism.points}
        self.colours = {link: link_colour(number) for link, number in mechanism.numbers.items()}
        self.middle = scene.to_paper(sum(travel.box) / 2)
        self.joints: list[Slide | Roll] = [*mechanism.slides, *mechanism.rolls]
        self.blocks: set[str] = set()  # the points that have a block round them
        self._tubes: set[str] = set()  # the links that are drawn as nothing but a cylinder
        self._number_places: dict[str, tuple[complex, complex]] = {}
        # The layers, from the back.
        self._frame: list[Shape] = []
        self._bodies: list[Shape] = []
        self._slots: list[Shape] = []
        self._blocks: list[Shape] = []
        self._bars: list[Shape] = []

    def places(self, link: str) -> list[complex]:
        return [self.points[point] for point in self.mechanism.links[link]]

    def on_paper(self, link: str, local: complex) -> complex:
        return self.scene.to_paper(complex(self.now.links[link].place(local)))

    def track(self, joint: Slide | Roll) -> tuple[complex, complex]:
        """A point of the line that a link slides or rolls on, and the line's direction."""
        along = complex(self.now.links[joint.on].axis) * cmath.rect(1, joint.angle)
        return self.on_paper(joint.on, joint.through), along

    def pivot_of(self, link: str) -> str | None:
        """The point at which a link is pinned to the frame."""
        return next((point for point in self.mechanism.links[link] if self.is_fixed(point)), None)

    def is_fixed(self, point: str) -> bool:
        return point in self.mechanism.links[GROUND]

    def pen(self, link: str, width: float = BAR) -> Pen:
        return Pen(self.colours[link], width, link=link)

    def arm(self, link: str) -> tuple[complex, complex]:
        """The place that a link is seen to turn about, and the vector from there along the link."""
        wheel = self.wheel_of(link)
        places = self.places(link) or [self.on_paper(link, 0j)]
        point = self.pivot_of(link) or (wheel[0] if wheel else None)
        centre = self.points[point] if point else places[0]
        arms = (place - centre for place in places if abs(place - centre) > TOUCHING)
        return centre, next(arms, (wheel[1] if wheel else 16.0) * complex(self.now.links[link].axis))

    def wheel_of(self, link: str) -> tuple[str, float] | None:
        """The centre of a link's wheel, and its radius on paper."""
        for roll in self.mechanism.rolls:
            if roll.link == link:
                return roll.centre, roll.radius / self.scene.scale
            if roll.on == link and roll.on_centre is not None:
                return roll.on_centre, roll.on_radius / self.scene.scale
        return None

    def outline(self, link: str) -> list[complex]:
        """A link's corners. A plate's outline ends where it began; a bar's or a bell crank's does not."""
        places = self.places(link)
        corners = hull(places)
        pivot = self.pivot_of(link)
        if len(corners) == len(places) == 3 and pivot is not None:
            at = self.points[pivot]
            first, second = (place for place in places if place != at)
            if abs(cmath.phase((first - at) / (second - at))) > 1.0:
                return [first, at, second]
        return [*corners, corners[0]] if len(corners) > 2 else corners

    def draw(self) -> None:
        mechanism = self.mechanism
        for slide in mechanism.slides:
            self._slide(slide)
        for roll in mechanism.rolls:
            self._roll(roll)
        carriers = {slide.on for slide in mechanism.slides}
        for link in mechanism.links:
            if link != GROUND and link not in self._tubes:
                # A link that carries a block goes behind it; the others are pinned on in front.
                (self._bodies if link in carriers else self._bars).extend(self._body(link))
        joints: list[Shape] = []
        for point, links in mechanism.points.items():
            at = self.points[point]
            joints.append(symbols.pin(at) if len(links) > 1 else shapes.dot(at, INK, links[0], 0.75))
            if len(links) > 1 and links[0] == GROUND:
                self._frame += symbols.pivot(
                    at, self.travel.supports[point], 7.5 if point in self.blocks else 4.6
                )
        self.scene.add(*self._frame, *self._bodies, *self._slots, *self._blocks, *self._bars, *joints)

    def name_points(self, others: Mapping[str, complex] | None = None, size: float = FONT) -> None:
        """Label the points, and any other places on the paper. Those that coincide share a label."""
        places = {**self.points, **(others or {})}
        for names in together(places, 0.5):
            at, links = places[names[0]], self.mechanism.points.get(names[0], ())
            arms = [unit(place - at, 0) for link in links for place in self._arms(link)]
            if self.is_fixed(names[0]):
                arms.append(self.travel.supports[names[0]])
            clear = BLOCK.imag + 2 if self.blocks.intersection(names) else PIN
            self.scene.add(Label(at, written(", ".join(names)), widest_gap(arms), size, clear=clear))

    def number_links(self) -> None:
        """Numbers are in brackets, so that nobody takes one for a length."""
        for link, number in self.mechanism.numbers.items():
            places = self.places(link) or [self.middle]
            at, towards, clear = places[0], -1 - 1j, BLOCK.imag + 1.5
            wheel = self.wheel_of(link)
            if link == GROUND:
                point = self.pivot_of(GROUND)
                tracks = [roll for roll in self.mechanism.rolls if roll.on == GROUND]
                if tracks and not point:
                    at = self.scene.to_paper(self.now.contact(tracks[0])) - 3j
                towards = self.travel.supports[point] if point else -1j
                at, clear = at + (5 * towards if point and len(self.mechanism.points[point]) > 1 else 0), 1.5
            elif link in self._number_places:
                at, towards = self._number_places[link]
            elif wheel is not None:
                at, clear = self.points[wheel[0]] + 0.55 * wheel[1] * unit(towards), 0
            elif len(outline := self.outline(link)) > 3:
                at, clear = sum(outline[1:]) / len(outline[1:]), 0
            elif len(outline) > 1:
                # Beside the longest stretch of the bar that has nothing on it.
                start, span = outline[0], outline[1] - outline[0]
                riders = [self.points[slide.point] for slide in self.mechanism.slides if slide.on == link]
                stops = sorted(min(1, max(0, ((place - start) / span).real)) for place in places + riders)
                low, high = max(pairwise(stops), key=lambda pair: pair[1] - pair[0])
                at, towards, clear = start + span * (0.55 * low + 0.45 * high), span * -1j, BAR / 2
            self.scene.add(Label(at, f"({number})", towards, SMALL + 0.2, self.colours[link], link, clear))

    def _arms(self, link: str) -> list[complex]:
        return [] if link == GROUND else self.places(link)

    def _body(self, link: str) -> list[Shape]:
        outline, pen = self.outline(link), self.pen(link)
        if len(outline) > 3:
            return [polygon(*outline[1:], pen=pen._replace(width=0.7, fill=pen.colour, tint=0.16))]
        if len(outline) == 3:
            # A bell crank: two arms, and a web to show that they are one piece.
            first, at, second = outline
            web = min(7.0, abs(first - at) / 2, abs(second - at) / 2)
            corners = (at, at + web * unit(first - at), at + web * unit(second - at))
            return [polygon(*corners, pen=pen._replace(width=0.3, fill=pen.colour)), line(*outline, pen=pen)]
        return [line(*outline, pen=pen)] if len(outline) == 2 else []

    def _slide(self, slide: Slide) -> None:
        at = self.points[slide.point]
        origin, along = self.track(slide)
        stops = [
            (((at - origin) / along).real),
            *(s / self.scene.scale for s in self.travel.slides[slide.link]),
        ]
        start, end = origin + along * min(stops), origin + along * max(stops)
        if slide.on == GROUND:
            carried = [joint.on for joint in self.joints]
            if slide.link in carried and len(self.mechanism.points[slide.point]) == 1:
                self._rod_in_bearing(slide, start, end, along)
                return
            self._frame += symbols.guide(start - 7.5 * along, end + 7.5 * along, BLOCK.imag + 0.4)
            self._centre_line(start - 10 * along, end + 10 * along)
        elif self._is_piston(slide):
            self._cylinder(slide, start, end, along)
            return
        elif not self.pivot_of(slide.link) and (self.pivot_of(slide.on) or is_yoke(self.mechanism, slide.on)):
            if not self.pivot_of(slide.on):
                stem = ((self.places(slide.on) or [origin])[0] - origin) / along
                stops += [2 * stem.real - stop for stop in stops if abs(stem.imag) < TOUCHING]
            start, end = origin + along * (min(stops) - 7), origin + along * (max(stops) + 7)
            self._join(slide.on, start, end)
            self._slots.append(symbols.slot(start, end, self.colours[slide.on], slide.on))
        else:
            self._join(slide.on, start - 9 * along, end + 9 * along)
        self.blocks.add(slide.point)
        self._blocks += symbols.plate(symbols.rectangle(at, along), self.colours[slide.link], slide.link)

    def _is_piston(self, slide: Slide) -> bool:
        """Whether the sliding link is a rod along the line, and what it slides on is therefore a cylinder."""
        points = self.mechanism.links[slide.link]
        arms = [place - points[slide.point] for place in points.values()]
        is_rod = any(arm.real for arm in arms) and not any(arm.imag for arm in arms)
        return is_rod and slide.on != GROUND and len(self.mechanism.points[slide.point]) == 1

    def _centre_line(self, start: complex, end: complex) -> None:
        """A line of stroke, carried on to any fixed point that lies on it."""
        along = unit(end - start)
        offsets = [(place - start) / along for place in self.places(GROUND)]
        stops = [0, abs(end - start), *(offset.real for offset in offsets if abs(offset.imag) < TOUCHING)]
        self._frame.insert(0, line(start + along * min(stops), start + along * max(stops), pen=CENTRE_LINE))

    def _join(self, link: str, start: complex, end: complex) -> None:
        """A straight piece of a link, joined to the rest of it."""
        along = unit(end - start)
        offsets = [(place - start) / along for place in self.places(link)] or [0j]
        nearest = min(offsets, key=lambda offset: round(abs(offset.imag), 1))
        stops = (0, abs(end - start), nearest.real)
        pen = self.pen(link)
        self._bodies.append(line(start + along * min(stops), start + along * max(stops), pen=pen))
        if abs(nearest.imag) > TOUCHING:
            self._bodies.append(line(start + along * nearest, start + along * nearest.real, pen=pen))

    def _rod_in_bearing(self, slide: Slide, start: complex, end: complex, along: complex) -> None:
        """The stem of a yoke or a rack, which runs in a fixed bearing on the side away from the mechanism."""
        if ((start + end - 2 * self.middle) / along).real < -TOUCHING:
            start, end, along = end, start, -along
        at = self.points[slide.point]
        racks = [roll for roll in self.mechanism.rolls if roll.on == slide.link and roll.on_centre is None]
        overhang = max(
            [10.0, *(((tip - at) / along).real for roll in racks for tip in self._track_ends(roll))]
        )
        bearing = end + (overhang + 3) * along
        self._centre_line(start, bearing)
        self._frame += symbols.guide(bearing, bearing + 8 * along, 1.1)
        self._bodies.append(
            line(at, at + (abs(end - start) + overhang + 15) * along, pen=self.pen(slide.link, 1.1))
        )

    def _cylinder(self, slide: Slide, start: complex, end: complex, along: complex) -> None:
        at = self.points[slide.point]
        rod = max(self.places(slide.link), key=lambda place: abs(place - at))
        out = along if ((rod - at) / along).real > 0 else -along
        offsets = [(place - at) / out for place in self.places(slide.on)]
        stops = [((place - at) / out).real + spare for place in (start, end) for spare in (-4, 7)]
        stops += [offset.real for offset in offsets if abs(offset.imag) < TOUCHING]
        closed_end, mouth = at + min(stops) * out, at + max(stops) * out
        if all(abs(offset.imag) < TOUCHING for offset in offsets):
            self._tubes.add(slide.on)
        else:
            self._join(slide.on, closed_end, closed_end + out)
        self._number_places[slide.on] = ((closed_end + 2 * mouth) / 3, 1j * out)
        self._number_places[slide.link] = (at, 1j * out)
        self._slots.append(symbols.cylinder(closed_end, mouth, self.colours[slide.on], slide.on))
        self._blocks += symbols.plate(
            symbols.rectangle(at, along, 1.6 + 3j), self.colours[slide.link], slide.link
        )
        self.blocks.update((slide.point, *self.mechanism.links[slide.on]))

    def _roll(self, roll: Roll) -> None:
        self._wheel(roll, roll.link, roll.centre, roll.radius)
        if roll.on_centre is not None and roll.on == GROUND:
            radius = roll.on_radius / self.scene.scale
            self._frame += symbols.hatched_ring(self.points[roll.on_centre], radius, roll.inside)
        elif roll.on_centre is not None:
            self._wheel(roll, roll.on, roll.on_centre, roll.on_radius)
        else:
            start, end = self._track_ends(roll)
            if roll.on == GROUND:
                self._frame += symbols.hatched(start, end)
                return
            self._join(roll.on, start, end)
            places = np.linspace(start, end, min(int(abs(end - start) / 2) + 1, 200)).tolist()
            self._bodies.append(
                symbols.teeth([(p, 1.4j * unit(end - start)) for p in places], self.colours[roll.on], roll.on)
            )

    def _track_ends(self, roll: Roll) -> tuple[complex, complex]:
        origin, along = self.track(roll)
        seen = (self.travel.contacts[roll, roll.on] - roll.through) / cmath.rect(self.scene.scale, roll.angle)
        stops = [((self.points[roll.centre] - origin) / along).real, *seen.real]
        reach = max(12.0, 0.9 * roll.radius / self.scene.scale)
        return origin + along * (min(stops) - reach), origin + along * (max(stops) + reach)

    def _wheel(self, roll: Roll, link: str, centre: str, radius: float) -> None:
        at, radius = self.points[centre], radius / self.scene.scale
        colour, axis = self.colours[link], complex(self.now.links[link].axis)
        ring = roll.inside and link == roll.on
        pen = Pen(colour, 0.6, fill=None if ring else colour, tint=0.1, link=link)
        seen = self.travel.contacts[roll, link] - self.mechanism.links[link][centre]
        is_lever = self.is_fixed(centre) and any(slide.on == link for slide in self.mechanism.slides)
        if is_lever and seen.size and np.ptp(turns := np.angle(seen / seen[0])) < 2.5:
            # A lever that only rocks carries a toothed quadrant, not a whole wheel.
            first = cmath.phase(axis * seen[0]) + turns.min() - 0.7
            rim = shapes.arc(at, radius, first, float(np.ptp(turns)) + 1.4)
            self._bodies += [
                polygon(at, *rim, pen=pen),
                symbols.teeth([(p, unit(p - at)) for p in rim], colour, link),
            ]
            return
        self._bodies.append(Circle(at, radius, pen))
        if len(self.mechanism.links[link]) == 1:
            # A spoke, to show how far it has turned.
            self._bodies.append(line(at, at + radius * axis, pen=self.pen(link, 0.35)))
