"""Reads typed answers, marks them, and writes the gradebook, feedback and exports."""

from typing import TYPE_CHECKING

from kinematics_core.lazy import lazy

if TYPE_CHECKING:
    from .answers import AnswerError, parse_answer
    from .marking import mark
    from .tutor.advising import advise

__all__ = ["AnswerError", "advise", "mark", "parse_answer"]

# So that a command which marks nothing starts quickly.
_HOMES = {
    "AnswerError": ".answers",
    "advise": ".tutor.advising",
    "mark": ".marking",
    "parse_answer": ".answers",
}
__getattr__, __dir__ = lazy(__name__, _HOMES)
