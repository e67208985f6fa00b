"""In JupyterLab: the time from a stroke to its verdict, and frames a second while the tutor is at work."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from assignments.authoring.family import load_family
from assignments.variants.problem import problem

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.board import Draughtsman  # noqa: E402
from tests.browser import BROWSERS, QUIET, Lab, jupyter_server  # noqa: E402

LONGEST = 150  # ms
LEAST = 0.9  # of the browser's own rate
CASES = {"four-bar-polygon": "velocity", "slotted-lever-coriolis": "acceleration", "six-bar-centres": ""}

# From the release or the key that changed the drawing, to the frame that shows the verdict.
WATCH = """() => {
    window.waits = [];
    let start = 0;
    for (const kind of ["pointerup", "keydown"]) addEventListener(kind, (event) => { start = event.timeStamp; }, true);
    const said = document.querySelector(".kp-said");
    new MutationObserver(() => {
        const from = start;
        if (!said.textContent || !from) return;
        start = 0;
        requestAnimationFrame(() => waits.push(performance.now() - from));
    }).observe(said, { childList: true });
}"""

# A line is dragged in every frame, and the drawing changes twice a second, so that verdicts keep coming.
DRAG = """async (surface, [x, y, busy]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const [count, start] = [240, await frame()];
    let now = start;
    for (let i = 0; i < count; i++) {
        const [clientX, clientY] = [x + 90 * Math.cos(i / 15), y + 90 * Math.sin(i / 15)];
        const key = { key: i % 60 ? "y" : "z", ctrlKey: true, bubbles: true };
        if (busy && i % 30 === 0) surface.dispatchEvent(new KeyboardEvent("keydown", key));
        if (busy) surface.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
        now = await frame();
    }
    return (1000 * count) / (now - start);
}"""


class Patient(Draughtsman):
    """Waits after each gesture, so that every verdict is timed from its own stroke."""

    def stroke(self, pixels):
        super().stroke(pixels)
        self.page.wait_for_timeout(300)

    def enter(self, box, text):
        self.board.get_by_role("textbox", name=box, exact=True).fill(text[:-1])
        self.page.wait_for_timeout(200)
        self.keys(text[-1], "Enter")
        self.page.wait_for_timeout(300)


def measure(lab, family, kind):
    page, now = lab.page, problem(load_family(family).variant(1)).now
    lab.run(f"from course import Practice\nPractice('{family}')")
    page.evaluate("jupyterapp.shell.collapseLeft()")
    page.get_by_role("group", name="Tutor").scroll_into_view_if_needed()
    page.wait_for_timeout(2000)  # a student reads the problem first
    page.evaluate(WATCH)
    hand = Patient(page)
    hand.polygon(now, kind) if kind else hand.centres(now)
    waits = page.evaluate("waits")
    hand.bring_into_view(0)
    pole = hand.pixel(0)
    own = hand.surface.evaluate(DRAG, [pole.real, pole.imag, False])
    page.mouse.move(pole.real, pole.imag)
    page.mouse.down()
    rate = hand.surface.evaluate(DRAG, [pole.real, pole.imag, True])
    assert hand.surface.locator(".kb-ghost").count() and len(page.evaluate("waits")) > len(waits) > 2
    page.mouse.up()
    print(
        f"{family}: {len(waits)} verdicts, median {statistics.median(waits):.0f} ms, slowest {max(waits):.0f} ms; "
        f"{rate:.0f} of {own:.0f} frames a second meanwhile"
    )
    lab.close()
    return max(waits) <= LONGEST and rate >= LEAST * own


def main():
    with (
        tempfile.TemporaryDirectory() as root,
        tempfile.TemporaryDirectory() as home,
        jupyter_server(Path(root), Path(home)) as server,
        sync_playwright() as playwright,
    ):
        executable = next(filter(None, map(shutil.which, BROWSERS)))
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 650})
        page.set_default_timeout(120_000)
        page.on("dialog", lambda dialog: dialog.accept())
        met = [measure(Lab(page, server), *case) for case in CASES.items()]
        browser.close()
    return (
        0
        if all(met)
        else f"A verdict took over {LONGEST} ms, or dragging fell below {LEAST:.0%} of the rate."
    )


if __name__ == "__main__":
    sys.exit(main())
