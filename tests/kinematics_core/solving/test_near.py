"""A solution is where `[near]` says, or it says that it is not."""

import json
import pickle
import sys
import warnings

import pytest

from course.cli import main
from kinematics_core import load, loads
from kinematics_core.errors import NearWarning
from kinematics_core.mechanisms import CATALOGUE
from tests.kinematics_core.drawing.measuring import FILES

WHEEL = """
length_unit = "cm"
links = {{ ground = {{}}, wheel = {{ O = [0, 0], A = {pin} }}, rod = {{ AB = 8 }}, block = "B" }}
rolls = [{{ link = "wheel", centre = "O", radius = 3 }}]
slides = [{{ link = "block", through = [0, 7.928203] }}]
drivers = [{{ link = "wheel", angle = {angle}, speed = "6 rad/s ccw", acceleration = "12 rad/s^2 ccw" }}]
near = {{ O = [0, 3], B = [4, 8] }}
"""
ENGINE = """
links = {{ ground = "O", crank = {{ OA = 100 }}, rod = {{ AB = 400 }}, piston = "B" }}
slides = [{{ link = "piston" }}]
drivers = [{{ link = "crank", {where}, speed = "60 rpm cw" }}]
near = {{ {near} }}
"""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("pin", "angle"), [([2, 0], -90), ([2, 0], 270), ([0, -2], 0), ([-2, 0], 90), ([0, 2], 180)]
)
def test_a_driven_wheel_stands_where_near_puts_it(pin, angle):
    now = loads(WHEEL.format(pin=pin, angle=angle)).solve()
    assert now.position("O") == pytest.approx([0, 0.03])
    # By hand: a_A = (-0.12, 0.72), the rod does not turn yet, and it stands at 60°.
    assert now.acceleration("B") == pytest.approx([-0.12 + 0.72 * 3**0.5, 0], abs=1e-5)
    assert now.alpha("rod") == pytest.approx(-18, rel=1e-5)


@pytest.mark.parametrize(
    ("where", "near", "said"),
    [
        ("angle = 60", "A = [-50, -90], B = [440, 0]", r"A is at \[50, 86.6\], not \[-50, -90\]"),
        ("angle = 60", "B = [60, 700]", r"B is at \[440.5, 0\], not \[60, 700\]"),
        ("angle = 60", "B = [440, 0], crank = 200", "'crank' is at 60°, not 200°"),
        ('at = { link = "rod", angle = -10 }', "A = [10, 900]", r"A is at .*not \[10, 900\]"),
    ],
)
def test_a_solution_at_odds_with_near_is_given_with_one_warning(where, near, said):
    mechanism = loads(ENGINE.format(where=where, near=near))
    with pytest.warns(NearWarning, match=said) as heard:
        assert mechanism.sweep([1.0]).reachable.all() and mechanism.solve().reachable
    assert [(str(each.message), each.filename) for each in heard] == [(mechanism.caution, __file__)]
    assert pickle.loads(pickle.dumps(mechanism)) == mechanism


def test_a_wheel_that_its_driver_puts_elsewhere_is_reported():
    text = WHEEL.format(pin=[0, -2], angle=0).replace(
        'link = "wheel", angle = 0, speed = "6 rad/s ccw", acceleration = "12 rad/s^2 ccw"',
        'point = "O", direction = 0, position = 1, speed = "1 m/s"',
    )
    assert "O is at [1, 3], not [0, 3]" in loads(text).caution


def test_a_rough_place_that_plainly_picks_an_assembly_is_no_fault():
    mechanisms = [loads(ENGINE.format(where="angle = 60", near=f"B = [{x}, 0]")) for x in (1500, -900, 200)]
    mechanisms += [*(make() for make in CATALOGUE.values()), *map(load, FILES)]
    with warnings.catch_warnings(action="error"):
        assert not any(each.solve().mechanism.caution for each in mechanisms)


def test_the_command_warns_and_still_solves(tmp_path, monkeypatch, capsys):
    file = tmp_path / "engine.toml"
    file.write_text(ENGINE.format(where="angle = 60", near="B = [60, 700]"), encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["kinematics", "solve", str(file), "--json"])
    with pytest.raises(SystemExit) as stopped:
        main()
    out, err = capsys.readouterr()
    assert not stopped.value.code
    assert err == f"Warning: {json.loads(out)['warning']}\n" and "far from [near]" in err
