"""The instructor's verbs, from an empty folder to feedback, and the demo."""

import csv
import os
import shutil
import stat
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from assignments.course_folder import Course
from assignments.issued import Issued
from course.cli import kinematics
from kinematics_core.errors import InputError
from kinematics_core.model.notation import figures
from tests.courses import WITH_WRITTEN, hand_in, make_course, run, standing, worked

pytestmark = pytest.mark.slow

ROSTER = Path(__file__).parents[2] / "reference" / "rosters" / "canvas.csv"


def say(*arguments):
    done = CliRunner().invoke(kinematics, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.output


def refused(cause, *arguments):
    with pytest.raises(InputError, match=cause):
        say(*arguments)


def files(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def test_a_term(tmp_path, monkeypatch):
    root = tmp_path / "Mécanismes [2]"
    monkeypatch.chdir(tmp_path)
    refused("not in a course folder", "grade", "hw")
    say("init", root)
    assert os.name == "nt" or not root.stat().st_mode & stat.S_IRWXO
    before = files(root)
    say("init", root)
    assert files(root) == before

    monkeypatch.chdir(root)
    refused("is a course already", "init", root.name)
    assert "velocities" in say("new")
    say("new", "hw")
    refused("is there already", "new", "hw")
    refused("Did you mean 'coriolis'", "new", "other", "--from", "corilis")
    refused("class is empty", "issue", "hw")
    assert "6 (6 new)" in say("enrol", ROSTER)
    refused("has not been issued", "grade", "hw")
    refused("Did you mean 'hw'", "issue", "hww")
    say("issue", "hw", "--each")
    assert "Not submitted: 6" in say("grade", "hw")
    refused("Nothing is graded", "feedback", "hw")

    Path("late.csv").write_text("id,name\nst07,Late Comer\n", encoding="utf-8")
    refused("give `--add`", "enrol", "late.csv")
    refused("name, such as hw1, first", "collect", "submissions.zip")
    assert "`kinematics issue hw`" in say("enrol", "late.csv", "--add")
    assert "new problems: 1. Keeping the ones they had: 6" in say("issue", "hw")
    assert len(list(root.glob("handouts/hw/*.ipynb"))) == 7

    issued = Issued.open(Course(root), "hw")
    hand_in(issued, "st07")
    monkeypatch.chdir(root / "submitted")
    assert "Graded: 1. Needs review: 0. Not submitted: 6." in say("grade", "hw")
    path = issued.course.assignment_file("hw")
    path.write_text(path.read_text("utf-8").replace("points = 10", "points = 4"), "utf-8")
    assert "st07: 20 -> 8" in say("grade", "hw")
    refused("no deadline", "extend", "hw", "st01", "--days", 2)
    path.write_text("due = 2027-03-01T17:00:00Z\n" + path.read_text("utf-8"), "utf-8")
    config = root / "nbgrader_config.py"
    config.write_text(config.read_text("utf-8").replace('"none"', '"zero"'), "utf-8")
    assert "2027-03-03 17:00" in say("extend", "hw", "st01", "--days", 2)
    assert "Not submitted: 6" in say("grade", "hw")
    for who in ("st01", "st02"):
        hand_in(issued, who, timestamp="2027-03-02 09:00:00 UTC")
    say("grade", "hw")
    assert [standing(issued)[who].score for who in ("st01", "st02")] == [8, 0]
    (issued.course.submitted("st02", "hw") / "timestamp.txt").unlink()
    shutil.rmtree(root / "submitted" / "st01")
    assert "has been put back" in say("grade", "hw")
    assert [standing(issued)[who].score for who in ("st01", "st02")] == [8, 0]
    for path in ("submitted/st02/hw/timestamp.txt", "submitted/st01"):
        say("discard", path)
    said = say("grade", "hw")
    assert "st02: 0 -> 8" in said and "taken out of the gradebook: st01" in said

    say("issue", "hw")
    say("feedback", "hw", "--zip")
    assert "Late Comer" in (root / "feedback/st07/hw/hw.html").read_text("utf-8")
    assert "Late Comer" in zipfile.Path(root / "exports/hw-feedback.zip", "st07-hw.html").read_text("utf-8")
    say("report", "hw")
    assert (root / "reports/hw.html").exists()
    assert "Dropped, with their work kept: st07" in say("enrol", ROSTER)


def test_init_leaves_another_configuration_alone(tmp_path):
    (tmp_path / "nbgrader_config.py").write_text("c = get_config()\n", encoding="utf-8")
    before = files(tmp_path)
    refused("Add these lines", "init", tmp_path)
    assert files(tmp_path) == before


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("demo") / "a démo"
    # With nothing on the PATH, as when the environment is not activated.
    assert "A feedback page" in run("kinematics", "demo", root, "--students", 10, cwd=root.parent, PATH="")
    return root


def grades(root):
    with (root / "grades.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_demo_class_scores_as_its_habits_deserve(demo):
    rows = grades(demo)
    careful, sloppy, slipping, blank, absent, _, _, hasty, _, copying = rows
    assert {row["max_score"] for row in rows} == {"50"}
    assert float(careful["score"]) == 50 > max(float(row["score"]) for row in (sloppy, slipping, hasty))
    assert (blank["score"], absent["score"], hasty["status"]) == ("0", "", "needs review")
    assert float(copying["score"]) < 25 and "sim009" in copying["notes"]


def test_the_demo_runs_again_and_keeps_what_was_added(demo, tmp_path):
    root = shutil.copytree(demo, tmp_path / "again")
    (root / "notes.txt").write_text("mine", encoding="utf-8")
    before = files(root / "submitted")
    say("demo", root, "--students", 11)
    assert grades(root)[:10] == grades(demo) and len(grades(root)) == 11
    assert before.items() <= files(root / "submitted").items() and (root / "notes.txt").exists()


def test_a_real_class_is_warned_off_the_demo(demo, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "copy"))
    assert "secret is public" in say("enrol", ROSTER, "--add")


def test_the_demo_refuses_a_folder_that_holds_work(demo, tmp_path, monkeypatch):
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "grades.csv").write_text("mine", encoding="utf-8")
    say("init", tmp_path / "course")
    monkeypatch.chdir(shutil.copytree(demo, tmp_path / "adopted"))
    say("enrol", ROSTER, "--replace")
    before = files(tmp_path)
    for name in ("thesis", "course", "adopted"):
        refused("holds other work", "demo", tmp_path / name)
    assert files(tmp_path) == before


@pytest.fixture
def small(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return make_course(tmp_path, ["st01"], WITH_WRITTEN + "[marking]\nhold_back = true\n")


def test_an_export_replaces_only_an_earlier_export(small):
    shutil.copy(ROSTER, "roster.csv")
    before = {name: Path(name).read_bytes() for name in ("hw.toml", "gradebook.db", "roster.csv")}
    for name, data in before.items():
        for layout in ("csv", "canvas"):
            refused("is there already", "export", "hw", "--to", layout, "-o", name)
        assert Path(name).read_bytes() == data
    for _ in range(2):
        say("export", "hw", "-o", "grades.csv")
        say("export", "hw", "-o", "grades.xlsx")
        say("export", "hw", "--to", "canvas", "-o", "canvas.csv")
    assert Path("grades.xlsx").read_bytes().startswith(b"PK")
    refused("Name the platform", "export", "hw", "--out-of", 100)


def test_a_file_that_is_open_elsewhere_is_named_and_kept(small, monkeypatch):
    def as_on_windows(draft, path):
        raise PermissionError(13, "Access is denied", str(draft))

    say("export", "hw")
    before = files(Path("exports"))
    monkeypatch.setattr(Path, "replace", as_on_windows)
    refused("hw-grades.csv: Access is denied. Close it", "export", "hw")
    assert files(Path("exports")) == before


def test_issuing_again_keeps_a_source_notebook_that_was_edited(small):
    assert "edited" not in say("issue", "hw")
    source = Path("source/hw/hw.ipynb")
    mine = source.read_bytes().replace(b"# Velocities", b"# Velocities, and my advice")
    source.write_bytes(mine)
    assert "Your edited one is kept" in say("issue", "hw")
    assert list(files(Path("edited")).values()) == [mine]


def test_solutions_are_held_back_from_students_but_not_from_the_marker(small):
    hand_in(small, "st01", worked(small, "st01", {}))
    say("grade", "hw")
    say("feedback", "hw")
    key = figures(abs(small.variants("st01")[0].parts[0].value), 4)
    assert key in Path("autograded/st01/hw/hw.ipynb").read_text("utf-8")
    assert not any(key.encode() + b" " in data for data in files(Path("feedback")).values())


@pytest.mark.skipif(os.name == "nt", reason="Windows does not take its time zone from TZ")
def test_the_deadline_is_shown_by_the_instructor_s_clock(small):
    run("kinematics", "issue", "hw", cwd=".", TZ="IST-5:30")
    assert "01 March 2027, 22:30 UTC+05:30" in Path("release/hw/hw.ipynb").read_text("utf-8")
