"""The families of an assignment: as they are today for a new issue, and as the class had them ever after."""

import cmath
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from kinematics_core.errors import InputError

from .assignment_file import Entry
from .authoring.family import FIRST_RELEASE, Family, family_from_text, load_family
from .authoring.givens import Values
from .course_folder import Course
from .issued import Issued
from .messages import message_of, refusal, remedy
from .variants.variant import Variant

COMPARED = 20  # classmates' variants, to tell whether a family is still theirs


@contextmanager
def about_problem(name: str, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        said = message_of(error)
        raise refusal(f"{name}.toml: problem {number}: {said.cause}", *said.remedies) from None


def own_file(course: Course, entry: Entry) -> Path | None:
    """None for a family that comes with the course."""
    path = course.root / entry.family.replace("\\", "/")
    return path if path.suffix.lower() == ".toml" else None


def todays_family(course: Course, entry: Entry, former: bool = False) -> Family:
    return load_family(own_file(course, entry) or entry.family, former=former).pick(entry.parts)


def family_record(family: Family) -> dict[str, Any]:
    """What an outline keeps of a problem's family, to draw from it again."""
    return {"text": family.text, "title": family.title, "pictures": family.pictures, "former": family.former}


def family_of_text(entry: Entry, text: str, outline: dict[str, Any], folder: Path | None = None) -> Family:
    """By the rules that the problem was issued under. Its pictures are the frozen ones, or those in `folder`."""
    name = PurePosixPath(entry.family.replace("\\", "/")).stem
    pictures, former = outline.get("pictures", {}), outline.get("former", True)
    return family_from_text(name, text, entry.parts, folder=folder, pictures=pictures, former=former)


def stored_family(course: Course, entry: Entry, outline: dict[str, Any]) -> Family | None:
    """The family that a problem was issued from. Release 0.1 kept no copy of an instructor's own."""
    if "text" in outline:
        return family_of_text(entry, outline["text"], outline)
    if own_file(course, entry):
        return None
    return load_family(FIRST_RELEASE / f"{entry.family}.toml", former=True).pick(entry.parts)


def class_family(issued: Issued, index: int, outline: dict[str, Any], given: Sequence[Variant]) -> Family:
    """The family for a student who joins late. `given` are the classmates' variants of that problem."""
    entry = issued.assignment.problems[index]
    if stored := stored_family(issued.course, entry, outline):
        return stored
    family = todays_family(issued.course, entry, former=True)
    if not (has_parts(family, outline) and all(_gives(family, variant) for variant in given[-COMPARED:])):
        raise refusal(
            f"The family '{entry.family}' has been edited since the class was given it, so a new student would "
            "get another problem. Restore the file.",
            remedy("give everyone the new words instead", "reword", issued.name, str(index + 1)),
            remedy("correct everyone's keys too", "correct", issued.name, str(index + 1)),
        )
    return family


def has_parts(family: Family, outline: dict[str, Any]) -> bool:
    return [(part.name, part.kind) for part in family.parts] == [
        (part["name"], part["kind"]) for part in outline["parts"]
    ]


def same_keys(one: Variant, other: Variant) -> bool:
    def keys(variant: Variant) -> list[complex]:
        return [key for part in variant.parts for key in (part.value, *part.points.values())]

    mine, theirs = keys(one), keys(other)
    return len(mine) == len(theirs) and all(
        cmath.isclose(a, b, rel_tol=1e-6, abs_tol=1e-9) for a, b in zip(mine, theirs, strict=True)
    )


def _gives(family: Family, variant: Variant) -> bool:
    try:
        again = family.rebuilt(variant)
    except InputError:
        return False

    def was_drawn(pick: Values) -> bool:
        return all(variant.givens.get(name) == value or "{" in str(value) for name, value in pick.items())

    offered = all(any(map(was_drawn, choices)) for choices in family.choices)
    return offered and again.statement == variant.statement and same_keys(again, variant)
