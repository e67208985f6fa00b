"""The released notebook in a real kernel, and under nbgrader's Validate."""

import json

import pytest
from nbgrader.validator import Validator

from assignments.parcel import pack
from autograder.reading import identify
from course.student import Assignment
from kinematics_core.errors import InputError
from tests.courses import cell, executed, make_course, right_answers, worked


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
