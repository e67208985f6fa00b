"""Deadlines and the late rule, by the instructor's own calendar and clock.

Every stored time is in UTC with no zone attached, as nbgrader keeps it.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from kinematics_core.errors import InputError

_SECONDS = {"m": 60, "h": 3600, "d": 86400}


@dataclass(frozen=True)
class Clock:
    """With no `zone`, it is this computer's."""

    zone: tzinfo | None = None

    def local(self, utc: datetime) -> datetime:
        return utc.replace(tzinfo=UTC).astimezone(self.zone)

    def utc(self, shown: datetime) -> datetime:
        """The moment at which this clock shows a time, unless the time has a zone of its own."""
        return shown.replace(tzinfo=shown.tzinfo or self.zone).astimezone(UTC).replace(tzinfo=None)

    def later(self, utc: datetime, by: timedelta) -> datetime:
        """Whole days are the calendar's: a day after 17:00 is 17:00, even if the clocks change that night."""
        days = timedelta(days=by.days)
        return (self.utc(self.local(utc).replace(tzinfo=None) + days) if days else utc) + by - days

    def show(self, utc: datetime) -> str:
        shown = self.local(utc)
        offset = f"{shown:%z}"
        return f"{shown:%d %B %Y, %H:%M} UTC" + (f"{offset[:3]}:{offset[3:5]}" if shown.utcoffset() else "")

    def days_late(self, due: datetime, sent: datetime) -> int:
        """A part of a day counts as a day."""
        days = max(0, (sent - due).days - 1)
        while is_after(sent, self.later(due, timedelta(days=days))):
            days += 1
        return days


def is_after(sent: datetime, deadline: datetime) -> bool:
    """A deadline of 23:59 lasts for as long as a clock shows 23:59."""
    return sent >= deadline + timedelta(seconds=1 if deadline.second else 60)


@dataclass(frozen=True)
class LateRule:
    """The `[late]` table. `per_day` is a share of the score, and work after `last_day` earns nothing."""

    per_day: float = 0.0
    grace: timedelta = timedelta()
    last_day: datetime | None = None
    clock: Clock = Clock()

    def share(self, due: datetime, extension: timedelta, sent: datetime) -> float:
        """How much of the score is lost. An extension moves the last day along with the deadline."""
        own = self.clock.later(due, extension)
        if not is_after(sent, self.clock.later(own, self.grace)):
            return 0.0
        if self.last_day and is_after(sent, self.clock.later(self.last_day, extension)):
            return 1.0
        return min(1.0, self.per_day * self.clock.days_late(own, sent))

    def __str__(self) -> str:
        cost = f"loses {self.per_day * 100:g}% of its score for each day or part of a day"
        said = [f"Late work {'earns nothing' if self.per_day == 1 else cost}."] if self.per_day else []
        if self.grace and said:
            said.append(f"A delay of up to {duration_words(self.grace)} costs nothing.")
        if self.last_day:
            said.append(f"Work handed in after {self.clock.show(self.last_day)} earns nothing.")
        return " ".join(said)


def duration_words(span: timedelta) -> str:
    counts = {"day": span.days, "hour": span.seconds // 3600, "minute": span.seconds // 60 % 60}
    said = [f"{count} {unit}{'s' * (count != 1)}" for unit, count in counts.items() if count]
    return " ".join(said) or "less than a minute"


def read_zone(name: object) -> ZoneInfo:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo("_".join(str(name).split()))
    raise InputError(f"'{name}' is not a time zone. Write it as Europe/Berlin or UTC.")


def read_deadline(value: object, key: str, zone: tzinfo | None) -> tuple[datetime, Clock]:
    """The moment, and the clock that it was written by. A date alone means the end of that day."""
    with suppress(ValueError, OverflowError, OSError):
        if isinstance(value, str):
            text = " ".join(value.split())
            value = (date if len(text) <= 10 else datetime).fromisoformat(text)
        if type(value) is date:
            value = datetime.combine(value, time(23, 59, 59))
        if isinstance(value, datetime) and 1971 < value.year < 2900:
            # An offset that is not this computer's is that of an instructor who is somewhere else.
            elsewhere = value.utcoffset() and value.utcoffset() != value.astimezone().utcoffset()
            clock = Clock(zone or (value.tzinfo if elsewhere else None))
            return clock.utc(value), clock
    raise InputError(f"'{key}' must be a date, or a date and time such as 2027-03-01T17:00.")


def read_late_rule(table: Mapping[str, Any], due: datetime | None, clock: Clock) -> LateRule:
    last_day = read_deadline(table["last_day"], "last_day", clock.zone)[0] if "last_day" in table else None
    if last_day and due and last_day < due:
        raise InputError("[late] last_day comes before `due`. Move it too, or take it out.")
    if not last_day and "per_day" not in table:
        raise InputError('[late] needs per_day, such as per_day = "10%", or last_day.')
    return LateRule(
        read_share(table.get("per_day", 0), "[late] per_day"),
        _duration(table.get("grace", 0)),
        last_day,
        clock,
    )


def read_share(value: object, name: str) -> float:
    if match := re.fullmatch(r"(\d*\.?\d+)(%?)", "".join(str(value).split()).replace(",", ".")):
        # A bare 1 could be all of the score, or 1% of it.
        if match[2] and float(match[1]) <= 100:
            return float(match[1]) / 100
        if float(match[1]) < 1:
            return float(match[1])
    raise InputError(f'{name} must be a share from "0%" to "100%", in quotes, not {value!r}.')


def _duration(value: object) -> timedelta:
    text = "".join(str(value).split()).replace(",", ".").lower()
    piece = r"(\d{1,4}(?:\.\d+)?)(minutes?|mins?|m|hours?|hrs?|h|days?|d)"
    if text != "0" and not re.fullmatch(f"(?:{piece}){{1,3}}", text):
        raise InputError(f'[late] grace must be a time such as "15 minutes" or "2 hours", not {value!r}.')
    return timedelta(seconds=sum(float(n) * _SECONDS[unit[0]] for n, unit in re.findall(piece, text)))
