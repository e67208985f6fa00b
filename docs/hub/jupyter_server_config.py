"""Each person's own server reads this as it starts, as that person."""

import subprocess
from pathlib import Path

c = get_config()  # noqa: F821

# On a hub, this only copies the lessons that the person lacks.
subprocess.run(["/opt/kinematics/bin/kinematics", "lab"], cwd=Path.home(), check=False)

# Only someone with a course has a formgrader. A hub lets no page be shown inside another, so it opens in a
# browser tab of its own, and labconfig/page_config.json removes its entries from JupyterLab's menu.
c.ServerApp.jpserver_extensions = {
    "nbgrader.server_extensions.formgrader": (Path.home() / "kinematics" / "private" / "secret").is_file(),
    "nbgrader.server_extensions.course_list": False,
}

c.LabApp.extension_manager = "readonly"

# A forgotten notebook gives its memory back after two hours.
c.MappingKernelManager.cull_idle_timeout = 7200

# A kernel's ports are open to everyone on the machine, and its outputs hold answers.
c.MappingKernelManager.transport_encryption = "required"
