"""Finds instantaneous centres on the printed configuration, where Kennedy's lines cross or a mark is made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assignments.scanned.layout import Plot
from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant

from ..marking.centre_method import CentreLine, centre_lines, centre_of
from ..marking.marks import closeness
from .clutter import clutter, strays
from .drawn import drawn_text
from .ink import PageInk, Places, around, sampled
from .lines import Linework, RuledLine
from .readings import PartReading, Unclear
from .spots import lone_spots, ringed

_UNSURE = 0.3  # mm: how far a centre may be from where it is seen


class _Found(NamedTuple):
    """`places` are where a centre may be, the likeliest first. It is `marked` by a ring, a dot or a cross."""

    places: Sequence[complex]
    marked: bool


def read_centres(
    ink: PageInk, linework: Linework, plot: Plot, variant: Variant, parts: Mapping[str, Part], policy: Policy
) -> dict[str, PartReading]:
    """The centres of one problem share a drawing, so a line or a ring that one lacks may be another's mistake."""
    diagram = _Diagram(ink, linework, plot, variant)
    keys = {name: plot.to_page(part.points["centre"]) for name, part in parts.items() if part.points}
    bands = {name: policy.point_band(parts[name], "centre") * plot.mm_per_unit for name in keys}
    found = {name: diagram.find(parts[name], keys[name], bands[name]) for name in keys}
    marked = {name for name, each in found.items() if each and each.marked}
    places = {name: each.places[0] for name, each in found.items() if each}
    right = {name for name in places if abs(places[name] - keys[name]) <= bands[name]}
    odd = diagram.odd_marks([*places.values()])
    missing = [name for name in keys if name not in places]
    # If every other centre has its mark, the one that is left over must be meant for it.
    if len(missing) == len(odd) == 1 and len(marked) == len(keys) - 1:
        found[missing[0]], places[missing[0]] = _Found(odd, True), odd[0]

    def check(name: str) -> None:
        if not (centre := found.get(name)):
            raise Unclear("The centre was not found where its lines lead.")
        where = around(centre.places[:1], 6)
        misses = [abs(at - keys[name]) + side * _UNSURE for at in centre.places for side in (1, -1)]
        credits = {closeness(miss, bands[name], policy) for miss in misses}
        if len(credits) > 1:
            raise Unclear("The centre is at the very edge of its band.", where)
        if credits != {1} and not (centre.marked and diagram.stands_alone(centre, keys[name], bands[name])):
            raise Unclear("The centre seems to be out of place.", where)
        # What is left over may be a try at another centre, unless that is plainly right.
        settled = right & marked if name in marked else right
        lost = np.array([key for other, key in keys.items() if other not in settled], complex)
        if len(odd) > len(lost):
            raise Unclear("More places are marked than there are centres to find.", where)
        if odd and not centre.marked or marked and diagram.is_bare(centre):
            raise Unclear("Its lines cross here, but the marks are elsewhere.", where)
        if why := diagram.clutter(centre, bands[name], lost):
            raise Unclear(why, where)

    readings = {}
    for name, part in parts.items():
        text = drawn_text(part, plot, {"centre": places[name]} if name in places else {})
        try:
            check(name)
            readings[name] = PartReading(text, "", plot.page, plot.area, drawn=True)
        except Unclear as doubt:
            readings[name] = PartReading(text, doubt.reason, plot.page, plot.area, doubt.where, True)
    return readings


class _Diagram:
    """`drawn` says, for each true line, which ruled lines follow it."""

    def __init__(self, ink: PageInk, linework: Linework, plot: Plot, variant: Variant) -> None:
        self.ink, self.linework, self.plot, self.variant = ink, linework, plot, variant
        self.true = centre_lines(variant.mechanism)
        self.drawn = [self._following(line) for line in self.true]
        self.explained = np.logical_or.reduce([linework.lengths < 0, *self.drawn])
        self.centres = np.array([plot.to_page(end) for line in self.true for end in (line.start, line.end)])

    def _following(self, line: CentreLine) -> NDArray[np.bool_]:
        """A line through a centre that was itself found by drawing is a little further out."""
        linework, way, start = self.linework, line.direction.conjugate(), self.plot.to_page(line.start)
        ends = (
            (np.array([each[:2] for each in linework.lines], complex).reshape(-1, 2) - start) * abs(way) / way
        )
        return linework.along(way, 2.0) & (abs(ends.imag).min(axis=1) < 3.0)

    @cached_property
    def _crossings(self) -> list[complex]:
        return [at for at, *pair in self.linework.crossings if self.linework.lengths[pair].min() > 12]

    @cached_property
    def _marks(self) -> list[complex]:
        rings = ringed(self.ink, self.linework, np.array(self._crossings))
        lone = (at for at in lone_spots(self.linework) if all(abs(at - ring) > 3 for ring in rings))
        return [*rings, *filter(self._is_firm, lone)]

    def _is_firm(self, at: complex) -> bool:
        near = self.linework.strokes[abs(self.linework.strokes - at) < 4]
        return len(near) >= 10 and sampled(self.ink.soft, near).mean() > max(
            0.12, 0.5 * self.linework.usual_shade
        )

    def odd_marks(self, found: Sequence[complex]) -> list[complex]:
        """Those at no centre, asked for or not. Among lines, only one at a crossing is likely to mean a centre."""
        meant = [
            at for at in self._marks if not self._crossings or min(abs(at - c) for c in self._crossings) < 2
        ]
        meant = [at for at in meant if self.linework.hold(np.array([at]), 3, 3).sum() <= 4]  # and no tangle
        meant = [at for at in meant if all(abs(at - other) > 7 for other in found)]  # or it may be a name
        return [at for at in meant if abs(self.centres - at).min(initial=9) > 4]

    def find(self, part: Part, key: complex, band: float) -> _Found | None:
        linework, located = self.linework, centre_of(self.variant, part)
        own = [index for index, line in enumerate(self.true) if located and located.name in line.centres]
        firm = linework.shades > max(0.11, 0.42 * linework.usual_shade)
        lines = [
            (index, linework.lines[i]) for index in own for i in np.flatnonzero(self.drawn[index] & firm)
        ]
        # A centre may lie on a link, whose line is printed already.
        ways = {index: self.true[index].direction.conjugate() for index in own}
        printed = [
            RuledLine(key - 2 * band * way, key + 2 * band * way)
            for way in (way / abs(way) for way in ways.values())
            if sampled(self.ink.hidden, key + way * np.linspace(-4, 4, 17)).mean() > 0.8
        ]
        both = Linework([*(line for _, line in lines), *printed], linework.strokes)
        crossings = [
            at for at, first, _ in both.crossings if first < len(lines) and abs(at - key) < 3 * band + 3
        ]
        crossings.sort(key=lambda at: abs(at - key))
        rings = ringed(self.ink, linework, np.array([*crossings[:3], key]))
        if marks := rings or [at for at in self._marks if abs(at - key) < 3 * band + 3]:
            if ringed_crossings := [at for at in crossings if min(abs(at - mark) for mark in marks) < 1.8]:
                return _Found(ringed_crossings, True)
            if not crossings or rings and abs(rings[0] - crossings[0]) < 4:
                return _Found(sorted(marks, key=lambda at: abs(at - key)), True)
        # One line that merely passes over a link says nothing, unless something is written there.
        ruled = any(second < len(lines) and at in crossings for at, _, second in both.crossings)
        named = (abs(linework.off(linework.lengths > 9) - key) < band + 4).sum() >= 10
        return _Found(crossings, False) if crossings and (ruled or named) else None

    def is_bare(self, centre: _Found) -> bool:
        """Whether there is nothing round a crossing that could be a ring, half hidden among lines and print."""
        apart = abs(self.linework.off(self.linework.lengths > 9) - centre.places[0])
        return not centre.marked and ((apart > 1.2) & (apart < 3.2)).sum() < 10

    def stands_alone(self, centre: _Found, key: complex, band: float) -> bool:
        """Whether a wrong centre is at a crossing, and nothing at the true place could be a mark or a name."""
        at, rest = centre.places[0], self.linework.off(self.linework.lengths > 12)
        unread = (abs(rest - key) < band + 2) & (abs(rest - at) > 4)
        crossings = np.array(self._crossings)
        others = (abs(crossings - key) < band) & (abs(crossings - at) > 2)
        return bool((abs(crossings - at) < 2).any() and unread.sum() < 4 and not others.any())

    def clutter(self, centre: _Found, band: float, lost: Places) -> str:
        """Each centre that is `lost` excuses two wrong lines. Beside a marked centre, it excuses all that pass it."""
        linework, at = self.linework, np.array(centre.places[:1])
        stray = strays(linework, self.explained)
        close = stray & linework.hold(at, 2 if centre.marked else band + 2)[:, 0]
        if close.sum() > centre.marked * min(len(lost), 2):
            return "Another line passes close by the centre."
        elsewhere = stray & linework.hold(lost[abs(lost - at) > 20], 15, 15).any(axis=1) & centre.marked
        attached = stray & ~elsewhere & linework.hold(self.centres, 1.2).any(axis=1)
        if attached.sum() > 2 * len(lost) + centre.marked:
            return "Some lines through the joints are no part of the construction."
        outline = at + np.array([-6 - 6j, 6 + 6j]) if elsewhere.any() else np.r_[at, self.plot.pole]
        return clutter(self.ink, linework, self.explained | attached | elsewhere, outline, at)
