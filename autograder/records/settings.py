"""nbgrader_config.py, read without importing nbgrader, which takes seconds."""

import difflib
import re
from pathlib import Path

from jupyter_core.paths import jupyter_config_path
from traitlets.config import Config, PyFileConfigLoader

from assignments.course_folder import Course
from kinematics_core.errors import InputError

_METHOD = "LateSubmissionPlugin.penalty_method"
_LATE_SETTINGS = {_METHOD, "AssignLatePenalties.plugin_class", "AssignLatePenalties.enabled"}
_HOW = f'Write c.{_METHOD} = "zero" or "none". For a share a day, put [late] in the assignment file.'


def load_config(course: Course) -> Config:
    """nbgrader's settings, as it would find them in the course's folder."""
    config = Config()
    for folder in [*reversed(jupyter_config_path()), str(course.root)]:
        path = Path(folder) / "nbgrader_config.py"
        if path.is_file():
            try:
                found = PyFileConfigLoader(path.name, str(path.parent)).load_config()
            except Exception as error:
                raise InputError(f"{path} cannot be loaded: {error!r}") from None
            config.merge(found)
            _check_late_settings(config, path)
    config.CourseDirectory.root = str(course.root)
    return config


def penalty_method(config: Config) -> object:
    return config.get("LateSubmissionPlugin", {}).get("penalty_method", "none")


def has_late_plugin(config: Config) -> bool:
    return "plugin_class" in config.get("AssignLatePenalties", {})


def _check_late_settings(config: Config, path: Path) -> None:
    """nbgrader passes over a misspelt setting, and late work would then lose nothing."""
    if has_late_plugin(config):
        return  # it may have settings of any name
    if penalty_method(config) not in ("none", "zero"):
        raise InputError(f"{path}: penalty_method cannot be {penalty_method(config)!r}. {_HOW}")
    names = [
        name
        for section, keys in config.items()
        for name in ([f"{section}.{key}" for key in keys] if isinstance(keys, Config) else [section])
    ]
    code = re.sub(r"#.*", "", path.read_text(encoding="utf-8", errors="replace"))
    words = re.findall(r"\w+", code)
    names += [name for name in re.findall(r"^(\w+) *=", code, re.MULTILINE) if words.count(name) == 1]
    for name in names:
        meant = re.search("penalt|^late", name, re.I) or difflib.get_close_matches(
            name, [_METHOD], cutoff=0.8
        )
        if meant and name not in _LATE_SETTINGS:
            raise InputError(f"{path}: '{name}' is not a setting of nbgrader's, and does nothing. {_HOW}")
