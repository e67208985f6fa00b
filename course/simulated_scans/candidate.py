"""A simulated student in an exam, who knows of their sheets only what layout.json says."""

import cmath
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

from assignments.issued import Issued
from assignments.quantities.names import origin
from assignments.variants.problem import problem
from assignments.variants.variant import Part, Variant
from autograder.answers.points import parse_centre, parse_polygon, point_name
from autograder.answers.working import strokes_of
from autograder.marking import model_answer
from autograder.marking.draughting import board_answer, misdrawings
from kinematics_core import centre_construction
from kinematics_core.model import units

from .hand import RADIUS, Graphite, Handwork

Entry = Mapping[str, Any]  # a part's, in layout.json
Row = Sequence[Mapping[str, Any]]

UNTIDY = (
    "ticked",
    "crossed",
    "rubbed out",
    "corrected",
    "faint",
    "two in a row",
    "row missed",
    "unboxed",
    "blank",
)
WRONG = ("wrong step",) * 7 + ("fan", "scribble", "blank")
_WORDS = "Half comes from the slide turning, and half from moving outwards."
_SENSES = {"turning": (" cw", " ccw"), "horizontal": (" left", " right"), "vertical": (" down", " up")}


class Meant(NamedTuple):
    """What a student would have typed, and the `manner` in which they put it on paper.

    Circles are "clean", or one of UNTIDY. A drawing is "right", or one of WRONG. Words are "written" or "blank".
    """

    text: str
    manner: str


class Habits(NamedTuple):
    """The shares of answers that are `wrong`, and of circled ones that are `untidy`.

    `manners` fixes some, by student and label.
    """

    wrong: float = 0.25
    untidy: float = 0.05
    manners: Mapping[tuple[str, str], str] = {}


class Candidate:
    """`pages` holds their work by page, and `meant` their answers by label."""

    def __init__(
        self, issued: Issued, student: str, layout: Mapping[str, Entry], habits: Habits, seed: int
    ) -> None:
        self._random, self._habits = Random(f"{seed} {student}"), habits
        self._pencil = Graphite.chosen(self._random)
        self.pages: dict[int, Handwork] = {}
        self.meant: dict[str, Meant] = {}
        for asked, variant in zip(issued.problems, issued.variants(student), strict=True):
            parts = {part.name: part for part in variant.parts}
            for slot in asked.slots:
                part, entry = parts[slot.part], layout[slot.label]
                manner = habits.manners.get((student, slot.label))
                if part.kind == "centre" and not part.points:
                    entry = entry["otherwise"]
                if "rows" in entry:
                    self.meant[slot.label] = self._circles(part, entry, manner)
                else:
                    self.meant[slot.label] = self._drawing(variant, part, entry, manner)
            if written := asked.written:
                manner = habits.manners.get((student, written.label))
                self.meant[written.label] = self._words(layout[written.label], manner)

    def _hand(self, entry: Entry) -> Handwork:
        return self.pages.setdefault(entry["page"], Handwork(self._pencil, self._random))

    def _sometimes(self, share: float) -> bool:
        return self._random.random() < share

    def _words(self, entry: Entry, manner: str | None) -> Meant:
        if (manner or self._random.choice(("written",) * 5 + ("blank",))) == "blank":
            return Meant("", "blank")
        self._hand(entry).write(_WORDS, complex(*entry["writing"][:2]) + 4 + 9j)
        return Meant(_WORDS, "written")

    def _circles(self, part: Part, entry: Entry, manner: str | None) -> Meant:
        random, hand, rows = self._random, self._hand(entry), entry["rows"]
        if not manner:
            part = self._worked_out(part)
            manner = random.choice(UNTIDY) if self._sometimes(self._habits.untidy) else "clean"
            manner = "corrected" if manner == "rubbed out" and not self._pencil.rubs_out else manner
        if manner == "blank":
            return Meant("", manner)
        chosen, odd = circles_for(part, rows), random.randrange(len(rows))
        text = "".join(box["text"] for box in chosen)
        if "writing" in entry:
            left, _, _, bottom = entry["writing"]
            words = re.sub(r"\d\.\d+e-?\d+", lambda number: f"{float(number[0]):g}", text)
            hand.write(words, complex(left + random.uniform(2, 12), bottom - random.uniform(0.6, 1.6)))
        elif manner == "unboxed":
            hand.write(text, _place(rows[0][-1]) + 10)
        for index, (row, box) in enumerate(zip(rows, chosen, strict=True)):
            at, own = _place(box), manner if index == odd else ""
            other = _place(random.choice([each for each in row if each is not box]))
            if own in ("rubbed out", "corrected", "two in a row"):
                hand.fill(other, rubbed=own == "rubbed out")
            if own == "corrected":
                hand.cross(other, 1.6 * RADIUS)
            if manner == "ticked":
                hand.tick(at)
            elif manner == "crossed":
                hand.cross(at, 0.85 * RADIUS)
            elif manner != "unboxed" and own != "row missed":
                hand.fill(at, press=0.4 if own == "faint" else 1.15)
        return Meant(text, manner)

    def _worked_out(self, part: Part) -> Part:
        random = self._random
        if self._sometimes(self._habits.wrong) and part.kind != "centre":
            if part.kind == "choice":
                return replace(part, value=random.randrange(len(part.options)))
            guess = part.value + 1 if part.kind == "count" else part.value * random.uniform(0.4, 1.8)
            return replace(part, value=random.choice([guess, *(slip.value for slip in part.slips)]))
        if part.kind != "quantity" or not part.value:
            return part
        turn = (
            None if part.direction is None else part.direction + random.gauss(0, 0.25 * part.direction_band)
        )
        return replace(
            part, value=part.value * (1 + random.gauss(0, 0.25) * part.band / part.value), direction=turn
        )

    def _drawing(self, variant: Variant, part: Part, entry: Entry, manner: str | None) -> Meant:
        random, board = self._random, _Drawing(self._hand(entry), entry)
        manner = manner or (random.choice(WRONG) if self._sometimes(self._habits.wrong) else "right")
        if manner == "wrong step":
            wrong = [
                each.text for each in misdrawings(variant, part) if board.holds(_points(part, each.text))
            ]
            if wrong:
                board.draw(part, text := random.choice(wrong))
                return Meant(text, manner)
            manner = "blank"
        if manner != "right":
            board.cover(part, manner)
            return Meant("", manner)
        # A careful hand is out by a third of a millimetre or so, and well inside the band.
        misses = {name: board.hand.off(0.3) / board.scale for name in part.points}
        points = {
            name: key + misses[name] * min(1, 0.6 * part.point_bands[name] / abs(misses[name])) * bool(key)
            for name, key in part.points.items()
        }
        drawn = replace(part, points=points)
        if part.kind == "centre":
            for start, end in _kennedy_lines(variant, part, points["centre"]):
                board.hand.rule(board.place(start), board.place(end), (6, 14))
        board.draw(part, text := board_answer(variant, drawn))
        return Meant(text, manner)


class _Drawing:
    def __init__(self, hand: Handwork, entry: Entry) -> None:
        self.hand, self.pole, self.scale = hand, complex(*entry["pole"]), entry["mm_per_unit"]
        self.left, self.top, self.right, self.bottom = entry["area"]

    def place(self, value: complex) -> complex:
        return self.pole + self.scale * value.conjugate()

    def holds(self, points: Mapping[str, complex]) -> bool:
        places = map(self.place, points.values())
        return all(
            self.left + 2 < p.real < self.right - 2 and self.top + 2 < p.imag < self.bottom - 2
            for p in places
        )

    def draw(self, part: Part, text: str) -> None:
        """The strokes and points of an answer as the board stores it, among the litter of real work."""
        hand, random = self.hand, self.hand.random
        arrows = random.random() < 0.7
        for stroke in strokes_of(text):
            start, *rest = map(self.place, stroke.places)
            if stroke.kind == "vector":
                hand.rule(start, rest[0], (0.4, 0.6))
                if arrows:
                    hand.arrowhead(start, rest[0])
            elif stroke.kind == "line":
                if not self.holds({"": stroke.places[1]}):  # only its direction is known
                    rest[0] = start + 15 * (rest[0] - start) / abs(rest[0] - start)
                hand.rule(start, rest[0], (30 if part.kind == "centre" else 8, 14))
            elif stroke.kind == "image":
                hand.rule(start, rest[1], (1, 3))
                hand.rule(rest[0], rest[1], (1, 3))
            elif stroke.kind == "divide" and abs(along := rest[0] - start) > 0.2:
                ends = sorted((start, *rest), key=lambda end: (end / along).real)
                hand.rule(ends[0], ends[-1], (1, 2))
                hand.rule(rest[1] - 1.5j * along / abs(along), rest[1] + 1.5j * along / abs(along))
        points = {name: self.place(point) for name, point in _points(part, text).items()}
        for name, at in points.items():
            if part.kind == "centre":
                name = "I" + "".join(re.findall(r"\d", part.name))
                hand.ring(at, random.uniform(1.6, 2.6))
            elif random.random() < 0.5:
                hand.fill(at, 0.45)
            hand.write(
                name, at + cmath.rect(random.uniform(4.5, 7), random.uniform(0, math.tau)) - 1.5 + 1.2j, 3.6
            )
        self._litter([*points.values()])

    def _litter(self, points: list[complex]) -> None:
        hand, random = self.hand, self.hand.random
        if hand.pencil.rubs_out and random.random() < 0.4:
            near = random.choice(points) + hand.off(6)
            way = cmath.rect(random.uniform(15, 40), random.uniform(0, math.tau))
            hand.rule(near - way, near + way, rubbed=True)
        if random.random() < 0.25:
            start = complex(
                random.uniform(self.left, self.right - 30), random.uniform(self.top + 30, self.bottom)
            )
            hand.rule(start, start + cmath.rect(random.uniform(10, 30), -random.uniform(0, math.pi / 2)))
        if random.random() < 0.5:
            corners = [
                complex(x, y)
                for x in (self.left + 4, self.right - 50)
                for y in (self.top + 8, self.bottom - 5)
            ]
            hand.write(
                f"v = ωr = {random.uniform(0.2, 9):.3g}", max(corners, key=lambda at: abs(at - points[0]))
            )

    def cover(self, part: Part, manner: str) -> None:
        """Ink over the right places, from one who hopes for the best."""
        hand = self.hand
        for at in map(self.place, part.points.values()):
            if manner == "scribble":
                hand.scribble(at + hand.off(2), 12)
            for start in (self.pole, at + cmath.rect(45, hand.random.uniform(0, math.tau))) * (
                manner == "fan"
            ):
                for step in range(-4, 5):
                    hand.rule(
                        start, start + (at - start) * cmath.rect(1.15, 0.035 * step + hand.off(0.006).real)
                    )


def _points(part: Part, text: str) -> dict[str, complex]:
    size = units.unit_named(part.unit).size
    if part.kind == "centre":
        return {"centre": (parse_centre(text, part.unit).point or 0j) * size}
    places = parse_polygon(text, part.unit)
    return {name: (places[point_name(name)].point or 0j) * size for name in part.points}


def _kennedy_lines(variant: Variant, part: Part, drawn: complex) -> Iterator[tuple[complex, complex]]:
    """The lines to one centre, and to those that it needs and that no other part asks for."""
    now = problem(variant).now
    found, zero = centre_construction(now), complex(now.point(origin(now.mechanism)).position)

    def name_of(key: complex) -> str:
        return min(found.points, key=lambda name: abs(found.points[name] - zero - key))

    own = name_of(part.points["centre"])
    others = {
        name_of(each.points["centre"]) for each in variant.parts if each.kind == "centre" and each.points
    }
    needed = {frozenset(step.links) for step in found.steps if own in step.marks}
    for step in reversed(found.steps):
        if frozenset(step.links) not in needed or step.marks[0] in others - {own}:
            continue
        needed |= {frozenset((link, third)) for link in step.links for third in step.via}
        for stroke in step.strokes:
            start, end = stroke.start - zero, stroke.end - zero
            if own in step.marks:  # turned about its far end, to pass through the student's own point
                key = part.points["centre"]
                start, end = sorted((start, end), key=lambda at: -abs(at - key))
                end = start + (end - start) * (drawn - start) / (key - start) if start != key else end
            yield start, end


def _place(box: Mapping[str, Any]) -> complex:
    return complex(box["x"], box["y"])


def circles_for(part: Part, rows: Sequence[Row]) -> list[Mapping[str, Any]]:
    """One from each row, to spell the part's own value."""
    for text in _spellings(part):
        if (chosen := _spelt(text, rows)) is not None:
            return chosen
    raise ValueError(f"The circles of {part.name} cannot spell {model_answer(part)}.")


def _spellings(part: Part) -> Iterator[str]:
    if part.kind == "choice":
        yield model_answer(part)
    if part.kind == "count":
        yield from (f"{'-' * (part.value < 0)}{abs(round(part.value)):0{count}}" for count in (2, 3, 4))
    degrees, turn = math.degrees(part.direction or 0.0), 180 if part.kind == "centre" else 360
    angles = f" at {round(degrees) % turn:03}°", f" at {round(degrees, 1) % turn:05.1f}°"
    if part.kind == "centre":
        yield from (f"infinity{angle}" for angle in angles)
    value = part.value / units.unit_named(part.unit).size
    for places in (2, 3) if part.kind == "quantity" else ():
        unit = f" {part.unit}" * bool(units.shown(part.unit))
        if part.sense == "components":
            vector = cmath.rect(value, part.direction or 0.0)
            x, y = (
                _number(round(each / value, 4) * value if value else 0, places)
                for each in (vector.real, vector.imag)
            )
            yield f"({x}, {y}){unit}"
            power = int(_number(value, places).partition("e")[2])  # for a component too small for its own
            small = vector / 10.0**power
            yield f"({small.real:.{places}f}e{power}, {small.imag:.{places}f}e{power}){unit}"
        elif part.sense == "direction":
            yield from (_number(abs(value), places) + name + at for at in angles for name in (unit, " inch"))
        else:
            sense = _SENSES[part.sense][value > 0] if part.sense in _SENSES and value else ""
            yield _number(abs(value), places) + unit + sense


def _number(value: float, places: int) -> str:
    figures, power = f"{value + 0.0:.{places}e}".split("e")
    return f"{figures}e{int(power)}"


def _spelt(text: str, rows: Sequence[Row]) -> list[Mapping[str, Any]] | None:
    if not rows:
        return None if text else []
    for box in rows[0]:
        if (
            text.startswith(box["text"])
            and (rest := _spelt(text.removeprefix(box["text"]), rows[1:])) is not None
        ):
            return [box, *rest]
    return None
