"""New marks beside what a person has decided. A decision belongs to the answer that it was made on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from .ledger import Row, Score
from .terms import digest


@dataclass(frozen=True)
class Outcome:
    """What the marker made of one part. `auto` is None if only a person can mark it.

    `file` is a fingerprint, where it takes the files to show that the answer has changed.
    """

    answer: str
    file: str
    points: float
    auto: float | None
    review: bool


def reading_key(name: str, answer: str, file: str) -> str:
    return digest(name, answer[:2000], "" if answer else file)


class Decisions:
    """A row's marks by hand, with those that were set aside when another answer took their place.

    `amended` says that the student's problems have changed since the row was graded.
    """

    def __init__(self, row: Row, fingerprint: str, amended: bool) -> None:
        self._amended = amended
        self._row, self._before, self._fingerprint = row, row.record, fingerprint
        self._kept: dict[str, list[Any]] = dict(row.record.get("decisions", {}))
        for name, answer in self._before.get("answers", {}).items():
            score = row.scores[name]
            if not self._was("excused", name) and not (self._was("outdated", name) and score.needs_review):
                file = self._before.get("files", {}).get(name, "" if answer else fingerprint)
                key = digest(name, answer, file, self._before["points"][name])
                self._kept.pop(key, None)
                if score.manual is not None or score.comment or self._accepted(name):
                    self._kept[key] = [score.manual, score.comment, self._accepted(name)]

    def _was(self, state: str, name: str) -> bool:
        return name in self._before.get(state, ())

    def _accepted(self, name: str) -> bool:
        """Whether the marker pressed Resolve."""
        return self._was("queried", name) and not self._row.scores[name].needs_review

    def _on(self, name: str, outcome: Outcome) -> list[Any] | None:
        return self._kept.get(digest(name, outcome.answer, outcome.file, outcome.points))

    def ceiling(self, outcomes: Mapping[str, Outcome], excused: Collection[str]) -> float:
        """The most that an attempt can come to, once a person has seen all that waits for one."""
        total = 0.0
        for name, outcome in outcomes.items():
            manual, _, accepted = name not in excused and self._on(name, outcome) or (None, "", False)
            auto = outcome.points if outcome.review and not accepted else outcome.auto or 0.0
            total += auto if manual is None else manual
        return round(total, 6)

    def enter(
        self, outcomes: Mapping[str, Outcome], excused: Collection[str], contest: bool
    ) -> dict[str, Any]:
        """Put an attempt's marks in the row. In a `contest`, it takes no mark by hand from another attempt.

        Returns what the record must keep for the next time.
        """
        outdated = []
        for name, outcome in outcomes.items():
            score = self._row.scores.setdefault(name, Score())
            if name in excused:
                review, score.manual = False, score.manual if self._was("excused", name) else None
            else:
                review = self._review(name, outcome, score, contest)
            if review and score.manual is not None:
                outdated.append(name)
            score.auto, score.needs_review = outcome.auto, review
        return {
            "answers": {name: outcome.answer for name, outcome in outcomes.items()},
            "files": {name: outcome.file for name, outcome in outcomes.items()},
            "points": {name: outcome.points for name, outcome in outcomes.items()},
            "queried": [name for name, outcome in outcomes.items() if outcome.review],
            "outdated": outdated,
            "excused": sorted(excused),
            "decisions": self._kept,
        }

    def _review(self, name: str, outcome: Outcome, score: Score, contest: bool) -> bool:
        before = self._before
        same = not before or (
            before["answers"][name] == outcome.answer
            and outcome.file in ("", before.get("files", {}).get(name, self._fingerprint))
            and not (contest and not outcome.answer and outcome.file != before.get("files", {}).get(name))
        )
        if (not same or self._was("excused", name)) and (decision := self._on(name, outcome)):
            score.manual, score.comment, accepted = decision
            return score.manual is None and outcome.review and not accepted
        if not same and contest:
            score.manual, score.comment = None, ""
        if score.manual is not None:
            # A score given by hand stands, but is queried if the answer, key or points change under it.
            still = score.needs_review and self._was("outdated", name)
            reweighted = before.get("points", {}).get(name, outcome.points) != outcome.points
            rekeyed = self._amended and outcome.auto not in (score.auto, score.manual)
            return still or not same or rekeyed or reweighted and score.manual > 0
        return outcome.auto is None if same and self._accepted(name) else outcome.review
