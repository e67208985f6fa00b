"""A figure of a mechanism, with a picture for each position of its first driver."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

import ipywidgets
import numpy as np

from kinematics_core import Mechanism, MechanismError, Motion
from kinematics_core.drawing import Scene, configuration
from kinematics_core.drawing.shapes import ACCENT, Circle, Pen
from kinematics_core.drawing.travel import travel

from .curves import Graph, Plottable
from .figure import Figure, Reel
from .panels import Page, page_for
from .tour import Tour, driver_name, input_unit
from .view import Frame, Pointer

RATE = 60  # stops a second: a new picture each time that a usual screen is drawn
_STOPS = {"ArrowRight": 5, "ArrowUp": 5, "ArrowLeft": -5, "ArrowDown": -5}
_STOPS |= {f"Shift+{key}": count // 5 for key, count in _STOPS.items()}


class Moving(Figure):
    """A subclass defines `_columns` and `compose`, and `_mechanism` if that can change."""

    hint = "Drag the ringed handle. Keys: ← → move (finely with Shift), Space plays."
    grabs: tuple[str, ...] = ("configuration", "plot")

    def __init__(self, first: Mechanism, *controls: ipywidgets.Widget) -> None:
        self._first = first
        self._input = first.drivers[0].position
        self._way = math.copysign(1, first.drivers[0].speed)
        self._unit_name, self._unit = input_unit(first)
        self.position, self._notch = _position_slider(first)
        self._built: Tour | None = None
        self._pages: dict[str, Page] = {}
        self._old_pages: dict[str, Page] = {}
        self._swept: Motion | None = None
        self._plot: Graph | None = None
        self._stops = np.zeros(0)
        super().__init__(first.links, *controls)
        self.watch(self.position, then=lambda: self._move(self.position.value * self._notch))

    @property
    def now(self) -> Motion:
        """The motion on show."""
        return self._tour().mechanism.sweep([self._input])[0]

    def _mechanism(self) -> Mechanism:
        return self._first

    def compose(self, now: Motion, tour: Tour) -> Frame:
        """What is shown with the mechanism at one position of its tour."""
        raise NotImplementedError

    def _tracks(self, motion: Motion, tour: Tour) -> Mapping[str, np.ndarray]:
        """For each panel that takes a drag, where the pointer is at each position of a sweep."""
        along = {"plot": self._plot.track(motion.inputs)} if self._plot else {}
        return {self.grabs[0]: tour.handle(motion) / self._pages[self.grabs[0]].scale, **along}

    def _tour(self) -> Tour:
        if self._built is None:
            try:
                self._built = tour = Tour(self._mechanism())
            except MechanismError as error:
                self.canvas.playing = False
                raise MechanismError(f"{error} Move a slider to go on.") from None
            self._old_pages, self._pages = self._pages or self._old_pages, {}
            if tour.driver.speed:
                self._way = math.copysign(1, tour.driver.speed)
            with self.position.hold_sync():
                with self.position.hold_trait_notifications():
                    ends = (round(end / self._notch) for end in (tour.low, tour.high))
                    self.position.min, self.position.max = ends
                self._move(tour.same_turn(self._input))
        return self._built

    def _fit(self, room: complex) -> None:
        super()._fit(room)
        self._pages, self._old_pages, self._plot = {}, {}, None

    def draw(self) -> Frame:
        return self.compose(self.now, self._tour())

    def _reel(self) -> Reel:
        tour = self._tour()
        self._stops = tour.stops(self._input)
        self._swept = tour.mechanism.sweep(self._stops)
        tracks = self._tracks(self._swept, tour) if self._pages else {}
        return Reel(
            f"Input ({self._unit_name})",
            (np.round(self._stops / self._unit, 6) + 0).tolist(),
            int(abs(self._stops - self._input).argmin()),
            "round" if tour.closed else "bounce",
            RATE * self._way,
            {panel: np.nan_to_num(track).tolist() for panel, track in tracks.items()},
            self._limit(tour),
        )

    def _draw_stop(self, index: int) -> Frame:
        assert self._swept is not None
        return self.compose(self._swept[index], self._tour())

    def _go_to(self, value: float) -> None:
        # A stop's value was rounded on its way to the browser.
        same = self._stops[abs(self._stops / self._unit - value) < 1e-6]
        wanted = float(same[0]) if same.size else value * self._unit
        self._move(self._built.same_turn(wanted) if self._built else wanted)

    def _move(self, position: float) -> None:
        tour = self._built
        self._input = tour.nearest(position) if tour else position
        if tour and not tour.closed and abs(position - self._input) > 1e-9 and not self.canvas.playing:
            self.message = self._limit(tour)
        self.position.value = round(self._input / self._notch)

    def _limit(self, tour: Tour) -> str:
        low, high = (self._in_words(end) for end in (tour.low, tour.high))
        return f"The input goes no further: its travel here is from {low} to {high}."

    def _in_words(self, position: float) -> str:
        value = position / self._unit
        return f"{round(value, 2) + 0:g}°" if self._unit_name == "°" else f"{value + 0:.4g} {self._unit_name}"

    def _where(self, now: Motion) -> str:
        return f"Input ({driver_name(now.mechanism.drivers[0])}) at {self._in_words(now.inputs)}."

    def on_key(self, key: str) -> None:
        if key == "Space":
            self.canvas.playing = not self.canvas.playing
        elif key in _STOPS and self._built:
            self._move(self._input + _STOPS[key] * self._built.step)

    def on_tick(self, seconds: float) -> None:
        if tour := self._built:
            wanted = self._input + self._way * seconds * RATE * tour.step
            self._move(wanted)
            if not tour.closed and self._input != wanted:
                self._way = -self._way

    def on_pointer(self, pointer: Pointer) -> None:
        self.canvas.playing = False
        scene = {**self.frame.panels, **self.frame.below}.get(pointer.panel)
        if self._built and self._swept and isinstance(scene, Scene):
            track = self._tracks(self._swept, self._built).get(pointer.panel)
            if track is not None:
                self._move(float(self._stops[np.nanargmin(abs(track - scene.to_paper(pointer.at)))]))

    def linkage(
        self, now: Motion, tour: Tour, velocities: Collection[str] = (), paths: Collection[str] = ()
    ) -> Scene:
        """The mechanism with its handle, on a page that holds still."""
        name = "configuration"
        if name not in self._pages:
            size, margin = self._size(name), 16 if velocities else 10
            # Slots and racks reach past the points, by an amount that depends on the scale.
            rough = page_for(travel(tour.motion).box, size, margin).scale
            reach = configuration(now, dimensions=False, cycle=tour.motion, scale=rough).window
            assert reach is not None
            self._pages[name] = page_for(reach, size, margin, self._old_pages.get(name))
        scale, window = self._pages[name]
        scene = configuration(
            now,
            dimensions=False,
            velocities=velocities,
            paths=paths,
            cycle=tour.motion,
            scale=scale,
            window=window,
        )
        return with_handle(scene, now, tour)

    def plotted(self, quantity: Plottable, now: Motion, tour: Tour) -> Scene:
        """A quantity over the whole movement, for the panel called "plot", which moves the driver too."""
        if self._plot is None or self._plot.quantity is not quantity or self._plot.tour is not tour:
            self._plot = Graph(tour, quantity, self._size("plot"))
        return self._plot.scene(now)


def with_handle(scene: Scene, now: Motion, tour: Tour) -> Scene:
    scene.add(Circle(scene.to_paper(tour.handle(now)), 3.0, Pen(ACCENT, 0.5, fill=ACCENT, tint=0.15)))
    return scene


def _position_slider(mechanism: Mechanism) -> tuple[ipywidgets.IntSlider, float]:
    """What Python reads and sets the position by, in whole degrees or millimetres; and the size of its unit."""
    driver = mechanism.drivers[0]
    name, notch, reach = ("mm", 0.001, mechanism.size) if driver.sliding else ("°", math.radians(1), math.pi)
    value, low, high = (round((driver.position + shift) / notch) for shift in (0, -reach, reach))
    return ipywidgets.IntSlider(value, low, high, description=f"Input ({name})"), notch
