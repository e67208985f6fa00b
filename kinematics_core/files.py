"""Reading text as people save it, and writing it so that a crash leaves no half file."""

import codecs
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import InputError

MAX_TOML_BYTES = 200_000


def read_bytes(path: str | Path, limit: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit:,} bytes.")
    return data


def decode(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or Windows' Western code page, with any line ends."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text)


def read_toml(path: str | Path) -> dict[str, Any]:
    return parse_toml(decode(read_bytes(path, MAX_TOML_BYTES)), str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source} is not valid TOML: {error}.") from None


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one move."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    draft.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    draft.replace(path)


def check_format(data: Mapping[str, Any], source: str, newest: int = 1) -> None:
    """Refuse a file from a later release, which this one might misread. No version means the first."""
    version = data.get("format", 1)
    if type(version) is not int or version < 1:
        raise InputError(f"{source}: 'format' must be a whole number, such as {newest}.")
    if version > newest:
        raise InputError(
            f"{source} is in format {version}, and this release reads up to format {newest}. "
            "Upgrade kinematics-course to open it."
        )
