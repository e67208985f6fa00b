"""A construction as data: the steps that a person would draw, each with its sentence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..model.notation import round_scale
from ..solving.results import Solution

PAPER = 160.0  # mm: the largest diagram that sits well on an A4 sheet

Finding: TypeAlias = Literal["inspect", "intersect", "calculate"]
Action: TypeAlias = Literal[Finding, "pole", "lay off", "line", "divide", "measure", "rescale", "auxiliary"]
# A "vector" runs between two images on one link.
TermKind: TypeAlias = Literal["vector", "radial", "tangential", "sliding", "coriolis", "rolling"]
StrokeKind: TypeAlias = Literal[
    TermKind,
    "absolute",  # from the pole to an image that no vector joins to it
    "image",  # a side of a link's image
    "line",  # a construction line along `direction`, which must show both its ends
    "circle",  # about `start`, through `end`
]


class StepStroke(NamedTuple):
    """One stroke of a step, in the colour of its `link`."""

    kind: StrokeKind
    start: complex
    end: complex
    link: str
    direction: complex = 0j


class Step(NamedTuple):
    """`marks` are the points or centres that this step finds, and `links` the links that it is about.

    A step of Kennedy's theorem is about the pair in `links`, and `via` holds the third link of each triangle.
    """

    action: Action
    sentence: str
    strokes: tuple[StepStroke, ...] = ()
    marks: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    via: tuple[str, ...] = ()


@dataclass(frozen=True)
class Construction:
    """For a polygon, `points` are images measured from the pole, under their capital names; `extra` gives the
    world positions of those that the mechanism does not name, such as P4, the point of link 4 under P. For
    centres, `points` are the world positions of the finite ones, as they are of Klein's points.
    `scale` is SI units to a millimetre of paper.
    """

    kind: Literal["velocity", "acceleration", "centres", "klein"]
    motion: Solution
    steps: tuple[Step, ...]
    points: Mapping[str, complex]
    extra: Mapping[str, complex]
    scale: float

    def until(self, step: int | None) -> tuple[Step, ...]:
        """The steps as far as this one, or else all."""
        return self.steps if step is None else self.steps[: step + 1]

    def __str__(self) -> str:
        return "\n".join(f"{number}. {step.sentence}" for number, step in enumerate(self.steps, 1))

    def __repr__(self) -> str:
        return f"<Construction of {self.kind} in {len(self.steps)} steps>"


def scale_for(points: Iterable[complex]) -> float:
    """The largest round scale at which these points fit the paper."""
    places = np.array([*points])
    return round_scale(max(np.ptp(places.real), np.ptp(places.imag)) / PAPER)
