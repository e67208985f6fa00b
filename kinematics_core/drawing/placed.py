"""Where a mechanism's links and points lie on the paper, and their names and numbers."""

import cmath
from collections.abc import Mapping
from itertools import pairwise

from ..model.notation import written
from ..model.parts import GROUND, Joint
from ..solving.results import Solution
from ..solving.rigid import along
from .plane import TOUCHING, hull, together, widest_gap
from .scene import Scene
from .shapes import FONT, SMALL, Label, Pen, link_colour, unit
from .symbols import BLOCK, PIN
from .travel import Travel

BAR = 0.9


class Placed:
    """A mechanism on the paper of a scene."""

    def __init__(self, scene: Scene, now: Solution, travel: Travel) -> None:
        self.scene, self.now, self.travel = scene, now, travel
        self.mechanism = mechanism = now.mechanism
        self.points = {name: scene.to_paper(now.point(name).position) for name in mechanism.points}
        self.colours = {link: link_colour(number) for link, number in mechanism.numbers.items()}
        self.middle = scene.to_paper(sum(travel.box) / 2)
        self.blocks: set[str] = set()  # the points that have a block round them
        self._number_places: dict[str, tuple[complex, complex]] = {}

    def places(self, link: str) -> list[complex]:
        return [self.points[point] for point in self.mechanism.links[link]]

    def offsets(self, link: str, origin: complex, way: complex) -> list[complex]:
        """A link's points as seen from a line: real along it, and imaginary to its left."""
        return [(place - origin) / way for place in self.places(link)]

    def in_line(self, link: str, origin: complex, way: complex) -> list[float]:
        """How far along a line those of a link's points are that lie on it."""
        return [offset.real for offset in self.offsets(link, origin, way) if abs(offset.imag) < TOUCHING]

    def on_paper(self, link: str, local: complex) -> complex:
        return self.scene.to_paper(complex(self.now.links[link].place(local)))

    def track(self, joint: Joint) -> tuple[complex, complex]:
        """A point of the line that a link slides or rolls on, and the line's direction."""
        return self.on_paper(joint.on, joint.through), complex(along(joint, self.now.links[joint.on]))

    def circle(self, joint: Joint) -> tuple[complex, float]:
        """The centre and the radius of a curved guide."""
        through, direction, curvature = joint.guide(self.mechanism.links)
        return self.on_paper(joint.on, through + 1j * direction / curvature), 1 / curvature / self.scene.scale

    def ride(self, joint: Joint) -> list[complex]:
        """Where a slide's or a slot's point is, and everywhere else that it goes on its guide."""
        seen = self.now.links[joint.on].place(self.travel.rides[joint]) / self.scene.scale
        return [self.points[joint.point], *seen.tolist()]

    def is_fixed(self, point: str) -> bool:
        return point in self.mechanism.links[GROUND]

    def pen(self, link: str, width: float = BAR) -> Pen:
        return Pen(self.colours[link], width, link=link)

    def arm(self, link: str) -> tuple[complex, complex]:
        """The place that a link is seen to turn about, and the vector from there along the link."""
        wheel = self.wheel_of(link)
        places = self.places(link) or [self.on_paper(link, 0j)]
        point = self.mechanism.pivot_of(link) or (wheel[0] if wheel else None)
        centre = self.points[point] if point else places[0]
        arms = (place - centre for place in places if abs(place - centre) > TOUCHING)
        return centre, next(arms, (wheel[1] if wheel else 16.0) * complex(self.now.links[link].axis))

    def wheel_of(self, link: str) -> tuple[str, float] | None:
        """The centre of a link's wheel, and its radius on paper."""
        rims = (rim for rim in self.mechanism.rims if rim.link == link and rim.radius)
        return next(((rim.centre, rim.radius / self.scene.scale) for rim in rims), None)

    def outline(self, link: str) -> list[complex]:
        """A link's corners. A plate's outline ends where it began; a bar's or a bell crank's does not."""
        places = self.places(link)
        corners = hull(places)
        pivot = self.mechanism.pivot_of(link)
        if len(corners) == len(places) == 3 and pivot is not None:
            at = self.points[pivot]
            first, second = (place for place in places if place != at)
            if abs(cmath.phase((first - at) / (second - at))) > 1.0:
                return [first, at, second]
        return [*corners, corners[0]] if len(corners) > 2 else corners

    def name_points(self, others: Mapping[str, complex] | None = None, size: float = FONT) -> None:
        """Label the points, and any other places on the paper. Those that coincide share a label."""
        under = {name: self.points[point] for (_, point), name in self.mechanism.coincident.items()}
        places = {**self.points, **under, **(others or {})}
        for names in together(places, 0.5):
            at, links = places[names[0]], self.mechanism.points.get(names[0], ())
            arms = [unit(place - at, 0) for link in links if link != GROUND for place in self.places(link)]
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
                point = self.mechanism.pivot_of(GROUND)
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
                riders = [self.points[joint.point] for joint in self.travel.rides if joint.on == link]
                stops = sorted(min(1, max(0, ((place - start) / span).real)) for place in places + riders)
                low, high = max(pairwise(stops), key=lambda pair: pair[1] - pair[0])
                at, towards, clear = start + span * (0.55 * low + 0.45 * high), span * -1j, BAR / 2
            self.scene.add(Label(at, f"({number})", towards, SMALL + 0.2, self.colours[link], link, clear))
