import json
import os
import re
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager

import pytest

from course.lab import FIRST, LESSONS, copy_missing, default_folder, lessons
from tests.browser import wait_until

pytestmark = pytest.mark.slow

NAMES = sorted(path.name for path in LESSONS.glob("*.ipynb"))
COMMAND = [sys.executable, "-m", "course", "lab"]
TOKEN = "only-for-this-test"


def test_every_lesson_is_copied_exactly(tmp_path):
    folder = tmp_path / "Año 2" / "mes leçons"
    assert copy_missing(lessons(), folder) == NAMES
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {
        name: (LESSONS / name).read_bytes() for name in NAMES
    }


def test_only_missing_lessons_are_copied(tmp_path):
    copy_missing(lessons(), tmp_path)
    work = {NAMES[0]: b"my notes", NAMES[1]: b"", "mine.ipynb": b"{}"}
    for name, content in work.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / NAMES[2]).unlink()
    assert copy_missing(lessons(), tmp_path) == [NAMES[2]]
    assert copy_missing(lessons(), tmp_path) == []
    assert {name: (tmp_path / name).read_bytes() for name in work} == work


def test_from_inside_the_lessons_no_second_copy_is_made(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy_missing(lessons(), default_folder())
    monkeypatch.chdir(tmp_path / "kinematics-lessons")
    assert copy_missing(lessons(), default_folder()) == []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["notes.txt"], "notes.txt is a file"),
        (["notes.txt/lessons"], "notes.txt"),
        (["my", "lessons"], "in quotes if its name has spaces"),
        (["--port", "many"], "--port"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, words, cause):
    (tmp_path / "notes.txt").write_text("mine", encoding="utf-8")
    done = subprocess.run(
        [*COMMAND, *words], cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=120
    )
    assert (done.returncode, cause in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


@contextmanager
def running(tmp_path, *words, token=TOKEN):
    """The real command, for a user whose own 'python3' kernel belongs to some other Python."""
    homes = {f"JUPYTER_{name}_DIR": tmp_path / name.lower() for name in ("CONFIG", "DATA", "RUNTIME")}
    homes["TMPDIR"] = tmp_path / "temporary"
    homes["TMPDIR"].mkdir()
    other = homes["JUPYTER_DATA_DIR"] / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["another-python", "{connection_file}"], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    environment = os.environ | {name: str(path) for name, path in homes.items()}
    environment |= {"JUPYTER_PREFER_ENV_PATH": "0"} | ({"JUPYTER_TOKEN": token} if token else {})
    log = tmp_path / "log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*COMMAND, *words], cwd=tmp_path, env=environment, stdout=output, stderr=output
        )

    def address():
        said = log.read_text(encoding="utf-8")
        assert process.poll() is None, said
        return re.search(r"(http://127\.0\.0\.1:\d+)/", said)

    try:
        yield process, wait_until(address, "JupyterLab to start")[1]
    finally:
        process.kill()
        process.wait()


def fetch(url, token=TOKEN, body=None):
    request = urllib.request.Request(url, body, {"Authorization": f"token {token}"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as reply:
        return reply.url, reply.read()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one child alone.")
def test_it_serves_the_first_lesson_with_this_python_and_stops_cleanly(tmp_path):
    words = ["--no-browser", "--port", "0", "mes leçons", "--ip", "127.0.0.1", "--ServerApp.allow_root=True"]
    with running(tmp_path, *words) as (process, base):
        url, page = fetch(base)
        assert f"/lab/tree/{FIRST}" in url and b"apputils-extension:announcements" in page
        listing = json.loads(fetch(f"{base}/api/contents")[1])["content"]
        assert sorted(entry["name"] for entry in listing) == NAMES
        kernels = json.loads(fetch(f"{base}/api/kernelspecs")[1])["kernelspecs"]
        assert kernels["python3"]["spec"]["argv"][0] == sys.executable
        assert "--IPKernelApp.log_level=ERROR" in kernels["python3"]["spec"]["argv"]

        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
    said = (tmp_path / "log").read_text(encoding="utf-8").splitlines()
    assert len(said) == 4 and said[-1].strip().startswith(f"{base}/lab/tree/{FIRST}"), said
    assert not list((tmp_path / "runtime").glob("jpserver-*")) + list((tmp_path / "temporary").iterdir())
    assert (tmp_path / "mes leçons" / FIRST).is_file()


def test_the_printed_address_signs_in_and_errors_are_still_shown(tmp_path):
    def said():
        return (tmp_path / "log").read_text(encoding="utf-8")

    with running(tmp_path, "--no-browser", "--port=0", "--ip=127.0.0.1", token=None) as (_, base):
        address = wait_until(lambda: re.search(r"http\S+token=(\w+)\n", said()), "the address")
        assert "login" not in fetch(address[0].strip(), token="")[0]
        assert len(said().splitlines()) == 4
        with pytest.raises(urllib.error.HTTPError):
            fetch(f"{base}/api/kernels", address[1], b'{"name": "absent"}')
        wait_until(lambda: "absent" in said(), "the error")


def test_on_a_hub_the_lessons_are_copied_and_no_server_starts(tmp_path):
    env = os.environ | {"JUPYTERHUB_USER": "st01"}
    done = subprocess.run(COMMAND, cwd=tmp_path, env=env, capture_output=True, timeout=120, check=True)
    assert FIRST.encode() in done.stdout
    assert sorted(path.name for path in (tmp_path / "kinematics-lessons").iterdir()) == NAMES
