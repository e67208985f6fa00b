"""All that `kinematics reword` and `kinematics correct` do, for the commands and the desk alike."""

import difflib
from collections.abc import Callable, Iterator

from assignments.amend import Amendment
from assignments.authoring.notes import unshown
from assignments.parallel import Progress
from assignments.roster.students import listed
from assignments.variants.variant import Variant
from autograder.grade import grade, moves_in_words, would_move
from autograder.reports.results import results

from .handing_out import hand_out

Bars = Callable[[str], Progress]


def forecast(amendment: Amendment, progress: Bars) -> Iterator[str]:
    """How one student's problem would read, and whose marks would move. Nothing is changed."""
    issued, index = amendment.issued, amendment.number - 1
    variants = {
        each.id: amendment.variants(each.id) for each in issued.course.students if issued.has(each.id)
    }
    yield from (f"In this problem, {note}" for note in unshown(amendment.family))
    for student_id in list(variants)[:1]:
        old, new = _words(issued.variants(student_id)[index]), _words(variants[student_id][index])
        changed = [line[2:] for line in difflib.ndiff(old, new) if line[0] == "+"]
        yield f"For {student_id} it would read: {' '.join(changed)}" if changed else "No words would change."
    yield moves_in_words(would_move(issued.course, issued.name, variants, progress("Grading")), done=False)


def carry_out(amendment: Amendment, progress: Bars) -> list[str]:
    course, name = amendment.issued.course, amendment.issued.name
    with course.locked():
        amendment.store()
        page = hand_out(course, name, progress=progress).page
        moved = grade(course, name, progress("Grading")).moved
        found = results(course, name, flags=False)
    again = [each.student.id for each in found if any(part.outdated for part in each.parts)]
    return [
        f"Problem {amendment.number} is amended for everyone, and all keep their numbers.",
        moves_in_words(moved, done=True),
        *([f"Marks by hand that need another look: {listed(again, 30)}."] if again else []),
        f"Copies that students already have still count, but show the old problem. The new page is {page}",
    ]


def _words(variant: Variant) -> list[str]:
    texts = [
        variant.title,
        variant.statement,
        *(t for part in variant.parts for t in (part.prompt, *part.options)),
    ]
    return [" ".join(text.split()) for text in texts]
