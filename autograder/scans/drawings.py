"""Reads the drawings on a page."""

from collections.abc import Sequence

from assignments.issued import Issued
from assignments.scanned.layout import Space

from .ink import PageInk
from .readings import PartReading


def read_drawings(
    ink: PageInk, issued: Issued, student: str, spaces: Sequence[Space]
) -> dict[str, PartReading]:
    doubt = "The drawing's points were not found."
    return {s.name: PartReading("", doubt, s.plot.page, s.plot.area, drawn=True) for s in spaces if s.plot}
