"""Whose each collected file is, and which of a student's files counts. What is in doubt is not guessed."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime

from assignments.issued import Issued
from assignments.roster.students import listed

from ..reading.submitted_folder import holds_no_answer, read_file
from .archives import NOT_A_NOTEBOOK
from .arrivals import Arrival, Received
from .file_names import Directory, Upload

_SAME_MOMENT = 2  # seconds; a zip keeps times no more finely


@dataclass(frozen=True)
class Doubt:
    """A file that the instructor has to settle, and the students whom it may belong to."""

    arrival: Arrival
    reason: str
    students: frozenset[str]


@dataclass
class Matches:
    """By student: the notebook that is `counted`, all their `attempts` as identical copies, and what came `beside`."""

    counted: dict[str, Arrival] = field(default_factory=dict)
    attempts: dict[str, list[list[Arrival]]] = field(default_factory=dict)
    beside: dict[str, list[Arrival]] = field(default_factory=dict)
    dropped: dict[str, list[Arrival]] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    superseded: list[Arrival] = field(default_factory=list)
    strays: list[Arrival] = field(default_factory=list)  # nobody's, and not notebooks


class Matcher:
    def __init__(self, issued: Issued, received: Received) -> None:
        self.issued, self.received, arrivals = issued, received, received.arrivals
        self.course, self.assignment = issued.course, issued.name
        everyone = self.course.students + self.course.dropped
        self.directory = Directory(everyone, self.assignment, received.participants)
        self.uploads = {arrival.number: self._read_name(arrival) for arrival in arrivals}
        self.arrivals = [arrival for arrival in arrivals if not (arrival.ignored or arrival.withdrawn)]
        self.result = Matches()

    def _read_name(self, arrival: Arrival) -> Upload:
        upload = self.directory.upload(arrival.path)
        if named := self._enrolled(arrival.named):
            upload = replace(upload, students=named)
        # Blackboard knows a sender by their login alone, and that may change.
        if upload.platform == "blackboard" and len(upload.students) == 1:
            upload = replace(upload, sender=f"blackboard {min(upload.students)}")
        return upload

    def upload(self, arrival: Arrival) -> Upload:
        return self.uploads[arrival.number]

    def match(self) -> Matches:
        for arrival in self.received.arrivals:
            arrival.late = self.upload(arrival).late
            # Where classmates' times are known, one file with none is not simply on time.
            if self.received.participants and self.upload(arrival).platform == "moodle" and not arrival.times:
                arrival.time_fault = "No worksheet from Moodle gives the time of this file."
        for student, files in self._by_student().items():
            if self.course.student(student):
                self._choose(student, files)
            else:
                self.result.dropped.setdefault(student, []).extend(files)
        self.result.doubts.sort(key=lambda doubt: doubt.arrival.number)
        return self.result

    def record(self) -> None:
        """Enter what was matched, so that grading need not match again."""
        received, matches = self.received, self.result
        attempts = (received.attempts or {}) | {
            student: [[file.number for file in copies] for copies in matches.attempts[student]]
            for student in matches.counted
        }
        received.attempts = {student: attempts[student] for student in received.placed if student in attempts}
        received.beside = {
            who: [file.number for file in files] for who, files in matches.beside.items() if files
        }
        received.unsettled = [doubt.arrival.number for doubt in matches.doubts]
        received.doubts = {}
        for doubt in matches.doubts:
            for student in sorted(doubt.students):
                file = doubt.arrival
                how = received.command(f"--ignore {file.number}")
                if not file.fault:
                    how = f"{received.command(f'--assign {file.number}={student}')} or {how}"
                why = f"Collected {file} is not settled: {doubt.reason}. Settle it with {how}."
                received.doubts.setdefault(student, []).append(why)

    def _enrolled(self, student_id: str | None) -> frozenset[str]:
        """Whoever has that id, or had it. An early release kept nothing of the dropped but their problems."""
        if not student_id:
            return frozenset()
        if student := self.course.student(student_id) or self.course.former(student_id):
            return frozenset([student.id])
        return frozenset([student_id] if self.issued.has(student_id) else [])

    def _others(self, student: str, arrival: Arrival) -> frozenset[str]:
        """The classmate whose id is in a student's notebook, if it is not their own."""
        person = self.course.student(student)
        own = person and arrival.claimed_id and person.goes_by(arrival.claimed_id)
        return frozenset() if own else self._enrolled(arrival.claimed_id) - {student}

    def _doubt(self, files: list[Arrival], reason: str, students: frozenset[str]) -> None:
        if len(students) == 1 and not self.course.student(*students):
            self.result.dropped.setdefault(min(students), []).extend(files)
            return
        notebooks = [file for file in files if file.fault != NOT_A_NOTEBOOK]
        self.result.doubts += [Doubt(file, reason, students) for file in notebooks or files[:1]]

    def _by_student(self) -> dict[str, list[Arrival]]:
        senders = defaultdict(list)
        for arrival in self.arrivals:
            senders[self.upload(arrival).sender or f"file {self._companion(arrival).number}"].append(arrival)
        owners = {sender: owner for sender, files in senders.items() if (owner := self._owner(files))}
        accounts = defaultdict(list)
        for sender, owner in owners.items():
            accounts[owner, sender.split()[0]].append(sender)
        files: dict[str, list[Arrival]] = defaultdict(list)
        for (owner, platform), twins in accounts.items():
            for sender in twins:
                sent = senders[sender]
                if len(twins) > 1 and platform != "file" and not any(file.owner for file in sent):
                    # Namesakes with one notebook between them, or a namesake who is not in the class.
                    reason = f"{len(twins)} different people on the platform seem to be {owner}"
                    self._doubt(sent, reason, self.upload(sent[0]).students | {owner})
                else:
                    files[owner] += [file for file in sent if not file.owner]
        for arrival in self.arrivals:
            for owner in self._enrolled(arrival.owner):
                files[owner].append(arrival)
        return files

    def _companion(self, arrival: Arrival) -> Arrival:
        """A scan that names nobody goes with the notebook in its folder, if that holds just one."""
        folder = arrival.path.rpartition("/")[0]
        if not (folder and arrival.fault) or arrival.claimed_id or self.upload(arrival).students:
            return arrival
        notebooks = [f for f in self.arrivals if not f.fault and f.path.rpartition("/")[0] == folder]
        return notebooks[0] if len({file.claimed_id for file in notebooks}) == 1 else arrival

    def _owner(self, files: list[Arrival]) -> str | None:
        """The student behind one sender's files."""
        upload = self.upload(files[0])
        if settled := [owner for file in files for owner in self._enrolled(file.owner)]:
            return settled[-1]
        named = upload.students
        claimed = frozenset().union(*(self._enrolled(file.claimed_id) for file in files))
        if upload.name and not named:
            named = claimed & self.directory.mentioned(upload.name)  # with a group's name, or a middle name
        possible = named & claimed or named or (frozenset() if upload.name else claimed)
        if len(possible) == 1 and not self.course.student(*possible) and claimed - possible:
            reason = f"it was sent as {min(possible)}, who has dropped, but the notebook is another's"
            self._doubt(files, reason, claimed - possible)
            return None
        if len(possible) == 1:
            return next(iter(possible))
        if possible:
            self._doubt(files, f"it could be from {' or '.join(sorted(possible))}", possible)
        elif upload.name:
            hint = f", but the notebook is that of {listed(sorted(claimed))}" if claimed else ""
            self._doubt(files, f"its sender, '{upload.name}', is not in the class{hint}", claimed)
        elif not upload.sender and all(file.fault == NOT_A_NOTEBOOK for file in files):
            self.result.strays += files
        else:
            said = (
                f"the id in it, '{files[0].claimed_id}', is not in the class" if files[0].claimed_id else ""
            )
            self._doubt(
                files, files[0].fault or said or "nothing in it or its name says whose it is", possible
            )
        return None

    def _is_blank(self, arrival: Arrival) -> bool:
        copy = self.received.copy_of(arrival)
        return (
            not (arrival.on_paper or arrival.fault) and copy.exists() and read_file(copy, self.issued).blank
        )

    def _objections(self, student: str, files: list[Arrival]) -> dict[int, str]:
        """By file number. Students upload the notebook as it was handed out, after or beside their work."""
        blank = {file.number for file in files if len(files) > 1 and not file.owner and self._is_blank(file)}
        objections = {file.number: self._objection(student, file) for file in files}
        if others := [file for file in files if file.number not in blank]:
            for number in blank:
                objections[number] = objections[number] or f"it has no answers; see {others[-1]}"
        return objections

    def _objection(self, student: str, arrival: Arrival) -> str:
        if arrival.fault or arrival.owner:
            return arrival.fault
        if others := self._others(student, arrival):
            return f"it was sent as {student}, but the notebook is that of {listed(sorted(others))}"
        if arrival.claimed_assignment not in (None, self.assignment):
            return f"the notebook is for the assignment '{arrival.claimed_assignment}'"
        return ""

    def _choose(self, student: str, files: list[Arrival]) -> None:
        overruled = max((file.overrules for file in files), default=0)
        settled = [file for file in files if file.number <= overruled and not file.owner]
        self.result.superseded += [file for file in settled if not file.fault]
        files = [file for file in files if file not in settled]
        # The page that was handed out matters only if nothing else came.
        files = [file for file in files if not self._is_nothing(file)] or files
        objections = self._objections(student, files)
        usable = [file for file in files if not objections[file.number]]
        # A scratch notebook may come with the assignment's own.
        usable = [file for file in usable if file.claimed_assignment or file.owner] or usable
        # When a sheet was typed in says nothing of when it was handed in, and it may be on the wrong row.
        paper = self._latest([file for file in usable if file.on_paper])
        sent = self._latest([file for file in usable if not file.on_paper])
        best = paper + sent
        if paper and sent:
            self._doubt(best, f"{student} has both a notebook and answers on paper", frozenset([student]))
        elif len({file.digest for file in best}) > 1:
            self._doubt(best, f"{student} sent {len(best)} different notebooks at once", frozenset([student]))
        elif best:
            self.result.counted[student] = best[0]
            chosen_over = [file for file in settled if not self._objection(student, file)]
            self.result.attempts[student] = self._in_order(best[0], usable + chosen_over)
        self.result.beside[student] = [file for file in files if best and file.fault == NOT_A_NOTEBOOK]
        others = [file for file in files if file.fault != NOT_A_NOTEBOOK and file not in best]
        for file in others or ([] if best else files[:1]):
            objection = objections[file.number]
            if not best:
                self._doubt([file], objection, frozenset([student]))
            elif (objection or not file.claimed_assignment) and self._is_after(file, best[0]):
                why = objection or "it does not look like this assignment"
                self._doubt([file], f"it came after file {best[0].number}, but {why}", frozenset([student]))
            elif file.fault and not self._is_after(best[0], file):
                self._doubt([file], file.fault, frozenset([student]))
            elif not self.upload(file).sender and (classmates := self._others(student, file)):
                # Nothing but its name ties a plain file to this student, so it may be the other's only work.
                self._doubt([file], objection, classmates)
            else:
                self.result.superseded.append(file)
                if file not in usable and not self._others(student, file):
                    self.result.beside[student].append(file)

    def _is_nothing(self, file: Arrival) -> bool:
        copy = self.received.copy_of(file)
        return file.fault == NOT_A_NOTEBOOK and copy.exists() and holds_no_answer(copy)

    def _in_order(self, counted: Arrival, files: list[Arrival]) -> list[list[Arrival]]:
        """The attempts up to the one that counts, oldest first. A corrected row from paper is no attempt."""
        attempts = {counted.digest: [counted]}
        files = [file for file in files if not (counted.on_paper or file.on_paper or file is counted)]
        while files:
            latest = self._latest(files)
            for file in latest:
                if file.digest in attempts or self._latest([file, counted]) != [file]:
                    attempts.setdefault(file.digest, []).append(file)
            files = [file for file in files if file not in latest]
        return list(reversed(attempts.values()))

    def _sent(self, file: Arrival) -> datetime | None:
        return max(file.handed_in(self.issued.assignment.clock.zone), default=None)

    def _is_after(self, file: Arrival, other: Arrival) -> bool:
        first, second = self._sent(other), self._sent(file)
        return second > first if first and second else file.batch > other.batch

    def _latest(self, files: list[Arrival]) -> list[Arrival]:
        """The last to be handed in; several, if nothing tells them apart."""

        def keep(key: Callable[[Arrival], float], within: float = 0) -> list[Arrival]:
            last = max(map(key, files), default=0)
            return [file for file in files if key(file) >= last - within]

        if all(self.upload(file).serial for file in files):
            files = keep(lambda file: self.upload(file).serial or 0)
        if all(map(self._sent, files)):
            files = keep(lambda file: _seconds(str(self._sent(file))), _SAME_MOMENT)
        files = keep(lambda file: _seconds(file.saved), _SAME_MOMENT)
        files = keep(lambda file: file.batch)
        if len({_copy(file)[0] for file in files}) == 1:
            files = keep(lambda file: _copy(file)[1])
        return files


def _seconds(time: str) -> float:
    return (datetime.fromisoformat(time) - datetime(2000, 1, 1)).total_seconds()


def _copy(arrival: Arrival) -> tuple[str, int]:
    """A second file of one name is saved as "name-1" or "name (1)"."""
    match = re.fullmatch(r"(.*?)(?:-(\d\d?)| ?\((\d\d?)\))\.ipynb", arrival.path)
    return (match[1], int(match[2] or match[3])) if match else (arrival.path.removesuffix(".ipynb"), 0)
