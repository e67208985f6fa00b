"""A verdict on each line and centre on the mechanism's paper, and the next of Kennedy's lines."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from assignments.variants.policy import USUAL
from assignments.variants.variant import Part, Variant
from kinematics_core.model import units
from kinematics_core.model.notation import spoken

from ..answers.points import Place, parse_centre, point_name
from ..answers.quantity import missing_unit
from ..answers.text import AnswerError
from ..answers.working import (
    MAX_DRAWING_LENGTH,
    Stroke,
    off_line,
    split_working,
    stored_pair,
    strokes_of,
    with_working,
)
from ..marking.centre_method import CentreLine, CentreMove, centre_moves, centre_of
from ..marking.method import solved
from ..marking.steps.centres import CentreTracing, centre_named, joined, ruled
from .advice import MOST_STROKES, Advice, NextStep, Verdict, advice_on, first_wrong, mending

_ENTRY = re.compile(r"\s*([^\W\d]\w{0,19})\s*=([^=]*)")
_CENTRE = re.compile(r"i_?\d[\d_]+", re.IGNORECASE)


class CentrePaper:
    """A drawing that aims at some `parts`. An answer to one names its own centre `alone`; a paper names them all."""

    def __init__(self, variant: Variant, parts: Sequence[Part], text: str, alone: bool) -> None:
        self.text, self.alone, self.moves = text, alone, centre_moves(variant.mechanism)
        self.mechanism = solved(variant.mechanism).mechanism
        self.unit, self.size = self.mechanism.length_unit, units.LENGTHS[self.mechanism.length_unit]
        self.asked = {move.name: part for part in parts if (move := centre_of(variant, part))}
        self.places: dict[str, Place] = {}
        self.aside: dict[str, str] = {}
        try:
            self.unread = self._read()
        except AnswerError as error:
            self.unread = str(error)
        self.named = [name for name, place in self.places.items() if self._is_right(name, place)]
        own = {name: at * self.size for name in self.named if (at := self.places[name].point) is not None}
        self.tracing = CentreTracing(variant.mechanism, own, strokes_of(text))
        self.strokes = [s for s in self.tracing.strokes if s.number in self.tracing.true or s.kind != "line"]

    def advice(self) -> Advice:
        strokes = list(self._stroke_verdicts())
        points = list(
            self._point_verdicts({each.of for each in strokes if each.state in ("wrong", "follows")})
        )
        wrong, cleaned = first_wrong([*strokes, *points]), self._stored()
        lost = [name for name in self.places if name not in self.named]
        step = next(
            filter(None, map(self._towards, [*(n for n in lost if not self.alone), *self.asked])), None
        )
        if self.unread:
            full, drawn = (f"{self.unread} {step.full}", step.drawn) if step else (self.unread, cleaned)
            step = NextStep("Look again at how your centre is written.", "units", full, drawn)
            return replace(advice_on(self.text, step, strokes, points), wrong=self.unread)
        if wrong:
            line = next((stroke for stroke in self.tracing.strokes if stroke.number == wrong.of), None)
            what = (
                f"the{ruled(line).removeprefix('a')}"
                if line
                else f"your centre {centre_named(str(wrong.of))}"
            )
            step = mending(wrong, what, step, cleaned)
        return advice_on(self.text, step, strokes, points)

    def _read(self) -> str:
        head = split_working(self.text)[0].strip()
        entries = [_ENTRY.fullmatch(entry) for entry in head[:MAX_DRAWING_LENGTH].split(";") if entry.strip()]
        if self.alone and head and not any(entry and _CENTRE.fullmatch(entry[1]) for entry in entries):
            self.places = dict.fromkeys(self.asked, parse_centre(self.text, self.unit))
        elif not all(entries):
            return f"Name each centre, as in 'I13 = (12, -4.5) {self.unit}'."
        for entry in () if self.places else filter(None, entries):
            place = parse_centre(entry[2], self.unit)
            if _CENTRE.fullmatch(entry[1]) and centre_named(entry[1]) in self.moves:
                self.places[centre_named(entry[1])] = place
            else:
                self.aside[point_name(entry[1])] = entry[0].strip()
        return "" if all(place.has_unit for place in self.places.values()) else missing_unit(self.unit)

    def _is_right(self, name: str, place: Place) -> bool:
        move, part = self.moves[name], self.asked.get(name)
        if move.point is None or place.point is None:
            if place.point is not None or move.point is not None or place.direction is None:
                return False
            turn = math.remainder(
                place.direction - math.atan2(move.direction.imag, move.direction.real), math.pi
            )
            return abs(turn) <= (USUAL.direction_band(part) if part else math.radians(2))
        # One that is not asked for has no band, so it is allowed what a careful drawing would need.
        band = (
            USUAL.point_band(part, "centre") if part else 0.04 * max(abs(move.point), self.mechanism.size / 2)
        )
        return abs(place.point * self.size - move.point) <= band

    def _stroke_verdicts(self) -> Iterator[Verdict]:
        tracing = self.tracing
        astray = {
            name: place.point * self.size
            for name, place in self.places.items()
            if name not in self.named and place.point is not None
        }
        for stroke in tracing.strokes:
            lines = tracing.true.get(stroke.number)
            if lines:
                line = min(
                    lines, key=lambda x: (set(x.through) != joined(stroke), self._is_joint(x.centres[0]))
                )
                yield Verdict(
                    stroke.number,
                    "right",
                    f"Right: centre {line.centres[0]} lies on {line.words}.",
                    "kennedy",
                )
            elif lines is not None:
                yield Verdict(stroke.number, "right", "Right: this joins a centre to a point of its link.")
            elif stroke.kind != "line":
                yield Verdict(stroke.number, "aside", "Only lines and centres are judged on this paper.")
            elif not self.alone and (
                lost := [name for name, at in astray.items() if self._is_built_on(stroke, name, at)]
            ):
                words = f"This line is drawn through your centre {lost[0]}, which is out of place."
                yield Verdict(stroke.number, "follows", words)
            else:
                yield Verdict(
                    stroke.number, "wrong", tracing.fault(stroke, self._wanted()).message, "kennedy"
                )

    def _point_verdicts(self, faulty: set[int | str]) -> Iterator[Verdict]:
        lines = [stroke for stroke in self.tracing.strokes if stroke.number in faulty]
        for name, move in ((name, move) for name, move in self.moves.items() if name in self.places):
            key, at, close = point_name(self._label(name)), self.places[name].point, self.tracing.close / 4
            skill = "inspection" if self._is_joint(name) else "kennedy"
            at = None if at is None else at * self.size
            if name in self.named:
                yield Verdict(key, "right", f"Centre {name} is right.", skill)
            elif at is not None and any(
                off_line(s, at) < close and not self._is_built_on(s, name, at) for s in lines
            ):
                yield Verdict(key, "follows", f"Your centre {name} is on a wrong line. Put that right first.")
            else:
                lies = ", and on ".join(line.words for line in move.lines)
                why = f"It lies on {lies}." if lies else move.sentence
                yield Verdict(key, "wrong", f"Your centre {name} is out of place. {why}", skill)
        for key in self.aside:
            yield Verdict(key, "aside", "This is a name of your own, and is not judged.")

    def _is_built_on(self, stroke: Stroke, name: str, at: complex) -> bool:
        """Whether a line starts at a centre or was ruled through it. Any other that holds it has found it."""
        return abs(stroke.places[0] - at) < self.tracing.close / 4 or name in joined(stroke)

    def _wanted(self) -> list[CentreMove]:
        """The centres that are asked for, and then those that they are found from."""
        names = [*self.asked]
        for name in names:
            names += [
                other for line in self.moves[name].lines for other in line.through if other not in names
            ]
        return [self.moves[name] for name in names]

    def _towards(self, name: str) -> NextStep | None:
        """Takes the first step that a centre still needs. None if it needs none."""
        move, drawn = self.moves[name], self.tracing.lines_to(name)
        enough, unnamed = self._is_found(name), self.alone and name not in self.asked
        if name in self.named or (unnamed and enough):
            return None
        one, other = map(spoken, move.links)
        look = f"Work towards centre {name}, of the {one} and the {other}."
        if enough:
            self.named.append(name)
            if self._is_joint(name):
                return NextStep(f"{look} How are they joined?", "inspection", move.sentence, self._stored())
            found = f"Your lines meet at centre {name}: name it."
            full = found if move.lines else move.sentence
            return NextStep(f"{look} See where your lines lead.", "kennedy", full, self._stored())
        line = self._next_line(move, drawn)
        if before := next(filter(None, map(self._towards, line.through)), None):
            return before
        self.strokes.append(self._ruled(line))
        full = f"Draw {line.words}: centre {name} lies on it."
        if len(drawn) + 1 >= len(move.lines) and not unnamed:
            self.named.append(name)
            full += f" Mark {name} {'where the two lines cross' if move.point is not None else 'at infinity along it'}."
        ask = (
            "Which triangle on the circle diagram does it complete?"
            if line.through
            else "Where do they touch?"
        )
        return NextStep(f"{look} {ask}", "kennedy", full, self._stored())

    def _next_line(self, move: CentreMove, drawn: list[CentreLine]) -> CentreLine:
        """One through centres that are known already, if there are enough of those; or else the planner's."""
        lines = list(drawn)
        for line in (*move.lines, *self.tracing.lines):
            known = all(self._is_joint(name) or self._is_found(name) for name in line.through)
            if (
                line.centres[0] == move.name
                and known
                and not any(self.tracing.is_same(line, x) for x in lines)
            ):
                lines.append(line)
        if len(lines) >= len(move.lines):
            return lines[len(drawn)]
        return next(line for line in move.lines if not any(self.tracing.is_same(line, own) for own in drawn))

    def _is_found(self, name: str) -> bool:
        return name in self.named or len(self.tracing.lines_to(name)) >= len(self.moves[name].lines)

    def _ruled(self, line: CentreLine) -> Stroke:
        known = [at for name in line.through if (at := self.moves[name].point) is not None]
        start = known[0] if known else line.start
        end = max((line.start, line.end), key=lambda at: abs(at - start))
        if abs(end - start) < 5 * self.tracing.close:
            end = start + 20 * self.tracing.close * line.direction
        return Stroke(
            "line", (start, end), " ".join(["through", *map(self._label, line.through)]) * bool(line.through)
        )

    def _stored(self) -> str:
        """With each centre that is right in its exact place, so that later lines pass through it."""
        decimals, entries = max(1, 5 - math.floor(math.log10(self.mechanism.size / self.size))), []
        for move in (self.moves[name] for name in self.named if name in self.asked or not self.alone):
            angle = round(math.degrees(math.atan2(move.direction.imag, move.direction.real)) % 180, 4)
            far = f"infinity at {angle:.10g}°"
            place = (
                far if move.point is None else f"{stored_pair(move.point, self.unit, decimals)} {self.unit}"
            )
            # An answer's box reads a name only if it has two digits.
            bare = self.alone and len(self._label(move.name)) > 3
            entries.append(place if bare else f"{self._label(move.name)} = {place}")
        points = "; ".join([*entries, *(() if self.alone else self.aside.values())])
        return with_working(points, self.strokes[-MOST_STROKES:], self.unit, decimals).strip()

    def _label(self, name: str) -> str:
        numbers = sorted(self.mechanism.numbers[link] for link in self.moves[name].links)
        return "I" + ("_" * (len(self.mechanism.links) > 9)).join(map(str, numbers))

    def _is_joint(self, name: str) -> bool:
        return self.moves[name].how == "inspect"
