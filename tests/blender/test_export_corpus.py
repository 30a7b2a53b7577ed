"""Each static shape that the game compiled goes through Blender, and comes back the same."""

import pytest

import shapeio
from tests.real_files import CASES, CORPUS, needs_corpus

from .round_trip import assert_same_shape, export_file
from .support import import_file


def is_static_and_compiled(path):
    try:
        scene = shapeio.load(path)
    except shapeio.ShapeError:
        return False
    return scene.version in ("26", "31") and not (scene.animations or scene.skins)


FILES = (path for folder in (CORPUS, CASES) for path in folder.rglob("*.cdae"))
SHAPES = sorted(filter(is_static_and_compiled, FILES))


@needs_corpus
@pytest.mark.parametrize("path", SHAPES, ids=lambda path: path.name)
def test_it_keeps_its_details_names_materials_and_corners(path, tmp_path):
    original = shapeio.load(path)
    import_file(path, lods=True, collision=True, materials=False)
    for name in ("out.dae", "out.cdae"):
        export_file(tmp_path / name)
        assert_same_shape(shapeio.load(tmp_path / name), original)
