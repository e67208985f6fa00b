"""Taking back an entry of the history. That is one more entry, and all else is then worked out again."""

from collections import defaultdict
from contextlib import suppress

from assignments.course_folder import Course
from assignments.history import Event
from assignments.issued import is_issued, released_files
from assignments.messages import Message, message_of, refusal, remedy
from assignments.roster.students import listed
from assignments.withdrawing import take_back_issue
from kinematics_core.errors import InputError

from .discarding import take_back_discard
from .grade import grade, moves_in_words
from .records.ledger import catch_up, open_ledger
from .reports.results import results


def undo(course: Course, number: int | None = None) -> list[str]:
    """Take back that entry, or else the last. Returns what to say."""
    with course.locked():
        entry = _entry(course, number)
        if entry.assignment:
            catch_up(course, entry.assignment)
            entry = _entry(course, number)
        words, before = f"Took back entry {entry.number}.", _statuses(course, entry.assignment)
        if entry.kind == "class":
            from .enrolment import take_back_enrolment  # slow to import

            take_back_enrolment(course, entry, words)
        elif entry.kind == "issue":
            take_back_issue(course, entry, words)
        elif entry.kind == "discard":
            take_back_discard(course, entry, words)
        else:
            course.history.add("undo", words, entry.assignment, entry.student, undoes=entry.number)
        about = "".join(f"{each}, " for each in (entry.assignment, entry.student) if each)
        said = [f"Took back entry {entry.number} ({about}{entry.time:%d %B}): {entry.words}"]
        return said + _follow(course, entry.assignment, before) if entry.assignment else said


def _entry(course: Course, number: int | None) -> Event:
    history, listing = course.history, remedy("see the entries", "history")
    if number is None:
        if last := history.last():
            return last
        raise refusal("There is nothing to take back.", listing)
    if not 1 <= number <= len(history.entries):
        raise refusal(f"There is no entry {number}.", listing)
    if by := history.undone.get(number):
        raise refusal(f"Entry {number} is taken back already.", remedy("bring it back", "undo", str(by)))
    return history.entries[number - 1]


def _statuses(course: Course, name: str) -> dict[str, str]:
    with suppress(InputError):
        return {each.student.id: each.status for each in results(course, name, flags=False)} if name else {}
    return {}


def _follow(course: Course, name: str, before: dict[str, str]) -> list[str]:
    """Work that was graded is graded again."""
    if not is_issued(course, name):
        return [f"'{name}' is a draft again."]
    said: list[str] = []
    try:
        with open_ledger(course, name) as ledger:
            graded = [row.student for row in ledger.rows().values() if row.record]
            ledger.save()
        moved, changed = grade(course, name).moved if graded else {}, defaultdict(list)
        for student, status in _statuses(course, name).items():
            if status != before.get(student, status):
                changed[status].append(student)
        if moved or graded and not changed:
            said.append(moves_in_words(moved, done=True))
        said += [f"Now “{status}”: {listed(students, 30)}." for status, students in changed.items()]
    except InputError as error:
        said.append(message_of(error))
    if not released_files(course, name)[0].exists():
        said.append(Message("Its page is out of date.", remedy("write it again", "issue", name)))
    return said
