"""The course's history: what came in and what was decided. It is only ever added to.

It is written twice, a line of JSON for each event, so that either copy can mend the other.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError

from .storage import check_format, set_aside, write_whole

COPIES = ("history.jsonl", "private/history.jsonl")


@dataclass(frozen=True)
class Event:
    """An entry has a `number` and `words`, and can be taken back. The other events are bookkeeping.

    `id` is a digest of this event and all before it. `time` is UTC. Three `facts` mean the same in every kind:
    `undoes` is the number of an entry, `moves` leads from students' old ids to their new, and `files` gives
    the new version of each file that the history vouches for.
    """

    id: str
    time: datetime
    kind: str
    number: int = 0
    words: str = ""
    assignment: str = ""
    student: str = ""
    facts: dict[str, Any] = field(default_factory=dict)


class History:
    """Use it only while the course is locked."""

    _last_read: "History | None" = None

    def __init__(self, root: Path) -> None:
        self.root, self.paths = root, [root / name for name in COPIES]
        self.events = _read_both(*self.paths)
        self._stamp = self._on_disk()

    @classmethod
    def of(cls, root: Path) -> "History":
        last = cls._last_read
        if not (last and last.root == root and last._stamp == last._on_disk()):
            last = cls._last_read = cls(root)
        return last

    def _on_disk(self) -> list[tuple[int, int] | None]:
        found = (path.stat() if path.exists() else None for path in self.paths)
        return [status and (status.st_size, status.st_mtime_ns) for status in found]

    def add(self, kind: str, words: str = "", assignment: str = "", student: str = "", **facts: Any) -> Event:
        number = next((event.number for event in reversed(self.events) if event.number), 0) + 1
        told = {"number": number, "words": words} if words else {}
        row = {"kind": kind, **told, "assignment": assignment, "student": student, "facts": facts}
        body = json.loads(json.dumps({key: value for key, value in row.items() if value}))
        now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
        event = Event(_id(self.head, body), now, **body)
        line = json.dumps({"format": 1, "id": event.id, "time": now.isoformat(), **body}, ensure_ascii=False)
        for path in self.paths:
            try:
                with path.open("ab") as file:
                    file.write(f"{line}\n".encode(errors="backslashreplace"))
            except OSError as error:
                raise InputError(f"Cannot write {path}: {error.strerror}.") from None
        self.events.append(event)
        self._stamp = self._on_disk()
        for name in ("_ids", "entries", "undone"):
            self.__dict__.pop(name, None)
        return event

    @property
    def head(self) -> str:
        """What is worked out from the history notes this, so that it can tell if the history has lost events."""
        return self.events[-1].id if self.events else ""

    def knows(self, head: str | None) -> bool:
        return head in self._ids

    @cached_property
    def _ids(self) -> set[str]:
        return {event.id for event in self.events}

    @cached_property
    def entries(self) -> list[Event]:
        """Oldest first, each with its student's id as it is today."""
        return self._as_today(lambda event: bool(event.number))

    def _as_today(self, wanted: Callable[[Event], bool]) -> list[Event]:
        """Some events, oldest first, with each student followed through later changes of id."""
        found, today = [], dict[str, str]()
        for event in reversed(self.events):
            if wanted(event):
                found.append(_following(event, today))
            today = _earlier(today, event)
        return found[::-1]

    @cached_property
    def undone(self) -> dict[int, int]:
        """For each entry that is taken back, the entry that did it. An undo can be taken back in its turn."""
        undone: dict[int, int] = {}
        for event in reversed(self.events):
            if "undoes" in event.facts and event.number not in undone:
                undone[event.facts["undoes"]] = event.number
        return undone

    def last(self) -> Event | None:
        """The latest entry that stands, other than an undo or a decision that was `found` from before the history."""
        standing = (each for each in reversed(self.entries) if each.number not in self.undone)
        return next((each for each in standing if not {"undoes", "found"} & set(each.facts)), None)

    def standing(self, assignment: str, *kinds: str) -> list[Event]:
        """An assignment's events that have not been taken back, oldest first, with today's ids."""
        return self._as_today(
            lambda each: (
                each.assignment == assignment and each.kind in kinds and each.number not in self.undone
            )
        )

    def by_student(self, assignment: str, *kinds: str) -> dict[str, list[Event]]:
        found = defaultdict(list)
        for event in self.standing(assignment, *kinds):
            found[event.student].append(event)
        return found

    def ever(self, assignment: str, *kinds: str) -> list[Event]:
        """Whether or not they were taken back."""
        return [each for each in self.events if each.assignment == assignment and each.kind in kinds]


def _following(event: Event, today: dict[str, str]) -> Event:
    return replace(event, student=today[event.student]) if event.student in today else event


def _earlier(today: dict[str, str], event: Event) -> dict[str, str]:
    """From the ids before an event to today's."""
    moves = event.facts.get("moves")
    return today | {old: today.get(new, new) for old, new in moves.items()} if moves else today


def _id(before: str, body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps([before, body]).encode()).hexdigest()[:12]


def _read_both(first: Path, second: Path) -> list[Event]:
    """The fuller copy is the history, so long as the other holds nothing else."""
    data = [path.read_bytes() if path.exists() else b"" for path in (first, second)]
    if data[0] == data[1]:
        events = [event for event, _ in _sound(first, data[0], verify=False)]
        if len(events) == len(data[0].splitlines()) and data[0][-1:] in b"\n":
            return events
    copies = [list(_sound(path, each)) for path, each in zip((first, second), data, strict=True)]
    short, full = sorted(copies, key=len)
    if short and short[-1][0].id != full[len(short) - 1][0].id:
        raise InputError(
            f"{first} and {second} tell different histories, as when two computers work on one course at once. "
            "Move the one that you do not want out of the course. The other is then used."
        )
    if all(len(each.splitlines()) > len(full) + 1 for each in data):
        raise InputError(
            f"Line {len(full) + 1} of {first} is damaged in both copies. Restore one from a backup."
        )
    whole = b"".join(line + b"\n" for _, line in full)
    for path, held, sound in zip((first, second), data, copies, strict=True):
        if len(held.splitlines()) > len(sound) + 1:  # more is wrong than a last line that was cut short
            set_aside(path)
        if held != whole:
            write_whole(path, whole)
    return [event for event, _ in full]


def _sound(path: Path, data: bytes, verify: bool = True) -> Iterator[tuple[Event, bytes]]:
    """The events with their lines, up to the first that is damaged."""
    before = ""
    for line in data.removeprefix(b"\xef\xbb\xbf").splitlines():
        event = None
        with suppress(ValueError, KeyError, TypeError, AttributeError):
            body = json.loads(line)
            version, own, time = (body.pop(key) for key in ("format", "id", "time"))
            if version != 1:
                event = Event(own, datetime.min, "")
            elif not verify or own == _id(before, body):
                event = Event(own, datetime.fromisoformat(time), **body)
        if not event:
            return
        check_format({"format": version}, str(path))
        before = event.id
        yield event, line
