import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from assignments.authoring.family import load_family
from assignments.variants.policy import Policy
from assignments.variants.problem import problem
from autograder.feedback import answer_picture, page, part_html, problem_html
from autograder.feedback.script import Script, WrittenPart
from autograder.feedback.solution import worked
from autograder.marking import mark, model_answer
from autograder.marking.draughting import misdrawings
from autograder.reports.class_report import ClassStatistics, report
from kinematics_core import velocity_polygon
from kinematics_core.model.notation import written
from tests.autograder.samples import PARTS, USUAL, VARIANT, V, polygon_text, script

RIGHT = {part.name: model_answer(part) for part in PARTS}
WRONG = {
    "v_C": "0.9 m/s",
    "omega": "71.5 rad/s ccw",
    "rubbing": "215 mm/s",
    "v_E": "1,200 mm/s",
    "polygon": polygon_text({name: 3j * point + 1 for name, point in V.items()}),
    "I13": "(10, 10) mm",
    "n": "12",
}
MARKUP = '<script>alert(1)</script><img src="x">'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces = set(), set(), []
        self.feed(html)
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.pieces.append(data)


def test_a_page_explains_each_part_and_works_the_construction():
    written = WrittenPart("1(h)", "Explain *why*.", "Because.", 1.5, 2, "Say more.")
    text = Page(
        page("Week 3", script("s1", WRONG, written=written, late_penalty=1.5, flags=["Fits s2"]))
    ).text
    for words in (
        "You typed 215 mm/s",
        "Read as 71.5 rad/s anticlockwise",
        "full credit from 6.951 to 7.351 rad/s",
        "pin's diameter",
        "Working: Radius × ω",
        "Needs review: ? / 1",
        "Score so far",
        "−1.5 Late penalty",
        "Your polygon over the true one",
        "7.15 rad/s anticlockwise",
        "Marked by hand: 1.5 / 2",
        "Say more.",
    ):
        assert words in text
    assert "Fits s2" not in text


def test_a_page_opens_with_a_line_for_each_part_and_folds_the_rest():
    html = page("Week 3", script("s1", WRONG, late_sum="6 − 1.2 (20%) = 4.8."))
    assert "<details open" not in re.sub(r"</summary><div>.*?</div></details>", "", html, flags=re.S)
    shown = Page(re.sub(r"</summary><div>.*?</div></details>", "</summary>", html, flags=re.S))
    assert all(f"1({letter})" in shown.text for letter in "abcdefg") and "6 − 1.2 (20%) = 4.8." in shown.text
    assert "svg" not in shown.tags and "Exact answer" not in shown.text


def test_a_wrong_step_is_said_and_shown_on_the_student_s_own_lines():
    variant = load_family("four-bar-velocities").variant(1)
    part = variant.parts[0]
    text = [each.text for each in misdrawings(variant, part) if each.point == "c"][0]
    marks = mark(variant, {part.name: text})
    html = problem_html(variant, marks, USUAL)
    assert "You drew bc along BC; it must be square to it." in Page(html).text
    assert "working 1" not in html and not re.search(r"\(-?[\d.]+, -?[\d.]+\)", Page(html).text)
    own = answer_picture(variant, part, marks[0]).split("</svg>")[0]
    assert (
        own in html and "Your drawing" in own and own.count('stroke-width="0.8"') == 2
    )  # the line and its key
    held = problem_html(variant, marks, Policy(hold_back=True))
    assert "Your drawing" in held and "must be" not in held and "should be" not in held


def test_a_manual_score_replaces_the_automatic_one():
    whole = script("s1", WRONG)
    problem = whole.problems[0]
    settled = replace(problem.parts[3], score=0.8, manual=True, comment="I read 1.2.")
    text = Page(page("", replace(whole, status="graded", problems=[replace(problem, parts=[settled])]))).text
    assert "Marked by hand: 0.8 / 1" in text and "I read 1.2." in text
    assert "will look" not in text


@pytest.mark.parametrize("marked_under", [USUAL, Policy(hold_back=True)])
def test_held_back_feedback_does_not_depend_on_the_key(marked_under):
    """Two variants with different keys, on which the answers earn the same, must read the same."""
    other = replace(
        VARIANT,
        parts=tuple(
            replace(
                p,
                value=-2 * p.value,
                band=3 * p.band,
                slips=(),
                working="",
                points={n: v / 2 for n, v in p.points.items()},
            )
            for p in PARTS
        ),
    )
    answers = {**WRONG, "rubbing": "3 mm/s"}

    def shown(variant, policy):
        marks = mark(variant, answers, marked_under)
        parts = [part_html(part, m, policy) for part, m in zip(variant.parts, marks, strict=True)]
        return [problem_html(variant, marks, policy), *parts]

    assert shown(VARIANT, Policy(hold_back=True)) == shown(other, Policy(hold_back=True))
    assert shown(VARIANT, USUAL) != shown(other, USUAL)


def test_people_s_text_stays_text_and_nothing_loads():
    written = WrittenPart("1(h)", f"{MARKUP} ![a](a.png)", MARKUP + "\ud800", None, 2, MARKUP)
    whole = script(
        MARKUP, dict.fromkeys(RIGHT, MARKUP), written=written, name=MARKUP, notes=[MARKUP], flags=[MARKUP]
    )
    for html in (page(MARKUP, whole), report(MARKUP, [whole])):
        parsed = Page(html.encode().decode())
        assert MARKUP in parsed.text
        assert not parsed.tags & {"script", "img", "link", "iframe"}
        assert "src" not in parsed.attributes


def test_the_report_keeps_review_and_absence_apart_from_zero():
    scripts = [
        script("right", RIGHT),
        script("blank", {}),
        script("doubtful", WRONG, notes=[f"1(d): {mark(VARIANT, WRONG, USUAL)[3].reason}"]),
        Script("pdf", "", "needs review", None, 11, notes=["Sent only a PDF."]),
        Script("away", "", "not submitted", None, 11),
    ]
    html = report("Week 3", iter(scripts))
    text = Page(html).text
    assert "2 Graded 2 Needs review 1 Not submitted 5.5 Mean" in text
    assert "1 real zero" in text and "not its radius. 1 student Simulated" in text
    review = Page(re.search(r'<table id="review">.*?</table>', html, re.S)[0]).text
    assert "doubtful 1(d) 1,200 mm/s" in review and "Sent only a PDF." in review
    assert review.count("could mean") == 1
    assert "blank" not in review and "away" not in review
    assert "no scores yet" in report("Week 3", [])


def test_part_statistics_agree_with_numpy():
    right = np.random.default_rng(0).random((30, len(PARTS))) < np.linspace(0.1, 0.9, 30)[:, None]
    scripts = [
        script(str(n), {p.name: RIGHT[p.name] for p, keep in zip(PARTS, row, strict=True) if keep})
        for n, row in enumerate(right)
    ]
    scores = right * [part.weight for part in PARTS]
    for column, part in enumerate(ClassStatistics(scripts).parts.values()):
        rest = scores.sum(axis=1) - scores[:, column]
        assert part.mean == pytest.approx(right[:, column].mean())
        assert part.discrimination == pytest.approx(np.corrcoef(scores[:, column], rest)[0, 1])
        assert part.blank == (~right[:, column]).sum()


def test_the_report_keeps_apart_the_slips_of_two_questions_of_theory():
    whole = script("s1", WRONG)
    (one,) = whole.problems
    parts = [
        replace(p, mark=replace(p.mark, slip="option-1", reason=f"Why {p.label}")) for p in one.parts[:2]
    ]
    found = ClassStatistics([replace(whole, problems=[replace(one, parts=parts)])])
    assert [slip.name for slip in found.slips.values()] == ["Why 1(a)", "Why 1(b)"]


def test_errors_on_the_edge_plot_inside_the_band():
    key, band = PARTS[0].value, PARTS[0].band
    scripts = [script(str(bands), {"v_C": f"{key + bands * band!r} m/s"}) for bands in (-9, -1, 1, 1.01, 50)]
    counts = ClassStatistics(scripts).parts[1, "1(a)"].histogram
    assert (counts[0], sum(counts[9:17]), counts[17], counts[-1]) == (1, 2, 1, 1)


def test_a_solution_shows_where_its_coincident_point_is():
    view = problem(load_family("slotted-lever-coriolis").variant(1))
    first, second = worked(view, ["velocity", "acceleration"])
    (name,) = velocity_polygon(view.now).extra
    assert written(name) in first.figure and written(name) not in view.figure
    assert (first.figure.count("<svg"), second.figure.count("<svg")) == (2, 1)
