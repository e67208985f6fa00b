"""The class report: scores, how each part behaved, the commonest slips, and what waits for review."""

import math
import statistics
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from importlib.resources import files

from markupsafe import Markup

from ..feedback.script import ScoredPart, Script, WrittenPart
from ..feedback.templating import templates
from ..marking.marks import within

SLIPS: dict[str, str] = tomllib.loads(files(__package__).joinpath("slips.toml").read_text(encoding="utf-8"))

# With fewer students than this, a correlation is noise.
_FEWEST = 5
_BINS_PER_BAND = 4


@dataclass
class PartStatistics:
    """`shares` holds each student's share of this part, and `rests` their share of all their other parts."""

    problem: str
    label: str
    name: str
    wide_band: float
    written: bool
    signed: bool = True
    blank: int = 0
    waiting: int = 0
    shares: list[float] = field(default_factory=list)
    rests: list[float] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)

    @property
    def mean(self) -> float | None:
        return statistics.fmean(self.shares) if self.shares else None

    @property
    def discrimination(self) -> float | None:
        spreads = (max(values) - min(values) for values in (self.shares, self.rests))
        if len(self.shares) < _FEWEST or min(spreads) < 1e-9:
            return None
        return statistics.correlation(self.shares, self.rests)

    @property
    def inside(self) -> int:
        return sum(within(error, 1) for error in self.errors)

    @property
    def reach(self) -> int:
        """How many bands the plot shows on each side."""
        return math.ceil(self.wide_band) + 1

    @property
    def histogram(self) -> list[int]:
        """Counts from low to high. The first and the last are of the errors beyond the reach."""
        half = self.reach * _BINS_PER_BAND
        counts = [0] * (2 * half + 2)
        for error in self.errors:
            # Counted outwards, so that an answer on the band's edge falls inside it.
            out = min(half, max(0, math.ceil(abs(error) * _BINS_PER_BAND - 1e-6) - 1))
            counts[half - out if error < 0 else half + 1 + out] += 1
        return counts


@dataclass
class SlipCount:
    name: str
    students: dict[str, Script] = field(default_factory=dict)
    places: Counter[str] = field(default_factory=Counter)


class ClassStatistics:
    """Takes scripts one at a time and keeps none, so that a large class needs little memory."""

    def __init__(self, scripts: Iterable[Script]) -> None:
        self.students: list[Script] = []
        self.parts: dict[tuple[int, str], PartStatistics] = {}
        self.slips: dict[str, SlipCount] = {}
        self.reviews: list[tuple[Script, str, str, str]] = []
        for script in scripts:
            self.students.append(replace(script, problems=()))
            if script.status == "needs review":
                self.reviews += [(self.students[-1], "", "", note) for note in _other_notes(script)]
            if script.problems:
                self._add(script)

    def _add(self, script: Script) -> None:
        decided: list[tuple[PartStatistics, float, float]] = []
        for tally, part in self._parts(script):
            if isinstance(part, WrittenPart):
                tally.blank += not part.text.strip()
            else:
                self._add_mark(tally, part)
            if part.score is None or (isinstance(part, ScoredPart) and part.pending):
                tally.waiting += 1
            elif part.points:
                decided.append((tally, part.score, part.points))
        total, out_of = sum(score for _, score, _ in decided), sum(points for _, _, points in decided)
        for tally, score, points in decided:
            tally.shares.append(score / points)
            tally.rests.append((total - score) / (out_of - points) if len(decided) > 1 else 0.0)

    def _parts(self, script: Script) -> Iterator[tuple[PartStatistics, ScoredPart | WrittenPart]]:
        for number, problem in enumerate(script.problems, 1):
            heading, wide = f"{number}. {problem.variant.title}", problem.policy.wide_band
            parts: list[ScoredPart | WrittenPart] = [*problem.parts, *filter(None, [problem.written])]
            prompts = {part.name: part.prompt for part in problem.variant.parts}
            for part in parts:
                if (number, part.label) not in self.parts:
                    name = prompts[part.mark.part] if isinstance(part, ScoredPart) else part.prompt
                    written = isinstance(part, WrittenPart)
                    self.parts[number, part.label] = PartStatistics(heading, part.label, name, wide, written)
                yield self.parts[number, part.label], part

    def _add_mark(self, tally: PartStatistics, part: ScoredPart) -> None:
        student, mark = self.students[-1], part.mark
        tally.blank += mark.status == "blank"
        tally.signed &= not mark.points
        if part.pending:
            self.reviews.append((student, part.label, mark.shown, mark.reason))
        elif mark.error is not None:
            tally.errors.append(mark.error)
        if mark.slip:
            # Each question of theory numbers its own slips.
            name = SLIPS.get(mark.slip)
            slip = self.slips.setdefault(name or f"{part.label} {mark.slip}", SlipCount(name or mark.reason))
            slip.students[student.student_id] = student
            slip.places[part.label] += 1


def _other_notes(script: Script) -> list[str]:
    """The notes that do not merely repeat that a part is waiting."""
    pending = [part for problem in script.problems for part in problem.parts if part.pending]
    unmarked = [p.written for p in script.problems if p.written and p.written.score is None]
    said = {text for p in pending for text in (p.mark.reason, f"{p.label}: {p.mark.reason}")}
    labels = tuple(f"{part.label}:" for part in unmarked)
    return [note for note in script.notes if note not in said and not note.startswith(labels)]


def report(title: str, scripts: Iterable[Script], term: Markup | None = None) -> str:
    """One self-contained page. Work that needs review or was not submitted never counts as a zero."""
    found = ClassStatistics(scripts)
    students = found.students
    scores = [s.score for s in students if s.status == "graded" and s.score is not None]
    bars = [[0, 0] for _ in range(10)]
    for student in students:
        if student.score is not None and student.status != "not submitted" and student.max_score:
            tenth = math.floor(10 * student.score / student.max_score + 1e-9)
            bars[min(9, max(0, tenth))][student.status != "graded"] += 1
    summary = {}
    if scores:
        summary = {"Mean": statistics.fmean(scores), "Median": statistics.median(scores)}
        summary |= {"Lowest": min(scores), "Highest": max(scores)}
    statuses = Counter(student.status for student in students)
    return (
        templates()
        .get_template("report.html")
        .render(
            title=title,
            term=term,
            students=students,
            statuses={
                status: statuses[status] for status in ("graded", "needs review", "not submitted", *statuses)
            },
            summary=summary,
            max_score=max((student.max_score for student in students), default=0),
            zeros=scores.count(0),
            bars=bars,
            parts=list(found.parts.values()),
            slips=sorted(found.slips.values(), key=lambda slip: -len(slip.students)),
            reviews=found.reviews,
        )
    )
