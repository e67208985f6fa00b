"""From a lost mark back to practice: its skill, the lesson's section, and a problem like it."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import urlencode, urlsplit

from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant
from kinematics_core.errors import InputError

from ..marking import Mark
from ..marking.steps import WrongStep
from ..tutor.skills import Skill, skill_of_loss, skill_of_part

if TYPE_CHECKING:  # the site's Python has no filelock
    from assignments.course_folder import Course


class WayBack(NamedTuple):
    """`family` names a problem to practise on. The two addresses are empty unless the course has a site."""

    skill: Skill
    family: str
    section: str
    practice: str


@cache
def _shipped() -> list[str]:
    from assignments.authoring.family import family_names  # slow to import, and grading needs none of it

    return family_names()


def way_back(
    variant: Variant, part: Part, mark: Mark, step: WrongStep | None, policy: Policy, site: str
) -> WayBack:
    # A slip's skill would hint at a key that is held back.
    skill = skill_of_part(variant, part) if policy.hold_back else skill_of_loss(variant, part, mark, step)
    family = variant.family if variant.family in _shipped() else skill.families[0]
    lesson, _, anchor = skill.link.partition("#")

    def address(**query: str) -> str:
        return site and f"{site}/app/lab/index.html?{urlencode({'path': lesson, **query})}"

    return WayBack(skill, family, address(section=anchor), address(practice=family))


def site_of(course: Course) -> str:
    with course.locked():
        return next((event.facts.get("site", "") for event in reversed(course.history.ever("", "site"))), "")


def set_site(course: Course, address: str) -> None:
    """The address of the lessons' site, or of any page on it. An empty one means that there is none."""
    address = address.strip().partition("?")[0].partition("#")[0]
    site = address.partition("/app/")[0].removesuffix("index.html").rstrip("/")
    try:
        sound = (
            urlsplit(site).scheme in ("http", "https") and urlsplit(site).hostname and len(site.split()) == 1
        )
    except ValueError:
        sound = False
    if site and not sound:
        raise InputError(f"'{address}' is not the address of a website. It starts with https://")
    with course.locked():
        if site != site_of(course):
            course.history.add("site", site=site)
