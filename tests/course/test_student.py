"""The released notebook in a real kernel, and under nbgrader's Validate."""

import json

import pytest
from nbgrader.validator import Validator

from assignments.handouts.notebook import code, marker
from assignments.handouts.parcel import pack
from autograder.reading.work import identify, read_work
from course.student import Assignment
from kinematics_core.errors import InputError
from tests.courses import cell, executed, make_course, right_answers, worked

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), ["st01", "0042"])


def shown(book, cell_id, mime="text/plain"):
    return "".join("".join(output["data"][mime]) for output in cell(book, cell_id)["outputs"])


def test_run_all_shows_own_problems_and_reads_answers_back_without_judging(issued, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_USER", "0042")
    answers = {"v_C": "999 m/s", "v_CB": "0.4", "omega_rocker": "4.8 rad/s"}
    book = executed(worked(issued, "", answers))
    for number, variant in enumerate(issued.variants("0042"), 1):
        assert shown(book, f"problem-{number}") == variant.statement
        assert "<svg" in shown(book, f"problem-{number}", "text/html")
    assert shown(book, "v_C-check") == "1(a) Read as 999 m/s."
    assert "unit" in shown(book, "v_CB-check")
    assert "no sense" in shown(book, "omega_rocker-check")
    assert "No answer yet" in shown(book, f"{issued.slots[-1].name}-check")
    assert identify(json.dumps(book).encode()).student_id == "0042"


def test_run_all_goes_on_past_mistyped_answers_and_each_check_says_what_to_type(issued):
    book = worked(issued, "st01", {})
    first, second, third, fourth, *_, last = (slot.name for slot in issued.slots)
    markers = {slot.name: marker(slot) for slot in issued.slots}
    for name, value in {
        first: "2.5 m/s",
        second: "2.9*m/s",
        third: '"{v / 2} rad/s cw"',
        fourth: "“4 rad/s cw”",
        last: 'f"{3 / 2} m/s"',
    }.items():
        cell(book, f"{name}-answer")["source"] = f"{markers[name]}\n{name} = {value}"
    earlier = code("earlier", f'{first} = "7 m/s"')
    book["cells"].insert(book["cells"].index(cell(book, f"{first}-answer")), earlier)
    book["cells"] += [
        code("again", f'assignment.check("{last}")'),
        code("mended", f'{fourth} = "4 rad/s cw"'),
        code("mended-check", f'assignment.check("{fourth}")'),
    ]
    book = executed(book)
    assert shown(book, f"{first}-check").endswith(f'straight quotes: {first} = "2.5 m/s"')
    assert "mend the calculation" in shown(book, f"{second}-check")
    assert shown(book, f"{third}-check").endswith('f"{v / 2} rad/s cw"')
    assert shown(book, f"{fourth}-check").endswith(f'{fourth} = "4 rad/s cw"')
    assert shown(book, "mended-check").endswith("Read as 4 rad/s clockwise.")
    assert "run it first" in shown(book, "again") and "run it first" not in shown(book, f"{last}-check")
    answers = read_work(json.dumps(book).encode(), issued).answers
    assert (answers[last].text, answers[last].doubt) == ("1.5 m/s", "")
    assert answers[second].doubt


def test_the_closing_words_are_no_part_of_a_written_answer(tmp_path):
    text = '[[problems]]\nfamily = "crank-pin"\npoints = 4\nwritten = { prompt = "Why?", points = 1 }'
    issued = make_course(tmp_path, ["st01"], text)
    book = worked(issued, "st01", {"written_1": "It is rigid."})
    assert "scroll up" in "".join(book["cells"][-1]["source"])
    assert read_work(json.dumps(book).encode(), issued).answers["written_1"].text == "It is rigid."


@pytest.mark.parametrize(
    "typed, login, known",
    [("ST01 ", "", "st01"), ("0042", "st01", "st01"), ("0042", "teacher", "0042")],
)
def test_the_login_comes_before_the_typed_id(issued, monkeypatch, typed, login, known):
    monkeypatch.setenv("JUPYTERHUB_USER", login)
    assert Assignment("hw", issued.edition, typed, pack(issued, ["st01", "0042"])).student_id.lower() == known


@pytest.mark.parametrize(
    "typed, login, cause",
    [
        ("", "", "Type your id"),
        ("", "guest", "login, 'guest'"),
        ("st1", "", "'st1'"),
        (42, "", "zeros and in quotes"),
    ],
)
def test_a_wrong_id_gets_a_clear_message(issued, monkeypatch, typed, login, cause):
    monkeypatch.setenv("JUPYTERHUB_USER", login)
    with pytest.raises(InputError, match=cause):
        Assignment("hw", issued.edition, typed, pack(issued, ["st01", "0042"]))


def test_validate_fails_on_blank_or_unreadable_answers_but_not_on_wrong_ones(issued, tmp_path):
    def failures(answers):
        path = tmp_path / "hw.ipynb"
        path.write_text(json.dumps(worked(issued, "st01", answers)), encoding="utf-8")
        outcome = Validator().validate(str(path))
        assert set(outcome) <= {"failed"}
        return [failure["raw_error"] for failure in outcome.get("failed", [])]

    wrong = right_answers(issued, "0042")
    assert failures(wrong) == []
    assert len(failures({})) == len(issued.slots)
    [message] = failures(wrong | {"v_C": "fast"})
    assert message.startswith("1(a)") and "Traceback" not in message
