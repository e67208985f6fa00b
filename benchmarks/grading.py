"""Times `kinematics grade` on five-problem submissions, beside stock nbgrader executing the same notebooks.

Every figure is for a whole command, start-up included. Peak memory needs Linux or macOS.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from assignments.handouts import notebook
from assignments.issue import issue
from autograder.nbgrader_setup import release
from course.cli.summary import bar
from course.demo import NAME, demo_course
from course.simulated import filled_in, simulated_answers

# A child's peak memory counts its parent's at the fork, so a small process stands between.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def timed(root, *command):
    """Seconds, and megabytes at the peak."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", MEASURE, sys.executable, "-m", *command],
        cwd=root,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, float(done.stdout)


def handed_in(root, size):
    """A class in which everyone hands in a notebook with every answer filled in."""
    course = demo_course(root, size)
    issued = issue(course, NAME, progress=bar("Drawing problems")).issued
    released = release(issued).read_bytes()
    for index, student in enumerate(course.students):
        # The first three habits are careful, sloppy and slipping.
        answers = simulated_answers(issued, [student] * 3, index % 3)
        folder = course.submitted(student.id, NAME)
        folder.mkdir(parents=True)
        filled = filled_in(released, issued, student.id, answers)
        (folder / f"{NAME}.ipynb").write_text(notebook.dumps(filled), encoding="utf-8")
    return root


def stock_seconds(root, sample):
    """Per submission, without the start-up. The course's configuration is left behind, so nbgrader executes."""
    seconds = []
    for count in (1, 1 + sample):
        plain = root.with_name(f"stock-{count}")
        shutil.copytree(root / "source", plain / "source")
        shutil.copy(root / "gradebook.db", plain)
        for folder in sorted((root / "submitted").iterdir())[:count]:
            shutil.copytree(folder, plain / "submitted" / folder.name)
        seconds.append(timed(plain, "nbgrader", "autograde", NAME)[0])
    return (seconds[1] - seconds[0]) / sample


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 300, 1000])
    parser.add_argument("--sample", type=int, default=5, help="notebooks for stock autograde")
    options = parser.parse_args()

    lines = ["students  grade s  ms each  peak MB  regrade s  feedback s  ms each"]
    with tempfile.TemporaryDirectory() as folder:
        for size in sorted(options.sizes):
            root = handed_in(Path(folder) / str(size), size)
            if size == max(options.sizes):
                stock = stock_seconds(root, options.sample)
            first, memory = timed(root, "course", "grade", NAME)
            again, more = timed(root, "course", "grade", NAME)
            pages, _ = timed(root, "course", "feedback", NAME)
            lines.append(
                f"{size:8} {first:8.1f} {first / size * 1e3:8.1f} {max(memory, more):8.0f} {again:10.1f} "
                f"{pages:11.1f} {pages / size * 1e3:8.1f}"
            )
    print("\n".join(lines))
    print(
        f"Stock autograde takes {stock:.2f} s each: {stock * size / first:.0f} times as long, at {size} students."
    )


if __name__ == "__main__":
    main()
