"""Stored files: written so that a crash leaves no half of one, and numbered by format."""

import itertools
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError


class LaterFormat(InputError):
    """A file from a later release, which this one might misread."""


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one move."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        # Windows will not replace a file that is open in Excel or a PDF reader.
        hint = " Close it if it is open, and check that it is not read-only."
        raise InputError(
            f"Cannot write {path}: {error.strerror}.{hint * isinstance(error, PermissionError)}"
        ) from None


def set_aside(path: Path) -> None:
    """Move a damaged file out of the way, since something may yet be saved from it."""
    names = (path.with_name(f"{path.name}.damaged-{number}") for number in itertools.count(1))
    path.rename(next(name for name in names if not name.exists()))


def check_format(data: Mapping[str, Any], source: str, newest: int = 1) -> None:
    """No version means the first."""
    version = data.get("format", 1)
    if type(version) is not int or version < 1:
        raise InputError(f"{source}: 'format' must be a whole number, such as {newest}.")
    if version > newest:
        raise LaterFormat(
            f"{source} is in format {version}, and this release reads up to format {newest}. "
            "Upgrade kinematics-course to open it."
        )


def read_stored(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
    except ValueError:
        data = None
    if not isinstance(data, dict):
        raise InputError(f"{path} is damaged. Restore it from a backup.")
    check_format(data, str(path))
    return data


def stored(data: dict[str, Any]) -> bytes:
    return json.dumps({"format": 1, **data}, ensure_ascii=False).encode()


def write_stored(path: Path, data: dict[str, Any]) -> None:
    write_whole(path, stored(data))
