"""Tests a family by marking simulated answers to its variants: exact, blank, careful, slipping and idle."""

import cmath
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random

import numpy as np

from assignments.authoring.family import Family
from assignments.authoring.keys import signed
from assignments.quantities.bands import Drawings
from assignments.quantities.form import Quantity
from assignments.quantities.names import origin
from assignments.variants.policy import is_zero
from assignments.variants.variant import Part, Variant
from kinematics_core import loads
from kinematics_core.model import units

from . import mark, model_answer
from .diagnosis import POWER_OF_TEN, RPM, SENSE_REVERSED
from .draughting import misdrawings
from .shortcuts import invented, rescaled
from .steps import wrong_step

DRAWINGS = 3  # of each variant
CLASSMATES = 5  # whose answers each variant is marked with
MISDRAWN = 10  # one variant in this many has every wrong step tried


@dataclass
class Rehearsal:
    """The lists hold shares: of a variant's marks, of a part's credit, or of an answer's size."""

    variants: list[Variant] = field(default_factory=list)
    refused: Counter[str] = field(default_factory=Counter)
    exact: list[float] = field(default_factory=list)
    blank: list[float] = field(default_factory=list)
    copied: list[float] = field(default_factory=list)
    rescaled: list[float] = field(default_factory=list)
    invented: list[float] = field(default_factory=list)
    steps: list[tuple[str, bool]] = field(default_factory=list)
    careful: list[bool] = field(default_factory=list)
    named: list[tuple[str, bool]] = field(default_factory=list)
    velocity_bands: list[float] = field(default_factory=list)
    acceleration_bands: list[float] = field(default_factory=list)

    def __add__(self, other: "Rehearsal") -> "Rehearsal":
        return Rehearsal(**{name: values + getattr(other, name) for name, values in vars(self).items()})

    def figures(self) -> dict[str, float]:
        """NaN where there was nothing to measure."""
        return {
            "exact": min(self.exact),
            "blank": max(self.blank),
            "fair": len(self.variants) / (len(self.variants) + self.refused.total()),
            "careful": _mean(self.careful),
            "named": _mean([right for _, right in self.named]),
            "copied": _mean(self.copied),
            "rescaled": _mean(self.rescaled),
            "invented": _mean(self.invented),
            "steps": _mean([right for _, right in self.steps]),
            "velocity band": statistics.median(self.velocity_bands or [math.nan]),
            "acceleration band": statistics.median(self.acceleration_bands or [math.nan]),
        }


def rehearse(
    family: Family, count: int, seed: int = 0, watch: Callable[[str], None] = lambda _: None
) -> Rehearsal:
    """Issue `count` variants as to one class, and mark them by the default policy. `watch` is told how it goes."""
    found, chance = Rehearsal(), Random(seed)

    def report() -> None:
        words = f"{len(found.variants)} of {count} variants drawn"
        for cause, times in found.refused.most_common(1):
            words += f"; {found.refused.total()} draws refused, {times} because {cause}"
        watch(words)

    for number in range(count):
        own = seed * 1_000_003 + number
        found.variants.append(family.variant(own, found.variants[-100:], found.refused, report))
        report()
    keys = [_typed(variant.parts) for variant in found.variants]
    for number, (variant, key) in enumerate(zip(found.variants, keys, strict=True)):
        watch(f"{number} of {count} variants marked")
        found.exact.append(share(variant, key))
        found.blank.append(share(variant, {}))
        for step in range(1, min(count, CLASSMATES + 1)):
            found.copied.append(share(variant, keys[number - step]))
            found.rescaled.append(share(variant, rescaled(variant, found.variants[number - step])))
        found.invented += [share(variant, invented(variant, chance)) for _ in range(CLASSMATES)]
        found.steps += _wrong_steps(variant) if number % MISDRAWN == 0 else ()
        # These drawings have errors of their own, not those that set the bands.
        drawings = _careful(family, variant, seed * 1_000_003 + number)
        for drawing in drawings:
            found.careful += [each.credit == 1 for each in mark(variant, _typed(drawing))]
        for index, (part, drawn) in enumerate(zip(variant.parts, drawings[0], strict=True)):
            for name, slipped in _slips(part, drawn, "rpm" in variant.statement):
                marks = mark(variant, key | _typed([slipped]))
                found.named.append((name, marks[index].slip == name))
            if part.kind == "quantity" and part.is_drawn and part.value and _order(part):
                bands = found.velocity_bands if _order(part) == 1 else found.acceleration_bands
                bands.append(part.band / abs(part.value))
    return found


def _order(part: Part) -> int:
    """1 for a velocity, 2 for an acceleration, and otherwise 0."""
    kind = units.unit_named(part.unit).kind
    return 0 if kind.force else max(-kind.time, 0)


def _mean(values: Sequence[float]) -> float:
    return statistics.fmean(values) if values else math.nan


def _typed(parts: Sequence[Part]) -> dict[str, str]:
    return {part.name: model_answer(part) for part in parts}


def share(variant: Variant, answers: Mapping[str, str]) -> float:
    weights = [part.weight for part in variant.parts]
    return statistics.fmean([each.credit for each in mark(variant, answers)], weights)


def _wrong_steps(variant: Variant) -> Iterator[tuple[str, bool]]:
    """Each injected fault, and whether the feedback names both it and the point that it was made at."""
    for part in variant.parts:
        for text, point, fault in misdrawings(variant, part):
            (marked,) = mark(replace(variant, parts=(part,)), {part.name: text})
            step = wrong_step(variant, part, marked)
            yield fault, step is not None and (step.point, step.fault) == (point, fault)


def _careful(family: Family, variant: Variant, seed: int) -> list[tuple[Part, ...]]:
    if not any(part.is_drawn for part in variant.parts):
        return [variant.parts]
    drawings = Drawings(loads(variant.mechanism).solve(), seed, trials=DRAWINGS)
    with np.errstate(all="ignore"):
        columns = [
            list(_as_drawn(ask.quantity, part, drawings))
            for ask, part in zip(family.asks, variant.parts, strict=True)
        ]
    return list(zip(*columns, strict=True))


def _as_drawn(quantity: Quantity | None, part: Part, drawings: Drawings) -> Iterator[Part]:
    if quantity is None or not part.is_drawn:
        yield from [part] * DRAWINGS
        return
    now = drawings.now
    for drawn in np.nan_to_num(drawings.drawn(quantity)).T:
        if part.kind == "polygon":
            yield replace(
                part, points=dict(zip(map(str.lower, quantity.names), map(complex, drawn), strict=True))
            )
        elif part.kind == "quantity":
            yield replace(part, value=signed(part, drawn), direction=cmath.phase(drawn))
        elif part.points:
            yield replace(part, points={"centre": complex(drawn - now.point(origin(now.mechanism)).position)})
        else:
            yield replace(part, direction=cmath.phase(drawn))


def _slips(part: Part, drawn: Part, in_rpm: bool) -> Iterator[tuple[str, Part]]:
    """Each known slip, with the drafting error of `drawn` on top of it."""
    if part.kind in ("centre", "polygon"):
        for slip in part.slips:
            points = {name: at + drawn.points[name] - part.points[name] for name, at in slip.points.items()}
            yield slip.name, replace(part, points=points)
        return
    if part.kind in ("choice", "count"):
        yield from ((slip.name, replace(part, value=slip.value)) for slip in part.slips)
        return
    if is_zero(part.value, part.band):
        return
    for slip in part.slips:
        value = (
            slip.value + drawn.value - part.value
            if part.period
            else slip.value * abs(drawn.value / part.value)
        )
        yield (
            slip.name,
            replace(
                drawn, value=value, direction=drawn.direction if slip.direction is None else slip.direction
            ),
        )
    if part.kind == "quantity" and part.unit not in ("", "deg"):
        yield POWER_OF_TEN, replace(drawn, value=drawn.value * 1000)
    if in_rpm and _order(part):
        yield RPM, replace(drawn, value=drawn.value * (30 / math.pi) ** _order(part))
    if part.sense in ("direction", "components"):
        yield SENSE_REVERSED, replace(drawn, direction=(drawn.direction or 0.0) + math.pi)
    elif part.sense != "none":
        yield SENSE_REVERSED, replace(drawn, value=-drawn.value)
