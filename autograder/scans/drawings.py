"""Reads the drawings on a page: a polygon, or the centres of one problem."""

from collections.abc import Sequence
from dataclasses import replace

from assignments.issued import Issued
from assignments.scanned.layout import Plot, Space
from kinematics_core.errors import InputError

from .centres import read_centres
from .ink import PageInk
from .lines import find_lines
from .polygons import read_polygon
from .readings import PartReading


def read_drawings(
    ink: PageInk, issued: Issued, student: str, spaces: Sequence[Space]
) -> dict[str, PartReading]:
    readings: dict[str, PartReading] = {}
    for plot in dict.fromkeys(space.plot for space in spaces if space.plot):
        readings |= _read_plot(
            ink, issued, student, plot, [space.name for space in spaces if space.plot == plot]
        )
    return readings


def _read_plot(
    ink: PageInk, issued: Issued, student: str, plot: Plot, names: list[str]
) -> dict[str, PartReading]:
    def all_alike(doubt: str) -> dict[str, PartReading]:
        return dict.fromkeys(names, PartReading("", doubt, plot.page, plot.area, drawn=True))

    whole = ink.shown(plot.area) > 0.9
    cut_off = "Part of the drawing is cut off, covered or out of true."
    linework = find_lines(ink, plot.area)
    if len(linework.strokes) < 300 and not ink.marks(plot.area):
        return all_alike(cut_off if not whole else ink.why_not_blank)
    if linework.crowded:
        return all_alike("There is too much ink to tell the drawing's lines apart.")
    try:
        problems = zip(issued.problems, issued.variants(student), strict=True)
        problem, variant = next(
            pair for pair in problems if any(slot.name in names for slot in pair[0].slots)
        )
        by_name = {part.name: part for part in variant.parts}
        parts = {slot.name: by_name[slot.part] for slot in problem.slots if slot.name in names}
        if (part := parts[names[0]]).kind == "polygon":
            found = {names[0]: read_polygon(ink, linework, plot, variant, part, problem.policy)}
        else:
            found = read_centres(ink, linework, plot, variant, parts, problem.policy)
    except (InputError, ArithmeticError, ValueError):  # no one drawing may stop a batch
        return all_alike("This drawing's construction could not be followed.")
    return found if whole else {name: replace(each, doubt=cut_off) for name, each in found.items()}
