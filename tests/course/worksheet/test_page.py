"""The page that `kinematics issue` writes, opened from disk in a real browser."""

import base64
import json
import lzma
import re
import subprocess
import sys
import zlib

import nbformat
import pytest

from assignments.handouts.parcel import Parcel
from assignments.handouts.statement import line_html, statement_html
from assignments.roster.students import Student
from assignments.variants.problem import problem
from autograder.feedback.file_types import as_upload
from autograder.grade import grade
from autograder.reading.work import identify
from course.handing_out import hand_out
from tests.board import Draughtsman
from tests.browser import wait_until
from tests.course.worksheet.using import Sitting, answers_in, handed_out, source_of
from tests.courses import WITH_WRITTEN, cell, right_answers, run, standing, worked

expect = pytest.importorskip("playwright.sync_api").expect

MARKUP = "</script><img src=x onerror=document.title=1> & $title"
CLASS = [
    Student("st01", "Wilhelmina Oyelaran", "w.oyelaran@uni.example"),
    Student("Straße.2", email="office@uni.example"),
    Student("0041207", email="office@uni.example"),
]
ASSIGNMENT = WITH_WRITTEN.replace("Velocities", MARKUP).replace("Why does", f"{MARKUP} Why does")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return handed_out(tmp_path_factory.mktemp("course"), ASSIGNMENT, CLASS, each=True)


@pytest.fixture
def sitting(page, tmp_path):
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    yield Sitting(page, tmp_path)
    assert not errors and not [url for url in requests if not re.match(r"file:.*\.html$|blob:|data:", url)]


def another_computer(browser, sitting):
    return Sitting(browser.new_context().new_page(), sitting.folder / "elsewhere")


def test_the_page_holds_no_key_and_names_nobody(out):
    text = out.page.read_text("utf-8")
    handout = json.loads(re.search(r'id="handout">(.*?)</script>', text)[1])
    data = json.dumps(handout["cover"]) + "".join(
        zlib.decompress(base64.b64decode(bundle["problems"])).decode() for bundle in handout["bundles"]
    )
    parcel = re.search(r'student_id, "(.*?)"', "".join(cell(handout["notebook"], "problems")["source"]))[1]
    data += lzma.decompress(base64.b64decode(parcel)).decode()
    assert "The crank" in data and not re.search(r'"(value|band|point_bands|slips|carries)"', data)
    hidden = [
        out.issued.course.secret.decode(),
        "st01",
        "Straße",
        "0041207",
        "Wilhelmina",
        "yelaran",
        "uni.ex",
    ]
    hidden += [*right_answers(out.issued, "st01").values(), "HIDDEN"]
    hidden += [f"{abs(part.value):.9f}"[:7] for part in out.issued.variants("st01")[0].parts]
    assert not [word for word in hidden if word in text + data]


def test_a_students_notebook_loads_nothing_of_the_instructors():
    script = "import sys, course.student, course.worksheet.widget; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "course.student" in loaded
    assert not loaded & {"filelock", "nbgrader", "matplotlib", "openpyxl", "assignments.course_folder"}


def test_an_id_shows_that_students_problems_whatever_its_case(out, sitting):
    sitting.open(out.page)
    sitting.id.fill("41207")
    sitting.id.press("Enter")
    expect(sitting.page.get_by_text("There are no problems for the id “41207”")).to_be_in_viewport()
    for typed, student in ((" STRASSE.2 ", "Straße.2"), ("St01", "st01")):
        sitting.sign_in(typed)
        for number, variant in enumerate(out.issued.variants(student), 1):
            expect(sitting.problem(number)).to_contain_text(" ".join(variant.statement.split()))


def test_an_email_address_leads_to_the_same_work_as_the_id_unless_it_is_shared(out, sitting):
    sitting.open(out.page, "st01").answer("1(a)", "0.38", "m/s")
    sitting.id.fill("office@uni.example")
    sitting.id.press("Enter")
    expect(sitting.page.get_by_text("There are no problems")).to_be_visible()
    sitting.sign_in("W.Oyelaran@uni.example")
    expect(sitting.value("1(a)")).to_have_value("0.38")
    saved = sitting.save()
    parcel = Parcel(re.search(r'student_id, "(.*?)"', source_of(saved, "problems"))[1], out.issued.edition)
    assert parcel.shares("w.oyelaran@uni.example") == parcel.shares("st01") is not None
    sitting.open(out.folder / "hw-st01.html").open_saved(saved)
    expect(sitting.page.get_by_text("Opened hw-")).to_be_visible()


def test_work_done_under_an_email_address_is_marked_as_that_students(sitting, tmp_path):
    out = handed_out(tmp_path / "course", '[[problems]]\nfamily = "crank-pin"', CLASS)
    sitting.open(out.page, "w.oyelaran@uni.example").answer("1(a)", "3", "rad/s")
    sitting.save().rename(tmp_path / "mine.ipynb")
    run("kinematics", "collect", "hw", str(tmp_path / "mine.ipynb"), cwd=out.issued.course.root)
    assert [path.parts[-3] for path in out.issued.course.root.glob("submitted/*/hw/hw.ipynb")] == ["st01"]
    grade(out.issued.course, "hw")
    assert standing(out.issued)["st01"].status == "graded"


def test_the_picker_names_no_type_of_file_for_ios_to_grey_out(out, sitting):
    assert sitting.open(out.page).page.locator("input[type=file]").get_attribute("accept") is None


def test_an_unknown_id_puts_away_the_last_students_work_even_after_a_reload(out, sitting):
    sitting.open(out.page, "st01").answer("1(a)", "0.38", "m/s")
    sitting.id.fill("nobody")
    sitting.id.press("Enter")
    expect(sitting.page.get_by_text("There are no problems")).to_be_visible()
    assert sitting.part("1(a)").count() == 0 and not sitting.button("Save my work").is_visible()
    sitting.page.reload()
    expect(sitting.id).to_have_value("")
    sitting.sign_in("st01")
    expect(sitting.value("1(a)")).to_have_value("0.38")


def test_a_reload_keeps_the_place_the_view_and_the_last_measurements(out, sitting):
    page = sitting.open(out.page, "st01").page
    sitting.button("Problem 2").click()
    hand = Draughtsman(sitting.problem(2))
    hand.polygon(problem(out.issued.variants("st01")[1]).now)
    hand.measure("", "b")
    hand.keys("-")

    def seen():
        return hand.surface.bounding_box(), hand.view(), hand.board.locator(".kb-notes").inner_text()

    before = seen()
    assert page.evaluate("scrollY") > 0 and "m/s" in before[2]
    page.reload()
    wait_until(lambda: seen() == before, "the place to come back")


def test_a_students_own_page_opens_on_their_problems_and_has_no_others(out, sitting):
    sitting.open(out.folder / "hw-0041207.html")
    sitting.answer("1(a)", "2", "m/s")
    assert identify(sitting.save().read_bytes()).student_id == "0041207"
    sitting.id.fill("st01")
    sitting.id.press("Enter")
    expect(sitting.page.get_by_text("There are no problems")).to_be_visible()


def test_saved_work_is_what_the_grader_reads_and_text_stays_text(out, sitting):
    page = sitting.open(out.page, "st01").page
    sitting.answer("1(a)", "0,38", "m/s")
    sitting.answer("1(c)", "46", "rpm", "clockwise")
    sitting.answer("2(a)", "5")
    essay = f'It turns back.\n\n"{MARKUP}" \\ $& ω'
    sitting.part("2(e)").get_by_role("textbox").fill(essay)
    expect(sitting.part("1(c)")).to_contain_text("Read as 4.817 rad/s clockwise.")
    expect(page.get_by_text("4 of 9 answered")).to_be_in_viewport()
    saved = sitting.save()
    expect(
        page.get_by_text("Not answered: 1(b), 1(d), 2(b), 2(c), 2(d). Not finished: 2(a).")
    ).to_be_in_viewport()
    nbformat.validate(nbformat.read(saved, 4))
    texts = {"v_C": "0.38 m/s", "omega_rocker": "46 rpm clockwise", "v_B": "5", "written_2": essay}
    assert (saved.name, answers_in(saved, out.issued)) == ("hw-st01.ipynb", texts)
    page.reload()
    expect(sitting.part("2(e)").get_by_role("textbox")).to_have_value(essay)
    expect(sitting.part("2(e)")).to_contain_text(f"{MARKUP} Why does")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    assert page.title() == MARKUP and not page.locator("img").count()


def test_each_keystroke_outlasts_a_reload_apart_for_each_student_and_assignment(out, sitting, tmp_path):
    page = sitting.open(out.page, "st01").page
    sitting.value("1(a)").press_sequentially("0.04*1")
    sitting.part("1(b)").get_by_role("combobox", name="Unit").select_option(label="mm/s")
    page.reload()
    expect(sitting.value("1(a)")).to_have_value("0.04*1")
    expect(sitting.part("1(b)").get_by_role("combobox", name="Unit")).to_have_value("mm/s")
    sitting.sign_in("0041207")
    expect(sitting.value("1(a)")).to_have_value("")
    sitting.open(handed_out(tmp_path / "course", ASSIGNMENT, ["st01"], "hw2").page, "st01")
    expect(sitting.value("1(a)")).to_have_value("")
    later = Sitting(page.context.new_page(), tmp_path).open(out.page)
    expect(later.id).to_have_value("")
    later.sign_in("ST01")
    expect(later.value("1(a)")).to_have_value("0.04*1")


def test_two_tabs_keep_each_others_work(out, sitting, tmp_path):
    sitting.open(out.page, "st01")
    other = Sitting(sitting.page.context.new_page(), tmp_path).open(out.page, "st01")
    sitting.answer("1(a)", "1", "m/s")
    expect(other.value("1(a)")).to_have_value("1")
    other.answer("1(b)", "2", "m/s")
    expect(sitting.value("1(b)")).to_have_value("2")
    assert answers_in(sitting.save(), out.issued) == {"v_C": "1 m/s", "v_CB": "2 m/s"}


def test_a_page_issued_again_keeps_the_work_and_shows_the_new_deadline(sitting, tmp_path):
    first = handed_out(tmp_path / "course", WITH_WRITTEN, ["st01"])
    sitting.open(first.page, "st01").answer("1(a)", "1", "m/s")
    course = first.issued.course
    course.enrol([Student("st01"), Student("late")])
    course.assignment_file("hw").write_text(WITH_WRITTEN.replace("03-01", "04-09"), "utf-8")
    again = hand_out(course, "hw")
    sitting.page.reload()
    expect(sitting.page.get_by_text("9 April 2027")).to_be_visible()
    saved = sitting.save()
    assert answers_in(saved, again.issued) == {"v_C": "1 m/s"}
    packed = (
        re.search(r'student_id, "(.*?)"', source_of(path, "problems"))[1] for path in (saved, again.notebook)
    )
    assert len({Parcel(each, again.issued.edition).cover.terms for each in packed}) == 1


@pytest.mark.parametrize(
    "fault",
    [
        "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }",
        "for (const name of ['localStorage', 'sessionStorage'])"
        " Object.defineProperty(window, name, { get() { throw new DOMException('', 'SecurityError'); } })",
    ],
    ids=["full", "off"],
)
def test_a_browser_that_stores_nothing_is_said_to_and_saving_still_works(out, sitting, fault):
    sitting.page.add_init_script(fault)
    sitting.open(out.page, "st01").answer("2(d)", "1", "m/s")
    expect(sitting.page.get_by_text("This browser is not keeping your work")).to_be_in_viewport()
    assert answers_in(sitting.save(), out.issued) == {"v_G": "1 m/s"}


def test_saved_work_goes_on_at_another_computer_and_comes_back(out, sitting, browser):
    sitting.open(out.page, "st01").answer("1(a)", "1", "m/s")
    away = another_computer(browser, sitting).open(out.page)
    away.open_saved(sitting.save())
    expect(away.value("1(a)")).to_have_value("1")
    away.answer("1(a)", "1.5")
    away.answer("1(b)", "2", "m/s")
    sitting.answer("1(b)", "9", "m/s")
    sitting.answer("2(a)", "3", "m/s")
    sitting.open_saved(away.save())
    away.page.context.close()
    expect(sitting.page.get_by_role("dialog")).to_contain_text("something else, for 1(b).")
    sitting.button("Keep this browser's").click()
    expect(sitting.value("1(a)")).to_have_value("1.5")
    assert answers_in(sitting.save(), out.issued) == {"v_C": "1.5 m/s", "v_CB": "9 m/s", "v_B": "3 m/s"}


def test_saved_work_holds_that_students_problems_and_no_others(out, sitting, tmp_path):
    def shares(book, student):
        packed = re.search(r'student_id, "(.*?)"', "".join(cell(book, "problems")["source"]))[1]
        return Parcel(packed, out.issued.edition).shares(student)

    whole = worked(out.issued, "st01", {"v_C": "1 m/s"})
    (tmp_path / "whole.ipynb").write_text(json.dumps(whole), "utf-8")
    fresh = sitting.open(out.page, "st01").save()
    sitting.open_saved(tmp_path / "whole.ipynb")
    expect(sitting.value("1(a)")).to_have_value("1")
    sitting.page.reload()
    for path in (fresh, sitting.save()):
        book = json.loads(path.read_bytes())
        assert shares(book, "st01") == shares(whole, "st01") and shares(whole, "0041207")
        assert shares(book, "0041207") is None


def test_feedback_that_came_back_as_a_notebook_opens_on_the_page(out, sitting, tmp_path):
    feedback = "<html><body><h1>Well done</h1></body></html>"
    (tmp_path / "hw.ipynb").write_bytes(as_upload(feedback, "hw.ipynb"))
    sitting.open(out.page, "st01").answer("1(a)", "1", "m/s")
    sitting.open_saved(tmp_path / "hw.ipynb")
    expect(sitting.page.frame_locator("dialog iframe").get_by_text("Well done")).to_be_visible()
    sitting.button("Close").click()
    assert answers_in(sitting.save(), out.issued) == {"v_C": "1 m/s"}


def test_a_notebooks_typed_answers_and_own_python_are_kept(out, sitting, tmp_path):
    book = worked(out.issued, "st01", {"v_C": "0.4 m/s", "v_CB": "about 40 cm per second"})
    own = '# Answer 2(a)\nv = 2 * 3\nv_B = f"{v} m/s"'
    cell(book, "v_B-answer")["source"] = own
    path = tmp_path / "typed.ipynb"
    path.write_text(json.dumps(book), "utf-8-sig")
    sitting.open(out.page).open_saved(path)
    expect(sitting.value("1(a)")).to_have_value("0.4")
    expect(sitting.part("1(b)")).to_contain_text("about 40 cm per second")
    expect(sitting.page.get_by_text("3 of 9 answered")).to_be_visible()
    sitting.answer("2(a)", "7", "m/s")
    saved = sitting.save()
    assert answers_in(saved, out.issued) == {
        "v_C": "0.4 m/s",
        "v_CB": "about 40 cm per second",
        "v_B": "7 m/s",
    }
    sitting.value("2(a)").fill("")
    assert source_of(sitting.save(), "v_B-answer") == own


def test_a_file_that_is_not_this_assignments_is_refused_and_loses_nothing(out, sitting, tmp_path):
    sitting.open(out.page, "st01").answer("1(a)", "1", "m/s")
    text = out.notebook.read_text("utf-8")
    for content, cause in {
        text[:500]: "is damaged",
        "[]": "is not a notebook",
        '{"cells": []}': "not a notebook for this assignment",
        text.replace('(\\"hw\\"', '(\\"hw2\\"'): "is for hw2",
        text.replace(out.issued.edition, "0" * 10): "before a reissue",
        text.replace('"format": 1', '"format": 2'): "needs a newer copy",
    }.items():
        (tmp_path / "file.ipynb").write_text(content, "utf-8")
        sitting.open_saved(tmp_path / "file.ipynb")
        expect(sitting.page.get_by_text(cause)).to_be_in_viewport()
    assert answers_in(sitting.save(), out.issued) == {"v_C": "1 m/s"}


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(out, sitting, scheme):
    sitting.page.emulate_media(color_scheme=scheme)
    assert sitting.open(out.page).faults() == []
    sitting.sign_in("st01")
    sitting.answer("1(a)", "1")
    sitting.save()
    assert sitting.faults() == []


def test_a_question_of_theory_has_its_options_and_no_board(sitting, tmp_path):
    out = handed_out(tmp_path / "course", '[[problems]]\nfamily = "theory-rubbing"', ["st01"])
    part, view = out.issued.variants("st01")[0].parts[0], out.issued.views("st01")[0]
    page = sitting.open(out.page, "st01").page
    sitting.part("1(a)").get_by_role("radio", name=part.options[round(part.value)]).check()
    page.reload()
    expect(sitting.part("1(a)").get_by_role("radio").nth(round(part.value))).to_be_checked()
    assert not page.get_by_role("group", name="Drawing board").count()
    assert answers_in(sitting.save(), out.issued) == {part.name: right_answers(out.issued, "st01")[part.name]}
    assert f"<b>B</b> {line_html(part.options[1])}" in statement_html(view, out.issued.slots, "")
