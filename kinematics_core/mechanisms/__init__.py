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
    "engine_and_pump",
    "five_bar",
    "four_bar",
    "four_bar_with_offset_points",
    "four_bar_with_slider",
    "inverted_slider_crank",
    "needle_bar",
    "oscillating_cylinder",
    "piston_driven_crank",
    "quadrant_and_rack",
    "rod_through_swivel",
    "scotch_yoke",
    "slider_crank",
    "slotted_lever",
    "stone_crusher",
    "three_armed_six_bar",
    "toggle",
    "trunnion",
    "two_pistons",
    "two_sliders",
    "variable_stroke_engine",
    "wheel_on_line",
    "wheel_on_wheel",
    "whitworth",
    "wrapping_machine",
]

CATALOGUE: Mapping[str, Callable[..., Mechanism]] = {
    "four_bar": four_bar,
    "crossed_four_bar": partial(four_bar, crossed=True, angle=70),
    "four_bar_with_offset_points": four_bar_with_offset_points,
    "slider_crank": slider_crank,
    "offset_slider_crank": partial(slider_crank, offset=-80),
    "piston_driven_crank": piston_driven_crank,
    "two_sliders": two_sliders,
    "inverted_slider_crank": inverted_slider_crank,
    "rod_through_swivel": rod_through_swivel,
    "oscillating_cylinder": oscillating_cylinder,
    "scotch_yoke": scotch_yoke,
    "slotted_lever": slotted_lever,
    "whitworth": whitworth,
    "trunnion": trunnion,
    "four_bar_with_slider": four_bar_with_slider,
    "engine_and_pump": engine_and_pump,
    "two_pistons": two_pistons,
    "toggle": toggle,
    "stone_crusher": stone_crusher,
    "wrapping_machine": wrapping_machine,
    "needle_bar": needle_bar,
    "five_bar": five_bar,
    "three_armed_six_bar": three_armed_six_bar,
    "wheel_on_line": wheel_on_line,
    "wheel_on_wheel": wheel_on_wheel,
    "wheel_inside_wheel": partial(wheel_on_wheel, inside=True),
    "quadrant_and_rack": quadrant_and_rack,
    "variable_stroke_engine": variable_stroke_engine,
}
