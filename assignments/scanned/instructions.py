"""The cover of a student's sheets, which says how to answer and how to correct a mistake."""

from ..handouts.cover import points
from ..handouts.pdf import MARGIN
from ..handouts.pdf_file import SOLID, Paint
from ..handouts.printed_sheet import who
from ..issued import Issued
from ..roster.students import Student
from ..variants.policy import USUAL
from ..variants.variant import Part
from .booklet import Booklet
from .layout import BOX_ACROSS
from .rows import lines_for

_SIZE = 3.2
_START = (
    "These sheets are yours alone, and are read by a machine: check the name. Use a dark pencil (HB or softer) "
    "or a pen. Keep the corner codes and the small black squares clean. Hand in every page."
)
_NUMBERS = (
    "Write your answer on its line. Then blacken one circle in every group under it. Give three figures "
    "and a power of ten. For example, 0.381 rad/s clockwise is 3.81 × 10⁻¹:"
)
_DETAILS = (
    "Likewise 25 is 2.50 × 10¹, and 4.8 is 4.80 × 10⁰. For zero, fill 0 in every group that has one, a unit, and "
    "“none” for the sense. Angles go anticlockwise from the x-axis, which points right: 75° is 0, 7, 5. "
    "A count of six is +06."
)
_CORRECTING = (
    "Rub the wrong circle out cleanly. If you cannot, put a large cross through it. Then fill the right one, "
    "and correct what you wrote on the line, which a person will read."
)
_DRAWINGS = {
    "polygon": (
        "Polygons",
        "Draw one polygon in its frame, from the printed pole and at the printed scale, with directions as on "
        "the figure. Rule firm lines, and let them cross. Put each point's letter beside it, clear of the "
        "lines. Rub out any line that you do not mean. Your drawing is the answer: there is nothing to fill in.",
    ),
    "centre": (
        "Centres",
        "Rule your lines on the printed figure. Put a ring the size of these circles round each centre that is "
        "asked for, and name it. For one at infinity, fill “infinity” under its question, and the angle of its "
        "line, from 0° to 179°. For one off the page, fill “off page”, and write its x and y on the line.",
    ),
}


def add_cover(booklet: Booklet, issued: Issued, student: Student) -> None:
    booklet.new_page()
    booklet.roles[1] = "cover"
    booklet.write(issued.title, 5.5, bold=True)
    booklet.y += 1
    booklet.write(who(student).replace("   ", " · "), 4.6)
    count = len(issued.problems)
    booklet.write(f"{count} problem{'s' * (count > 1)}, {points(issued.max_score)}.")
    booklet.y += 3
    booklet.write(_START, _SIZE)

    _section(booklet, "Numbers and choices", _NUMBERS)
    booklet.make_room(40)
    line = booklet.writing_line("Answer:")
    booklet.put("0.381 rad/s cw", line.left + 5, line.bottom - 1.5, 4.2)
    example = Part("", "quantity", "", "rad/s", sense="turning")
    booklet.bubbles(lines_for(example, USUAL), ("3", "8", "1", "−1", "rad/s", "cw ↻"))
    booklet.y += 1
    booklet.write(_DETAILS, _SIZE)

    _section(booklet, "To change an answer", _CORRECTING)
    booklet.make_room(11)
    booklet.y += 11
    wrong, right = (complex(MARGIN + x, booklet.y - 4.5) for x in (5, 50))
    for at, words in ((wrong, "not this one"), (right, "but this one")):
        booklet.page.circle(at, BOX_ACROSS / 2, SOLID)
        booklet.put(words, at.real + 5, at.imag + 1, 2.9)
    booklet.page.lines([(wrong - arm, wrong + arm) for arm in (3.2 + 3.2j, 3.2 - 3.2j)], Paint(0.45))
    booklet.y -= 3

    for kind, (title, words) in _DRAWINGS.items():
        if any(slot.kind == kind for slot in issued.slots):
            _section(booklet, title, words)


def _section(booklet: Booklet, title: str, words: str) -> None:
    booklet.y += 4
    booklet.write(title, 3.6, bold=True)
    booklet.write(words, _SIZE)
