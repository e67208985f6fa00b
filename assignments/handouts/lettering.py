"""Text as the outlines of its letters, in ems, with y upwards.

DejaVu Sans comes with matplotlib, so most sheets are the same on every computer. What it lacks is looked
for in the installed fonts.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path as Outline
from matplotlib.textpath import text_to_path

from kinematics_core.errors import InputError

MATHS = r"\$[^$\s][^$\n]*\$"
_EM = 100  # the size at which matplotlib gives outlines
# Hebrew, Arabic and the scripts of India and South-East Asia, whose letters join or change places.
_SHAPED = re.compile("[\u0590-\u109f\u1780-\u17ff]")
_CAN_SHAPE = matplotlib.__version_info__ >= (3, 11)


class Run(NamedTuple):
    """Ordinary `text`, which is set letter by letter; or else the `outline` of anything harder."""

    width: float
    text: str = ""
    outline: str = ""


def printable(text: str) -> bool:
    try:
        runs(text)
    except InputError:
        return False
    return True


def width(text: str, bold: bool = False, maths: bool = False) -> float:
    return sum(run.width for run in runs(text, bold, maths))


@lru_cache(maxsize=8192)
def runs(text: str, bold: bool = False, maths: bool = False) -> tuple[Run, ...]:
    """With `maths`, $...$ is a formula. In other text, such as a name, a dollar sign is itself."""
    pieces = re.split(f"({MATHS})", text) if maths else [text]
    formulas = [_formula(piece) if index % 2 else None for index, piece in enumerate(pieces)]
    pairs = zip(pieces, formulas, strict=True)
    return tuple(run for piece, formula in pairs for run in ([formula] if formula else _words(piece, bold)))


@cache
def glyph(letter: str, bold: bool) -> Run:
    """One letter of the usual font."""
    font = _font(_usual(bold))
    font.set_size(_EM, 72)
    advance = font.load_char(ord(letter)).linearHoriAdvance / 65536 / _EM
    return Run(round(advance, 3), letter, _outline(letter, _usual(bold)))


def _words(text: str, bold: bool) -> Iterator[Run]:
    usual = _usual(bold)
    if not text.isascii() or not text.isprintable():
        text = "".join(map(_stand_in, unicodedata.normalize("NFC", text)))
    if shaped := _SHAPED.search(text):
        if not _CAN_SHAPE:
            raise InputError(
                f"'{shaped[0]}', in '{text[:60]}', can be printed only with matplotlib 3.11 or later."
            )
        if path := _font_with(text, bold):
            yield _drawn(text, path)
            return
    for is_usual, letters in groupby(text, lambda letter: ord(letter) in _letters(usual)):
        piece = "".join(letters)
        if is_usual and not _SHAPED.search(piece):
            yield Run(sum(glyph(letter, bold).width for letter in piece), piece)
            continue
        for part in [piece] if _font_with(piece, bold) else piece:
            if not (path := _font_with(part, bold)):
                raise InputError(
                    f"No font on this computer can print '{part}' (U+{ord(part):04X}), in '{text[:60]}'. "
                    "Install one that has it, such as Noto Sans for that script, or change the words."
                )
            yield _drawn(part, path)


def _stand_in(letter: str) -> str:
    """An equation editor has its own italic letters, and its own sign for "perpendicular"."""
    if letter.isspace():
        return " "
    if unicodedata.category(letter) in ("Cc", "Cf") and letter not in "\u200c\u200d" or letter == "\ufe0f":
        return ""
    plain, known = unicodedata.normalize("NFKC", letter.replace("⟂", "⊥")), _letters(_usual(False))
    return plain if ord(letter) not in known and known.issuperset(map(ord, plain)) else letter


@lru_cache(maxsize=1024)
def _formula(text: str) -> Run | None:
    """None for one that cannot be set, which is then printed as it was typed."""
    if not _letters(_usual(False)).issuperset(map(ord, text)):
        return None
    try:
        return _drawn(text, _usual(False), maths=True)
    except ValueError:
        return None


def _drawn(text: str, path: str, maths: bool = False) -> Run:
    across = text_to_path.get_text_width_height_descent(text, _properties(path), maths)[0]
    return Run(across / _EM, outline=_outline(text, path, maths))


def _outline(text: str, path: str, maths: bool = False) -> str:
    """As PDF's drawing commands, in thousandths of an em."""
    if text.isspace():
        return ""
    corners, codes = text_to_path.get_text_path(_properties(path), text, maths)
    commands, at = [], 0j
    for numbers, code in Outline(corners, codes).iter_segments(simplify=False) if len(corners) else ():
        points = [complex(*pair) * 1000 / _EM for pair in numbers.reshape(-1, 2)]
        if code == Outline.CURVE3:  # PDF has only cubics
            points = [(at + 2 * points[0]) / 3, (points[1] + 2 * points[0]) / 3, points[1]]
        at, places = points[-1], " ".join(f"{p.real:.0f} {p.imag:.0f}" for p in points)
        word = {Outline.MOVETO: "m", Outline.LINETO: "l"}.get(code, "c")
        commands.append("h" if code == Outline.CLOSEPOLY else f"{places} {word}")
    return " ".join([*commands, "f"]) if commands else ""


def _properties(path: str) -> font_manager.FontProperties:
    return font_manager.FontProperties(fname=path, size=_EM, math_fontfamily="dejavusans")


@cache
def _usual(bold: bool) -> str:
    return str(Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf"))


@cache
def _font(path: str) -> FT2Font:
    return FT2Font(path)


@cache
def _letters(path: str) -> frozenset[int]:
    return frozenset(_font(path).get_charmap())


@lru_cache(maxsize=4096)
def _font_with(text: str, bold: bool) -> str | None:
    for path in _fonts(bold):
        try:
            font = FT2Font(path)
            # A font of coloured pictures has the letter, but no outline of it.
            if all(font.get_char_index(ord(letter)) for letter in text) and _outline(text, path):
                return path
        except (OSError, RuntimeError, ValueError):  # a font that FreeType cannot use
            continue
    return None


def _fonts(bold: bool) -> Iterator[str]:
    yield from (_usual(bold), _usual(False))
    yield from _installed()


@cache
def _installed() -> list[str]:
    """Plain upright ones first. They are looked for afresh, since matplotlib's list may be older than a font."""

    def rank(path: str) -> tuple[bool, bool, str]:
        name = Path(path).stem.lower()
        return (
            bool(re.search("bold|bd$|italic|oblique|light|thin|black|mono", name)),
            "sans" not in name,
            name,
        )

    # A font of last resort has every letter, as an empty box.
    return sorted((p for p in font_manager.findSystemFonts() if "lastresort" not in p.lower()), key=rank)
