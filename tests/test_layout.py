"""Small folders, one class to a name, and described public names. `make lint` checks the order of imports."""

import ast
import importlib
import inspect
import re
from collections import defaultdict
from functools import cached_property
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("kinematics_core", "assignments", "autograder", "course")
PROMISED = (*PACKAGES, "kinematics_core.mechanisms", "kinematics_core.drawing", "course.views")
FOLDERS = sorted({path.parent for name in PACKAGES for path in (ROOT / name).rglob("*.py")})


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.relative_to(ROOT).as_posix())
def test_a_folder_says_its_job_and_holds_at_most_18_modules(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes()))
    assert len([*folder.glob("*.py"), *folder.glob("*.js")]) <= 18


def test_no_two_classes_have_one_name():
    homes = defaultdict(list)
    for path in (path for folder in FOLDERS for path in folder.glob("*.py")):
        for name in re.findall(r"^ *class (\w+)[(:]", path.read_text(encoding="utf-8"), re.MULTILINE):
            homes[name].append(path.relative_to(ROOT).as_posix())
    assert "Mechanism" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def described(name, thing):
    """A function's docstring, or a class's with those of the methods and properties that we gave it."""
    if not inspect.isclass(thing):
        return {name: inspect.getdoc(thing)} if callable(thing) else {}
    ours = (base for base in thing.__mro__ if base.__module__.split(".")[0] in PACKAGES)
    members = {
        key
        for base in ours
        for key, value in vars(base).items()
        if inspect.isroutine(value) or isinstance(value, property | cached_property)
    }
    made_up = (thing.__doc__ or "").startswith(f"{thing.__name__}(")  # as a dataclass does
    own = {f"{name}.{key}": inspect.getdoc(getattr(thing, key)) for key in members if key[0] != "_"}
    return {name: not made_up and thing.__doc__} | own


@pytest.mark.parametrize("name", PROMISED)
def test_every_public_name_has_a_docstring(name):
    module = importlib.import_module(name)
    found = [described(each, getattr(module, each)) for each in module.__all__]
    assert any(found)
    assert [each for texts in found for each, text in texts.items() if not text] == []
