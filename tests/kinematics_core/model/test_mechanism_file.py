import cmath
import contextlib
import math
import random
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from kinematics_core import dumps, from_table, load, loads, mechanisms
from kinematics_core.errors import InputError
from kinematics_core.model.parts import Driver, Load, Roll, Slide

REFERENCE = Path(__file__).parents[2] / "reference" / "mechanisms"
ENGINE = (REFERENCE / "slider-crank-extended-rod.toml").read_text(encoding="utf-8")
EVERYTHING = """
[links]
ground = { A = [0, 0], O = [0, 280] }
crank = { OP = 120 }
block = "P"
lever = { A = [0, 0], R = [0, 450], AT = 80, RAT = "30 cw" }
rack = "S"

[[slides]]
link = "block"
on = "lever"
along = "AR"

[[slides]]
link = "rack"
through = [0, "-15 cm"]

[[rolls]]
link = "lever"
centre = "A"
radius = 150
on = "rack"

[[drivers]]
link = "crank"
angle = "20°"
speed = "6 rad/s cw"

[[loads]]
point = "S"
force = "2 kN"
angle = 180

[[loads]]
link = "lever"
torque = "30 N m cw"

[pins]
P = 40

[near]
R = [140, 420]
"""


def link(text):
    points = loads(f"[links.ground]\n{text}").links["ground"]
    return {name: place * 1000 for name, place in points.items()}


def test_textbook_wording_gives_the_reference_mechanism():
    worded = {
        "ground": {"AD": 100},
        "crank": {"AB": 50},
        "coupler": {"BC": 66, "BE": 40, "BEC": "straight", "BF": 45, "CF": 30, "BCF": "clockwise"},
        "rocker": {"DC": 56, "CG": 24, "DG": 44, "DCG": "clockwise"},
    }
    mechanism = from_table({"links": worded})
    for name, points in load(REFERENCE / "four-bar-offset-points.toml").links.items():
        assert list(mechanism.links[name]) == list(points)
        assert dict(mechanism.links[name]) == pytest.approx(dict(points), abs=1e-9)


@pytest.mark.parametrize(
    ("sizes", "place"),
    [
        ('CE = 30, BCE = "straight"', 130),
        ('BE = 130, BCE = "straight"', 130),
        ('BE = 30, EBC = "straight"', -30),
        ('CE = 130, EBC = "straight"', -30),
        ('EC = 30, BEC = "straight"', 70),
        ('BEC = "midpoint"', 50),
        ('BCE = "midpoint"', 200),
        ('EBC = "midpoint"', -100),
        ('BE = 60, CE = 80, BCE = "anticlockwise"', 36 + 48j),
        ('BE = 60, CE = 80, CEB = "ccw"', 36 + 48j),
        ('BE = 60, CE = 80, BEC = "Counter-clockwise"', 36 - 48j),
        ("BE = 60, CBE = 90", 60j),
        ('BE = 60, CBE = "90 cw"', -60j),
        ("BE = 60, EBC = 90", -60j),
        ("CE = 60, BCE = 90", 100 - 60j),
        ('DE = 10, BDE = 90, BDC = "midpoint"', 50 - 10j),
        ("E = [5, 7]", 5 + 7j),
    ],
)
def test_shorthands_place_a_point(sizes, place):
    assert link("BC = 100\n" + sizes.replace(", ", "\n", sizes.count("=") - 1))["E"] == pytest.approx(place)


def test_longer_point_names():
    assert link("O2A = 40") == pytest.approx({"O2": 0, "A": 40})
    assert link("pivot-tip = 40") == pytest.approx({"pivot": 0, "tip": 40})


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ("BC = 100\nBE = 40", "'BE': the sizes do not fix E"),
        ('BC = 100\nBE = 140\nBEC = "straight"', "'BEC': the link's lengths cannot make this shape"),
        ('BC = 100\nBE = 40\nCE = 50\nBCE = "cw"', "'BCE': the link's lengths cannot make this shape"),
        ('BC = 100\nBE = 40\nCE = 50\nBEC = "straight"', "'[BC]E': this length does not agree"),
        ('BC = 100\nBE = 40\nBEC = "strait"', "Did you mean 'straight'"),
        ("BC = -100", "more than zero"),
        ("length = 100", "'length': give a point as"),
    ],
)
def test_shorthands_refuse_what_is_open_or_impossible(sizes, message):
    with pytest.raises(InputError, match=message):
        link(sizes)


def test_joints_pins_and_loads():
    mechanism = loads(EVERYTHING)
    assert mechanism.slides == (
        Slide("block", "P", "lever", 0, math.pi / 2),
        Slide("rack", "S", through=-0.15j),
    )
    assert mechanism.rolls == (Roll("lever", "A", 0.15, "rack"),)
    assert mechanism.drivers == (Driver("crank", math.radians(20), -6),)
    assert mechanism.loads == (Load("S", cmath.rect(2000, math.pi)), Load(link="lever", torque=-30))
    assert mechanism.pins == {"P": 0.04}


@pytest.mark.parametrize("unit", ["mm", "cm", "m", "in"])
def test_dumps_is_exact(unit):
    for text in (EVERYTHING, *(path.read_text(encoding="utf-8") for path in REFERENCE.glob("*.toml"))):
        mechanism = replace(loads(text), length_unit=unit, title='“A” \\ "b"\n# \x7f \U0001f527 −')
        assert loads(dumps(mechanism)) == mechanism
    draw = random.Random(unit)
    for _ in range(30):
        moved = replace(mechanisms.whitworth().at(draw.uniform(-7, 7)), length_unit=unit)
        moved = replace(moved, drivers=(replace(moved.drivers[0], speed=draw.uniform(-50, 50)),))
        assert loads(dumps(moved)) == moved


def test_dumps_keeps_round_numbers_round():
    assert '\nangle = 60\nspeed = "120 rpm cw"\n' in dumps(load(REFERENCE / "four-bar-120rpm.toml"))


@pytest.mark.parametrize(
    "saved",
    [
        ENGINE.encode("utf-8-sig"),
        ENGINE.replace("\n", "\r\n").encode("utf-16"),
        ENGINE.replace("\n", "\r").encode("utf-16-be"),
        ENGINE.encode("utf-32"),
        ENGINE.replace("angle = 60", 'angle = "60°"').encode("cp1252"),
        ENGINE.replace('= "', "= “").replace('"\n', "”\n").encode("cp1252"),
        ENGINE.replace('= "', "= ‘").replace('"\n', "’\n").encode(),
        ENGINE.replace('"\n', "”\n").encode(),
        ENGINE.replace(" = ", "\u00a0=\u202f\u200b").replace("-450", "\u2212450").encode(),
    ],
    ids=range(9),
)
def test_reads_files_as_people_save_them(tmp_path, saved):
    (tmp_path / "saved.toml").write_bytes(saved)
    assert load(tmp_path / "saved.toml") == loads(ENGINE)


@pytest.mark.parametrize(
    ("title", "legacy"), [("Кривошип", "cp1251"), ("曲柄滑块", "gbk"), ("クランク", "cp932")]
)
def test_refuses_a_code_page_that_it_would_garble(tmp_path, title, legacy):
    text, path = ENGINE.replace("Slider-crank", title), tmp_path / "saved.toml"
    path.write_bytes(text.encode("utf-8"))
    assert load(path).title.startswith(title)
    path.write_bytes(text.encode(legacy))
    with pytest.raises(InputError, match=r"line \d+.*Save the file as UTF-8"):
        load(path)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("length_unit", "lenght_unit", "'lenght_unit'. Did you mean 'length_unit'"),
        ('"mm"', '"yd"', "'length_unit'.*'yd'.*mm, cm, m, in"),
        ("[[drivers]]", "[[driver]]", "Did you mean 'drivers'"),
        ("[[drivers]]", "[drivers]", "double brackets"),
        ("[[drivers]]", "[links.spare]", r"belongs under a heading such as \[\[drivers"),
        ("[480, 0]", "(480, 0)", r"Write a point as \[x, y\]"),
        ("[links.ground]", "[links.frame]", r"named \[links.ground\]"),
        ("speed =", "sped =", r"\[\[drivers\]\] number 1.*Did you mean 'speed'"),
        ('"20 rad/s ccw"', "20", "'speed': a bare number has no unit"),
        ('"20 rad/s ccw"', '"20 rad/s"', "'speed'.*no sense"),
        ('"20 rad/s ccw"', '"1e999 rad/s ccw"', "'speed'.*ordinary number"),
        ('"20 rad/s ccw"', "20 rad/s ccw", r"(?s)line \d+.*go in quotes"),
        ("angle = 60", "angle = 60,5", r"(?s)line \d+.*angle = 60,5.*decimal"),
        ("angle = 60", "angle = true", "'angle': this must be a number"),
        ("angle = 60", "angle = nan", "'angle'.*ordinary number"),
        ("angle = 60", "position = 60", "either 'link' with 'angle'"),
        ("angle = 60", "", "needs the key 'angle'"),
        ('link = "crank"', 'link = "crnk"', "'crnk'.*Did you mean 'crank'"),
        ('point = "B"', 'point = "BB"', "Did you mean 'B'"),
        ("[480, 0]", "[480, 5, 0]", r"\[links.crank\], key 'A'.*two numbers"),
        ("[480, 0]", "[inf, 0]", "'A'.*ordinary number"),
        ("[480, 0]", f"[{'9' * 400}, 0]", "'A'.*ordinary number"),
        ("[480, 0]", f"[{'9' * 5000}, 0]", "too long"),
        ("[480, 0]", "[" * 5000, "nested too deeply"),
        ("[near]", f"[{'a.' * 50_000}a]", "nested too deeply"),
        ("[near]", "#" * 300_000, "larger than the limit"),
        ("[near]", "[near]\nZ = [0, 0]", "'Z'"),
        ("title", "format = 2\ntitle", "format 2.*upgrade"),
        ("title", "\0title", "not plain text"),
    ],
    ids=lambda text: text[:25],
)
def test_names_the_fault(right, wrong, message):
    assert right in ENGINE
    with pytest.raises(InputError, match=message):
        loads(ENGINE.replace(right, wrong))


@pytest.mark.filterwarnings("ignore::kinematics_core.errors.NearWarning")
def test_a_wrong_value_anywhere_is_an_input_error_and_never_a_crash():
    table = tomllib.loads(EVERYTHING)
    wrong = [
        True,
        None,
        0,
        -1.5,
        math.nan,
        10**400,
        "",
        "A",
        "rack",
        [],
        [1],
        [[1], [2]],
        {},
        {"A": 1},
        {1: 2},
        [{}],
    ]

    def slots(node):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from slots(node[key])

    solved = 0
    for node, key in list(slots(table)):
        right = node[key]
        for node[key] in wrong:  # noqa: B020
            with contextlib.suppress(InputError):
                assert cmath.isfinite(from_table(table).solve().point("P").acceleration)
                solved += 1
        node[key] = right
    assert 0 < solved < 100


def cranked(links, slides=(), angle=0):
    drivers = [{"link": "crank", "angle": angle, "speed": "60 rpm cw"}]
    links = {"ground": {"O": [0, 0], "Q": [0, -200]}, "crank": {"OA": 50}, **links}
    return from_table({"links": links, "slides": list(slides), "drivers": drivers})


@pytest.mark.parametrize("tip", [400, -400])
def test_without_near_a_block_lies_on_its_lever(tip):
    lever = {"Q": [0, 0], "R": [tip, 0]}
    now = cranked({"block": "A", "lever": lever}, [{"link": "block", "on": "lever"}], "up").solve()
    assert now.position("R") == pytest.approx([0, 0.2])


@pytest.mark.parametrize("tip", [400, -400])
def test_without_near_a_rod_passes_through_its_swivel(tip):
    rod = {"A": [0, 0], "E": [tip, 0]}
    slide = {"link": "rod", "point": "A", "on": "swivel"}
    assert cranked({"rod": rod, "swivel": "Q"}, [slide], "down").solve().position("E") == pytest.approx(
        [0, -0.45]
    )


def test_an_open_assembly_is_asked_about_in_the_order_of_solution():
    links = {"coupler": {"AB": 200}, "rocker": {"QB": 100}, "rod": {"BS": 600}, "ram": "S"}
    with pytest.raises(InputError, match="where point B"):
        cranked(links, [{"link": "ram"}]).solve()


def test_a_crank_named_towards_its_pivot_is_not_set_half_a_turn_out():
    with pytest.raises(InputError, match="so write OA"):
        cranked({"crank": {"AO": 50}})
