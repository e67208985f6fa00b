"""The sketchpad's sheet of paper: which part of it is in view, and its picture."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kinematics_core import Mechanism
from kinematics_core.drawing import Scene
from kinematics_core.drawing.labels import Box, clip, grown, inside
from kinematics_core.drawing.plane import together
from kinematics_core.drawing.scene import MARGIN, bounds, fit_scale
from kinematics_core.drawing.shapes import (
    ACCENT,
    DASHED,
    GREY,
    THIN,
    Circle,
    Label,
    Pen,
    dot,
    glow,
    link_colour,
    polygon,
)
from kinematics_core.model.notation import image, round_scale
from kinematics_core.model.parts import GROUND

from .sketch import Line, Sketch

ROOM = 112 + 70j  # mm, inside the margin


class Paper(NamedTuple):
    scale: float
    middle: complex = 0j

    @property
    def window(self) -> Box:
        return self.middle - ROOM * self.scale / 2, self.middle + ROOM * self.scale / 2

    @property
    def border(self) -> Box:
        return grown(self.window, (MARGIN - 1) * self.scale)

    def showing(self, places: Iterable[complex]) -> Paper:
        """This view if the places are all in it, and otherwise one in which they are."""
        places = list(places)
        if all(inside(place, grown(self.window, 6 * self.scale)) for place in places):
            return self
        scale = fit_scale(places, (ROOM.real + 12, ROOM.imag + 12))
        return Paper(max(scale, self.scale), sum(bounds(places)) / 2)

    def zoomed(self, closer: bool, about: complex) -> Paper:
        return Paper(round_scale(self.scale * (0.5 if closer else 2)), about)


class Marks(NamedTuple):
    """What is shown but is no part of the drawing. `verdicts` say which named points are right."""

    pencil: complex
    zero: complex | None
    line: Line | None
    verdicts: Mapping[str, bool]


def paper_scene(paper: Paper, sketch: Sketch, mechanism: Mechanism, unit: str, marks: Marks) -> Scene:
    primed = unit != "m/s"
    title = f"Your {'acceleration' if primed else 'velocity'} polygon"
    scene = Scene(paper.scale, unit, title=title, window=paper.window)
    scene.description = f"{title}. {sketch.text(unit, paper.scale) or 'No point is named yet'}."
    low, high = map(scene.to_paper, paper.border)
    scene.add(polygon(low, complex(high.real, low.imag), high, complex(low.real, high.imag), pen=THIN))

    def pen(link: str, width: float) -> Pen:
        return Pen(link_colour(mechanism.numbers.get(link, 1)), width, link=link)

    def stroke(start: complex, end: complex, pen: Pen, head: bool = False) -> None:
        for first, last in zip(*clip(np.array([start]), np.array([end]), paper.border), strict=True):
            if head and inside(end, paper.border):
                scene.arrow(first, last, pen)
            else:
                scene.line([first, last], pen)

    for line in sketch.lines:
        middle, half = line.foot(paper.middle), line.direction * abs(ROOM) * paper.scale
        if line is marks.line:
            stroke(middle - half, middle + half, glow(1.1))
        stroke(middle - half, middle + half, pen(line.link, 0.2))
    for start, end, link in sketch.lengths:
        stroke(start, end, pen(link, 0.45), head=True)
    fixed = [name.lower() for name in mechanism.links[GROUND]] or ["pole"]
    images = dict.fromkeys(fixed, 0j) | dict(sketch.points)
    for link, names in mechanism.links.items():
        for start, end in combinations([images[n.lower()] for n in names if n.lower() in images], 2):
            stroke(start, end, pen(link, 0.55))
    if marks.zero is not None:
        stroke(marks.zero, marks.pencil, Pen(GREY, 0.4, DASHED))

    places = {name: scene.to_paper(at) for name, at in images.items() if inside(at, paper.border)}
    for group in together(places, 0.4):
        ticks = {True: " ✓", False: " ✗", None: ""}
        words = ", ".join(image(name, primed) + ticks[marks.verdicts.get(name)] for name in group)
        scene.add(dot(places[group[0]], radius=0.75), Label(places[group[0]], words, clear=1.9))
    scene.add(Circle(scene.to_paper(marks.pencil), 1.9, Pen(ACCENT, 0.5)))
    return scene
