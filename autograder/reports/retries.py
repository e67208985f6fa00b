"""A retry is part of its first assignment: who is offered it, and which score counts on each problem."""

from dataclasses import replace

from assignments.course_folder import Course
from assignments.issued import Issued, issued_names, matching_problems, read_outline
from assignments.messages import Message, message_of

from ..intake.arrivals import Received
from .results import EXCUSED, GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Note, Result, current_results


def retries_of(course: Course, name: str) -> list[str]:
    return [each for each in issued_names(course) if read_outline(course, each).get("retry") == name]


def unsettled(course: Course, name: str) -> dict[str, int]:
    """How many collected files wait for a decision, in an assignment and in each of its retries."""
    counts = {each: len(Received.open(course, each).unsettled) for each in (name, *retries_of(course, name))}
    return {each: count for each, count in counts.items() if count}


def offered(course: Course, first: str, below: float) -> tuple[list[str], list[str]]:
    """Those whose score is below a share, which takes in the absent; and those for whom that is not yet known."""
    found = counted_results(course, first)
    low = [
        each for each in found if each.status != EXCUSED and (each.score or 0) < below * each.max_score - 1e-6
    ]
    unknown = [each.student.id for each in low if each.status == NEEDS_REVIEW]
    return [each.student.id for each in low if each.status != NEEDS_REVIEW], unknown


def counted_results(
    course: Course, name: str, note: Note = lambda message: None, flags: bool = False
) -> list[Result]:
    """The results to give out, with the better score on each problem where a student has had a retry."""
    with course.locked():
        first, found = Issued.open(course, name), current_results(course, name, note, flags)
        again = [Issued.open(course, each) for each in retries_of(course, first.name)]
        theirs = [{r.student: r for r in current_results(course, each.name, note, flags)} for each in again]
    return [
        _best(
            first,
            own,
            [(retry, by[own.student]) for retry, by in zip(again, theirs, strict=True) if own.student in by],
        )
        for own in found
    ]


def _best(first: Issued, own: Result, retries: list[tuple[Issued, Result]]) -> Result:
    tried = [(retry, result) for retry, result in retries if result.status not in (NOT_SUBMITTED, EXCUSED)]
    if own.status == EXCUSED or not tried:
        return own
    shares, sources = _shares(first, own), dict[int, str]()
    notes, flags = list(own.notes), list(own.flags)
    for retry, result in tried:
        cap = retry.assignment.retry.cap if retry.assignment.retry else 1.0
        places = matching_problems(first.assignment, retry.assignment)
        for index, share in zip(places, _shares(retry, result), strict=True):
            if (share := min(share, cap) if cap < 1 else share) > shares[index] + 1e-9:
                shares[index], sources[index] = share, retry.name
        notes += [
            Message(f"{retry.name}: {said.cause}", *said.remedies) for said in map(message_of, result.notes)
        ]
        flags += [f"{retry.name}: {flag}" for flag in result.flags]
    points = [share * problem.points for share, problem in zip(shares, first.problems, strict=True)]
    return replace(
        own,
        status=NEEDS_REVIEW if notes else GRADED,
        score=round(sum(points), 6) if sources else own.score or 0.0,
        notes=tuple(notes),
        flags=tuple(flags),
        retried=tuple(
            f"Problem {index + 1} counts from {name}: {round(points[index], 2):g} of {first.problems[index].points:g}."
            for index, name in sorted(sources.items())
        ),
    )


def _shares(issued: Issued, result: Result) -> list[float]:
    """Of each problem's points, with any late penalty spread over them all."""
    scores = {part.slot.name: part.score or 0.0 for part in result.parts + result.written}
    kept = (result.score or 0.0) / raw if (raw := sum(scores.values())) > 0 else 0.0
    earned = (
        sum(scores.get(part.name, 0.0) for part in (*p.slots, p.written) if part) for p in issued.problems
    )
    return [
        kept * own / p.points if p.points else 0.0 for own, p in zip(earned, issued.problems, strict=True)
    ]
