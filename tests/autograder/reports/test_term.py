"""The round trip with a platform, where each assignment stands, and the term's totals."""

import csv
import io
import zipfile

import openpyxl
import pytest

from assignments.issue import issue
from assignments.roster.students import read_roster
from autograder.grade import grade
from autograder.nbgrader_setup import release
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, worked
from tests.platforms import MOODLE, Office, notebook_of

pytestmark = pytest.mark.slow

TEXT = """title = "Velocities"
timezone = "UTC"
due = 2026-12-20T12:06

[[problems]]
family = "four-bar-velocities"
parts = ["v_C", "omega_rocker"]
weights = { v_C = 1, omega_rocker = 1 }
points = 50
"""
WEI, ZOE, SEAN = "wli@example.com", "zmuller@example.com", "sobrien@example.com"
WORKSHEET = MOODLE / "worksheet.csv"
ZOES = "Zoë Müller_3_assignsubmission_file/"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(
        tmp_path_factory.mktemp("model"), read_roster(MOODLE / "gradebook.csv"), TEXT
    ).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def table(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"))))


def test_the_round_trip_with_moodle(office):
    office.edit("12-20", "12-22")
    office.collect({f"{ZOES}hw.ipynb": notebook_of(office.issued, ZOE)}, "--worksheet", WORKSHEET)
    office("grade", "hw")
    export, path = (
        ("export", "hw", "--to", "moodle-worksheet"),
        office.root / "exports/hw-moodle-worksheet.csv",
    )
    office(*export, "--gradebook", WORKSHEET)
    assert table(path) == [table(MOODLE / "worksheet-accepted.csv")[0], ["Participant 3", "100", "-", ""]]

    office.edit("12-22T12:06\n", '12-20T12:06\n[late]\nper_day = "10%"\n')  # which makes her 30 hours late
    said = office(*export, "--gradebook", MOODLE / "worksheet-locked.csv")
    assert table(path)[1:] == [["Participant 3", "80", "-", ""]]
    assert "locked or overridden: Zoë Müller" in said

    office("feedback", "hw", "--to", "moodle")
    page = zipfile.Path(office.root / "exports/hw-feedback-moodle.zip", f"{ZOES}hw-feedback.html")
    assert "50 − 10 = 40" in page.read_text("utf-8")
    said = office("export", "hw", "--to", "moodle")
    assert "out of 50" in said and "override" in said
    with pytest.raises(InputError, match="Give the grading worksheet"):
        office(*export)
    with pytest.raises(InputError, match="not Moodle's grading worksheet"):
        office(*export, "--gradebook", MOODLE / "gradebook.csv")


def test_a_hand_in_that_moodle_has_had_since_collecting_is_named(office):
    office.collect({f"{ZOES}hw.ipynb": notebook_of(office.issued, ZOE)}, "--worksheet", WORKSHEET)
    office("grade", "hw")
    export = ("export", "hw", "--to", "moodle-worksheet", "--gradebook")
    assert "newer" not in office(*export, WORKSHEET)
    fresh = office.file("fresh.csv", WORKSHEET.read_text("utf-8").replace("6:06 PM", "9:30 PM", 1))
    assert f"newer hand-in than the one that was timed here: {ZOE}." in office(*export, fresh)


def test_totals_show_two_decimals(office):
    hand_in(office.issued, ZOE)
    office("score", "hw", ZOE, "1(a)", 6.805334)
    assert ",31.81,31.81,50,63.61," in office("totals")


def test_a_second_upload_keeps_moodle_s_time_and_comment(office):
    hand_in(office.issued, ZOE)
    office("grade", "hw")
    when = "Tuesday, 22 December 2026, 9:00 AM"
    text = (
        WORKSHEET.read_text("utf-8").replace('PM",-,', f'PM","{when}",- see me', 1).replace("100.00", "20.00")
    )
    sheet = office.file("again.csv", text)
    said = office("export", "hw", "--to", "moodle-worksheet", "--gradebook", sheet, "--missing-as-zero")
    assert f"not collected here: {WEI}, {SEAN}" in said and "--worksheet FILE" in said
    assert table(office.root / "exports/hw-moodle-worksheet.csv")[1] == [
        "Participant 3",
        "20",
        when,
        "- see me",
    ]


@pytest.mark.parametrize(
    ("platform", "sent", "back"),
    [
        ("canvas", "liwei_101_5001_hw.ipynb", "liwei_101_5001_hw.ipynb"),
        (
            "brightspace",
            "397063-2557369 - Wei Li - Dec 1, 2026 926 PM/hw.ipynb",
            "397063-2557369 - Wei Li - Dec 1, 2026 926 PM/hw-feedback.html",
        ),
    ],
)
def test_feedback_goes_back_under_the_platform_s_own_names(office, platform, sent, back):
    hand_in(office.issued, ZOE)
    office("grade", "hw")
    with pytest.raises(InputError, match="its own download"):
        office("feedback", "hw", "--to", platform)
    office.collect({sent: notebook_of(office.issued, WEI)})
    office("grade", "hw")
    assert f"yourself: {ZOE}" in office("feedback", "hw", "--to", platform)
    with zipfile.ZipFile(office.root / f"exports/hw-feedback-{platform}.zip") as archive:
        assert archive.namelist() == [back] and b"Wei Li" in archive.read(back)


@pytest.mark.parametrize(
    ("total", "score"),
    [
        ("1,000", "1000"),
        ("1.000", "1000"),
        ("1,000.5", "1000.5"),
        ("1 000,00", "1000"),
        ("12,5", "12.5"),
        ("up to 0.125", "0.12"),
    ],
)
def test_a_column_s_total_in_any_spelling(office, total, score):
    hand_in(office.issued, ZOE)
    office("grade", "hw")
    office("export", "hw", "--to", "blackboard", "--column", f"HW [Total Pts: {total} Score] |3766016")
    assert table(office.root / "exports/hw-blackboard.csv")[1][-1] == score


def test_status_leads_from_a_draft_to_the_export(office):
    office("issue", "hw")
    office.file("course/hw10.toml", TEXT)
    office.file("course/hw2.toml", TEXT.replace("points", "pionts"))
    office.file("course/crank.toml", "[links.ground]")
    said = office("status")
    assert said.index("hw2") < said.index("hw10") and "crank" not in said
    assert "`kinematics issue hw10`" in said and "pionts" in said and "`kinematics collect hw ZIP`" in said
    hand_in(office.issued, WEI, worked(office.issued, WEI, {"v_C": "ask me"}))
    for advice, verb in [
        ("`kinematics grade hw`", ("grade", "hw")),
        ("`kinematics score hw`", ("score", "hw", WEI, "1(a)", 5)),
        ("`kinematics feedback hw`", ("feedback", "hw")),
        ("`kinematics export hw`", ("export", "hw")),
        ("up to date", ("score", "hw", WEI, "1(a)", 6)),
        ("`kinematics feedback hw`", ("status",)),
    ]:
        assert advice in office("status")
        office(*verb)


def test_totals_keep_absent_and_unreviewed_apart_from_zero(office):
    course, half = office.issued.course, lambda issued, who: {"v_C": right_answers(issued, who)["v_C"]}
    for name, points in (("hw2", "10"), ("hw3", "40")):
        office.file(f"course/{name}.toml", TEXT.replace("50", points))
        release(issue(course, name).issued)
    first, second = office.issued, issue(course, "hw2").issued
    hand_in(first, WEI)
    hand_in(second, WEI, worked(second, WEI, half(second, WEI)))
    hand_in(first, ZOE, worked(first, ZOE, half(first, ZOE)))
    hand_in(first, SEAN, worked(first, SEAN, {}))
    hand_in(second, SEAN, worked(second, SEAN, {"v_C": "ask me"}))
    for name in ("hw", "hw2"):
        grade(course, name)

    def totals(*options, columns=("percent",)):
        office("totals", "--output", "totals.csv", *options)
        header, *rows = table(office.root / "totals.csv")
        return [row[header.index(column)] for row in rows for column in columns]

    assert totals(columns=["student_id"]) == [WEI, ZOE, SEAN]
    assert totals(columns=["hw", "hw2"]) == ["50", "5", "25", "not submitted", "0", "needs review"]
    assert totals(columns=["total", "out_of"])[:2] == ["55", "60"]
    assert totals() == ["91.67", "", ""] and totals(columns=["percent_so_far"]) == ["91.67", "50", "0"]
    assert totals("--missing-as-zero") == ["91.67", "41.67", ""]
    assert totals("--drop-lowest", 1) == ["100", "50", ""]
    assert totals("--weight", "hw2=3")[0] == "62.5"
    office.edit("due", "weight = 3\ndue")
    assert totals()[0] == "87.5"
    office("totals", "-o", "totals.xlsx")
    assert openpyxl.load_workbook(office.root / "totals.xlsx").active["C2"].value == 50
    for options, cause in [
        (("-o", "hw.toml"), "is there already"),
        (("--weight", "hw9=1"), "No assignment called 'hw9'"),
        (("--drop-lowest", 2), "cannot be dropped"),
    ]:
        with pytest.raises(InputError, match=cause):
            office("totals", *options)
