"""From a mechanism to a problem: its parts, its givens and their ranges, and a statement that follows them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import lru_cache, partial
from itertools import count
from pathlib import Path
from typing import Any

from assignments.authoring import givens
from assignments.authoring.fairness import Unfair
from assignments.authoring.family import Family, family_from_text
from assignments.authoring.ranges import propose
from assignments.authoring.suggestions import Suggestion, questions
from autograder.marking import model_answer
from kinematics_core import InputError
from kinematics_core.model import units
from kinematics_core.model.notation import sense, spoken
from kinematics_core.model.parts import GROUND

from ..advice import advising, letter
from ..reading import drawn
from ..reading.document import Table, literal, read, wrapped
from ..reading.sketch import Sketch, without
from .controls import Control
from .edit import NUMBER, Edit, tidy
from .panel import set_pin, state_angle
from .sizes import Dimension, dimensions
from .statement import Drafter

_SENSES = {
    "none": "its size only",
    "direction": "with its direction",
    "horizontal": "with left or right",
    "vertical": "with up or down",
    "components": "as x and y",
    "turning": "with its sense",
}
_METHODS = ("by drawing", "by calculation")
BUTTONS = 3  # of the questions for a point or a link; the rest are in a list


def family_of(sketch: Sketch, folder: Path) -> Family:
    if not sketch.table.get("parts"):
        raise InputError(
            "Nothing is asked yet. Under Problem, click a point or a link, and choose a question."
        )
    try:
        return family_from_text("problem", sketch.text, folder=folder)
    except InputError as error:
        raise InputError(str(error).removeprefix("problem: ")) from None


def problem_controls(sketch: Sketch, folder: Path) -> Iterator[Control]:
    if not sketch.readable:
        return
    parts = sketch.table.get("parts")
    parts = parts if isinstance(parts, list) else []
    senses: dict[str, tuple[str, ...]] = {}
    for about, group, found in _offered(sketch):
        senses |= {each.ask: each.senses for each in found}
        for each in found[:BUTTONS]:
            yield Control(group, _plain(each.words), partial(ask, each.ask), "button", about=about)
        if rest := {_plain(each.words): each.ask for each in found[BUTTONS:]}:
            apply = partial(lambda rest, edit, words: ask(rest[words], edit), rest)
            yield Control(
                group,
                "or",
                apply,
                "choice",
                "something else…",
                options=["something else…", *rest],
                about=about,
            )
    for point, carriers in sketch.chain.points.items() if sketch.now else ():
        if len(carriers) == 2 and point not in sketch.table.get("pins", {}):
            label, unit = "for rubbing, the pin's diameter", sketch.chain.length_unit
            yield Control(
                f"ask about {point}", label, partial(_ask_rubbing, point), unit=unit, about=f"point {point}"
            )
    numbers = _measured_numbers(sketch, folder)
    for index, (part, key) in enumerate(zip(parts, _keys(sketch, len(parts), folder), strict=True)):
        group = f"{letter(index)} {key or spoken(_ask_of(part))}"
        yield Control(group, "Delete", partial(_drop_part, index), "remove")
        if len(offered := [_SENSES.get(each, each) for each in senses.get(_ask_of(part), ())]) > 1:
            chosen = part.get("sense") if isinstance(part, dict) else None
            apply = partial(_set_sense, index, dict(zip(offered, senses[_ask_of(part)], strict=True)))
            yield Control(
                group, "ask for", apply, "choice", _SENSES.get(chosen or "", offered[0]), options=offered
            )
        if index in numbers:
            method = _METHODS[numbers[index]]
            yield Control(group, "found", partial(_set_method, index), "choice", method, options=_METHODS)
    if "statement" in sketch.table:
        yield Control("statement", "words", _set_statement, "prose", _flowing(sketch.table["statement"]))
        if "links" in sketch.table and not _is_drafted(sketch):
            yield Control("statement", "Draft it again", lambda edit, _: _draft(edit), "button")
        yield from _range_controls(sketch)


@lru_cache(maxsize=4)
def _offered(sketch: Sketch) -> list[tuple[str, str, list[Suggestion]]]:
    with suppress(InputError):
        return [*_questions(sketch)]
    return []


def _questions(sketch: Sketch) -> Iterator[tuple[str, str, list[Suggestion]]]:
    if sketch.now:
        mechanism = sketch.now.mechanism
        of_links = {link: questions(mechanism, link=link) for link in [*mechanism.numbers][1:]}
        for point in mechanism.points:
            # A click on a block nearly always lands on its pin, so the pin offers the block's sliding too.
            blocks = [link for link in mechanism.points[point] if link in sketch.chain.guides]
            sliding = [
                each for link in blocks for each in of_links[link] if re.match("slide|coriolis", each.ask)
            ]
            found = {each.ask: each for each in (*questions(mechanism, point=point), *sliding)}
            yield f"point {point}", f"ask about {point}", sorted(found.values(), key=_is_rarer)
        for link, own in of_links.items():
            yield f"link {link}", f"ask about the {spoken(link)}", own
        yield "nothing", "ask about the whole", questions(mechanism)
    elif sketch.closes and len(sketch.chain.links) > 1 and not sketch.table.get("drivers"):
        yield "nothing", "ask about the whole", questions(sketch.chain)


def _keys(sketch: Sketch, parts: int, folder: Path) -> list[str]:
    """Each prompt, with its key for the sizes that are drawn, to check against the book."""
    with suppress(InputError):
        family, values = family_of(sketch, folder), givens.settle(sketch.picks.values())
        prompts = [_plain(givens.fill_text(part.prompt, values)) for part in family.parts]
        with suppress(InputError, Unfair):
            keys = [f" [{model_answer(part)}]" * (part.kind != "polygon") for part in family.exact(values)]
            return [prompt + key for prompt, key in zip(prompts, keys, strict=True)]
        return prompts
    return [""] * parts


def _measured_numbers(sketch: Sketch, folder: Path) -> dict[int, bool]:
    """The parts that could be either drawn or calculated, and whether each is calculated."""
    with suppress(InputError):
        parts = enumerate(family_of(sketch, folder).parts)
        return {n: part.calculated for n, part in parts if part.kind == "quantity" and part.asks}
    return {}


def _is_rarer(question: Suggestion) -> bool:
    return not re.fullmatch(r"[va] [^/]+", question.ask)


def _plain(markdown: str) -> str:
    return markdown.replace("*", "")


def _are_tables(parts: list[Any]) -> bool:
    """They may then be written under [[parts]] headings, where bare words cannot stand."""
    return bool(parts) and all(isinstance(part, dict) for part in parts)


def _ask_of(part: Any) -> str:
    return str(part.get("ask") or part.get("prompt") if isinstance(part, dict) else part)


def ask(words: str, edit: Edit, _: str = "") -> None:
    """A problem starts with its polygon, without which a classmate's answers are easily rescaled."""
    parts = edit.table.setdefault("parts", [])
    if words in map(_ask_of, parts):
        raise InputError("That is asked already.")
    has_images = len(edit.chain.points) > len(edit.chain.links[GROUND])
    if (
        not parts
        and has_images
        and re.match(r"(v|omega|slide|slot|rubbing|a|alpha|coriolis|radial|tangential) ", words)
    ):
        is_second = re.match(r"(a|alpha|coriolis|radial|tangential|\w+ acceleration) ", words)
        parts += ["velocity polygon", *["acceleration polygon"] * bool(is_second)]
        edit.said.append("The polygon is asked for first: its × takes it out.")
    parts.append({"ask": words} if _are_tables(parts) else words)
    edit.said.append(f"Your question is part {letter(len(parts) - 1)}. Ask more, or go on to Propose ranges.")
    edit.table.setdefault("title", "Mechanism")
    if "statement" not in edit.table:
        _state_angles(edit)
        _draft(edit)


def _ask_rubbing(point: str, edit: Edit, diameter: str) -> None:
    set_pin(point, edit, diameter)
    ask(f"rubbing {point}", edit)


def _state_angles(edit: Edit) -> None:
    """A student has to be told how the wheels mesh, and where a driver that has no angle or position is."""
    chain, drivers = edit.chain, edit.entries("drivers")
    wheels = {link for roll in chain.rolls for link in (roll.link, roll.on)}
    loose = [
        link
        for link, points in chain.links.items()
        if len(points) > 1 and link not in (GROUND, *chain.guides)
    ]
    unposed = bool(drivers) and not drivers[0].keys() & {"angle", "position", "at"}
    unposed |= any(
        roll.link in edit.before.held.angles
        and roll.on == GROUND
        and not roll.on_centre
        and bool(chain.links[GROUND])
        for roll in chain.rolls
    )
    for link in loose if edit.before.now else ():
        if link not in edit.before.held.angles and (link in wheels or unposed):
            trial = Edit(edit.before)
            trial.table = deepcopy(edit.table)
            with suppress(InputError):
                state_angle(trial, link)
                trial.settle()
                if trial.finish().now:
                    state_angle(edit, link)
                    unposed = unposed and link in wheels


def _drop_part(index: int, edit: Edit, _: str) -> None:
    del edit.table["parts"][index]


def _set_sense(index: int, senses: dict[str, str], edit: Edit, chosen: str) -> None:
    _set_option(index, edit, "sense", senses[chosen], is_usual=chosen == next(iter(senses)))


def _set_method(index: int, edit: Edit, chosen: str) -> None:
    _set_option(index, edit, "calculated", True, is_usual=chosen == _METHODS[0])


def _set_option(index: int, edit: Edit, key: str, value: object, is_usual: bool) -> None:
    """What is usual goes unwritten."""
    parts = edit.table["parts"]
    part = parts[index] if isinstance(parts[index], dict) else {"ask": parts[index]}
    part = without(part, key) if is_usual else part | {key: value}
    parts[index] = part["ask"] if len(part) == 1 and not _are_tables(parts) else part


def follow(edit: Edit) -> None:
    """Keep the statement true. One that a person has reworded is theirs, so they are only told."""
    before = edit.before
    if "links" not in before.table or edit.table.get("statement", "") != before.table.get("statement"):
        return
    if _is_drafted(before):
        _draft(edit)
    elif (
        edit.reassembled
        or Drafter(edit.table, edit.chain).statement() != Drafter(before.table, before.chain).statement()
    ):
        edit.said.append("The statement is in your own words, so it has not changed. Check it under Problem.")
    for name in _used(before.table) - _used(edit.table):
        edit.table.get("givens", {}).pop(name, None)
        edit.picks.pop(name, None)


def _used(table: Table) -> set[str]:
    sums = [part.get("formula", "") for part in table.get("parts", []) if isinstance(part, dict)]
    named = {
        *givens.placeholders(table),
        *re.findall(r"\w+", str([sums, table.get("sets"), table.get("distractors")])),
    }
    return {name.partition(".")[0] for name in named}


def _flowing(statement: Any) -> str:
    """Without the line breaks that only keep a file narrow."""
    return re.sub(
        r"(?<=[^\n|])\n(?=[^\W\d]|[{(°])|(?<=[^\n|])\n(?=\d+(?![.)] |\d))", " ", str(statement).strip()
    )


def _is_drafted(sketch: Sketch) -> bool:
    return str(sketch.table["statement"]).split() == Drafter(sketch.table, sketch.chain).statement().split()


def _draft(edit: Edit) -> None:
    for size in [*dimensions(edit.table, edit.chain)]:
        _make_given(edit, size)
    edit.table["statement"] = wrapped(Drafter(edit.table, edit.chain).statement())
    if not edit.table["statement"].strip():  # the last link has gone
        edit.table = without(edit.table, "statement", "parts")


def _make_given(edit: Edit, size: Dimension) -> None:
    """A level or upright line stays so, and a ring's teeth must go on fitting its planet's."""
    value, is_pose = size.within(edit.table), size.keys[0] == "drivers" and size.keys[-1] == "angle"
    if size.kind == units.NUMBER and any(roll.inside for roll in edit.chain.rolls):
        return
    if not is_pose and (not value or (size.kind == units.ANGLE and value in (90, 180, 270))):
        return
    found = re.fullmatch(rf"({NUMBER})(.*?)( (?:{'|'.join(units.SENSES)}))?", str(value))
    if not found or "{" in found[0]:
        return

    def given(stem: str, value: float | str) -> str:
        table = edit.table.setdefault("givens", {})
        names = (stem if n == 1 and stem != "pi" else f"{stem}_{n}" for n in count(1))
        # A gear in two meshes has one number of teeth.
        name = next(n for n in names if n not in table or (size.kind == units.NUMBER and table[n] == value))
        table[name], edit.picks[name] = value, {name: value}
        return f"{{{name}}}"

    number = tidy(float(found[1]))
    text = "-" * (number < 0) + given(size.name, abs(number)) + found[2]
    if found[3]:
        stem = "sense" if size.name == "speed" else f"{size.name}_sense"
        text += f" {given(stem, sense(units.SENSES[found[3].strip()]))}"
    edit.put(size.keys, text)


def _set_statement(edit: Edit, typed: str) -> None:
    known = [name for choice in edit.picks.values() for name in choice]
    givens.check_placeholders(" ".join(typed.split()), known, "The statement")
    if not typed.strip():
        raise InputError("A problem needs a statement.")
    edit.table["statement"] = "".join(
        wrapped(line) if "|" not in line else f"{line}\n" for line in typed.strip().split("\n")
    )


def _range_controls(sketch: Sketch) -> Iterator[Control]:
    group, choices = "what each student gets", drawn.choices_of(sketch.table)
    if any(len(each) > 1 for each in choices.values()):
        yield Control(group, "Only the drawn sizes", _collapse, "button")
    for name, value in sketch.table.get("givens", {}).items():
        is_plain = all(not isinstance(each, dict) for each in value) if isinstance(value, list) else True
        shown = (
            ", ".join(map(str, value if isinstance(value, list) else [value])) if is_plain else literal(value)
        )
        yield Control(group, name, partial(_set_range, name), value=shown)


def _set_range(name: str, edit: Edit, typed: str) -> None:
    value: Any
    if typed.lstrip().startswith("["):
        value = read(f"value = {typed}")["value"]
    else:
        items = [each.strip() for each in re.split(r",(?![^{]*\})", typed) if each.strip()]
        value = [tidy(float(each)) if re.fullmatch(NUMBER, each) else each for each in items]
        value = value[0] if len(value) == 1 else value
    edit.table["givens"][name] = value
    choices, old = drawn.choices_of(edit.table)[name], edit.picks[name]
    numbers = [each[name] for each in (*choices, old) if not isinstance(each.get(name, ""), str)]
    if old not in choices and not (len(numbers) > len(choices) > 1):
        edit.picks[name] = choices[0]


def _collapse(edit: Edit, _: str) -> None:
    for name, pick in edit.picks.items():
        value = (
            pick.get(name) if name in pick else [{key.partition(".")[2]: each for key, each in pick.items()}]
        )
        edit.table["givens"][name] = tidy(value) if isinstance(value, float) else value


def propose_ranges(edit: Edit, folder: Path) -> None:
    """Afresh, about the sizes that are drawn."""
    family = family_of(edit.before, folder)
    _collapse(edit, "")
    found = propose(replace(family, choices=[*drawn.choices_of(edit.table).values()]))
    if not found.givens:
        with advising(family):
            raise InputError(found.why)
    edit.table["givens"] = edit.before.table["givens"] | found.givens
    edit.said.append(found.why or "The ranges are at the foot of the list. Look at some Samples.")
