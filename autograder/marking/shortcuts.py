"""Simulated students who draw nothing: one rescales a classmate's answers, and one invents their own."""

import math
from contextlib import suppress
from dataclasses import replace
from random import Random

from assignments.authoring import arithmetic
from assignments.authoring.fairness import rescaled_parts
from assignments.variants.variant import Part, Variant

from .wording import SENSES, model_answer


def rescaled(own: Variant, classmate: Variant, drawings: bool = False) -> dict[str, str]:
    """The classmate's exact answers, scaled by this student's crank and speed. `drawings` copies those too."""
    parts = (
        part for part in rescaled_parts(own, classmate) if drawings or part.kind not in ("polygon", "centre")
    )
    return {part.name: model_answer(part) for part in parts}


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
