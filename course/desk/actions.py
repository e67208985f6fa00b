"""What each button does: it reads its form, and calls what the command of that name calls."""

from datetime import datetime

from assignments import drafts
from assignments.amend import amend as amendment_of
from assignments.deadline import read_zone
from assignments.handouts.pdf import A4, LETTER
from assignments.issued import is_issued
from assignments.messages import Message, remedy
from assignments.roster.students import read_roster
from autograder import enrolment
from autograder import grade as grading
from autograder.feedback.practising import set_site
from autograder.feedback_pages import write_feedback, zip_feedback
from autograder.intake import collecting
from autograder.intake.account import account
from autograder.reading.submitted_folder import submitted_folders
from autograder.reports import exports
from autograder.reports import totals as adding
from autograder.reports.print_run import write_papers
from kinematics_core.errors import InputError

from .. import amending
from ..handing_out import hand_out
from .frame import action
from .request import Request


@action
def enrol(r: Request) -> None:
    if not (file := r.file("roster")):
        raise InputError("Choose the roster's file first.")
    columns = {
        key: r[key] or None
        for key in ("id_column", "name_column", "email_column", "sheet", "encoding", "duplicates")
    }
    given = read_roster(file, note=r.say, skip_incomplete=bool(r["skip_incomplete"]), **columns)
    add, replace, new = r["how"] == "add", r["how"] == "replace", r["new"].replace(",", " ").split()
    r.say(enrolment.enrol(r.course, given, add=add, replace=replace, new=new, source=file.name).lines())


@action
def rename(r: Request) -> None:
    r.say(enrolment.rename(r.course, r["student"], r["new_id"]).lines())


@action
def leave_out(r: Request) -> None:
    r.say(enrolment.leave_out(r.course, [r["student"]], undo=bool(r["undo"])).lines())


@action
def new(r: Request) -> None:
    picks = [
        drafts.Pick(
            *(r[f"family {n}"], r.form.get(f"parts {n}", ()), r.number(f"points {n}")),
            *(r[f"written {n}"], r.number(f"written points {n}")),
        )
        for n in r.form.get("chosen", ())
    ]
    text = drafts.problems_text(r["name"], r["title"], picks, r["ready"])
    path = drafts.write_new(r.course, r["name"], drafts.with_deadline(text, r["due"], r["per_day"]))
    r.say(f"Wrote {path.name}. Preview it, then issue it.")
    r.go("hand_out", name=path.stem)


@action
def retry(r: Request) -> None:
    below, cap = (r[key] and f"{r[key]}%" for key in ("below", "cap"))
    path = drafts.write_new(r.course, r["new_name"], drafts.retry_text(r.course, r.name, below, cap))
    r.say(f"Wrote {path.name}. Give it a deadline if you want one, then issue it.")
    r.go("hand_out", name=path.stem)


@action
def edit(r: Request) -> None:
    if r["replace"] and not r["yes"]:
        r.say("Everyone would get new numbers, and work on the page that they have would not be marked.")
        r.offer = "edit", "Do it", {"text": r["text"], "was": r["was"], "replace": "yes", "yes": "yes"}
        return
    with r.course.locked():
        drafts.rewrite(r.course, r.name, r["text"], was=r["was"], afresh=bool(r["replace"]))
        r.say("Saved.")
        if r["replace"]:
            issue(r)
        elif is_issued(r.course, r.name):
            hand_out(r.course, r.name, progress=r.progress)
            r.say("The students' page is written afresh, so download it and post it again.")
            if submitted_folders(r.course, r.name):
                r.say(Message("Their marks have not changed yet.", remedy("grade again", "grade", r.name)))


@action
def preview(r: Request) -> None:
    r.go("preview", name=r.name, student=r["student"])


@action
def issue(r: Request) -> None:
    done = hand_out(r.course, r.name, each=bool(r["each"]), afresh=bool(r["replace"]), progress=r.progress)
    r.say(done.lines())


@action
def handout(r: Request) -> None:
    path = r.course.root / "release" / r.name / f"{r.name}.{'html' if r['page'] else 'ipynb'}"
    file = r.course.assignment_file(r.name)
    # Its file may have been edited elsewhere, and the first release wrote no page.
    if not path.exists() or file.exists() and file.stat().st_mtime_ns > path.stat().st_mtime_ns:
        hand_out(r.course, r.name, progress=r.progress)
    r.give(path)


@action
def paper(r: Request) -> None:
    size, progress = LETTER if r["letter"] else A4, r.progress("Drawing sheets")
    folder = write_papers(r.issued, r.issued.students, size, True, progress, r.say, scan=bool(r["scan"]))
    then = (
        "Scan every page, and load the scans"
        if r["scan"]
        else "Type the answers into the spreadsheet, and load it"
    )
    r.say(f"Print at actual size. {then} under Take in.")
    r.give(folder / r["file"])


@action
def fetch(r: Request) -> None:
    """A file that a student handed in, such as a scan."""
    r.give(r.course.root / r["path"])


@action
def amend(r: Request) -> None:
    number, keys = int(r.place["problem"]), bool(r["keys"])
    amendment = amendment_of(r.issued, number, r["text"], keys=keys, progress=r.progress("Working it out"))
    if r["yes"]:
        with r.course.locked(), amendment.file_in_step():
            r.say(amending.carry_out(amendment, r.progress))
        r.go("hand_out", name=r.name)
    else:
        r.say(amending.forecast(amendment, r.progress))
        r.offer = "amend", "Do it", {"text": r["text"], "keys": r["keys"], "yes": "yes"}


@action
def collect(r: Request) -> None:
    files, worksheet = r.files.get("work", ()), r.file("worksheet")
    only = bool(r["notebooks_only"])
    changed = only != bool(r["only_before"])
    if not (files or worksheet or changed):
        raise InputError("Choose the file of work first.")
    with r.course.locked():
        collected = collecting.collect(
            r.course,
            r.name,
            files[0].parent if len(files) > 1 else r.file("work"),
            collecting.Settlements(notebooks_only=only if changed else None),
            zone=read_zone(r["timezone"]) if r["timezone"] else None,
            file_times=bool(r["file_times"]),
            worksheet=worksheet,
            progress=r.progress("Taking in"),
            page_progress=r.progress("Reading pages"),
        )
        r.say(f"Not read: {each}" for each in collected.refused)
        r.say(account(collected))
        if collected.entry:
            r.say(Message("Was it the wrong file?", remedy("take it back", "undo", str(collected.entry))))
        grade(r)
    if collected.received.pages and not collected.matches.doubts:
        r.go("pages", name=r.name)


@action
def settle(r: Request) -> None:
    """One collected file: whose it is, when it came, or that it is not to count."""
    if not (numbers := [int(word) for word in r["file"].split() if word.isdecimal()]):
        raise InputError("Give the file's number.")
    number = numbers[0]
    if not (r["ignore"] or r["student"] or r["time"]):
        raise InputError("Say whose the file is, or when it was handed in.")
    settlements = collecting.Settlements(
        assign={number: r["student"]} if r["student"] and not r["ignore"] else {},
        ignore=numbers if r["ignore"] else [],
        times={number: datetime.fromisoformat(r["time"])} if r["time"] else {},
    )
    with r.course.locked():
        collecting.collect(r.course, r.name, None, settlements)
        r.say(f"File {number} is settled.")
        grade(r)


@action
def grade(r: Request) -> None:
    graded = grading.grade(r.course, r.name, r.progress("Grading"))
    r.say([f"Students graded: {graded.count}.", *graded.unwritten[:1]])
    if graded.moved:
        r.say(grading.moves_in_words(graded.moved, done=True))


@action
def export(r: Request) -> None:
    options = exports.Import(
        column=r["column"] or None,
        gradebook=r.file("gradebook"),
        out_of=r.number("out_of"),
        provisional=bool(r["provisional"]),
        missing_as_zero=bool(r["missing_as_zero"]),
        overwrite=bool(r["overwrite"]),
    )
    r.give(exports.export(r.course, r.name, r["to"], None, options, r.say))


@action
def feedback(r: Request) -> None:
    with r.course.locked():
        if "site" in r.form:
            set_site(r.course, r["site"])
        if not (pages := write_feedback(r.course, r.name, r.progress("Writing feedback"), r.say)):
            raise InputError("Nothing is graded yet.")
        r.give(zip_feedback(r.course, pages, r["to"] or None, r.say))


@action
def totals(r: Request) -> None:
    weighing = adding.Weighing({}, int(r.number("drop_lowest") or 0), bool(r["missing_as_zero"]))
    path = r.course.root / "exports" / "totals.xlsx"
    adding.write_totals(adding.totals(r.course, weighing, r.say), path)
    r.give(path)
