"""A person keeps their problems, work and marks, whatever they are called and whatever stops the command."""

import itertools
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from assignments.course_folder import Course
from assignments.roster.students import Student
from autograder import enrolment
from kinematics_core.errors import InputError
from tests.courses import make_course
from tests.platforms import ONE_PROBLEM, Office, notebook_of

pytestmark = pytest.mark.slow

ANN = Student("ann", "Ann Alder", "ann@example.edu", platform_ids={"canvas_id": "1", "number": "901"})
BO = Student("bo", "Bo Birch", "bo@example.edu", platform_ids={"canvas_id": "2", "number": "902"})
ABSENT = "not submitted"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Ann has full marks, late but with an extension. Bo has none."""
    folder = tmp_path_factory.mktemp("model")
    office = Office(make_course(folder / "first", [ANN, BO], ONE_PROBLEM).course.root, folder)
    files = {"ann": notebook_of(office.issued, "ann"), "bo": notebook_of(office.issued, "bo", {})}
    office.collect({f"HW_{who}_attempt_2027-03-02-09-00-00_hw.ipynb": data for who, data in files.items()})
    office("extend", "hw", "ann", "--days", 3)
    assert office.outcomes() == {"ann": 6, "bo": 0}
    return office.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def enrol(office, *students, **options):
    return enrolment.enrol(Course(office.root), students, **options)


@pytest.mark.parametrize(
    "now",
    [
        replace(ANN, id="x/1", name="Someone Else", email=""),
        replace(ANN, id="ANN"),
        Student("acedar", "Ann Cedar", platform_ids={"number": "901"}),
        Student("ann@example.edu", "Ann Cedar", "ann@example.edu"),
    ],
    ids=["Canvas ID", "case", "number", "address"],
)
def test_any_identifier_carries_a_student_over(office, now):
    assert enrol(office, now, BO).renamed == {"ann": now.id}
    assert office.outcomes() == {now.id: 6, "bo": 0}


def test_two_students_who_swap_logins(office):
    enrol(office, replace(ANN, id="bo"), replace(BO, id="ann"))
    assert office.outcomes() == {"bo": 6, "ann": 0}


def test_an_attempt_under_each_login_is_the_same_student_s(office):
    later = notebook_of(office.issued, "bo")
    office("rename", "bo", "bcedar")
    office("extend", "hw", "bcedar", "--days", 3)
    office.collect({"HW_bcedar_attempt_2027-03-02-10-00-00_hw.ipynb": later})
    assert office.outcomes() == {"ann": 6, "bcedar": 6}


def test_a_newcomer_who_gets_a_leaver_s_login_gets_nothing_else_of_theirs(office):
    enrol(office, Student("ann", "Cy Cedar", platform_ids={"canvas_id": "3"}), BO)
    assert not office.issued.has("ann") and office.outcomes() == {"ann": ABSENT, "bo": 0}
    enrol(office, replace(ANN, id="ann2"), add=True)
    assert office.outcomes()["ann2"] == 6


def test_a_number_that_has_passed_to_someone_else_is_asked_about(office):
    cy = Student("cy", "Cy Cedar", platform_ids={"number": "901"})
    with pytest.raises(InputError, match=r"Is Cy Cedar \(cy\) the same person as Ann Alder"):
        enrol(office, cy, BO)
    done = enrol(office, cy, BO, new=["cy"])
    assert (done.new, done.dropped, done.renamed) == (["cy"], ["ann"], {})


@pytest.mark.parametrize("remembered", [True, False], ids=["dropped now", "dropped by the first release"])
def test_a_student_who_was_enrolled_again_under_another_id_is_made_one(office, remembered):
    problems = office.issued.views("ann")
    assert "kinematics rename" in "".join(enrol(office, Student("cy", "Cy Cedar"), BO).lines())
    office("issue", "hw")
    if not remembered:
        path = office.root / "private/class.json"
        path.write_text(json.dumps({"students": json.loads(path.read_bytes())["students"]}), encoding="utf-8")
    office("rename", "ann", "cy")
    assert office.issued.views("cy") == problems and office.outcomes() == {"cy": 6, "bo": 0}


def test_one_classmate_cannot_be_renamed_over_another(office):
    with pytest.raises(InputError, match="Both 'ann' and 'bo' are in the class"):
        office("rename", "ann", "bo")
    office("leave-out", "ann")
    with pytest.raises(InputError, match="hold work"):
        office("rename", "ann", "bo")


class Killed(BaseException):
    pass


def killed_at(count, monkeypatch, action):
    """Whether `action` was stopped at its so-manyth move of a file."""
    moves = itertools.count(1)

    def stopping(move):
        def step(*arguments):
            if next(moves) == count:
                raise Killed
            return move(*arguments)

        return step

    with monkeypatch.context() as patch:
        for name in ("replace", "rename"):
            patch.setattr(Path, name, stopping(getattr(Path, name)))
        try:
            action()
        except Killed:
            return True
    return False


def test_a_rename_that_is_killed_gives_no_wrong_mark_and_can_be_finished(model, tmp_path, monkeypatch):
    swapped = replace(ANN, id="bo"), replace(BO, id="ann")
    for count in itertools.count(2, 3):
        office = Office(model, tmp_path / str(count))
        if not killed_at(count, monkeypatch, lambda office=office: enrol(office, *swapped)):
            break
        try:
            assert office.outcomes() in ({"ann": 6, "bo": 0}, {"bo": 6, "ann": 0})
        except InputError as error:
            assert "cut short" in str(error)
        enrol(office, *swapped)
        assert office.outcomes() == {"bo": 6, "ann": 0}
    assert count > 10


def entries(office):
    course = Course(office.root)
    with course.locked():
        return len(course.history.entries)


def test_a_collect_that_is_killed_gives_no_wrong_mark_and_can_be_finished(model, tmp_path, monkeypatch):
    entered = []
    for count in itertools.count(1):
        office = Office(model, tmp_path / str(count))
        office("extend", "hw", "bo", "--days", 3)
        files = {"HW_bo_attempt_2027-03-02-10-00-00_hw.ipynb": notebook_of(office.issued, "bo")}
        before = entries(office)
        if not killed_at(count, monkeypatch, lambda office=office, files=files: office.collect(files)):
            break
        # Until the entry is written nothing has been collected, and after that any command finishes the job.
        entered.append(entries(office) > before)
        assert office.outcomes()["bo"] == (6 if entered[-1] else 0)
        office.collect(files)
        assert office.outcomes() == {"ann": 6, "bo": 6}
    assert count > 5 and entered == sorted(entered) and set(entered) == {False, True}


def test_a_course_of_the_first_release_keeps_its_scores_through_every_change(tmp_path):
    office = Office(Path(__file__).parents[1] / "released/course", tmp_path)
    before = {who: (row["score"], row["status"]) for who, row in office.rows().items()}
    students = Course(office.root).students
    office("collect", "hw")
    office("rename", students[0].id, "renamed")
    enrol(office, *Course(office.root).students[:-1])
    enrol(office, students[-1], add=True)
    office("collect", "hw", shutil.copy(next(office.root.glob("received/hw/0002*")), tmp_path))
    before["renamed"] = before.pop(students[0].id)
    assert {who: (row["score"], row["status"]) for who, row in office.rows().items()} == before


def test_an_enrolment_that_is_killed_does_not_hide_a_returning_student_s_work(model, tmp_path, monkeypatch):
    for count in itertools.count(1):
        office = Office(model, tmp_path / str(count))
        enrol(office, BO, replace=True)
        office.collect(
            {"HW_ann_attempt_2027-03-02-10-00-00_hw.ipynb": notebook_of(office.issued, "ann") + b" "}
        )
        if not killed_at(count, monkeypatch, lambda office=office: enrol(office, ANN, BO)):
            break
        assert office.outcomes().get("ann") in (None, 6)
        enrol(office, ANN, BO)
        assert office.outcomes() == {"ann": 6, "bo": 0}
    assert count > 4
