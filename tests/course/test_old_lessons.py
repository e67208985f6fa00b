"""A student's copy of a lesson is never replaced. lessons_0_1.json holds the code cells of release 0.1's."""

import ast
import json
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

pytestmark = pytest.mark.slow

OLD = json.loads(Path(__file__).with_name("lessons_0_1.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("lesson", OLD)
def test_an_old_copy_still_runs_and_shows_its_figures(lesson, monkeypatch):
    monkeypatch.setattr(plt, "show", plt.close)
    names, shown = {}, []
    for cell in OLD[lesson]:
        *first, last = ast.parse(cell).body
        exec(compile(ast.Module(first, []), lesson, "exec"), names)
        if isinstance(last, ast.Expr):
            shown.append(eval(ast.unparse(last), names))
        else:
            exec(ast.unparse(last), names)
    views = [each for each in shown if hasattr(each, "message")]
    assert len(views) >= 2 and [view.message for view in views if view.message] == []
    assert all(view._repr_mimebundle_()["text/html"] for view in views)
