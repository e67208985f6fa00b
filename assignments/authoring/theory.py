"""Parts whose answer the author gives, not the mechanism: a choice among options, or a formula of the givens."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from kinematics_core import InputError

from ..variants.variant import LETTERS, Carry, Part, Slip
from . import arithmetic
from .fairness import Unfair
from .givens import Values, fill_text
from .keys import CLEAR, as_calculated

ZERO_BAND = 0.001  # in the formula's own unit
WIDEST_WORKED = 0.4  # of the answer: room for the square of a drawn one, or a product of two


class Option(NamedTuple):
    """An answer that a student might give, as words or as a formula, and what to say to one who does."""

    text: str
    why: str = ""


@dataclass(frozen=True)
class Choice:
    """`answer` is the right option's words, or its letter in the author's order."""

    part: Part
    options: Sequence[Option]
    answer: str
    quantity = None
    follows = uses = ()

    def solved(self, values: Values, earlier: Sequence[Part] = ()) -> Part:
        """With the options in the author's order."""
        texts = tuple(fill_text(option.text, values) for option in self.options)
        whys = [fill_text(option.why, values) for option in self.options]
        answer = fill_text(self.answer, values)
        letters = tuple(LETTERS[: len(texts)])
        if answer not in texts and answer.strip("(). ").upper() not in letters:
            raise InputError(
                f"the answer of {self.part.name}, {answer[:60]!r}, is not one of its options. "
                f"Give that option's words, or its letter from A to {letters[-1]}."
            )
        if len({text.casefold() for text in texts}) < len(texts):
            raise Unfair(f"two options of {self.part.name} are the same")
        right = texts.index(answer) if answer in texts else letters.index(answer.strip("(). ").upper())
        slips = (Slip(f"option-{n + 1}", why, n) for n, why in enumerate(whys) if why and n != right)
        working = fill_text(self.part.working, values) or whys[right]
        return replace(self.part, options=texts, value=float(right), slips=tuple(slips), working=working)


@dataclass(frozen=True)
class Formula:
    """`size` takes the formula's unit to SI. `slips` are the formulas of known mistakes.

    It `uses` the keys of these earlier parts, in SI, as well as the givens.
    """

    part: Part
    formula: str
    size: float
    slips: Sequence[Option] = ()
    follows: Sequence[str] = ()
    uses: Sequence[str] = ()
    may_be_zero: bool = True
    quantity = None

    def solved(self, values: Values, earlier: Sequence[Part] = ()) -> Part:
        known = {**values, **{each.name: each.value for each in earlier if each.name in self.uses}}
        part = as_calculated(replace(self.part, value=self._value(self.formula, known)))
        if abs(part.value) < 1e-9:
            if not self.may_be_zero:
                raise Unfair(f"{part.name} is zero, so it has no band")
            part = replace(part, value=0.0, band=ZERO_BAND * self.size)
        names = arithmetic.names(self.formula)
        if sources := [each for each in earlier if each.name in names and each.name in self.uses]:
            own = {name: values[name] for name in names if name in values}
            carry = Carry(
                {each.name: 1.0 for each in sources}, formula=self.formula, givens=own, size=self.size
            )
            part = replace(self._widened(part, known, sources), carries=(carry,))
        slips = []
        for number, slip in enumerate(self.slips, 1):
            value = self._value(slip.text, known)
            if abs(abs(value) - abs(part.value)) > CLEAR * part.band:
                slips.append(Slip(f"formula-{number}", fill_text(slip.why, known), value))
        return replace(part, slips=tuple(slips), working=fill_text(part.working, known))

    def _widened(self, part: Part, known: Values, sources: Sequence[Part]) -> Part:
        """What is worked from a drawn answer has that drawing's error."""
        drawn, band = [each for each in sources if each.is_drawn], 0.0
        for each in drawn:
            edges = ({**known, each.name: each.value + way * each.band} for way in (-1, 1))
            band += max(abs(self._value(self.formula, edge) - part.value) for edge in edges)
        if part.value and band > WIDEST_WORKED * abs(part.value):
            raise Unfair(f"{part.name} is too sensitive to the drawing's error")
        return replace(part, band=max(part.band, band), calculated=not drawn)

    def _value(self, formula: str, values: Values) -> float:
        value = self.size * arithmetic.evaluate(formula, values)
        return abs(value) if self.part.sense == "none" else value


def in_proportion(part: Part, earlier: Sequence[Part]) -> Part:
    """A part that takes over any error in these earlier ones."""
    carries = [Carry({each.name: part.value / each.value}) for each in earlier if each.value and part.value]
    return replace(part, carries=(*part.carries, *carries)) if carries else part


def shuffled(part: Part, seed: int, seen: Sequence[str] = ()) -> Part:
    """A part with its options in one student's order. Those that they have `seen` keep their places."""
    if not part.options:
        return part
    chance = random.Random(f"{seed} {part.name}")
    order = sorted(range(len(part.options)), key=lambda _: chance.random())
    if seen:
        others = (index for index in order if part.options[index] not in seen)
        order = [part.options.index(text) if text in part.options else next(others) for text in seen]
    return replace(
        part,
        options=tuple(part.options[index] for index in order),
        value=float(order.index(int(part.value))),
        slips=tuple(replace(slip, value=float(order.index(int(slip.value)))) for slip in part.slips),
    )
