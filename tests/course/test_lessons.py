import ast
import importlib
import re

import nbformat
import pytest
from nbclient import NotebookClient

from assignments.authoring.family import family_names, load_family
from course.lab import FIRST, LESSONS
from tests.course import prose

pytestmark = pytest.mark.slow

PATHS = sorted(LESSONS.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)

# A widget shows a fault as a message, and would otherwise pass for working.
NO_MESSAGES = """
import gc
from course.widgets.view import View
_views = [each for each in gc.get_objects() if issubclass(type(each), View)]
assert _views and not [view.message for view in _views if view.message], [view.message for view in _views]
"""


def read(path):
    return nbformat.read(path, as_version=4)


def text_of(path, kind):
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == kind)


def test_there_are_eleven_lessons_in_order():
    assert [int(path.name[:2]) for path in PATHS] == list(range(11))
    assert PATHS[0].name == FIRST


@each_lesson
def test_a_lesson_runs_cleanly_and_its_prose_agrees_with_the_core(path, tmp_path):
    lesson = read(path)
    cells = [nbformat.v4.new_code_cell(f"__import__('sys').path.append({str(LESSONS.parents[1])!r})")]
    for cell in lesson.cells:
        cells.append(cell)
        if numbers := cell.metadata.get("numbers"):
            check = f"from tests.course.prose import check as _check\n_check({cell.source!r}, {numbers!r}, globals())"
            cells.append(nbformat.v4.new_code_cell(check))
    assert len(cells) > len(lesson.cells) + 1
    lesson.cells = [*cells, nbformat.v4.new_code_cell(NO_MESSAGES)]
    NotebookClient(lesson, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_number_in_the_prose_is_caught():
    speed = "size(slider_crank(crank=150, speed='300 rpm cw').solve().velocity('A'))"
    prose.check("A moves at 4.71 m/s.", [["4.71", speed]], {})
    with pytest.raises(AssertionError, match="says 4.72"):
        prose.check("A moves at 4.72 m/s.", [["4.72", speed]], {})
    with pytest.raises(AssertionError, match="not in the text"):
        prose.check("A moves at 14.71 m/s.", [["4.71", speed]], {})


@each_lesson
def test_a_lesson_is_stored_clean_with_all_its_parts(path):
    lesson = read(path)
    nbformat.validate(lesson)
    assert len({cell.id for cell in lesson.cells}) == len(lesson.cells)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in lesson.cells)
    text = text_of(path, "markdown")
    for part in (
        "By the end",
        "## Worked example",
        "**Predict.**",
        "## The usual slips",
        "## Practice",
        "## Summary",
    ):
        assert part in text
    assert all((LESSONS / target).is_file() for target in re.findall(r"\]\((.*?)\)", text))


@each_lesson
def test_only_the_last_lesson_shows_code_or_asks_for_any(path):
    cells = [cell for cell in read(path).cells if cell.cell_type == "code"]
    shown = [cell for cell in cells if not cell.metadata.get("jupyter", {}).get("source_hidden")]
    text = text_of(path, "markdown")
    assert bool(shown) == bool(re.search(r"\b(the|that) cell\b", text, re.I)) == (path == PATHS[-1])
    assert not re.search(
        r"(?<!`)\bground\b|\b[a-z]\d′?[ .,]|counterclockwise", re.sub(r"`.*?`|\$.*?\$", "", text, flags=re.S)
    )


@each_lesson
def test_a_lesson_imports_only_exported_names(path):
    # A student's copy outlives the release that it came with.
    imports = [
        node for node in ast.walk(ast.parse(text_of(path, "code"))) if isinstance(node, ast.ImportFrom)
    ]
    for node in imports:
        module = importlib.import_module(node.module)
        exported = module.CATALOGUE if node.module == "kinematics_core.mechanisms" else module.__all__
        assert {name.name for name in node.names} <= {*exported, "mechanisms"}


def test_every_family_is_practised_in_some_lesson():
    code = "\n".join(text_of(path, "code") for path in PATHS)
    assert [name for name in family_names() if not re.search(f'"{name}[":]', code)] == []


def test_every_problem_in_a_lessons_menu_exists():
    for path in PATHS:
        (names,) = re.findall(r"Practice\((.*?)\)", text_of(path, "code"), flags=re.S)
        for name, _, parts in (each.partition(":") for each in re.findall('"(.*?)"', names)):
            assert load_family(name).pick([parts] if parts else []).title
