"""Real JupyterLab on loopback, and real Chromium to drive it. conftest.py offers the fixtures."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext
from pathlib import Path
from urllib.parse import quote

import nbformat
import pytest

from course import extension

PATIENCE = 120  # seconds; only a failing test waits this long
LAPTOP = {"width": 1366, "height": 768}
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",  # with no graphics card, imitating one costs more than drawing directly
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return result


class Server:
    def __init__(self, root, port, token):
        self.root, self.base, self.token = root, f"http://127.0.0.1:{port}", token

    def url(self, path):
        return f"{self.base}/{path}{'&' if '?' in path else '?'}token={self.token}"


@contextmanager
def jupyter_server(root, home, env=None, verb=None):
    """JupyterLab serving `root`, and started there, by itself or by a `verb` of ours such as ["lab", "."].

    Everything that it keeps for itself goes under `home`.
    """
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    folders = {name: home / name.lower() for name in (*places, "JUPYTERLAB_SETTINGS_DIR")}
    for name, settings in SETTINGS.items():
        path = folders["JUPYTERLAB_SETTINGS_DIR"] / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings), encoding="utf-8")
    token = secrets.token_hex(16)
    options = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.port": 0,
        "ServerApp.allow_root": True,
        "ServerApp.open_browser": False,
        "IdentityProvider.token": token,
        "LabApp.expose_app_in_browser": True,
        "LabApp.extension_manager": "readonly",
    }
    program = ["course", *verb] if verb else ["jupyterlab"]
    command = [sys.executable, "-m", *program, *(f"--{name}={value}" for name, value in options.items())]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    environment = os.environ | {name: str(folder) for name, folder in folders.items()}
    environment |= {"PATH": path, "OMP_NUM_THREADS": "1", **(env or {})}
    # An editable install holds the extension as it was on the day, and the tests need today's.
    extension.install(home / "shared" / "labextensions", [])
    environment["JUPYTER_PATH"] = str(home / "shared")
    log = home / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=root, env=environment, stdout=output, stderr=output)

    def port():
        assert process.poll() is None, log.read_text(encoding="utf-8")
        for file in folders["JUPYTER_RUNTIME_DIR"].glob(f"jpserver-{process.pid}.json"):
            text = file.read_text(encoding="utf-8")
            return text.rstrip().endswith("}") and json.loads(text)["port"]

    try:
        yield Server(root, wait_until(port, "JupyterLab to start"), token)
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


class Lab:
    """One browser tab on JupyterLab, with one notebook open at a time."""

    def __init__(self, page, server):
        self.page, self.server, self.root = page, server, server.root
        self.name = None

    def write(self, name, *sources):
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), self.root / name)

    def open(self, name, query=""):
        """Open a notebook under the server's root, and wait for its kernel.

        JupyterLab is loaded afresh, unless an earlier test has left it ready in a `kept_page`.
        """
        if not (self.name or query) and self.page.url.startswith(f"{self.server.base}/lab"):
            self.command("docmanager:open", path=name)
        else:
            self.page.goto(
                self.server.url(f"lab/workspaces/{secrets.token_hex(4)}/tree/{quote(name)}{query}")
            )
        self.name = name
        self.page.wait_for_function(
            """name => {
                const session = window.jupyterapp?.shell.currentWidget?.sessionContext;
                return session?.path === name && session.kernelDisplayStatus === "idle";
            }""",
            arg=name,
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def run(self, *sources):
        """Open a new notebook of these code cells, and run it."""
        name = f"{secrets.token_hex(4)}.ipynb"
        self.write(name, *sources)
        self.open(name)
        self.run_all()

    def command(self, name, **arguments):
        script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args); }"
        self.page.evaluate(script, [name, arguments])

    def run_all(self):
        self.command("notebook:run-all-cells")

    def run_cell(self, index):
        self.page.evaluate("i => { jupyterapp.shell.currentWidget.content.activeCellIndex = i; }", index)
        self.command("notebook:run-cell")

    def restart_and_run_all(self):
        self.page.evaluate(
            "async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }"
        )
        self.run_all()

    def sources(self):
        script = "[...jupyterapp.shell.currentWidget.model.cells].map(cell => cell.sharedModel.getSource())"
        return self.page.evaluate(script)

    def save(self):
        """Save the notebook, and return what is then on disk."""
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.context.save(); }")
        return nbformat.read(self.root / self.name, as_version=4)

    def close(self):
        """Leave the page without saving, and stop every kernel."""
        self.page.goto("about:blank")
        self._stop_kernels()

    def clear(self):
        """Close every document without saving, and stop every kernel, but leave JupyterLab loaded."""
        self.page.evaluate("for (const each of [...window.jupyterapp?.shell.widgets() ?? []]) each.dispose()")
        self._stop_kernels()

    def _stop_kernels(self):
        request = self.page.context.request
        headers = {"Authorization": f"token {self.server.token}"}
        for session in request.get(f"{self.server.base}/api/sessions", headers=headers).json():
            request.delete(f"{self.server.base}/api/sessions/{session['id']}", headers=headers)

    def theme(self, name):
        """'Light' or 'Dark'. The server remembers it."""
        self.command("apputils:change-theme", theme=f"JupyterLab {name}")
        self.page.locator(f'body[data-jp-theme-name="JupyterLab {name}"]').wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")


def pixel(panel, paper):
    """Where on the screen a place on a panel's paper is: complex millimetres, y upwards."""
    panel.scroll_into_view_if_needed()
    script = """(panel, [x, y]) => {
        const point = new DOMPoint(x, y).matrixTransform(panel.querySelector("svg").getScreenCTM());
        return [point.x, point.y];
    }"""
    return panel.evaluate(script, [paper.real, -paper.imag])


def _no_browser(why):
    if os.environ.get("KINEMATICS_REQUIRE_BROWSER") == "1":
        pytest.fail(f"KINEMATICS_REQUIRE_BROWSER is set, but {why}.")
    pytest.skip(f"This test drives a real browser, and {why}.")


@pytest.fixture(scope="session")
def chromium():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        _no_browser("there is no Chromium on PATH")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _no_browser("playwright is not installed")
    expect.set_options(timeout=PATIENCE * 1000)
    return lambda: _launched(sync_playwright, executable)


@contextmanager
def _launched(sync_playwright, executable):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET, timeout=PATIENCE * 1000)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def browser(chromium):
    # Playwright keeps an event loop running, which would trip tests in other files that start their own.
    with chromium() as launched:
        yield launched


@contextmanager
def _tab(browser):
    context = browser.new_context(viewport=LAPTOP)
    context.set_default_timeout(PATIENCE * 1000)
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/]|localhost[:/])"), refuse)
    tab = context.new_page()
    tab.on("dialog", lambda dialog: dialog.accept())
    yield tab, outside
    context.close()


@pytest.fixture(scope="module")
def kept_page(browser):
    """A file that uses this has one `page` for all its tests, so JupyterLab takes its seconds to load once."""
    with _tab(browser) as kept:
        yield kept


@pytest.fixture
def page(browser, request):
    """A laptop's screen. The test fails if the page asks anything of the network."""
    is_kept = "kept_page" in request.fixturenames
    with nullcontext(request.getfixturevalue("kept_page")) if is_kept else _tab(browser) as (tab, outside):
        if is_kept:
            outside.clear()
            tab.set_viewport_size(LAPTOP)
            tab.emulate_media(reduced_motion="no-preference")
            tab.mouse.move(0, 0)
        yield tab
    assert not outside


@pytest.fixture(scope="session")
def lab_server(chromium, tmp_path_factory):
    with jupyter_server(tmp_path_factory.mktemp("notebooks"), tmp_path_factory.mktemp("jupyter")) as server:
        yield server


@pytest.fixture
def lab(page, lab_server, request):
    opened = Lab(page, lab_server)
    yield opened
    if "kept_page" in request.fixturenames:
        opened.clear()
    else:
        opened.close()
