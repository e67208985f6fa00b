"""Each test runs a script of its own, as a user's program would: with no guard round its main part."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

METHODS = ["spawn", *(["fork"] if sys.platform == "linux" else [])]
START = """
import os, sys, time
from assignments import parallel
parallel._cores, parallel._start_method = lambda: 2, lambda: sys.argv[1]
"""


def script(tmp_path, method, text):
    (tmp_path / "script.py").write_text(START + text, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "script.py", method]
    return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("method", METHODS)
def test_long_work_is_shared_and_comes_back_in_order_with_its_faults(tmp_path, method):
    text = """
import operator
from assignments.course_folder import assignment_name
print(list(parallel.each(abs, range(0, -5, -1), seconds=9)))
for seconds in (9, 1e-6):
    print(os.getpid() in parallel.each(operator.call, [os.getpid] * 4, seconds=seconds))
try:
    list(parallel.each(assignment_name, ["hw1", "a/b"], seconds=9))
except Exception as error:
    print(type(error).__name__)
"""
    said = script(tmp_path, method, text).communicate(timeout=120)[0]
    assert said.splitlines() == ["[0, 1, 2, 3, 4]", "False", "True", "InputError"]


@pytest.mark.parametrize("method", METHODS)
def test_no_worker_outlives_a_killed_command(tmp_path, method):
    text = """
from filelock import FileLock
with FileLock("lock"):
    for _ in parallel.each(time.sleep, [0, 600, 600], seconds=9):
        print("started", flush=True)
"""
    command = script(tmp_path, method, text)
    assert command.stdout.readline() == "started\n"
    command.kill()
    # The pipe closes only when the last worker has gone.
    assert command.communicate(timeout=120)[0] == ""
    FileLock(tmp_path / "lock").acquire(timeout=5)
