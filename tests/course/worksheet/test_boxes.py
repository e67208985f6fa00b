"""What the boxes say of an answer, held against what the grader makes of the text that they store."""

import os
import re
from pathlib import Path
from random import Random

import pytest

from assignments.variants.problem import Problem, Question
from autograder.marking import read_back
from course import web
from course.worksheet.spec import problem_spec

QUESTIONS = [
    Question(
        f"q{index}", kind, "Find it.", unit, sense, 1, options=("one", "*two*", "three") * (kind == "choice")
    )
    for index, (kind, unit, sense) in enumerate(
        [
            ("quantity", "m/s", "none"),
            ("quantity", "in/s", "horizontal"),
            ("quantity", "mm/s", "vertical"),
            ("quantity", "m/s^2", "direction"),
            ("quantity", "rad/s", "turning"),
            ("quantity", "rpm", "none"),
            ("quantity", "rad/s^2", "turning"),
            ("quantity", "N m", "turning"),
            ("quantity", "kW", "none"),
            ("quantity", "mm", "none"),
            ("quantity", "deg", "none"),
            ("quantity", "", "none"),
            ("count", "", "none"),
            ("centre", "mm", "none"),
            ("choice", "", "none"),
            ("quantity", "ft/s", "components"),
        ]
    )
]
SPEC = problem_spec(Problem("Every kind", "", "", tuple(QUESTIONS)))
TYPED = [
    "0.38",
    "0,38",
    "-4.8",
    "−4,8",
    "+12",
    ".5",
    "7.",
    "0",
    "-0",
    "3",
    "46",
    "1,250",
    "117.000",
    "1e3",
    "2.5E-2",
    "0.001234",
    "98765.4321",
    " 12.5 ",
    "0.04*12.57",
    "1/3",
    "2π",
    "7.907/2π",
    "3:2",
    "(1+2",
    "1 250",
    "1,2,3",
    "fast",
    "0.38 m/s",
    "4.8 rad/s cw",
    "12 mm",
    "120°",
    "-30",
    "400",
    "9999",
    "",
]

FILL = """([name, fields]) => {
    const { form, read } = view.parts.find(({ part }) => part.name === name);
    form.reset();
    for (const box of form.querySelectorAll("[name]")) {
        if (["radio", "checkbox"].includes(box.type)) box.checked = box.value === fields[box.name];
        else box.value = fields[box.name] ?? "";
    }
    form.dispatchEvent(new Event("input"));
    const said = read.textContent;
    view.refresh();
    return [stored[name].text, said, read.textContent];
}"""


@pytest.fixture
def fill(page, tmp_path):
    entry = tmp_path / "entry.js"
    module = Path(os.path.relpath(Path(web.__file__).parent / "worksheet" / "problem.js", tmp_path))
    entry.write_text(
        f'import {{ mountProblem }} from "{module.as_posix()}";\nwindow.mount = mountProblem;', "utf-8"
    )
    page.add_script_tag(content=web.script(entry))
    page.evaluate(
        """spec => {
            window.stored = {};
            const work = { get: (name) => stored[name] ?? { text: "" }, set: (name, it) => (stored[name] = it) };
            window.view = mount(document.body, spec, work);
        }""",
        SPEC,
    )
    return lambda cases: page.evaluate(f"cases => cases.map({FILL})", cases)


def random_fields(part, random):
    fields = {name: random.choice(TYPED) for name in ("value", "x", "y", "angle")}
    senses = {"turning": "clockwise anticlockwise", "horizontal": "left right", "vertical": "up down"}
    return fields | {
        "unit": random.choice(["", *(unit["name"] for unit in part["units"] * 2)]),
        "sense": random.choice(["", *senses.get(part["sense"], "").split()]),
        "infinity": random.choice(["", "", "infinity"]),
        "choice": random.choice("ABC"),
    }


def first_sentence(message):
    """Its words, and its numbers. The two languages round a half differently, and write exponents so."""
    sentence = re.match(r"Read as (.*?)(\.( |$)|: )", message)[1]
    number = r"-?\d[\d.]*(?:e[-+]?\d+)?"
    return re.sub(number, "#", sentence), [float(each) for each in re.findall(number, sentence)]


def test_a_box_says_just_what_the_grader_reads(fill):
    random = Random(11)
    cases = [(part["name"], random_fields(part, random)) for part in SPEC["parts"] for _ in range(150)]
    questions, compared = {question.name: question for question in QUESTIONS}, 0
    for (name, fields), (text, said, said_again) in zip(cases, fill(cases), strict=True):
        assert said == said_again
        if not text:
            assert not said
        elif "Read as" in said:
            read, why = read_back(questions[name], text), (questions[name], fields, text, said)
            assert read.message.startswith("Read as"), (read, why)
            words, numbers = first_sentence(read.message)
            assert first_sentence(said.removeprefix("⚠ ")) == (words, pytest.approx(numbers, rel=1.1e-3)), why
            assert read.ok == ("⚠" not in said), (read, why)
            compared += 1
        else:
            assert said.startswith("⚠")
    assert compared > len(cases) / 2


@pytest.mark.parametrize(
    "name, fields, text",
    [
        ("q0", {"value": "0,38", "unit": "m/s"}, "0.38 m/s"),
        ("q0", {"value": "0.04*12.57", "unit": "m/s"}, "0.5028 m/s"),
        ("q4", {"value": "46 rpm cw"}, "46 rpm clockwise"),
        ("q3", {"value": "117", "unit": "m/s^2", "angle": "120°"}, "117 m/s^2 at 120°"),
        ("q11", {"value": "3:2"}, "1.5"),
        ("q13", {"x": "12,5", "y": "-40", "unit": "mm"}, "(12.5, -40) mm"),
        ("q0", {"value": "about a half", "unit": "m/s"}, "about a half m/s"),
    ],
)
def test_what_is_stored(fill, name, fields, text):
    assert fill([(name, fields)])[0][0] == text


def test_a_comma_that_could_mark_thousands_is_warned_of_and_goes_to_a_person(fill):
    sums = ["0.8748*1,000", "1,096", "-1,096", "1,096 mm/s", "2*(12,500+1)", "0,8748*1.000", "1,096e0"]
    cases = [("q2", {"value": value, "unit": "mm/s", "sense": "up"}) for value in sums]
    cases += [("q3", {"value": "1", "unit": "m/s^2", "angle": "120,500"}), ("q11", {"value": "1,096:1"})]
    cases += [("q13", {"x": x, "y": y, "unit": "mm"}) for x, y in (("1,096", "20"), ("5", "2*1,000"))]
    for (name, _), (text, said, again) in zip(cases, fill(cases), strict=True):
        assert said.startswith("⚠") and "could mean" in said and said == again
        assert not read_back(QUESTIONS[int(name[1:])], text).message.startswith("Read as"), text
    clear = [("q2", {"value": value, "unit": "mm/s"}) for value in ("0,875*1000", "1,09*1000", "1.096*2")]
    assert [text for text, *_ in fill(clear)] == ["875 mm/s", "1090 mm/s", "2.192 mm/s"]
