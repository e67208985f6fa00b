"""Marks by hand, readings and full marks, checked through nbgrader's own view of the gradebook."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from nbgrader.api import Gradebook

from autograder import grade as grading
from autograder import review
from autograder.marking import model_answer
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, run, standing, worked
from tests.platforms import Office

pytestmark = pytest.mark.slow

REVIEW = "needs review"
TEXT = """due = 2027-03-01T17:00:00Z
[late]
per_day = "10%"
[[problems]]
family = "four-bar-velocities"
parts = ["v_C", "omega_rocker"]
weights = { v_C = 1, omega_rocker = 1 }
points = 6
written = { prompt = "Why?", points = 4 }
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Ann is right, Bo is a day late with an unreadable first answer, Cy is blank and Di is absent."""
    issued = make_course(tmp_path_factory.mktemp("model"), ["ann", "bo", "cy", "di"], TEXT)
    hand_in(issued, "ann")
    answers = right_answers(issued, "bo") | {"v_C": "see <b>my</b> sheet"}
    hand_in(issued, "bo", worked(issued, "bo", answers), "2027-03-02 12:00:00 UTC")
    hand_in(issued, "cy", worked(issued, "cy", {}))
    grading.grade(issued.course, "hw")
    return issued.course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def entered(office, who, name="v_C"):
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        given = book.find_grade(name, "hw", "hw", who)
        comment = book.find_comment(f"{name}-answer", "hw", "hw", who).comment
        return given.score, given.needs_manual_grade, comment, given.notebook.late_submission_penalty


def test_one_part_across_the_class(office):
    course = office.issued.course
    assert [(p.label, p.waiting) for p in review.parts(course, "hw")] == [
        ("1(a)", 1),
        ("1(b)", 0),
        ("1(c)", 0),
    ]
    bo, ann, cy = review.answers(course, "hw", "1a")
    assert (bo.student.id, bo.typed, bo.waiting, bo.score) == ("bo", "see <b>my</b> sheet", True, 0)
    assert (ann.key, ann.score, cy.score) == (ann.typed, 3, 0) and " to " in ann.band
    shown = review.picture(course, "hw", "bo", "1(a)")
    assert "<svg" in shown and bo.key in shown and "<b>my" not in shown


def test_a_mark_by_hand_settles_the_part_and_survives_regrading(office):
    assert "4.05" in office("score", "hw", "BO", "1(a)", "1,5", "--comment", "Type it, please.")
    assert entered(office, "bo") == (1.5, False, "Type it, please.", 0.45)
    office.edit("[late]", "[marking]\nwide_share = 0.25\n[late]")
    assert office.outcomes()["bo"] == 4.05
    office("feedback", "hw")
    assert "Type it, please." in (office.root / "feedback/bo/hw/hw.html").read_text("utf-8")
    office("score", "hw", "cy", "1(b)", "50%", "--comment", "A start.")
    assert review.comments(office.issued.course, "hw", "1(a)") == ["Type it, please.", "A start."]
    office("score", "hw", "bo", "1(a)", "--clear")
    assert office.outcomes()["bo"] == REVIEW
    office("score", "hw", "bo", "1(a)", "--accept")
    assert office.outcomes()["bo"] == 2.7


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("bo", "1(a)", "4"), "out of 3"),
        (("bo", "1(a)", "nan"), "out of 3"),
        (("bo", "2(a)", "1"), r"Its parts are 1\(a\), 1\(b\), 1\(c\)"),
        (("anne", "1(a)", "1"), "Did you mean 'ann'"),
        (("di", "1(a)", "1"), "handed in nothing"),
        (("bo", "1(a)"), "Give the student, the part and a mark"),
        (("bo", "1(a)", "--read-as", "four or five"), "cannot be marked either"),
        (("bo", "1(c)", "--read-as", "4 m/s"), "written part"),
    ],
)
def test_a_bad_mark_changes_nothing(office, arguments, cause):
    before = (office.root / "gradebook.db").read_bytes()
    with pytest.raises(InputError, match=cause):
        office("score", "hw", *arguments)
    assert (office.root / "gradebook.db").read_bytes() == before


def test_a_reading_is_carried_forward_and_lasts_as_long_as_the_answer(office):
    issued = office.issued
    speed, turning = issued.variants("ann")[0].parts
    ratio = 1 + 1.9 * speed.band / speed.value
    meant, follows = (model_answer(replace(part, value=part.value * ratio)) for part in (speed, turning))
    hand_in(issued, "ann", worked(issued, "ann", {"v_C": "as drawn", "omega_rocker": follows}))
    office("grade", "hw")
    assert standing(issued)["ann"].parts[1].score < 3
    office("score", "hw", "ann", "1(a)", "--read-as", meant)
    assert [part.mark.status for part in standing(issued)["ann"].parts] == ["partly right", "carried"]
    office.edit("points = 6", "points = 12")
    assert office.outcomes()["ann"] == 9
    hand_in(issued, "ann", worked(issued, "ann", {"v_C": "ask me", "omega_rocker": follows}))
    assert office.outcomes()["ann"] == REVIEW


def test_a_mark_for_work_that_has_changed_since_it_was_seen_is_queried(office):
    hand_in(office.issued, "bo", worked(office.issued, "bo", {"v_C": "99 m/s"}))
    assert "changed after it was marked by hand" in office("score", "hw", "bo", "1(a)", 3)


def test_full_marks_say_who_would_move_and_can_be_taken_back(office):
    office("score", "hw", "cy", "1(a)", 1)
    before = office.outcomes()
    said = office("full-marks", "hw", "1(a)")
    assert "bo: 2.7 -> 5.4" in said and "cy: 1 -> 3" in said and "ann" not in said
    assert office.outcomes() == before
    office("full-marks", "hw", "1(a)", "--yes")
    assert entered(office, "cy")[:2] == (3, False)
    assert office.outcomes() == {"ann": 6, "bo": 5.4, "cy": 3, "di": "not submitted"}
    hand_in(office.issued, "di", worked(office.issued, "di", {}))
    assert office.outcomes()["di"] == 3
    office("full-marks", "hw", "1(a)", "--undo", "--yes")
    assert office.outcomes() == before | {"di": 0}


def test_other_keys_are_tried_without_moving_anything(office):
    issued, before = office.issued, office.outcomes()
    (variant,) = issued.variants("ann")
    other = replace(
        variant, parts=tuple(replace(p, value=9 * p.value, slips=(), carries=()) for p in variant.parts)
    )
    assert grading.would_move(issued.course, "hw", {"ann": [other]}) == {"ann": (6, 0)}
    assert office.outcomes() == before


def test_only_what_has_changed_is_done_again(office):
    def written():
        office("grade", "hw")
        office("feedback", "hw")
        paths = [*office.root.glob("autograded/*/hw/*.ipynb"), *office.root.glob("feedback/*/hw/*.html")]
        return {(path.parts[-4], path.parts[-3], path.stat().st_mtime_ns) for path in paths}

    first = written()
    assert written() == first
    hand_in(office.issued, "cy")
    (office.root / "feedback/ann/hw/hw.html").unlink()
    assert {each[:2] for each in written() - first} == {
        ("autograded", "cy"),
        ("feedback", "cy"),
        ("feedback", "ann"),
    }
    with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
        book.find_grade("v_C", "hw", "hw", "ann").auto_score = 0
        book.db.commit()
    assert office.outcomes()["ann"] == 6


def test_a_mark_from_the_formgrader_during_grading_is_kept(office):
    def meanwhile(jobs):
        with Gradebook(f"sqlite:///{office.root / 'gradebook.db'}") as book:
            given = book.find_grade("v_C", "hw", "hw", "bo")
            given.manual_score, given.needs_manual_grade = 2, False
            book.db.commit()
        return jobs

    office.edit("10%", "20%")
    grading.grade(office.issued.course, "hw", meanwhile)
    assert entered(office, "bo")[:2] == (2, False) and office.outcomes()["bo"] == 4


def test_a_gradebook_at_another_address(office):
    (office.root / "gradebook.db").rename(moved := office.folder / "elsewhere.db")
    with (office.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(f"c.CourseDirectory.db_url = {f'sqlite+pysqlite:///{moved}'!r}\n")
    hand_in(office.issued, "di")
    office("extend", "hw", "bo", "--days", 1)
    office("score", "hw", "bo", "1(a)", 2)
    assert office.outcomes() == {"ann": 6, "bo": 5, "cy": 0, "di": 6}


def test_commands_at_once_lose_nothing(office):
    commands = [("score", "hw", who, "1(a)", mark) for who, mark in (("ann", 1), ("bo", 2), ("cy", 3))]
    commands += [("grade", "hw"), ("feedback", "hw")]
    with ThreadPoolExecutor(6) as pool:
        running = [pool.submit(run, "kinematics", *each, cwd=office.root) for each in commands]
        review.score(office.issued.course, "hw", "cy", "1(b)", 1)
        assert all(each.result() for each in running)
    assert office.outcomes() == {"ann": 4, "bo": 4.5, "cy": 4, "di": "not submitted"}


# The verb is run again and again, and dies with no chance to tidy up: at its first write, then its second...
KILLED = """
import itertools, os, pathlib, shutil, sys
import autograder.feedback_pages, autograder.review
from autograder.records.database import Database
from course.cli import kinematics

def dying(write):
    def counted(*arguments):
        global left
        left -= 1
        return write(*arguments) if left else os._exit(9)
    return counted

Database.commit, pathlib.Path.replace = dying(Database.commit), dying(pathlib.Path.replace)
for left in itertools.count(1):
    folder = shutil.copytree("course", f"killed-{left}")
    if not os.fork():
        os.chdir(folder)
        kinematics(sys.argv[1:], standalone_mode=False)
        os._exit(0)
    if os.waitstatus_to_exitcode(os.wait()[1]) != 9:
        break
"""


@pytest.mark.skipif(sys.platform == "win32", reason="It forks.")
@pytest.mark.parametrize(
    "verb",
    ["score hw bo 1a 2", "full-marks hw 1a --yes", "extend hw bo --days 1", "feedback hw --zip", "export hw"],
)
def test_a_killed_verb_leaves_no_wrong_score_and_can_be_run_again(office, verb):
    def state():
        pages = {path.parts[-3]: path.read_bytes() for path in office.root.glob("feedback/*/hw/hw.html")}
        return office.outcomes(), pages

    office("score", "hw", "cy", "1(b)", 1)
    subprocess.run([sys.executable, "-c", KILLED, *verb.split()], cwd=office.folder, check=True)
    before = office.outcomes()
    office(*verb.split())
    after, wrecks = state(), sorted(office.folder.glob("killed-*"))
    assert len(wrecks) > 1
    for office.root in wrecks:
        for who, result in standing(office.issued).items():
            assert result.status != "graded" or result.score in (before[who], after[0][who])
        office(*verb.split())
        assert state() == after


def test_a_course_from_the_first_release_takes_every_new_command(tmp_path):
    released = Path(__file__).parents[1] / "released"
    scores = {who: each["score"] for who, each in json.loads((released / "scores.json").read_bytes()).items()}
    office = Office(released / "course", tmp_path)
    assert "hw" in office("status") and "4 or 5 rad/s" in office("score", "hw")
    assert f"sim001,Simulated careful 1,{scores['sim001']:g}," in office("totals")
    label = office.issued.slots[-1].label
    assert "would move" in office("full-marks", "hw", label)
    office("score", "hw", "sim002", label, 1)
    with (office.root / "hw.toml").open("a", encoding="utf-8") as file:
        file.write('\n[late]\nper_day = "10%"\n')
    office("feedback", "hw", "--zip")
    office("grade", "hw")
    assert {who: result.score for who, result in standing(office.issued).items()} == pytest.approx(
        scores | {"sim002": scores["sim002"] + 1}
    )
