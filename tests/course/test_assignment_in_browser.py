"""An assignment in real JupyterLab, from the student's drawing to the marker's score in the formgrader."""

import json
import re
import shutil

import pytest

from autograder.grade import grade
from tests.board import Draughtsman
from tests.browser import Lab, jupyter_server, wait_until
from tests.course.worksheet.using import Sitting, started
from tests.courses import cell, hand_in, make_course, released, right_answers, standing, worked

ASSIGNMENT = """
[[problems]]
family = "four-bar-polygon"
points = 10
written = { prompt = "Why is bc square to BC?", points = 5 }
"""


@pytest.fixture(scope="module")
def issued(chromium, tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"), ["st01", "st02"], ASSIGNMENT)


@pytest.fixture(scope="module")
def server(issued, tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    with jupyter_server(issued.course.root, home, {"JUPYTERHUB_USER": "st01"}) as running:
        yield running


def test_a_drawn_polygon_is_saved_reopened_handed_in_and_marked(issued, server, page, tmp_path):
    from playwright.sync_api import expect

    slot, variant = issued.slots[0], issued.variants("st01")[0]
    path = shutil.copy(released(issued), server.root / "mine.ipynb")
    lab, sitting = Lab(page, server), Sitting(page, tmp_path)
    started(lab, sitting, path)
    expect(sitting.id).to_have_value("st01")
    expect(sitting.id).not_to_be_editable()
    expect(sitting.problem(1)).to_contain_text(" ".join(variant.statement.split()))
    Draughtsman(sitting.problem(1)).polygon(issued.views("st01")[0].now)
    wait_until(lambda: any("e = (" in source for source in lab.sources()), "the drawing to reach its cell")
    lab.save()
    lab.close()

    lab.open(path.name)
    lab.restart_and_run_all()
    expect(sitting.part(slot.label)).to_contain_text("Placed: b, c, e.")
    assert f"{slot.label} Read as b = (" in str(cell(lab.save(), f"{slot.name}-check")["outputs"])
    lab.close()

    hand_in(issued, "st01", json.loads(path.read_bytes()))
    grade(issued.course, "hw")
    result = standing(issued)["st01"]
    assert (result.status, result.score) == ("graded", slot.points)
    assert [point.credit for point in result.parts[0].mark.points] == [1, 1, 1]


def test_a_score_given_in_the_formgrader_survives_a_regrade(issued, server, page):
    from playwright.sync_api import expect

    essay = "The link is rigid. <img src=x onerror=\"document.title='ran'\">"
    hand_in(issued, "st02", worked(issued, "st02", right_answers(issued, "st02") | {"written_1": essay}))
    # nbgrader's own pages ask the network for MathJax, and work without it.
    page.route(re.compile("^https://"), lambda route: route.abort())

    page.goto(server.url("lab"))  # signs in
    page.goto(server.url("formgrader/manage_submissions/hw"))
    page.get_by_role("row", name="st02").locator("td.autograde a").click()
    expect(page.get_by_text("Successfully autograded")).to_be_visible()
    assert (standing(issued)["st02"].status, standing(issued)["st02"].score) == ("needs review", 10)

    page.goto(server.url("formgrader/gradebook/hw/hw"))
    row = page.get_by_role("row").filter(has_text="st02")
    page.goto(server.base + row.locator("a").first.get_attribute("href"))
    expect(page.get_by_text(" ".join(issued.variants("st02")[0].statement.split()))).to_be_visible()
    expect(page.locator(".output_html svg").first).to_be_visible()
    expect(page.get_by_text(essay).first).to_be_visible()
    assert page.title() != "ran"

    expect(page.locator(f"input#{issued.slots[0].name}")).to_have_attribute("placeholder", re.compile(r"\d"))
    for box, text in (("input#written_1", "3.5"), ("textarea#written_1-comment", "Say more.")):
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.locator(box).fill(text)
            page.locator(box).blur()

    grade(issued.course, "hw")
    result = standing(issued)["st02"]
    assert (result.status, result.score, result.written[0].comment) == ("graded", 13.5, "Say more.")
    page.reload()
    expect(page.locator("input#written_1")).to_have_value("3.5")
