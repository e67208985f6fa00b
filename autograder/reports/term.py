"""The term so far: the skills that cost the class most marks, and who is falling behind."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from statistics import fmean

from markupsafe import Markup

from assignments.course_folder import Course
from assignments.issued import Issued, issued_names
from assignments.roster.students import Student
from kinematics_core.errors import InputError

from ..feedback.templating import templates
from ..records import memo
from ..records.decisions import digest
from ..tutor.skills import SKILLS, Skill, skill_of_mark
from .results import GRADED, NOT_SUBMITTED, Result, results
from .retries import counted_results
from .status import natural

Loss = tuple[str, str, float]  # a skill, an assignment and some points

BEHIND = 0.5  # of the marks
RULE = "Under half marks so far, or in the last two assignments. Work that is overdue counts as 0."


@dataclass
class Weakness:
    """`lost` holds the points that each student lost to a skill, and `where` the assignments."""

    skill: Skill
    lost: dict[Student, float] = field(default_factory=lambda: defaultdict(float))
    where: dict[str, None] = field(default_factory=dict)


@dataclass(frozen=True)
class Learner:
    """`shares` are by assignment, oldest first, and None for work that is overdue."""

    student: Student
    shares: dict[str, float | None]
    weakest: Skill | None

    @property
    def mean(self) -> float:
        return fmean(share or 0.0 for share in self.shares.values())

    @property
    def is_behind(self) -> bool:
        return min(self.mean, fmean(share or 0.0 for share in list(self.shares.values())[-2:])) < BEHIND


@dataclass(frozen=True)
class Group:
    """The class, or one section of it. The weakest skill comes first."""

    name: str
    learners: list[Learner]
    weaknesses: list[Weakness]

    @property
    def mean(self) -> float:
        return fmean(each.mean for each in self.learners)

    @property
    def behind(self) -> list[Learner]:
        return sorted((each for each in self.learners if each.is_behind), key=lambda each: each.mean)


def term(course: Course) -> list[Group]:
    """The whole class, and then each section if the roster has several. Nothing, until some work is graded."""
    shares: dict[Student, dict[str, float | None]] = defaultdict(dict)
    losses: dict[Student, list[Loss]] = defaultdict(list)
    with course.locked():
        for issued in _in_order(course):
            with suppress(InputError):  # `status` says what is wrong with it
                for student, loss in _losses(issued):
                    losses[student].append(loss)
                for student, share in _shares(issued) if not issued.assignment.retry else ():
                    shares[student][issued.name] = share
    sections = sorted({_section(student) for student in shares}, key=natural)
    groups = {name: [s for s in shares if _section(s) == name] for name in sections if len(sections) > 1}
    learners = {
        student: Learner(student, theirs, next((each.skill for each in _ranked(losses, {student})), None))
        for student, theirs in shares.items()
    }
    return [
        Group(name, [learners[each] for each in students], _ranked(losses, set(students)))
        for name, students in ([("The class", list(shares)), *groups.items()] if shares else ())
    ]


def _ranked(losses: dict[Student, list[Loss]], students: set[Student]) -> list[Weakness]:
    found: dict[str, Weakness] = {}
    for student in sorted(students, key=lambda each: natural(each.id)):
        for skill, assignment, points in losses[student]:
            weakness = found.setdefault(skill, Weakness(SKILLS[skill]))
            weakness.lost[student] += points
            weakness.where[assignment] = None
    return sorted(found.values(), key=lambda each: -sum(each.lost.values()))


def term_html(course: Course, heading: str = "h2") -> Markup:
    """Its tables, under headings of that rank."""
    groups = term(course)
    return templates().get_template("skills.html").module.term(groups, RULE, heading) if groups else Markup()  # type: ignore[attr-defined]


def _section(student: Student) -> str:
    return student.platform_ids.get("section") or "No section"


def _in_order(course: Course) -> list[Issued]:
    """By deadline where all have one, and else by name."""
    found = []
    for name in sorted(issued_names(course), key=natural):
        with suppress(InputError):
            found.append(Issued.open(course, name))
    dated = all(each.due or each.assignment.retry for each in found)
    return sorted(found, key=lambda each: each.due or datetime.max) if dated else found


def _shares(issued: Issued) -> Iterable[tuple[Student, float | None]]:
    """Work that waits for review, or is excused, says nothing."""
    found, now = counted_results(issued.course, issued.name), datetime.now(UTC).replace(tzinfo=None)
    handed_in = sum(each.score is not None for each in found)
    closed = issued.due and issued.due < now or 2 * handed_in > len(found)  # a deadline may not be set
    for each in found if handed_in and issued.max_score else ():
        if each.status == GRADED:
            yield each.student, (each.score or 0.0) / each.max_score
        elif each.status == NOT_SUBMITTED and closed and not (each.due and each.due > now):
            yield each.student, None


def _losses(issued: Issued) -> list[tuple[Student, Loss]]:
    """Finding a wrong step takes the solver, so each student's losses are kept until their result changes."""
    known, kept, found = memo.recall(issued, "skills"), {}, []
    for result in results(issued.course, issued.name, flags=False):
        # A script that is blank throughout shows no one skill to be weak.
        if any(part.typed for part in result.parts) and issued.has(result.student.id):
            version = digest(memo.program(), result.version)
            kept[version] = known[version] if version in known else list(_lost(issued, result))
            found += [(result.student, (skill, issued.name, points)) for skill, points in kept[version]]
    if kept.keys() != known.keys():
        memo.keep(issued, "skills", kept)
    return found


def _lost(issued: Issued, result: Result) -> Iterable[tuple[str, float]]:
    lost = {p.slot.name: p for p in result.parts if not p.needs_review and (p.score or 0.0) < p.slot.points}
    for problem, variant in (
        zip(issued.problems, issued.variants(result.student.id), strict=True) if lost else ()
    ):
        for slot, part in zip(problem.slots, variant.parts, strict=True):
            if (given := lost.get(slot.name)) and given.mark:
                yield skill_of_mark(variant, part, given.mark).id, slot.points - (given.score or 0.0)
