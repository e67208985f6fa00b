"""Small real courses for tests, and students who work in them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from assignments.issue import issue
from assignments.roster.students import Student
from autograder.marking import model_answer
from autograder.nbgrader_setup import create_course, release
from autograder.reports.results import results
from course.simulated import filled_in

TWO_PROBLEMS = """
title = "Velocities"
due = 2027-03-01T17:00:00Z

[[problems]]
family = "four-bar-velocities"
parts = ["v_C", "v_CB", "omega_rocker", "omega_coupler"]
points = 12

[[problems]]
family = "slider-crank-velocities"
parts = ["v_B", "v_BA", "omega_rod", "v_G"]
points = 8
"""
WITH_WRITTEN = TWO_PROBLEMS + 'written = { prompt = "Why does the piston stop?", points = 5 }\n'


def make_course(root, ids=("st01", "st02", "st03"), assignment=TWO_PROBLEMS, name="hw"):
    """An issued and released assignment; `.course` is its course. `ids` may also be Students."""
    course = create_course(root, "0123456789abcdef" * 4)
    course.enrol([each if isinstance(each, Student) else Student(each) for each in ids])
    course.assignment_file(name).write_text(assignment, encoding="utf-8")
    issued = issue(course, name).issued
    release(issued)
    return issued


def right_answers(issued, student_id):
    parts = [part for variant in issued.variants(student_id) for part in variant.parts]
    return {slot.name: model_answer(part) for slot, part in zip(issued.slots, parts, strict=True)}


def released(issued):
    return issued.course.root / "release" / issued.name / f"{issued.name}.ipynb"


def worked(issued, student_id, answers=None):
    """The released notebook as JSON, filled in with these answers or else the right ones."""
    answers = right_answers(issued, student_id) if answers is None else answers
    return filled_in(released(issued).read_bytes(), issued, student_id, answers)


def cell(notebook, cell_id):
    return next(each for each in notebook["cells"] if each.get("id") == cell_id)


def hand_in(issued, student_id, notebook=None, timestamp=None, name=None):
    """Put a notebook, as JSON or bytes, in the student's folder. By default it has the right answers."""
    notebook = worked(issued, student_id) if notebook is None else notebook
    folder = issued.course.submitted(student_id, issued.name)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / (name or f"{issued.name}.ipynb")
    path.write_bytes(notebook if isinstance(notebook, bytes) else json.dumps(notebook, indent=1).encode())
    if timestamp:
        (folder / "timestamp.txt").write_text(timestamp, encoding="utf-8")
    return path


def standing(issued):
    return {result.student.id: result for result in results(issued.course, issued.name)}


def executed(notebook):
    """The notebook after Run All in a real kernel, which stops at the first error."""
    node = nbformat.reads(json.dumps(notebook), as_version=4)
    NotebookClient(node, timeout=300).execute()
    return json.loads(nbformat.writes(node))


def run(program, *arguments, cwd, code=0, **env):
    """Run `nbgrader` or `kinematics` as a person would, and return all that it printed."""
    module = {"kinematics": "course"}.get(program, program)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PATH": path, "PYTHONUTF8": "1"} | env,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr
