"""One student's scanned answers as pictures, for them and for their marker."""

from dataclasses import dataclass

from markupsafe import Markup

from assignments.issued import Issued
from assignments.scanned.layout import Printing, Rectangle, Space
from assignments.scanned.printings import stored_printing
from assignments.variants.policy import Policy
from assignments.variants.variant import Part, Variant

from ..feedback.scans import doubt_svg, image_svg, read_svg, scan_svg, true_svg
from ..intake.pile.batches import picture_at
from ..intake.pile.transcripts import Transcript
from ..marking import Mark

_MARGIN = 3  # mm


@dataclass(frozen=True)
class ScanViews:
    """`for_student` shows only the pages that are surely theirs, and needs `pages` in the same document."""

    issued: Issued
    transcript: Transcript
    for_student: bool = False

    def space(self, name: str) -> Space | None:
        printing = self._printing(name)
        return next((each for each in printing.spaces if each.name == name), None) if printing else None

    def boxes(self, name: str, px_per_mm: float = 4.0) -> Markup:
        """A part's circles with its handwriting, or its frame."""
        space = self.space(name)
        if not space or space.kind == "polygon":
            return Markup()
        return self._view(name, space.page, space.area, f"The scan of {space.label}", "", px_per_mm)

    def drawing(
        self, name: str, variant: Variant, part: Part, mark: Mark, policy: Policy, px_per_mm: float = 3.2
    ) -> Markup:
        """With the points that `mark` was given for. Under `hold_back`, nothing of the key is drawn."""
        if not ((space := self.space(name)) and (plot := space.plot)):
            return Markup()
        over = "" if policy.hold_back else true_svg(plot, variant, part, policy)
        over += read_svg(plot, {each.name: each.point for each in mark.points if each.point is not None})
        return self._view(
            name, plot.page, plot.area, f"The scanned drawing for {space.label}", over, px_per_mm
        )

    def pages(self) -> list[Markup]:
        """Those that are surely the student's, whole."""
        found, course = [], self.issued.course
        for key, page, where in self.transcript.own:
            printing, picture = stored_printing(course, key), picture_at(course, self.issued.name, where)
            if printing and picture:
                whole = Rectangle(0, 0, *printing.size)
                found.append(scan_svg(image_svg(picture, whole, _named(where)), whole, f"Your page {page}"))
        return found

    def _printing(self, name: str) -> Printing | None:
        return stored_printing(self.issued.course, self.transcript.parts[name].printing)

    def _image(self, where: str, rect: Rectangle) -> str:
        if self.for_student:
            return f'<use href="#{_named(where)}"/>' * any(where == own for *_, own in self.transcript.own)
        from ..scans.pictures import crop  # slow to import

        picture = picture_at(self.issued.course, self.issued.name, where)
        return image_svg(crop(picture, rect, margin=0), rect) if picture else ""

    def _view(self, name: str, page: int, rect: Rectangle, label: str, over: str, px_per_mm: float) -> Markup:
        excerpt, printing = self.transcript.parts[name], self._printing(name)
        if not (printing and str(page) in excerpt.pictures):
            return Markup()
        if (where := excerpt.where) and excerpt.doubt and excerpt.page == page and not self.for_student:
            over += doubt_svg(where)
            rect = Rectangle(*map(min, rect[:2], where[:2]), *map(max, rect[2:], where[2:]))
        left, top, right, bottom = (round(side) for side in rect)
        width, height = map(int, printing.size)
        rect = Rectangle(
            max(0, left - _MARGIN),
            max(0, top - _MARGIN),
            min(width, right + _MARGIN),
            min(height, bottom + _MARGIN),
        )
        image = self._image(excerpt.pictures[str(page)], rect)
        return scan_svg(image + over, rect, label, px_per_mm) if image else Markup()


def _named(picture: str) -> str:
    return picture.replace("/", "-")
