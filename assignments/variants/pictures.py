"""The pictures in a statement, such as ![The chain](chain.png): finding them, and freezing them as text."""

from __future__ import annotations

import base64
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

from kinematics_core.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_BYTES = 5_000_000
MAX_PIXELS = 40_000_000
LONGEST_SIDE = 1600  # pixels: enough to print across a page
HEAVY = 300_000  # bytes of PNG, past which a picture is taken for a photograph

Pictures = Mapping[str, str]  # each name in a statement, with its picture as a data: URI

# Wider than Markdown's own rule, since files have names such as "figure (2).png".
PICTURE = re.compile(
    r"""(?<!\\)!\[(?P<words>[^\]\n]*)\]"""
    r"""\(\ *<?(?P<name>(?:[^()\n]|\([^()\n]*\)){1,250}?)>?(?:\ +"[^"\n]*")?\ *\)"""
)


class Picture(NamedTuple):
    """`words` describe it to those who cannot see it."""

    words: str
    uri: str

    def pixels(self) -> Image:
        from PIL import Image

        return Image.open(io.BytesIO(base64.b64decode(self.uri.partition(",")[2])))


def pieces(statement: str, pictures: Pictures) -> Iterator[str | Picture]:
    """A statement's Markdown and its pictures, in their order. One that was not frozen becomes a link."""

    def linked(found: re.Match[str]) -> str:
        words, name = found.groups()
        return found[0] if name in pictures else f"[{words or name}](<{name}>)"

    statement, start = PICTURE.sub(linked, statement), 0
    for found in PICTURE.finditer(statement):
        if found["name"] in pictures:
            yield statement[start : found.start()]
            yield Picture(found["words"], pictures[found["name"]])
            start = found.end()
    yield statement[start:]


def frozen(name: str, folder: Path, before: str = "") -> str:
    """The picture of this name in a family's folder. If the file has gone, what was frozen `before` stands."""
    what, written = f"The picture '{name}'", PureWindowsPath(name)
    if re.match("https?://", name, re.IGNORECASE):
        raise InputError(
            f"{what} is on the web. To show it, save it in the family's folder, and give its name."
        )
    if written.anchor or ":" in name or ".." in written.parts or "\0" in name:
        raise InputError(f"{what} is outside the family's folder. Copy it there, and give only its name.")
    paths = [folder.joinpath(*map(spelt, written.parts)) for spelt in (str, unquote)]
    try:
        path = next(filter(Path.is_file, paths), None)
        if not path:
            if before:
                return before
            raise InputError(f"{what} is missing. Put it in the same folder as the family's file.")
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{what} leads outside the family's folder. Copy it there.")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{what} is past the limit of {MAX_BYTES // 10**6} MB. Save a smaller copy.")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{what} cannot be read: {error.strerror}.") from None
    return _as_uri(_opened(data, what))


def _opened(data: bytes, what: str) -> Image:
    """Upright and on white, as it would be printed: black lines on nothing vanish on a dark screen."""
    from PIL import Image, ImageOps

    huge = InputError(
        f"{what} is past the limit of {MAX_PIXELS // 10**6} million pixels. Save a smaller copy."
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            image: Image.Image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP", "WEBP"))
            if image.width * image.height > MAX_PIXELS:
                raise huge
            image = ImageOps.exif_transpose(image)
            if image.mode.startswith("I"):  # 16 bits of grey, which a plain conversion would clip to white
                image = image.convert("I").point(lambda level: level / 256)
            image = image.convert("RGBA")
    except Image.DecompressionBombError:
        raise huge from None
    except InputError:
        raise
    except (OSError, ValueError, SyntaxError):
        raise InputError(f"{what} cannot be read. Save it as a PNG or a JPEG.") from None
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def _as_uri(image: Image) -> str:
    for kind in ("png", "jpeg"):
        file = io.BytesIO()
        image.save(file, kind, quality=85)
        if file.tell() <= HEAVY:
            break
    return f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}"
