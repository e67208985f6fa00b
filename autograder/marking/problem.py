"""Marks every part of one problem, in order, so that later parts can follow from earlier ones."""

from collections.abc import Mapping

from assignments.variants.policy import USUAL, Policy
from assignments.variants.variant import Part, Variant

from ..answers import AnswerError
from ..answers.working import MAX_DRAWING_LENGTH
from .marks import Mark
from .places import mark_centre, mark_polygon
from .quantities import mark_choice, mark_count, mark_quantity

# Of a longer text, only the start is kept to show.
_KEPT = 2000


def mark(variant: Variant, answers: Mapping[str, str | None], policy: Policy = USUAL) -> tuple[Mark, ...]:
    """One mark for each part. `answers` is keyed by part name; a missing one is blank."""
    earlier: dict[str, tuple[Part, Mark]] = {}
    for part in variant.parts:
        answer = answers.get(part.name)
        text = "" if answer is None else str(answer)
        try:
            if len(text) <= _KEPT and not text.strip(" \t\r\n\xa0\"'.…?_-"):
                result = Mark(part.name, text, "blank", "No answer.")
            elif part.kind == "polygon":
                result = mark_polygon(part, text, policy)
            elif part.kind == "centre":
                result = mark_centre(part, text, policy)
            elif part.kind == "count":
                result = mark_count(part, text)
            elif part.kind == "choice":
                result = mark_choice(part, text)
            else:
                result = mark_quantity(part, text, policy, earlier, variant)
        except AnswerError as error:
            kept = MAX_DRAWING_LENGTH if part.kind in ("polygon", "centre") else _KEPT
            result = Mark.for_review(part.name, str(error), text[:kept])
        earlier[part.name] = part, result
    return tuple(result.held_back() if policy.hold_back else result for _, result in earlier.values())
