"""What nbgrader's own commands and the formgrader use for our assignments. Any others are left alone.

A converter hands its exporter the file's name, so an exporter can take on a notebook that is too damaged
to reach any preprocessor.
"""

import os
from pathlib import Path
from typing import Any

from nbconvert.exporters import HTMLExporter, NotebookExporter
from nbgrader.converters import GenerateAssignment
from nbgrader.preprocessors import ClearSolutions

from assignments.course_folder import Course
from assignments.issued import Issued, is_issued

Resources = dict[str, Any]


def _ours(filename: str) -> Issued | None:
    """The assignment of a notebook in STEP/STUDENT/ASSIGNMENT/, if it is one of ours."""
    path = Path(filename).absolute()
    course, name = Course(path.parents[3]), path.parent.name
    return Issued.open(course, name) if is_issued(course, name) else None


class Generate(GenerateAssignment):
    def init_notebooks(self) -> None:
        # nbgrader's own search takes any brackets in the course's path for a pattern.
        name = self.coursedir.assignment_id
        source = self._format_source(name, self.coursedir.student_id)
        self.assignments = {source: [f"{source}{os.sep}{name}.ipynb"]}


class KeepAnswerCells(ClearSolutions):
    """Our answer cells hold no solutions, and must not become "YOUR CODE HERE"."""

    def preprocess(self, nb: Any, resources: Resources) -> tuple[Any, Resources]:
        return (nb, resources) if "kinematics" in nb.metadata else super().preprocess(nb, resources)


def accept_any_name(assignment: str, student: str, notebooks: list[str]) -> None:
    """nbgrader passes over a renamed notebook. Naming the usual one sends the folder to the exporter."""
    if issued := _ours(notebooks[0]):
        notebooks[:] = [str(Path(notebooks[0]).with_name(f"{issued.name}.ipynb"))]


class MarkingExporter(NotebookExporter):
    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        from .intake.attempts import HandIns
        from .records.ledger import open_ledger
        from .records.settings import load_config
        from .records.terms import Terms
        from .scoring import formgrader_notebook, score_row

        issued, path = _ours(filename), Path(filename).absolute()
        if not issued:
            return super().from_filename(filename, resources, **options)
        resources = {**resources, "output_extension": ".ipynb"}
        # Autograde exports twice: the submission, to clean it, and then its own output, to run it.
        if path.parents[2].name != "submitted":
            return path.read_text(encoding="utf-8"), resources
        load_config(issued.course)  # which refuses a late setting that nbgrader would pass over
        with open_ledger(issued.course, issued.name, self.config) as ledger:
            terms, student = Terms.of(ledger), path.parents[1].name
            # On missing the notebook's usual name, autograde has written "nothing to review".
            row = ledger.row(student, overwritten=not path.exists())
            row, marked = score_row(terms, row, HandIns(issued, ledger.received).of(path.parent))
            ledger.save([row])
        return formgrader_notebook(terms, row, marked), resources


class FeedbackExporter(HTMLExporter):
    """The same page as `kinematics feedback` writes."""

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        from .feedback_pages import feedback_page
        from .reports.results import result_of

        issued = _ours(filename)
        if not issued:
            return super().from_filename(filename, resources, **options)
        result = result_of(issued, resources["nbgrader"]["student"])
        return feedback_page(issued, result), {**resources, "output_extension": ".html"}
