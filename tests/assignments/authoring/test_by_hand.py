"""A family's keys are the answers to what its statement says."""

import cmath
import re

import numpy as np
import pytest

from assignments.authoring.family import load_family
from assignments.quantities.bands import Drawings
from tests.assignments.authoring import by_hand

pytestmark = pytest.mark.slow

PROBLEMS = """
klein-construction rocking-lever moulding-press crank-from-rest crank-and-slider-inputs
crank-and-slider-inputs:accelerations piston-pressure output-shaft-torque offset-slot coupler-swivel
coupler-swivel:accelerations six-bar-rubbing centrode-tangent piston-velocity-diagram geneva-drive
geneva-drive:accelerations wedge eccentric epicyclic-train hydraulic-cylinder hydraulic-cylinder:accelerations
guided-link toggle-press:accelerations wrapping-machine:accelerations two-pistons:accelerations
piston-driven-crank:accelerations offset-points:accelerations whitworth:centres shaper:centres
wrapping-machine:centres needle-bar:centres quadrant-and-rack:stroke
"""


def answer(name, at, found):
    if name in found:
        return found[name]
    word, _, what = name.partition("_")
    order = 2 if word in ("a", "alpha") else 1
    return by_hand.motion(at, what, order) if word in "va" else by_hand.turning(at, *found[what], order)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("problem", PROBLEMS.split())
def test_keys_agree_with_a_solution_by_hand(problem, seed):
    name, *picked = problem.split(":")
    variant = load_family(name).pick(picked).variant(seed)
    numbers = map(float, re.findall(r"[0-9]+(?:\.[0-9]+)?", variant.statement))
    at, found = getattr(by_hand, name.replace("-", "_"))(variant.statement, *numbers)
    for part in variant.parts:
        if part.kind == "polygon":
            order, size = 1 + part.unit.endswith("2"), max(map(abs, part.points.values()))
            images = {
                point: by_hand.motion(at, point, order) for point in at(0) if point.lower() in part.points
            }
            assert images
            assert images == pytest.approx({p: part.points[p.lower()] for p in images}, abs=1e-3 * size)
        elif part.kind == "centre":
            assert part.points["centre"] == pytest.approx(found[part.name] / 1000, rel=1e-4)
        else:
            own = answer(part.name, at, found)
            own = {"none": abs(own), "vertical": own.imag}.get(part.sense, own)
            assert own == pytest.approx(cmath.rect(part.value, part.direction or 0), rel=2e-3), part.name


def test_the_band_of_a_centrodes_tangent_holds_a_drawing_by_bobilliers_theorem():
    family, inside = load_family("centrode-tangent"), []
    for variant in map(family.variant, range(10)):
        drawn = Drawings(family.solve(variant.givens), seed=99, order=1).replay
        b, c, d = (drawn.point(name).position for name in "BCD")
        axis = drawn.centre(("crank", "rocker")) - drawn.centre(("ground", "coupler"))
        laid_off = np.random.default_rng(0).normal(0, np.radians(0.25 * 3**0.5), len(b))
        tangent, part = (np.angle(b * (c - d) / axis) + laid_off) % np.pi, variant.parts[2]
        inside += list(abs(tangent - part.value) <= part.band)
    assert np.mean(inside) >= 0.99
