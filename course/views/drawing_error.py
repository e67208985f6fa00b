"""Why a band is as wide as it is: where many simulated careful drawings put one point of a polygon."""

from __future__ import annotations

import cmath

import numpy as np

from assignments.quantities.bands import Drawings
from assignments.quantities.vocabulary import read_quantity
from kinematics_core import Motion, acceleration_polygon, velocity_polygon
from kinematics_core.drawing import Scene, construction_scene
from kinematics_core.drawing.shapes import ACCENT, DASHED, GREY, PALETTE, Circle, Label, Pen, dot, halo
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, image, round_scale
from kinematics_core.model.parts import GROUND

from ..widgets.controls import choice
from ..widgets.sizes import Source, mechanism_of
from ..widgets.tour import Tour, page_for
from ..widgets.view import Frame
from .driven import ROOM, Driven

KINDS = {"velocity": ("v", "m/s", velocity_polygon), "acceleration": ("a", "m/s²", acceleration_polygon)}
CLOSE = 26.0  # mm on paper, from the middle of the close-up to its edge
EDGE = Pen(ACCENT, 0.45, DASHED)


class DrawingError(Driven):
    """`DrawingError(mechanism, "C")`. The band is the one that marking would allow for that magnitude."""

    label = "Drawing error and the band"
    hint = f"{Driven.hint} V shows the velocity and A the acceleration."

    def __init__(self, source: Source, point: str) -> None:
        mechanism = mechanism_of(source)
        moving = [name for name in mechanism.points if name not in mechanism.links[GROUND]]
        require(point, moving, "The drawing error is asked for the moving point")
        self.point = point
        self.kind = choice("Polygon", list(KINDS))
        super().__init__(mechanism, self.kind)

    def on_key(self, key: str) -> None:
        self.kind.value = {"v": "velocity", "a": "acceleration"}.get(key.lower(), self.kind.value)
        super().on_key(key)

    def compose(self, now: Motion, tour: Tour) -> Frame:
        kind = self.kind.value
        letter, unit, construct = KINDS[kind]
        quantity = read_quantity(f"{letter} {self.point}", now.mechanism)
        drawings = Drawings(now, order=quantity.form.order)
        true, drawn, band = drawings.exact(quantity), drawings.drawn(quantity), drawings.band(quantity)
        inside = np.count_nonzero(abs(abs(drawn) - abs(true)) <= band)
        share = (
            f"±{figures(100 * band / abs(true), 2)}%" if abs(true) > band else "more than the answer itself"
        )
        words = (
            f"The {kind} of {self.point} is {figures(round(abs(true), 9))} {unit}. "
            f"Its band is ±{figures(band, 2)} {unit}, which is {share}.\n"
            f"{inside} of {len(drawn)} simulated careful drawings measure a value inside it."
        )
        scale, window = page_for(tour.polygon_box(kind), ROOM, 12)
        polygon = construction_scene(construct(now), scale=scale, window=window)
        polygon.add(halo(polygon.to_paper(true), 3))

        # One magnification for the whole cycle, unless the band outgrows it.
        close = round_scale(max(scale / 28, band / CLOSE))
        name, reach = image(self.point, kind == "acceleration"), CLOSE * close * (1 + 1j)
        cloud = Scene(close, unit, title=f"Round {name}, magnified", window=(true - reach, true + reach))
        cloud.description = words
        cloud.add(*(dot(cloud.to_paper(at), PALETTE[0], radius=0.25) for at in drawn if cmath.isfinite(at)))
        cloud.line([0j, true], Pen(GREY, 0.25))
        for radius in (abs(true) - band, abs(true) + band):
            if radius > 0:
                cloud.add(Circle(0j, radius / close, EDGE))
        cloud.dot(true)
        cloud.add(Label(cloud.to_paper(true), f"exact {name}", 1j * true, clear=6))
        cloud.note("band", EDGE)
        cloud.note("to the pole", Pen(GREY, 0.25))
        return Frame({"configuration": self.linkage(now, tour), "polygon": polygon, "cloud": cloud}, words)
