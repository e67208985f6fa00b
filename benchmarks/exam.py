"""A simulated class's exam, from printing to exported grades, set against what each student meant.

The commands do the marking. A simulated marker then settles each doubt as the desk would, and counts its keys.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

from assignments.issue import issue
from assignments.roster.students import Student
from autograder import review
from autograder.intake import collect
from autograder.marking import mark
from autograder.nbgrader_setup import create_course, release
from autograder.reports.print_run import write_papers
from autograder.reports.results import results
from autograder.scan_review import ScannedPart
from course.cli.summary import bar
from course.simulated_scans import Copier, Habits, Phone, simulate_scans

FAMILIES = ["four-bar-polygon", "four-bar-centres", "slotted-lever-coriolis"]
MACHINES = {"grey": Copier(), "black-and-white": Copier(black_and_white=True), "phone": Phone()}
PRINT_TO_EXPORT = 15  # the clicks that any exam takes at the desk
NAMING = 6  # an unknown page: enlarge it, choose its student, type its number, and press the button
SAME_PLACE = 1.0  # mm, within which a marker leaves a point where it was read


def printed(root, students, families, seed):
    course = create_course(root, f"{seed:064x}")
    course.enrol([Student(f"st{number:03}") for number in range(1, students + 1)])
    problems = "".join(f'[[problems]]\nfamily = "{family}"\n' for family in families)
    course.assignment_file("exam").write_text(f'title = "Exam"\n{problems}', encoding="utf-8")
    issued = issue(course, "exam", progress=bar("Drawing problems")).issued
    release(issued)
    write_papers(issued, course.students, progress=bar("Printing"), scan=True)
    return issued


def run(issued, *words):
    command = [sys.executable, "-m", "course", *map(str, words)]
    subprocess.run(command, cwd=issued.course.root, check=True, stdout=subprocess.DEVNULL)


def true_marks(issued, done):
    """By student and label, the mark for the text that they would have typed."""
    found = {}
    for student, meant in done.meant.items():
        for problem, variant in zip(issued.problems, issued.variants(student), strict=True):
            marks = mark(variant, {s.part: meant[s.label].text for s in problem.slots}, problem.policy)
            found |= {(student, s.label): each for s, each in zip(problem.slots, marks, strict=True)}
    return found


def settle_pages(issued, done):
    """Returns the keys and clicks."""
    pile, truth = collect(issued.course, "exam").pile, {(p.file.name, p.number): p for p in done.pages}
    count, words = Counter(), []
    for scan in pile.scans.values():
        true, reading = truth[scan.file, scan.index], scan.reading
        astray = reading.state == "known" and (reading.student, reading.page) != (true.student, true.page)
        count["to the wrong student" if astray else reading.state] += 1
        if reading.state != "known" and true.page:
            words += ["--name-scan", f"{scan.number}={true.student}:{true.page}"]
    print("Pages:", dict(Counter({"to the wrong student": 0, **count})))
    if words:
        run(issued, "collect", "exam", *words)
    return NAMING * len(words) // 2


def decide(issued, student, slot, meant, true):
    """Returns the keys and clicks. The marker knows only what the desk shows: the scan, the reading and the key."""
    whose, scanned = (
        (issued.course, "exam", student, slot.name),
        ScannedPart(issued.course, "exam", slot.name),
    )
    shown = scanned.of(student)
    places = {each.name: each.point for each in true.points if each.point is not None}
    places = {p.name: shown.plot.to_page(places[p.name]) for p in shown.points if p.name in places}
    off = [
        p
        for p in shown.points
        if p.name in places and not (p.read and abs(p.read - places[p.name]) < SAME_PLACE)
    ]
    if meant.manner != "right" and not meant.text:
        review.score(*whose, 0)
    elif not off if places else shown.text == meant.text:
        review.accept(*whose)
    elif true.status == "right":
        review.score(*whose, "100%")
    elif places:
        scanned.click_in(student, places)
        return len(places) + 2  # one to choose the first point, and Enter
    else:
        typed = re.sub(r"\d\.\d+e-?\d+", lambda number: f"{float(number[0]):g}", meant.text)
        review.read_as(*whose, typed)
        return len(typed) + 2
    return 1


def sit(issued, folder, machine, seed):
    done = simulate_scans(issued, folder, machine, Habits(wrong=0.25), seed=seed, progress=bar("Sitting"))
    run(issued, "collect", "exam", folder)
    keys, truth = (
        Counter(pages=settle_pages(issued, done), printing_to_export=PRINT_TO_EXPORT),
        true_marks(issued, done),
    )
    run(issued, "grade", "exam")
    rows, doubted = defaultdict(Counter), set()
    for index, slot in enumerate(bar("Reviewing")(issued.slots)):
        for result in results(issued.course, "exam", flags=False):
            if result.parts[index].query:
                key, kind = (
                    (result.student.id, slot.label),
                    slot.kind if slot.kind in ("polygon", "centre") else "boxes",
                )
                doubted.add(key)
                keys[kind] += decide(issued, key[0], slot, done.meant[key[0]][slot.label], truth[key])
    for result in results(issued.course, "exam", flags=False):
        for part in result.parts:
            key, meant = (result.student.id, part.slot.label), done.meant[result.student.id][part.slot.label]
            row = rows[part.slot.kind if part.slot.kind in ("polygon", "centre") else "boxes", meant.manner]
            row["parts"] += 1
            row["alone"] += key not in doubted
            if abs(part.score - truth[key].credit * part.slot.points) > 1e-5:
                row["wrong after a doubt" if key in doubted else "wrong"] += 1
                print(
                    "WRONG",
                    *key,
                    meant.manner,
                    f"has {part.score:g}, for a credit of {truth[key].credit:.2f}",
                )
    print(f"{'':26} parts  need no person  wrong final marks  wrong after a doubt")
    for (kind, manner), row in sorted(rows.items()):
        share, wrong = row["alone"] / row["parts"], f"{row['wrong']:18} {row['wrong after a doubt']:20}"
        print(f"{kind:8} {manner:17} {row['parts']:5} {share:15.1%} {wrong}")
    run(issued, "export", "exam", "-o", "grades.csv")
    with (issued.course.root / "grades.csv").open(encoding="utf-8-sig") as file:
        print("Exported:", dict(Counter(row["status"] for row in csv.DictReader(file))))
    print(f"Keys and clicks: {keys.total()}, for {len(doubted)} doubts. {dict(keys)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=12, help="a large class is 180")
    parser.add_argument("--machines", nargs="+", choices=MACHINES, default=["grey"])
    parser.add_argument("--families", nargs="+", default=FAMILIES)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for name in options.machines:
        with tempfile.TemporaryDirectory() as folder:
            print(f"\n{name}: {options.students} simulated students", flush=True)
            issued = printed(Path(folder) / "course", options.students, options.families, options.seed)
            sit(issued, Path(folder) / "scans", MACHINES[name], options.seed)


if __name__ == "__main__":
    main()
