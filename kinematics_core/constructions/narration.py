"""Turns a polygon's operations into steps: a sentence in the subject's notation, and the strokes to draw."""

import math
from collections.abc import Iterator, Sequence

from ..model.notation import figures, image, sense, spoken, turning, written
from ..model.parts import GROUND, Driver, Slide, Slot
from . import operations
from .construction import Step, Stroke, StrokeKind
from .operations import Given, LayOff, Locus, Measure, Operation, Term
from .sheet import Node, Sheet, name_of


def _backwards(joint: object, of: Node) -> bool:
    """Sliding is told as the block's motion on its guide, even when the guide's point is the one being found."""
    return isinstance(joint, Slide | Slot) and of.link == joint.on


def _far_end(term: Term) -> str:
    return "its tail" if _backwards(term.joint, term.of) else "its tip"


def _guide(joint: Slide | Slot) -> str:
    if isinstance(joint, Slide):
        return f"the slide of the {spoken(joint.link)}"
    if joint.contact:
        return f"the common tangent of the {spoken(joint.link)} and the {spoken(joint.on)}"
    return f"the {'slot' if joint.centre is None else 'tangent to the slot'} at {written(joint.point)}"


class Narrator:
    """Reads its numbers off a finished, exact sheet."""

    def __init__(self, sheet: Sheet) -> None:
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
        yield Step(
            "pole", f"Mark the pole. Every fixed point falls on it{': ' * bool(fixed)}{images}.", marks=fixed
        )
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
                    yield Step(
                        "calculate", sentence, marks=(self._mark(target),) if target else (), links=(link,)
                    )

    def _lay_off(self, operation: LayOff, target: Node) -> Iterator[Step]:
        start, name = operation.start, self._name(target)
        if not operation.terms:
            if start.link != target.link:
                why = f"The {spoken(target.link)} rolls on the {spoken(start.link)} at {target.place} without slip"
            elif self.sheet.apart(start.place, target.place):
                why = f"The {spoken(target.link)} does not turn"
            else:
                why = f"{name} is at the same place as {self._name(start)}"
            sentence = (
                f"{self._introduce(target)}{why}, so {self._image(target)} falls on {self._image(start)}."
            )
            yield Step("lay off", sentence, marks=(self._mark(target),), links=(target.link,))
            return
        *steps, last = self._terms(operation)
        yield from steps
        strokes = (*last.strokes, *self._resultants(target, [start], len(operation.terms) > 1))
        sentence = f"{last.sentence} This gives {self._image(target)}. {self._introduce(target)}".strip()
        yield last._replace(sentence=sentence, strokes=strokes, marks=(self._mark(target),))

    def _terms(self, operation: LayOff) -> Iterator[Step]:
        point, origin = self.sheet[operation.start], self._image(operation.start)
        for term in operation.terms:
            vector = term.value(self.sheet) * self.sheet.factors.get(term.kind, 1)
            size, way = self._term(term)
            if abs(vector) <= self.noise:
                sentence = f"{size[0].upper()}{size[1:].split(' = ')[0].split(':')[0]} is zero here."
            elif _backwards(term.joint, term.of):
                sentence = f"Lay off {size} = {self._size(vector)}, {way}, so that it ends at {origin}."
            elif self.scaled:
                sentence = f"From {origin}, lay off {size} = {self._size(vector)}, {way}."
            else:
                sentence = f"From {origin}, lay off a vector of any length, {way}."
            ends = (point + vector, point) if _backwards(term.joint, term.of) else (point, point + vector)
            stroke = Stroke(term.kind, *ends, term.of.link)
            yield Step(
                "lay off", sentence, (stroke,) if abs(vector) > self.noise else (), links=(term.of.link,)
            )
            point, origin = point + vector, _far_end(term) if abs(vector) > self.noise else origin

    def _term(self, term: Term) -> tuple[str, str]:
        """What a term is with how it is worked out, and which way it points."""
        sheet, speeds, link = self.sheet, self.sheet.velocities or self.sheet, term.of.link
        of, base, arm = self._name(term.of), self._name(term.base), self._arm(term.base, term.of)
        if _backwards(term.joint, term.of):
            of, base = base, of
        pair = f"{of} relative to {base}"
        if term.kind == "rolling":
            wheel = term.joint.link if term.joint else link
            way = f"along the common normal, {'towards' if link == wheel else 'away from'} the {spoken(wheel)}'s centre"
            return f"the acceleration of {pair}: (relative ω)² × the equivalent radius", way
        if isinstance(term.joint, Driver):
            heading = math.degrees(term.joint.direction) + 180 * (sheet.slips[term.joint.key] < 0)
            part = "" if abs(term.value(sheet) - sheet[term.of]) <= self.noise else "component of the "
            return f"the given {part}{self.noun} of {of}: {self.symbol}", f"at {round(heading, 2) % 360:g}°"
        if isinstance(term.joint, Slide | Slot):
            if term.kind == "sliding":
                return f"the given sliding {self.noun} of {of}: {self.symbol}", "along the slide"
            omega, slip = speeds.rates[term.joint.on], speeds.slips[term.joint.key]
            if term.kind == "radial" and isinstance(term.joint, Slot):
                working = f"v²/ρ = {figures(abs(slip))}² / {figures(term.joint.radius)}"
                pair = of if term.joint.on == GROUND else pair
                return f"the radial component of {pair}: {working}", "towards the centre of its curved path"
            return (
                f"the Coriolis component of {pair}: 2ωv = 2 × {figures(abs(omega))} × {figures(abs(slip))}",
                f"in the direction of that sliding velocity turned 90° {sense(omega)}, as the "
                f"{spoken(term.joint.on)} turns",
            )
        length = abs(sheet.arm(link, term.base.place, term.of.place))
        if term.kind == "radial":
            working = f"v²/{arm} = {figures(abs(speeds.rates[link]) * length)}² / {figures(length)}"
            return f"the radial component of {pair}: {working}", f"in the direction from {of} to {base}"
        what = "velocity" if term.kind == "vector" else "tangential component"
        working = f"{self.rate} × {arm} = {figures(abs(sheet.rates[link]))} × {figures(length)}"
        way = f"square to {arm} and {sense(sheet.rates[link])} about {base}"
        return f"the {what} of {pair}: {working}", way

    def _intersect(self, operation: operations.Intersect) -> Iterator[Step]:
        target, found = operation.target, self.sheet[operation.target]
        strokes = []
        for number, locus in enumerate(operation.loci):
            terms = list(self._terms(locus.known))
            start, link = locus.known.draw(self.sheet), locus.of.link
            drawn = [term for term, step in zip(locus.known.terms, terms, strict=True) if step.strokes]
            through = _far_end(drawn[-1]) if drawn else self._image(locus.known.start)
            line = Stroke("line", start, found, link, locus.direction(self.sheet))
            steps = [*terms, Step("line", self._line(locus, through), (line,), links=(link,))]
            if number == 0 and locus.of.place == target.place:
                steps[0] = steps[0]._replace(sentence=self._introduce(target) + steps[0].sentence)
            yield from steps
            kind: StrokeKind = (
                "sliding" if locus.slide else "vector" if self.sheet.order == 1 else "tangential"
            )
            ends = (found, start) if _backwards(locus.slide, locus.of) else (start, found)
            strokes.append(Stroke(kind, *ends, link))
        bases = [x.known.start for x in operation.loci if not x.slide or not x.known.terms]
        turning_bases = [x.known.start for x in operation.loci if x.known.terms and not x.slide]
        strokes += self._resultants(target, turning_bases, True, joined=bases)
        sentence = f"The two lines cross at {self._image(target)}{self._so(target)}."
        links = tuple(locus.of.link for locus in operation.loci)
        yield Step("intersect", sentence, tuple(strokes), (self._mark(target),), links)

    def _line(self, locus: Locus, through: str) -> str:
        of, base = self._name(locus.of), self._name(locus.known.start)
        if locus.slide:
            if any(isinstance(term.joint, Driver) for term in locus.known.terms):
                return f"Through {through}, draw a line square to that: the rest of the {self.noun} lies along it."
            fixed = locus.slide.on == GROUND or (
                isinstance(locus.slide, Slide) and locus.slide.link == GROUND
            )
            if _backwards(locus.slide, locus.of) and not fixed:
                of, base = base, of
            why = f"{of} moves along a fixed guide" if fixed else f"{of} can only slide relative to {base}"
            if isinstance(locus.slide, Slot) and locus.slide.contact:
                why = f"they stay in touch, so {of} can only move that way relative to {base}"
            return f"Through {through}, draw a line parallel to {_guide(locus.slide)}: {why}."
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
        strokes = [Stroke("image", self.sheet[node], found, link) for node in nodes[:2]]
        strokes += self._resultants(operation.target, [], False, joined=nodes[:2])
        sentence = f"{self._introduce(operation.target)}{how}{self._so(operation.target)}."
        return Step("divide", sentence, tuple(strokes), (self._mark(operation.target),), (link,))

    def _measure(self, measure: Measure) -> str:
        of, base, sheet = measure.of, measure.base, self.sheet
        gap = self._image(base) + self._image(of)
        if isinstance(measure.slide, Slot):
            return self._measure_slot(measure, measure.slide)
        if measure.slide:
            size = self._size(sheet.slips[of.link])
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

    def _measure_slot(self, measure: Measure, slot: Slot) -> str:
        part = self._image(measure.base) + self._image(measure.of)
        part = self._image(measure.of) + " from the pole" if slot.on == GROUND else part
        part = part if self.sheet.order == 1 else f"the part of {part} along {_guide(slot)}"
        size = self._size(self.sheet.slips[slot])
        sentence = (
            f"Measure {part}: {written(slot.point)} slides on the {spoken(slot.on)} with {self.noun} {size}."
        )
        if slot.contact and slot.contact.radius and self.sheet.order == 1:
            turn = abs(self.sheet.rates[slot.link] - self.sheet.rates[slot.on])
            sentence = (
                f"Measure {part}: {written(slot.point)} moves along the {spoken(slot.on)} at {size}. "
                f"Allow relative ω × r = {figures(turn)} × {figures(slot.contact.radius)} for the turning of the "
                f"{spoken(slot.link)}: the surfaces slide at {self._size(self.sheet.exact.sliding(slot))}."
            )
        return sentence

    def _rescale(self, measure: Measure) -> str:
        of, base = self._name(measure.of), self._name(measure.base)
        speeds = ", ".join(
            self._result(Node(links[0], point))
            for point, links in self.mechanism.points.items()
            if links[0] != GROUND
        )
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

    def _resultants(
        self, target: Node, bases: Sequence[Node], wanted: bool, joined: Sequence[Node] | None = None
    ) -> list[Stroke]:
        """The whole relative vectors that components add up to, and the absolute one if nothing else shows it."""
        found = self.sheet[target]
        strokes = [Stroke("vector", self.sheet[base], found, base.link) for base in bases if wanted]
        shown = any(self.sheet[base] == 0 for base in (bases if joined is None else joined))
        if not shown and self._mark(target) in self.mechanism.points:
            strokes.append(Stroke("absolute", 0j, found, target.link))
        return strokes

    def _introduce(self, node: Node) -> str:
        if self._mark(node) in self.mechanism.points:
            return ""
        return f"{self._name(node)} is the point of the {spoken(node.link)} that lies at {self._place(node.place)}. "

    def _place(self, place: str) -> str:
        return f"the contact {place}" if place in self.sheet.places else written(place)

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
