"""What a student's check displayed. It is saved with the notebook, and stands in for running their code."""

import html
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass

from assignments.storage import check_format

from .cells import Cell, table
from .python_source import printable

_ATTRIBUTE = re.compile(r'data-kinematics-check="([^"]*)"')


@dataclass(frozen=True)
class Checked:
    """`working` holds digests of the statements behind the answer, so that a later edit shows."""

    assignment: str
    edition: str
    student_id: str
    name: str
    typed: str
    working: tuple[str, ...]

    def attribute(self) -> str:
        """Every editor keeps the HTML that it shows, though some drop metadata."""
        return f'data-kinematics-check="{html.escape(json.dumps({"format": 1, **asdict(self)}))}"'


def checks_in(cell: Cell) -> Iterator[Checked]:
    for shown in cell.shown("text/html"):
        match = _ATTRIBUTE.search(shown, 0, 100_000)
        if not match:
            continue
        try:
            data = table(json.loads(html.unescape(match[1])))
        except (ValueError, RecursionError):
            continue
        check_format(data, "Its saved check")
        with suppress(TypeError, KeyError, AttributeError):
            texts = [printable(data[key]) for key in ("assignment", "edition", "student_id", "name", "typed")]
            assignment, edition, student_id, name, typed = texts
            working = tuple(map(printable, data["working"]))
            yield Checked(assignment, edition, student_id, name, typed, working)
