"""A student who joins late gets the class's problem, whatever has become of its family since."""

import re
import shutil
from pathlib import Path

import pytest

from assignments.amend import amend, family_text
from assignments.authoring.family import load_family
from assignments.course_folder import Course
from assignments.issue import issue
from assignments.issued import Issued, outline_file
from assignments.roster.students import Student
from assignments.storage import read_stored, write_stored
from kinematics_core.errors import InputError

ROOT = Path(__file__).parents[2]
OWN = (ROOT / "assignments/families/0.1/four-bar-velocities.toml").read_text(encoding="utf-8")
EDITS = {
    "words": lambda text: text.replace("four-bar", "four-link"),
    "sense": lambda text: text.replace("rpm {", "rad/s {"),
    "range": lambda text: re.sub(r"(?m)^(speed|rpm) = \"\d.*", r'\1 = "1001 to 1099"', text),
}


@pytest.fixture
def course(tmp_path):
    course = Course.create(tmp_path, "a secret")
    course.enrol(map(Student, ["st01", "st02"]))
    (tmp_path / "own.toml").write_text(OWN, encoding="utf-8")
    course.assignment_file("hw").write_text('[[problems]]\nfamily = "own.toml"', encoding="utf-8")
    issue(course, "hw")
    return course


def joined(course):
    course.enrol([*course.students, Student("late")])
    return issue(course, "hw").issued.variants("late")


def edit(course, how):
    assert EDITS[how](OWN) != OWN
    (course.root / "own.toml").write_text(EDITS[how](OWN), encoding="utf-8")


def as_the_first_release_left_it(course):
    outline = read_stored(outline_file(course, "hw"))
    del outline["problems"][0]["text"]
    write_stored(outline_file(course, "hw"), outline)


@pytest.mark.parametrize("how", [*EDITS, "deleted"])
def test_an_edit_after_issue_does_not_reach_a_late_joiner_alone(course, tmp_path_factory, how):
    twin = Course(shutil.copytree(course.root, tmp_path_factory.mktemp("twin") / "course"))
    edit(course, how) if how in EDITS else (course.root / "own.toml").unlink()
    assert joined(course) == joined(twin)


@pytest.mark.parametrize("how", EDITS)
def test_with_no_stored_copy_an_edited_family_raises_a_question(course, how):
    as_the_first_release_left_it(course)
    edit(course, how)
    with pytest.raises(InputError, match="edited since.*kinematics reword hw 1"):
        joined(course)
    (course.root / "own.toml").write_text(OWN, encoding="utf-8")
    assert issue(course, "hw").new == 1


def test_a_late_joiner_to_a_released_course_gets_its_parts_and_its_words(tmp_path):
    course = Course(shutil.copytree(ROOT / "tests/released/course", tmp_path / "course"))
    classmate = Issued.open(course, "hw").variants(course.students[0].id)

    def asked(variant):
        return [(part.name, part.kind, part.weight, part.prompt) for part in variant.parts], [*variant.givens]

    assert list(map(asked, joined(course))) == list(map(asked, classmate))


@pytest.mark.parametrize(
    "path", sorted((ROOT / "assignments/families/0.1").glob("*.toml")), ids=lambda p: p.stem
)
def test_each_family_of_the_first_release_still_gives_a_variant(path):
    assert load_family(path).variant(1).parts


def test_a_late_joiner_gets_the_amended_problem(course):
    issued = Issued.open(course, "hw")
    amend(issued, 1, EDITS["words"](family_text(issued, 1)), keys=False).store()
    assert "four-link" in joined(course)[0].statement


def test_a_family_with_a_given_that_no_key_follows_is_not_issued(course):
    idle = OWN.replace("[givens]", "[givens]\nmass = [1, 2]").replace("four-bar", "{mass} kg four-bar")
    (course.root / "own.toml").write_text(idle.replace('title = "{mass} kg', 'title = "'), encoding="utf-8")
    with pytest.raises(InputError, match="problem 1.*varies 'mass'"):
        issue(course, "hw", afresh=True)
