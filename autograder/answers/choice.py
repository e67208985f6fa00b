"""A multiple-choice answer: an option's letter, its words, or both."""

import re
from collections.abc import Sequence

from assignments.variants.variant import LETTERS

from .text import AnswerError, tidy

MAX_CHOICE_LENGTH = 1000
_LETTER = re.compile(
    r"(?:(?:the )?(?:answer|option|choice)(?: is)?[ :=]*)*[(\[]?([a-z])(?![\w'])[)\].:]?(.*)", re.I
)


def parse_choice(text: str, options: Sequence[str]) -> int:
    """The index of the option that is chosen."""
    line, letters = tidy(text, MAX_CHOICE_LENGTH), LETTERS[: len(options)]
    wording = [_bare(tidy(option, len(option))) for option in options]
    found = _LETTER.fullmatch(line)
    if found and (index := letters.find(found[1].upper())) >= 0 and _bare(found[2]) in ("", wording[index]):
        return index
    if wording.count(_bare(line)) == 1:
        return wording.index(_bare(line))
    raise AnswerError(f"Give one letter, from A to {letters[-1]}.")


def _bare(words: str) -> str:
    """Without case, Markdown's emphasis or the stops round it. A minus sign stays."""
    return re.sub(r"^- |[*_`]", "", words.strip(" .,:;")).casefold()
