"""DarkOrbit's variants of AWD, its markers, and the textures that its models do not name."""

import zipfile

import pytest
from numpy.testing import assert_array_equal

import shapeio
from tests.builders import atf
from tests.builders.awd import Awd, Part
from tests.builders.awd.samples import POSITIONS, TRIANGLES, UVS
from tests.builders.awd.writer import moved

TEXTURE = atf.flat(0xF800)


def ship(*names, version=(2, 1), has_material=True, uvs=UVS):
    file = Awd(version=version)
    materials = [file.material("paint", {1: 0x808080})] if has_material else []
    for name in names or ["hull"]:
        file.mesh(name, file.geometry(name, Part(POSITIONS, TRIANGLES, uvs)), materials)
    return file


def load_among(folder, model, *textures):
    for path, data in {
        "meshes/Ship.awd": model.encode(),
        **dict.fromkeys(textures, TEXTURE),
    }.items():
        (folder / path).parent.mkdir(exist_ok=True)
        (folder / path).write_bytes(data)
    return shapeio.load(folder / "meshes/Ship.awd", assets=True)


def names_by_slot(scene):
    textures = scene.materials[0].textures
    return {slot: scene.images[texture.image].name for slot, texture in textures.items()}


@pytest.mark.parametrize(("letter", "skeleton_tags"), [(b"c", []), (b"d", [1, 2])])
def test_frames_keep_their_tags(letter, skeleton_tags):
    file = Awd(version=letter + b"\1")
    geometry = file.geometry("hull", Part(POSITIONS, TRIANGLES))
    file.vertex_clip("open", geometry, [(703, [POSITIONS]), (0, [POSITIONS + 1])])
    file.skeleton("bones", [("root", 0, moved())])
    file.skeleton_clip("idle", [(file.pose("", [moved(x)]), 40 + x) for x in (1, 2)])
    scene = shapeio.load(file.encode("zlib"))
    opening, idle = scene.animations
    assert (scene.warnings, opening.duration, idle.duration) == ([], 0.703, 0.041)
    assert opening.extras["frame_tags"].tolist() == [3, 0]
    assert list(idle.extras.get("frame_tags", [])) == skeleton_tags
    assert_array_equal(scene.meshes[0].primitives[0].vertices.targets[1].positions, POSITIONS + 1)


@pytest.mark.parametrize(
    ("version", "names", "markers"),
    [
        (b"c\1", ["hull", "engine_0", "light_1", "engine"], ["engine_0", "light_1"]),
        (b"\2\1", ["hull", "engine_0", "Laserpoint_left"], ["engine_0", "Laserpoint_left"]),
        (b"\2\1", ["hull", "light_position"], ["light_position"]),
        (b"\2\1", ["hull", "engine_0", "light_1"], []),
    ],
)
def test_markers_are_only_darkorbits(version, names, markers):
    scene = shapeio.load(ship(*names, version=version).encode())
    assert [node.name for node in scene.nodes if node.role == "marker"] == markers
    assert len(scene.flatten().triangles) == len(names)


@pytest.mark.parametrize("has_material", [True, False])
def test_the_largest_texture_of_each_role_is_taken(tmp_path, has_material):
    roles = ["diffuse_128", "diffuse_1024", "diffuse_512", "normal_256", "specular_128"]
    files = [f"textures/ship_{role}.atf" for role in [*roles, "glow_128", "alpha_128"]]
    model = ship(has_material=has_material)
    scene = load_among(tmp_path, model, *files, "textures/ship2_diffuse_2048.atf")
    assert names_by_slot(scene) == {
        "base_color": "ship_diffuse_1024.atf",
        "normal": "ship_normal_256.atf",
        "specular": "ship_specular_128.atf",
        "emissive": "ship_glow_128.atf",
        "opacity": "ship_alpha_128.atf",
    }
    (material,) = scene.materials
    assert (material.base_color, material.emissive) == ((1, 1, 1, 1), (1, 1, 1))
    assert (material.alpha_mode, scene.meshes[0].primitives[0].material) == ("clip", 0)
    assert scene.images[0].pixels()[0, 0].tolist() == [255, 0, 0, 255]
    assert scene.images[0].extras["guessed"]
    assert "guessed" in scene.warnings[0]


def test_a_picture_beside_the_model_is_the_second_choice(tmp_path):
    scene = load_among(tmp_path, ship(), "meshes/ship.atf", "textures/ship_glow_64.atf")
    assert names_by_slot(scene) == {"base_color": "ship.atf", "emissive": "ship_glow_64.atf"}


def test_textures_are_guessed_inside_an_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "game.zip", "w") as archive:
        archive.writestr("3d/meshes/ship.awd", ship().encode())
        archive.writestr("3d/textures/ship_diffuse_128.atf", TEXTURE)
    scene = shapeio.load(tmp_path / "game.zip/3d/meshes/ship.awd", assets=True)
    assert names_by_slot(scene) == {"base_color": "ship_diffuse_128.atf"}


def test_nothing_is_guessed_without_uvs_or_beside_a_named_texture(tmp_path):
    assert load_among(tmp_path, ship(uvs=None), "textures/ship_diffuse_128.atf").images == []
    named = ship()
    named.texture("own", TEXTURE)
    assert [image.name for image in load_among(tmp_path, named).images] == ["own"]


def test_finding_nothing_is_a_warning_only_where_textures_are_expected(tmp_path):
    assert load_among(tmp_path, ship()).warnings == []
    (warning,) = load_among(tmp_path, ship(version=b"c\1")).warnings
    assert "ship_diffuse_SIZE.atf" in warning


def test_a_damaged_texture_costs_an_export_only_a_loss(tmp_path):
    scene = load_among(tmp_path, ship(), "textures/ship_diffuse_128.atf")
    (tmp_path / "textures/ship_diffuse_128.atf").write_bytes(TEXTURE[:-3])
    with pytest.warns(shapeio.ExportWarning, match="truncated.*ship_diffuse_128.atf"):
        scene.save(tmp_path / "ship.glb")
    assert shapeio.load(tmp_path / "meshes/Ship.awd", assets=True).thumbnail(16).pixels.any()
