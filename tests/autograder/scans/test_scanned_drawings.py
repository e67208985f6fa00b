"""A drawing is final only when its mark is the one that its points would get if they were typed."""

import cmath

import pytest

from autograder.answers.points import parse_polygon
from autograder.marking.centre_method import centre_of
from autograder.scans.drawn import drawn_text
from tests.autograder.scans.pencil import Paper

pytestmark = pytest.mark.slow

VELOCITY, CORIOLIS = "1(a)", "3(e)"
STYLES = {
    "lines that cross": lambda p: p.construct(past=8),
    "components in the other order": lambda p: p.construct(backwards=True),
    "ringed images": lambda p: p.construct(past=0, spot=lambda at: p.ring(at, 1.3)),
    "sides alone": lambda p: p.sides(),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("label", "shade", "width"), [(VELOCITY, 0.35, 0.3), (CORIOLIS, 0.9, 0.5)])
def test_a_right_polygon_is_found_where_it_was_drawn(exam, label, shade, width, style):
    paper = Paper(exam, "st01", label, shade, width)
    paper.line(paper.plot.pole, paper.plot.pole + 30 + 11j, shade=shade / 4)  # rubbed out
    paper.letter(points := STYLES[style](paper))
    part = paper.read()
    assert not part.doubt and paper.credit(part.text) == 1
    found = parse_polygon(part.text, "m/s" if label == VELOCITY else "m/s^2")
    assert all(abs(paper.plot.to_page(found[name.lower()].point) - at) < 1 for name, at in points.items())


def with_coriolis(factor):
    def route(each):
        return each._replace(terms=tuple((k, v * factor if k == "coriolis" else v) for k, v in each.terms))

    return lambda move: move._replace(routes=tuple(map(route, move.routes)))


@pytest.mark.parametrize(
    ("label", "change"),
    [(CORIOLIS, with_coriolis(0.5)), (VELOCITY, lambda m: m._replace(ratio=m.ratio and 1.15 - m.ratio))],
)
def test_a_wrong_step_is_followed_and_loses_what_it_would_if_typed(exam, label, change):
    paper = Paper(exam, "st01", label)
    paper.letter(points := paper.construct(change=change))
    typed = drawn_text(paper.part, paper.plot, {name.lower(): at for name, at in points.items()})
    part = paper.read()
    assert not part.doubt and paper.credit(part.text) == paper.credit(typed) < 1


def middle(paper, points):
    return (paper.plot.pole + sum(points.values())) / (1 + len(points))


COVERS = {
    "fan": lambda p, at: [p.line(p.plot.pole, p.plot.pole + cmath.rect(70, turn / 2)) for turn in range(12)],
    "grid": lambda p, at: [
        p.line(at + way * (k - 50j), at + way * (k + 50j)) for k in range(-48, 49, 6) for way in (1, 1j)
    ],
    "cross": lambda p, at: p.cross(at, 30),
    "scribble": lambda p, at: p.path([at + t / 3 - 30 + cmath.rect(9, t / 3) for t in range(180)]),
    "shading": lambda p, at: [p.disc(p.plot.to_page(point), 8, 0.5) for point in p.part.points.values()],
    "rival": lambda p, at: p.sides(
        {n: p.plot.to_page(point * (0.75 + 0.2j)) for n, point in p.part.points.items()}
    ),
}


@pytest.mark.parametrize("cover", COVERS)
def test_a_right_polygon_under_other_ink_is_in_doubt(exam, cover):
    paper = Paper(exam, "st01", VELOCITY)
    COVERS[cover](paper, middle(paper, paper.construct()))
    assert paper.read(dpi=150).doubt


def test_an_arrowhead_is_not_an_image(exam):
    paper = Paper(exam, "st01", VELOCITY)
    side = paper.plot.to_page(paper.part.points["c"]) - paper.plot.to_page(paper.part.points["b"])
    way = side / abs(side)
    paper.construct(spot=lambda at: paper.path([at + way * (-1 + 1j), at + 1.5 * way, at + way * (-1 - 1j)]))
    part = paper.read()
    assert part.doubt and set(parse_polygon(part.text, "m/s")) == {"b", "c"}


def test_a_polygon_that_vanished_is_not_blank(exam):
    paper = Paper(exam, "st01", VELOCITY, shade=0.25)
    blank = paper.read()
    paper.construct()
    assert (blank.text, blank.doubt) == ("", "")
    assert "black-and-white" in paper.read(two_tone=True).doubt


def kennedy(exam, label, paper, ring, turn=0.0):
    part = Paper(exam, "st01", label).part
    first, second = centre_of(paper.variant, part).lines
    key = part.points["centre"]
    start, other = (max(line[:2], key=lambda end: abs(end - key)) for line in (first, second))
    way = (key - start) * cmath.rect(1, turn)
    at = start + way * ((key - start) / second.direction).imag / (way / second.direction).imag
    for end in (start, other):
        paper.line(paper.plot.to_page(end), paper.plot.to_page(at), past=7)
    if ring:
        paper.ring(paper.plot.to_page(at), 2)
    return part


def centres(exam, paper):
    parts = paper.reading().parts
    for slot in (slot for slot in exam.slots if slot.kind == "centre"):
        paper.part = next(part for part in paper.variant.parts if part.name == slot.part)
        yield "doubt" if parts[slot.name].doubt else paper.credit(parts[slot.name].text)


@pytest.mark.parametrize("ring", [True, False])
def test_centres_are_found_where_their_lines_cross(exam, ring):
    paper = Paper(exam, "st01", "2(b)")
    for label in ("2(b)", "2(c)"):
        kennedy(exam, label, paper, ring)
    assert list(centres(exam, paper)) == [1, 1]


def test_a_wrong_centre_does_not_spoil_a_right_one(exam):
    paper = Paper(exam, "st01", "2(b)")
    kennedy(exam, "2(b)", paper, ring=True, turn=-0.35)
    kennedy(exam, "2(c)", paper, ring=True)
    wrong, right = centres(exam, paper)
    assert wrong in (0, "doubt") and right == 1


def test_lines_that_cross_are_no_answer_when_the_only_ring_is_elsewhere(exam):
    paper = Paper(exam, "st01", "2(b)")
    kennedy(exam, "2(b)", paper, ring=False)
    kennedy(exam, "2(b)", paper, ring=True, turn=-0.35)
    assert next(centres(exam, paper)) == "doubt"


def test_a_star_of_lines_finds_no_centre(exam):
    paper = Paper(exam, "st01", "2(b)")
    key = paper.plot.to_page(kennedy(exam, "2(b)", paper, ring=False).points["centre"])
    for turn in range(6):
        paper.line(key + 3 - cmath.rect(25, turn / 2), key + 3 + cmath.rect(25, turn / 2))
    assert list(centres(exam, paper)) == ["doubt", "doubt"]
