"""A pytest plug-in for tools/wine.py: the tests that Wine cannot run, though Windows could."""

import pytest

REASONS = {
    "test_a_hierarchy_comes_back_in_place": "Wine 8's C library has no cexp(), which numpy calls",
}


def pytest_collection_modifyitems(items):
    for item in items:
        if reason := REASONS.get(item.originalname):
            item.add_marker(pytest.mark.skip(reason=f"{item.originalname}: {reason}"))
