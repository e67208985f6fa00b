"""Proposes round ranges about a family's fixed givens, which give fair variants and defeat rescaled copies."""

import math
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, permutations
from statistics import fmean
from typing import Any, Literal, NamedTuple

import numpy as np

from kinematics_core import InputError, Motion
from kinematics_core.model.notation import round_scale
from kinematics_core.model.units import SENSES

from ..variants.variant import Variant
from . import arithmetic, givens
from .fairness import Unfair, check_figure, rescaled_share
from .family import Family
from .idle import state_of
from .search import Search
from .theory import Formula

LEAST_FAIR = 0.15  # of the draws
MOST_RESCALED = 0.15  # of the marks
SAMPLE, MOST_DRAWS = 20, 100  # fair variants to judge by, and draws in search of them
# How far sizes go each way, as a share, and the input's angle, in degrees. The first that does well is taken.
SPREADS = ((0.2, 60), (0.3, 180), (0.1, 180))

Role = Literal["turn", "travel", "tilt", "size", "rate"]
Written = dict[str, Any]  # givens as they are written in a file


class Proposal(NamedTuple):
    """`givens` go in [givens]. `why` says why there are none, or where they fall short. The shares are estimates."""

    givens: Written
    why: str = ""
    fair: float = 0.0
    rescaled: float = 1.0


def propose(family: Family, progress: Callable[[], None] = lambda: None) -> Proposal:
    """Only givens with one value are varied, so the statement stays true. `progress` is called at each draw."""
    drawn = givens.draw(family.choices, random.Random(0))
    try:
        now = family.solve(drawn)
    except InputError as error:
        return Proposal({}, str(error))
    trial = _Trial(family, drawn, now, progress)
    if not trial.roles:
        return Proposal({}, "No given holds a single size, angle or speed, so there is nothing to vary.")
    found = []
    for share, turn in SPREADS:
        found.append(trial.judged(trial.ranges(share, turn)))
        # An estimate from a few variants needs a margin.
        if found[-1].fair >= LEAST_FAIR and found[-1].rescaled <= 0.6 * MOST_RESCALED:
            break
    return min(found, key=lambda each: (not each.givens, -min(each.fair, LEAST_FAIR), each.rescaled))


def _uses(template: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each text in a mechanism's table, under the keys that lead to it."""
    if isinstance(template, Mapping):
        for key, item in template.items():
            yield from _uses(item, (*path, key))
    elif isinstance(template, list):
        for item in template:
            yield from _uses(item, path)
    elif isinstance(template, str):
        yield path, template


def _role(path: tuple[str, ...], text: str) -> Role:
    key = path[-1]
    if key in ("speed", "acceleration", "force", "torque"):
        return "rate"
    if key in ("angle", "position") and path[0] == "drivers":
        return "turn" if key == "angle" else "travel"
    is_corner = path[0] == "links" and len(re.findall("[A-Z]", key)) == 3
    return "tilt" if key in ("angle", "direction") or is_corner or "deg" in text or "°" in text else "size"


def _roles(family: Family) -> dict[str, Role]:
    """What each given with one value is, from where it is used."""
    shape = {key: item for key, item in family.table.items() if key not in ("title", "near")}
    uses = [(_role(path, text), [*givens.placeholders(text)]) for path, text in _uses(shape)]
    uses += [("rate", arithmetic.names(ask.formula)) for ask in family.asks if isinstance(ask, Formula)]
    fixed = {name: value for each in family.choices if len(each) == 1 for name, value in each[0].items()}
    roles: dict[str, Role] = {}
    for role, names in uses:
        for name in sorted(givens.sources(names, family.choices) & fixed.keys()):
            if "." not in name and (fixed[name] in SENSES or not isinstance(fixed[name], str)):
                roles.setdefault(name, role)
    return roles


def _span(low: float, high: float, step: float) -> str | float:
    ends = [f"{round(end, 9) + 0.0:.9g}" for end in (low, high, step)]
    return "{} to {} by {}".format(*ends) if high > low else low


class _Trial:
    """A family as it was drawn, and what has been found out about its givens."""

    def __init__(
        self, family: Family, drawn: givens.Values, now: Motion | None, progress: Callable[[], None]
    ) -> None:
        self.family, self.drawn, self.now, self.progress = family, drawn, now, progress
        self.roles = _roles(family)
        self._verdicts: dict[tuple[str, float], int] = {}

    def ranges(self, share: float, turn: float) -> Written:
        found: Written = {}
        sizes = Counter(abs(float(self.drawn[name])) for name, role in self.roles.items() if role == "size")
        for name, role in self.roles.items():
            value = self.drawn[name]
            if isinstance(value, str):
                found[name] = ["clockwise", "anticlockwise"] if len(value) > 3 else ["cw", "ccw"]
            elif role == "turn":
                found[name] = self._angles(name, value, turn)
            elif role == "tilt":  # a level guide or a square corner is meant
                found[name] = value % 90 and self._about(name, value, 50 * share, 5)
            # Equal lengths are meant too, as in a parallelogram.
            elif value and (role != "size" or sizes[abs(value)] == 1):
                reach = abs(value) * {"rate": 0.5, "travel": 2 * share, "size": share}[role]
                found[name] = self._about(name, value, reach, round_scale(abs(value) / 30, (1, 2, 5)))
        return {name: written for name, written in found.items() if written}

    def judged(self, ranges: Written) -> Proposal:
        family = self._with(ranges)
        search, variants, draws = Search(family), list[Variant](), 0
        while draws < MOST_DRAWS and len(variants) < SAMPLE:
            self.progress()
            draws += 1
            try:
                variants += (search.run(draws, 1) or ())[:1]
            except InputError as error:
                return Proposal({}, str(error))
        cause = "".join(cause for cause, _ in search.refused.most_common(1))
        if not ranges:
            return Proposal({}, "No size can change by itself without breaking the mechanism.")
        if len(variants) < 3:
            return Proposal({}, f"No ranges were found that give fair variants: mostly, {cause}.")
        fair = len(variants) / draws
        rescaled = fmean(rescaled_share(*pair) for pair in permutations(variants, 2))
        why = [f"Only {fair:.0%} of the draws are fair: mostly, {cause}."] * (fair < LEAST_FAIR)
        if rescaled > MOST_RESCALED:
            has_polygon = any(part.kind == "polygon" for part in family.parts)
            advice = (
                "Ask less that follows from the input's speed alone"
                if has_polygon
                else "Ask for a polygon too"
            )
            why.append(f"A classmate's answers, rescaled, would earn about {rescaled:.0%}. {advice}.")
        return Proposal(ranges, " ".join(why), fair, rescaled)

    def _with(self, written: Written) -> Family:
        own = {next(iter(each[0])): each for each in givens.read_givens(written)}
        return replace(
            self.family, choices=[own.get(next(iter(each[0])), each) for each in self.family.choices]
        )

    def _moved(self, name: str, value: float) -> Motion | None:
        """The mechanism with one given changed, if it can still be drawn."""
        self.progress()
        with suppress(InputError, Unfair):
            now = self.family.solve(givens.draw(self._with({name: value}).choices, random.Random(0)))
            if now:
                check_figure(now, self.family.conditions)
            return now
        return None

    def _about(self, name: str, value: float, reach: float, step: float) -> str | None:
        """As far each way as the mechanism can be drawn. None if it is stuck, or if the given moves nothing."""
        count, middle, ends = max(round(reach / step), 1), step * round(value / step), []
        for way in (-1, 1):
            tries = (middle + way * steps * step for steps in dict.fromkeys((count, math.ceil(count / 2))))
            ends.append(next((end for end in tries if self._takes(name, end)), middle))
        return str(_span(ends[0], ends[1], step)) if ends[0] < ends[1] else None

    def _takes(self, name: str, value: float) -> bool:
        in_table = name in givens.sources(givens.placeholders(dict(self.family.table)), self.family.choices)
        if not (self.now and in_table):
            return True
        now = self._moved(name, value)
        return now is not None and not np.allclose(state_of(now), state_of(self.now), 1e-7, 1e-8)

    def _angles(self, name: str, value: float, turn: float) -> list[str | float] | str | float | None:
        """The runs of angles that are fair with the drawn sizes or, if those are few, that can be drawn."""
        middle = 10 * round(value / 10)
        tries = [middle + 10 * step for step in range(-int(turn // 10), int(turn // 10) + (turn < 180))]
        tries = sorted({angle % 360 if value >= 0 else angle for angle in tries})
        verdicts = [self._verdict(name, angle) for angle in tries]
        least = 2 if verdicts.count(2) >= 4 else 1
        kept = [angle for angle, verdict in zip(tries, verdicts, strict=True) if verdict >= least]
        runs = [
            [angle for _, angle in run]
            for _, run in groupby(enumerate(kept), lambda pair: pair[1] - 10 * pair[0])
        ]
        spans = [_span(run[0], run[-1], 5) for run in runs]
        return None if len(kept) < 2 else spans[0] if len(spans) == 1 else spans

    def _verdict(self, name: str, angle: float) -> int:
        """0 if it cannot be drawn in the same assembly, 2 if it is fair, and otherwise 1."""
        if (name, angle) not in self._verdicts:
            now, verdict = self._moved(name, angle), 0
            if now and self._is_same_assembly(now):
                # Written twice, so that it is judged as one of many mechanisms.
                verdict = 1
                with suppress(InputError):
                    verdict += bool(Search(self._with({name: [angle, angle]})).run(0, 1))
            self._verdicts[name, angle] = verdict
        return self._verdicts[name, angle]

    def _is_same_assembly(self, now: Motion) -> bool:
        """Whether turning the drawn mechanism leads there. [near] was for the drawn position."""
        assert self.now
        drawn = self.now.mechanism
        others = [[each.position for each in mechanism.drivers[1:]] for mechanism in (drawn, now.mechanism)]
        if drawn.rolls or others[0] != others[1]:
            return True
        turned = drawn.sweep([now.inputs])[0]
        return all(
            abs(turned.point(p).position - now.point(p).position) < 1e-6 * drawn.size for p in drawn.points
        )
