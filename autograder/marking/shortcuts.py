"""Simulated students who draw nothing: one rescales a classmate's answers, and one invents their own."""

import cmath
import math
from contextlib import suppress
from dataclasses import replace
from random import Random

from assignments.authoring import arithmetic
from assignments.quantities.names import ends
from assignments.variants.variant import Part, Variant
from kinematics_core import loads
from kinematics_core.model import units

from .wording import SENSES, model_answer


def rescaled(own: Variant, classmate: Variant, drawings: bool = False) -> dict[str, str]:
    """The classmate's exact answers, scaled by this student's crank and speed. `drawings` copies those too."""
    (speed, crank), (their_speed, their_crank) = _input(own), _input(classmate)
    answers = {}
    for part in classmate.parts:
        kind = units.unit_named(part.unit).kind
        # A link turns, as a point moves, in proportion to the speed of the crank pin.
        factor = (speed / their_speed) ** -kind.time * (crank / their_crank) ** bool(kind.length or kind.time)
        if part.kind in ("polygon", "centre") and not drawings:
            continue
        if part.kind != "choice":  # the options are in another order, but the letter is all that is passed on
            part = replace(
                part,
                value=part.value * (factor if part.sense in SENSES else abs(factor)),
                direction=part.direction and part.direction + cmath.phase(factor),
                points={name: factor * point for name, point in part.points.items()},
            )
        answers[part.name] = model_answer(part)
    return answers


def _input(variant: Variant) -> tuple[float, float]:
    """The first driver's speed, and the length of its crank."""
    if not variant.mechanism or not (mechanism := loads(variant.mechanism)).drivers:
        return 1.0, 1.0
    driver = mechanism.drivers[0]
    pins = [mechanism.links[driver.link][point] for point in ends(mechanism, driver.link)]
    crank = abs(pins[0] - pins[-1]) if pins and not driver.sliding else 0.0
    return driver.speed or 1.0, crank or 1.0


def invented(variant: Variant, chance: Random) -> dict[str, str]:
    """Each number follows from earlier ones wherever the marker would carry it, and is otherwise made up.

    What is made up lies within a factor of three of its key, with either sense.
    """
    values: dict[str, float] = {}
    answers = {}
    for part in variant.parts:
        if part.kind == "quantity":
            values[part.name] = value = _followed(part, values) or _made_up(part, chance)
            direction = chance.uniform(0, math.tau)
            answers[part.name] = model_answer(replace(part, value=value, direction=direction))
    return answers


def _followed(part: Part, values: dict[str, float]) -> float | None:
    for carry in part.carries:
        if carry.factors.keys() <= values.keys():
            if carry.formula:
                with suppress(arithmetic.Undefined):
                    return carry.size * arithmetic.evaluate(carry.formula, {**values, **carry.givens})
            terms = (factor * values[name] ** carry.power for name, factor in carry.factors.items())
            if isinstance(value := carry.offset + sum(terms), float):
                return value
    return None


def _made_up(part: Part, chance: Random) -> float:
    size = (abs(part.value) or 10 * part.band or 1.0) * 3 ** chance.uniform(-1, 1)
    return size * chance.choice((1, -1)) if part.sense in SENSES else size
