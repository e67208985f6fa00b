"""Drag or play any mechanism's driver, and watch its polygons, values and curves follow."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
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
from kinematics_core.analysis.tables import tables
from kinematics_core.drawing import Scene
from kinematics_core.drawing.travel import travel
from kinematics_core.model.checks import require
from kinematics_core.model.notation import spoken, written
from kinematics_core.model.parts import GROUND

from ..tables import cycle_table
from .controls import checkbox, choice, slider
from .curves import quantities, reading
from .equations import equations, equations_html
from .moving import Moving
from .panels import Column, shape_of
from .polygon_page import PINNED, PolygonPage
from .sizes import Adjustable, Size, Source, step_for
from .tour import Tour
from .view import Frame

PANELS = ("velocity", "acceleration", "table", "plot")
POLYGONS = {"velocity": velocity_polygon, "acceleration": acceleration_polygon}


class Explorer(Moving):
    """`source` is a function that makes a mechanism, a mechanism, or a mechanism file.

    `show` chooses the panels beside the configuration. `sliders` names the sizes to offer, or gives each a
    (low, high) range, and `sizes` are their starting values. `plot` is the first curve, such as "v C",
    "a C", "omega rocker", "alpha rocker", "slide block", "coriolis block", "slot P", "contact cam",
    "rubbing B" or "advantage". `stroke` names a link whose stroke and time ratio to report, and `advantage` the
    point or link at which to report mechanical advantage.
    The points in `paths` are traced, and those in `velocities` get an arrow.
    """

    label = "Mechanism explorer"
    hint = (
        "Drag the ringed handle. Point at a link, its image or its term to pick out all three. "
        "Keys: ← → move (finely with Shift), Space plays, L picks out each link in turn."
    )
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
        self.zoom = choice(
            "Polygons", [*((f"× {times}", times) for times in (1, 2, 4)), ("pole fixed", PINNED)]
        )
        self._polygons = [kind for kind in POLYGONS if kind in self._show]
        self._equations = "".join(equations_html(first.solve(), kind) for kind in self._polygons)
        if len(self._polygons) == 2 and "table" in self._show:
            self._under = {name: shape for name, shape in (("plot", 2), ("table", 3)) if name in self._show}
        self._polygon_pages: dict[str, tuple[Tour, PolygonPage]] = {}
        self._sizes: dict[str, float] = {}
        self._cycle_words = ""
        super().__init__(first, *self._choices(), *self.sliders.values())
        self.watch(*self.sliders.values(), then=self._resize)
        self.watch(*self._choices())

    def _choices(self) -> list[ipywidgets.Widget]:
        """The controls that leave the mechanism as it is."""
        return [self.zoom] * bool(self._polygons) + [self.curve] * ("plot" in self._show)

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
            driven = [
                link for link in first.numbers if link not in (GROUND, *(d.link for d in first.drivers))
            ]
            outputs = [
                f"{what} {link}" for link in (self._stroke, *driven[-1:]) for what in ("slide", "omega")
            ]
            plot = next(key for key in ("advantage", *outputs, *self._quantities) if key in self._quantities)
        require(plot, self._quantities, "The plot is asked for")
        control = choice("Plot", [(quantity.name, key) for key, quantity in self._quantities.items()])
        control.value = plot
        return control

    def _chosen(self) -> dict[str, float]:
        sizes = self._adjustable.sizes
        return {name: size.read(self.sliders.get(name, size).value) for name, size in sizes.items()}

    def _resize(self) -> None:
        if self._chosen() != self._sizes:
            self._built = None

    def _mechanism(self) -> Mechanism:
        self._sizes = self._chosen()
        mechanism = self._adjustable.build(self._sizes, self._input)
        self._cycle_words = _cycle_words(mechanism, self._stroke) if self._stroke else ""
        return mechanism

    def _columns(self) -> Sequence[Column]:
        shape = shape_of(travel(self._tour().motion).box, 1.0 if self._polygons else 1.3)
        polygons = [{kind: 1.4 if len(self._polygons) == 1 else 1.15} for kind in self._polygons]
        plot = {"plot": 0.85} if "plot" in self._show else {}
        table = {"table": 1.3} if "table" in self._show else {}
        columns: list[Column]
        if self._under:
            columns = [{"configuration": 1.4}, *polygons]
        elif plot and table:
            across = 2.2  # enough for four columns of the table
            columns = [{"configuration": shape}, *polygons, {"plot": across, "table": across}]
        elif plot and len(polygons) == 2:
            columns = [{"configuration": 1.9, "plot": 1.9}, *polygons]
        else:
            columns = [
                {"configuration": shape},
                *polygons,
                plot if polygons else plot and {"plot": 1.5},
                table,
            ]
        return [column for column in columns if column]

    def _fit(self, room: complex) -> None:
        super()._fit(room)
        self._polygon_pages = {}

    def compose(self, now: Motion, tour: Tour) -> Frame:
        panels = {"configuration": self.linkage(now, tour, self._velocities, self._paths)}
        panels |= {kind: self._polygon(kind, now, tour) for kind in self._polygons}
        quantity = self._quantities[self.curve.value]
        words = [self._where(now), f"{reading(quantity, now)}."]
        if self._advantage and self.curve.value != "advantage":
            words.append(f"{reading(self._quantities['advantage'], now)}.")
        below: dict[str, Scene | str] = {}
        if "plot" in self._show:
            below["plot"] = self.plotted(quantity, now, tour)
        if "table" in self._show:
            below["table"] = _values(now, "acceleration" in self._show)
        return Frame(panels, f"{' '.join(words)}\n{self._cycle_words}".strip(), below)

    def _polygon(self, kind: str, now: Motion, tour: Tour) -> Scene:
        made_for, page = self._polygon_pages.get(kind, (None, None))
        if page is None or made_for is not tour:
            # Beside the accelerations of a quick return, a Coriolis component would be a speck at any one scale.
            terms = [
                term for each in equations(tour.mechanism.solve(), kind) for side in each for term in side
            ]
            steady = all(term.kind != "coriolis" for term in terms)
            page = PolygonPage(tour, kind, self._size(kind), steady, page)
            self._polygon_pages[kind] = tour, page
        return page.scene(POLYGONS[kind](now), self.zoom.value)


def _cycle_words(mechanism: Mechanism, link: str) -> str:
    try:
        table = cycle_table(link, cycle(mechanism, link), mechanism.length_unit)
    except MechanismError as error:
        return str(error)
    return " ".join(f"{name}: {value}." for name, value in table.rows if "stroke" not in name)


def _values(now: Motion, accelerations: bool) -> str:
    """The tables of moving points and links. Each row names its link, to be picked out with it."""
    mechanism = now.mechanism
    unwanted = ("Position", "Links") + (() if accelerations else ("cceleration", "Coriolis"))
    links = {
        name: carriers[0] for point, carriers in mechanism.points.items() for name in (point, written(point))
    }
    links |= {name: link for link in mechanism.links for name in (link, spoken(link))}
    html = []
    for table in tables(now):
        kept = [i for i, name in enumerate(table.header) if not any(word in name for word in unwanted)]
        rows = [
            f'<tr data-link="{escape(link)}">{"".join(f"<td>{escape(row[i])}</td>" for i in kept)}</tr>'
            for row in table.rows
            if (link := links.get(re.sub(r"^\d+ | on .*", "", row[0]))) and _says_more(table.title, row, link)
        ]
        if rows:
            header = "".join(f"<th>{escape(table.header[i])}</th>" for i in kept)
            html.append(
                f'<table aria-label="{table.title}"><tbody><tr>{header}</tr>{"".join(rows)}</tbody></table>'
            )
    return f'<div class="kc-tables">{"".join(html)}</div>'


def _says_more(title: str, row: Sequence[str], link: str) -> bool:
    """A fixed point does not move, and sliding on the frame is a point's own motion over again."""
    if title == "Slides":
        return not row[0].endswith((f" on {GROUND}", f" on {spoken(GROUND)}"))
    return link != GROUND or title == "Pins"


def _names(names: Collection[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _ranged(size: Size, ends: tuple[float, float]) -> Size:
    low, high = ends
    if not low <= size.value <= high or low == high:
        raise InputError(f"The slider for {size.label} must run from below to above {size.value:g}.")
    return size._replace(low=low, high=high, step=step_for(high - low))
