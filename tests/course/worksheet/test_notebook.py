"""The worksheet in real JupyterLab: one click to start, and nothing lost whatever happens next."""

import json
import secrets
import shutil

import pytest

from assignments.roster.students import Student
from autograder.reading.work import identify
from tests.browser import wait_until
from tests.course.worksheet.using import Sitting, answers_in, handed_out, started
from tests.courses import WITH_WRITTEN, cell, worked

expect = pytest.importorskip("playwright.sync_api").expect

RESTART = "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }"


@pytest.fixture(scope="module")
def out(chromium, tmp_path_factory):
    students = ["st01", Student("st02", email="second@uni.example")]
    return handed_out(tmp_path_factory.mktemp("course"), WITH_WRITTEN, students)


@pytest.fixture
def sitting(page, tmp_path):
    return Sitting(page, tmp_path)


@pytest.fixture
def path(out, lab):
    return shutil.copy(out.notebook, lab.root / f"{secrets.token_hex(4)}.ipynb")


def runs(lab):
    """Which widget the opening cell shows. Each run makes another."""
    return lab.page.evaluate(
        """[...jupyterapp.shell.currentWidget.model.cells].find((cell) => cell.id === "problems").outputs.toJSON()
            .map((output) => output.data?.["application/vnd.jupyter.widget-view+json"]?.model_id).join("")"""
    )


def on_disk(path, issued, answers):
    wait_until(lambda: answers_in(path, issued) == answers, "the notebook to save itself")


def test_one_click_starts_it_with_no_code_in_sight_and_nothing_runs_before(out, lab, sitting, path):
    page = lab.page
    lab.open(path.name)
    expect(sitting.button("Start")).to_be_in_viewport()
    assert not runs(lab) and not page.locator(".jp-CodeCell .cm-content:visible").count()
    sitting.button("Start").click()
    sitting.sign_in("ST02")
    expect(sitting.problem(1)).to_contain_text(" ".join(out.issued.variants("st02")[0].statement.split()))
    assert page.evaluate("jupyterapp.shell.leftCollapsed") and not page.locator(".jp-Cell:visible").count()

    # To a notebook, these keys mean "run", "make it Markdown", "cut" and "delete".
    sitting.answer("1(a)", "0,38", "m/s")
    kinds = [each.cell_type for each in lab.save().cells]
    for key in ("Shift+Enter", "Shift+Enter", "Escape"):
        sitting.value("1(a)").press(key)
    for key in "mxdd":
        sitting.button("Problem 1").press(key)
    assert [each.cell_type for each in lab.save().cells] == kinds
    assert answers_in(path, out.issued) == {"v_C": "0.38 m/s"}
    assert identify(path.read_bytes()).student_id == "ST02"

    sitting.answer("2(d)", "4")
    expect(sitting.part("2(d)").get_by_text("Choose the unit.")).to_be_in_viewport()
    expect(page.get_by_text("2 of 9 answered")).to_be_in_viewport()
    for theme in ("Dark", "Light"):
        lab.theme(theme)
        assert sitting.faults(".kw-frame") == []


def test_the_id_box_has_the_focus_and_the_menus_follow_the_tab(out, lab, sitting, path):
    page = lab.page
    lab.write("lesson.ipynb", "1")
    lab.open(path.name)
    sitting.button("Start").click()
    expect(sitting.id).to_be_focused(timeout=60_000)
    page.keyboard.type("Second@uni.example\n")
    expect(sitting.problem(1)).to_contain_text(" ".join(out.issued.variants("st02")[0].statement.split()))
    sitting.answer("1(a)", "0.38")
    sitting.sign_in("st02")
    assert not page.get_by_text("This notebook had the id").count()

    sitting.value("1(a)").click()
    lab.command("docmanager:open", path="lesson.ipynb")
    page.wait_for_function("jupyterapp.shell.currentWidget.context.path == 'lesson.ipynb'")
    page.locator(".jp-Cell:visible").click()
    page.get_by_role("tab", name=path.name).click()
    expect(sitting.value("1(a)")).to_be_focused(timeout=20_000)
    page.get_by_role("menuitem", name="File", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="Download", exact=True).click()
    assert download.value.suggested_filename == path.name


def test_nothing_is_lost_by_run_all_a_restart_a_reload_or_closing(out, lab, sitting, path):
    page, typed = lab.page, {}

    def type_in(name, label, value):
        sitting.answer(label, value, "m/s")
        typed[name] = f"{value} m/s"

    started(lab, sitting, path, "st01")
    type_in("v_C", "1(a)", "1")
    lab.run_all()
    type_in("v_CB", "1(b)", "2")

    before = wait_until(lambda: runs(lab), "Run All")
    sitting.value("2(a)").press_sequentially("3.")
    page.evaluate(RESTART)
    wait_until(lambda: runs(lab) not in ("", before), "the worksheet to start again by itself")
    page.keyboard.type("5")
    typed["v_B"] = "3.5"
    on_disk(path, out.issued, typed)

    # The tab goes before the server has had this one.
    page.route(
        "**/api/contents/**", lambda route: None if route.request.method == "PUT" else route.fallback()
    )
    type_in("v_BA", "2(b)", "4")
    lab.close()
    page.unroute("**/api/contents/**")
    assert "v_BA" not in answers_in(path, out.issued)
    started(lab, sitting, path)
    expect(sitting.value("2(b)")).to_have_value("4")
    on_disk(path, out.issued, typed)

    type_in("v_G", "2(d)", "5")
    page.reload()
    expect(sitting.value("2(d)")).to_have_value("5")
    assert answers_in(sitting.save(), out.issued) == typed


def test_typed_and_calculated_cells_work_beside_the_boxes(out, lab, sitting, path):
    book = worked(out.issued, "st01", {"v_C": "0.4 m/s"})
    cell(book, "v_CB-answer")["source"] = '# Answer 1(b)\nv_CB = f"{3 / 2} m/s"'
    cell(book, "omega_rocker-answer")["source"] = "# Answer 1(c)\nomega_rocker = 4*rad/s"
    # What Shift+Enter and then "m" makes of an answer's cell.
    slipped = cell(book, "v_B-answer")
    slipped["cell_type"] = "markdown"
    del slipped["outputs"], slipped["execution_count"]
    path.write_text(json.dumps(book), "utf-8")
    started(lab, sitting, path)
    expect(sitting.value("1(a)")).to_have_value("0.4")
    sitting.button("Show the cells").click()
    lab.run_all()
    checks = "".join(str(each.get("outputs")) for each in lab.save().cells)
    assert "1(b) Read as 1.5 m/s." in checks and "NameError" in checks and "mend the calculation" in checks

    sitting.button("Back to the worksheet").click()
    sitting.answer("1(a)", "0.5")
    sitting.answer("1(c)", "4", "rad/s", "clockwise")
    sitting.answer("2(a)", "6", "m/s")
    typed = {"v_C": "0.5 m/s", "v_CB": "1.5 m/s", "omega_rocker": "4 rad/s clockwise", "v_B": "6 m/s"}
    assert answers_in(sitting.save(), out.issued) == typed


def test_a_save_that_fails_is_said_to_have(out, lab, sitting, path):
    started(lab, sitting, path, "st01")
    lab.page.route(
        "**/api/contents/**",
        lambda route: (
            route.fulfill(status=507, body="{}") if route.request.method == "PUT" else route.fallback()
        ),
    )
    sitting.answer("1(a)", "1", "m/s")
    lab.page.locator(".jp-Dialog button").last.click()
    expect(lab.page.get_by_text("JupyterLab could not save this notebook")).to_be_in_viewport()
    assert answers_in(sitting.save(), out.issued) == {"v_C": "1 m/s"}


def test_without_the_extension_the_notebooks_own_button_starts_it(out, lab, sitting, path):
    lab.page.route("**/kinematics-course/**", lambda route: route.abort())
    lab.open(path.name)
    assert not lab.page.locator(".kc-start").count()
    sitting.button("Start").click()
    run = lab.page.locator(".jp-Dialog").get_by_role("button", name="Run")
    expect(run.or_(sitting.id).first).to_be_visible()
    if run.count():
        run.first.click()
    sitting.sign_in("st01")
    sitting.answer("1(a)", "1", "m/s")
    on_disk(path, out.issued, {"v_C": "1 m/s"})
