"""The desk in a real browser, with a Python that answers only when the test lets it."""

import json
import shutil

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from autograder.grade import grade
from course import web
from course.desk.widget import Desk
from tests.courses import hand_in, make_course, standing, worked
from tests.platforms import ONE_PROBLEM

expect = pytest.importorskip("playwright.sync_api").expect
IDS = [f"st0{n}" for n in range(1, 7)]

HOST = """async (source) => {
    const { default: widget } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    Object.assign(window, { sent: [], listeners: new Set() });
    const on = (_, listener) => listeners.add(listener), off = (_, listener) => listeners.delete(listener);
    widget.render({ model: { on, off, send: (message) => sent.push(message) }, el: document.body });
}"""


class SlowDesk:
    def __init__(self, page, root):
        self.page, self.root, self.widget = page, root, Desk(root)
        self.widget.send = lambda reply, data=(): self.replies.append(reply)
        page.set_viewport_size({"width": 1366, "height": 650})
        page.evaluate(HOST, web.script("desk/desk.js"))
        self.answer()

    def answer(self):
        """Python hears what has been sent, and replies. Returns the actions."""
        self.replies, messages = [], self.page.evaluate("sent.splice(0)")
        for message in messages:
            self.widget._heard(None, message, [])
        tell = "replies => replies.forEach((reply) => [...listeners].forEach((each) => each(reply, [])))"
        self.page.evaluate(tell, json.loads(json.dumps(self.replies)))
        expect(self.page.locator(".kc-desk")).to_have_attribute("aria-busy", "false")
        return [message["action"] for message in messages]

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def press(self, *names):
        for name in names:
            self.button(name).click()
            self.answer()

    def type(self, text):
        """Python answers after every key, so a new screen may come in the middle of any word."""
        for key in text:
            self.page.keyboard.type(key)
            self.answer()


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    issued = make_course(tmp_path_factory.mktemp("model"), IDS, ONE_PROBLEM)
    for student in IDS:
        hand_in(issued, student, worked(issued, student, {"v_C": "4 or 5"}))
    grade(issued.course, "hw")
    return issued.course.root


@pytest.fixture
def desk(page, model, tmp_path):
    return SlowDesk(page, shutil.copytree(model, tmp_path / "course"))


def marks(desk):
    found = standing(Issued.open(Course(desk.root), "hw")).items()
    return {who: result.parts[0].score for who, result in found if result.parts[0].manual}


@pytest.mark.parametrize(
    ("early", "rest"),
    [
        ("c", "half a fuzz, huh\n"),
        ("cfa", "h z 1\n"),
        ("1", ".5\n"),
        ("r4", " m/s\n"),
        ("fffz", ""),
        ("1\n", ""),
    ],
)
def test_no_mark_lands_on_an_answer_that_was_not_on_show(desk, early, rest):
    desk.press("Review answers")
    desk.page.keyboard.type(f"h{early}")
    assert desk.answer() == ["decide"]
    desk.type(rest)
    assert marks(desk) == {"st01": 0.75}
    desk.page.wait_for_timeout(450)
    desk.type("1.5\n")
    assert marks(desk) == {"st01": 0.75, "st02": 1.5}


def test_a_comment_begun_with_the_mouse_before_the_next_answer_marks_nobody(desk):
    desk.press("Review answers")
    desk.button("Half").click()
    desk.page.get_by_label("Comment").click()
    desk.answer()
    desk.type("fuzz")
    expect(desk.page.get_by_label("Typed too soon")).to_have_value("fuzz")
    assert marks(desk) == {"st01": 0.75}


def test_a_double_click_acts_once_however_soon_python_answers(desk):
    desk.press("The class")
    desk.button("Leave out").hover()
    for count in (1, 2):
        desk.page.mouse.down(click_count=count)
        desk.page.mouse.up(click_count=count)
        desk.answer()
    assert [student.id for student in Course(desk.root).left_out] == ["st01"]


def test_issue_keeps_an_unsaved_edit(desk):
    desk.press("hw")
    desk.page.get_by_text("Change the deadline").click()
    file, edited = desk.page.get_by_label("The assignment's file"), ONE_PROBLEM.replace("= 6", "= 8")
    file.fill(edited)
    for name in ("Issue again", "Download the page"):
        desk.button(name).click()
        assert desk.answer() == []
        expect(file).to_have_value(edited)
    desk.button("Discard it").click()
    desk.button("Issue again").click()
    assert desk.answer() == ["issue"]


def test_a_chosen_file_can_be_unchosen(desk):
    desk.press("hw", "Take in")
    field = desk.page.get_by_label("Moodle's grading worksheet")
    field.set_input_files({"name": "wrong.csv", "mimeType": "", "buffer": b"a"})
    desk.press("Remove")
    expect(field).to_have_value("")


def test_a_python_that_has_gone_is_told_from_one_that_is_busy(page, model):
    page.clock.install()
    desk = SlowDesk(page, model)
    desk.button("The class").click()
    for _ in range(3):
        desk.page.clock.run_for(5000)
        desk.page.evaluate("listeners.forEach((each) => each({ id: sent[0].id, alive: true }, []))")
    expect(desk.page.get_by_role("status")).to_contain_text("Working")
    desk.page.clock.run_for(9000)
    expect(desk.page.get_by_role("alert")).to_contain_text("Python is not answering")
    desk.answer()
    expect(desk.button("Load the roster")).to_be_visible()
