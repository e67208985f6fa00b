"""Drawing each student's problems and freezing them. A problem that is handed out is never drawn again."""

import hashlib
import hmac
import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError, suggestion

from .assignment_file import Assignment, Entry, read_assignment
from .authoring.family import Family, load_family
from .course_folder import Course, assignment_name
from .handouts import notebook
from .issued import Issued, is_issued, outline_file
from .parallel import Progress
from .roster.ids import folder_name, plain_id
from .storage import read_stored, write_stored, write_whole
from .variants import problem, variant

# A variant is chosen to differ from this many earlier ones. No family has room for more, and it bounds the work.
NEIGHBOURS = 100


@dataclass(frozen=True)
class Handout:
    """`edited` is a copy of the source notebook, if it had been changed by hand."""

    issued: Issued
    new: int
    kept: int
    edited: Path | None = None


def issue(course: Course, name: str, *, afresh: bool = False, progress: Progress = iter) -> Handout:
    """Give problems to the students who have none, and write nbgrader's source notebook."""
    name = assignment_name(name)
    with course.locked():
        assignment = read_assignment(course.assignment_file(name))
        if not course.students:
            raise InputError("The class is empty. Load a roster with `kinematics enrol FILE`.")
        source = course.root / "source" / name
        if source.exists() and not is_issued(course, name):
            raise InputError(f"{source} belongs to another nbgrader assignment. Choose another name.")
        if afresh and any((course.root / "submitted").glob(f"*/{name}")):
            raise InputError(
                f"Work has been handed in for '{name}', so its problems cannot be replaced. "
                "Copy the assignment file to a new name, and issue that."
            )
        outline = read_stored(outline_file(course, name)) if is_issued(course, name) else {"round": 0}
        written = outline.get("source")
        fresh = afresh or not outline["round"]
        if fresh:
            outline = _outline(course, name, assignment, outline["round"] + 1)
        issued = Issued.of(course, name, assignment, outline)
        if fresh:
            # An issue that was cut short handed nothing out, and its file may have changed since.
            shutil.rmtree(outline_file(course, name).with_name(issued.edition), ignore_errors=True)
        new = [student.id for student in course.students if not issued.has(student.id)]
        if new:
            _draw(issued, assignment, outline, new, progress)
        path, text = source / f"{name}.ipynb", notebook.dumps(notebook.source_notebook(issued))
        edited = None
        if written and path.exists() and (found := _wording(path.read_bytes())) != written:
            edited = course.root / "edited" / f"{name}-{found}.ipynb"
            write_whole(edited, path.read_bytes())
        write_stored(outline_file(course, name), outline | {"source": _wording(text.encode())})
        write_whole(path, text)
    return Handout(issued, len(new), len(course.students) - len(new), edited)


def _wording(data: bytes) -> str:
    """A digest of a notebook's cells, which opening and saving it does not change."""
    with suppress(ValueError, KeyError, TypeError):
        data = json.dumps(["".join(cell["source"]) for cell in json.loads(data)["cells"]]).encode()
    return hashlib.sha256(data).hexdigest()[:8]


def write_personal(issued: Issued, progress: Progress = iter) -> None:
    """One notebook for each student, in handouts/."""
    for student in progress(issued.course.students):
        path = (
            issued.course.root / "handouts" / issued.name / f"{issued.name}-{folder_name(student.id)}.ipynb"
        )
        write_whole(path, notebook.dumps(notebook.personal_notebook(issued, student.id)))


def _keyed(course: Course, *words: object) -> bytes:
    return hmac.digest(course.secret, "\0".join(map(str, words)).encode(), "sha256")


def _families(course: Course, name: str, assignment: Assignment) -> Iterator[tuple[Entry, Family]]:
    for number, entry in enumerate(assignment.problems, 1):
        try:
            own = course.root / entry.family.replace("\\", "/")
            family = load_family(own if own.suffix.lower() == ".toml" else entry.family)
            names = [part.name for part in family.parts]
            for part in entry.parts:
                if part not in names:
                    raise InputError(f"'{entry.family}' has no part '{part}'. {suggestion(part, names)}")
        except InputError as error:
            raise InputError(f"{name}.toml: problem {number}: {error}") from None
        yield entry, family


def _parts(entry: Entry, family: Family) -> list[dict[str, Any]]:
    chosen = [part for part in family.parts if not entry.parts or part.name in entry.parts]
    return [{"name": part.name, "kind": part.kind, "weight": part.weight} for part in chosen]


def _outline(course: Course, name: str, assignment: Assignment, round_: int) -> dict[str, Any]:
    problems = [
        {
            "family": entry.family,
            "title": family.title,
            "chosen": sorted(entry.parts),
            "parts": _parts(entry, family),
            "written": bool(entry.written),
        }
        for entry, family in _families(course, name, assignment)
    ]
    edition = _keyed(course, name, round_).hex()[:10]
    return {"round": round_, "edition": edition, "strict_carries": True, "problems": problems}


def _draw(
    issued: Issued, assignment: Assignment, outline: dict[str, Any], new: Sequence[str], progress: Progress
) -> None:
    course = issued.course
    families = list(_families(course, issued.name, assignment))
    for (entry, family), frozen in zip(families, outline["problems"], strict=True):
        if [(p["name"], p["kind"]) for p in _parts(entry, family)] != [
            (p["name"], p["kind"]) for p in frozen["parts"]
        ]:
            raise InputError(
                f"The family '{entry.family}' no longer has the parts that the class was given. Restore it, "
                f"or give everyone new problems with `kinematics issue {issued.name} --replace`."
            )
    others = [student.id for student in course.students if issued.has(student.id)]
    drawn = [issued.variants(other) for other in others[-NEIGHBOURS:]]
    for student_id in progress(new):
        variants = []
        for index, (entry, family) in enumerate(families):
            seed = _keyed(course, issued.name, outline["round"], plain_id(student_id), index)
            whole = family.variant(int.from_bytes(seed[:8]), unlike=[theirs[index] for theirs in drawn])
            variants.append(_only(whole, entry.parts) if entry.parts else whole)
        drawn = [*drawn, tuple(variants)][-NEIGHBOURS:]
        frozen = {
            "variants": [variant.to_json(each) for each in variants],
            "figures": [problem.problem(each).figure for each in variants],
        }
        write_stored(issued.student_file(student_id), frozen)


def _only(whole: variant.Variant, names: Sequence[str]) -> variant.Variant:
    """A variant cut down to some parts. Nothing can be carried forward from a part that is not asked."""
    parts = [
        replace(part, carries=tuple(carry for carry in part.carries if set(carry.factors) <= set(names)))
        for part in whole.parts
        if part.name in names
    ]
    return replace(whole, parts=tuple(parts))
