"""The textbook construction, worked for one student's own numbers."""

from typing import NamedTuple

from markupsafe import Markup

from assignments.variant import Variant
from kinematics_core import InputError, acceleration_polygon, centre_construction, velocity_polygon
from kinematics_core.drawing import configuration, construction_scene
from kinematics_core.mechanism_file import loads

_CONSTRUCTIONS = {
    "velocity": ("The velocity polygon", velocity_polygon),
    "acceleration": ("The acceleration polygon", acceleration_polygon),
    "centres": ("The instantaneous centres", centre_construction),
}


class Solution(NamedTuple):
    title: str
    steps: list[str]
    figure: Markup


def figure(variant: Variant) -> Markup:
    return Markup(configuration(loads(variant.mechanism).solve()).svg())


def worked(variant: Variant) -> list[Solution]:
    solutions = []
    for kind in variant.constructions:
        title, construct = _CONSTRUCTIONS[kind]
        try:
            construction = construct(loads(variant.mechanism).solve())
            steps = [step.sentence for step in construction.steps]
            solutions.append(Solution(title, steps, Markup(construction_scene(construction).svg())))
        except InputError as error:
            # The marks stand on the frozen keys, so they must still be shown.
            solutions.append(Solution(title, [f"This cannot be drawn. {error}"], Markup()))
    return solutions
