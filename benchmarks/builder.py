"""How soon a mechanism moves after an edit in the builder: Python's time, from the request to its reply as JSON.

With --browser, also the time from Enter in a size's box to the new picture, in JupyterLab on this machine.
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.course.builder.using import Hand  # noqa: E402

EDITS = 15


def four_bar(folder: Path) -> Hand:
    hand = Hand(folder).four_bar()
    hand.set("frame: Q x", 101)
    return hand


def six_bar(folder: Path) -> Hand:
    hand = four_bar(folder)
    hand.draw("link", "B", 190 + 40j)
    hand.draw("slider", "C", 230 + 40j)
    return hand


def six_bar_problem(folder: Path) -> Hand:
    hand = six_bar(folder)
    hand.ask("point C", "velocity of C")
    return hand


def in_python(hand: Hand) -> list[float]:
    times = []
    for edit in range(EDITS):
        start = time.process_time()
        hand.set("crank: OA", 20 + edit / 2)
        json.dumps(hand.shown)
        times.append(1000 * (time.process_time() - start))
        assert hand.shown["scene"]["plan"]
    return times


def in_jupyter(folder: Path) -> list[float]:
    import shutil

    from playwright.sync_api import sync_playwright

    from tests.browser import BROWSERS, Lab, jupyter_server

    timed = """(box, value) => new Promise(done => {
        const start = performance.now();
        const drawn = () => requestAnimationFrame(() => done(performance.now() - start));
        new MutationObserver(drawn).observe(document.querySelector(".ku-ghost"), { childList: true });
        box.value = value;
        box.dispatchEvent(new Event("input"));
        box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
    })"""
    with jupyter_server(folder, folder / "home") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=next(filter(None, map(shutil.which, BROWSERS))))
        lab = Lab(browser.new_page(viewport={"width": 1366, "height": 650}), server)
        lab.run("from course import Builder\nBuilder()")
        return [lab.page.get_by_label("crank: OA").evaluate(timed, 20.1 + edit / 2) for edit in range(EDITS)]


def report(name: str, times: list[float]) -> None:
    print(f"{name:44} median {statistics.median(times):4.0f} ms, slowest {max(times):4.0f} ms")


if __name__ == "__main__":
    for make in (four_bar, six_bar, six_bar_problem):
        with tempfile.TemporaryDirectory() as folder:
            name = make.__name__.replace("_bar", "-bar").replace("_", " ")
            report(f"{name}: Python's CPU", in_python(make(Path(folder))))
            if "--browser" in sys.argv and make is six_bar_problem:
                report(f"{name}: key to picture, in JupyterLab", in_jupyter(Path(folder)))
