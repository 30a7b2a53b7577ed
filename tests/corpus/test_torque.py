"""Real files of old Torque games, and real normal maps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.real_files import CASES, needs_cases

TRIBES = CASES / "torque/tribes/shapes"
PLAYER = CASES / "torque/blockland/base/data/shapes/player/m.dts"

pytestmark = needs_cases


def normals_of(name):
    return shapeio.Image(data=(CASES / "normals" / name).read_bytes()).normal_pixels()[..., :3]


@pytest.mark.parametrize("name", ["ATI2", "BC5U", "DX10-BC5", "DXT5nm"])
def test_two_channel_normal_maps_give_the_whole_vector(name):
    assert_allclose(normals_of(f"{name}.dds"), np.broadcast_to([204, 128, 230], (4, 4, 3)), atol=2)


def test_a_cooked_normal_map_agrees_with_its_source():
    cooked, source = (normals_of(f"busstop_n.{kind}").astype(int) for kind in ("dds", "png"))
    assert np.abs(cooked - source).mean() < 2  # of 255, which is what BC5 loses
    assert np.abs(cooked[..., [1, 0, 2]] - source).mean() > 3 * np.abs(cooked - source).mean()


@pytest.mark.parametrize("name", ["claymore.dts", "base_male.dts"])
def test_version_23_lies_within_its_stored_box(name):
    scene = shapeio.load(TRIBES / name)
    positions, (low, high) = scene.flatten().positions, scene.extras["bounds"]
    assert (scene.version, scene.warnings) == ("23", [])
    assert ((positions > low - 0.01) & (positions < high + 0.01)).all()
    assert np.ptp(positions, axis=0).max() > 0.8 * (high - low).max()


def test_clips_of_version_23_are_found():
    """The exporter left these without any keys."""
    scene = shapeio.load(TRIBES / "base_male.dts", assets=True)
    swings = {clip.name: round(clip.duration, 2) for clip in scene.animations[2::2]}
    assert swings == dict.fromkeys(["1Hhighswing", "1Hhighswingwshield", "1Hlowswing"], 1.83)
    assert scene.animations[-1].name == "1hlowswing6 Damage"


def test_clips_with_one_stored_name_are_named_after_their_files():
    names = [clip.name for clip in shapeio.load(PLAYER, assets=True).animations]
    assert names[-5:] == ["death1", "jump", "look", "run", "sit"]


def test_a_list_of_frames():
    scene = shapeio.load(
        CASES / "torque/marble/src/assets/data/shapes/signs/finishlinesign.dts", assets=True
    )
    sign = scene.materials[0]
    assert scene.images[sign.textures["base_color"].image].name == "finishsign_01.png"
    assert (len(sign.variants), scene.warnings) == (4, [])
