"""Times `paper` on one core, start-up, key and spreadsheet included, for plain sheets and sheets for scanning."""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from course.simulated import simulated_class

TEST = "".join(
    f'[[problems]]\nfamily = "{family}"\n'
    for family in ("four-bar-polygon", "four-bar-centres", "slotted-lever-coriolis")
)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--students", type=int, default=60)
parser.add_argument("--before", type=Path, help="The Python of an earlier release, to time beside this one.")
arguments = parser.parse_args()


def run(python: str | Path, root: Path, *words: str, cores: int | None = None) -> tuple[float, float]:
    """Seconds of CPU, and on the clock."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [python, "-m", "course", *words]
    subprocess.run(
        command,
        cwd=root,
        check=True,
        capture_output=True,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, time.perf_counter() - start


def report(words: str, python: str | Path, root: Path, *options: str, cores: int | None = 1) -> None:
    shutil.rmtree(root / "paper", ignore_errors=True)
    shutil.rmtree(root / "private" / "printed", ignore_errors=True)
    cpu, clock = run(python, root, "paper", "test", *options, cores=cores)
    files = (root / "paper" / "test" / "sheets").iterdir()
    pages = sum(len(re.findall(rb"/Type /Page\b", path.read_bytes())) for path in files)
    print(f"{words:26} {pages:5} pages in {clock:5.1f} s; {1000 * cpu / pages:5.1f} ms of CPU a page")


with tempfile.TemporaryDirectory() as folder:
    root, first = Path(folder), arguments.before or sys.executable
    run(first, root, "init", ".")
    rows = "".join(f"{student.id},{student.name}\n" for student in simulated_class(arguments.students))
    (root / "class.csv").write_text(f"id,name\n{rows}", encoding="utf-8")
    (root / "test.toml").write_text(TEST, encoding="utf-8")
    run(first, root, "enrol", "class.csv")
    run(first, root, "issue", "test")
    if arguments.before:
        report("Plain, the earlier release", arguments.before, root)
    report("Plain", sys.executable, root)
    report("For scanning", sys.executable, root, "--scan")
    report("For scanning, every core", sys.executable, root, "--scan", cores=None)
