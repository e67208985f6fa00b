"""Pages to be scanned, in black and white, and the places for answers on them."""

from collections.abc import Iterator, Sequence

from ..handouts import lettering
from ..handouts.pdf import MARGIN, Document
from ..handouts.pdf_file import SOLID, Paint
from .layout import BOX_ACROSS, CODE_INSET, CODE_SIDE, Bubble, Rectangle
from .rows import CircleGroup, Line

LINE_DEPTH = 12.6  # of a line of groups: captions, labels and circles
WRITING_DEPTH = 10.0
_PITCH = 5.5
_GAP = 7.0  # between groups
_LABEL = 2.6
_THIN = Paint(0.2)


class Booklet(Document):
    coloured = False

    def __init__(self, size: tuple[float, float]) -> None:
        super().__init__(size)
        self.top = CODE_INSET + CODE_SIDE + 2.5
        self.bottom = self.height - self.top - 0.5
        self.roles: dict[int, str] = {}

    def _head(self) -> None:
        """It is added at the end, when the pages have been counted."""

    def rest(self, top: float | None = None) -> Rectangle:
        """The page from here down."""
        return Rectangle(MARGIN, round(self.y if top is None else top, 1), self.right, round(self.bottom, 1))

    def frame(self, area: Rectangle) -> None:
        left, top, right, bottom = area
        corners = [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
        self.page.lines([(corners[index - 1], corner) for index, corner in enumerate(corners)], _THIN)

    def writing_line(self, words: str) -> Rectangle:
        self.y += WRITING_DEPTH
        self.put(words, MARGIN, self.y, 2.9)
        left = MARGIN + 2.9 * lettering.width(words) + 2
        area = Rectangle(round(left, 1), round(self.y - WRITING_DEPTH + 2, 1), MARGIN + 110, round(self.y, 1))
        self.rule(area.left, area.bottom, area.right, area.bottom)
        self.page.inked.append(area)
        self.y += 1
        return area

    def wrapped(self, lines: Sequence[Line]) -> list[Line]:
        """Lines that fit across the page. A group that is too long for one has one to itself."""
        fitted: list[Line] = []
        for line in lines:
            fitted.append([])
            for group in line:
                across = sum(_across(each) + _GAP for each in (*fitted[-1], group)) - _GAP
                if fitted[-1] and across > self.right - MARGIN:
                    fitted.append([])
                fitted[-1].append(group)
        return fitted

    def bubbles(self, lines: Sequence[Line], filled: Sequence[str] = ()) -> list[tuple[Bubble, ...]]:
        """A row for each group. To show how it is done, the circles with these labels are `filled`."""
        rows: list[tuple[Bubble, ...]] = []
        for line in lines:
            left = MARGIN
            for group in line:
                self.put(group.caption, left, self.y + 3.4, 2.4, bold=True)
                rows.append(tuple(self._row(group, left, filled[len(rows)] if filled else None)))
                left += _across(group) + _GAP
            # A dot among the circles would look like one that is filled.
            self.page.inked.append((MARGIN, self.y + 1, left - _GAP, self.y + LINE_DEPTH))
            self.y += LINE_DEPTH
        return rows

    def _row(self, group: CircleGroup, left: float, filled: str | None) -> Iterator[Bubble]:
        pitch = _pitch(group)
        for index, (text, label) in enumerate(group.choices):
            at = complex(round(left + (index + 0.5) * pitch, 2), round(self.y + 9.7, 2))
            self.put(label, at.real, at.imag - BOX_ACROSS / 2 - 1.1, _LABEL, align="center")
            self.page.circle(at, BOX_ACROSS / 2, SOLID if label == filled else _THIN)
            yield Bubble(text, at, label)


def _pitch(group: CircleGroup) -> float:
    widest = _LABEL * max(lettering.width(label) for _, label in group.choices)
    return _PITCH if widest < _PITCH - 1 else widest + 1.6


def _across(group: CircleGroup) -> float:
    return max(len(group.choices) * _pitch(group), 2.4 * lettering.width(group.caption, True))
