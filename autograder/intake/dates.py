"""Dates and times as platforms print them, in the teacher's own language."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache

_LANGUAGES = """de fr es it pt nl sv da nb nn fi pl cs sk sl hr sr sr_Latn hu ro bg el tr ru uk ca eu gl et lv lt
    is cy ga id ms vi ja ko zh zh_Hant ar he hi"""
_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_CLOCK = re.compile(r"(?<![\d.:])(\d\d?) ?[:._h时時시] ?(\d\d)(?:[:.](\d\d))?(?!\d|[.:]\d)")


@dataclass(frozen=True)
class _Language:
    months: dict[str, int]
    days: tuple[str, ...]
    morning: str = "am"
    afternoon: str = "pm"


def read_date(text: str) -> datetime | None:
    """What a clock showed, from "Monday, 21 December 2026, 6:06 PM". None unless there is just one reading."""
    text = unicodedata.normalize("NFKC", text)[:100]
    if not (clocks := list(_CLOCK.finditer(text))):
        return None
    clock = clocks[-1]
    date = f"{text[: clock.start()]} {text[clock.end() :]}"
    words, readings = _words(date), set[datetime | None]()
    for language in _languages():
        # The weekday tells languages apart: listopad is November in Polish, and October in Croatian.
        day = max((name for name in language.days if name in words), key=len, default="")
        month = max((name for name in language.months if name in words), key=len, default="")
        if month or day:
            rest = words.replace(day or "\0", " ", 1).replace(month or "\0", " ", 1)
            if time := _time(rest, language.months.get(month), clock, language, "/" in date):
                if day or language is _english():
                    return time
                readings.add(time)
    readings = readings or {_time(words, None, clock, _english(), "/" in date)}
    return readings.pop() if len(readings) == 1 else None


def _time(
    words: str, month: int | None, clock: re.Match[str], language: _Language, slashes: bool
) -> datetime | None:
    numbers = [int(number) for number in re.findall(r"\d+", words)]
    if month and len(numbers) == 2:
        numbers = [max(numbers), month, min(numbers)]
    elif len(numbers) == 3 and numbers[2] > 31:
        day, month, year = numbers
        if slashes and day != month and max(day, month) <= 12:
            return None  # Americans put the month first
        numbers = [year, month, day] if month <= 12 else [year, day, month]
    hour = int(clock[1])
    for later, names in enumerate([("am", "a m", language.morning), ("pm", "p m", language.afternoon)]):
        if hour <= 12 and any(_words(name) in words for name in names):
            hour = hour % 12 + 12 * later
    with suppress(ValueError):
        year, month, day = numbers
        if 1980 < year < 2400:  # a Buddhist or Islamic year is not taken for ours
            return datetime(year, month, day, hour, int(clock[2]), int(clock[3] or 0))
    return None


def _words(text: str) -> str:
    """Its words and numbers, without case or accents, each between spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " {} ".format(" ".join(re.findall(r"\d+|[^\W\d_]+", bare)))


@cache
def _english() -> _Language:
    names = enumerate(_MONTHS.split(), 1)
    months = {_words(name[:length]): number for number, name in names for length in (3, 4, 9)}
    return _Language(months, tuple(map(_words, _DAYS.split())))


def _languages() -> Iterator[_Language]:
    """Each is loaded only if those before it do not fit."""
    yield _english()
    yield from map(_language, _LANGUAGES.split())


@cache
def _language(code: str) -> _Language:
    from babel import Locale

    locale, forms = Locale.parse(code), ("format", "stand-alone")
    months = {
        _words(name): number
        for form in forms
        for width in ("abbreviated", "wide")
        for number, name in locale.months[form][width].items()
    }
    days = tuple(_words(name) for form in forms for name in locale.days[form]["wide"].values())
    periods = locale.day_periods["format"]["abbreviated"]
    return _Language(months, days, periods["am"], periods["pm"])
