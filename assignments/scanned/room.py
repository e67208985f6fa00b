"""The scale of a drawing, and its place on the page.

Either could hint at the answer. So a scale is round, and a drawing stands in one of only nine places, which
tell no more than the side on which it has room.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from kinematics_core import acceleration_polygon, centre_construction, velocity_polygon
from kinematics_core.constructions.construction import Construction
from kinematics_core.drawing import Scene
from kinematics_core.model import units
from kinematics_core.model.notation import round_scale

from ..quantities.names import origin
from ..variants.problem import Problem
from ..variants.variant import Part, Variant
from .layout import Plot, Rectangle

_CLEAR = 4.0  # mm inside the frame, for lines to cross and a letter to go
_POLE_INSET = 0.17  # of the area, for a pole at one side
_LEAST_BAND = 2.0  # mm. A polygon shrinks to make room for mistakes only while its bands stay this wide
# The middle first, then a side, then a corner.
_PLACES = sorted(product((0, -1, 1), repeat=2), key=lambda place: abs(place[0]) + abs(place[1]))


class Setting(NamedTuple):
    """A figure, and the place on the page of its world's origin."""

    scene: Scene
    origin: complex


def polygon_of(view: Problem, part: Part) -> Construction:
    is_acceleration = units.unit_named(part.unit).kind == units.ACCELERATION
    return (acceleration_polygon if is_acceleration else velocity_polygon)(view.now)


def polygon_plot(part: Part, polygon: Construction, page: int, area: Rectangle) -> Plot:
    """The largest that holds the whole construction, and as many as it can of the known mistakes."""
    ends = [end for step in polygon.steps for stroke in step.strokes for end in (stroke.start, stroke.end)]
    true, size = [*part.points.values(), *ends], units.unit_named(part.unit).size
    band = min(part.point_bands.values())
    fitting: list[Plot] = []
    for scale in _scales(part.scale / size):
        if fitting and (band / (scale * size) < _LEAST_BAND or scale * size > 2.01 * part.scale):
            break
        plots = (Plot(page, area, pole, float(f"{1 / (scale * size):.10g}")) for pole in _poles(area))
        fitting += [plot for plot in plots if _holds(plot, true)]
    return max(fitting, key=lambda plot: sum(_holds(plot, [*slip.points.values()]) for slip in part.slips))


def _scales(least: float) -> Iterator[float]:
    while True:
        yield (least := round_scale(least))
        least *= 1.01


def _poles(area: Rectangle) -> Iterator[complex]:
    width, height = area.right - area.left, area.bottom - area.top
    for across, down in _PLACES:
        x, y = (0.5 + side * (0.5 - _POLE_INSET) for side in (across, down))
        yield complex(round(area.left + x * width), round(area.top + y * height))


def _holds(plot: Plot, values: Sequence[complex]) -> bool:
    return all(plot.area.holds(plot.to_page(value), _CLEAR) for value in values)


def figure_settings(
    view: Problem, variant: Variant, areas: Sequence[Rectangle]
) -> tuple[int, Setting] | None:
    """The largest figure that fits one of the areas with the centres that are asked for, and which area."""
    asked = [part.points["centre"] for part in variant.parts if part.kind == "centre" and part.points]
    asked = [zero_of(view) + centre for centre in asked]
    scene, others = view.scene(), []
    scales = _scales(scene.scale)
    if asked or "centres" in variant.constructions:
        centres = centre_construction(view.now)
        scales, others = _scales(max(scene.scale, centres.scale)), [*centres.points.values()]
    for _, scale in zip(range(8), scales, strict=False):
        scene = scene if scale == scene.scale else view.scene(scale=scale)
        for index, area in enumerate(areas):
            plots = [Plot(0, area, at, 1 / scale) for at in _origins(scene, area)]
            if plots := [plot for plot in plots if _holds(plot, asked)]:
                best = max(plots, key=lambda plot: sum(_holds(plot, [centre]) for centre in others))
                return index, Setting(scene, best.pole)
    return None


def zero_of(view: Problem) -> complex:
    """The point that centres are measured from."""
    return complex(view.now.point(origin(view.now.mechanism)).position)


def _origins(scene: Scene, area: Rectangle) -> Iterator[complex]:
    low, high = scene.layout().page
    spare = complex(area.right - area.left, area.bottom - area.top) - (high - low)
    for across, down in _PLACES if min(spare.real, spare.imag) >= 0 else ():
        x, y = (1 + across) * spare.real / 2, (1 + down) * spare.imag / 2
        yield complex(area.left + x - low.real, area.top + y + high.imag)
