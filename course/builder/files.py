"""Opening and saving. A file is written only where there is none, or where it is still as it was last seen."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from assignments.authoring.family import FIRST_RELEASE, family_names
from assignments.roster.ids import DEVICES
from assignments.storage import write_whole
from kinematics_core.errors import InputError
from kinematics_core.model.typed_text import MAX_TOML_BYTES, decode, read_bytes, read_toml

SHIPPED = FIRST_RELEASE.parent


class Seen(NamedTuple):
    """A file as it was opened or last saved. `held` is its bytes, a letter to each, so that JSON can keep them."""

    name: str = ""
    held: str = ""

    @property
    def data(self) -> bytes:
        return self.held.encode("latin-1")

    @property
    def text(self) -> str:
        return decode(self.data)


def opened(folder: Path, name: str) -> Seen:
    """One of the folder's own files, or a family that comes with the course."""
    path = SHIPPED / f"{name}.toml" if name in family_names() else folder / Path(name).name
    read_toml(path)
    return Seen(path.name, read_bytes(path, MAX_TOML_BYTES).decode("latin-1"))


def own_files(folder: Path) -> list[str]:
    return [path.name for path in sorted(folder.glob("*.toml")) if keys_of(path) & {"links", "statement"}]


def save(folder: Path, name: str, text: str, seen: Seen) -> Seen:
    stem = name.strip().removesuffix(".toml")
    if not re.fullmatch(r"\w[\w .-]{0,80}", stem) or DEVICES.match(stem):
        raise InputError("Name the file with letters, digits, spaces and hyphens.")
    path, data = folder / f"{stem}.toml", _encoded(text, seen)
    if path.resolve().is_relative_to(SHIPPED.resolve()):
        raise InputError(
            "The families that come with the course are not changed. Work in a folder of your own."
        )
    there = read_bytes(path, MAX_TOML_BYTES) if os.path.lexists(path) else None
    if there is not None and there != data:
        if path.name != seen.name:
            raise InputError(f"There is a {path.name} already. Give yours another file name.")
        if there != seen.data:
            raise InputError(
                f"{path.name} has been changed elsewhere. Give yours another file name, or open it again."
            )
    if there != data:
        write_whole(path, data)
    return Seen(path.name, data.decode("latin-1"))


def free_name(folder: Path, title: str) -> str:
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "mechanism"
    names = (f"{stem}{f'-{n}' * (n > 1)}.toml" for n in range(1, 10_000))
    return next(name for name in names if not os.path.lexists(folder / name))


def _encoded(text: str, seen: Seen) -> bytes:
    """With the line ends and the byte order mark that the file came with."""
    if seen.held and text == seen.text:
        return seen.data
    marks = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
    mark = next((mark for mark in marks if seen.data.startswith(mark)), b"")
    return mark + text.replace("\n", "\r\n" if "\r" in seen.held else "\n").encode(marks.get(mark, "utf-8"))


def keys_of(path: Path) -> set[str]:
    with suppress(InputError):
        return set(read_toml(path))
    return set()
