"""A lost mark is final only if nothing else that the student handed in would have earned it.

Whatever was not marked is tried as an answer to each part that lost marks. So it does not matter where an
answer has strayed to, and working that changes nothing troubles nobody.
"""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from assignments.issued import Issued
from assignments.messages import Message, message_of
from assignments.variants.slots import AnswerSlot, IssuedProblem, Written
from assignments.variants.variant import Variant

from ..marking import Mark, mark
from ..reading.asides import Aside, naming
from ..reading.submitted_folder import elsewhere
from ..reading.work import Work
from .attempts import Attempt, HandIn

MAX_TRIES = 300  # numbers in one student's asides; past that, a person is quicker
_MOST_EFFORT = 4_000_000  # for one student, in characters looked through; to mark a text costs 150 more
_TOO_MANY = "The working holds too many numbers to try them all as this answer."
_MOST_WORDS = 7  # in a number with its unit and sense

_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
_COMMAND = re.compile(r"\\(?:text|mathrm|mathbf|rm|boxed|left|right)\b|[{}]")
# What may stand round an answer, or between its number and its unit, in Markdown, LaTeX, Python or prose.
_MARKUP = re.compile(
    r"\\[()[\], ]|[$`\"“”#?~]|\*\*|</?\w+>|(?<!\w)_+|_+(?!\w)|(?<=\d), ?(?=[\"'])|[\u3000-\u9fff\uff01-\uff0f]"
)
_START = re.compile(r"\( ?(?=[-+−]?[\d.]+ ?[,;])|(?<![\w.^/])(?<!\d,)[-+−]?\.?\d|\binfinity|∞|\bx ?=", re.I)
_WITH_UNIT = re.compile(r"\d[ )\]]*(?!e[-+]?\d)[^\W\d]|infinity|∞", re.I)
_OPERAND = re.compile(r"(?<![\w.])[\d.]+(?= ?[*+×] ?[\w(])|(?<=[\w)]) ?[*+×] ?[\d.]+")
_COMMA = re.compile(r"(?<=\d),(?=\d{3}\b)")
_POINT_NAME = re.compile(r"\b(?:of|at|about|from|through|point|pin|link) [A-H]\b")
_LETTER = re.compile(r"(?<![\w.'])[A-H](?![\w(]| ?=)")
_POINT = re.compile(
    r"\b[^\W\d]\w{0,3}['′]* ?[=:] ?(?:\([^()\n]*\) ?[\w/^²]*|[\d.,]+ ?[\w/^²]+ at [-\d.,]+ ?(?:°|deg)?)"
)
# Five words in a row, two and a full stop, a yes or a no, or a run of a script that has no spaces.
_SENTENCE = re.compile(
    r"(?:\b[^\W\d_]+,? ){4}[^\W\d_]|\b[^\W\d_]+,? [^\W\d_]+[.!][\"']?$"
    r"|^[\W_]*(?:yes|no)\b|[\u0e00-\u0e7f\u3040-\u9fff]{6}",
    re.MULTILINE | re.IGNORECASE,
)


def queries(
    issued: Issued,
    variants: Sequence[Variant],
    hand_in: HandIn,
    attempt: Attempt,
    work: Work,
    marks: Mapping[str, Mark],
) -> dict[str, str]:
    """By the name of each part of `attempt` that a person should look at, the reason."""
    lost = {slot.name for slot in issued.slots if slot.points and marks[slot.name].credit < 1}
    lost |= {part.name for part in issued.written if part.points and not work.answers[part.name].text}
    lost -= {name for name, answer in work.answers.items() if answer.doubt or answer.credit is not None}
    lost -= {name for name, given in marks.items() if given.review}
    if not lost:
        return {}
    asides = [*work.asides, *_other_files(issued, hand_in, attempt)]
    if hand_in.notebooks_only:
        asides = [aside for aside in asides if not aside.scan]
    effort = _Effort()
    trials = {
        slot.name: _LostPart(problem, variant, slot, marks, effort)
        for problem, variant in zip(issued.problems, variants, strict=True)
        for slot in problem.slots
        if slot.name in lost
    }
    reasons = {name: trial.reason(asides) or trial.in_wrong_box(trials) for name, trial in trials.items()}
    reasons |= {part.name: _words_elsewhere(part, asides) for part in issued.written if part.name in lost}
    return {name: reason for name, reason in reasons.items() if reason}


def _other_files(issued: Issued, hand_in: HandIn, attempt: Attempt) -> Iterator[Aside]:
    """Attempts that came after this one have been marked, and lost to it by being late."""
    for other in (*hand_in.attempts[: hand_in.attempts.index(attempt)], *hand_in.beside):
        if not other.overruled:
            for aside in elsewhere(other.path, other.label, issued):
                yield replace(aside, remedy=other.how_to_drop)


def _reason(aside: Aside, finding: str) -> str:
    return Message(
        f"{aside.where[0].upper()}{aside.where[1:]} {finding}.", *message_of(aside.remedy).remedies
    )


def _words_elsewhere(written: Written, asides: Sequence[Aside]) -> str:
    """Words cannot be tried, so any that could be the missing answer are shown."""
    for aside in asides:
        if aside.unseen:
            if aside.part in ("", written.name):
                return _reason(aside, aside.text)
        elif aside.part == written.name or not aside.part and _may_say(aside.text, written):
            return _reason(aside, f"has “{aside.text[:200]}”, which may be this answer")
    return ""


@lru_cache(maxsize=256)  # each is tried against several parts
def _plain(text: str) -> str:
    text = re.sub(r"\\u00(b[02])", lambda match: chr(int(match[1], 16)), html.unescape(text))
    text = _FRACTION.sub(r"\1/\2", text.replace("<sup>", "^"))
    return _MARKUP.sub(" ", _COMMAND.sub("", text))


def _may_say(text: str, written: Written) -> bool:
    return bool(_SENTENCE.search(text) or naming(written).search(text))


class _Effort:
    """What all of one student's trials have cost, so that no notebook can hold up the class."""

    spent = 0

    def allows(self, text: str, markings: int = 1) -> bool:
        self.spent += len(text) + 150 * markings
        return self.spent <= _MOST_EFFORT


@dataclass(frozen=True)
class _LostPart:
    """One part that lost marks."""

    problem: IssuedProblem
    variant: Variant
    slot: AnswerSlot
    marks: Mapping[str, Mark]
    effort: _Effort

    @property
    def given(self) -> Mark:
        return self.marks[self.slot.name]

    @cached_property
    def alone(self) -> Variant:
        return replace(self.variant, parts=tuple(p for p in self.variant.parts if p.name == self.slot.part))

    @property
    def sign(self) -> re.Pattern[str]:
        """Of a possible answer. A bare number beside an answer that was given is its working, if a unit is due."""
        return _START if self.given.status == "blank" or not self.alone.parts[0].unit else _WITH_UNIT

    def marked(self, text: str) -> Mark:
        return mark(self.alone, {self.slot.part: text}, self.problem.policy)[0]

    def reason(self, everything: Sequence[Aside]) -> str:
        asides = [aside for aside in everything if aside.part in ("", self.slot.name)]
        for aside in asides:
            # A picture in one problem is not taken to correct an answer that was given in another.
            near = aside.problem in (None, self.problem.number) or self.given.status == "blank"
            if aside.unseen and near:
                return _reason(aside, aside.text)
        if asides and not self.effort.allows("".join(aside.text for aside in asides), len(asides)):
            return _TOO_MANY
        numbers = sum(len(self.sign.findall(aside.text)) for aside in asides if not aside.part)
        if numbers > MAX_TRIES and self.slot.kind != "choice":
            return _TOO_MANY
        for aside in asides:
            if text := self.other_answer(aside, everything) if aside.part else self.stray(aside):
                return _reason(aside, f"has “{text[:200]}”, which may earn more")
            if self.effort.spent > _MOST_EFFORT:
                return _TOO_MANY
        return ""

    def other_answer(self, aside: Aside, asides: Sequence[Aside]) -> str:
        """Another answer to this very part, if it would earn more, as it may by following from those beside it."""
        if aside.text == self.given.typed:
            return ""
        texts = {name: given.typed for name, given in self.marks.items()}
        texts |= {each.part: each.text for each in asides if each.where == aside.where and not each.unseen}
        answers = {slot.part: texts[slot.name] for slot in self.problem.slots}
        if not self.effort.allows("".join(answers.values()), 10 * len(answers)):
            return ""
        found = mark(self.variant, answers, self.problem.policy)
        own = next(each for each in found if each.part == self.slot.part)
        unread = own.review and self.given.status == "blank"
        return own.shown if unread or own.credit > self.given.credit else ""

    def stray(self, aside: Aside) -> str:
        """What in some text would earn more. A number that is not said to be this answer has to be right."""
        text = _plain(aside.text)
        for line in text.split("\n"):
            for name in naming(self.slot).finditer(line):
                said = line[name.end() :].strip(" :=.,-)'")
                if not self.effort.allows(said):
                    return ""
                if self.marked(said).credit > self.given.credit:
                    return said
        for piece in self.pieces(text):
            if not self.effort.allows(piece):
                return ""
            found = self.marked(piece)
            near = found.credit == 1 or found.error is not None and abs(found.error) <= 1
            if near and found.credit > self.given.credit:
                return piece
        return ""

    def pieces(self, text: str) -> Iterator[str]:
        """Every stretch of the text that could be an answer of this kind."""
        lines = [" ".join(line.split()).strip(" #'") for line in text.split("\n")]
        if self.slot.kind == "polygon":
            yield from ("; ".join(_POINT.findall(each)) for each in (" ".join(lines), *lines))
            return
        if self.slot.kind == "choice":
            # Capitals name points too, but those come several to a line, or after a word such as "of".
            for letters in (set(_LETTER.findall(_POINT_NAME.sub("", line))) for line in lines):
                yield from letters if len(letters) == 1 or self.given.status == "blank" else ()
            # A short option, such as a number, may well stand in working that is about something else.
            options = (option.strip(".") for option in self.alone.parts[0].options)
            yield from (o for o in options if o in lines or len(o) > 9 and o.casefold() in text.casefold())
            return
        # With no unit to tell them apart, the 2 in 2 * pi would pass for a count.
        whole = " ".join(lines if self.alone.parts[0].unit else (_OPERAND.sub(" ", line) for line in lines))
        for start in _START.finditer(whole):
            words = whole[start.start() : start.start() + 200].split()[:_MOST_WORDS]
            for count in range(len(words), 0, -1):
                piece = " ".join(words[:count]).rstrip(" ,;.'!|*")
                piece = piece.rstrip(")'") if piece.count(")") > piece.count("(") else piece
                if self.sign.search(piece):
                    # 1,525 can be read in two ways, and either may be meant.
                    yield from dict.fromkeys(_COMMA.sub(reading, piece) for reading in (".", ""))

    def in_wrong_box(self, trials: Mapping[str, "_LostPart"]) -> str:
        """A wrong answer can fit another part by chance, so that counts only if this is blank or they are swapped."""
        for other in trials.values():
            typed = other.given.typed
            alike = other is not self and other.slot.kind == self.slot.kind != "choice"
            fits = typed and alike and self.marked(typed).credit == 1
            if fits and (self.given.status == "blank" or other.marked(self.given.typed).credit == 1):
                return f"The answer given to {other.slot.label}, “{other.given.shown[:200]}”, would be right here."
        return ""
