"""Real files, saved as AWD and loaded again."""

import numpy as np
import pytest

import shapeio
from tests.real_files import CASES, CORPUS, each_real_file, needs_cases
from tests.unit.export.awd.support import saved

COUNTED = "nodes", "meshes", "materials", "images", "skins", "animations", "lights", "cameras"


def corners(scene, **moment):
    flat = scene.flatten(**moment)
    return flat.positions[flat.triangles].reshape(-1, 3)


def assert_close(found, wanted):
    np.testing.assert_allclose(found, wanted, atol=1e-4 * np.abs(wanted).max(initial=0))


def assert_poses_the_same(path):
    scene = shapeio.load(path)
    back = shapeio.load(saved(scene)[0])
    assert back.warnings == []
    assert [len(getattr(back, name)) for name in COUNTED] == [
        len(getattr(scene, name)) for name in COUNTED
    ]
    assert_close(corners(back), corners(scene))
    for index, clip in enumerate(scene.animations):
        assert (back.animations[index].name, back.animations[index].duration) == (
            clip.name,
            clip.duration,
        )
        moment = {"animation": index, "time": 0.37 * clip.duration}
        assert_close(corners(back, **moment), corners(scene, **moment))


@each_real_file(lambda key, want: key.startswith("awd/") and "error" not in want)
def test_every_awd_poses_the_same(key):
    assert_poses_the_same(CORPUS / key)


@needs_cases
@pytest.mark.parametrize("name", ["sibelon", "cubikon", "pet-mirage"])
def test_darkorbits_variants_become_ordinary_awd(name):
    assert_poses_the_same(CASES / "darkorbit" / "meshes" / f"{name}.awd")


@each_real_file(lambda key, want: key.endswith(".bdae") and "error" not in want)
def test_another_format_stands_the_same(key):
    scene = shapeio.load(CORPUS / key).for_display()
    back = shapeio.load(saved(scene)[0])
    assert_close(*(np.sort(corners(each.converted(up="Y")), 0) for each in (back, scene)))
