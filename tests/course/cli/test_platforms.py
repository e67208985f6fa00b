"""A term on each platform, through the commands: roster, handout, zip, grades and the file to import."""

import csv
import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

from assignments.course_folder import Course
from assignments.issued import Issued
from assignments.roster.students import Student
from autograder.grade import grade
from autograder.reports.exports import Import, export
from course.cli import kinematics
from kinematics_core.errors import InputError
from tests.courses import TWO_PROBLEMS, cell, hand_in, make_course, worked
from tests.platforms import ROSTERS, entry_name, notebook_of, zipped

pytestmark = pytest.mark.slow

BLACKBOARD_COLUMN = "Linkages [Total Pts: 20 Score] |3766016"
IMPORTS = {
    "canvas": """Student,ID,SIS User ID,SIS Login ID,Section,Linkages
    Points Possible,,,,,20
"Müller, Zoë",100,0041207,st01,ME 201,20
"Kumar, Ravi",101,0041208,st02,ME 201,20
"Kumar, Ravi",102,0041209,st03,ME 201,0
""",
    "moodle": """Email address,ID number,Username,Linkages
st01@example.edu,0041207,,20
st02@example.edu,0041208,,20
st03@example.edu,0041209,,0
""",
    "blackboard": f""""Last Name","First Name","Username","Student ID","{BLACKBOARD_COLUMN}"
"Müller","Zoë","st01","0041207","20"
"Kumar","Ravi","st02","0041208","20"
"Kumar","Ravi","st03","0041209","0"
""",
    "brightspace": """Username,Linkages Points Grade,End-of-Line Indicator
#st01,20,#
#st02,20,#
#st03,0,#
""",
}


def command(*arguments):
    return CliRunner().invoke(kinematics, list(map(str, arguments)), catch_exceptions=False)


def succeed(*arguments):
    result = command(*arguments)
    assert result.exit_code == 0, result.output
    return result.output


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def mangled(notebook):
    """As another editor might leave it: no metadata or ids, cells reversed and doubled, curly quotes."""
    cells = []
    for each in reversed(notebook["cells"]):
        source = "".join(each["source"])
        if source.startswith("# Answer"):
            source = source.replace('"', "“", 1).replace('"', "”", 1)
        cells += 2 * [{"cell_type": each["cell_type"], "source": source}]
    return json.dumps({"nbformat": 4, "cells": [*cells, {"cell_type": "code", "source": "def ("}]}).encode()


@pytest.mark.parametrize("platform", ROSTERS)
def test_from_roster_to_import_file(platform, tmp_path, monkeypatch):
    root = tmp_path / "Mécanismes II"
    succeed("init", root)
    monkeypatch.chdir(root)
    succeed("enrol", ROSTERS[platform])
    (root / "hw.toml").write_text(TWO_PROBLEMS.replace("Velocities", "Linkages"), encoding="utf-8")
    succeed("issue", "hw")
    issued = Issued.open(Course.find(), "hw")
    ids = [student.id for student in issued.course.students]

    whole = notebook_of(issued, ids[3])
    files = {
        entry_name(platform, 0, "my work.zip"): zipped({"done/Untitled3.ipynb": notebook_of(issued, ids[0])}),
        entry_name(platform, 1, "copy of hw.ipynb"): mangled(worked(issued, ids[1])),
        entry_name(platform, 2): notebook_of(issued, ids[2], {}),
        entry_name(platform, 3): whole[: whole.index(b"# Answer 2(a)")],
        entry_name(platform, 4, "scan.pdf"): b"%PDF-1.4",
        f"__MACOSX/._{entry_name(platform, 5)}": b"\0\5\26\7",
    }
    (tmp_path / "submissions.zip").write_bytes(zipped(files))
    assert "scan.pdf" in succeed("collect", "hw", tmp_path / "submissions.zip", "--timezone", "UTC")
    succeed("grade", "hw")

    succeed("export", "hw")
    assert [
        (row["student_id"], row["score"], row["status"]) for row in table(root / "exports/hw-grades.csv")
    ] == [
        (ids[0], "20", "graded"),
        (ids[1], "20", "graded"),
        (ids[2], "0", "graded"),
        (ids[3], "12", "needs review"),
        (ids[4], "", "needs review"),
        (ids[5], "", "not submitted"),
    ]
    if platform in IMPORTS:
        gradebook = ["--gradebook", ROSTERS[platform]] if platform == "blackboard" else []
        said = succeed("export", "hw", "--to", platform, *gradebook)
        assert (root / f"exports/hw-{platform}.csv").read_text(encoding="utf-8") == IMPORTS[platform]
        assert f"needing review: {ids[3]}, {ids[4]}" in said and f"not submitted: {ids[5]}" in said

        with pytest.raises(InputError, match="not settled"):
            command("export", "hw", "--to", platform, "--missing-as-zero", *gradebook)
        succeed("collect", "hw", "--ignore", 5)
        succeed("export", "hw", "--to", platform, "--missing-as-zero", "--provisional", *gradebook)
        scores = [
            row[key] for row in table(root / f"exports/hw-{platform}.csv") for key in row if "Link" in key
        ]
        assert scores[-6:] == ["20", "20", "0", "12", "0", "0"]


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    students = [Student("st01", "=1+1"), Student("007", "@Bo")]
    issued = make_course(tmp_path_factory.mktemp("course"), students)
    hand_in(issued, "st01")
    notebook = worked(issued, "007", {})
    cell(notebook, f"{issued.slots[0].name}-answer")["source"] = f'{issued.slots[0].name} = "=HYPERLINK(1)"'
    hand_in(issued, "007", notebook)
    grade(issued.course, "hw")
    return issued.course


def test_names_stay_text_and_an_unread_answer_is_no_zero(graded):
    assert [(row["name"], row["score"], row["1(a)"]) for row in table(export(graded, "hw"))][1] == (
        "'@Bo",
        "",
        "",
    )
    sheet = openpyxl.load_workbook(export(graded, "hw", "xlsx")).active
    assert [(sheet[at].value, sheet[at].data_type) for at in ("B2", "A3", "D2")] == [
        ("=1+1", "s"),
        ("007", "s"),
        (20, "n"),
    ]


def test_a_downloaded_gradebook_gives_the_column_its_total_and_the_identifiers(graded):
    path = export(graded, "hw", "canvas", options=Import("Quiz 1", ROSTERS["canvas"], overwrite=True))
    assert [(row["ID"], row["Quiz 1 (23)"]) for row in table(path)] == [("", "10"), ("100", "10")]
    with pytest.raises(InputError, match="own id for the column"):
        export(graded, "hw", "blackboard")
    with pytest.raises(InputError, match="There are: 'Linkages.*--column"):
        export(graded, "hw", "brightspace", options=Import(gradebook=ROSTERS["brightspace"]))
