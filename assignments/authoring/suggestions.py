"""The questions that suit a point, a link or a whole mechanism, from the one table of quantities."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kinematics_core import InputError, Mechanism, Motion
from kinematics_core.model.parts import GROUND

from ..quantities.form import SLOT, Form, Quantity
from ..quantities.names import pairs
from ..quantities.vocabulary import FORMS, read_quantity
from ..variants.resting import solved
from ..variants.variant import Kind, Sense
from .house import House

_OF_POINTS, _OF_LINKS = {"POINT", "PIN", "SLOT", "GUIDED"}, {"LINK", "SLIDE", "CONTACT", "GUIDED"}
_FIRST = ("v", "a", "omega", "alpha", "velocity polygon", "acceleration polygon")


class Suggestion(NamedTuple):
    """`ask` is as it goes in `parts`, and `words` as a student would read it. The usual sense is the first."""

    ask: str
    words: str
    kind: Kind
    senses: tuple[Sense, ...]


def questions(mechanism: Mechanism, point: str | None = None, link: str | None = None) -> list[Suggestion]:
    """What can be asked of a point or pin, of a link, or else of the whole. The commonest come first.

    One is left out if it has no answer here, or if its answer is a given or is always zero.
    """
    now, house, found = solved(mechanism), House(), {}
    for form in sorted(FORMS, key=lambda form: [*_FIRST, form.word].index(form.word)):
        for names in _fillings(form, mechanism, point, link):
            with suppress(InputError), np.errstate(all="ignore"):
                quantity = read_quantity(Quantity(form, names).typed(), mechanism)
                if _is_worth_asking(quantity, now):
                    ask = form.word if quantity.kind == "polygon" else quantity.typed()
                    words = house.wording(quantity, mechanism)
                    found[ask] = Suggestion(ask, words, quantity.kind, _senses(quantity, now))
    return list(found.values())


def _fillings(
    form: Form, mechanism: Mechanism, point: str | None, link: str | None
) -> Iterator[tuple[str, ...]]:
    """The names that might fill a form. The vocabulary refuses those that do not fit."""
    slots = [slot for slot in SLOT.findall(form.pattern) if slot != "POINTS"]
    if point is None and link is None:
        yield from [()] * (not slots)
    elif len(slots) == 1 and slots[0] in (_OF_POINTS if point else _OF_LINKS):
        yield (point or link or "",)
    elif point and slots == ["POINT", "POINT"] and point not in mechanism.links[GROUND]:
        if form.word == "advantage":
            others = [other for crank in mechanism.cranks for other in mechanism.links[crank]]
        elif form.word == "distance":  # the figure gives those along a link
            others = [
                p for p in mechanism.links[GROUND] if not {*mechanism.points[p]} & {*mechanism.points[point]}
            ]
        else:
            others = [other for each in mechanism.points[point] for other in mechanism.links[each]]
        relative = form.word in ("v", "a")  # to a fixed point, that is no other question
        yield from (
            (point, p) for p in others if p != point and not (relative and GROUND in mechanism.points[p])
        )
    elif point and slots == ["PIN", "LINK", "LINK"] and len(mechanism.points[point]) > 2:
        yield from ((point, *pair) for pair in combinations(mechanism.points[point], 2))
    elif link and slots == ["LINK", "LINK"]:
        yield from ((link, crank) for crank in mechanism.cranks if crank != link)
    elif link and slots == ["CENTRE"]:
        yield from ((name,) for name, pair in pairs(mechanism).items() if link in pair)


def _is_worth_asking(quantity: Quantity, now: Motion) -> bool:
    mechanism, (form, names) = now.mechanism, quantity
    if form.word in ("angle", "advantage") and names[0] in (GROUND, *mechanism.cranks):
        return False
    if quantity.kind == "centre":  # one at a pin is there to be seen
        one, other = (mechanism.links[link].keys() for link in pairs(mechanism)[names[0]])
        return not one & other
    value = quantity.measure(now)
    return quantity.kind != "quantity" or bool(np.isfinite(value) and abs(value) > 1e-9)


def _senses(quantity: Quantity, now: Motion) -> tuple[Sense, ...]:
    """Only what is held level or upright can be asked as left or right, or up or down."""
    if "horizontal" not in quantity.senses:
        return quantity.senses
    mechanism, vector = now.mechanism, complex(quantity.measure(now))
    guided = {name for joint in mechanism.joints if joint.on == GROUND for name in (joint.point, joint.link)}
    across = {"horizontal": vector.imag, "vertical": vector.real}
    is_held = guided.issuperset(quantity.names)
    return tuple(
        s for s in quantity.senses if s not in across or (is_held and abs(across[s]) < 1e-9 * abs(vector))
    )
