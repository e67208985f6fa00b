"""Who is who from one roster to the next. A person stays the same when what they are called changes."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from .headings import fold
from .ids import plain_id
from .students import Student

Pair = tuple[Student, Student]  # as they were, and as they are

_PLATFORM_IDS = ("canvas_id", "lms_user_id")


def same_people(known: Sequence[Student], given: Sequence[Student]) -> list[Pair]:
    """Those of `given` whom an identifier shows to be someone `known`. The surest identifier comes first."""
    pairs: list[Pair] = []
    old, new = list(known), list(given)

    def pair_by(keys: Callable[[Student], Iterable[str]], fits: Callable[[Student, Student], bool]) -> None:
        holders: dict[str, tuple[set[Student], set[Student]]] = defaultdict(lambda: (set(), set()))
        for side, students in enumerate((old, new)):
            for student in students:
                for key in filter(None, keys(student)):
                    holders[plain_id(key)][side].add(student)
        for before, after in holders.values():
            if len(before) == len(after) == 1:
                was, now = *before, *after
                if was in old and now in new and fits(was, now):
                    pairs.append((was, now))
                    old.remove(was)
                    new.remove(now)

    for kind in _PLATFORM_IDS:
        pair_by(lambda student: [student.platform_ids.get(kind, "")], lambda *_: True)  # noqa: B023
    pair_by(lambda student: [student.id], lambda was, now: _share_a_name(was, now) or not _conflict(was, now))
    # A number on a register, or an address, can pass to somebody else.
    pair_by(lambda student: [student.platform_ids.get("number", "")], _share_a_name)
    pair_by(_logins, _share_a_name)
    return pairs


def by_platform(was: Student, now: Student) -> bool:
    """Whether the platform's own number for a person is the same."""
    return any(was.platform_ids.get(kind, "") == now.platform_ids.get(kind) for kind in _PLATFORM_IDS)


def look_alikes(
    leaving: Sequence[Student], joining: Sequence[Student], others: Sequence[Student]
) -> list[Pair]:
    """Those who may be one person: they share an identifier, their name, or a part of it that nobody else has."""
    uses = Counter(word for student in (*leaving, *joining, *others) for word in _words(student))
    signs = {student: _signs(student, uses) for student in (*leaving, *joining)}
    pairs = [(was, now) for was in leaving for now in joining if signs[was] & signs[now]]
    # With one id they would have been paired, had the platform and their names not both told them apart.
    return [(was, now) for was, now in pairs if plain_id(was.id) != plain_id(now.id)]


def are_namesakes(one: Student, other: Student) -> bool:
    return bool(one.name) and _words(one) == _words(other)


def following(was: Student, now: Student) -> Student:
    """The student as they are now, remembering what they went by."""
    ids = dict.fromkeys((*was.former_ids, *now.former_ids, was.id))
    names = dict.fromkeys((*was.former_names, *now.former_names, was.name))
    return replace(
        now,
        former_ids=tuple(each for each in ids if plain_id(each) != plain_id(now.id)),
        former_names=tuple(each for each in names if each not in ("", now.name)),
    )


def _logins(student: Student) -> list[str]:
    return [student.id, *student.former_ids, student.email, student.platform_ids.get("login", "")]


def _words(student: Student) -> frozenset[str]:
    return frozenset(filter(None, map(fold, re.split(r"[\s,-]+", student.name))))


def _share_a_name(was: Student, now: Student) -> bool:
    return not (was.name and now.name) or bool(_words(was) & _words(now))


def _conflict(was: Student, now: Student) -> bool:
    """Whether the platform holds them to be two people."""
    pairs = [(was.platform_ids.get(kind), now.platform_ids.get(kind)) for kind in _PLATFORM_IDS]
    return any(before and after and before != after for before, after in pairs)


def _signs(student: Student, uses: Counter[str]) -> set[Collection[str]]:
    rare = {word for word in _words(student) if uses[word] == 2 and word.isalpha() and len(word) > 1}
    codes = [*_logins(student), student.platform_ids.get("number", "")]
    return {
        *rare,
        _words(student),
        *(("code", plain_id(code).partition("@")[0]) for code in codes if code),
    } - {frozenset()}
