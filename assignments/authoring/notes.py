"""What an author should know of a family that works."""

import random
import re
from collections.abc import Iterator
from contextlib import suppress

from kinematics_core import InputError

from ..variants.pictures import PICTURE
from . import givens
from .fairness import Unfair
from .family import Family
from .idle import check_givens

_ASKS_FOR_SENSE = re.compile(
    r"sens|direc|clockwise|\bway\b|left|right|\bup|down|angle|component|\b[xi] and [yj]\b|richtung|sinn",
    re.IGNORECASE,
)


def checked(family: Family) -> list[str]:
    """The notes on a family. It raises InputError if the statement varies a given that moves nothing."""
    return [*check_givens(family), *(f"In the family '{family.name}', {note}" for note in _notes(family))]


def unshown(family: Family) -> list[str]:
    return [f"a picture is only a link, and is not printed. {cause}" for cause in family.unshown]


def _notes(family: Family) -> Iterator[str]:
    yield from unshown(family)
    for part in family.parts:
        if part.sense != "none" and not _ASKS_FOR_SENSE.search(part.prompt):
            yield f"the prompt of {part.name} is shown as you wrote it. See that it asks for the sense."
        if PICTURE.search(" ".join([part.prompt, *part.options])):
            yield f"{part.name} has a picture, which is not shown. Move it to the statement."
    if family.has_one_mechanism:
        with suppress(Unfair, InputError):
            for passing in family.passing_slips(givens.draw(family.choices, random.Random(0))):
                yield f"{passing}, and earn full marks. Vary the mechanism, or `overlook` the slip."
