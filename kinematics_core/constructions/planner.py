"""Finds the order in which a person draws a polygon: always the simplest thing that can be done next.

A link is `solid` once its whole image is fixed. Links become solid dyad by dyad, as the solver finds them.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, chain, combinations, count
from string import ascii_uppercase
from typing import Any

from ..model.parts import GROUND, Chain, Driver, Joint, Slide, Slot
from ..solving.results import Solution
from ..solving.rigid import Vector, cross, crossing
from . import operations
from .operations import Given, Intersect, LayOff, Locus, Measure, Operation, Term
from .sheet import POLE, Node, PolygonSheet, exact_speeds, name_of

PARALLEL = 1e-6


@lru_cache(maxsize=8)  # keys, bands and slips all ask for one position's plan
def plan(now: Solution, order: int) -> Planner:
    """The plan of the velocity (1) or acceleration (2) polygon."""
    direct = Planner(now, order, [Given(driver) for driver in now.mechanism.drivers])
    if order == 1 and not direct.by_dyads:
        return next(_backwards(now), direct)
    return direct


def _backwards(now: Solution) -> Iterator[Planner]:
    """Plans that start from an assumed motion of another link, and are scaled to the input at the end."""
    mechanism = now.mechanism
    driver, *others = mechanism.drivers
    if others or mechanism.led:
        return
    pivoted = dict.fromkeys(link for point in mechanism.links[GROUND] for link in mechanism.points[point][1:])
    rates = [(link, now.omega(link), False) for link in pivoted]
    rates += [(s.link, now.slide(s.link).velocity, True) for s in mechanism.slides if s.on == GROUND]
    # The fastest link gives the longest first vector, and so the best drawing.
    for link, rate, sliding in sorted(rates, key=lambda r: -abs(r[1]) / (mechanism.size if r[2] else 1)):
        if abs(rate) <= 1e-6 * abs(driver.speed):
            continue
        trial = Planner(now, 1, [Given(Driver(link, 0, float(f"{rate:.1g}"), sliding=sliding), assumed=True)])
        measures = [step for step in trial.operations if isinstance(step, Measure)]
        drawing = [step for step in trial.operations if not isinstance(step, Measure)]
        terms = [term for step in drawing if isinstance(step, LayOff) for term in step.terms]
        found = [measure for measure in measures if measure.finds(mechanism)]
        if trial.by_dyads and found and all(term.of.link == link for term in terms):
            measures.remove(found[0])
            trial.operations = [*drawing, operations.Rescale(found[0], driver), *measures]
            yield trial


def _belts(mechanism: Chain) -> Iterator[str]:
    """Straight spans that touch two wheels on fixed shafts, and so cannot turn."""
    fixed = [roll for roll in mechanism.racks if roll.centre in mechanism.links[GROUND]]
    for one, two in combinations(fixed, 2):
        if one.on == two.on and one.centre != two.centre and abs(math.sin(one.angle - two.angle)) < 1e-9:
            yield one.on


class Planner:
    def __init__(self, now: Solution, order: int, given: Sequence[Given]) -> None:
        self.mechanism, self.order = now.mechanism, order
        self.places: dict[str, tuple[str, complex]] = {}
        self.sheet = PolygonSheet(order, now, now, self.places, exact_speeds(now) if order == 2 else None)
        given = [*given, *(Given(Driver(peg, 0, 0)) for peg in self.mechanism.pegs)]
        self.operations: list[Operation] = list(given)
        self.solid = {GROUND}
        self.known: dict[str, list[str]] = {link: [] for link in self.mechanism.links}
        self.rated = {*self.mechanism.turning_with(GROUND), *_belts(self.mechanism)}
        self.still = set(self.rated)
        inputs = Chain(self.mechanism.links, tuple(step.driver for step in given), self.mechanism.slides)
        self.pushed, self.slid = inputs.pushed, set[Joint](inputs.pushed)
        self.rated.update(*map(self.mechanism.turning_with, inputs.cranks))
        for point in self.mechanism.links[GROUND]:
            self._found(Node(GROUND, point))
        self.contacts = {roll: self._new_place(roll.link, now.contact(roll)) for roll in self.mechanism.rolls}
        rules = (self._settle, self._lead, self._carry, self._intersect, self._auxiliary, self._calculate)
        while len(self.solid) < len(self.known):
            next(rule for rule in rules if rule())
        detours = (operations.Auxiliary, operations.Calculate)
        self.by_dyads = not any(isinstance(step, detours) for step in self.operations)

    @property
    def positions(self) -> dict[str, complex]:
        """Where each point that has an image lies on the mechanism."""
        nodes = (Node(link, place) for link, places in self.known.items() for place in places)
        return {name_of(self.mechanism, node): complex(self.sheet.where(node.place)) for node in nodes}

    def draw(self, **how: Any) -> PolygonSheet:
        """The polygon on a new sheet, which is exact but for the fields that `how` sets."""
        sheet = replace(self.sheet, sliding={}, rates=dict.fromkeys(self.still, 0.0), **how)
        sheet.points = dict.fromkeys((POLE, *self.mechanism.links[GROUND]), 0j)
        for operation in self.operations:
            operation.draw(sheet)
        return sheet

    def corners(self, sheet: PolygonSheet) -> list[Vector]:
        """All that must fit on the paper of a finished sheet: the images, and the ends of the components."""
        runs = [x.known for step in self.operations if isinstance(step, Intersect) for x in step.loci]
        runs += [step for step in self.operations if isinstance(step, LayOff)]
        ends = (accumulate(run.vectors(sheet), initial=sheet[run.start]) for run in runs)
        return [*sheet.points.values(), *chain(*ends)]

    def _settle(self) -> bool:
        """Completes a link that has two images, or one image and a known rate."""
        for link in self._loose():
            base = self._base(link)
            if base or (self.known[link] and link in self.rated):
                self.solid.add(link)
                for point in self.mechanism.links[link]:
                    self._draw(Node(link, point))
                if base and link not in self.rated:
                    self.operations.append(Measure(base[1], base[0]))
                    self.rated.update(self.mechanism.turning_with(link))
                self._measure_slides()
                return True
        return False

    def _measure_slides(self) -> None:
        for joint in self.mechanism.gliders:
            if joint not in self.slid and {joint.link, joint.on} <= self.solid:
                # A block and its guide turn together, so any two coincident points of theirs will do.
                anywhere = joint in self.mechanism.slides and not joint.coincident
                places = [joint.point, *(self.known[joint.link] + self.known[joint.on] if anywhere else [])]
                pairs = [(Node(joint.link, place), Node(joint.on, place)) for place in places]
                of, base = min(pairs, key=lambda pair: sum(not self._drawn(node) for node in pair))
                self.operations.append(Measure(self._draw(of), self._draw(base), joint))
                self.slid.add(joint)

    def _lead(self) -> bool:
        """Lays off a driven point's vector, where what is given of it is the whole of it."""
        for driver in self.mechanism.led:
            node, pole = Node(driver.link, driver.name), Node(GROUND, driver.name)
            drivers = [other for other in self.mechanism.led if other.point == driver.point]
            rates = [cmath.rect((d.speed, d.acceleration)[self.order - 1], d.direction) for d in drivers]
            whole = self.sheet.exact.point(node.place)[self.order]
            if not self._drawn(node) and cmath.isclose(sum(rates), whole, abs_tol=1e-12):
                terms = tuple(Term("vector", node, pole, each.line) for each in drivers)
                self._add(LayOff(pole, terms, node), node)
                return True
        return False

    def _carry(self) -> bool:
        """Crosses a joint whose relative motion is known: a driven slide, or a rolling contact."""
        joints: list[tuple[Joint, str]] = [*((slide, "") for slide in self.pushed), *self.contacts.items()]
        for joint, contact in joints:
            for link, other in ((joint.link, joint.on), (joint.on, joint.link)):
                anywhere = [*self.mechanism.links[link], *self.known[other], joint.point]
                for place in [contact] if contact else [] if self.known[link] else anywhere:
                    of, base = Node(link, place), Node(other, place)
                    if self._has(base) and not self._has(of):
                        rolling = (Term("rolling", of, base, joint),) * (self.order - 1)
                        sliding = (*self.across(of, base, joint), Term("sliding", of, base, joint))
                        self._add(LayOff(self._draw(base), rolling if contact else sliding, of), of)
                        return True
        return False

    def _intersect(self) -> bool:
        """Finds a point that has two loci, preferring one that needs no new point drawn first."""
        nodes = [Node(link, point) for link in self._loose() for point in self.mechanism.links[link]]
        for link in sorted(self._loose(), key=lambda link: -len(self.mechanism.links[link])):
            for slide, other in self._slides_of(link):
                nodes += [Node(link, place) for place in (slide.point, *self.known[other])]
            nodes += self._slotted(link)
        options = [
            (node, pair)
            for node in dict.fromkeys(nodes)
            if not self._drawn(node)
            for pair in combinations(self._loci(node), 2)
            if abs(cross(*(locus.direction(self.sheet) for locus in pair))) > PARALLEL
        ]
        options.sort(key=lambda option: sum(not self._drawn(x.known.start) for x in option[1]))
        if options:
            self._cross(*options[0])
        return bool(options)

    def _auxiliary(self) -> bool:
        """Brings two loci of one link to the point where their normals meet."""
        for link in self._loose():
            nodes = [*(Node(link, point) for point in self.mechanism.links[link]), *self._slotted(link)]
            loci = [] if self.known[link] else [locus for node in nodes for locus in self._loci(node)]
            options = []
            for pair in combinations(loci, 2):
                a, b = (self.sheet.where(locus.of.place) for locus in pair)
                one, two = (1j * locus.direction(self.sheet) for locus in pair)
                if abs(cross(one, two)) > PARALLEL:
                    place = crossing(a, one, b, two)
                    options.append((abs(place - a) + abs(place - b), place, pair))
            if options:
                _, place, pair = min(options, key=lambda option: option[0])
                node = Node(link, self._new_place(link, place))
                self.operations.append(operations.Auxiliary(node, pair))
                runs = [x.known._replace(terms=x.known.terms + self.radial(node, x.of.place)) for x in pair]
                self._cross(node, (pair[0]._replace(known=runs[0]), pair[1]._replace(known=runs[1])))
                return True
        return False

    def _calculate(self) -> bool:
        link = max(self._loose(), key=lambda link: len(self.known[link]))
        place = next(iter(self.mechanism.links[link]), None) or self._new_place(link, 0j)
        target = None if self.known[link] else Node(link, place)
        self.operations.append(operations.Calculate(link, target))
        self.rated.update(self.mechanism.turning_with(link))
        if target:
            self._found(target)
        return True

    def _loci(self, node: Node) -> list[Locus]:
        loci = []
        for link in self._sharing(node):
            of = Node(link, node.place)
            for place in [place for place in self.known[link] if self.sheet.apart(place, node.place)][:1]:
                loci.append(Locus(LayOff(Node(link, place), self.radial(of, place)), of))
            for slide, other in self._slides_of(link):
                base = Node(other, node.place)
                if self._has(base) and slide not in self.pushed:
                    loci.append(Locus(LayOff(base, self.across(of, base, slide)), of, slide))
        pinned = node.place in self.mechanism.links[node.link]
        for slot in self.mechanism.paths:
            if slot.point == node.place and (pinned or node.link == slot.on):
                base = Node(slot.on if pinned else slot.link, slot.point)
                if self._has(base):
                    loci.append(Locus(LayOff(base, self.across(node, base, slot)), node, slot))
        for driver in self.mechanism.led:
            if pinned and driver.point == node.place:
                pole, free = Node(GROUND, node.place), Slot(*node, angle=driver.direction + math.pi / 2)
                loci.append(Locus(LayOff(pole, (Term("vector", node, pole, driver.line),)), node, free))
        return loci

    def _slotted(self, link: str) -> list[Node]:
        """The points of a link that lie under the pins in its slots."""
        return [Node(link, slot.point) for slot in self.mechanism.paths if slot.on == link]

    def _cross(self, node: Node, loci: tuple[Locus, Locus]) -> None:
        for locus in loci:
            self._draw(locus.known.start)
        self._add(Intersect(node, loci), node)

    def _draw(self, node: Node) -> Node:
        """Makes sure that a point of a solid link has its image."""
        if not self._drawn(node):
            base = self._base(node.link)
            same = [place for place in self.known[node.link] if not self.sheet.apart(place, node.place)]
            start = Node(node.link, (same or self.known[node.link])[0])
            if same or node.link in self.still:
                self._add(LayOff(start, (), node), node)
            elif base:
                self._add(operations.Divide(node, *base), node)
            else:
                turn = Term("vector" if self.order == 1 else "tangential", node, start)
                self._add(LayOff(start, (*self.radial(node, start.place), turn), node), node)
        return node

    def radial(self, of: Node, place: str) -> tuple[Term, ...]:
        turns = self.order == 2 and of.link not in self.still
        return (Term("radial", of, Node(of.link, place)),) if turns else ()

    def across(self, of: Node, base: Node, joint: Joint) -> tuple[Term, ...]:
        """The relative acceleration square to a guide: Coriolis if it turns, and radial if it is curved."""
        turns, curved = joint.on not in self.still, bool(joint.guide(self.mechanism.links).curvature)
        terms = (Term("coriolis", of, base, joint),) * turns + (Term("radial", of, base, joint),) * curved
        return terms if self.order == 2 else ()

    def _add(self, operation: Operation, node: Node) -> None:
        self.operations.append(operation)
        self._found(node)

    def _found(self, node: Node) -> None:
        for link in self._sharing(node):
            self.known[link].append(node.place)

    def _base(self, link: str) -> tuple[Node, Node] | None:
        """The first two separate points of a link that have images."""
        first, *rest = self.known[link] or [""]
        second = next((place for place in rest if self.sheet.apart(first, place)), None)
        return None if second is None else (Node(link, first), Node(link, second))

    def _new_place(self, link: str, position: complex) -> str:
        used = (*self.mechanism.points, *self.mechanism.coincident.values(), *self.places)
        taken = {name[0].upper() for name in used} | set("IO")
        names = chain(ascii_uppercase[10:], ascii_uppercase[:10], (f"K{number}x" for number in count(1)))
        name = next(name for name in names if name not in taken and name not in self.places)
        self.places[name] = (link, self.sheet.exact.links[link].seen(position))
        return name

    def _sharing(self, node: Node) -> Sequence[str]:
        return self.mechanism.points.get(name_of(self.mechanism, node), (node.link,))

    def _slides_of(self, link: str) -> list[tuple[Slide, str]]:
        slides = (slide for slide in self.mechanism.slides if link in (slide.link, slide.on))
        return [(slide, slide.on if slide.link == link else slide.link) for slide in slides]

    def _loose(self) -> list[str]:
        return [link for link in self.known if link not in self.solid]

    def _drawn(self, node: Node) -> bool:
        return node.link == GROUND or node.place in self.known[node.link]

    def _has(self, node: Node) -> bool:
        return node.link in self.solid or self._drawn(node)
