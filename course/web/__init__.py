"""What runs in the browser: plain ES modules, and the function that joins them into one script.

A widget's script and a page opened from disk cannot import files, so each gets its modules in one piece.
"""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'^import \{([^}]*)\} from "(\.[^"]+)";$', re.M)
_EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|const|class) (\w+))", re.M)
_DEFAULT = re.compile(r"^export default ", re.M)
_OTHER = re.compile(r"^(?:import|export)\b.*", re.M)
_ADD_STYLE = """if (!document.getElementById("{id}")) {{
  const style = Object.assign(document.createElement("style"), {{ id: "{id}", textContent: {css} }});
  document.head.append(style);
}}"""


@cache
def script(entry: str | Path) -> str:
    """One module that holds `entry`, all that it imports, and the style sheet beside each of those.

    `entry` is a path from this folder, and only its default export is kept. The text is safe inside HTML.
    """
    modules: dict[Path, str] = {}
    first = (_HERE / entry).resolve()
    _join(first, modules, ())
    pieces = [*modules.values()]
    if _DEFAULT.search(_read(first)):
        pieces.append(f"export default module{len(modules) - 1}.default;")
    sheets = [sheet for path in modules if (sheet := path.with_suffix(".css")).is_file()]
    styles = [_style(_read(sheet)) for sheet in sheets]
    return re.sub(r"<(?=/script|!--)", r"\\x3c", "\n".join([*styles, *pieces]), flags=re.I)


def _join(path: Path, modules: dict[Path, str], importers: tuple[Path, ...]) -> str:
    """Add a module after those that it needs, in a scope of its own. Returns the name of its exports."""
    if path in importers:
        raise ValueError(f"{path.name} imports itself, by way of {importers[-1].name}.")
    if path not in modules:

        def imported(found: re.Match[str]) -> str:
            exports = _join((path.parent / found[2]).resolve(), modules, (*importers, path))
            return f"const {{{found[1].replace(' as ', ': ')}}} = {exports};"

        source = _IMPORT.sub(imported, _read(path))
        names = [name for _, name in _EXPORT.findall(source)]
        source, defaults = _DEFAULT.subn("const byDefault = ", _EXPORT.sub(r"\1", source))
        if other := _OTHER.search(source):
            raise ValueError(f"{path.name} cannot be joined, because of: {other[0]}")
        exports = ", ".join(names + ["default: byDefault"] * defaults)
        modules[path] = f"const module{len(modules)} = (() => {{\n{source}\nreturn {{ {exports} }};\n}})();"
    return f"module{list(modules).index(path)}"


def _style(css: str) -> str:
    # Named by its content, so that a notebook with many widgets gets each sheet once.
    return _ADD_STYLE.format(id=f"kc-{hashlib.sha256(css.encode()).hexdigest()[:12]}", css=json.dumps(css))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
