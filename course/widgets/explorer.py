"""Drag or play any mechanism's driver, and watch its polygons, values and curves follow."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Mapping
from html import escape
from typing import Any

import ipywidgets

from kinematics_core import (
    InputError,
    Mechanism,
    MechanismError,
    Motion,
    acceleration_polygon,
    velocity_polygon,
)
from kinematics_core.analysis.cycles import cycle
from kinematics_core.analysis.tables import cycle_table, tables
from kinematics_core.drawing import Scene, configuration, construction_scene
from kinematics_core.drawing.labels import Box
from kinematics_core.drawing.shapes import ACCENT, Circle, Pen
from kinematics_core.drawing.travel import travel
from kinematics_core.model.checks import require
from kinematics_core.model.notation import figures, spoken

from .controls import Play, checkbox, choice, slider
from .curves import Plot, input_unit, quantities, reading
from .sizes import Adjustable, Size, Source, step_for
from .tour import Page, Tour, page_for
from .view import Frame, Pointer, View

PANELS = ("velocity", "acceleration", "table", "plot")
POLYGONS = {"velocity": velocity_polygon, "acceleration": acceleration_polygon}
ROOMS = (120 + 62j, 88 + 62j, 56 + 56j)  # mm for each figure, when there are one, two or three across
SECONDS_A_TURN = 8.0
_DEGREES = {"ArrowRight": 5, "ArrowUp": 5, "ArrowLeft": -5, "ArrowDown": -5}
_DEGREES |= {f"Shift+{key}": step // 5 for key, step in _DEGREES.items()}


class Explorer(View):
    """`source` is a function that makes a mechanism, a mechanism, or a mechanism file.

    `show` chooses the panels beside the configuration. `sliders` names the sizes to offer, or gives each a
    (low, high) range, and `sizes` are their starting values. `plot` is the first curve, such as "v C",
    "a C", "omega rocker", "alpha rocker", "slide block", "coriolis block", "rubbing B" or "advantage".
    `stroke` names a link whose stroke and time ratio to report, and `advantage` the point or link at which to
    report mechanical advantage. The points in `paths` are traced, and those in `velocities` get an arrow.
    """

    label = "Mechanism explorer"
    hint = (
        "Drag the ringed handle. Point at a link to pick out its images. "
        "Keys: ← → move (finely with Shift), Space plays, L picks out each link in turn."
    )
    grabs = ("configuration", "plot")
    lights_links = True

    def __init__(
        self,
        source: Source,
        *,
        show: Collection[str] = PANELS,
        sliders: Collection[str] | Mapping[str, tuple[float, float]] | None = None,
        plot: str | None = None,
        stroke: str | None = None,
        advantage: str | None = None,
        paths: Collection[str] = (),
        velocities: Collection[str] = (),
        **sizes: Any,
    ) -> None:
        self._adjustable = Adjustable(source, sizes)
        first = self._adjustable.first
        self._show, self._paths, self._velocities = _names(show), _names(paths), _names(velocities)
        self._stroke, self._advantage = stroke, advantage
        for panel in self._show:
            require(panel, ("configuration", *PANELS), "The explorer is asked to show panel")
        for point in (*self._paths, *self._velocities):
            require(point, first.points, "The explorer is asked to show point")
        if stroke:
            require(stroke, first.links, "The stroke is asked for link")
        if advantage:
            require(advantage, [*first.points, *first.links], "The mechanical advantage is asked for")

        self.sliders = self._sliders(sliders)
        self._quantities = quantities(first, advantage)
        self.curve = self._curve_choice(plot)
        self._input = first.drivers[0].position
        self._unit_name, self._unit = input_unit(first)
        self.position, self._notch = _position_slider(first)
        self._built: dict[str, float] = {}
        self._tour: Tour | None = None
        self._pages: dict[str, Page] = {}
        self._plot: Plot | None = None
        self._grip: complex | None = None
        self._pull = self._input
        self._way = math.copysign(1, first.drivers[0].speed)

        play = Play()
        self.zoom = choice("Polygons", [(f"× {times}", times) for times in (1, 2, 4)])
        top = [play, self.position]
        top += [self.zoom] if POLYGONS.keys() & self._show else []
        top += [self.curve] if "plot" in self._show else []
        super().__init__(top, list(self.sliders.values()))
        play.drive(self)
        self.watch(*self.sliders.values(), then=self._resize)
        self.watch(self.curve, self.zoom)
        self.watch(self.position, then=lambda: self._move(self.position.value * self._notch))

    @property
    def now(self) -> Motion:
        """The motion on show."""
        return (self._tour or self._build()).mechanism.sweep([self._input])[0]

    def _sliders(self, wanted: Collection[str] | None) -> dict[str, ipywidgets.Widget]:
        sizes = self._adjustable.sizes
        if wanted is None:
            wanted = [name for name in sizes if "acceleration" in self._show or "acceleration" not in name]
        controls = {}
        for name in _names(wanted):
            require(name, sizes, "A slider is asked for")
            size = _ranged(sizes[name], wanted[name]) if isinstance(wanted, Mapping) else sizes[name]
            controls[name] = (
                checkbox(size.label, size.value) if isinstance(size.value, bool) else slider(*size)
            )
        return controls

    def _curve_choice(self, plot: str | None) -> ipywidgets.Dropdown:
        if plot is None:
            first = self._adjustable.first
            driven = [link for link in first.numbers if link not in [d.link for d in first.drivers]]
            outputs = [f"{what} {link}" for link in (self._stroke, driven[-1]) for what in ("slide", "omega")]
            plot = next(key for key in ("advantage", *outputs, *self._quantities) if key in self._quantities)
        require(plot, self._quantities, "The plot is asked for")
        control = choice("Plot", [(quantity.name, key) for key, quantity in self._quantities.items()])
        control.value = plot
        return control

    def _chosen(self) -> dict[str, float]:
        sizes = self._adjustable.sizes
        return {name: size.read(self.sliders.get(name, size).value) for name, size in sizes.items()}

    def _resize(self) -> None:
        if self._chosen() != self._built:
            self._tour = None

    def _build(self) -> Tour:
        self._built = self._chosen()
        try:
            tour = Tour(self._adjustable.build(self._built, self._input))
        except MechanismError as error:
            self.canvas.playing = False
            raise MechanismError(f"{error} Move a slider to go on.") from None
        polygons = [kind for kind in POLYGONS if kind in self._show]
        room = ROOMS[len(polygons)]
        boxes = {"configuration": _reach(tour, room)} | {kind: tour.polygon_box(kind) for kind in polygons}
        self._pages = {
            name: page_for(box, room, 12 * (name in POLYGONS), self._pages.get(name))
            for name, box in boxes.items()
        }
        self._cycle_words = self._describe_cycle(tour)
        self._tour, self._plot = tour, None
        if tour.driver.speed:
            self._way = math.copysign(1, tour.driver.speed)
        with self.position.hold_sync():
            with self.position.hold_trait_notifications():
                self.position.min, self.position.max = (
                    round(end / self._notch) for end in (tour.low, tour.high)
                )
            self._move(tour.same_turn(self._input))
        return tour

    def _describe_cycle(self, tour: Tour) -> str:
        if not self._stroke:
            return ""
        try:
            table = cycle_table(self._stroke, cycle(tour.mechanism, self._stroke), tour.mechanism.length_unit)
        except MechanismError as error:
            return str(error)
        return " ".join(f"{name}: {value}." for name, value in table.rows if "stroke" not in name)

    def _move(self, position: float) -> None:
        tour = self._tour
        self._input = tour.nearest(position) if tour else position
        if tour and not tour.closed and abs(position - self._input) > 1e-9 and not self.canvas.playing:
            low, high = (self._in_words(end) for end in (tour.low, tour.high))
            self.message = f"The input goes no further: its travel here is from {low} to {high}."
        self.position.value = round(self._input / self._notch)

    def _in_words(self, position: float) -> str:
        value = position / self._unit
        return (
            f"{round(value, 1) + 0:g}°" if self._unit_name == "°" else f"{figures(value)} {self._unit_name}"
        )

    def _degree(self) -> float:
        """A degree or, for a slide, the same share of its travel."""
        tour = self._tour
        if not self._adjustable.first.drivers[0].sliding:
            return math.radians(1)
        return (tour.high - tour.low if tour else self._adjustable.first.size) / 180

    def on_key(self, key: str) -> None:
        if key == "Space":
            self.canvas.playing = not self.canvas.playing
        elif key in _DEGREES:
            self._move(self._input + _DEGREES[key] * self._degree())

    def on_tick(self, seconds: float) -> None:
        wanted = self._input + self._way * seconds * 360 / SECONDS_A_TURN * self._degree()
        self._move(wanted)
        if self._tour and not self._tour.closed and self._input != wanted:
            self._way = -self._way

    def on_pointer(self, pointer: Pointer) -> None:
        self.canvas.playing = False
        if self._tour is None:
            return
        if pointer.panel == "plot" and self._plot:
            self._move(self._plot.position_at(pointer.at))
            return
        now, driver = self.now, self._tour.driver
        if pointer.kind == "down" or self._grip is None:
            self._grip, self._pull, self._pivot = pointer.at, self._input, _pivot_and_handle(now)[0]
        # The driver follows the change in the pointer's place, so it does not jump when it is gripped.
        if driver.sliding:
            self._pull += ((pointer.at - self._grip) / now.slide(driver.link).direction).real
        else:
            self._pull += cmath.phase((pointer.at - self._pivot) * (self._grip - self._pivot).conjugate())
        self._grip = pointer.at
        self._move(self._pull)

    def draw(self) -> Frame:
        tour = self._tour or self._build()
        now = self.now
        panels = {"configuration": self._configuration(now, tour)}
        for kind, construct in POLYGONS.items():
            if kind in self._show:
                scale, window = self._pages[kind].enlarged(self.zoom.value)
                panels[kind] = construction_scene(construct(now), scale=scale, window=window)
        quantity = self._quantities[self.curve.value]
        words = [
            f"Input ({spoken(tour.driver.link)}) at {self._in_words(self._input)}.",
            f"{reading(quantity, now)}.",
        ]
        if self._advantage and self.curve.value != "advantage":
            words.append(f"{reading(self._quantities['advantage'], now)}.")
        below: dict[str, Scene | str] = {}
        if "plot" in self._show:
            if self._plot is None or self._plot.quantity is not quantity:
                self._plot = Plot(tour, quantity, wide="table" not in self._show)
            below["plot"] = self._plot.scene(now)
        if "table" in self._show:
            below["table"] = _values(now, "acceleration" in self._show)
        return Frame(panels, f"{' '.join(words)}\n{self._cycle_words}".strip(), below)

    def _configuration(self, now: Motion, tour: Tour) -> Scene:
        scale, window = self._pages["configuration"]
        scene = configuration(
            now,
            dimensions=False,
            velocities=self._velocities,
            paths=self._paths,
            cycle=tour.motion,
            scale=scale,
            window=window,
        )
        scene.add(Circle(scene.to_paper(_pivot_and_handle(now)[1]), 2.8, Pen(ACCENT, 0.45)))
        return scene


def _reach(tour: Tour, room: complex) -> Box:
    """What must be in view, slots and racks included."""
    scale = page_for(travel(tour.motion).box, room).scale
    window = configuration(tour.mechanism.solve(), dimensions=False, cycle=tour.motion, scale=scale).window
    assert window is not None
    return window


def _position_slider(mechanism: Mechanism) -> tuple[ipywidgets.IntSlider, float]:
    """The slider, and the size of its unit.

    Whole numbers, because a browser sends back any value that it rounds, and that would drag a moving crank back.
    """
    driver = mechanism.drivers[0]
    name, notch, reach = ("mm", 0.001, mechanism.size) if driver.sliding else ("°", math.radians(1), math.pi)
    value, low, high = (round((driver.position + shift) / notch) for shift in (0, -reach, reach))
    return ipywidgets.IntSlider(value, low, high, description=f"Input ({name})"), notch


def _pivot_and_handle(now: Motion) -> tuple[complex, complex]:
    """Where the driver is seen to turn about, and where to take hold of it."""
    mechanism = now.mechanism
    link = mechanism.drivers[0].link
    wheels = [roll for roll in mechanism.rolls if roll.link == link]
    names = sorted(mechanism.links[link], key=lambda name: name not in mechanism.links["ground"])
    places = [complex(now.point(name).position) for name in (*(wheel.centre for wheel in wheels), *names)]
    pivot = places[0]
    if mechanism.drivers[0].sliding:
        return pivot, pivot
    rim = pivot + complex(now.links[link].axis) * (wheels[0].radius if wheels else mechanism.size / 4)
    return pivot, next((place for place in places if abs(place - pivot) > 1e-9 * mechanism.size), rim)


def _values(now: Motion, accelerations: bool) -> str:
    """The tables of moving points and links. Each row names its link, to be picked out with it."""
    mechanism = now.mechanism
    unwanted = ("Position", "Links") + (() if accelerations else ("cceleration", "Coriolis"))
    links = {point: carriers[0] for point, carriers in mechanism.points.items()}
    links |= {f"{number} {link}": link for link, number in mechanism.numbers.items()}
    links |= {f"{slide.link} on {slide.on}": slide.link for slide in mechanism.slides if slide.on != "ground"}
    links |= {link: link for link in mechanism.links}
    html = []
    for table in tables(now):
        kept = [i for i, name in enumerate(table.header) if not any(word in name for word in unwanted)]
        rows = [
            f'<tr data-link="{escape(link)}">{"".join(f"<td>{escape(row[i])}</td>" for i in kept)}</tr>'
            for row in table.rows
            if (link := links.get(row[0])) and (link != "ground" or table.title == "Pins")
        ]
        if rows:
            header = "".join(f"<th>{escape(table.header[i])}</th>" for i in kept)
            html.append(f'<table aria-label="{table.title}"><tr>{header}</tr>{"".join(rows)}</table>')
    return f'<div class="kc-tables">{"".join(html)}</div>'


def _names(names: Collection[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _ranged(size: Size, ends: tuple[float, float]) -> Size:
    low, high = ends
    if not low <= size.value <= high or low == high:
        raise InputError(f"The slider for {size.label} must run from below to above {size.value:g}.")
    return size._replace(low=low, high=high, step=step_for(high - low))
