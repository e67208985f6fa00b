"""Angles, components, mobility, Grashof's class, transmission angles, and formulas that use earlier parts."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from assignments.authoring.family import family_from_text, load_family
from assignments.authoring.notes import checked
from assignments.variants.problem import problem
from autograder.marking import mark, model_answer
from autograder.marking.wording import read_back
from kinematics_core import InputError
from kinematics_core.mechanisms import CATALOGUE
from kinematics_core.model.mechanism_file import dumps
from tests.assignments.authoring.test_family_file import TEXT
from tests.assignments.authoring.test_parts import family

REFERENCE = Path(__file__).parents[2] / "reference" / "authoring"


def text(name):
    return (REFERENCE / f"{name}.toml").read_text(encoding="utf-8")


def variant(name, *changes):
    return family(text(name), *changes).variant(1)


def marked(each, *answers):
    return mark(each, {part.name: answer for part, answer in zip(each.parts, answers, strict=False)})


def crank_at(angle, former=False):
    own = TEXT.replace('"v B", "omega rocker"', '"angle crank"').replace("angle = 100", f"angle = {angle}")
    return family_from_text("own", "dead_centres = true" + own, former=former).variant(1)


def test_an_angles_band_does_not_grow_with_it():
    bands = [math.degrees(crank_at(angle).parts[0].band) for angle in (1, 23, 283)]
    assert 1 < min(bands) <= max(bands) < min(bands) + 0.3 < 3


@pytest.mark.parametrize(
    ("key", "typed", "credit"),
    [(282.8, "-77.2°", 1), (282.8, "77.2 deg cw", 1), (282.8, "-1.347 rad", 1), (282.8, "-282.8°", 0),
     (282.8, "77.2°", 0), (282.8, "290°", 0), (282.8, "-77.2", 0.5), (0.5, "359.5°", 1), (359.5, "0°", 1),
     (359.5, "0.5°", 1), (0, "360°", 1), (23, "383°", 1), (23, "-23°", 0), (23, "36023°", 0)],
)  # fmt: skip
def test_angles_are_equal_round_the_circle(key, typed, credit):
    assert marked(crank_at(key), typed)[0].credit == credit


def test_an_angle_of_an_earlier_release_keeps_its_band_and_loses_no_mark():
    issued = crank_at(282.8, former=True)
    assert math.degrees(issued.parts[0].band) == pytest.approx(8, abs=0.2)
    assert [marked(issued, each)[0].credit for each in ("-77.2°", "290°", "-282.8°", "77.2°")] == [1, 1, 1, 0]


def test_components_have_their_reference_keys():
    velocity, acceleration = variant("collar").parts
    assert velocity.vector == pytest.approx(1.4321 + 1.5196j, abs=1e-4)
    assert acceleration.vector == pytest.approx(-5.1608 + 11.3387j, abs=1e-4)
    assert model_answer(acceleration) == "(-5.161, 11.34) m/s²"


@pytest.mark.parametrize(
    "typed",
    ["(-5.16, 11.3) m/s^2", "-5.16i + 11.3j m/s²", "{−5.16 i + 11.3 j} m/s²", "a_C = (-5.16î + 11.3ĵ) m/s2",
     "11.3j - 5.16i m/s^2", "-5,16i + 11,3j m/s^2", "-5.16 m/s^2 i + 11.3 m/s^2 j", "(-5160; 11340) mm/s^2",
     "ax = -5.16 m/s^2, ay = 11.3 m/s^2", r"$-5.16\hat{i} + 11.3\hat{j}$ m/s^2", "(-5.16e0, 1.13e1) m/s^2",
     "12.46 m/s^2 at 114.5°", "-203.2i + 446.4j in/s^2", "11.3j + -5.16i m/s^2", "(-5.16)i + (11.3)j m/s^2"],
)  # fmt: skip
def test_components_are_read_as_people_write_them(typed):
    each = variant("collar")
    assert marked(each, "", typed)[1].credit == 1
    assert read_back(each.parts[1], typed).ok


@pytest.mark.parametrize(
    "typed",
    ["12.46 m/s^2", "5i 11j m/s^2", "5i + 11i m/s^2", "(1, 2, 3) m/s^2", "1i + 2j + 3k m/s^2", "1i + 2j m/s",
     "(-5.16, ) m/s^2", "infinity", "I do not know", "1i + 2j or 3i + 4j m/s^2", "1,200i + 2j mm/s^2"],
)  # fmt: skip
def test_what_is_not_two_components_goes_to_a_person(typed):
    assert marked(variant("collar"), "", typed)[1].review


@pytest.mark.parametrize(
    ("typed", "credit", "slip"),
    [("(-5.16, 20) m/s^2", 0.5, None), ("(5.16, 11.3) m/s^2", 0.875, "component-sign"),
     ("(5.16, -11.3) m/s^2", 0.75, "sense-reversed"), ("(11.3, -5.16) m/s^2", 0, "components-swapped"),
     ("(-5.16, 11.3) mm/s^2", 0, "power-of-ten"), ("(0.839, 0.946) m/s^2", 0, "coriolis-left-out"),
     ("(-5.16, 11.3)", 0.5, None), ("0", 0, None)],
)  # fmt: skip
def test_each_component_has_half_the_marks(typed, credit, slip):
    found = marked(variant("collar"), "", typed)[1]
    assert (found.credit, found.slip) == (credit, slip)


def test_a_component_that_is_zero_earns_nothing_alone_and_an_error_is_carried_into_both():
    slider = variant("inertia", 'name = "a_P"', 'name = "a_P", sense = "components"')
    credits = [marked(slider, f"{each} m/s^2")[0].credit for each in ("-71i", "(0, 0)", "(-71, 30)")]
    assert credits == [1, 0, 0.5]
    own = family(TEXT, '"v B", "omega rocker"', '"v B", { ask = "v C", sense = "components" }').variant(1)
    first, second = marked(own, *(model_answer(replace(part, value=10 * part.value)) for part in own.parts))
    assert (first.credit, second.status) == (0, "carried")


def chain(links, near, more=""):
    head = 'title = "A chain"\nstatement = "Count."\nparts = ["mobility"]\n'
    return family(f"{head}links = {{ {links} }}\nnear = {{ {near} }}\n{more}").variant(1)


SQUARE = "ground = { AD = 100 }, one = { AB = 100 }, two = { BC = 100 }, three = { DC = 100 }"
CORNERS = "B = [5, 95], C = [105, 95]"


@pytest.mark.parametrize(
    ("links", "near", "mobility"),
    [
        (SQUARE, CORNERS, 1),
        (SQUARE + ", brace = { AC = 141 }", CORNERS, 0),
        (SQUARE + ", brace = { AC = 141 }, other = { DB = 141 }", CORNERS, -1),
        ("ground = { AE = 200 }, a = { AB = 80 }, b = { BC = 90 }, c = { CD = 90 }, d = { ED = 80 }",
         "B = [20, 80], C = [100, 120], D = [180, 80]", 2),
        ("ground = { A = [0, 0], B = [100, 0], C = [200, 0] }, a = { AD = 60 }, b = { BE = 60 }, "
         "c = { CF = 60 }, rod = { D = [0, 0], E = [100, 0], F = [200, 0] }",
         "D = [30, 50], E = [130, 50], F = [230, 50]", 1),
        ("ground = { AC = 200 }, a = { AB = 100 }, b = { CB = 100 }", "B = [100, 0]", 0),
        ("ground = { AC = 200 }, a = { AB = 140 }, b = { CB = 130 }", "", 0),
    ],
)  # fmt: skip
def test_the_mobility_of_a_chain_with_no_driver(links, near, mobility):
    each = chain(links, near)
    assert each.parts[0].value == mobility
    assert [marked(each, str(count))[0].credit for count in (mobility, -mobility or 1)] == [1, 0]
    assert "ω" not in problem(each).figure


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_named_mechanism_without_its_drivers_needs_as_many_as_it_had(name):
    from assignments.quantities.vocabulary import read_quantity
    from assignments.variants.resting import solved
    from kinematics_core import loads
    from kinematics_core.drawing import configuration

    driven = CATALOGUE[name]()
    places = {point: driven.solve().point(point).position for point in driven.points}
    now = solved(loads(dumps(replace(driven, drivers=(), near=places))))
    assert read_quantity("mobility", now.mechanism).measure(now) == len(driven.drivers)
    assert {point: now.point(point).position for point in places} == pytest.approx(places, abs=1e-6)
    assert configuration(now).svg().startswith("<svg")


def test_a_structure_has_no_motion_to_ask_about_and_must_fit_together():
    assert (variant("structure").parts[0].value, variant("structure").constructions) == (0, ())
    with pytest.raises(InputError, match="'v B' needs a driver"):
        variant("structure", '"mobility"', '"v B"')
    with pytest.raises(InputError, match="cannot be put together"):
        variant("structure", "AB = 140", "AB = 40")


def test_a_formula_may_come_to_zero():
    each = variant("structure", '"mobility"', '{ prompt = "Count.", formula = "3*(3 - 1) - 2*3" }')
    assert [marked(each, typed)[0].credit for typed in ("0", "0.0", "1", "-1")] == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("lengths", "answer"),
    [((100, 40, 120, 90), "crank-rocker"), ((120, 90, 100, 50), "crank-rocker"), ((40, 80, 100, 90), "double-crank"),
     ((110, 90, 40, 100), "double-rocker"), ((110, 50, 90, 70), "change-point"), ((130, 60, 90, 80), "non-Grashof")],
)  # fmt: skip
def test_grashofs_class_needs_no_driver(lengths, answer):
    links = "ground = {{ AD = {} }}, a = {{ AB = {} }}, b = {{ BC = {} }}, c = {{ DC = {} }}".format(*lengths)
    head = 'title = "A chain"\nstatement = "Classify."\nparts = ["grashof"]\n'
    each = family(f"{head}links = {{ {links} }}\nnear = {{ B = [20, 70], C = [100, 80] }}").variant(1)
    marks = {option: marked(each, option)[0] for option in each.parts[0].options}
    assert [option for option, found in marks.items() if found.credit] == [answer]
    assert all(found.credit or option in found.reason for option, found in marks.items())


def test_transmission_angles_have_their_reference_keys_and_name_their_slips():
    each = variant("grashof")
    assert [math.degrees(part.value) for part in each.parts[1:]] == pytest.approx([59.69, 28.96], abs=0.005)
    assert [found.credit for found in marked(each, "crank-rocker", "59.7°", "29 deg")] == [1, 1, 1]
    assert [found.slip for found in marked(each, "", "120.3°", "82.3°")] == [None, "obtuse", "other-extreme"]


def test_a_sliders_transmission_angle_is_from_the_normal_to_its_guide():
    asked = '"transmission angle P", "least transmission angle P", { ask = "a P"'
    now, least, *_ = variant("inertia", '{ ask = "a P"', asked).parts
    assert (now.value, least.value) == pytest.approx((math.acos(0.25 * 0.5**0.5), math.acos(0.25)))


def test_a_formula_takes_an_earlier_key_and_carries_the_students_own():
    each = variant("inertia")
    assert [part.value for part in each.parts] == pytest.approx([71.12, 10668], rel=1e-4)
    assert [found.status for found in marked(each, "90 m/s^2", "13500 N")] == ["wrong", "carried"]
    assert [found.credit for found in marked(each, "90 m/s^2", "16000 N")] == [0, 0]
    assert [found.credit for found in marked(each, "1 m/s^2", "150 N")] == [0, 0]
    # A drawing's error is allowed in what is worked from it.
    assert marked(each, "", "10.95 kN")[1].credit == 1
    assert "'relative-for-absolute' would pass in a_P" in checked(family(text("inertia")))[0]


def test_any_formula_is_carried_and_an_angle_may_go_straight_into_a_sine():
    part = '}, { prompt = "Find it.", formula = "5 + 100*sin(mu)^2", why = "It is {mu} rad." }]\nlinks'
    each = variant(
        "grashof", '"transmission angle C",', '"transmission angle C", name = "mu",', "}]\nlinks", part
    )
    assert each.parts[3].value == pytest.approx(5 + 100 * math.sin(math.radians(59.69)) ** 2, rel=1e-4)
    assert marked(each, "", "30.3°", "", "30.45")[3].status == "carried"
    with pytest.raises(InputError, match="mu is in radians"):
        variant("grashof", '"transmission angle C",', '"transmission angle C", name = "mu",', "}]\nlinks",
                part.replace("(mu)", "(mu + 10)"))  # fmt: skip


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [("* a_P", "* a_p", "Did you mean 'a_P'"), ("* a_P", "* value_2", "comes before it"),
     ("inertia force.", "force, from {a_P}.", "not in .givens."), ('unit = "N"', 'why = "{a_Q}"', "a_Q")],
)  # fmt: skip
def test_a_formulas_mistakes_are_named(old, new, said):
    with pytest.raises(InputError, match=said):
        variant("inertia", old, new)


def test_a_formula_cannot_be_picked_without_what_it_uses():
    with pytest.raises(InputError, match="worked from a_P"):
        load_family("inertia-force").pick(["inertia_force"])
