"""The sketchpad in real JupyterLab, and how it keeps a drawing in its cell."""

import re

import nbformat
import pytest

from autograder.answers.points import parse_polygon
from kinematics_core.mechanisms import four_bar
from tests.board import Draughtsman
from tests.browser import wait_until

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.usefixtures("kept_page")

IMPORTS = "from course import Explorer, Sketchpad\nfrom kinematics_core.mechanisms import four_bar\n"
PAD = IMPORTS + 'polygon = ""  # mine\nSketchpad(four_bar(), name="polygon")'
NOW = four_bar().solve()
TRUE = pytest.approx({name.lower(): NOW.point(name).velocity for name in "BC"}, abs=1e-3)


def answer(source):
    (text,) = re.findall(r'^polygon = "(.*)"', source, flags=re.M)
    return {name: place.point for name, place in parse_polygon(text, "m/s").items()} if text else {}


def check(page, words):
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator(".kp-said")).to_contain_text(words)


def test_a_polygon_drawn_by_mouse_survives_reopening_and_a_restart(lab, page):
    page.set_viewport_size({"width": 1366, "height": 650})
    lab.run(PAD, "print(polygon)")
    hand = Draughtsman(page)
    hand.polygon(NOW)
    assert hand.gestures <= 6
    assert answer(lab.sources()[0]) == TRUE and "# mine" in lab.sources()[0]
    window = page.locator(".jp-Notebook").bounding_box()
    assert page.get_by_role("group", name="Sketchpad").bounding_box()["height"] <= window["height"]
    check(page, "Right: every point")
    assert hand.measure("b", "c").startswith("0.5059"), "Measure works after Check"
    lab.run_cell(1)
    expect(page.locator(".jp-OutputArea").last).to_contain_text("c = (0.225")

    hand.surface.press("ControlOrMeta+s")
    wait_until(lambda: "c = (" in (lab.root / lab.name).read_text(encoding="utf-8"), "Ctrl+S to save")
    lab.close()
    lab.open(lab.name)
    expect(page.locator(".kc-still img").last).to_be_visible()
    expect(page.locator(".kc-still")).to_contain_text("c = (0.225")
    lab.restart_and_run_all()
    expect(page.locator(".kb-stroke")).to_have_count(3)
    check(page, "Right: every point")
    assert answer(lab.save().cells[0].source) == TRUE


def test_a_polygon_drawn_by_keyboard_never_overwrites_what_was_typed(lab, page):
    lab.run(PAD)
    hand, keeper, progress = (
        Draughtsman(page, "keyboard"),
        page.locator(".kp-keeper"),
        page.locator(".kb-progress"),
    )

    def retype(line):
        source = re.sub(r"^polygon = .*", line, lab.sources()[0], flags=re.M)
        page.evaluate(
            "s => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(s)", source
        )

    hand.surface.focus()
    hand.polygon(NOW)
    assert answer(lab.sources()[0]) == TRUE
    page.keyboard.press("ControlOrMeta+z")
    assert list(answer(lab.sources()[0])) == ["b"]

    retype('polygon = "b = 1 m/s at 0°"')
    expect(keeper).to_contain_text("it is the cell that is handed in")
    hand.surface.press("ControlOrMeta+y")
    expect(keeper).to_contain_text("is written in the cell")
    assert answer(lab.sources()[0]) == TRUE and '# polygon = "b = 1 m/s at 0°"' in lab.sources()[0]

    # Typed points are drawn; a line that calculates them stays, and the drawing's line goes after it.
    retype('polygon = f"b = {1 / 2} m/s at 320°"')
    lab.run_cell(0)
    expect(progress).to_have_text("Still to place: c")
    hand.surface.press("s")
    assert 'at 320°"\npolygon = "b = (0.383' in lab.sources()[0]

    retype('polygon = "b = nonsense"')
    lab.run_cell(0)
    expect(page.locator(".kp-unread")).to_contain_text("cannot be read")
    hand.surface.press("s")
    assert '# polygon = "b = nonsense"\npolygon = "| working' in lab.sources()[0]


def test_a_lessons_pad_goes_on_from_the_first_releases_drawing_without_changing_the_cell(lab, page):
    source = IMPORTS + "Sketchpad(four_bar())"
    lab.write("old.ipynb", source)
    notebook = nbformat.read(lab.root / "old.ipynb", as_version=4)
    notebook.cells[0].metadata["kinematics_sketch"] = {
        "format": 1,
        "subject": "46536bc6658e",
        "lines": [[0.4813057, -0.4038635, 0.5055534, -0.8627953, "coupler", "square to BC"]],
        "lengths": [[0.0, 0.0, 0.4813057, -0.4038635, "crank"]],
        "text": "b = (0.48131, -0.40386) m/s",
    }
    nbformat.write(notebook, lab.root / "old.ipynb")
    lab.open("old.ipynb")
    lab.run_all()
    hand = Draughtsman(page)
    hand.paper("Velocity")
    hand.line(0, NOW.point("C").velocity, towards=NOW.point("C").velocity)
    check(page, "Right: every point")
    lab.save()
    lab.close()
    # Nobody has signed this copy, so JupyterLab strips whatever it distrusts from the outputs.
    notebook = nbformat.read(lab.root / lab.name, as_version=4)
    notebook.metadata["copied"] = True
    nbformat.write(notebook, lab.root / "copy.ipynb")
    lab.open("copy.ipynb")
    expect(page.locator(".kc-still img").last).to_have_attribute("src", re.compile("^data:image/svg"))
    lab.run_all()
    expect(page.locator(".kb-progress")).to_have_text("All placed")
    expect(page.locator(".kb-stroke")).to_have_count(3)
    assert lab.sources()[0] == source


def test_where_the_cell_cannot_be_written_the_pad_says_so_and_gives_the_line(lab, page):
    lab.run("")
    lab.command("console:create", path=lab.name, insertMode="tab-after")
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.console?.sessionContext.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("code => jupyterapp.shell.currentWidget.console.inject(code)", PAD)
    page.get_by_role("application", name="Velocity polygon").focus()
    page.keyboard.type("sb0.628")
    expect(page.locator(".kp-keeper")).to_contain_text("NOT SAVED")
    expect(page.locator(".kp-keeper textarea")).to_have_value(re.compile(r'^polygon = "b = \(0\.481'))


def test_keys_pressed_on_a_control_are_never_the_notebooks_commands(lab, page):
    sources = [IMPORTS + "Sketchpad(four_bar())", "Explorer(four_bar, show=())"]
    lab.run(*sources)
    page.get_by_role("slider").first.focus()
    for key in ("x", "d", "d", "1", "ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator(".kc-text").last).to_contain_text("at 51°")
    page.get_by_role("button", name="Compass").click()
    page.keyboard.type("xddm")
    page.get_by_role("application", name="Velocity polygon").click(position={"x": 60, "y": 60})
    page.keyboard.type("ddosb0.628")
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".kb-message")).to_contain_text("to b, square to AB: 0.6280 m/s at 320°")
    assert lab.sources() == sources
