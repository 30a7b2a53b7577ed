"""The real files beyond the corpus, by their own checker; and their normal maps through glTF."""

import json
import runpy

import pytest
from numpy.testing import assert_allclose

from shapeio import Image, Material, Texture
from tests.builders.scenes import square_scene
from tests.gltf_reader import Glb
from tests.real_files import CASES, needs_cases

pytestmark = needs_cases

LISTED = json.loads((CASES / "cases.json").read_text("utf-8")) if CASES.is_dir() else [None]


@pytest.fixture(scope="module")
def faults():
    return runpy.run_path(str(CASES / "check.py"))["faults"]


@pytest.mark.parametrize("case", LISTED, ids=lambda case: case and f"{case['kind']} {case['file']}")
def test_matches_expected_values(case, faults):
    assert faults(CASES, case) == []


@pytest.mark.parametrize("name", ["ATI2", "BC5U", "DX10-BC5", "DXT5nm"])
def test_two_channel_normal_maps_reach_gltf_whole(name, tmp_path):
    bumps = Image(name, data=(CASES / "normals" / f"{name}.dds").read_bytes())
    square_scene(Material(textures={"normal": Texture(0)}), [bumps]).save(tmp_path / "a.glb")
    glb = Glb(tmp_path / "a.glb")
    pixels = glb.pixels(glb["materials"][0]["normalTexture"])
    assert_allclose(pixels[..., :3].reshape(-1, 3), [[204, 128, 230]] * 16, atol=2)
