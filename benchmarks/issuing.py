"""Times `kinematics issue` on the demo's five problems, and weighs the class notebook."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from course.demo import NAME, demo_course

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--students", type=int, default=300)
students = parser.parse_args().students

with tempfile.TemporaryDirectory() as folder:
    root = demo_course(Path(folder), students).root
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "course", "issue", NAME], cwd=root, check=True, stdout=subprocess.DEVNULL
    )
    seconds = time.perf_counter() - start
    size = (root / "release" / NAME / f"{NAME}.ipynb").stat().st_size

print(f"{students} students, five problems: {seconds:.1f} s, and a class notebook of {size / 1000:.0f} kB")
