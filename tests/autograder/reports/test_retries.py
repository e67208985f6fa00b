"""A retry, from who is offered it to the totals, through the commands."""

import csv
import io

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, worked
from tests.platforms import Office

pytestmark = pytest.mark.slow

TEXT = """title = "Velocities"
due = 2027-03-01T17:00:00Z
weight = 2

[late]
per_day = "50%"

[[problems]]
family = "four-bar-velocities"
parts = ["v_C"]
points = 6

[[problems]]
family = "slider-crank-velocities"
parts = ["v_B"]
points = 4
"""


def answer(issued, who, *right, timestamp=None, **typed):
    answers = {name: text for name, text in right_answers(issued, who).items() if name in right}
    hand_in(issued, who, worked(issued, who, answers | typed), timestamp)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Ann has 10, Bo 6, Cy 4, and Di is absent. Ed is excused, and Flo waits for review."""
    folder = tmp_path_factory.mktemp("model")
    office = Office(
        make_course(folder / "first", ["ann", "bo", "cy", "di", "ed", "flo"], TEXT).course.root, folder
    )
    for who, right in {"ann": ("v_C", "v_B"), "bo": ("v_C",), "cy": ("v_B",)}.items():
        answer(office.issued, who, *right)
    answer(office.issued, "flo", v_C="ask me")
    office("excuse", "hw", "ed")
    office("grade", "hw")
    office("new", "again", "--retry", "hw", "--below", "60%")
    assert "once they are marked: flo" in office("issue", "again")
    return office.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def again(office, name="again"):
    return Issued.open(Course(office.root), name)


def totals(office):
    office("grade", "again")
    rows = list(csv.DictReader(io.StringIO(office("totals"))))
    assert "again" not in rows[0]
    return {row["student_id"]: row["hw"] for row in rows}


def test_those_below_the_share_get_new_numbers(office):
    retry = again(office)
    assert [each.id for each in retry.students] == ["cy", "di"] and retry.due is None
    assert all(
        a.givens != b.givens for a, b in zip(retry.variants("cy"), office.issued.variants("cy"), strict=True)
    )
    office("score", "hw", "flo", "1(a)", 1)
    assert "`kinematics issue again`" in office("status")
    office("issue", "again")
    assert again(office).has("flo")


def test_the_better_score_on_each_problem_counts(office):
    answer(again(office), "cy", "v_C")
    answer(again(office), "di", "v_B")
    assert totals(office) == {
        "ann": "10",
        "bo": "6",
        "cy": "10",
        "di": "4",
        "ed": "excused",
        "flo": "needs review",
    }
    assert office.outcomes()["cy"] == 10 and "Problem 1 counts from again: 6 of 6." in office(
        "why", "hw", "cy"
    )
    with pytest.raises(InputError, match="kinematics export hw"):
        office("export", "again", "--to", "canvas")


def test_a_cap_lowers_only_the_retry_and_lateness_costs_only_its_own(office):
    path = office.root / "again.toml"
    text = path.read_text("utf-8").replace('# cap = "80%"', 'cap = "50%"')
    path.write_text(text.replace("# due", "due") + '[late]\nper_day = "75%"\n', "utf-8")
    answer(again(office), "cy", "v_C", "v_B")
    answer(again(office), "di", "v_C", "v_B", timestamp="2027-03-16 09:00:00 UTC")
    assert [totals(office)[who] for who in ("cy", "di")] == ["7", "2.5"]


def test_a_retry_that_waits_or_is_withdrawn_leaves_no_wrong_score(office):
    answer(again(office), "cy", v_C="ask me")
    assert totals(office)["cy"] == "needs review" and totals(office)["di"] == "not submitted"
    office("withdraw", "again")
    assert office.outcomes()["cy"] == 4


def test_a_second_retry_of_one_problem_is_part_of_the_first_too(office):
    answer(again(office), "di", "v_C")
    office("grade", "again")
    office("new", "third", "--retry", "again", "--below", "70")
    path = office.root / "third.toml"
    text = path.read_text("utf-8")
    path.write_text(text[: text.index("[[problems]]")] + text[text.rindex("[[problems]]") :], "utf-8")
    office("issue", "third")
    assert [each.id for each in again(office, "third").students] == ["bo", "cy", "di"]
    answer(again(office, "third"), "di", "v_B")
    office("grade", "third")
    assert totals(office)["di"] == "10"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--retry nope", "no assignment file"),
        ("--retry hw --below most", "must be a share"),
        ("--cap 5%", "A retry takes"),
    ],
)
def test_a_faulty_retry_is_not_written(office, options, cause):
    with pytest.raises(InputError, match=cause):
        office("new", "x", *options.split())
    assert not (office.root / "x.toml").exists()
