"""Grades the most awkward notebooks that are within the limits, one to a run, and gives the time and memory."""

import argparse
import html
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from course.demo import NAME, demo_course

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("shapes", nargs="*", help="Words from the names of those to run. All, if none is given.")
parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
arguments = parser.parse_args()
MOST, FLOOD = 49_000_000, "FLOOD"


def cell(source: object, outputs: object = (), kind: str = "code") -> dict:
    return {"cell_type": kind, "metadata": {}, "source": source, "outputs": outputs}


def typed(line: str, kind: str = "code", cells: int = 10) -> list[dict]:
    """480,000 characters, with no two cells alike."""
    return [cell(f"#{n}\n" + line * (480_000 // cells // len(line)), kind=kind) for n in range(cells)]


def shown(text: str, mime: str = "text/html") -> dict:
    return {"output_type": "display_data", "data": {mime: text}}


def checks(name: str, count: int) -> list[dict]:
    about = {"assignment": NAME, "edition": "e", "student_id": "sim001", "name": name, "working": ["a", "b"]}
    texts = (html.escape(json.dumps(about | {"typed": f"{n} m/s"})) for n in range(count))
    return [cell("", [shown(f'<p data-kinematics-check="{text}">') for text in texts])]


# Each gives the cells to add, from the name of an answer, and what to repeat in place of FLOOD.
SHAPES: dict[str, tuple[Callable[[str], list[dict]], str]] = {
    "plain": (lambda name: [], ""),
    "sums": (lambda name: typed("x = 1 + 2\n"), ""),
    "sums in many cells": (lambda name: typed("x = 1 + 2\n", cells=1900), ""),
    "short statements": (lambda name: [*typed(f"{name};a;a;a;a;a;a;a;a;a;a\n"), *checks(name, 1)], ""),
    "broken code": (lambda name: typed(f"{name} = (\n"), ""),
    "one answer over and over": (lambda name: typed(f"{name} = a\n", cells=1900) + checks(name, 50), ""),
    "a name in prose": (lambda name: typed(f"{name} is x ", "markdown"), ""),
    "numbers in prose": (lambda name: typed("1 m/s ", "markdown"), ""),
    "points in prose": (lambda name: typed("b = (1, 2)\n", "markdown"), ""),
    "brackets": (lambda name: typed("![(<1 ", "markdown"), ""),
    "saved checks": (lambda name: checks(name, 100_000), ""),
    "printed lines": (
        lambda name: [cell("f()", [{"text": f"{n}" + "a b\n" * 4800}]) for n in range(1900)],
        "",
    ),
    "open tags": (lambda name: [cell("f()", [shown("<svg<" * 9000)] * 1000)], ""),
    "empty outputs": (lambda name: [cell("f()", [FLOOD])], "{},"),
    "empty lists": (lambda name: [cell("f()", [{"data": {"a": [FLOOD]}}])], "[],"),
    "short lines": (lambda name: [cell([FLOOD])], '"ab",'),
    "empty cells": (lambda name: [FLOOD], "{},"),  # type: ignore[list-item]
    "one long cell": (lambda name: [cell("a" * 499 + " 😀" + ("a" * 499 + " ") * 97_000)], ""),
    "long cells": (lambda name: [cell(f"{n}" + "student_id=1\n" * 1700) for n in range(1900)], ""),
    "line ends": (lambda name: [cell("f()", [{"text": "\r" * 24_000_000}])], ""),
    "tables of a cell": (lambda name: [cell("f()", [{"output_type": "x"}] * 190_000)], ""),
    "a picture": (lambda name: [cell("plot()", [shown("A" * 48_000_000, "image/png")])], ""),
}


def write(root: Path, shape: str) -> None:
    """Every answer is wrong or blank, so that all the rest of the notebook is searched for a better one."""
    from assignments.course_folder import Course
    from assignments.issued import Issued
    from autograder.reading.submitted_folder import filled_notebook

    issued = Issued.open(Course(root), NAME)
    names = [slot.name for slot in issued.slots if slot.kind == "quantity"]
    book = json.loads(filled_notebook(issued, "sim001", dict.fromkeys(names[::2], "987 m/s")))
    cells, flood = SHAPES[shape]
    book["cells"] += cells(names[0])
    text = json.dumps(book, ensure_ascii=False, separators=(",", ":"))
    if flood:
        text = text.replace(f'"{FLOOD}"', (flood * (MOST // len(flood)))[:-1])
    folder = issued.course.submitted("sim001", NAME)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{NAME}.ipynb").write_text(text, encoding="utf-8")


def run(root: Path, *words: str) -> tuple[float, float]:
    """Seconds of the processor, and the peak in MB."""
    process = subprocess.Popen([sys.executable, *words], cwd=root, stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


if arguments.write:  # in a process of its own, since a child starts with its parent's peak
    write(arguments.write, *arguments.shapes)
    sys.exit()
with tempfile.TemporaryDirectory() as folder:
    root = demo_course(Path(folder), 1).root
    run(root, "-m", "course", "issue", NAME)
    print("`kinematics grade`, with its start-up (at most 5 s and 500 MB)")
    for shape in SHAPES:
        if not arguments.shapes or any(word in shape for word in arguments.shapes):
            run(root, str(Path(__file__).resolve()), shape, "--write", str(root))
            seconds, megabytes = run(root, "-m", "course", "grade", NAME)
            print(f"{shape:26} {seconds:5.1f} s {megabytes:5.0f} MB", flush=True)
