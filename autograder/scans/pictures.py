"""The pictures that are kept with a reading."""

import io

from PIL import Image

from assignments.scanned.layout import Rectangle

from .readings import PX_PER_MM


def jpeg(grey: Image.Image) -> bytes:
    file = io.BytesIO()
    grey.save(file, "JPEG", quality=60)
    return file.getvalue()


def reduced(grey: Image.Image) -> bytes:
    """A page that is not known, at about the size of one that is."""
    return jpeg(grey.reduce(max(1, round(max(grey.size) / 1400))))


def crop(picture: bytes, rect: Rectangle, margin: float = 2.0) -> bytes:
    """Part of a straightened page, with a margin in millimetres."""
    with Image.open(io.BytesIO(picture)) as page:
        left, top = (max(0, round((side - margin) * PX_PER_MM)) for side in rect[:2])
        right, bottom = (round((side + margin) * PX_PER_MM) for side in rect[2:])
        return jpeg(page.crop((left, top, min(right, page.width), min(bottom, page.height))))
