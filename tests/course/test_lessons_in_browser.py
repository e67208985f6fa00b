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
    first = page.get_by_role("group", name="(a)")
    box = first.get_by_role("textbox", name="Value")
    for typed, words in (("3", "Choose the unit"), (model_answer(part), "Right")):
        box.fill(typed)
        box.press("Enter")
        expect(first).to_contain_text(words)
    page.get_by_role("button", name="Worked solution").press("Enter")
    expect(page.get_by_text("Mark the pole").last).to_be_visible()
    page.get_by_role("button", name="New numbers").click()
    expect(box).to_have_value("")
    expect(page.get_by_text("Exact answer")).to_have_count(0)
