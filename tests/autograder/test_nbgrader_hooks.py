"""nbgrader's stock commands, run as a person would run them in a course."""

import csv
import json
import shutil
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook

from assignments.course_folder import Course
from autograder.grade import grade
from tests.courses import cell, hand_in, make_course, right_answers, run, standing, worked

pytestmark = pytest.mark.slow


def scores(root):
    with Gradebook(f"sqlite:///{root / 'gradebook.db'}") as book:
        return {
            (submission.student_id, given.name): (given.score, given.needs_manual_grade)
            for submission in book.assignment_submissions("hw")
            for given in submission.notebooks[0].grades
        }


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange does not work on Windows")
def test_the_stock_commands_give_the_same_scores(tmp_path):
    ids = ["right", "blank", "copier", "twice", "renamed", "cut", "late", "absent"]
    issued = make_course(tmp_path / "course", ids)
    root, home = issued.course.root, tmp_path / "home"
    for folder in (home, tmp_path / "exchange"):
        folder.mkdir()
    exchange = (
        f"c.Exchange.root = {str(tmp_path / 'exchange')!r}\nc.Exchange.cache = {str(tmp_path / 'cache')!r}\n"
    )
    with (root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(exchange + 'c.LateSubmissionPlugin.penalty_method = "zero"\n')
    (home / "nbgrader_config.py").write_text(exchange + 'c.CourseDirectory.course_id = "course"', "utf-8")
    edit = issued.course.assignment_file("hw")
    edit.write_text(edit.read_text("utf-8").replace("2027", "2099"), "utf-8")

    ours = json.loads((root / "release/hw/hw.ipynb").read_bytes())
    run("nbgrader", "generate_assignment", "hw", "--force", cwd=root)
    run("nbgrader", "release_assignment", "hw", cwd=root)
    run("nbgrader", "fetch_assignment", "hw", cwd=home)
    assert [path.name for path in (home / "hw").iterdir()] == ["hw.ipynb"]
    assert json.loads((home / "hw/hw.ipynb").read_bytes()) == ours
    book = worked(issued, "right")
    cell(book, "student-id")["source"] += f"\nopen({str(tmp_path / 'ran')!r}, 'w')"
    (home / "hw/hw.ipynb").write_text(json.dumps(book), "utf-8")
    run("nbgrader", "submit", "hw", cwd=home, USER="right", LOGNAME="right", JUPYTERHUB_USER="right")
    run("nbgrader", "collect", "hw", cwd=root)
    # The exchange files the work under whoever runs the test.
    next((root / "submitted").iterdir()).rename(root / "submitted" / "right")

    hand_in(issued, "blank", worked(issued, "blank", {}))
    hand_in(issued, "copier", worked(issued, "copier", right_answers(issued, "right")))
    twice = worked(issued, "twice")
    hand_in(issued, "twice", twice | {"cells": twice["cells"] * 2})
    hand_in(issued, "renamed", name="hw (1).ipynb")
    hand_in(issued, "cut", json.dumps(worked(issued, "cut")).encode()[:-1500])
    hand_in(issued, "late", timestamp="2099-03-02 00:00:00 UTC")
    twin = shutil.copytree(root, tmp_path / "twin")

    run("nbgrader", "autograde", "hw", cwd=root)
    grade(Course(twin), "hw")
    assert scores(root) == scores(twin)
    assert not (tmp_path / "ran").exists()

    run("nbgrader", "generate_feedback", "hw", cwd=root)
    page = (root / "feedback/right/hw/hw.html").read_text("utf-8")
    assert right_answers(issued, "right")[issued.slots[0].name] in page
    assert "HIDDEN TESTS" not in page and "Traceback" not in page
    run("nbgrader", "release_feedback", "hw", "--CourseDirectory.student_id=right", cwd=root)

    run("nbgrader", "export", cwd=root)
    with (root / "grades.csv").open(encoding="utf-8") as file:
        exported = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert exported == pytest.approx({who: result.score or 0 for who, result in standing(issued).items()})
    assert [exported[who] for who in ("right", "twice", "renamed")] == pytest.approx([20] * 3)
    assert [exported[who] for who in ("blank", "late", "absent")] == pytest.approx([0] * 3)
    assert exported["copier"] < 10
    assert standing(issued)["cut"].status == "needs review"

    # Either door can follow the other.
    grade(issued.course, "hw")
    run("nbgrader", "autograde", "hw", "--force", cwd=twin)
    assert scores(root) == scores(twin)


def test_without_the_configuration_every_test_cell_fails_loudly(tmp_path):
    issued = make_course(tmp_path, ["st01"])
    hand_in(issued, "st01")
    (tmp_path / "nbgrader_config.py").unlink()
    run("nbgrader", "autograde", "hw", cwd=tmp_path)
    assert {score for score, _ in scores(tmp_path).values()} == {0}
    marked = nbformat.read(tmp_path / "autograded/st01/hw/hw.ipynb", 4)
    for slot in issued.slots:
        assert "nbgrader_config.py" in cell(marked, f"{slot.name}-check").outputs[-1].evalue
    assert standing(issued)["st01"].status == "needs review"


def test_an_ordinary_assignment_in_the_same_course_is_run_as_usual(tmp_path):
    make_course(tmp_path, ["st01"])

    def graded(source, grade_id, **role):
        nothing = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        return nbformat.v4.new_code_cell(
            source, metadata={"nbgrader": nothing | role | {"grade_id": grade_id}}
        )

    cells = [
        graded("### BEGIN SOLUTION\nx = 42\n### END SOLUTION", "answer", solution=True),
        graded("assert x == 6 * 7", "test", grade=True, points=3),
    ]
    book = nbformat.v4.new_notebook(
        cells=cells, metadata={"kernelspec": {"name": "python3", "display_name": ""}}
    )
    for folder in ("source/sums", "submitted/st01/sums"):
        (tmp_path / folder).mkdir(parents=True)
        nbformat.write(book, tmp_path / folder / "one.ipynb")
    run("nbgrader", "generate_assignment", "sums", cwd=tmp_path)
    assert "x = 42" not in (tmp_path / "release/sums/one.ipynb").read_text("utf-8")
    run("nbgrader", "autograde", "sums", cwd=tmp_path)
    run("nbgrader", "generate_feedback", "sums", cwd=tmp_path)
    assert "Score: 3.0 / 3.0" in (tmp_path / "feedback/st01/sums/one.html").read_text("utf-8")
