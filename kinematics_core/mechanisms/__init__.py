"""The mechanisms of the syllabus, by name. Sizes are in millimetres, angles in degrees and speeds in text.

`CATALOGUE` holds them all, with the usual variations. Each entry takes keyword arguments that have defaults.
"""

from collections.abc import Callable, Mapping
from functools import partial

from ..public import Mechanism
from .compound import (
    engine_and_pump,
    five_bar,
    four_bar_with_slider,
    needle_bar,
    slotted_lever,
    stone_crusher,
    three_armed_six_bar,
    toggle,
    trunnion,
    two_pistons,
    whitworth,
    wrapping_machine,
)
from .simple import (
    four_bar,
    four_bar_with_offset_points,
    inverted_slider_crank,
    oscillating_cylinder,
    piston_driven_crank,
    rod_through_swivel,
    scotch_yoke,
    slider_crank,
    two_sliders,
)
from .wheels import quadrant_and_rack, variable_stroke_engine, wheel_on_line, wheel_on_wheel

__all__ = [
    "CATALOGUE",
    "four_bar",
    "four_bar_with_offset_points",
    "slider_crank",
    "piston_driven_crank",
    "two_sliders",
    "inverted_slider_crank",
    "rod_through_swivel",
    "oscillating_cylinder",
    "scotch_yoke",
    "slotted_lever",
    "whitworth",
    "trunnion",
    "four_bar_with_slider",
    "engine_and_pump",
    "two_pistons",
    "toggle",
    "stone_crusher",
    "wrapping_machine",
    "needle_bar",
    "five_bar",
    "three_armed_six_bar",
    "wheel_on_line",
    "wheel_on_wheel",
    "quadrant_and_rack",
    "variable_stroke_engine",
]

CATALOGUE: Mapping[str, Callable[..., Mechanism]] = {name: globals()[name] for name in __all__[1:]} | {
    "crossed_four_bar": partial(four_bar, crossed=True, angle=70),
    "offset_slider_crank": partial(slider_crank, offset=-80),
    "wheel_inside_wheel": partial(wheel_on_wheel, inside=True),
}
