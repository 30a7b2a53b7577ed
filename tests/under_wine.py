"""A pytest plug-in for tools/wine.py: the tests that Wine cannot run, though Windows could."""

import pytest

# By how a test's name starts.
REASONS = {
    "test_a_hierarchy_comes_back_in_place": "Wine 8's C library has no cexp(), which numpy calls",
    "test_a_failing_helper_is_an_error[import time": (
        "Wine's console host keeps the pipes of a process that is killed while it starts"
    ),
}


def pytest_collection_modifyitems(items):
    for item in items:
        for reason in (each for start, each in REASONS.items() if item.name.startswith(start)):
            item.add_marker(pytest.mark.skip(reason=f"{item.originalname}: {reason}"))
