"""Text and TOML, as people save and type them."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError

MAX_TOML_BYTES = 200_000

# Sound strings and comments are matched first, so that only what TOML would refuse is changed.
_TOKEN = re.compile(
    r"""(?P<kept>"{3}(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|'{3}.*?(?:'{3,5}|\Z)
        |"(?:\\[^\n]|[^"\\\n])*+"|'[^'\n]*+'|\#[^\n]*)
    | ["“”„](?P<double>(?:\\[^\n]|[^"“”\\\n])*+)["“”]
    | ['‘’](?P<single>[^'‘’\n]*+)['‘’]
    | (?P<open>["“”„][^\n]*)
    | (?P<minutes>(?<=\d{4}-\d\d-\d\d)[T \xa0]\d?\d:\d\d(?![:\d]))
    | (?P<odd>[−–—‐‑\u200b-\u200f\u2060\ufeff\x1a]|[^\S \t\r\n])""",
    flags=re.VERBOSE | re.DOTALL,
)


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
    """Text in UTF-8, UTF-16, UTF-32 or Windows' Western code page, with any line ends."""
    head = data[:400]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", errors="replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif head.count(0) > len(head) / 4:  # UTF-16 with no mark: every other byte of plain text is zero
        text = data.decode(
            "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace"
        )
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text.lstrip("\ufeff"))


def read_toml(path: str | Path) -> dict[str, Any]:
    data = read_bytes(path, MAX_TOML_BYTES)
    text = decode(data)
    # Another code page, read as the Western one, gives runs of accents. Misread UTF-8 gives Ã and Â.
    garbled = re.search(r"[^\0-\xa0“”‘’–—…°«»]{3}|[ÃÂ][¡-¿]|â€|[ƒ\ufffd]", text)
    if garbled and b"\0" not in data and garbled[0].encode() not in data:
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(
            f"{path}, line {line}: the letters are in an unknown encoding. Save the file as UTF-8."
        )
    return parse_toml(text, str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """TOML, forgiving what a word processor or a web page does to quotes, spaces and minus signs."""
    if len(text) > MAX_TOML_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_TOML_BYTES:,} characters.")
    if text.startswith(("PK\x03\x04", "{\\rtf", "%PDF")) or "\0" in text:
        raise InputError(f"{source} is not plain text. Save it from a text editor, as plain text.")
    text = _TOKEN.sub(_as_typed, text)
    too_deep = InputError(f"{source} is nested too deeply.")
    # A key with thousands of dots takes the parser minutes.
    if re.search(r"(?:\.[^.,=\n]*+){100}", _TOKEN.sub("", text)):
        raise too_deep
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source} is not valid TOML: {error}.{_advice(text, str(error))}") from None
    except ValueError:
        raise InputError(f"{source} holds a number that is too long to read.") from None


def _as_typed(token: re.Match[str]) -> str:
    if token["kept"] or token["open"]:
        return token[0]
    if token["minutes"]:  # a time with no seconds
        return f"T{token[0][1:]:0>5}:00"
    if token["odd"]:
        return "-" if token[0] in "−–—‐‑" else " " if token[0].isspace() else ""
    return f'"{token["double"]}"' if token["single"] is None else f"'{token['single']}'"


def _advice(text: str, complaint: str) -> str:
    """The line that the parser stopped at, and the usual cause."""
    number = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
    line = line.strip()[:100]
    if re.search("overwrite|twice", complaint):
        cause = "Each name is given once. Drivers, slides and other lists take [[double brackets]]."
    elif given := re.search(r"[=\[,]\s*(-?\{\w[\w.]*\})", line):
        cause = f'A given goes in quotes: "{given[1]}".'
    elif re.search(r"=\s*(true|false|yes|no)\s*($|[,}#])", line, re.IGNORECASE):
        cause = "Write true or false, in small letters."
    elif re.search(r"=\s*-?\d+,\d|[\[ -]\.\d|\d\.(?!\d)", line):
        cause = "Write a decimal with a point and a digit on each side, as 0.5."
    elif re.search(r"=[^\"'\[{#]*[^\W\d]|°", line):
        cause = 'Words, and numbers with units, go in quotes: "120 rpm cw".'
    elif line.startswith("```") or re.search(r"=\s*\(", line):
        cause = "Write a point as [x, y]." if "=" in line else "Remove the lines of backticks."
    else:
        cause = "Check its quotes, commas and brackets, and those of the line before."
    return f"\n    {''.join(filter(str.isprintable, line))}\n{cause}"
