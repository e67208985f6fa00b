"""Turns a polygon's operations into steps: a sentence in the subject's notation, and the strokes to draw."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from ..model.notation import figures, image, sense, spoken, turning, written
from ..model.parts import GROUND, Joint
from . import operations
from .construction import Construction, Step, StepStroke, scale_for
from .operations import Given, LayOff, Locus, Measure, Operation, Term
from .planner import Planner
from .sheet import POLE, Node, PolygonSheet, name_of


def construct(planner: Planner, factors: Mapping[str, float] | None = None) -> Construction:
    """A plan, drawn exactly and put into words."""
    sheet = planner.draw(factors=factors or {})
    steps = tuple(Narrator(sheet).steps(planner.operations))
    points = {name: complex(image) for name, image in sheet.points.items() if name != POLE}
    extra = {name: at for name, at in planner.positions.items() if name not in planner.mechanism.points}
    kind: Literal["velocity", "acceleration"] = "velocity" if planner.order == 1 else "acceleration"
    return Construction(kind, sheet.exact, steps, points, extra, scale_for(planner.corners(sheet)))


def _stroke(term: Term, start: complex, end: complex) -> StepStroke:
    ends = (end, start) if term.backwards else (start, end)
    return StepStroke(term.kind, *ends, term.of.link)


def _far_end(term: Term) -> str:
    return "its tail" if term.backwards else "its tip"


class Narrator:
    """Reads its numbers off a finished, exact sheet."""

    def __init__(self, sheet: PolygonSheet) -> None:
        self.sheet, self.mechanism = sheet, sheet.mechanism
        self.noun, self.symbol, self.unit, self.rate, self.rate_unit = (
            ("velocity", "v", "m/s", "ω", "rad/s"),
            ("acceleration", "a", "m/s²", "α", "rad/s²"),
        )[sheet.order - 1]
        self.noise = 1e-9 * max(map(abs, sheet.points.values()))
        self.scaled = True  # False while a polygon is drawn from an assumed vector, and so has no numbers yet

    def steps(self, plan: Sequence[Operation]) -> Iterator[Step]:
        fixed = tuple(self.mechanism.links[GROUND])
        images = ", ".join(self._image(Node(GROUND, point)) for point in fixed)
        sentence = f"Mark the pole. Every fixed point falls on it{': ' * bool(fixed)}{images}."
        yield Step("pole", sentence, marks=fixed)
        for operation in plan:
            match operation:
                case Given(driver, assumed=True):
                    self.scaled = False
                    sentence = (
                        f"No point next to the input has two known lines, so work backwards: assume that the "
                        f"{spoken(driver.link)} moves at any speed, and find the scale at the end."
                    )
                    yield Step("rescale", sentence, links=(driver.link,))
                case LayOff(target=Node() as target):
                    yield from self._lay_off(operation, target)
                case operations.Intersect():
                    yield from self._intersect(operation)
                case operations.Divide():
                    yield self._divide(operation)
                case Measure():
                    yield Step("measure", self._measure(operation), links=(operation.of.link,))
                case operations.Rescale(measure, driver):
                    self.scaled = True
                    yield Step("rescale", self._rescale(measure), links=(driver.link,))
                case operations.Auxiliary():
                    yield self._auxiliary(operation)
                case operations.Calculate(link, target):
                    found = f", and {self._result(target)}" if target else ""
                    sentence = (
                        f"No line can be drawn next, so take the {spoken(link)} from the loop equations: "
                        f"{self.rate} = {turning(self.sheet.rates[link], self.rate_unit)}{found}."
                    )
                    yield Step("calculate", sentence, (), (self._mark(target),) if target else (), (link,))

    def _lay_off(self, operation: LayOff, target: Node) -> Iterator[Step]:
        start, name = operation.start, self._name(target)
        if not operation.terms:
            if start.link != target.link:
                why = f"The {spoken(target.link)} rolls on the {spoken(start.link)} at {target.place} without sliding"
            elif self.sheet.apart(start.place, target.place):
                why = f"The {spoken(target.link)} does not turn"
            else:
                why = f"{name} is at the same place as {self._name(start)}"
            falls = f"{self._image(target)} falls on {self._image(start)}"
            sentence = f"{self._introduce(target)}{why}, so {falls}."
            yield Step("lay off", sentence, marks=(self._mark(target),), links=(target.link,))
            return
        *steps, last = self._terms(operation)
        yield from steps
        strokes = (*last.strokes, *self._resultants(target, [start] * bool(steps), [start]))
        sentence = f"{last.sentence} This gives {self._image(target)}. {self._introduce(target)}".strip()
        yield last._replace(sentence=sentence, strokes=strokes, marks=(self._mark(target),))

    def _terms(self, operation: LayOff) -> Iterator[Step]:
        point, origin = self.sheet[operation.start], self._image(operation.start)
        for term, vector in zip(operation.terms, operation.vectors(self.sheet), strict=True):
            what, working, way = self._term(term)
            size = f"{what}: {working}"
            if abs(vector) <= self.noise:
                sentence = f"{what[0].upper()}{what[1:]} is zero here."
            elif term.backwards:
                sentence = f"Lay off {size} = {self._size(vector)}, {way}, so that it ends at {origin}."
            elif self.scaled:
                sentence = f"From {origin}, lay off {size} = {self._size(vector)}, {way}."
            else:
                sentence = f"From {origin}, lay off a vector of any length, {way}."
            strokes = (_stroke(term, point, point + vector),) if abs(vector) > self.noise else ()
            yield Step("lay off", sentence, strokes, links=(term.of.link,))
            point, origin = point + vector, _far_end(term) if strokes else origin

    def _term(self, term: Term) -> tuple[str, str, str]:
        """What a term is, how it is worked out, and which way it points."""
        sheet, speeds, link = self.sheet, self.sheet.velocities or self.sheet, term.of.link
        of, base, arm = self._name(term.of), self._name(term.base), self._arm(term.base, term.of)
        if term.backwards:
            of, base = base, of
        pair = f"{of} relative to {base}"
        if term.kind == "rolling":
            wheel = term.joint.link if term.joint else link
            way = f"along the common normal, {'towards' if link == wheel else 'away from'} the {spoken(wheel)}'s centre"
            return f"the acceleration of {pair}", "(relative ω)² × the equivalent radius", way
        if term.joint and term.kind == "vector":
            heading = math.degrees(term.joint.angle) + 180 * (sheet.sliding[term.joint.key] < 0)
            part = "" if abs(term.value(sheet) - sheet[term.of]) <= self.noise else "component of the "
            return f"the given {part}{self.noun} of {of}", self.symbol, f"at {round(heading, 2) % 360:g}°"
        if term.joint:
            if term.kind == "sliding":
                return f"the given sliding {self.noun} of {of}", self.symbol, "along the slide"
            omega, speed = speeds.rates[term.joint.on], speeds.sliding[term.joint.key]
            if term.kind == "radial":
                radius = 1 / term.joint.guide(self.mechanism.links).curvature
                working = f"v²/ρ = {figures(abs(speed))}² / {figures(radius)}"
                pair = of if term.joint.on == GROUND else pair
                return f"the radial component of {pair}", working, "towards the centre of its curved path"
            working = f"2ωv = 2 × {figures(abs(omega))} × {figures(abs(speed))}"
            way = f"in the direction of that sliding velocity turned 90° {sense(omega)}"
            way += f", as the {spoken(term.joint.on)} turns"
            return f"the Coriolis component of {pair}", working, way
        length = abs(sheet.arm(link, term.base.place, term.of.place))
        if term.kind == "radial":
            working = f"v²/{arm} = {figures(abs(speeds.rates[link]) * length)}² / {figures(length)}"
            return f"the radial component of {pair}", working, f"in the direction from {of} to {base}"
        what = "velocity" if term.kind == "vector" else "tangential component"
        working = f"{self.rate} × {arm} = {figures(abs(sheet.rates[link]))} × {figures(length)}"
        way = f"square to {arm} and {sense(sheet.rates[link])} about {base}"
        return f"the {what} of {pair}", working, way

    def _intersect(self, operation: operations.Intersect) -> Iterator[Step]:
        target, found = operation.target, self.sheet[operation.target]
        strokes = []
        for number, locus in enumerate(operation.loci):
            terms = list(self._terms(locus.known))
            start, link = locus.known.draw(self.sheet), locus.of.link
            drawn = [term for term, step in zip(locus.known.terms, terms, strict=True) if step.strokes]
            through = _far_end(drawn[-1]) if drawn else self._image(locus.known.start)
            line = StepStroke("line", start, found, link, locus.direction(self.sheet))
            steps = [*terms, Step("line", self._line(locus, through), (line,), links=(link,))]
            if number == 0 and locus.of.place == target.place:
                steps[0] = steps[0]._replace(sentence=self._introduce(target) + steps[0].sentence)
            yield from steps
            strokes.append(_stroke(locus.unknown(self.sheet.order), start, found))
        bases = [x.known.start for x in operation.loci if not x.slide or not x.known.terms]
        turning_bases = [x.known.start for x in operation.loci if x.known.terms and not x.slide]
        strokes += self._resultants(target, turning_bases, bases)
        sentence = f"The two lines cross at {self._image(target)}{self._so(target)}."
        links = tuple(locus.of.link for locus in operation.loci)
        yield Step("intersect", sentence, tuple(strokes), (self._mark(target),), links)

    def _line(self, locus: Locus, through: str) -> str:
        of, base = self._name(locus.of), self._name(locus.known.start)
        if locus.slide:
            if any(term.kind == "vector" for term in locus.known.terms):
                return f"Through {through}, draw a line square to that: the rest of the {self.noun} lies along it."
            fixed = GROUND in (locus.slide.on, locus.slide.key)
            if locus.unknown(1).backwards and not fixed:
                of, base = base, of
            why = f"{of} moves along a fixed guide" if fixed else f"{of} can only slide relative to {base}"
            if locus.slide.stated.rims:
                why = f"they stay in touch, so {of} can only move that way relative to {base}"
            return f"Through {through}, draw a line parallel to {self._guide(locus.slide)}: {why}."
        why = f"{of} can only turn about {base}"
        if self.sheet.order == 2:
            why = f"the tangential component of {of} relative to {base} lies along it"
        return f"Through {through}, draw a line square to {self._arm(locus.known.start, locus.of)}: {why}."

    def _divide(self, operation: operations.Divide) -> Step:
        nodes = (operation.first, operation.second, operation.target)
        (p, q, x), (big_p, big_q, big_x) = map(self._image, nodes), map(self._name, nodes)
        ratio, found = operation.ratio(self.sheet), self.sheet[operation.target]
        if abs(ratio.imag) < 1e-7:
            on = f"{p}{q}" if ratio.real > 0 else f"{q}{p}"
            on += "" if 0 < ratio.real < 1 else " produced"
            how = f"Mark {x} on {on}, with {p}{x}/{p}{q} = {big_p}{big_x}/{big_p}{big_q} = {figures(abs(ratio))}"
        else:
            how = f"On {p}{q}, draw triangle {p}{q}{x} similar to {big_p}{big_q}{big_x}; both read {sense(ratio.imag)}"
        link = operation.target.link
        strokes = [StepStroke("image", self.sheet[node], found, link) for node in nodes[:2]]
        strokes += self._resultants(operation.target, [], nodes[:2])
        sentence = f"{self._introduce(operation.target)}{how}{self._so(operation.target)}."
        return Step("divide", sentence, tuple(strokes), (self._mark(operation.target),), (link,))

    def _measure(self, measure: Measure) -> str:
        of, base, sheet = measure.of, measure.base, self.sheet
        gap = self._image(base) + self._image(of)
        if measure.slide and measure.slide in self.mechanism.paths:
            return self._measure_slot(measure, measure.slide)
        if measure.slide:
            size = self._size(sheet.sliding[of.link])
            if base.link == GROUND:
                return f"The {spoken(of.link)} slides along its guide with {self.noun} {size}."
            part = gap if sheet.order == 1 else f"the part of {gap} along the slide"
            return f"Measure {part}: the {spoken(of.link)} slides on the {spoken(base.link)} with {self.noun} {size}."
        length, rate = abs(sheet.arm(of.link, base.place, of.place)), sheet.rates[of.link]
        part = gap if sheet.order == 1 else f"the tangential part of {gap}"
        return (
            f"Measure {part} and divide by {self._arm(base, of)}: for the {spoken(of.link)}, {self.rate} = "
            f"{figures(abs(rate) * length * (abs(rate) * length > self.noise))} / {figures(length)} = "
            f"{turning(rate, self.rate_unit)}."
        )

    def _measure_slot(self, measure: Measure, slot: Joint) -> str:
        part = self._image(measure.base) + self._image(measure.of)
        part = self._image(measure.of) + " from the pole" if slot.on == GROUND else part
        part = part if self.sheet.order == 1 else f"the part of {part} along {self._guide(slot)}"
        size = self._size(self.sheet.sliding[slot])
        start, on = f"Measure {part}: {written(slot.point)}", spoken(slot.on)
        if not slot.stated.offset or self.sheet.order == 2:
            return f"{start} slides on the {on} with {self.noun} {size}."
        turn = abs(self.sheet.rates[slot.link] - self.sheet.rates[slot.on])
        return (
            f"{start} moves along the {on} at {size}. "
            f"Allow relative ω × r = {figures(turn)} × {figures(abs(slot.stated.offset))} for the turning of the "
            f"{spoken(slot.link)}: the surfaces slide at {self._size(self.sheet.exact.sliding(slot))}."
        )

    def _rescale(self, measure: Measure) -> str:
        of, base = self._name(measure.of), self._name(measure.base)
        nodes = (Node(links[0], point) for point, links in self.mechanism.points.items())
        speeds = ", ".join(self._result(node) for node in nodes if node.link != GROUND)
        return (
            f"The input gives {of} a speed of {self._size(self.sheet[measure.of] - self.sheet[measure.base])} "
            f"relative to {base}. The line from {self._image(measure.base)} to {self._image(measure.of)} must stand "
            f"for that, which fixes the polygon's scale; if it points the wrong way, reverse every vector. "
            f"Then {speeds}."
        )

    def _auxiliary(self, operation: operations.Auxiliary) -> Step:
        lines = " and ".join(
            f"the line through {written(x.of.place)} square to its slide"
            if x.slide
            else self._arm(x.known.start, x.of)
            for x in operation.loci
        )
        link = operation.target.link
        sentence = (
            f"No point of the {spoken(link)} has two known lines, so use an auxiliary point. On the "
            f"configuration diagram, produce {lines} to meet at {self._name(operation.target)}, and take it "
            f"as a point of the {spoken(link)}. Its {self.noun} along each of those lines can be found."
        )
        return Step("auxiliary", sentence, links=(link,))

    def _resultants(self, target: Node, bases: Sequence[Node], joined: Sequence[Node]) -> list[StepStroke]:
        """The whole relative vectors that components add up to, and the absolute one if nothing else shows it."""
        found = self.sheet[target]
        strokes = [StepStroke("vector", self.sheet[base], found, base.link) for base in bases]
        if all(self.sheet[base] != 0 for base in joined) and self._mark(target) in self.mechanism.points:
            strokes.append(StepStroke("absolute", 0j, found, target.link))
        return strokes

    def _guide(self, joint: Joint) -> str:
        names = {"link": spoken(joint.link), "on": spoken(joint.on), "point": written(joint.point)}
        curved = "tangent to the " if joint.guide(self.mechanism.links).curvature else ""
        return joint.stated.way.format(curved=curved, **names)

    def _introduce(self, node: Node) -> str:
        if self._mark(node) in self.mechanism.points:
            return ""
        place = f"the contact {node.place}" if node.place in self.sheet.places else written(node.place)
        return f"{self._name(node)} is the point of the {spoken(node.link)} that lies at {place}. "

    def _so(self, node: Node) -> str:
        return f", so {self._result(node)}" if self.scaled else ""

    def _result(self, node: Node) -> str:
        return f"{self.symbol}_{self._name(node)} = {self._size(self.sheet[node])}"

    def _size(self, vector: complex) -> str:
        return f"{figures(abs(vector) if abs(vector) > self.noise else 0)} {self.unit}"

    def _arm(self, base: Node, of: Node) -> str:
        return self._name(base) + self._name(of)

    def _mark(self, node: Node) -> str:
        return name_of(self.mechanism, node)

    def _name(self, node: Node) -> str:
        return written(self._mark(node))

    def _image(self, node: Node) -> str:
        if node.link == GROUND and node.place not in self.mechanism.links[GROUND]:
            return "the pole"
        return image(self._name(node), primed=self.sheet.order == 2)
