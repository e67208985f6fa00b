"""Results as pages: one for each student, and a report on the class."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.messages import Message, refusal, remedy
from assignments.parallel import Progress, each
from assignments.roster.students import listed
from assignments.storage import write_whole
from kinematics_core.errors import InputError

from .feedback import page
from .feedback.file_types import as_upload, zipped
from .feedback.practising import site_of
from .feedback.script import ScoredPart, ScoredProblem, Script, WrittenPart
from .intake.arrivals import Received
from .intake.attempts import HandIns
from .intake.pile.transcripts import transcript_of
from .reading.submitted_folder import pass_on
from .records import memo
from .records.ledger import open_ledger
from .reports.class_report import report
from .reports.given_out import page_path, page_versions, pages_behind
from .reports.results import NEEDS_REVIEW, Note, Result, current_results
from .reports.scan_views import ScanViews
from .reports.term import term_html

PLATFORMS = ("moodle", "canvas", "brightspace")


def write_feedback(
    course: Course, assignment: str, progress: Progress = iter, note: Note = lambda message: None
) -> list[Path]:
    """A page for everyone whose work is graded, where nbgrader's release_feedback looks for it."""
    with course.locked():
        issued = Issued.open(course, assignment)
        graded = [result for result in current_results(course, issued.name, note) if result.folder]
        behind = pages_behind(issued, graded)
        memo.keep(
            issued, "feedback", page_versions(issued, [r for r in graded if r.student.id not in behind])
        )
        todo = [result for result in graded if result.student.id in behind]
        write = partial(_write_page, issued, site_of(course), Received.open(course, issued.name))
        faults = list(filter(None, each(write, todo, progress, seconds=0.05)))
        if faults:
            raise InputError(f"{len(faults)} page(s) could not be written, and the rest are. {faults[0]}")
        memo.keep(issued, "feedback", page_versions(issued, graded))
    if waiting := [result.student.id for result in graded if result.status == NEEDS_REVIEW]:
        note(f"These need review, and their pages say that they are not final: {listed(waiting, 30)}.")
    return [page_path(result) for result in graded]


def _write_page(issued: Issued, site: str, received: Received, result: Result) -> str:
    """Returns why it could not be written."""
    assert result.folder
    try:
        pass_on(
            result.folder, "feedback", f"{issued.name}.html", feedback_page(issued, result, site, received)
        )
    except (InputError, OSError) as error:
        return str(error)
    return ""


def zip_feedback(
    course: Course, pages: list[Path], to: str | None = None, note: Note = lambda message: None
) -> Path:
    """The pages, named as a platform knows whose they are, or else by id."""
    if not pages:
        raise InputError("Nothing is graded yet, so there is no feedback.")
    name = pages[0].stem
    if to:
        files = _for_platform(Issued.open(course, name), pages, to, note)
    else:
        files = {f"{path.parents[1].name}-{path.name}": path.read_bytes() for path in pages}
    path = course.root / "exports" / f"{name}-feedback{f'-{to}' if to else ''}.zip"
    write_whole(path, zipped(files))
    return path


def _for_platform(issued: Issued, pages: list[Path], to: str, note: Note) -> dict[str, bytes]:
    """A page goes only to its owner's own account, whoever sent their work."""
    by_hand = remedy("get each page by its id", "feedback", issued.name, zip=True)
    if to not in PLATFORMS:
        raise refusal(f"No zip of feedback is known that {to.title()} takes. Send each page.", by_hand)
    files, left = {}, defaultdict[str, list[str]](list)
    with open_ledger(issued.course, issued.name):
        hand_ins = HandIns(issued)
    for path in pages:
        student = issued.course.enrolled(path.parents[1].name).id
        name, page = hand_ins.return_name(student, to, f"{issued.name}-feedback.html"), path.read_bytes()
        if not name:
            left[f"Their work did not come from their own account on {to.title()}"].append(student)
        elif to != "canvas":
            files[name] = page
        else:
            # Canvas gives it the name of their upload, which may be a zip that their notebook was in.
            stem = name.removesuffix(f"{issued.name}-feedback.html")
            upload = next(
                (p for p in str(hand_ins.own_upload(student, to)).split("/") if p.startswith(stem)), ""
            )
            if data := as_upload(page.decode(), upload):
                files[upload] = data
            else:
                left["Canvas would return a page as a type of file that it cannot be"].append(student)
    told = " ".join(
        f"{why}, so send their pages by hand yourself: {listed(ids, 1000)}." for why, ids in left.items()
    )
    if not files:
        how = remedy("take that in", "collect", issued.name, "ZIP", worksheet=to == "moodle" and "FILE")
        raise refusal(f"{to.title()} knows students by the names in its own download. {told}", how, by_hand)
    if told:
        note(Message(told, by_hand))
    return files


def feedback_page(
    issued: Issued, result: Result, site: str | None = None, received: Received | None = None
) -> str:
    """`site` is the course's, which another process cannot look up while the course is locked."""
    site = site_of(issued.course) if site is None else site
    script = _script(issued, result, figures=True)
    transcript = transcript_of(received or Received.open(issued.course, issued.name), result.student.id)
    # Sheets that were printed for a classmate bear that classmate's name.
    if transcript and transcript.student == result.student.id and script.problems:
        script = _with_scans(script, ScanViews(issued, transcript, for_student=True))
    # The notes and flags speak to the instructor, and may name classmates.
    return page(issued.title, replace(script, notes=(), flags=()), site)


def _with_scans(script: Script, views: ScanViews) -> Script:
    problems = []
    for asked, problem in zip(views.issued.problems, script.problems, strict=True):
        names, parts = {slot.label: slot.name for slot in asked.slots}, []
        for scored in problem.parts:
            name, part = (
                names[scored.label],
                next(p for p in problem.variant.parts if p.name == scored.mark.part),
            )
            if views.transcript.parts[name].drawn:
                scan = views.drawing(name, problem.variant, part, scored.mark, problem.policy)
            else:
                scan = views.boxes(name)
            parts.append(replace(scored, scan=scan))
        written = problem.written
        if written and asked.written:
            written = replace(written, scan=views.boxes(asked.written.name))
        problems.append(replace(problem, parts=parts, written=written))
    return replace(script, problems=problems, scanned=True, pages=views.pages())


def write_report(course: Course, assignment: str, note: Note = lambda message: None) -> Path:
    with course.locked():
        issued = Issued.open(course, assignment)
        found = current_results(course, issued.name, note, flags=True)
        path = course.root / "reports" / f"{issued.name}.html"
        write_whole(
            path, report(issued.title, (_script(issued, result) for result in found), term_html(course))
        )
    return path


def _script(issued: Issued, result: Result, figures: bool = False) -> Script:
    student, problems = result.student, []
    if result.parts and issued.has(student.id):
        parts = {part.slot.name: part for part in result.parts + result.written}
        drawn = issued.figures(student.id) if figures else [""] * len(issued.problems)
        for problem, variant, figure in zip(issued.problems, issued.variants(student.id), drawn, strict=True):
            own = [
                ScoredPart(p.slot.label, p.mark, p.score or 0.0, p.slot.points, p.settled, p.comment)
                for p in (parts[slot.name] for slot in problem.slots)
                if p.mark
            ]
            written = None
            if asked := problem.written:
                given = parts[asked.name]
                written = WrittenPart(
                    asked.label, asked.prompt, given.typed, given.score, asked.points, given.comment
                )
            problems.append(ScoredProblem(variant, problem.policy, own, written, figure))
    return Script(
        student.id,
        student.name,
        result.status,
        result.score,
        result.max_score,
        problems,
        result.late_penalty,
        result.notes,
        result.flags,
        result.late_sum,
    )
