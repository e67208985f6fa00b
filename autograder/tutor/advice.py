"""What the tutor says of a drawing or a number, as plain data."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from .skills import SKILLS

MOST_STROKES = 120  # as on the board, which opens no more

# What `follows` is built on something wrong, and is no new mistake. What is `aside` is not judged.
State = Literal["right", "wrong", "follows", "aside"]


@dataclass(frozen=True)
class Verdict:
    """`of` is a stroke's number in the stored text, or a point's name. `skill` is an id."""

    of: int | str
    state: State
    reason: str
    skill: str | None = None


@dataclass(frozen=True)
class Advice:
    """`wrong` is a sentence on the first wrong stroke or point. `hints` are for the next step: where to look, the
    rule, and the step in full. `drawn` is the text with that step taken, and `skill` the id of the one it takes.
    """

    wrong: str | None
    hints: tuple[str, ...]
    drawn: str
    skill: str | None = None
    strokes: tuple[Verdict, ...] = ()
    points: tuple[Verdict, ...] = ()

    @property
    def finished(self) -> bool:
        return not self.hints

    @property
    def link(self) -> str | None:
        """To the rule's place in the lessons."""
        return SKILLS[self.skill].link if self.skill else None

    def to_json(self) -> dict[str, Any]:
        lists = {key: list(value) for key, value in asdict(self).items() if isinstance(value, tuple)}
        return vars(self) | lists | {"finished": self.finished, "link": self.link}


class NextStep(NamedTuple):
    """Where to `look`, the `skill` that it takes, the step in `full`, and the text once it is `drawn`."""

    look: str
    skill: str
    full: str
    drawn: str


def advice_on(
    text: str, step: NextStep | None, strokes: Sequence[Verdict] = (), points: Sequence[Verdict] = ()
) -> Advice:
    wrong = first_wrong([*strokes, *points])
    if step is None:
        return Advice(None, (), text, None, (*strokes,), (*points,))
    skill = SKILLS[step.skill]
    rule = f"{skill.rule} See lesson {skill.lesson}, “{skill.section}”."
    hints = (step.look, rule, step.full)
    return Advice(wrong.reason if wrong else None, hints, step.drawn, skill.id, (*strokes,), (*points,))


def first_wrong(verdicts: Iterable[Verdict]) -> Verdict | None:
    faulty = [verdict for verdict in verdicts if verdict.state in ("wrong", "follows")]
    return min(faulty, key=lambda verdict: verdict.state != "wrong", default=None)


def mending(wrong: Verdict, what: str, step: NextStep | None, cleaned: str) -> NextStep:
    """The step that follows once `what` is wrong has been rubbed out, which leaves the text `cleaned`."""
    full = f"{wrong.reason} All that is wrong is rubbed out. {step.full if step else ''}".strip()
    skill = wrong.skill or (step.skill if step else "units")
    return NextStep(f"Look again at {what}.", skill, full, step.drawn if step else cleaned)
