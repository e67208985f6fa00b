"""Putting a drawing right, in a real browser: what is seen, what is stored and what is marked agree."""

import cmath
import math
import random

import pytest

from assignments.authoring.family import load_family
from assignments.variants.problem import problem
from autograder import mark
from autograder.answers.points import parse_polygon
from autograder.answers.working import off_line, strokes_of
from kinematics_core import load
from kinematics_core.mechanisms import four_bar, slotted_lever
from tests.course.web.test_board import NOW, TEXTBOOK, B, C, board, credit, drawn, points, text  # noqa: F401

BC = complex(NOW.point("C").position - NOW.point("B").position)
OFFSET = load(TEXTBOOK[0].parents[1] / "mechanisms/four-bar-offset-points.toml")


@pytest.fixture
def opened(board):  # noqa: F811
    return board


def crossing(p, u, q, v):
    return p + u * ((q - p) / v).imag / (u / v).imag


def closed_wrongly(opened):
    """With bc along BC."""
    hand, wrong = opened(), crossing(B, BC, 0, C)
    hand.lay_off(0, B)
    hand.line(B, BC)
    hand.line(0, C)
    hand.name(wrong, "c")
    assert points(hand)["c"] == pytest.approx(wrong, abs=1e-3)
    return hand, wrong


def test_a_wrong_side_takes_its_point_with_it_and_the_right_line_finds_it_again(opened):
    hand, wrong = closed_wrongly(opened)
    hand.take("Erase")
    hand.click((B + wrong) / 2)
    assert hand.said.startswith("Rubbed out, with c.") and list(points(hand)) == ["b"]
    assert hand.surface.locator(".kb-side").count() == 1
    assert hand.board.locator(".kb-progress").inner_text() == "Still to place: c"
    hand.take("Draw")
    hand.line(B, C - B, towards=C)
    assert credit(hand, drawn(four_bar()), "velocity") == 1


def test_a_click_on_a_wrong_side_measures_it_and_alters_it_even_by_way_of_a_parallel(opened):
    hand, wrong = closed_wrongly(opened)
    hand.click((B + wrong) / 2)
    reading = hand.board.locator(".kb-reading")
    assert float(reading.inner_text().split()[0]) == pytest.approx(abs(wrong - B), rel=1e-3)
    hand.choose("Direction", "square DC")
    assert list(points(hand)) == ["b"] and "took away c" in hand.said
    hand.choose("Direction", "square BC")
    assert points(hand) == pytest.approx({"b": B, "c": C}, abs=1e-4)
    assert float(reading.inner_text().split()[0]) == pytest.approx(abs(C - B), rel=1e-3)


def test_a_point_that_an_earlier_release_left_behind_is_found_again(opened):
    working = f"vector (0, 0) ({B.real:.5f}, {B.imag:.5f}) square AB; line (0, 0) (0.9012, 0.132) square DC"
    stored = f"b = ({B.real:.5f}, {B.imag:.5f}) m/s; c = (0.9012, 0.132) m/s | working 1 (m/s): {working}"
    hand = opened(texts={"velocity": stored})
    assert text(hand) == stored
    hand.line(B, C - B, towards=C)
    assert credit(hand, drawn(four_bar()), "velocity") == 1


@pytest.mark.parametrize(("askew", "words"), [(0.01, "cross far off the paper"), (0, "they are parallel")])
def test_a_crossing_that_is_not_on_the_paper_is_not_asked_for(opened, askew, words):
    hand, way = opened(), C / abs(C) * cmath.rect(1, askew)
    at, to = (f"({each.real:.6f}, {each.imag:.6f})" for each in (B, B + way))
    stored = f"b = {at} m/s | working 1 (m/s): vector (0, 0) {at} square AB; line {at} {to} along BC"
    hand.page.evaluate("(text) => board.setText('velocity', text)", stored)
    hand.line(0, C)
    assert words in hand.said and "ring" not in hand.said
    assert hand.button("Show far crossing").is_visible() == bool(askew)
    if askew:
        hand.push(hand.button("Show far crossing"))
        assert hand.shows(crossing(B, way, 0, C))


@pytest.mark.parametrize("how", ["click", "measure", "drag"])
def test_a_component_is_sent_the_way_that_its_head_points(opened, how):
    target = {"part": "1(b)", "label": "1(b)", "unit": "m/s^2"}
    hand = opened(drawn(slotted_lever(), "acceleration"), targets=[target])
    coriolis = complex(slotted_lever().solve().slide("block").coriolis)
    hand.lay_off(0, -coriolis)
    hand.push(hand.button("Flip head"))
    hand.take("Draw" if how == "click" else "Measure")
    hand.drag(0, -coriolis) if how == "drag" else hand.click(-coriolis / 2)
    hand.send("1(b)")
    sent = hand.page.evaluate("told.at(-1)")
    assert cmath.rect(sent["value"], math.radians(sent["angle"])) == pytest.approx(coriolis, rel=1e-3)


@pytest.mark.parametrize("zoom", [0.8, 1.25])
def test_a_drag_lands_under_the_pointer_on_a_page_that_css_enlarges(opened, zoom):
    hand = opened()
    hand.page.evaluate("(zoom) => { document.body.style.zoom = zoom; }", zoom)
    box, pixels = hand.surface.bounding_box(), zoom * hand.view()["zoom"]
    pole = complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    hand.stroke([pole + share * pixels * B.conjugate() for share in (0, 0.2, 0.5)])
    assert strokes_of(text(hand))[0].places == pytest.approx((0, B / 2), abs=0.01)


def test_kennedys_lines_follow_a_centre_that_is_moved_and_a_centre_goes_with_its_line(opened):
    variant = load_family("four-bar-centres").variant(1)
    hand, now = opened(variant), problem(variant).now
    a, b, c, d = (1000 * complex(now.point(name).position - now.point("A").position) for name in "ABCD")
    for at, name in ((a, "12"), (c, "23"), (d, "14")):
        hand.centre(at, name)
    hand.join(a, c)
    hand.join(d, b)
    hand.centre(crossing(a, c - a, d, b - d), "13")
    hand.centre(b, "23")

    def centres():
        return {name: at.point for name, at in parse_polygon(text(hand, "configuration"), "mm").items()}

    first = strokes_of(text(hand, "configuration"))[0]
    assert first.how == "through I12 I23" and off_line(first, b / 1000) < 1e-6
    assert "i13" not in centres(), "the lines now meet only at B"
    hand.join(d, c)
    hand.centre(crossing(a, b - a, d, c - d), "13")
    hand.keys("k", "Delete")
    assert set(centres()) == {"i12", "i23", "i14"}
    assert [each["text"] for each in hand.page.evaluate("told") if "working" in each][-1] == ""


def test_a_centre_at_infinity_turns_with_its_line_and_goes_with_it(opened):
    hand = opened(load_family("slider-crank-centres").variant(1))
    hand.surface.press("s")
    hand.choose("At infinity along it", "I14")
    hand.choose("Direction", "")
    hand.enter("Angle", "(25)")
    assert text(hand, "configuration").startswith("I14 = infinity at 25°")
    hand.push(hand.button("Erase it"))
    assert text(hand, "configuration") == ""


# Each action goes through the board's own keys and controls, in the page, so that hundreds take a few seconds.
ACT = """([keys, control, choice]) => {
    const surface = document.querySelector(".kb-velocity > .kb-surface");
    for (const key of keys) {
        const init = { key: key.replace("^", ""), ctrlKey: key.startsWith("^"), bubbles: true };
        surface.dispatchEvent(new KeyboardEvent("keydown", init));
    }
    const box = document.querySelector(`.kb-controls [aria-label="${control}"]`);
    if (box?.options) box.selectedIndex = Math.floor(choice * box.options.length);
    else if (box) box.value = choice;
    box?.dispatchEvent(new Event(box.options ? "change" : "input"));
    const stored = board.text("velocity");
    surface.dispatchEvent(new KeyboardEvent("keydown", { key: "f" }));
    const { middle, zoom } = JSON.parse(surface.dataset.view);
    const place = (x, y) => [
        middle.x + (x - surface.clientWidth / 2) / zoom, middle.y - (y - surface.clientHeight / 2) / zoom];
    const ends = (path) => path.getAttribute("d").slice(1).split(" ").map(Number);
    return {
        stored, zoom, told: told.at(-1)?.text,
        names: [...surface.querySelectorAll(".kb-point")].map(
            (dot) => [dot.nextSibling.textContent, ...place(dot.cx.baseVal.value, dot.cy.baseVal.value)]),
        starts: [...surface.querySelectorAll(".kb-stroke")].map(
            (group) => place(...ends(group.querySelector(".kb-thin, .kb-firm")))),
        progress: document.querySelector(".kb-progress").textContent,
    };
}"""


def action(chance):
    """What it is, the keys, and then a control and what to give it."""
    line = ["Escape", *"k" * chance.randint(1, 5)]
    start = ["Escape", *" " * chance.randint(0, 4), *"l" * chance.randint(1, 3), chance.choice("ssa")]
    length = f"{chance.uniform(0.2, 0.9):.3f}"
    return chance.choice(
        [
            ("draw", start, "", ""),
            ("draw", start, "Length", length),
            ("draw", ["Escape", "x", "Enter"], "", ""),
            ("alter", line, "Direction", chance.random()),
            ("alter", line, "Length", length),
            ("alter", [*line, "b"], "", ""),
            ("erase", [*line, "Delete"], "", ""),
            ("undo", ["^z"], "", ""),
            ("undo", ["^z"], "", ""),
            ("redo", ["^y"], "", ""),
        ]
    )


def is_found(place, strokes, near):
    """It is the pole, or ends a length, or is on two strokes that do not start from it."""

    def holds(stroke):
        return stroke.is_straight and off_line(stroke, place) < near < abs(stroke.places[0] - place)

    ends = [0, *(stroke.places[-1] for stroke in strokes if stroke.kind != "line")]
    return min(abs(place - end) for end in ends) < near or sum(map(holds, strokes)) > 1


def test_after_any_drawing_altering_erasing_and_undoing_what_is_seen_is_stored_and_marked(opened):
    variant, now = drawn(OFFSET), OFFSET.solve()
    (part,), hand = variant.parts, opened(variant)
    hand.polygon(now)
    whole, near, changes = text(hand), 0.06 * part.scale, dict.fromkeys(["draw", "alter", "erase", "undo"], 0)
    for seed in range(25):
        chance, history = random.Random(seed), [whole]
        hand.page.evaluate("(text) => { board.setText('velocity', text); told.length = 0; }", whole)
        for _ in range(16):
            kind, *how = action(chance)
            seen = hand.page.evaluate(ACT, how)
            stored, pixel = seen["stored"], 1 / seen["zoom"]
            why = f"seed {seed}, {kind} {how}:\n{history[-1]}\n{stored}"
            assert seen["told"] in (stored, None), why
            changes[kind] = changes.get(kind, 0) + (stored != history[-1])
            history.append(stored)

            strokes = strokes_of(stored)
            head = stored.split("|")[0].strip()
            named = {name: at.point for name, at in parse_polygon(head, "m/s").items()} if head else {}
            shown = {name: complex(x, y) for words, x, y in seen["names"] for name in words.split(", ")}
            shown = {name: at for name, at in shown.items() if name in part.points}
            assert shown == pytest.approx(named, abs=pixel + near), why
            starts = [complex(*at) for at in seen["starts"]]
            assert starts == pytest.approx([stroke.places[0] for stroke in strokes], abs=pixel), why
            assert all(is_found(at, strokes, near) for at in named.values()), why
            for stroke in strokes:
                if stroke.how.startswith(("along", "square")):
                    way, (p, q) = stroke.how.split()
                    link = complex(now.point(q).position - now.point(p).position)
                    turned = stroke.direction / link * abs(link) * (1j if way == "square" else 1)
                    assert abs(turned.imag) < 2e-3, why

            left = ", ".join(name for name in part.points if name not in named)
            assert seen["progress"] == (f"Still to place: {left}" if left else "All placed"), why
            marked = mark(variant, {part.name: stored})[0]
            places = {each.name: each.point for each in marked.points if each.point is not None}
            assert places == pytest.approx(shown, abs=pixel + near), why
        hand.page.evaluate(ACT, [["Escape", *["^z"] * 40], "", ""])
        assert text(hand) == whole
    assert min(changes.values()) > 5, changes
