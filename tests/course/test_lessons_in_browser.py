"""The lessons' own widgets, worked as a student works them in real JupyterLab."""

import shutil

import pytest

from assignments.authoring.family import load_family
from autograder.marking import model_answer
from course.lab import FIRST, LESSONS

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
