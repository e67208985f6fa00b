"""The desk's buttons and screens, with no browser."""

import html
import json
import re
import shutil
from pathlib import Path

import pytest

from assignments.amend import family_text, file_to_edit
from assignments.assignment_file import read_assignment
from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import Message, remedy
from autograder.grade import grade
from course.desk.ways import ways
from course.desk.widget import Desk
from tests.courses import hand_in, make_course, right_answers, standing
from tests.platforms import ONE_PROBLEM, notebook_of, zipped

pytestmark = pytest.mark.slow


class Sitting:
    """Sends the widget what its script would. `reply` is the last that came back."""

    def __init__(self, root):
        self.root, self.widget, self.place, self.screen = root, Desk(root), {}, ""
        self.widget.send = self._hear

    def _hear(self, reply, data=()):
        if "said" not in reply:
            return
        self.reply, self.data = reply, data
        self.place, self.screen = reply.get("place", self.place), reply.get("html", self.screen)

    def do(self, action, form):
        form = {name: [value] for name, value in form.items()}
        self.widget._heard(None, {"id": 1, "action": action, "place": dict(self.place), "form": form}, [])
        told = [*filter(None, [self.reply.get("fault")]), *self.reply["said"]]
        self.ways = {way["label"]: way for each in told for way in each["ways"]}
        said = " ".join(each["words"] for each in told)
        assert not re.search(
            r"`kinematics |[\s`>(]--[a-z]",
            said + re.sub(r'srcdoc="[^"]*"', "", self.screen).replace("(--jp", ""),
        )
        return said

    def follow(self, label):
        """A remedy's button, in a message or on the screen. Returns what was said, or the control pointed at."""
        shown = re.findall(r'data-way="([^"]*)">([^<]*)', self.screen)
        way = (self.ways | {words: json.loads(html.unescape(way)) for way, words in shown})[label]
        self.place = way.get("go") or self.place
        return self.do(way["action"], way["values"]) if "action" in way else self.do("", {}) or way["point"]

    def go(self, screen, **place):
        self.place = {"screen": screen, "name": "hw", **place}
        self.do("", {})

    def press(self, label, **form):
        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', self.screen))
        action, values = re.search(rf'data-do="(\w+)" data-with="([^"]*)"[^>]*>{label}', self.screen).groups()
        return self.do(action, hidden | form | json.loads(html.unescape(values)))

    def agree(self):
        action, _, values = self.reply["offer"]
        return self.do(action, values)

    def take_in(self, files):
        self.go("take_in")
        about = {"id": 1, "field": "work", "file": "work.zip", "saved": 1.8e9}
        self.widget._heard(None, about, [memoryview(zipped(files))])
        return self.press("Take in and grade")

    @property
    def issued(self):
        return Issued.open(Course(self.root), "hw")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("desk"), ("ann", "bo"), ONE_PROBLEM).course.root


@pytest.fixture
def desk(model, tmp_path):
    return Sitting(shutil.copytree(model, tmp_path / "course"))


def test_undo_takes_back_the_decision_just_made_and_offers_its_comment_again(desk):
    issued = desk.issued
    unread = {who: right_answers(issued, who) | {"v_C": "4 or 5"} for who in ("ann", "bo")}
    desk.take_in({f"{who}/hw.ipynb": notebook_of(issued, who, unread[who]) for who in unread})
    desk.go("review")
    desk.press("Zero", comment="Choose one.")
    assert 'name="student" value="bo"' in desk.screen and standing(issued)["ann"].status == "graded"
    desk.press("Undo", comment="")
    part = standing(issued)["ann"].parts[0]
    assert (part.needs_review, part.manual, part.comment) == (True, False, "")
    assert 'name="student" value="ann"' in desk.screen and 'value="Choose one."' in desk.screen


def test_undo_brings_back_the_decision_before(desk):
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann")})
    desk.go("review")
    for label in ("Half", "Zero", "Full"):
        desk.press(label, comment=label)
    for score, comment in ((0, "Zero"), (0.75, "Half"), (1.5, "")):
        desk.press("Undo")
        part = standing(desk.issued)["ann"].parts[0]
        assert (part.score, part.comment) == (score, comment)
        desk.go("review", student="ann")  # as on another day
    assert "Undo" not in desk.screen


def test_the_wrong_zip_is_taken_back_and_brought_back_from_the_history(desk):
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann")})
    desk.take_in(
        {"ann/hw.ipynb": notebook_of(desk.issued, "ann", {"v_C": "9 m/s"}) + b" ", "x/a.ipynb": b"{}"}
    )
    before = standing(desk.issued)["ann"]
    desk.follow("Take it back")
    assert (standing(desk.issued)["ann"].status, standing(desk.issued)["ann"].score) == ("graded", 6)
    desk.go("history")
    assert "Taken back by" in desk.screen and "work.zip" in desk.screen
    desk.press("Undo")
    assert standing(desk.issued)["ann"].status == before.status != "graded"


def test_one_student_s_record_shows_an_extension_a_mark_and_an_excuse(desk):
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann")})
    desk.go("review")
    desk.press("Half", comment="<b>Units")
    desk.go("student", student="ann")
    desk.press("Extend", days="2")
    for words in ("5.25 of 6", "ann/hw.ipynb", "3 March 2027", "by hand", "&lt;b&gt;Units"):
        assert words in desk.screen
    desk.follow("Excuse them")
    assert standing(desk.issued)["ann"].status == "excused"
    desk.follow("No longer excuse them")
    desk.go("take_in")
    assert "Extension to 03 March 2027" in desk.screen and standing(desk.issued)["ann"].score == 5.25


def test_scans_can_be_said_to_hold_answers_after_all(desk):
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann", {"v_C": "9 m/s"}), "ann/a.jpg": b"a scan"})
    assert desk.follow("Say that they hold only working") == "[name=notebooks_only]"
    for ticked, status in (("on", "graded"), ("", "needs review")):
        desk.press("Take in and grade", notebooks_only=ticked)
        assert standing(desk.issued)["ann"].status == status
        assert ('name="notebooks_only" checked' in desk.screen) == bool(ticked)


def test_the_page_that_is_downloaded_has_the_deadline_that_was_saved(desk):
    desk.go("hand_out")
    desk.press("Save", text=ONE_PROBLEM.replace("03-01", "03-08"), was=ONE_PROBLEM)
    assert "8 March 2027" in (desk.root / "release/hw/hw.html").read_text("utf-8")
    (desk.root / "hw.toml").write_text(ONE_PROBLEM.replace("= 6", "= 8"), "utf-8")
    desk.press("Download the page")
    assert b"8 points" in desk.data[0] and b"1 March 2027" in desk.data[0]


def test_an_assignment_is_withdrawn_after_a_yes_and_comes_back_whole(desk):
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann")})
    desk.go("hand_out")
    desk.press("Withdraw it")
    assert "Download the page" in desk.screen
    desk.agree()
    assert "Download the page" not in desk.screen
    desk.go("history")
    desk.press("Undo")
    assert standing(desk.issued)["ann"].score == 6


def test_a_conflicted_copy_is_named_on_the_first_screen(desk):
    shutil.copy(desk.root / "gradebook.db", desk.root / "gradebook (conflicted copy).db")
    desk.do("", {})
    assert "gradebook (conflicted copy).db" in desk.screen


@pytest.mark.parametrize(
    ("way", "screen", "control"),
    [
        (remedy("x", "collect", "hw", time="7=2027-03-01T17:30"), "take_in", 'name="time"'),
        (remedy("x", "collect", "hw", "ZIP", worksheet="FILE"), "take_in", 'name="worksheet"'),
        (
            remedy("x", "export", "hw", to="canvas", column="HEADING", provisional=True),
            "give_back",
            'name="column"',
        ),
        (remedy("x", "export", "hw", to="canvas", overwrite=True), "give_back", 'name="overwrite"'),
        (remedy("x", "excuse", "hw", "ID"), "take_in", 'data-do="excuse"'),
        (remedy("x", "enrol", "class.csv", replace=True), "people", 'name="how"'),
        (remedy("x", "rename", "OLD_ID", "NEW_ID"), "people", 'name="new_id"'),
    ],
)
def test_a_remedy_leads_to_its_control(desk, way, screen, control):
    (found,) = ways(Message("", way))
    desk.place = found["go"]
    desk.do("", {})
    assert (desk.place["screen"], found["point"]) == (screen, f"[{control}]".replace('"', ""))
    assert control in desk.screen


def test_an_answer_that_changed_behind_the_screen_is_shown_and_not_marked(desk):
    issued = desk.issued
    desk.take_in({"ann/hw.ipynb": notebook_of(issued, "ann", {"v_C": "4 or 5"})})
    desk.go("review")
    hand_in(issued, "ann")
    grade(issued.course, "hw")
    assert "has changed" in desk.press("Zero") and "4 or 5" not in desk.screen
    assert standing(issued)["ann"].score == 6
    desk.press("Zero")
    assert standing(issued)["ann"].score == 4.5


def test_a_scan_and_a_stray_file_can_be_looked_at_and_no_command_is_asked_for(desk):
    stray = notebook_of(desk.issued, "bo")
    desk.take_in(
        {
            "ann/hw.ipynb": notebook_of(desk.issued, "ann", {"v_C": "99 m/s"}),
            "ann/scan.jpg": b"a scan",
            "No One_9_assignsubmission_file/hw.ipynb": stray,
        }
    )
    assert "Mark it as theirs" in desk.screen
    desk.press("Download it")
    assert desk.data == [stray]
    desk.go("review")
    assert "`kinematics" not in desk.screen
    desk.press(r"[^<]*\.jpg")
    assert desk.data == [b"a scan"]


def test_a_ready_assignment_takes_a_title_and_the_ticked_problems(desk):
    desk.do(
        "new",
        {
            "name": "two",
            "title": r'A \1 "B"',
            "ready": "velocities",
            "due": "2027-01-01T09:00",
            "per_day": "5",
        }
        | {
            "chosen": "1",
            "family 1": "theory-rubbing",
            "written 1": 'Why "so"?\nSay.',
            "written points 1": "3",
        },
    )
    made = read_assignment(desk.root / "two.toml")
    assert made.title == r'A \1 "B"' and made.late and len(made.problems) > 1
    last = made.problems[-1]
    assert (last.family, last.written.prompt, last.written.points) == ("theory-rubbing", 'Why "so"?\nSay.', 3)


def test_problems_are_replaced_after_a_yes_and_never_once_work_is_in(desk):
    fewer = ONE_PROBLEM.replace(', "omega_coupler"', "")
    desk.go("hand_out")
    assert desk.press("Save", text="oops", was=ONE_PROBLEM).startswith("hw.toml is not valid")
    desk.press("Save", text=fewer, was=ONE_PROBLEM)
    assert "replace" in desk.follow("Give everyone new problems instead")
    desk.press("Save, and draw", text=fewer, was=ONE_PROBLEM)
    assert len(desk.issued.slots) == 4
    desk.agree()
    assert len(desk.issued.slots) == 3
    desk.take_in({"ann/hw.ipynb": notebook_of(desk.issued, "ann")})
    desk.go("hand_out")
    desk.press("Save, and draw", text=ONE_PROBLEM, was=fewer)
    assert "Work has been handed in" in desk.agree() and len(desk.issued.slots) == 3


@pytest.mark.parametrize("own_edit", ["", "# half done\n"])
def test_rewording_reaches_the_family_file_unless_that_has_edits_of_its_own(desk, own_edit):
    path, _ = file_to_edit(desk.issued, 1)
    old = family_text(desk.issued, 1)
    path.write_text(old + own_edit, encoding="utf-8")
    new = old.replace("In the four-bar chain", "In the linkage")
    desk.go("amend", problem="1")
    desk.press("Change the words only", text=new)
    desk.agree()
    assert "In the linkage" in desk.issued.variants("bo")[0].statement
    assert path.read_text(encoding="utf-8") == (old + own_edit if own_edit else new)


def test_everything_for_paper_can_be_downloaded(desk):
    desk.go("hand_out")
    for label, start in (("sheets", b"%PDF"), ("key", b"%PDF"), ("spreadsheet", b"PK")):
        desk.press(f"Download the {label}")
        assert desk.data[0].startswith(start)


def test_every_screen_shows_a_course_of_the_first_release(tmp_path):
    desk = Sitting(shutil.copytree(Path(__file__).parents[1] / "released" / "course", tmp_path / "course"))
    for screen in (
        "term",
        "people",
        "hand_out",
        "preview",
        "amend",
        "take_in",
        "review",
        "feedback",
        "give_back",
        "history",
        "student",
    ):
        desk.go(screen, student="sim001", problem="1")
        assert f"kc-desk-{screen}" in desk.reply.get("html", ""), desk.reply
    desk.go("hand_out")
    desk.press("Download the page")
    assert b"Your id" in desk.data[0]
