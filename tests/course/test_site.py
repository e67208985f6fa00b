"""The static site, built for real. Its Python comes from a public host, so only its pages are opened here."""

import functools
import json
import re
import subprocess
import sys
import threading
import zipfile
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from assignments.course_folder import Course
from course.lab import lessons
from tests.courses import run

pytestmark = pytest.mark.slow

SECRET = "5ec2e7" * 8


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    course = Course.create(tmp_path_factory.mktemp("cours d'été"), SECRET)
    (course.root / "answers.ipynb").write_text(SECRET, encoding="utf-8")
    run("kinematics", "site", "web site", cwd=course.root)
    return course.root / "web site"


def test_it_holds_the_lessons_and_nothing_of_the_course_that_it_was_built_in(site):
    assert sorted(path.name for path in (site / "app/files").iterdir()) == [path.name for path in lessons()]
    files = [path for path in site.rglob("*") if path.is_file()]
    assert not [path for path in files if SECRET.encode() in path.read_bytes()]


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_each_lesson_has_pictures_in_place_of_its_widgets(site, lesson):
    cells = json.loads((site / "app/files" / lesson.name).read_bytes())["cells"]
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", ())]
    assert any("svg" in json.dumps(data) for data in shown)
    assert not any("widget" in kind for data in shown for kind in data)
    assert not [data for data in shown if list(data) == ["text/plain"] and "Box(" in json.dumps(data)]


def test_its_own_wheel_serves_a_student_without_the_instructors_libraries(site, tmp_path):
    (wheel,) = site.rglob("kinematics_course-*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path)
    script = """
import os, sys
sys.modules.update(dict.fromkeys(["filelock", "nbgrader", "nbformat", "openpyxl", "click", "rich", "matplotlib"]))
import course, course.student, course.views
assert course.__file__.startswith(os.getcwd())
course.Practice("four-bar-velocities")
assert course.Builder("shaper").mechanism.drivers
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_it_gives_no_advice_that_is_for_an_installed_jupyterlab(site):
    for lesson in (site / "app/files").iterdir():
        cells = json.loads(lesson.read_bytes())["cells"]
        prose = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
        assert not re.findall(r"`kinematics |Run All|\*\*Start\*\*", prose), lesson.name
        assert all(cell["metadata"].get("trusted") for cell in cells if cell["cell_type"] == "code")


def test_with_python_blocked_the_diagrams_show_and_the_page_says_what_is_wrong(site, browser):
    from playwright.sync_api import expect

    handler = functools.partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_context() as context:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        context.route(lambda url: "127.0.0.1" not in url, lambda route: route.abort())
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{server.server_port}/web site/")
        first = page.locator(".jp-OutputArea-output").first
        first.scroll_into_view_if_needed(timeout=120_000)
        assert "Fixed points" not in first.inner_text()
        for picture in (first.locator("svg"), page.locator(".kc-still img").first):
            picture.scroll_into_view_if_needed()
            assert picture.bounding_box()["width"] > 200
        expect(page.get_by_role("alert").filter(has_text="Python could not be loaded")).to_be_in_viewport()
        server.shutdown()


def test_a_folder_that_is_in_use_is_not_published(tmp_path):
    (tmp_path / "grades.csv").write_text("st01,9", encoding="utf-8")
    assert "is in use" in run("kinematics", "site", ".", cwd=tmp_path, code=2)
    assert [path.name for path in tmp_path.iterdir()] == ["grades.csv"]
