"""What every student's copy of an assignment says alike: its title, its terms, and where the answers go."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..variants.slots import AnswerSlot, Written

if TYPE_CHECKING:
    from ..issued import Issued


@dataclass(frozen=True)
class Cover:
    """`terms` gives the deadline, the late rule and the points. `slots` and `written` go by problem."""

    title: str
    terms: str
    slots: tuple[tuple[AnswerSlot, ...], ...]
    written: tuple[Written | None, ...]

    @classmethod
    def of(cls, issued: Issued) -> Cover:
        due, late = issued.assignment.due_text, issued.assignment.late
        terms = (f"{points(issued.max_score)}.", due and f"Due {due}.", str(late) if due and late else "")
        return cls(
            issued.title,
            " ".join(filter(None, terms)),
            tuple(problem.slots for problem in issued.problems),
            tuple(problem.written for problem in issued.problems),
        )


def points(number: float) -> str:
    return f"{number:g} point{'' if number == 1 else 's'}"
