"""Draws the links and joints of a mechanism at one position."""

import cmath
import math
from itertools import product

import numpy as np

from ..model.parts import GROUND, Contact, Roll, Slide, Slot
from ..solving.results import Solution
from ..solving.rigid import cross
from . import shapes, symbols
from .placed import Placed
from .plane import TOUCHING, widest_gap
from .scene import Scene
from .shapes import CENTRE_LINE, INK, Circle, Pen, Shape, line, polygon, unit
from .symbols import BLOCK, GROOVE
from .travel import Travel, geneva_slots, is_ram, is_yoke


class Linkage(Placed):
    """`draw` adds the mechanism to its scene, each joint as the piece of machinery that it is."""

    def __init__(self, scene: Scene, now: Solution, travel: Travel) -> None:
        super().__init__(scene, now, travel)
        self._whole: set[str] = (
            set()
        )  # the links that a joint draws whole: a cylinder, a wedge, a Geneva wheel
        self._wedges: dict[str, complex] = {}  # with the outward normal of each one's face
        self.corners: dict[
            Slide | Slot, tuple[complex, complex, complex]
        ] = {}  # a wedge's apex, heel and top
        self._wheels: set[tuple[str, str, float]] = set()
        # The layers, from the back.
        self._frame: list[Shape] = []
        self._bodies: list[Shape] = []
        self._slots: list[Shape] = []
        self._blocks: list[Shape] = []
        self._bars: list[Shape] = []

    def draw(self) -> None:
        mechanism = self.mechanism
        for joint in self.travel.wedges:
            self._wedge(joint)
        for slide in mechanism.slides:
            self._slide(slide)
        for slot in mechanism.slots:
            self._slot(slot)
        for roll in mechanism.wheels:
            self._roll(roll)
        carriers = {slide.on for slide in mechanism.slides} | {slot.on for slot in mechanism.slots}
        for link in mechanism.links:
            if link != GROUND and link not in self._whole:
                # A link that carries a block goes behind it; the others are pinned on in front.
                (self._bodies if link in carriers else self._bars).extend(self._body(link))
        joints: list[Shape] = []
        for point, links in mechanism.points.items():
            at = self.points[point]
            pinned = len(links) > 1 or any(
                slot.point == point and slot.on not in self._wedges for slot in mechanism.slots
            )
            joints.append(symbols.pin(at) if pinned else shapes.dot(at, INK, links[0], 0.75))
            if pinned and links[0] == GROUND:
                self._frame += symbols.pivot(
                    at, self.travel.supports[point], 7.5 if point in self.blocks else 4.6
                )
        self.scene.add(*self._frame, *self._bodies, *self._slots, *self._blocks, *self._bars, *joints)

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
        at, stops = self.points[slide.point], list(self.stops(slide))
        origin, along = self.track(slide)
        start, end = origin + along * stops[0], origin + along * stops[1]
        hangs = any(roll.cord and roll.on == slide.link for roll in self.mechanism.rolls)
        if slide.on == GROUND and (
            slide.link in self._wedges or (hangs and len(self.mechanism.points[slide.point]) == 1)
        ):
            return
        if slide.on == GROUND:
            if (away := self._stem(slide, (start + end) / 2)) is not None:
                self._rod_in_bearing(slide, start, end, along if (away / along).real > -TOUCHING else -along)
                return
            self._frame += symbols.guide(start - 7.5 * along, end + 7.5 * along, BLOCK.imag + 0.4)
            self._centre_line(start - 10 * along, end + 10 * along)
        elif self._is_piston(slide):
            self._cylinder(slide, start, end, along)
            return
        elif heel := is_ram(self.mechanism, slide):
            self._ram(slide, heel)
            return
        elif slide.on in self._wedges:
            pass
        elif not self.pivot_of(slide.link) and (self.pivot_of(slide.on) or is_yoke(self.mechanism, slide.on)):
            if not self.pivot_of(slide.on):
                stem = ((self.places(slide.on) or [origin])[0] - origin) / along
                stops += [2 * stem.real - stop for stop in stops if abs(stem.imag) < TOUCHING]
            start, end = origin + along * (min(stops) - 7), origin + along * (max(stops) + 7)
            self._join(slide.on, start, end)
            self._slots.append(symbols.slot([start, end], BLOCK.imag + 0.6, self.colours[slide.on], slide.on))
        else:
            self._join(slide.on, start - 9 * along, end + 9 * along)
        self.blocks.add(slide.point)
        self._blocks += symbols.plate(symbols.rectangle(at, along), self.colours[slide.link], slide.link)

    def _stem(self, slide: Slide, middle: complex) -> complex | None:
        """Which way a link on the frame runs, if it is a rod: a cam's or a wedge's follower, a yoke or a rack."""
        mechanism, at = self.mechanism, self.points[slide.point]
        own = mechanism.links[slide.link]
        for joint in self.travel.rides:
            if joint.on in self._wedges and joint.point in own:
                return self._wedges[joint.on]
        for roll in mechanism.wheels:
            if roll.on_centre is not None and (roll.centre in own) != (roll.on_centre in own):
                cam = roll.on_centre if roll.centre in own else roll.centre
                return at - self.points[cam] if GROUND not in (roll.link, roll.on) else None
        faces = [contact for contact in mechanism.contacts if contact.on == slide.link]
        if faces and len(mechanism.points[slide.point]) == 1:
            return at - self.points[faces[0].centre]
        carries = any(joint.on == slide.link for joint in self.joints)
        return 2 * (middle - self.middle) if carries and len(mechanism.points[slide.point]) == 1 else None

    def _slot(self, slot: Slot) -> None:
        if slot in self.corners:
            return
        colour, pin = self.colours[slot.on], self.points[slot.point]
        if slot.centre is not None:
            centre, radius = self.on_paper(slot.on, slot.centre), slot.radius / self.scene.scale
            # The slot is the circle but for the widest stretch that the pin never visits.
            shut = cmath.phase(widest_gap(place - centre for place in self.ride(slot)))
            turns = [(cmath.phase(place - centre) - shut) % math.tau for place in self.ride(slot)]
            spare = max(0.45, 7 / radius) if len(turns) < 3 else 4 / radius
            first, turn = shut + min(turns) - spare, min(math.tau, max(turns) - min(turns) + 2 * spare)
            if slot.on == GROUND:
                for side in (-1, 1):
                    self._frame += symbols.hatched_ring(
                        centre, abs(radius + side * GROOVE), side > 0, first, turn
                    )
                return
            middle = shapes.arc(centre, radius, first, turn)
            # An arm joins it to the link: from the pivot if there is one, or else from the nearest point.
            roots = [self.points[p]] if (p := self.pivot_of(slot.on)) else self.places(slot.on) or [centre]
            self._bodies.append(
                line(
                    *min(product(roots, middle), key=lambda ends: abs(ends[1] - ends[0])),
                    pen=self.pen(slot.on),
                )
            )
            self._slots.append(symbols.slot(middle, GROOVE, colour, slot.on))
            return
        (origin, along), stops = self.track(slot), list(self.stops(slot))
        if slot.on == GROUND:
            start, end = origin + along * (stops[0] - 12), origin + along * (stops[1] + 12)
            self._frame += symbols.guide(start, end, GROOVE)
            self._centre_line(start - 3 * along, end + 3 * along)
        elif wheel := geneva_slots(self.mechanism, slot):
            count, hub, rim = wheel[0], self.points[wheel[1]], wheel[2] / self.scene.scale
            root = rim * (1 - math.sin(math.pi / count)) / math.cos(math.pi / count)
            mouth = rim * along * math.copysign(1, ((pin - hub) / along).real)
            pen = self.pen(slot.on, 0.6)._replace(fill=colour, tint=0.16)
            self._bodies += [
                line(hub, hub + mouth, pen=CENTRE_LINE),
                polygon(*symbols.geneva(hub, mouth, count, root), pen=pen),
            ]
            self._number_places[slot.on] = (hub - 0.3 * mouth * cmath.rect(1, math.pi / count), -mouth)
            self._whole.add(slot.on)
        else:
            if is_yoke(self.mechanism, slot.on):
                stem = ((self.places(slot.on) or [origin])[0] - origin) / along
                stops += [2 * stem.real - stop for stop in stops if abs(stem.imag) < TOUCHING]
            start, end = origin + along * (min(stops) - 9), origin + along * (max(stops) + 9)
            self._join(slot.on, start, end)
            self._slots.append(symbols.slot([start, end], GROOVE, colour, slot.on))

    def _wedge(self, joint: Slide | Slot) -> None:
        link, guide = joint.on, self.mechanism.guides[joint.on]
        slope, (datum, level) = self.track(joint)[1], self.track(guide)
        apex, heel, top = (self.on_paper(link, corner) for corner in self.travel.wedges[joint])
        if isinstance(joint, Slide):  # the face goes under the block
            shift = unit(heel - apex) * BLOCK.imag / abs(math.sin(joint.angle))
            apex, heel, top = apex + shift, heel + shift, top + shift
        up = unit(top - heel)
        self._bodies += symbols.plate([apex, top, heel], self.colours[link], link, 0.7)
        stroke = [place - self.points[guide.point] for place in self.ride(guide)]
        ends = [
            ((corner + shift - datum) / level).real
            for corner in (apex, heel, self.points[guide.point])
            for shift in stroke
        ]
        start, end = datum + level * (min(ends) - 8) - 0.4 * up, datum + level * (max(ends) + 8) - 0.4 * up
        self._frame += symbols.hatched(*((start, end) if (up / level).imag > 0 else (end, start)))
        self._centre_line(start + 0.4 * up, end + 0.4 * up)
        self._wedges[link] = 1j * slope * math.copysign(1, (up / slope).imag)
        self._number_places[link] = ((apex + top + 2 * heel) / 4, -up)
        self.corners[joint] = (apex, heel, top)

    def _ram(self, slide: Slide, heel: str) -> None:
        """A hydraulic cylinder. Its barrel and its rod keep their lengths through the stroke."""
        foot, eye = self.points[heel], self.points[slide.point]
        out, lengths = unit(eye - foot), [abs(place - foot) for place in self.ride(slide)]
        barrel = max(8.0, min(0.62 * max(lengths), 0.9 * min(lengths)))
        head = foot + out * min(max(abs(eye - foot) - max(lengths) + 0.65 * barrel, 5.5), barrel - 2)
        self._join(slide.on, foot, foot + 3.5 * out)
        self._slots.append(
            symbols.cylinder(foot + 3.5 * out, foot + barrel * out, self.colours[slide.on], slide.on)
        )
        self._blocks += symbols.plate(
            symbols.rectangle(head, out, 1.2 + 3j), self.colours[slide.link], slide.link
        )
        self._bars.append(line(head + 1.2 * out, eye, pen=self.pen(slide.link, 1.2)))
        self._number_places[slide.on] = (foot + 0.5 * barrel * out + 3j * out, 1j * out)
        self._number_places[slide.link] = ((foot + barrel * out + eye) / 2, 1j * out)
        if all(abs(((place - foot) / out).imag) < TOUCHING for place in self.places(slide.on)):
            self._whole.add(slide.on)

    def _is_piston(self, slide: Slide) -> bool:
        """Whether the sliding link is a rod along the line, and what it slides on is therefore a cylinder."""
        points = self.mechanism.links[slide.link]
        arms = [place - points[slide.point] for place in points.values()]
        is_rod = any(arm.real for arm in arms) and not any(arm.imag for arm in arms)
        return is_rod and slide.on != GROUND and len(self.mechanism.points[slide.point]) == 1

    def _produced(self, start: complex, end: complex) -> tuple[complex, complex]:
        """A fixed line, carried on to any fixed point that lies on it."""
        along = unit(end - start)
        offsets = [(place - start) / along for place in self.places(GROUND)]
        stops = [0, abs(end - start), *(offset.real for offset in offsets if abs(offset.imag) < TOUCHING)]
        return start + along * min(stops), start + along * max(stops)

    def _centre_line(self, start: complex, end: complex) -> None:
        self._frame.insert(0, line(*self._produced(start, end), pen=CENTRE_LINE))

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
        """The stem of a follower, a yoke or a rack, which runs in a fixed bearing on the side `along`."""
        if ((end - start) / along).real < 0:
            start, end = end, start
        at = self.points[slide.point]
        racks = [roll for roll in self.mechanism.rolls if roll.on == slide.link and roll.on_centre is None]
        wheels = [size for centre, size in self._circles() if centre in self.mechanism.links[slide.link]]
        overhang = max(
            [
                10.0,
                *(size + 3 for size in wheels),
                *(((tip - at) / along).real for roll in racks for tip in self._track_ends(roll)),
            ]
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
            self._whole.add(slide.on)
        else:
            self._join(slide.on, closed_end, closed_end + out)
        self._number_places[slide.on] = ((closed_end + 2 * mouth) / 3, 1j * out)
        self._number_places[slide.link] = (at, 1j * out)
        self._slots.append(symbols.cylinder(closed_end, mouth, self.colours[slide.on], slide.on))
        self._blocks += symbols.plate(
            symbols.rectangle(at, along, 1.6 + 3j), self.colours[slide.link], slide.link
        )
        self.blocks.update((slide.point, *self.mechanism.links[slide.on]))

    def _circles(self) -> list[tuple[str, float]]:
        pairs = (
            pair
            for roll in self.mechanism.wheels
            for pair in ((roll.centre, roll.radius), (roll.on_centre, roll.on_radius))
        )
        return [(centre, radius / self.scene.scale) for centre, radius in pairs if centre]

    def _roll(self, roll: Roll) -> None:
        self._wheel(roll, roll.link, roll.centre, roll.radius, roll.teeth)
        if roll.on_centre is not None:
            self._wheel(roll, roll.on, roll.on_centre, roll.on_radius, roll.on_teeth)
        elif roll.cord:
            self._cord(roll)
        elif not any(isinstance(face, Slot) and face.contact == roll for face in self.corners):
            start, end = self._track_ends(roll)
            if roll.on == GROUND:
                # A bar's end has no side of its own to lie on, so the wall goes behind it.
                behind = (
                    not roll.radius
                    and cross(end - start, sum(p - start for p in self.places(roll.link))) < -TOUCHING
                )
                start, end = (start, end) if roll.radius else self._produced(start, end)
                self._frame += symbols.hatched(*((end, start) if behind else (start, end)))
                return
            self._join(roll.on, start, end)
            if isinstance(roll, Contact):
                return
            places = np.linspace(start, end, min(int(abs(end - start) / 2) + 1, 200)).tolist()
            self._bodies.append(
                symbols.teeth([(p, 1.4j * unit(end - start)) for p in places], self.colours[roll.on], roll.on)
            )

    def _cord(self, roll: Roll) -> None:
        """A taut span, from its wheel to another or to its end. A belt between fixed shafts has a second."""
        pulleys = [each for each in self.mechanism.rolls if each.cord and each.on == roll.on != GROUND]
        touches = [self.scene.to_paper(self.now.contact(each)) for each in pulleys or [roll]]
        hubs, pen = [self.points[each.centre] for each in pulleys], self.pen(roll.on, 0.5)
        start, along = touches[0], self.track(roll)[1]
        ends = [place for place in self.places(roll.on) if abs(((place - start) / along).imag) < TOUCHING]
        if roll.on == GROUND:
            end = max(ends, key=lambda place: abs(place - start), default=start - 30 * along)
            out = 5j * unit(end - start, -along)
            self._frame += [line(start, end, pen=pen), *symbols.hatched(end - out, end + out)]
        elif roll == pulleys[0]:
            stops = sorted((*touches, *ends), key=lambda place: (place / along).real)
            self._bars.append(line(stops[0], stops[-1], pen=pen))
            self._number_places[roll.on] = ((stops[0] + stops[-1]) / 2, -1j * along)
            if (
                len(hubs) == 2
                and roll.on not in self.mechanism.guides
                and all(self.is_fixed(each.centre) for each in pulleys)
            ):
                axis = unit(hubs[1] - hubs[0])
                self._bars.append(
                    line(*(hubs[0] + axis * ((p - hubs[0]) / axis).conjugate() for p in touches), pen=pen)
                )

    def _track_ends(self, roll: Roll) -> tuple[complex, complex]:
        origin, along = self.track(roll)
        seen = (self.travel.contacts[roll, roll.on] - roll.through) / cmath.rect(self.scene.scale, roll.angle)
        stops = [((self.points[roll.centre] - origin) / along).real, *seen.real]
        reach = max(12.0, 0.9 * roll.radius / self.scene.scale)
        return origin + along * (min(stops) - reach), origin + along * (max(stops) + reach)

    def _wheel(self, roll: Roll, link: str, centre: str, radius: float, teeth: int) -> None:
        if (link, centre, round(radius, 9)) in self._wheels:
            return
        self._wheels.add((link, centre, round(radius, 9)))
        at, radius = self.points[centre], radius / self.scene.scale
        if not radius:
            if link == GROUND:  # a corner, under whatever rests on it
                down = (
                    -1j * self.track(roll)[1]
                    if roll.on_centre is None
                    else unit(at - self.points[roll.centre if link == roll.on else roll.on_centre])
                )
                self._frame += symbols.pivot(at, down if down.imag < 0 or roll.on_centre else -down)
            return
        if link == GROUND:
            self._frame += symbols.hatched_ring(at, radius, roll.inside and link == roll.on)
            return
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
        if teeth:
            count = min(teeth, int(math.tau * radius / 1.2) + 1)
            spokes = [axis * cmath.rect(1, math.tau * index / count) for index in range(count)]
            self._bodies.append(
                symbols.teeth([(at + radius * spoke, spoke) for spoke in spokes], colour, link)
            )
        elif len(self.mechanism.links[link]) == 1 and link not in self.mechanism.guides:
            # A spoke, to show how far it has turned.
            self._bodies.append(line(at, at + radius * axis, pen=self.pen(link, 0.35)))
