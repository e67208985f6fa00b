"""JupyterHub on one Linux machine, where each person is a Unix user. Run it as root."""

import os
import pwd
from pathlib import Path

c = get_config()  # noqa: F821

# Nothing listens beyond this machine. Students come in through an HTTPS proxy in front of port 8000.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.JupyterHub.hub_ip = "127.0.0.1"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:8001"
c.Spawner.ip = "127.0.0.1"

c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"kinematics"}
# Otherwise whoever has once logged in is let in for ever, even after leaving the group.
c.Authenticator.allow_existing_users = False

# The hub and every server find their programs here. One thread each, as a whole class shares the cores.
os.environ["PATH"] = "/opt/kinematics/bin:/usr/local/bin:/usr/bin:/bin"
c.Spawner.environment = {"OMP_NUM_THREADS": "1"}

# Many servers start at once when a class begins.
c.Spawner.http_timeout = 120


def close_home(spawner):
    # Many systems make home folders that everyone can read, and a student's answers are in theirs.
    Path(pwd.getpwnam(spawner.user.name).pw_dir).chmod(0o700)


c.Spawner.pre_spawn_hook = close_home
