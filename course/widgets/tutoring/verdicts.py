"""What a student is told of an answer at once. It never holds the exact answer, so a second try is still a try."""

from collections.abc import Mapping

from assignments.variants.policy import USUAL
from assignments.variants.problem import problem
from assignments.variants.variant import Part, Variant
from autograder.feedback.templating import subscripts
from autograder.marking import Mark, mark, read_back
from autograder.marking.steps import wrong_step
from autograder.tutor.skills import skill_of_mark, skill_of_part

from ..keeper import Json

_SYMBOLS = {"right": "✓", "carried": "✓", "partly right": "◐", "wrong": "✗"}


def verdicts(variant: Variant, answers: Mapping[str, str]) -> dict[str, Json]:
    """For each part that is answered, as course/web/practice/verdict.js describes it."""
    found = {}
    marked = zip(variant.parts, problem(variant).parts, mark(variant, answers), strict=True)
    for part, question, result in marked:
        if not result.typed.strip():
            continue
        reading, step = read_back(question, result.typed), wrong_step(variant, part, result)
        placed = _ticks(part, result)
        symbol, words = _SYMBOLS.get(result.status, "?"), result.reason
        # A polygon is worth checking before it is finished. Any other answer gets advice until it is whole.
        if not reading.ok and not placed:
            symbol, words = "?", reading.message
        elif not reading.ok and all(placed.values()):
            symbol, words = "◐", "The points that you have placed are right. Go on to the rest."
        if step and (reading.ok or step.stroke is not None):
            words = step.message
        found[part.name] = {
            "text": answers[part.name],
            "symbol": symbol,
            "right": result.status == "right",
            "words": str(subscripts(words)),
            "skills": _skills(variant, part, result) if reading.ok else [],
        }
    return found


def _skills(variant: Variant, part: Part, result: Mark) -> list[tuple[str, bool]]:
    """What a whole answer shows. One that is carried from an earlier mistake shows nothing either way."""
    if result.status == "right":
        return [(skill_of_part(variant, part).id, True)]
    # A polygon's mistakes are put down to its strokes.
    wrong = result.status in ("wrong", "partly right") and part.kind != "polygon"
    return [(skill_of_mark(variant, part, result).id, False)] if wrong else []


def _ticks(part: Part, result: Mark) -> dict[str, bool]:
    """Whether each point of a polygon is right. One that only follows from a wrong one is neither."""
    ticks = {}
    for point in result.points if part.kind == "polygon" else ():
        if point.point is not None:
            right = abs(point.point - part.points[point.name]) <= USUAL.point_band(part, point.name)
            if right or point.credit < 1:
                ticks[point.name] = right
    return ticks
