"""The table of skills against the lessons and the families, and the rule for progress."""

import json
from functools import cache
from pathlib import Path

import pytest

import course
from assignments.authoring.family import family_names, load_family
from assignments.quantities.vocabulary import FORMS
from autograder.marking import mark
from autograder.tutor.progress import guidance, is_shown, merged, next_problem, noted, weakest
from autograder.tutor.skills import SKILLS, skill_of_mark, skill_of_part, skill_of_slip


@cache
def variant_of(name):
    family, *picked = name.split(":")
    return load_family(family).pick(picked).variant(1)


@pytest.mark.parametrize("skill", SKILLS.values(), ids=SKILLS)
def test_a_link_leads_to_a_heading_of_its_lesson(skill):
    file, anchor = skill.link.split("#")
    cells = json.loads((Path(course.__file__).parent / "notebooks" / file).read_text(encoding="utf-8"))[
        "cells"
    ]
    lines = [line for cell in cells if cell["cell_type"] == "markdown" for line in cell["source"]]
    assert anchor in [line.lstrip("#").strip().replace(" ", "-") for line in lines if line.startswith("#")]
    assert int(file[:2]) == skill.lesson


def test_each_quantity_and_each_slip_has_one_skill():
    for form in FORMS:
        asks = [ask for s in SKILLS.values() for ask in s.asks if f"{form.word} ".startswith(f"{ask} ")]
        assert asks and len(asks) == len(set(asks)), form.pattern
    listed = [slip for skill in SKILLS.values() for slip in skill.slips]
    assert len(listed) == len(set(listed))
    for variant in map(variant_of, family_names()):
        for part in variant.parts:
            assert skill_of_part(variant, part).id in SKILLS
            assert not [slip.name for slip in part.slips if part.asks and not skill_of_slip(slip.name)]


@pytest.mark.parametrize(
    ("family", "part", "skill"),
    [
        ("four-bar-velocities", "omega_rocker", "omega"),
        ("four-bar-centres", "omega_coupler", "centre-speeds"),
        ("slider-crank-centres", "centre_14", "inspection"),
        ("slider-crank-centres", "centre_13", "kennedy"),
        ("geneva-drive:accelerations", "slot_acceleration_P", "sliding"),
        ("theory-centrodes", "centre_distance", "centrodes"),
        ("piston-pressure", "gas_force", "power"),
    ],
)
def test_a_part_s_skill(family, part, skill):
    variant = variant_of(family)
    assert skill_of_part(variant, next(p for p in variant.parts if p.name.startswith(part))).id == skill


def test_a_lost_mark_belongs_to_its_slip_or_else_its_part():
    variant = variant_of("engine-rubbing")
    part = variant.parts[-1]
    texts = (f"{1000 * part.value} m/s", f"{1.37 * part.value} m/s")
    marks = (mark(variant, {part.name: text})[-1] for text in texts)
    assert [skill_of_mark(variant, part, each).id for each in marks] == ["units", "rubbing"]


def test_guidance_fades_with_each_unaided_problem_and_returns_after_a_mistake():
    progress, seen = {}, []
    for right in (False, True, True, False):
        family, number = next_problem(progress, "radial")
        progress = json.loads(json.dumps(noted(progress, f"{family} {number}", {"radial": right})))
        seen.append((guidance(progress, "radial"), is_shown(progress, "radial")))
    assert seen == [("steps", False), ("hints", False), ("none", True), ("steps", False)]
    assert len(progress["radial"]) == 4


def test_a_problem_counts_once_and_a_hint_in_it_stands():
    helped = noted({}, "shaper 1", {"sliding": False, "omega": True})
    again = noted(helped, "shaper 1", {"sliding": True, "omega": True})
    assert again == helped == merged(helped, again) and not is_shown(again, "omega")
    assert (weakest(again).id, weakest(again, lesson=2).id, weakest({}).id) == ("sliding", "omega", "units")


@pytest.mark.parametrize(
    "damaged", [None, [], {"omega": 3}, {"omega": [1, ["a"], [[], True]], "x": [["a", True]]}]
)
def test_damaged_progress_is_passed_over(damaged):
    assert noted(damaged, "shaper 1", {"omega": True}) == {"omega": [["shaper 1", True]]}
