"""New marks beside what a person has decided. A decision belongs to the answer that it was made on."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from assignments.history import Event

Decision = dict[str, Any]


def digest(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, default=repr).encode()).hexdigest()[:16]


@dataclass
class Score:
    auto: float | None = None
    needs_review: bool = True
    manual: float | None = None
    extra: float | None = None
    comment: str = ""

    @property
    def total(self) -> float:
        given = self.auto if self.manual is None else self.manual
        return 0.0 if given is None else given + (self.extra or 0.0)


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


def reading_key(name: str, answer: str, file: str, paper: str = "") -> str:
    """What a person read on a piece of `paper` holds, whatever a later scan makes of it."""
    return digest(name, paper) if paper else digest(name, answer[:2000], "" if answer else file)


def on_show(record: Mapping[str, Any], name: str, auto: float | None) -> dict[str, Any]:
    """What a decision is made on: the part as it was last graded. The first release kept less of that."""
    answer = record["answers"][name]
    return {
        "answer": digest(answer),
        "file": record.get("files", {}).get(name, "" if answer else record["fingerprint"]),
        "points": record["points"][name],
        "auto": auto,
        "problems": record.get("problems"),
        "full": name in record.get("excused", ()),
    }


@dataclass(frozen=True)
class Decisions:
    """One student's marks by hand, oldest first. Each names its `part`, says what it was made `on`, and sets
    any of `manual` with `accepted`, `extra`, `comment` and `readings`.

    An early release set decisions `aside` under a digest of their answer, when another answer took its place.
    """

    events: Sequence[Event] = ()

    @property
    def version(self) -> str:
        return digest([event.id for event in self.events])

    @property
    def readings(self) -> dict[str, str]:
        """What a person read each answer as, by its `reading_key`."""
        found = {key: text for each in self.events for key, text in each.facts.get("readings", {}).items()}
        return {key: text for key, text in found.items() if text}

    def about(self, name: str, outcome: Outcome) -> list[Decision]:
        found, key = [], digest(name, outcome.answer, outcome.file, outcome.points)
        for facts in (event.facts for event in self.events):
            if aside := facts.get("aside", {}).get(key):
                found.append(dict(zip(("manual", "comment", "accepted"), aside, strict=True)))
            elif facts.get("part") == name:
                found.append(facts)
        return found


def _on_full_marks(decision: Decision) -> bool:
    return bool(decision.get("on", {}).get("full"))


def _only_accepts(decision: Decision) -> bool:
    return bool(decision.get("accepted")) and decision.get("manual") is None


@dataclass(frozen=True)
class Judgement:
    """The decisions, applied to one attempt. In a `contest`, it takes no mark by hand from another attempt.

    `problems` changes with the student's keys, which have been `amended` or not. `last_file` is the fingerprint
    of the last attempt alone, which is all that the first release took.
    """

    decisions: Decisions
    full_marks: Collection[str]
    contest: bool
    problems: int
    amended: bool
    last_file: str

    def score(self, name: str, outcome: Outcome) -> Score:
        made, full = self.decisions.about(name, outcome), name in self.full_marks
        # Full marks for everyone set aside the marks that were given before, until they are taken back.
        # A mark that was given since stands either way, but accepting full marks accepts no other.
        marks = [each for each in made if _on_full_marks(each) == full or not (full or _only_accepts(each))]
        mark = self._latest(marks, "manual", outcome)
        extra, comment = (self._latest(made, key, outcome).get(key) for key in ("extra", "comment"))
        if (manual := mark.get("manual")) is not None:
            review = not full and self._is_outdated(mark, outcome)
        elif mark.get("accepted") and self._is_on(mark, outcome):
            review = outcome.auto is None
        else:
            review = outcome.review
        return Score(outcome.auto, review, manual, extra, comment or "")

    def ceiling(self, outcomes: Mapping[str, Outcome]) -> float:
        """The most that an attempt can come to, once a person has seen all that waits for one."""
        scores = ((self.score(name, outcome), outcome.points) for name, outcome in outcomes.items())
        return round(sum(most if s.needs_review and s.manual is None else s.total for s, most in scores), 6)

    def _latest(self, made: list[Decision], key: str, outcome: Outcome) -> Decision:
        made = [each for each in made if key in each]
        own = [each for each in made if self._is_on(each, outcome)]
        return (own or not self.contest and made or [{}])[-1]

    def _is_on(self, decision: Decision, outcome: Outcome) -> bool:
        if not (on := decision.get("on")):
            return True
        if on["answer"] != digest(outcome.answer):
            return False
        if on["problems"] is None and on["file"] == self.last_file:
            return True
        return outcome.file == on["file"] or not outcome.file and bool(outcome.answer or not self.contest)

    def _is_outdated(self, mark: Decision, outcome: Outcome) -> bool:
        """A score given by hand stands, but is queried if the answer, key or points change under it."""
        if not (on := mark.get("on")):
            return False
        amended = self.amended if on["problems"] is None else on["problems"] != self.problems
        rekeyed = amended and outcome.auto not in (on["auto"], mark["manual"])
        reweighted = on["points"] != outcome.points and mark["manual"] > 0
        return not self._is_on(mark, outcome) or rekeyed or reweighted
