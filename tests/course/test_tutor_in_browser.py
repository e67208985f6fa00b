"""The tutor and the map of skills in real JupyterLab, on a laptop's screen."""

import re
import secrets
import shutil

import nbformat
import pytest

from assignments.authoring.family import load_family
from assignments.variants.problem import problem
from autograder.marking import model_answer
from autograder.tutor.skills import SKILLS
from course.lab import LESSONS
from tests.board import Draughtsman
from tests.browser import wait_until
from tests.course.worksheet.using import Sitting

expect = pytest.importorskip("playwright.sync_api").expect

HOLD = """() => {
    const [send, held] = [WebSocket.prototype.send, []];
    WebSocket.prototype.send = function (data) { held.push([this, data]); };
    window.release = () => {
        WebSocket.prototype.send = send;
        for (const [socket, data] of held) socket.send(data);
    };
}"""


@pytest.fixture
def lesson(lab, page):
    """Runs some code in a folder that has no record of skills yet. No script may fail."""
    folder, failures = lab.root / secrets.token_hex(4), []
    shutil.copytree(LESSONS, folder)
    page.set_viewport_size({"width": 1366, "height": 650})
    page.on("pageerror", lambda error: "blob:" in error.stack and failures.append(error.stack))

    def run(call, address="", under=""):
        """`under` is a lesson, whose text comes first."""
        name = f"{folder.name}/{under or secrets.token_hex(4) + '.ipynb'}"
        text = (
            [cell for cell in nbformat.read(lab.root / name, 4).cells if cell.cell_type != "code"]
            if under
            else []
        )
        lab.write(name, f"from course import *\nfrom kinematics_core.mechanisms import *\n{call}")
        notebook = nbformat.read(lab.root / name, 4)
        notebook.cells[:0] = text
        nbformat.write(notebook, lab.root / name)
        lab.open(name, address)
        page.evaluate("jupyterapp.shell.collapseLeft()")
        lab.run_all()
        page.get_by_role("group", name="Tutor").scroll_into_view_if_needed()
        return folder

    yield run
    assert not failures


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def state_of(page, skill):
    return page.get_by_role("listitem").filter(has=button(page, SKILLS[skill].name)).locator("span")


def follow_link(page, skill):
    page.locator(".kp-hint").get_by_role("link").click()
    heading = page.get_by_role("heading", name=SKILLS[skill].section)
    wait_until(lambda: 80 < heading.bounding_box()["y"] < 200, "the lesson to open at its section")


def answer(page, variant, part):
    sitting, label = Sitting(page, None), f"({'abcdefgh'[variant.parts.index(part)]})"
    sitting.answer(label, *model_answer(part).split())
    sitting.value(label).press("Enter")
    return sitting.part(label).locator(".kp-verdict")


def test_from_a_wrong_line_through_the_hints_to_a_skill_shown_and_kept(lesson, lab, page):
    folder = lesson("Practice('four-bar-velocities')", under="02-velocity-polygons.ipynb")
    now = problem(load_family("four-bar-velocities").variant(1)).now
    b, c = (complex(now.point(name).velocity) for name in "BC")
    hand, said, hint = Draughtsman(page), page.locator(".kp-said"), page.locator(".kp-hint")
    hand.paper("Velocity")
    hand.lay_off(0, b)
    expect(said).to_contain_text("✓ Right")
    hand.line(b, 1j * (c - b))
    expect(said).to_contain_text(re.compile("✗ Wrong.*along BC"))
    expect(said).to_be_in_viewport(ratio=1)
    expect(hand.surface.locator(".kb-tick")).to_have_text(["✓", "✗"])
    assert Sitting(page, None).faults(".kp-practice") == []

    button(page, "Hint").click()
    expect(hint).to_contain_text("Hint 1 of 3")
    button(page, "Next hint").click()
    follow_link(page, "square-line")
    button(page, "Back to the problem").click()
    expect(hint).to_be_in_viewport()
    button(page, "Show the step").click()
    expect(hint).to_contain_text("Drawn for you")
    expect(hand.surface.locator(".kb-tick")).to_have_text(["✓", "✓"])
    hand.push(hand.button("Undo"))
    expect(hand.surface.locator(".kb-stroke.kb-wrong")).to_have_count(1)

    button(page, "My skills").click()
    expect(state_of(page, "square-line")).to_have_text("needs practice")
    assert Sitting(page, None).faults(".kp-practice") == []
    button(page, f"Practise next: {SKILLS['square-line'].name}").click()
    for number, then in ((2, "one more to go"), (3, "shown")):
        variant = load_family("four-bar-velocities").variant(number)
        expect(page.locator(".kw-statement")).to_contain_text(
            " ".join(variant.statement.replace("*", "").split())
        )
        expect(page.get_by_role("combobox", name="Guidance")).to_have_value(
            "steps" if number == 2 else "hints"
        )
        hand.polygon(problem(variant).now)
        for part in variant.parts[1:]:
            verdict = answer(page, variant, part)
            expect(verdict).to_contain_text("✓")
        expect(verdict).to_be_in_viewport(ratio=1)
        expect(button(page, "Next problem")).to_be_visible()
        button(page, "My skills").click()
        expect(state_of(page, "square-line")).to_have_text(then)
        button(page, "New numbers").click()
        expect(page.locator(".kw-statement")).to_be_in_viewport(ratio=1)

    # Either copy is enough for another lesson, with another kernel.
    for forget in (lambda: page.evaluate("localStorage.clear()"), (folder / "my-skills.json").unlink):
        forget()
        lesson("Practice('crank-pin')")
        button(page, "My skills").click()
        expect(state_of(page, "square-line")).to_have_text("shown")
    for label, then in (("Start the map afresh", "not tried"), ("Bring back the earlier map", "shown")):
        button(page, label).click()
        expect(state_of(page, "square-line")).to_have_text(then)


def test_a_bare_mechanism_is_tutored_and_a_late_verdict_never_lands_on_a_changed_drawing(lesson, page):
    lesson("Sketchpad(inverted_slider_crank(), 'acceleration')")
    hand, said = Draughtsman(page), page.locator(".kp-said")
    page.evaluate("""() => {
        window.heard = [];
        const said = document.querySelector(".kp-said");
        new MutationObserver(() => heard.push(said.textContent)).observe(said, { childList: true });
    }""")
    page.evaluate(HOLD)
    hand.surface.press("s")
    hand.keys("5", "Enter")
    button(page, "Hint").click()
    hand.push(hand.button("Clear"))
    page.evaluate("release()")

    hinter = page.locator(".kp-hinter")
    for strokes in range(1, 7):
        for words in ("Hint 1", "Hint 2", "Drawn for you"):
            hinter.click()
            expect(page.locator(".kp-hint")).to_contain_text(words)
        expect(hand.surface.locator(".kb-stroke")).to_have_count(strokes)
    expect(said).to_contain_text("finished")
    expect(hand.surface).to_contain_text("Coriolis")
    button(page, "Check").click()
    expect(said).to_contain_text("Right: every point")
    assert "✗" not in "".join(page.evaluate("heard"))

    hand.push(hand.button("Clear"))
    button(page, "Hint").click()
    button(page, "Next hint").click()
    follow_link(page, "radial")


def test_an_address_sets_a_centres_problem_whose_steps_are_judged_and_outlast_a_reload(lesson, lab, page):
    folder = lesson("Practice('crank-pin')", "?practice=four-bar-centres")
    now = problem(load_family("four-bar-centres").variant(1)).now
    b, c = (1000 * complex(now.point(name).position - now.point("A").position) for name in "BC")
    expect(button(page, "Centre 23")).to_be_visible()
    hand, said = Draughtsman(page), page.locator(".kp-said")
    hand.paper("Mechanism")
    for place, symbol in ((c, "✗"), (b, "✓")):
        hand.centre(place, "23")
        expect(said).to_contain_text(symbol)
        expect(button(page, "Centre 23")).to_contain_text(symbol)
    wait_until((folder / "my-skills.json").exists, "the mistake to be noted")
    page.get_by_role("textbox", name="Value").first.fill("4.5")

    name = lab.name
    lab.close()
    lab.open(name)
    lab.run_all()
    expect(page.get_by_role("textbox", name="Value").first).to_have_value("4.5")
    expect(button(page, "Centre 23")).to_contain_text("✓")


def test_the_paper_keeps_still_and_nothing_that_is_wanted_is_hidden(lesson, page):
    lesson("Practice('four-bar-centres', 'slotted-lever-coriolis')")
    now = problem(load_family("four-bar-centres").variant(1)).now
    hand = Draughtsman(page)
    hand.paper("Mechanism")
    button(page, "Centre 34").click()
    view = hand.view()
    at = hand.pixel(1000 * complex(now.point("C").position - now.point("A").position))
    page.mouse.click(at.real, at.imag)
    expect(button(page, "Centre 34")).to_contain_text("✓")
    assert hand.view() == view

    last = page.locator(".kw-part").last
    last.get_by_role("textbox").focus()
    for keys in ("1", "ra", "a"):
        page.keyboard.type(keys)
        page.keyboard.press("Tab")
    expect(last.locator(".kp-verdict")).to_be_in_viewport(ratio=0.95)

    page.locator(".kp-said").evaluate("said => { said.textContent = 'many words '.repeat(40); }")
    fit, words = hand.button("Fit").last, page.locator(".kp-words > div")
    wait_until(
        lambda: (box := fit.bounding_box())["y"] + box["height"] <= words.bounding_box()["y"],
        "the zoom buttons to clear the words",
    )

    page.get_by_role("combobox", name="Problem").select_option(index=1)
    expect(page.locator(".kw-statement")).to_contain_text("lever")
    hand.paper("Acceleration")
    hand.surface.press("s")
    hand.keys("5", "Enter")
    expect(page.locator(".kw-part").filter(has_text="acceleration polygon")).to_contain_text("place: a′")
