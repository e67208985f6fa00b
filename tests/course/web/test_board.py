"""The drawing board in a real browser, by every kind of hand. What it stores is marked against the solver."""

import cmath
import math
import re
from pathlib import Path

import pytest

from assignments.authoring.family import load_family, polygon_variant
from assignments.handouts.board import board_spec
from assignments.variants.problem import problem
from autograder import mark
from autograder.answers.points import parse_polygon
from autograder.answers.working import strokes_of
from kinematics_core import klein_construction, load
from kinematics_core.mechanisms import CATALOGUE, four_bar, slider_crank, slotted_lever
from tests.board import Draughtsman, board_page

HANDS = ["mouse", "touch", "pen", "keyboard"]
SERIOUS = ("serious", "critical")
NOW = four_bar().solve()
B, C = (complex(NOW.point(name).velocity) for name in "BC")
TEXTBOOK = sorted((Path(__file__).parents[2] / "reference/textbook").glob("*.toml"))


@pytest.fixture
def board(page):
    """Opens a board at a laptop's size, and gives the hand that draws on it. No script may fail."""
    failures = []
    page.on("pageerror", lambda error: failures.append(error.stack))
    page.set_viewport_size({"width": 1366, "height": 650})

    def opened(variant=None, by="mouse", **options):
        page.goto("about:blank")
        page.set_content(board_page(board_spec(problem(variant or drawn(four_bar()))), **options))
        return Draughtsman(page, by)

    yield opened
    assert not failures


def drawn(mechanism, kind="velocity"):
    return polygon_variant(mechanism, kind)


def text(hand, paper="velocity"):
    return hand.page.evaluate("(paper) => board.text(paper)", paper)


def points(hand):
    return {name: place.point for name, place in parse_polygon(text(hand), "m/s").items()}


def credit(hand, variant, kind):
    return mark(variant, {variant.parts[0].name: text(hand, kind)})[0].credit


def finished(board, by="mouse", **options):
    hand = board(by=by, **options)
    hand.polygon(NOW)
    return hand


@pytest.mark.parametrize("by", HANDS)
def test_a_four_bars_polygon_takes_four_gestures_and_has_the_solvers_velocities(board, by):
    hand = finished(board, by)
    assert points(hand) == pytest.approx({"b": B, "c": C}, abs=1e-4)
    assert by == "keyboard" or hand.gestures == 4
    hows = [(stroke.kind, stroke.how) for stroke in strokes_of(text(hand))]
    assert hows == [("vector", "square AB"), ("line", "square BC"), ("line", "square DC")]
    assert hand.page.evaluate("told.at(-1).text") == text(hand)


@pytest.mark.parametrize("by", ["mouse", "touch", "keyboard"])
def test_a_slotted_levers_acceleration_polygon_with_its_coriolis_term(board, by):
    variant, now = drawn(slotted_lever(), "acceleration"), slotted_lever().solve()
    hand = board(variant, by)
    hand.polygon(now, "acceleration")
    assert credit(hand, variant, "acceleration") == 1
    lengths = [abs(s.places[1] - s.places[0]) for s in strokes_of(text(hand, "acceleration"))]
    assert pytest.approx(abs(now.slide("block").coriolis), rel=1e-3) in lengths


@pytest.mark.parametrize(
    ("family", "by"),
    [("four-bar-centres", "mouse"), ("four-bar-centres", "touch"), ("slider-crank-centres", "keyboard")]
    + [("slider-crank-centres", "pen")],
)
def test_centres_off_the_page_and_at_infinity_reach_their_boxes(board, family, by):
    variant = load_family(family).variant(1)
    hand = board(variant, by)
    hand.centres(problem(variant).now)
    answers = {each["part"]: each["text"] for each in hand.page.evaluate("told") if "working" in each}
    credits = {each.part: each.credit for each in mark(variant, answers)}
    assert answers and all(credits[part.name] == 1 for part in variant.parts if part.kind == "centre")
    assert hand.board.locator(".kb-placed").count() == 6
    assert ("infinity" in str(answers)) == (family == "slider-crank-centres")


@pytest.mark.parametrize("path", TEXTBOOK, ids=lambda path: path.stem)
def test_slots_cams_wedges_gears_and_driven_points_can_be_drawn(board, path):
    variant = drawn(load(path), "acceleration")
    hand = board(variant)
    hand.polygon(load(path).solve(), "acceleration")
    assert credit(hand, variant, "acceleration") == 1


@pytest.mark.parametrize("by", ["mouse", "keyboard"])
def test_an_offset_points_image_is_offered_on_both_sides(board, by):
    mechanism = load(TEXTBOOK[0].parents[1] / "mechanisms/four-bar-offset-points.toml")
    hand = board(drawn(mechanism), by)
    hand.polygon(mechanism.solve())
    assert credit(hand, drawn(mechanism), "velocity") == 1
    hand.span("Image", hand.places["b"], hand.places["c"])
    offers = hand.board.get_by_role("button", name=re.compile("on the (left|right)$")).all_inner_texts()
    assert [offer.split()[-1] for offer in offers] == ["left", "right"]


def test_kleins_construction_is_drawn_with_the_compass(board):
    now = slider_crank().solve()
    m, k, ell, _, n = (1000 * at for at in klein_construction(now).points.values())
    pin, piston = (1000 * complex(now.point(name).position) for name in "AB")
    hand = board(drawn(slider_crank()))
    hand.paper("Mechanism")
    hand.join(piston, pin)
    hand.line(0, 1j)
    hand.span("Divide", pin, piston)
    hand.enter("Ratio", "1:1")
    hand.span("Compass", pin, m)
    hand.span("Compass", (pin + piston) / 2, pin)
    hand.take("Draw")
    hand.join(k, ell)
    hand.join(0, piston)
    hand.places = {"n": n, "o": 0}
    size = float(hand.measure("n", "o").split()[0])
    assert size / 1000 * now.omega("crank") ** 2 == pytest.approx(abs(now.point("B").acceleration), rel=1e-3)


def test_a_drag_shows_its_link_and_length_before_it_is_let_go(board):
    hand = board()
    start, end = hand.pixel(0), hand.pixel(0.4 * B / abs(B) * cmath.rect(1, 0.06))
    hand.page.mouse.move(start.real, start.imag)
    hand.page.mouse.down()
    hand.page.mouse.move(end.real, end.imag)
    assert re.fullmatch(r"square to AB, 0\.(39|40)\d+ m/s", hand.surface.locator(".kb-tip").text_content())
    hand.keys("Escape")
    hand.page.mouse.up()
    assert text(hand) == ""


def test_a_link_that_is_clicked_is_the_one_that_the_line_takes(board):
    hand = board()
    hand.surface = hand.board.get_by_role("application", name="Mechanism")
    hand.click(500 * (NOW.point("B").position + NOW.point("C").position))
    assert "set square is on BC" in hand.said
    hand.paper("Velocity")
    hand.drag(0, (C - B) * cmath.rect(1, math.radians(15)))
    assert strokes_of(text(hand))[0].how == "square BC"


def test_a_sum_is_drawn_as_it_is_typed_and_one_undo_takes_it_back(board):
    hand = board()
    hand.line(0, B)
    hand.page.keyboard.type("0,05*4pi")
    assert points(hand) == pytest.approx({"b": B}, abs=1e-4)
    hand.push(hand.button("Undo"))
    assert [stroke.kind for stroke in strokes_of(text(hand))] == ["line"] and "b =" not in text(hand)


def test_a_length_may_have_a_unit_and_a_direction_an_angle(board):
    hand = board()
    hand.line(0, B)
    hand.enter("Length", "500 mm/s")
    hand.choose("Direction", "")
    hand.enter("Angle", "(30)")
    assert points(hand) == pytest.approx({"b": cmath.rect(0.5, math.radians(30))}, abs=1e-5)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("0", "too short"), ("1e9", "millimetres"), ("(1..2", "cannot be read"), ("0.5 m", "in m/s")],
)
def test_a_length_that_will_not_do_says_why_in_view_and_draws_nothing(board, typed, cause):
    hand = board()
    hand.line(0, B)
    before = text(hand)
    hand.board.get_by_role("textbox", name="Length").fill(typed)
    hand.keys("Enter")
    assert cause in hand.said and text(hand) == before
    assert hand.board.get_by_role("status").bounding_box()["y"] < hand.surface.bounding_box()["y"]


def test_a_long_vector_stays_on_the_paper_and_mending_it_brings_the_view_back(board):
    hand = board()
    hand.lay_off(0, 100 * B)
    assert hand.shows(0) and hand.shows(100 * B)
    hand.board.get_by_role("textbox", name="Length").fill("0.6283")
    assert hand.shows(B) and abs(hand.pixel(B) - hand.pixel(0)) > 100


def test_a_click_at_the_edge_leaves_the_view_alone(board):
    hand = finished(board)
    view, before, box = hand.view(), text(hand), hand.surface.bounding_box()
    for x, y in [(1, 1), (1, box["height"] - 2), (box["width"] - 2, box["height"] / 2)]:
        hand.stroke([complex(box["x"] + x, box["y"] + y)])
    assert (hand.view(), text(hand)) == (view, before)


def test_the_paper_pans_zooms_and_fits(board):
    hand = finished(board, "touch")
    fitted, before, pole = hand.view(), text(hand), hand.pixel(0)
    hand.take("Pan")
    hand.stroke([pole, pole + 20, pole + 40 + 30j])
    assert hand.pixel(0) == pytest.approx(pole + 40 + 30j, abs=1)
    hand.take("Draw")
    for kind, gap in [("touchStart", 40), ("touchMove", 60), ("touchMove", 80)]:
        hand.fingers(kind, *({"x": 700 + side * gap, "y": 300} for side in (-1, 1)))
    hand.fingers("touchEnd")
    assert hand.view()["zoom"] == pytest.approx(2 * fitted["zoom"])
    hand.keys("Shift+ArrowLeft", *"-" * 60)
    assert 0 < hand.view()["zoom"] < fitted["zoom"] / 100
    hand.keys("f")
    assert (hand.view(), text(hand)) == (fitted, before)


def test_mending_the_first_vector_redraws_what_was_built_on_it(board):
    hand = finished(board)
    hand.click(B / 2)
    hand.push(hand.button("Reverse"))
    assert points(hand) == pytest.approx({"b": -B, "c": -C}, abs=1e-4)
    hand.enter("Length", f"({abs(B) / 2})")
    assert points(hand) == pytest.approx({"b": -B / 2, "c": -C / 2}, abs=1e-4)


@pytest.mark.parametrize("by", ["mouse", "touch", "keyboard"])
def test_a_measurement_goes_to_a_box_of_its_own_kind_even_after_a_check(board, by):
    units = {"1(b)": "mm/s", "1(c)": "rad/s"}
    hand = finished(board, by, targets=[{"part": p, "label": p, "unit": unit} for p, unit in units.items()])
    hand.page.evaluate("board.judge('velocity', {points: {c: {state: 'wrong'}}, strokes: {}})")
    assert hand.measure("b", "c") == f"{abs(C - B):.4f} m/s at 120.4°"
    hand.send("1(b)")
    value, angle = (pytest.approx(each, rel=1e-3) for each in (1000 * abs(C - B), 120.4))
    assert hand.page.evaluate("told.at(-1)") == {
        "part": "1(b)",
        "value": value,
        "unit": "mm/s",
        "angle": angle,
    }
    assert hand.button("Send to 1(c)").count() == 0 and "c ✗" in hand.surface.text_content()


def test_a_click_measures_a_component_from_point_to_point_however_far_its_line_was_dragged(board):
    now = four_bar().solve()
    hand = board(drawn(four_bar(), "acceleration"), "keyboard")
    hand.polygon(now, "acceleration")
    tangential = 1j * now.alpha("rocker") * (now.point("C").position - now.point("D").position)
    hand.by = "mouse"
    hand.take("Measure")
    hand.click(hand.places["c"] - 0.6 * tangential)
    size = float(hand.board.locator(".kb-reading").inner_text().split()[0])
    assert size == pytest.approx(abs(tangential), rel=1e-3)


@pytest.mark.parametrize("by", ["touch", "keyboard"])
def test_undo_takes_back_anything_even_clear(board, by):
    hand = finished(board, by)
    whole = text(hand)
    hand.take("Erase")
    hand.click(C)
    assert list(points(hand)) == ["b"]
    hand.keys("k", "Delete") if by == "keyboard" else hand.click(C / 2)
    assert len(strokes_of(text(hand))) == 2
    hand.push(hand.button("Clear"))
    assert text(hand) == ""
    hand.keys(*["ControlOrMeta+z"] * 3)
    assert text(hand) == whole
    hand.push(hand.button("Redo"))
    assert list(points(hand)) == ["b"]


def test_a_stored_drawing_opens_as_it_was_and_goes_on(board):
    whole = text(finished(board))
    hand = board(texts={"velocity": whole})
    assert hand.names_at(C) == ["c"] and hand.page.evaluate("told") == []
    hand.line(C, B)
    assert text(hand).startswith(whole + "; line")


@pytest.mark.parametrize("stored", ["<img src=x onerror=alert(1)>", "b = (1, 2) m/s | working 2 (m/s): x"])
def test_a_text_that_the_board_cannot_read_stays_text_and_is_not_drawn_over(board, stored):
    hand = board(texts={"velocity": stored})
    assert stored in hand.board.inner_text()
    hand.surface.press("s")
    assert "Start afresh" in hand.said and text(hand) == stored
    hand.push(hand.button("Start afresh"))
    hand.lay_off(0, B)
    assert list(points(hand)) == ["b"]


def test_the_first_releases_lines_are_drawn_and_damage_to_them_costs_only_the_lines(board):
    line = [B.real, B.imag, 0.0, 1.0, "coupler", "square to BC"]
    kept = {"lines": [line], "lengths": [[0, 0, B.real, B.imag, "crank"]]}
    for lines, count in [([line], 2), (7, 0), ([[1, 2]], 0), ([[0, 0, 0, 0, "a", "b"]], 0)]:
        released = {"velocity": kept | {"lines": lines}}
        hand = board(texts={"velocity": f"b = ({B.real:.4f}, {B.imag:.4f}) m/s"}, released=released)
        assert (hand.surface.locator(".kb-stroke").count(), hand.names_at(B)) == (count, ["b"])


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(board, page, scheme):
    from axe_playwright_python.sync_playwright import Axe

    def serious():
        found = Axe().run(page).response["violations"]
        return [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in SERIOUS]

    page.emulate_media(color_scheme=scheme)
    hand = board(drawn(CATALOGUE["inverted_slider_crank"](), "acceleration"))
    hand.surface.press("s")
    assert serious() == []
    hand.push(hand.button("Help"))
    assert serious() == []
    board(load_family("four-bar-centres").variant(1)).surface.press("s")
    assert serious() == []


def test_printing_gives_the_figure_at_true_scale_and_the_drawing(board):
    hand = finished(board)
    hand.page.emulate_media(media="print")
    figure, polygon = (hand.board.locator(".kb-print svg").nth(index) for index in (0, 1))
    millimetres = float(figure.get_attribute("width").removesuffix("mm"))
    assert figure.bounding_box()["width"] == pytest.approx(millimetres * 96 / 25.4, abs=1)
    assert polygon.locator(".kb-stroke").count() == 3 and not hand.button("Undo").is_visible()
