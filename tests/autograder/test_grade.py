"""Grading and regrading, checked through nbgrader's own view of the gradebook."""

import json
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook
from nbgrader.nbgraderformat import MetadataValidator

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import Student
from autograder.feedback_pages import write_feedback
from autograder.grade import grade
from autograder.marking import model_answer
from autograder.records.allowances import grant_extension
from kinematics_core.errors import InputError
from tests.courses import WITH_WRITTEN, cell, hand_in, make_course, right_answers, run, standing, worked

pytestmark = pytest.mark.slow

IDS = ["st01", "st02", "0041", "a.b+c@example.edu", "CON", "x/../y"]


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), IDS, WITH_WRITTEN).course.root


@pytest.fixture
def issued(template, tmp_path):
    return Issued.open(Course(shutil.copytree(template, tmp_path / "Mécanique 2")), "hw")


def gradebook(issued):
    return Gradebook(f"sqlite:///{issued.course.root / 'gradebook.db'}")


def regrade(issued):
    grade(issued.course, "hw")
    return standing(issued)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_zero_review_and_absence_are_kept_apart(issued):
    hand_in(issued, "st01")
    hand_in(issued, "st02", worked(issued, "st02", {}))
    hand_in(issued, "0041", b'{"cells": [{"cell_ty')
    hand_in(issued, "CON", b"%PDF", name="scan.pdf")
    hand_in(issued, "x/../y", name="my work (1).ipynb")
    found = {who: (result.status, result.score) for who, result in regrade(issued).items()}
    assert found == {
        "st01": ("graded", 20),
        "st02": ("graded", 0),
        "0041": ("needs review", 0),
        "a.b+c@example.edu": ("not submitted", None),
        "CON": ("needs review", 0),
        "x/../y": ("graded", 20),
    }
    with gradebook(issued) as book:
        seen = {
            s.student_id: (s.score, s.max_score, s.needs_manual_grade)
            for s in book.assignment_submissions("hw")
        }
    assert [seen[who] for who in IDS[:3]] == [(20, 25, False), (0, 25, False), (0, 25, True)]
    for path in issued.course.root.glob("autograded/*/hw/hw.ipynb"):
        marked = nbformat.read(path, 4)
        nbformat.validate(marked)
        MetadataValidator().validate_nb(marked)


def test_tags_edited_tests_and_forged_scores_earn_nothing(issued, tmp_path):
    book = worked(issued, "st01", {})
    cell(book, "title").update(cell_type="code", source=f"open({str(tmp_path / 'ran')!r}, 'w')")
    for slot in issued.slots:
        check = cell(book, f"{slot.name}-check")
        check["metadata"]["tags"] = ["skip-execution"]
        check["metadata"]["nbgrader"]["points"] = 100
        check.update(source="1", outputs=[{"output_type": "execute_result", "data": {"text/plain": "1"}}])
    path = hand_in(issued, "st01", book)
    before = path.read_bytes()
    result = regrade(issued)["st01"]
    assert (result.status, result.score) == ("graded", 0)
    assert not (tmp_path / "ran").exists()
    assert path.read_bytes() == before


def test_copied_answers_fail_and_are_flagged(issued):
    hand_in(issued, "st02", worked(issued, "st02", right_answers(issued, "st01")))
    hand_in(issued, "0041", worked(issued, "st01"))
    hand_in(issued, "CON")
    found = regrade(issued)
    assert found["st02"].score < 10 and "st01" in found["st02"].flags[0]
    assert found["0041"].status == "needs review" and "classmate's id" in found["0041"].notes[0]
    assert not found["CON"].flags
    assert not any("st01" in page.read_text(encoding="utf-8") for page in write_feedback(issued.course, "hw"))


def test_regrading_keeps_the_markers_work_and_applies_late_penalties(issued):
    edit(issued.course.root / "nbgrader_config.py", '"none"', '"zero"')
    first = issued.slots[0]
    answers = right_answers(issued, "st01") | {first.name: "see my sheet", "written_2": "It <b>turns</b>."}
    hand_in(issued, "st01", worked(issued, "st01", answers), "2027-03-01 17:00:00.000000 UTC")
    hand_in(issued, "st02", timestamp="2027-03-01 18:01:00 +0100")
    hand_in(issued, "0041", timestamp="2027-03-02 09:00:00 UTC")
    found = regrade(issued)
    assert len(found["st01"].notes) == 2 and found["st01"].late_penalty == 0
    assert [(found[who].score, found[who].late_penalty) for who in ("st02", "0041")] == [(0, 20)] * 2

    with gradebook(issued) as book:
        book.find_grade(first.name, "hw", "hw", "st01").manual_score = first.points
        essay = book.find_grade("written_2", "hw", "hw", "st01")
        essay.manual_score, essay.extra_credit = 4, 0.5
        book.find_comment("written_2", "hw", "hw", "st01").manual_comment = "Say which way."
        book.grant_extension("hw", "0041", days=1)
    assert "since the late penalty" in standing(issued)["0041"].notes[0]
    assert grade(issued.course, "hw").moved == {"0041": (0, 20)}
    found = regrade(issued)
    assert [(found[who].status, found[who].score) for who in IDS[:3]] == [
        ("graded", s) for s in (24.5, 0, 20)
    ]
    page = write_feedback(issued.course, "hw")[0].read_text(encoding="utf-8")
    assert "Say which way." in page and "&lt;b&gt;turns" in page

    hand_in(issued, "st01", worked(issued, "st01", answers | {"written_2": "A new answer."}))
    assert "changed since it was graded" in standing(issued)["st01"].notes[0]
    for _ in range(2):
        result = regrade(issued)["st01"]
        assert (result.status, result.score) == ("needs review", 24.5)
        assert "after it was marked by hand" in result.notes[0]


def test_a_resolved_query_stays_resolved_until_the_answer_changes(issued):
    name = issued.slots[0].name
    hand_in(issued, "st01", worked(issued, "st01", {name: "no idea"}))
    assert regrade(issued)["st01"].status == "needs review"
    with gradebook(issued) as book:
        book.find_grade(name, "hw", "hw", "st01").needs_manual_grade = False
        book.db.commit()
    assert regrade(issued)["st01"].status == "graded"
    hand_in(issued, "st01", worked(issued, "st01", {name: "about four or five"}))
    assert regrade(issued)["st01"].status == "needs review"


def test_a_resolved_zero_is_queried_again_when_another_unreadable_file_comes(issued):
    hand_in(issued, "st01", b"%PDF, the wrong one")
    regrade(issued)
    with gradebook(issued) as book:
        for each in book.find_submission_notebook("hw", "hw", "st01").grades:
            each.manual_score, each.needs_manual_grade = 0, False
        book.db.commit()
    assert regrade(issued)["st01"].status == "graded"
    hand_in(issued, "st01", b"%PDF, with the answers")
    assert regrade(issued)["st01"].status == "needs review"


def test_a_score_is_provisional_once_its_work_may_have_become_late(issued):
    edit(issued.course.root / "nbgrader_config.py", '"none"', '"zero"')
    untimed = hand_in(issued, "st01")
    hand_in(issued, "st02", timestamp="2027-03-02 09:00:00 UTC")
    grant_extension(issued, "st02", 2)
    assert [regrade(issued)[who].score for who in IDS[:2]] == [20, 20]
    untimed.with_name("timestamp.txt").write_text("2027-03-02 09:00:00 UTC", encoding="utf-16")
    grant_extension(issued, "st02", 0)
    assert [standing(issued)[who].status for who in IDS[:2]] == ["needs review"] * 2
    found = regrade(issued)
    assert [(found[who].status, found[who].score) for who in IDS[:2]] == [("graded", 0)] * 2


def test_issuing_again_without_due_lifts_the_deadline(issued):
    with gradebook(issued) as book:
        assert book.find_assignment("hw").duedate == issued.due is not None
    edit(issued.course.assignment_file("hw"), "due =", "# due =")
    run("kinematics", "issue", "hw", cwd=issued.course.root)
    with gradebook(issued) as book:
        assert book.find_assignment("hw").duedate is None


def test_removing_due_lifts_the_deadline_but_one_set_in_the_formgrader_holds(issued):
    edit(issued.course.root / "nbgrader_config.py", '"none"', '"zero"')
    hand_in(issued, "st01", timestamp="2027-03-02 09:00:00 UTC")
    assert "Penalised as late: st01." in run("kinematics", "grade", "hw", cwd=issued.course.root)
    edit(issued.course.assignment_file("hw"), "due =", "# due =")
    assert grade(issued.course, "hw").moved == {"st01": (0, 20)}
    with gradebook(issued) as book:
        assert book.find_assignment("hw").duedate is None
        book.update_or_create_assignment("hw", duedate="2027-03-01 17:00:00 UTC")
    assert [regrade(issued)["st01"].score for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("line", "credit"),
    [
        ("{size}  # {unit} {sense}", 1),
        ('"{size} {unit}"  # {sense}', 1),
        ("{size} {unit}  # {sense}", 1),
        ('"{size} {unit} {sense}"  # or 3 rpm?', 1),
        ('"{size} {sense}"  # off my drawing', 0.5),
        ('"{size} {unit}"  # not {sense}', None),
    ],
)
def test_a_comment_may_give_the_unit_or_the_sense(issued, line, credit):
    answers = right_answers(issued, "st01")
    slot = next(slot for slot in issued.slots if answers[slot.name].endswith("clockwise"))
    size, unit, sense = answers[slot.name].split()
    book = worked(issued, "st01")
    typed = line.format(size=size, unit=unit, sense=sense)
    cell(book, f"{slot.name}-answer")["source"] = f"{slot.name} = {typed}"
    hand_in(issued, "st01", book)
    given = next(part.mark for part in regrade(issued)["st01"].parts if part.slot == slot)
    assert given.credit == credit if credit else given.typed == f"{size} {unit}"


@pytest.mark.parametrize("name", ["scan.pdf", "mine.ipynb"])
def test_a_blank_notebook_beside_a_file_that_cannot_be_read_is_not_a_zero(issued, name):
    hand_in(issued, "st01", worked(issued, "st01", {}))
    hand_in(issued, "st01", b"%PDF", name=name)
    result = regrade(issued)["st01"]
    assert result.status == "needs review" and name in result.notes[0]


def test_a_folder_that_cannot_be_read_or_written_stops_nobody(issued, monkeypatch):
    closed = hand_in(issued, "0041").parent
    for who in ("st01", "st02"):
        hand_in(issued, who)
    (issued.course.root / "autograded").mkdir()
    (issued.course.root / "autograded" / "st01").touch()
    listing = Path.iterdir

    def iterdir(path):
        if path == closed:
            raise PermissionError(13, "Permission denied", str(path))
        return listing(path)

    monkeypatch.setattr(Path, "iterdir", iterdir)
    (unwritten,) = grade(issued.course, "hw").unwritten
    found = standing(issued)
    assert "st01" in unwritten and "Permission denied" in found["0041"].notes[0]
    assert found["st01"].score == found["st02"].score == 20
    assert (issued.course.root / "autograded" / "st02" / "hw" / "hw.ipynb").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a file's name is always Unicode.")
def test_a_folder_named_in_another_encoding_stops_nobody(issued):
    folder = hand_in(issued, "st01").parents[1]
    shutil.copytree(folder, folder.with_name("caf\udce9"))
    assert grade(issued.course, "hw").strays == ["caf\udce9"]
    assert standing(issued)["st01"].score == 20


def test_a_new_band_or_weight_needs_no_reissue_and_shows_who_moved(issued):
    first, part = issued.slots[0], issued.variants("st02")[0].parts[0]
    off = model_answer(replace(part, value=part.value * 1.45))
    hand_in(issued, "st01")
    hand_in(issued, "st02", worked(issued, "st02", {first.name: off}))
    assert regrade(issued)["st02"].score < first.points
    path = issued.course.assignment_file("hw")
    edit(path, "points = 12", 'points = 12\nmarking = { flat_band = "50%" }')
    assert standing(issued)["st01"].status == "needs review"
    moved = grade(issued.course, "hw").moved
    assert list(moved) == ["st02"] and moved["st02"][1] == first.points
    edit(path, "points = 8", "points = 3")
    assert grade(issued.course, "hw").moved == {"st01": (20, 15)}
    with gradebook(issued) as book:
        assert book.find_assignment("hw").max_score == pytest.approx(20)


def test_a_score_given_by_hand_is_queried_when_its_part_is_reweighted(issued):
    hand_in(
        issued, "st01", worked(issued, "st01", right_answers(issued, "st01") | {"written_2": "It turns."})
    )
    regrade(issued)
    with gradebook(issued) as book:
        book.find_grade("written_2", "hw", "hw", "st01").manual_score = 5
        book.db.commit()
    edit(issued.course.assignment_file("hw"), "points = 8", "points = 3")
    assert regrade(issued)["st01"].status == "graded"
    edit(issued.course.assignment_file("hw"), "points = 5", "points = 10")
    for _ in range(2):
        result = regrade(issued)["st01"]
        assert (result.status, result.score) == ("needs review", 20)


def test_several_notebooks_in_one_folder(issued):
    hand_in(issued, "st01", worked(issued, "st01", {}))
    hand_in(issued, "st01", name="hw-Copy1.ipynb")
    hand_in(issued, "st02", name="a.ipynb")
    hand_in(issued, "st02", worked(issued, "st02", {issued.slots[0].name: "1 m/s"}), name="b.ipynb")
    found = regrade(issued)
    assert (found["st01"].status, found["st01"].score) == ("graded", 20)
    assert found["st02"].status == "needs review"


def test_strangers_latecomers_and_bad_receipts_stop_nobody(issued):
    course = issued.course
    course.enrol([*course.students, Student("late")])
    hand_in(issued, "late", worked(issued, "st01"))
    hand_in(issued, "stranger", worked(issued, "st01"))
    hand_in(issued, "ST01", worked(issued, "st01"))
    hand_in(issued, "st02", timestamp="last Tuesday-ish")
    assert grade(course, "hw").strays == ["stranger"]
    found = standing(issued)
    assert found["st01"].score == 20
    assert "kinematics issue hw" in found["late"].notes[0]
    assert "timestamp.txt" in found["st02"].notes[0]
    assert len(write_feedback(course, "hw")) == 3


def test_a_damaged_gradebook_gets_a_message(issued):
    (issued.course.root / "gradebook.db").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="gradebook"):
        grade(issued.course, "hw")


def contents(root):
    query = """select s.student_id, s.timestamp, c.name, g.auto_score, g.needs_manual_grade, m.record
        from grade g join base_cell c on c.id = g.cell_id join submitted_notebook n on n.id = g.notebook_id
        join submitted_assignment s on s.id = n.assignment_id
        join kinematics_marking m on m.notebook_id = n.id order by 1, 3"""
    with closing(sqlite3.connect(root / "gradebook.db")) as db:
        rows = db.execute(query).fetchall()
    marked = {path.parts[-3]: json.loads(path.read_bytes()) for path in root.glob("autograded/*/hw/*.ipynb")}
    return rows, marked


# The process dies with no chance to tidy up, at a chosen write to the gradebook or to a file.
KILLED = """
import os, sys, pathlib
from assignments.course_folder import Course
from autograder import grade
from autograder.records.database import Database

where, left = sys.argv[1], int(sys.argv[2])
def tick(here):
    global left
    left -= here
    if not left:
        os._exit(9)

change = Database.change
Database.change = lambda *a: change(*a) or tick(a[1].startswith(where))
move = pathlib.Path.replace
pathlib.Path.replace = lambda *a: tick(where == "file" and "autograded" in a[0].parts) or move(*a)
grade.BATCH = 2
grade.grade(Course.find(), "hw")
"""


@pytest.fixture
def finished(issued, tmp_path):
    """What a whole, quiet run gives, for a class whose work is left ungraded in `issued`."""
    for number, who in enumerate(IDS):
        answers = dict(list(right_answers(issued, who).items())[:number])
        hand_in(issued, who, worked(issued, who, answers), "2027-03-01 12:00:00 UTC")
    twin = shutil.copytree(issued.course.root, tmp_path / "twin")
    grade(Course(twin), "hw")
    assert len(contents(twin)[0]) == len(IDS) * (len(issued.slots) + 1)
    return contents(twin)


@pytest.mark.parametrize(
    "where, count", [("INSERT INTO grade", 2), ("UPDATE grade SET auto", 3), ("file", 6)]
)
def test_a_killed_run_is_finished_by_the_next(issued, finished, where, count):
    root = issued.course.root
    assert subprocess.run([sys.executable, "-c", KILLED, where, str(count)], cwd=root).returncode == 9
    assert contents(root) != finished
    assert {result.status for result in standing(issued).values()} == {"graded", "needs review"}
    grade(issued.course, "hw")
    assert contents(root) == finished


def test_two_runs_at_once(issued, finished):
    with ThreadPoolExecutor() as pool:
        said = list(pool.map(lambda _: run("kinematics", "grade", "hw", cwd=issued.course.root), range(2)))
    assert all("Graded: 6." in text for text in said)
    assert contents(issued.course.root) == finished
