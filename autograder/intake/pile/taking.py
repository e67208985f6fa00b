"""Reading a batch of scans, and a person's word on pages, as facts for the history."""

import hashlib
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from assignments.issued import Issued
from assignments.messages import refusal, remedy
from assignments.parallel import Progress
from assignments.roster.students import listed
from assignments.scanned.layout import Printing
from assignments.scanned.printings import owner_of, printings_of
from kinematics_core.errors import InputError

from ...scans.readings import PageReading, Refused
from ..archives import NOT_A_NOTEBOOK, Member, Unpacker
from ..file_names import Directory
from ..receiving import Facts
from .batches import PilePage, scans_folder, spool_batch
from .pages import Pile

SheetPage = tuple[str, int]  # a student, and a page of their sheets


@dataclass(frozen=True)
class PageWords:
    """The instructor's word on scans, by their numbers, and on pages that have not come."""

    name: Mapping[int, SheetPage] = field(default_factory=dict)
    use: Sequence[int] = ()
    ignore: Sequence[int] = ()
    blank: Sequence[SheetPage] = ()
    lost: Sequence[SheetPage] = ()

    def __bool__(self) -> bool:
        return any(vars(self).values())


def sheet_page(text: str) -> SheetPage:
    if not (found := re.fullmatch(r"\s*(.+?)\s*:\s*(\d{1,3})\s*", text)):
        raise InputError(f"'{text}' names no page. Give the student's id and the page's number, as st01:3.")
    return found[1], int(found[2])


class Feeder:
    """One command's dealings with scans. Nothing in the course changes until `keep`.

    `refused` says which files and pages could not be read, and `repeated` names the files that had come before.
    """

    def __init__(self, issued: Issued, spool: Path) -> None:
        self.issued, self.spool, self.pile = issued, spool, Pile(issued)
        self.facts: Facts = {}
        self.words: list[str] = []
        self.refused: list[str] = []
        self.repeated: list[str] = []
        self.printings: dict[str, bool] = {}  # by key, whether any page of it is new
        self.students: set[str] = set()
        self._scans: list[Member] = []
        self._again: set[str] = set()

    def others(self, source: Path, directory: Directory) -> Iterator[Member]:
        """The files of a source that are not scans of our sheets. Those that are wait to be `read`."""
        held, notebooks = [], set[str]()
        spool = self.spool if any(printings_of(self.issued)) else None
        for entry in Unpacker(source, lambda name: bool(directory.mentioned(name)), spool):
            if entry.spooled:
                held.append(entry)
            else:
                notebooks |= set() if entry.fault else {_folder(entry)}
                yield entry
        self._scans = _scans_among(held, directory, notebooks) if held else []
        scans = {entry.spooled for entry in self._scans}
        yield from (entry.unspooled() for entry in held if entry.spooled not in scans)

    def read(self, source: Path, progress: Progress, alone: bool) -> None:
        """Scans that came `alone`, with no notebook, are refused if none of them can be ours."""
        if not self._scans:
            return
        pages = spool_batch(self.spool, self._pages(progress))
        self.refused = [f"{page.source}: {page.reading.why}" for page in pages if page.refused]
        ours = any(page.reading.state in ("known", "unknown") and not page.refused for page in pages)
        if alone and not (ours or self.repeated):
            why = [
                *self.refused,
                *dict.fromkeys(p.reading.why for p in pages if p.reading.state == "foreign"),
            ]
            raise InputError(
                f"No page of {self.issued.name} was found in {source.name}, so nothing was collected. "
                + (" ".join(why[:10]) or "Every page is blank: scan the other side.")
            )
        if pages:
            self.facts |= {"batch": pages[0].batch, "last": pages[-1].number}
            # This batch holds them too, even if the one that they first came in is taken back.
            again = [scan for scan in self.pile.scans.values() if Path(scan.kept).stem in self._again]
            self.facts["again"] = sorted({(scan.batch, scan.kept) for scan in again if not scan.named})
            self.printings |= {s.reading.printing: False for s in again if s.reading.printing}
            self.printings |= {page.reading.printing: True for page in pages if page.reading.printing}
            count = sum(not page.refused for page in pages)
            self.words.append(f"Took in {source.name}, with {count} scanned page(s).")

    def _pages(self, progress: Progress) -> Iterator[tuple[PilePage, bytes]]:
        from ...scans.reader import read_files  # slow to import

        events = self.issued.course.history.ever(self.issued.name, "collect")
        number = max((event.facts.get("pile", {}).get("last", 0) for event in events), default=0)
        known = {Path(scan.kept).stem for scan in self.pile.scans.values() if not scan.refused}
        names: dict[Path, str] = {}
        for entry in self._scans:
            assert entry.spooled
            if entry.fault != NOT_A_NOTEBOOK:
                why = PageReading("unknown", f"{entry.fault[0].upper()}{entry.fault[1:]}.")
                yield PilePage(number := number + 1, entry.path, "", 0, why, refused=True), b""
            elif (digest := _digest(entry.spooled)) in known:
                self.repeated.append(entry.path)
                self._again.add(digest)
            else:
                known.add(digest)
                names[entry.spooled.rename(self.spool / f"{digest}{Path(entry.path).suffix.lower()}")] = (
                    entry.path
                )
        for found in read_files(self.issued, list(names), progress):
            number += 1
            page = number, names[found.path], found.path.name, found.number or 0
            if not isinstance(found, Refused):
                yield PilePage(*page, found.reading), found.picture
                continue
            if not found.number:
                found.path.unlink()
            yield PilePage(*page, PageReading("unknown", found.message), refused=True), b""

    def settle(self, said: PageWords) -> None:
        if said.name:
            named = spool_batch(self.spool, (self._named(n, *page) for n, page in said.name.items()))
            self.facts["named"] = named[0].batch
        for number in said.use:
            if (scan := self._scan(number)).reading.state != "known":
                naming = remedy("name it", "collect", self.issued.name, name_scan=f"{number}=ID:PAGE")
                raise refusal(f"It is not known which page {scan} is.", naming)
            self._note("use", number, f"Chose {scan}.", self._owner(scan))
        if ignored := [self._scan(number) for number in said.ignore]:
            self.facts["ignore"] = self._with_copies(ignored)
            self.words.append(f"Ignored {listed(list(map(str, ignored)), 3)}.")
            self.students |= set(map(self._owner, ignored))
        for word, pages in (("blank", said.blank), ("lost", said.lost)):
            for student_id, page in pages:
                self._gone(self.issued.course.enrolled(student_id).id, page, word)

    def _note(self, key: str, fact: object, words: str, student: str) -> None:
        self.facts.setdefault(key, []).append(fact)
        self.words.append(words)
        self.students.add(student)

    def _scan(self, number: int) -> PilePage:
        if number not in self.pile.scans:
            listing = remedy("list them", "collect", self.issued.name, list=True)
            raise refusal(f"There is no scan {number}.", listing)
        return self.pile.scans[number]

    def _owner(self, scan: PilePage) -> str:
        key, bundles = scan.reading.printing, self.pile.bundles.items()
        return next((who for who, own in bundles if any(each.printing.key == key for each in own)), "")

    def _with_copies(self, scans: Iterable[PilePage]) -> list[int]:
        """To ignore one of two differently filled copies is to ignore every scan of it."""
        numbers = {scan.number for scan in scans}
        pages = (
            each for own in self.pile.bundles.values() for bundle in own for each in bundle.leaves.values()
        )
        copies = ({s.number for s in leaf.scans} for leaves in pages if len(leaves) > 1 for leaf in leaves)
        return sorted(numbers.union(*(each for each in copies if each & numbers)))

    def _named(self, number: int, student_id: str, page: int) -> tuple[PilePage, bytes]:
        from ...scans.reader import read_as

        course, scan = self.issued.course, self._scan(number)
        student = course.enrolled(student_id).id
        if scan.refused:
            raise InputError(f"Nothing could be read of {scan}. {scan.reading.why}")
        printing, path = self._printing(student, page), scans_folder(course, self.issued.name) / scan.kept
        try:
            found = read_as(self.issued, path, scan.index, printing, page)
        except InputError as error:
            raise InputError(f"That cannot be {scan}. {error}") from None
        self.words.append(f"Named {scan} as page {page} of {student}.")
        self.printings[printing.key] = True
        self.students.add(student)
        return replace(scan, reading=found.reading, named=True), found.picture

    def _printing(self, student: str, page: int) -> Printing:
        """The one that lacks that page, or that their other pages are of, or else the last that was printed."""
        found = [bundle.printing for bundle, gap in self.pile.gaps(student) if gap == page]
        found += [bundle.printing for bundle in self.pile.bundles.get(student, ())]
        own = (
            p for p in printings_of(self.issued) if (who := owner_of(self.issued, p)) and who.id == student
        )
        if not (found := found or [each for each in own if each.edition == self.issued.edition]):
            raise InputError(f"No sheets for scanning were printed for {student}.")
        return found[0]

    def _gone(self, student: str, page: int, word: str) -> None:
        if not (keys := [bundle.printing.key for bundle, gap in self.pile.gaps(student) if gap == page]):
            missing = listed(list(map(str, self.pile.missing(student))))
            why = f"Theirs that are missing: {missing}." if missing else "None of theirs is missing."
            why = why if student in self.pile.bundles else "None of their pages has been scanned."
            raise InputError(f"No answers of {student} wait for page {page}. {why}")
        for key in keys:
            self._note("gone", (key, page, word), f"Page {page} of {student} is {word}.", student)

    def keep(self) -> None:
        folder = scans_folder(self.issued.course, self.issued.name)
        for path in self.spool.glob("*.*") if self.facts else ():
            folder.mkdir(parents=True, exist_ok=True)
            if not (folder / path.name).exists():
                path.replace(folder / path.name)


@contextmanager
def feeder(issued: Issued) -> Iterator[Feeder]:
    """Only while the course is locked. The spool is on the course's disk, so to keep a file is to rename it."""
    spool = issued.course.private / ".spool"
    shutil.rmtree(spool, ignore_errors=True)  # left by a command that was killed
    spool.mkdir()
    try:
        yield Feeder(issued, spool)
    finally:
        shutil.rmtree(spool, ignore_errors=True)


def _scans_among(held: list[Member], directory: Directory, notebooks: set[str]) -> list[Member]:
    """A file that shows no code is a student's own, if it came from their account or with their notebook.

    `notebooks` are the folders that hold one.
    """
    from ...scans.reader import is_scan

    uploads = {entry.path: directory.upload(entry.path) for entry in held}
    if not (notebooks or any(upload.sender for upload in uploads.values())):
        return held
    coded = {entry.path for entry in held if entry.spooled and is_scan(entry.spooled)}
    working = notebooks - {_folder(entry) for entry in held if entry.path in coded}
    named = {path for path, upload in uploads.items() if upload.sender or upload.students}

    def is_working(entry: Member) -> bool:
        return entry.path in named or any(
            _folder(entry) == f or f and entry.path.startswith(f"{f}/") for f in working
        )

    return [entry for entry in held if entry.path in coded or not is_working(entry)]


def _folder(entry: Member) -> str:
    return entry.path.rpartition("/")[0]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
