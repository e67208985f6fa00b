"""The assignment file, issuing and reissuing, and what the handouts give away."""

import base64
import json
import lzma
import re
import shutil
from datetime import datetime

import nbformat
import pytest

from assignments.assignment_file import read_assignment, ready_assignments, starting_text
from assignments.course_folder import Course, assignment_name
from assignments.handouts.parcel import Parcel
from assignments.issue import issue
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.roster.students import Student
from autograder.nbgrader_setup import create_course, release
from course.handing_out import hand_out
from kinematics_core.errors import InputError
from tests.courses import TWO_PROBLEMS, WITH_WRITTEN, cell, hand_in, make_course, released, right_answers

pytestmark = pytest.mark.slow

IDS = ["first.student@example.edu", "0041207", "41207", "second-student"]
ONE = '[[problems]]\nfamily = "four-bar-velocities"\n'


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), IDS, WITH_WRITTEN).course.root


@pytest.fixture
def issued(template, tmp_path):
    return Issued.open(Course(shutil.copytree(template, tmp_path / "course")), "hw")


def parcel(path):
    return re.search(
        r'student_id, "(.*)"', "".join(cell(json.loads(path.read_bytes()), "problems")["source"])
    )[1]


def unpack(packed, edition, student_id):
    return Parcel(packed, edition).shares(student_id)


def everyone(issued):
    return {who: issued.variants(who) for who in IDS}


def test_each_student_finds_their_own_problems(issued):
    nbformat.validate(nbformat.read(released(issued), 4))
    packed = parcel(released(issued))
    for who in IDS:
        assert tuple(
            share.view for share in unpack(packed, issued.edition, f" {who.upper()} ")
        ) == issued.views(who)
    assert len({issued.variants(who)[0].statement for who in IDS}) == len(IDS)
    assert unpack(packed, issued.edition, "nobody") is None
    with pytest.raises(InputError, match="has been changed"):
        unpack(packed[:-40], issued.edition, IDS[0])


def test_nothing_released_holds_a_key_a_band_the_secret_or_the_class(issued):
    root = issued.course.root
    files = [path for step in ("source", "release") for path in (root / step).rglob("*") if path.is_file()]
    assert len(files) == 2
    for path in files:
        text = path.read_text("utf-8") + lzma.decompress(base64.b64decode(parcel(path))).decode()
        assert not re.search(r'"(value|band|point_bands|slips|carries)"', text)
        hidden = [issued.course.secret.decode(), *IDS[::3], *right_answers(issued, IDS[0]).values()]
        hidden += [f"{abs(part.value):.9f}"[:8] for part in issued.variants(IDS[0])[0].parts]
        assert not [word for word in hidden if word in text]


def test_a_personal_notebook_holds_one_students_problems(issued):
    hand_out(issued.course, "hw", each=True)
    path = issued.course.root / "handouts/hw/hw-0041207.ipynb"
    nbformat.validate(nbformat.read(path, 4))
    assert 'student_id = "0041207"' in cell(json.loads(path.read_bytes()), "student-id")["source"]
    assert [who for who in IDS if unpack(parcel(path), issued.edition, who)] == ["0041207"]
    assert "HIDDEN" not in path.read_text("utf-8")


def test_adding_dropping_and_readmitting_move_nobody(issued):
    course, before = issued.course, everyone(issued)
    course.enrol(map(Student, ["aaa", *reversed(IDS[1:])]))
    handout = issue(course, "hw")
    assert (handout.new, handout.kept) == (1, 3)
    release(handout.issued)
    assert unpack(parcel(released(issued)), issued.edition, "aaa")
    course.enrol(map(Student, IDS))
    assert issue(course, "hw.toml").new == 0
    assert everyone(issued) == before


def test_the_secret_decides_the_problems(issued, tmp_path):
    def drawn(folder, secret):
        course = create_course(tmp_path / folder, secret)
        course.enrol([Student(IDS[0])])
        course.assignment_file("hw").write_text(WITH_WRITTEN, "utf-8")
        return issue(course, "hw").issued.variants(IDS[0])

    assert drawn("same", issued.course.secret.decode()) == issued.variants(IDS[0]) != drawn("other", None)


@pytest.mark.parametrize(
    "text, cause",
    [
        (TWO_PROBLEMS, "lost its written part"),
        (WITH_WRITTEN + ONE, "3 problems instead of 2"),
        (
            re.sub("slider-crank(.*)\nparts.*", r"four-bar\1", WITH_WRITTEN),
            "problem 2 was 'slider-crank-velocities'",
        ),
    ],
)
def test_a_changed_problem_is_never_reissued_silently(issued, text, cause):
    course, before = issued.course, everyone(issued)
    course.assignment_file("hw").write_text(text, "utf-8")
    for step in (issue, Issued.open):
        with pytest.raises(InputError, match=cause):
            step(course, "hw")
    assert everyone(issued) == before
    replaced = issue(course, "hw", afresh=True).issued
    release(replaced)
    assert replaced.edition != issued.edition and everyone(replaced) != before
    assert len({slot.name for slot in replaced.slots}) == len(replaced.slots)
    hand_in(replaced, IDS[0])
    with pytest.raises(InputError, match="has been handed in"):
        issue(course, "hw", afresh=True)


def test_an_interrupted_issue_is_finished_by_the_next(issued):
    def interrupted(students):
        yield from students[:2]
        raise KeyboardInterrupt

    course = issued.course
    twin = Course(shutil.copytree(course.root, course.root.with_name("twin")))
    with pytest.raises(KeyboardInterrupt):
        issue(course, "hw", afresh=True, progress=interrupted)
    assert Issued.open(course, "hw").edition == issued.edition
    assert everyone(issue(course, "hw", afresh=True).issued) == everyone(
        issue(twin, "hw", afresh=True).issued
    )


def test_chosen_parts_and_weights_share_the_points(issued):
    one, two = (slot.part for slot in issued.problems[0].slots[:2])
    text = f'{ONE}points = 10\nparts = ["{two}", "{one}"]\nweights = {{ {one} = 1, {two} = 2 }}'
    issued.course.assignment_file("short").write_text(text, "utf-8")
    short = issue(issued.course, "short").issued
    assert [(slot.name, slot.points) for slot in short.slots] == [(one, 3.33), (two, 6.67)]
    assert [part.name for part in short.variants(IDS[0])[0].parts] == [one, two]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", r"\[\[problems\]\]"),
        ('[problems]\nfamily = "x"', "double brackets"),
        (f'titel = "x"\n{ONE}', "Did you mean 'title'"),
        (f'due = "next week"\n{ONE}', "'due' must be a date"),
        (f"format = 2\n{ONE}", "Upgrade"),
        (f"{ONE}points = -1", "problem 1: 'points'"),
        (f"{ONE}points = nan", "problem 1: 'points'"),
        (f'{ONE}parts = ["nothing"]', "has no part 'nothing'"),
        (f"{ONE}weights = {{ nothing = 1 }}", "has no part 'nothing'"),
        (f"{ONE}marking = {{ flatband = 1 }}", "flat_band"),
        (f"{ONE}written = {{ points = 1 }}", "'prompt'"),
        (ONE.replace("four-bar", "for-bar"), "four-bar-velocities"),
        (ONE * 31, "limit is 30"),
    ],
)
def test_a_bad_file_gets_a_message_and_issues_nothing(issued, text, cause):
    issued.course.assignment_file("bad").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause):
        issue(issued.course, "bad")
    assert not (issued.course.root / "source" / "bad").exists()


def test_deadlines_and_a_problems_own_marking(tmp_path):
    path = tmp_path / "a.toml"
    text = f'due = 2027-03-01T17:00:00+01:00\n[marking]\nflat_band = "5%"\nhold_back = true\n{ONE}'
    path.write_text(text + ONE + "marking = { calculated = true }", "utf-16")
    assignment = read_assignment(path)
    assert assignment.due == datetime(2027, 3, 1, 16)
    rules = [(p.policy.flat_band, p.policy.calculated, p.policy.hold_back) for p in assignment.problems]
    assert rules == [(0.05, False, True), (None, True, True)]


def test_every_starting_file_issues(tmp_path):
    course = create_course(tmp_path)
    course.enrol([Student("st01")])
    for name in ["own", *ready_assignments()]:
        course.assignment_file(name).write_text(starting_text(name), "utf-8")
        assert issue(course, name).issued.max_score > 0


def test_folder_names_are_safe_and_distinct():
    ids = [
        "st01",
        "0041",
        "a@b.edu",
        "..",
        "a/b",
        "a\\b",
        "a~2fb",
        "NUL",
        "com1.x",
        "end.",
        "Zoë",
        "[a]*",
        "é" * 99,
    ]
    names = [folder_name(student_id) for student_id in ids]
    assert names[:3] == ids[:3] and len(set(names)) == len(ids)
    for name in names:
        assert re.fullmatch(r"[\w~][\w@.+~-]{0,62}[\w~]", name, re.ASCII)
        assert name.upper().split(".")[0] not in ("NUL", "COM1")


@pytest.mark.parametrize("name", ["../up", "a/b", "a+b", "", "aux", "x" * 61])
def test_unsafe_assignment_names_are_refused(name):
    with pytest.raises(InputError, match="cannot name an assignment"):
        assignment_name(name)
