import json
import math
from dataclasses import replace

import pytest

from assignments.assignment_file import read_assignment, ready_assignments
from assignments.authoring.family import family_names, load_family, polygon_variant
from assignments.authoring.idle import idle_givens
from assignments.variants import problem, variant
from assignments.variants.policy import Policy
from autograder.marking import mark, model_answer
from autograder.marking.rehearsal import Rehearsal, rehearse
from kinematics_core import InputError
from kinematics_core.mechanisms import CATALOGUE

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def rehearsals():
    return {name: rehearse(load_family(name), 5) for name in family_names()}


def test_a_sample_of_every_family_is_marked_fairly(rehearsals):
    figures = sum(rehearsals.values(), Rehearsal()).figures()
    assert (figures["exact"], figures["blank"]) == (1, 0)
    assert figures["careful"] >= 0.99
    assert figures["named"] >= 0.95
    assert figures["copied"] < 0.25
    assert figures["steps"] >= 0.9
    assert figures["velocity band"] <= 0.06
    assert figures["acceleration band"] <= 0.08


def test_shortcuts_earn_little_on_the_ready_assignments(rehearsals):
    files = [ready_assignments()[name] for name in ("velocities", "rubbing", "accelerations", "coriolis")]
    entries = [entry for file in files for entry in read_assignment(file).problems]
    assert all(rehearsals[entry.family].variants[0].parts[0].kind == "polygon" for entry in entries)
    figures = sum((rehearsals[entry.family] for entry in entries), Rehearsal()).figures()
    assert 0 < figures["rescaled"] <= 0.15 and 0 < figures["invented"] <= 0.1
    assert figures["careful"] >= 0.99 and figures["steps"] >= 0.9


def test_the_families_cover_the_lessons_and_the_slips(rehearsals):
    assert {load_family(name).lesson for name in family_names()} == set(range(11))
    assert {name for found in rehearsals.values() for name, _ in found.named} >= {
        "diameter-for-radius", "other-shaft", "power-of-ten", "rpm-as-rad/s", "sense-reversed", "omegas-added",
        "omegas-subtracted", "relative-for-absolute", "wrong-length", "other-assembly", "wrong-dead-centre",
        "mirrored", "radial-left-out", "radial-outwards", "total-for-tangential", "input-acceleration-ignored",
        "coriolis-left-out", "coriolis-halved", "coriolis-reversed", "ratio-inverted",
    }  # fmt: skip


@pytest.mark.parametrize("name", family_names())
def test_variants_are_whole_and_keep_their_secrets(name, rehearsals):
    family = load_family(name)
    assert family.variant(0) == rehearsals[name].variants[0]
    for each in rehearsals[name].variants:
        assert variant.from_json(json.loads(json.dumps(variant.to_json(each), allow_nan=False))) == each
        assert "{" not in each.statement
        for part, asked in zip(each.parts, family.parts, strict=True):
            assert (part.name, part.kind, part.unit, part.sense) == (
                asked.name,
                asked.kind,
                asked.unit,
                asked.sense,
            )
            for slip in part.slips:
                misses = [abs(slip.points[n] - key) / part.point_bands[n] for n, key in part.points.items()]
                wrong = replace(part, value=slip.value, direction=slip.direction or part.direction)
                assert max(misses) > 1 if misses else abs(wrong.vector - part.vector) > part.band
    view = problem.problem(each)
    text = json.dumps(problem.to_json(view))
    assert problem.from_json(json.loads(text)) == view
    assert not any(f'"{word}"' in text for word in ("value", "band", "slips", "carries", "working"))
    assert view.figure.startswith("<svg") == (not name.startswith("theory"))


def test_no_family_varies_a_given_that_its_keys_ignore():
    assert {name: idle for name in family_names() if (idle := idle_givens(load_family(name)))} == {}


def test_a_figure_that_is_drawn_with_the_keys_is_the_stored_problems_own():
    for name in ("shaper", "geneva-drive", "epicyclic-train", "hydraulic-cylinder", "guided-link", "wedge"):
        drawn, view = load_family(name).illustrated(1)
        figure = view.figure
        assert figure == problem.problem(drawn).figure


def test_a_newer_or_damaged_variant_is_refused():
    stored = variant.to_json(load_family("crank-pin").variant(1))
    with pytest.raises(InputError, match="Upgrade"):
        variant.from_json(stored | {"format": 2})
    with pytest.raises(InputError, match="damaged"):
        variant.from_json(stored | {"parts": [{}]})


def test_a_variant_avoids_a_classmates_answers():
    family = load_family("four-bar-velocities")
    for seed in range(5):
        first = family.variant(seed)
        assert family.variant(seed, unlike=[first]).givens != first.givens


def test_a_centre_goes_to_infinity_when_the_rod_does_not_turn():
    family = load_family("slider-crank-centres")
    upright = [[{"angle": 90}] if "angle" in choices[0] else choices for choices in family.choices]
    parts = {part.name: part for part in replace(family, choices=upright).variant(1).parts}
    assert not parts["centre_13"].points
    assert math.cos(parts["centre_13"].direction) == pytest.approx(0, abs=1e-9)
    assert parts["omega_rod"].value == 0 < parts["omega_rod"].band


@pytest.mark.parametrize("name", ready_assignments())
def test_ready_assignments_name_real_families(name):
    entries = read_assignment(ready_assignments()[name]).problems
    assert {entry.family for entry in entries} <= set(family_names())
    assert all(load_family(entry.family).pick(entry.parts).parts for entry in entries)


@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize("kind", ["velocity", "acceleration"])
def test_any_mechanisms_polygon_can_be_marked(name, kind):
    lesson = polygon_variant(CATALOGUE[name](), kind)
    (part,) = lesson.parts
    backwards = replace(part, points={name: -point for name, point in part.points.items()})
    right, wrong = (mark(lesson, {part.name: model_answer(p)}, Policy())[0] for p in (part, backwards))
    assert right.credit == 1 > wrong.credit
