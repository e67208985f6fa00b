"""Issues the demo's five problems, weighs the page, the notebook and saved work, and times the page in Chromium."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from course.demo import NAME, demo_course

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--students", type=int, default=300)
students = parser.parse_args().students

# Milliseconds from the start of loading until a board has been painted.
SHOWN = """async () => {
    while (!document.querySelector(".kb-screen svg")) await new Promise(requestAnimationFrame);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now();
}"""


def seconds_to_show(path: Path, ids: list[str]) -> list[float]:
    """Loading the page and giving an id, each time in a browser context that has not seen it."""
    times = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for student_id in ids:
            page = browser.new_page(viewport={"width": 1366, "height": 650})
            page.goto(path.as_uri())
            page.keyboard.insert_text(student_id)
            page.keyboard.press("Enter")
            times.append(page.evaluate(SHOWN) / 1000)
            page.close()
    return times


def bytes_saved(path: Path, student_id: str) -> int:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(path.as_uri())
        page.keyboard.insert_text(student_id)
        page.keyboard.press("Enter")
        with page.expect_download() as started:
            page.get_by_role("button", name="Save my work").click()
        return started.value.path().stat().st_size


with tempfile.TemporaryDirectory() as folder:
    course = demo_course(Path(folder), students)
    command = [sys.executable, "-m", "course", "issue", NAME]
    subprocess.run(command, cwd=course.root, check=True, stdout=subprocess.DEVNULL)
    notebook, page = (course.root / "release" / NAME / f"{NAME}.{kind}" for kind in ("ipynb", "html"))
    print(f"{students} students, five problems")
    print(
        f"Notebook: {notebook.stat().st_size / 1e3:.0f} kB. Page: {page.stat().st_size / 1e6:.2f} MB (at most 5)"
    )
    print(f"Work saved from the page: {bytes_saved(page, course.students[0].id) / 1e3:.1f} kB")
    times = seconds_to_show(page, [student.id for student in course.students[:5]])
    print(f"The page shows a problem in {median(times):.2f} s, and at worst {max(times):.2f} s (at most 2)")
