"""Lessons as `kinematics lab` opens them: alive, with nothing run by hand."""

import nbformat
import pytest

from course.lab import FIRST, LESSONS, lessons
from tests.browser import Lab, jupyter_server, wait_until

expect = pytest.importorskip("playwright.sync_api").expect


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


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_a_lesson_opens_alive(lab, lesson):
    lab.open(lesson.name)
    play_first_figure(lab.page)
    assert lab.page.evaluate("jupyterapp.shell.leftCollapsed && jupyterapp.shell.rightCollapsed")


def test_a_lesson_comes_back_after_a_restart(lab):
    lab.open(FIRST)
    old = lab.page.get_by_role("button", name="Play").first.element_handle()
    lab.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }")
    wait_until(lambda: not old.evaluate("button => button.isConnected"), "the old figure to go")
    play_first_figure(lab.page)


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
