"""The lessons' own widgets, worked as a student works them in real JupyterLab."""

import cmath
import shutil

import pytest

from assignments.authoring.family import load_family
from autograder.marking import model_answer
from course.lab import FIRST, LESSONS
from tests.browser import pixel

expect = pytest.importorskip("playwright.sync_api").expect


def test_the_first_lesson_checks_a_first_answer(lab):
    shutil.copy(LESSONS / FIRST, lab.root)
    lab.open(FIRST)
    lab.run_all()
    page, part = lab.page, load_family("crank-pin").variant(1).parts[0]
    box, verdict = page.get_by_label("Answer (a)"), page.locator(".kc-view [role=status]").first
    for typed, words in (("3", "no unit"), (model_answer(part), "Right")):
        box.fill(typed)
        box.press("Enter")
        expect(verdict).to_contain_text(words)
    page.get_by_role("button", name="Worked solution").press("Enter")
    expect(page.get_by_text("Mark the pole").last).to_be_visible()
    page.get_by_role("button", name="New numbers").click()
    expect(box).to_have_value("")
    expect(page.get_by_text("Exact answer")).to_have_count(0)


def test_a_velocity_is_dragged_and_then_turned_with_the_keys(lab):
    lab.run(
        "from course.views import RelativeVelocity\nRelativeVelocity(a='4 m/s right', b='3 m/s at 40 deg')"
    )
    page, words = lab.page, lab.page.locator(".kc-text")
    panel, three = page.locator("[data-panel=triangle]"), 24  # mm on paper
    page.mouse.move(*pixel(panel, cmath.rect(three, 0.7)))
    page.mouse.down()
    page.mouse.move(*pixel(panel, three * 1j), steps=30)
    page.mouse.up()
    expect(words).to_contain_text("is 5.00 m/s at 143°")
    for _ in range(18):
        page.keyboard.press("ArrowLeft")
    expect(words).to_contain_text("is 7.00 m/s at 180°")
    for _ in range(13):
        page.keyboard.press("Shift+ArrowDown")
    expect(words).to_contain_text("is 5.70 m/s at 180°")


def test_a_polygon_is_drawn_and_marked_in_practice(lab):
    lab.run("from course import Practice\nPractice('four-bar-velocities', 'four-bar-polygon')")
    page = lab.page
    page.get_by_label("Problem", exact=True).select_option(index=1)
    b = load_family("four-bar-polygon").variant(1).parts[0].points["b"]
    page.get_by_role("application", name="Sketchpad").focus()
    page.keyboard.type(f"s{abs(b):.3f}{'>' if b.real > 0 else '<'}n")
    expect(page.locator(".kc-text").last).to_contain_text("Still to name: c")
    page.get_by_role("button", name="Check all").click()
    expect(page.locator(".kc-view [role=status]").first).to_contain_text("Still to place: c")
    page.get_by_role("button", name="Worked solution").click()
    expect(page.get_by_text("Partly right").first).to_be_visible()


def test_practice_survives_running_again_and_reopening(lab):
    source = "from course import Practice\nPractice('four-bar-polygon', 'four-bar-velocities')"
    lab.run(source)
    page, answer = lab.page, model_answer(load_family("four-bar-velocities").variant(2).parts[0])
    box, problem = page.get_by_label("Answer (a)"), page.get_by_label("Problem", exact=True)
    verdict, pad = page.locator(".kc-view [role=status]").first, page.locator(".kc-text").last
    page.get_by_role("button", name="New numbers").click()
    expect(page.get_by_label("Variant")).to_have_value("2")
    page.get_by_role("application", name="Sketchpad").focus()
    page.keyboard.type("s0.5>n")
    expect(pad).to_contain_text("Still to name: c")
    problem.select_option(index=1)
    expect(page.get_by_role("application", name="Sketchpad")).to_have_count(0)
    box.fill(answer)
    box.press("Shift+Enter")  # out of habit
    expect(verdict).to_contain_text("Right")

    lab.run_cell(0)
    expect(box).to_have_value(answer)
    lab.save()
    lab.close()
    lab.open(lab.name)
    expect(page.locator(".kc-still")).to_contain_text(f"Your answer: {answer}")
    lab.run_all()
    expect(box).to_have_value(answer)
    expect(verdict).to_contain_text("Right")
    problem.select_option(index=0)
    expect(pad).to_contain_text("The ruler is on the line square to AB. Still to name: c")
    assert lab.sources()[0] == source
