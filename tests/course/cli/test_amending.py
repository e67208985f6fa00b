"""`reword` and `correct`: a problem changes after issue, and nobody's numbers do."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from assignments import amend as amending
from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import Student
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, worked
from tests.platforms import Office

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[3]
SOUND = (ROOT / "assignments/families/0.1/four-bar-velocities.toml").read_text(encoding="utf-8")
# The statement says rpm, and the keys were worked for rad/s.
FAULTY = SOUND.replace("{speed} rpm {sense}", "{speed} rad/s {sense}").replace("chain ABCD", "chian ABCD")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    root = tmp_path_factory.mktemp("model")
    (root / "own.toml").write_text(FAULTY, encoding="utf-8")
    issued = make_course(root, assignment='[[problems]]\nfamily = "own.toml"\nparts = ["v_C"]\npoints = 6')
    # st01 works what the statement says, and st02 somehow has the faulty key.
    hand_in(issued, "st01", worked(issued, "st01", {"v_C": f"{key(issued, 'st01') * math.pi / 30} m/s"}))
    hand_in(issued, "st02")
    return root


@pytest.fixture
def office(model, tmp_path):
    office = Office(model, tmp_path)
    office("grade", "hw")
    return office


def key(issued, who):
    return issued.variants(who)[0].parts[0].value


def everyone(issued):
    return [issued.variants(student.id) for student in issued.course.students]


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_rewording_changes_the_words_and_nothing_else(office):
    before, marks = everyone(office.issued), office.outcomes()
    edit(office.root / "own.toml", "chian", "chain")
    said = office("reword", "hw", 1)
    assert "chain ABCD" in said and "No score would move" in said and everyone(office.issued) == before
    office("reword", "hw", 1, "--yes")
    mended = [(replace(each, statement=each.statement.replace("chian", "chain")),) for (each,) in before]
    assert everyone(office.issued) == mended != before
    assert office.outcomes() == marks
    assert (office.root / "release/hw/hw.html").exists()


def test_rewording_refuses_to_change_a_key(office):
    edit(office.root / "own.toml", "rad/s", "rpm")
    with pytest.raises(InputError, match="changes the answers"):
        office("reword", "hw", 1, "--yes")


def test_correcting_says_whose_marks_would_move_and_then_moves_them(office):
    before, marks = office.issued, office.outcomes()
    assert marks["st01"] < 6 == marks["st02"]
    edit(office.root / "own.toml", "rad/s", "rpm")
    said = office("correct", "hw", 1)
    assert f"st01: {marks['st01']:g} -> 6" in said and "st02: 6 ->" in said and office.outcomes() == marks
    office("correct", "hw", 1, "--yes")
    after = office.outcomes()
    assert after["st02"] < 6 == after["st01"] and f"st02: 6 -> {after['st02']:g}" in said
    for who in ("st01", "st02", "st03"):
        assert office.issued.variants(who)[0].givens == before.variants(who)[0].givens
        assert key(office.issued, who) == pytest.approx(key(before, who) * math.pi / 30)


def test_a_mark_by_hand_against_a_faulty_key_goes_back_to_review(office):
    office("score", "hw", "st01", "1(a)", 1)
    office("score", "hw", "st02", "1(a)", 5)
    edit(office.root / "own.toml", "chian", "chain")
    office("reword", "hw", 1, "--yes")
    assert office.outcomes()["st01"] == 1
    edit(office.root / "own.toml", "rad/s", "rpm")
    said = office("correct", "hw", 1, "--yes")
    assert office.outcomes()["st01"] == office.outcomes()["st02"] == "needs review"
    assert "st01, st02" in said
    office("score", "hw", "st01", "1(a)", "--clear")
    office("score", "hw", "st02", "1(a)", "--accept")
    assert office.outcomes() == {"st01": 6, "st02": 5, "st03": "not submitted"}


def test_an_amendment_that_is_cut_short_reaches_nobody(office, monkeypatch):
    before, write, written = everyone(office.issued), amending.write_stored, []

    def failing(path, data):
        written.append(path)
        if len(written) == 3:
            raise KeyboardInterrupt
        write(path, data)

    monkeypatch.setattr(amending, "write_stored", failing)
    with pytest.raises(KeyboardInterrupt):
        amending.amend(office.issued, 1, SOUND, keys=True).store()
    assert everyone(office.issued) == before


def test_an_amendment_does_not_drop_a_student_who_joined_meanwhile(office):
    amendment, course = amending.amend(office.issued, 1, SOUND, keys=True), Course(office.root)
    course.enrol([*course.students, Student("late")])
    office("issue", "hw")
    with pytest.raises(InputError, match="changed meanwhile"):
        amendment.store()


def test_a_shipped_family_of_a_released_course_is_reworded_from_a_copy(tmp_path):
    office = Office(shutil.copytree(ROOT / "tests/released/course", tmp_path / "model"), tmp_path)
    marks, copy = office.outcomes(), office.root / "families" / "hw-1.toml"
    assert str(copy) in office("reword", "hw", 1, "--yes")
    edit(copy, 'statement = """', 'statement = """Draw to scale. ')
    office("reword", "hw", 1, "--yes")
    issued = Issued.open(Course(office.root), "hw")
    assert all(own[0].statement.startswith("Draw to scale.") for own in everyone(issued))
    assert office.outcomes() == marks


@pytest.mark.parametrize(
    "problem, text, cause",
    [
        (2, SOUND, "no problem 2"),
        (1, SOUND.replace('"v C", ', ""), "no part 'v_C'"),
        (1, "title =", "not valid TOML"),
    ],
)
def test_a_bad_amendment_gets_a_message(office, problem, text, cause):
    with pytest.raises(InputError, match=cause):
        office("correct", "hw", problem, office.file("mended.toml", text), "--yes")
