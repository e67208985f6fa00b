"""The JupyterLab extension that starts our notebooks when they open. Its code is in web/lab.

The copy that pip installs knows of no notebook, so it runs none unasked. `install` makes one that does.
"""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path

NAME = "kinematics-course"


def install(labextensions: Path, notebooks: Iterable[Path], prepare: str = "") -> Path:
    """It runs a notebook only if its code is that of one of `notebooks`. Each kernel runs `prepare` first."""
    folder = labextensions / NAME
    shutil.copytree(Path(__file__).with_name("web") / "lab", folder, copy_function=shutil.copyfile)
    shipped = {"notebooks": {path.name: _code(path) for path in notebooks}, "prepare": prepare}
    (folder / "static" / "shipped.json").write_text(json.dumps(shipped), encoding="utf-8")
    return folder


def _code(notebook: Path) -> list[str]:
    cells = json.loads(notebook.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
