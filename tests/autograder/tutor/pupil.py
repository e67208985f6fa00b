"""A simulated student who draws by random valid routes, and goes wrong on purpose.

It shares nothing with the planner or the diagnosis: it has the solver's motion, and writes the stored text itself.
"""

import cmath
import math
from collections import Counter
from itertools import accumulate, combinations, pairwise, permutations
from typing import NamedTuple

from assignments.authoring.family import family_names, load_family
from autograder import advise
from kinematics_core import instantaneous_centres, loads

PLAIN = 4.0  # mm on paper: a mistake that moves a stroke's end less than this is not counted as one


def families():
    """Every shipped family and set of parts that has a drawing."""
    for name in family_names():
        family = load_family(name)
        for each in (family, *(family.pick([part_set.name]) for part_set in family.sets[1:])):
            if any(part.kind in ("polygon", "centre") for part in each.parts):
                yield ":".join([name, *each.picked]), each


def stored(unit, points, strokes):
    def pair(at):
        return f"({at.real:.7f}, {at.imag:.7f})"

    named = "; ".join(f"{name} = {pair(at)} {unit}" for name, at in points.items())
    working = "; ".join(" ".join([kind, *map(pair, places), how]).strip() for kind, places, how in strokes)
    return f"{named} | working 1 ({unit}): {working}" if strokes else named


def meet(start, way, other_start, other_way):
    return start + way * ((other_start - start) / other_way).imag / (way / other_way).imag


class Tie(NamedTuple):
    """From one image to another: the `known` vectors, and then a `free` one along `way`."""

    base: str
    target: str
    known: tuple
    free: complex
    way: complex
    how: str
    link: str = ""
    given: bool = False


class Drawn(NamedTuple):
    """A stroke, and what stood before it: the images `named` and `found`, and the ties whose lengths were `known`."""

    stroke: tuple
    named: dict
    tie: Tie | None
    known: list
    found: list


class PolygonPupil:
    """Takes any step that is open: a known vector, two lines, or a similar triangle."""

    def __init__(self, variant, part, chance, shaky):
        self.now, self.part, self.chance, self.shaky = loads(variant.mechanism).solve(), part, chance, shaky
        self.order, self.mm = 1 + part.unit.endswith("2"), part.scale
        self.unit, self.mechanism = ("m/s", "m/s^2")[self.order - 1], self.now.mechanism
        self.on = {link: {} for link in self.mechanism.links}
        self.true, self.ties, self.times = {"": 0j}, [], 1
        self._survey()
        self.own = dict.fromkeys(["", *self.mechanism.links["ground"]], 0j)
        self.steps, self.assumed = [], None
        if self.order == 1 and len(self.mechanism.drivers) == 1 and chance.random() < 0.25:
            self._assume()
        while set(self.true) - set(self.own) and self._advance():
            pass

    def points(self):
        return {name.lower(): at for name, at in self.own.items() if name.lower() in self.part.points}

    def _point(self, link, at, name):
        name = "" if link == "ground" and name not in self.mechanism.links[link] else name
        self.on[link][name], self.true[name] = at, complex(self.now.links[link].at(at)[self.order])
        return name

    def _under(self, link, point, at):
        name = point if point in self.mechanism.links[link] else f"{point}{self.mechanism.numbers[link]}"
        return self._point(link, at, self.mechanism.coincident.get((link, point), name))

    def _tie(self, base, target, known, way, how, **more):
        free = self.true[target] - self.true[base] - sum(known)
        known = tuple(each for each in known if abs(each) > 1e-6 * self.mm)
        self.ties.append(Tie(base, target, known, free, way, how, **more))
        self.ties.append(Tie(target, base, tuple(-each for each in known), -free, way, how, **more))

    def _survey(self):
        now, mechanism = self.now, self.mechanism
        for link, points in mechanism.links.items():
            for name in points:
                self._point(link, complex(now.point(name).position), name)
        for joint in (*mechanism.slides, *mechanism.paths):
            at, way = complex(now.point(joint.point).position), complex(now.tangent(joint))
            block, guide = (self._under(link, joint.point, at) for link in (joint.link, joint.on))
            speed = now.links[joint.link].at(at).velocity - now.links[joint.on].at(at).velocity
            coriolis, gap = 2j * now.omega(joint.on) * speed, self.true[block] - self.true[guide]
            known = (coriolis, 1j * way * ((gap - coriolis) / way).imag) * (self.order == 2)
            pushed = any(d.sliding and not d.point and d.link == joint.link for d in mechanism.drivers)
            edge = (
                "slide at"
                if joint in mechanism.slides
                else "slot at"
                if joint in mechanism.slots
                else "path of"
            )
            self._tie(guide, block, known, way, f"along the {edge} {joint.point}", given=pushed)
        for number, roll in enumerate(mechanism.rolls):
            at = complex(now.contact(roll))
            wheel, track = (self._under(link, f"touch{number}_", at) for link in (roll.link, roll.on))
            self._tie(track, wheel, (self.true[wheel] - self.true[track],), 0j, "", given=True)
        for link, points in self.on.items():
            for (p, start), (q, end) in combinations(points.items(), 2) if link != "ground" else ():
                if abs(arm := end - start) > 1e-9:
                    known = (-(now.omega(link) ** 2) * arm,) * (self.order == 2)
                    self._tie(p, q, known, 1j * arm / abs(arm), f"square {p}{q}", link=link)

    def _assume(self):
        driven = self.on[self.mechanism.drivers[0].link]
        ties = [t for t in self.ties if t.base in self.own and t.way and t.target not in driven]
        if ties := [
            tie for tie in ties if abs(tie.free) > 40 * self.mm and tie.target.lower() in self.part.points
        ]:
            tie = self.chance.choice(ties)
            self.times = self.chance.choice([-1, 1]) * self.chance.uniform(0.5, 2)
            # One that had the input's own length would be that vector, drawn the wrong way.
            if any(
                abs(abs(self.times * tie.free) - abs(self.true[n])) < 0.01 * abs(self.true[n]) for n in driven
            ):
                self.times *= 1.1
            self._stroke("vector", (0j, self.times * tie.free), tie.how)
            self.assumed, self.own[tie.target] = self.steps[0], self.times * tie.free

    def _is_known(self, tie):
        if self.times == 1 and (
            tie.given or any(d.link == tie.link and not d.sliding for d in self.mechanism.drivers)
        ):
            return True
        found = {
            round(at.real, 9) + 1j * round(at.imag, 9)
            for n, at in self.on.get(tie.link, {}).items()
            if n in self.own
        }
        return len(found) > 1 or not tie.way

    def _advance(self):
        ties = [tie for tie in self.ties if tie.base in self.own and tie.target not in self.own]
        options = [(self._lay, tie) for tie in ties if self._is_known(tie)]
        for one, other in combinations(ties, 2):
            if one.target == other.target and one.way and other.way and abs((one.way / other.way).imag) > 0.3:
                options.append((self._cross, one, other))
            if one.target == other.target and one.link == other.link != "":
                side = self.on[one.link][other.base] - self.on[one.link][one.base]
                if abs(side) > abs(self.on[one.link][one.target] - self.on[one.link][one.base]) / 3:
                    options.append((self._divide, one, other))
        # Where no line leads on, a vector is calculated.
        if options := options or [(self._lay, tie) for tie in ties]:
            method, *arguments = self.chance.choice(options)
            self.own[arguments[0].target] = method(*arguments)
        return bool(options)

    def _vectors(self, at, vectors):
        for vector in self.chance.sample(vectors, len(vectors)):
            if abs(vector) > 0.01 * self.mm:
                # A length is typed to three figures. A shaky hand also misses by 0.25 mm and 0.25°.
                length = float(f"{abs(vector * self.times):.3g}") + self.shaky * self.chance.gauss(
                    0, 0.25 * self.mm
                )
                end = at + self._aimed(vector * self.times / abs(vector * self.times)) * length
                self._stroke("vector", (at, end), "")
                at = end
        return at

    def _aimed(self, way):
        return way * cmath.rect(1, self.shaky * self.chance.gauss(0, math.radians(0.25)))

    def _lay(self, tie):
        return self._vectors(self.own[tie.base], [*tie.known, tie.free])

    def _cross(self, *ties):
        lines = []
        for tie in self.chance.sample(ties, 2):
            start, way = self._vectors(self.own[tie.base], tie.known), self._aimed(tie.way)
            end = start + way * self.mm * self.chance.choice([-1, 1]) * self.chance.uniform(15, 90)
            self._stroke("line", (start, end), tie.how * (not self.shaky), tie)
            lines += [start, way]
        return meet(*lines)

    def _divide(self, one, other):
        (p, q, x), first = (
            (self.on[one.link][n] for n in (one.base, other.base, one.target)),
            self.own[one.base],
        )
        ratio, second = (x - p) / (q - p), self.own[other.base]
        if abs(second - first) > self.mm:
            kind = "image" if abs(ratio.imag) > 1e-6 else "divide"
            self._stroke(kind, (first, second, first + ratio * (second - first)), "")
        return first + ratio * (second - first)

    def _stroke(self, kind, places, how, tie=None):
        known = [*filter(self._is_known, self.ties)]
        self.steps.append(Drawn((kind, places, how), self.points(), tie, known, [*self.own]))

    def is_careful(self):
        """Whether the hand's errors have left every image as near as the marks ask."""
        bands = self.part.point_bands
        return all(
            abs(at / self.times - self.true[name]) < 0.9 * bands.get(name.lower(), max(bands.values()))
            for name, at in self.own.items()
        )

    def mistakes(self, index):
        """Wrong strokes that could come in place of one, each with its name."""
        (kind, places, how), named, tie, *_ = step = self.steps[index]
        start, span, chance = places[0], places[-1] - places[0], self.chance
        turn = cmath.rect(1, chance.choice([-1, 1]) * math.radians(chance.uniform(5, 85)))
        if len(places) == 3:
            ratio, side = span / (places[1] - start), places[1] - start
            wrongs = {"mirrored": ratio.conjugate(), "wrong end": 1 - ratio.conjugate(), "ratio": 1.3 * ratio}
            made = {name: (*places[:2], start + wrong * side) for name, wrong in wrongs.items()}
        else:
            spans = {"askew": turn * span, "crosswise": 1j * span}
            other = chance.choice([each.way for each in self.ties if each.way])
            if abs((other / span).imag) * abs(span) > math.sin(math.radians(5)):
                spans["another link"] = other * abs(span)
            # A first velocity that is not the input's may be assumed, and so has no wrong length.
            if kind == "vector" and (index or self.order == 2 or self._is_input(places[1])):
                spans |= {"reversed": -span, "halved": span / 2, "too long": 1.4 * span}
            made = {name: (start, start + each) for name, each in spans.items()}
            starts = {"wrong start": chance.choice([0j, *named.values()])}
            starts |= {"left out": self.own[tie.base]} if tie and tie.known else {}
            for name, at in starts.items():
                if kind == "vector" or abs(((at - start) / span).imag * span) > PLAIN * self.mm * abs(
                    self.times
                ):
                    made[name] = (at, at + span)
        for name, wrong in made.items():
            plain = abs(wrong[-1] - places[-1]) > PLAIN * self.mm * abs(self.times)
            if plain and not self._is_true(kind, [at / self.times for at in wrong], step):
                yield name, (kind, wrong, "")

    def _is_input(self, at):
        return any(
            abs(at - self.true[name]) < 3 * self.mm for name in self.on[self.mechanism.drivers[0].link]
        )

    def _is_true(self, kind, places, step):
        """A mistake can fall on another stroke of the polygon, to within a millimetre. It is then none."""
        p, q = places[0], places[-1]

        def holds(*corners):
            if kind == "line":
                return all(abs(((at - p) / (q - p)).imag * (q - p)) < self.mm for at in corners)
            return any(abs(p - one) < self.mm > abs(q - other) for one, other in (corners, corners[::-1]))

        pairs = [pair for pair in combinations(self.true.values(), 2) if abs(pair[0] - pair[1]) > self.mm]
        for tie in self.ties:
            start, terms = self.true[tie.base], [*tie.known, tie.free]
            # With its length unknown, the free term must wait for the others.
            waits = kind == "line" and tie not in step.known
            # A line along a term that is laid off already stands in place of the one that was due.
            due = kind == "line" and step.tie and {tie.base, tie.target} == {step.tie.base, step.tie.target}
            for order in () if due and waits else permutations(terms):
                corners = list(accumulate(order, initial=start))
                sides = zip(order, pairwise(corners), strict=True)
                pairs += [
                    ends for term, ends in sides if abs(term) > self.mm and not (waits and term == tie.free)
                ]
            if kind == "line" and tie.base in step.found:
                pairs.append((self.true[tie.target], self.true[tie.target] + 30 * self.mm * tie.way))
        return any(holds(*pair) for pair in pairs if pair[0] != pair[1])


class CentrePupil:
    """Joins two known centres of any three links, until no more can be found."""

    def __init__(self, variant, part, chance, shaky):
        now, self.chance, self.unit = loads(variant.mechanism).solve(), chance, "m"
        mechanism = now.mechanism
        zero, self.size = (
            now.point(next(iter(mechanism.links["ground"] or mechanism.points))).position,
            mechanism.size,
        )
        self.centres = {frozenset(pair): centre for pair, centre in instantaneous_centres(now).items()}
        self.at = {
            pair: None if c.point is None else complex(c.point - zero) for pair, c in self.centres.items()
        }
        self.known, self.steps = [pair for pair, centre in self.centres.items() if centre.joint], []
        triples, ways = [*combinations(mechanism.links, 3)], {}
        for triple in chance.sample(triples * 3, 3 * len(triples)):
            pairs = [frozenset(pair) for pair in combinations(triple, 2)]
            known, new = [p for p in pairs if p in self.known], [p for p in pairs if p not in self.known]
            if len(new) == 1 and (line := self._join(*known)) and triple not in ways.setdefault(new[0], {}):
                if shaky:
                    line = tuple(
                        at + complex(chance.gauss(0, 1), chance.gauss(0, 1)) * self.size / 600 for at in line
                    )
                self.steps.append((("line", line, ""), self.points(), list(self.known)))
                ways[new[0]][triple] = line
                self.known += new * (len(ways[new[0]]) == 2)

    def points(self):
        return {
            f"I{self.centres[pair].name}": self.at[pair] for pair in self.known if self.at[pair] is not None
        }

    def is_careful(self):
        return True

    def _join(self, one, other):
        one, other = sorted((one, other), key=lambda pair: self.at[pair] is None)
        start, end = self.at[one], self.at[other]
        if start is not None and end is None:
            end = start + complex(self.centres[other].direction) * self.size
        return (start, end) if start is not None and abs(end - start) > self.size / 10 else None

    def mistakes(self, index):
        (_, (start, end), _), _, known = self.steps[index]
        turn = cmath.rect(1, self.chance.choice([-1, 1]) * math.radians(self.chance.uniform(5, 85)))
        yield "askew", ("line", (start, start + turn * (end - start)), "")
        # Where several centres share a pin or a direction, such a line may be true after all.
        shared = [self._join(one, other) for one, other in combinations(self.centres, 2) if one & other]
        strangers = [self._join(one, other) for one, other in combinations(known, 2) if not one & other]
        wrong = [
            line
            for line in filter(None, strangers)
            if not any(
                all(abs(((at - p) / (q - p)).imag) < 1e-6 for at in line) for p, q in filter(None, shared)
            )
        ]
        if wrong:
            yield "no common link", ("line", self.chance.choice(wrong), "")


def trial(variant, chance, counts: Counter, tried=3):
    """Draws each drawing once, and tries the mistakes at a few strokes. It yields what was misjudged."""
    drawings = [(PolygonPupil, part, part.name) for part in variant.parts if part.kind == "polygon"]
    drawings += [(CentrePupil, None, "configuration")] * any(part.kind == "centre" for part in variant.parts)
    for kind, part, name in drawings:
        pupil = kind(variant, part, chance, shaky=chance.random() < 0.3)
        if not pupil.is_careful():
            continue
        strokes = [stroke for stroke, *_ in pupil.steps]
        texts = [stored(pupil.unit, step[1], strokes[: index + 1]) for index, step in enumerate(pupil.steps)]
        # Then the same drawing in any order, with each straight stroke from either end.
        first = 1 if getattr(pupil, "assumed", None) else 0
        mixed = [
            (k, p[:: chance.choice([1, -1]) if len(p) == 2 else 1], how) for k, p, how in strokes[first:]
        ]
        texts.append(stored(pupil.unit, pupil.points(), strokes[:first] + chance.sample(mixed, len(mixed))))
        for text in texts:
            counts["right"] += 1
            if wrong := advise(variant, name, text).wrong:
                counts["right, called wrong"] += 1
                yield "right", name, text, wrong
        for index in chance.sample(range(len(strokes)), min(tried, len(strokes))):
            for mistake, stroke in pupil.mistakes(index):
                text = stored(pupil.unit, pupil.steps[index][1], [*strokes[:index], stroke])
                advice = advise(variant, name, text)
                counts["wrong"] += 1
                if advice.wrong and advice.strokes[-1].state == "wrong":
                    counts["wrong, flagged"] += 1
                else:
                    yield mistake, name, text, advice.strokes[-1].reason
