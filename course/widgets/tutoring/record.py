"""The record of a student's skills, as course/web/practice/record.js describes it, and its copy in a file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_args

from assignments.storage import read_stored, write_stored
from assignments.variants.variant import Variant
from autograder.tutor.progress import RULE, Guidance, Progress, guidance, is_shown, merged, weakest
from autograder.tutor.skills import LESSONS, SKILLS, Skill, skill_of_part
from kinematics_core import InputError

from ..keeper import Json

FILE = Path("my-skills.json")  # beside the notebook, which is where its kernel runs

# When, in which problem, for which skill, and whether it was right with no help.
# One that names no problem starts the map afresh or, if it is false, takes the last fresh start back.
Fact = tuple[int, str, str, bool]


def practised_by(family: str) -> list[Skill]:
    return [skill for skill in SKILLS.values() if family in skill.families]


def standing(sent: Any, variant: Variant, problem: str) -> Json:
    """Where the browser's facts and the file's leave the student, and how much guidance this problem calls for."""
    facts, filed = _filed(sent)
    counted = _since_fresh_start(facts)
    progress = _progress(counted)
    used = [*(skill_of_part(variant, part) for part in variant.parts), *practised_by(problem.split(" ")[0])]
    # From the other problems alone, so that guidance does not fade in the middle of this one.
    before = _progress(fact for fact in counted if fact[1] != problem)
    weak = weakest(progress)
    if weak and weak.id not in progress:
        weak = weakest(progress, max(skill.lesson for skill in used)) or weak
    skills = [
        {
            "id": skill.id,
            "name": skill.name,
            "lesson": f"{skill.lesson}. {LESSONS[skill.lesson][3:].replace('-', ' ').capitalize()}",
            "tries": [right for _, right in progress.get(skill.id, ())],
            "shown": is_shown(progress, skill.id),
        }
        for skill in SKILLS.values()
    ]
    return {
        "skills": skills,
        "weakest": weak and weak.id,
        "rule": RULE,
        "guidance": min((guidance(before, skill.id) for skill in used), key=get_args(Guidance).index),
        "problem": problem,
        "facts": facts,
        "filed": filed,
        "afresh": bool(_fresh_starts(facts)),
    }


def progress_of(sent: Any) -> tuple[Progress, set[str]]:
    """And every problem that was ever tried, since one that is set aside is not to be offered again."""
    facts = _filed(sent)[0]
    return _progress(_since_fresh_start(facts)), {problem for _, problem, _, _ in facts}


def _fresh_starts(facts: list[Fact]) -> list[int]:
    starts: list[int] = []
    for at, problem, _, begun in facts:
        if not problem:
            starts = [*starts, at] if begun else starts[:-1]
    return starts


def _since_fresh_start(facts: list[Fact]) -> list[Fact]:
    """Whole problems are set aside, since the notebook still holds the last student's answers to them."""
    start = max(_fresh_starts(facts), default=-1)
    aside = {problem for at, problem, _, _ in facts if at <= start}
    return [fact for fact in facts if fact[1] and fact[1] not in aside]


def _filed(sent: Any) -> tuple[list[Fact], bool]:
    """Both copies as one, and whether the file now has it all. A file that cannot be read is left as it is."""
    facts = _sound(sent)
    try:
        kept = _sound(read_stored(FILE).get("facts")) if FILE.exists() else set()
        facts |= kept
        if facts != kept:
            write_stored(FILE, {"facts": sorted(facts)})
    except (InputError, OSError):
        return sorted(facts), False
    return sorted(facts), True


def _sound(facts: Any) -> set[Fact]:
    """What is damaged is passed over, so that the rest still counts."""
    rows = (row for row in facts if isinstance(row, list | tuple)) if isinstance(facts, list) else ()
    return {tuple(row) for row in rows if [*map(type, row)] == [int, str, str, bool]}


def _progress(facts: Iterable[Fact]) -> Progress:
    tried: dict[str, dict[str, bool]] = {}
    for _, problem, skill, right in facts:
        results = tried.setdefault(skill, {})
        results[problem] = right and results.get(problem, True)
    return merged({}, {skill: [[*pair] for pair in results.items()] for skill, results in tried.items()})
