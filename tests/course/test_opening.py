"""Lessons as `kinematics lab` opens them: alive, with nothing run by hand."""

import re

import nbformat
import pytest

import course
from course import views
from course.lab import FIRST, LESSONS, lessons
from tests.browser import Lab, jupyter_server, wait_until

expect = pytest.importorskip("playwright.sync_api").expect

STILL = {"Builder", "Practice", "Sketchpad", "diagram"}


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    root, home = tmp_path_factory.mktemp("leçons"), tmp_path_factory.mktemp("jupyter")
    with jupyter_server(root, home, verb=["lab", "."]) as started:
        yield started


@pytest.fixture
def lab(page, server):
    page.set_viewport_size({"width": 1366, "height": 650})
    opened = Lab(page, server)
    yield opened
    opened.close()


def play_first_figure(page):
    play = page.get_by_role("button", name="Play").first
    output = page.locator(".jp-OutputArea", has=page.get_by_role("button", name="Play")).first
    play.scroll_into_view_if_needed()
    handle = output.element_handle()
    drawn = "output => [...output.querySelectorAll('svg')].map(svg => svg.innerHTML).join()"
    before = wait_until(lambda: handle.evaluate(drawn), "the figure")
    play.click()
    wait_until(lambda: handle.evaluate(drawn) != before, "the figure to move")


# A figure must fit the part of the window that shows the notebook, with none of its controls or words cut off.
MISFITS = """() => {
    const room = document.querySelector(".jp-WindowedPanel-outer").getBoundingClientRect();
    const figures = document.querySelectorAll(".jp-OutputArea :is(.kc-figure, .kb, .jp-RenderedHTML > div > svg)");
    return [...figures].flatMap((figure) => {
        figure.scrollIntoView({ block: "center" });
        const box = figure.getBoundingClientRect();
        const cut = [figure, ...figure.querySelectorAll(".kc-bar, .kc-side, .kc-equations, .kc-text")].some(
            (part) => part.scrollHeight > part.clientHeight + 2 || part.scrollWidth > part.clientWidth + 2,
        );
        const fits = box.height > 100 && box.height <= room.height && box.right <= room.right && !cut;
        return fits ? [] : [`${figure.ariaLabel}: ${box.width} x ${box.height}, in ${room.width} x ${room.height}`];
    });
}"""


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_a_lesson_opens_alive_and_its_figures_fit_a_laptop(lab, lesson):
    lab.open(lesson.name)
    page = lab.page
    play_first_figure(page)
    page.get_by_role("button", name="Pause").click()
    assert page.evaluate("jupyterapp.shell.leftCollapsed && jupyterapp.shell.rightCollapsed")
    code = "\n".join(
        cell.source for cell in nbformat.read(lesson, as_version=4).cells if cell.cell_type == "code"
    )
    moving = re.findall(rf"\b({'|'.join({*course.__all__, *views.__all__} - STILL)})\(", code)
    expect(page.locator(".kc-figure .kc-stage")).to_have_count(len(moving))
    page.wait_for_function(
        "[...jupyterapp.shell.currentWidget.model.cells].every(cell => cell.type != 'code' || cell.executionCount)"
    )
    assert page.evaluate(MISFITS) == []


def test_a_lesson_comes_back_after_a_restart(lab):
    lab.open(FIRST)
    old = lab.page.get_by_role("button", name="Play").first.element_handle()
    lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }")
    wait_until(lambda: not old.evaluate("button => button.isConnected"), "the old figure to go")
    play_first_figure(lab.page)
    expect(lab.page.get_by_role("button", name="Pause").first).to_be_visible()


def test_a_changed_lesson_is_not_run_until_the_student_asks(lab):
    notebook, trace = nbformat.read(LESSONS / FIRST, as_version=4), lab.root / "ran"
    notebook.cells.append(nbformat.v4.new_code_cell("open('ran', 'w').close()"))
    nbformat.write(notebook, lab.root / FIRST)
    lab.open(FIRST)
    ask = lab.page.get_by_role("button", name="Run it")
    expect(ask).to_be_visible()
    assert not trace.exists() and not any(cell.get("outputs") for cell in lab.save().cells)
    ask.click()
    wait_until(trace.exists, "the added cell to run")
