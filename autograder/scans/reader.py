"""From files to readings: whose page each is, and what is answered on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from PIL import Image

from assignments.issued import Issued
from assignments.parallel import Progress, each
from assignments.scanned.layout import Printing, Rectangle, Space
from assignments.scanned.printings import blank_file, course_code, find_printing, owner_of
from kinematics_core.errors import InputError

from .boxes import read_boxes, read_frame
from .codes import SeenCode, find_codes
from .drawings import read_drawings
from .files import Scan, count_pages, opened
from .fitting import Fit, by_codes, by_edges, refined, straightened
from .ink import PageInk, around
from .pictures import jpeg, reduced
from .readings import PX_PER_MM, PageReading, PartReading, Refused, ScannedPage, State, either

_BATCH = 6  # pages read at one opening of a file
_WORST_FIT = 0.6  # mm
_Read = tuple[PageReading, bytes]


def is_scan(path: Path) -> bool:
    """Whether one of a file's first pages is a sheet of ours, of any assignment."""
    try:
        with opened(path) as file:
            return any(find_codes(file.page(n + 1).grey, enough=1) for n in range(min(4, count_pages(path))))
    except InputError:
        return False


def read_files(
    issued: Issued, paths: Sequence[Path], progress: Progress = iter
) -> Iterator[ScannedPage | Refused]:
    """The files that are refused, and then every page of the others, in order."""
    batches: list[tuple[Path, range]] = []
    for path in paths:
        try:
            numbers = range(1, count_pages(path) + 1)
            batches += [(path, numbers[start : start + _BATCH]) for start in range(0, len(numbers), _BATCH)]
        except InputError as error:
            yield Refused(path, str(error))
    count = sum(len(numbers) for _, numbers in batches)
    pages = chain.from_iterable(
        each(partial(_read_batch, issued), batches, seconds=0.15 * count / (len(batches) or 1))
    )
    for _ in progress(range(count)):
        yield next(pages)
    next(pages, None)  # which lets the workers go


def _read_batch(issued: Issued, batch: tuple[Path, range]) -> list[ScannedPage | Refused]:
    path, numbers = batch
    found: list[ScannedPage | Refused] = []
    try:
        with opened(path) as file:
            for number in numbers:
                try:
                    found.append(ScannedPage(path, number, *read_page(issued, file.page(number))))
                except InputError as error:
                    found.append(Refused(path, str(error), number))
    except InputError as error:
        found += [Refused(path, str(error), number) for number in numbers[len(found) :]]
    return found


def read_page(issued: Issued, scan: Scan) -> _Read:
    def other(state: State, why: str = "") -> _Read:
        return PageReading(state, why), reduced(scan.grey)

    is_blank = cache(partial(_is_blank, scan))
    if not (codes := find_codes(scan.grey, hopeless=is_blank)):
        return other("blank") if is_blank() else other("unknown", "No code can be read on it.")
    code = codes[0].code
    if len({seen.code[:3] for seen in codes}) > 1 or len({seen.code for seen in codes}) < len(codes):
        return other("unknown", "It shows the codes of more than one page.")
    if not (printing := find_printing(issued.course, code)):
        if code.course != course_code(issued.course):
            return other("foreign", "It was printed for another course.")
        return other("unknown", "This course has no record of printing it.")
    if why := _why_foreign(issued, printing):
        return other("foreign", why)
    try:
        return _read_known(issued, scan, printing, code.page, codes)
    except (ArithmeticError, np.linalg.LinAlgError):
        return other("unknown", "Its codes do not lie as they were printed.")


def read_as(issued: Issued, path: Path, number: int, printing: Printing, page: int) -> ScannedPage:
    """A page that a person has named. It is refused if all its own codes say that it is another."""
    if why := _why_foreign(issued, printing):
        raise InputError(why)
    if not 1 <= page <= len(printing.pages):
        raise InputError(
            f"The sheets of {printing.student} have pages 1 to {len(printing.pages)}, and no {page}."
        )
    with opened(path) as file:
        scan = file.page(number)
    codes = find_codes(scan.grey)
    own = [seen for seen in codes if (seen.code.printing, seen.code.page) == (printing.key, page)]
    if codes and not own and (true := find_printing(issued.course, codes[0].code)):
        raise InputError(
            f"Its codes say that it is page {codes[0].code.page} of {true.student}, in {true.assignment}."
        )
    # One code is enough to start from, and two may be on different copies.
    alone = own if len({seen.code for seen in own}) == len(own) else own[:1]
    return ScannedPage(path, number, *_read_known(issued, scan, printing, page, alone))


def _why_foreign(issued: Issued, printing: Printing) -> str:
    if printing.assignment != issued.name:
        return f"It is a page of {printing.assignment}."
    if printing.edition != issued.edition:
        return f"It was printed before the problems of {issued.name} were replaced."
    return ""


def _is_blank(scan: Scan) -> bool:
    scale = 297 * PX_PER_MM / max(scan.grey.size)
    size = (max(100, round(scan.grey.width * scale)), max(100, round(scan.grey.height * scale)))
    grey = scan.grey.resize(size, Image.Resampling.BOX)
    # A black picture is a failed scan, and not a clean sheet.
    return np.median(np.asarray(grey)[::9, ::9]) > 100 and not PageInk(grey, None, scan.two_tone).elsewhere(
        ()
    )


def _read_known(
    issued: Issued, scan: Scan, printing: Printing, page: int, codes: Sequence[SeenCode]
) -> _Read:
    if not (owner := owner_of(issued, printing)):
        why = f"It was printed for {printing.student}, and it is not clear who in the class that is now."
        return PageReading("unknown", why), reduced(scan.grey)
    student = owner.id
    dots, pixels = printing.pages[page - 1].dots, np.asarray(scan.grey)
    starts = [by_codes(codes, printing.codes)] if codes else by_edges(scan.grey, printing.size)
    fit = max((refined(start, pixels, dots) for start in starts), key=lambda each: len(each.dots))
    fitted = len(fit.dots) >= len(dots) / 2 and fit.error <= _WORST_FIT
    grey = straightened(scan.grey, fit if fitted or codes else starts[0], printing.size)
    ink = PageInk(grey, _blank_page(issued, printing, page, grey.size), scan.two_tone)
    spaces = printing.spaces_on(page)
    shown = ink.shown(Rectangle(0, 0, *printing.size))
    if readable := fitted and shown > 0.6:
        parts = _read_parts(ink, issued, student, spaces, page)
    else:
        parts = {space.name: _unread(space, page) for space in spaces}
    stray = ink.elsewhere(rect for space in spaces for rect in _places_for(space, page))
    quality = round(_quality(fit, shown, scan.two_tone) * (0.79 if readable else 0.2) + 0.21 * readable, 3)
    error, key = round(fit.error, 2), printing.key
    return PageReading(
        "known", "", student, key, page, error, quality, parts, stray, ink.fingerprint()
    ), jpeg(grey)


def _blank_page(issued: Issued, printing: Printing, page: int, size: tuple[int, int]) -> Image.Image:
    path = blank_file(issued.course, printing.key)
    try:
        with closing(pdfium.PdfDocument(path)) as document, closing(document[page - 1]) as printed:
            scale = (size[1] - 1e-3) / printed.get_height()
            return printed.render(scale=scale, grayscale=True).to_pil().crop((0, 0, *size))
    except (OSError, pdfium.PdfiumError):
        raise InputError(f"{path} is missing or damaged. Restore it from a backup.") from None


def _read_parts(
    ink: PageInk, issued: Issued, student: str, spaces: Sequence[Space], page: int
) -> dict[str, PartReading]:
    parts = {
        s.name: (read_boxes if s.rows else read_frame)(ink, s)
        for s in spaces
        if s.page == page and (s.rows or s.writing)
    }
    if not any(part.text or part.doubt for part in parts.values()):
        # Nothing shows that this student's pencil survives the scan. A centre's boxes are usually empty anyway.
        parts |= {s.name: replace(parts[s.name], doubt=ink.why_not_blank) for s in spaces if not s.plot}
    plotted = [space for space in spaces if space.plot and space.plot.page == page]
    for name, drawn in read_drawings(ink, issued, student, plotted).items() if plotted else ():
        parts[name] = either(parts[name], drawn) if name in parts else drawn
    return parts


def _unread(space: Space, page: int) -> PartReading:
    plot = space.plot if space.plot and space.plot.page == page else None
    doubt = "The page is too bent, blurred or cut off to be read. Scan it again, or mark it from the picture."
    return PartReading("", doubt, page, plot.area if plot else space.area, drawn=bool(plot))


def _places_for(space: Space, page: int) -> Iterator[Rectangle]:
    if space.plot and space.plot.page == page:
        yield space.plot.area
    if space.page == page:
        yield from (around((bubble.at for bubble in row), 3) for row in space.rows)
        yield from [space.writing] if space.writing else ()


def _quality(fit: Fit, shown: float, two_tone: bool) -> float:
    """All of the page matters most, and then a close fit, greys and enough pixels."""
    sharp = min(1.0, fit.px_per_mm / 7.5) ** 0.5
    return shown**3 * sharp * (0.8 if two_tone else 1) / (1 + fit.error / 2)
