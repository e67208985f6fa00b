"""Keeps a moving polygon large, and as steady as that allows.

A page that held the polygon at every position would show most of them small. So the scale holds for the usual
positions and gives way to a violent few, and the pole moves only as far as it must to keep the rest in view.
"""

from __future__ import annotations

import numpy as np

from kinematics_core.constructions.construction import Construction
from kinematics_core.drawing import Scene, construction_scene
from kinematics_core.drawing.labels import Box
from kinematics_core.drawing.scene import bounds

from .panels import inner, page_at, scale_to_fit
from .tour import Tour

MARGIN = 7.5  # mm, for the images' names
USUAL = 65  # per cent of a cycle's positions
PINNED = 0  # in place of a magnification: the page holds the whole cycle, and nothing but the polygon moves


class PolygonPage:
    """`kind` is "velocity" or "acceleration". Unless it is `steady`, every position fills the panel."""

    def __init__(
        self, tour: Tour, kind: str, size: complex, steady: bool = True, before: PolygonPage | None = None
    ) -> None:
        self.room = room = inner(size, MARGIN)
        images = np.array([getattr(tour.motion.point(name), kind) for name in tour.mechanism.points])
        images = np.vstack([images, np.zeros(images.shape[1])])
        self.whole = bounds(np.concatenate([tour.usual(path) for path in images]))
        needed = np.maximum(np.ptp(images.real, axis=0) / room.real, np.ptp(images.imag, axis=0) / room.imag)
        usual, most = np.nanpercentile(needed, [USUAL, 100])
        self.scale = float((most if most < 1.25 * usual else usual) if steady else usual / 4)
        # A change of speed should be seen to change the polygon, while the old scale still suits.
        if before and 0.6 * before.scale <= self.scale <= before.scale:
            self.scale = before.scale

    def scene(self, construction: Construction, times: float = 1) -> Scene:
        if times == PINNED:
            low, high = self.whole
            page = page_at((low + high) / 2, scale_to_fit(high - low, self.room) or 1.0, self.room)
        else:
            low, high = polygon_box(construction)
            scale = max(self.scale, scale_to_fit(high - low, self.room))
            scale = scale if scale > 1e-12 else 1.0
            home, half = sum(self.whole) / 2, self.room * scale / 2
            x, y = (np.clip(part(home), part(high - half), part(low + half)) for part in (np.real, np.imag))
            page = page_at(complex(x, y), scale, self.room).enlarged(times)
        return construction_scene(construction, scale=page.scale, window=page.window)


def polygon_box(construction: Construction) -> Box:
    strokes = [stroke for step in construction.steps for stroke in step.strokes]
    return bounds([0j, *(end for stroke in strokes for end in (stroke.start, stroke.end))])
