"""The lessons' figures in real JupyterLab, by mouse, touch and keyboard."""

import cmath
import math
import re

import pytest

from kinematics_core import velocity_polygon
from kinematics_core.mechanisms import four_bar
from tests.browser import pixel, wait_until

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.usefixtures("kept_page")

IMPORTS = "from course import CentreFinder, Explorer, Stepper\nfrom kinematics_core import *\n"
IMPORTS += "from kinematics_core.mechanisms import four_bar, slotted_lever\n"
NOW = four_bar().solve()
# Python hears nothing more until a file appears, so whatever still moves is moved by the browser.
DEAF = """
import pathlib, time
def deafen(view):
    with view._lock:
        pathlib.Path("deaf").touch()
        while not pathlib.Path("hear").exists():
            time.sleep(0.05)
    for name in ("deaf", "hear"):
        pathlib.Path(name).unlink()
"""


def button(page, name):
    return page.locator(".kc-figure").get_by_role("button", name=name)


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drawn(figure):
    figure.scroll_into_view_if_needed()
    expect(figure).to_have_attribute("data-complete", "")


def type_in(page, name, value):
    box = page.get_by_role("spinbutton", name=name)
    box.fill(str(value))
    box.press("Enter")


def round_the_crank(page, *degrees):
    """Places on the screen for the handle of a crank that turns about the origin."""
    panel = page.locator(".kc-grabs").first
    ring = panel.locator("circle[r='3.00']")
    radius = math.hypot(float(ring.get_attribute("cx")), float(ring.get_attribute("cy")))
    return [pixel(panel, cmath.rect(radius, math.radians(each))) for each in degrees]


def drag(page, first, *places):
    page.mouse.move(*first)
    page.mouse.down()
    for place in places:
        page.mouse.move(*place, steps=4)
    page.mouse.up()


def ask_python(page, code):
    page.evaluate(
        "code => { jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code}); }",
        code,
    )


def test_the_explorer(lab, page):
    lab.run(IMPORTS + "explorer = Explorer(four_bar)\nexplorer")
    figure, text = page.locator(".kc-figure"), page.locator(".kc-text")
    mechanism, polygon = page.locator("[data-panel=configuration]"), page.locator("[data-panel=velocity]")
    expect(text).to_contain_text("at 50°")
    expect(page.locator(".kc-still")).to_be_hidden()
    drag(page, *round_the_crank(page, 50, 80, 110, 140))
    expect(text).to_contain_text(re.compile("at (139|140|141)°"))

    type_in(page, "Input", 90.25)
    expect(text).to_contain_text("at 90.25°")
    type_in(page, "Input", 91)
    figure.focus()
    for key in ("ArrowRight", "ArrowRight", "Shift+ArrowLeft", "Shift+ArrowLeft", "x"):
        page.keyboard.press(key)
    expect(figure).to_have_css("outline-style", "solid")
    expect(text).to_contain_text("at 99°")
    speed = abs(four_bar(angle=99).solve().point("C").velocity)
    expect(page.locator("[data-panel=table]")).to_contain_text(f"{speed:.4f} m/s")
    assert "Explorer" in lab.sources()[0], "x was taken as the notebook's command to cut the cell"

    term = page.locator(".kc-term[data-link=coupler]").first
    page.mouse.move(*middle(mechanism.locator("path[data-link=coupler]").first))
    expect(polygon.locator("[data-link=coupler]").first).to_have_css("opacity", "1")
    expect(polygon.locator("[data-link=rocker]").first).to_have_css("opacity", "0.25")
    expect(term).to_have_class(re.compile("kc-lit"))
    page.locator(".kc-term[data-link=rocker]").first.hover()
    expect(mechanism.locator("path[data-link=coupler]").first).to_have_css("opacity", "0.25")
    expect(mechanism.locator("path[data-link=rocker]").first).to_have_css("opacity", "1")
    page.mouse.move(0, 0)
    page.keyboard.press("l")
    expect(page.locator(".kc-lit-name")).to_have_text("frame")

    page.keyboard.press("Space")
    expect(text).not_to_contain_text("at 99°")
    button(page, "Pause").click()
    expect(button(page, "Play")).to_be_visible()
    ask_python(page, "explorer.position.value = 200")
    expect(text).to_contain_text("at 200°")

    for length, message in ((24, "Move a slider"), (110, re.compile("^$"))):
        for link in ("coupler", "rocker"):
            type_in(page, link, length)
        expect(page.locator(".kc-message")).to_contain_text(message)
        expect(polygon.locator("svg")).to_be_visible()
        if length == 24:
            tops = [page.locator(each).bounding_box()["y"] for each in (".kc-message", ".kc-stage")]
            assert tops[0] - tops[1] < 20
    # The pictures of the old sizes are not shown again.
    speed = abs(four_bar(coupler=110, rocker=110, angle=99).solve().point("C").velocity)

    def shows_the_new_sizes():
        type_in(page, "Input", 99)  # again, if the last size was still on its way and has moved the input
        page.wait_for_timeout(500)
        return f"{speed:.4f} m/s" in page.locator("[data-panel=table]").inner_text()

    wait_until(shows_the_new_sizes, "the table for the new sizes")


def test_only_a_change_of_geometry_waits_for_python(lab, page):
    lab.run(IMPORTS + DEAF + "explorer = Explorer(four_bar, show=['velocity'], plot='v C')\nexplorer")
    text, message = page.locator(".kc-text"), page.locator(".kc-message")
    drawn(page.locator(".kc-figure"))
    ask_python(page, "deafen(explorer)")
    wait_until((lab.root / "deaf").exists, "Python to stop listening")
    button(page, "Play").click()
    seen = set()
    wait_until(lambda: seen.add(text.inner_text()) or len(seen) > 5, "the crank to turn")
    button(page, "Pause").click()
    for words in seen:
        degrees, speed = map(float, re.findall(r"[\d.]*\d", words))
        assert speed == pytest.approx(abs(four_bar(angle=degrees).solve().point("C").velocity), rel=5e-3)
    drag(page, *round_the_crank(page, 10, 60, 120))
    expect(text).to_contain_text(re.compile("at (119|120|121)°"))
    type_in(page, "Input", 120)

    before = text.inner_text()
    for length in (40, 45, 60):
        type_in(page, "crank", length)
    expect(message).to_contain_text("busy")
    assert text.inner_text() == before and page.locator(".kc-panel svg").count() == 2
    (lab.root / "hear").touch()
    speed = abs(four_bar(crank=60, angle=120).solve().point("C").velocity)
    expect(text).to_have_text(f"Input (crank) at 120°. Speed of C: {speed:.3f} m/s.")
    expect(message).to_be_empty()


def test_a_picture_keeps_nothing_of_those_shown_before_it(lab, page):
    lab.run(IMPORTS + "Explorer(slotted_lever(angle=20), sliders=())")
    figure = page.locator(".kc-figure")
    expect(page.locator(".kc-text")).to_contain_text("at 20°")
    shown = "() => [...document.querySelectorAll('.kc-panel')].map(panel => panel.innerHTML)"
    figure.press("Shift+ArrowRight")
    expect(page.locator(".kc-text")).to_contain_text("at 21°")
    before = page.evaluate(shown)
    for key, degrees in (
        ("ArrowRight", 26),
        ("Shift+ArrowLeft", 25),
        ("ArrowLeft", 20),
        ("Shift+ArrowRight", 21),
    ):
        figure.press(key)
        expect(page.locator(".kc-text")).to_contain_text(f"at {degrees}°")
        assert (page.evaluate(shown) == before) == (degrees == 21)


def test_with_reduced_motion_play_shows_stills_and_a_finger_drags(lab, page):
    page.emulate_media(reduced_motion="reduce")
    lab.run(IMPORTS + "Explorer(four_bar, show=())")
    drawn(page.locator(".kc-figure"))
    text, seen = page.locator(".kc-text"), set()
    button(page, "Play").click()
    wait_until(lambda: seen.add(re.search(r"\d+", text.inner_text())[0]) or len(seen) > 2, "three stills")
    assert {int(degrees) % 15 for degrees in seen} == {50 % 15}

    finger = page.context.new_cdp_session(page)
    for step, (x, y) in enumerate(round_the_crank(page, 0, 30, 60, 90)):
        touch = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        finger.send("Input.dispatchTouchEvent", touch)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(text).to_contain_text(re.compile("at (89|90|91)°"))
    expect(button(page, "Play")).to_be_visible()


def test_the_stepper_and_the_centre_finder(lab, page):
    lab.run(IMPORTS + "Stepper(velocity_polygon(four_bar().solve()))", "CentreFinder(four_bar())")
    steps = velocity_polygon(NOW).steps
    stepper, finder = page.locator(".kc-figure").first, page.locator(".kc-figure").nth(1)
    images = stepper.locator("[data-panel=construction] text")
    button(page, "Next").click()
    expect(stepper.locator(".kc-text")).to_contain_text(steps[1].sentence.replace("_", ""))
    expect(images.get_by_text("c", exact=True)).to_have_count(0)
    stepper.press("End")
    expect(images.get_by_text("c", exact=True)).to_have_count(1)
    stepper.press("ArrowLeft")
    expect(stepper.locator(".kc-text")).to_contain_text(steps[-2].sentence.replace("_", ""))

    said = finder.locator(".kc-text")
    drawn(finder)
    for link in ("ground", "coupler", "crank", "rocker"):
        before = said.inner_text()
        page.mouse.click(*middle(finder.locator(f"[data-panel=circle] circle[data-link={link}]")))
        expect(said).not_to_have_text(before)
    for degrees in (50, 100):
        type_in(page, "Input", degrees)
        now = four_bar(angle=degrees).solve()
        centre = 1000 * (now.point("B").position + 1j * now.point("B").velocity / now.omega("coupler"))
        expect(said).to_contain_text(re.compile(rf"They meet at \({centre.real:.0f}\b|\({centre.real:.1f}, "))
        if degrees == 50:
            expect(said).to_contain_text(f"They meet at ({centre.real:.0f}, {centre.imag:.0f}) mm")
    expect(finder.locator("[data-panel=centres]")).to_contain_text("I₁₃")
    finder.focus()
    page.keyboard.type("2413")
    expect(said).to_contain_text("All 6 centres are found")


def test_a_velocity_is_dragged_and_then_turned_with_the_keys(lab, page):
    lab.run(
        "from course.views import RelativeVelocity\nRelativeVelocity(a='4 m/s right', b='3 m/s at 40 deg')"
    )
    words, panel = page.locator(".kc-text"), page.locator("[data-panel=triangle]")
    drawn(page.locator(".kc-figure"))
    three = 0.6 * float(panel.locator("circle").first.get_attribute("r"))  # the ring is at 5 m/s
    drag(page, pixel(panel, cmath.rect(three, 0.7)), pixel(panel, three * 1j))
    expect(words).to_contain_text("is 5.00 m/s at 143°")
    for _ in range(18):
        page.keyboard.press("ArrowLeft")
    expect(words).to_contain_text("is 7.00 m/s at 180°")
    for _ in range(13):
        page.keyboard.press("Shift+ArrowDown")
    expect(words).to_contain_text("is 5.70 m/s at 180°")


def test_an_angle_typed_past_either_end_goes_round_the_circle(lab, page):
    lab.run(
        "from course.views import RelativeVelocity\nRelativeVelocity(a='4 m/s right', b='3 m/s at 40 deg')",
        IMPORTS + "from kinematics_core.mechanisms import two_pistons\nExplorer(two_pistons, show=['plot'])",
    )
    words = page.locator(".kc-text")
    for typed, meant in ((-90, 270), (400, 40), (360, 0), (-725, 355)):
        type_in(page, "Direction of B", typed)
        expect(words.first).to_contain_text(f"B at 3.00 m/s at {meant}°", timeout=30_000)
    type_in(page, "Speed of B", 365)
    expect(words.first).to_contain_text("B at 5.00 m/s")
    type_in(page, "Input", -90)
    expect(words.last).to_contain_text("at 270°")
    type_in(page, "vee", -300)
    expect(page.get_by_role("spinbutton", name="vee")).to_have_value("60")


def test_the_guides_explorer_has_room_for_every_panel_beside_the_file_browser(lab, page):
    page.set_viewport_size({"width": 1366, "height": 650})
    sizes = "crank=40, coupler=150, rocker=80, frame=150, angle=60, speed='120 rpm cw'"
    lab.run(IMPORTS + f"Explorer(four_bar({sizes}))")
    table = page.locator("[data-panel=table]")
    expect(table).to_contain_text("rocker")
    assert table.evaluate("t => t.scrollHeight <= t.clientHeight && t.scrollWidth <= t.clientWidth")
    boxes = [panel.bounding_box() for panel in page.locator(".kc-panel").all()]
    assert len(boxes) == 5 and min(box["width"] for box in boxes) > 200


def test_keys_pressed_on_a_control_are_never_the_notebooks_commands(lab, page):
    source = IMPORTS + "Explorer(four_bar, show=['plot'])"
    lab.run(source)
    for control in (page.get_by_label("Plot", exact=True), page.get_by_role("slider", name="Input")):
        for key in ("x", "d", "d", "1"):
            control.press(key)
    page.keyboard.press("ArrowUp")
    expect(page.locator(".kc-text")).to_contain_text("at 51°")
    assert lab.sources() == [source]


@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_axe_finds_nothing_serious(lab, page, theme):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    lab.run(IMPORTS + "Explorer(four_bar)")
    lab.theme(theme)
    expect(page.locator(".kc-text")).to_contain_text("at 50°")
    found = axe.run(page, context=".kc-figure").response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []
