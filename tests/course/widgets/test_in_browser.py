"""The widgets in real JupyterLab, by mouse and by keyboard."""

import cmath
import math
import re

import nbformat
import pytest

from autograder.answers.points import parse_polygon
from course import Explorer
from kinematics_core import velocity_polygon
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


def test_the_explorer(lab, page, expect):
    lab.run(IMPORTS + "Explorer(four_bar)")
    canvas, text = page.locator(".kc-canvas"), page.locator(".kc-text")
    figure, polygon = page.locator("[data-panel=configuration]"), page.locator("[data-panel=velocity]")
    expect(text).to_contain_text("at 50°")
    expect(page.locator(".kc-still")).to_be_hidden()
    page_before = polygon.locator("svg").get_attribute("viewBox")

    radius = 0.05 / Explorer(four_bar).frame.panels["configuration"].scale
    path = [pixel(figure, cmath.rect(radius, math.radians(degrees))) for degrees in (50, 80, 110, 140)]
    page.mouse.move(*path[0])
    page.mouse.down()
    for place in path[1:]:
        page.mouse.move(*place, steps=5)
    page.mouse.up()
    expect(text).to_contain_text(re.compile(r"at (139\.[5-9]|140(\.[0-4])?)°"))
    expect(polygon.locator("svg")).to_have_attribute("viewBox", page_before)

    readout = page.locator(".widget-readout").first
    readout.fill("90")
    readout.press("Enter")
    expect(text).to_contain_text("at 90°")
    canvas.focus()
    expect(canvas).to_have_css("outline-style", "solid")
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowLeft", "x"):
        page.keyboard.press(key)
    expect(text).to_contain_text("at 99°")
    speed = abs(four_bar(angle=99).solve().point("C").velocity)
    expect(page.locator("[data-panel=table]")).to_contain_text(f"{speed:.4f} m/s")
    assert "Explorer" in lab.sources()[0], "x was taken as the notebook's command to cut the cell"

    page.mouse.move(*middle(figure.locator("path[data-link=coupler]").first))
    expect(polygon.locator("[data-link=coupler]").first).to_have_css("opacity", "1")
    expect(polygon.locator("[data-link=rocker]").first).to_have_css("opacity", "0.25")
    page.mouse.move(0, 0)
    page.keyboard.press("l")
    expect(page.locator(".kc-lit-name")).not_to_be_empty()

    page.keyboard.press("Space")
    expect(text).not_to_contain_text("at 99°")
    button(page, "Pause").click()
    expect(button(page, "Play")).to_be_visible()

    for length, message in ((24, "Move a slider"), (110, re.compile("^$"))):
        for link in ("coupler", "rocker"):
            readout = page.locator(".widget-slider", has_text=link).locator(".widget-readout")
            readout.fill(str(length))
            readout.press("Enter")
        expect(page.locator(".kc-message")).to_contain_text(message)
        if length == 24:
            tops = [page.locator(each).bounding_box()["y"] for each in (".kc-message", ".kc-canvas")]
            assert tops[0] - tops[1] < 20


SLOW = """
import pathlib, time
from course.widgets.view import Frame, View
from kinematics_core.drawing import Scene

class Slow(View):
    grabs, heard = ("paper",), []
    def on_pointer(self, pointer):
        while not pathlib.Path("go").exists():
            time.sleep(0.05)
        self.heard.append(f"{pointer.kind} {pointer.at.real:.0f}")
    def draw(self):
        return Frame({"paper": Scene(1, None, window=(0, 100 + 20j))}, ", ".join(self.heard))
Slow()
"""


def test_a_drag_that_outruns_the_kernel_drops_frames(lab, page, expect):
    lab.run(SLOW)
    start, end = (pixel(page.locator("[data-panel=paper]"), x + 10j) for x in (10, 90))
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=40)
    page.mouse.up()
    expect(page.locator(".kc-message")).to_contain_text("busy")
    (lab.root / "go").touch()
    expect(page.locator(".kc-text")).to_have_text("down 10, drag 90, up 90")
    expect(page.locator(".kc-message")).to_be_empty()


def test_the_stepper_and_the_centre_finder(lab, page, expect):
    lab.run(IMPORTS + "Stepper(velocity_polygon(four_bar().solve()))", "CentreFinder(four_bar())")
    steps = velocity_polygon(NOW).steps
    stepper, finder = page.locator(".kc-canvas").first, page.locator(".kc-canvas").nth(1)
    images = stepper.locator("[data-panel=construction] text")
    button(page, "Next").click()
    expect(stepper.locator(".kc-text")).to_contain_text(steps[1].sentence.replace("_", ""))
    expect(images.get_by_text("c", exact=True)).to_have_count(0)
    stepper.press("End")
    expect(images.get_by_text("c", exact=True)).to_have_count(1)
    stepper.press("ArrowLeft")
    expect(stepper.locator(".kc-text")).to_contain_text(steps[-2].sentence.replace("_", ""))

    said = finder.locator(".kc-text")
    for link in ("ground", "coupler", "crank", "rocker"):
        before = said.inner_text()
        page.mouse.click(*middle(finder.locator(f"[data-panel=circle] circle[data-link={link}]")))
        expect(said).not_to_have_text(before)
    b, omega = NOW.point("B"), NOW.omega("coupler")
    centre = 1000 * (b.position + 1j * b.velocity / omega)
    expect(said).to_contain_text(f"They meet at ({centre.real:.0f}, {centre.imag:.0f}) mm")
    expect(finder.locator("[data-panel=centres]")).to_contain_text("I₁₃")
    page.keyboard.type("2413")
    expect(said).to_contain_text("All 6 centres are found")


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
    sources = [PAD, "from course import Explorer\nExplorer(four_bar, show=())"]
    lab.run(*sources)
    pad, explorer = page.locator(".kc-text").first, page.locator(".kc-text").last
    page.get_by_role("slider").first.click()
    for key in ("x", "d", "d", "1", "ArrowUp"):
        page.keyboard.press(key)
    expect(explorer).to_contain_text("at 51°")
    page.get_by_label("Set square on", exact=True).press("x")
    button(page, "Square").click()
    page.keyboard.type("0.628>dd")
    expect(pad).to_contain_text("0.628 m/s at 320.0° from the pole. The set square is on DC")
    assert lab.sources() == sources
