"""From the characters that keyboards, word processors and LaTeX produce to plain text and numbers."""

import math
import re
import unicodedata

from kinematics_core.errors import InputError


class AnswerError(InputError):
    """An answer that cannot be read beyond doubt. The message speaks to the student."""


_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯", "0123456789+--")
_LOOKALIKES = {
    "-": "−–—‐‑‒―﹣➖",
    "°": "º˚∘ᵒ",
    "·": "⋅∙•・",
    "*": "×✕✖∗⨯",
    "/": "∕⁄÷",
    "'": "‘’′´ʹ`٬",
    '"': "“”„″«»",
    ".": "٫。",
    ":": "∶",
    "≈": "≃≅∼",
}
_PLAIN = {ord(odd): plain for plain, odds in _LOOKALIKES.items() for odd in odds}

_COMMANDS = {
    "times": "*",
    "cdot": "·",
    "approx": "≈",
    "simeq": "≈",
    "sim": "≈",
    "circ": "°",
    "degree": "°",
    "angle": "∠",
    "infty": "∞",
    "pi": "π",
    "omega": "ω",
    "alpha": "α",
    "theta": "θ",
    "prime": "'",
    "circlearrowright": "↻",
    "curvearrowright": "↻",
    "circlearrowleft": "↺",
    "curvearrowleft": "↺",
    "leftarrow": "←",
    "rightarrow": "→",
    "uparrow": "↑",
    "downarrow": "↓",
    "quad": " ",
    **dict.fromkeys(("text", "textrm", "textbf", "mathrm", "mathbf", "rm", "vec", "boxed"), ""),
    **dict.fromkeys(("left", "right", "SI", "si", "qty", "unit"), ""),
}
# In an ordinary Python string, the start of \text or \approx has become a control character.
_ESCAPED = re.compile("\t(?=ext|imes|heta)|\a|\f(?=rac)|\r(?=ight[a)]|m\\b)|\v(?=ec)|\b(?=oxed)")
_ESCAPES = {"\t": r"\t", "\a": r"\a", "\f": r"\f", "\r": r"\r", "\v": r"\v", "\b": r"\b"}


def tidy(text: object, limit: int) -> str:
    """One line with one spelling of each symbol. Letters keep their case."""
    line = "" if text is None else str(text)
    if len(line) > limit:
        raise AnswerError(f"This is longer than {limit:,} characters. Type only the answer.")
    if not line.isprintable():
        line = _ESCAPED.sub(lambda found: _ESCAPES[found[0]], line)
    if not line.isascii():
        # Before NFKC, which would turn 10² into 102.
        line = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻¯]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), line)
        line = "".join(c if c.isascii() else _plain(c) for c in line).replace("-^", "^-").replace("^^", "^")
    if "\\" in line or "$" in line or "{" in line:
        line = _without_latex(line)
    if "np." in line:
        line = re.sub(r"np\.(?:float|int)\d\d\(([^()]*)\)", r"\1", line)
    line = " ".join(line.split()).strip("\"'` ")
    if line.startswith("**") and line.endswith("**"):
        line = line.strip("* ")
    if not line:
        raise AnswerError("There is no answer yet.")
    return line


def _plain(character: str) -> str:
    if ord(character) in _PLAIN:
        return _PLAIN[ord(character)]
    category = unicodedata.category(character)
    if category == "Cf" or character in "\ufe0e\ufe0f":
        return ""
    if category == "Nd":
        return str(unicodedata.decimal(character))
    plain = unicodedata.normalize("NFKC", character).translate(_PLAIN)
    if category == "No":
        # A fraction or a subscript must not join the digits before it.
        return f" {plain}" if "/" in plain else f"_{plain}"
    return plain


def _without_latex(line: str) -> str:
    line = re.sub(r"\\[,;:! ]|\\[][()]|\$|(?<=[\w}])~", " ", line).replace("{,}", ",")
    line = re.sub(r"\\([a-zA-Z]+)", lambda found: _COMMANDS.get(found[1], found[0]), line)
    line = re.sub(r"\^\s*\{?°\}?", "°", line)
    line = re.sub(r"(\d?)\s*\\[dt]?frac(\{(?:[^{}]|\{[^{}]*\})*\})\s*(?=\{)", r"\1 \2/", line)
    # Braces go, but never so that two runs of digits become one.
    return re.sub(r"[{}]", "", re.sub(r"(?<=\d)[{}]+(?=\d)", " ? ", line))


_WORDS = {
    word: value
    for value, word in enumerate(
        re.findall(
            r"\w+",
            "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
            "fifteen sixteen seventeen eighteen nineteen twenty",
        )
    )
}
_PI = r"(?:π|pi\b)"
_POWER = r"\s?(?:\^|\*\*)\s?(?:\(\s?[+-]?\d+\s?\)|[+-]?\s?\d+)"
_NUMBER = re.compile(
    rf"""(?P<sign>[+-]|minus\b|negative\b|plus\b)?\s?(?:
        (?P<word>{"|".join(_WORDS)})\b
      | 10(?P<alone>{_POWER})
      | (?P<whole>\d+\ )?(?P<top>\d+(?:\.\d+)?)\s?/\s?(?P<bottom>\d+(?:\.\d+)?)
      | (?P<digits>(?:[1-9]\d{{0,2}}(?:[ '_]\d{{3}})+(?!\d|\s?°)|\d+|(?=\.\d))
                   (?:[.,]\d+|·(?!10\s?(?:\^|\*\*|-\d))\d+)*)\.?
        (?:\s?e(?P<e>[+-]?\d+)|\s?[*x·]\s?10(?P<times>{_POWER}|-\d+))?
      | (?={_PI})
    )(?:(?P<pi>\s?[*·]?\s?{_PI})(?:\s?/\s?(?P<under_pi>[1-9]\d*))?
      | \s?/\s?(?P<over_pi>{_PI}|\(\s?2\s?[*·]?\s?{_PI}\s?\)))?(?![.,]?\d)""",
    re.VERBOSE | re.IGNORECASE,
)


def number_at(line: str, start: int) -> tuple[float, bool, int] | None:
    """The number that starts here, whether it has a sign, and where it ends."""
    found = _NUMBER.match(line, start)
    if not found:
        return None
    if found["word"]:
        value = float(_WORDS.get(found["word"].casefold(), math.nan))
    elif found["top"]:
        if not float(found["bottom"]):
            raise AnswerError("This divides by zero.")
        value = float(found["top"]) / float(found["bottom"])
        if found["whole"] and (value >= 1 or len(found["bottom"]) > 2):
            raise AnswerError("There is more than one number here. Give one decimal number.")
        value += float(found["whole"] or 0)
    else:
        digits = _decimal(found["digits"]) if found["digits"] else "1"
        power = found["e"] or found["times"] or found["alone"]
        value = float(f"{digits}e{re.sub(r'[ *^()]', '', power)}" if power else digits)
        if value == 0 and float(digits):
            raise AnswerError("This number is too small to be read. For zero, type 0.")
    if found["pi"] and found["top"]:
        top, bottom = found["top"], found["bottom"]
        raise AnswerError(
            f"This could mean {top}/({bottom}π) or ({top}/{bottom})π. Work it out as one number."
        )
    if found["pi"]:
        value *= math.pi / float(found["under_pi"] or 1)
    elif found["over_pi"]:
        value /= math.tau if "2" in found["over_pi"] else math.pi
    sign = (found["sign"] or "").lower()
    return finite(-value if sign in ("-", "minus", "negative") else value), bool(sign), found.end()


def rounding_of(typed: str) -> float:
    """The most that a number may have been rounded by, as a share of it."""
    digits = re.match(r"\D*([\d., ']*)", typed)
    mantissa = digits[1] if digits else ""
    figures = re.sub(r"\D", "", mantissa).lstrip("0")
    return 0.5 / float((figures if re.search("[.,]", mantissa) else figures.rstrip("0")) or "inf")


def as_thousands(text: str) -> str:
    """The text as it reads where a full stop marks thousands: 117.000 is 117000. Angles are left alone."""
    return re.sub(r"(?<![\w.])(?<!\d,)([1-9]\d{0,2})\.(\d{3})(?![.,]?\d| ?(?:°|deg))", r"\1\2", text)


def finite(value: float) -> float:
    if not abs(value) < 1e300:
        raise AnswerError("This number is too large to be read.")
    return value + 0.0


def _decimal(typed: str) -> str:
    """Digits with any usual marks for thousands and decimals, as Python writes them."""
    if typed.replace(".", "", 1).isdigit():
        return typed
    digits = re.sub("[ '_]", "", typed).replace("·", ".")
    if digits == typed and re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise AnswerError(
            f"{typed} could mean {typed.replace(',', '.')} or {typed.replace(',', '')}. "
            "Type the one that you mean, with no comma."
        )
    if re.fullmatch(r"\d*[.,]?\d+", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9](\d{0,2}(,\d{3})+|\d?(,\d\d)+,\d{3})(\.\d+)?", digits):  # or in lakhs
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise AnswerError(f"{typed} is not one number. Use a single decimal point, as in 1200.5.")
