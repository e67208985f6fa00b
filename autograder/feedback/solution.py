"""The textbook construction, worked for one student's own numbers."""

from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup

from assignments.variants.problem import Problem
from kinematics_core import InputError, acceleration_polygon, centre_construction, velocity_polygon
from kinematics_core.drawing import configuration, construction_scene

_CONSTRUCTIONS = {
    "velocity": ("The velocity polygon", velocity_polygon),
    "acceleration": ("The acceleration polygon", acceleration_polygon),
    "centres": ("The instantaneous centres", centre_construction),
}


class Solution(NamedTuple):
    title: str
    steps: list[str]
    figure: Markup


def worked(view: Problem, kinds: Iterable[str]) -> list[Solution]:
    solutions, marked = [], set[str]()
    for kind in kinds:
        title, construct = _CONSTRUCTIONS[kind]
        try:
            construction = construct(view.now)
            steps = [step.sentence for step in construction.steps]
            scenes = [construction_scene(construction)]
            # The steps speak of points such as P4, which the problem's own figure does not show.
            if construction.extra.keys() - marked:
                marked |= construction.extra.keys()
                scenes.insert(
                    0, configuration(view.now, dimensions=False, numbers=True, extra=construction.extra)
                )
            solutions.append(Solution(title, steps, Markup("".join(scene.svg() for scene in scenes))))
        except InputError as error:
            # The marks stand on the frozen keys, so they must still be shown.
            solutions.append(Solution(title, [f"This cannot be drawn. {error}"], Markup()))
    return solutions
