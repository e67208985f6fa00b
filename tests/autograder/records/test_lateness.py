"""Deadlines, late rules and attempts, through the commands. The same facts always give the same grades."""

import csv
import os
import time
from random import Random

import pytest
from nbgrader.api import Gradebook

from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, run
from tests.platforms import Office, notebook_of

pytestmark = pytest.mark.slow

REVIEW = "needs review"
TEXT = """title = "Velocities"
due = 2027-03-01T17:00:00Z

[[problems]]
family = "four-bar-velocities"
parts = ["v_C", "omega_rocker"]
weights = { v_C = 1, omega_rocker = 1 }
points = 6
"""
WRITTEN = TEXT + 'written = { prompt = "Why?", points = 4 }\n'
CLASS = ["ann", "bo", "cy"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), CLASS, TEXT).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def late(office, *lines):
    office.edit("[[problems]]", "\n".join(["[late]", *lines, "[[problems]]"]))


def send(office, when, answers=None, who="bo"):
    name = f"HW_{who}_attempt_2027-{when}_hw.ipynb"
    office.collect({name: notebook_of(office.issued, who, answers)}, "--timezone", "UTC")


def half(office, who="bo"):
    return {"v_C": right_answers(office.issued, who)["v_C"]}


def exported(office):
    """Without grading first."""
    office("export", "hw")
    with (office.root / "exports/hw-grades.csv").open(encoding="utf-8-sig") as file:
        return {row["student_id"]: (row["score"], row["status"]) for row in csv.DictReader(file)}


def configure(office, line):
    with (office.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(f"{line}\n")


@pytest.mark.parametrize(("when", "score"), [("03-01-23-59-20", 6), ("03-02-00-00-00", 0)])
def test_a_deadline_lasts_its_whole_minute(office, when, score):
    office.edit("17:00:00Z", "23:59:00Z")
    send(office, when)
    assert office.outcomes()["bo"] == score


@pytest.mark.parametrize(
    ("when", "days", "score"),
    [
        ("03-01-17-15-00", 0, 6),
        ("03-01-17-16-00", 0, 5.4),
        ("03-02-17-00-30", 0, 5.4),
        ("03-02-23-00-00", 0, 4.8),
        ("03-02-23-00-00", 1, 5.4),
        ("03-04-23-59-00", 0, 3.6),
        ("03-05-00-01-00", 0, 0),
        ("03-05-00-01-00", 2, 4.8),
    ],
)
def test_a_share_a_day_with_grace_and_a_last_day(office, when, days, score):
    office.edit("due =", 'timezone = "UTC"\ndue =')
    late(office, 'per_day = "10%"', 'grace = "15 minutes"', "last_day = 2027-03-04")
    send(office, when)
    office("extend", "hw", "bo", "--days", days)
    assert office.outcomes()["bo"] == score
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        entered = book.find_submission_notebook("hw", "hw", "bo")
        assert entered.score - (entered.late_submission_penalty or 0) == pytest.approx(score)


@pytest.mark.skipif(os.name == "nt", reason="Windows does not take its time zone from TZ")
def test_an_extension_keeps_to_the_clock_when_the_clocks_change(office, monkeypatch, request):
    request.addfinalizer(time.tzset)
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "America/New_York")
        time.tzset()
        office.edit("2027-03-01T17:00:00Z", "2027-11-06T17:00:00")
        assert "2027-11-07 17:00" in office("extend", "hw", "bo", "--days", 1)
        send(office, "11-07-21-30-00")  # 16:30 there, and 24½ hours after the deadline
        assert office.outcomes()["bo"] == 6


def test_a_rule_that_changes_after_grading_reaches_the_export(office):
    send(office, "03-02-23-00-00")
    assert office.outcomes()["bo"] == 0
    configure(office, 'c.LateSubmissionPlugin.penalty_method = "none"')
    assert exported(office)["bo"] == ("6", "graded")
    late(office, 'per_day = "10%"')
    assert exported(office)["bo"] == ("4.8", "graded")
    office.edit("03-01", "03-02")
    assert "bo,,5.4," in office("totals")
    assert "bo 5.4 -> 6" in office("extend", "hw", "bo", "--days", 1)
    assert "To grade" not in office("status")
    office.edit("03-02", "03-01")
    assert "bo 6 -> 5.4" in office("feedback", "hw")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('c.LateSubmissionPlugin.penalty_method = "half"', "cannot be 'half'"),
        ('c.LateSubmissionPlugin.penalty = "zero"', "'LateSubmissionPlugin.penalty' is not a setting"),
        ('c.LateSubmission.penalty_method = "zero"', "'LateSubmission.penalty_method' is not"),
        ('penalty = "zero"', "'penalty' is not a setting"),
        ('c.AssignLatePenalties.plugin_class = "nowhere.Mine"', "late plugin .* cannot be loaded"),
    ],
)
def test_a_bad_late_setting_is_named(office, line, cause):
    send(office, "03-02-23-00-00")
    configure(office, line)
    for verb in ("grade", "export"):
        with pytest.raises(InputError, match=cause):
            office(verb, "hw")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("per_day = 10", "per_day must be"),
        ('penalty = "zero"', "Unknown key"),
        ("grace = 5", "needs per_day"),
    ],
)
def test_a_bad_late_table_is_named(office, line, cause):
    late(office, line)
    with pytest.raises(InputError, match=cause):
        office("grade", "hw")


def test_an_instructor_s_own_plugin_is_asked_afresh(office):
    configure(
        office,
        "from nbgrader.plugins import BasePlugin\n"
        "class Hourly(BasePlugin):\n"
        "    def late_submission_penalty(self, student, score, seconds):\n"
        "        return seconds / 3600\n"
        "c.AssignLatePenalties.plugin_class = Hourly",
    )
    send(office, "03-01-19-00-00")
    assert office.outcomes()["bo"] == 4
    path = office.root / "nbgrader_config.py"
    path.write_text(path.read_text("utf-8").replace("3600", "7200"), "utf-8")
    assert exported(office)["bo"] == ("5", "graded")


def test_a_late_attempt_counts_only_if_it_gains(office):
    late(office, 'per_day = "10%"')
    send(office, "03-01-12-00-00", half(office))
    send(office, "03-02-23-00-00")
    assert office.outcomes()["bo"] == 4.8
    office("feedback", "hw")
    page = office.root / "feedback/bo/hw/hw.html"
    assert "1 day 6 hours after" in page.read_text("utf-8") and "6 − 1.2 = 4.8" in page.read_text("utf-8")
    office.edit("10%", "30%")
    assert exported(office)["bo"] == ("3", "graded")
    office("feedback", "hw")
    assert "earlier attempt counts" in page.read_text("utf-8")


def test_a_mark_by_hand_stays_with_its_attempt(tmp_path):
    office = Office(make_course(tmp_path / "model", ["bo"], WRITTEN).course.root, tmp_path)
    late(office, 'per_day = "10%"')
    right = right_answers(office.issued, "bo")
    send(office, "03-01-12-00-00", right | {"written_1": "A fair reason."})
    office("score", "hw", "bo", "1(c)", 2, "--comment", "Half of it.")
    send(office, "03-02-12-00-00", right | {"written_1": "A worse one."})
    assert office.outcomes()["bo"] == REVIEW and "A worse one." in office("score", "hw")
    assert "earlier attempt" in office("score", "hw", "bo", "1(c)", 1)
    assert office.outcomes()["bo"] == 8
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        assert book.find_comment("written_1", "hw", "hw", "bo").comment == "Half of it."
    office("extend", "hw", "bo", "--days", 1)
    assert office.outcomes()["bo"] == 7


def test_nbgrader_s_autograde_gives_the_same_scores(office):
    late(office, 'per_day = "10%"')
    send(office, "03-01-12-00-00")
    send(office, "03-02-12-00-00", half(office))
    hand_in(office.issued, "ann", timestamp="2027-03-02 23:00:00 UTC")
    run("nbgrader", "autograde", "hw", cwd=office.root)
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        entered = [book.find_submission_notebook("hw", "hw", who) for who in ("ann", "bo")]
        assert [(each.score, each.late_submission_penalty) for each in entered] == [(6, 1.2), (6, None)]
    assert [exported(office)[who] for who in ("ann", "bo")] == [("4.8", "graded"), ("6", "graded")]


@pytest.mark.parametrize("seed", range(6))
def test_the_same_facts_in_any_order_give_the_same_grades(office, seed):
    random, issued = Random(seed), office.issued
    late(office, 'per_day = "10%"')
    roster = office.file("class.csv", "id\n" + "\n".join(CLASS))
    path = office.root / "hw.toml"
    text = path.read_text("utf-8")
    files = {
        "HW_ann_attempt_2027-03-01-12-00-00_hw.ipynb": notebook_of(issued, "ann", half(office, "ann")),
        "HW_ann_attempt_2027-03-04-12-00-00_hw.ipynb": notebook_of(issued, "ann"),
        "HW_bo_attempt_2027-03-03-12-00-00_hw.ipynb": notebook_of(issued, "bo"),
        "HW_bo_attempt_2027-03-09-12-00-00_hw.ipynb": notebook_of(issued, "bo", half(office)),
        "LATE_anon_a1B2c_5001_hw.ipynb": notebook_of(issued, "cy"),
    }

    def due(day):
        return lambda: path.write_text(text.replace("03-01", f"03-{day:02}"), "utf-8")

    def extend(days):
        return lambda: office("enrol", roster) and office("extend", "hw", "bo", "--days", days)

    def collect(name):
        return lambda: office.collect({name: files[name]}, "--timezone", "UTC")

    facts = [due(2), extend(1), lambda: office("enrol", roster), *map(collect, files)]
    noise = [due(1), due(20), extend(0), extend(9), lambda: office("collect", "hw")]
    noise += [lambda: office("enrol", office.file("fewer.csv", "id\nann\ncy"))]
    noise += [lambda: office("grade", "hw")] * 3
    for step in random.choices(noise + facts, k=14) + random.sample(facts * 2, 2 * len(facts)):
        step()
        if random.random() < 0.3:
            office("grade", "hw")
    # Ann is two days late; Bo's first attempt is within his extension; nobody knows how late Cy was.
    assert office.outcomes() == {"ann": 4.8, "bo": 6, "cy": REVIEW}
