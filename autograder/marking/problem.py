"""Marks every part of one problem, in order, so that later parts can follow from earlier ones."""

from collections.abc import Mapping
from dataclasses import replace

from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant

from ..answers import AnswerError
from ..answers.text import as_thousands
from ..answers.working import MAX_DRAWING_LENGTH
from .marks import Mark
from .places import mark_centre, mark_polygon
from .quantities import Earlier, mark_choice, mark_components, mark_count, mark_quantity

# Of a longer text, only the start is kept to show.
_KEPT = 2000
_EITHER = "The full stop could be a decimal point or a mark for thousands, and the mark depends on which."


def mark(variant: Variant, answers: Mapping[str, str | None], policy: Policy = USUAL) -> tuple[Mark, ...]:
    """One mark for each part. `answers` is keyed by part name; a missing one is blank."""
    earlier: dict[str, tuple[Part, Mark]] = {}
    for part in variant.parts:
        answer = answers.get(part.name)
        text = "" if answer is None else str(answer)
        result = _mark_part(variant, part, text, policy, earlier)
        # The board and a choice's options have only decimal points.
        if result.credit < 1 and not result.review and text == result.shown and part.kind != "choice":
            other = as_thousands(text)
            if other != text and _mark_part(variant, part, other, policy, earlier).credit > result.credit:
                result = replace(result, status="needs review", reason=_EITHER, slip=None)
        earlier[part.name] = part, result
    return tuple(result.held_back() if policy.hold_back else result for _, result in earlier.values())


def _mark_part(variant: Variant, part: Part, text: str, policy: Policy, earlier: Earlier) -> Mark:
    if len(text) <= _KEPT and not text.strip(" \t\r\n\xa0\"'.…?_-"):
        return Mark(part.name, text, "blank", "No answer.")
    try:
        match part.kind:
            case "polygon":
                return mark_polygon(part, text, policy, earlier, variant)
            case "centre":
                return mark_centre(part, text, policy)
            case "count":
                return mark_count(part, text)
            case "choice":
                return mark_choice(part, text)
        return (mark_components if part.sense == "components" else mark_quantity)(
            part, text, policy, earlier, variant
        )
    except AnswerError as error:
        kept = MAX_DRAWING_LENGTH if part.kind in ("polygon", "centre") else _KEPT
        return Mark.for_review(part.name, str(error), text[:kept])
