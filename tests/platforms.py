"""The reference class on each platform, and zips named as the platforms name them."""

import io
import json
import zipfile
from pathlib import Path

from assignments.roster.students import read_roster
from tests.courses import worked

ROSTERS = {path.stem: path for path in (Path(__file__).parent / "reference" / "rosters").iterdir()}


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
