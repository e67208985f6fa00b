"""Times reading a copier's PDF against decoding it alone. Peak memory needs Linux or macOS."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium
from exam import FAMILIES, MACHINES, printed

from assignments.course_folder import Course
from assignments.issued import Issued
from autograder.scans.reader import read_files
from course.simulated_scans import simulate_scans

DPI = 200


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
    parser.add_argument("--pages", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("--machine", choices=["grey", "black-and-white"], default="grey")
    parser.add_argument("--measure", type=Path, nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        return measure(*options.measure)
    with tempfile.TemporaryDirectory() as folder:
        issued = printed(Path(folder) / "course", 4, FAMILIES, seed=1)
        speed(
            issued, simulate_scans(issued, Path(folder) / "scans", MACHINES[options.machine]), options.pages
        )


if __name__ == "__main__":
    main()
