"""Says why a problem is unfair in terms of the builder's own controls, to someone who has not seen its file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from assignments.authoring.family import Family
from kinematics_core import InputError


def letter(index: int) -> str:
    return f"({chr(ord('a') + index)})"


def _letters(family: Family, names: list[str]) -> str:
    return " and ".join(letter(n) for n, part in enumerate(family.parts) if part.name in names)


@contextmanager
def advising(family: Family) -> Iterator[None]:
    """Rewords a search that finds no fair variant."""
    try:
        yield
    except InputError as error:
        found = re.search(
            r"(?:no fair variant in \d+ tries:|fair variants: mostly,) (.+?)\.(?:\s|$)", str(error)
        )
        if not found:
            raise
        raise InputError(_advice(family, re.sub(r" \(\d+ times\)", "", found[1]).split("; ")[0])) from None


def _advice(family: Family, cause: str) -> str:
    kinds = {part.name: part.kind for part in family.parts}
    wide = re.fullmatch("the band of (.+) is too wide", cause)
    if wide and kinds.get(wide[1]) == "quantity":
        return (
            f"In this position, no drawing gives part {_letters(family, [wide[1]])} closely enough to mark it. "
            "Under that part, choose “by calculation”. Or change the position."
        )
    if wide:
        cause = f"no drawing gives {wide[1]} closely enough to mark it"
    cause = re.sub(
        r"\w+_\w+", lambda word: f"part {_letters(family, [word[0]])}" if word[0] in kinds else word[0], cause
    )
    return f"It would not be marked fairly: {cause}. Change the position or the ranges, or remove a part with its ×."


def brief_notes(family: Family, notes: list[str]) -> list[str]:
    """The slips that would pass go into one sentence, since the line at the foot has little room."""
    passing = {note: found[1] for note in notes if (found := re.search(r"would pass in (\w+),", note))}
    rest = [
        note.replace(f"In the family '{family.name}', ", "Note: ") for note in notes if note not in passing
    ]
    if passing:
        rest.append(
            f"With these sizes, a common slip would earn full marks in {_letters(family, [*passing.values()])}."
        )
    return rest
