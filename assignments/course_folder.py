"""A course on disk: an nbgrader course, with a private folder for the secret, the class and the keys."""

import re
import secrets
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from kinematics_core.errors import InputError, suggestion

from .doubles import doubles
from .history import History
from .kept import Kept
from .messages import Message, refusal, remedy
from .roster.class_list import ClassList
from .roster.ids import DEVICES, folder_name
from .roster.students import Student
from .storage import read_stored, stored, write_whole

CLASS_FILE = "private/class.json"


@dataclass(frozen=True)
class Course:
    root: Path

    @classmethod
    def find(cls, start: str | Path = ".") -> "Course":
        """The course whose folder is, or holds, `start`, with any of its main files that was lost put back."""
        course = cls.around(start)
        with course.locked():
            return course

    @classmethod
    def around(cls, start: str | Path) -> "Course":
        start = Path(start).resolve()
        for folder in (start, *start.parents):
            if cls(folder).exists:
                return cls(folder)
        raise refusal(f"{start} is not in a course folder. Change to one.", remedy("make one", "init", "DIR"))

    @classmethod
    def create(cls, root: str | Path, secret: str | None = None) -> "Course":
        """Make the private folder and the secret, unless they are there."""
        course = cls(Path(root).resolve())
        course.private.mkdir(mode=0o700, parents=True, exist_ok=True)
        if course.exists:
            cls.find(course.root)
        if not (course.private / "secret").exists():
            # On a shared machine, students must not read the gradebook or each other's work.
            with suppress(OSError):  # a folder of someone else's, or a drive that has no permissions
                course.root.chmod(stat.S_IMODE(course.root.stat().st_mode) & ~stat.S_IRWXO)
            write_whole(course.private / "secret", (secret or secrets.token_hex(32)) + "\n")
        return course

    @property
    def private(self) -> Path:
        return self.root / "private"

    @property
    def exists(self) -> bool:
        """Even if one or two of its files are lost."""
        signs = ("private/secret", "private/history.jsonl", "history.jsonl", "nbgrader_config.py")
        secret, kept, *outer = ((self.root / name).is_file() for name in signs)
        return secret or kept or all(outer)

    @property
    def history(self) -> History:
        """Only while the course is locked."""
        return History.of(self.root.absolute())

    @property
    def kept(self) -> Kept:
        """Only while the course is locked."""
        return _kept(self.history)

    def given_up(self, path: str) -> bool:
        """Whether the instructor has chosen to go on without a file."""
        return any(event.facts["path"] == path for event in self.history.standing("", "discard"))

    def doubles(self) -> list[Message]:
        return list(doubles(self.root))

    @cached_property
    def secret(self) -> bytes:
        return (self.private / "secret").read_bytes().strip()

    @property
    def students(self) -> list[Student]:
        """The class, in the roster's order."""
        return list(self._class.students)

    @property
    def dropped(self) -> list[Student]:
        """Those who were once in the class."""
        return list(self._class.dropped)

    @property
    def left_out(self) -> list[Student]:
        """Those of the dropped whom no roster brings back, such as a teacher."""
        return [student for student in self.dropped if student.id in self._class.left_out]

    def check_class(self) -> ClassList:
        """Refuses while the class is lost, or some students' files are between two ids."""
        return self._class

    def student(self, id_or_folder: str) -> Student | None:
        """Someone in the class, by their id, their folder's name, or an id that they had before."""
        person = self._class.find(id_or_folder)
        return person if person and person.id not in self._class.dropped_ids else None

    def enrolled(self, student_id: str) -> Student:
        """The student, or else a refusal."""
        if student := self.student(student_id):
            return student
        if self.former(student_id):
            raise InputError(f"'{student_id}' has dropped. Enrol them again first.")
        hint = suggestion(student_id, [each.id for each in self.students])
        raise InputError(f"'{student_id}' is not in the class. {hint if len(hint) < 200 else ''}".strip())

    def id_of(self, id_or_folder: str) -> str:
        """Today's id of anyone whom the course has known. A stranger's name stays as it is."""
        person = self._class.find(id_or_folder)
        return person.id if person else id_or_folder

    def former(self, id_or_folder: str) -> Student | None:
        """Someone who has dropped."""
        person = self._class.find(id_or_folder)
        return person if person and person.id in self._class.dropped_ids else None

    def claimant(self, typed: str) -> Student | None:
        """Whoever typed this id or email address into a handout, even if they have since dropped."""
        return self._class.claimant(typed)

    def enrol(self, students: Iterable[Student]) -> None:
        """Replace the class. A dropped student's problems, work and grades stay on disk."""
        with self.locked():
            after = self.class_list.holding(students)
            if after != self.class_list:
                self.keep_class(after, f"Enrolled a class of {len(after.students)}.")

    @property
    def class_list(self) -> ClassList:
        """As it is stored now, even if a rename is still to be finished."""
        path = self.root / CLASS_FILE
        return ClassList.from_json(read_stored(path)) if path.exists() else ClassList()

    def keep_class(self, class_list: ClassList, words: str = "", **facts: Any) -> None:
        """With `words`, it is an entry in the history."""
        self.kept.write({CLASS_FILE: stored(class_list.to_json())}, "class", words, **facts)
        self.__dict__.pop("_class", None)

    @cached_property
    def _class(self) -> ClassList:
        class_list = self.class_list
        if class_list.moves:
            # Some students' work is between two names, and would seem to be missing.
            raise refusal("A change of ids was cut short.", remedy("finish it", "rename"))
        if not (self.root / CLASS_FILE).exists() and any(self.private.glob("issued/*/outline.json")):
            raise refusal(
                f"{self.root / CLASS_FILE} is lost. Restore it from a backup.",
                remedy("load the class afresh instead", "enrol", "FILE"),
            )
        return class_list

    def within(self, path: Path) -> str:
        """A path as the history writes it."""
        return path.relative_to(self.root).as_posix()

    def assignment_file(self, assignment: str) -> Path:
        return self.root / f"{assignment_name(assignment)}.toml"

    def submitted(self, student_id: str, assignment: str) -> Path:
        """The folder for a student's work. The notebook in it is named after the assignment."""
        return self.root.joinpath("submitted", folder_name(student_id), assignment_name(assignment))

    @contextmanager
    def locked(self, guarded: bool = True) -> Iterator[None]:
        """Wait for any other command that is changing the course. A killed one lets go by itself."""
        lock = FileLock(self.private.resolve() / "lock", is_singleton=True)
        try:
            lock.acquire(timeout=1)
        except Timeout:
            print("Waiting for another command that is working on this course.", file=sys.stderr)
            lock.acquire()
        try:
            if lock.lock_counter == 1:
                self.__dict__.pop("_class", None)  # another command may have changed the class
                if guarded:
                    self._guard()
            yield
        finally:
            lock.release()

    def _guard(self) -> None:
        kept = self.kept
        kept.guard("private", {"secret", "class.json"}.__contains__)
        kept.guard("private/issued/*", "outline.json".__eq__)
        issued = {f"{path.parent.name}.toml" for path in self.private.glob("issued/*/outline.json")}
        kept.guard("", {"nbgrader_config.py", *issued}.__contains__)


_kept = lru_cache(maxsize=1)(Kept)


@lru_cache(maxsize=256)
def assignment_name(text: str) -> str:
    """An assignment's name, from the name or from its file's."""
    name = text.removeprefix("./").removeprefix(".\\").removesuffix(".toml")
    if re.search(r"\.(zip|ipynb|csv|xlsx)$", name, re.IGNORECASE):
        raise InputError(
            f"'{text}' cannot name an assignment. Give the assignment's name, such as hw1, first."
        )
    if not re.fullmatch(r"\w([\w -]{0,58}\w)?", name) or DEVICES.match(name):
        raise InputError(
            f"'{text}' cannot name an assignment. Use up to 60 letters, digits, spaces, '-' and '_'."
        )
    return name
