"""What was collected, and what is left to decide, in words."""

from collections.abc import Iterator

from assignments.messages import Message, remedy, with_option
from assignments.roster.students import listed

from .arrivals import Received
from .choosing import Matches
from .pile.accounting import remarks, scan_fates, tally, to_settle
from .placing import Collected


def account(collected: Collected, list_all: bool = False) -> Iterator[str]:
    matches, received, pile = collected.matches, collected.received, collected.pile

    def with_files(students: list[str]) -> str:
        return listed([f"{student} (file {matches.counted[student].number})" for student in students], 100)

    if list_all:
        yield from (
            f"{n:>5}  {received.arrival(n).path}: {fate}" for n, fate in fates(matches, received).items()
        )
        for n, (_, fate) in scan_fates(pile).items():
            yield f"Scan {n:>5}  {pile.scans[n].source}: {fate}"
    work = "collected work" if pile.scans else "a collected notebook"
    yield (
        f"{len(matches.counted)} of {collected.class_size} students have {work}; "
        f"{len(collected.changed)} are new or changed."
    )
    if collected.repeated:
        yield f"Collected before, and not read again: {listed(collected.repeated)}."
    if pile.scans:
        yield tally(pile)
        yield from remarks(pile, collected.scanned)
    if matches.superseded:
        kept = f"{len(matches.superseded)} earlier or extra notebook(s) are kept in {received.folder}."
        yield Message(kept, received.settling("list every file", list=True))
    if (
        others := [file for files in matches.beside.values() for file in files if file.fault]
    ) and not received.notebooks_only:
        yield f"{len(others)} other file(s), such as {others[0].path}, cannot be marked."
        only = received.settling("say that they hold only working", notebooks_only=True)
        yield Message("Any marks that their senders lose go to review.", only)
    if matches.strays:
        yield f"Not notebooks, and named after nobody: {listed([file.path for file in matches.strays])}."
    for student, files in matches.dropped.items():
        yield f"Set aside, since {student} has dropped: {listed([str(file) for file in files])}."
    if collected.late:
        yield f"Marked late by the platform: {with_files(collected.late)}."
        time = received.settling("give a file's time", time="N=TIME")
        yield Message("It does not say how late. Where that matters they go to review.", time)
    if collected.emptied:
        yield f"Not in this spreadsheet, but still counted from an earlier one: {with_files(collected.emptied)}."
        yield "  If one was typed on the wrong row, put absent under handed_in there, and collect again."
    if collected.untimed:
        yield f"{len(collected.untimed)} came with no time of handing in, and so get no late penalty."
        if any("_assignsubmission_" in matches.counted[student].path for student in collected.untimed):
            yield Message(
                "Moodle's grading worksheet has them.", received.settling("take them", worksheet="FILE")
            )
    if received.extensions:
        yield f"Extensions granted in Moodle: {listed(sorted(received.extensions), 30)}."
    if collected.assumed_zone:
        zone = with_option("read them by another clock", timezone="ZONE")
        yield Message(f"Times were read as {collected.assumed_zone}.", zone)


def next_commands(collected: Collected) -> Iterator[str]:
    matches, received = collected.matches, collected.received
    yield from to_settle(collected.pile, collected.scanned)
    if matches.doubts:
        yield f"\n{len(matches.doubts)} file(s) need your decision, and are not marked until then:"
        for doubt in matches.doubts:
            yield f"{doubt.arrival.number:>5}  {doubt.arrival.path}\n       {doubt.reason}"
        give = received.settling("give one to a student", assign="NUMBER=ID")
        ignore = received.settling("ignore one", ignore="NUMBER")
        yield Message(f"The files are in {received.folder}, by number.", give, ignore)
    if collected.entry:
        yield Message("", remedy("take this back", "undo", str(collected.entry)))
    yield Message("", remedy("mark the work", "grade", received.folder.name))


def fates(matches: Matches, received: Received) -> dict[int, str]:
    """What has become of each file, by its number."""
    found = {file.number: "ignored" if file.ignored else "not used" for file in received.arrivals}
    for student, attempts in matches.attempts.items():
        found |= {file.number: f"an earlier attempt by {student}" for copies in attempts for file in copies}
    for what, by_student in (("came with the work of", matches.beside), ("set aside for", matches.dropped)):
        found |= {file.number: f"{what} {student}" for student, files in by_student.items() for file in files}
    found |= {arrival.number: f"counts for {student}" for student, arrival in matches.counted.items()}
    return found | {doubt.arrival.number: "not settled" for doubt in matches.doubts}
