"""Everyone whom a course has known: the class, and those who have left it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from kinematics_core.errors import InputError

from .ids import folder_name, plain_id
from .students import Student


@dataclass(frozen=True)
class ClassList:
    """`left_out` holds the ids of those dropped whom no roster is to bring back.

    `moves` are the steps, each from old ids to new, that files still have to take to follow their students.
    """

    students: tuple[Student, ...] = ()
    dropped: tuple[Student, ...] = ()
    left_out: tuple[str, ...] = ()
    moves: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "ClassList":
        def people(key: str) -> tuple[Student, ...]:
            lists = ("former_ids", "former_names")
            rows = (row | {name: tuple(row.get(name, ())) for name in lists} for row in data.get(key, ()))
            return tuple(Student(**row) for row in rows)

        left_out = tuple(data.get("left_out", ()))
        return cls(people("students"), people("dropped"), left_out, data.get("moves", []))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def holding(self, students: Iterable[Student]) -> "ClassList":
        """With these as the class, and everyone else dropped."""
        seen: dict[str, Student] = {}
        for student in students:
            twin = seen.setdefault(plain_id(student.id), student)
            if twin is not student:
                raise InputError(f"The ids '{twin.id}' and '{student.id}' are the same, apart from case.")
        dropped = tuple(each for each in self.dropped + self.students if plain_id(each.id) not in seen)
        left_out = tuple(each for each in self.left_out if plain_id(each) not in seen)
        return replace(self, students=tuple(seen.values()), dropped=dropped, left_out=left_out)

    def find(self, id_or_folder: str) -> Student | None:
        return self._by_id.get(plain_id(id_or_folder))

    def claimant(self, typed: str) -> Student | None:
        """Whom a typed id stands for. An email address will do, if it is one student's alone."""
        return self.find(typed) or self._by_address.get(plain_id(typed))

    @cached_property
    def _by_address(self) -> dict[str, Student]:
        pairs = [(plain_id(each.email), each) for each in self.dropped + self.students if each.email]
        uses = Counter(address for address, _ in pairs)
        return {address: student for address, student in pairs if uses[address] == 1}

    @cached_property
    def dropped_ids(self) -> frozenset[str]:
        return frozenset(student.id for student in self.dropped)

    @cached_property
    def _by_id(self) -> dict[str, Student]:
        """An id belongs to whoever has it now, before anyone who had it once."""
        everyone = self.dropped + self.students
        pairs = [(old, student) for student in everyone for old in student.former_ids]
        pairs += [(student.id, student) for student in everyone]
        return {plain_id(name): student for id_, student in pairs for name in (folder_name(id_), id_)}
