"""Every move of every named mechanism, against the solver, at right angles too, where images coincide."""

import cmath
import math
from dataclasses import replace

import pytest

from assignments.authoring.family import polygon_variant
from autograder.marking import mark
from autograder.marking.centre_method import centre_lines, centre_moves, zero_of
from autograder.marking.method import polygon_method, solved
from autograder.marking.steps import wrong_step
from autograder.marking.wording import model_answer
from kinematics_core import MechanismError, dumps, instantaneous_centres
from kinematics_core.mechanisms import CATALOGUE, two_pistons


def positions(name):
    mechanism = CATALOGUE[name]()
    yield dumps(mechanism)
    for quarter in () if mechanism.drivers[0].sliding else range(4):
        try:
            text = dumps(mechanism.at(quarter * math.pi / 2))
            solved(text)
        except MechanismError:
            continue
        yield text


def carriers(method, name):
    """The links that can carry an image: those that have its point, or that move as it does where it lies."""
    if name in method.fixed or name in method.mechanism.points:
        return set(method.mechanism.points.get(name, ["ground"]))
    return {
        link for link, number in method.mechanism.numbers.items() if name.rstrip("*").endswith(str(number))
    } or {link for link, points in method.planner.known.items() if name in points}


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_move_names_points_that_lead_to_the_true_image(name):
    for text in positions(name):
        now = solved(text)
        for order in (1, 2):
            method = polygon_method(text, order)
            near, found = 1e-4 * method.scale, {*method.fixed, *method.calculated}
            for move in method.moves:
                bases = [route.base for route in move.routes]
                assert move.target not in found and found >= set(bases)
                assert move.ratio is None or (bases[0] != bases[1] and "" not in bases)
                for link in carriers(method, move.target):
                    true = now.links[link].at(method.places[move.target])[order]
                    assert move.result(method.images) == pytest.approx(true, abs=near)
                for route in move.routes:
                    at, base = method.places[move.target], method.places.get(route.base)
                    if route.guide:
                        assert base is None or base == pytest.approx(at) or not method.planner.by_dyads
                    elif method.planner.by_dyads:
                        assert carriers(method, route.base) & carriers(method, move.target)
                found.add(move.target)
            assert found >= set(now.mechanism.points)
            for relation in method.relations:
                (route,) = relation.routes
                assert route.end(method.images) == pytest.approx(method.images[relation.target], abs=near)
                for kind, vector in route.terms if route.direction else ():
                    # Each component is along the line, or square to it.
                    turn = cmath.phase(vector / route.direction) * (1 if kind == method.unknown(route) else 2)
                    assert math.sin(turn) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_of_kennedy_s_lines_holds_the_centres_that_it_names(name):
    for text in positions(name):
        now, found = solved(text), set()
        true = {centre.name: centre for centre in instantaneous_centres(now).values()}
        for move in centre_moves(text).values():
            assert all(found >= set(line.through) and line in centre_lines(text) for line in move.lines)
            found.add(move.name)
        assert found == true.keys()
        for line in centre_lines(text):
            for centre in (true[each] for each in line.centres):
                way = centre.direction if centre.point is None else centre.point - zero_of(now) - line.start
                assert (way / line.direction).imag == pytest.approx(0, abs=1e-5 * max(1, abs(way)))


def test_images_that_coincide_keep_their_own_names():
    variant = polygon_variant(two_pistons().at(math.pi / 2), "velocity")
    (part,) = variant.parts
    moved = replace(part, points={**part.points, "c": part.points["c"] + 0.5j * abs(part.points["a"])})
    (marked,) = mark(variant, {part.name: model_answer(moved)})
    assert "a and a" not in (words := wrong_step(variant, part, marked).message)
    assert "ABC" in words
