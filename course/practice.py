"""Practice in a lesson: the families and the marking of an assignment, with the feedback given at once."""

from __future__ import annotations

from pathlib import Path
from typing import Any, TypeVar

import ipywidgets

from assignments.authoring.family import load_family
from assignments.variants.policy import Policy
from assignments.variants.problem import problem
from assignments.variants.variant import Part
from autograder.feedback import problem_html
from autograder.feedback.templating import templates
from autograder.marking import Mark, mark, read_back
from kinematics_core import InputError

from .widgets.canvas_view import Frame, View
from .widgets.controls import button, choice
from .widgets.keeper import Keeper
from .widgets.sketchpad import Sketchpad

Kept = TypeVar("Kept")

POLICY = Policy()
LAST_VARIANT = 9999
_FIGURE = (115, 105)  # mm, beside the questions
_SENSES = {
    "turning": " cw or ccw",
    "horizontal": " left or right",
    "vertical": " up or down",
    "direction": " at … deg",
}

_TEXT = '<div class="tex2jax_ignore mathjax_ignore" style="font-size:14px;line-height:1.45">{}</div>'
_STATEMENT = _TEXT.format("<b>{{ variant.title }}</b>{{ variant.statement | markdown }}")
_PROMPT = _TEXT.format("<b>({{ letter }})</b> {{ part.prompt | inline }}")
_VERDICT = _TEXT.format("""{% set symbol, colour = status | look %}
<div role="status" style="border-left:4px solid {{ colour }};padding:0 8px">
<span style="color:{{ colour }}">{{ symbol }}</span> {{ words | subscripts }}</div>""")


class Practice(View):
    """`Practice("four-bar-velocities")`. Name several families, or their files, to offer a choice.

    A variant's number always gives the same problem, so work on paper survives running the lesson again.
    The problem on show, and the answers to every problem tried, are kept in the cell's metadata.
    """

    label = "Practice problem"

    def __init__(self, *families: str | Path, variant: int = 1) -> None:
        if not families:
            raise InputError('Name a family of problems, as in Practice("four-bar-velocities").')
        self._families = [load_family(name) for name in families]
        self.family = choice("Problem", [(family.title, i) for i, family in enumerate(self._families)])
        self.number = ipywidgets.BoundedIntText(
            variant, min=1, max=LAST_VARIANT, description="Variant", layout={"width": "160px"}
        )
        subject = " ".join([*(family.name for family in self._families), str(variant)])
        self._keeper = Keeper(None, subject, self.still_class, "kinematics_practice")
        kept = self._keeper.working
        self.family.value = min(max(_entry(kept, "family", 0), 0), len(families) - 1)
        self.number.value = _entry(kept, "variant", variant)
        self._answers: dict[str, Any] = _entry(kept, "answers", {})
        self.new, self.check = button("New numbers"), button("Check all")
        self.score = ipywidgets.HTML()
        self._questions = ipywidgets.VBox(
            layout={"flex": "1 1 340px", "min_width": "0", "padding": "0 12px 0 0"}
        )
        self._pads = ipywidgets.VBox()
        self.unfold = ipywidgets.ToggleButton(description="Worked solution", layout={"width": "auto"})
        self.solution = ipywidgets.HTML()
        self._set_problem()
        super().__init__()

        row = ipywidgets.Box([self._questions, self.canvas], layout={"align_items": "flex-start"})
        choices = [self.family] if len(families) > 1 else []
        above, below = (
            ipywidgets.Box(controls).add_class("kc-controls")
            for controls in ([*choices, self.number, self.new], [self.check, self.unfold, self.score])
        )
        self.children = (above, row, self._pads, below, self.solution, self._keeper)
        self.watch(self.family, self.number, then=self._change_problem)
        self.watch(self.new, then=self._next_problem)
        self.check.on_click(self._mark)
        self.unfold.observe(self._mark, "value")

    def draw(self) -> Frame:
        return Frame({"figure": self._figure}, "")

    def still(self) -> Frame:
        typed = {name: f" Your answer: {text}" for name, text in self._typed().items() if text}
        asked = [
            f"({_letter(index)}) {part.prompt}{typed.get(part.name, '')}"
            for index, part in enumerate(self.variant.parts)
        ]
        return Frame({"figure": self._figure}, "\n".join([self.variant.statement.replace("*", ""), *asked]))

    def marks(self) -> tuple[Mark, ...]:
        return mark(self.variant, self._typed(), POLICY)

    def _typed(self) -> dict[str, str]:
        answers = {name: box.value for name, box in self.boxes.items()}
        return answers | {name: pad.text for name, pad in self.pads.items()}

    def _keep(self, _: object = None) -> None:
        work = self._typed() | {name: pad.keeper.working for name, pad in self.pads.items()}
        answers = self._answers | {self._problem_name: {name: each for name, each in work.items() if each}}
        self._answers = {name: each for name, each in answers.items() if each}
        self._keeper.keep(
            "", {"family": self.family.value, "variant": self.number.value, "answers": self._answers}
        )
        self.update_still()

    def _next_problem(self) -> None:
        self.number.value = self.number.value % LAST_VARIANT + 1
        self._change_problem()

    def _change_problem(self) -> None:
        self._set_problem()
        self._keep()

    def _set_problem(self) -> None:
        self.variant = variant = self._families[self.family.value].variant(self.number.value)
        self._problem_name = f"{variant.family} {self.number.value}"
        self._figure = problem(variant).scene(room=_FIGURE)
        self.boxes: dict[str, ipywidgets.Text] = {}
        self.verdicts: dict[str, ipywidgets.HTML] = {}
        self.pads: dict[str, Sketchpad] = {}
        kept: dict[str, Any] = _entry(self._answers, self._problem_name, {})
        rows = [ipywidgets.HTML(_filled(_STATEMENT, variant=variant))]
        for index, part in enumerate(variant.parts):
            rows.append(ipywidgets.HTML(_filled(_PROMPT, part=part, letter=_letter(index))))
            if part.kind == "polygon":
                self.pads[part.name] = Sketchpad.for_part(
                    variant, part.name, held=_entry(kept, part.name, {})
                )
                self.pads[part.name].keeper.observe(self._keep, "working")
                rows.append(ipywidgets.HTML(_TEXT.format("<em>Draw it on the pad below.</em>")))
            else:
                self.boxes[part.name] = self._box(part, _letter(index), _entry(kept, part.name, ""))
                rows.append(self.boxes[part.name])
            self.verdicts[part.name] = ipywidgets.HTML()
            rows.append(self.verdicts[part.name])
        self._questions.children = rows
        self._pads.children = list(self.pads.values())
        self.unfold.value = False
        self._mark()

    def _box(self, part: Part, letter: str, typed: str) -> ipywidgets.Text:
        # It reports on Enter or on leaving the box, so a half-typed answer is never marked.
        box = ipywidgets.Text(
            typed, description=f"Answer ({letter})", placeholder=_example(part), continuous_update=False
        )
        box.layout.width = "min(24em, 95%)"
        box.observe(self._keep, "value")
        box.observe(self._mark, "value")
        return box

    def _mark(self, _: object = None) -> None:
        """Every part again, since a later one may follow from an earlier one."""
        marks = self.marks()
        for part, result in zip(self.variant.parts, marks, strict=True):
            self.verdicts[part.name].value = _verdict(part, result)
        right = sum(result.status == "right" for result in marks)
        tried = any(result.status != "blank" for result in marks)
        self.score.value = f"{right} of {len(marks)} right." if tried else ""
        unfolded = self.unfold.value
        self.unfold.icon = "caret-down" if unfolded else "caret-right"
        html = problem_html(self.variant, marks, POLICY, unfolded=True) if unfolded else ""
        self.solution.value = html and _TEXT.format(html)


def _entry(kept: dict[str, Any], name: str, default: Kept) -> Kept:
    """A damaged entry is dropped, so that the problem still opens."""
    value: Any = kept.get(name)
    return value if type(value) is type(default) else default


def _verdict(part: Part, result: Mark) -> str:
    """Never the exact answer, so that a second try is still a try."""
    if result.status == "blank":
        return ""
    reading = read_back(part, result.typed)
    if not reading.ok:
        return _filled(_VERDICT, status="unread", words=reading.message)
    read = f"Read as {result.read_as}. " if result.read_as and part.kind != "polygon" else ""
    return _filled(_VERDICT, status=result.status, words=read + result.reason)


def _example(part: Part) -> str:
    if part.kind == "centre":
        return f"(x, y) {part.unit}, or infinity at … deg"
    if not part.unit:
        return "a whole number" if part.kind == "count" else "a number"
    return f"… {part.unit.replace('*', ' ')}{_SENSES.get(part.sense, '')}"


def _letter(index: int) -> str:
    return chr(ord("a") + index)


def _filled(template: str, **values: object) -> str:
    return templates().from_string(template).render(values)
