"""Finds a given that the statement varies while no key follows it: the keys would be wrong, in silence."""

import cmath
import json
import random
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from kinematics_core import InputError, Motion

from ..variants.variant import Part
from . import givens
from .fairness import Unfair
from .family import Family
from .recall import recalled

DRAWS = 60  # in search of some that assemble
TRIALS = 12  # of one given, before it is called idle
NOISE = 1e-7  # of a key: the solver's rounding


class _Sample(NamedTuple):
    picks: list[givens.Values]
    words: list[str]
    keys: list[Part]
    state: list[complex]


def check_givens(family: Family) -> list[str]:
    """Raises InputError for a given that moves nothing. Gives a note on any that moves the mechanism alone."""
    idle = idle_givens(family)
    if names := [name for name, moves in idle.items() if not moves]:
        raise InputError(
            f"In the family '{family.name}', {_unused(names)} See that the mechanism uses what the statement "
            f"says: [near] may be fixing it. If this is meant, put {_declared(names)} at the top of the file."
        )
    if not idle:
        return []
    note = f"In the family '{family.name}', {_unused(idle)} The mechanism does change, so this may be meant"
    return [f"{note}: {_declared(idle)} at the top of the file says so."]


def _unused(names: Collection[str]) -> str:
    listed = ", ".join(f"'{name}'" for name in names)
    return f"the statement varies {listed}, but no key depends on {'it' if len(names) == 1 else 'them'}."


def _declared(names: Collection[str]) -> str:
    return f"distractors = {json.dumps(list(names), ensure_ascii=False)}"


def idle_givens(family: Family) -> dict[str, bool]:
    """Each, with whether it moves the mechanism. Every part that the family offers counts, picked or not."""
    names = [next(iter(choices[0])).partition(".")[0] for choices in family.choices]
    suspects = [n for n, name in enumerate(names) if name not in family.distractors]
    idle, moving = set[int](), set[int]()
    for each in family.sets:
        asking = family.pick([each.name] if each.name else [ask.part.name for ask in each.asks])
        chance, samples = random.Random(0), list[_Sample]()
        for index in tuple(suspects):
            trials = _trials(asking, index, samples, chance) if len(asking.choices[index]) > 1 else ()
            for before, after in islice(trials, TRIALS):
                if not all(map(_same, before.keys, after.keys)):
                    suspects.remove(index)
                    break
                if before.words != after.words:
                    idle.add(index)
                if not np.allclose(before.state, after.state, NOISE, 1e-8):
                    moving.add(index)
    return {names[index]: index in moving for index in suspects if index in idle}


def _trials(
    family: Family, index: int, samples: list[_Sample], chance: random.Random
) -> Iterator[tuple[_Sample, _Sample]]:
    """Pairs of draws that differ in one given. The first of each is kept in `samples`, for the next given."""
    for number in range(DRAWS):
        if number >= len(samples) and (fresh := _sample(family, givens.choose(family.choices, chance))):
            samples.append(fresh)
        if samples:
            before = samples[min(number, len(samples) - 1)]
            others = [pick for pick in family.choices[index] if pick != before.picks[index]]
            picks = [*before.picks[:index], chance.choice(others or [{}]), *before.picks[index + 1 :]]
            if others and (after := _sample(family, picks)):
                yield before, after


def _sample(family: Family, picks: list[givens.Values]) -> _Sample | None:
    try:
        values = givens.settle(picks)
        words = [
            givens.fill_text(text, values) for text in (family.statement, *(p.prompt for p in family.parts))
        ]
        mechanism = family.mechanism(values)
        now = recalled(mechanism) if mechanism else None
        return _Sample(picks, words, family.exact(values, now), state_of(now) if now else [])
    except (Unfair, InputError):
        return None


def state_of(now: Motion) -> list[complex]:
    """The solved mechanism as numbers, with the sizes of its pins and loads."""
    mechanism = now.mechanism
    return [
        *(vector for point in mechanism.points for vector in now.point(point)),
        *(rate(link) for link in mechanism.links for rate in (now.omega, now.alpha)),
        *mechanism.pins.values(),
        *(load.force + load.torque for load in mechanism.loads),
    ]


def _same(one: Part, other: Part) -> bool:
    if one.kind == "choice":
        return one.options[int(one.value)] == other.options[int(other.value)]
    mine, theirs = _numbers(one), _numbers(other)
    limit = NOISE * max(map(abs, mine)) + 1e-9
    return len(mine) == len(theirs) and all(abs(a - b) <= limit for a, b in zip(mine, theirs, strict=True))


def _numbers(part: Part) -> Sequence[complex]:
    if part.kind == "centre" and not part.points:
        return [cmath.rect(1, 2 * (part.direction or 0.0))]
    return list(part.points.values()) or [cmath.rect(part.value, part.direction or 0.0)]
