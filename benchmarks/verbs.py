"""Times the instructor's verbs beside an earlier release, each on its own demo class.

Every figure is for a whole command, start-up included, and is the best of several terms run turn about.
"""

import argparse
import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = ("kinematics_core", "assignments", "autograder", "course")

ENROL = "import sys, pathlib, course.demo as demo; demo.demo_course(pathlib.Path(), int(sys.argv[1]))"
HAND_IN = """
import course.demo as demo, assignments.course_folder as folder, assignments.issued as issued
import shutil
demo.hand_in(issued.Issued.open(folder.Course.find(), "demo"))
shutil.make_archive("../work", "zip", "submitted")
shutil.rmtree("submitted")
"""
VERBS = (
    "issue demo", "collect demo ../work.zip", "grade demo", "feedback demo", "export demo", "totals", "status",
    "score demo sim001 1a 1", "grade demo.toml", "--help",
)  # fmt: skip


def timed(code, folder, *arguments):
    """Seconds by the clock, and of the processor. Windows does not count the second."""
    before, start = os.times(), time.perf_counter()
    env = os.environ | {"PYTHONPATH": str(code)}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def term(code, students):
    compileall.compile_dir(code, quiet=1)  # as an install does
    folder = code.with_name(f"{code.name}-course")
    folder.mkdir()
    timed(code, folder, "-c", ENROL, str(students))
    figures = {}
    for verb in VERBS:
        figures[verb] = timed(code, folder, "-m", "course", *verb.split())
        if verb == VERBS[0]:
            timed(code, folder, "-c", HAND_IN)
    shutil.rmtree(folder)
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--against", default="0c9d9c1", help="a commit, or the folder of an export of one")
    parser.add_argument("--repeats", type=int, default=2)
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        earlier, present = Path(scratch) / "earlier", Path(scratch) / "present"
        exported = Path(options.against).is_dir()
        for package in PACKAGES:
            shutil.copytree(ROOT / package, present / package)
            if exported:
                shutil.copytree(Path(options.against) / package, earlier / package)
        if not exported:
            archive = subprocess.check_output(["git", "archive", options.against, *PACKAGES], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(earlier)
        runs = [[term(code, options.students) for code in (earlier, present)] for _ in range(options.repeats)]

    print(f"{options.students} students; seconds, with processor seconds in brackets")
    print(f"{'':14}{'earlier':>16}{'present':>16}  share of the time")
    for verb in VERBS:
        old, new = (min(run[side][verb] for run in runs) for side in (0, 1))
        shown = "".join(f"{f'{clock:.2f} ({busy:.2f})':>16}" for clock, busy in (old, new))
        name = "grade again" if verb.endswith(".toml") else verb.split()[0]
        print(f"{name:14}{shown}{new[0] / old[0]:19.2f}")


if __name__ == "__main__":
    main()
