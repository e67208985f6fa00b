"""An export to a platform that already holds marks, excusals and comments."""

import csv
import io

import pytest

from assignments.issued import Issued
from assignments.roster.students import read_roster
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course
from tests.platforms import ONE_PROBLEM, ROSTERS, Office

IDS = [f"st0{n}" for n in range(1, 5)]
# For each platform: its headings, a student's row, and its word for excused.
LAYOUTS = {
    "canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,Velocities (23),Current Score\n Points Possible,,,,,100.00,",
        '"Last, First",10{n},,st0{n},ME 201,{mark},50',
        "EX",
    ),
    "brightspace": (
        "Username,Last Name,First Name,Velocities Points Grade <Numeric MaxPoints:100>,End-of-Line Indicator",
        "#st0{n},Last,First,{mark},#",
        "Exempt",
    ),
    "blackboard": (
        "Last Name,First Name,Username,Last Access,Availability,Velocities [Total Pts: 100 Score] |37",
        "Last,First,st0{n},,Yes,{mark}",
        "Exempt",
    ),
    "moodle": (
        "First name,Last name,ID number,Email address,Assignment: Velocities (Real),Course total (Real)",
        "First,Last,,st0{n}@example.edu,{mark},50",
        "Excluded",
    ),
    "moodle-worksheet": (
        "Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,"
        "Last modified (submission),Last modified (grade),Feedback comments",
        "Participant {n},First Last,st0{n}@example.edu,,{mark},100.00,Yes,-,-,{comment}",
        "Excluded",
    ),
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    issued = make_course(tmp_path_factory.mktemp("model"), read_roster(ROSTERS["nbgrader"])[:4], ONE_PROBLEM)
    hand_in(issued, "st01")
    hand_in(issued, "st02")
    office = Office(issued.course.root, tmp_path_factory.mktemp("graded"))
    office("grade", "hw")
    return office.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def download(office, to, marks, comment=""):
    head, row, _ = LAYOUTS[to]
    rows = [row.format(n=n, mark=mark, comment=comment) for n, mark in enumerate(marks, 1)]
    return office.file("down.csv", "\n".join([head, *rows, ""]))


def exported(office, to):
    text = (office.root / f"exports/hw-{to}.csv").read_bytes().decode()
    return list(csv.reader(io.StringIO(text, newline="")))


def send(office, to, marks, *options):
    """What each student is sent, and what the command says."""
    options += ("--out-of", 100) * (to == "moodle")
    said = office("export", "hw", "--to", to, "--gradebook", download(office, to, marks), *options)
    column = 1 if to in ("brightspace", "moodle-worksheet") else -1
    rows = [(",".join(row).replace("Participant ", "st0"), row[column]) for row in exported(office, to)]
    return {who: grade for who in IDS for row, grade in rows if who in row}, said


@pytest.mark.parametrize("to", LAYOUTS)
def test_what_was_entered_on_the_platform_is_left_alone_and_named(office, to):
    excused = LAYOUTS[to][2]
    sent, said = send(office, to, ["", "55.00", excused, "40"], "--missing-as-zero")
    assert sent == {"st01": "100"}
    assert "st02 (55.00), st04 (40)" in said and f"excused on {to.split('-')[0].title()}: st03" in said
    sent, _ = send(office, to, [excused, "55.00", "-", "B+"], "--missing-as-zero", "--overwrite")
    assert sent == {"st02": "100", "st03": "0"}


@pytest.mark.parametrize("to", LAYOUTS)
def test_a_regrade_replaces_our_own_upload_but_not_a_change_made_there(office, to):
    send(office, to, ["Needs Grading", "", "", ""], "--missing-as-zero")
    for student in ("st01", "st02"):
        office("score", "hw", student, "1(a)", 0)
    hand_in(office.issued, "st03")
    office("grade", "hw")
    for _ in range(2):  # the first may never have been uploaded
        sent, said = send(office, to, ["100.00", "90.00", '"0,00"', "0.00"], "--missing-as-zero")
        assert (
            float(sent.pop("st01")) < 100 and sent == {"st03": "100", "st04": "0"} and "st02 (90.00)" in said
        )


@pytest.mark.parametrize("to", ["canvas", "moodle"])
def test_a_column_with_another_name_is_asked_for(office, to):
    book = office.file(
        "g.csv", download(office, to, [""] * 4).read_text().replace("Velocities", "Homework 1")
    )
    export = ("export", "hw", "--to", to, "--gradebook", book)
    with pytest.raises(InputError, match=r"Which column.*Homework 1.*--column"):
        office(*export)
    assert "this is a new one" in office(*export, "--column", "Homwork 1")
    office(*export, "--column", "homework 1")
    assert "Homework 1" in exported(office, to)[0][-1]
    assert exported(office, to)[-1][-1] == {"canvas": "100", "moodle": "6"}[to]


def test_without_a_gradebook_the_scale_is_said(office):
    assert "'Velocities', out of 6" in office("export", "hw", "--to", "canvas")


@pytest.mark.parametrize("comment", ["One.\n\nTwo,  spaced. ", " One.\r\nTwo\u00a0; e\u0301", "'=1"])
def test_moodle_s_comments_go_back_unchanged_and_zeros_are_named(office, comment):
    sheet = download(office, "moodle-worksheet", [""] * 4, f'"{comment}"')
    said = office("export", "hw", "--to", "moodle-worksheet", "--gradebook", sheet, "--missing-as-zero")
    assert [row[-1] for row in exported(office, "moodle-worksheet")[1:]] == [comment] * 4
    assert "check these zeros there: First Last (st03), First Last (st04)." in said


@pytest.mark.parametrize("to", LAYOUTS)
def test_an_excused_student_is_never_sent_a_zero_and_the_excuse_can_be_taken_back(office, to):
    send(office, to, [""] * 4, "--missing-as-zero")
    for student in ("st01", "st03"):
        office("excuse", "hw", student)
    sent, said = send(office, to, ["100", "100", "0", "0"], "--missing-as-zero", "--provisional")
    word = {"canvas": "EX", "brightspace": "Exempt"}.get(to)
    assert sent == {"st02": "100", "st04": "0"} | (dict.fromkeys(("st01", "st03"), word) if word else {})
    assert word or "st03 (take away the 0 that is there)" in said
    office("undo")
    assert send(office, to, ["", "", word or "", ""], "--missing-as-zero")[0]["st03"] == "0"


def test_excused_work_leaves_the_total(office):
    office.file("course/hw2.toml", ONE_PROBLEM)
    office("issue", "hw2")
    hand_in(Issued.open(office.issued.course, "hw2"), "st03")
    office("grade", "hw2")
    office("excuse", "hw", "st03")
    assert (office.rows()["st03"]["score"], office.rows()["st03"]["status"]) == ("", "excused")
    for options in ((), ("--missing-as-zero",), ("--drop-lowest", 1)):
        assert ",excused,6,6,6,100,100,Excused: hw." in office("totals", *options)


def test_a_student_whose_only_file_was_ignored_can_be_sent_zero(office):
    sheet = download(office, "moodle-worksheet", [""] * 4).read_text()
    sheet = sheet.replace("st03@example.edu,,,100.00,Yes,-", "st03@example.edu,,,100.00,Yes,2027-03-01 09:00")
    path = office.file("sheet.csv", sheet)
    office.collect({"First Last_3_assignsubmission_file/cat.jpg": b"a cat"}, "--worksheet", path)
    office("collect", "hw", "--ignore", 1)
    export = ("export", "hw", "--to", "moodle-worksheet", "--missing-as-zero", "--gradebook")
    office(*export, path)
    assert ["Participant 3", "0", "-", ""] in exported(office, "moodle-worksheet")
    assert "not collected here: st03" in office(
        *export, office.file("new.csv", sheet.replace("09:00", "10:00"))
    )
