"""`advise`: the one way in to the tutor, for any part and any text."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Literal

from assignments.authoring.family import polygon_variant
from assignments.variants.variant import Part, Variant
from kinematics_core import InputError
from kinematics_core.errors import suggestion

from ..marking.method import solved
from .advice import Advice
from .centres import CentrePaper
from .numbers import advise_number
from .polygons import advise_polygon

_PAPERS = ("velocity", "acceleration", "configuration")


def advise(variant: Variant, part: str, text: str | None, answers: Mapping[str, str] | None = None) -> Advice:
    """What is wrong with a part's answer as it stands, and hints for its next step.

    `text` is a drawing as the board stores it, finished or not, or a typed answer. A number's hints measure the
    student's own drawing in `answers`, which are keyed by part name. In place of a part, name a paper: "velocity",
    "acceleration", or "configuration" for all the centres at once.
    """
    text, parts = text or "", {each.name: each for each in variant.parts}
    asked = parts.get(part)
    if asked is None and not (part in _PAPERS and variant.mechanism):
        raise InputError(
            f"'{variant.title}' has no part '{str(part)[:50]}'. {suggestion(str(part)[:50], parts)}"
        )
    if asked is None and part == "configuration":
        centres = [each for each in variant.parts if each.kind == "centre"]
        return (
            CentrePaper(variant, centres, text, alone=False).advice() if centres else Advice(None, (), text)
        )
    asked = asked or _whole_polygon(variant.mechanism, part)
    if asked.kind == "polygon":
        return advise_polygon(variant, asked, text)
    if asked.kind == "centre":
        return CentrePaper(variant, [asked], text, alone=True).advice()
    return advise_number(variant, asked, text, answers or {})


@lru_cache(maxsize=8)
def _whole_polygon(mechanism: str, kind: Literal["velocity", "acceleration"]) -> Part:
    return polygon_variant(solved(mechanism).mechanism, kind).parts[0]
