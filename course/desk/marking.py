"""Review: one part across the class, and the marker's decision on each answer."""

import json

from markupsafe import Markup

from assignments.history import Event
from autograder import review as reviewing
from autograder import undoing
from autograder.grade import moves_in_words
from autograder.records.terms import digest
from autograder.reports.trace import entries
from autograder.scan_review import ScannedAnswer, ScannedPart

from .frame import Values, action, screen
from .request import Request

_MOST_UNDOS = 50


@screen
def review(r: Request) -> Values:
    parts = reviewing.parts(r.course, r.name)
    part = max(parts, key=lambda each: (each.name == r.place.get("part"), bool(each.waiting)))
    answers = reviewing.answers(r.course, r.name, part.name)
    values: Values = {"parts": parts, "part": part, "answers": answers}
    if answers:
        answer = max(answers, key=lambda each: each.student.id == r.place.get("student"))
        values["answer"], values["index"] = answer, answers.index(answer)
        values["picture"] = Markup(reviewing.picture(r.course, r.name, answer.student.id, part.name))
        values["scan"] = scan = _scanned(r, answer.student.id, part.name)
        values["seen"] = seen(answer.typed, scan)
        values["points"] = [
            {"name": p.name, "letter": p.letter, "at": _pair(p.read), "start": _pair(p.true)}
            for p in (scan.points if scan else ())
        ]
        values["files"] = [
            file
            for path in answer.files
            for file in (sorted(path.rglob("*")) if path.is_dir() else [path])
            if file.is_file() and file.name not in ("timestamp.txt", "submission_secret.txt")
        ]
        values["comments"] = reviewing.comments(r.course, r.name, part.name)
        values["last"] = _last(r, answer.student.id, part.name)
    return values


def _pair(place: complex | None) -> tuple[float, float] | None:
    return None if place is None else (place.real, place.imag)


def _scanned(r: Request, student: str, part: str) -> ScannedAnswer | None:
    with r.course.locked():
        return ScannedPart(r.course, r.name, part).of(student)


def seen(typed: str, scan: ScannedAnswer | None) -> str:
    return digest(scan.own.typed, scan.own.reading, scan.version) if scan else digest(typed)


def is_on_show(r: Request) -> bool:
    """Whether the answer is still the one that was shown. A command may have put another in its place."""
    scan = _scanned(r, r["student"], r["part"])
    answers = [] if scan else reviewing.answers(r.course, r.name, r["part"])
    if (
        seen(next((each.typed for each in answers if each.student.id == r["student"]), "\0"), scan)
        == r["seen"]
    ):
        return True
    r.say("That answer has changed since it was shown, so no mark was given. Here is the new one.")
    return False


def _last(r: Request, student: str, part: str) -> Event | None:
    """What U takes back: the latest of the decisions `made` in a row, or else the latest on this answer."""
    with r.course.locked():
        marks = r.course.history.standing(r.name, "mark")
    made = [each for each in marks if str(each.number) in r.place.get("made", "").split()]
    on_show = [each for each in marks if (each.student, each.facts.get("part")) == (student, part)]
    return next(reversed(made or on_show), None)


@action
def decide(r: Request) -> None:
    with r.course.locked():
        if is_on_show(r):
            _decide(r)
        else:
            r.go("review", name=r.name, part=r["part"], student=r["student"])


def _decide(r: Request) -> None:
    """The next answer to wait comes up, or if this one was not waiting, it stays."""
    whose, comment = (r.course, r.name, r["student"], r["part"]), r["comment"]
    if r["way"] == "score":
        settled = reviewing.score(*whose, r["points"], comment)
    elif r["way"] == "read":
        settled = reviewing.read_as(*whose, r["reading"], comment)
    elif r["way"] == "click":
        places = {name: complex(*at) for name, at in json.loads(r["places"] or "{}").items()}
        settled = ScannedPart(r.course, r.name, r["part"]).click_in(r["student"], places, comment)
    else:
        settled = reviewing.accept(*whose, comment)
    answer, total = settled.answer, settled.result.score
    given = "no mark" if answer.score is None else f"{round(answer.score, 2):g} of {answer.points:g}"
    who = answer.student.name or answer.student.id
    r.say(f"{who} has {given} for {answer.label}, and {round(total or 0, 2):g} in all.")
    waiting = [each.name for each in reviewing.parts(r.course, r.name) if each.waiting]
    made = " ".join([*r.place.get("made", "").split()[-_MOST_UNDOS:], str(settled.entry)])
    if r["waiting"] and waiting and not answer.waiting:
        r.go("review", name=r.name, part=r["part"] if r["part"] in waiting else waiting[0], made=made)
    else:
        r.go("review", name=r.name, part=r["part"], student=r["student"], made=made)


@action
def undecide(r: Request) -> None:
    """The answer comes up as it was before. The comment that went with the mark is back in its box."""
    (entry,) = (each for each in entries(r.course, r.name) if str(each.number) == r["entry"])
    r.say(undoing.undo(r.course, entry.number))
    about = {"part": entry.facts["part"], "student": entry.student, "made": r.place.get("made", "")}
    r.go("review", name=r.name, **about, comment=entry.facts.get("comment", ""))


@action
def full_marks(r: Request) -> None:
    apply, progress = bool(r["yes"]), r.progress("Grading")
    moves = reviewing.full_marks(
        r.course, r.name, r["part"], undo=bool(r["undo"]), apply=apply, progress=progress
    )
    r.say(moves_in_words(moves, done=apply))
    if not apply:
        r.offer = "full_marks", "Do it", {"part": r["part"], "undo": r["undo"], "yes": "yes"}
