"""Textures that must change on their way into glTF, and those that scenes share."""

import json
from urllib.parse import unquote

import numpy as np
import pytest
import trimesh

from shapeio import Image, Light, Location, Material, Node, Texture
from shapeio.export import recent, textures
from tests.builders.scenes import GREEN, RED, image, square_scene, textured_scene
from tests.gltf_reader import Glb
from tests.tools import gltf_errors

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")


@pytest.fixture
def material_of(tmp_path):
    def save(scene):
        scene.save(tmp_path / "a.glb")
        glb = Glb(tmp_path / "a.glb")
        return glb, glb["materials"][0]

    return save


def metal(metallic_image, uv_set):
    maps = {"roughness": Texture(0), "metallic": Texture(1, uv_set)}
    return square_scene(Material(metallic=1, textures=maps), [image([[RED]]), metallic_image])


def test_a_missing_metallic_map_leaves_no_metal(material_of):
    _, material = material_of(metal(Image("lost", "lost.png"), 0))
    assert material["pbrMetallicRoughness"]["metallicFactor"] == 0


def test_a_metallic_map_on_another_uv_set_is_averaged(material_of):
    _, material = material_of(metal(image([[RED, GREEN, GREEN, GREEN]]), 1))
    assert material["pbrMetallicRoughness"]["metallicFactor"] == 0.25


def test_linear_emission_is_encoded_as_srgb(material_of):
    glow = image([[(55, 0, 255, 255)]])
    glow.extras["color_space"] = "linear"
    lamp = Material(emissive=(1, 1, 1), textures={"emissive": Texture(0)})
    glb, material = material_of(square_scene(lamp, [glow]))
    assert glb.pixels(material["emissiveTexture"]).tolist() == [[[128, 0, 255, 255]]]


def test_a_shared_file_is_encoded_once_until_it_changes(material_of, tmp_path, monkeypatch):
    calls, encode = [], textures.encode_png
    monkeypatch.setattr(textures, "encode_png", lambda pixels: calls.append(1) or encode(pixels))
    monkeypatch.setattr(textures, "RECENT_FILES", recent.RecentFiles())
    path = tmp_path / "paint.bmp"
    for color, count in (RED, 1), (RED, 1), (GREEN, 2):
        path.write_bytes(image([[color]], "BMP").data)
        glb, material = material_of(textured_scene(Image("paint", location=Location(str(path)))))
        pixels = glb.pixels(material["pbrMetallicRoughness"]["baseColorTexture"])
        assert (tuple(pixels[0, 0]), len(calls)) == (color, count)


def test_the_longest_unused_file_makes_room(monkeypatch):
    monkeypatch.setattr(recent, "_KEPT_BYTES", 25_000)
    files = recent.RecentFiles()
    for key in "abac":
        if files.get(key) is None:
            files.put(key, bytes(10_000))
    assert [key for key in "abc" if files.get(key)] == ["a", "c"]


def test_gltf_as_text_has_its_buffer_and_images_beside_it(tmp_path):
    scene, path = textured_scene(), tmp_path / "дом #1.gltf"
    scene.lights = [Light("lamp", "spot", range=4, cone=(0.5, 1))]
    scene.nodes.append(Node("lamp", light=0))
    assert scene.save(path) == []
    root = json.loads(path.read_text())
    names = [unquote(each["uri"]) for each in root["buffers"] + root["images"]]
    assert names == ["дом #1.bin", "дом #1.texture1.png"]
    assert (tmp_path / names[1]).read_bytes() == scene.images[0].data
    (lamp,) = root["extensions"]["KHR_lights_punctual"]["lights"]
    assert lamp["spot"] == {"innerConeAngle": 0.25, "outerConeAngle": 0.5}

    scene.save(tmp_path / "plain.gltf")
    mesh = trimesh.load_mesh(tmp_path / "plain.gltf", process=False)
    assert np.array_equal(mesh.vertices, scene.flatten().positions)
    scene.save(tmp_path / "plain.glb")
    assert gltf_errors(tmp_path / "plain.glb") == []
