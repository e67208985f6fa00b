"""Decoding a list of names that does not say how it is encoded.

General detectors need pages of prose, and a class list has a dozen accents. So each usual code page is
tried, and judged by how much its words look like names in some one language.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable

from kinematics_core.errors import InputError

from ..messages import refusal, with_option

# The earlier one wins a tie.
CODE_PAGES = (
    *("cp1252", "mac_roman", "cp1250", "cp1254", "cp1257", "iso8859_2", "cp850", "cp852"),
    *("cp1251", "cp866", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "cp950", "cp874"),
)
_ALPHABETS = [
    frozenset(letters + letters.upper())
    for letters in (
        *("äöüßé", "àâæçéèêëîïôœùûü", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù", "àçèéíïòóú", "åäöé", "æøåé"),
        *("áðéíóúýþæö", "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "čćđšž"),
        *("ăâîşţ", "çğıİöşüâ", "ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    )
]
# What a wrong code page most often makes of another language's letters, and names seldom hold.
_RARE = frozenset("ðþýÿìòùûÐÞÝŸÌÒÙÛÊËÎÏÕÔÃÈ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 40_000


def decode_names(
    data: bytes, source: str, encoding: str | None, is_heading: Callable[[str], bool]
) -> tuple[str, str | None]:
    """The text, and the code page if that had to be judged. A heading that reads right settles it."""
    encoding = encoding or _unicode_form(data)
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff"), None
        except LookupError:
            raise InputError(f"'{encoding}' is not an encoding. Try utf-8, cp1252 or mac_roman.") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise refusal(
                f"{source}, line {line}, is not in the encoding {encoding}. Retype that line, or name another.",
                with_option("name the file's encoding", encoding="NAME"),
            ) from None
    readings = {}
    for page in CODE_PAGES:
        try:
            readings[page] = data.decode(page)
        except UnicodeDecodeError:
            continue

    def doubt(page: str) -> float:
        sample = readings[page][:_SAMPLE]
        cells = [cell for cell in re.split(r'[,;\t|"\r\n]', sample[:2000]) if not cell.isascii()]
        return _oddness(sample) - 10 * sum(map(is_heading, cells))

    best = min(readings, key=doubt)
    return readings[best], best


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    # A code page is seldom valid UTF-8 by chance, so text that is mostly valid is UTF-8 with a fault.
    foreign = re.sub(r"[\x00-\x7f]+", "", data.decode("utf-8", errors="surrogateescape"))
    faults = len(re.findall("[\udc80-\udcff]", foreign))
    return "utf-8" if 3 * faults <= len(foreign) - faults else None


def _oddness(text: str) -> float:
    """How unlike names the words with accents or in other scripts are. Zero is quite ordinary."""
    words = re.findall(r"[A-Za-z\x80-\U0010ffff]+", re.sub("[\xa0\u3000]", " ", text))
    return sum(_word_oddness(word) for word in words if not word.isascii())


def _word_oddness(word: str) -> float:
    if word in ("–", "—", "N°", "n°", "Nº", "nº", "Mª"):
        return 0
    if apostrophe := re.fullmatch(r"([OoDdLlNM]|[Dd][ae]ll)[’´](.{3,})", word):
        return 0 if apostrophe[2].isascii() else _word_oddness(apostrophe[2])
    foreign = [letter for letter in word if not letter.isascii()]
    scripts = {_script(letter) for letter in word if letter.isalpha()}
    doubt = 4.0 * sum(not letter.isalpha() for letter in foreign) + 5 * (len(scripts) > 1)
    doubt += 3 * sum(a.islower() and b.isupper() for a, b in zip(word, word[1:], strict=False))
    doubt += 2 * bool(word[:2].isupper() and not word.isupper())
    if scripts == {"LATIN"}:
        doubt += 2 * min(len(set(foreign) - alphabet) for alphabet in _ALPHABETS)
        doubt += 0.5 * sum(letter in _RARE for letter in word.rstrip("ìòù"))  # Italian ends in these
        doubt += 4 * (len(foreign) == len(word) > 1) + 0.5 * (word[0] in foreign and word[0].islower())
        # Mac Roman's vowels, read as Windows text, land on letters that seldom stand in such places.
        doubt += 0.25 * len(re.findall("(?i)[^aeiouy][šžÿ][^aeiouy]|œ(?!u)", word))
    elif scripts == {"CJK"}:
        doubt += sum(not _everyday(letter) for letter in word)
    else:
        doubt += 0.2 + 0.5 * word[0].islower() + 2 * ("HALFWIDTH" in scripts)
    return doubt


def _script(letter: str) -> str:
    script = unicodedata.name(letter, "?").split()[0]
    return "CJK" if script in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL") else script


def _everyday(letter: str) -> bool:
    """Whether it is in the first level of a national character set, where the common characters are."""
    levels = (("gb2312", 0xB0, 0xD7), ("euc_jp", 0xA4, 0xCF), ("euc_kr", 0xB0, 0xC8), ("big5", 0xA4, 0xC5))
    for encoding, low, high in levels:
        code = letter.encode(encoding, errors="ignore")
        if len(code) == 2 and low <= code[0] <= high:
            return True
    return False
