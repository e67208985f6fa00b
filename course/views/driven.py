"""The explorer cut down to its driver, for views that show something else beside the mechanism."""

from __future__ import annotations

import ipywidgets

from kinematics_core import Mechanism, Motion
from kinematics_core.drawing import Scene
from kinematics_core.drawing.travel import travel
from kinematics_core.model.notation import spoken

from ..widgets.curves import Plot, Quantity
from ..widgets.explorer import Explorer
from ..widgets.tour import Tour, page_for
from ..widgets.view import Frame

ROOM = 60 + 66j  # mm for the mechanism, with two more figures across the page


class Driven(Explorer):
    """A subclass makes its `controls`, calls this constructor, and defines `compose`."""

    hint = "Drag the ringed handle. Keys: ← → move (finely with Shift), Space plays."
    lights_links = False

    def __init__(self, mechanism: Mechanism, *controls: ipywidgets.Widget) -> None:
        super().__init__(mechanism, show=(), sliders=())
        self.children[0].children += controls
        self.watch(*controls)

    def compose(self, now: Motion, tour: Tour) -> Frame:
        raise NotImplementedError

    def draw(self) -> Frame:
        tour = self._tour or self._build()
        now = self.now
        frame = self.compose(now, tour)
        where = f"Input ({spoken(tour.driver.link)}) at {self._in_words(now.inputs)}."
        return frame._replace(text=f"{where} {frame.text}")

    def linkage(self, now: Motion, tour: Tour) -> Scene:
        """The configuration diagram, with the driver's handle. Its panel must be called 'configuration'."""
        self._pages["configuration"] = page_for(travel(tour.motion).box, ROOM)
        return self._configuration(now, tour)

    def plotted(self, quantity: Quantity, now: Motion, tour: Tour) -> Scene:
        """A quantity over the whole movement. In a panel called 'plot', it moves the driver too."""
        self._plot = Plot(tour, quantity, wide=False)
        return self._plot.scene(now)
