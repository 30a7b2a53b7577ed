"""Writing AWD: materials, textures and sky boxes."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from shapeio import Axes, Image, Material, Skybox, Texture
from shapeio.images.png import encode_png
from tests.builders import atf

from .support import UVS, reloaded, scene_of, sheet

PIXELS = np.arange(32, dtype=np.uint8).reshape(2, 4, 4) * 8
PNG = encode_png(PIXELS)
AWD_AXES = Axes("Y", "left", "cw", "top-left")


def painted(*images, **settings):
    images = [Image(f"image {i}", data=data) for i, data in enumerate(images)]
    return scene_of(meshes=[sheet(0)], materials=[Material("paint", **settings)], images=images)


@pytest.mark.parametrize(
    "settings",
    [
        {"base_color": (1, 0.2159, 0, 1), "roughness": 0.4, "double_sided": True},
        {"base_color": (1, 1, 1, 0.25), "alpha_mode": "blend", "roughness": 1},
        {"alpha_mode": "clip", "alpha_cutoff": 0.75},
        {"alpha_mode": "add"},
    ],
)
def test_settings_come_back(settings):
    (material,) = reloaded(painted(**settings)).materials
    for name, value in settings.items():
        assert getattr(material, name) == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize("repeat", [True, False])
def test_every_slot_of_awd_comes_back(repeat):
    slots = ["base_color", "normal", "specular", "opacity", "emissive", "light_map"]
    textures = {slot: Texture(0, repeat=repeat) for slot in slots}
    tint = (0.5, 0.25, 1, 1)
    back = reloaded(
        painted(PNG, textures=textures, base_color=tint, emissive=(1, 1, 1), alpha_mode="blend"),
        "green to point down",
    )
    (material,) = back.materials
    assert {slot: texture.repeat for slot, texture in material.textures.items()} == dict.fromkeys(
        slots, repeat
    )
    assert [bytes(image.data) for image in back.images] == [PNG]
    assert_allclose(material.base_color, tint, atol=1e-6)


def test_what_was_read_beyond_the_model_is_kept_unless_it_disagrees():
    kept = {
        "smooth": False,
        "ambient_color": 0x102030,
        "specular_level": 0.5,
        "blend_mode": "screen",
    }
    extras = reloaded(painted(roughness=0.5, extras=kept)).materials[0].extras
    assert {name: extras[name] for name in kept} == kept
    for stale in (
        {"blend_mode": "add", "specular_level": 0},
        {"blend_mode": "layer", "specular_color": 0},
    ):
        (material,) = reloaded(painted(roughness=0.5, extras=stale)).materials
        assert (material.alpha_mode, material.roughness) == ("opaque", 0.5)


def test_what_awd_lacks_is_reported():
    textures = {"roughness": Texture(0), "light_map": Texture(0, 1, False), "opacity": Texture(0)}
    extras = {"methods": [{"type": "fog"}]}
    scene = painted(
        PNG, textures=textures, metallic=1, emissive=(1, 0, 0.5), variants=[0], extras=extras
    )
    losses = "roughness", "UV sets", "metals", "emissive", "alternative", "repeat", "methods"
    back = reloaded(scene, *losses)
    assert (back.materials[0].textures, back.images) == ({}, [])


def test_uv_transforms_are_baked():
    back = reloaded(painted(uv_transform=(2, 0, 1, 3, 0.5, 0.25)))
    u, v = UVS.T
    assert_allclose(back.meshes[0].primitives[0].uvs.T, [2 * u + v + 0.5, 3 * v + 0.25])


@pytest.mark.parametrize(("shape", "fitted"), [((3, 5), (4, 8)), ((1, 5000), (1, 4096))])
def test_sides_become_powers_of_two(shape, fitted):
    scene = painted(
        encode_png(np.full((*shape, 3), 7, np.uint8)), textures={"base_color": Texture(0)}
    )
    pixels = reloaded(scene, "resized").images[0].pixels()
    assert (pixels.shape[:2], pixels[..., :3].min(), pixels[..., :3].max()) == (fitted, 7, 7)


def test_other_kinds_of_image_become_png():
    textures = {"base_color": Texture(0), "normal": Texture(0), "opacity": Texture(1, channel="a")}
    back = reloaded(painted(atf.flat(0xF800), PNG, textures=textures, alpha_mode="blend"))
    color, normal, mask = (image.pixels() for image in back.images)
    assert {image.kind for image in back.images} == {"png"}
    assert (color[0, 0].tolist(), normal[0, 0].tolist()) == ([255, 0, 0, 255], [255, 0, 0, 255])
    assert_array_equal(mask[..., 0], PIXELS[..., 3])


def test_converted_normal_maps_have_green_down_and_say_so():
    scene = painted(atf.flat(0x041F), textures={"normal": Texture(0)})
    (image,) = (back := reloaded(scene)).images
    assert_array_equal(image.pixels(), scene.images[0].pixels())
    assert_array_equal(image.normal_pixels(), scene.images[0].normal_pixels())
    back.format = ""
    assert reloaded(back).images[0].read() == image.read()


def test_missing_images_keep_their_paths_and_broken_ones_are_losses():
    scene = painted(b"junk", None, None, textures={"normal": Texture(0), "base_color": Texture(1)})
    scene.images[1].path = "textures/wall.png"
    back = reloaded(scene, "cannot be decoded", "not found")
    assert [(image.path, image.data) for image in back.images] == [("textures/wall.png", None)]
    assert list(back.materials[0].textures) == ["base_color"]


def test_without_pillow_a_png_is_taken_on_trust(monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    assert bytes(reloaded(painted(PNG, textures={"base_color": Texture(0)})).images[0].data) == PNG


def test_sky_boxes():
    images = [Image(path=f"{side}.png") for side in range(6)] + [Image(data=PNG)]
    whole, holed, mixed = list(range(6)), [None, *range(5)], list(range(1, 7))
    skies = [
        Skybox(name, faces) for name, faces in {"a": whole, "b": holed, "c": mixed, "d": []}.items()
    ]
    back = reloaded(
        scene_of(images=images, skyboxes=skies, axes=AWD_AXES), "left out: 'b', 'c', 'd'"
    )
    assert [back.images[face].path for face in back.skyboxes[0].faces] == [
        i.path for i in images[:6]
    ]
    reloaded(scene_of(images=images, skyboxes=skies[:1]), "turned")
