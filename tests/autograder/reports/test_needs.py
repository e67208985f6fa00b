"""From lost marks to skills: on the student's page, in the report and at the desk."""

import html
import re
from dataclasses import replace

import pytest

from assignments.roster.students import Student
from autograder.marking import model_answer
from autograder.reports.class_report import SLIPS
from autograder.reports.term import term
from autograder.tutor.skills import SKILLS
from kinematics_core.errors import InputError
from tests.course.test_desk_actions import Sitting
from tests.courses import hand_in, make_course, right_answers, worked
from tests.platforms import Office

pytestmark = pytest.mark.slow

TEXT = """due = 2020-03-01T17:00:00Z
[[problems]]
family = "four-bar-rubbing"
points = 10
"""
SECTIONS = {"ann": "A", "bo": "A", "cy": "<i>B</i>", "di": "<i>B</i>", "ed": "A"}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """Ann is right. Bo and Cy take each diameter for a radius. Di is absent, and Ed is excused."""
    people = [Student(who, who.title(), platform_ids={"section": name}) for who, name in SECTIONS.items()]
    folder = tmp_path_factory.mktemp("model")
    office = Office(make_course(folder / "first", people, TEXT).course.root, folder)
    issued = office.issued
    hand_in(issued, "ann")
    for who in ("bo", "cy"):
        parts = zip(issued.slots, issued.variants(who)[0].parts, strict=True)
        doubled = {
            s.name: model_answer(replace(p, value=2 * p.value)) for s, p in parts if "rubbing" in p.asks
        }
        hand_in(issued, who, worked(issued, who, right_answers(issued, who) | doubled))
    office("excuse", "hw", "ed")
    office("grade", "hw")
    return office.root


@pytest.fixture
def office(model, tmp_path):
    return Office(model, tmp_path)


def page(office, who, *options):
    office("feedback", "hw", *options)
    return html.unescape((office.root / f"feedback/{who}/hw/hw.html").read_text("utf-8"))


def test_every_slip_of_a_skill_has_the_subject_s_words():
    assert {slip for skill in SKILLS.values() for slip in skill.slips} <= set(SLIPS)


def test_a_lost_mark_names_its_skill_and_links_once_there_is_a_site(office):
    rubbing = SKILLS["rubbing"]
    assert "To practise" not in page(office, "ann")
    assert all(
        each in page(office, "bo") for each in (rubbing.name, rubbing.section, 'Practice("four-bar-rubbing")')
    )
    page(office, "bo", "--site", "https://example.edu/km/app/lab/index.html?path=x.ipynb")
    links = set(
        re.findall(r'<a href="https://example.edu/km/app/lab/index.html\?path=03-([^"]*)', page(office, "bo"))
    )
    assert len(links) == 2 and "rubbing-velocity.ipynb&practice=four-bar-rubbing" in links
    assert "<a href" not in page(office, "bo", "--site", "")
    with pytest.raises(InputError, match="not the address of a website"):
        office("feedback", "hw", "--site", "javascript:alert(1)")


def test_the_weakest_skill_and_who_is_behind_by_section(office):
    everyone, b, a = term(office.issued.course)
    assert [(each.skill.id, {s.id for s in each.lost}) for each in everyone.weaknesses] == [
        ("rubbing", {"bo", "cy"})
    ]
    assert [each.student.id for each in b.behind] == ["di"] and not a.behind and b.mean < 0.5 < a.mean
    for slot in office.issued.slots:
        office("score", "hw", "ann", slot.label, "40%")
    assert [each.student.id for each in term(office.issued.course)[2].behind] == ["ann"]


def test_the_report_says_who_made_each_slip_in_the_subject_s_words(office):
    office("report", "hw")
    report = (office.root / "reports/hw.html").read_text("utf-8")
    row = html.unescape(next(line for line in report.splitlines() if "used as its radius" in line))
    assert "Bo" in row and "Cy" in row and "Ann" not in row
    assert "Lesson 3" in report and "<i>B" not in report
    assert not any(slot.name in report for slot in office.issued.slots)


def test_at_the_desk(office):
    desk = Sitting(office.root)
    desk.go("needs")
    assert SKILLS["rubbing"].name in desk.screen and "not handed in" in desk.screen
    desk.go("give_back", name="hw")
    desk.press("Write the retry", new_name="again", below="90", cap="80")
    said = desk.press("Issue")
    assert 'cap = "80%"' in (office.root / "again.toml").read_text("utf-8") and "bo, cy, di" in said
