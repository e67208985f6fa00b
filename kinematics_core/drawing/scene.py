"""A figure, laid out once in millimetres on paper and then drawn as SVG or with matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence, Sized
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..model.notation import round_scale
from ..model.units import LENGTHS
from . import shapes
from .labels import Box, InkGrid, cover, grown, inside, segments
from .shapes import INK, SMALL, Label, Path, Pen, Shape, Text, line, text_width
from .svg import to_svg

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Room = tuple[float, float]  # a width and a height, in millimetres

ROOM = (135.0, 130.0)  # for the geometry: with its symbols, labels and caption it then fits across A4
MARGIN = 14.0  # round a fixed window, for symbols and labels
LARGEST = 2000.0
NARROWEST = 80.0
LEADING = 4.4
RANK = 7  # the crowding that is put up with for the sake of an earlier choice: a quarter of a crossing
PLAIN = Pen()


def bounds(points: ArrayLike) -> Box:
    """The lower left and upper right corners of the finite points."""
    places = np.asarray(points, complex).ravel()
    places = places[np.isfinite(places)]
    if not places.size:
        return 0j, 0j
    x, y = places.real, places.imag
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def fit_scale(points: ArrayLike, room: Room = ROOM) -> float:
    """The round scale, in SI units per millimetre, that draws the points as large as the room allows."""
    low, high = bounds(points)
    return round_scale(max((high - low).real / room[0], (high - low).imag / room[1]))


def plain(value: float) -> str:
    """A given number, with no trailing zeros and no exponent."""
    return np.format_float_positional(value + 0.0, precision=5, fractional=False, trim="-")


class Layout(NamedTuple):
    """Everything to draw, in order, and the corners of the page."""

    shapes: Sequence[Shape]
    page: Box


class Scene:
    """A figure to scale.

    `scale` is in SI units per millimetre of paper, and `unit` is the unit in which the caption states it
    (None for a figure with no scale). The page grows to hold what is drawn, unless `window` fixes the lower
    left and upper right corners of what it shows.

    `line`, `arrow`, `dot` and `label` take world coordinates (complex); `add` takes shapes on paper.
    The world's origin is the paper's, and the SVG's user units are millimetres with y downwards.
    """

    def __init__(
        self,
        scale: float,
        unit: str | None = "mm",
        *,
        title: str = "",
        description: str = "",
        window: Box | None = None,
    ) -> None:
        if not 0 < scale < math.inf:
            raise InputError(f"A figure's scale must be more than zero, not {scale}.")
        self.scale, self.unit, self.window = scale, unit, window
        self.title, self.description = title, description
        self._shapes: list[Shape] = []
        self._labels: list[Label] = []
        self._choices: list[Iterable[Sequence[Shape | Label]]] = []
        self._notes: list[str] = []
        self._key: list[tuple[str, Pen]] = []
        self._screen: complex | None = None
        self._layout: tuple[object, Layout] | None = None

    def to_paper(self, world: complex) -> complex:
        """A place in the world, in millimetres on paper."""
        return complex(world) / self.scale

    def to_world(self, paper: complex) -> complex:
        """A place on paper, in SI units."""
        return paper * self.scale

    def add(self, *items: Shape | Label) -> None:
        """Shapes and labels, on paper. Later shapes cover earlier ones."""
        self._shapes += _solid(items)
        self._labels += [item for item in items if isinstance(item, Label)]

    def add_clearest(self, options: Iterable[Sequence[Shape | Label]]) -> None:
        """Add one of several ways to draw a thing: the first that is clear of the rest, or else the clearest.

        In a fixed window it is always the first, so that nothing jumps about in an animation.
        """
        if self.window is not None:
            self.add(*next(iter(options)))
        else:
            self._choices.append(list(options))

    def line(self, points: ArrayLike, pen: Pen = PLAIN) -> None:
        """A line through the points. It breaks at any that is not finite."""
        places = np.asarray(points, complex).ravel()
        breaks = np.flatnonzero(~np.isfinite(places))
        pieces = (places[start + 1 : end] for start, end in zip([-1, *breaks], [*breaks, None], strict=True))
        if runs := [(piece / self.scale).tolist() for piece in pieces if len(piece) > 1]:
            self.add(Path(runs, pen))

    def arrow(self, start: complex, end: complex, pen: Pen = PLAIN) -> None:
        """An arrow between two places in the world."""
        self.add(*shapes.arrow(self.to_paper(start), self.to_paper(end), pen=pen))

    def dot(self, at: complex, colour: str = INK, link: str | None = None) -> None:
        """A dot at a place in the world."""
        self.add(shapes.dot(self.to_paper(at), colour, link))

    def label(
        self, at: complex, text: str, towards: complex = 1 + 1j, colour: str = INK, link: str | None = None
    ) -> None:
        """Text in a clear spot near a place in the world, on the side `towards` if that is free."""
        self.add(Label(self.to_paper(at), text, towards, colour=colour, link=link))

    def note(self, text: str, pen: Pen | None = None) -> None:
        """Words for the caption; with a pen, they say what its lines mean."""
        if pen is None:
            self._notes.append(text)
        else:
            self._key.append((text, pen))

    def on_screen(self, size: complex) -> Self:
        """Fill a panel of this size, round the window or else round the drawing, with the caption inside it."""
        self._screen = size
        return self

    @property
    def size(self) -> tuple[float, float]:
        """The page's width and height in millimetres."""
        low, high = self.layout().page
        return (high - low).real, (high - low).imag

    def extent(self) -> Box:
        """The corners, on paper, of what has been drawn so far."""
        return bounds(np.concatenate([*segments(self._shapes), [label.at for label in self._labels]]))

    def layout(self) -> Layout:
        """Every shape in its final place. It is worked out again only when the figure has changed."""
        lists: tuple[Sized, ...] = (self._shapes, self._labels, self._choices, self._notes, self._key)
        state = (self.title, self._screen, *map(len, lists))
        if self._layout is None or self._layout[0] != state:
            self._layout = state, self._lay_out()
        return self._layout[1]

    def svg(self) -> str:
        """The figure at true size. It shrinks to fit a narrower page, and follows JupyterLab's theme."""
        return to_svg(*self.layout(), self.title, self.description)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the figure to fill `ax`, or at true size in a new pyplot figure."""
        from .plot import plot

        return plot(*self.layout(), ax)

    def place(self, figure: Figure, left: float = 0.0, top: float = 0.0) -> Axes:
        """Draw at true scale on a matplotlib figure, `left` and `top` millimetres from those edges."""
        from .plot import true_size_axes

        return self.plot(true_size_axes(figure, left, top, self.size))

    def _repr_svg_(self) -> str:
        return self.svg()

    def _repr_html_(self) -> str:
        # JupyterLab shows SVG output as an image, which cannot see the theme; inline HTML can.
        svg = self.svg().replace(' style="', ' style="max-height:max(300px,100vh - 150px);', 1)
        return f"<div>{svg}</div>"

    def __repr__(self) -> str:
        return f"<Scene: {self.title}>"

    def _lay_out(self) -> Layout:
        if self._screen is not None:
            return self._lay_out_on_screen(self._screen)
        if self.window is None:
            drawn = self.extent()
            widest = max((text_width(label.text, label.size) for label in self._labels), default=0.0)
            room = grown(drawn, 2 * MARGIN + min(widest, 100.0))
        else:
            drawn = room = grown((self.to_paper(self.window[0]), self.to_paper(self.window[1])), MARGIN)
        if not max((drawn[1] - drawn[0]).real, (drawn[1] - drawn[0]).imag) <= LARGEST:
            raise InputError(f"At this scale the figure would be more than {LARGEST / 1000:g} m across.")
        placed, notes = self._place(room)
        if self.window is None:
            room = grown(bounds(np.concatenate([drawn, *segments(placed)])), 2.5)
        spare = max(0.0, NARROWEST - (room[1] - room[0]).real) / 2
        low, high = room[0] - spare, room[1] + spare
        caption, bottom = self._caption(low, (high - low).real, notes + self._notes)
        return Layout([*self._shapes, *placed, *caption], (complex(low.real, bottom), high))

    def _lay_out_on_screen(self, size: complex) -> Layout:
        low, high = map(self.to_paper, self.window) if self.window else grown(self.extent(), 5)
        half = size / 2 * max(1, (high - low).real / size.real, (high - low).imag / size.imag)
        page = ((low + high) / 2 - half, (low + high) / 2 + half)
        caption = self._overlay(page)
        return Layout([*self._shapes, *self._place(page, caption)[0], *caption], page)

    def _place(self, room: Box, taken: Sequence[Shape] = ()) -> tuple[list[Shape], list[str]]:
        """The labels and the clearest choices, and the notes that stand in for labels which found no place."""
        if not self._labels and not self._choices:
            return [], []
        named = [label.at for label in self._labels if label.otherwise is None and label.clear > 0.5]
        grid = InkGrid(room, named)
        grid.draw([*self._shapes, *taken])
        placed: list[Shape] = []
        labels = list(self._labels)
        for options in self._choices:
            chosen = _clearest(options, grid)
            placed += _solid(chosen)
            labels += [label for label in chosen if isinstance(label, Label)]
            grid.draw(_solid(chosen))
        notes: list[str] = []
        for label in sorted(labels, key=lambda label: label.otherwise is not None):
            found = grid.place(label) if inside(label.at, room) else []
            placed += found
            if not found and label.otherwise:
                notes.append(label.otherwise)
        return placed, notes

    def _overlay(self, page: Box) -> list[Shape]:
        """The title in the top left corner, and the scale, key and notes run on along the foot."""
        left, width = page[0].real + 1.5, (page[1] - page[0]).real - 3
        items: list[tuple[str, Pen | float | None]] = [*self._key]
        # The foot is filled upwards, so a long note goes in from its last row.
        items += [(row, None) for note in self._notes for row in _wrapped(note.split(), SMALL, width)[::-1]]
        if self.unit is not None:
            # A screen's centimetres are not true, so the bar alone gives the scale.
            per_mm = self.scale / LENGTHS.get(self.unit.partition("/")[0], 1.0)
            value = round_scale(7 * per_mm, (1, 2, 5))
            items.insert(0, (f"{plain(value)} {self.unit}", value / per_mm))
        parts: list[Shape] = []
        at = complex(left, page[0].imag + 2.5)
        for text, sample in items:
            length = 0.0 if sample is None else 6.0 if isinstance(sample, Pen) else sample
            needed = length + 1.5 + 0.9 * text_width(text, SMALL)
            if at.real > left and at.real + needed > left + width:
                at = complex(left, at.imag + LEADING)
            parts += [_under(at, needed), Text(at + length + 1.5 * bool(length), text, SMALL, left=True)]
            if sample is not None:
                parts.append(line(at, at + 6, pen=sample) if isinstance(sample, Pen) else _bar(at, length))
            at += needed + 3
        for row, words in enumerate(_wrapped(self.title.split(), shapes.FONT, 1.1 * width)):
            at = complex(left, page[1].imag - 2.8 - row * LEADING)
            parts += [_under(at, 0.85 * text_width(words, shapes.FONT)), Text(at, words, left=True)]
        return parts

    def _caption(self, corner: complex, width: float, notes: list[str]) -> tuple[list[Shape], float]:
        """The shapes under the figure, and the height of the foot of the page."""
        start, room = corner + 2.5, 0.98 * width - 5
        at = start - 3j
        parts: list[Shape] = []
        for words, size in ((self.title.split(), shapes.FONT), (_listed([*dict.fromkeys(notes)]), SMALL)):
            for row in _wrapped(words, size, room):
                parts.append(Text(at, row, size, left=True))
                at -= LEADING * 1j
        used = 0.0
        for text, pen in self._key:
            needed = 9.5 + text_width(text, SMALL)
            if used and used + needed > room:
                at, used = at - LEADING * 1j, 0.0
            parts.append(line(at + used, at + used + 8, pen=pen))
            parts.append(Text(at + used + 9.5, text, SMALL, left=True))
            used += needed + 3
        if used:
            at -= LEADING * 1j
        if self.unit is not None:
            parts += self._scale_bar(at, self.unit)
            at -= LEADING * 1j
        bottom = at.imag + 1.2
        # Lines that run out of a fixed window must not cross the caption.
        return [cover((corner - 1, complex(corner.real + width + 1, bottom - 1))), *parts], bottom

    def _scale_bar(self, at: complex, unit: str) -> list[Shape]:
        """A bar as well as words, since a screen or a printer may change the size."""
        per_mm = self.scale / LENGTHS.get(unit.partition("/")[0], 1.0)
        if unit in LENGTHS:
            ratio, value = self.scale * 1000, round_scale(10 * per_mm)
            words = f"1 : {plain(ratio)}" if ratio >= 1 else f"{plain(1 / ratio)} : 1"
            words = f"{plain(value)} {unit} (scale {words})"
        else:
            value = 10 * per_mm
            words = f"{plain(value)} {unit} to 1 cm"
        return [_bar(at, value / per_mm), Text(at + value / per_mm + 1.5, words, SMALL, left=True)]


def _bar(at: complex, length: float) -> Path:
    end = at + length
    return Path([(at, end), (at - 0.9j, at + 0.9j), (end - 0.9j, end + 0.9j)], Pen(INK, 0.3))


def _under(at: complex, length: float) -> Path:
    """It meets its neighbours and the edge of the page, so that no line shows between them."""
    return cover((at - 1.6 - 2.6j, at + length + 1.6 + 2j))


def _clearest(options: Iterable[Sequence[Shape | Label]], grid: InkGrid) -> Sequence[Shape | Label]:
    least = math.inf
    best: Sequence[Shape | Label] = ()
    for rank, option in enumerate(options):
        if RANK * rank >= least:
            break
        if (cost := RANK * rank + grid.crowding(_solid(option))) < least:
            least, best = cost, option
    return best


def _solid(items: Sequence[Shape | Label]) -> list[Shape]:
    return [item for item in items if not isinstance(item, Label)]


def _listed(notes: list[str]) -> list[str]:
    return [f"{note};" for note in notes[:-1]] + notes[-1:]


def _wrapped(words: Iterable[str], size: float, width: float) -> list[str]:
    """Rows of words. A word too long for a row is broken: at its spaces if it has any."""
    rows: list[str] = []
    for word in words:
        if rows and text_width(f"{rows[-1]} {word}", size) <= width:
            rows[-1] += f" {word}"
        elif text_width(word, size) <= width:
            rows.append(word)
        else:
            count = int(width / size / 1.05)
            pieces = [word[start : start + count] for start in range(0, len(word), count)]
            rows += _wrapped(word.split() if " " in word else pieces, size, width)
    return rows
