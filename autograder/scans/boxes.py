"""Reads a number or a choice from its rows of boxes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from assignments.scanned.layout import BOX_ACROSS, OFF_THE_PAGE, Bubble, Rectangle, Space

from .ink import PageInk, Shades, around, extent, sampled
from .readings import PX_PER_MM, PartReading, Unclear

Fill = Literal["empty", "faint", "ticked", "filled"]

_RADIUS = BOX_ACROSS / 2
_GRID = (np.arange(-10, 11) + 1j * np.arange(-10, 11)[:, None]).ravel() / PX_PER_MM
_INSIDE = _GRID[abs(_GRID) <= 0.66 * _RADIUS]  # clear of the outline, even when that is blurred
_ROUND = np.exp(2j * np.pi * np.arange(48) / 48)
_SHIFTS = _GRID[abs(_GRID) <= 0.85]


class _Box(NamedTuple):
    bubble: Bubble
    at: complex
    fill: Fill
    shade: float


def fill_of(inside: Shades, empty: float) -> Fill:
    """From the darkness of the pixels inside a box, and the mean for a box that is `empty`."""
    shade, covered = inside.sum() / len(inside) - empty, np.count_nonzero(inside > 0.2 + empty) / len(inside)
    if shade < 0.06 and covered < 0.12:
        return "empty"
    if shade >= 0.3 and covered >= 0.7:
        return "filled"
    return "ticked" if covered >= 0.18 and np.percentile(inside, 92) - empty >= 0.36 else "faint"


def read_boxes(ink: PageInk, space: Space) -> PartReading:
    text = ""
    try:
        rows = _measured(ink, space.rows)
        marked = [[box for box in row if box.fill != "empty"] for row in rows]
        if all(marked):
            text = "".join(max(row, key=lambda box: box.shade).bubble.text for row in marked)
        if not any(marked):
            _check_blank(ink, space)
        elif OFF_THE_PAGE in (box.bubble.text.strip() for box in marked[0]):
            raise Unclear(
                "The centre is said to be off the page. Read its place from the line.", space.writing
            )
        else:
            _check_rows(space, marked)
            _check_not_crossed_out(ink, space, [row[0] for row in marked])
    except Unclear as doubt:
        return PartReading(text, doubt.reason, space.page, space.area, doubt.where)
    return PartReading(text, "", space.page, space.area)


def read_frame(ink: PageInk, space: Space) -> PartReading:
    frame = space.writing or space.area
    doubt = "There is writing in the frame." if ink.marks(frame) else ""
    if not doubt and ink.shown(frame) < 0.9:
        doubt = "Part of the frame is cut off or covered."
    return PartReading("", doubt, space.page, space.area)


def _rect(row: Sequence[Bubble]) -> Rectangle:
    return around((bubble.at for bubble in row), _RADIUS + 1)


def _measured(ink: PageInk, rows: Sequence[Sequence[Bubble]]) -> list[list[_Box]]:
    found = []
    for row in rows:
        # The printed outlines show just where the row is, and that it is there at all.
        middles = np.array([bubble.at for bubble in row])
        outlines = middles[:, None] + _RADIUS * _ROUND[::3]
        fits = np.minimum(sampled(ink.soft, outlines + _SHIFTS[:, None, None]), 0.4).mean(axis=(1, 2))
        middles += _SHIFTS[(fits - 0.01 * abs(_SHIFTS)).argmax()]
        rings = sampled(
            ink.soft, middles[:, None, None] + _ROUND[:, None] * (_RADIUS + np.array([-0.2, 0, 0.2]))
        )
        if (rings.max(axis=2) > 0.7 * ink.faintest).mean(axis=1).min() < 0.4:
            raise Unclear("Some of the circles are cut off, covered or out of true.", _rect(row))
        places = middles[:, None] + _INSIDE
        clear = ~sampled(ink.streaks, places)
        if clear.mean(axis=1).min() < 0.15:
            raise Unclear("A streak from the scanner hides a circle.", _rect(row))
        insides = [inside[seen] for inside, seen in zip(sampled(ink.dark, places), clear, strict=True)]
        found.append(list(zip(row, middles, insides, strict=True)))
    empty = min(0.12, float(np.percentile([inside.mean() for row in found for _, _, inside in row], 30)))
    return [[_Box(b, at, fill_of(i, empty), float(i.mean()) - empty) for b, at, i in row] for row in found]


def _check_blank(ink: PageInk, space: Space) -> None:
    if space.writing and ink.marks(space.writing):
        raise Unclear("There is writing on the line, but no circle is filled.", space.writing)
    if marks := ink.marks(space.area):
        raise Unclear("No circle is filled, but there is ink beside them.", around(np.concatenate(marks), 1))


def _check_rows(space: Space, marked: Sequence[Sequence[_Box]]) -> None:
    usual = float(np.median([max(box.shade for box in row) for row in marked if row]))
    for row, boxes in zip(space.rows, marked, strict=True):
        firm = [box for box in boxes if box.fill != "faint"]
        if not boxes:
            raise Unclear("One group of circles is left empty.", _rect(row))
        if len(firm) > 1:
            raise Unclear("Two circles are marked in one group.", _rect(row))
        if len(boxes) > 1 or not firm or firm[0].shade < 0.45 * usual:
            raise Unclear("A circle is faint, or has been rubbed out.", _rect(row))
    # Someone who ticks or crosses does so throughout. Among filled boxes, a cross may mean "not this one".
    for row, (box,) in zip(space.rows, marked, strict=True):
        if box.fill == "ticked" and box.shade < 0.6 * usual:
            raise Unclear("One circle is ticked or crossed, and the others are filled.", _rect(row))


def _check_not_crossed_out(ink: PageInk, space: Space, chosen: Sequence[_Box]) -> None:
    ticks = any(box.fill == "ticked" for box in chosen)
    for row, box in zip(space.rows, chosen, strict=True):
        if box.fill == "filled" and not ticks and _has_arms(ink, box):
            raise Unclear("A filled circle seems to be crossed out.", _rect(row))
    middles = np.array([box.at for box in chosen])
    for patch in ink.marks(around((bubble.at for row in space.rows for bubble in row), _RADIUS + 1)):
        beyond = patch[abs(patch[:, None] - middles).min(axis=1) > _RADIUS + (2.6 if ticks else 1.4)]
        if len(beyond) > 8 and extent(beyond) > 2:
            raise Unclear(
                "There is ink across the circles: the answer may be crossed out.", around(beyond, 2)
            )


def _has_arms(ink: PageInk, box: _Box) -> bool:
    """A careless fill spills over on one side, but a cross sticks out all round."""
    for beyond, widest_gap in ((0.8, 0.42), (1.3, 0.8)):
        ring = box.at + _ROUND * (_RADIUS + beyond)
        inked = sampled(ink.added, ring) & (sampled(ink.soft, ring) > 0.25 * box.shade)
        arms = np.flatnonzero(inked & ~np.roll(inked, 1)) / len(_ROUND)
        if len(arms) > 1 and np.diff(arms, append=arms[0] + 1).max() < widest_gap:
            return True
    return False
