"""A small exam that has been printed for scanning, and the simulated scans of it."""

import shutil
from contextlib import closing

import pypdfium2 as pdfium
from PIL import Image

from assignments.course_folder import Course
from assignments.issued import Issued
from autograder.reports.print_run import write_papers
from course.simulated_scans import Copier, Habits, simulate_scans
from tests.courses import make_course

EXAM = """
title = "Test"
due = 2020-03-01T17:00:00Z
[late]
per_day = "10%"

[[problems]]
family = "four-bar-polygon"
weights = { velocity_polygon = 4, omega_coupler = 2, omega_rocker = 2 }
"""
POLYGON, COUPLER, ROCKER = "1(a)", "1(b)", "1(c)"
DRAWING, NUMBERS = 3, 4  # pages


def printed(root, ids=("st01", "st02", "st03"), assignment=EXAM):
    issued = make_course(root, ids, assignment)
    write_papers(issued, issued.course.students, scan=True)
    return issued


def copy_of(issued, root):
    shutil.copytree(issued.course.root, root)
    return Issued.open(Course(root), issued.name)


def sat(issued, folder, students, manners=None, seed=0, machine=None):
    """A JPEG for each page of these students, who are right but for their `manners`: by (student, page)."""
    habits, machine = Habits(0, 0, manners or {}), machine or Copier(dpi=150, upside_down=0)
    done, pages = simulate_scans(issued, folder, machine, habits, students=students, seed=seed), {}
    for page in done.pages:
        with closing(pdfium.PdfDocument(page.file)) as document:
            pages[page.student, page.page] = path = folder / f"{seed}-{machine.dpi}-{page.number}.jpg"
            document[page.number - 1].render(scale=machine.dpi / 72, grayscale=True).to_pil().save(
                path, quality=90
            )
    return pages


def pile_of(folder, *paths):
    folder.mkdir(parents=True)
    for path in paths:
        shutil.copy(path, folder)
    return folder


def without_codes(path, target):
    with Image.open(path) as page:
        side = page.width // 8
        for left in (0, page.width - side):
            for top in (0, page.height - side):
                page.paste(255, (left, top, left + side, top + side))
        page.save(target, quality=90)
    return target
