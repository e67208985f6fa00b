"""Practice in real JupyterLab, on a laptop's screen."""

import pytest

from assignments.authoring.family import family_names, load_family
from assignments.variants.problem import problem
from autograder.marking import model_answer
from tests.board import Draughtsman

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.usefixtures("kept_page")


@pytest.fixture(autouse=True)
def laptop(page):
    page.set_viewport_size({"width": 1366, "height": 650})


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_polygon_is_drawn_and_its_wrong_step_is_shown(lab, page):
    lab.run("from course import Practice\nPractice('crank-pin', 'four-bar-polygon')")
    page.get_by_role("combobox", name="Problem").select_option(index=1)
    variant, verdict = load_family("four-bar-polygon").variant(1), page.locator(".kp-verdict")
    expect(page.locator(".kb-progress")).to_have_text("Still to place: b, c, e")
    practice = page.get_by_role("group", name="Practice problem")
    assert practice.bounding_box()["height"] <= page.locator(".jp-Notebook").bounding_box()["height"]
    practice.scroll_into_view_if_needed()
    hand = Draughtsman(page)
    hand.polygon(problem(variant).now)
    button(page, "Check all").click()
    expect(verdict).to_contain_text("Right")

    hand.click(hand.places["b"] / 2)
    hand.push(hand.button("Reverse"))
    expect(verdict).to_have_count(0)
    button(page, "Check all").click()
    expect(verdict).to_contain_text("ab")
    expect(verdict).to_be_in_viewport()
    expect(page.locator(".kb-stroke.kb-wrong")).to_have_count(1)
    button(page, "Worked solution").click()
    expect(page.get_by_text("Mark the pole").first).to_be_visible()
    button(page, "Worked solution").click()
    expect(hand.surface).to_be_visible()


def test_no_key_is_lost_to_a_busy_kernel_a_missing_enter_or_reopening(lab, page):
    source = "from course import Practice\nPractice('four-bar-velocities', 'four-bar-polygon')"
    lab.run(source)
    second = load_family("four-bar-velocities").variant(2)
    part = next(part for part in second.parts if part.kind == "quantity")
    size, unit = model_answer(part).split()[:2]
    box, statement = page.get_by_role("textbox", name="Value").first, page.locator(".kw-statement")

    box.fill("7")
    # With no word from the kernel, new numbers cannot come until the test allows it.
    page.evaluate("""() => {
        const [send, held] = [WebSocket.prototype.send, []];
        WebSocket.prototype.send = function (data) { held.push([this, data]); };
        window.release = () => {
            WebSocket.prototype.send = send;
            for (const [socket, data] of held) socket.send(data);
        };
    }""")
    button(page, "New numbers").click()
    page.keyboard.type(size[:2])
    expect(statement).to_be_hidden()
    page.evaluate("release()")
    expect(statement).to_contain_text(" ".join(second.statement.replace("*", "").split())[:150])
    page.keyboard.type(size[2:])
    expect(box).to_have_value(size)
    kept = lab.save().cells[0].metadata["kinematics_practice"]["answers"]
    assert [float(each[part.name]) for each in kept.values()] == [7, float(size)]

    page.get_by_role("combobox", name="Unit").first.select_option(unit)
    box.press("Shift+Enter")  # out of habit
    expect(page.locator(".kp-verdict")).to_contain_text("Right")
    page.get_by_role("application", name="Velocity polygon").press("s")
    lab.save()
    lab.close()
    lab.open(lab.name)
    expect(page.locator(".kc-still")).to_contain_text(f"Your answer: {size} {unit}")
    lab.run_all()
    expect(box).to_have_value(size)
    expect(page.locator(".kp-verdict")).to_contain_text("Right")
    expect(page.locator(".kb-stroke")).to_have_count(1)
    page.get_by_label("Variant").fill("1")
    page.keyboard.press("Enter")
    expect(box).to_have_value("7")
    assert lab.sources()[0] == source


def test_a_choice_is_marked(lab, page):
    name = next(name for name in family_names() if name.startswith("theory"))
    lab.run(f"from course import Practice\nPractice('{name}')")
    part, first = load_family(name).variant(1).parts[0], page.get_by_role("group", name="(a)")
    for index, symbol in ((int(part.value) - 1, "✗"), (int(part.value), "✓")):
        first.get_by_role("radio").nth(index).check()
        button(page, "Check all").click()
        expect(first.locator(".kp-verdict")).to_contain_text(symbol)
