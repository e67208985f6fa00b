"""One student's sheets for scanning: a cover, then each problem's figure, polygons and answers.

Printed on both sides, a figure is on a left-hand page and faces its problem's first answers. Nothing of
that problem is ever on its back.
"""

import json
import re
from dataclasses import replace
from typing import NamedTuple

from kinematics_core.drawing.scene import plain
from kinematics_core.errors import InputError
from kinematics_core.model import units

from ..handouts.cover import points
from ..handouts.pdf import MARGIN, prose, put, ruler, shortened
from ..handouts.pdf_file import Paint, SealedPage
from ..handouts.printed_sheet import INDENT, add_statement, options, who
from ..issued import Issued
from ..roster.students import Student
from ..variants.policy import Policy
from ..variants.problem import Problem, problem
from ..variants.slots import AnswerSlot, IssuedProblem, Written
from ..variants.variant import Part, Variant
from . import room
from .booklet import LINE_DEPTH, WRITING_DEPTH, Booklet
from .instructions import add_cover
from .layout import CornerCode, Plot, PrintedPage, Printing, Rectangle, Space, code_squares, to_json
from .marks import add_code, add_dots
from .printings import course_code, printing_key
from .rows import lines_for

MOST_PAGES = 98  # a code has two figures for the page
_FRAME_DEPTH = 55.0
_LEAST_START = 80.0  # the room in which a problem with no figure may begin


class ScanSheets(NamedTuple):
    printing: Printing
    pages: list[SealedPage]


def scan_sheets(issued: Issued, student: Student, size: tuple[float, float]) -> ScanSheets:
    booklet, variants = Booklet(size), issued.variants(student.id)
    add_cover(booklet, issued, student)
    spaces = [s for pair in zip(issued.problems, variants, strict=True) for s in _problem(booklet, *pair)]
    if booklet.pages % 2:
        _working_page(booklet)  # so that the next student starts a new leaf
    if booklet.pages > MOST_PAGES:
        raise InputError(f"'{issued.name}' needs {booklet.pages} pages, and the most is {MOST_PAGES}.")

    squares, pages = code_squares(size), []
    for number, page in enumerate(booklet.drawn, 1):
        left, right = squares[0].right + 5, squares[1].left - 5
        half = (right - left) / 2 - 2
        put(page, shortened(issued.title, 2.9, half), complex(left, 14), 2.9)
        put(page, shortened(who(student), 2.9, half), complex(right, 14), 2.9, align="right")
        put(page, f"page {number} of {booklet.pages}", complex(right, 18.5), 2.9, align="right")
        ruler(page, complex(left, size[1] - 13))
        pages.append(PrintedPage(number, booklet.roles.get(number, "problem"), add_dots(page)))
    printing = Printing("", issued.name, issued.edition, student.id, size, squares, (*pages,), (*spaces,))
    printing = replace(printing, name=student.name, seeds=tuple(variant.seed for variant in variants))
    content = [json.dumps(to_json(printing)), *(line for page in booklet.drawn for line in page.commands)]
    pictures = [picture.deflated for page in booklet.drawn for picture in page.pictures]
    key, course = printing_key(issued.course, "".join(content).encode() + b"".join(pictures)), issued.course
    for number, page in enumerate(booklet.drawn, 1):
        for corner, square in enumerate(squares):
            add_code(page, CornerCode(course_code(course), key, number, corner), square)
    return ScanSheets(replace(printing, key=key), booklet.sealed())


def _working_page(booklet: Booklet) -> None:
    booklet.new_page()
    booklet.roles[booklet.pages] = "working"
    booklet.write("For rough work. Nothing on this page is marked.", 2.9)


def _problem(booklet: Booklet, issued: IssuedProblem, variant: Variant) -> list[Space]:
    view, parts = problem(variant), {part.name: part for part in variant.parts}
    has_figure = view.mechanism or view.pictures
    if has_figure and not booklet.pages % 2:
        _working_page(booklet)
    if has_figure or booklet.pages in booklet.roles:
        booklet.new_page()
    else:
        booklet.y += 6
        booklet.make_room(_LEAST_START)
    add_statement(booklet, issued, view)
    figure = _figure(booklet, issued, view, variant) if view.mechanism else None
    if figure and figure.page % 2:
        _working_page(booklet)
    slots = sorted(issued.slots, key=lambda slot: slot.kind != "polygon")
    spaces = {
        slot: _polygon(booklet, slot, parts[slot.part], view)
        if slot.kind == "polygon"
        else _answer(booklet, slot, parts[slot.part], issued.policy, figure)
        for slot in slots
    }
    return [
        *(spaces[slot] for slot in issued.slots),
        *([_written(booklet, issued.written)] if issued.written else []),
    ]


def _figure(booklet: Booklet, issued: IssuedProblem, view: Problem, variant: Variant) -> Plot:
    """Under the statement or, if it would have to shrink there, on the next page."""
    centres = [slot.label for slot in issued.slots if slot.kind == "centre"]
    if centres:
        booklet.y += 1
        booklet.write(f"Ring and name the centres of {', '.join(centres)} inside this frame.", 2.9, bold=True)
    areas = [booklet.rest(booklet.y + 3), booklet.rest(booklet.top + 1)]
    if not (found := room.figure_settings(view, variant, areas)):
        raise InputError(f"The figure of problem {issued.number} does not fit on the page.")
    index, (scene, origin) = found
    if index:
        booklet.new_page()
    booklet.draw(scene.layout().shapes, origin)
    low, high = (origin + corner.conjugate() for corner in scene.layout().page)
    booklet.page.inked.append(
        (low.real + 3, high.imag + 3, high.real - 3, low.imag)
    )  # a dot would pass for a point
    if centres:
        booklet.frame(areas[index])
    booklet.y = booklet.bottom
    pole = origin + scene.to_paper(room.zero_of(view)).conjugate()
    return Plot(
        booklet.pages, areas[index], complex(round(pole.real, 3), round(pole.imag, 3)), 1 / scene.scale
    )


def polygon_area(booklet: Booklet, slot: AnswerSlot, part: Part) -> Rectangle:
    return booklet.rest(booklet.top + booklet.depth(_asked(part.prompt, slot), indent=INDENT) + 8)


def _asked(prompt: str, part: AnswerSlot | Written, more: str = "") -> str:
    return prose(f"{prompt} ({points(part.points)}){more}")


def _polygon(booklet: Booklet, slot: AnswerSlot, part: Part, view: Problem) -> Space:
    booklet.new_page()
    area = polygon_area(booklet, slot, part)
    plot = room.polygon_plot(part, room.polygon_of(view, part), booklet.pages, area)
    booklet.write(_asked(part.prompt, slot), label=slot.label, indent=INDENT)
    booklet.write(f"Start from the pole ⊕. {scale_words(part, plot)}", bold=True, indent=INDENT)
    booklet.frame(area)
    ticks = [(plot.pole + 1j**turn, plot.pole + 2.5 * 1j**turn) for turn in range(4)]
    booklet.page.lines(ticks, Paint(0.2))
    booklet.page.circle(plot.pole, 1.0, Paint(0.2))
    booklet.page.inked.append(
        (plot.pole.real - 8, plot.pole.imag - 8, plot.pole.real + 8, plot.pole.imag + 8)
    )
    booklet.y = booklet.bottom
    return Space(slot.name, slot.label, slot.kind, booklet.pages, area, plot=plot)


def scale_words(part: Part, plot: Plot) -> str:
    per_cm = 10 / plot.mm_per_unit / units.unit_named(part.unit).size
    return f"Scale: 1 cm to {plain(per_cm)} {units.shown(part.unit)}."


def _answer(booklet: Booklet, slot: AnswerSlot, part: Part, policy: Policy, figure: Plot | None) -> Space:
    plot, prompt, more = None, part.prompt, options(part.options)
    words = "" if part.kind == "choice" else "Answer:"
    if part.kind == "centre" and figure:
        plot, words = figure, "If off the page, x and y:"
        # The usual prompt, frozen at issue, asks for every centre's x and y.
        if usual := re.fullmatch(
            r"(Locate .*): give (x and y from \S+) or, if it is at infinity, .*", prompt
        ):
            prompt, words = f"{usual[1]}.", f"If off the page, {usual[2]}:"
        more = f"\n\nRing it on page {figure.page}. Answer here only if it is at infinity or off the page."
    asked, lines = _asked(prompt, slot, more), booklet.wrapped(lines_for(part, policy))
    below = (WRITING_DEPTH + 1) * bool(words) + LINE_DEPTH * len(lines) + 2
    top = _ask(booklet, slot.label, asked, below)
    if part.options:  # a dot beside one would seem to pick it out
        booklet.page.inked.append((MARGIN, top, booklet.right, booklet.y))
        booklet.y += 1
    writing = booklet.writing_line(words) if words else None
    rows = booklet.bubbles(lines)
    area = Rectangle(MARGIN, top, booklet.right, round(booklet.y + 1, 1))
    return Space(slot.name, slot.label, slot.kind, booklet.pages, area, writing, tuple(rows), plot)


def _written(booklet: Booklet, written: Written) -> Space:
    top = _ask(booklet, written.label, _asked(written.prompt, written), _FRAME_DEPTH + 3)
    frame = booklet.rest(booklet.y + 3)  # it is the problem's last part, so it may as well have the page
    frame = frame._replace(bottom=min(frame.bottom, frame.top + 2 * _FRAME_DEPTH))
    booklet.frame(frame)
    booklet.page.inked.append(frame)
    booklet.y = frame.bottom
    return Space(written.name, written.label, "written", booklet.pages, frame._replace(top=top), frame)


def _ask(booklet: Booklet, label: str, asked: str, below: float) -> float:
    """Write a question, on the same page as the room `below` it. Returns where it starts."""
    booklet.y += 3
    booklet.make_room(booklet.depth(asked, indent=INDENT) + below)
    top, page = booklet.y, booklet.pages
    booklet.write(asked, label=label, indent=INDENT)
    booklet.make_room(below)  # a question may be longer than a page
    return round(top if page == booklet.pages else booklet.top, 1)
