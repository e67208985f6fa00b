"""A copier's PDF or a photograph, as grey pages. A file is known by its content, whatever its name."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps, UnidentifiedImageError

from kinematics_core.errors import InputError

MOST_PAGES = 3000
MOST_PIXELS = 70_000_000  # A3 at 600 dpi, or a phone's 64 megapixels
LONGEST_PAGE = 2500  # mm. Some phones make a PDF with a point to each pixel.

_USUAL_SIDE, _LONGEST_SIDE = 2340, 4200  # pixels: A4 at 200 dpi, and at 360
_MM = 25.4 / 72
_AGAIN = "Scan it again, in grey at 200 or 300 dpi."


class Scan(NamedTuple):
    """`two_tone` is black and white with no greys, in which faint pencil vanishes."""

    grey: Image.Image
    two_tone: bool


class ScanFile:
    """The pages of an open file, counted from 1."""

    def __init__(self, source: pdfium.PdfDocument | Image.Image) -> None:
        self._source = source

    def __len__(self) -> int:
        if isinstance(self._source, pdfium.PdfDocument):
            return len(self._source)
        # The other frames of a phone's picture are previews and depth maps.
        return getattr(self._source, "n_frames", 1) if self._source.format == "TIFF" else 1

    def page(self, number: int) -> Scan:
        with _decoding():
            if isinstance(self._source, pdfium.PdfDocument):
                with closing(self._source[number - 1]) as page:
                    return _rendered(page)
            if self._source.format == "TIFF":
                self._source.seek(number - 1)
            return _decoded(self._source)


@contextmanager
def opened(path: Path) -> Iterator[ScanFile]:
    with _decoding():
        source = _open(path)
    with closing(source):
        yield ScanFile(source)


def count_pages(path: Path) -> int:
    with opened(path) as file, _decoding():
        count = len(file)
    if count > MOST_PAGES:
        raise InputError(
            f"It has {count:,} pages, and the limit is {MOST_PAGES:,} to a file. Scan it in parts."
        )
    if not count:
        raise InputError(f"It has no pages. {_AGAIN}")
    return count


def _open(path: Path) -> pdfium.PdfDocument | Image.Image:
    with path.open("rb") as file:
        start = file.read(1024)
    if not start:
        raise InputError("It is empty. Copy it again.")
    if start[4:8] == b"ftyp":
        import pi_heif

        pi_heif.register_heif_opener()
        return Image.open(path, formats=["HEIF"])
    try:
        return Image.open(path, formats=["JPEG", "PNG", "TIFF"])
    except UnidentifiedImageError:
        if b"%PDF" not in start:
            raise InputError("It is damaged, or is not a PDF, JPEG, PNG, TIFF or HEIC file.") from None
    return pdfium.PdfDocument(path)


@contextmanager
def _decoding() -> Iterator[None]:
    """The decoders raise errors of every kind on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"It cannot be opened: {error.strerror}.") from None
    except Exception as error:
        if isinstance(error, pdfium.PdfiumError) and any(
            w in str(error).lower() for w in ("password", "security")
        ):
            raise InputError("It is locked with a password. Save a copy that has none.") from None
        raise InputError(f"It is damaged or cut short. Copy it again, or {_AGAIN.lower()}") from None


def _too_large() -> InputError:
    return InputError(f"The picture is larger than the limit of {MOST_PIXELS // 10**6} megapixels. {_AGAIN}")


def _rendered(page: pdfium.PdfPage) -> Scan:
    """At the resolution of the scan inside it, so that nothing is resampled twice."""
    side = max(page.get_size())
    if side * _MM > LONGEST_PAGE:
        raise InputError(
            f"The page is {side * _MM:,.0f} mm long, and the limit is {LONGEST_PAGE:,} mm. {_AGAIN}"
        )
    images: list[Any] = list(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
    sizes = [image.get_px_size() for image in images]
    if sum(width * height for width, height in sizes) > MOST_PIXELS:
        raise _too_large()
    own = max(map(max, sizes), default=0)
    pixels = min(own, _LONGEST_SIDE) if own >= _USUAL_SIDE / 2 else _USUAL_SIDE
    # A hair under, since the size is rounded up.
    grey = page.render(scale=(pixels - 1e-3) / side, grayscale=True).to_pil().convert("L")
    # Reducing a page makes greys of its edges. So do the layers of a copier's "compact" PDF.
    one_bit = any(max(size) == own and _is_one_bit(image) for image, size in zip(images, sizes, strict=True))
    return Scan(grey, one_bit or _is_two_tone(grey))


def _is_one_bit(image: Any) -> bool:
    # Asking for the depth of a JPEG would decode it again.
    return "DCTDecode" not in image.get_filters() and image.get_metadata().bits_per_pixel == 1


def _decoded(image: Image.Image) -> Scan:
    if image.width * image.height > MOST_PIXELS:
        raise _too_large()
    shrink = -(-max(image.size) // _LONGEST_SIDE)
    image.draft("L", (image.width // shrink, image.height // shrink))
    grey = _grey(image)
    two_tone = _is_two_tone(grey)
    if (shrink := -(-max(grey.size) // _LONGEST_SIDE)) > 1:
        grey = grey.reduce(shrink)
    grey.info = dict(image.info) if image.format != "TIFF" else {}  # a TIFF is turned as it is loaded
    try:
        return Scan(ImageOps.exif_transpose(grey), two_tone)
    except Exception:  # damaged notes on a sound picture: the codes say which way is up
        return Scan(grey, two_tone)


def _grey(image: Image.Image) -> Image.Image:
    """In strips where it takes working copies, since the largest pictures leave no room for whole ones."""
    deep = image.mode.startswith(("I", "F"))
    if not (deep or image.has_transparency_data):
        return image.convert("L")
    paper = Image.new("L", image.size, 255)
    boxes = [(0, top, image.width, min(top + 500, image.height)) for top in range(0, image.height, 500)]
    white = max(float(np.asarray(image.crop(box)).max()) for box in boxes) if deep else 0
    for box in boxes:
        strip = image.crop(box)
        if deep:
            levels = np.asarray(strip, np.float32) * (255 / (white or 1))
            paper.paste(Image.fromarray(levels.clip(0, 255).astype(np.uint8)), box)
        else:
            strip = strip.convert("RGBA")
            paper.paste(strip.convert("L"), box, strip)
    return paper


def _is_two_tone(grey: Image.Image) -> bool:
    counts = grey.resize((grey.width // 4 + 1, grey.height // 4 + 1), Image.Resampling.NEAREST).histogram()
    return sum(counts[64:200]) < 0.1 * sum(counts[:64])
