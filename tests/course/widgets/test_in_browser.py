"""The widgets in real JupyterLab, by mouse and by keyboard."""

import re

import nbformat
import pytest

from autograder.answers.points import parse_polygon
from kinematics_core.mechanisms import four_bar
from tests.browser import pixel, wait_until

IMPORTS = "from course import CentreFinder, Explorer, Sketchpad, Stepper\nfrom kinematics_core import *\n"
IMPORTS += "from kinematics_core.mechanisms import four_bar\n"
PAD = IMPORTS + 'polygon = ""  # mine\nSketchpad(four_bar(), name="polygon")'
NOW = four_bar().solve()


@pytest.fixture
def expect(page):
    from playwright.sync_api import expect

    return expect


def button(page, name):
    return page.locator(".kc-view").get_by_role("button", name=name)


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def answer(source):
    (text,) = re.findall(r'^polygon = "(.*)"', source, flags=re.M)
    return {name: place.point for name, place in parse_polygon(text, "m/s").items()} if text else {}


TRUE = pytest.approx({name.lower(): NOW.point(name).velocity for name in "BC"}, abs=1e-3)


def test_a_polygon_drawn_by_mouse_survives_reopening_and_a_restart(lab, page, expect):
    lab.run(PAD, "print(polygon)")
    text, paper = page.locator(".kc-text"), page.locator("[data-panel=paper]")

    def click(locator_or_place, said):
        if isinstance(locator_or_place, str):
            button(page, locator_or_place).click()
        else:
            page.mouse.click(*locator_or_place)
        expect(text).to_contain_text(said)

    def link(name):
        return middle(page.locator(f"[data-panel=configuration] path[data-link={name}]").first)

    def on_paper(velocity):
        scale = float(re.search(r"([\d.]+) m/s to 1 cm", paper.text_content())[1]) / 10
        return pixel(paper, velocity / scale + 1 + 1j)  # a little off, as a hand is

    click("Square", "line square to AB")
    page.get_by_label("Ruler (m/s)").fill("0.628")
    click("Lay off ↘", "0.628 m/s")
    click("Name b", "Still to name: c")
    click(link("coupler"), "set square is on BC")
    click("Square", "line square to BC")
    click(on_paper(0), "is at the pole")
    click(link("rocker"), "set square is on DC")
    click("Square", "line square to DC")
    click(on_paper(NOW.point("C").velocity), "cross")
    click("Name c", "Every point is named")
    assert answer(lab.sources()[0]) == TRUE and "# mine" in lab.sources()[0]
    lab.run_cell(1)
    expect(page.locator(".jp-OutputArea").last).to_contain_text("c = (0.225")

    page.locator(".kc-canvas").press("ControlOrMeta+s")
    wait_until(lambda: "c = (" in (lab.root / lab.name).read_text(encoding="utf-8"), "Ctrl+S to save")
    lab.close()
    lab.open(lab.name)
    expect(page.locator(".kc-still img").last).to_be_visible()
    expect(page.locator(".kc-still")).to_contain_text("c = (0.225")
    lab.restart_and_run_all()
    expect(text).to_contain_text("The ruler is on the line square to DC")
    click("Check", "Right: every point")
    assert answer(lab.save().cells[0].source) == TRUE


def test_a_polygon_drawn_by_keyboard_never_overwrites_what_was_typed(lab, page, expect):
    lab.run(PAD)
    canvas, keeper = page.locator(".kc-canvas"), page.locator(".kc-keeper")

    def retype(line):
        source = re.sub(r"^polygon = .*", line, lab.sources()[0], flags=re.M)
        page.evaluate(
            "s => jupyterapp.shell.currentWidget.model.cells.get(0).sharedModel.setSource(s)", source
        )

    canvas.focus()
    page.keyboard.type("s0.628>n" + "ds" + "ods" + "xn" + "c")
    expect(page.locator(".kc-text")).to_contain_text("Right: every point")
    assert answer(lab.sources()[0]) == TRUE
    page.keyboard.press("ControlOrMeta+z")
    wait_until(lambda: list(answer(lab.sources()[0])) == ["b"], "undo to reach the cell")

    retype('polygon = "b = 1 m/s at 0°"')
    expect(keeper).to_contain_text("it is the cell that is handed in")
    canvas.press("n")
    expect(keeper).to_contain_text("are written in the cell")
    assert answer(lab.sources()[0]) == TRUE and '# polygon = "b = 1 m/s at 0°"' in lab.sources()[0]

    # Typed points are drawn; a line that calculates them stays, and the drawing's line goes after it.
    retype('polygon = f"b = {1 / 2} m/s at 320°"')
    lab.run_cell(0)
    expect(page.locator(".kc-text")).to_contain_text("Still to name: c.")
    canvas.press("n")
    wait_until(lambda: 'at 320°"\npolygon = "b = (0.383' in lab.sources()[0], "the drawing's line")

    retype('polygon = "b = nonsense"')
    lab.run_cell(0)
    expect(page.locator(".kc-message")).to_contain_text("cannot be read")
    canvas.press("n")
    wait_until(lambda: '# polygon = "b = nonsense"\npolygon = "b = (0' in lab.sources()[0], "the old line")


def test_a_lessons_pad_keeps_its_drawing_without_changing_the_cell(lab, page, expect):
    source = IMPORTS + "Sketchpad(four_bar())"
    lab.run(source)
    page.locator(".kc-canvas").focus()
    page.keyboard.type("s0.628>")
    button(page, "Name b").click()  # at once: it must not overtake the keys
    expect(page.locator(".kc-text")).to_contain_text("point b: 0.628 m/s")
    lab.save()
    lab.close()
    # Nobody has signed this copy, so JupyterLab strips whatever it distrusts from the outputs.
    notebook = nbformat.read(lab.root / lab.name, as_version=4)
    notebook.metadata["copied"] = True
    nbformat.write(notebook, lab.root / "copy.ipynb")
    lab.open("copy.ipynb")
    expect(page.locator(".kc-still img").last).to_have_attribute("src", re.compile("^data:image/svg"))
    lab.run_all()
    expect(page.locator(".kc-text")).to_contain_text("Still to name: c.")
    assert lab.sources()[0] == source


def test_where_the_cell_cannot_be_written_the_pad_says_so_and_gives_the_line(lab, page, expect):
    lab.run("")
    lab.command("console:create", path=lab.name, insertMode="tab-after")
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.console?.sessionContext.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("code => jupyterapp.shell.currentWidget.console.inject(code)", PAD)
    page.locator(".kc-canvas").focus()
    page.keyboard.type("s0.628>n")
    expect(page.locator(".kc-keeper")).to_contain_text("NOT SAVED")
    expect(page.locator(".kc-keeper textarea")).to_have_value(re.compile(r'^polygon = "b = \(0\.481'))


def test_keys_pressed_on_a_control_are_never_the_notebooks_commands(lab, page, expect):
    sources = [PAD]
    lab.run(*sources)
    pad = page.locator(".kc-text").first
    page.get_by_label("Set square on", exact=True).press("x")
    button(page, "Square").click()
    page.keyboard.type("0.628>dd")
    expect(pad).to_contain_text("0.628 m/s at 320.0° from the pole. The set square is on DC")
    assert lab.sources() == sources
