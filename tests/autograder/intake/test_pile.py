"""Scans through `collect`, `grade` and `undo`. The simulator knows what each student meant."""

import json
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw

from assignments.issued import Issued
from assignments.scanned.printings import printings_of
from autograder import review
from autograder.enrolment import leave_out, rename
from autograder.feedback_pages import write_feedback
from autograder.grade import grade
from autograder.reports.status import status
from autograder.reports.trace import why
from autograder.scan_review import ScannedPart
from autograder.undoing import undo
from course.cli import kinematics
from course.simulated_scans import Copier
from kinematics_core.errors import InputError
from tests.course.test_desk_actions import Sitting
from tests.courses import right_answers, standing, worked
from tests.exams import (
    COUPLER,
    DRAWING,
    EXAM,
    NUMBERS,
    POLYGON,
    ROCKER,
    copy_of,
    pile_of,
    printed,
    sat,
    without_codes,
)

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    root = tmp_path_factory.mktemp("exam")
    issued = printed(root / "course")
    pages = sat(issued, root / "scans", ["st01", "st02"], {("st02", COUPLER): "two in a row"})
    other = sat(issued, root / "other", ["st01"], {("st01", ROCKER): "blank"}, seed=1)
    return issued, pages, other


class Office:
    def __init__(self, model, folder):
        issued, self.pages, self.other = model
        self.folder, self.issued = folder, copy_of(issued, folder / "course")
        self.course, self.piles = self.issued.course, 0

    def run(self, *words):
        result = CliRunner().invoke(kinematics, ["collect", "hw", *map(str, words)], catch_exceptions=False)
        grade(self.course, "hw")
        return result.output

    def pile(self, *pages):
        self.piles += 1
        return pile_of(self.folder / f"pile{self.piles}", *(self.pages.get(page, page) for page in pages))

    def collect(self, *pages):
        return self.run(self.pile(*pages))

    @property
    def scores(self):
        """Only those that are final."""
        found = standing(Issued.open(self.course, "hw")).items()
        return {who: result.score if result.status == "graded" else result.status for who, result in found}

    def waiting(self, student):
        return {part.slot.label: part.query for part in standing(self.issued)[student].parts if part.query}


@pytest.fixture
def office(model, tmp_path, monkeypatch):
    office = Office(model, tmp_path)
    monkeypatch.chdir(office.course.root)
    return office


ANN, BO = ([(student, DRAWING), (student, NUMBERS)] for student in ("st01", "st02"))
NOBODY = dict.fromkeys(["st01", "st02", "st03"], "not submitted")


def test_a_pile_is_marked_with_no_late_penalty_and_a_doubt_waits(office):
    said = office.collect(*office.pages)
    assert "8 scanned page(s): 8 known." in said and "No page has been scanned for st03" in said
    assert office.scores == {"st01": 8, "st02": "needs review", "st03": "not submitted"}
    assert list(office.waiting("st02")) == [COUPLER] and standing(office.issued)["st02"].score == 6
    kept = {path.read_bytes() for path in office.course.root.glob("received/hw/scans/*.jpg")}
    assert kept == {path.read_bytes() for path in office.pages.values()}


def test_a_missing_page_holds_up_only_its_parts_until_it_comes_and_undo_takes_it_back(office):
    assert "st01:4" in office.collect(ANN[0])
    assert list(office.waiting("st01")) == [COUPLER, ROCKER]
    assert "st01:4" in status(office.course)[0].advice
    assert "Page 4 is missing." in dict(why(office.course, "hw", "st01"))["Scanned pages"]
    with pytest.raises(InputError, match="Page 4 is missing"):
        review.accept(office.course, "hw", "st01", COUPLER)
    first = office.course.history.last().number
    office.collect(ANN[1])
    assert office.scores["st01"] == 8
    undo(office.course, first)
    assert list(office.waiting("st01")) == [POLYGON]
    undo(office.course)
    assert office.scores == NOBODY


def test_a_word_on_a_missing_page_gives_way_to_the_page_itself(office):
    office.collect(ANN[0])
    with pytest.raises(InputError, match="Theirs that are missing: 4"):
        office.run("--blank", "st01:3")
    office.run("--blank", "st01:4")
    assert office.scores["st01"] == 4
    office.run("--lost", "st01:4")
    assert (
        "needs a mark by hand" in office.waiting("st01")[ROCKER] and status(office.course)[0].step == "review"
    )
    for part in (COUPLER, ROCKER):
        review.score(office.course, "hw", "st01", part, 1)
    assert office.scores["st01"] == 6
    office.collect(ANN[1])
    assert list(office.waiting("st01")) == [COUPLER, ROCKER]


def test_an_unknown_page_holds_those_who_lack_one_until_it_is_named_or_ignored(office):
    torn = without_codes(office.pages[BO[0]], office.folder / "0-0-torn.jpg")
    assert "--name-scan 1=ID:PAGE" in office.collect(torn, *ANN)
    assert office.scores == {"st01": 8, "st02": "needs review", "st03": "needs review"}
    office.run("--ignore-scan", "1")
    assert office.scores == NOBODY | {"st01": 8}
    with pytest.raises(InputError, match="Its codes say"):
        office.run("--name-scan", "2=st02:3")
    office.run("--name-scan", "1=st02:3")
    assert standing(office.issued)["st02"].parts[0].score == 4 and office.scores["st03"] == "not submitted"
    assert "data:image/jpeg" not in write_feedback(office.course, "hw")[1].read_text(encoding="utf-8")


def test_differently_filled_copies_ask_a_person_who_may_change_their_mind(office):
    office.collect(*ANN)
    assert "differently filled copies" in office.collect(office.other[ANN[1]])
    assert list(office.waiting("st01")) == [COUPLER, ROCKER]
    office.run("--use-scan", "3")
    assert office.scores["st01"] == 6
    undo(office.course)
    office.run("--ignore-scan", "3")
    assert office.scores["st01"] == 8


def test_a_better_scan_replaces_a_worse_in_either_order(office):
    with Image.open(office.pages[ANN[1]]) as page:
        page.paste(255, (0, page.height // 5, page.width, page.height))
        page.save(cut := office.folder / "cut.jpg")
    office.collect(ANN[0], cut)
    assert office.scores["st01"] == "needs review"
    first = office.course.history.last().number
    assert "1 seen twice" in office.collect(ANN[1])
    assert office.scores["st01"] == 8
    undo(office.course, first)
    office.collect(ANN[0], cut)
    assert office.scores["st01"] == 8


def test_decisions_survive_other_pages_and_a_better_scan_of_their_own(office):
    office.collect(BO[1])
    review.read_as(
        office.course, "hw", "st02", COUPLER, right_answers(office.issued, "st02")["omega_coupler"]
    )
    review.score(office.course, "hw", "st02", ROCKER, 0.5)
    office.collect(BO[0])
    assert office.scores["st02"] == 6.5
    manners = {("st02", COUPLER): "two in a row"}
    sharper = sat(office.issued, office.folder / "again", ["st02"], manners, machine=Copier(dpi=200))
    office.collect(sharper[BO[1]])
    assert (
        "Scan 1, " in (told := dict(why(office.course, "hw", "st02"))["Scanned pages"])[0]
        and "scan 3 counts" in told[0]
    )
    assert office.scores["st02"] == 6.5


def test_a_blank_answer_with_writing_beside_it_is_no_silent_zero(office):
    (space,) = (
        s for p in printings_of(office.issued) for s in p.spaces if (p.student, s.label) == ("st01", ROCKER)
    )
    with Image.open(office.other[ANN[1]]) as page:
        for words, down in (("4.8 rad/s cw", space.area.bottom + 3), ("rough working", 250)):
            at = (page.width / 2, down * page.height / 297)
            ImageDraw.Draw(page).text(at, words, 0, font_size=40, stroke_width=1)
        page.save(beside := office.folder / "beside.jpg", quality=90)
    office.collect(ANN[0], beside)
    assert office.waiting("st01") == {ROCKER: "It is blank, but there is writing near it."}
    review.accept(office.course, "hw", "st01", ROCKER)
    assert office.scores["st01"] == 6


def test_lost_files_a_new_reader_and_a_change_of_ids_change_no_score(office, monkeypatch):
    pile = office.pile(*ANN)
    office.run(pile)
    monkeypatch.setattr("autograder.scans.reader.read_page", None)
    for folder in ("received", "submitted", "private/printed"):
        shutil.rmtree(office.course.root / folder)
    assert "not read again" in office.run(pile) and office.scores == NOBODY | {"st01": 8}
    next(office.course.root.glob("received/hw/scans/*.json")).write_text("{}")
    for old, new in (("st01", "ann"), ("st03", "st01")):
        rename(office.course, old, new)
    assert office.scores == {"ann": 8, "st02": "not submitted", "st01": "not submitted"}


def test_the_pages_of_a_student_who_is_put_back_are_marked(office):
    leave_out(office.course, ["st01"])
    assert "st01 has dropped" in office.collect(*ANN)
    leave_out(office.course, ["st01"], undo=True)
    grade(office.course, "hw")
    assert office.scores["st01"] == 8


def test_a_notebook_beside_scans_is_a_decision_and_its_photograph_stays_working(office):
    with zipfile.ZipFile(source := office.folder / "mixed.zip", "w") as archive:
        for student in ("st01", "st03"):
            answers = right_answers(office.issued, student) | {"omega_rocker": ""}
            archive.writestr(f"{student}/hw.ipynb", json.dumps(worked(office.issued, student, answers)))
        archive.write(without_codes(office.pages[BO[1]], office.folder / "w.jpg"), "st03/working.jpg")
        for page in ANN:
            archive.write(office.pages[page], f"copier/{page[1]}.JPG")
    said = office.run(source)
    assert "st01 has both a notebook and scanned sheets" in said and "2 scanned page(s): 2 known" in said
    assert "working.jpg" in office.waiting("st03")[ROCKER]
    office.run("--assign", "4=st01")
    assert office.scores["st01"] == 8


def test_bad_files_are_refused_by_name_and_the_rest_is_read(office):
    (bad := office.folder / "cut short.pdf").write_bytes(b"%PDF-1.4\n1 0 obj")
    with pytest.raises(InputError, match="nothing was collected. cut short.pdf: It is damaged"):
        office.run(bad)
    assert not (office.course.root / "received/hw/scans").exists()
    command = [sys.executable, "-m", "course", "collect", "hw", str(office.pile(bad, *ANN))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2 and done.stderr.splitlines()[-1].startswith("  cut short.pdf: It is damaged")
    grade(office.course, "hw")
    assert office.scores == {"st01": 8, "st02": "needs review", "st03": "needs review"}
    office.run("--ignore-scan", "1")
    assert office.scores == NOBODY | {"st01": 8}


def test_pages_of_replaced_problems_are_never_marked(office):
    for words in (["issue", "hw", "--replace"], ["paper", "hw", "--scan", "--student", "st01"]):
        CliRunner().invoke(kinematics, words, catch_exceptions=False)
    with pytest.raises(InputError, match="printed before the problems of hw were replaced"):
        office.collect(*ANN)
    assert office.scores == NOBODY


def test_grading_scans_imports_no_scan_library(office):
    office.collect(*ANN)
    code = (
        "import sys; from course.cli import kinematics\n"
        "for verb in ('collect', 'grade', 'export'): kinematics([verb, 'hw'], standalone_mode=False)\n"
        "assert not {'pypdfium2', 'zxingcpp'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_feedback_shows_only_the_students_own_pages_and_the_key_only_if_it_is_given_out(office):
    def shown():
        page = write_feedback(office.course, "hw")[0].read_text(encoding="utf-8")
        return (
            re.findall(r'aria-label="Your page (\d)"', page),
            "kc-scan-true" in page,
            "kc-scan-read" in page,
        )

    office.collect(*ANN, *BO)
    assert shown() == (["3", "4"], True, True)
    office.collect(office.other[ANN[1]])
    office.course.assignment_file("hw").write_text(f"{EXAM}[marking]\nhold_back = true\n", encoding="utf-8")
    assert shown() == (["3"], False, True)
    (theirs,) = re.findall(r"(\d) .*counts for st02", office.run("--list"))
    office.run("--assign", f"{theirs}=st01")
    assert shown() == ([], False, False)


def test_sheets_that_were_ignored_count_again_when_more_of_them_come(office):
    office.collect(ANN[0])
    office.run("--ignore", "1")
    assert office.scores == NOBODY
    office.collect(ANN[1])
    assert office.scores["st01"] == 8


def test_a_spare_page_from_another_printing_joins_the_rest(office):
    office.collect(ANN[0])
    CliRunner().invoke(kinematics, ["paper", "hw", "--scan", "--letter", "--student", "st01"])
    spare = sat(office.issued, office.folder / "spare", ["st01"])
    assert "missing" not in office.collect(spare[ANN[1]])
    assert office.scores["st01"] == 8


def test_a_spreadsheet_row_beside_scans_is_a_decision(office):
    office.collect(*ANN)
    (table := office.folder / "rows.csv").write_text(
        "student_id,handed_in,1(a),1(b),1(c)\nst01,marks,1,1,1\n"
    )
    assert "st01 has both answers on paper and scanned sheets" in office.run(table)
    assert office.scores["st01"] == "needs review"
    for number, score in ((2, 3), (1, 8)):
        office.run("--assign", f"{number}=st01")
        assert office.scores["st01"] == score


def test_accepting_a_doubt_marks_it_as_it_was_read_and_can_be_taken_back(office):
    office.collect(*BO)
    shown = ScannedPart(office.course, "hw", COUPLER).of("st02")
    settled = review.accept(office.course, "hw", "st02", COUPLER)
    assert (settled.answer.reading, settled.answer.score) == (shown.text, shown.worth) and shown.text
    undo(office.course)
    assert list(office.waiting("st02")) == [COUPLER]


def test_the_desk_chooses_between_copies_and_marks_no_scan_but_the_one_on_show(office):
    office.collect(*ANN)
    desk = Sitting(office.course.root)
    desk.go("review", part="omega_coupler", student="st01")
    office.collect(office.other[ANN[1]])
    office.run("--use-scan", "3")
    assert "no mark was given" in desk.press("Zero") and office.scores["st01"] == 6
    undo(office.course)
    desk.go("pages")
    assert desk.screen.count('alt="scan') == 2
    desk.press("Mark this copy", scan="2")
    assert office.scores["st01"] == 8


def test_a_file_that_came_in_two_batches_stays_until_both_are_taken_back(office):
    office.collect(ANN[0], BO[0])
    first = office.course.history.last().number
    (theirs,) = re.findall(r"(\d) .*counts for st02", office.run("--list"))
    office.run("--ignore", theirs)
    office.collect(*ANN, BO[0])
    assert office.scores == NOBODY | {"st01": 8}
    undo(office.course, first)
    assert office.scores["st01"] == 8
