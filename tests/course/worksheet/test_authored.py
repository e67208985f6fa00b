"""Each kind of part, a picture and imperial units, from an instructor's files to the feedback."""

import pytest
from PIL import Image, ImageDraw

from assignments.amend import amend, family_text
from assignments.course_folder import Course
from assignments.handouts.parcel import Parcel, pack
from assignments.issue import issue
from assignments.roster.students import Student
from autograder.feedback_pages import feedback_page
from autograder.grade import grade
from autograder.intake import collect
from autograder.marking import mark
from autograder.reports.print_run import write_papers
from course.amending import forecast
from course.simulated_scans import Copier, Habits, simulate_scans
from course.worksheet.spec import problem_spec
from tests.assignments.authoring.test_house import FEET
from tests.assignments.authoring.test_kinds import text
from tests.course.worksheet.using import Sitting, handed_out
from tests.courses import standing

pytestmark = pytest.mark.slow

FAMILIES = {name: text(name) for name in ("collar", "structure", "grashof", "inertia")} | {"feet": FEET}
FAMILIES["structure"] = FAMILIES["structure"].replace("the chain.", "the chain. ![A triangle](chain.png)")


def draw(path, colour):
    image = Image.new("RGB", (360, 200), "white")
    ImageDraw.Draw(image).polygon([(20, 180), (340, 180), (190, 20)], outline=colour, width=4)
    image.save(path)


@pytest.fixture
def out(tmp_path):
    own = tmp_path / "course" / "own"
    own.mkdir(parents=True)
    draw(own / "chain.png", "black")
    for name, family in FAMILIES.items():
        (own / f"{name}.toml").write_text(family, encoding="utf-8")
    return handed_out(own.parent, "".join(f'[[problems]]\nfamily = "own/{name}.toml"\n' for name in FAMILIES))


def test_answers_in_the_pages_boxes_reach_the_gradebook_and_the_feedback(out, page, tmp_path):
    sitting, issued = Sitting(page, tmp_path).open(out.page, "st01"), out.issued
    for label, x, y, unit in (("1(a)", "1,43", "1.52", "m/s"), ("1(b)", "-5160", "11340", "mm/s²")):
        sitting.part(label).get_by_role("textbox", name="x").fill(x)
        assert "Give both x and y" in sitting.part(label).inner_text()
        sitting.part(label).get_by_role("textbox", name="y").fill(y)
        sitting.part(label).get_by_role("combobox", name="Unit").select_option(label=unit)
    sitting.button("Problem 2").click()
    assert page.get_by_role("img", name="A triangle").evaluate("image => image.naturalWidth") == 360
    sitting.answer("2(a)", "0")
    sitting.button("Problem 3").click()
    sitting.part("3(a)").get_by_role("radio", name="crank-rocker").check()
    sitting.answer("3(b)", "59.7", "deg")
    sitting.answer("3(c)", "29", "deg")
    sitting.button("Problem 4").click()
    sitting.answer("4(a)", "90", "m/s²")
    sitting.answer("4(b)", "13.5", "kN")
    sitting.button("Problem 5").click()
    sitting.answer("5(e)", "189", "lbf")
    collect(issued.course, "hw", sitting.save().parent)
    grade(issued.course, "hw")
    result = standing(issued)["st01"]
    statuses = {part.slot.label: part.mark.status for part in result.parts if part.mark.status != "blank"}
    right = dict.fromkeys(["1(a)", "1(b)", "2(a)", "3(a)", "3(b)", "3(c)", "5(e)"], "right")
    assert (statuses, result.score) == (right | {"4(a)": "wrong", "4(b)": "carried"}, 8)
    feedback = feedback_page(issued, result)
    assert "It is a structure." in feedback and "188.9 lbf" in feedback
    page.set_content(feedback)
    assert page.locator("img[alt='A triangle']").evaluate("image => image.naturalWidth") == 360


def test_every_kind_can_be_answered_in_the_boxes_of_a_scanned_sheet(out, tmp_path):
    issued = out.issued
    folder = write_papers(issued, issued.course.students[:1], scan=True)
    assert b"/Image" in (folder / "sheets" / "st01.pdf").read_bytes()
    meant = simulate_scans(
        issued, tmp_path / "scans", Copier(dpi=100), Habits(0, 0), students=["st01"]
    ).meant["st01"]
    for problem, variant in zip(issued.problems, issued.variants("st01"), strict=True):
        marks = mark(variant, {slot.part: meant[slot.label].text for slot in problem.slots})
        assert [each for each in marks if each.credit < 1] == []


def test_a_picture_is_frozen_once_for_the_class_until_it_is_reworded(out):
    course, file = Course(out.issued.course.root), out.issued.course.root / "own" / "chain.png"
    (uri,) = out.issued.views("st01")[1].pictures.values()
    assert out.page.read_text(encoding="utf-8").count(uri) == 1
    assert [path.name for path in course.private.rglob("*.json") if uri in path.read_text("utf-8")] == [
        "outline.json"
    ]
    file.unlink()
    course.enrol([*course.students, Student("late")])
    issued = issue(course, "hw").issued
    share = Parcel(pack(issued, ["late"]), issued.edition).shares("late")[1]
    assert uri in problem_spec(share.view)["statement"]
    mistyped = amend(issued, 2, family_text(issued, 2).replace("chain.png", "other.png"), keys=False)
    assert "'other.png' is missing" in next(forecast(mistyped, lambda _: iter))
    assert amend(issued, 2, family_text(issued, 2), keys=False).family.pictures == {"chain.png": uri}
    draw(file, "red")
    amend(issued, 2, family_text(issued, 2), keys=False).store()
    assert issue(course, "hw").issued.views("st01")[1].pictures["chain.png"] != uri
