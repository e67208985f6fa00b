"""Puts the Coriolis term on trial: a prediction made without it misses where the block really goes."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from kinematics_core import InputError, Motion
from kinematics_core.drawing import Scene
from kinematics_core.drawing.polygons import COMPONENTS
from kinematics_core.drawing.scene import bounds
from kinematics_core.drawing.shapes import (
    ACCENT,
    CHAIN,
    DASHED,
    DOTTED,
    GREY,
    SMALL,
    Circle,
    Label,
    Pen,
    link_colour,
)
from kinematics_core.model.notation import figures, round_scale, spoken
from kinematics_core.model.parts import GROUND

from ..widgets.controls import choice, slider
from ..widgets.moving import Moving
from ..widgets.panels import Column, page_for
from ..widgets.sizes import Source, mechanism_of
from ..widgets.tour import Tour
from ..widgets.view import Frame

SHARES = {"left out": 0.0, "halved": 0.5, "reversed": -1.0, "included": 1.0}
TRUE, PREDICTED = Pen(width=0.45), Pen(ACCENT, 0.55, DASHED)


class CoriolisTerm(Moving):
    """`CoriolisTerm(mechanism)`, for one crank and a block that slides on a moving link."""

    label = "Coriolis term, on and off"
    hint = f"{Moving.hint} C changes the Coriolis term."
    _keys = ("c", "C")

    def __init__(self, source: Source) -> None:
        mechanism = mechanism_of(source)
        slides = [slide for slide in mechanism.slides if slide.on != GROUND]
        crank, *others = mechanism.drivers
        if not slides:
            raise InputError("Nothing in this mechanism slides on a moving link, so it has no Coriolis term.")
        if others or crank.sliding or not crank.speed:
            raise InputError("This figure needs a single driver: a crank whose speed is not zero.")
        self.slide = slides[0]
        self.term = choice("Coriolis term", list(SHARES))
        self.ahead = slider("Look ahead (°)", 8, 2, 20)
        super().__init__(mechanism, self.term, self.ahead)
        self.watch(self.term, self.ahead)

    @property
    def miss(self) -> float:
        """How far the prediction is from the truth, in metres, at the position on show."""
        return self._miss(*self._future(self.now))

    def on_key(self, key: str) -> None:
        if key in ("c", "C"):
            self.term.index = (self.term.index + 1) % len(SHARES)
        super().on_key(key)

    def _columns(self) -> Sequence[Column]:
        return [{"configuration": 0.8}, {"terms": 1.4}, {"miss": 0.9}]

    def _miss(self, later: Motion, predicted: np.ndarray) -> float:
        return float(abs(predicted[-1] - later.point(self.slide.point).position[-1]))

    def compose(self, now: Motion, tour: Tour) -> Frame:
        point, coriolis = self.slide.point, now.slide(self.slide.link).coriolis
        linkage = self.linkage(now, tour)
        later, predicted = self._future(now)
        if not later.reachable.all():
            raise InputError("The crank cannot turn that far ahead. Move it back, or look less far ahead.")
        miss = self._miss(later, predicted)
        words = (
            f"The Coriolis component is {figures(round(abs(coriolis), 9))} m/s². With it {self.term.value}, "
            f"the prediction misses {point} by {figures(1000 * miss, 2)} mm after {self.ahead.value:g}°."
        )
        close_up = self._close_up(now, tour, later, predicted)
        close_up.description = words
        panels = {"configuration": linkage, "terms": self._terms(now), "miss": close_up}
        return Frame(panels, f"{self._where(now)} {words}")

    def _sums(self, motion: Motion) -> list[complex]:
        """The running total: the coincident point's acceleration, then the sliding, then the Coriolis term."""
        slide = motion.slide(self.slide.link)
        under = motion.links[self.slide.on].at(motion.point(self.slide.point).position).acceleration
        sliding = under + slide.acceleration * slide.direction
        return [under, sliding, sliding + SHARES[self.term.value] * slide.coriolis]

    def _future(self, now: Motion) -> tuple[Motion, np.ndarray]:
        """The true motion while the crank turns on, and the block's path as the chosen terms predict it."""
        crank, block = now.mechanism.drivers[0], now.point(self.slide.point)
        time = np.radians(np.linspace(0, self.ahead.value, 25)) / abs(crank.speed)
        later = now.mechanism.sweep(now.inputs + crank.speed * time + crank.acceleration * time**2 / 2)
        return later, block.position + block.velocity * time + self._sums(now)[-1] * time**2 / 2

    def _terms(self, now: Motion) -> Scene:
        point, sums = self.slide.point, self._sums(now)
        true = now.point(point).acceleration
        # The page holds the sum for every choice of term, so that only the term is seen to change.
        coriolis = now.slide(self.slide.link).coriolis
        corners = bounds([0j, *sums[:2], sums[1] - coriolis, sums[1] + coriolis])
        scale, window = page_for(corners, self._size("terms"), 7)
        description = (
            f"The terms add up to {figures(abs(sums[-1]))} m/s². The truth is {figures(abs(true))} m/s²."
        )
        scene = Scene(scale, "m/s²", title=f"Acceleration of {point}", description=description, window=window)
        guide = Pen(link_colour(now.mechanism.numbers[self.slide.on]), 0.55)
        wanted = Pen(GREY, 0.35, DOTTED)
        if self.term.value != "included":
            scene.arrow(sums[1], true, wanted)
            _name(scene, sums[1], true, "the true Coriolis component", GREY)
        terms = {
            f"point of the {spoken(self.slide.on)}": guide,
            "sliding": COMPONENTS["sliding"][1],
            "Coriolis": COMPONENTS["coriolis"][1]._replace(colour=ACCENT),
        }
        for (name, pen), start, end in zip(terms.items(), [0j, *sums], sums, strict=False):
            scene.arrow(start, end, pen)
            _name(scene, start, end, name, pen.colour)
        scene.arrow(0j, true, Pen(GREY, 0.3))
        scene.dot(0j)
        scene.label(0j, "pole", -true)
        _compare(scene, true, sums[-1])
        return scene

    def _close_up(self, now: Motion, tour: Tour, later: Motion, predicted: np.ndarray) -> Scene:
        # The scale holds the miss of a reversed term, so that it is the same for every choice.
        time = math.radians(self.ahead.value) / abs(tour.driver.speed)
        sizes = np.abs(tour.motion.slide(self.slide.link).coriolis)
        largest = max(abs(now.slide(self.slide.link).coriolis), np.nanmedian(sizes))
        half = self._size("miss") / 2
        scale = round_scale(max(largest * time**2, 1e-6 * now.mechanism.size) / min(half.real, half.imag))
        path = later.point(self.slide.point).position
        reach = half * scale
        title = f"{self.ahead.value:g}° later, magnified"
        scene = Scene(scale, "mm", title=title, window=(path[-1] - reach, path[-1] + reach))
        along = later.slide(self.slide.link).direction[-1] * 3 * abs(reach)
        slot = Pen(link_colour(now.mechanism.numbers[self.slide.on]), 0.4, CHAIN)
        curves = [[path[-1] - along, path[-1] + along], path, predicted]
        for name, curve, pen in zip(
            ("slot", "true", "predicted"), curves, (slot, TRUE, PREDICTED), strict=True
        ):
            scene.line(curve, pen)
            scene.note(name, pen)
        _compare(scene, path[-1], predicted[-1])
        return scene


def _name(scene: Scene, start: complex, end: complex, name: str, colour: str) -> None:
    if abs(scene.to_paper(end - start)) > 2:
        scene.label((start + end) / 2, name, 1j * (end - start), colour)


def _compare(scene: Scene, true: complex, predicted: complex) -> None:
    here, there = scene.to_paper(true), scene.to_paper(predicted)
    apart = there - here if abs(there - here) > 0.1 else 1
    scene.dot(true)
    scene.add(Circle(there, 1.5, Pen(ACCENT, 0.5)))
    scene.add(Label(here, "true", -apart, SMALL), Label(there, "predicted", apart, SMALL, ACCENT, clear=1.6))
