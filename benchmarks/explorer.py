"""How smoothly the lessons' figures move, in real JupyterLab and Chromium at 1366 x 650.

python -m benchmarks.explorer [RELEASED]

A rate counts the browser's frames in which the mechanism's picture changed, as a share of those that the same
page draws when idle. "At once" starts the moment that a size has changed, while Python is still drawing.
A change of geometry runs from a slider's event to the frame after the new picture.
RELEASED is a folder that holds an earlier release, whose lessons are started with Run All, to compare with.
"""

import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.browser import BROWSERS, QUIET, Lab, jupyter_server

MECHANISMS = ("four_bar", "slotted_lever")
LESSONS = ("00-start-here", "07-centrodes", "09-coriolis-acceleration")

# Frames a second: all of them, and those with a new picture. A drag goes round the crank's pivot, the origin.
RATES = """async (dragging) => {
    const panel = document.querySelector("[data-panel=configuration]");
    const pivot = new DOMPoint(0, 0).matrixTransform(panel.firstChild.getScreenCTM());
    const start = await new Promise(requestAnimationFrame);
    let [frames, changes, changed, time] = [0, 0, false, start];
    const watcher = new MutationObserver(() => (changed = true));
    watcher.observe(panel, {subtree: true, childList: true, attributeFilter: ["d"]});
    while (time - start < 2000) {
        const [x, y] = [pivot.x + 60 * Math.cos(frames / 20), pivot.y + 60 * Math.sin(frames / 20)];
        const move = new PointerEvent("pointermove", {clientX: x, clientY: y, buttons: 1, bubbles: true});
        if (dragging) panel.dispatchEvent(move);
        time = await new Promise(requestAnimationFrame);
        frames += 1;
        changes += changed;
        changed = false;
    }
    watcher.disconnect();
    return [frames, changes].map((count) => (1000 * count) / (time - start));
}"""
CHANGE = """async (steps) => {
    const slider = document.querySelector(".kc-side input[type=range]");
    const panel = document.querySelector("[data-panel=configuration]");
    const [last, start] = [panel.innerHTML, performance.now()];
    slider.stepUp(steps);
    slider.dispatchEvent(new Event("input"));
    while (panel.innerHTML === last) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""
# Presses the first Play as soon as there is one, and ends when its figure has moved.
FIRST_MOVE = """async () => {
    const pause = () => new Promise((go) => setTimeout(go, 20));
    let play;
    while (!(play = [...document.querySelectorAll(".jp-OutputArea button")].find((b) => /Play/.test(b.textContent))))
        await pause();
    const output = play.closest(".jp-OutputArea");
    const drawn = () => output.querySelector("[data-panel] svg")?.innerHTML;
    output.scrollIntoView();
    while (!drawn()) await pause();
    const words = () => output.querySelector(".kc-text").textContent;
    const before = words();
    play.click();
    while (words() === before) await pause();
}"""


@contextmanager
def lessons_lab(page: Page, source: Path) -> Iterator[Lab]:
    with (
        tempfile.TemporaryDirectory() as root,
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(root), Path(home), {"PYTHONPATH": str(source)}, ["lab", "."]) as server,
    ):
        yield Lab(page, server)


def smoothness(lab: Lab, name: str) -> str:
    page, figure = lab.page, lab.page.locator(".kc-figure")
    lab.run(
        f"from course import Explorer\nfrom kinematics_core.mechanisms import {name}\n"
        f"Explorer({name}, show=('velocity', 'acceleration'))"
    )
    figure.scroll_into_view_if_needed()
    page.locator(".kc-figure[data-complete]").wait_for()
    idle = page.evaluate(RATES, False)[0]
    figure.press("Space")
    playing = page.evaluate(RATES, False)[1]
    page.locator("[data-panel=configuration]").hover()
    page.mouse.down()
    dragging = page.evaluate(RATES, True)[1]
    page.mouse.up()
    waits = [page.evaluate(CHANGE, 3 if count % 2 else -3) for count in range(20)]
    start = time.perf_counter()
    figure.press("Space")
    at_once = page.evaluate(RATES, False)[1]
    page.locator(".kc-figure[data-complete]").wait_for()
    drawn = time.perf_counter() - start
    lab.close()
    shares = "".join(f"{rate / idle:9.0%}" for rate in (playing, dragging, at_once))
    return f"{name:15}{idle:9.0f}{shares}{drawn:14.1f}{statistics.median(waits):12.0f}{max(waits):11.0f}"


def seconds_to_move(lab: Lab, lesson: str, run_all: bool) -> float:
    start = time.perf_counter()
    lab.page.goto(lab.server.url(f"lab/workspaces/{lesson}/tree/{lesson}.ipynb"))
    if run_all:
        lab.page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.isReady")
        lab.page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells'); }")
    lab.page.evaluate(FIRST_MOVE)
    seconds = time.perf_counter() - start
    lab.close()
    return seconds


def main(released: Path | None) -> None:
    with sync_playwright() as playwright:
        program = next(filter(None, map(shutil.which, BROWSERS)))
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 650})
        page.set_default_timeout(120_000)
        page.on("dialog", lambda dialog: dialog.accept())
        with lessons_lab(page, Path(__file__).parents[1]) as lab:
            print("Mechanism       Idle fps     Play     Drag  At once  All drawn, s  Change, ms  Worst, ms")
            for name in MECHANISMS:
                print(smoothness(lab, name), flush=True)
            ours = [seconds_to_move(lab, lesson, run_all=False) for lesson in LESSONS]
        print("\nSeconds from opening a lesson until its first figure moves:", *LESSONS)
        print("By itself      ", *(f"{seconds:6.1f}" for seconds in ours), flush=True)
        if released:
            with lessons_lab(page, released) as lab:
                lab.run("import course.widgets.explorer")  # as the first table did, to fill the caches
                lab.close()
                theirs = [seconds_to_move(lab, lesson, run_all=True) for lesson in LESSONS]
            print("Released, Run All", *(f"{seconds:6.1f}" for seconds in theirs))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None)
