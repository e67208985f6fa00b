"""A student at the worksheet, on the page or in JupyterLab. Controls are found by role and name alone."""

import json
from pathlib import Path

from assignments.roster.students import Student
from autograder.nbgrader_setup import create_course
from autograder.reading import read_work
from course.handing_out import hand_out

SCREEN = {"width": 1366, "height": 650}


def handed_out(root, assignment, ids=("st01", "st02"), name="hw", **options):
    course = create_course(root, "0123456789abcdef" * 4)
    course.enrol([each if isinstance(each, Student) else Student(each) for each in ids])
    course.assignment_file(name).write_text(assignment, encoding="utf-8")
    return hand_out(course, name, **options)


def answers_in(path, issued):
    """What the grader reads in a notebook, where it reads anything, or else why it is in doubt."""
    work = read_work(Path(path).read_bytes(), issued)
    return {name: said for name, answer in work.answers.items() if (said := answer.doubt or answer.text)}


def source_of(path, cell_id):
    cells = json.loads(Path(path).read_bytes())["cells"]
    return "".join(next(cell["source"] for cell in cells if cell["id"] == cell_id))


class Sitting:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder
        self.id = page.get_by_role("textbox", name="Your id")
        self.saves = 0
        page.set_viewport_size(SCREEN)

    def open(self, path, student=None):
        self.page.goto(path.as_uri())
        if student:
            self.sign_in(student)
        return self

    def sign_in(self, student):
        self.id.fill(student)
        self.id.press("Enter")
        self.button("Show my problems").wait_for(state="hidden")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def part(self, label):
        return self.page.get_by_role("group", name=label, exact=True)

    def value(self, label):
        return self.part(label).get_by_role("textbox", name="Value")

    def problem(self, number):
        return self.page.locator(".kw-sheet section").nth(number - 1)

    def strokes(self):
        """How many lines each problem's board has. A paper is not painted until it has been on show."""
        self.page.locator(".kb-tabs").evaluate_all("""(rows) => rows.forEach((row) => {
            for (const tab of [...row.children, row.querySelector('[aria-pressed="true"]')]) tab.click();
        })""")
        return [board.locator(".kb-stroke").count() for board in self.page.locator(".kb-screen").all()]

    def answer(self, label, value, unit=None, sense=None):
        self.value(label).fill(value)
        for name, choice in (("Unit", unit), ("Sense", sense)):
            if choice:
                self.part(label).get_by_role("combobox", name=name).select_option(label=choice)

    def save(self):
        with self.page.expect_download() as started:
            self.button("Save my work").click()
        self.saves += 1
        path = self.folder / f"saved-{self.saves}" / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def open_saved(self, path):
        with self.page.expect_file_chooser() as asked:
            self.button("Open saved work").click()
        asked.value.set_files(path)

    def faults(self, within="html"):
        """What axe-core finds that is serious."""
        from axe_playwright_python.sync_playwright import Axe

        found = Axe().run(self.page, context=within).response["violations"]
        return [
            (each["id"], [node["html"][:120] for node in each["nodes"][:3]])
            for each in found
            if each["impact"] in ("serious", "critical")
        ]


def started(lab, sitting, path, student=None):
    lab.open(path.name)
    sitting.button("Start").click()
    if student:
        sitting.sign_in(student)
    sitting.button("Save my work").wait_for()
