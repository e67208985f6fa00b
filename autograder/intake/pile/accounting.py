"""Every scanned page accounted for, in words."""

from collections import Counter
from collections.abc import Collection, Iterator

from assignments.messages import Message, remedy
from assignments.roster.students import listed

from .batches import PilePage
from .pages import Pile
from .transcripts import transcribe

_MOST_LINES = 30


def scan_fates(pile: Pile) -> dict[int, tuple[str, str]]:
    """By number: whose each scan is, if anyone's, and what has become of it."""
    found = {n: ("", f"{s.reading.state}. {s.reading.why}".strip(". ")) for n, s in pile.scans.items()}
    owners = {bundle.printing.key: (who, bundle) for who, own in pile.bundles.items() for bundle in own}
    for scan in pile.having("known"):
        student, bundle = owners[scan.reading.printing]
        best = [leaf.best.number for leaf in bundle.leaves[scan.reading.page]]
        if scan.number not in best:
            fate = f"seen twice, and scan {best[0]} counts"
        else:
            fate = "counts" if len(best) == 1 else "one of its differently filled copies"
        found[scan.number] = student, f"page {scan.reading.page} of {student}, {fate}"
    return found | {number: ("", "ignored") for number in pile.ignored if number in found}


def tally(pile: Pile) -> str:
    known = pile.having("known")
    pages = len({(scan.reading.printing, scan.reading.page) for scan in known})
    counts = {
        "known": pages,
        "seen twice": len(known) - pages,
        "blank": len(pile.having("blank")),
        "of another assignment or edition": len(pile.having("foreign")),
        "unknown": sum(not scan.refused for scan in pile.having("unknown")),
        "refused": sum(scan.refused for scan in pile.having("unknown")),
        "ignored": len(pile.ignored & set(pile.scans)),
    }
    return (
        f"{len(pile.scans)} scanned page(s): {', '.join(f'{n} {what}' for what, n in counts.items() if n)}."
    )


def remarks(pile: Pile, counted: Collection[str]) -> Iterator[str]:
    """What the instructor should know, and need not act on. `counted` are those whose scans are their work."""
    for why, count in Counter(scan.reading.why for scan in pile.having("foreign")).items():
        first = next(scan for scan in pile.having("foreign") if scan.reading.why == why)
        yield f"Not marked: {first}{f' and {count - 1} more' * (count > 1)}. {why}"
    if unused := [student for student in counted if transcribe(pile, student).blank]:
        yield Message(
            f"Nothing is answered on the sheets of {listed(unused, 30)}, which score 0.",
            remedy("find the file to ignore, if one was absent", "collect", pile.issued.name, list=True),
        )
    if absent := [student for student in pile.lacking() if student not in pile.bundles]:
        yield f"No page has been scanned for {listed(absent, 30)}."


def unknown_ways(pile: Pile, scan: PilePage) -> Message:
    name, number = pile.issued.name, scan.number
    ways = [remedy("name it", "collect", name, name_scan=f"{number}=ID:PAGE")] * (not scan.refused)
    why = f"Scan {number} ({scan.source}) is {'refused' if scan.refused else 'unknown'}. {scan.reading.why}"
    return Message(why, *ways, remedy("ignore it", "collect", name, ignore_scan=str(number)))


def to_settle(pile: Pile, counted: Collection[str]) -> Iterator[str]:
    name, unknown = pile.issued.name, pile.having("unknown")
    if missing := [f"{student}:{page}" for student in counted for page in pile.missing(student)]:
        which = missing[0] if len(missing) == 1 else "ID:PAGE"
        why = f"{len(missing)} page(s) with answers are missing: {listed(missing, 100)}."
        yield Message(
            why,
            remedy("take in a scan of one", "collect", name, "FILE"),
            remedy("say that one is blank", "collect", name, blank=which),
            remedy("say that one is lost", "collect", name, lost=which),
        )
    for student in counted:
        for copies in pile.rivals(student):
            why = f"Page {copies[0].reading.page} of {student} came in differently filled copies: "
            ways = (remedy(f"mark scan {s.number}", "collect", name, use_scan=str(s.number)) for s in copies)
            yield Message(f"{why}{' and '.join(map(str, copies))}.", *ways)
    yield from (unknown_ways(pile, scan) for scan in unknown[:_MOST_LINES])
    if len(unknown) > _MOST_LINES:
        more = f"{len(unknown) - _MOST_LINES} more are unknown."
        yield Message(more, remedy("list them", "collect", name, list=True))


def held_up(pile: Pile) -> dict[str, str]:
    """By student, why their score waits for an unknown page."""
    if not (unknown := pile.having("unknown")):
        return {}
    first, more = unknown_ways(pile, unknown[0]), f", or any of {len(unknown) - 1} more" * (len(unknown) > 1)
    why = Message(f"{first.cause} It may be theirs{more}.", *first.remedies)
    return dict.fromkeys(pile.lacking(), why)


def pages_of_student(pile: Pile, student: str) -> Iterator[str]:
    for number, (owner, fate) in scan_fates(pile).items():
        if owner == student:
            scan = pile.scans[number]
            yield f"Scan {number}, {scan.source}: {fate}{', as named by hand' * scan.named}."
    for bundle, page in pile.gaps(student):
        yield f"Page {page} is {f'said to be {bundle.gone[page]}' if page in bundle.gone else 'missing'}."
