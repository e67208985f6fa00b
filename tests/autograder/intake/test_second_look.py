"""A right answer in the wrong place never costs a mark in silence, and ordinary working troubles nobody."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from assignments.course_folder import Course
from assignments.handouts import notebook
from assignments.issued import Issued
from autograder.marking import model_answer
from autograder.reading.work import read_work
from tests.courses import cell, hand_in, make_course, released, right_answers, worked
from tests.platforms import ONE_PROBLEM, Office, new_cell, notebook_of, zipped

pytestmark = pytest.mark.slow

CLASS = [f"st{number:02}" for number in range(10)]
EVERY_KIND = ONE_PROBLEM + "".join(
    f'[[problems]]\nfamily = "{family}"\npoints = {points}\n'
    for family, points in (("four-bar-centres", 2), ("four-bar-polygon", 1), ("theory-centres", 1))
)
REVIEW = "needs review"

WORDINGS = [
    "{answer}",
    "{label} {answer}",
    "**{label}** {answer}",
    "Sorry, I now get {answer}, not what I typed.",
    "# {answer}",
    'result = "{answer}"',
    'print("{answer}")',
    '{name} = "{answer}"',
    "# {name} = {answer}",
    "| {label} | ${answer}$ |",
    "Is it _{answer}_?",
    "<b>{answer}</b>&nbsp;(final)",
    "答案是{answer}。",
]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), CLASS, EVERY_KIND).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def wrong(answer):
    """Seven times too large, and so neither a slip nor near."""
    if answer in ("A", "B", "C", "D", "E"):
        return "B" if answer == "A" else "A"
    if answer.startswith("infinity"):
        return "(5, 5) mm"
    return re.sub(r"(?<![\w^.])\d+\.?\d*", lambda number: f"{7 * float(number[0]) + 70:g}", answer, count=2)


def strayed(issued, student, random):
    """A student's files, in which one right answer is anywhere but in its place. That is blank, or wrong."""
    answers, slot = right_answers(issued, student), random.choice(issued.slots)
    answer = answers[slot.name]
    rest = answers | {slot.name: random.choice(["", wrong(answer)])}
    text = random.choice(WORDINGS).format(answer=answer, name=slot.name, label=slot.label)
    book, place = worked(issued, student, rest), random.choice(["cell", "cell", "cell", "file", "attempt"])
    other = book if place == "cell" else worked(issued, student, random.choice([{}, rest]))
    how, cells = random.choice(["new", "new", "appended", "printed", "typed"]), other["cells"]
    if how == "appended":
        host = random.choice(cells)
        host["source"] = "\n".join(random.sample(["".join(host["source"]), text], 2))
    elif how == "typed" and place != "cell":
        cell(other, f"{slot.name}-answer")["source"] = f'{slot.name} = "{answer}"'
    else:
        printed = {"output_type": "stream", "name": "stdout", "text": text}
        output = random.choice([printed, {"output_type": "display_data", "data": {"text/html": text}}])
        added = new_cell("code", "show()", outputs=[output]) if how == "printed" else None
        added = added or new_cell(random.choice(["code", "markdown", "raw"]), text)
        cells.insert(random.randrange(len(cells) + 1), added)
    files = {"12-00-00_hw.ipynb": json.dumps(book)}
    if place == "attempt":
        files[f"{random.choice([11, 13])}-00-00_hw.ipynb"] = json.dumps(other)
    elif place == "file":
        name, content = random.choice(
            [
                ("notes.txt", text),
                ("hw.html", f"<p>{text}</p>"),
                ("scan.pdf", "%PDF"),
                ("Untitled.ipynb", json.dumps({"cells": [new_cell("markdown", text)]})),
                ("copy.ipynb", json.dumps(other)),
                ("more.zip", zipped({"old/answers.md": text})),
            ]
        )
        files[f"{random.choice([11, 12, 13])}-00-00_{name}"] = content
    named = {f"HW_{student}_attempt_2027-02-01-{name}": content for name, content in files.items()}
    return named, (place, how, text)


@pytest.mark.parametrize("seed", range(6))
def test_a_right_answer_anywhere_never_gets_a_lower_final_score(office, seed):
    random, issued = Random(seed), office.issued
    made = {student: strayed(issued, student, random) for student in CLASS}
    office.collect({name: content for files, _ in made.values() for name, content in files.items()})
    silent = {
        who: (score, made[who][1]) for who, score in office.outcomes().items() if score not in (10, REVIEW)
    }
    assert silent == {}


SCRATCH = [
    new_cell("code", "import math\nr = 0.04  # the crank\nw = 2 * math.pi * 120 / 60\nprint(w * r)"),
    new_cell(
        "code", "12.57 * 0.04", outputs=[{"output_type": "execute_result", "data": {"text/plain": "0.5028"}}]
    ),
    new_cell("markdown", "I drew the polygon at 1 mm to 0.0001 m/s, starting from the crank pin."),
    new_cell("markdown", "1(b): v = ωr, with r from the figure"),
    new_cell("markdown", "B moves square to AB, and C square to DC.\nThe speed of A is nil."),
    new_cell("code", ""),
]


def test_review_stays_rare(office):
    office("issue", "hw")
    issued, random, files = office.issued, Random(1), {}
    page = (office.root / "release/hw/hw.html").read_bytes()
    for number, student in enumerate(CLASS):
        answers = right_answers(issued, student) if number else {}
        for name in random.sample(sorted(answers), number // 2):
            answers[name] = wrong(answers[name])
        book = worked(issued, student, answers)
        for added in SCRATCH if number else ():
            book["cells"].insert(random.randrange(3, len(book["cells"])), added)
        files[f"HW_{student}_attempt_2027-02-01-12-00-00_hw.ipynb"] = json.dumps(book)
        files[f"HW_{student}_attempt_2027-02-01-11-00-00_hw.ipynb"] = notebook_of(issued, student, {})
        files[f"HW_{student}_attempt_2027-02-01-12-00-00_hw.html"] = page
    files["HW_st01_attempt_2027-02-01-12-00-00_drawing.jpg"] = "beside full marks"
    office.collect(files)
    outcomes = office.outcomes()
    assert REVIEW not in outcomes.values() and (outcomes["st00"], outcomes["st01"]) == (0, 10)


def test_scans_are_shown_until_the_instructor_says_that_they_are_working(office):
    issued = office.issued
    name, points = issued.slots[0].name, issued.slots[0].points
    for student in CLASS[:2]:
        answers = right_answers(issued, student)
        book = worked(issued, student, answers | {name: wrong(answers[name])})
        if student == "st00":
            hand_in(issued, student, b"%PDF", name="scan.pdf")
        else:
            book["cells"].insert(1, new_cell("markdown", "![my drawing](attachment:image.png)"))
        hand_in(issued, student, book)
    assert [office.outcomes()[student] for student in CLASS[:2]] == [REVIEW] * 2
    office("collect", "hw", "--notebooks-only")
    assert [office.outcomes()[student] for student in CLASS[:2]] == [10 - points] * 2


@pytest.mark.parametrize(
    "form",
    [
        r"$v = {0}\,\frac{{m}}{{s}}$",
        "{0}&nbsp;m/s",
        "x = {0}  # m/s",
        '({0}, "m/s")',
        "3 m/s,{0}m/s",
        "{0}\nm/s",
    ],
)
def test_a_number_and_its_unit_however_they_are_set_out(office, form):
    answers, name = right_answers(office.issued, "st00"), office.issued.slots[0].name
    book = worked(office.issued, "st00", answers | {name: wrong(answers[name])})
    book["cells"].insert(1, new_cell("markdown", form.format(answers[name].split()[0])))
    hand_in(office.issued, "st00", book)
    assert "Cell 2 has" in office.rows()["st00"]["notes"]


def test_two_answers_in_each_other_s_boxes(office):
    issued = office.issued
    answers = right_answers(issued, "st00")
    first, second = [slot.name for slot in issued.slots if slot.kind == "centre"][:2]
    hand_in(
        issued, "st00", worked(issued, "st00", answers | {first: answers[second], second: answers[first]})
    )
    assert "would be right here" in office.rows()["st00"]["notes"]


@pytest.mark.parametrize(
    ("place", "kind", "text", "answer"),
    [
        (1, "markdown", "{}", "It stops when crank and coupler are in line"),
        (4, "code", "# {}", "yes, twice"),
        (0, "raw", "{}", "曲柄与连杆共线时停止"),
    ],
)
def test_words_anywhere_may_be_the_missing_written_answer(tmp_path, place, kind, text, answer):
    issued = make_course(tmp_path / "model", ["a", "b"], ONE_PROBLEM + 'written = "Why does it stop?"')
    for student, words in (("a", answer), ("b", "Zoë Müller, group B")):
        book = worked(issued, student)
        book["cells"].insert(place, new_cell(kind, text.format(words)))
        hand_in(issued, student, book)
    assert Office(issued.course.root, tmp_path).outcomes() == {"a": REVIEW, "b": 6}


def test_an_earlier_attempt_whose_answer_followed_from_a_slip(office):
    issued = office.issued
    answers = right_answers(issued, "st00")
    parts = issued.variants("st00")[0].parts
    slipped = parts[0].slips[0].value / parts[0].value
    earlier = answers | {
        slot.name: model_answer(replace(part, value=part.value * slipped))
        for slot, part in zip(issued.slots, parts, strict=False)
    }
    sent = {"11": earlier, "12": earlier | {issued.slots[2].name: ""}}
    office.collect(
        {
            f"HW_st00_attempt_2027-02-01-{h}-00-00_hw.ipynb": notebook_of(issued, "st00", a)
            for h, a in sent.items()
        }
    )
    assert "may earn more" in office.rows()["st00"]["notes"]


EDITS = [
    ("Velocities", "Homework 2, on how fast the links of a chain move"),
    ("2027-03-01T17:00:00Z", "2027-03-08T09:30:00Z"),
    ("12.5%", "20%"),
    ("points = 6", "points = 7.5"),
    ("Why does it stop?", "Say why the rocker has to stop twice a turn."),
]


def test_an_untouched_handout_is_a_plain_zero_whatever_has_been_edited_since(tmp_path):
    text = ONE_PROBLEM + 'written = "Why does it stop?"\n[late]\nper_day = "12.5%"\ngrace = "2 hours"\n'
    office = Office(make_course(tmp_path / "model", ["a", "b"], text).course.root, tmp_path)
    hand_in(office.issued, "a", released(office.issued).read_bytes())
    hand_in(office.issued, "b", notebook.dumps(notebook.personal_notebook(office.issued, "b")).encode())
    for old, new in EDITS:
        office.edit(old, new)
    office("issue", "hw")
    assert office.outcomes() == {"a": 0, "b": 0}
    assert (
        read_work(
            office.issued.course.submitted("a", "hw").joinpath("hw.ipynb").read_bytes(), office.issued
        ).asides
        == ()
    )


def test_the_first_release_s_handout_holds_nothing_added(tmp_path):
    root = shutil.copytree(Path(__file__).parents[2] / "released/course", tmp_path / "course")
    issued = Issued.open(Course(root), "hw")
    handed_out = released(issued).read_bytes()
    released(issued).unlink()  # as when it has been issued again
    work = read_work(handed_out, issued)
    assert work.blank and work.asides == ()
