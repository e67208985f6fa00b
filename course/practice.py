"""Practice in a lesson: the families and the marking of an assignment, with the feedback given at once."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from string import ascii_lowercase
from typing import Any, TypeVar

from assignments.authoring.family import FIRST_RELEASE, Family, family_names, load_family
from assignments.variants.policy import USUAL
from assignments.variants.problem import problem
from autograder.answers.working import split_working
from autograder.feedback import problem_html
from autograder.marking import Mark, mark
from autograder.tutor.progress import next_problem
from autograder.tutor.skills import SKILLS
from kinematics_core import InputError

from .web import script
from .widgets.keeper import Json, Keeper
from .widgets.tutoring.advice import advice_on
from .widgets.tutoring.record import practised_by, progress_of, standing
from .widgets.tutoring.verdicts import verdicts
from .widgets.view import Frame, View
from .worksheet.spec import problem_spec

Kept = TypeVar("Kept")

LAST_VARIANT = 9999


class _PracticeFrontEnd(Keeper):
    _esm = script("practice/practice.js")


class Practice(View):
    """`Practice("four-bar-velocities")`. Name several families, or their files, to offer a choice.
    "toggle-press:accelerations" asks one of a family's sets of parts.

    A variant's number always gives the same problem, so work on paper survives running the lesson again.
    The problem on show, and the answers to every problem tried, are kept in the cell's metadata.
    The map of skills may bring in a `guest`: any other family that comes with the course.
    """

    label = "Practice problem"

    def __init__(self, *families: str | Path, variant: int = 1) -> None:
        if not families:
            raise InputError('Name a family of problems, as in Practice("four-bar-velocities").')
        self._families = [_family(name) for name in families]
        self._shipped = [str(name) in family_names() for name in families]
        self._first = variant
        subject = " ".join([*map(_name, self._families), str(variant)])
        self.keeper = _PracticeFrontEnd(
            self._opening,
            self._answer,
            subject=subject,
            marker=self.still_class,
            key="kinematics_practice",
        )
        super().__init__(self.keeper)

    def marks(self) -> tuple[Mark, ...]:
        """What the grader would give each part, as it is now answered."""
        return mark(self.variant, self._typed())

    def draw(self) -> Frame:
        typed = {name: split_working(text)[0] for name, text in self._typed().items()}
        lines = [self.variant.statement.replace("*", "")]
        for index, part in enumerate(self.variant.parts):
            answer = f" Your answer: {typed[part.name]}" if typed.get(part.name) else ""
            lines.append(f"({ascii_lowercase[index % 26]}) {part.prompt}{answer}")
        return Frame({"figure": self._figure} if self._figure else {}, "\n".join(lines))

    def still(self) -> Frame:
        return self.draw()

    def _opening(self, _text: str, working: Json) -> Json:
        """The first release drew other numbers. The problems that were answered under it keep theirs."""
        answered: Json = _entry(working, "answers", {})
        self._earlier: list[str] = _entry(working, "earlier", [*answered])
        working["earlier"] = self._earlier
        return self._set_problem(working)

    def _set_problem(self, wanted: Json) -> Json:
        """What the front end is to show, as course/web/practice/practice.js describes it."""
        guest = _entry(wanted, "guest", "")
        families = [*self._families, *_guests(guest)]
        index = min(max(_entry(wanted, "family", 0), 0), len(families) - 1)
        number = min(max(_entry(wanted, "variant", self._first), 1), LAST_VARIANT)
        family = families[index]
        name, former = f"{_name(family)} {number}", FIRST_RELEASE / f"{family.name}.toml"
        if name in self._earlier and [*self._shipped, False][index] and former.is_file():
            family = load_family(former)
        self.variant, self._problem = family.variant(number), name
        view = problem(self.variant)
        self._figure = view.scene() if view.mechanism else None
        return {
            "families": [{"name": _name(family), "title": family.title} for family in families],
            "guest": guest if len(families) > len(self._families) else "",
            "own": len(self._families),
            "skills": [skill.id for skill in practised_by(_name(families[index]))],
            "drawn": [kind.replace("centres", "configuration") for kind in self.variant.constructions],
            "last": LAST_VARIANT,
            "family": index,
            "variant": number,
            "problem": problem_spec(view, figure=self._figure.svg() if self._figure else None),
        }

    def _typed(self) -> dict[str, str]:
        kept: Json = _entry(_entry(self.keeper.working, "answers", {}), self._problem, {})
        # The first release kept a polygon's text inside its pad's working.
        texts = {name: each.get("text") if isinstance(each, dict) else each for name, each in kept.items()}
        return {name: text for name, text in texts.items() if isinstance(text, str)}

    def _answer(self, asked: Json) -> Json:
        """Each question names its problem and carries its answers, so that none is marked against another's key."""
        if "facts" in asked and "like" not in asked:
            return {"standing": standing(asked["facts"], self.variant, self._problem)}
        shown = self.keeper.shown
        try:
            if "like" in asked:
                return {"choice": self._like(asked["like"], asked["facts"])}
            if any(asked.get(name, shown[name]) != shown[name] for name in ("family", "variant", "guest")):
                self.keeper.shown = self._set_problem(asked)
        except InputError as error:
            return {"error": str(error)}
        if "advise" in asked:
            return advice_on(self.variant, asked)
        self.update_still()
        answers = asked.get("answers", {})
        solution = ""
        if asked.get("solution"):
            solution = problem_html(self.variant, mark(self.variant, answers), USUAL, unfolded=True)
        return {"verdicts": verdicts(self.variant, answers), "solution": solution}

    def _like(self, name: str, facts: Any) -> Json:
        """A problem that has not been tried, for a skill or from a family."""
        progress, tried = progress_of(facts)
        tried |= {self._problem, *_entry(self.keeper.working, "answers", {})}
        family = next_problem(progress, name)[0] if name in SKILLS else name
        own = [*map(_name, self._families)]
        if family not in own and not _guests(family):
            raise InputError(f"There is no practice called “{name[:40]}”.")
        number = next(number for number in count(1) if f"{family} {number}" not in tried)
        index = own.index(family) if family in own else len(own)
        return {"family": index, "variant": number, "guest": "" if family in own else family}


def _guests(name: str) -> list[Family]:
    """The name may come from an address, so it is never taken for a file's."""
    try:
        return [_family(name)] if name.split(":")[0] in family_names() else []
    except InputError:
        return []


def _family(name: str | Path) -> Family:
    shipped, *picked = str(name).split(":")
    return load_family(shipped).pick(picked) if picked and shipped in family_names() else load_family(name)


def _name(family: Family) -> str:
    return ":".join([family.name, *family.picked])


def _entry(kept: dict[str, Any], name: str, default: Kept) -> Kept:
    """A damaged entry is dropped, so that the problem still opens."""
    value: Any = kept.get(name)
    return value if type(value) is type(default) else default
