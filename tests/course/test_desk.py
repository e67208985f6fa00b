"""A class goes from roster to upload files at the desk alone, in a real browser."""

import csv
import io
import random
import re
import zipfile
from pathlib import Path

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from course.lab import DESK
from tests.browser import Lab, jupyter_server
from tests.courses import right_answers, run, standing
from tests.platforms import notebook_of, zipped

expect = pytest.importorskip("playwright.sync_api").expect
MOODLE = Path(__file__).parents[1] / "reference" / "moodle"


class Desk:
    def __init__(self, page):
        self.page, self.desk = page, page.locator(".kc-desk")

    def settled(self):
        expect(self.desk).to_have_attribute("aria-busy", "false")

    def press(self, name, within=None):
        (within or self.desk).get_by_role("button", name=name).first.click()
        self.settled()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self.settled()

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
            assert not self.desk.get_by_role("alert").all_inner_texts()
        return Path(download.value.path()).read_bytes()

    def upload(self, label, name, data):
        self.desk.get_by_label(label).set_input_files({"name": name, "mimeType": "", "buffer": data})

    def says(self, words):
        expect(self.desk).to_contain_text(words, timeout=5000)


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


@pytest.fixture
def server(chromium, tmp_path):
    for name in ("Mécanique", "jupyter"):
        (tmp_path / name).mkdir()
    with jupyter_server(tmp_path / "Mécanique", tmp_path / "jupyter", verb=["desk", "."]) as started:
        yield started


def set_the_class_and_the_work(desk):
    desk.says("Load the class list")
    desk.upload("Roster", "notes.txt", b"")
    desk.press("Load the roster")
    expect(desk.desk.get_by_role("alert")).to_contain_text("notes.txt")
    desk.upload("Roster", "participants.csv", (MOODLE / "participants.csv").read_bytes())
    desk.press("Load the roster")
    desk.press("Leave out", within=desk.desk.get_by_role("row", name="teacher@example.com"))
    desk.says("The class (3)")

    desk.press("Next: build an assignment")
    desk.desk.get_by_label("Title").fill('Linkages <b>"one"')
    desk.desk.get_by_label("Due", exact=True).fill("2026-12-20T12:06")
    desk.desk.get_by_label("Late work loses").fill("10")
    desk.desk.get_by_role("checkbox", name="Four-bar chain: velocities").first.check()
    desk.says("Create (1 ticked)")
    desk.press("Create")
    desk.says('Linkages <b>"one"')


def test_a_class_goes_from_roster_to_upload_files(server, page):
    page.set_viewport_size({"width": 1366, "height": 650})
    Lab(page, server).open(DESK.name)
    desk, course = Desk(page), Course(server.root)
    desk.settled()
    set_the_class_and_the_work(desk)
    wei, zoe, sean = (student.id for student in course.students)

    desk.desk.get_by_label("See it as").select_option(zoe)
    desk.press("Preview")
    preview = page.frame_locator("iframe[title]").locator("body")
    expect(preview).to_contain_text("rpm")
    previewed = " ".join(preview.inner_text().split())
    desk.says("A preview keeps nothing")
    assert not (course.private / "issued").exists()
    desk.press("1. Hand out")
    desk.press("Issue")
    desk.says("Students given new problems: 3")
    assert b"Your id" in desk.download("Download the page")
    issued = Issued.open(course, "hw1")
    assert " ".join(issued.variants(zoe)[0].statement.split()) in previewed

    # Zoë's first number cannot be read, and nothing says whose the last file is. It is a large zip.
    right, slot = right_answers(issued, zoe), next(s for s in issued.slots if s.kind == "quantity")
    files = {
        "Wei Li_2_assignsubmission_file/hw1.ipynb": notebook_of(issued, wei),
        "Wei Li_2_assignsubmission_file/scan.jpg": random.Random(0).randbytes(11 * 2**20),
        "Zoë Müller_3_assignsubmission_file/hw1.ipynb": notebook_of(
            issued, zoe, right | {slot.name: "<i>4 or 5"}
        ),
        "A Stranger_9_assignsubmission_file/hw1.ipynb": notebook_of(issued, sean),
    }
    desk.press("Take in")
    desk.upload("The platform's zip", "work.zip", zipped(files))
    desk.upload("Moodle's grading worksheet", "worksheet.csv", (MOODLE / "worksheet.csv").read_bytes())
    desk.press("Take in and grade")
    desk.says("Files that need your decision")
    desk.desk.get_by_label("It is the work of").select_option(sean)
    desk.press("Mark it as theirs")
    desk.says("(not collected)")  # the worksheet also knows of a file that Seán sent himself
    desk.press("Ignore it")
    desk.press(re.compile("^Give .* time$"))  # the worksheet does not time the stray
    expect(desk.desk.get_by_label("File", exact=True)).to_have_value("4")
    desk.desk.get_by_label("Handed in at").fill("2026-12-20T09:00")
    desk.press(re.compile("^Settle$"))

    desk.press("Next: review 1 answer")
    desk.says("<i>4 or 5")
    for keys, score in (
        (["h"], 0.5),
        (["u"], None),
        (["1", "Enter"], 1 / slot.points),
        (["f"], 1),
        (["u"], 1 / slot.points),
        (["u"], None),
    ):
        desk.keys(*keys)
        (own,) = (
            part for part in standing(Issued.open(Course(server.root), "hw1"))[zoe].parts if part.slot == slot
        )
        assert own.needs_review if score is None else own.score == pytest.approx(score * slot.points)
    desk.press("Full marks for all")
    desk.says("would move")
    desk.keys("c", *"Pick", "Enter", "r")
    expect(desk.desk.get_by_role("button", name="Do it")).to_have_count(0)  # typing withdraws an offer
    page.keyboard.type(right[slot.name])
    desk.keys("Enter")
    desk.says("No answer waits")

    desk.press("Next: give back")
    desk.upload("Its gradebook", "worksheet.csv", (MOODLE / "worksheet.csv").read_bytes())
    grades = {row["Identifier"]: float(row["Grade"]) for row in rows(desk.download("Download the grades"))}
    assert grades["Participant 2"] == grades["Participant 3"] == 80  # all right, and 30 hours late
    with zipfile.ZipFile(io.BytesIO(desk.download("Download the feedback"))) as archive:
        (hers,) = (name for name in archive.namelist() if "_3_assignsubmission_file" in name)
        assert b"Pick" in archive.read(hers)
    desk.says("is in your downloads")
    desk.press("The term")
    desk.says("Done")
    desk.press("The class")
    desk.upload("Roster", "others.csv", b"Name,Email\nAn Other,other@example.com\n")
    desk.press("Load the roster")
    desk.press("Add these students")
    expect(desk.desk.get_by_label("Those who are not in it")).to_have_value("add")
    expect(desk.desk.get_by_label("Those who are not in it")).to_be_focused()

    run("kinematics", "export", "hw1", cwd=course.root)
    exported = {row["student_id"]: row for row in rows((course.root / "exports/hw1-grades.csv").read_bytes())}
    assert [(exported[who]["status"], float(exported[who]["score"])) for who in (wei, zoe)] == [
        ("graded", 8)
    ] * 2
    page.route(re.compile("^https://"), lambda route: route.abort())  # nbgrader's pages ask for MathJax
    page.goto(server.url("formgrader/manage_submissions/hw1"))
    for who, row in exported.items():
        earned = float(row["score"]) + float(row["late_penalty"] or 0)  # its lists take no penalty off
        expect(page.get_by_role("row", name=who)).to_contain_text(f"{earned:g} / 10")


def test_the_desk_says_when_its_server_has_gone(chromium, page, tmp_path):
    for name in ("course", "jupyter"):
        (tmp_path / name).mkdir()
    with jupyter_server(tmp_path / "course", tmp_path / "jupyter", verb=["desk", "."]) as server:
        Lab(page, server).open(DESK.name)
        desk = Desk(page)
        desk.settled()
    desk.desk.get_by_text("The term").dispatch_event("click")  # JupyterLab's own dialog may be in the way
    expect(desk.desk).to_contain_text("Python is not answering")
