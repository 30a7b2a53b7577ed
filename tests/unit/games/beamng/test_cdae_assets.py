"""Finding a shape's materials and textures in a mod."""

import os
import time

import pytest

import shapeio
from shapeio.files.roots import Files
from shapeio.games.beamng import paths
from shapeio.games.beamng.scripts import reading, torque_script
from shapeio.games.beamng.side_files import find_root
from tests.builders.cdae import encode
from tests.builders.cdae.samples import single

from .mods import BESIDE, MATERIALS, SHAPE, color_texture, definition, link, write, write_zip


@pytest.mark.parametrize(
    ("path", "root"),
    [
        ("mod/levels/town/art/shapes/vehicles/cars", "mod"),
        ("art/downloads/mod/vehicles/pickup", "art/downloads/mod"),
        ("vehicles/downloads/mod/art/shapes/trees", "vehicles/downloads/mod"),
        ("mod/vehicles/pickup/art", "mod"),
        ("game/core/art/shapes", "game"),
        ("mod/art/rally", "mod"),
        ("mod/art/shapes/vehicles/cars", "mod"),
    ],
)
def test_the_root_is_found_from_the_folder_names(path, root):
    assert find_root(path.split("/")) == len(root.split("/"))


def test_no_side_file_is_read_unless_asked(load_mod):
    scene = load_mod({MATERIALS: definition({"colorMap": "a.png"})}, assets=False)
    assert (scene.images, scene.warnings) == ([], [])


def test_a_definition_is_found_anywhere_in_the_mod_and_the_nearest_wins(load_mod):
    far = {"art/common/materials.json": definition(mapTo="PAINT", doubleSided=True)}
    assert load_mod(far).materials[0].double_sided
    assert not load_mod(far | {MATERIALS: definition()}).materials[0].double_sided


@pytest.mark.parametrize(
    "fields", [{"mapTo": "other", "name": "paint"}, {"class": "TerrainMaterial"}]
)
def test_only_a_material_that_maps_to_the_slot_binds(load_mod, fields):
    scene = load_mod({MATERIALS: definition(doubleSided=True, **fields)})
    assert not scene.materials[0].double_sided
    assert "no material file defines 'paint'" in scene.warnings[0]


@pytest.mark.parametrize("slot", ["C:\\art\\Paint", "skins/paint", "#paint"])
def test_a_slot_binds_without_its_folder_or_marker(load_mod, slot):
    assert (
        load_mod({MATERIALS: definition(doubleSided=True)}, slots=[slot]).materials[0].double_sided
    )


def test_a_slot_with_a_folder_takes_its_namesake_texture(load_mod):
    scene = load_mod({"levels/town/paint.jpg": "paint"}, slots=["C:\\art\\paint"])
    assert bytes(color_texture(scene).read()) == b"paint"


def test_without_map_to_a_material_is_for_the_slot_named_after_its_texture(load_mod):
    script = 'new Material(other) { diffuseMap[0] = "art/paint"; doubleSided = 1; };'
    assert load_mod({"materials.cs": script}).materials[0].double_sided


def test_repeated_slots_look_alike_and_read_their_definition_once(load_mod):
    text = definition({"colorMap": "a.png"}, doubleSided=True)
    first, second = load_mod({MATERIALS: text}, slots=["paint", ("PAINT", 7)]).materials
    assert (second.name, second.extras["flags"], second.double_sided) == ("PAINT", 7, True)
    assert second.extras["definition"] is first.extras["definition"]
    assert second.textures == first.textures
    assert second.textures["base_color"] is not first.textures["base_color"]


def test_the_metadata_that_macos_adds_is_no_material_file(load_mod):
    scene = load_mod({BESIDE + "._main.materials.json": b"\0\5\x16\7", MATERIALS: definition()})
    assert scene.warnings == []


def test_pbr_stages(load_mod):
    base = {
        "baseColorMap": "b.png",
        "baseColorFactor": [0.5, 0.25, 1, 1],
        "metallicFactor": 0.75,
        "roughnessFactor": 0.5,
        "emissiveFactor": [2, 1, 0],
        "opacityFactor": 0.5,
        "normalMap": None,
        "ambientOcclusionMap": "ao.png",
        "ambientOcclusionMapUseUV": 1,
        "vertColor": True,
    }
    dirt = {"baseColorMap": "dirt.png", "opacityMap": "ao.png", "opacityMapUseUV": 1}
    text = definition(Stages=[base, dirt, dirt], version=1.5, activeLayers=2, translucent=True)
    images = {f"{BESIDE}{name}.png": name for name in ("b", "ao", "dirt")}
    scene = load_mod({MATERIALS: text} | images)
    material = scene.materials[0]
    assert (material.base_color, material.emissive) == ((0.5, 0.25, 1, 0.5), (2, 1, 0))
    assert (material.metallic, material.roughness, material.alpha_mode) == (0.75, 0.5, "blend")
    assert material.vertex_colors
    assert material.textures == {
        "base_color": shapeio.Texture(0),
        "occlusion": shapeio.Texture(1, 1),
    }
    assert material.layers == [shapeio.Layer(shapeio.Texture(2), shapeio.Texture(1, 1))]
    assert scene.warnings == []


@pytest.mark.parametrize(
    ("fields", "mode"),
    [
        ({"translucent": True, "translucentBlendOp": "None"}, "opaque"),
        ({"translucent": "1", "translucentBlendOp": "AddAlpha"}, "add"),
        ({"alphaTest": True, "alphaRef": 51}, "clip"),
    ],
)
def test_alpha_modes(load_mod, fields, mode):
    material = load_mod({MATERIALS: definition(**fields)}).materials[0]
    assert (material.alpha_mode, material.alpha_cutoff) == (mode, fields.get("alphaRef", 1) / 255)


def test_torque_script(load_mod):
    script = """
        function unrelated() { echo("singleton Material(no) {"); }
        singleton Material(parent) { doubleSided = "1"; diffuseColor[1] = "1 0.5 0 1"; };
        /* singleton Material(old) { mapTo = "paint"; }; */
        singleton Material("barn" : parent)
        {
           MAPTO = "paint"; // the semicolon below is missing
           diffuseMap[0] = "vehicles/common/null.dds"
           diffuseMap[1] = "wood" @ "_d";
           emissive[1] = true;
        };
    """
    scene = load_mod({BESIDE + "materials.cs": script, BESIDE + "wood_d.dds": "wood"})
    material = scene.materials[0]
    assert (material.double_sided, material.unlit) == (True, True)
    assert material.base_color == (1, 0.5, 0, 1)
    assert (bytes(color_texture(scene).read()), scene.warnings) == (b"wood", [])


GOOD = definition({"colorMap": "art/textures/tür.png", "diffuseColor": [1, 0.5, 0, 1]})


@pytest.mark.parametrize(
    "content",
    [
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.encode("utf-16-be"),
        GOOD.encode("cp1252"),
        GOOD.replace("\n", "\r\n"),
        ("// a note\n" + GOOD).replace("\n", "\r"),
        GOOD.replace(",", ""),
        GOOD.replace("]", ",]").replace("}", ", /* done */ }"),
        GOOD.strip("{}"),
        GOOD.replace('"mapTo":', "mapTo ="),
        GOOD.replace("/", "\\"),
        GOOD.replace('"Material"', '"material"'),
        GOOD + "\n}",
    ],
    ids=range(13),
)
def test_json_as_people_save_it(load_mod, content):
    scene = load_mod({MATERIALS: content, "art/textures/tür.png": "door"})
    assert scene.materials[0].base_color == (1, 0.5, 0, 1)
    assert (bytes(color_texture(scene).read()), scene.warnings) == (b"door", [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bad.materials.json", '{\n"a": {},\n"b": {"x": oops}}'),
        ("bad.materials.json", '\n\n{"a": ' + "[" * 100_000),
        ("materials.cs", "\nsingleton Material(a) {\n mapTo = ; };"),
    ],
    ids=["word", "nesting", "script"],
)
@pytest.mark.parametrize("folder", [BESIDE, "art/"])
def test_a_broken_side_file_is_a_warning_with_its_name_and_line(load_mod, folder, name, content):
    good = {f"{folder}main.materials.json": definition(doubleSided=True)}
    scene = load_mod({folder + name: content} | good)
    assert scene.materials[0].double_sided
    assert f"{name}, line 3" in scene.warnings[0].replace(os.sep, "/")


def test_valid_json_may_not_nest_without_end_either(load_mod):
    text = '{"a": {"mapTo": "paint", "x": ' + "[" * 700 + "]" * 700 + "}}"
    assert "less nesting" in load_mod({MATERIALS: text}).warnings[0]


def test_an_unclosed_string_is_one_token():
    """Were each of its quotes tried as the start of another, the cost would be quadratic."""
    text = '"' + '\\"' * 50 + " new Material(a);\nnew Material(b);"
    assert [entry["name"] for entry in torque_script.objects(text)] == ["b"]


@pytest.mark.parametrize(
    "fields",
    ["".join(f"a{i}=1;" for i in range(999)), f'a="{"x" * 99_999}";'],
    ids=["many", "long"],
)
def test_inheritance_cannot_multiply_a_script(load_mod, fields):
    script = f"new Material(parent) {{ {fields} }};" + "new Material(child : parent);" * 999
    assert "less inheritance" in load_mod({"materials.cs": script}).warnings[0]


def test_the_material_files_of_an_archive_share_a_limit(tmp_path):
    files = {f"{i}.materials.json": definition().ljust(10_000) for i in range(9)}
    root = write_zip(tmp_path / "mod.zip", {SHAPE: encode(single())} | files)
    assert shapeio.load(root / SHAPE, assets=True).warnings == []
    limits = shapeio.Limits(decompressed_bytes=1_000_000)
    (warning,) = shapeio.load(root / SHAPE, assets=True, limits=limits).warnings
    assert "3.materials.json" in warning
    assert "decompressed_bytes" in warning


def test_a_link_is_small_and_is_read_once(load_mod, monkeypatch):
    read = []
    monkeypatch.setattr(
        paths, "read_side_file", lambda *a: read.append(a) or reading.read_side_file(*a)
    )
    stage = {"colorMap": "/a.png", "normalMap": "/x/../a.png", "opacityMap": "/b.png"}
    links = {"a.png.link": link("/a.png"), "b.png.link": link("/c.png").ljust(99_999), "c.png": ""}
    scene = load_mod({MATERIALS: definition(stage)} | links)
    assert len(read) == 2
    assert not any(image.is_available for image in scene.images)


@pytest.mark.parametrize("folder", ["a/" * 50, "a" * 9000 + "/"], ids=["deep", "long"])
def test_the_path_of_a_member_cannot_multiply_the_search(tmp_path, monkeypatch, folder):
    searched = []
    monkeypatch.setattr(Files, "first", lambda _, keys: searched.extend(keys))
    root = write_zip(tmp_path / "mod.zip", {folder + "a.cdae": encode(single())})
    shapeio.load(shapeio.Archive(root).files[folder + "a.cdae"], assets=True)
    assert 0 < len("".join(searched)) < 25_000


@pytest.mark.parametrize(
    "value", [None, 7, "x", [[]], {"a": 1}, 1e999, [1e999], 10**400], ids=range(8)
)
def test_values_of_the_wrong_type_are_ignored(load_mod, value):
    stage = dict.fromkeys(["baseColorFactor", "roughnessFactor", "emissiveFactor"], value)
    for fields in ({"Stages": [stage, value]}, {"Stages": value}):
        text = definition(version=1.5, activeLayers=value, alphaRef=value, **fields)
        assert load_mod({MATERIALS: text}).materials[0].base_color == (1, 1, 1, 1)


@pytest.mark.parametrize(
    ("path", "files"),
    [
        ("/art/wood.png", {"art/wood.png": "right", BESIDE + "wood.png": "wrong"}),
        ("ART/Wood.PNG", {"art/wood.png": "right"}),
        ("wood.png", {BESIDE + "Wood.png": "right", "wood.png": "wrong"}),
        ("../wood", {"levels/town/art/shapes/wood.jpg": "right"}),
        ("wood.color.png", {BESIDE + "wood.color.dds": "right"}),
        ("wood.png", {BESIDE + "wood.png": "right", BESIDE + "wood.dds": "wrong"}),
        ("a.png", {BESIDE + "a.png.link": link("/assets/b.png"), "assets/b.dds": "right"}),
        (
            "a.png",
            {BESIDE + "a.png.link": link("/b.png"), "b.png": "no", BESIDE + "a.png": "right"},
        ),
    ],
)
def test_texture_paths(load_mod, path, files):
    image = color_texture(load_mod({MATERIALS: definition({"colorMap": path})} | files))
    assert (bytes(image.read()), image.path) == (b"right", path)


@pytest.mark.parametrize("target", ["/art/a.png", "", "/../secret.png"])
def test_a_link_that_leads_nowhere_is_a_missing_texture(load_mod, tmp_path, target):
    write(tmp_path, {"secret.png": "secret"})
    scene = load_mod(
        {MATERIALS: definition({"colorMap": "art/a.png"}), "art/a.png.link": link(target)}
    )
    named = f": it is a link to {target!r}, which is missing too" if target else ""
    assert scene.warnings == [f"texture 'art/a.png' was not found{named}"]
    assert color_texture(scene).path == "art/a.png"
    with pytest.raises(FileNotFoundError):
        color_texture(scene).read()


def test_no_path_or_symlink_leads_outside_the_root(tmp_path):
    outside = write(tmp_path / "outside", {"secret.png": "secret", "materials.json": definition()})
    paths = ["../outside/secret.png", "../" * 6 + "outside/secret.png", str(outside / "secret.png")]
    for number, path in enumerate([*paths, "folder/secret.png", "/file.png"]):
        files = {SHAPE: encode(single()), MATERIALS: definition({"colorMap": path})}
        root = write(tmp_path / f"mod{number}", files)
        (root / "folder").symlink_to(outside)
        (root / "loop").symlink_to(root)
        (root / "file.png").symlink_to(outside / "secret.png")
        assert not color_texture(shapeio.load(root / SHAPE, assets=True)).is_available


def test_nothing_above_the_root_is_searched(load_mod, tmp_path):
    write(tmp_path, {"materials.json": definition(doubleSided=True)})
    assert not load_mod({}).materials[0].double_sided


def test_further_roots_supply_what_the_mod_lacks(load_mod, tmp_path):
    game = {"art/materials.json": definition({"colorMap": "/art/wood.png"}), "art/wood.dds": "game"}
    further = [tmp_path / "absent.zip", write_zip(tmp_path / "game.zip", game)]
    scene = load_mod({}, assets=further)
    assert bytes(color_texture(scene).read()) == b"game"
    assert "absent.zip" in scene.warnings[0]


def test_an_old_torque_slot_is_named_after_its_texture(load_mod):
    assert bytes(color_texture(load_mod({"levels/town/paint.jpg": "paint"})).read()) == b"paint"


def test_a_root_is_indexed_once_and_again_after_a_change(tmp_path, monkeypatch):
    root = write(tmp_path, {SHAPE: encode(single()), MATERIALS: definition()})
    time.sleep(0.05)  # a time stamp that fresh is not trusted
    listed, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: listed.append(path) or scandir(path))
    for _ in range(3):
        shapeio.load(root / SHAPE, assets=True)
    assert listed.count(str(root)) == 1
    write(root, {MATERIALS: definition(doubleSided=True)})
    assert shapeio.load(root / SHAPE, assets=True).materials[0].double_sided
