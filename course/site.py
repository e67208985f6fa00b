"""The lessons as a static JupyterLite site, in which Python runs in the student's own browser."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import PackageNotFoundError, distribution, version
from pathlib import Path
from typing import Any

from kinematics_core.errors import InputError

from . import extension
from .lab import FIRST, lessons

_PACKAGES = ("kinematics_core", "assignments", "autograder", "course")
# These travel with the site, so that they match its widgets' JavaScript and need no package index.
_CARRIED = (
    "anywidget",
    "comm",
    "ipywidgets",
    "markdown-it-py",
    "mdurl",
    "psygnal",
    "tomlkit",
    "typing_extensions",
)
_FROM_PYODIDE = ("numpy", "jinja2")
_EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager", "anywidget")
_MARK = ".kinematics-site"
_WIDGET = "application/vnd.jupyter.widget-view+json"
# Where a lesson's advice is for JupyterLab on the student's own computer, what the site says instead.
_ON_THE_SITE = {
    "If a figure says that it is a still picture and stays so, choose **Run ▸ Run All Cells**.": (
        "The figures are still pictures until Python has loaded, which can take a minute on a first visit. "
        "A line above the lesson tells you if it cannot."
    ),
    "To get a clean one, rename the file and start `kinematics lab` again.": (
        "It is kept in this browser alone. To get a clean one, delete it in **View ▸ File Browser**, "
        "and reload the page."
    ),
    "If you are given the notebook instead, open it here and press **Start**. It saves itself, and is the file "
    "to hand in.": "The page comes from your instructor, and is not on this site.",
}
_FRONT_PAGE = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Kinematics</title>
<meta http-equiv="refresh" content="0; url=app/lab/index.html?path={FIRST}">
<a href="app/lab/index.html?path={FIRST}">Open the lessons</a></html>
"""


def build(
    folder: Path, pyodide: Path | None = None, progress: Callable[[Sequence[Any]], Iterable[Any]] = iter
) -> None:
    """Only the installed package goes in, so nothing of a course can. `pyodide` is a copy to serve with it."""
    try:
        version("jupyterlite-pyodide-kernel")
    except PackageNotFoundError:
        raise InputError(
            'Building a site needs JupyterLite. In the project\'s folder, run: pip install ".[site]"'
        ) from None
    if folder.exists() and not (folder / _MARK).exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use, and all of it would be published. Name a new or empty folder.")
    if pyodide and not (pyodide / "pyodide.mjs").exists():
        raise InputError(f"{pyodide} is not an unpacked copy of Pyodide: it has no pyodide.mjs.")
    with tempfile.TemporaryDirectory(prefix="kinematics-site-") as temporary:
        work = Path(temporary)
        for name in ("files", "pypi"):
            (work / name).mkdir()
        for lesson in progress(lessons()):
            (work / "files" / lesson.name).write_text(_with_stills(lesson, work), encoding="utf-8")
        for name in (extension.NAME, *_CARRIED):
            _write_wheel(name, work / "pypi")
        if pyodide:
            shutil.copytree(pyodide, work / "static" / "pyodide")
        _jupyterlite(work)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _MARK).touch()
        shutil.rmtree(folder / "app", ignore_errors=True)
        shutil.move(work / "_output", folder / "app")
    (folder / "index.html").write_text(_FRONT_PAGE, encoding="utf-8")


def _with_stills(lesson: Path, work: Path) -> str:
    """The lesson as it looks when run, with a picture for each widget until Python has loaded."""
    import nbformat
    from ipykernel.kernelspec import write_kernel_spec
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    # The name python3 may belong to another Python, without the course.
    if not (work / "kernels").exists():
        write_kernel_spec(work / "kernels" / "python3", extra_arguments=["--IPKernelApp.log_level=ERROR"])
    specs = KernelSpecManager(kernel_dirs=[str(work / "kernels")])
    notebook = nbformat.read(lesson, as_version=4)
    NotebookClient(
        notebook,
        km=AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs),
        store_widget_state=False,
        record_timing=False,
    ).execute(cwd=str(work), cleanup_kc=True)
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python", "language": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.metadata.trusted = True  # or the pictures would be stripped
            for output in cell.outputs:
                output.get("data", {}).pop(_WIDGET, None)
        else:
            for advice, instead in _ON_THE_SITE.items():
                cell.source = cell.source.replace(advice, instead)
    return json.dumps(notebook)  # nbformat would leave out `trusted`


def _write_wheel(name: str, folder: Path) -> None:
    """An installed distribution's pure Python, with its licence, and with no requirements to fetch."""
    installed, stem = distribution(name), f"{name.replace('-', '_')}-{version(name)}"
    if name == extension.NAME:
        root = Path(__file__).parents[1]
        paths = [path.relative_to(root) for package in _PACKAGES for path in (root / package).rglob("*")]
    else:
        root, paths = Path(str(installed.locate_file(""))), [Path(path) for path in installed.files or ()]
    with zipfile.ZipFile(folder / f"{stem}-py3-none-any.whl", "w", zipfile.ZIP_DEFLATED) as wheel:
        for path in paths:
            if path.parts[0].endswith(".dist-info"):
                if "licen" in path.as_posix().lower():
                    wheel.write(root / path, f"{stem}.dist-info/licenses/{path.name}")
            elif _is_needed(path) and (root / path).is_file():
                wheel.write(root / path, path.as_posix())
        about = {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {installed.version}\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "RECORD": "",
        }
        for file, text in about.items():
            wheel.writestr(f"{stem}.dist-info/{file}", text)


def _is_needed(path: Path) -> bool:
    unused = {"..", "__pycache__", "tests", "notebooks", "cli", "nbextension"}
    return not unused & set(path.parts) and path.suffix not in (".so", ".pyd")


def _jupyterlite(work: Path) -> None:
    from jupyter_core.paths import jupyter_path

    wanted = [*_FROM_PYODIDE, extension.NAME, *_CARRIED]
    # Pyodide only logs a package that it could not fetch. The import makes that an error.
    prepare = f"import piplite\nawait piplite.install({wanted!r})\nimport {', '.join(_FROM_PYODIDE)}"
    extensions = [extension.install(work / "ours", lessons(), prepare)]
    homes = [Path(sys.prefix, "share/jupyter/labextensions"), *map(Path, jupyter_path("labextensions"))]
    for name in _EXTENSIONS:
        found = [home / name for home in homes if (home / name).is_dir()]
        if not found:
            raise InputError(f"JupyterLab's extension '{name}' is missing. Install the course again.")
        extensions.append(found[0])
    settings = {
        "apps": ["lab"],
        "federated_extensions": list(map(str, extensions)),
        "ignore_sys_prefix": ["federated_extensions"],  # nbgrader's need a server
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    config = {"LiteBuildConfig": settings}
    kernel = {"@jupyterlite/pyodide-kernel-extension:kernel": {"disablePyPIFallback": True}}
    page = {"jupyter-config-data": {"appName": "Kinematics", "litePluginSettings": kernel}}
    (work / "jupyter_lite_config.json").write_text(json.dumps(config), encoding="utf-8")
    (work / "jupyter-lite.json").write_text(json.dumps(page), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "jupyterlite_core", "build"],
        cwd=work,
        env=os.environ | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise InputError(f"JupyterLite could not build the site:\n{done.stdout[-1500:]}")
