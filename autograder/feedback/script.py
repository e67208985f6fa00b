"""One student's marked work: what the feedback page and the class report are made from."""

from collections.abc import Sequence
from dataclasses import dataclass

from assignments.variants.policy import Policy
from assignments.variants.variant import Variant

from ..marking import Mark


@dataclass(frozen=True)
class ScoredPart:
    """`score` is the final one, out of `points`. It is `manual` if a person gave it. `scan` is SVG."""

    label: str
    mark: Mark
    score: float
    points: float
    manual: bool = False
    comment: str = ""
    scan: str = ""

    @property
    def pending(self) -> bool:
        return self.mark.review and not self.manual


@dataclass(frozen=True)
class WrittenPart:
    """`prompt` is Markdown. `score` is None until a person has marked it."""

    label: str
    prompt: str
    text: str
    score: float | None
    points: float
    comment: str = ""
    scan: str = ""


@dataclass(frozen=True)
class ScoredProblem:
    """`figure` is the SVG that was frozen at issue. Without it the page draws its own, which is slower."""

    variant: Variant
    policy: Policy
    parts: Sequence[ScoredPart]
    written: WrittenPart | None = None
    figure: str = ""


@dataclass(frozen=True)
class Script:
    """`status` is "graded", "needs review" or "not submitted". `score` is after the `late_penalty`.

    `late_sum` shows that penalty's sum. The student sees the `notes`; only the instructor sees the `flags`.
    Work that was `scanned` has its `pages`, as SVG.
    """

    student_id: str
    name: str
    status: str
    score: float | None
    max_score: float
    problems: Sequence[ScoredProblem] = ()
    late_penalty: float = 0.0
    notes: Sequence[str] = ()
    flags: Sequence[str] = ()
    late_sum: str = ""
    scanned: bool = False
    pages: Sequence[str] = ()
