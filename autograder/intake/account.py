"""What was collected, and what is left to decide, in words."""

from collections.abc import Iterator

from assignments.roster.students import listed

from .placing import Collected


def account(collected: Collected, list_all: bool = False) -> Iterator[str]:
    matches, received = collected.matches, collected.received

    def with_files(students: list[str]) -> str:
        return listed([f"{student} (file {matches.counted[student].number})" for student in students], 100)

    if list_all:
        yield from _fates(collected)
    yield (
        f"{len(matches.counted)} of {collected.class_size} students have a collected notebook; "
        f"{len(collected.changed)} are new or changed."
    )
    if matches.superseded:
        yield f"{len(matches.superseded)} earlier or extra notebook(s) are kept in {received.folder} (see --list)."
    if (
        others := [file for files in matches.beside.values() for file in files if file.fault]
    ) and not received.notebooks_only:
        yield f"{len(others)} other file(s), such as {others[0].path}, cannot be marked."
        yield "  Any marks that their senders lose go to review. If they are only working, give --notebooks-only."
    if matches.strays:
        yield f"Not notebooks, and named after nobody: {listed([file.path for file in matches.strays])}."
    for student, files in matches.dropped.items():
        yield f"Set aside, since {student} has dropped: {listed([str(file) for file in files])}."
    if collected.late:
        yield f"Marked late by the platform: {with_files(collected.late)}."
        yield "  It does not say how late. Where that matters they go to review, until you give --time N=TIME."
    if collected.emptied:
        yield f"Not in this spreadsheet, but still counted from an earlier one: {with_files(collected.emptied)}."
        yield "  If one was typed on the wrong row, put absent under handed_in there, and collect again."
    if collected.untimed:
        yield f"{len(collected.untimed)} came with no time of handing in, and so get no late penalty."
        if any("_assignsubmission_" in matches.counted[student].path for student in collected.untimed):
            yield "  Moodle's grading worksheet has the times: give it with --worksheet FILE."
    if collected.assumed_zone:
        yield f"Times were read as {collected.assumed_zone}. If the platform's clock is another, give --timezone."


def next_commands(collected: Collected) -> Iterator[str]:
    matches, received = collected.matches, collected.received
    if matches.doubts:
        yield f"\n{len(matches.doubts)} file(s) need your decision, and are not marked until then:"
        for doubt in matches.doubts:
            yield f"{doubt.arrival.number:>5}  {doubt.arrival.path}\n       {doubt.reason}"
        yield f"\nThe files are in {received.folder}, by number. Settle each with one of:"
        yield from (
            f"  {received.command(how).strip('`')}" for how in ("--assign NUMBER=ID", "--ignore NUMBER")
        )
    yield f"Next: {received.command().strip('`').replace('collect', 'grade', 1)}"


def _fates(collected: Collected) -> Iterator[str]:
    matches, fates = collected.matches, dict[int, str]()
    for student, attempts in matches.attempts.items():
        fates |= {file.number: f"an earlier attempt by {student}" for copies in attempts for file in copies}
    for what, by_student in (("came with the work of", matches.beside), ("set aside for", matches.dropped)):
        fates |= {file.number: f"{what} {student}" for student, files in by_student.items() for file in files}
    fates |= {arrival.number: f"counts for {student}" for student, arrival in matches.counted.items()}
    fates |= {doubt.arrival.number: "not settled" for doubt in matches.doubts}
    for arrival in collected.received.arrivals:
        fate = "ignored" if arrival.ignored else fates.get(arrival.number, "not used")
        yield f"{arrival.number:>5}  {arrival.path}: {fate}"
