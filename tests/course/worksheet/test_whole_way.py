"""From a drawing on the board, through the saved file and `collect`, to the gradebook."""

import json
import re
import shutil
from pathlib import Path

import pytest

from assignments.course_folder import Course
from autograder.grade import grade
from autograder.intake import collect
from autograder.marking import model_answer
from course.handing_out import hand_out
from kinematics_core.model.units import shown
from tests.board import Draughtsman
from tests.course.worksheet.using import Sitting, answers_in, handed_out, started
from tests.courses import cell, standing

expect = pytest.importorskip("playwright.sync_api").expect

ASSIGNMENT = """
[[problems]]
family = "four-bar-velocities"

[[problems]]
family = "slotted-lever-coriolis"

[[problems]]
family = "four-bar-centres"
"""


@pytest.fixture(scope="module")
def out(chromium, tmp_path_factory):
    return handed_out(tmp_path_factory.mktemp("course"), ASSIGNMENT, ["st01", "st02", "st03", "st04"])


@pytest.fixture
def sitting(page, tmp_path):
    return Sitting(page, tmp_path)


def type_answer(sitting, hand, label, part):
    """By keys alone, from box to box."""
    value, *rest = re.sub("at |[°²]", "", model_answer(part)).split()
    hand.tab_to(sitting.value(label))
    sitting.page.keyboard.type(value)
    for words in rest:
        sitting.page.keyboard.press("Tab")
        sitting.page.keyboard.type(words)


def work_problem(sitting, issued, student, number, by):
    """Draws what is to be drawn, measures v_C off the drawing, and types the rest."""
    view, variant = issued.views(student)[number - 1], issued.variants(student)[number - 1]
    hand = Draughtsman(sitting.problem(number), by)
    hand.push(sitting.button(f"Problem {number}"))
    if any(part.kind == "centre" for part in variant.parts):
        hand.centres(view.now)
    for slot, part in zip(issued.problems[number - 1].slots, variant.parts, strict=True):
        if part.kind == "polygon":
            hand.polygon(view.now, part.name.removesuffix("_polygon"))
        elif (number, part.name) == (1, "v_C"):
            hand.measure("", "c")
            hand.send(slot.label)
            expect(sitting.part(slot.label)).to_contain_text(f" {shown(part.unit)}.")
        elif part.kind != "centre":
            type_answer(sitting, hand, slot.label, part)
    return hand


def handed_in(issued, student, path):
    collect(issued.course, "hw", path.parent)
    grade(issued.course, "hw")
    result = standing(issued)[student]
    assert not [(part.slot.label, part.mark) for part in result.parts if part.mark.credit < 1]
    return result.status, result.score


@pytest.mark.parametrize("student, by", [("st01", "mouse"), ("st02", "touch"), ("st03", "keyboard")])
def test_drawings_on_the_page_get_full_marks(out, sitting, student, by):
    issued, page = out.issued, sitting.open(out.page).page
    assert {"velocity_polygon", "acceleration_polygon"} <= {slot.part for slot in issued.problems[1].slots}
    page.keyboard.type(f"{student}\n")
    for number in (1, 2, 3):
        hand = work_problem(sitting, issued, student, number, by)
    expect(page.get_by_text(f"{len(issued.slots)} of {len(issued.slots)} answered")).to_be_in_viewport()
    page.reload()
    with page.expect_download() as download:
        hand.push(sitting.button("Save my work"))
    path = sitting.folder / "downloads" / download.value.suggested_filename
    download.value.save_as(path)
    # On a hub, the page is fetched and submitted with the notebook.
    shutil.copy(out.page, path.with_suffix(".html"))
    assert handed_in(issued, student, path) == ("graded", issued.max_score)


def test_drawings_in_jupyterlab_go_to_the_page_and_back_and_get_full_marks(out, lab, sitting, browser):
    issued, path = out.issued, shutil.copy(out.notebook, lab.root / "whole-way.ipynb")
    started(lab, sitting, path, "st04")
    for number in (1, 2, 3):
        work_problem(sitting, issued, "st04", number, "mouse")
    lab.page.reload()
    sitting.button("Save my work").wait_for()
    lab.restart_and_run_all()
    first, lines = sitting.save(), sitting.strokes()
    lab.close()
    assert all(lines)

    away = Sitting(browser.new_context().new_page(), sitting.folder / "away").open(out.page)
    away.open_saved(first)
    expect(away.page.get_by_text("Opened hw-st04.ipynb")).to_be_visible()
    assert away.strokes() == lines
    Draughtsman(away.problem(3)).polygon(issued.views("st04")[2].now)
    shutil.copy(away.save(), path)
    lines = away.strokes()
    away.page.context.close()

    started(lab, sitting, path)
    Draughtsman(sitting.problem(3)).paper("Velocity")
    assert sitting.strokes() == lines
    last = sitting.save()
    assert answers_in(last, issued) == answers_in(first, issued)
    assert handed_in(issued, "st04", last) == ("graded", issued.max_score)


def test_printing_gives_each_problem_its_figure_and_answers_and_no_controls(out, sitting):
    page = sitting.open(out.page, "st01").page
    work_problem(sitting, out.issued, "st01", 1, "mouse")
    page.emulate_media(media="print", color_scheme="dark")
    expect(page.get_by_text("For st01.")).to_be_visible()
    expect(sitting.problem(1).locator(".kb-print > *")).to_have_count(2)
    expect(sitting.problem(2).locator(".kb-print > *")).to_have_count(1)
    expect(sitting.part("1(b)").get_by_text("Read as")).to_be_visible()
    assert not page.get_by_role("button").count()
    assert (
        page.locator(".kw-sheet").evaluate("it => getComputedStyle(it).backgroundColor")
        == "rgb(255, 255, 255)"
    )


# What the first release's pad left in its cell, when a four-bar's polygon had been drawn on it in JupyterLab.
DRAWN = "b = (1.2869, -0.9011) m/s; c = (0.9201, -0.2535) m/s; e = (1.1374, -0.6372) m/s"
SKETCH = json.loads("""{"format": 1, "subject": "66d1f47622f5", "lengths": [
    [0, 0, 1.2868878615780062, -0.9010885815074935, "crank"],
    [0.9200566536737571, -0.2535169690347527, 1.1374186649651352, -0.6372287828317308, "coupler"]], "lines": [
    [0, 0, 0.8191520442889918, -0.5735764363510462, "crank", "square to AB"],
    [1.2868878615780062, -0.9010885815074935, 0.49288437934552853, -0.8700948158661636, "coupler", "square to BC"],
    [0, 0, 0.9640709489082157, -0.2656448860249572, "rocker", "square to DC"],
    [0.9200566536737571, -0.2535169690347527, 0.49288437934552853, -0.8700948158661636, "coupler", "square to BC"]]}""")


def test_a_notebook_and_drawing_of_the_first_release_open_in_jupyterlab_and_on_the_page(
    lab, sitting, tmp_path
):
    course = Course(shutil.copytree(Path(__file__).parents[2] / "released" / "course", tmp_path / "course"))
    book = json.loads((course.root / "release/hw/hw.ipynb").read_bytes())
    cell(book, "student-id")["source"] = 'student_id = "sim002"'
    drawing = cell(book, "velocity_polygon-answer")
    drawing["source"] = "".join(drawing["source"]).replace('""', f'"{DRAWN}"')
    drawing["metadata"]["kinematics_sketch"] = SKETCH
    path = lab.root / "first-release.ipynb"
    path.write_text(json.dumps(book), "utf-8")

    lab.open(path.name)
    sitting.button("Start").click()
    expect(lab.page.locator(".kc-start")).to_be_hidden()
    saved = lab.save()
    assert not [out for each in saved.cells for out in each.get("outputs", []) if "ename" in out]
    assert "1(a) Read as b = (1.287, -0.9011) m/s" in str(cell(saved, "velocity_polygon-check")["outputs"])
    lab.page.get_by_role("group", name="Drawing board").scroll_into_view_if_needed()
    expect(lab.page.locator(".kb-stroke")).to_have_count(6)
    lab.close()

    out = hand_out(course, "hw")
    sitting.open(out.page).open_saved(path)
    expect(sitting.part("1(a)")).to_contain_text("Placed: b, c, e.")
    assert sitting.strokes()[0] == 6
    sitting.answer("1(b)", "2", "rad/s", "clockwise")
    assert answers_in(sitting.save(), out.issued) == {
        "velocity_polygon": DRAWN,
        "omega_coupler": "2 rad/s clockwise",
    }
