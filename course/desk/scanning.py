"""An exam's scans: where each page stands, and the handwriting behind the lost marks of a part."""

import base64
from functools import partial

from assignments.messages import Message, remedy
from autograder import review as reviewing
from autograder.intake.collecting import Settlements, collect
from autograder.intake.pile.accounting import remarks, scan_fates, tally
from autograder.intake.pile.batches import PilePage, picture_at
from autograder.intake.pile.taking import PageWords
from autograder.scan_review import ScannedPart
from kinematics_core.errors import InputError

from .actions import grade
from .frame import Values, action, screen
from .marking import is_on_show, seen
from .request import Request

_MOST_PICTURES = 12  # of whole pages, on one screen
_MOST_ANSWERS = 30


@screen
def pages(r: Request) -> Values:
    with r.course.locked():
        collected = collect(r.course, r.name)
        pile, counted = collected.pile, collected.scanned
        fates, rivals = scan_fates(pile), [copies for student in counted for copies in pile.rivals(student)]
        unknown, counting = pile.having("unknown"), {leaf.best.number for leaf in pile.leaves()}
        return {
            "pile": pile,
            "tally": tally(pile),
            "remarks": list(remarks(pile, counted)),
            "fates": fates,
            "unknown": unknown[:_MOST_PICTURES],
            "rivals": rivals[: _MOST_PICTURES // 2],
            "more": len(unknown[_MOST_PICTURES:] + rivals[_MOST_PICTURES // 2 :]),
            "missing": [(r.course.student(who), page) for who in counted for page in pile.missing(who)],
            "others": [scan for number, scan in pile.scans.items() if number not in counting],
            "shown": next((s for n, s in pile.scans.items() if str(n) == r.place.get("scan")), None),
            "picture": partial(_picture, r),
        }


def _picture(r: Request, scan: PilePage) -> str:
    data = picture_at(r.course, r.name, scan.picture)
    return f"data:image/jpeg;base64,{base64.b64encode(data).decode()}" if data else ""


@action
def settle_page(r: Request) -> None:
    way, scan, page = r["way"], int(r.number("scan") or 0), (r["student"], int(r.number("page") or 0))
    if way == "name" and not all(page):
        raise InputError("Say whose page it is, and its number, which is printed at its top.")
    words = {"name": {scan: page}, "use": [scan], "ignore": [scan], "blank": [page], "lost": [page]}
    with r.course.locked():
        entry = collect(r.course, r.name, None, Settlements(pages=PageWords(**{way: words[way]}))).entry  # type: ignore[arg-type]
        r.say(Message(r.course.history.entries[entry - 1].words, remedy("take it back", "undo", str(entry))))
        grade(r)
    r.go("pages", name=r.name)


@screen
def handwriting(r: Request) -> Values:
    with r.course.locked():
        parts = [each for each in reviewing.parts(r.course, r.name) if not each.written]
        part = max(parts, key=lambda each: each.name == r.place.get("part"))
        scanned = ScannedPart(r.course, r.name, part.name)
        students, start = scanned.losers(), int(r.place.get("start", 0))
        start = start if start < len(students) else 0
        answers = list(filter(None, map(scanned.of, students[start : start + _MOST_ANSWERS])))
    return {
        "parts": parts,
        "part": part,
        "answers": [(each, seen(each.own.typed, each)) for each in answers],
        "start": start,
        "count": len(students),
        "step": _MOST_ANSWERS,
    }


@action
def correct(r: Request) -> None:
    with r.course.locked():
        if is_on_show(r):
            settled = reviewing.read_as(r.course, r.name, r["student"], r["part"], r["reading"])
            answer, back = settled.answer, remedy("take it back", "undo", str(settled.entry))
            who = answer.student.name or answer.student.id
            r.say(Message(f"{who} has {answer.score or 0:g} of {answer.points:g} for {answer.label}.", back))
