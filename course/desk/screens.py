"""What each screen shows. Each function gives the values for the template of its name."""

from collections import Counter
from contextlib import suppress
from functools import cache, lru_cache

from assignments import drafts
from assignments.amend import family_text
from assignments.assignment_file import read_assignment, ready_assignments
from assignments.authoring import catalogue
from assignments.authoring.family import Family, family_from_text
from assignments.issue import trial
from assignments.issued import is_issued
from assignments.messages import from_json, message_of
from assignments.variants.problem import Problem
from autograder.feedback.practising import site_of
from autograder.feedback_pages import feedback_page, write_report
from autograder.intake.collecting import collect
from autograder.intake.pile.accounting import tally
from autograder.reports.results import results
from autograder.reports.status import status
from autograder.reports.term import term_html
from kinematics_core.errors import InputError

from ..worksheet.page import page_html
from .frame import Values, screen
from .request import Request


@screen
def term(r: Request) -> Values:
    return {"standings": status(r.course), "doubles": r.course.doubles()}


@screen
def people(r: Request) -> Values:
    return {}


@screen
def new(r: Request) -> Values:
    own = drafts.own_families(r.course)
    groups = {"Your own": list(own.items())} if own else {}
    for lesson, families in catalogue.by_lesson(_catalogue()).items():
        groups[lesson] = [(family.name, family) for family in families]
    shown = {
        heading: [
            (name, family, _sample(family.name, family.text, family.picked, *family.pictures.items()))
            for name, family in entries
        ]
        for heading, entries in groups.items()
    }
    return {
        "groups": shown,
        "ready": {name: read_assignment(path) for name, path in ready_assignments().items()},
    }


@cache
def _catalogue() -> list[Family]:
    return catalogue.catalogue()


@lru_cache(maxsize=512)
def _sample(name: str, text: str, picked: tuple[str, ...], *pictures: tuple[str, str]) -> Problem | None:
    with suppress(InputError):
        return catalogue.sample(family_from_text(name, text, picked, pictures=dict(pictures)))
    return None


@screen
def hand_out(r: Request) -> Values:
    values: Values = {"text": drafts.read_text(r.course, r.name), "fault": "", "titles": [], "lacking": []}
    try:
        values["assignment"] = read_assignment(r.course.assignment_file(r.name))
        if is_issued(r.course, r.name):
            issued = r.issued
            values["titles"] = [problem.title for problem in issued.problems]
            values["lacking"] = [student for student in issued.students if not issued.has(student.id)]
        else:
            values["titles"] = drafts.titles(r.course, r.name)
    except InputError as error:
        values["fault"] = message_of(error)  # and the file is still shown, to be mended
    return values


@screen
def preview(r: Request) -> Values:
    with trial(r.course, r.name, r.place["student"]) as issued:
        return {"page": page_html(issued, r.place["student"])}


@screen
def amend(r: Request) -> Values:
    return {"text": family_text(r.issued, int(r.place["problem"]))}


@screen
def take_in(r: Request) -> Values:
    collected, found = collect(r.course, r.name), results(r.course, r.name)
    return {
        "doubts": collected.matches.doubts,
        "counted": collected.matches.counted,
        "scans": collected.pile.scans and tally(collected.pile),
        "pages_wait": from_json(collected.received.pages),
        "copy_of": collected.received.copy_of,
        "notebooks_only": collected.received.notebooks_only,
        "clock": r.issued.assignment.clock,
        "results": sorted(found, key=lambda result: not result.notes),
        "count": Counter(result.status for result in found),
        "waiting": sum(part.needs_review for result in found for part in result.parts + result.written),
    }


@screen
def give_back(r: Request) -> Values:
    platforms = Counter(student.platform for student in r.course.students if student.platform)
    found = results(r.course, r.name)
    report = ""
    if any(result.parts for result in found):
        report = write_report(r.course, r.name, r.say).read_text(encoding="utf-8")
    platform = max(platforms, key=platforms.__getitem__, default="")
    return {"platform": platform, "report": report, "site": site_of(r.course)}


@screen
def needs(r: Request) -> Values:
    return {"tables": term_html(r.course, "h3")}


@screen
def feedback(r: Request) -> Values:
    (result,) = (each for each in results(r.course, r.name) if each.student.id == r.place["student"])
    return {"page": feedback_page(r.issued, result)}
