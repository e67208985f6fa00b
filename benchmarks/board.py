"""Frames a second while a line is dragged on the drawing board, and while its paper is, beside the browser's own."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from assignments.authoring.family import polygon_variant
from assignments.handouts.board import board_spec
from assignments.variants.problem import problem
from kinematics_core.mechanisms import four_bar, whitworth

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.board import Draughtsman, board_page  # noqa: E402
from tests.browser import BROWSERS, QUIET  # noqa: E402

LEAST = 0.9  # of the browser's own rate

# A browser gives a page at most one move a frame, so one is made in each. The press itself is a real one.
CIRCLE = """async (surface, [x, y, moving]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const [count, start] = [180, await frame()];
    let [now, work] = [start, 0];
    for (let i = 0; i < count; i++) {
        const [clientX, clientY] = [x + 90 * Math.cos(i / 15), y + 90 * Math.sin(i / 15)];
        const before = performance.now();
        if (moving) surface.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
        work += performance.now() - before;
        now = await frame();
    }
    return [(1000 * count) / (now - start), work / count];
}"""


def crowd(hand, strokes):
    """Lines from each point in turn, until the paper is as full as it can be."""
    hand.surface.focus()
    while hand.surface.locator(".kb-stroke").count() < strokes:
        hand.keys("Space", "l", "l", "s", "a")


def rates(hand, pans):
    pole, before = hand.pixel(0), hand.surface.inner_html()
    own, _ = hand.surface.evaluate(CIRCLE, [pole.real, pole.imag, False])
    hand.page.mouse.move(pole.real, pole.imag)
    hand.page.mouse.down(button="middle" if pans else "left")
    rate, work = hand.surface.evaluate(CIRCLE, [pole.real, pole.imag, True])
    assert hand.surface.inner_html() != before and (pans or hand.surface.locator(".kb-ghost").count())
    hand.keys("Escape")
    hand.page.mouse.up(button="middle" if pans else "left")
    return own, rate, work


def main():
    cases = [("four-bar", four_bar(), "velocity", 0), ("Whitworth", whitworth(), "acceleration", 0)]
    cases.append(("a full paper", whitworth(), "acceleration", 118))
    slowest = 1.0
    with sync_playwright() as playwright:
        executable = next(filter(None, map(shutil.which, BROWSERS)))
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)
        for name, mechanism, kind, strokes in cases:
            page = browser.new_page(viewport={"width": 1366, "height": 650})
            page.set_content(board_page(board_spec(problem(polygon_variant(mechanism, kind)))))
            hand = Draughtsman(page)
            hand.polygon(mechanism.solve(), kind)
            crowd(hand, strokes)
            hand.keys("f")
            for pans, what in enumerate(("a line", "the paper")):
                own, rate, work = rates(hand, pans)
                slowest = min(slowest, rate / own)
                print(
                    f"{name}, dragging {what}: {rate:.0f} of {own:.0f} frames a second, {work:.1f} ms a move"
                )
            page.close()
        browser.close()
    return 0 if slowest >= LEAST else f"Dragging fell to {slowest:.0%} of the browser's own rate."


if __name__ == "__main__":
    sys.exit(main())
