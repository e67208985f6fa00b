"""The tutor, against a simulated student who shares nothing with it, and against drawings made by hand."""

import cmath
import json
import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from assignments.authoring.family import FIRST_RELEASE, load_family, polygon_variant
from autograder import advise, mark
from autograder.marking import model_answer
from autograder.marking.draughting import board_answer
from autograder.tutor.skills import SKILLS, skill_of_part
from kinematics_core import InputError, load, loads
from kinematics_core.mechanisms import CATALOGUE
from tests.autograder.marking.test_method import positions
from tests.autograder.tutor.pupil import PolygonPupil, families, meet, stored, trial

pytestmark = pytest.mark.slow

FAMILIES = dict(families())
REFERENCE = Path(__file__).parents[2] / "reference"


@cache
def variant_of(name):
    family, *picked = name.split(":")
    return load_family(family).pick(picked).variant(1)


def followed(variant, part, text="", answers=None):
    """Each advice on the way, taking the last hint every time; and the text at the end."""
    given = []
    while not (advice := advise(variant, part, text, answers)).finished:
        assert len(advice.hints) == 3 and all(advice.hints) and len(given) < 60
        assert not (given and advice.wrong), advice.wrong
        given.append(advice)
        text = advice.drawn
    assert (advice.wrong, advice.hints, advice.drawn) == (None, (), text)
    return given, text


@cache
def worked(name):
    """The answers that the last hints give, and the skills on the way."""
    variant, answers, skills = variant_of(name), {}, set()
    for part in variant.parts:
        given, answers[part.name] = followed(variant, part.name, "", answers)
        skills |= {skill_of_part(variant, part).id, *(advice.skill for advice in given)}
    given, _ = followed(variant, "configuration") if variant.mechanism else ([], "")
    return answers, skills | {advice.skill for advice in given}


def credit(variant, part, text):
    return next(each.credit for each in mark(variant, {part: text}) if each.part == part)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_last_hints_alone_earn_full_marks(name):
    assert {each.status for each in mark(variant_of(name), worked(name)[0])} == {"right"}


@pytest.mark.parametrize("skill", SKILLS.values(), ids=SKILLS)
def test_each_family_of_a_skill_practises_it(skill):
    assert not [name for name in skill.families if skill.id not in worked(name)[1]]


def test_no_right_stroke_is_called_wrong_and_nearly_every_wrong_one_is_flagged():
    counts, chance = Counter(), random.Random(1)
    misjudged = [each for name in FAMILIES for each in trial(variant_of(name), chance, counts)]
    assert counts["right"] > 400 and not [each for each in misjudged if each[0] == "right"]
    assert counts["wrong"] > 600 and counts["wrong, flagged"] >= 0.98 * counts["wrong"]


@pytest.mark.parametrize(
    "name", [name for name in [*FAMILIES][::3] if "polygon" in {part.kind for part in FAMILIES[name].parts}]
)
def test_the_hints_finish_any_route_from_any_mistake(name):
    variant, chance = variant_of(name), random.Random(name)
    for part in (part for part in variant.parts if part.kind == "polygon"):
        pupil = PolygonPupil(variant, part, chance, shaky=True)
        index = chance.randrange(len(pupil.steps))
        strokes = [step.stroke for step in pupil.steps[:index]]
        for wrong in ([], *([stroke] for _, stroke in list(pupil.mistakes(index))[:1])):
            _, text = followed(
                variant, part.name, stored(pupil.unit, pupil.steps[index].named, strokes + wrong)
            )
            assert credit(variant, part.name, text) == 1


@pytest.mark.parametrize(
    "path",
    [path for folder in ("mechanisms", "textbook") for path in sorted((REFERENCE / folder).glob("*.toml"))],
    ids=lambda path: path.stem,
)
def test_any_mechanism_has_hints(path):
    for kind in ("velocity", "acceleration"):
        variant = polygon_variant(load(path), kind)
        name = variant.parts[0].name
        assert credit(variant, name, followed(variant, name)[1]) == 1


@pytest.mark.parametrize("name", CATALOGUE)
def test_so_has_each_named_one_where_images_coincide_and_terms_vanish(name):
    for text in [*positions(name)][-2:]:
        variant = polygon_variant(loads(text), "acceleration")
        assert credit(variant, "acceleration_polygon", followed(variant, "acceleration_polygon")[1]) == 1


@pytest.fixture(scope="module")
def four_bar():
    variant = variant_of("four-bar-velocities")
    now = loads(variant.mechanism).solve()
    return (
        variant,
        *(now.point(name).velocity for name in "BC"),
        *(now.point(name).position for name in "ABCD"),
    )


def test_a_line_that_crosses_nothing_is_named_and_put_right(four_bar):
    variant, b, c, _, B, C, D = four_bar
    strokes = [("vector", (0j, b), "square AB [back]"), ("line", (b, b + C - B), "along BC")]
    advice = advise(variant, "velocity_polygon", stored("m/s", {"b": b}, strokes))
    assert advice.wrong == "You drew bc along BC; it must be square to it."
    assert [(each.of, each.state, each.skill) for each in advice.strokes] == [
        (0, "right", "first-vector"),
        (1, "wrong", "square-line"),
    ]
    assert advice.hints[0] == "Look again at the line that you drew from b."
    assert "lesson 2" in advice.hints[1] and advice.link == "02-velocity-polygons.ipynb#The-method"
    assert (
        "along BC" not in advice.drawn and "square AB [back]" in advice.drawn and "square BC" in advice.drawn
    )
    assert json.loads(json.dumps(advice.to_json()))["strokes"][1]["reason"] == advice.wrong


def test_what_is_built_on_a_wrong_vector_is_no_new_mistake(four_bar):
    variant, b, c, _, B, C, D = four_bar
    strokes = [("vector", (0j, -b), ""), ("line", (-b, -c), ""), ("line", (0j, -c), "")]
    advice = advise(variant, "velocity_polygon", stored("m/s", {"b": -b, "c": -c}, strokes))
    assert "ab backwards" in advice.wrong
    assert [each.state for each in (*advice.strokes, *advice.points)] == [
        "wrong",
        "follows",
        "right",
        "follows",
        "follows",
    ]
    assert [each.state for each in advise(variant, "velocity_polygon", advice.drawn).points] == ["right"]


def test_a_wrong_name_on_right_lines_is_moved(four_bar):
    variant, b, c, *_ = four_bar
    strokes = [("vector", (0j, b), ""), ("line", (b, c), ""), ("line", (0j, c), "")]
    advice = advise(variant, "velocity_polygon", stored("m/s", {"b": b, "c": b, "x": 2 * c}, strokes))
    assert advice.wrong.startswith("Your c is where b belongs.") and advice.points[-1].state == "aside"
    assert credit(variant, "velocity_polygon", advice.drawn) == 1 and "x = " in advice.drawn


@pytest.mark.parametrize(("pole", "times"), [(0j, -1.7), (0.3 + 0.2j, 1), (0.3j, 0.6)])
def test_another_scale_or_pole_is_right_and_is_brought_back_at_the_end(four_bar, pole, times):
    variant, b, c, *_ = four_bar
    text = stored(
        "m/s", {"d": pole, "c": pole + times * c}, [("vector", (pole, pole + times * c), "square DC")]
    )
    given, text = followed(variant, "velocity_polygon", text)
    assert given[0].wrong is None and given[-1].skill == ("units" if times == 1 else "backwards")
    assert credit(variant, "velocity_polygon", text) == 1


def test_another_unit_is_the_same_drawing(four_bar):
    variant, b, *_ = four_bar
    advice = advise(
        variant, "velocity_polygon", stored("mm/s", {"b": 1000 * b}, [("vector", (0j, 1000 * b), "")])
    )
    assert advice.wrong is None and advice.skill == "square-line"


def test_the_hints_follow_the_route_that_the_student_began():
    variant = variant_of("offset-points")
    now = loads(variant.mechanism).solve()
    b, c, f = (now.point(name).velocity for name in "BCF")
    advice = advise(
        variant, "velocity_polygon", stored("m/s", {"b": b, "c": c}, [("line", (b, f), "square BF")])
    )
    assert "square to CF" in advice.hints[2] and "cross at f" in advice.hints[2]


@pytest.mark.parametrize(
    ("factor", "words", "skill"),
    [
        (1, None, "sliding"),
        (-1, "backwards", "coriolis-sense"),
        (0.5, "as ωv", "coriolis-size"),
        (0, "left out", "coriolis-size"),
    ],
)
def test_the_coriolis_component(factor, words, skill):
    variant = variant_of("slotted-lever-coriolis")
    now = loads(variant.mechanism).solve()
    arm, omega, a = (
        now.point("A").position - now.point("Q").position,
        now.omega("lever"),
        now.point("A").acceleration,
    )
    corner, coriolis = -(omega**2) * arm, 2j * omega * (now.point("A").velocity - 1j * omega * arm)
    strokes = [("vector", (0j, corner), ""), ("line", (corner, corner + 1j * arm), "")]
    strokes.append(("vector", (a - factor * coriolis, a), "") if factor else ("line", (a, a + arm), ""))
    advice = advise(variant, "acceleration_polygon", stored("m/s^2", {"a": a}, strokes))
    assert advice.skill == skill and (words in advice.wrong if words else not advice.wrong)


def test_the_coriolis_component_may_follow_the_radial_one():
    variant = variant_of("slotted-lever-coriolis")
    now = loads(variant.mechanism).solve()
    arm, omega, a = (
        now.point("A").position - now.point("Q").position,
        now.omega("lever"),
        now.point("A").acceleration,
    )
    corner, coriolis = -(omega**2) * arm, 2j * omega * (now.point("A").velocity - 1j * omega * arm)
    tip = corner + coriolis
    cross = meet(tip, 1j * arm, a, arm)
    strokes = [
        ("vector", (0j, corner), ""),
        ("vector", (corner, tip), ""),
        ("line", (tip, cross), ""),
        ("line", (a, cross), ""),
    ]
    advice = advise(variant, "acceleration_polygon", stored("m/s^2", {"a": a}, strokes))
    assert [each.state for each in advice.strokes] == ["right"] * 4


def test_kennedy_s_lines():
    variant = variant_of("four-bar-centres")
    now = loads(variant.mechanism).solve()
    A, B, C, D = (now.point(name).position for name in "ABCD")
    strokes = [("line", (D, C), "through I14 I34"), ("line", (A, C), "through I12 I34")]
    advice = advise(variant, "configuration", stored("m", {"I12": A, "I34": C, "I23": D}, strokes))
    assert "no link in common" in advice.wrong and [each.state for each in advice.strokes] == [
        "right",
        "wrong",
    ]
    assert {each.of: each.state for each in advice.points} == {"i12": "right", "i23": "wrong", "i34": "right"}
    _, text = followed(variant, "configuration", advice.drawn)
    assert "I13 = " in text and "I24 = " in text and "I12 I34" not in text
    assert "(pin A)" in advise(variant, "centre_13", "(900, 900) mm").wrong


def test_a_number_s_hints_measure_the_student_s_own_drawing(four_bar):
    variant, b, c, _, B, C, _ = four_bar
    own = c + 0.01 * (c - b)
    answers = {"velocity_polygon": stored("m/s", {"b": b, "c": own}, [])}
    advice = advise(variant, "omega_coupler", "", answers)
    assert advice.hints[0] == "Measure bc on your velocity polygon." and "Divide by BC" in advice.hints[2]
    assert float(advice.drawn.split()[0]) == pytest.approx(abs((own - b) / (C - B)), rel=1e-3)
    assert advise(variant, "omega_coupler", "").hints[0].startswith("Finish part (a) first")
    assert (
        advise(variant, "omega_coupler", "", {"velocity_polygon": stored("m/s", {"b": b, "c": 2 * c}, [])})
        .hints[0]
        .startswith("Correct part (a) first")
    )
    assert "unit" in advise(variant, "omega_coupler", "99").wrong


def test_a_rubbing_speed_from_the_student_s_own_drawing():
    variant, (answers, _) = variant_of("four-bar-rubbing"), worked("four-bar-rubbing")
    part = next(part for part in variant.parts if part.name == "rubbing_C")
    advice = advise(variant, part.name, f"{2 * part.value} m/s", answers)
    assert (
        "diameter" in advice.wrong and "your bc / BC" in advice.hints[2] and "your dc / DC" in advice.hints[2]
    )


@pytest.mark.parametrize("name", ["shaper", "four-bar-accelerations", "six-bar-centres", "engine-rubbing"])
def test_the_problems_and_drawings_of_earlier_releases(name):
    variant = load_family(FIRST_RELEASE / f"{name}.toml").variant(1)
    variant = replace(variant, parts=tuple(replace(part, asks="") for part in variant.parts))
    for part in variant.parts:
        assert advise(variant, part.name, model_answer(part)).finished
        assert advise(variant, part.name, board_answer(variant, part)).finished
        assert credit(variant, part.name, followed(variant, part.name)[1]) == 1


RUBBISH = [
    "   ",
    "?",
    "<b>hello</b>",
    "b = ",
    "b = (1, 2)",
    "b = (1e9, 0) m/s; c = (0, 0) m/s",
    "I13 = infinity; I99 = (1, 1) mm",
    "| working 9 (m/s): new things",
    "| working 1 (kg): line (0, 0) (1, 1)",
    "| working 1 (m/s): line (0, 0) (0, 0); arc (0, 0) (1, 1); image (0, 0) (1, 1) (0, 0); x = 3",
    "(1, 2) mm | working 1 (mm): vector (0, 0) (1e-30, 0); divide (0, 0) (5, 5) (1, 1) through I1 I_",
    "|" * 30_000,
]


@pytest.mark.parametrize("name", ["slotted-lever-coriolis", "slider-crank-centres", "theory-coriolis"])
def test_rubbish_and_scribbles_lead_to_full_marks(name):
    variant, chance = variant_of(name), random.Random(2)

    def anywhere():
        return chance.choice([0, 1e-5, 0.3, 1, 50, 1e9]) * chance.choice(
            [1, 1j, cmath.rect(1, chance.uniform(0, 7))]
        )

    for part in variant.parts:
        kinds = [
            chance.choices(["line", "vector", "arc", "image"], k=5) for _ in range(4 * bool(part.points))
        ]
        scribbles = [
            stored(
                part.unit,
                {name: anywhere() for name in part.points},
                [(kind, [anywhere() for _ in range(2 + (kind == "image"))], "along <i>") for kind in each],
            )
            for each in kinds
        ]
        for text in (*RUBBISH, *scribbles):
            assert credit(variant, part.name, followed(variant, part.name, text)[1]) == 1, text


def test_a_part_that_is_not_there_is_refused_by_name():
    with pytest.raises(InputError, match="no part 'velocity_poligon'.*velocity_polygon"):
        advise(variant_of("shaper"), "velocity_poligon", "")


@pytest.mark.parametrize("how", ["", "square the slide at A"])
@pytest.mark.parametrize("share", [0.05, 0.15, 0.3, 0.7, 1.5, -0.3, -1])
def test_a_coriolis_component_on_its_true_line_is_faulted_for_its_length_or_its_sense(share, how):
    variant = variant_of("slotted-lever-coriolis")
    # By hand, for a crank of 220 mm at 115° and 200 rpm, and a pivot 480 mm to its right.
    a, back = cmath.rect(96.503, math.radians(295)), cmath.rect(34.98, math.radians(70.81))
    text = stored("m/s^2", {"a": a}, [("vector", (0, a), "along OA"), ("vector", (a, a + share * back), how)])
    wrong = advise(variant, "acceleration", text).wrong
    assert "Coriolis" in wrong and "° out" not in wrong
    assert ("must be 2ωv" in wrong) == (share != -1)
    assert ("Its head belongs at a′" in wrong) == (share < 0)


@pytest.mark.parametrize("ends", [(0, 35 + 30j), (35 + 30j, 0)])
def test_a_misplaced_centre_is_still_the_mistake_once_a_line_is_drawn_through_it(ends):
    text = stored("mm", {"I12": 0j, "I23": 35 + 30j}, [("line", ends, "through I12 I23")])
    advice = advise(variant_of("four-bar-centres"), "configuration", text)
    assert [each.state for each in (*advice.points, *advice.strokes)] == ["right", "wrong", "follows"]
    assert advice.hints[0] == "Look again at your centre 23."


def test_the_given_speed_of_a_crank_is_a_matter_of_units():
    assert "2π/60" in advise(variant_of("crank-pin"), "omega_crank", "").hints[1]
