"""What a file's name in a platform's zip says: who sent it, when, and whether it was late."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from assignments.roster.headings import fold
from assignments.roster.students import Student

PAPER = "(paper)"  # the folder that a row of answers from paper seems to come from

_CANVAS = re.compile(r"([^_]*)(_LATE|_late)?_(\d{1,20})_(\d{1,20})_.+")
_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_.*")
_BLACKBOARD = re.compile(r"(.+?)_[^\W\d_]+_(\d{4}(?:-\d\d){5})(_.*|\.txt)")
_BRIGHTSPACE = re.compile(r"(\d+)-\d+ ?- ?(.+?) ?- ([^-]*\d{4}.*?)( - .*)?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Upload:
    """`sender` is one account on the platform, and `students` are those in the class whom it could be.

    `sent` is on the platform's clock. `serial` grows with each upload. A plain file has no sender.
    """

    students: frozenset[str]
    sender: str = ""
    name: str = ""
    sent: datetime | None = None
    serial: int | None = None
    late: bool = False
    receipt: bool = False


class Directory:
    """The class, by each thing that a file may be named after."""

    def __init__(self, students: list[Student], assignment: str) -> None:
        self.assignment = fold(assignment)
        self._index: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        self._readers = [self._moodle, self._blackboard, self._brightspace, self._canvas]
        # The class's own platform reads first, whatever a student has called their file.
        self._readers.sort(key=lambda read: not any(f"_{s.platform}" == read.__name__ for s in students[:1]))
        for student in students:
            ids, words = student.platform_ids, _words(student.name)
            # Turning the words round gives "Last First", wherever the name divides.
            names = ["".join(words[turn:] + words[:turn]) for turn in range(len(words))]
            codes = [student.id, student.email, student.email.partition("@")[0], ids.get("number", "")]
            for kind, keys in {
                "name": names,
                "any": [*names, *map(fold, [*codes, ids.get("login", "")])],
                "login": [ids.get("login", student.id).casefold(), student.id.casefold()],
                "canvas": [ids.get("canvas_id", "")],
                "lms": [ids.get("lms_user_id", "")],
            }.items():
                for key in filter(None, keys):
                    self._index[kind][key].add(student.id)

    def _find(self, kind: str, key: str) -> frozenset[str]:
        return frozenset(self._index[kind].get(key, ()))

    def mentioned(self, text: str) -> frozenset[str]:
        """Everyone whose id, number, address or whole name stands in the text."""
        found: set[str] = set()
        for piece in text.split("/"):
            words, covered = _words(re.sub(r"(?i)(\.(ipynb|json|txt|zip|pdf))+$", "", piece))[:40], 0
            for start in range(len(words)):
                # The longest match wins: "Wei Li Chen" does not also name Wei Li.
                for end in range(min(start + 10, len(words)), max(start, covered), -1):
                    key = "".join(words[start:end])
                    telling = len(key) > 2 or not key.isascii() or end - start == len(words)
                    if telling and key != self.assignment and (students := self._find("any", key)):
                        found |= students
                        covered = end
                        break
        return frozenset(found)

    def upload(self, path: str) -> Upload:
        if path.startswith(PAPER):
            return Upload(frozenset())  # the row's id is in its notebook
        for piece in path.split("/"):
            for read in self._readers:
                if upload := read(piece):
                    return upload
        return Upload(self.mentioned(path))

    def _moodle(self, piece: str) -> Upload | None:
        # The participant number belongs to one assignment, so it tells senders apart and no more.
        if not (match := _MOODLE.fullmatch(piece)):
            return None
        return Upload(self._find("name", fold(match[1])), f"moodle {match[2]}", match[1])

    def _brightspace(self, piece: str) -> Upload | None:
        if not (match := _BRIGHTSPACE.fullmatch(piece)):
            return None
        students = self._find("name", fold(match[2]))
        return Upload(students, f"brightspace {match[1]}", match[2], _brightspace_time(match[3]))

    def _blackboard(self, piece: str) -> Upload | None:
        if not (match := _BLACKBOARD.fullmatch(piece)):
            return None
        # Both the assignment's title and the login may hold underscores.
        words = match[1].split("_")
        logins = ("_".join(words[start:]) for start in range(1, len(words)))
        login = next((login for login in logins if self._find("login", login.casefold())), words[-1])
        sent = _time(*map(int, match[2].split("-")))
        students = self._find("login", login.casefold())
        return Upload(students, f"blackboard {login}", login, sent, receipt=match[3] == ".txt")

    def _canvas(self, piece: str) -> Upload | None:
        if not (match := _CANVAS.fullmatch(piece)):
            return None
        name, late, user, serial = match.groups()
        if self._index["canvas"]:
            students = self._find("canvas", user)
        elif not (students := self._find("lms", user) or self._find("name", fold(name))) and not late:
            return None  # an ordinary file with two numbers in its name
        return Upload(students, f"canvas {user}", name, serial=int(serial), late=bool(late))


def _words(text: str) -> list[str]:
    # Platforms drop apostrophes, so O'Brien is one word.
    return list(filter(None, map(fold, re.split(r"[^\w'’]+|_", text))))


def _brightspace_time(text: str) -> datetime | None:
    """From "Sep 24, 2024 926 PM", "24 September 2024 21_26" or "2024-09-24 2126"."""
    match = re.fullmatch(r"(?i)(.*) (\d{1,2})[_:.]?(\d\d) ?(?:([ap])\.?m\.?)?", text)
    if not match:
        return None
    date, hour, minute, half = match[1].lower(), int(match[2]), int(match[3]), match[4]
    if half:
        hour = hour % 12 + 12 * (half.lower() == "p")
    numbers = [int(number) for number in re.findall(r"\d{1,4}", date)]
    months = [number for number, month in enumerate(_MONTHS, 1) if re.search(rf"\b{month}", date)]
    if len(numbers) == 2 and len(months) == 1:
        return _time(max(numbers), months[0], min(numbers), hour, minute)
    return _time(*numbers, hour, minute) if len(numbers) == 3 else None


def _time(year: int, *rest: int) -> datetime | None:
    try:
        return datetime(year, *rest) if 1980 < year < 3000 else None  # type: ignore[arg-type]
    except ValueError:
        return None
