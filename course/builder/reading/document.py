"""Changes a TOML file to hold another table, and touches only the lines that must change.

tomlkit rewrites one key at a time. It is not given the whole file, since it regroups [[lists]] that are interleaved,
and refuses the curly quotes that our reader forgives.
"""

import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array

from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import parse_toml

Table = dict[str, Any]
Keys = tuple[str | int, ...]  # the way from the top of a table to one of its values

WIDTH = 110
JOINTS = ("slides", "slots", "rolls", "contacts")
_ORDER = (
    "title",
    "length_unit",
    "statement",
    "parts",
    "givens",
    "links",
    *JOINTS,
    "drivers",
    "loads",
    "pins",
    "near",
)
_KEY = r"""\s*(?:"(?:\\.|[^"\\])*"|'[^']*'|[^\s.=\[\]]+)\s*"""


@dataclass(eq=False)
class _Line:
    """A heading, or a key with its value, which may run on. Comments and blank lines have no `keys`."""

    text: str
    keys: Keys = ()
    section: Keys = ()
    added: bool = False

    @property
    def is_heading(self) -> bool:
        return bool(self.keys) and self.keys == self.section


def read(text: str) -> Table:
    return parse_toml(text, "The file")


def reached(table: Any, keys: Keys) -> Any:
    for key in keys:
        table = table[key]
    return table


def rewritten(text: str, new: Table) -> str:
    old = read(text)
    if _same(old, new):
        return text
    lines = _lines(text)
    _merge(lines, (), old, new)
    result = "".join(line.text for line in lines).rstrip("\n") + "\n"
    with suppress(InputError):
        if read(result) == new:
            return result
    raise InputError(
        "This file is laid out in a way that the builder cannot change. Make the change under File."
    )


def comments(text: str, heading: str) -> dict[str, str]:
    """What follows the # on the lines of a table's keys."""
    lines = (line for line in _lines(text) if len(line.keys) == 2 and line.keys[0] == heading)
    return {str(line.keys[1]): _parted(line.text)[1] for line in lines}


def commented(text: str, heading: str, wanted: Mapping[str, str]) -> str:
    lines = _lines(text)
    for line in lines:
        if len(line.keys) == 2 and line.keys[0] == heading and line.keys[1] in wanted:
            (value, comment), new = _parted(line.text), wanted[str(line.keys[1])]
            if comment != new:
                line.text = f"{value}  # {new}\n" if new else f"{value}\n"
    return "".join(line.text for line in lines)


def literal(value: Any) -> str:
    """A value as a person would type it."""
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {literal(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    return tomlkit.item(value).as_string()


def wrapped(prose: str) -> str:
    return textwrap.fill(prose, WIDTH, break_long_words=False, break_on_hyphens=False) + "\n"


def _lines(text: str) -> list[_Line]:
    lines, held = [], ""
    section: Keys = ()
    counts: dict[Keys, int] = {}
    for piece in re.findall(r".*\n", text if text.endswith("\n") else text + "\n"):
        runs_on, held = bool(held), held + piece
        if runs_on and not re.search(r"[]}'\"]", piece):
            continue
        try:
            found = read(held)
        except InputError:
            continue
        if not found:
            lines.append(_Line(held, (), section))
        elif held.lstrip().startswith("["):
            *above, last = _names(held)
            section = ()
            for name in above:
                section = (*section, name)
                section += (counts[section],) if section in counts else ()
            section = (*section, last)
            if held.lstrip().startswith("[["):
                counts[section] = counts.get(section, -1) + 1
                section = (*section, counts[section])
            lines.append(_Line(held, section, section))
        else:
            lines.append(_Line(held, (*section, *_names(held)), section))
        held = ""
    return lines


def _spans(text: str) -> list[re.Match[str]]:
    """The parts of the dotted name that a heading or a key's line starts with."""
    found, at = [], len(text) - len(text.lstrip().lstrip("["))
    while part := re.compile(_KEY).match(text, at):
        found.append(part)
        if text[part.end() : part.end() + 1] != ".":
            break
        at = part.end() + 1
    return found


def _names(text: str) -> list[str]:
    return [next(iter(read(f"{part[0]} = 0"))) for part in _spans(text)]


def _parted(text: str) -> tuple[str, str]:
    """A key's line without its comment, and the comment."""
    for mark in re.compile("#").finditer(text, text.rstrip("\n").rfind("\n") + 1):
        with suppress(InputError):
            read(text[: mark.start()])
            return text[: mark.start()].rstrip(), text[mark.end() :].strip()
    return text.rstrip(), ""


def _same(one: Any, other: Any) -> bool:
    """Order counts: a link's first length is its x-axis, and links are numbered as they come."""
    return one == other and (not isinstance(one, dict) or list(one) == list(other))


def _matched(old: Any, new: Any) -> Iterator[tuple[Any, Any]]:
    """Each old key or index with its new one, or with None. One that takes another's place is that one, changed."""
    keys = [list(each) if isinstance(each, dict) else list(range(len(each))) for each in (old, new)]
    marks: list[Any] = keys if isinstance(old, dict) else [list(map(repr, each)) for each in (old, new)]
    for _, start, end, first, last in SequenceMatcher(None, marks[0], marks[1], False).get_opcodes():
        gone, come = keys[0][start:end], keys[1][first:last]
        if len(gone) == len(come):
            yield from zip(gone, come, strict=True)
        else:
            yield from ((key, None) for key in gone)
            yield from ((None, key) for key in come)


def _merge(lines: list[_Line], keys: Keys, old: Any, new: Any) -> None:
    """Lines keep their old `keys` throughout, so that no later change is confused by an earlier one."""
    pairs = list(_matched(old, new))
    if not keys:
        order = sorted(new, key=lambda key: _ORDER.index(key) if key in _ORDER else -1)
        pairs = [(key, None) for key in old if key not in new] + [
            (key if key in old else None, key) for key in order
        ]
    earlier: list[_Line] = []
    for before, after in pairs:
        own = [line for line in lines if line.keys[: len(keys) + 1] == (*keys, before) and not line.added]
        if after is None:
            _drop(lines, own)
            continue
        if before is None:
            earlier.append(_add(lines, keys, after, new[after], earlier))
            continue
        if own[0].keys == (*keys, before) and not own[0].is_heading:
            if repr(old[before]) != repr(new[after]):
                own[0].text = _revalued(own[0].text, old[before], new[after])
        elif type(old[before]) is type(new[after]):
            _merge(lines, (*keys, before), old[before], new[after])
        if isinstance(after, str) and before != after:
            for line in own:
                _rename(line, len(keys), after)
        earlier += [line for line in lines if line.keys[: len(keys) + 1] == (*keys, before)]


def _drop(lines: list[_Line], own: list[_Line]) -> None:
    for line in own:
        at = lines.index(line)
        del lines[at - (line.is_heading and at > 0 and not lines[at - 1].text.strip()) : at + 1]


def _rename(line: _Line, depth: int, name: str) -> None:
    start = 0 if line.is_heading else len(line.section)
    if depth >= start:
        part = _spans(line.text)[sum(isinstance(key, str) for key in line.keys[start:depth])]
        line.text = (
            line.text[: part.start()] + part[0].replace(part[0].strip(), _key(name)) + line.text[part.end() :]
        )


def _add(lines: list[_Line], keys: Keys, key: str | int, value: Any, earlier: list[_Line]) -> _Line:
    """A new key goes after those before it, and takes the style of its neighbours."""
    inside = [line for line in lines if line.keys[: len(keys)] == keys and line.keys]
    inside = [line for line in inside if not (line.added and line.keys == keys)]
    plain = [line for line in inside if len(line.section) <= len(keys)]
    is_list = isinstance(value, list) and key in _ORDER[_ORDER.index("links") :]
    headed = isinstance(key, int) or (not plain if keys else isinstance(value, dict) or is_list)
    if headed:
        name = ".".join(_key(each) for each in (*keys, key) if isinstance(each, str))
        heading = f"[[{name}]]" if is_list or isinstance(key, int) else f"[{name}]"
        tables = value if is_list else [value]
        text = "".join(
            f"\n{heading}\n" + "".join(_entry(_key(k), v) for k, v in each.items()) for each in tables
        )
        new = _Line(text, (*keys, key), (*keys, key), added=True)
        at = max((lines.index(line) + 1 for line in (*earlier, *plain) if line in lines), default=None)
        at = lines.index(inside[0]) if at is None and inside else at
    else:
        follows = [line for line in plain if line in earlier or line.is_heading]
        section = (follows or plain)[-1].section if plain else ()
        name = ".".join(_key(str(each)) for each in (*keys[len(section) :], key))
        new = _Line(_entry(name, value), (*keys, key), section, added=True)
        at = lines.index(follows[-1]) + 1 if follows else lines.index(plain[0]) if plain else 0
    lines.insert(len(lines) if at is None else at, new)
    return new


def _entry(name: str, value: Any) -> str:
    text = literal(value)
    if isinstance(value, str) and "\n" in value:
        text = '"""\n' + tomlkit.string(value, multiline=True).as_string()[3:]
    elif isinstance(value, list) and len(name + text) > WIDTH - 20:
        text = "[\n" + "".join(f"    {literal(item)},\n" for item in value) + "]"
    return f"{name} = {text}\n"


def _revalued(text: str, old: Any, new: Any) -> str:
    name = text[: _spans(text)[-1].end()].rstrip()
    value, comment = _parted(text)
    if isinstance(old, list) and isinstance(new, list) and "#" in value:
        # The comments among a list's items stay with them.
        with suppress(TOMLKitError):
            items = tomlkit.value(value.partition("=")[2].strip())
            assert isinstance(items, Array)
            for before, after in reversed(list(_matched(old, new))):
                if before is None:
                    kept = [
                        was
                        for was, now in _matched(old, new)
                        if was is not None and now is not None and now < after
                    ]
                    items.insert(max(kept, default=-1) + 1, tomlkit.value(literal(new[after])))
                elif after is None:
                    del items[before]
                elif old[before] != new[after]:
                    items[before] = tomlkit.value(literal(new[after]))
            if items.unwrap() == new:
                return f"{name} = {items.as_string()}{text[len(value) :]}"
    return _entry(name, new).rstrip("\n") + (text[len(value) :] if comment else "\n")


def _key(name: str) -> str:
    return tomlkit.key(name).as_string()
