"""Reviewing scanned answers: each with its picture, what it earns as it was read, and a drawing clicked in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from markupsafe import Markup

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.ids import folder_name
from assignments.scanned.layout import Plot
from assignments.variants.slots import AnswerSlot
from kinematics_core.errors import InputError

from . import review
from .feedback.drawings import point_letter
from .intake.arrivals import Received
from .intake.pile.transcripts import transcript_of
from .marking import Mark, mark
from .records.decisions import digest
from .reports.results import PartResult, Result, result_of, results
from .reports.scan_views import ScanViews
from .scans.drawn import drawn_text


@dataclass(frozen=True)
class PointToClick:
    """Where it was `read` to be, if anywhere, and where it should be: x + iy, in millimetres on the page."""

    name: str
    letter: str
    read: complex | None
    true: complex


@dataclass(frozen=True)
class ScannedAnswer:
    """`text` is what counts, or the reader's guess. That earns `worth`, for the `reason` given.

    There is no guess, and no `worth`, without one page to read. `version` changes with any of the pictures.
    """

    result: Result
    own: PartResult
    text: str
    worth: float | None
    reason: str
    boxes: Markup
    drawing: Markup
    drawn: bool
    points: tuple[PointToClick, ...]
    version: str
    plot: Plot | None = None
    prompt: str = ""


class ScannedPart:
    """One part across the class, by its name. Use it only while the course is locked."""

    def __init__(self, course: Course, assignment: str, part: str) -> None:
        self.issued = Issued.open(course, assignment)
        self.problem, self.slot = review.part_named(self.issued, part)
        self._received, self._results = Received.open(course, assignment), dict[str, Result]()

    def losers(self) -> list[str]:
        """Those with scans who have lost marks here or may yet, and those whose answer a person has read."""
        found = results(self.issued.course, self.issued.name, flags=False)
        self._results = {each.student.id: each for each in found}
        own = {each.student.id: self._own(each) for each in found if each.parts}
        lost = (who for who, part in own.items() if part.reading or (part.score or 0) < self.slot.points)
        return [
            who
            for who in lost
            if (views := self._views(who)) and views.transcript.parts[self.slot.name].pictures
        ]

    def of(self, student: str) -> ScannedAnswer | None:
        if not (views := self._views(student)):
            return None
        result, name = self._results[student], self.slot.name
        own, excerpt, space = self._own(result), views.transcript.parts[name], views.space(name)
        text, version = own.reading or own.typed, digest(excerpt.pictures)
        shown = ScannedAnswer(result, own, text, None, "", views.boxes(name), Markup(), False, (), version)
        if not isinstance(self.slot, AnswerSlot):
            return shown
        variant = self.issued.variants(student)[self.problem.number - 1]
        part, given = next(p for p in variant.parts if p.name == self.slot.part), self._mark(result, text)
        if excerpt.seen or own.reading:
            shown = replace(
                shown, text=given.shown, worth=given.credit * self.slot.points * (not given.review)
            )
            shown = replace(shown, reason=given.reason)
        if not (space and (plot := space.plot)):
            return shown
        read = {each.name: plot.to_page(each.point) for each in given.points if each.point is not None}
        points = tuple(
            PointToClick(n, point_letter(part, n), read.get(n), plot.to_page(part.points.get(n, 0j)))
            for n in (part.points if part.kind == "polygon" else ["centre"])
        )
        drawing = views.drawing(name, variant, part, given, replace(self.problem.policy, hold_back=False))
        drawn = excerpt.drawn or not shown.boxes
        return replace(
            shown,
            drawing=drawing,
            drawn=drawn,
            points=points if drawing else (),
            plot=plot,
            prompt=part.prompt,
        )

    def click_in(
        self, student: str, places: Mapping[str, complex], comment: str | None = None
    ) -> review.Settled:
        """Mark a drawing as if its points were at these places on the page. Any other point is not drawn."""
        views, slot = self._views(student), self.slot
        space = views and views.space(slot.name)
        if not (space and space.plot and isinstance(slot, AnswerSlot)):
            raise InputError(f"{slot.label} of {student} is not a scanned drawing.")
        if not places:
            raise InputError("Click at least one of their points, or else give the drawing a mark.")
        variant = self.issued.variants(student)[self.problem.number - 1]
        text = drawn_text(next(part for part in variant.parts if part.name == slot.part), space.plot, places)
        return review.read_as(self.issued.course, self.issued.name, student, slot.name, text, comment)

    def _views(self, student: str) -> ScanViews | None:
        """None for work that has changed since it was graded, or a new picture would stand by an old mark."""
        if not (transcript := transcript_of(self._received, student)):
            return None
        if student not in self._results:
            self._results[student] = result_of(self.issued, folder_name(student))
        return (
            ScanViews(self.issued, transcript)
            if self._results[student].change not in ("work", "lost")
            else None
        )

    def _own(self, result: Result) -> PartResult:
        return next(each for each in result.parts + result.written if each.slot.name == self.slot.name)

    def _mark(self, result: Result, text: str) -> Mark:
        """Among the student's other answers, since it may follow from one of them."""
        sure = {p.slot.name: p.reading or p.typed for p in result.parts if p.mark and not p.mark.review}
        texts = {slot.part: (sure | {self.slot.name: text}).get(slot.name, "") for slot in self.problem.slots}
        marks = mark(
            self.issued.variants(result.student.id)[self.problem.number - 1], texts, self.problem.policy
        )
        part = next(slot.part for slot in self.problem.slots if slot.name == self.slot.name)
        return next(each for each in marks if each.part == part)
