"""The manual's examples run, its commands and options exist, and its links lead somewhere."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from assignments.course_folder import Course
from assignments.issued import Issued
from course.cli import kinematics
from tests.courses import make_course, run
from tests.platforms import notebook_of, zipped

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
COMMAND = re.compile(r"(?:`|^ *)kinematics ([a-z-]+)([^`\n]*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)(?!`)")


def blocks(page, language):
    """A block marked as a fragment is left out."""
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], flags=re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run_in_order(page, tmp_path):
    script = tmp_path / "example.py"
    script.write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(text, id=f"{page.name}-{n}")
        for page in PAGES
        for n, text in enumerate(blocks(page, "toml"))
    ],
)
def test_example_files_work(text, tmp_path):
    (tmp_path / "example.toml").write_text(text, encoding="utf-8")
    if "[[problems]]" in text:
        assert len(make_course(tmp_path / "course", assignment=text).problems) == text.count("[[problems]]")
    elif "[givens]" in text:
        run("kinematics", "preview", "example.toml", cwd=tmp_path)
        assert (tmp_path / "example-preview.html").exists()
    else:
        assert "Instantaneous centres" in run("kinematics", "solve", "example.toml", cwd=tmp_path)


def test_the_readmes_term_ends_in_full_marks(tmp_path):
    (term,) = [block for block in blocks(ROOT / "README.md", "text") if "kinematics init" in block]
    shutil.copy(ROOT / "tests/reference/rosters/nbgrader.csv", tmp_path / "roster.csv")
    folder = tmp_path
    for program, *arguments in map(str.split, term.splitlines()):
        if program == "cd":
            folder /= arguments[0]
            continue
        if arguments[0] == "collect":
            issued = Issued.open(Course(folder), "hw1")
            (tmp_path / "submissions.zip").write_bytes(zipped({"st02.ipynb": notebook_of(issued, "st02")}))
        run(program, *arguments, cwd=folder)
    (grades,) = folder.glob("exports/*.csv")
    assert re.search(r"^st02,.*,(\d+),\1,graded,", grades.read_text(encoding="utf-8"), flags=re.MULTILINE)


def pages_with(pattern):
    pages = [page for page, text in PAGES.items() if pattern.search(text)]
    assert ROOT / "README.md" in pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with(COMMAND)
def test_commands_and_their_options_exist(page):
    for verb, rest in COMMAND.findall(PAGES[page]):
        assert verb in kinematics.commands
        command = kinematics.commands[verb]
        if not command.context_settings.get("ignore_unknown_options"):
            known = {option for parameter in command.params for option in parameter.opts} | {"--help"}
            assert set(re.findall(r"--[\w-]+", rest)) <= known, f"kinematics {verb}{rest}"


@pages_with(LINK)
def test_links_lead_somewhere(page):
    for target, anchor in LINK.findall(PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[path], flags=re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
