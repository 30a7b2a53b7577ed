import json
from dataclasses import replace

import numpy as np
import pytest

import shapeio
from shapeio import Material, Texture
from shapeio.export import save
from tests.builders.edits import named
from tests.builders.folders import write_folder
from tests.builders.scenes import image, quarters, textured_scene


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())


def entries(path):
    return json.loads(path.read_text("utf-8"))


def showing(*materials):
    scene = named(*"abcdef"[: len(materials)], materials=list(materials), images=[quarters()])
    for index, node in enumerate(scene.nodes):
        node.materials = [index]
    return scene


@pytest.mark.parametrize("extension", [".cdae", ".dae"])
def test_saved_shape_looks_the_same(tmp_path, extension):
    scene = textured_scene(base_color=(1, 0.5, 1, 1))
    assert save(scene, tmp_path / f"sign{extension}", materials=True) == []
    assert files_in(tmp_path) == [
        f"sign{extension}",
        "sign.materials.json",
        "sign_picture.color.png",
    ]
    back = shapeio.load(tmp_path / f"sign{extension}", assets=True)
    assert back.warnings == []
    pictures = [
        np.asarray(each.converted("Y").thumbnail(32, view="front"), int) for each in (back, scene)
    ]
    assert np.abs(pictures[0] - pictures[1]).max() <= 1


def test_nothing_is_written_unasked(tmp_path):
    (loss,) = save(textured_scene(), tmp_path / "sign.dae")
    assert loss == "textures are written only with a materials.json: 'paint'"
    assert files_in(tmp_path) == ["sign.dae"]


@pytest.mark.parametrize("mode", ["opaque", "clip", "blend", "add"])
def test_settings_and_maps_come_back(tmp_path, mode):
    slots = {"base_color": Texture(0, 1), "normal": Texture(1), "emissive": Texture(2)}
    slots |= {"roughness": Texture(0, channel="g"), "metallic": Texture(0, channel="b")}
    settings = {"alpha_mode": mode, "metallic": 0.5, "roughness": 0.25, "emissive": (1, 0.5, 0)}
    settings |= {"double_sided": True, "vertex_colors": True}
    scene = showing(Material("m", textures=slots, **settings))
    scene.images = [image([[(10, 20, 30, 40)]]), image([[(128, 128, 255)]]), quarters("JPEG")]
    assert save(scene, tmp_path / "a.cdae", materials=True) == []
    back = shapeio.load(tmp_path / "a.cdae", assets=True)
    (material,) = back.materials
    assert {name: getattr(material, name) for name in settings} == settings
    first = {slot: back.images[use.image].pixels()[0, 0] for slot, use in material.textures.items()}
    assert first["base_color"][:3].tolist() == [10, 20, 30]
    assert (first["roughness"][0], first["metallic"][0], first["normal"][2]) == (20, 30, 255)
    assert first.get("opacity", [None])[0] == (None if mode == "opaque" else 40)
    assert material.textures["base_color"].uv_set == 1
    assert "a_picture.normal.png" in files_in(tmp_path)


def test_what_the_game_has_no_setting_for_is_named(tmp_path):
    slots = {"light_map": Texture(0, repeat=False), "base_color": Texture(1)}
    scene = showing(Material("m", unlit=True, textures=slots))
    scene.images.append(shapeio.Image("lost", "lost.png"))
    losses = "\n".join(save(scene, tmp_path / "a.dae", materials=True))
    assert all(loss in losses for loss in ("light_map", "unlit", "clamped", "lost.png"))


def test_existing_files_are_replaced_only_if_asked(tmp_path):
    old = {"other": {"class": "Material"}, "old": {"class": "Material", "mapTo": "PAINT"}}
    before = {"a.materials.json": json.dumps(old).encode(), "a_picture.color.png": b"mine"}
    write_folder(tmp_path, before)
    (loss,) = save(textured_scene(), tmp_path / "a.cdae", materials=True)
    assert loss == "an existing file is not replaced: 'a.materials.json'"
    assert {name: (tmp_path / name).read_bytes() for name in before} == before

    assert save(textured_scene(), tmp_path / "a.cdae", materials="replace") == []
    assert list(entries(tmp_path / "a.materials.json")) == ["other", "paint"]
    assert (tmp_path / "a_picture.color.png").read_bytes() == quarters().data


def test_texture_takes_another_name_sooner_than_replace_a_file(tmp_path):
    write_folder(tmp_path, {"a_picture.color.png": b"mine"})
    save(textured_scene(), tmp_path / "a.cdae", materials=True)
    (stage, *_) = entries(tmp_path / "a.materials.json")["paint"]["Stages"]
    assert stage["baseColorMap"] == "a_picture_2.color.png"
    assert (tmp_path / "a_picture.color.png").read_bytes() == b"mine"


def test_shape_can_be_edited_and_put_back_with_its_own_materials(tmp_path):
    path = tmp_path / "a.cdae"
    save(textured_scene(), path, materials=True)
    names = files_in(tmp_path)
    scene = shapeio.load(path, assets=True)
    scene.materials[0].roughness = 0.125
    assert save(scene, path, materials="replace", in_place=True) == []
    assert files_in(tmp_path) == names
    assert shapeio.load(path, assets=True).materials[0].roughness == 0.125


def test_what_the_game_defines_is_left_to_it(tmp_path):
    def defining(name):
        return json.dumps({name: {"class": "Material", "mapTo": name}}).encode()

    mod = {"levels/a/art/main.materials.json": defining("near"), "levels/a/art/shapes/x": b""}
    write_folder(tmp_path, mod | {"levels/b/art/main.materials.json": defining("far")})
    stock = Material("stock", extras={"flags": 3})
    loaded = Material("loaded", extras={"definition": {}})
    scene = showing(Material("near"), Material("far"), stock, loaded)
    losses = save(scene, tmp_path / "levels/a/art/shapes/x.dae", materials=True)
    assert list(entries(tmp_path / "levels/a/art/shapes/x.materials.json")) == ["far"]
    assert [loss.rpartition(": ")[2] for loss in losses] == ["'near'", "'stock'"]


def test_each_material_gets_a_name_of_its_own(tmp_path):
    red = Material("paint", base_color=(1, 0, 0, 1))
    scene = showing(red, replace(red, base_color=(0, 1, 0, 1)), replace(red, name=""))
    save(scene, tmp_path / "a b.cdae", materials=True)
    back = shapeio.load(tmp_path / "a b.cdae", assets=True)
    greens = {each.name: each.base_color[1] for each in back.materials}
    assert greens == {"paint": 0, "paint_2": 1, "a_b_material2": 0}


def test_file_that_cannot_be_read_whole_is_not_replaced(tmp_path):
    text = '{"first": {"a": ]] : : }, "second": {"mapTo": "second"}}'
    (tmp_path / "a.materials.json").write_text(text)
    with pytest.raises(ValueError, match=r"mend or delete a\.materials\.json"):
        save(textured_scene(), tmp_path / "a.dae", materials="replace")
    assert [each.read_text() for each in tmp_path.iterdir()] == [text]
