"""The one variant of a family that is on the sheet. A comment beside a range says which of its values is drawn."""

import random
import re
from collections.abc import Iterator, Sequence

from assignments.authoring import givens

from .document import Table, commented, comments

_NOTE = re.compile(r"(?:; )?drawn at (.+)$")
TRIES = 30

Picks = dict[str, givens.Values]  # one choice for each given


def choices_of(table: Table) -> dict[str, givens.Choices]:
    written = table.get("givens", {})
    return dict(zip(written, givens.read_givens(written), strict=True)) if isinstance(written, dict) else {}


def candidates(text: str, table: Table) -> Iterator[Picks]:
    """The values that the file notes, with the middle ones for the rest. If it notes none, then others to try."""
    choices = choices_of(table)
    notes = comments(text, "givens") if choices and "drawn at" in text else {}
    noted = {name: found[1] for name, comment in notes.items() if (found := _NOTE.search(comment))}
    yield {name: _chosen(name, each, noted.get(name, "")) for name, each in choices.items()}
    chance = random.Random(0)
    for _ in range(0 if noted or all(len(each) == 1 for each in choices.values()) else TRIES):
        yield dict(zip(choices, givens.choose([*choices.values()], chance), strict=True))


def with_notes(text: str, table: Table, picks: Picks) -> str:
    """Only a value that would not be drawn anyway is noted."""
    choices = choices_of(table)
    wanted = (
        {name: _NOTE.sub("", comment) for name, comment in comments(text, "givens").items()}
        if choices
        else {}
    )
    for name, each in choices.items():
        if name in wanted and len(each) > 1 and name in picks and picks[name] != _middle(each):
            wanted[name] = "; ".join(filter(None, [wanted[name], f"drawn at {_label(picks[name])}"]))
    return commented(text, "givens", wanted) if wanted else text


def _chosen(name: str, choices: Sequence[givens.Values], note: str) -> givens.Values:
    """A number need not be one of the range: the book's own may be one that is unfair to draw."""
    if (
        isinstance(choices[0].get(name), int | float)
        and len(choices) > 1
        and re.fullmatch(r"-?\d+(\.\d+)?", note)
    ):
        return {name: float(note)}
    return next((choice for choice in choices if _label(choice) == note), _middle(choices))


def _middle(choices: Sequence[givens.Values]) -> givens.Values:
    return choices[(len(choices) - 1) // 2]


def _label(choice: givens.Values) -> str:
    value = next(iter(choice.values()), "")
    return " ".join(value.split()) if isinstance(value, str) else f"{value:.10g}"
