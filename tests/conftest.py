import pytest

from tests.browser import browser, chromium, lab, lab_server, page  # noqa: F401


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
