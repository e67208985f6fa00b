"""Draws a family's givens until they make a fair variant. A seed must give the same one in every release."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from kinematics_core import InputError, MechanismError, Motion

from ..variants.variant import Variant
from . import givens
from .arithmetic import Undefined
from .fairness import Unfair, check_figure, has_twin
from .keys import Ask
from .recall import recalled, steady_shape
from .remedies import cause_of, is_built_in, remedy

if TYPE_CHECKING:
    from .family import Family

MAX_TRIES = 400
MAX_PASSED_OVER = 6  # draws, for being like a classmate's
PLAIN_TRIES = 12  # of a mechanism that fails every time for how it is built
TRIAL_TRIES = 20  # for a remedy, which should make fair variants common

Watch = Callable[[], None]
Found = tuple[Variant, Motion | None]


def fair(family: Family, seed: int, unlike: Sequence[Variant], refused: Counter[str], watch: Watch) -> Found:
    """`refused` counts why draws failed, and `watch` is called after each that does."""
    tries, before = (
        min(MAX_TRIES, MAX_PASSED_OVER + 10 * math.prod(map(len, family.choices))),
        refused.total(),
    )
    if found := Search(family, refused, watch).run(seed, tries, unlike):
        return found

    def trial(asks: Sequence[Ask]) -> Counter[str]:
        search = Search(replace(family, asks=asks), watch=watch)
        return Counter() if search.run(seed, TRIAL_TRIES) else search.refused

    causes = "; ".join(f"{cause} ({count} times)" for cause, count in refused.most_common(3))
    raise InputError(
        f"The family '{family.name}' gave no fair variant in {min(tries, refused.total() - before)} tries: "
        f"{causes}. {remedy(family.measured, refused, trial)}"
    )


@dataclass
class Search:
    family: Family
    refused: Counter[str] = field(default_factory=Counter)
    watch: Watch = lambda: None
    _hopeless: dict[str, str] = field(default_factory=dict)  # shapes that are unfair at any speed, and why

    def run(self, seed: int, tries: int, unlike: Sequence[Variant] = ()) -> Found | None:
        chance, passed_over, built_in = random.Random(seed), 0, 0
        for number in range(tries):
            if number == built_in == PLAIN_TRIES:
                break
            try:
                if found := self._draw(chance, unlike if passed_over < MAX_PASSED_OVER else ()):
                    return found
                passed_over += 1
            except (Unfair, MechanismError, Undefined) as reason:
                self.refused[cause_of(reason)] += 1
                built_in += is_built_in(str(reason))
                self.watch()
            except InputError as error:
                raise InputError(f"The family '{self.family.name}': {error}") from None
        return self.run(seed, tries) if passed_over else None

    def _draw(self, chance: random.Random, unlike: Sequence[Variant]) -> Found | None:
        """None if its answers are like a classmate's."""
        family = self.family
        values = givens.draw(family.choices, chance)
        mechanism = family.mechanism(values)
        shape = steady_shape(mechanism) if mechanism and not unlike else ""
        if shape in self._hopeless:
            chance.random()  # as for its errors, below
            raise Unfair(self._hopeless[shape])
        now = recalled(mechanism) if mechanism else None
        if now:
            check_figure(now, family.conditions)
        errors = int(chance.random() * 2**32)
        keys = family.keys(now, errors)
        if unlike and has_twin(family.worked(values, keys, rough=True), unlike):
            return None
        if keys and shape:
            try:
                keys.screen()
            except Unfair as reason:
                self._hopeless[shape] = str(reason)
                raise
        parts = family.worked(values, keys, rough=False)
        if now and mechanism and now.mechanism is not mechanism:
            now = mechanism.solve()
            parts = family.worked(values, family.keys(now, errors), rough=False)
        return family.filled(values, now, parts, errors), now
