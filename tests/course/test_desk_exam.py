"""An exam at the desk alone, in a real browser: from printing to the exported grades."""

import base64
import csv
import io
import json
import os
from pathlib import Path

import pytest

from assignments.scanned.printings import printings_of
from autograder.marking import model_answer
from course import web
from course.desk.widget import Desk
from tests.courses import make_course, standing
from tests.exams import COUPLER, DRAWING, EXAM, NUMBERS, POLYGON, sat, without_codes

pytestmark = pytest.mark.slow
expect = pytest.importorskip("playwright.sync_api").expect

HOST = """async (source) => {
    const { default: widget } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    Object.assign(window, { sent: [], listeners: new Set() });
    const on = (_, listener) => listeners.add(listener), off = (_, listener) => listeners.delete(listener);
    const text = (piece) => btoa(Array.from(new Uint8Array(piece), (byte) => String.fromCharCode(byte)).join(""));
    const send = (message, _, pieces = []) => sent.push([message, pieces.map(text)]);
    widget.render({ model: { on, off, send }, el: document.body });
}"""
TELL = "replies => replies.forEach((reply) => [...listeners].forEach((each) => each(reply, [])))"


class Invigilator:
    """Python answers when the test lets it. `given` is the last file that the desk gave."""

    def __init__(self, page, root):
        self.page, self.widget = page, Desk(root)
        self.widget.send = self._hear
        page.set_viewport_size({"width": 1366, "height": 650})
        page.evaluate(HOST, web.script("desk/desk.js"))
        self.answer()

    def _hear(self, reply, data=()):
        self.replies.append(reply)
        self.given = data[0] if data else None

    def answer(self):
        self.page.wait_for_function("sent.some(([message]) => 'action' in message)")
        self.replies = []
        for message, pieces in self.page.evaluate("sent.splice(0)"):
            self.widget._heard(None, message, [memoryview(base64.b64decode(piece)) for piece in pieces])
        self.page.evaluate(TELL, json.loads(json.dumps(self.replies)))
        expect(self.page.locator(".kc-desk")).to_have_attribute("aria-busy", "false")
        assert not self.page.locator(".kc-desk-fault").all_inner_texts()

    def press(self, *names):
        for name in names:
            self.page.get_by_role("button", name=name).first.click()
            self.answer()

    def key(self, *keys):
        self.page.wait_for_timeout(450)  # a key that follows a refused one is refused too
        for key in keys:
            self.page.keyboard.press(key)
        self.answer()

    def take_in(self, *paths):
        self.page.locator("[name=work]").set_input_files(paths)
        self.press("Take in and grade")

    def click_at(self, place):
        to_screen = "(sheet, [x, y]) => new DOMPoint(x, y).matrixTransform(sheet.getScreenCTM()).toJSON()"
        at = self.page.locator(".kc-desk-drawing > svg").evaluate(to_screen, [place.real, place.imag])
        self.page.mouse.click(at["x"], at["y"])

    def look(self, name):
        if folder := os.environ.get("LOOK"):
            self.page.screenshot(path=Path(folder) / f"{name}.png")


def test_from_printing_to_exported_grades(page, tmp_path):
    issued = make_course(tmp_path / "course", ("ann", "bo", "cy"), EXAM)
    desk = Invigilator(page, issued.course.root)
    desk.press("hw")
    page.get_by_text("On paper").click()
    page.get_by_label("For scanning").check()
    desk.press("Download the sheets")
    assert desk.given.startswith(b"%PDF")

    manners = {("ann", COUPLER): "two in a row", ("bo", POLYGON): "fan"}
    scans = sat(issued, tmp_path / "scans", ["ann", "bo"], manners)
    late = scans.pop(("ann", DRAWING))
    scans["bo", NUMBERS] = without_codes(scans["bo", NUMBERS], tmp_path / "torn.jpg")
    desk.press("2. Take in")
    desk.take_in(*scans.values())
    expect(page.get_by_role("form", name="Page 3 of ann")).to_be_visible()
    desk.look("pages")
    page.get_by_label("Whose").select_option("bo")
    page.get_by_role("spinbutton", name="Page").fill(str(NUMBERS))
    desk.look("pages2")
    desk.press("Name it", "It is blank")
    assert standing(issued)["ann"].parts[0].score == 0 and standing(issued)["cy"].status == "not submitted"
    desk.press("Take it back")
    desk.take_in(late)
    desk.look("pages3")
    desk.press("Next: review")

    # The fan of lines earns nothing until a person says where its points are.
    expect(page.get_by_role("heading", name="bo, 1(a): 0 of 4")).to_be_visible()
    desk.look("drawing")
    polygon = issued.variants("bo")[0].parts[0]
    (plot,) = (each.spaces[0].plot for each in printings_of(issued) if each.student == "bo")
    page.locator("[data-point]").first.click()
    for point in polygon.points.values():
        desk.click_at(plot.to_page(point) + 25)
    expect(page.get_by_role("button", name="Accept as read")).to_be_disabled()
    desk.look("clicked")
    page.keyboard.press("Enter")
    desk.click_at(plot.pole)  # too late for this drawing, and too soon for the next
    desk.answer()
    wrong = standing(issued)["bo"].parts[0]
    assert wrong.score < 4 and not wrong.query
    assert [plot.to_page(each.point) for each in wrong.mark.points] == [
        pytest.approx(plot.to_page(point) + 25, abs=1) for point in polygon.points.values()
    ]
    desk.key("u")
    assert standing(issued)["bo"].parts[0].query
    page.locator("[data-point]").first.click()
    steering = ["Shift+ArrowLeft", *["ArrowRight"] * 10, " "]  # the cross starts at the true point
    desk.key(*["Delete"] * len(polygon.points), *steering * len(polygon.points), "Enter")
    assert standing(issued)["bo"].parts[0].score == 4

    expect(page.get_by_role("img", name="The scan of 1(b)")).to_be_visible()
    desk.look("boxes")
    desk.key("r", *"1 rpm cw", "Enter")
    desk.press("Check the lost marks")
    desk.look("hand")
    page.get_by_label("Read as").fill(model_answer(issued.variants("ann")[0].parts[1]))
    desk.key("Enter")
    desk.press("4. Give back")
    page.get_by_label("Grades for").select_option("csv")
    desk.press("Download the grades")
    rows = csv.DictReader(io.StringIO(desk.given.decode("utf-8-sig")))
    assert {row["student_id"]: row["score"] for row in rows} == {"ann": "8", "bo": "8", "cy": ""}
