"""Reads a simulated class's scans, and compares the marks with those for what each student meant.

With --pages, it times reading against decoding alone instead. Peak memory needs Linux or macOS.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium

from assignments.course_folder import Course
from assignments.issue import issue
from assignments.issued import Issued
from assignments.roster.students import Student
from autograder.marking import mark
from autograder.nbgrader_setup import create_course
from autograder.reports.print_run import write_papers
from autograder.scans.reader import read_files
from autograder.scans.readings import ScannedPage, answers
from course.cli.summary import bar
from course.simulated_scans import Copier, Habits, Phone, simulate_scans

FAMILIES = ["four-bar-polygon", "four-bar-centres", "slotted-lever-coriolis"]
MACHINES = {"grey": Copier(), "black-and-white": Copier(black_and_white=True), "phone": Phone()}
DPI = 200


def printed(root, students, families, seed):
    course = create_course(root, f"{seed:064x}")
    course.enrol([Student(f"st{number:03}") for number in range(1, students + 1)])
    problems = "".join(f'[[problems]]\nfamily = "{family}"\n' for family in families)
    course.assignment_file("exam").write_text(f'title = "Exam"\n{problems}', encoding="utf-8")
    issued = issue(course, "exam", progress=bar("Drawing problems")).issued
    write_papers(issued, course.students, progress=bar("Printing"), scan=True)
    return issued


def outcomes(issued, done):
    """For each part: its student and slot, its manner, its reading, and its true and its read credit."""
    truth, pages, astray = (
        {(p.file, p.number): (p.student, p.page) for p in done.pages},
        defaultdict(list),
        Counter(),
    )
    for page in read_files(issued, done.files, bar("Reading")):
        state = page.reading.state if isinstance(page, ScannedPage) else "refused"
        if state == "known":
            pages[page.reading.student].append(page.reading)
            state = "known" if truth[page[:2]] == (page.reading.student, page.reading.page) else "MISTAKEN"
        astray[state] += 1
    print("Pages:", dict(astray))
    for student, meant in done.meant.items():
        read = answers(pages[student])
        for problem, variant in zip(issued.problems, issued.variants(student), strict=True):
            true = {slot.part: meant[slot.label].text for slot in problem.slots}
            # A person puts right what is in doubt, and later parts may be carried from it.
            final = {
                s.part: read[s.name].text for s in problem.slots if s.name in read and not read[s.name].doubt
            }
            credits = [{m.part: m.credit for m in mark(variant, texts)} for texts in (true, true | final)]
            for slot in problem.slots:
                if reading := read.get(slot.name):
                    alone = mark(variant, true | final | {slot.part: reading.text})
                    guess = next(m.credit for m in alone if m.part == slot.part) if reading.doubt else None
                    got = credits[1][slot.part] if guess is None else guess
                    yield student, slot, meant[slot.label], reading, credits[0][slot.part], got


def accuracy(issued, done, listed):
    rows, keys = defaultdict(Counter), 0
    for student, slot, meant, reading, true, got in outcomes(issued, done):
        is_drawn = slot.kind in ("polygon", "centre") and reading.drawn
        result = "in doubt" if reading.doubt else "final" if abs(true - got) < 1e-9 else "WRONG"
        rows[slot.kind if is_drawn else "boxes", meant.manner][result] += 1
        # One key accepts a guess that is right. Otherwise each point is clicked, or the number typed.
        entry = meant.text.split("|")[0]
        keys += bool(reading.doubt) * (1 + (true != got) * (entry.count("(") if is_drawn else len(entry)))
        if result == "WRONG" or listed and reading.doubt and meant.manner in ("clean", "right"):
            print(result, student, slot.label, meant.manner, f"{true:.2f} read as {got:.2f}", reading.doubt)
    print(f"{'':26} parts  final  in doubt  wrong")
    for (kind, manner), row in sorted(rows.items()):
        total, share = row.total(), row["final"] / row.total()
        print(f"{kind:8} {manner:17} {total:5} {share:6.1%} {row['in doubt']:9} {row['WRONG']:6}")
    print(f"The doubts would take about {keys} keys and clicks.")


def stack(done, count, path):
    """One PDF of so many pages, in which the class's come round again."""
    with closing(pdfium.PdfDocument.new()) as whole:
        while len(whole) < count:
            for file in done.files:
                with closing(pdfium.PdfDocument(file)) as part:
                    if wanted := list(range(min(len(part), count - len(whole)))):
                        whole.import_pages(part, wanted)
        whole.save(path)
    return path


def measure(root, path):
    """In a process of its own, so that the peak is the reader's."""
    issued, start = Issued.open(Course(root), "exam"), time.process_time()
    with closing(pdfium.PdfDocument(path)) as document:
        sample = min(100, len(document))
        for index in range(sample):
            with closing(document[index]) as page:
                page.render(scale=DPI / 72, grayscale=True).to_numpy()
        decoding = (time.process_time() - start) * len(document) / sample
    start, wall = time.process_time(), time.perf_counter()
    for _ in read_files(issued, [path]):
        pass
    wall, workers = time.perf_counter() - wall, resource.getrusage(resource.RUSAGE_CHILDREN)
    reading = time.process_time() - start + workers.ru_utime + workers.ru_stime
    peak = max(workers.ru_maxrss, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    print(json.dumps([decoding, reading, wall, peak / (1e6 if sys.platform == "darwin" else 1e3)]))


def speed(issued, done, counts):
    print("pages  decoding CPU s  reading CPU s  times  reading wall s  times  peak MB")
    for count in counts:
        path = stack(done, count, issued.course.root / "stack.pdf")
        # A child's peak memory counts its parent's at the fork, so a small process stands between.
        between = [sys.executable, "-c", "import subprocess, sys; subprocess.run(sys.argv[1:], check=True)"]
        command = [*between, sys.executable, __file__, "--measure", str(issued.course.root), str(path)]
        decoding, reading, wall, peak = json.loads(subprocess.check_output(command))
        print(
            f"{count:5} {decoding:15.1f} {reading:14.1f} {reading / decoding:6.1f} {wall:15.1f} "
            f"{wall / decoding:6.1f} {peak:8.0f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=12, help="a large class is 180")
    parser.add_argument("--machines", nargs="+", choices=MACHINES, default=["grey"])
    parser.add_argument("--families", nargs="+", default=FAMILIES)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--pages", type=int, nargs="+", help="such as 100 1000, for a copier")
    parser.add_argument("--list", action="store_true", help="name each clean answer that is in doubt")
    parser.add_argument("--measure", type=Path, nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        return measure(*options.measure)
    if options.pages and "phone" in options.machines:
        parser.error("--pages times a copier's PDF")
    with tempfile.TemporaryDirectory() as folder:
        issued = printed(Path(folder) / "course", options.students, options.families, options.seed)
        for name in options.machines:
            scans, habits = Path(folder) / name, Habits(wrong=0.25)
            done = simulate_scans(
                issued, scans, MACHINES[name], habits, seed=options.seed, progress=bar("Sitting")
            )
            print(f"\n{name}: {options.students} simulated students")
            if options.pages:
                speed(issued, done, options.pages)
            else:
                accuracy(issued, done, options.list)


if __name__ == "__main__":
    main()
