"""Changes to the class. A student's problems, work and marks follow them when their id changes."""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from assignments.course_folder import CLASS_FILE, Course
from assignments.history import Event
from assignments.issued import Issued, issued_names
from assignments.messages import Message, refusal, remedy, with_option
from assignments.roster import identity
from assignments.roster.class_list import ClassList
from assignments.roster.ids import folder_name, plain_id
from assignments.roster.students import MAX_ID_LENGTH, Student, listed
from kinematics_core.errors import InputError, suggestion

from .intake.arrivals import earlier_folder
from .intake.collecting import up_to_date
from .intake.file_names import Directory
from .intake.record import IntakeRecord
from .intake.upkeep import guard_work
from .reading.work import identify
from .records.class_list import move_student, save_class


@dataclass(frozen=True)
class Enrolled:
    """What changed, by id. `renamed` leads from old to new. `reissue` names the handouts that lack someone."""

    size: int
    new: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    renamed: dict[str, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    reissue: list[str] = field(default_factory=list)

    def lines(self) -> Iterator[str]:
        yield f"Students in the class: {self.size} ({len(self.new)} new)."
        if self.renamed:
            changes = [f"{old} is now {new}" for old, new in self.renamed.items()]
            yield f"Renamed, with their problems, work and marks: {listed(changes, 30)}."
        if self.dropped:
            yield f"Dropped, with their work kept: {listed(self.dropped, 30)}."
        if self.dropped and self.new and self.reissue:
            join = remedy("give them back their work", "rename", "OLD_ID", "NEW_ID")
            yield Message("A new student may be one of those under another id.", join)
        if self.left_out:
            yield f"Left out, now and from later rosters: {listed(self.left_out, 30)}."
        if self.reissue:
            why = "give the new students problems" if self.new else "put the new ids in the handouts"
            yield Message("", *(remedy(why, "issue", name) for name in self.reissue))


def enrol(
    course: Course,
    students: Sequence[Student],
    *,
    add: bool = False,
    replace: bool = False,
    new: Collection[str] = (),
    source: str = "the roster",
) -> Enrolled:
    """Make these the class, or `add` them to it.

    It asks, by refusing, where a mistake would part people from their work. `new` names those who only look
    like someone whom the course knows, and `replace` goes on regardless.
    """
    with course.locked():
        _finish_moves(course)
        before = course.class_list
        ClassList().holding(students)  # refuses a repeated id
        pairs = identity.same_people(before.dropped + before.students, students)
        followed = {now.id: identity.following(was, now) for was, now in pairs}
        staying = {was.id for was, _ in pairs}
        leaving = [student for student in before.students if student.id not in staying]
        joining = [student for student in students if student.id not in followed]
        if issued_names(course) and not replace:
            if not add:
                _check_same_class(before, students, pairs, source)
            unknown = [each for each in joining if plain_id(each.id) not in map(plain_id, new)]
            _check_look_alikes(before, pairs, [] if add else leaving, unknown)
        renamed = {was.id: now.id for was, now in pairs if was.id != now.id}
        renamed |= _displaced(before, staying, students)
        left_out = [renamed.get(each, each) for each in before.left_out]
        everyone = [
            _as(student, renamed) for student in before.dropped + before.students if student.id not in staying
        ]
        kept = [_as(student, renamed) for student in leaving if add]
        given = [followed.get(student.id, student) for student in students]
        after = ClassList(dropped=(*everyone, *given), left_out=tuple(left_out))
        after = after.holding(each for each in kept + given if each.id not in left_out)
        back = {now.id for was, now in pairs if was.id in before.dropped_ids}
        arrived = [s.id for s in students if s.id not in left_out and (s.id in back or s.id not in followed)]
        dropped = [] if add else [student.id for student in leaving]
        changes = {"New": arrived, "Dropped": dropped, "Renamed": [f"{a} to {b}" for a, b in renamed.items()]}
        words = "".join(f" {what}: {listed(ids, 3)}." for what, ids in changes.items() if ids)
        _apply(course, after, renamed, f"Enrolled {len(students)} from {Path(source).name}.{words}")
    return Enrolled(
        len(course.students),
        arrived,
        dropped,
        renamed,
        [student.id for student in students if student.id in left_out],
        issued_names(course) if arrived or renamed else [],
    )


def rename(course: Course, old: str | None = None, new: str | None = None) -> Enrolled:
    """Give a student another id. If that is enrolled already, the two become one. With no ids, only finish."""
    with course.locked():
        _finish_moves(course)
        if not (old and new):
            return Enrolled(len(course.students))
        before, new = course.class_list, " ".join(new.split())
        was = _person(course, old)
        if not 0 < len(new) <= MAX_ID_LENGTH:
            raise InputError(f"An id has from 1 to {MAX_ID_LENGTH} characters.")
        twin = before.find(new)
        twin = twin if twin and twin != was and plain_id(twin.id) == plain_id(new) else None
        if twin and course.student(was.id) and course.student(twin.id):
            raise refusal(
                f"Both '{was.id}' and '{twin.id}' are in the class. If they are one person, leave the first out, "
                "and then do this again.",
                remedy("leave them out", "leave-out", was.id),
            )
        # Of two records, the one that is in the class is the newer.
        now = twin if twin and not course.student(was.id) else replace(was, id=new)
        now = identity.following(was, identity.following(twin, now) if twin else now)
        moves = {was.id: now.id} if was.id != now.id else {}
        _check_one_hand_in(course, was, twin)
        everyone = [each for each in before.dropped if each not in (was, twin)]
        in_class = [now if each in (was, twin) else each for each in before.students]
        left_out = [moves.get(each, each) for each in before.left_out]
        after = ClassList(dropped=(*everyone, now), left_out=tuple(left_out)).holding(in_class)
        _apply(course, after, moves, f"Renamed {was.id} to {now.id}.", student=now.id)
    return Enrolled(len(course.students), renamed=moves, reissue=issued_names(course))


def leave_out(course: Course, ids: Collection[str], undo: bool = False) -> Enrolled:
    """Take people out of the class, and keep them out whatever a later roster says. Their work is kept."""
    with course.locked():
        _finish_moves(course)
        before, people = course.class_list, list(dict.fromkeys(_person(course, each) for each in ids))
        named = [person.id for person in people]
        student = named[0] if len(named) == 1 else ""
        if undo:
            back = [person for person in people if person not in before.students]
            _apply(
                course,
                before.holding([*before.students, *back]),
                {},
                f"Put back {listed(named)}.",
                student=student,
            )
            return Enrolled(len(course.students), [p.id for p in back], reissue=issued_names(course))
        after = before.holding(each for each in before.students if each not in people)
        after = replace(after, left_out=tuple(dict.fromkeys([*after.left_out, *named])))
        _apply(course, after, {}, f"Left out {listed(named)}.", student=student)
    return Enrolled(len(course.students), left_out=named)


def take_back_enrolment(course: Course, entry: Event, words: str) -> None:
    """Those whom an entry changed are as they were before it, unless they have been changed again."""
    _finish_moves(course)
    before, after = (
        _places(ClassList.from_json(json.loads(course.kept.content(CLASS_FILE, version)) if version else {}))
        for version in (entry.facts["was"][CLASS_FILE], entry.facts["files"][CLASS_FILE])
    )
    now, moves = _places(course.class_list), entry.facts.get("moves", {})
    changed = {each for each in before | after if before.get(each) != after.get(each)}
    if again := sorted(each for each in changed if now.get(each) != after.get(each)):
        raise InputError(f"A later entry has changed {listed(again)} again. Take that back first.")
    if joined := [new for new in moves.values() if new in before and new not in moves]:
        raise InputError(
            f"That made two records into one, {joined[0]}, and their work cannot be parted again."
        )
    places = {
        each: before[each] if each in changed else now[each] for each in before if each in changed | set(now)
    }
    for each, (person, *_) in now.items():
        if each not in changed:
            places[each] = now[each]
        elif each not in before and each not in moves.values() and any(_frozen_files(course, each)):
            places[each] = person, False, False  # they have been given problems, which are kept
    restored = ClassList(
        tuple(person for person, enrolled, _ in places.values() if enrolled),
        tuple(person for person, enrolled, _ in places.values() if not enrolled),
        tuple(person.id for person, _, out in places.values() if out),
    )
    back = {new: old for old, new in moves.items()}
    _apply(course, restored, back, words, student=back.get(entry.student, entry.student), undoes=entry.number)


def _places(people: ClassList) -> dict[str, tuple[Student, bool, bool]]:
    """By id, each person, whether they are in the class, and whether they are left out of it."""
    everyone = people.students + people.dropped
    return {p.id: (p, p.id not in people.dropped_ids, p.id in people.left_out) for p in everyone}


def _person(course: Course, student_id: str) -> Student:
    if person := course.class_list.find(student_id):
        return person
    if any(_frozen_files(course, student_id)):
        return Student(student_id)  # an early release kept nothing else of those who dropped
    hint = suggestion(student_id, [student.id for student in course.students])
    raise InputError(f"Nobody in the course has the id '{student_id}'. {hint}")


def _as(student: Student, renamed: Mapping[str, str]) -> Student:
    return identity.following(student, replace(student, id=renamed.get(student.id, student.id)))


def _displaced(before: ClassList, staying: Collection[str], given: Sequence[Student]) -> dict[str, str]:
    """A new id for each who has gone, and whose own has passed to somebody else."""
    everyone, wanted = before.dropped + before.students, {plain_id(student.id) for student in given}
    taken, moves = wanted | {plain_id(student.id) for student in everyone}, {}
    for student in everyone:
        if student.id not in staying and plain_id(student.id) in wanted:
            moves[student.id] = student.id
            while plain_id(moves[student.id]) in taken:
                moves[student.id] += "-former"
    return moves


def _check_same_class(
    before: ClassList, given: Sequence[Student], pairs: Sequence[identity.Pair], source: str
) -> None:
    """A wrong file, or a wrong column, would drop or rename everyone."""
    own = [(was, now) for was, now in pairs if was.id not in before.dropped_ids]
    sure = any(plain_id(was.id) == plain_id(now.id) or identity.by_platform(was, now) for was, now in own)
    if len(before.students) > 1 and not sure or before.students and not own:
        raise refusal(
            f"Nobody in the class ({listed([student.id for student in before.students], 3)}) is in {source} "
            f"({listed([student.id for student in given], 3)}).",
            with_option("add these students", add=True),
            with_option("take their ids from another column", id_column="COLUMN"),
            with_option("make them the class", replace=True),
            remedy("change a student's id first", "rename", "OLD_ID", "NEW_ID"),
        )


def _check_look_alikes(
    before: ClassList, pairs: Sequence[identity.Pair], leaving: list[Student], joining: list[Student]
) -> None:
    staying = [was for was, _ in pairs]
    others = [
        each for each in before.dropped + before.students if each not in staying and each not in leaving
    ]
    alike = identity.look_alikes(leaving, joining, staying)
    alike += [(was, now) for was in others for now in joining if identity.are_namesakes(was, now)]
    if alike:
        asked = [
            f" Is {now.name} ({now.id}) the same person as {was.name} ({was.id})?" for was, now in alike[:20]
        ]
        raise refusal(
            f"Nothing was changed, since no identifier settles who is who. Enrol again once you have.{''.join(asked)}",
            *(remedy(f"say that {now.id} is {was.id}", "rename", was.id, now.id) for was, now in alike[:20]),
            *(with_option(f"say that {now.id} is new", new=now.id) for _, now in alike[:20]),
        )


def _check_one_hand_in(course: Course, was: Student, twin: Student | None) -> None:
    def work(student: Student) -> dict[str, Path]:
        folders = (each for folder in _folders(course, "submitted", student.id) for each in folder.iterdir())
        return {each.name: each for each in folders if each.is_dir() and any(each.iterdir())}

    theirs = work(was)
    for name, folder in work(twin).items() if twin else ():
        if name in theirs:
            ways = [course.within(each) for each in (theirs[name], folder)]
            raise refusal(
                f"Both {ways[0]} and {ways[1]} hold work. Take one of them out, and do this again.",
                *(remedy(f"take out {each}", "discard", each) for each in ways),
            )


def _apply(course: Course, after: ClassList, renamed: Mapping[str, str], words: str, **facts: Any) -> None:
    """The moves are stored with the class, so that whatever stops them, they can be finished."""
    # By way of names that nobody has, since two students may swap ids.
    passing = {old: f"moving-{hashlib.sha256(old.encode()).hexdigest()[:16]}" for old in renamed}
    moves = [passing, {passing[old]: new for old, new in renamed.items()}] if renamed else []
    if renamed:
        # Only what is in its place can follow its student.
        course.kept.guard("private/issued/*/*")
        facts |= {"moves": renamed, "named": {name: _named(course, name, renamed) for name in _names(course)}}
    course.keep_class(replace(after, moves=moves), words, **facts)
    if not _finish_moves(course):
        _follow_class(course)


def _names(course: Course) -> list[str]:
    """Of the assignments, withdrawn or not."""
    return sorted(path.name for path in course.private.glob("issued/*") if path.is_dir())


def _named(course: Course, name: str, renamed: Mapping[str, str]) -> list[tuple[int, str]]:
    """The collected files whose names mean these students today. An old id may pass to somebody else."""
    guard_work(course, name)
    replay = IntakeRecord(course, name)
    directory = Directory(course.students + course.dropped, name, replay.received.participants)
    meant = {
        file.number: directory.upload(file.path).students
        for file in replay.received.arrivals
        if not file.named
    }
    return [(number, min(ids)) for number, ids in meant.items() if len(ids) == 1 and min(ids) in renamed]


def _finish_moves(course: Course) -> bool:
    """Whether there were any. Each can be made twice over."""
    steps = course.class_list.moves
    for done, moves in enumerate(steps, 1):
        folders = {old: [each.name for each in _folders(course, "submitted", old)] for old in moves}
        move_student(
            course,
            {name: folder_name(moves[old]) for old in moves for name in (folder_name(old), *folders[old])},
        )
        for old, new in moves.items():
            _move_files(course, old, new)
        work = (f"submitted/*/{name}" for name in _names(course))
        for pattern in ("private/issued/*/*", "received/*/hub/*/*", *work) if done == len(steps) else ():
            course.kept.accept(pattern)
        course.keep_class(replace(course.class_list, moves=steps[done:]))
    if steps:
        _follow_class(course)
    return bool(steps)


def _follow_class(course: Course) -> None:
    """Files that were nobody's may now be someone's, and the other way round."""
    save_class(course)
    for name in issued_names(course):
        with suppress(InputError):  # its assignment file is at fault, and it follows once that is mended
            up_to_date(Issued.open(course, name))


def _folders(course: Course, step: str, student_id: str) -> list[Path]:
    """A hub files work under the login, whose case may not be the roster's."""
    name = folder_name(student_id).casefold()
    return [path for path in (course.root / step).glob("*") if path.name.casefold() == name and path.is_dir()]


def _frozen_files(course: Course, student_id: str) -> Iterator[Path]:
    paths = (
        edition / f"{folder_name(plain_id(student_id))}.json" for edition in course.private.glob("issued/*/*")
    )
    return filter(Path.is_file, paths)


def _move_files(course: Course, old: str, new: str) -> None:
    for path in _frozen_files(course, old):
        target, name = path.with_name(f"{folder_name(plain_id(new))}.json"), path.parents[1].name
        if target.exists():
            # They were given problems under both ids. Those that they have worked on are theirs.
            claims = [
                identify(work.read_bytes()).student_id for work in course.submitted(new, name).glob("*.ipynb")
            ]
            spare = path if plain_id(new) in (plain_id(claim or "") for claim in claims) else target
            spare.replace(target.with_suffix(".replaced"))
        if path.exists():
            path.rename(target)
    hubs = [earlier_folder(course, name, "").relative_to(course.root) for name in _names(course)]
    for step in ("submitted", "autograded", "feedback", *map(str, hubs)):
        for folder in _folders(course, step, old):
            target = folder.with_name(folder_name(new))
            target.mkdir(exist_ok=True)
            for each in folder.iterdir():
                with suppress(OSError):
                    (target / each.name).rmdir()  # if it is empty
                if not (target / each.name).exists():
                    each.rename(target / each.name)
            with suppress(OSError):
                folder.rmdir()
