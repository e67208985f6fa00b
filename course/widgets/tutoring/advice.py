"""Verdicts on steps, and hints, as course/web/practice/tutor.js describes them."""

import sys
from collections.abc import Mapping
from pathlib import Path

from assignments.variants.variant import Variant
from autograder import advise
from autograder.feedback.templating import subscripts
from autograder.tutor.skills import SKILLS, Skill
from kinematics_core import InputError

from ..keeper import Json


def advice_on(variant: Variant, asked: Json) -> Json:
    """On the first of the targets asked about or, for a hint, the first that has a step left to take."""
    answers: Mapping[str, str] = asked["answers"]
    for target in asked["advise"]:
        try:
            advice = advise(variant, target, answers.get(target, ""), answers).to_json()
        except InputError:  # a problem can be marked even if its mechanism cannot be drawn
            continue
        if advice["hints"] or not asked.get("hint"):
            for verdict in (*advice["strokes"], *advice["points"]):
                verdict["said"] = _html(verdict["reason"])
            words = {"wrong": _html(advice["wrong"]), "hints": [*map(_html, advice["hints"])]}
            skill = SKILLS.get(advice["skill"]) if asked.get("hint") else None
            return {"advice": advice | words | {"target": target, "place": skill and _place(skill)}}
    return {}


def _place(skill: Skill) -> Json | None:
    """A notebook of the student's own may be in a folder below the lessons, or far from them."""
    file, anchor = skill.link.split("#")
    # On the site, Python may not see the browser's files, but the lessons are always there.
    paths = [path for path in (file, f"../{file}") if sys.platform == "emscripten" or Path(path).is_file()]
    return {"path": paths[0], "anchor": anchor} if paths else None


def _html(words: str | None) -> str:
    return str(subscripts(words or ""))
