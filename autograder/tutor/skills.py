"""The skills of skills.toml, and the one that each part, slip and lost mark belongs to."""

import tomllib
from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import NamedTuple

from assignments.variants.variant import Part, Variant
from kinematics_core import InputError
from kinematics_core.model import units

from ..marking import Mark
from ..marking.centre_method import centre_of
from ..marking.method import solved
from ..marking.steps import WrongStep, wrong_step

LESSONS = (
    "00-start-here",
    "01-relative-velocity",
    "02-velocity-polygons",
    "03-rubbing-velocity",
    "04-compound-linkages",
    "05-sliding-on-a-moving-link",
    "06-instantaneous-centres",
    "07-centrodes",
    "08-acceleration-polygons",
    "09-coriolis-acceleration",
    "10-algebraic-methods",
)


class Skill(NamedTuple):
    """An entry of skills.toml, which says what each field is."""

    id: str
    name: str
    lesson: int
    section: str
    rule: str
    families: Sequence[str]
    asks: Sequence[str] = ()
    slips: Sequence[str] = ()

    @property
    def link(self) -> str:
        """From the lessons' folder to its section. Jupyter anchors a heading with hyphens for its spaces."""
        return f"{LESSONS[self.lesson]}.ipynb#{self.section.replace(' ', '-')}"


_TABLE = tomllib.loads(files(__package__).joinpath("skills.toml").read_text(encoding="utf-8"))
SKILLS: Mapping[str, Skill] = {key: Skill(key, **entry) for key, entry in _TABLE.items()}

_BY_UNIT = {
    units.SPEED: "relative-velocity",
    units.OMEGA: "omega",
    units.ACCELERATION: "acceleration-image",
    units.ALPHA: "tangential",
}


def skill_of_part(variant: Variant, part: Part) -> Skill:
    """What a part asks decides it. A formula or a choice belongs to the skill that lists its family."""
    listed = next((skill for skill in SKILLS.values() if variant.family in skill.families), None)
    if listed and not part.asks and not part.is_drawn and part.kind != "count":
        return listed
    # Release 0.2 stored no `asks`, but a part's usual name spells them.
    asked = _asked(part.asks or part.name.replace("_", " "))
    if part.kind == "centre":
        return SKILLS["inspection" if _is_at_joint(variant, part) else "kennedy"]
    skill = asked or SKILLS[_BY_UNIT.get(units.unit_named(part.unit).kind, "configuration")]
    if part.kind == "quantity" and skill.id in _BY_UNIT.values():
        if part.calculated or listed is SKILLS["algebra"]:
            return SKILLS["algebra"]
        if skill.id == "omega" and _is_of_driver(variant, part):
            return SKILLS["units"]
        if "centres" in variant.constructions and skill.id in ("relative-velocity", "omega"):
            return SKILLS["centre-speeds"]
    return skill


def skill_of_slip(name: str) -> Skill | None:
    """None for a slip that an author wrote into a formula or a choice: it belongs to its part's skill."""
    return next((skill for skill in SKILLS.values() if name in skill.slips), None)


def skill_of_mark(variant: Variant, part: Part, mark: Mark) -> Skill:
    return skill_of_loss(variant, part, mark, wrong_step(variant, part, mark))


def skill_of_loss(variant: Variant, part: Part, mark: Mark, step: WrongStep | None) -> Skill:
    """The skill that a lost mark shows to be weak: that of the first wrong step, the slip or else the part.

    A slip in the units or the setting out comes before any step.
    """
    if step and skill_of_slip(mark.slip or "") not in (SKILLS["units"], SKILLS["configuration"]):
        return SKILLS[step.skill]
    own, slipped = skill_of_part(variant, part), skill_of_slip(mark.slip or "")
    # A slip that any answer can have, such as a reversed sense, is a weakness in what was asked.
    return slipped if slipped and mark.slip not in ("sense-reversed", "ratio-inverted") else own


def _asked(words: str) -> Skill | None:
    started = [(ask, s) for s in SKILLS.values() for ask in s.asks if f"{words} ".startswith(f"{ask} ")]
    return max(started, key=lambda pair: len(pair[0]))[1] if started else None


def _is_of_driver(variant: Variant, part: Part) -> bool:
    """The driver's ω is given, and has only to be put in other units, unless it is measured off a drawing."""
    if part.carries or not variant.mechanism:
        return False
    return part.asks.split()[1:] == [solved(variant.mechanism).mechanism.drivers[0].link]


def _is_at_joint(variant: Variant, part: Part) -> bool:
    try:
        move = centre_of(variant, part)
    except InputError:
        return False
    return move is not None and move.how == "inspect"
