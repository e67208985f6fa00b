"""All that a score depends on besides the work, and whether a stored score still follows from it."""

import hashlib
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal

from assignments.issued import Issued

from ..intake.attempts import HandIn, Time
from .decisions import digest
from .lateness import Lateness
from .ledger import Ledger
from .rows import Row

Change = Literal["", "work", "rules", "decisions", "lost", "time", "penalty"]


def marks_digest(row: Row) -> str:
    """Changes with anything that a marker can change."""
    return digest(sorted((name, *vars(score).values()) for name, score in row.scores.items()))


@dataclass(frozen=True)
class Terms:
    issued: Issued
    lateness: Lateness
    full_marks: tuple[str, ...] = ()

    @classmethod
    def of(cls, ledger: Ledger) -> "Terms":
        return cls(ledger.issued, Lateness.of(ledger), tuple(ledger.full_marks))

    @cached_property
    def rules(self) -> str:
        """Changes with whatever can move the marks before any late penalty."""
        return self._rules(sorted(self.full_marks))

    @cached_property
    def _first_rules(self) -> str:
        """As the first release's records have it."""
        return "" if self.full_marks else self._rules(self.issued.due)

    def _rules(self, more: list[str] | datetime | None) -> str:
        problems = [
            (
                {key: value for key, value in vars(problem.policy).items() if key != "hold_back"},
                [slot.points for slot in problem.slots],
                problem.written and problem.written.points,
            )
            for problem in self.issued.problems
        ]
        return hashlib.sha256(repr((problems, more)).encode()).hexdigest()[:16]

    def student_id(self, row: Row) -> str:
        return self.issued.course.id_of(row.student)

    def problems(self, row: Row) -> int:
        """Changes with the wording or the keys of this student's problems."""
        with suppress(OSError):
            return zlib.crc32(self.issued.student_file(self.student_id(row)).read_bytes())
        return 0

    def times(self, row: Row, hand_in: HandIn) -> list[Time]:
        """Of each attempt. Where none has a time, one that was entered in the gradebook stands."""
        times: list[Time] = list(hand_in.attempts)
        if row.timestamp and not row.record.get("stamped") and not is_stamped(hand_in):
            times[-1] = Time(row.timestamp)
        return times

    def contenders(self, row: Row, hand_in: HandIn) -> dict[int, tuple[float, float]]:
        """The attempts that could count, latest first, back to the last that lateness costs nothing.

        By its place among the attempts, each has what full marks would lose.
        """
        found: dict[int, tuple[float, float]] = {}
        for index, time in reversed(list(enumerate(self.times(row, hand_in)))):
            if not (found and hand_in.attempts[index].overruled):
                found[index] = self.lateness.penalties(row, self.issued.max_score, time)
                if not found[index][1]:
                    break
        return found

    def contest(self, row: Row, hand_in: HandIn) -> str:
        """Changes with anything that could make another attempt the best."""
        contenders = self.contenders(row, hand_in)
        return digest(contenders, marks_digest(row)) if len(contenders) > 1 else ""

    def change(self, row: Row, hand_in: HandIn) -> Change:
        """What has changed since the row was graded."""
        record = row.record
        if not record or graded_fingerprint(row, hand_in) != hand_in.fingerprint:
            return "work"
        if record["rules"] not in (self.rules, self._first_rules):
            return "rules"
        if "problems" in record and record["problems"] != self.problems(row):
            return "rules"
        if row.follows != row.decisions.version:
            return "decisions"
        time = self.times(row, hand_in)[record.get("attempt", -1)]
        if time.sent != row.timestamp:
            return "time"
        penalty = self.lateness.penalties(row, row.raw_score, time)[0]
        moved = (
            abs(penalty - (row.late_penalty or 0)) > 1e-6
            or row.stored
            and row.stored.extension != row.extension
        )
        return "penalty" if moved or record.get("contest", "") != self.contest(row, hand_in) else ""


def is_stamped(hand_in: HandIn) -> bool:
    return any(attempt.sent or attempt.said_late for attempt in hand_in.attempts)


def graded_fingerprint(row: Row, hand_in: HandIn) -> str:
    """The first release looked only at the last attempt."""
    stored = row.record.get("fingerprint", "")
    early = "attempt" not in row.record and stored == hand_in.attempts[-1].fingerprint
    return hand_in.fingerprint if early else stored
