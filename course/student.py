"""What runs in a student's notebook: it shows their problems, and says how each answer is read."""

import html
import os
import re
from typing import TYPE_CHECKING, Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from assignments.handouts.notebook import is_answer_cell, quoted
from assignments.handouts.parcel import Parcel, Share
from assignments.handouts.statement import statement_html
from assignments.roster.ids import plain_id
from assignments.variants.slots import AnswerSlot
from autograder.answers.working import MAX_DRAWING_LENGTH
from autograder.marking import Reading, read_back
from autograder.reading.checked import Checked
from autograder.reading.python_source import printable, statements, working
from kinematics_core.errors import InputError, suggestion

if TYPE_CHECKING:
    from .widgets.sketchpad import Sketchpad

_NO_ID = "Give your id at the top of the notebook first."


class Assignment:
    """One student's share of a class notebook. Released notebooks call it, so its interface is fixed.

    With `boxes` it shows the worksheet, which asks for the id if that is not yet known.
    """

    def __init__(self, name: str, edition: str, student_id: object, parcel: str, boxes: bool = False) -> None:
        self.name, self.edition, self.student_id = name, edition, ""
        self._parcel = Parcel(parcel, edition)
        self._shares: tuple[Share, ...] = ()
        self._failed: dict[str, str] = {}  # the source of each answer's cell whose last run gave an error
        self._checked: set[str] = set()  # the answers that have not been run since their check
        typed, login = str(student_id).strip(), os.environ.get("JUPYTERHUB_USER", "")
        logged_in = bool(self._open(login))
        if not logged_in and not self._open(typed):
            greeting = _unknown(typed, login, isinstance(student_id, str))
            if not boxes or os.environ.get("NBGRADER_EXECUTION"):
                raise InputError(greeting)
        else:
            overruled = typed and plain_id(typed) != plain_id(self.student_id)
            greeting = f"These are the problems for {self.student_id}{', your login' if overruled else ''}."
        if shell := get_ipython():
            shell.events.register("post_run_cell", self._after_cell)
        _say(greeting, bool(self._shares))
        if boxes:
            from .worksheet.widget import Worksheet

            cover, aliases = self._parcel.cover, self._parcel.aliases
            display(Worksheet(name, edition, cover, self._open, self.student_id, logged_in, aliases))

    def _open(self, student_id: str) -> tuple[Share, ...] | None:
        """Turn to a student's problems, if there are any for that id."""
        if shares := self._parcel.shares(student_id):
            self.student_id, self._shares = student_id, shares
        return shares

    def show(self, number: int) -> None:
        """Display a problem's statement and figure."""
        if not self._shares:
            return _say(_NO_ID, ok=False)
        if number not in range(1, len(self._shares) + 1):
            raise InputError(f"The problems are numbered from 1 to {len(self._shares)}.")
        share = self._shares[number - 1]
        shown = statement_html(share.view, share.slots, share.view.figure)
        display({"text/html": shown, "text/plain": share.view.statement}, raw=True)

    def sketchpad(self, name: str) -> "Sketchpad":
        """A pad whose drawing is written into the variable `name`, and into its line of the cell."""
        from .widgets.sketchpad import Sketchpad

        share, slot = self._find(name)
        return Sketchpad.for_part(share.view, slot.part, name=name)

    def check(self, name: str) -> None:
        """Say how the answer in the variable `name` is read, but not whether it is right."""
        if not self._shares:
            return _say(_NO_ID, ok=False)
        share, slot = self._find(name)
        question = next(part for part in share.view.parts if part.name == slot.part)
        shell: Any = get_ipython()
        value = shell.user_ns.get(name)
        typed = "" if value is None else printable(str(value)).strip()[:MAX_DRAWING_LENGTH]
        steps = tuple(working(name, shell.history_manager.input_hist_raw))
        if name in self._failed:
            # The variable may still hold an earlier answer, which must not pass for this cell's result.
            reading, steps = Reading(False, _mend(name, self._failed[name])), ()
        elif name not in shell.user_ns:
            reading = Reading(False, f'Choose Run All. The cell above needs a line like {name} = "…".')
        elif not typed:
            reading = Reading(False, f"No answer yet. {question.prompt}")
        elif re.search(r"\{.*\}", typed) and "\\" not in typed and not read_back(question, typed).ok:
            reading = Reading(False, f'To calculate what is in braces, put f before the quotes: f"{typed}"')
        else:
            reading = read_back(question, typed)
        # A sketchpad changes its answer without the cell being run.
        unrun = name in self._checked and slot.kind != "polygon"
        reminder = " If you have changed the cell above, run it first." if unrun else ""
        self._checked.add(name)
        record = Checked(self.name, self.edition, self.student_id, name, typed, steps)
        _say(f"{slot.label} {reading.message}{reminder}", reading.ok, record.attribute())
        # An error would stop Run All at the first empty answer, so only nbgrader's Validate gets one.
        if not reading.ok and os.environ.get("NBGRADER_EXECUTION"):
            raise InputError(f"{slot.label} {reading.message}")

    def _after_cell(self, result: Any) -> None:
        if result is None:  # the cell was interrupted
            return
        source = result.info.raw_cell
        assigned = {name for statement in statements(source) for name in statement.sets}
        for slot in (slot for share in self._shares for slot in share.slots):
            own = is_answer_cell(slot, [result.info.cell_id], source)
            if own or (result.success and slot.name in assigned):
                self._checked.discard(slot.name)
                self._failed.pop(slot.name, None)
                if not result.success:
                    self._failed[slot.name] = source

    def _find(self, name: str) -> tuple[Share, AnswerSlot]:
        places = {slot.name: (share, slot) for share in self._shares for slot in share.slots}
        if name not in places:
            raise InputError(f"There is no answer called '{name}'. {suggestion(str(name), places)}")
        return places[name]


def _mend(name: str, source: str) -> str:
    """What to do about an answer's cell that gave an error."""
    own = [statement for statement in statements(source) if name in statement.sets]
    line = f"{name} = {quoted(own and own[-1].typed or '…')}"
    if own and own[-1].typed is None:
        return (
            f"The cell above gave an error. Type the answer between quotes, as in {line}, or mend the "
            "calculation. It can use numbers, but not units or an answer that is in quotes."
        )
    return f"The cell above gave an error. Put # before any notes, and the answer in straight quotes: {line}"


def _unknown(typed: str, login: str, in_quotes: bool) -> str:
    if not typed:
        why = f"Your login, '{login}', has no problems in this notebook. " if login else ""
        return f"{why}Type your id between the quotes in the cell above, then run all cells again."
    return (
        f"This notebook has no problems for the id '{typed}'. Use the id that your course knows you by: "
        f"usually your login name, or else your email address or your number, with any leading zeros"
        f"{'' if in_quotes else ' and in quotes'}. If you joined late, ask for the newest notebook."
    )


def _say(message: str, ok: bool = True, attribute: str = "") -> None:
    # No tick and no green: a student would take them to mean "right".
    colour, sign = ("#0072b2", "") if ok else ("#d55e00", "⚠ ")
    style = f"border-left: 4px solid {colour}; padding: 2px 8px"
    shown = f'<div class="tex2jax_ignore mathjax_ignore" {attribute} style="{style}">{sign}{html.escape(message)}</div>'
    bundle: dict[str, Any] = {"text/html": shown, "text/plain": sign + message}
    display(bundle, raw=True)
