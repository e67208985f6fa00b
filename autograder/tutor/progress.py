"""What a student has shown, and what to offer next. Each function is pure, and progress is plain JSON."""

from collections.abc import Mapping
from itertools import count
from typing import Any, Literal, TypeAlias

from .skills import SKILLS, Skill

RULE = "A skill is shown once you get it right, with no hint, in two problems running."

_RUN = 2
_KEPT = 20  # problems for each skill

# For each skill, [problem, whether it was right with no hint], the oldest first. A problem is "shaper 3".
Progress: TypeAlias = Mapping[str, Any]
Guidance: TypeAlias = Literal["steps", "hints", "none"]


def noted(progress: Progress, problem: str, unaided: Mapping[str, bool]) -> Progress:
    """With one problem's outcome for some skills. A mistake or a hint stands, whatever follows in that problem."""
    return merged(progress, {skill: [[problem, right]] for skill, right in unaided.items()})


def merged(progress: Progress, later: Progress) -> Progress:
    """Two copies as one, such as a browser's and a file's."""
    both = {}
    for skill in SKILLS:
        tried = _tried(progress, skill)
        for problem, right in _tried(later, skill).items():
            tried[problem] = right and tried.get(problem, True)
        if tried:
            both[skill] = [[*pair] for pair in tried.items()][-_KEPT:]
    return both


def is_shown(progress: Progress, skill: str) -> bool:
    return _running(progress, skill) >= _RUN


def guidance(progress: Progress, skill: str) -> Guidance:
    """A verdict on each step at first; hints on request after one unaided problem; and after two, a check alone."""
    running = _running(progress, skill)
    return "none" if running >= _RUN else "hints" if running else "steps"


def weakest(progress: Progress, lesson: int | None = None) -> Skill | None:
    """Of the skills not yet shown, the one least often right; or, if none has been tried, the first taught."""

    def share(skill: Skill) -> float:
        tried = _tried(progress, skill.id)
        return sum(tried.values()) / len(tried) if tried else 2.0

    skills = (s for s in SKILLS.values() if lesson in (None, s.lesson) and not is_shown(progress, s.id))
    return min(skills, key=share, default=None)


def next_problem(progress: Progress, skill: str) -> tuple[str, int]:
    """A family and a variant not yet tried: the easiest family until the skill comes right, and then the next."""
    families = SKILLS[skill].families
    family = families[sum(_tried(progress, skill).values()) % len(families)]
    seen = {problem for each in SKILLS for problem in _tried(progress, each)}
    return family, next(number for number in count(1) if f"{family} {number}" not in seen)


def _running(progress: Progress, skill: str) -> int:
    return [*reversed(_tried(progress, skill).values()), False].index(False)


def _tried(progress: Progress, skill: str) -> dict[str, bool]:
    """What is damaged is passed over, so that the rest still counts."""
    pairs = progress.get(skill) if isinstance(progress, Mapping) else None
    return {
        pair[0]: pair[1]
        for pair in (pairs if isinstance(pairs, list) else ())
        if isinstance(pair, list) and [*map(type, pair)] == [str, bool]
    }
