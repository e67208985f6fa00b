"""Hand-ins, times and rosters that could give a wrong mark in silence, each taken through the commands."""

import json
import re

import openpyxl
import pytest

from assignments.roster.students import read_roster
from kinematics_core.errors import InputError
from tests.courses import cell, executed, make_course, right_answers, worked
from tests.platforms import MOODLE, ONE_PROBLEM, Office, new_cell, notebook_of

pytestmark = pytest.mark.slow

REVIEW, ABSENT = "needs review", "not submitted"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section
"Alder, Ann",101,9001,ann,ME 201
"Birch, Bo",102,9002,bo,ME 201
"""


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    (folder / "class.csv").write_text(CANVAS, encoding="utf-8")
    return make_course(folder / "course", read_roster(folder / "class.csv"), ONE_PROBLEM).course.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


@pytest.fixture
def right(office):
    return notebook_of(office.issued, "bo")


@pytest.fixture
def half(office):
    answers = list(right_answers(office.issued, "bo").items())
    return notebook_of(office.issued, "bo", dict(answers[: len(answers) // 2]))


def blackboard(time, name="hw.ipynb"):
    return f"HW_bo_attempt_2027-03-01-{time}_{name}"


def test_a_written_answer_in_a_new_cell_that_starts_with_its_label(tmp_path):
    text = ONE_PROBLEM + 'written = { prompt = "Does the rocker ever stop, and why?", points = 2 }'
    office = Office(make_course(tmp_path / "model", ["bo"], text).course.root, tmp_path)
    book, label = worked(office.issued, "bo"), office.issued.written[0].label
    book["cells"].insert(-1, new_cell("markdown", f"**{label}** Yes: at its limits."))
    office.collect({"bo.ipynb": json.dumps(book)})
    assert office.outcomes()["bo"] == REVIEW


def test_a_draft_that_came_with_the_finished_notebook(office, right, half):
    office.collect({"birchbo_102_5001_hw_final.ipynb": right, "birchbo_102_5002_hw_draft.ipynb": half})
    row = office.rows()["bo"]
    assert row["status"] == REVIEW and "hw_final.ipynb" in row["notes"]
    office("collect", "hw", "--assign", "1=bo")
    assert office.outcomes()["bo"] == 6


def test_a_right_attempt_that_is_a_web_page(office, half):
    office.collect({blackboard("10-00-00"): half, blackboard("11-00-00", "hw.html"): "<html>…</html>"})
    row = office.rows()["bo"]
    assert row["status"] == REVIEW and "--ignore 2" in row["notes"]
    assert [path.read_text("utf-8") for path in office.root.glob("received/hw/*.html")] == ["<html>…</html>"]
    office("collect", "hw", "--ignore", 2)
    assert 0 < office.outcomes()["bo"] < 6


def test_working_that_was_corrected_and_not_run(office):
    issued = office.issued
    name, answer = next((n, a) for n, a in right_answers(issued, "bo").items() if re.fullmatch(r"\S+ m/s", a))
    book = worked(issued, "bo")
    cell(book, f"{name}-answer")["source"] = f'{name} = f"{{v}} m/s"'
    book["cells"].insert(3, new_cell("code", "v = 99", id="scratch", outputs=[], execution_count=None))
    ran, line = json.dumps(executed(book)), f"v = {answer.split()[0]}"
    office.collect({blackboard("10-00-00"): ran})
    assert office.outcomes()["bo"] < 6
    for hour, place in enumerate([None, 4, len(book["cells"]), 5], 11):
        book = json.loads(ran)
        if place:
            book["cells"].insert(place, new_cell("markdown" if place == 5 else "code", line))
        else:
            cell(book, "scratch")["source"] = f"v = 99\n{line}"
        office.collect({blackboard(f"{hour}-00-00"): json.dumps(book)}, "--assign", f"{hour - 9}=bo")
        assert office.outcomes()["bo"] == REVIEW


def handed_in(office, word):
    path = office.root / "paper/hw/answers.xlsx"
    book = openpyxl.load_workbook(path)
    book["Answers"]["D2"], book["Answers"]["D3"] = "yes", word
    book.save(path)
    office("collect", "hw", path)
    return office.outcomes()


def test_absent_from_a_test_on_paper(office):
    office("paper", "hw", "--student", "bo")
    assert handed_in(office, "Absent") == {"ann": 0, "bo": ABSENT}
    with pytest.raises(InputError, match="row 3: 'ill' under handed_in is not understood"):
        handed_in(office, "ill")
    assert [handed_in(office, word)["bo"] for word in ("ja", "absent", "✓")] == [0, ABSENT, 0]


def test_the_same_notebook_sent_again_late(office, right):
    office.collect({blackboard("15-00-00"): right, blackboard("17-10-00"): right}, "--timezone", "UTC")
    assert office.outcomes()["bo"] == 6


def test_a_late_marker_outlives_a_moved_deadline_and_a_second_collect(office, right):
    office.collect({"birchbo_LATE_102_5002_hw.ipynb": right})
    assert office.outcomes()["bo"] == 0
    office.edit("03-01", "03-08")
    before = office.outcomes()
    office("collect", "hw")
    assert before == office.outcomes() == {"ann": ABSENT, "bo": REVIEW}
    office("collect", "hw", "--time", "1=2027-03-02T09:30")
    assert office.outcomes()["bo"] == 6


def test_a_late_marker_with_an_extension(office, right):
    office.collect({"birchbo_LATE_102_5002_hw.ipynb": right})
    office("extend", "hw", "bo", "--days", 1)
    row = office.rows()["bo"]
    assert row["status"] == REVIEW and "--time 1=" in row["notes"]


@pytest.mark.parametrize("name", ["LATE_anon_a1B2c_5001_hw.ipynb", "birch_bo_LATE_102_5002_hw.ipynb"])
def test_a_late_marker_in_another_place(office, right, name):
    office.collect({name: right})
    assert office.outcomes()["bo"] == 0


def test_a_zip_s_times_are_in_the_zone_given(office, right):
    noon = (2027, 3, 1, 12, 30, 0)
    for zone, score in (("America/New_York", 0), ("America/Sao_Paulo", 6)):
        office.collect({"bo.ipynb": right}, "--file-times", "--timezone", zone, when=noon)
        assert office.outcomes()["bo"] == score


def test_a_new_login_and_surname_for_the_same_canvas_id(office, right):
    office.collect({"birchbo_102_5002_hw.ipynb": right})
    problems = office.outcomes() and office.issued.views("bo")
    office("enrol", office.file("new.csv", CANVAS.replace("Birch", "Cedar").replace(",bo,", ",bcedar,")))
    office("export", "hw", "--to", "canvas", "--missing-as-zero")
    assert '"Cedar, Bo",102,9002,bcedar,ME 201,6\n' in (office.root / "exports/hw-canvas.csv").read_text(
        "utf-8"
    )
    office("issue", "hw")
    assert office.issued.views("bcedar") == problems
    # Their next hand-in is still the notebook with the old id in it.
    office.collect({"cedarbo_102_5003_hw.ipynb": right + b"\n"})
    assert office.outcomes() == {"ann": ABSENT, "bcedar": 6}


def test_a_new_login_that_no_identifier_settles(office, right):
    office.collect({"bo.ipynb": right})
    roster = office.file("new.csv", "id,name\nann,Ann Alder\nbcedar,Bo Cedar\n")
    with pytest.raises(InputError, match="kinematics rename bo bcedar"):
        office("enrol", roster)
    office("rename", "bo", "bcedar")
    office("enrol", roster)
    assert office.outcomes() == {"ann": ABSENT, "bcedar": 6}


def test_a_file_from_a_student_who_has_dropped(office, right):
    office("enrol", office.file("new.csv", CANVAS[: CANVAS.index('"Birch')]))
    files = {
        "birchbo_102_5002_hw.ipynb": right,
        "alderann_101_5001_hw.ipynb": notebook_of(office.issued, "ann"),
    }
    assert "bo has dropped: file 1" in office.collect(files)
    assert office.outcomes() == {"ann": 6}
    office("export", "hw", "--to", "canvas", "--missing-as-zero")
    office("enrol", office.file("new.csv", CANVAS))
    assert office.outcomes() == {"ann": 6, "bo": 6}


def test_headings_between_the_students_of_a_roster(office):
    said = office(
        "enrol", office.file("new.csv", "id,name\nSection A,\nann,Ann Alder\nSection B,\nbo,Bo Birch\n")
    )
    assert list(office.outcomes()) == ["ann", "bo"] and "Left out row 4" in said


def test_the_teacher_in_moodle_s_list_of_participants(office):
    assert "teachers" in office("enrol", MOODLE / "participants.csv", "--replace")
    office("leave-out", "teacher@example.com")
    assert "Left out" in office("enrol", MOODLE / "participants.csv")
    assert sorted(office.outcomes()) == ["sobrien@example.com", "wli@example.com", "zmuller@example.com"]
    office("leave-out", "teacher@example.com", "--undo")
    assert len(office.outcomes()) == 4


def test_a_student_who_joins_after_the_sheets_were_printed(office):
    folder = office.root / "paper/hw"
    office("paper", "hw", "--one-file")
    book = openpyxl.load_workbook(folder / "answers.xlsx")
    book["Answers"]["E3"], book["Answers"]["Z2"] = "0.38 m/s", "ask about this"
    book.save(folder / "answers.xlsx")
    office("enrol", "--add", office.file("new.csv", "id,name\n007,Cy Cedar\n"))
    office("issue", "hw")
    office("paper", "hw")
    assert len(re.findall(rb"/Type /Page\b", (folder / "sheets.pdf").read_bytes())) == 6
    sheet = openpyxl.load_workbook(folder / "answers.xlsx")["Answers"]
    assert [sheet[at].value for at in ("E3", "Z2", "A4", "B4")] == [
        "0.38 m/s",
        "ask about this",
        "007",
        "Cy Cedar",
    ]
