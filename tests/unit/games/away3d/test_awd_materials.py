"""AWD: materials, methods, textures and finding them."""

import zipfile

import numpy as np
import pytest

import shapeio
from tests.builders.awd import Awd, Property, attribute
from tests.builders.awd.samples import PNG, UVS, triangle

IMAGE, CUBE = 1, 2


def file_with_textures(**layout):
    file = Awd(**layout)
    file.texture("image", PNG)
    file.cube_texture("sky", [f"{side}.jpg" for side in "abcdef"])
    return file


def load_material(properties=None, methods=(), **layout):
    file = file_with_textures(**layout)
    file.material("paint", properties, methods)
    scene = shapeio.load(file.encode())
    assert scene.warnings == []
    return scene.materials[0]


def byte(value):
    return Property("u1", value)


def test_colours_are_bgr_and_become_linear():
    assert load_material({1: b"\0\x80\xff\x7f"}).base_color == pytest.approx(
        (1, 0.2159, 0, 1), abs=1e-4
    )
    assert load_material().base_color[0] == pytest.approx(0.6038, abs=1e-4)
    assert load_material({2: 0}).base_color[0] == pytest.approx(0.6038, abs=1e-4)


def test_textures_fill_their_slots():
    material = load_material({1: 0xFF, 2: IMAGE, 3: IMAGE, 21: IMAGE, 7: True})
    assert set(material.textures) == {"base_color", "normal", "specular"}
    assert (material.base_color, material.double_sided) == ((1, 1, 1, 1), True)


@pytest.mark.parametrize(
    ("minor", "stated", "repeats"),
    [(1, {}, False), (1, {13: True}, True), (0, {}, True), (0, {13: False}, False)],
)
def test_repeat(minor, stated, repeats):
    material = load_material({2: IMAGE, **stated}, version=(2, minor))
    assert material.textures["base_color"].repeat == repeats


@pytest.mark.parametrize(
    ("properties", "mode", "alpha"),
    [
        ({}, "opaque", 1),
        ({10: 0.25}, "blend", 0.25),
        ({10: Property("f8", 0.25)}, "blend", 0.25),
        ({11: True, 12: 0.5}, "blend", 1),
        (b"\x0b\0\0\0\0\0\1", "blend", 1),  # a flag that claims to have no bytes
        ({12: 0.5}, "clip", 1),
        ({9: byte(1)}, "add", 1),
        ({9: byte(8)}, "blend", 1),
        ({4: byte(1), 10: 0.25, 11: True}, "opaque", 1),
    ],
)
def test_alpha(properties, mode, alpha):
    material = load_material(properties)
    assert (material.alpha_mode, material.base_color[3]) == (mode, alpha)


def test_threshold_stays_below_opaque():
    assert load_material({12: 0.25}).alpha_cutoff == 0.25
    assert 254 / 255 < load_material({12: 1.0}).alpha_cutoff < 1


def test_gloss_becomes_roughness():
    assert load_material({19: 30.0}).roughness == 0.5
    assert load_material({19: 30.0, 18: 0.0}).roughness == 1


def test_properties_have_names():
    material = load_material({4: byte(1), 5: False, 9: byte(10), 15: 0.5, 17: IMAGE, 20: 0x102030})
    assert material.extras == {
        "block": 3,
        "type": "color",
        "mode": "multi_pass",
        "smooth": False,
        "blend_mode": "multiply",
        "ambient_level": 0.5,
        "ambient_texture": IMAGE,
        "specular_color": 0x102030,
    }


@pytest.mark.parametrize(
    ("number", "name", "key", "property_name", "value"),
    [
        (1, "env_map_ambient", 1, "cube_texture", CUBE),
        (51, "depth_diffuse", 9, "property_9", b"?"),
        (52, "gradient_diffuse", 1, "texture", IMAGE),
        (53, "wrap_diffuse", 101, "wrap_factor", 0.25),
        (54, "light_map_diffuse", 1, "texture", IMAGE),
        (55, "cel_diffuse", 401, "levels", 7),
        (56, "subsurface_scattering", 601, "scatter_color", 0xFF),
        (101, "anisotropic_specular", 9, "property_9", b"?"),
        (102, "phong_specular", 9, "property_9", b"?"),
        (103, "cel_specular", 101, "cut_off", 0.25),
        (104, "fresnel_specular", 701, "based_on_surface", False),
        (151, "height_map_normal", 103, "world_depth", 2.0),
        (152, "simple_water_normal", 1, "texture", IMAGE),
        (401, "color_matrix", 101, "matrix", list(range(20))),
        (401, "color_matrix", 801, "matrix", list(range(20))),
        (402, "color_transform", 601, "color_offset", 0x80000000),
        (403, "env_map", 2, "mask", IMAGE),
        (404, "light_map", 701, "use_secondary_uv", True),
        (405, "projective_texture", 1, "projector", 0),
        (406, "rim_light", 101, "strength", 0.25),
        (407, "alpha_mask", 1, "texture", IMAGE),
        (408, "refraction_env_map", 104, "dispersion_b", 0.25),
        (409, "outline", 702, "dedicated_mesh", True),
        (410, "fresnel_env_map", 101, "alpha", 0.25),
        (411, "fog", 102, "max_distance", 250.0),
        (1001, "cascade_shadow", 1, "base_method", 0),
        (1002, "near_shadow", 1, "base_method", 0),
        (1101, "filtered_shadow", 102, "epsilon", 0.25),
        (1102, "dithered_shadow", 201, "samples", 9),
        (1103, "soft_shadow", 103, "range", 2.0),
        (1104, "hard_shadow", 101, "alpha", 0.25),
    ],
)
def test_methods_have_names(number, name, key, property_name, value):
    (method,) = load_material(methods=[(number, {key: value})], wide=4).extras["methods"]
    assert method["type"] == name
    assert np.array_equal(method[property_name], value)


def test_shared_methods_appear_in_each_material():
    file = Awd()
    fog = file.effect_method("haze", 411, {102: 50.0}, [attribute("by", 31, b"me")])
    light = file.light("sun", 2)
    shadow = file.shadow_method("hard", light, 1104)
    for name in "ab":
        file.material(name, methods=[(999, {1: fog}), (998, {1: shadow})])
    scene = shapeio.load(file.encode())
    haze, hard = scene.extras["methods"]
    assert [material.extras["methods"] for material in scene.materials] == [[haze, hard]] * 2
    assert (haze["name"], haze["min_distance"], haze["max_distance"]) == ("haze", 0, 50)
    assert (haze["method_attributes"], hard["light"]) == ({"": {"by": "me"}}, light)


@pytest.mark.parametrize(
    ("method", "slots"),
    [
        ((404, {1: IMAGE, 701: True}), {"light_map": 1}),
        ((54, {1: IMAGE}), {"light_map": 0}),
        ((404, {1: IMAGE, 401: byte(1)}), {"emissive": 0}),
        ((54, {1: IMAGE, 401: byte(1)}), {}),
        ((407, {1: IMAGE, 701: True}), {"opacity": 1}),
        ((152, {1: IMAGE}), {"normal": 0}),
    ],
)
def test_methods_fill_texture_slots(method, slots):
    material = load_material(methods=[method])
    assert {slot: texture.uv_set for slot, texture in material.textures.items()} == slots
    assert material.emissive == (("emissive" in slots),) * 3
    assert (material.alpha_mode == "blend") == ("opacity" in slots)


def test_colour_transform_tints():
    material = load_material({2: IMAGE}, [(402, {101: 0.5, 103: 0.0})])
    assert (material.base_color, material.alpha_mode) == ((1, 0, 1, 0.5), "blend")


@pytest.mark.parametrize(("whole", "each"), [(6, 7), (901, 902)])
def test_uv_transform_of_an_instance_goes_to_copies_of_its_materials(whole, each):
    same, shifted = (1, 0, 0, 1, 0, 0), (1, 0, 0, 1, 0.5, 0)
    file = file_with_textures()
    geometry = file.geometry("shape", triangle(), triangle())
    paint = file.material("paint", {2: IMAGE})
    for properties in ({whole: same}, {whole: shifted}, {each: same + shifted}):
        file.mesh("instance", geometry, [paint], properties=properties)
    scene = shapeio.load(file.encode())
    used = [[scene.materials[i] for i in scene.materials_of(node)] for node in scene.nodes]
    transforms = [[material.uv_transform for material in row] for row in used]
    assert transforms == [[same, same], [shifted, shifted], [same, shifted]]
    assert used[1][0].textures == used[0][0].textures != {}
    assert len({material.id for material in scene.materials}) == len(scene.materials)


def test_sky_box_has_the_faces_of_its_cube_texture():
    file = file_with_textures()
    file.skybox("sky", CUBE)
    scene = shapeio.load(file.encode())
    assert [scene.images[i].path[0] for i in scene.skyboxes[0].faces] == list("abcdef")
    assert scene.images[0].pixels().tolist() == [[[255, 0, 0, 255], [0, 0, 255, 255]]]


def test_atf_is_kept_with_a_warning():
    file = Awd()
    file.texture("packed", b"ATF\0\0\1")
    scene = shapeio.load(file.encode())
    assert bytes(scene.images[0].data) == b"ATF\0\0\1"
    assert (scene.images[0].kind, scene.warnings) == ("atf", [])


def write_files(folder, model, url, others):
    file = Awd()
    file.texture("image", url)
    for path, data in {model: file.encode(), **{path: path.encode() for path in others}}.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return folder / model


@pytest.mark.parametrize(
    ("url", "wanted", "decoys"),
    [
        ("textures/old%20wall.png", "models/textures/old wall.png", ["models/old wall.png"]),
        ("100%25.png", "models/100%25.png", []),
        ("Maps\\WALL.PNG", "models/maps/wall.png", []),
        ("../maps/wall.png", "maps/wall.png", ["models/maps/wall.png"]),
        ("wall.png?v=2", "models/wall.png", []),
        ("wall.png", "models/maps/wall.png", ["maps/wall.png"]),
        ("C:\\art\\stone\\wall.png", "stone/wall.png", ["models/brick/wall.png"]),
        ("file:///art/wall.png", "models/wall.png", []),
    ],
)
def test_external_texture_is_found(tmp_path, url, wanted, decoys):
    model = write_files(tmp_path / "assets", "models/house.awd", url, [wanted, *decoys])
    assert not shapeio.load(model).images[0].is_available
    scene = shapeio.load(model, assets=True)
    assert (bytes(scene.images[0].read()), scene.warnings) == (wanted.encode(), [])


@pytest.mark.parametrize("url", ["../secret.png", "%2e%2e/secret.png", "{}/secret.png"])
def test_search_stays_in_its_roots(tmp_path, url):
    model = write_files(tmp_path, "assets/house.awd", url.format(tmp_path), ["secret.png"])
    scene = shapeio.load(model, assets=True)
    assert not scene.images[0].is_available
    assert "was not found" in scene.warnings[0]


def test_texture_is_found_in_a_named_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "art.zip", "w") as archive:
        archive.writestr("textures/Wall.png", PNG)
    file = Awd()
    file.texture("image", "textures/wall.png")
    assert shapeio.load(file.encode(), assets=tmp_path / "art.zip").images[0].read() == PNG


@pytest.mark.parametrize("wide", [0, 2])
@pytest.mark.parametrize(
    ("stated", "scale", "repeats"),
    [({}, 4, True), ({}, -1, True), ({}, 1.1, False), ({13: False}, 4, False)],
)
def test_unstated_repeat_follows_the_uvs(stated, scale, repeats, wide):
    file = Awd(wide=wide)
    material = file.material("wall", {2: file.texture("bricks", "bricks.png"), **stated})
    parts = [triangle(uvs=uvs) for uvs in (None, UVS, UVS * scale)]
    geometry = file.geometry("wall", *parts)
    for name in "ab":
        file.mesh(name, geometry, [material])
    assert shapeio.load(file.encode()).materials[0].textures["base_color"].repeat == repeats
