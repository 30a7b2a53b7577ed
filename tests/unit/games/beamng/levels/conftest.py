import pytest

from shapeio import load_map
from tests.builders.folders import write_folder
from tests.builders.levels import FOLDER, level_files


@pytest.fixture
def write(tmp_path):
    """Writes a level, and returns its folder."""
    return lambda objects, files=None: write_folder(tmp_path, level_files(objects, files)) / FOLDER


@pytest.fixture
def level(write):
    """Writes a level, and loads it."""
    return lambda objects, files=None, **options: load_map(write(objects, files), **options)
