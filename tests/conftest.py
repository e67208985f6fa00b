import gc
import os
import sys

import pytest

# These must be set before numpy and our packages are imported. Commands and kernels inherit them.
# The matrices are tiny, and BLAS's idle threads would spin on the other worker's core.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Container images often turn bytecode off, and then each command and kernel compiles all four packages again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

from tests.browser import browser, chromium, kept_page, lab, lab_server, page  # noqa: E402, F401


def pytest_collection_modifyitems(items):
    """Files with browser or slow tests go first, so that the quick ones even out the workers at the end."""
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
    browsing, slow = (
        {item.path for item in items if item.get_closest_marker(name)} for name in ("browser", "slow")
    )
    items.sort(key=lambda item: (item.path not in browsing, item.path not in slow))


def pytest_collection_finish():
    # What is loaded by now stays to the end, so the collector need not search it again and again.
    gc.freeze()
