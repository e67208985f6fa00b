"""What a platform is sent for each student. Whatever a person has entered there is left alone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from assignments.issued import Issued
from assignments.messages import Message, Remedy, remedy
from assignments.roster.headings import fold
from assignments.roster.students import Student, listed

from ..records import memo
from .platform_gradebook import readings
from .results import EXCUSED, GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Note, Result

Entry = TypeVar("Entry")
Grade = float | str  # a score, or the platform's word for excused

_EXCUSED_AS = {"canvas": "EX", "brightspace": "Exempt"}
_MEANS_EXCUSED = ("ex", "excused", "exempt", "exempted", "excluded")
# Blackboard shows the state of an attempt where there is no mark yet.
_NO_MARK = ("", "needsgrading", "needsmarking", "inprogress", "nograde", "readytograde")


@dataclass(frozen=True)
class Import:
    """Which grade column of the platform to fill, and with what.

    `gradebook` is a fresh download from the platform. It gives the column's exact heading, what it is out
    of, the marks that are there, and any identifiers that the course's roster lacks. For moodle-worksheet it is
    the grading worksheet. With `overwrite`, a graded student's score replaces a mark that was entered there.
    """

    column: str | None = None
    gradebook: Path | None = None
    out_of: float | None = None
    provisional: bool = False
    missing_as_zero: bool = False
    overwrite: bool = False


class Sending(Generic[Entry]):
    """One export to a platform. All that was ever sent is kept, to tell it from a mark that was entered there."""

    def __init__(self, issued: Issued, to: str, options: Import, note: Note) -> None:
        self.issued, self.to, self.options, self.note = issued, to, options, note
        self._sent: dict[str, list[Grade]] = memo.recall(issued, "sent")

    def again(self, aim: str, **changes: Any) -> Remedy:
        """This export, with some options changed."""
        given = {key: value for key, value in vars(replace(self.options, **changes)).items() if value}
        words = {key: f"{v:g}" if isinstance(v, float) else v is True or str(v) for key, v in given.items()}
        return remedy(aim, "export", self.issued.name, to=self.to, **words)

    def grades(
        self, found: Sequence[Result], out_of: float, there: Callable[[Student], tuple[Entry, str] | None]
    ) -> list[tuple[Entry, Grade]]:
        """`there` gives a student as the platform lists them, and the mark that it shows for them.

        A blank cell can erase a grade on the platform, so a student with no grade has no row.
        """
        if out_of != self.issued.max_score:
            self.note(f"Scores out of {self.issued.max_score:g} are scaled to {out_of:g}.")
        grades, named = [], defaultdict[str, list[str]](list)
        for result in found:
            student, grade = result.student, self._grade(result, out_of)
            entry, mark = there(student) or (None, "")
            theirs = self._is_theirs(student, mark, grade)
            has_own = result.parts or result.status in (GRADED, EXCUSED)  # a retry alone has no parts
            if theirs and fold(mark) in _MEANS_EXCUSED:
                named["excused there"] += [student.id] * (result.status != EXCUSED)
            elif theirs and not (self.options.overwrite and has_own):
                named["marked there"].append(f"{student.id} ({mark})")
            elif grade is None:
                stale = f" (take away the {mark} that is there)" * (
                    result.status == EXCUSED and bool(fold(mark))
                )
                named[result.status].append(student.id + stale)
            elif entry is None:
                named["unknown"].append(student.id)
            else:
                grades.append((entry, grade))
                self._sent[student.id] = list(dict.fromkeys([*self._sent.get(student.id, []), grade]))
        for why, students in named.items():
            if students:
                self.note(self._left_out(why, listed(students, 30)))
        return grades

    def keep(self) -> None:
        memo.keep(self.issued, "sent", self._sent)

    def _grade(self, result: Result, out_of: float) -> Grade | None:
        if result.status == EXCUSED:
            return _EXCUSED_AS.get(self.to)
        if result.status == NEEDS_REVIEW and not (self.options.provisional and result.score):
            return None
        if result.status == NOT_SUBMITTED and not self.options.missing_as_zero:
            return None
        return tidy(round((result.score or 0) / result.max_score * out_of, 2) if result.max_score else 0)

    def _is_theirs(self, student: Student, mark: str, grade: Grade | None) -> bool:
        """Whether a person entered this mark on the platform, and it is not what would be sent anyway."""
        if fold(mark) in _NO_MARK:
            return False
        ours = [
            grade,
            *(each for who in (student.id, *student.former_ids) for each in self._sent.get(who, ())),
        ]
        if fold(mark) in _MEANS_EXCUSED:
            return not any(isinstance(each, str) for each in ours)
        numbers = [each for each in ours if isinstance(each, int | float)]
        return not any(abs(each - number) < 0.006 for each in readings(mark) for number in numbers)

    def _left_out(self, why: str, who: str) -> str:
        platform, name = self.to.partition("-")[0].title(), self.issued.name
        if why == "excused there":
            too = remedy("leave it out of their total here too", "excuse", name, "ID")
            return Message(f"Left alone, as excused on {platform}: {who}.", too)
        if why == "marked there":
            instead = self.again("replace the marks of those who are graded here", overwrite=True)
            return Message(f"Left alone, as a mark was entered on {platform}: {who}.", instead)
        if why == EXCUSED:
            return f"Left out as excused, which has to be set on {platform} by hand: {who}."
        reasons = {NEEDS_REVIEW: "needing review", "unknown": f"not found in {self.options.gradebook}"}
        return f"Left out as {reasons.get(why, why)}: {who}."


def tidy(value: float | None) -> float | None:
    """A score as a spreadsheet should show it."""
    if value is None:
        return None
    return int(value) if value == int(value) else round(value, 6)
