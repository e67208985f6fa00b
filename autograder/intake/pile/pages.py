"""Where every scanned page stands, worked out from the history: whose it is, and which scan of it counts."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from assignments.issued import Issued
from assignments.scanned.layout import Printing, Space
from assignments.scanned.printings import owner_of, stored_printing

from ...scans.readings import PageReading, PartReading, answers, same_paper
from .batches import PilePage, pages_of

UNFITTED = 0.2  # the most that the reader gives for the quality of a page which it could not straighten
_CLEARLY_BETTER = 0.05  # so that scanning the pile again does not bring back doubts that were settled


@dataclass(frozen=True)
class Leaf:
    """The scans of one piece of paper, in their order of coming."""

    scans: tuple[PilePage, ...]

    @property
    def paper(self) -> str:
        """The same, however often it is scanned again."""
        return f"{self.scans[0].kept}/{self.scans[0].index}"

    @property
    def best(self) -> PilePage:
        best = self.scans[0]
        for scan in self.scans[1:]:
            gain = scan.reading.quality - best.reading.quality
            if gain > _CLEARLY_BETTER or gain > -_CLEARLY_BETTER and _doubts(scan) < _doubts(best):
                best = scan
        return best


@dataclass
class Bundle:
    """What has come of one printing, by page. Two `leaves` for a page are differently filled copies.

    `gone` holds a person's word on a page that has not come: "blank" or "lost".
    """

    printing: Printing
    leaves: dict[int, list[Leaf]] = field(default_factory=dict)
    gone: dict[int, str] = field(default_factory=dict)

    def absent(self, space: Space) -> list[int]:
        return [n for n in pages_with(space) if n not in self.leaves and self.gone.get(n) != "blank"]

    def reading(self, space: Space) -> PartReading | None:
        found = (self.leaves[n][0].best.reading for n in pages_with(space) if n in self.leaves)
        return answers(found).get(space.name)

    def is_answered(self, space: Space) -> bool:
        part = self.reading(space)
        return bool(part and (part.text or part.doubt)) and not self.absent(space)


def pages_with(space: Space) -> list[int]:
    return sorted({space.page, space.plot.page if space.plot else space.page})


class Pile:
    """`scans` go by number, and `bundles` by student. Use it only while the course is locked."""

    def __init__(self, issued: Issued) -> None:
        self.issued = issued
        self.scans: dict[int, PilePage] = {}
        self.ignored: set[int] = set()
        self.bundles: dict[str, list[Bundle]] = {}
        self._chosen: dict[int, int] = {}  # for each, the number of the last scan that it was chosen over
        self._gone: dict[tuple[str, int], str] = {}
        for event in issued.course.history.standing(issued.name, "collect"):
            self._take(event.facts.get("pile", {}))
        self._sort()

    def _take(self, facts: dict[str, Any]) -> None:
        """A word about a scan whose batch has been taken back does nothing."""
        course, name = self.issued.course, self.issued.name
        for batch, kept in facts.get("again", ()):
            self.scans = {p.number: p for p in pages_of(course, name, batch) if p.kept == kept} | self.scans
        self.scans = dict(sorted(self.scans.items()))
        if came := pages_of(course, name, facts["batch"]) if "batch" in facts else ():
            files = {page.file for page in came}  # one that was refused may have been copied again
            self.scans = {n: page for n, page in self.scans.items() if page.index or page.file not in files}
            self.scans |= {page.number: page for page in came}
        named = pages_of(course, name, facts["named"]) if "named" in facts else ()
        self.scans |= {page.number: page for page in named if page.number in self.scans}
        for number in facts.get("use", ()):
            self._chosen.pop(number, None)
            self._chosen[number] = max(self.scans, default=0)
        self.ignored -= {*facts.get("use", ()), *(page.number for page in named)}
        self.ignored |= set(facts.get("ignore", ()))
        self._gone |= {(key, page): word for key, page, word in facts.get("gone", ())}

    def _sort(self) -> None:
        by_printing: dict[str, dict[int, list[PilePage]]] = defaultdict(lambda: defaultdict(list))
        for scan in self.having("known"):
            by_printing[scan.reading.printing][scan.reading.page].append(scan)
        for key, pages in by_printing.items():
            printing = stored_printing(self.issued.course, key)
            if printing and printing.edition != self.issued.edition:
                other = PageReading("foreign", "It was printed before the problems were replaced.")
            elif not (printing and (owner := owner_of(self.issued, printing))):
                other = PageReading("unknown", "It is no longer clear whom it was printed for.")
            else:
                leaves = {page: self._leaves(scans) for page, scans in sorted(pages.items())}
                gone = {
                    n: self._gone[key, n] for n in range(len(printing.pages) + 1) if (key, n) in self._gone
                }
                self.bundles.setdefault(owner.id, []).append(Bundle(printing, leaves, gone))
                continue
            self.scans |= {s.number: replace(s, reading=other) for scans in pages.values() for s in scans}

    def _leaves(self, scans: list[PilePage]) -> list[Leaf]:
        papers: list[list[PilePage]] = []
        fitted = [scan for scan in scans if scan.reading.quality > UNFITTED or scan.number in self._chosen]
        for scan in fitted or [max(scans, key=lambda scan: scan.reading.quality)]:
            same = [each for each in papers if any(same_paper(scan.reading, s.reading) for s in each)]
            if same:
                same[0].append(scan)
            else:
                papers.append([scan])
        chosen = [(n, each) for n in self._chosen for each in papers if any(s.number == n for s in each)]
        if chosen:
            number, kept = chosen[-1]
            papers = [kept, *(p for p in papers if p is not kept and p[0].number > self._chosen[number])]
        return [Leaf(tuple(each)) for each in papers]

    def having(self, state: str) -> list[PilePage]:
        """But for those that are ignored."""
        return [s for s in self.scans.values() if s.reading.state == state and s.number not in self.ignored]

    def leaves(self) -> Iterator[Leaf]:
        pages = (each for own in self.bundles.values() for bundle in own for each in bundle.leaves.values())
        return (leaf for leaves in pages for leaf in leaves)

    def gaps(self, student: str) -> Iterator[tuple[Bundle, int]]:
        """The pages that have not come, and may hold an answer which is on no other printing of their sheets."""
        bundles = self.bundles.get(student, [])
        for bundle in bundles:
            others = [each for each in bundles if each is not bundle]
            answered = {s.name for each in others for s in each.printing.spaces if each.is_answered(s)}
            for page in range(1, len(bundle.printing.pages) + 1):
                spaces = bundle.printing.spaces_on(page)
                if page not in bundle.leaves and any(space.name not in answered for space in spaces):
                    yield bundle, page

    def missing(self, student: str) -> list[int]:
        """Those of their gaps on which nobody has given their word."""
        return sorted({page for bundle, page in self.gaps(student) if page not in bundle.gone})

    def rivals(self, student: str) -> list[list[PilePage]]:
        """For each page with answers that came in differently filled copies, the best scan of each."""
        return [
            [leaf.best for leaf in leaves]
            for bundle in self.bundles.get(student, [])
            for page, leaves in bundle.leaves.items()
            if len(leaves) > 1 and bundle.printing.spaces_on(page)
        ]

    def lacking(self) -> list[str]:
        """Those whom an unknown page could belong to."""
        everyone = (student.id for student in self.issued.course.students if self.issued.has(student.id))
        return [student for student in everyone if student not in self.bundles or self.missing(student)]


def _doubts(scan: PilePage) -> int:
    return sum(bool(part.doubt) for part in scan.reading.parts.values())
