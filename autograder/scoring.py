"""One student's row of the gradebook, from all that they handed in and all that a person has decided."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from assignments.handouts import notebook
from assignments.messages import Message, as_json, message_of
from assignments.variants.variant import Part, Variant
from kinematics_core.errors import InputError

from .intake.attempts import HandIn
from .intake.second_look import queries
from .marking import Mark, mark, read_back
from .marking.marks import status_of
from .reading.python_source import printable
from .reading.work import FoundAnswer, Work
from .records.decisions import Judgement, Outcome, reading_key
from .records.marked_notebook import marked_notebook
from .records.rows import Row
from .records.terms import Terms, is_stamped

FULL_MARKS = "Everyone has full marks for this part."


@dataclass(frozen=True)
class Marked:
    """One attempt. By part: `reasons` are for a second look, and `read` is what a person read an answer as."""

    fingerprint: str
    work: Work
    variants: Sequence[Variant]
    marks: dict[str, Mark]
    outcomes: dict[str, Outcome]
    reasons: dict[str, str]
    read: dict[str, str]


def score_row(
    terms: Terms, row: Row, hand_in: HandIn, variants: Sequence[Variant] | None = None
) -> tuple[Row, Marked]:
    """The row afresh, and the attempt that counts.

    A late attempt counts only if it can come to more than those before it, after its penalty. What waits for
    a person is taken at its best, so the choice may change once they have seen it.
    """
    row = row.copy()
    times, contenders = terms.times(row, hand_in), terms.contenders(row, hand_in)
    problems, readings = terms.problems(row), row.decisions.readings
    contest, amended, last = len(contenders) > 1, bool(terms.issued.amended), hand_in.attempts[-1].fingerprint
    ruling = Judgement(row.decisions, terms.full_marks, contest, problems, amended, last)
    attempts = {}
    for index in contenders:
        # Its rivals are marked for themselves, and need no second look.
        own = [
            each
            for at, each in enumerate(hand_in.attempts[: index + 1])
            if at == index or at not in contenders
        ]
        attempts[index] = _marked(terms, row, replace(hand_in, attempts=tuple(own)), readings, variants)

    def worth(index: int) -> tuple[float, float]:
        ceiling = ruling.ceiling(attempts[index].outcomes)
        least = terms.lateness.penalties(row, ceiling, times[index])[0]
        return round(ceiling - least, 6), -contenders[index][1]

    best = max(attempts, key=worth) if contest else next(iter(attempts))
    marked, outcomes = attempts[best], attempts[best].outcomes.items()
    row.scores = {name: ruling.score(name, outcome) for name, outcome in outcomes}
    row.follows = row.decisions.version
    row.record = {
        "format": 1,
        "answers": {name: outcome.answer for name, outcome in outcomes},
        "files": {name: outcome.file for name, outcome in outcomes},
        "points": {name: outcome.points for name, outcome in outcomes},
        "queried": [name for name, outcome in outcomes if outcome.review],
        "outdated": [name for name, s in row.scores.items() if s.needs_review and s.manual is not None],
        "excused": sorted(terms.full_marks),
        "fingerprint": hand_in.fingerprint,
        "attempt": best,
        "file": marked.fingerprint,
        "rules": terms.rules,
        "problems": problems,
        "stamped": is_stamped(hand_in),
        "notes": [as_json(note) for note in marked.work.notes],
        "reasons": {name: as_json(reason) for name, reason in marked.reasons.items()},
        "readings": readings,
        "read": marked.read,
        "papers": {name: each.paper for name, each in marked.work.answers.items() if each.paper},
        "marks": {name: given.to_json() for name, given in marked.marks.items()},
    }
    row.timestamp = times[best].sent
    row.late_penalty = terms.lateness.penalties(row, row.raw_score, times[best])[0] or None
    row.record["contest"] = terms.contest(row, hand_in)
    return row, marked


def formgrader_notebook(terms: Terms, row: Row, marked: Marked) -> str:
    figures = terms.issued.figures(terms.student_id(row)) if marked.variants else ()
    book = marked_notebook(terms.issued, marked.variants, figures, marked.work, marked.marks, marked.reasons)
    return notebook.dumps(book)


def _marked(
    terms: Terms, row: Row, hand_in: HandIn, readings: Mapping[str, str], variants: Sequence[Variant] | None
) -> Marked:
    """The last attempt of `hand_in`. Nothing in one student's work can stop the others being marked."""
    issued, attempt, file = terms.issued, hand_in.attempts[-1], hand_in.fingerprint
    try:
        variants = variants or issued.variants(terms.student_id(row))
        work = attempt.read(issued)
        marks, typed, read = _marks(terms, variants, work, readings, file)
        reasons = queries(issued, variants, hand_in, attempt, work, marks)
        reasons |= {name: each.doubt for name, each in work.answers.items() if each.paper and each.doubt}
    except Exception as error:
        said = message_of(
            error if isinstance(error, InputError | OSError) else f"The work could not be marked: {error!r}."
        )
        why = Message(printable(said.cause), *said.remedies)
        work, variants, typed, read, reasons = Work.in_doubt(issued, why), (), {}, {}, {}
        marks = {slot.name: Mark.for_review(slot.part, why.cause) for slot in issued.slots}
    settled = {*(name for name in read if not marks[name].review), *terms.full_marks}
    reasons = {name: reason for name, reason in reasons.items() if name not in settled}
    outcomes = {}

    def add(name: str, answer: str, points: float, credit: float | None, review: bool) -> None:
        review = name not in settled and (review or name in reasons)
        credit = 1.0 if name in terms.full_marks else credit
        # Where nothing could be read, or the doubt lies elsewhere, only the files can show a change.
        unseen = review and not answer or name in reasons
        auto = None if credit is None else round(credit * points, 6)
        outcomes[name] = Outcome(answer, work.answers[name].paper or file * unseen, points, auto, review)

    first = next((slot.name for slot in issued.slots if slot.name not in terms.full_marks), "")
    for slot in issued.slots:
        given = marks[slot.name]
        # Trouble with the work as a whole puts every lost mark in question, or else the first mark.
        lost = slot.points > 0 and given.credit < 1
        review = slot.points > 0 and given.review or bool(work.notes) and (lost or slot.name == first)
        add(slot.name, typed.get(slot.name, given.typed), slot.points, given.credit, review)
        if slot.name in terms.full_marks:
            marks[slot.name] = Mark(slot.part, given.typed, "right", FULL_MARKS, 1.0)
    for written in issued.written:
        answer = work.answers[written.name]
        unread = answer.credit is None and bool(answer.text or answer.doubt)
        add(written.name, answer.text, written.points, None if unread else answer.credit or 0.0, unread)
    return Marked(file, work, variants, marks, outcomes, reasons, read)


def _marks(
    terms: Terms, variants: Sequence[Variant], work: Work, readings: Mapping[str, str], file: str
) -> tuple[dict[str, Mark], dict[str, str], dict[str, str]]:
    """The marks; and for each part that a person has read, what was typed and what they read it as."""
    marks, typed, read = {}, {}, {}
    for problem, variant in zip(terms.issued.problems, variants, strict=True):
        parts, sure = {part.name: part for part in variant.parts}, {}
        for slot in problem.slots:
            answer = work.answers[slot.name]
            text = answer.text[:2000] if answer.doubt else _whole(parts[slot.part], answer)
            if readings and (reading := readings.get(reading_key(slot.name, text, file, answer.paper))):
                typed[slot.name], read[slot.name], sure[slot.part] = text, reading, reading
            elif answer.credit is not None:
                credit = answer.credit
                marks[slot.name] = Mark(slot.part, text, status_of(credit), "Marked by hand.", credit)
            elif answer.doubt:
                marks[slot.name] = Mark.for_review(slot.part, message_of(answer.doubt).cause, text)
            else:
                sure[slot.part] = text
        by_part = {given.part: given for given in mark(variant, sure, problem.policy)}
        for slot in problem.slots:
            given = marks.setdefault(slot.name, by_part[slot.part])
            if slot.name in read:
                marks[slot.name] = replace(
                    given, reason=f"Your instructor read your answer as this. {given.reason}"
                )
    return marks, typed, read


def _whole(part: Part, answer: FoundAnswer) -> str:
    """A comment counts if it gives just what the answer lacks, as in `omega = 4.8  # rad/s cw`."""
    joined = f"{answer.text} {answer.comment}"
    if answer.text and answer.comment and not read_back(part, answer.text).ok and read_back(part, joined).ok:
        return joined
    return answer.text
