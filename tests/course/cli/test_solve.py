import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from course.cli import main
from kinematics_core.mechanisms import CATALOGUE
from kinematics_core.model.mechanism_file import dumps

REFERENCE = Path(__file__).parents[2] / "reference" / "mechanisms"
FOUR_BAR = (REFERENCE / "four-bar-120rpm.toml").read_text(encoding="utf-8")


@pytest.fixture
def solve(monkeypatch, capsys, tmp_path):
    def run(file, *options):
        if isinstance(file, str):
            text, file = file, tmp_path / "my linkage é.toml"
            file.write_text(text, encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["kinematics", "solve", str(file), *map(str, options)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("path", sorted(REFERENCE.parent.glob("[mt]*/*.toml")), ids=lambda path: path.stem)
def test_json_matches_the_reference(solve, path):
    code, out, err = solve(path, "--json", "--steps", "--bands")
    assert (code, err) == (0, "")
    ours, exact = json.loads(out), json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    assert all(len(steps) > 1 for steps in ours["steps"].values())
    assert all(0 <= band < np.inf for band in ours["bands"].values())
    assert ours["mobility"] == 1 + ("two-inputs" in path.stem)
    for group in ("points", "links", "slides", "slots", "contacts"):
        exact.setdefault(group, {})
        assert list(ours[group]) == list(exact[group])
        for key in next(iter(exact[group].values()), ()):
            got, wanted = (np.array([entry[key] for entry in side[group].values()]) for side in (ours, exact))
            assert got == pytest.approx(wanted, abs=1e-9 * (abs(wanted).max() or 1)), (group, key)
    size = max(np.hypot(*point["position"]) for point in exact["points"].values())
    for got, wanted in zip(ours["centres"], exact["centres"], strict=True):
        assert got["links"] == wanted["links"]
        assert got.keys() & {"point", "direction"} == wanted.keys() - {"links"}
        if "point" in wanted:
            assert got["point"] == pytest.approx(wanted["point"], abs=1e-9 * size, rel=1e-9)
        else:
            along = np.sign(np.dot(got["direction"], wanted["direction"])) * np.array(got["direction"])
            assert along == pytest.approx(wanted["direction"], abs=1e-9)


def test_table_gives_magnitudes_with_senses(solve):
    loaded = FOUR_BAR + '[pins]\nD = 40\n[[loads]]\nlink = "rocker"\ntorque = "100 N m ccw"\n'
    lines = [" ".join(line.split()) for line in solve(loaded)[1].splitlines()]
    assert "4 links, mobility 1, a crank-rocker chain" in lines
    assert "B (20, 34.64) mm 0.5027 m/s at 330.0° 6.317 m/s² at 240.0°" in lines
    assert "2 crank 12.57 rad/s clockwise 0 rad/s²" in lines
    assert "D frame and rocker 0.09569 m/s" in lines  # 4.7846 rad/s at a radius of 20 mm
    assert "crank 38.07 N m clockwise" in lines  # 100 × 4.7846 / 12.566
    assert "14 frame and rocker fixed (150, 0) mm" in lines


def test_table_shows_a_true_zero_without_a_sense(solve):
    out = solve(dumps(CATALOGUE["slider_crank"](angle=180, speed="10 rad/s cw")))[1]
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert "B (300, 0) mm 0 m/s 10.00 m/s² right" in lines
    assert "14 frame and piston fixed at infinity, along 90°" in lines


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_named_mechanism_prints_its_steps(solve, name):
    text = dumps(CATALOGUE[name]())
    code, out, _ = solve(text, "--steps")
    assert code == 0
    assert "nan" not in out.split()
    steps = json.loads(solve(text, "--json", "--steps")[1])["steps"]
    assert list(steps) == ["velocity", "acceleration", "centres"]
    assert all(sentences and sentences[-1] in out for sentences in steps.values())


def test_figures_are_saved_and_never_over_an_edited_one(solve, tmp_path):
    folder = tmp_path / "new" / "figures"
    code, out, _ = solve(FOUR_BAR, "--json", "--figures", folder)
    assert (code, json.loads(out)["mobility"]) == (0, 1)
    roots = {path.stem.split("-")[-1]: ElementTree.parse(path).getroot() for path in folder.iterdir()}
    assert set(roots) == {"configuration", "velocity", "acceleration", "centres", "circle"}
    assert {root.tag for root in roots.values()} == {"{http://www.w3.org/2000/svg}svg"}
    assert solve(FOUR_BAR, "--figures", folder)[0] == 0

    edited = next(folder.iterdir())
    edited.write_bytes(b"mine")
    code, _, err = solve(FOUR_BAR, "--figures", folder)
    assert (code, edited.read_bytes()) == (2, b"mine")
    assert "--replace" in err
    assert solve(FOUR_BAR, "--figures", folder, "--replace")[0] == 0
    assert edited.read_bytes().startswith(b"<svg")


def test_bands(solve):
    bands = json.loads(solve(REFERENCE / "slotted-lever.toml", "--json", "--bands")[1])["bands"]
    assert min(bands[key] for key in ("v S", "a S", "v S/R", "omega lever", "alpha lever", "slide block")) > 0
    assert bands["v S/R"] == pytest.approx(bands["v R/S"])
    shown = re.search(
        r"2\.089 ± (\S+) rad/s anticlockwise +9\.232 ± \S+ rad/s² anticlockwise\n5",
        solve(REFERENCE / "slotted-lever.toml", "--bands")[1],
    )
    assert float(shown[1]) == pytest.approx(bands["omega lever"], rel=0.05)


def test_cycle(solve):
    text = dumps(CATALOGUE["slotted_lever"]())
    assert json.loads(solve(text, "--json", "--cycle", "ram")[1])["cycles"]["ram"][
        "time_ratio"
    ] == pytest.approx(2)
    out = " ".join(solve(text, "--cycle", "ram", "--cycle", "lever")[1].split())
    assert "Stroke 550.0 mm" in out
    assert "Swing 60.00° Forward stroke starts at 60°, crank at 330.0°" in out


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("C = [80, 0]", "C = [5, 0]", "'coupler' and 'rocker'"),
        ("speed =", "sped =", "Did you mean 'speed'"),
        ("angle = 60", "angle = sixty", "line 22"),
        ("[near]", '[[drivers]]\nlink = "rocker"\nangle = 80\nspeed = "1 rpm cw"\n[near]', "driver"),
        ("C = [165, 80]", "", "[near]"),
        (FOUR_BAR, "", "links.ground"),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("options", [(), ("--json",)])
def test_bad_input_exits_2_with_the_cause(solve, right, wrong, cause, options):
    code, out, err = solve(FOUR_BAR.replace(right, wrong), *options)
    assert (code, out) == (2, "")
    assert cause in err


def test_a_missing_file_or_a_folder_exits_2(solve, tmp_path):
    for path in (tmp_path / "absent.toml", tmp_path):
        code, _, err = solve(path)
        assert code == 2
        assert str(path) in err


def test_the_saved_diagram_marks_the_coincident_point(solve, tmp_path):
    assert not solve(dumps(CATALOGUE["slotted_lever"]()), "--figures", tmp_path)[0]
    (diagram,) = tmp_path.glob("*-configuration.svg")
    assert "P₄" in "".join(ElementTree.parse(diagram).getroot().itertext())
