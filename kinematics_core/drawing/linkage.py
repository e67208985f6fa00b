"""Draws the links and joints of a mechanism at one position."""

import cmath
import math
from itertools import product

import numpy as np

from ..model.looks import cam_of, geneva, heel_of, is_yoke, wedge_under
from ..model.parts import GROUND, Joint, Rim
from ..solving.results import Solution
from . import shapes, symbols
from .placed import Placed
from .plane import TOUCHING, widest_gap
from .scene import Scene
from .shapes import CENTRE_LINE, INK, Circle, Pen, Shape, line, polygon, unit
from .symbols import BLOCK, GROOVE
from .travel import Travel


class Linkage(Placed):
    """`draw` adds the mechanism to its scene, each joint by the method that is named for its look."""

    def __init__(self, scene: Scene, now: Solution, travel: Travel) -> None:
        super().__init__(scene, now, travel)
        self._whole: set[str] = set()  # the links that a joint draws whole: a cylinder, a Geneva wheel
        self._wedges: dict[str, complex] = {}  # with the outward normal of each one's face
        self.corners: dict[Joint, tuple[complex, complex, complex]] = {}  # a wedge's apex, heel and top
        # The layers, from the back.
        self._frame: list[Shape] = []
        self._bodies: list[Shape] = []
        self._slots: list[Shape] = []
        self._blocks: list[Shape] = []
        self._bars: list[Shape] = []

    def draw(self) -> None:
        mechanism = self.mechanism
        for joint in self.travel.wedges:  # first, since each sets the way that its follower points
            self._wedge(joint)
        for joint, look in self.travel.looks.items():
            for rim in self.travel.rims[joint]:
                self._rim(joint, rim)
            if look not in ("hidden", "wheel", "wedge"):
                getattr(self, f"_{look}")(joint)
        carriers = {joint.on for joint in (*mechanism.slides, *mechanism.slots)}
        pins = {slot.point for slot in mechanism.slots if slot.on not in self._wedges}
        for link in mechanism.links:
            if link != GROUND and link not in self._whole:
                # A link that carries a block goes behind it; the others are pinned on in front.
                (self._bodies if link in carriers else self._bars).extend(self._body(link))
        joints: list[Shape] = []
        for point, links in mechanism.points.items():
            at = self.points[point]
            pinned = len(links) > 1 or point in pins
            joints.append(symbols.pin(at) if pinned else shapes.dot(at, INK, links[0], 0.75))
            if pinned and links[0] == GROUND:
                height = 7.5 if point in self.blocks else 4.6
                self._frame += symbols.pivot(at, self.travel.supports[point], height)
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

    def _stroke(self, joint: Joint, spare: float = 0.0, centred: bool = False) -> tuple[complex, ...]:
        """The ends of the travel along a line, with some to spare, and the line's direction."""
        origin, along = self.track(joint)
        stops = [((place - origin) / along).real for place in self.ride(joint)]
        if centred:
            stem = self.offsets(joint.on, origin, along)[0]
            stops += [2 * stem.real - stop for stop in stops if abs(stem.imag) < TOUCHING]
        return origin + along * (min(stops) - spare), origin + along * (max(stops) + spare), along

    def _shoe(self, slide: Joint, half: complex = BLOCK) -> None:
        """The block itself."""
        corners = symbols.rectangle(self.points[slide.point], self.track(slide)[1], half)
        self.blocks.add(slide.point)
        self._blocks += symbols.plate(corners, self.colours[slide.link], slide.link)

    def _block(self, slide: Joint) -> None:
        """A block on a bar, or between fixed guides."""
        if slide.on == GROUND:
            self._guides(slide, 7.5, 2.5, BLOCK.imag + 0.4)
        elif slide.on not in self._wedges:
            self._join(slide.on, *self._stroke(slide, 9)[:2])
        self._shoe(slide)

    def _channel(self, slide: Joint) -> None:
        """A block in a slot."""
        self._groove(slide, 7, BLOCK.imag + 0.6)
        self._shoe(slide)

    def _slot(self, slot: Joint) -> None:
        if slot.on == GROUND:
            self._guides(slot, 12, 3, GROOVE)
        else:
            self._groove(slot, 9, GROOVE)

    def _guides(self, joint: Joint, spare: float, beyond: float, half_width: float) -> None:
        start, end, along = self._stroke(joint, spare)
        self._frame += symbols.guide(start, end, half_width)
        self._centre_line(start - beyond * along, end + beyond * along)

    def _groove(self, joint: Joint, spare: float, half_width: float) -> None:
        start, end, _ = self._stroke(joint, spare, is_yoke(self.mechanism, joint.on))
        self._join(joint.on, start, end)
        self._slots.append(symbols.slot([start, end], half_width, self.pen(joint.on)))

    def _arc(self, slot: Joint) -> None:
        centre, radius = self.circle(slot)
        # The slot is the circle but for the widest stretch that the pin never visits.
        shut = cmath.phase(widest_gap(place - centre for place in self.ride(slot)))
        turns = [(cmath.phase(place - centre) - shut) % math.tau for place in self.ride(slot)]
        spare = max(0.45, 7 / radius) if len(turns) < 3 else 4 / radius
        first, turn = shut + min(turns) - spare, min(math.tau, max(turns) - min(turns) + 2 * spare)
        if slot.on == GROUND:
            for wall in (-GROOVE, GROOVE):
                self._frame += symbols.hatched_ring(centre, abs(radius + wall), wall > 0, first, turn)
            return
        middle, pivot = shapes.arc(centre, radius, first, turn), self.mechanism.pivot_of(slot.on)
        # An arm joins it to the link: from the pivot if there is one, or else from the nearest point.
        roots = [self.points[pivot]] if pivot else self.places(slot.on) or [centre]
        arm = min(product(roots, middle), key=lambda ends: abs(ends[1] - ends[0]))
        self._bodies.append(line(*arm, pen=self.pen(slot.on)))
        self._slots.append(symbols.slot(middle, GROOVE, self.pen(slot.on)))

    def _geneva(self, slot: Joint) -> None:
        wheel, along = geneva(self.mechanism, slot), self.track(slot)[1]
        assert wheel
        count, hub, rim = round(wheel[0]), self.points[wheel[1]], wheel[2] / self.scene.scale
        root = rim * (1 - math.sin(math.pi / count)) / math.cos(math.pi / count)
        mouth = rim * along * math.copysign(1, ((self.points[slot.point] - hub) / along).real)
        pen = self.pen(slot.on, 0.6)._replace(fill=self.colours[slot.on], tint=0.16)
        self._bodies.append(line(hub, hub + mouth, pen=CENTRE_LINE))
        self._bodies.append(polygon(*symbols.geneva(hub, mouth, count, root), pen=pen))
        self._number_places[slot.on] = (hub - 0.3 * mouth * cmath.rect(1, math.pi / count), -mouth)
        self._whole.add(slot.on)

    def _wedge(self, joint: Joint) -> None:
        link, guide = joint.on, self.mechanism.guides[joint.on]
        slope, (datum, level) = self.track(joint)[1], self.track(guide)
        apex, heel, top = (self.on_paper(link, corner) for corner in self.travel.wedges[joint])
        if joint in self.mechanism.slides:  # the face goes under the block
            shift = unit(heel - apex) * BLOCK.imag / abs(math.sin(joint.angle))
            apex, heel, top = apex + shift, heel + shift, top + shift
            self._shoe(joint)
        up = unit(top - heel)
        self._bodies += symbols.plate([apex, top, heel], self.colours[link], link, 0.7)
        stroke = [place - self.points[guide.point] for place in self.ride(guide)]
        corners = (apex, heel, self.points[guide.point])
        ends = [((corner + shift - datum) / level).real for corner in corners for shift in stroke]
        start, end = datum + level * (min(ends) - 8) - 0.4 * up, datum + level * (max(ends) + 8) - 0.4 * up
        self._frame += symbols.hatched(*((start, end) if (up / level).imag > 0 else (end, start)))
        self._centre_line(start + 0.4 * up, end + 0.4 * up)
        self._wedges[link] = 1j * slope * math.copysign(1, (up / slope).imag)
        self._number_places[link] = ((apex + top + 2 * heel) / 4, -up)
        self.corners[joint] = (apex, heel, top)

    def _ram(self, slide: Joint) -> None:
        """A hydraulic cylinder. Its barrel and its rod keep their lengths through the stroke."""
        foot, eye = self.points[str(heel_of(self.mechanism, slide))], self.points[slide.point]
        out, lengths = unit(eye - foot), [abs(place - foot) for place in self.ride(slide)]
        barrel = max(8.0, min(0.62 * max(lengths), 0.9 * min(lengths)))
        head = foot + out * min(max(abs(eye - foot) - max(lengths) + 0.65 * barrel, 5.5), barrel - 2)
        self._join(slide.on, foot, foot + 3.5 * out)
        self._barrel(slide.on, foot + 3.5 * out, foot + barrel * out)
        piston = symbols.rectangle(head, out, 1.2 + 3j)
        self._blocks += symbols.plate(piston, self.colours[slide.link], slide.link)
        self._bars.append(line(head + 1.2 * out, eye, pen=self.pen(slide.link, 1.2)))
        self._number_places[slide.on] = (foot + 0.5 * barrel * out + 3j * out, 1j * out)
        self._number_places[slide.link] = ((foot + barrel * out + eye) / 2, 1j * out)

    def _barrel(self, link: str, closed_end: complex, mouth: complex) -> None:
        self._slots.append(symbols.cylinder(closed_end, mouth, self.pen(link)))
        if len(self.in_line(link, closed_end, unit(mouth - closed_end))) == len(self.places(link)):
            self._whole.add(link)

    def _produced(self, start: complex, end: complex) -> tuple[complex, complex]:
        """A fixed line, carried on to any fixed point that lies on it."""
        along = unit(end - start)
        stops = [0, abs(end - start), *self.in_line(GROUND, start, along)]
        return start + along * min(stops), start + along * max(stops)

    def _centre_line(self, start: complex, end: complex) -> None:
        self._frame.insert(0, line(*self._produced(start, end), pen=CENTRE_LINE))

    def _join(self, link: str, start: complex, end: complex) -> None:
        """A straight piece of a link, joined to the rest of it."""
        along = unit(end - start)
        nearest = min(self.offsets(link, start, along) or [0j], key=lambda at: round(abs(at.imag), 1))
        stops, pen = (0, abs(end - start), nearest.real), self.pen(link)
        self._bodies.append(line(start + along * min(stops), start + along * max(stops), pen=pen))
        if abs(nearest.imag) > TOUCHING:
            self._bodies.append(line(start + along * nearest, start + along * nearest.real, pen=pen))

    def _rod(self, slide: Joint) -> None:
        """The stem of a follower, a yoke or a rack, which runs in a fixed bearing away from what moves it."""
        mechanism, at, (start, end, along) = self.mechanism, self.points[slide.point], self._stroke(slide)
        wedge, cam = wedge_under(mechanism, slide.link), cam_of(mechanism, slide.link)
        source = self.points[cam] if cam else at - (start + end - 2 * self.middle)
        away = self._wedges[wedge] if wedge else at - source
        if (away / along).real <= -TOUCHING:
            start, end, along = end, start, -along
        racks = [roll for roll in mechanism.racks if roll.on == slide.link]
        tips = [((tip - at) / along).real for roll in racks for tip in self._track_ends(roll)]
        wheels = [rim.radius for rim in mechanism.rims if rim.centre in mechanism.links[slide.link]]
        overhang = max([10.0, *tips, *(radius / self.scene.scale + 3 for radius in wheels)])
        bearing = end + (overhang + 3) * along
        self._centre_line(start, bearing)
        self._frame += symbols.guide(bearing, bearing + 8 * along, 1.1)
        tip = at + (abs(end - start) + overhang + 15) * along
        self._bodies.append(line(at, tip, pen=self.pen(slide.link, 1.1)))

    def _piston(self, slide: Joint) -> None:
        """The sliding link is a rod along the line, and what it slides on is therefore a cylinder."""
        at, (start, end, along) = self.points[slide.point], self._stroke(slide)
        rod = max((place - at for place in self.places(slide.link)), key=abs) or at - self.arm(slide.on)[0]
        out = along if (rod / along).real > 0 else -along
        stops = [((place - at) / out).real + spare for place in (start, end) for spare in (-4, 7)]
        stops += self.in_line(slide.on, at, out)
        closed_end, mouth = at + min(stops) * out, at + max(stops) * out
        self._barrel(slide.on, closed_end, mouth)
        if slide.on not in self._whole:
            self._join(slide.on, closed_end, closed_end + out)
        self._number_places[slide.on] = ((closed_end + 2 * mouth) / 3, 1j * out)
        self._number_places[slide.link] = (at, 1j * out)
        self._shoe(slide, 1.6 + 3j)
        self.blocks.update(self.mechanism.links[slide.on])

    def _face(self, wheel: Joint) -> None:
        start, end = self._track_ends(wheel)
        if wheel.on != GROUND:
            self._join(wheel.on, start, end)
        elif wheel.offset:
            self._frame += symbols.hatched(start, end)
        else:
            # A bar's end has no side of its own to lie on, so the wall goes behind it.
            behind = sum(self.offsets(wheel.link, start, unit(end - start))).imag < -TOUCHING
            self._frame += symbols.hatched(*self._produced(start, end)[:: -1 if behind else 1])

    def _rack(self, roll: Joint) -> None:
        start, end = self._track_ends(roll)
        self._join(roll.on, start, end)
        places = np.linspace(start, end, min(int(abs(end - start) / 2) + 1, 200)).tolist()
        pitch_line = [(place, 1.4j * unit(end - start)) for place in places]
        self._bodies.append(symbols.teeth(pitch_line, self.pen(roll.on)))

    def _cord(self, roll: Joint) -> None:
        """A taut span, from its wheel to another or to its end. A belt between fixed shafts has a second."""
        pulleys = [j for j, look in self.travel.looks.items() if look == "cord" and j.on == roll.on != GROUND]
        touches = [self.scene.to_paper(self.now.contact(each)) for each in pulleys or [roll]]
        hubs, pen = [self.points[each.point] for each in pulleys], self.pen(roll.on, 0.5)
        start, along = touches[0], self.track(roll)[1]
        ends = [start + along * reach for reach in self.in_line(roll.on, start, along)]
        if roll.on == GROUND:
            end = max(ends, key=lambda place: abs(place - start), default=start - 30 * along)
            out = 5j * unit(end - start, -along)
            self._frame += [line(start, end, pen=pen), *symbols.hatched(end - out, end + out)]
        elif roll == pulleys[0]:
            stops = sorted((*touches, *ends), key=lambda place: (place / along).real)
            self._bars.append(line(stops[0], stops[-1], pen=pen))
            self._number_places[roll.on] = ((stops[0] + stops[-1]) / 2, -1j * along)
            fixed = all(self.is_fixed(each.point) for each in pulleys)
            if len(hubs) == 2 and fixed and roll.on not in self.mechanism.guides:
                axis = unit(hubs[1] - hubs[0])
                mirrored = (hubs[0] + axis * ((place - hubs[0]) / axis).conjugate() for place in touches)
                self._bars.append(line(*mirrored, pen=pen))

    def _track_ends(self, roll: Joint) -> tuple[complex, complex]:
        origin, along = self.track(roll)
        seen = (self.travel.contacts[roll, roll.on] - roll.through) / cmath.rect(self.scene.scale, roll.angle)
        stops = [((self.points[roll.point] - origin) / along).real, *seen.real]
        reach = max(12.0, 0.9 * roll.offset / self.scene.scale)
        return origin + along * (min(stops) - reach), origin + along * (max(stops) + reach)

    def _rim(self, roll: Joint, rim: Rim) -> None:
        link, centre, radius, teeth, ring = rim
        at, radius = self.points[centre], radius / self.scene.scale
        if link == GROUND and radius:
            self._frame += symbols.hatched_ring(at, radius, ring)
        elif link == GROUND:  # a corner, under whatever rests on it
            down = -1j * self.track(roll)[1]
            wheels = (unit(at - self.points[other.centre]) for other in roll.rims if other != rim)
            self._frame += symbols.pivot(at, next(wheels, down if down.imag < 0 else -down))
        if link == GROUND or not radius:
            return
        colour, axis = self.colours[link], complex(self.now.links[link].axis)
        pen = Pen(colour, 0.6, fill=None if ring else colour, tint=0.1, link=link)
        seen = self.travel.contacts[roll, link] - self.mechanism.links[link][centre]
        is_lever = self.is_fixed(centre) and any(slide.on == link for slide in self.mechanism.slides)
        if is_lever and seen.size and np.ptp(turns := np.angle(seen / seen[0])) < 2.5:
            # A lever that only rocks carries a toothed quadrant, not a whole wheel.
            first = cmath.phase(axis * seen[0]) + turns.min() - 0.7
            edge = shapes.arc(at, radius, first, float(np.ptp(turns)) + 1.4)
            self._bodies.append(polygon(at, *edge, pen=pen))
            self._bodies.append(symbols.teeth([(p, unit(p - at)) for p in edge], pen))
            return
        self._bodies.append(Circle(at, radius, pen))
        if teeth:
            count = min(teeth, int(math.tau * radius / 1.2) + 1)
            spokes = [axis * cmath.rect(1, math.tau * index / count) for index in range(count)]
            self._bodies.append(symbols.teeth([(at + radius * spoke, spoke) for spoke in spokes], pen))
        elif len(self.mechanism.links[link]) == 1 and link not in self.mechanism.guides:
            # A spoke, to show how far it has turned.
            self._bodies.append(line(at, at + radius * axis, pen=self.pen(link, 0.35)))
