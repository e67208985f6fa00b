"""The reference class on each platform, and zips named as the platforms name them."""

import contextlib
import csv
import io
import json
import shutil
import zipfile
from pathlib import Path

from click.testing import CliRunner

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import read_roster
from course.cli import kinematics
from tests.courses import worked

ROSTERS = {path.stem: path for path in (Path(__file__).parent / "reference" / "rosters").iterdir()}
MOODLE = Path(__file__).parent / "reference" / "moodle"

ONE_PROBLEM = """
title = "Velocities"
due = 2027-03-01T17:00:00Z

[[problems]]
family = "four-bar-velocities"
parts = ["v_C", "v_CB", "omega_rocker", "omega_coupler"]
points = 6
"""


class Office:
    """A copy of a course with an assignment `hw`, worked through the commands alone. Late work scores zero."""

    def __init__(self, model, folder):
        self.root, self.folder = shutil.copytree(model, folder / "course"), folder
        with (self.root / "nbgrader_config.py").open("a", encoding="utf-8") as config:
            config.write('c.LateSubmissionPlugin.penalty_method = "zero"\n')

    @property
    def issued(self):
        return Issued.open(Course(self.root), "hw")

    def __call__(self, *arguments):
        with contextlib.chdir(self.root):
            result = CliRunner().invoke(kinematics, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.output

    def file(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def collect(self, files, *options, when=(2027, 3, 5, 9, 0, 0)):
        return self("collect", "hw", self.file("in.zip", zipped(files, when)), *options)

    def edit(self, old, new):
        text = (self.root / "hw.toml").read_text(encoding="utf-8")
        assert old in text
        (self.root / "hw.toml").write_text(text.replace(old, new), encoding="utf-8")

    def rows(self):
        self("grade", "hw")
        self("export", "hw")
        text = (self.root / "exports/hw-grades.csv").read_text(encoding="utf-8-sig")
        return {row["student_id"]: row for row in csv.DictReader(io.StringIO(text))}

    def outcomes(self):
        """Each student's final score, or else their status."""
        rows = self.rows().items()
        return {who: float(row["score"]) if row["status"] == "graded" else row["status"] for who, row in rows}


def new_cell(kind, source, **more):
    return {"cell_type": kind, "metadata": {}, "source": source} | more


def notebook_of(issued, student_id, answers=None):
    return json.dumps(worked(issued, student_id, answers), indent=1).encode()


def zipped(files, when=(2027, 3, 5, 9, 0, 0)):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name, when), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def entry_name(platform, index, file="hw.ipynb", *, attempt=0, late=False):
    """Where the platform puts a file from the reference roster's student number `index`, from 0."""
    student = read_roster(ROSTERS["nbgrader"])[index]
    day = 2 if late else 1
    sortable = "".join(filter(str.isalpha, student.last_name + student.first_name)).lower()
    return {
        "canvas": f"{sortable}{'_LATE' * late}_{100 + index}_{7000 + 10 * attempt + index}_{file}",
        "moodle": f"{student.name.replace(chr(39), '')}_{9105 - index}_assignsubmission_file/{file}",
        "blackboard": f"Linkages_1_{student.id}_attempt_2027-03-0{day}-1{attempt}-26-00_{file}",
        "brightspace": f"39706{index}-2557369 - {student.name} - Mar {day}, 2027 1{attempt}26 AM/{file}",
        "nbgrader": f"{student.id}/hw/{file}",
        "spreadsheet": f"{student.name} {index}/{file}",
    }[platform]
