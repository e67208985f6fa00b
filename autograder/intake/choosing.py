"""Which of a student's files counts, and which files the instructor has to settle."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from assignments.issued import Issued

from ..reading.submitted_folder import holds_no_answer, read_file
from .archives import NOT_A_NOTEBOOK
from .arrivals import Arrival, Received
from .senders import Origin, Students, origins

_SAME_MOMENT = 2  # seconds; a zip keeps times no more finely


@dataclass(frozen=True)
class Doubt:
    """A file that the instructor has to settle, and the students whose scores wait for that."""

    arrival: Arrival
    reason: str
    students: Students


@dataclass
class Matches:
    """By student: the notebook that is `counted`, all their `attempts` as identical copies, and what came `beside`."""

    origins: dict[int, Origin]
    counted: dict[str, Arrival] = field(default_factory=dict)
    attempts: dict[str, list[list[Arrival]]] = field(default_factory=dict)
    beside: dict[str, list[Arrival]] = field(default_factory=dict)
    dropped: dict[str, list[Arrival]] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    superseded: list[Arrival] = field(default_factory=list)
    strays: list[Arrival] = field(default_factory=list)  # nobody's, and not notebooks


def match(issued: Issued, received: Received) -> Matches:
    return _Chooser(issued, received).match()


class _Chooser:
    def __init__(self, issued: Issued, received: Received) -> None:
        self.issued, self.received, self.course = issued, received, issued.course
        self.origins = origins(issued, received)
        self.result = Matches(self.origins)

    def match(self) -> Matches:
        owned, unowned = defaultdict(list), defaultdict(list)
        for file in self.received.arrivals:
            if not (origin := self.origins.get(file.number)) or file.ignored:
                continue
            file.late = origin.upload.late
            # Where classmates' times are known, one file with none is not simply on time.
            if self.received.participants and origin.upload.platform == "moodle" and not file.times:
                file.time_fault = "No worksheet from Moodle gives the time of this file."
            if origin.owner:
                owned[origin.owner].append(file)
            elif origin.doubt:
                unowned[origin.upload.sender or file.number, origin.doubt].append(file)
            else:
                self.result.strays.append(file)
        for student, files in owned.items():
            if self.course.student(student):
                self._choose(student, files)
            else:
                self.result.dropped[student] = files
        for files in unowned.values():
            # The pictures that came with a notebook will go where it does.
            for file in [file for file in files if file.fault != NOT_A_NOTEBOOK] or files[:1]:
                self._query(file, self.origins[file.number], owned)
        self.result.doubts.sort(key=lambda doubt: doubt.arrival.number)
        return self.result

    def _query(self, file: Arrival, origin: Origin, owned: dict[str, list[Arrival]]) -> None:
        """A classmate's notebook holds up only those who have nothing else to go on."""
        waiting, counted = set(origin.suspects), self.result.counted
        if origin.sender:
            waiting -= set(counted)
            own = counted.get(origin.sender)
            overruled = own and own.chosen and file.order <= own.overrules
            if not own or not overruled and (self._is_after(file, own) or self._is_blank(own)):
                waiting.add(origin.sender)
        enrolled = Students(filter(self.course.student, waiting))
        suspects = list(filter(self.course.student, origin.suspects))
        if origin.suspects and not (enrolled or suspects):
            self.result.dropped.setdefault(min(origin.suspects), []).append(file)
        elif not enrolled and any(file.digest == each.digest for who in suspects for each in owned[who]):
            self.result.superseded.append(file)
        else:
            self.result.doubts.append(Doubt(file, origin.doubt, enrolled))

    def _doubt(self, files: list[Arrival], reason: str, student: str) -> None:
        self.result.doubts += [Doubt(file, reason, Students([student])) for file in files]

    def _is_blank(self, arrival: Arrival) -> bool:
        copy = self.received.copy_of(arrival)
        return (
            not (arrival.on_paper or arrival.fault) and copy.exists() and read_file(copy, self.issued).blank
        )

    def _objections(self, files: list[Arrival]) -> dict[int, str]:
        """By file number. Students upload the notebook as it was handed out, after or beside their work."""
        blank = {file.number for file in files if len(files) > 1 and not file.owner and self._is_blank(file)}
        objections = {file.number: self._objection(file) for file in files}
        if others := [file for file in files if file.number not in blank]:
            for number in blank:
                objections[number] = objections[number] or f"it has no answers; see {others[-1]}"
        return objections

    def _objection(self, arrival: Arrival) -> str:
        if arrival.owner:
            return ""
        if not arrival.fault and arrival.claimed_assignment not in (None, self.issued.name):
            return f"the notebook is for the assignment '{arrival.claimed_assignment}'"
        return arrival.fault

    def _choose(self, student: str, files: list[Arrival]) -> None:
        overruled = max((file.overrules for file in files if file.chosen), default=0)
        # Work that has yet to come was not among what the instructor chose from.
        settled = [file for file in files if file.order <= overruled and not (file.chosen or file.is_awaited)]
        self.result.superseded += [file for file in settled if not file.fault]
        files = [file for file in files if file not in settled]
        # The page that was handed out matters only if nothing else came.
        files = [file for file in files if not self._is_nothing(file)] or files
        objections = self._objections(files)
        usable = [file for file in files if not objections[file.number]]
        # A scratch notebook may come with the assignment's own.
        usable = [file for file in usable if file.claimed_assignment or file.owner] or usable
        # When a sheet was typed in says nothing of when it was handed in, and it may be on the wrong row.
        paper = self._latest([file for file in usable if file.on_paper and not file.printing])
        paper += [file for file in usable if file.printing]
        sent = self._latest([file for file in usable if not file.on_paper])
        best = sorted(paper + sent, key=lambda file: file.order)
        kinds = dict.fromkeys(map(_kind, sent + paper))
        if len(kinds) > 1:
            self._doubt(best, f"{student} has both {' and '.join(kinds)}", student)
        elif rivals := len({file.digest for file in best}) > 1:
            self._doubt(best, f"{student} sent {len(best)} different notebooks at once", student)
        if len(kinds) > 1 or best and not rivals:
            self.result.counted[student] = best[0]
            chosen_over = [file for file in settled if not self._objection(file)]
            self.result.attempts[student] = self._in_order(best[0], usable + chosen_over)
        pictures = [file for file in files if file.fault == NOT_A_NOTEBOOK and file not in best]
        self.result.beside[student] = pictures[:] if best else []
        others = [file for file in files if file not in pictures + best]
        for file in others or ([] if best else files[:1]):
            objection = objections[file.number]
            if not best:
                self._doubt([file], objection, student)
            elif (objection or not file.claimed_assignment) and self._is_after(file, best[0]):
                why = objection or "it does not look like this assignment"
                self._doubt([file], f"it came after file {best[0].number}, but {why}", student)
            elif file.fault and not self._is_after(best[0], file):
                self._doubt([file], file.fault, student)
            else:
                self.result.superseded.append(file)
                if file not in usable:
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

        if all(self.origins[file.number].upload.serial for file in files):
            files = keep(lambda file: self.origins[file.number].upload.serial or 0)
        if all(map(self._sent, files)):
            files = keep(lambda file: _seconds(str(self._sent(file))), _SAME_MOMENT)
        files = keep(lambda file: _seconds(file.saved), _SAME_MOMENT)
        files = keep(lambda file: file.batch)
        if len({_copy(file)[0] for file in files}) == 1:
            files = keep(lambda file: _copy(file)[1])
        return files


def _kind(file: Arrival) -> str:
    return "scanned sheets" if file.printing else "answers on paper" if file.on_paper else "a notebook"


def _seconds(time: str) -> float:
    return (datetime.fromisoformat(time) - datetime(2000, 1, 1)).total_seconds()


def _copy(arrival: Arrival) -> tuple[str, int]:
    """A second file of one name is saved as "name-1" or "name (1)"."""
    match = re.fullmatch(r"(.*?)(?:-(\d\d?)| ?\((\d\d?)\))\.ipynb", arrival.path)
    return (match[1], int(match[2] or match[3])) if match else (arrival.path.removesuffix(".ipynb"), 0)
