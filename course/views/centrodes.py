"""A link's body centrode rolling on its space centrode, with or without the links."""

from __future__ import annotations

import cmath
from collections.abc import Sequence

from kinematics_core import Motion, centrodes
from kinematics_core.drawing import centrode_scene
from kinematics_core.drawing.shapes import DOTTED, GREY, Pen, link_colour
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, spoken, turning, written
from kinematics_core.model.parts import GROUND
from kinematics_core.model.units import LENGTHS

from ..widgets.controls import checkbox
from ..widgets.moving import Moving, with_handle
from ..widgets.panels import Column, page_for
from ..widgets.sizes import Source, mechanism_of
from ..widgets.tour import Tour
from ..widgets.view import Frame


class RollingCentrodes(Moving):
    """`RollingCentrodes(mechanism, "coupler")`."""

    label = "Rolling centrodes"
    hint = f"{Moving.hint} H hides or shows the links."
    _keys = ("h", "H")

    def __init__(self, source: Source, link: str) -> None:
        mechanism = mechanism_of(source)
        require(link, [name for name in mechanism.links if name != GROUND], "Centrodes are asked for link")
        self.link = link
        self.links = checkbox("Show the links", True)
        super().__init__(mechanism, self.links)
        self.watch(self.links)

    def on_key(self, key: str) -> None:
        if key in ("h", "H"):
            self.links.value = not self.links.value
        super().on_key(key)

    def _columns(self) -> Sequence[Column]:
        return [{"configuration": 1}]

    def compose(self, now: Motion, tour: Tour) -> Frame:
        mechanism = now.mechanism
        if not self._pages:
            reach = centrode_scene(now, tour.motion, self.link).window or (0j, 0j)
            self._pages["configuration"] = page_for(reach, self._size("configuration"), 7)
        scale, window = self._pages["configuration"]
        scene = centrode_scene(
            now, tour.motion, self.link, links=self.links.value, scale=scale, window=window
        )
        if not self.links.value:
            path = Pen(GREY, 0.35, DOTTED)
            for name in mechanism.links[self.link]:
                scene.line(tour.motion.point(name).position, path)
                scene.dot(now.point(name).position, link_colour(mechanism.numbers[self.link]))
                scene.label(now.point(name).position, written(name))
            scene.note("paths", path)
        return Frame(
            {"configuration": with_handle(scene, now, tour)}, f"{self._where(now)} {self._words(now)}"
        )

    def _words(self, now: Motion) -> str:
        centre, unit = complex(*centrodes(now, self.link)[0]), now.mechanism.length_unit
        if not cmath.isfinite(centre):
            return f"The {spoken(self.link)} is translating, so its centre I is at infinity."
        x, y = (figures(round(part, 9) / LENGTHS[unit]) for part in (centre.real, centre.imag))
        rate = turning(now.omega(self.link), "rad/s")
        return f"The centrodes touch at I = ({x}, {y}) {unit}, and the {spoken(self.link)} turns about I at {rate}."
