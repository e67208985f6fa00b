"""A course as the first release left it, with four simulated students. Every release must grade it the same.

Never write these files again: if a test here fails, so would an instructor who upgrades during a term.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from assignments.course_folder import Course
from assignments.issue import issue
from assignments.issued import Issued
from assignments.roster import Student
from autograder.feedback_pages import write_feedback, write_report
from autograder.grade import grade
from autograder.intake import collect
from autograder.nbgrader_setup import release
from autograder.reading import read_work
from kinematics_core.errors import InputError
from tests.courses import cell, executed, standing

HERE = Path(__file__).parent
SCORES = json.loads((HERE / "scores.json").read_bytes())


@pytest.fixture
def issued(tmp_path):
    return Issued.open(Course(shutil.copytree(HERE / "course", tmp_path / "Mécanique 2")), "hw")


def scores(issued):
    return {
        who: {"status": r.status, "score": r.score, "parts": {p.slot.label: p.score for p in r.parts}}
        for who, r in standing(issued).items()
        if r.parts
    }


def test_it_opens_and_regrades_to_the_recorded_scores(issued):
    assert scores(issued) == SCORES
    assert collect(issued.course, "hw").changed == []
    assert grade(issued.course, "hw").moved == {}
    assert scores(issued) == SCORES
    pages = [path.read_text("utf-8") for path in write_feedback(issued.course, "hw")]
    assert len(pages) == 4 and "Say which way it can move." in pages[0]
    assert "4 or 5 rad/s" in write_report(issued.course, "hw").read_text("utf-8")


def test_a_latecomer_changes_nobody_s_scores(issued):
    course = issued.course
    course.enrol([*course.students, Student("late")])
    handout = issue(course, "hw")
    release(handout.issued)
    assert (handout.new, handout.kept, handout.edited) == (1, 4, None)
    grade(course, "hw")
    assert scores(issued) == SCORES


def test_its_notebook_still_runs(issued):
    book = json.loads((HERE / "course/release/hw/hw.ipynb").read_bytes())
    cell(book, "student-id")["source"] = 'student_id = "sim002"'
    cell(book, "omega_rod-answer")["source"] = 'omega_rod = f"{9 / 2} rad/s cw"'
    book = executed(book)
    assert not [out for each in book["cells"] for out in each.get("outputs", []) if "ename" in out]
    assert "<svg" in "".join(cell(book, "problem-2")["outputs"][0]["data"]["text/html"])
    work = read_work(json.dumps(book).encode(), issued)
    assert work.claim.student_id == "sim002"
    assert (work.answers["omega_rod"].text, work.answers["omega_rod"].doubt) == ("4.5 rad/s cw", "")


@pytest.mark.parametrize(
    "pattern",
    ["private/class.json", "private/*/hw/outline.json", "private/*/hw/*/sim001.json", "received/hw/*.json"],
)
def test_a_file_from_a_later_release_is_refused_by_name(issued, pattern):
    (path,) = issued.course.root.glob(pattern)
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"format": 2}), encoding="utf-8")
    with pytest.raises(InputError, match=f"{path.name} is in format 2"):
        write_report(Course(issued.course.root), "hw")


def test_a_gradebook_from_a_later_release_is_refused_and_left_alone(issued):
    path = issued.course.root / "gradebook.db"
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("""UPDATE kinematics_marking SET record = replace(record, '"format": 1', '"format": 2')""")
    before = path.read_bytes()
    with pytest.raises(InputError, match="gradebook is in format 2"):
        grade(issued.course, "hw")
    assert path.read_bytes() == before
