"""Times `issue`, `grade`, `feedback` and `export` beside an earlier release, each on its own demo class.

Every figure is for a whole command on a course that has not had it yet, start-up included.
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
demo.hand_in(issued.Issued.open(folder.Course.find(), "demo"))
"""


def timed(code, folder, *arguments):
    """Seconds by the clock, and of the processor. Windows does not count the second."""
    before, start = os.times(), time.perf_counter()
    env = os.environ | {"PYTHONPATH": str(code)}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def term(code, students, more=()):
    compileall.compile_dir(code, quiet=1)  # as an install does
    folder = code.with_name(f"{code.name}-course")
    folder.mkdir()
    timed(code, folder, "-c", ENROL, str(students))
    figures = {}
    for verb in ("issue", "grade", "feedback", "export"):
        figures[verb] = timed(code, folder, "-m", "course", verb, "demo")
        if verb == "issue":
            timed(code, folder, "-c", HAND_IN)
    return figures, {verb: timed(code, folder, "-m", "course", *verb.split()) for verb in more}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--against", default="73741d7", help="a commit, or the folder of an export of one")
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
        old, _ = term(earlier, options.students)
        new, again = term(present, options.students, ["grade demo", "feedback demo", "status", "--help"])

    print(f"{options.students} students; seconds, with processor seconds in brackets")
    print(f"{'':14}{'earlier':>14}{'present':>14}  times as fast")
    for verb in old:
        shown = "".join(f"{f'{clock:.1f} ({busy:.1f})':>14}" for clock, busy in (old[verb], new[verb]))
        print(f"{verb:14}{shown}{old[verb][0] / new[verb][0]:15.1f}")
    for verb, (clock, busy) in again.items():
        print(f"{verb.replace('demo', 'again'):28}{f'{clock:.2f} ({busy:.2f})':>14}")


if __name__ == "__main__":
    main()
