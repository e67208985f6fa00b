import re

import pytest

from tests.browser import browser, chromium, lab, lab_server, page  # noqa: F401

# Left out of `make quick`, with the browser's tests: these start kernels and commands, or sweep whole catalogues.
SLOW = re.compile(
    "test_(any_mechanism|centre_finder|configuration|constructions|desk_actions|docs|explorer|families|grade|lab"
    "|lateness|lessons|mechanisms|nbgrader_hooks|old_lessons|paper|platforms|practice|properties|reading|review"
    "|second_look|site|sketchpad|stepper|student|teach|amending|by_hand|enrolment|issue|outcomes|term|textbook)"
)


def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW.fullmatch(item.path.stem):
            item.add_marker(pytest.mark.slow)
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
