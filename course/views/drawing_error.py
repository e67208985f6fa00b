"""Why a band is as wide as it is: where many simulated careful drawings put one point of a polygon."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

import numpy as np

from assignments.quantities.bands import Drawings
from assignments.quantities.vocabulary import read_quantity
from kinematics_core import Motion, acceleration_polygon, velocity_polygon
from kinematics_core.drawing import Scene
from kinematics_core.drawing.shapes import ACCENT, DASHED, GREY, PALETTE, Circle, Label, Pen, dot, halo
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, image, round_scale, written
from kinematics_core.model.parts import GROUND

from ..widgets.controls import choice
from ..widgets.moving import Moving
from ..widgets.panels import Column
from ..widgets.polygon_page import PolygonPage
from ..widgets.sizes import Source, mechanism_of
from ..widgets.tour import Tour
from ..widgets.view import Frame

KINDS = {"velocity": ("v", "m/s", velocity_polygon), "acceleration": ("a", "m/s²", acceleration_polygon)}
EDGE = Pen(ACCENT, 0.45, DASHED)


class DrawingError(Moving):
    """`DrawingError(mechanism, "C")`. The band is the one that marking would allow for that magnitude."""

    label = "Drawing error and the band"
    hint = f"{Moving.hint} V shows the velocity and A the acceleration."
    _keys = (*"vVaA",)

    def __init__(self, source: Source, point: str) -> None:
        mechanism = mechanism_of(source)
        moving = [name for name in mechanism.points if name not in mechanism.links[GROUND]]
        require(point, moving, "The drawing error is asked for the moving point")
        self.point = point
        self.kind = choice("Polygon", list(KINDS))
        super().__init__(mechanism, self.kind)
        self.watch(self.kind)

    def on_key(self, key: str) -> None:
        self.kind.value = {"v": "velocity", "a": "acceleration"}.get(key.lower(), self.kind.value)
        super().on_key(key)

    def _columns(self) -> Sequence[Column]:
        return [{"configuration": 0.9}, {"polygon": 0.9}, {"cloud": 1.3}]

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
        page = PolygonPage(tour, kind, self._size("polygon"))
        polygon = page.scene(construct(now))
        polygon.add(halo(polygon.to_paper(true), 3))

        # One magnification for the whole cycle, unless the band outgrows it.
        half = self._size("cloud") / 2
        close = round_scale(max(page.scale / 40, 1.4 * band / min(half.real, half.imag)))
        name, reach = written(image(self.point, kind == "acceleration")), half * close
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
        panels = {"configuration": self.linkage(now, tour), "polygon": polygon, "cloud": cloud}
        return Frame(panels, f"{self._where(now)} {words}")
