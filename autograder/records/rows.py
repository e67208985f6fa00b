"""One submission's row of the gradebook."""

import uuid
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from .decisions import Decisions, Score


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass
class Row:
    """`student` is nbgrader's id, which is the name of the student's folder.

    `record` holds the reasons for the scores. `extension` and `decisions` are the history's, and the scores
    `follow` from the decisions of that version. `stored` is the row as it was read, if the gradebook has it.
    """

    student: str
    submission_id: str = field(default_factory=new_id)
    notebook_id: str = field(default_factory=new_id)
    timestamp: datetime | None = None
    extension: timedelta = timedelta()
    late_penalty: float | None = None
    scores: dict[str, Score] = field(default_factory=dict)
    record: dict[str, Any] = field(default_factory=dict)
    decisions: Decisions = Decisions()
    follows: str = ""
    stored: "Row | None" = None

    @property
    def raw_score(self) -> float:
        return round(sum(score.total for score in self.scores.values()), 6)

    @property
    def score(self) -> float:
        return round(max(0.0, self.raw_score - (self.late_penalty or 0.0)), 6)

    def copy(self) -> "Row":
        return replace(self, scores={name: Score(**vars(score)) for name, score in self.scores.items()})
