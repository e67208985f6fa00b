"""What a file's name in a platform's zip says: who sent it, when, and whether it was late."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from assignments.roster.headings import fold
from assignments.roster.students import Student

from .arrivals import PAPER, Participant
from .dates import read_date

_MOODLE = re.compile(r"(.*?)_(\d+)_assignsubmission_.*")
_BLACKBOARD = re.compile(r"(.+?)_[^\W\d_]+_(\d{4}(?:-\d\d){5})(_.*|\.txt)")
_BRIGHTSPACE = re.compile(r"(\d+)-\d+ ?- ?(.+?) ?- ([^-]*\d{4}.*?)( - .*)?")
# Canvas's own part of a name ends with the student's number, then the upload's or the kind of a typed entry.
_CANVAS = re.compile(r"(?=_(\d{1,20})(_LATE)?_(?:(\d{1,20})_.|(?:text|link)\.html$))")
_ANONYMOUS = re.compile(
    r"(?i:(late_)?anon(_late)?_([a-z0-9]{1,20})(_late)?)_(?:(\d{1,20})_.+|(?:text|link)\.html)"
)
_LATE = re.compile(r"(?<![^\W_])LATE(?![^\W_])")


@dataclass(frozen=True)
class Upload:
    """`sender` is one account on the platform, and `students` are those in the class whom it could be.

    `sent` is on the platform's clock, and `time_fault` says why it could not be read. `serial` grows with each
    upload. `late` is None unless the platform says. `stem` is the platform's own part of the name.
    A plain file has no sender, and an anonymous sender no name.
    """

    students: frozenset[str]
    sender: str = ""
    name: str = ""
    sent: datetime | None = None
    serial: int | None = None
    late: bool | None = None
    receipt: bool = False
    stem: str = ""
    time_fault: str = ""

    @property
    def platform(self) -> str:
        return self.sender.partition(" ")[0]


class Directory:
    """The class, by each thing that a file may be named after."""

    def __init__(
        self, students: list[Student], assignment: str, participants: Mapping[str, Participant] | None = None
    ) -> None:
        self.assignment, self.participants = fold(assignment), participants or {}
        self._index: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        self._uploads: dict[str, Upload] = {}
        self._readers = [self._moodle, self._blackboard, self._brightspace, self._canvas]
        # The class's own platform reads first, whatever a student has called their file.
        self._readers.sort(key=lambda read: not any(f"_{s.platform}" == read.__name__ for s in students[:1]))
        held = {student.id.casefold() for student in students}
        for student in students:
            ids, former = (
                student.platform_ids,
                [old for old in student.former_ids if old.casefold() not in held],
            )
            logins = [student.id, *former, ids.get("login", "")]
            # Turning the words round gives "Last First", wherever the name divides.
            spellings = map(_words, (student.name, *student.former_names))
            names = [
                "".join(words[turn:] + words[:turn]) for words in spellings for turn in range(len(words))
            ]
            codes = [*logins, student.email, ids.get("number", "")]
            for kind, keys in {
                "name": names,
                "any": [*names, *map(fold, [*codes, student.email.partition("@")[0]])],
                "code": [code.casefold() for code in codes],
                "login": [login.casefold() for login in logins],
                "word": _words(student.name),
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

    def participant(self, row: Participant) -> frozenset[str]:
        """Those whom a row of Moodle's worksheet could be. Its name counts only if nothing else fits."""
        found = (self._find("code", code.casefold()) for code in (row.email, *row.codes))
        return next(filter(None, found), self._find("name", fold(row.name)))

    def upload(self, path: str) -> Upload:
        if path not in self._uploads:
            self._uploads[path] = self._read(path)
        return self._uploads[path]

    def _read(self, path: str) -> Upload:
        if path.startswith(PAPER):
            return Upload(frozenset())  # the row's id is in its notebook
        for piece in path.split("/"):
            for read in self._readers:
                if upload := read(piece):
                    return upload
        # The mark may have outlived a renaming. One inside a zip is the student's own word.
        outside = re.split(r"(?i)\.zip/", path)[0]
        students = self.mentioned(path)
        return Upload(
            students, late=bool(_LATE.search(outside)) and not self._is_called_late(students) or None
        )

    def _is_called_late(self, students: frozenset[str]) -> bool:
        return bool(students & self._find("word", "late"))

    def _moodle(self, piece: str) -> Upload | None:
        if not (match := _MOODLE.fullmatch(piece)):
            return None
        # The participant number belongs to one assignment, so only that assignment's worksheet says whose it is.
        row = self.participants.get(match[2])
        students = row and self.participant(row) or self._find("name", fold(match[1]))
        return Upload(students, f"moodle {match[2]}", match[1], stem=f"{match[1]}_{match[2]}")

    def _brightspace(self, piece: str) -> Upload | None:
        if not (match := _BRIGHTSPACE.fullmatch(piece)):
            return None
        # It leaves the colon out of the time: "Sep 24, 2024 926 PM".
        sent = read_date(re.sub(r"(?<= )(\d\d?)(\d\d)(?=\D*$)", r"\1:\2", match[3]))
        fault = "" if sent else f"The time in its name, '{match[3]}', cannot be read."
        students, stem = self._find("name", fold(match[2])), piece[: match.end(3)]
        return Upload(students, f"brightspace {match[1]}", match[2], sent, stem=stem, time_fault=fault)

    def _blackboard(self, piece: str) -> Upload | None:
        if not (match := _BLACKBOARD.fullmatch(piece)):
            return None
        # Both the assignment's title and the login may hold underscores.
        words = match[1].split("_")
        logins = ("_".join(words[start:]) for start in range(1, len(words)))
        login = next((login for login in logins if self._find("login", login.casefold())), words[-1])
        sent = read_date("{}-{}-{} {}:{}:{}".format(*match[2].split("-")))
        fault = "" if sent else f"The time in its name, '{match[2]}', cannot be read."
        students = self._find("login", login.casefold())
        return Upload(
            students, f"blackboard {login}", login, sent, receipt=match[3] == ".txt", time_fault=fault
        )

    def _canvas(self, piece: str) -> Upload | None:
        if match := _ANONYMOUS.fullmatch(piece):
            serial, late = int(match[5] or 0) or None, bool(match[1] or match[2] or match[4])
            stem = piece[: max(match.end(5), match.end(3))]
            return Upload(frozenset(), f"canvas anon_{match[3]}", serial=serial, late=late, stem=stem)
        # A name may hold underscores, and even numbers, so a number that the class knows is looked for first.
        matches = sorted(_CANVAS.finditer(piece), key=lambda match: not self._find("canvas", match[1]))
        if not matches:
            return None
        user, marked, attachment = matches[0].groups()
        words = piece[: matches[0].start()].split("_")
        name = "_".join(word for word in words if word.lower() != "late")
        if self._index["canvas"]:
            students = self._find("canvas", user)
        else:
            students = self._find("lms", user) or self._find("name", fold(name))
        # Canvas writes a name in lower case, and so only that spelling could be a part of it.
        marks = {word for word in words if word.lower() == "late"}
        late = bool(marked or marks - {"late"} or marks and not self._is_called_late(students))
        if not (students or late or self._index["canvas"] and len(words) == 1):
            return None  # an ordinary file with two numbers in its name
        stem = piece[: max(matches[0].end(3), matches[0].end(1))]
        return Upload(students, f"canvas {user}", name or user, None, int(attachment or 0), late, stem=stem)


def _words(text: str) -> list[str]:
    # Platforms drop apostrophes, so O'Brien is one word.
    return list(filter(None, map(fold, re.split(r"[^\w'’]+|_", text))))
