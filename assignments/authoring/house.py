"""How a part is put to a student where its author has not said: its words and its unit."""

import re
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from kinematics_core import Mechanism
from kinematics_core.model.notation import image, spoken, written

from ..quantities.form import LENGTH, Quantity
from ..quantities.names import origin
from ..variants.own_units import own_unit

_SENSES = {
    "none": "",
    "turning": " Give its sense.",
    "horizontal": " Say whether it is to the left or the right.",
    "vertical": " Say whether it is up or down.",
    "direction": " Give its direction, as an angle anticlockwise from the x-axis.",
    "components": " Give its x and y components.",
}
# What any student of the subject knows a link as, whether or not the statement says so.
_NOUNS = re.compile(
    "(?:(?:connecting|input|output|driving|driven|slotted|bell) )?(?:arm|bar|beam|block|cam|carrier|collar|coupler|"
    "crank|cylinder|disc|follower|forearm|gear|lever|link|pinion|piston|planet|plate|rack|ram|rocker|rod|roller|slider|"
    "swivel|toggle|wedge|wheel|yoke)"
)


class House(NamedTuple):
    """The house style for a family whose author has written these `words`, and named these `givens`.

    Releases 0.1 and 0.2 had a `former` style, which their classes keep. It asks in SI, calls a link by its name
    in the file, and adds the request for a sense to an author's prompt. It marks an angle as any other number,
    and never issues a formula whose value is 0.
    """

    words: str = ""
    givens: Collection[str] = ()
    former: bool = False

    def period(self, quantity: Quantity) -> float:
        return 0.0 if self.former else quantity.form.period

    def unit(self, quantity: Quantity, mechanism: Mechanism) -> str:
        unit = quantity.form.unit
        if unit == LENGTH:
            return mechanism.length_unit
        return unit if self.former else own_unit(unit, mechanism.length_unit)

    def own_prompt(self, words: str, sense: str) -> str:
        return words + _SENSES[sense] * self.former

    def prompt(self, quantity: Quantity, mechanism: Mechanism, sense: str, calculated: bool) -> str:
        words = self.wording(quantity, mechanism)
        if quantity.kind in ("count", "choice"):
            if not mechanism.drivers:  # it may be a structure
                return words.replace("the mechanism", "the chain")
            return words
        if quantity.kind == "polygon":
            images = ", ".join(written(image(name, quantity.form.order == 2)) for name in quantity.names)
            return f"Draw the {words}, and mark {images}."
        if quantity.kind == "centre":
            return (
                f"Locate {words}: give x and y from {written(origin(mechanism))} or, if it is at infinity, "
                "the angle of the line that it lies along."
            )
        unsigned = sense == "none" and len(quantity.senses) > 1
        words = "the magnitude of " * unsigned + words
        return (f"Calculate {words}, to three figures." if calculated else f"Find {words}.") + _SENSES[sense]

    def wording(self, quantity: Quantity, mechanism: Mechanism) -> str:
        return quantity.wording(mechanism, partial(self._noun, mechanism))

    def _noun(self, mechanism: Mechanism, link: str) -> str:
        """A name in the file, such as arm1 or r2, means nothing to a student unless the statement uses it."""
        name, points = spoken(link), mechanism.links[link]
        if self.former or not points:
            return name
        prose = re.sub(r"\{[^{}]*\}", "", self.words)
        for noun in (name, re.sub(r"[ -]?\d+$| \w$", "", name)):
            is_said = len(noun) > 2 and re.search(rf"\b{re.escape(noun)}s?\b", prose, re.IGNORECASE)
            if is_said or _NOUNS.fullmatch(noun.lower()):
                return noun
        return "block" if len(points) == 1 and link in mechanism.guides else "link"
