import json
import math
import re

import pytest

from assignments.authoring.catalogue import catalogue
from assignments.authoring.family import load_family
from assignments.quantities.vocabulary import FORMS
from autograder.marking.rehearsal import rehearse
from kinematics_core import InputError
from kinematics_core.mechanisms import CATALOGUE
from kinematics_core.model.mechanism_file import dumps

TEXT = """
title = "A four-bar"
statement = "The crank is {crank} mm long, and turns {sense} at {speed} rpm."
parts = ["v B", "omega rocker"]

[givens]
crank = "40 to 60 by 5"
speed = [60, "100 to 120 by 10"]
sense = ["clockwise", "anticlockwise"]

[links]
ground = { AD = 150 }
crank = { AB = "{crank}" }
coupler = { BC = 120 }
rocker = { DC = 100 }

[[drivers]]
link = "crank"
angle = 100
speed = "{speed} rpm {sense}"

[near]
C = [120, 100]
"""


@pytest.fixture
def family(tmp_path):
    def load(old="", new="", text=TEXT, encoding="utf-8"):
        assert old in text
        path = tmp_path / "own.toml"
        path.write_text(text.replace(old, new, 1), encoding=encoding)
        return load_family(path)

    return load


def test_a_point_may_lie_on_the_frames_origin(family):
    racks = """
    title = "A rack"
    statement = "The rack moves right at {speed} m/s."
    parts = ["omega gear"]
    givens = { speed = [2, 3] }
    links = { ground = { O = [0, 0], C = [0, 100] }, rack = "A", gear = "C" }
    slides = [{ link = "rack" }]
    rolls = [{ link = "gear", radius = 100, on = "rack" }]
    drivers = [{ slide = "rack", position = 0, speed = "{speed} m/s" }]
    """
    variant = family(text=racks).variant(0)
    assert variant.parts[0].value == pytest.approx(variant.givens["speed"] / 0.1)


def test_givens_fill_the_statement_and_the_mechanism(family):
    variants = [family().variant(seed) for seed in range(30)]
    assert {each.givens["speed"] for each in variants} == {60, 100, 110, 120}
    for each in variants:
        crank, speed = map(float, re.findall(r"\d+", each.statement))
        assert each.parts[0].value == pytest.approx(crank / 1000 * speed * math.pi / 30)
        assert (each.parts[1].value > 0) == ("anticlockwise" in each.statement)


def test_decimal_steps_stay_round(family):
    statements = {
        family('"40 to 60 by 5"', '"40.1 to 40.3 by 0.1"').variant(seed).statement for seed in range(20)
    }
    assert {text.split()[3] for text in statements} == {"40.1", "40.2", "40.3"}


def test_a_file_as_notepad_or_word_leaves_it(family):
    saved = family('"v B"', "“v B”", encoding="utf-16")
    assert saved.variant(1) == family().variant(1)


def test_braces_in_mathematics_are_left_alone(family):
    assert "$v_{BA}$" in family("The crank", "Find $v_{BA}$. The crank").variant(1).statement
    assert "$$v_{BA}$$" in family("The crank", "$$v_{BA}$$ The crank").variant(1).statement
    assert family("A four-bar", "Find $v_{BA}$").variant(1).title == "Find $v_{BA}$"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("statement", "statment", "Did you mean 'statement'"),
        ('"A four-bar"', '""', "'title': this is empty"),
        ("title", "format = 2\ntitle", "Upgrade"),
        ("{crank} mm", "{crnak} mm", "Did you mean 'crank'"),
        ("{crank} mm", "{2 crank} mm", "with a star"),
        ("{crank} mm", "{2 * crnak} mm", "Did you mean 'crank'"),
        ("{crank} mm", "{crank mm", "come in pairs"),
        ('"40 to 60 by 5"', '"{speed / 2}"', "only the givens above it"),
        ("parts", 'distractors = ["crnak"]\nparts', "Did you mean 'crank'"),
        ('"v B"', '{ ask = "centres", calculated = true }', "not for a count"),
        ('"v B"', '{ prompt = "?", options = ["x"], answer = "x" }', "from 2 to 8"),
        ('"v B"', '{ prompt = "?", options = ["x", "X"], answer = "x" }', "are the same"),
        ('"v B"', '{ prompt = "?", options = ["x", "y"], answer = "C" }', "from A to B"),
        ('"v B"', '{ prompt = "?", formula = "2*crnak" }', "Did you mean 'crank'"),
        ('"v B"', '{ prompt = "?", formula = "2*sense" }', "a sum needs a number"),
        ('"v B"', '{ prompt = "?", formula = "2", unit = "volts" }', "not a unit"),
        ('"v B"', '{ ask = "v B", follows = "omega_rocker" }', "no earlier number"),
        ("[near]", '[sets]\nv_B = ["v C"]\n[near]', "A set and a part"),
        ("[near]", '[sets]\nmore = [{ ask = "v C", name = "v_B" }]\n[near]', "Two different parts"),
        (" at {speed} rpm.", ".", "must give {speed}"),
        ("40 to 60", "60 to 40", "crank: '60 to 40 by 5' runs backwards"),
        ("by 5", "by 0", "more than zero"),
        ("by 5", "by 50", "longer than the range"),
        ("by 5", "by 0.0001", "more than 2,000 choices"),
        ("40 to 60 by 5", "40-60 mm", "is not a range"),
        ('"40 to 60 by 5"', "[]", "empty"),
        ('"40 to 60 by 5"', "nan", "ordinary number"),
        ('"40 to 60 by 5"', "[{ a = 1 }, { b = 2 }]", "same keys"),
        ("omega rocker", "omgea rocker", "Did you mean 'omega'"),
        ("omega rocker", "omega roker", "Did you mean 'rocker'"),
        ("v B", "v", "must be written as 'v POINT'"),
        ("v B", "radial B/D", "two points of one link"),
        ("v B", "rubbing B", "[pins]"),
        ("v B", "torque", "needs a load"),
        ("v B", "centre 15", "no centre named '15'"),
        ('"v B"', '"omega rocker"', "Two parts are named"),
        ('"v B"', '{ ask = "v B", sens = "direction" }', "Did you mean 'sense'"),
        ('"v B"', '{ ask = "v B", sense = "turning" }', "no 'turning' here"),
        ('"v B"', '{ ask = "v B", weight = 0 }', "above 0"),
        ('"v B"', '{ ask = "v B", name = "v B" }', "variable"),
        ("parts", 'require = ["C over D"]\nparts', "C above D"),
        ("C = [120, 100]", 'C = [120, 100]\nrequire = ["C above D"]', "belongs at the top"),
        ('link = "crank"', 'link = "crnak"', "Did you mean 'crank'"),
    ],
)
def test_a_faulty_file_is_refused_by_name(family, old, new, message):
    with pytest.raises(InputError, match=f"own.toml.*{re.escape(message)}"):
        family(old, new)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("BC = 120", "BC = 20", "cannot reach"),
        ("parts", 'require = "C below D"\nparts', "C is not below D"),
        ("40 to 60 by 5", "2 to 3", "too close together"),
        ("BC = 120", "BC = 63", "dead centre"),
        ('"v B"', '{ ask = "v B", sense = "vertical" }', "is not vertical"),
        ('"v B"', '{ ask = "v C", widest = "1%" }', "band of v_C is too wide"),
        ('"v B"', '"alpha coupler"', "'total-for-tangential' would pass"),
        ("C = [120, 100]", "", r"point C of link 'coupler' is \(\d+ times\)\. Under \[near\], give"),
    ],
)
def test_ranges_that_give_no_fair_variant_say_why(family, old, new, message):
    with pytest.raises(InputError, match=message):
        family(old, new).variant(1)


def test_a_slip_can_be_overlooked(family):
    part = '{ ask = "alpha coupler", overlook = ["total-for-tangential"] }'
    assert "total-for-tangential" not in {
        slip.name for slip in family('"v B"', part).variant(1).parts[0].slips
    }


def test_an_unknown_family_is_named():
    with pytest.raises(InputError, match="Did you mean 'shaper'"):
        load_family("shapper")


ASKS = {
    "slotted_lever": [
        "v P4", "v P/P4", "a P4", "a S/R", "omega lever", "alpha rod", "radial S/R", "tangential R/A",
        "slide block", "slide acceleration block", "coriolis block", "rubbing R", "rubbing P crank/block",
        "ratio lever/crank", "torque", "power", "advantage S/P", "advantage lever", "least speed rod",
        "position ram", "stroke ram", "swing lever", "time ratio ram", "top forward ram", "top return ram",
    ],
    "two_sliders": [
        "force", "slowest point rod", "centre 13", "distance 13 A", "distance A/B", "angle rod", "force A",
        "centres", "fixed centres", "mobility",
        "permanent centres", "neither centres", "infinite centres", "velocity polygon", "acceleration polygon",
    ],
}  # fmt: skip
EXTRAS = {
    "slotted_lever": '[pins]\nR = 20\nP = 30\n[[loads]]\npoint = "S"\nforce = "2 kN"\nangle = 0',
    "two_sliders": '[[loads]]\npoint = "B"\nforce = "2 kN"\nangle = -90',
}


def test_the_whole_vocabulary_can_be_asked_and_marked(family):
    patterns = set()
    slips = [
        "total-for-tangential",
        "radial-left-out",
        "radial-outwards",
        "coriolis-left-out",
        "coriolis-halved",
    ]
    slips += ["coriolis-reversed", "relative-for-absolute", "absolute-for-relative", "wrong-length"]
    for name, asks in ASKS.items():
        parts = ",".join(f'{{ask = "{ask}", widest = 1, overlook = {json.dumps(slips)}}}' for ask in asks)
        mechanism = CATALOGUE[name](**({"angle": 20} if name == "slotted_lever" else {}))
        loaded = family(
            text=f'statement = "As shown."\nparts = [{parts}]\n{dumps(mechanism)}\n{EXTRAS[name]}'
        )
        figures = rehearse(loaded, 2).figures()
        assert (figures["exact"], figures["blank"]) == (1, 0)
        assert figures["careful"] > 0.97
        patterns |= {ask.quantity.form.pattern for ask in loaded.asks}
    # The rest need a mechanism of their own, and test_by_hand solves a family for each.
    patterns |= {ask.quantity.form.pattern for family in catalogue() for ask in family.asks if ask.quantity}
    assert patterns == {form.pattern for form in FORMS}


def test_the_advice_on_an_unfair_family_works_when_pasted_in(family):
    asked = '"alpha coupler", { ask = "v C/B", widest = "1%" }'
    with pytest.raises(InputError, match="change these parts") as refusal:
        family('"v B"', asked).variant(1)
    advice = str(refusal.value).splitlines()[1:]
    assert len(advice) == 2
    assert len(family('"v B"', ",".join(advice)).variant(1).parts) == 3


def test_parts_can_be_asked_in_a_textbooks_words(family):
    words = '"Velocity of C relative to B", "acceleration C", "angular velocity of the coupler", "velocity diagram"'
    short = '"v C/B", "a C", "omega coupler", "velocity polygon"'
    assert family('"v B"', words).parts == family('"v B"', short).parts


def test_a_given_without_its_quotes_is_explained(family):
    with pytest.raises(InputError, match='A given goes in quotes: "{crank}"'):
        family('"{crank}"', "{crank}")


def test_an_own_family_named_without_its_ending_is_pointed_out(family, tmp_path, monkeypatch):
    family()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r'write "own\.toml"'):
        load_family("own")
