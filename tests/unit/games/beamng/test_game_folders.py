"""Finding materials and textures as games are installed and mods are unpacked."""

import pytest

import shapeio
from shapeio.games.beamng.materials import definitions
from tests.builders.cdae import encode
from tests.builders.cdae.samples import single, triangle
from tests.builders.cdae.shape import LIST, Detail, Tables

from .mods import BESIDE, MATERIALS, SHAPE, color_file, definition, link, write, write_zip


def painted(path):
    return definition({"colorMap": path})


def test_the_archives_of_a_game_supply_definitions_and_link_targets(load_mod, tmp_path):
    content = tmp_path / "game/content"
    write_zip(content / "art.zip", {"Art/Main.materials.json": painted("/levels/town/a.png")})
    write_zip(content / "assets/materials.zip", {"assets/A.dds": "game"})
    mod = {"levels/town/a.png.link": link("/assets/a.png")}
    assert color_file(load_mod(mod, assets=[tmp_path / "game"])) == "game"
    assert color_file(load_mod(mod | {"assets/a.png": "mod"}, assets=[tmp_path / "game"])) == "mod"


def test_a_link_in_the_mod_wins_over_a_file_in_the_game(load_mod, tmp_path):
    game = write_zip(tmp_path / "game.zip", {"art/a.png": "old", "assets/a.png": "new"})
    mod = {MATERIALS: painted("art/a.png"), "art/a.png.link": link("/assets/a.png")}
    assert color_file(load_mod(mod, assets=[game])) == "new"


@pytest.mark.parametrize(
    ("defined_in", "expected"),
    [(BESIDE, [BESIDE]), ("assets/", [BESIDE, "levels/town/", "art/", "assets/"])],
)
def test_a_material_file_is_read_only_when_needed_and_once(
    tmp_path, monkeypatch, defined_in, expected
):
    files = {f"{f}materials.json": "{}" for f in (BESIDE, "levels/town/", "art/", "levels/city/")}
    files |= {f"{defined_in}materials.json": definition(), SHAPE: encode(single())}
    shape = write_zip(tmp_path / "game.zip", files) / SHAPE
    read, original = [], definitions.read_side_file
    monkeypatch.setattr(definitions, "read_side_file", lambda at: read.append(at) or original(at))
    assets = shapeio.Assets()
    for _ in range(2):
        assert shapeio.load(shape, assets=assets).warnings == []
    assert [each.member.path.removesuffix("materials.json") for each in read] == expected


def test_shared_art_wins_over_another_level(load_mod):
    other = {"levels/city/materials.json": definition(doubleSided=True)}
    assert load_mod(other).materials[0].double_sided
    assert not load_mod(other | {"art/a/b/materials.json": definition()}).materials[0].double_sided


@pytest.mark.parametrize("folder", ["my level", "levels/renamed", "levels/town"])
def test_the_folder_of_a_level_alone_finds_its_textures(tmp_path, folder):
    files = {"art/shapes/a.cdae": encode(single()), "art/wood.dds": "level"}
    files["art/shapes/main.materials.json"] = painted("/levels/town/art/wood.png")
    level = write(tmp_path / folder, files)
    assert color_file(shapeio.load(level / "art/shapes/a.cdae", assets=True)) == "level"


def test_a_further_archive_may_have_a_folder_around_it(load_mod, tmp_path):
    files = {"art/materials.json": painted("/assets/wood.png"), "assets/wood.png": "pack"}
    write_zip(tmp_path / "pack.zip", files, "My Pack/")
    assert color_file(load_mod({}, assets=[tmp_path / "pack.zip"])) == "pack"


@pytest.mark.parametrize(
    ("slot", "texture"),
    [
        ("paint", "base/shapes/paint.png"),
        ("base.paint", "base.paint.jpg"),
        ("paint", "base/textures/Paint.png"),
        ("skins\\paint", "base/textures/skins/paint.png"),
    ],
)
def test_old_games_keep_textures_above_a_shape(tmp_path, slot, texture):
    files = {"base/shapes/items/a.dts": encode(single(materials=[slot]), 24), texture: "found"}
    shape = write(tmp_path, files) / "base/shapes/items/a.dts"
    assert color_file(shapeio.load(shape, assets=[tmp_path])) == "found"


@pytest.mark.parametrize(
    ("shape", "texture", "is_found"),
    [
        ("base/Shapes/items/a.dts", "base/Shapes/paint.png", True),
        ("base/shapes/items/a.dts", "base/Textures/paint.png", True),
        ("base/shapes/a.dts", "base/textures/paint.png", True),
        ("base/shapes/a.dts", "base/paint.png", False),
        ("base/shapes/a.dts", "textures/paint.png", False),
        ("base/models/a.dts", "base/textures/paint.png", False),
        ("base/shapes/a.cached.dts", "base/textures/paint.png", False),
    ],
)
def test_an_old_game_is_known_by_its_shapes_and_textures(tmp_path, shape, texture, is_found):
    write(tmp_path, {shape: encode(single(), 24), texture: ""})
    assert bool(shapeio.load(tmp_path / shape, assets=True).images) == is_found


@pytest.mark.parametrize("is_given", [True, False])
def test_the_nearest_folder_above_a_shape_wins(tmp_path, is_given):
    files = {"shapes/trees/oaks/a.dts": encode(single(), 24), "shapes/trees/paint.png": "near"}
    write(tmp_path, files | dict.fromkeys(["shapes/paint.png", "textures/paint.png"], "far"))
    scene = shapeio.load(tmp_path / "shapes/trees/oaks/a.dts", assets=[tmp_path] * is_given)
    assert color_file(scene) == "near"


@pytest.mark.parametrize(
    "options", [{"materials": ["skins/fire.ifl"]}, {"frame_lists": {0: "skins\\fire.ifl"}}], ids=str
)
def test_a_list_of_frames_gives_a_texture_and_its_variants(tmp_path, options):
    frames = "fire 1.png 4\r\n\r\nfire2.png\t1\r\nfire 1.png 2\r\nsmoke.png\r\ngone.png 1\r\n"
    files = {"shapes/a.dts": encode(single(**options), 24), "textures/skins/fire.ifl": frames}
    files |= {
        "textures/skins/fire 1.png": "1",
        "textures/skins/fire2.jpg": "2",
        "textures/smoke.png": "3",
    }
    scene = shapeio.load(write(tmp_path, files) / "shapes/a.dts", assets=[tmp_path])
    assert color_file(scene) == "1"
    variants = [scene.images[index].name for index in scene.materials[0].variants]
    assert variants == ["fire2.png", "smoke.png", "gone.png"]
    assert scene.warnings == ["texture 'gone.png' was not found"]


def test_a_slot_that_is_only_the_map_of_another_is_no_material(tmp_path):
    mesh = triangle(primitives=[(0, 3, LIST | 1)])
    tables = Tables(single(mesh, materials=[("gloss", 1 << 31), "paint"]))
    tables.reflectance_maps = {0: -1, 1: 0}
    write(tmp_path, {"a.dts": encode(tables, 24), "paint.png": "paint"})
    scene = shapeio.load(tmp_path / "a.dts", assets=True)
    (material,) = scene.materials
    assert material.extras["auxiliary_maps"] == {"reflectance_map": "gloss"}
    assert material.extras["reflectance_map"] == -1
    assert (scene.meshes[0].primitives[0].material, scene.warnings) == (0, [])


def test_undefined_slots_outside_the_best_lod_come_last_with_their_lod(load_mod):
    shape = single(materials=["spare", "hull", "far", "paint", "near"])
    shape.details = [
        Detail("detail90", 90, 0),
        Detail("detail2", 2, 1),
        Detail("collision-1", -1, 2),
    ]
    shape.objects[0].meshes = [
        triangle(primitives=[(0, 3, LIST | slot) for slot in slots])
        for slots in ([3, 4], [2, 4], [1, 2])
    ]
    scene = load_mod({SHAPE: encode(shape), MATERIALS: painted("gone.png")})
    assert [warning.removeprefix("no material file defines ") for warning in scene.warnings] == [
        "texture 'gone.png' was not found",
        "'near'; the game's own files may, if you add its folder to the search",
        "'far', used in the visible LOD 'detail2' but not in the best one",
        "'hull', used in the collision LOD 'collision-1' but not in the best one",
        "'spare', which no mesh uses",
    ]
    assert ["undefined" in each.extras for each in scene.materials] == [True] * 3 + [False, True]
