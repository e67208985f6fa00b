"""Whose work it is, files that are lost, and decisions taken back: all through the commands."""

import os
import shutil
import threading
import zipfile

import pytest
from nbgrader.api import Gradebook

from assignments.course_folder import Course
from assignments.roster.students import Student
from course import handing_out
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course, right_answers, run
from tests.platforms import ONE_PROBLEM, Office, notebook_of

pytestmark = pytest.mark.slow

ABSENT, REVIEW = "not submitted", "needs review"
CLASS = [Student(f"st0{n}", f"Name{n} Last{n}", platform_ids={"canvas_id": f"10{n}"}) for n in (1, 2, 3)]
LATE = "HW_st01_attempt_2027-03-02-09-00-00_hw.ipynb"


def canvas(number, file="hw.ipynb", upload=0):
    return f"last{number}name{number}_10{number}_70{number}{upload}_{file}"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), CLASS, ONE_PROBLEM).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def work(office, who, **answers):
    return notebook_of(office.issued, who, right_answers(office.issued, who) | answers)


def scores(office):
    return list(office.outcomes().values())


@pytest.fixture
def shared(office):
    """st01's upload holds their own notebook and st02's."""
    office.collect({canvas(1): work(office, "st01"), canvas(1, "other.ipynb", 1): work(office, "st02")})
    return office


@pytest.fixture
def decided(office):
    """st01 is late with an extension, st02 has a mark by hand, and st03 is late and loses all."""
    files = {
        LATE: work(office, "st01"),
        "HW_st02_attempt_2027-02-27-09-00-00_hw.ipynb": work(office, "st02", v_C="ask me"),
        LATE.replace("st01", "st03"): work(office, "st03"),
    }
    office.collect(files)
    office("extend", "hw", "st01", "--days", 2)
    office("score", "hw", "st02", "1(a)", 0.5, "--comment", "Half.")
    office.before = office.outcomes()
    assert office.before["st01"] == 6 > office.before["st02"] > office.before["st03"] == 0
    return office


def test_a_classmate_s_notebook_in_an_upload_is_a_decision(shared):
    assert scores(shared) == [6, REVIEW, ABSENT]
    assert "the notebook is that of st02" in shared("collect", "hw")


def test_giving_one_file_away_leaves_the_sender_their_own(shared):
    shared("collect", "hw", "--assign", "2=st02")
    assert scores(shared) == [6, 6, ABSENT]


def test_a_page_goes_only_to_its_owner_s_account(shared):
    shared("collect", "hw", "--assign", "2=st02")
    shared("grade", "hw")
    said = shared("feedback", "hw", "--to", "canvas")
    with zipfile.ZipFile(shared.root / "exports/hw-feedback-canvas.zip") as pages:
        (name,) = pages.namelist()
        assert name.startswith("last1name1_101_7010_") and b"Name2" not in pages.read(name)
    assert "yourself: st02" in said


def test_one_account_for_two_namesakes_is_sent_no_page(office):
    Course(office.root).enrol(
        [Student("st01", "Al Ash"), Student("st02", "Wei Li"), Student("st03", "Wei Li")]
    )
    folders = {"st01": "Al Ash_1", "st02": "Wei Li_2"}
    office.collect(
        {f"{name}_assignsubmission_file/hw.ipynb": work(office, who) for who, name in folders.items()}
    )
    assert scores(office) == [6, 6, ABSENT] and "yourself: st02" in office("feedback", "hw", "--to", "moodle")


def test_a_stranger_s_account_is_sent_no_page(office):
    office.collect({canvas(9): work(office, "st02"), canvas(1): work(office, "st01")}, "--assign", "1=st02")
    assert scores(office) == [6, 6, ABSENT] and "yourself: st02" in office("feedback", "hw", "--to", "canvas")


def test_choosing_among_a_student_s_files_settles_no_classmate_s(shared):
    shared("collect", "hw", "--assign", "1=st01")
    assert scores(shared) == [6, REVIEW, ABSENT]
    shared("collect", "hw", "--assign", "2=st02")
    shared.collect({canvas(2): work(shared, "st02", v_C="")}, "--assign", "3=st02")
    assert scores(shared)[0] == 6 and "need your decision" not in shared("collect", "hw")


def test_last_week_s_zip_is_taken_back_in_one_step(decided):
    old = {LATE.replace("st01", who).replace("02-09", "09-09"): b'{"cells": []}' for who in decided.before}
    decided.collect(old, when=(2027, 3, 10, 9, 0, 0))
    assert scores(decided) == [REVIEW] * 3
    assert "Took in in.zip" in decided("undo")
    assert decided.outcomes() == decided.before and "need your decision" not in decided("collect", "hw")


def test_work_that_is_taken_back_leaves_the_gradebook_and_comes_again_with_its_marks(decided):
    entry = next(line.split()[0] for line in decided("history").splitlines() if "Took in" in line)
    decided("feedback", "hw")
    decided("undo", entry)
    assert scores(decided) == [ABSENT] * 3 and not list(decided.root.glob("feedback/*/hw/*.html"))
    with Gradebook(f"sqlite:///{decided.root / 'gradebook.db'}") as book:
        assert book.assignment_submissions("hw") == []
    with pytest.raises(InputError, match="taken back already") as refused:
        decided("undo", entry)
    decided(*str(refused.value).split("`")[1].split()[1:])
    assert decided.outcomes() == decided.before


def test_undo_brings_back_the_decision_before_and_then_goes_further(decided):
    decided("score", "hw", "st02", "1(a)", 0)
    decided("grade", "hw")
    decided("undo")
    assert decided.outcomes() == decided.before
    decided("undo")
    decided("undo")
    assert scores(decided) == [0, REVIEW, 0]


def test_a_mark_from_the_formgrader_is_an_entry(decided):
    with Gradebook(f"sqlite:///{decided.root / 'gradebook.db'}") as book:
        book.find_grade("v_C", "hw", "hw", "st01").manual_score = 0
        book.db.commit()
    assert "In the formgrader" in decided("undo")
    assert decided.outcomes() == decided.before


def test_hub_work_that_a_file_displaced_comes_back_with_its_time(office):
    hand_in(office.issued, "st01", timestamp="2027-03-02 09:00:00 UTC")
    office.collect({canvas(1): work(office, "st01") + b" "}, "--assign", "1=st01")
    assert scores(office)[0] == 6
    office("undo")
    assert scores(office)[0] == 0


@pytest.mark.parametrize(
    "command",
    [
        "rename st01 x1",
        "leave-out st02",
        "enrol ../other.csv --replace",
        "excuse hw st01",
        "full-marks hw 1a --yes",
        "withdraw hw",
        "collect hw --ignore 1",
        "collect hw --time 3=2027-02-01T10:00",
    ],
)
def test_any_entry_is_taken_back_and_brought_back(decided, command):
    decided.file("other.csv", "id,name\nzz,Someone Else\n")
    decided(*command.split())
    after = decided("status")
    number = len(decided("history").splitlines())
    decided("undo")
    assert decided.outcomes() == decided.before
    decided("undo", number + 1)
    assert decided("status").splitlines()[0] == after.splitlines()[0]
    decided("undo")
    assert decided.outcomes() == decided.before


def test_replacing_the_problems_is_taken_back(office):
    first = office.issued.views("st01")
    office("issue", "hw", "--replace")
    second = office.issued.edition
    assert "kinematics issue hw" in office("undo") and office.issued.views("st01") == first
    office("issue", "hw", "--replace")
    assert office.issued.edition != second
    office.collect({canvas(1): work(office, "st01")})
    with pytest.raises(InputError, match="Work has been handed in"):
        office("undo", len(office("history").splitlines()) - 1)


def test_why_names_the_files_the_times_and_the_decisions(decided):
    said = decided("why", "hw", "st01")
    assert all(each in said for each in (LATE, "02 March 2027", "theirs is 03 March", "6 of 6", "2 day(s)"))
    assert "by hand; “Half.”" in decided("why", "hw", "st02")


def test_an_excused_student_has_no_score_and_no_zero(decided):
    decided("excuse", "hw", "ST03")
    assert scores(decided)[2] == "excused" and "Excused: 1" in decided("status")


@pytest.mark.parametrize("harm", [os.unlink, lambda path: path.write_bytes(b"")], ids=["lost", "empty"])
@pytest.mark.parametrize(
    "pattern",
    [
        "gradebook.db",
        "private/issued/hw/*/st01.json",
        "submitted/st01/hw/hw.ipynb",
        "submitted/st03/hw/timestamp.txt",
        "received/hw/record.json",
        "private/class.json",
        "private/issued/hw/outline.json",
    ],
)
def test_a_lost_file_is_made_good(decided, pattern, harm):
    # These leave the next draw, and the next matching, other than the first.
    decided.collect({LATE.replace("03-02", "02-20"): work(decided, "st01", v_C="")})
    (path,) = decided.root.glob(pattern)
    kept, listed = path.read_bytes(), decided("collect", "hw", "--list").splitlines()[:4]
    harm(path)
    decided("issue", "hw")
    assert (
        decided.outcomes() == decided.before and decided("collect", "hw", "--list").splitlines()[:4] == listed
    )
    assert path.read_bytes() == kept or path.name in ("gradebook.db", "record.json", "outline.json")


def test_lost_problems_are_the_same_where_a_fresh_draw_would_differ(decided):
    decided("rename", "st01", "x1")
    given = decided.issued.views("x1")
    decided.issued.student_file("x1").unlink()
    decided("issue", "hw")
    assert decided.issued.views("x1") == given


def test_an_export_straight_after_losing_the_gradebook_is_whole(decided):
    export = decided.root / "exports/hw-grades.csv"
    before = export.read_bytes()
    (decided.root / "gradebook.db").unlink()
    decided("export", "hw")
    assert export.read_bytes() == before


def test_older_copies_that_a_sync_brings_back_undo_nothing(decided):
    names = ("gradebook.db", "received/hw/record.json", "private/class.json", "history.jsonl")
    old = {name: (decided.root / name).read_bytes() for name in names if (decided.root / name).exists()}
    decided("score", "hw", "st02", "1(a)", 0)
    decided("collect", "hw", "--ignore", 3)
    decided("rename", "st01", "x1")
    after = decided.outcomes()
    for name, data in old.items():
        (decided.root / name).write_bytes(data)
    assert decided.outcomes() == after


def test_with_both_copies_of_the_history_lost_it_is_taken_from_the_rest(decided):
    decided("excuse", "hw", "st03")
    before = decided.outcomes()
    for path in decided.root.rglob("history.jsonl"):
        path.unlink()
    assert decided.outcomes() == before and "Half." in decided("history")


def test_work_from_a_hub_is_put_back_unless_it_is_taken_out_on_purpose(office):
    folder = hand_in(office.issued, "st01", timestamp="2027-03-02 09:00:00 UTC").parent
    assert scores(office)[0] == 0
    shutil.rmtree(folder)
    assert scores(office)[0] == 0
    office("discard", "submitted/st01/hw/timestamp.txt")
    assert scores(office)[0] == 6
    office("discard", "submitted/st01")
    assert scores(office)[0] == ABSENT
    office("undo")
    assert scores(office)[0] == 6
    with pytest.raises(InputError, match="neither lost nor"):
        office("discard", "private/secret")


@pytest.mark.parametrize("name", ["gradebook (conflicted copy).db", "private/class-PC7.json", "hw (1).toml"])
def test_a_conflicted_copy_is_named(office, name):
    (office.root / name).write_bytes(b"")
    assert name in office("status") and name in office("grade", "hw")


def test_clutter_in_submitted_is_no_answer(office):
    folder = hand_in(office.issued, "st01", work(office, "st01", v_C="")).parent
    empty = office.root / "submitted/st02/hw"
    empty.mkdir(parents=True)
    for place in (folder, folder.parent, folder.parents[1], empty):
        for name in ("desktop.ini", "Thumbs.db"):
            (place / name).write_bytes(b"[.ShellClassInfo]")
    assert 0 < scores(office)[0] < 6 and scores(office)[1] == ABSENT


def test_files_from_1970(decided):
    decided("feedback", "hw")
    (decided.folder / "in").mkdir()
    (decided.folder / "in/st03.ipynb").write_bytes(work(decided, "st03") + b" ")
    for path in decided.folder.rglob("*"):
        os.utime(path, (0, 0))
    decided("feedback", "hw", "--zip")
    assert decided.outcomes() == decided.before
    assert "1 came with no time" in decided(
        "collect", "hw", decided.folder / "in", "--file-times", "--assign", "4=st03"
    )


@pytest.mark.parametrize("name", ["my%20course", "which?"])
def test_the_gradebook_is_in_the_course_whatever_its_path(tmp_path, name):
    issued = make_course(tmp_path / name, ["st01"], ONE_PROBLEM)
    hand_in(issued, "st01")
    run("nbgrader", "autograde", "hw", cwd=issued.course.root)
    assert "Graded: 1" in run("kinematics", "status", cwd=issued.course.root)
    assert (
        [path.parent.name for path in tmp_path.rglob("gradebook.db")]
        == [name]
        == [each.name for each in tmp_path.iterdir()]
    )


def test_an_extension_that_waited_behind_a_change_of_ids(office):
    from autograder.enrolment import rename

    office.collect({LATE: work(office, "st01")})
    office("grade", "hw")
    course = Course(office.root)
    with course.locked():
        waiting = threading.Thread(
            target=lambda: run("kinematics", "extend", "hw", "st01", "--days", 2, cwd=office.root)
        )
        waiting.start()
        waiting.join(4)
        rename(course, "st01", "x1")
    waiting.join()
    assert office.outcomes()["x1"] == 6


def test_status_after_a_replacement_that_was_stopped(office, monkeypatch):
    office("issue", "hw")
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(handing_out, "release", lambda issued: 1 / 0)
        office("issue", "hw", "--replace")
    assert "kinematics issue hw" in office("status") and not (office.root / "release/hw/hw.html").exists()


@pytest.mark.parametrize(
    "receipt",
    [
        "Name: x\r\n\r\nSubmission Field:\r\nv_C = 1 m/s\r\n",
        "Submission Field:\nThere is no slip, so 4 m/s\n\nComments:\nThere are no student comments.\n\nFiles:\n",
        "Naam: x\n\nVeld Inzending:\nv_C = 1 m/s\n\nBestanden:\n",
    ],
)
def test_answers_only_in_blackboard_s_text_box(office, receipt):
    office.collect({"HW_st01_attempt_2027-02-27-09-00-00.txt": receipt})
    assert scores(office)[0] == REVIEW
    office("collect", "hw", "--assign", "1=st01")
    for part in "abcd":
        office("score", "hw", "st01", f"1{part}", "100%")
    assert scores(office)[0] == 6


@pytest.mark.parametrize("first", ["zip", "worksheet"])
def test_an_extension_granted_in_moodle_counts(office, first):
    def worksheet(status):
        head = "Identifier,Full name,Status,Grade,Maximum grade,Last modified (submission),Last modified (grade)\n"
        row = f'Participant 7,Name1 Last1,"Submitted for grading{status}",,100,"Wednesday, 3 March 2027, 9:00 AM",-\n'
        return "--worksheet", office.file("sheet.csv", head + row), "--timezone", "UTC"

    granted = " - Extension granted until: Friday, 5 March 2027, 5:00 PM"
    if first == "worksheet":
        office("collect", "hw", *worksheet(granted))
    files = {"Name1 Last1_7_assignsubmission_file/hw.ipynb": work(office, "st01")}
    office.collect(files, *worksheet(granted) * (first == "zip"))
    assert scores(office)[0] == 6
    office("collect", "hw", *worksheet(""))
    assert scores(office)[0] == 0
