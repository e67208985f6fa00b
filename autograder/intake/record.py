"""What has been collected for an assignment, worked out by going through the history from its start."""

from collections import defaultdict
from copy import deepcopy
from datetime import datetime

from assignments.course_folder import Course

from .arrivals import SCANS, UNCOLLECTED, Arrival, Participant, Received, received_folder
from .file_names import Directory
from .receiving import NOTHING, Facts, FileNumbers
from .upkeep import saved_record


class IntakeRecord:
    def __init__(self, course: Course, name: str) -> None:
        saved_record(course, name)
        history = course.history
        self.directory = Directory(course.students + course.dropped, name)
        self.received, self.numbers = Received(received_folder(course, name)), FileNumbers()
        for event in history.ever(name, "record", "collect"):
            for row in event.facts.get("record", {}).get("arrivals", ()) or event.facts.get("came", ()):
                self.numbers[row["path"], row["digest"]] = row["number"]
            self.numbers |= {(SCANS, key): number for key, number, _ in event.facts.get("printings", ())}
            self.numbers |= {(path, time): number for path, time, number in event.facts.get("expected", ())}
        self._numbered, self._waiting = set(self.numbers), list[Facts]()
        for event in history.events:
            facts = event.facts
            if "moves" in facts:
                for number, student in facts.get("named", {}).get(name, ()):
                    if file := self.received.find(number):
                        file.named = student
                self.received.rename(facts["moves"])
            elif event.assignment != name or event.number in history.undone:
                continue
            elif event.kind == "record":
                self.received = Received.from_json(self.received.folder, deepcopy(facts["record"]))
            elif event.kind == "collect":
                self.take(facts, event.number)
                self.settle(facts)
            elif event.kind == "placed":
                for table, changes in facts.items():
                    merged = getattr(self.received, table) | deepcopy(changes)
                    setattr(self.received, table, {k: v for k, v in merged.items() if v is not None})

    def expected(self) -> list[tuple[str, str, int]]:
        """The numbers that were given to work which Moodle has and we lack, and are in no entry yet."""
        new = (key for key in self.numbers if key not in self._numbered and key[0].endswith(UNCOLLECTED))
        return [(*key, self.numbers[key]) for key in new]

    def take(self, facts: Facts, entry: int) -> list[Arrival]:
        """One download. Returns its files, new or not."""
        received, count = self.received, len(self.received.arrivals)
        # A student's row on paper replaces any that they had, and so does the word that they were absent.
        rows = facts.get("rows", ())
        earlier = [f for f in received.arrivals if f.on_paper and not f.printing and f.claimed_id in rows]
        for file in earlier:
            file.withdrawn = True
        batch = self._next_batch()
        seen = [self._came(row, batch) for row in facts.get("came", ())]
        chosen = {file.claimed_id: file for file in earlier if file.chosen}
        for file in seen if chosen else ():
            if (before := chosen.get(file.claimed_id)) and before is not file:
                file.owner, file.chosen, file.overrules = before.owner, True, before.overrules
                before.owner, before.chosen = "", False
        if "worksheet" in facts:
            self._worksheet(facts["worksheet"], seen, entry)
        else:
            self._meet_expected(received.arrivals[count:])
        for key, number, new in facts.get("printings", ()):
            if scans := received.find(number):
                scans.ignored &= not new  # or a student who sat it later would lose their work in silence
            else:
                received.add(
                    Arrival(number, batch, SCANS, NOTHING, "1980-01-01", withdrawn=True, printing=key)
                )
        waiting, self._waiting = self._waiting, []
        for word in waiting:
            self.settle(word)
        return seen

    def settle(self, facts: Facts) -> None:
        """A word about a file whose download has been taken back waits, in case another download has it."""
        received = self.received
        for key in ("assign", "ignore", "stated"):
            for each in facts.get(key, ()):
                if not received.find(each if key == "ignore" else each[0]):
                    self._waiting.append({key: [each]})
        for number, student in facts.get("assign", ()):
            if file := received.find(number):
                for other in received.arrivals:
                    other.chosen = other.chosen and other.owner != student
                file.owner, file.chosen, file.overrules = student, True, len(received.arrivals)
                file.ignored = file.withdrawn = False
        for file in filter(None, map(received.find, facts.get("ignore", ()))):
            file.ignored = True
        for number, time in facts.get("stated", ()):
            if file := received.find(number):
                file.stated_time = time
        received.notebooks_only = facts.get("notebooks_only", received.notebooks_only)

    def _next_batch(self) -> int:
        return max((file.batch for file in self.received.arrivals), default=0) + 1

    def _came(self, row: Facts, batch: int) -> Arrival:
        if not (file := self.received.find(row["number"])):
            claims = {key: row.get(key) for key in ("claimed_id", "claimed_assignment")}
            file = Arrival(row["number"], batch, row["path"], "", "", row.get("fault", ""), **claims)  # type: ignore[arg-type]
            self.received.add(file)
        file.digest, file.withdrawn, file.time_fault = row["digest"], False, row.get("time_fault", "")
        if row["saved"] > file.saved:
            file.saved, file.batch = row["saved"], batch
        for clock, zoned in row.get("times", ()):
            # An early record's time may have had a zone, which it did not keep.
            if zoned or file.times or not file.sent or "not_at" in row:
                file.note_time(clock, zoned)
        if len(file.times) > 1:
            file.times.pop(row.get("not_at", ""), None)
        return file

    def _sender(self, file: Arrival) -> str:
        return self.directory.upload(file.path).sender

    def _worksheet(self, sheet: Facts, seen: list[Arrival], entry: int) -> None:
        """Moodle gives the time of each student's present work: the files in `seen`, or else their newest."""
        received, files, downloaded = self.received, defaultdict(list), {file.number for file in seen}
        for file in received.arrivals:
            files[self._sender(file)].append(file)
        rows = [Participant(**row) for row in sheet["rows"]]
        received.participants |= {row.number: row for row in rows}
        for row in rows:
            was, until = received.granted.pop(row.number, ("", 0)), sheet["extensions"].get(row.number)
            if until:
                received.granted[row.number] = was if was[0] == until else (until, entry)
            if not (time := sheet["times"].get(row.number)):
                continue
            own, clock = files[f"moodle {row.number}"], time[0]
            missing = [file for file in own if file.is_awaited]
            present = [file for file in own if file.number in downloaded]
            present = present or _timed_by(clock, [file for file in own if file not in missing])
            for file in present:
                file.note_time(*time)
            for file in missing:
                file.withdrawn = file.withdrawn or bool(present) and max(file.times) <= clock
            if not present and not any(clock in file.times for file in missing):
                self._expect(f"{row.name}_{row.number}", clock).note_time(*time)

    def _meet_expected(self, new: list[Arrival]) -> None:
        """Files that come after their worksheet take the time that it gave."""
        files = self.received.arrivals
        expected = {self._sender(f): f for f in files if f.is_awaited and not f.withdrawn}
        for file in new if expected else ():
            if awaited := expected.get(self._sender(file)):
                file.times, awaited.withdrawn = dict(awaited.times), True

    def _expect(self, stem: str, clock: str) -> Arrival:
        """Stands for work that Moodle has and we lack, until it is collected or ignored."""
        path, time = f"{stem}_assignsubmission_file/{UNCOLLECTED}", datetime.fromisoformat(clock)
        fault = f"Moodle has work from {time:%d %B, %H:%M} that has not been collected; give a new zip"
        number = self.numbers.of(path, clock)
        return self.received.add(Arrival(number, self._next_batch(), path, NOTHING, clock, fault))


def _timed_by(clock: str, files: list[Arrival]) -> list[Arrival]:
    """The files collected earlier that a worksheet's time can be that of."""
    newest = max((file.batch for file in files), default=0)
    same = [file for file in files if clock in file.times]
    return same or [file for file in files if file.batch == newest and not file.times]
