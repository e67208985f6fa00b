"""The textbook construction, worked for one student's own numbers."""

from collections.abc import Iterable
from typing import NamedTuple

from markupsafe import Markup

from assignments.variants.problem import Problem
from kinematics_core import InputError
from kinematics_core.drawing import configuration, construction_scene

from ..marking.method import constructed

_TITLES = {
    "velocity": "The velocity polygon",
    "acceleration": "The acceleration polygon",
    "centres": "The instantaneous centres",
    "klein": "Klein's construction",
}


class Solution(NamedTuple):
    title: str
    steps: list[str]
    figure: Markup


def worked(view: Problem, kinds: Iterable[str]) -> list[Solution]:
    solutions, marked = [], set[str]()
    for kind in kinds:
        title = _TITLES[kind]
        try:
            construction = constructed(view.mechanism, kind)
            steps = [step.sentence for step in construction.steps]
            scenes = [construction_scene(construction)]
            # The steps speak of points such as P4, which the problem's own figure does not show.
            if construction.extra.keys() - marked:
                marked |= construction.extra.keys()
                scenes.insert(
                    0,
                    configuration(
                        construction.motion, dimensions=False, numbers=True, extra=construction.extra
                    ),
                )
            solutions.append(Solution(title, steps, Markup("".join(scene.svg() for scene in scenes))))
        except InputError as error:
            # The marks stand on the frozen keys, so they must still be shown.
            solutions.append(Solution(title, [f"This cannot be drawn. {error}"], Markup()))
    return solutions
