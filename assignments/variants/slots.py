"""Where each answer goes in an issued assignment, and what it is worth."""

from dataclasses import dataclass, field

from .pictures import Pictures
from .policy import Policy
from .variant import Kind


@dataclass(frozen=True)
class AnswerSlot:
    """A place for one answer. `name` is its variable in the notebook, and `part` its name in the family."""

    name: str
    part: str
    kind: Kind
    label: str
    points: float


@dataclass(frozen=True)
class Written:
    """A part that is answered in words and marked by hand."""

    name: str
    prompt: str
    label: str
    points: float


@dataclass(frozen=True)
class IssuedProblem:
    number: int
    title: str
    policy: Policy
    slots: tuple[AnswerSlot, ...]
    written: Written | None
    pictures: Pictures = field(default_factory=dict, repr=False, compare=False)

    @property
    def points(self) -> float:
        return round(
            sum(slot.points for slot in self.slots) + (self.written.points if self.written else 0), 6
        )
