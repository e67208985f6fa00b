"""What the instructor's verbs print: progress, and where the class stands."""

from __future__ import annotations

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean
from typing import TYPE_CHECKING, Any

import click

from assignments.parallel import Progress
from autograder.reports.results import EXCUSED, GRADED, NEEDS_REVIEW, NOT_SUBMITTED, Result

from .output import plain

if TYPE_CHECKING:
    from autograder.review import MarkedAnswer, Settled

LISTED = 40  # lines; the report and the export hold the rest


def bar(label: str) -> Progress:
    """A bar in a terminal; in a log, a line for each tenth of any long job."""

    def follow(items: Sequence[Any]) -> Iterator[Any]:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            yield from track(items, label, console=Console(stderr=True), transient=True)
            return
        for done, item in enumerate(items, 1):
            yield item
            if len(items) >= 100 and done * 10 % len(items) < 10:
                click.echo(f"{label}: {done} of {len(items)}", err=True)

    return follow


def show_class(results: Sequence[Result]) -> None:
    count = Counter(result.status for result in results)
    click.echo(
        f"\nGraded: {count[GRADED]}. Needs review: {count[NEEDS_REVIEW]}. Not submitted: {count[NOT_SUBMITTED]}."
        + f" Excused: {count[EXCUSED]}." * bool(count[EXCUSED])
    )
    if scores := [result.score or 0.0 for result in results if result.status == GRADED]:
        click.echo(f"Mean of the graded: {mean(scores):.1f} out of {results[0].max_score:g}.")
    section("To review", [f"{r.student.id}: {note}" for r in results for note in r.notes])
    section("Flagged", [f"{r.student.id}: {flag}" for r in results for flag in r.flags])


def show_waiting(answers: Sequence[MarkedAnswer]) -> None:
    for answer in answers:
        lines = [f"Typed: {answer.typed or '(nothing that could be read)'}", answer.reason]
        lines += [f"Key: {answer.key} ({answer.band})"] if answer.key else []
        so_far = "no mark" if answer.score is None else f"{answer.score:g}"
        section(f"{answer.student.id} {answer.label}, {so_far} of {answer.points:g} so far", lines)
    click.echo(f"Answers that wait for you: {len(answers)}.")


def show_settled(settled: Settled) -> None:
    answer, result = settled.answer, settled.result
    given = "no mark" if answer.score is None else f"{answer.score:g}"
    was = f" (it was {settled.before:g})" if settled.before not in (None, result.score) else ""
    click.echo(f"{answer.student.id} {answer.label}: {given} of {answer.points:g}.")
    click.echo(f"Their score is {result.score:g} of {result.max_score:g}{was}.")
    if result.late_sum:
        click.echo(f"Their feedback will say: {result.late_sum}")
    section("Still to review", result.notes)


def show_habits(results: Sequence[Result]) -> None:
    from ..simulated import habit

    scores = defaultdict(list)
    for index, result in enumerate(results):
        scores[habit(index)].append(result.score)
    click.echo(f"\n{'Simulated students':<20}{'Count':>5}  Mean score")
    for way, own in scores.items():
        given = [score for score in own if score is not None]
        click.echo(f"{way:<20}{len(own):>5}  {f'{mean(given):10.1f}' if given else NOT_SUBMITTED}")


def section(heading: str, lines: Sequence[str], most: int = LISTED) -> None:
    if lines:
        click.echo(f"{heading}:")
    for line in lines[:most]:
        click.echo(f"  {plain(line)}")
    if len(lines) > most:
        click.echo(f"  and {len(lines) - most} more, which the report lists.")
