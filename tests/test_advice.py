"""Advice names a command or a flag only as a Remedy, so that the desk can show it as a button."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
COMMAND = re.compile(r"`kinematics |\bkinematics [a-z-]+ [\"{]|(?<![\w(-])--[a-z][a-z-]+\b(?![:,)]\S)")
# Only a person at a terminal meets these.
TERMINAL = ("course/cli/", "course/lab.py", "course/site.py", "assignments/messages.py")


def sentences(path):
    """Each text in a module, but for docstrings and single words, which are arguments of programs."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docs = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        text = node.value if isinstance(node, ast.Constant) and node not in docs else None
        if (
            isinstance(text, str) and " " in text and "HIDDEN TESTS" not in text
        ):  # that is for stock nbgrader's log
            yield node.lineno, text


@pytest.mark.parametrize("package", ["kinematics_core", "assignments", "autograder", "course"])
def test_no_sentence_holds_a_command_or_a_flag(package):
    paths = {path.relative_to(ROOT).as_posix(): path for path in (ROOT / package).rglob("*.py")}
    found = [
        f"{name}:{line}: {text}"
        for name, path in paths.items()
        if not name.startswith(TERMINAL)
        for line, text in sentences(path)
        if COMMAND.search(text)
    ]
    assert not found, "\n".join(found)


def test_no_screen_of_the_desk_does():
    for path in (ROOT / "course/desk/templates").iterdir():
        assert not COMMAND.search(path.read_text(encoding="utf-8")), path
