import json
import os
import shutil
import unicodedata
import zipfile
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import Student, read_roster
from autograder.intake import archives
from autograder.intake.arrivals import Received
from autograder.intake.collecting import Settlements, collect
from autograder.intake.file_names import Directory
from kinematics_core.errors import InputError
from tests.courses import hand_in, make_course
from tests.platforms import ROSTERS, entry_name, notebook_of, zipped


def work(student_id="", remark="", assignment="hw"):
    opening = f'assignment = Assignment("{assignment}", "0123abcd", student_id, "")'
    sources = (f'student_id = "{student_id}"', opening, f"# {remark}")
    return json.dumps({"cells": [{"cell_type": "code", "source": text} for text in sources]}).encode()


class Desk:
    def __init__(self, model, platform, folder):
        self.course, self.zip = Course(shutil.copytree(model, folder / "course")), folder / "in.zip"
        self.course.enrol(read_roster(ROSTERS[platform]))
        self.issued = Issued.open(self.course, "hw")

    def take(self, files, day=5, **options):
        self.zip.write_bytes(files if isinstance(files, bytes) else zipped(files, (2027, 3, day, 9, 0, 0)))
        return collect(self.course, "hw", self.zip, **options)

    def settle(self, **settlements):
        return collect(self.course, "hw", settlements=Settlements(**settlements))

    def placed(self, name="hw.ipynb"):
        paths = self.course.root.glob(f"submitted/*/hw/{name}")
        return {path.parts[-3][:4]: path.read_bytes() for path in paths}

    def kept(self):
        return {path.read_bytes() for path in self.course.root.glob("received/hw/*.ipynb")}

    def in_doubt(self):
        return sorted(student[:4] for student in Received.open(self.course, "hw").doubts())


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("model"), ["st01"]).course.root


@pytest.fixture
def on(model, tmp_path):
    return lambda platform, folder="": Desk(model, platform, tmp_path / folder)


@pytest.mark.parametrize("platform", ["canvas", "blackboard", "brightspace"])
def test_the_latest_counts_and_the_earlier_is_kept_in_whatever_order_they_come(on, platform):
    desk, first, second = on(platform), work("st01", "first"), work("st01", "second")
    desk.take({entry_name(platform, 0, "hw-1.ipynb", attempt=1): second})
    assert desk.take({entry_name(platform, 0): first}, day=6).changed == []
    assert desk.placed() == {"st01": second}
    assert desk.kept() == {first, second}


def test_a_blank_notebook_does_not_take_the_place_of_work(on):
    desk = on("canvas")
    answered, blank = notebook_of(desk.issued, "st01"), notebook_of(desk.issued, "st01", {})
    desk.take({entry_name("canvas", 0): answered})
    (doubt,) = desk.take({entry_name("canvas", 0, attempt=1): blank}, day=6).matches.doubts
    assert "no answers" in doubt.reason and desk.placed() == {"st01": answered}
    desk.settle(assign={2: "st01"})
    assert desk.placed() == {"st01": blank} and desk.in_doubt() == []


@pytest.mark.parametrize(("other", "in_doubt"), [("scan.pdf", ["st01"]), ("hw-1.ipynb", [])])
def test_a_blank_notebook_is_a_zero_only_if_nothing_else_came(on, other, in_doubt):
    desk = on("canvas")
    blank = notebook_of(desk.issued, "st01", {})
    second = b"%PDF" if in_doubt else blank
    desk.take({entry_name("canvas", 0): blank, entry_name("canvas", 0, other, attempt=1): second})
    assert desk.in_doubt() == in_doubt


def test_a_moodle_file_that_is_replaced_and_then_put_back(on):
    desk, name = on("moodle"), entry_name("moodle", 0)
    for day, remark in enumerate("ABA", 1):
        desk.take({name: work(remark=remark)}, day)
        assert desk.placed() == {"st01": work(remark=remark)}


def test_times_and_late_markers(on):
    desk = on("blackboard")
    desk.take({entry_name("blackboard", 0): work()}, zone=ZoneInfo("America/New_York"))
    assert desk.placed("timestamp.txt") == {"st01": b"2027-03-01 15:26:00 UTC"}
    assert desk.placed("submission_secret.txt")["st01"]

    desk = on("canvas", "second")
    collected = desk.take({entry_name("canvas", 0): work(), entry_name("canvas", 1, late=True): work()})
    # The zip was made days after the deadline, and that makes nobody late. Nor is a time made up for LATE.
    assert desk.placed("timestamp.txt") == {}
    assert (collected.late, collected.untimed) == (["st02"], ["st01"])
    desk.settle(times={2: datetime(2027, 3, 3, 8, tzinfo=UTC)})
    assert desk.placed("timestamp.txt") == {"st02": b"2027-03-03 08:00:00 UTC"}


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("Sep 24, 2024 926 PM", (21, 26)),
        ("Sep 24, 2024 1205 AM", (0, 5)),
        ("24 September, 2024 12_05 PM", (12, 5)),
        ("2024-09-24 2126", (21, 26)),
    ],
)
def test_brightspace_times(text, time):
    upload = Directory([], "hw").upload(f"1-2 - Anne-Marie Roy - {text}/a.ipynb")
    assert (upload.name, upload.sent) == ("Anne-Marie Roy", datetime(2024, 9, 24, *time))


@pytest.mark.parametrize("platform", ["moodle", "brightspace"])
@pytest.mark.parametrize("claim", ["", "st02"], ids=["neither says", "both say the same"])
def test_namesakes_are_not_guessed_and_a_settlement_is_remembered(on, platform, claim):
    desk = on(platform)
    second, third = (student.id for student in desk.course.students[1:3])
    files = {entry_name(platform, index): work(claim and second, str(index)) for index in (1, 2)}
    desk.take(files)
    assert (desk.placed(), desk.in_doubt()) == ({}, ["st02", "st03"])
    desk.settle(assign={1: third, 2: second})
    desk.take(files, day=6)
    assert [desk.placed()[id] for id in ("st03", "st02")] == list(files.values())
    assert desk.in_doubt() == []


def test_a_classmates_notebook_is_held_and_does_not_touch_the_classmate(on):
    desk = on("canvas")
    disguise = "Wei Li_1_assignsubmission_file.ipynb"
    collected = desk.take(
        {entry_name("canvas", 0, disguise): work("st06", "x"), entry_name("canvas", 5): work()}
    )
    assert "sent as st01, but the notebook is that of st06" in collected.matches.doubts[0].reason
    assert (desk.placed(), desk.in_doubt()) == ({"st06": work()}, ["st01"])
    desk.settle(ignore=[1])
    assert desk.in_doubt() == []


def test_a_mistaken_settlement_can_be_mended(on):
    desk = on("nbgrader")
    desk.take({"Untitled.ipynb": work()})
    desk.settle(assign={1: "st01"})
    desk.settle(assign={1: "ST02"})
    assert desk.placed() == {"st02": work()}


def test_a_stranger_waits_for_the_instructor(on):
    desk = on("brightspace")
    desk.take({"1-2 - Anonymous User 1 - Mar 1, 2027 926 AM/a.ipynb": work("st04")})
    assert (desk.placed(), desk.in_doubt()) == ({}, ["st04"])
    desk.settle(by_notebook=True)
    assert list(desk.placed()) == ["st04"]


def test_a_later_upload_that_cannot_be_used_is_reported_and_the_earlier_stays(on):
    desk = on("blackboard")
    later = entry_name("blackboard", 0, attempt=1)
    desk.take({entry_name("blackboard", 0): work("st01"), later: work("st01", assignment="hw2")})
    assert (desk.placed(), desk.in_doubt()) == ({"st01": work("st01")}, ["st01"])


def test_two_notebooks_at_once_are_not_guessed_between(on):
    desk = on("moodle")
    desk.take({entry_name("moodle", 0, f"{name}.ipynb"): work(remark=name) for name in ("final", "new")})
    assert (desk.placed(), desk.in_doubt()) == ({}, ["st01"])
    desk.settle(assign={2: "st01@example.edu"})
    assert (desk.placed(), desk.in_doubt()) == ({"st01": work(remark="new")}, [])


def test_a_plain_folder(on, tmp_path):
    desk, folder = on("brightspace"), tmp_path / "from email"
    files = {
        unicodedata.normalize("NFD", "MÜLLER_Zoë hw.ipynb"): work(remark="by name"),
        "final (2).ipynb": work("st02", "older"),
        "final really.ipynb.txt": work("st02", "newer"),
        "0041209-hw.IPYNB": work(remark="by number"),
        "sean obrien.zip": zipped({"a/hw.ipynb": work(), "__MACOSX/a/._hw.ipynb": b"\0", "a/fig.png": b"x"}),
        "st05/scan.pdf": b"%PDF",
        "st06/.ipynb_checkpoints/hw-checkpoint.ipynb": work("st06"),
        ".DS_Store": b"\0",
        "notes.docx": b"PK",
    }
    for second, (name, data) in enumerate(files.items()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
        os.utime(folder / name, (1.8e9, 1.8e9 + 10 * second))
    collected = collect(desk.course, "hw", folder)
    expected = [work(remark="by name"), work("st02", "newer"), work(remark="by number"), work()]
    assert desk.placed() == {f"st0{number}": data for number, data in enumerate(expected, 1)}
    assert desk.in_doubt() == ["st05"]
    assert [file.path for file in collected.matches.strays] == ["notes.docx"]
    assert all((folder / name).read_bytes() == data for name, data in files.items())


@pytest.mark.parametrize("encoding", ["utf-8", "cp437", "cp1252"])
def test_names_that_the_zip_does_not_mark(on, encoding):
    desk, name = on("moodle"), "María José de la Peña".encode(encoding)
    content = zipped({f"{'X' * len(name)}_7_assignsubmission_file_hw.ipynb": work()})
    desk.take(content.replace(b"X" * len(name), name))
    assert list(desk.placed()) == ["st05"]


def test_other_work_in_submitted_is_never_lost(on):
    desk = on("nbgrader")
    hand_in(desk.issued, "st01", b"from the hub")
    desk.take({"st01.ipynb": work()})
    assert (desk.placed(), desk.in_doubt()) == ({"st01": b"from the hub"}, ["st01"])
    desk.settle(assign={1: "st01"})
    assert (desk.placed(), desk.kept()) == ({"st01": work()}, {work(), b"from the hub"})
    hand_in(desk.issued, "st01", b"mended by the instructor")
    desk.take({"st01.ipynb": work()})
    assert desk.placed() == {"st01": b"mended by the instructor"}


def test_no_name_leads_out_of_the_course(on, tmp_path):
    desk = on("nbgrader")
    names = ["../../a.ipynb", f"{tmp_path}/b.ipynb", "..\\..\\c.ipynb", "C:/d.ipynb"]
    desk.take({name: work(f"st0{number}") for number, name in enumerate(names, 1)})
    assert len(desk.placed()) == 4
    assert sorted(path.name for path in tmp_path.iterdir()) == ["course", "in.zip"]
    with zipfile.ZipFile(desk.zip, "w") as archive:
        link = zipfile.ZipInfo("st05.ipynb")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, "../private/secret")
    assert "link" in collect(desk.course, "hw", desk.zip).matches.doubts[0].reason


def test_one_upload_past_a_limit_stops_nobody_else(on, monkeypatch):
    monkeypatch.setattr(archives, "MAX_NOTEBOOK_BYTES", 10**6)
    monkeypatch.setattr(archives, "MAX_INNER_BYTES", 2 * 10**6)
    monkeypatch.setattr(archives, "MAX_INNER_FILES", 5)
    desk = on("nbgrader")
    collected = desk.take(
        {
            "st01.ipynb": b" " * (10**6 + 1),
            "st02.zip": zipped({"a.zip": zipped({"b.zip": zipped({"hw.ipynb": work()})})}),
            "st03.zip": zipped({f"{number}.ipynb": work() for number in range(6)}),
            "st04.zip": zipped({f"{number}.ipynb": b" " * 10**6 for number in range(3)}),
            "st05.zip": b"cut short",
            "st06.ipynb": work(),
        }
    )
    causes = ["limit of 1 MB", "nested", "limit of 5 files", "limit of 2 MB", "damaged"]
    assert all(cause in doubt.reason for cause, doubt in zip(causes, collected.matches.doubts, strict=True))
    assert (list(desk.placed()), len(desk.in_doubt())) == (["st06"], 5)


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_TOTAL_BYTES"])
def test_a_zip_past_a_limit_is_refused_before_anything_is_written(on, monkeypatch, limit):
    monkeypatch.setattr(archives, limit, 2)
    desk = on("nbgrader")
    with pytest.raises(InputError, match="limit"):
        desk.take({f"st0{number}.ipynb": work() for number in (1, 2, 3)})
    assert not desk.placed() and not desk.kept()


@pytest.mark.parametrize(
    ("name", "late"),
    [
        ("LATE_birchbo_102_5002_hw.ipynb", True),
        ("birchbo_102_LATE_5002_hw.ipynb", True),
        ("birch_jr._bo_late_102_5002_hw_2_3_x.ipynb", True),
        ("anon_a1B2c_LATE_5001_hw.ipynb", True),
        ("birchbo_LATE_102_5002_work.zip/hw.ipynb", True),
        ("birchbo_LATE_102_text.html", True),
        ("late_al_LATE_103_5003_hw.ipynb", True),
        ("late_al_103_5003_hw.ipynb", False),
        ("birchbo_102_5002_LATE_night.ipynb", False),
    ],
)
def test_a_late_marker_is_known_anywhere_in_canvas_s_own_part_of_a_name(name, late):
    people = [("bo", "Bo Birch", "102"), ("al", "Al Late", "103")]
    students = [Student(id_, called, platform_ids={"canvas_id": number}) for id_, called, number in people]
    assert Directory(students, "hw").upload(name).late is late
