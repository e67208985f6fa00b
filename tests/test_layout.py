"""The folders stay small enough to read. `make lint` checks their order, and that no imports form a circle."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("kinematics_core", "assignments", "autograder", "course")
FOLDERS = sorted({path.parent for name in PACKAGES for path in (ROOT / name).rglob("*.py")})


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.relative_to(ROOT).as_posix())
def test_a_folder_says_its_job_and_holds_at_most_18_modules(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes()))
    assert len([*folder.glob("*.py"), *folder.glob("*.js")]) <= 18
