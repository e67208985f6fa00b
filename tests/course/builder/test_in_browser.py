"""The builder's screen, in a real browser: from a blank sheet to a class's marks."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from assignments.course_folder import Course
from assignments.issue import issue
from assignments.issued import Issued
from assignments.roster.students import Student
from autograder import mark
from course.desk.widget import Desk
from kinematics_core import loads

expect = pytest.importorskip("playwright.sync_api").expect
from tests.course.builder.screen import LAPTOP, Screen, host  # noqa: E402

pytestmark = pytest.mark.slow

REFERENCE = Path(__file__).parents[2] / "reference" / "mechanisms"


@pytest.fixture
def course(tmp_path):
    course = Course.create(tmp_path, secret="the same every time")
    course.enrol([Student("st01", "One Student"), Student("st02", "Two Student")])
    return course


@pytest.fixture
def screen(page, course):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    yield Screen.bare(page, course.root)
    assert not faults


def assert_as_in(name, now, points):
    reference = json.loads((REFERENCE / f"{name}.json").read_text())["points"]
    for ours, theirs in points.items():
        for what, value in reference[theirs].items():
            assert getattr(now, what)(ours) == pytest.approx(value, abs=1e-9)


def marks_for(course, answers):
    """Issues hw1, and marks what `answers` works out from each student's own mechanism."""
    issue(course, "hw1")
    variants = [Issued.open(course, "hw1").variants(student.id)[0] for student in course.students]
    typed = [answers(loads(variant.mechanism).solve()) for variant in variants]
    return [
        m.credit for v, own in zip(variants, typed, strict=True) for m in mark(v, own) if m.part in own
    ], typed


def speed_of(point):
    return lambda now: {f"v_{point}": f"{np.hypot(*now.velocity(point)):.4g} m/s"}


def test_a_four_bar_goes_from_a_blank_sheet_to_a_class_in_few_gestures(screen, course):
    screen.four_bar()
    expect(screen.root.get_by_role("button", name="Pause")).to_be_visible()
    screen.type({"frame: Q x": 150, "crank: OA": 40, "coupler: AB": 150, "rocker: QB": 80})
    screen.type({"crank drives: angle": 60, "crank drives: speed": "120 rpm cw"})
    assert_as_in("four-bar-120rpm", screen.bench.sketch.now, {"A": "B", "B": "C"})
    screen.press("Problem")
    screen.click("B")
    screen.press("the velocity of B")
    screen.press("Propose ranges")
    screen.press("Samples")
    expect(screen.box("Samples, with their keys").get_by_role("article")).to_have_count(3)
    screen.press("Add to")
    assert screen.gestures <= 25
    credits, typed = marks_for(course, speed_of("B"))
    assert credits == [1, 1] and typed[0] != typed[1]


def test_a_slotted_lever_shaper(screen, course):
    screen.click(-55j)
    screen.click(20j)
    screen.press("Link")
    screen.drag("Q", 18 + 38j)
    screen.drag("O", 38 + 62j)
    screen.drag("B", -50 + 50j)
    screen.press("Slider")
    screen.drag("A", ("O", "B"))
    screen.drag("C", -130 + 50j)
    screen.press("Driver")
    screen.click("Q")
    screen.type({"frame: Q y": 300, "crank: QA": 90, "lever: OB": 480, "rod: BC": 330})
    screen.type(
        {"slider slides on frame: line through y": 420, "crank drives: angle": 45, "crank drives: speed": 100}
    )
    assert_as_in("slotted-lever", screen.bench.sketch.now, {"A": "P", "B": "R", "C": "S"})
    screen.press("Problem")
    screen.click("C")
    screen.press("the velocity of C")
    screen.press("Add to")
    assert marks_for(course, speed_of("C"))[0] == [1, 1]


def test_a_wheel_that_drives_a_rod(screen, course):
    screen.press("Wheel")
    screen.drag(-30 - 20j, -30 - 50j)
    screen.press("Link")
    screen.drag(-30 - 40j, 10 + 30j)
    screen.press("Slider")
    screen.drag("C", 60 + 30j)
    screen.press("Driver")
    screen.click(-45 - 10j)
    screen.choose("units: lengths are in", "cm")
    screen.type({"wheel rolls on frame: radius": 3, "wheel: AB": 2, "rod: BC": 8})
    screen.type({"slider slides on frame: line through y": 7.928203, "wheel drives: angle": 270})
    screen.type({"wheel drives: speed": "6 rad/s ccw", "wheel drives: acceleration": 12})
    now = screen.bench.sketch.now
    assert now.acceleration("C") == pytest.approx([1.13, 0], abs=0.005)
    assert now.alpha("rod") == pytest.approx(-18, abs=0.05)
    screen.press("Problem")
    screen.click("C")
    screen.press("the velocity of C")
    screen.press("Add to")
    assert marks_for(course, speed_of("C"))[0] == [1, 1]


def test_a_four_bar_by_keyboard(screen, course):
    keyboard = screen.page.keyboard

    def tab_to(name):
        target = screen.root.get_by_role("button", name=name, exact=True).or_(screen.box(name))
        for _ in range(80):
            keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {name}.")

    def keys(*presses):
        for key in presses:
            keyboard.press(key)
            screen.settle()

    left, right, up = "ArrowLeft", "ArrowRight", "ArrowUp"
    tab_to("Sheet")
    keys(*[left] * 5, "Enter", *[right] * 10, "Enter", "3", "o", "Enter", right, up, up, up, "Enter")
    keys("Enter", *[right] * 9, up, up, up, "Enter", "Enter", "q", "Enter", "0", "o", "Enter")
    tab_to("frame: Q x")
    for typed in (150, 0, 40, 150, 80, 60, "120 cw"):
        keyboard.type(f"{typed}\n")
    screen.settle()
    assert_as_in("four-bar-120rpm", screen.bench.sketch.now, {"A": "B", "B": "C"})
    for name, *presses in (("Problem",), ("Sheet", "b"), ("the velocity of B",), ("Add to",)):
        tab_to(name)
        keys(*presses, "Enter")
    assert "mechanism.toml" in course.assignment_file("hw1").read_text()


def test_gestures_made_before_python_answers_are_all_done(screen):
    screen.page.evaluate("() => { window.held = new Promise(resolve => { window.letGo = resolve; }); }")
    screen.four_bar(wait=False)
    assert not screen.bench.sketch.places
    screen.page.evaluate("letGo()")
    screen.settle()
    assert screen.bench.sketch.now and list(screen.bench.sketch.chain.links) == [
        "ground",
        "crank",
        "coupler",
        "rocker",
    ]


def test_second_thoughts(screen):
    screen.four_bar()
    first = screen.bench.sketch.text
    screen.press("Pick")
    screen.drag("A", -50 + 5j)
    assert "angle = 90" in screen.bench.sketch.text
    screen.box("crank: OA").fill("forty")
    screen.box("crank: OA").press("Enter")
    expect(screen.root.locator(".ku-news")).to_contain_text("forty")
    expect(screen.box("crank: OA")).to_have_value("forty")
    screen.type({"crank: OA": 30})
    screen.click("B")
    screen.page.keyboard.press("Delete")
    expect(screen.sheet.locator("[data-point]")).to_have_count(3)
    for _ in range(3):
        screen.page.keyboard.press("Control+z")
    screen.settle()
    assert screen.bench.sketch.text == first


def test_fingers_draw_over_a_picture(browser, course):
    context = browser.new_context(has_touch=True)
    screen = Screen.bare(context.new_page(), course.root)
    picture = io.BytesIO()
    Image.new("RGB", (400, 300), "grey").save(picture, "PNG")
    file = {"name": "book.png", "mimeType": "image/png", "buffer": picture.getvalue()}
    screen.root.locator("[type=file]").set_input_files(file)
    expect(screen.sheet.locator("image")).to_be_visible()
    for step in (0j, "Link", 2 + 2j, 30 + 30j):
        if isinstance(step, str):
            screen.root.get_by_role("button", name=step).tap()
        else:
            screen.page.touchscreen.tap(screen.pixel(step).real, screen.pixel(step).imag)
        screen.settle()
    assert "crank = { OA = 42 }" in screen.bench.sketch.text
    assert screen.bench.answer({"do": "look", "first": True})["picture"]["href"].startswith("data:image/jpeg")
    screen.press("New")
    expect(screen.sheet.locator("image")).to_be_hidden()
    screen.press("Undo")
    expect(screen.sheet.locator("image")).to_be_visible()
    context.close()


def test_at_the_desk_it_leads_on_to_the_assignment(page, course):
    desk, replies = Desk(course.root), []
    desk.send = lambda reply, data=(): replies.append(reply)
    host(page, "desk/desk.js", lambda asked: desk._heard(None, asked, []) or replies[-1])
    page.get_by_role("button", name="Draw a problem").click()
    screen = Screen(page)
    screen.choose("Open", "four-bar-velocities")
    screen.press("Problem")
    screen.press("Add to")
    screen.type({"Title": "Changed since"})
    screen.press("← The desk", wait=False)
    expect(page.get_by_role("heading", name="hw1", level=2)).to_be_visible()
    expect(page.locator(".kc-desk")).to_contain_text("Changed since")


def test_in_a_notebook_it_outlives_a_reload_and_opens_the_explorer_and_the_board(lab):
    lab.page.set_viewport_size(LAPTOP)
    lab.run('from course import Builder\nBuilder("reloaded.toml")')
    Screen(lab.page).four_bar()
    lab.save()
    lab.open(lab.name)
    lab.restart_and_run_all()
    screen = Screen(lab.page)
    expect(screen.root.locator(".ku-standing")).to_have_text("It moves.")
    screen.press("Polygons")
    expect(screen.root.get_by_role("img", name="Velocity polygon")).to_be_visible()
    screen.press("Explore it")
    expect(lab.page.locator(".kc-figure")).to_be_visible()
    screen.press("Draw velocities")
    expect(lab.page.get_by_role("button", name="Check", exact=True)).to_be_visible()
