"""Pages of lines, letters and pictures, and the PDF file that holds them.

A page is plain data, so that one process can draw it and another bind it. Places are x + iy in millimetres
from the top left corner.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from . import lettering

POINTS_PER_MM = 72 / 25.4
Colour = tuple[float, float, float]
BLACK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)
_HANDLE = 0.5523  # of the cubic that is nearest to a quarter circle


class Paint(NamedTuple):
    """An outline of no `width` is not drawn."""

    width: float = 0.2
    colour: Colour = BLACK
    fill: Colour | None = None
    dash: tuple[float, ...] = ()


SOLID = Paint(0, fill=BLACK)


class Pixels(NamedTuple):
    """A picture's red, green and blue, row by row, deflated."""

    across: int
    down: int
    deflated: bytes


@dataclass
class PdfPage:
    size: tuple[float, float]
    commands: list[str] = field(default_factory=list)
    letters: set[tuple[str, bool]] = field(default_factory=set)  # each, and whether it is bold
    pictures: list[Pixels] = field(default_factory=list)
    inked: list[tuple[float, float, float, float]] = field(default_factory=list)  # left, top, right, bottom

    def lines(self, runs: Sequence[Sequence[complex]], paint: Paint, closed: bool = False) -> None:
        paths = []
        for run in runs:
            xs, ys = [p.real for p in run], [p.imag for p in run]
            first, *rest = (f"{x:.2f} {y:.2f}" for x, y in zip(xs, ys, strict=True))
            paths.append(f"{first} m {' l '.join(rest)} l{' h' * closed}" if rest else "")
            self.inked.append((min(xs), min(ys), max(xs), max(ys)))
        before, after = _painting(paint)
        self.commands.append(f"{before} {' '.join(paths)} {after}")

    def circle(self, at: complex, radius: float, paint: Paint) -> None:
        x, y = at.real, at.imag
        self.commands.append(f"q 1 0 0 1 {x:.2f} {y:.2f} cm {_circle(radius, paint)} Q")
        self.inked.append((x - radius, y - radius, x + radius, y + radius))

    def blocks(self, corner: complex, unit: float, blocks: Sequence[tuple[int, int, int]]) -> None:
        """Black blocks on a grid, each as its column, its row and its length. They fill as one, with no seams."""
        cells = " ".join([f"{column} {row} {length} 1 re" for column, row, length in blocks])
        self.commands.append(
            f"q {unit:g} 0 0 {unit:g} {corner.real:.2f} {corner.imag:.2f} cm 0 g {cells} f Q"
        )

    def text(
        self, runs: Sequence[lettering.Run], at: complex, size: float, bold: bool, colour: Colour
    ) -> None:
        x, y = at.real, at.imag
        self.commands.append(_colour(colour, "rg"))
        for run in runs:
            if run.text:
                shown, letters = _shown(run.text, bold)
                self.letters |= letters
                self.commands.append(f"BT {size:g} 0 0 {-size:g} {x:.2f} {y:.2f} Tm {shown} ET")
            else:
                self.commands.append(
                    f"q {size / 1000:.6f} 0 0 {-size / 1000:.6f} {x:.2f} {y:.2f} cm {run.outline} Q"
                )
            x += run.width * size
        self.inked.append((at.real, y - 0.8 * size, x, y + 0.25 * size))

    def picture(self, pixels: Pixels, corner: complex, size: complex) -> None:
        end = corner + size
        place = f"{size.real:.2f} 0 0 {-size.imag:.2f} {corner.real:.2f} {end.imag:.2f}"
        self.commands.append(f"q {place} cm /P{len(self.pictures)} Do Q")
        self.pictures.append(pixels)
        self.inked.append((corner.real, corner.imag, end.real, end.imag))

    def sealed(self) -> "SealedPage":
        start = (
            f"{POINTS_PER_MM:.6f} 0 0 {-POINTS_PER_MM:.6f} 0 {self.size[1] * POINTS_PER_MM:.3f} cm 1 J 1 j"
        )
        content = zlib.compress("\n".join([start, *self.commands]).encode(), 3)
        return SealedPage(self.size, content, frozenset(self.letters), tuple(self.pictures))


class SealedPage(NamedTuple):
    """A finished page, small enough that a whole class's can be held at once."""

    size: tuple[float, float]
    deflated: bytes
    letters: frozenset[tuple[str, bool]]
    pictures: tuple[Pixels, ...]


@cache
def _colour(colour: Colour, word: str) -> str:
    # Black that is mixed from three inks is blurred on some printers.
    if len(set(colour)) == 1:
        return f"{colour[0]:.3g} {word[1]}"
    return " ".join([*(f"{share:.3g}" for share in colour), word])


@cache
def _painting(paint: Paint) -> tuple[str, str]:
    """What goes before a path, and after it."""
    dash = " ".join(f"{length:g}" for length in paint.dash)
    before = (
        f"{paint.width:g} w [{dash}] 0 d {_colour(paint.colour, 'RG')} {_colour(paint.fill or BLACK, 'rg')}"
    )
    return before, ("B" if paint.fill else "S") if paint.width else "f" if paint.fill else "n"


@lru_cache(maxsize=256)
def _circle(radius: float, paint: Paint) -> str:
    quarters = ([radius * 1j**turn * p for p in (1 + _HANDLE * 1j, _HANDLE + 1j, 1j)] for turn in range(4))
    curves = (" ".join(f"{p.real:.3f} {p.imag:.3f}" for p in quarter) for quarter in quarters)
    before, after = _painting(paint)
    return f"{before} {radius:.3f} 0 m {' c '.join(curves)} c h {after}"


def _font_name(letter: str, bold: bool) -> str:
    """A simple font holds 256 letters, so each block of Unicode has its own."""
    return f"{'B' if bold else 'R'}{ord(letter) >> 8}"


@lru_cache(maxsize=4096)
def _shown(text: str, bold: bool) -> tuple[str, frozenset[tuple[str, bool]]]:
    blocks = groupby(text, lambda letter: _font_name(letter, bold))
    shown = (f"/{font} 1 Tf <{bytes(ord(each) & 255 for each in block).hex()}> Tj" for font, block in blocks)
    return " ".join(shown), frozenset((letter, bold) for letter in text)


class _Objects(list[bytes]):
    def add(self, body: str | bytes) -> str:
        """Returns the reference to it."""
        self.append(body.encode() if isinstance(body, str) else body)
        return f"{len(self)} 0 R"


def _stream(deflated: bytes, keys: str = "") -> bytes:
    return (
        f"<< {keys} /Length {len(deflated)} /Filter /FlateDecode >>\nstream\n".encode()
        + deflated
        + b"\nendstream"
    )


def pdf_bytes(pages: Sequence[SealedPage]) -> bytes:
    objects = _Objects(
        [b"<< /Type /Catalog /Pages 2 0 R /ViewerPreferences << /PrintScaling /None >> >>", b""]
    )
    letters = sorted(frozenset().union(*(page.letters for page in pages)), key=lambda each: each[::-1])
    blocks = groupby(letters, lambda each: _font_name(*each))
    fonts = objects.add(f"<< {' '.join(f'/{name} {_font(objects, [*block])}' for name, block in blocks)} >>")
    image = "/Subtype /Image /ColorSpace /DeviceRGB /BitsPerComponent 8"
    pictures = {
        each: objects.add(_stream(each.deflated, f"{image} /Width {each.across} /Height {each.down}"))
        for each in dict.fromkeys(each for page in pages for each in page.pictures)
    }
    leaves = []
    for page in pages:
        box = " ".join(f"{side * POINTS_PER_MM:.3f}" for side in page.size)
        own = " ".join(f"/P{number} {pictures[each]}" for number, each in enumerate(page.pictures))
        keys = f"/MediaBox [ 0 0 {box} ] /Resources << /Font {fonts} /XObject << {own} >> >>"
        content = objects.add(_stream(page.deflated))
        leaves.append(objects.add(f"<< /Type /Page /Parent 2 0 R {keys} /Contents {content} >>"))
    objects[1] = f"<< /Type /Pages /Count {len(leaves)} /Kids [ {' '.join(leaves)} ] >>".encode()

    file, places = bytearray(b"%PDF-1.6\n%\xac\xdc\xab\xba\n"), []
    for number, body in enumerate(objects, 1):
        places.append(f"{len(file):010} 00000 n \n")
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    count = len(objects) + 1
    table = f"xref\n0 {count}\n0000000000 65535 f \n{''.join(places)}"
    return bytes(
        file + f"{table}trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{len(file)}\n%%EOF\n".encode()
    )


def _font(objects: _Objects, letters: list[tuple[str, bool]]) -> str:
    """A Type 3 font, with the table that lets its text be searched and read aloud."""
    glyphs = {ord(letter) & 255: lettering.glyph(letter, bold) for letter, bold in letters}
    widths = " ".join(f"{glyphs[code].width * 1000:.0f}" if code in glyphs else "0" for code in range(256))
    shapes = " ".join(f"/g{code} {objects.add(_glyph_stream(run))}" for code, run in glyphs.items())
    names = " ".join(f"{code} /g{code}" for code in glyphs)
    pairs = (
        f"1 beginbfchar <{c:02x}> <{g.text.encode('utf-16-be').hex()}> endbfchar" for c, g in glyphs.items()
    )
    meanings = (
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Letters def /CMapType 2 def\n"
        f"1 begincodespacerange <00> <ff> endcodespacerange\n{' '.join(pairs)}\n"
        "endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    return objects.add(
        "<< /Type /Font /Subtype /Type3 /FontBBox [ -1100 -500 2100 1300 ] /FontMatrix [ .001 0 0 .001 0 0 ] "
        f"/FirstChar 0 /LastChar 255 /Widths [ {widths} ] /Encoding << /Differences [ {names} ] >> "
        f"/CharProcs << {shapes} >> /ToUnicode {objects.add(_stream(zlib.compress(meanings.encode())))} >>"
    )


@cache
def _glyph_stream(glyph: lettering.Run) -> bytes:
    return _stream(
        zlib.compress(f"{glyph.width * 1000:.0f} 0 -1100 -500 2100 1300 d1 {glyph.outline}".encode())
    )
