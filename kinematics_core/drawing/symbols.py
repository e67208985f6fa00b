"""The draughtsman's symbols, on paper. They are the same size at every scale."""

import cmath
import math
from collections.abc import Sequence

from . import shapes
from .shapes import CENTRE_LINE, INK, PAPER, SMALL, THIN, Circle, Label, Path, Pen, Shape, line, polygon, unit

PIN = 1.1  # radius
BLOCK = 4.2 + 2.5j  # half its length and half its width
GROOVE = 1.9  # half the width of a slot for a bare pin
FRAME = Pen(INK, 0.35, link="ground")
HATCH = Pen(INK, 0.18, link="ground")
MEASURE = Pen(INK, 0.18)


def pin(at: complex, link: str | None = None) -> Circle:
    return Circle(at, PIN, Pen(INK, 0.35, fill=PAPER, link=link))


def hatched(start: complex, end: complex) -> list[Shape]:
    """A face of the frame, with the solid on its right."""
    along, length = unit(end - start), abs(end - start)
    count = max(2, min(int(length / 1.5), 200))
    feet = [start + along * (1.3 + (length - 1.3) * step / count) for step in range(count + 1)]
    stroke = along * (-1.3 - 1.5j)
    return [Path([(foot, foot + stroke) for foot in feet], HATCH), line(start, end, pen=FRAME)]


def hatched_ring(
    centre: complex, radius: float, outside: bool, start: float = 0, turn: float = math.tau
) -> list[Shape]:
    """A fixed wheel or, if the solid is `outside`, a fixed ring; or an arc of one."""
    count = max(8, min(int(turn * radius / 1.8), 300))
    spokes = [cmath.rect(1, start + turn * step / count) for step in range(count)]
    stroke = (1.5 + 1.3j) * (1 if outside else -1)
    runs = [(centre + spoke * radius, centre + spoke * (radius + stroke)) for spoke in spokes]
    rim = line(*shapes.arc(centre, radius, start, turn), pen=FRAME)
    return [Path(runs, HATCH), Circle(centre, radius, FRAME) if turn == math.tau else rim]


def pivot(at: complex, down: complex, height: float = 4.6) -> list[Shape]:
    """A bracket that holds a pin to the frame."""
    foot, across = at + down * height, down * 1j
    bracket = polygon(at, foot - 2.5 * across, foot + 2.5 * across, pen=FRAME._replace(fill=PAPER))
    return [bracket, *hatched(foot - 4.2 * across, foot + 4.2 * across)]


def guide(start: complex, end: complex, half_width: float) -> list[Shape]:
    """Fixed faces on both sides of a line."""
    left = unit(end - start) * 1j * half_width
    return [*hatched(start - left, end - left), *hatched(end + left, start + left)]


def plate(corners: Sequence[complex], colour: str, link: str, width: float = 0.45) -> list[Shape]:
    """A tinted shape that hides what is behind it."""
    pens = Pen(PAPER, 0, fill=PAPER), Pen(colour, width, fill=colour, tint=0.25, link=link)
    return [polygon(*corners, pen=pen) for pen in pens]


def rectangle(at: complex, along: complex, half: complex = BLOCK) -> list[complex]:
    return [at + along * corner for corner in (half, -half.conjugate(), -half, half.conjugate())]


def slot(middle: Sequence[complex], radius: float, pen: Pen) -> Path:
    """A slot with round ends, along a line or a curve."""
    ahead = [unit(q - p) for p, q in zip([middle[0], *middle], [*middle[1:], middle[-1]], strict=False)]
    left, right = (
        [at + side * radius * way for at, way in zip(middle, ahead, strict=True)] for side in (1j, -1j)
    )
    nose = shapes.arc(middle[-1], radius, cmath.phase(ahead[-1] * -1j), math.pi)
    tail = shapes.arc(middle[0], radius, cmath.phase(ahead[0] * 1j), math.pi)
    return polygon(*right[1:-1], *nose, *left[-2:0:-1], *tail, pen=pen._replace(width=0.7, fill=PAPER))


def geneva(hub: complex, slot: complex, count: int, root: float) -> list[complex]:
    """The outline of a Maltese cross. `slot` runs from the hub to one slot's mouth; each ends at radius `root`."""
    rim, pitch, outline = abs(slot), cmath.rect(1, math.tau / count), []
    horn = min(0.25 * math.tau / count, (GROOVE + 1.6) / rim)
    start, end = rim * cmath.rect(1, horn), rim * pitch * cmath.rect(1, -horn)
    # Between two slots is the hollow that locks the wheel against the crank's disc.
    disc = rim / math.cos(math.pi / count) * cmath.rect(1, math.pi / count)
    first, last = start - disc, end - disc
    hollow = shapes.arc(disc, abs(first), cmath.phase(first), cmath.phase(last / first))
    tooth = [rim - 1j * GROOVE, *shapes.arc(root, GROOVE, -math.pi / 2, -math.pi), rim + 1j * GROOVE, *hollow]
    for index in range(count):
        outline += [hub + unit(slot) * pitch**index * corner for corner in tooth]
    return outline


def cylinder(closed_end: complex, mouth: complex, pen: Pen) -> Path:
    left = unit(mouth - closed_end) * 1j * (BLOCK.imag + 1.1)
    pen = pen._replace(width=0.7, fill=pen.colour, tint=0.12)
    return line(mouth + left, closed_end + left, closed_end - left, mouth - left, pen=pen)


def teeth(pitch_line: Sequence[tuple[complex, complex]], pen: Pen) -> Path:
    """Short strokes across a pitch line, which is given as places and normals."""
    runs = [(place - 0.8 * normal, place + 0.8 * normal) for place, normal in pitch_line]
    return Path(runs, Pen(pen.colour, 0.45, link=pen.link))


def turning_arrow(centre: complex, radius: float, middle: float, sense: float, pen: Pen) -> list[Path]:
    """A curved arrow about `centre`, across the direction `middle`: anticlockwise if `sense` is positive."""
    turn = math.copysign(min(11 / radius, 2.2), sense)
    return shapes.arrow(*shapes.arc(centre, radius, middle - turn / 2, turn), pen=pen)


def dimension(start: complex, end: complex, text: str, side: complex, otherwise: str) -> list[Shape | Label]:
    """A dimension line with its figure on the given side. A short one has its arrows and figure outside."""
    along, length = unit(end - start), abs(end - start)
    out, over = (along, 0j) if length > 5.5 else (-along, 3.5 * along)
    label = Label((start + end) / 2, text, side, SMALL, clear=0.2, otherwise=otherwise)
    if length < 2 + abs(along.real) * shapes.text_width(text, SMALL) + abs(along.imag) * SMALL:
        label = Label(end + over, text, along, SMALL, clear=0.2)
    heads = shapes.head(start, -out, MEASURE, 2.1), shapes.head(end, out, MEASURE, 2.1)
    return [line(start - over, end + over, pen=MEASURE), *heads, label]


def radius(centre: complex, rim: complex, label: Label) -> list[Shape | Label]:
    """An arrow from a centre to its circle, with the label beside it or, on a small circle, beyond it."""
    out, small = unit(rim - centre), abs(rim - centre) < shapes.text_width(label.text, label.size) + 9
    at, towards = (rim, out) if small else (centre + 0.6 * (rim - centre), 1j * out)
    start = centre + min(PIN, abs(rim - centre) / 2) * out
    return [*shapes.arrow(start, rim, pen=MEASURE), label._replace(at=at, towards=towards)]


def extension(start: complex, end: complex) -> Path:
    """The thin line from a feature to its dimension line, and a little past it."""
    along = unit(end - start)
    return line(start + 1.8 * along, end + 1.2 * along, pen=THIN)


def angle(at: complex, radius: float, start: float, turn: float) -> list[Shape | Label]:
    """An angle, measured from a chain line."""
    middle = cmath.rect(1, start + turn / 2)
    curve = shapes.arc(at, radius, start, turn)
    return [
        *(shapes.arrow(*curve, pen=MEASURE) if abs(turn) * radius > 3 else [line(*curve, pen=MEASURE)]),
        line(at, at + cmath.rect(radius + 4, start), pen=CENTRE_LINE),
        Label(at + radius * middle, degrees(turn), middle, SMALL, clear=0.1),
    ]


def degrees(turn: float) -> str:
    return f"{round(abs(math.degrees(turn)), 2):g}°"
