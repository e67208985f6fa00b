"""Whose page it is, and what is filled in on it."""

import io
import json
from dataclasses import replace

import pytest
from PIL import Image, ImageDraw

from autograder.scans.files import Scan
from autograder.scans.pictures import crop
from autograder.scans.reader import read_as, read_page
from autograder.scans.readings import PageReading, answers, same_paper
from kinematics_core import InputError
from tests.autograder.scans.pencil import PX, Paper, printings

pytestmark = pytest.mark.slow

ANSWER = ("4", ".8", "1", "e0", " rad/s", " cw")
TYPED = "".join(ANSWER)


def filled(exam, student="st01", answer=ANSWER):
    paper = Paper(exam, student, "1(b)")
    paper.fill(*answer)
    return paper


def cover(paper, *rects):
    for rect in rects:
        ImageDraw.Draw(paper.printed).rectangle([side * PX for side in rect], 255)
        paper.draw.rectangle([side * PX for side in rect], 255)


def read(exam, grey):
    return read_page(exam, Scan(grey, False))[0]


@pytest.mark.parametrize(("lost", "turn"), [((0, 1), 181), ((0, 2, 3), -2)])
def test_one_corner_is_enough(exam, lost, turn):
    paper = filled(exam)
    cover(paper, *(paper.printing.codes[corner] for corner in lost))
    part = paper.read(turn=turn, shrink=0.9)
    assert (part.text, part.doubt) == (TYPED, "")


def test_two_sheets_in_one_picture_are_nobodys(exam):
    first, second = (filled(exam, student).scanned() for student in ("st01", "st02"))
    both = Image.new("L", (2 * first.width, first.height))
    both.paste(first)
    both.paste(second, (first.width, 0))
    assert read(exam, both).state == "unknown"
    first.paste(second.crop((0, 1200, *second.size)), (0, 1200))
    assert read(exam, first).state == "unknown"


def test_a_page_of_another_assignment_or_edition_is_not_read(exam):
    page = filled(exam).scanned()
    for other in (replace(exam, name="resit"), replace(exam, edition="later")):
        reading = read(other, page)
        assert (reading.state, reading.parts) == ("foreign", {})


def test_a_person_names_a_page_that_has_no_codes(exam, tmp_path):
    paper = filled(exam)
    paper.scanned().save(tmp_path / "whole.png")
    with pytest.raises(InputError, match="st01"):
        read_as(exam, tmp_path / "whole.png", 1, printings(exam)["st02"], paper.number)
    cover(paper, *paper.printing.codes)
    paper.scanned(turn=180.3).save(tmp_path / "torn.png")
    assert paper.reading().state == "unknown"
    part = read_as(exam, tmp_path / "torn.png", 1, paper.printing, paper.number).reading.parts[
        paper.space.name
    ]
    assert (part.text, part.doubt) == (TYPED, "")
    other = read_as(exam, tmp_path / "torn.png", 1, paper.printing, Paper(exam, "st01", "3(b)").number)
    assert all(part.doubt for part in other.reading.parts.values())


def test_two_scans_of_one_sheet_are_told_from_two_copies(exam):
    paper = filled(exam)
    good, poor = paper.reading(), paper.reading(dpi=150, turn=179, two_tone=True)
    assert same_paper(good, poor) and good.quality > poor.quality
    assert not same_paper(good, filled(exam, answer=("5", *ANSWER[1:])).reading())
    assert not same_paper(good, Paper(exam, "st01", "1(b)").reading())
    assert PageReading.from_json(json.loads(json.dumps(good.to_json()))) == good


def test_the_picture_is_straight(exam):
    paper = filled(exam)
    _, picture = read_page(exam, Scan(paper.scanned(turn=178), False))
    for text, dark in (("4", True), ("5", False)):
        (at,) = paper.boxes(text)
        box = Image.open(io.BytesIO(crop(picture, (at.real, at.imag) * 2, margin=1)))
        assert (box.getextrema()[1] < 130) if dark else (box.getextrema()[0] > 180)


def tick(paper, at):
    paper.path([at - 1.2, at - 0.2 + 1.1j, at + 2 - 2j])


@pytest.mark.parametrize("make", [tick, lambda paper, at: paper.cross(at, 1.6)])
def test_ticks_and_crosses_are_answers(exam, make):
    paper = Paper(exam, "st01", "1(b)", shade=0.8, width=0.45)
    for at in paper.boxes(*ANSWER):
        make(paper, at)
    part = paper.read()
    assert (part.text, part.doubt) == (TYPED, "")


def middle(rect):
    return complex(rect.left + rect.right, rect.top + rect.bottom) / 2


DOUBTS = {
    "Two circles": lambda p: (p.fill(*ANSWER), p.fill("7")),
    "rubbed out": lambda p: (p.fill(*ANSWER), p.fill("7", shade=0.13)),
    "faint": lambda p: p.fill(*ANSWER, shade=0.2),
    "left empty": lambda p: p.fill(*ANSWER[:-1]),
    "seems to be crossed out": lambda p: (p.fill(*ANSWER), p.cross(p.boxes("4")[0], 2.4)),
    "across the circles": lambda p: (p.fill(*ANSWER), p.line(p.boxes("0")[0] + 3.6j, p.boxes("9")[0] + 3.6j)),
    "writing on the line": lambda p: p.write(middle(p.space.writing), "4.81"),
    "cut off": lambda p: (p.fill(*ANSWER), cover(p, p.space.area)),
}


@pytest.mark.parametrize("reason", DOUBTS)
def test_what_is_not_clear_is_in_doubt(exam, reason):
    DOUBTS[reason](paper := Paper(exam, "st01", "1(b)"))
    part = paper.read(dpi=150)
    assert reason in part.doubt and paper.space.area.holds(middle(part.where))


def test_blank_is_final_only_where_pencil_would_show(exam):
    paper = Paper(exam, "st01", "1(b)")
    paper.line(complex(paper.boxes("3")[0].real, 0), complex(paper.boxes("3")[0].real + 1, 297))  # a streak
    reading = paper.reading()
    assert {(part.text, part.doubt) for part in reading.parts.values()} == {("", "")} and not reading.stray
    assert "black-and-white" in paper.read(two_tone=True).doubt


def test_writing_is_noticed_in_a_frame_and_outside_it(exam):
    paper = Paper(exam, "st01", "3(g)")
    assert not paper.read().doubt
    paper.write(middle(paper.space.writing), "Because", 6)
    paper.write(margin := complex(100, paper.space.writing.bottom + 9), "see over", 6)
    reading = paper.reading()
    assert reading.parts[paper.space.name].doubt
    assert [rect.holds(margin) for rect in reading.stray] == [True]


def test_a_centres_boxes_stand_for_a_mark_on_the_figure(exam):
    figure = Paper(exam, "st01", "2(b)")
    boxes = Paper(exam, "st01", figure.space.page)
    boxes.space = figure.space
    boxes.fill("infinity", " at 0", "9", "0°")
    part = answers([figure.reading(), boxes.reading()])[figure.space.name]
    assert (part.text, part.doubt) == ("infinity at 090°", "")
