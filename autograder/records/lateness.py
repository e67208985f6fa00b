"""What lateness costs, worked out afresh from the deadline, the rule, an extension and what is known of a time."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from traitlets.config import Config

from assignments.deadline import Clock, LateRule, duration_words, is_after
from kinematics_core.errors import InputError

from ..intake.attempts import Time
from ..reading.submitted_folder import UNREADABLE_STAMP
from .ledger import Ledger
from .rows import Row
from .settings import has_late_plugin, penalty_method

Plugin = Callable[[str, float, float], float | None]  # of a student, their score and the seconds late
_AGES = timedelta(days=3650)


@dataclass(frozen=True)
class Lateness:
    """The assignment's own [late] comes before nbgrader's setting for the course."""

    due: datetime | None
    first_due: datetime | None
    clock: Clock
    rule: LateRule | None = None
    plugin: Plugin | None = None

    @classmethod
    def of(cls, ledger: Ledger) -> "Lateness":
        assignment, config = ledger.issued.assignment, ledger.config
        rule, plugin = assignment.late, None
        if not rule and has_late_plugin(config):
            plugin = _plugin(config)
        elif not rule and penalty_method(config) == "zero":
            rule = LateRule(1.0, clock=assignment.clock)
        return cls(ledger.due, ledger.first_due, assignment.clock, rule, plugin)

    def penalties(self, row: Row, score: float, time: Time) -> tuple[float, float]:
        """The least and the most that a score can lose. They differ only if the time is not known."""
        if not self.due or not (time.sent or time.said_late or time.time_fault):
            return 0.0, 0.0
        earliest = time.sent
        if not earliest and time.said_late and self.first_due:
            # The platform's deadline need not have moved when this one did.
            earliest = min(self.first_due, self.due) + timedelta(minutes=1)
        least = self._penalty(row, score, self.due, earliest) if earliest else 0.0
        return least, least if time.sent else self._penalty(row, score, self.due, self.due + _AGES)

    def _penalty(self, row: Row, score: float, due: datetime, sent: datetime) -> float:
        own = self.clock.later(due, row.extension)
        if self.rule:
            return round(max(0.0, score) * self.rule.share(due, row.extension, sent), 6)
        if self.plugin and is_after(sent, own):
            return max(0.0, min(self.plugin(row.student, score, (sent - own).total_seconds()) or 0.0, score))
        return 0.0

    def doubt(self, row: Row, time: Time) -> str:
        """Why the penalty is not known, if it is not."""
        least, most = self.penalties(row, row.raw_score, time)
        if least == most and not (time.time_fault == UNREADABLE_STAMP and not time.sent):
            return ""
        return time.time_fault or "The platform says that the work was late, but not by how much."

    def words(self, row: Row) -> str:
        """The sum, for the student."""
        if not (row.late_penalty and self.due):
            return ""
        when, why = "Handed in late.", ""
        if row.timestamp:
            own = self.clock.later(self.due, row.extension)
            when = (
                f"Handed in {self.clock.show(row.timestamp)}, which is {duration_words(row.timestamp - own)} "
                f"after your deadline of {self.clock.show(own)}."
            )
        if self.rule:
            why = f" {self.rule} That is {round(100 * row.late_penalty / row.raw_score, 1):g}% here."
        raw, lost, left = (round(each, 2) for each in (row.raw_score, row.late_penalty, row.score))
        return f"{when}{why} Your score is {raw:g} − {lost:g} = {left:g}."


def _plugin(config: Config) -> Plugin:
    from nbgrader.preprocessors import AssignLatePenalties

    def penalty(student: str, score: float, seconds: float) -> float | None:
        try:
            return float(step.plugin_inst.late_submission_penalty(student, score, seconds) or 0)
        except Exception as error:
            raise InputError(
                f"The late plugin in nbgrader_config.py failed for {student}: {error!r}"
            ) from None

    try:
        step = AssignLatePenalties(config=config)
        step.init_plugin()
    except Exception as error:
        raise InputError(f"The late plugin in nbgrader_config.py cannot be loaded: {error}") from None
    return penalty
