"""Finds the QR codes that say which page this is."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import zxingcpp
from PIL import Image, ImageFilter, ImageOps

from assignments.scanned.layout import CornerCode

_CORNER = 0.2  # of a page's shorter side holds a code, even on a copy that is shrunk and askew


class SeenCode(NamedTuple):
    """`corners` are in the picture's pixels, clockwise from the code's own top left."""

    code: CornerCode
    corners: tuple[complex, ...]

    @property
    def middle(self) -> complex:
        return sum(self.corners) / 4


def find_codes(grey: Image.Image, enough: int = 3, hopeless: Callable[[], bool] = bool) -> list[SeenCode]:
    """Our codes, each once. The search goes on to slower ways until it has `enough`, unless it is `hopeless`."""
    found: list[SeenCode] = []
    for tries, attempt in enumerate(_attempts(grey)):
        for seen in attempt:
            side = abs(seen.corners[0] - seen.corners[1])
            if all(abs(seen.middle - other.middle) > side / 2 for other in found):
                found.append(seen)
        if len(found) >= enough or not (tries or found) and hopeless():
            break
    return found


def _attempts(grey: Image.Image) -> Iterator[list[SeenCode]]:
    side = round(_CORNER * min(grey.size))
    places = [(x, y) for x in (0, grey.width - side) for y in (0, grey.height - side)]
    corners = [(grey.crop((x, y, x + side, y + side)), complex(x, y)) for x, y in places]
    yield [seen for corner, at in corners for seen in _decode(corner, at)]
    yield _decode(grey)
    # Blurring closes the speckles and thin streaks of a copier, and enlarging parts a small code's modules.
    yield [seen for corner, at in corners for seen in _decode(corner.filter(ImageFilter.BoxBlur(1)), at)]
    zoom = 2 if max(grey.size) < 2400 else 1
    sharp = grey.filter(ImageFilter.UnsharpMask(2, 120, 0))
    sharp = ImageOps.autocontrast(sharp).resize(
        (grey.width * zoom, grey.height * zoom), Image.Resampling.BILINEAR
    )
    yield _decode(sharp, zoom=zoom)


def _decode(grey: Image.Image, at: complex = 0j, zoom: int = 1) -> list[SeenCode]:
    # Not a constant: zxing-cpp complains of any object of its own that is alive at exit.
    found, only_qr = [], zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
    for symbol in zxingcpp.read_barcodes(grey, only_qr, try_invert=False):
        if code := CornerCode.read(symbol.text):
            box = symbol.position
            corners = (box.top_left, box.top_right, box.bottom_right, box.bottom_left)
            found.append(SeenCode(code, tuple(at + complex(c.x, c.y) / zoom for c in corners)))
    return found
