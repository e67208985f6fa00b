"""Works the builder's screen with a pointer. Places are on its paper, measured from the middle of the first view."""

import json

from playwright.sync_api import expect

from course.builder.bench import Bench
from course.web import script

LAPTOP = {"width": 1366, "height": 650}
PIXELS = 2.2  # to a unit of the paper, in the first view

# A stand-in for Jupyter's line to the kernel, whose answers can be held back.
HOST = """async source => {
    const { default: widget } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    const listeners = new Set();
    const model = {
        get: () => "still",
        on: (_, listener) => listeners.add(listener),
        off: (_, listener) => listeners.delete(listener),
        async send(message) {
            await window.held;
            const reply = JSON.parse(await window.answer(JSON.stringify(message)));
            for (const listener of [...listeners]) listener(reply, []);
        },
    };
    widget.render({ model, el: document.body });
}"""


def host(page, entry, answer):
    page.set_viewport_size(LAPTOP)
    page.expose_function("answer", lambda asked: json.dumps(answer(json.loads(asked)), allow_nan=False))
    page.set_content('<html lang="en"><title>Builder</title><body style="margin:8px 60px"></html>')
    page.evaluate(HOST, script(entry))


class Screen:
    """It counts its `gestures`: a click, a drag, or a box filled in."""

    def __init__(self, page):
        self.page, self.gestures = page, 0
        self.root = page.get_by_role("group", name="Builder")
        self.sheet = self.root.get_by_role("application", name="Sheet")
        expect(self.root.locator(".ku-standing")).not_to_be_empty()
        self.sheet.scroll_into_view_if_needed()

    @classmethod
    def bare(cls, page, folder):
        """With no Jupyter, which takes seconds to start."""
        bench = Bench(folder)
        host(page, "builder/builder.js", lambda asked: {"id": asked["id"], **bench.answer(asked["builder"])})
        screen = cls(page)
        screen.bench = bench
        return screen

    def settle(self):
        expect(self.root).to_have_attribute("data-state", "idle")
        assert not self.root.locator(".ku-news.ku-fault").all_inner_texts()

    def pixel(self, where):
        """A place, a point's name, or the middle of two points."""
        if isinstance(where, tuple):
            return sum(map(self.pixel, where)) / len(where)
        is_point = isinstance(where, str)
        box = (self.sheet.locator(f'[data-point="{where}"]') if is_point else self.sheet).bounding_box()
        middle = complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        return middle if is_point else middle + PIXELS * where.conjugate()

    def _done(self, wait=True):
        self.gestures += 1
        if wait:
            self.settle()

    def click(self, where, wait=True):
        at = self.pixel(where)
        self.page.mouse.click(at.real, at.imag)
        self._done(wait)

    def drag(self, start, end, wait=True):
        start, end, mouse = self.pixel(start), self.pixel(end), self.page.mouse
        mouse.move(start.real, start.imag)
        mouse.down()
        mouse.move(end.real, end.imag, steps=3)
        mouse.up()
        self._done(wait)

    def press(self, name, wait=True):
        self.root.get_by_role("button", name=name, exact=True).click()
        self._done(wait)

    def box(self, name):
        return self.root.get_by_label(name, exact=True)

    def type(self, sizes):
        for name, value in sizes.items():
            self.box(name).fill(str(value))
            self.box(name).press("Enter")
            self._done()

    def choose(self, name, option):
        self.box(name).select_option(option)
        self._done()

    def four_bar(self, wait=True):
        self.click(-50 - 30j, wait)
        self.click(50 - 30j, wait)
        self.press("Link", wait)
        self.drag(-50 - 30j, -35 - 4j, wait)
        self.drag(-35 - 4j, 45 + 30j, wait)
        self.drag(45 + 30j, 50 - 30j, wait)
        self.press("Driver", wait)
        self.click(-42.5 - 17j, wait)
