"""The static site, built for real. Its Python comes from a public host, so only its pages are opened here."""

import functools
import json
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


def test_a_figure_shows_while_python_is_loading(site, browser):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, browser.new_context() as context:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        context.route(lambda url: "127.0.0.1" not in url, lambda route: route.abort())
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{server.server_port}/web site/")
        picture = page.locator(".jp-OutputArea-output").locator("svg, img").first
        picture.scroll_into_view_if_needed(timeout=120_000)
        assert picture.bounding_box()["width"] > 200
        server.shutdown()


def test_a_folder_that_is_in_use_is_not_published(tmp_path):
    (tmp_path / "grades.csv").write_text("st01,9", encoding="utf-8")
    assert "is in use" in run("kinematics", "site", ".", cwd=tmp_path, code=2)
    assert [path.name for path in tmp_path.iterdir()] == ["grades.csv"]
