import pytest

from autograder.reports.print_run import write_papers
from tests.courses import make_course

EXAM = """
title = "Exam"
[[problems]]
family = "four-bar-polygon"
[[problems]]
family = "four-bar-centres"
[[problems]]
family = "slotted-lever-coriolis"
written = { prompt = "Why?", points = 2 }
"""


@pytest.fixture(scope="session")
def exam(tmp_path_factory):
    issued = make_course(tmp_path_factory.mktemp("exam"), ("st01", "st02"), EXAM)
    write_papers(issued, issued.course.students, scan=True)
    return issued
