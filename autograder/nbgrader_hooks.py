"""What a course's nbgrader_config.py calls. It imports little, since every command reads that file."""

import sys
from pathlib import Path

from traitlets.config import Config

from .gradebook_address import gradebook_url

_STEPS = "autograder.nbgrader_steps"


def configure(config: Config, config_file: str) -> None:
    """Call this from the nbgrader_config.py in a course's folder."""
    root = Path(config_file).resolve().parent
    config.CourseDirectory.root = str(root)
    if "db_url" not in config.CourseDirectory and (url := gradebook_url(root)):
        config.CourseDirectory.db_url = url
    config.Autograde.exporter_class = f"{_STEPS}.MarkingExporter"
    config.Autograde.pre_convert_hook = f"{_STEPS}.accept_any_name"
    config.GenerateFeedback.exporter_class = f"{_STEPS}.FeedbackExporter"
    if "nbgrader" in sys.modules:  # as it is wherever an assignment is generated
        from nbgrader.converters import GenerateAssignment
        from nbgrader.preprocessors import ClearSolutions

        config.GenerateAssignment.preprocessors = [
            f"{_STEPS}.KeepAnswerCells" if step is ClearSolutions else f"{step.__module__}.{step.__name__}"
            for step in GenerateAssignment.preprocessors.default()
        ]
