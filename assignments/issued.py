"""An assignment that has been handed out: frozen problems, with today's points and marking rules."""

import keyword
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from kinematics_core.errors import InputError, suggestion

from .assignment_file import AssignmentFile, Entry, read_assignment
from .course_folder import Course, assignment_name
from .messages import Remedy, refusal, remedy
from .roster.ids import folder_name, plain_id
from .roster.students import Student
from .storage import read_stored, stored
from .variants import problem, variant
from .variants.policy import FirstPolicy
from .variants.slots import AnswerSlot, IssuedProblem, Written

_TAKEN = {"assignment", "student_id", "Assignment", *keyword.kwlist}


@dataclass(frozen=True)
class Issued:
    """`edition` tells these problems from any that went by the same name. `assignment` is today's file."""

    course: Course
    name: str
    edition: str
    assignment: AssignmentFile
    problems: tuple[IssuedProblem, ...]
    amended: int = 0

    @classmethod
    def open(cls, course: Course, name: str) -> "Issued":
        name = assignment_name(name)
        with course.locked():
            assignment = read_assignment(course.assignment_file(name))
            if not is_issued(course, name):
                if back := bring_back(course, name):
                    raise refusal(f"'{name}' is withdrawn.", back)
                raise refusal(f"'{name}' has not been issued.", remedy("issue it", "issue", name))
            issued = cls.of(course, name, assignment, read_outline(course, name))
            issued.guard()
        return issued

    def guard(self) -> None:
        """Put back anyone's problems that are lost, and keep a copy of any that are new."""
        if not self.course.class_list.moves:  # or some are between two names
            self.course.kept.guard(self.course.within(self.folder), lambda name: name.endswith(".json"))

    @classmethod
    def of(cls, course: Course, name: str, assignment: AssignmentFile, outline: dict[str, Any]) -> "Issued":
        if change := _change(assignment, outline):
            raise refusal(
                f"{name}.toml no longer describes what was handed out: {change}. Undo that (a weight of 0 "
                "takes a part out of the total).",
                remedy("give everyone new problems instead", "issue", name, replace=True),
            )
        problems = tuple(_problems(name, assignment, outline["problems"]))
        if not outline.get("strict_carries"):
            problems = tuple(replace(each, policy=FirstPolicy(**vars(each.policy))) for each in problems)
        return cls(course, name, outline["edition"], assignment, problems, outline.get("amended", 0))

    @property
    def title(self) -> str:
        return self.assignment.title

    @property
    def students(self) -> list[Student]:
        """Those whom it is for: the class, or for a retry those who have been given it."""
        return [each for each in self.course.students if not self.assignment.retry or self.has(each.id)]

    @property
    def due(self) -> datetime | None:
        return self.assignment.due

    @cached_property
    def slots(self) -> tuple[AnswerSlot, ...]:
        return tuple(slot for problem in self.problems for slot in problem.slots)

    @cached_property
    def written(self) -> tuple[Written, ...]:
        return tuple(problem.written for problem in self.problems if problem.written)

    @property
    def max_score(self) -> float:
        return round(sum(problem.points for problem in self.problems), 6)

    @cached_property
    def folder(self) -> Path:
        """Of the students' frozen problems. Each amendment has its own, and the earlier ones are kept."""
        return problems_folder(self.course, self.name, self.edition, self.amended)

    def student_file(self, student_id: str) -> Path:
        return self.folder / f"{folder_name(plain_id(student_id))}.json"

    def has(self, student_id: str) -> bool:
        return self.student_file(student_id).exists()

    def variants(self, student_id: str) -> tuple[variant.Variant, ...]:
        frozen = zip(self._frozen(student_id)["variants"], self.problems, strict=True)
        return tuple(replace(variant.from_json(data), pictures=each.pictures) for data, each in frozen)

    def views(self, student_id: str) -> tuple[problem.Problem, ...]:
        return tuple(map(problem.problem, self.variants(student_id)))

    def figures(self, student_id: str) -> list[str]:
        """Each problem's diagram as SVG. They are drawn at issue, since drawing takes longer than marking."""
        return self._frozen(student_id)["figures"]

    def boards(self, student_id: str) -> list[dict[str, Any] | None]:
        """What each problem's drawing board is told, apart from the figure. None if that was not stored."""
        return self._frozen(student_id).get("boards") or [None] * len(self.problems)

    def _frozen(self, student_id: str) -> dict[str, Any]:
        if not self.has(student_id):
            raise refusal(
                f"'{student_id}' has no problems in '{self.name}'.",
                remedy("give them some once they are enrolled, and change nobody else's", "issue", self.name),
            )
        return read_stored(self.student_file(student_id))


def outline_file(course: Course, name: str) -> Path:
    return course.private / "issued" / name / "outline.json"


def problems_folder(course: Course, name: str, edition: str, amended: int) -> Path:
    return outline_file(course, name).with_name(f"{edition}-{amended}" if amended else edition)


def read_outline(course: Course, name: str) -> dict[str, Any]:
    if not (path := outline_file(course, name)).exists():
        raise InputError(
            f"{path} is lost, and '{name}' cannot be marked or issued without it. Restore it from a backup."
        )
    return read_stored(path)


def keep_outline(
    course: Course, name: str, outline: dict[str, Any] | None, words: str = "", **facts: Any
) -> None:
    """With `words`, it is an entry in the history. With no outline, the assignment is a draft again."""
    files = {course.within(outline_file(course, name)): stored(outline) if outline else None}
    course.kept.write(files, "issue", words, assignment=name, **facts)


def source_file(course: Course, name: str) -> Path:
    return course.root / "source" / name / f"{name}.ipynb"


def released_files(course: Course, name: str) -> tuple[Path, Path]:
    """The class's notebook, and its page. The page is written last."""
    notebook = course.root / "release" / name / f"{name}.ipynb"
    return notebook, notebook.with_suffix(".html")


def recall_handouts(course: Course, name: str) -> None:
    """Before the problems change, so that nothing out of date is there to hand out if the command is stopped."""
    own = course.root / "handouts" / name
    for path in (*released_files(course, name), *own.glob(f"{name}-*.html"), *own.glob(f"{name}-*.ipynb")):
        path.unlink(missing_ok=True)


def has_work(course: Course, name: str) -> bool:
    course.kept.guard(f"submitted/*/{name}")
    return any(
        course.kept.folders[course.within(folder)] for folder in course.root.glob(f"submitted/*/{name}")
    )


def bring_back(course: Course, name: str) -> Remedy | None:
    """For an assignment that was withdrawn with work in it, and so cannot be issued afresh."""
    with course.locked():
        entries = [each.number for each in course.history.ever(name, "issue") if each.number]
        if entries and not is_issued(course, name) and has_work(course, name):
            return remedy("bring it back, with its work and marks", "undo", str(entries[-1]))
    return None


def check_replaceable(course: Course, name: str) -> None:
    if has_work(course, name):
        raise refusal(
            f"Work has been handed in for '{name}', so its problems cannot be replaced. "
            "Copy the assignment file to a new name, and issue that.",
            *filter(None, [bring_back(course, name)]),
        )


def is_issued(course: Course, name: str) -> bool:
    """One whose outline is lost was still issued, as its notebook and its students' problems show."""
    path = outline_file(course, name)
    return path.exists() or source_file(course, name).exists() and any(path.parent.glob("*/*.json"))


def issued_names(course: Course) -> list[str]:
    return sorted(path.name for path in course.private.glob("issued/*") if is_issued(course, path.name))


def matching_problems(first: AssignmentFile, retry: AssignmentFile) -> list[int]:
    """For each problem of a retry, its place in the first assignment. A retry may leave some out."""
    left, places = dict(enumerate(first.problems)), []
    for number, entry in enumerate(retry.problems, 1):
        same = [place for place, each in left.items() if each.family == entry.family]
        if not same:
            raise InputError(
                f"Problem {number} of the retry, '{entry.family}', is not one of '{first.title}'."
            )
        places.append(min(same, key=lambda place: left[place].parts != entry.parts))
        del left[places[-1]]
    return places


def _change(assignment: AssignmentFile, outline: dict[str, Any]) -> str:
    outlines, first = outline["problems"], outline.get("retry")
    if first != (assignment.retry and assignment.retry.of):
        return f"it was a retry of '{first}'" if first else "it was not a retry"
    if len(assignment.problems) != len(outlines):
        return f"it has {len(assignment.problems)} problems instead of {len(outlines)}"
    for number, (entry, was) in enumerate(zip(assignment.problems, outlines, strict=True), 1):
        if entry.family != was["family"]:
            return f"problem {number} was '{was['family']}', and is now '{entry.family}'"
        if sorted(entry.parts) != was["chosen"]:
            return f"the parts of problem {number} have changed"
        if bool(entry.written) != was["written"]:
            return f"problem {number} has {'gained a' if entry.written else 'lost its'} written part"
    return ""


def _problems(
    name: str, assignment: AssignmentFile, outlines: Sequence[dict[str, Any]]
) -> Iterator[IssuedProblem]:
    uses = Counter(part["name"] for outline in outlines for part in outline["parts"])
    taken = _TAKEN | set(uses) | {f"written_{number + 1}" for number in range(len(outlines))}
    for number, (entry, outline) in enumerate(zip(assignment.problems, outlines, strict=True), 1):
        points = _share(entry, outline["parts"], f"{name}.toml: problem {number}")
        slots = []
        for index, part in enumerate(outline["parts"]):
            variable = part["name"]
            if uses[variable] > 1 or variable in _TAKEN:
                while variable in taken:
                    variable += f"_{number}"
                taken.add(variable)
            slots.append(
                AnswerSlot(variable, part["name"], part["kind"], _label(number, index), points[index])
            )
        asked, label = entry.written, _label(number, len(slots))
        written = Written(f"written_{number}", asked.prompt, label, asked.points) if asked else None
        pictures = outline.get("pictures", {})
        yield IssuedProblem(number, outline["title"], entry.policy, tuple(slots), written, pictures)


def _label(number: int, index: int) -> str:
    laps, letter = divmod(index, 26)
    return f"{number}({ascii_lowercase[letter] * (laps + 1)})"


def _share(entry: Entry, parts: Sequence[dict[str, Any]], where: str) -> list[float]:
    """Each part's points, rounded so that they still add up to the problem's."""
    names = [part["name"] for part in parts]
    for name in entry.weights:
        if name not in names:
            raise InputError(f"{where} has no part '{name}' to weight. {suggestion(name, names)}")
    weights = [float(entry.weights.get(part["name"], part["weight"])) for part in parts]
    if entry.points is None or entry.points == sum(weights):
        return weights
    if not any(weights):
        raise InputError(f"{where} has {entry.points:g} points, but every weight is 0.")
    digits = 2 if entry.points >= 1 else 6
    ends = [round(entry.points * sum(weights[:end]) / sum(weights), digits) for end in range(len(names) + 1)]
    return [round(end - start, digits) for start, end in zip(ends, ends[1:], strict=False)]
