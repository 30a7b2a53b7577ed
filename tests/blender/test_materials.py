"""Using a material again, and repairing one."""

import json
import re
import zipfile

import bpy
import numpy as np
import pytest
from bpy_extras.node_shader_utils import PrincipledBSDFWrapper

import shapeio
from blender_addon.shade import relinking
from shapeio import Image, Material, Texture
from tests.real_files import PROJECT

from .shapes import matrix
from .support import build, import_file, render
from .test_looks import BASE, BLUE, QUARTERS, RED, blocks, close_to, poster


def grid(color=RED, **factors):
    return poster(Material("GridMat", textures=BASE, **factors), blocks([[color]]))


def shader_of(material):
    return material.node_tree.nodes["Principled BSDF"]


def reopen(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "saved.blend"))


def test_a_material_is_used_again_by_later_imports(tmp_path):
    build(grid())
    shader_of(bpy.data.materials[0]).location.x += 50
    reopen(tmp_path)
    build(grid())
    assert [(each.name, each.users) for each in bpy.data.materials] == [("GridMat", 2)]
    assert len([each for each in bpy.data.images if each.packed_file]) == 1


@pytest.mark.parametrize("other", [grid(BLUE), grid(roughness=0.5)])
def test_a_namesake_with_another_definition_is_kept_apart(other):
    build(grid())
    build(other)
    names = [(each.name, each["shapeio_name"]) for each in bpy.data.materials]
    assert names == [("GridMat", "GridMat"), ("GridMat.001", "GridMat")]


EDITS = {
    "value": lambda it: setattr(shader_of(it).inputs["Roughness"], "default_value", 0.1),
    "node": lambda it: it.node_tree.nodes.new("ShaderNodeTexNoise"),
    "link": lambda it: it.node_tree.links.remove(it.node_tree.links[0]),
    "node setting": lambda it: setattr(it.node_tree.nodes.active, "interpolation", "Closest"),
    "setting": lambda it: setattr(it, "use_backface_culling", False),
    "name": lambda it: setattr(it, "name", "Mine"),
    "image": lambda it: setattr(it.node_tree.nodes.active.image, "filepath_raw", "//mine.png"),
}


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edited_material_is_left_to_its_user(edit):
    build(grid())
    edit(bpy.data.materials[0])
    build(grid())
    assert [each.users for each in bpy.data.materials] == [1, 1]


def test_a_texture_that_blender_found_reaches_an_fbx_file(tmp_path):
    maps = {"base_color": Texture(0), "normal": Texture(1)}
    build(poster(Material("m", textures=maps), Image(path="wall.png"), Image(path="bumps.png")))
    for name in ("wall.png", "bumps.png"):
        (tmp_path / name).write_bytes(blocks(QUARTERS).data)
    bpy.ops.file.find_missing_files(directory=str(tmp_path))
    assert not any(link.is_muted for link in bpy.data.materials["m"].node_tree.links)
    assert relinking.missing() == []
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "out.fbx"))
    written = (tmp_path / "out.fbx").read_bytes()
    assert b"wall.png" in written
    assert b"bumps.png" in written


@pytest.mark.parametrize("mode", ["blend", "clip", "add"])
def test_tinted_and_split_textures_reach_an_fbx_file(tmp_path, mode):
    slots = ["base_color", "opacity", *([] if mode == "add" else ["roughness", "metallic"])]
    maps = {slot: Texture(index) for index, slot in enumerate(slots)}
    material = Material("m", base_color=(1, 0, 0, 1), metallic=1, alpha_mode=mode, textures=maps)
    build(poster(material, *(Image(slot, data=blocks(QUARTERS).data) for slot in slots)))
    reopen(tmp_path)
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "out.fbx"))
    written = (tmp_path / "out.fbx").read_bytes()
    assert all(re.search(rb"textures.%b" % slot.encode(), written) for slot in slots)


def test_the_shader_for_fbx_is_not_the_one_that_renders(tmp_path):
    build(poster(Material(unlit=True, base_color=(*RED, 1), textures=BASE), blocks(QUARTERS)))
    assert PrincipledBSDFWrapper(bpy.data.materials[0]).emission_color_texture.image
    reopen(tmp_path)
    assert render(tmp_path) == close_to(QUARTERS * RED)


def test_a_copy_with_other_images_keeps_both_shaders(tmp_path):
    def tinted(first):
        maps = {"base_color": Texture(first), "opacity": Texture(first + 1)}
        return Material(unlit=True, base_color=(*RED, 1), alpha_mode="clip", textures=maps)

    colors = BLUE, RED, QUARTERS, RED + BLUE
    scene = poster(tinted(0), *(blocks(np.broadcast_to(each, (2, 2, 3))) for each in colors))
    scene.materials.append(tinted(2))
    scene.nodes.append(shapeio.Node(mesh=0, materials=[1], matrix=matrix((0, 0, 1))))
    build(scene)
    shown = {PrincipledBSDFWrapper(each).alpha_texture.image for each in bpy.data.materials}
    assert len(shown - {None}) == 2
    assert render(tmp_path) == close_to(QUARTERS * RED)


def test_a_missing_metallic_map_makes_no_metal():
    build(poster(Material(metallic=1, textures={"metallic": Texture(0)}), Image(path="m.png")))
    (material,) = bpy.data.materials
    (link,) = shader_of(material).inputs["Metallic"].links
    (color,) = link.from_node.inputs
    assert color.links[0].is_muted
    assert (color.default_value[0], material.metallic) == (0, 0)


def test_the_users_own_image_shows_in_place_of_a_missing_one(tmp_path):
    build(poster(Material(unlit=True, textures=BASE), Image(path="wall.png")))
    (tmp_path / "mine.png").write_bytes(blocks(QUARTERS).data)
    tree = bpy.data.materials[0].node_tree
    tree.nodes.active.image = bpy.data.images.load(str(tmp_path / "mine.png"))
    bpy.context.view_layer.update()
    assert render(tmp_path) == close_to(QUARTERS)
    (link,) = tree.nodes.active.outputs["Color"].links
    link.is_muted = True
    bpy.context.view_layer.update()
    assert link.is_muted


def test_a_texture_put_beside_the_blend_file_shows_when_that_is_opened(tmp_path):
    build(poster(Material(unlit=True, textures=BASE), Image(path="wall.png")))
    (tmp_path / "wall.png").write_bytes(blocks(QUARTERS).data)
    reopen(tmp_path)
    assert render(tmp_path) == close_to(QUARTERS)


def test_the_fallback_group_of_an_old_file_goes_once_its_image_is_found(tmp_path):
    build(grid())
    material = bpy.data.materials[0]
    tree, texture = material.node_tree, material.node_tree.nodes.active
    texture.image.unpack(method="REMOVE")
    group = tree.nodes.new("ShaderNodeGroup")
    group.node_tree = bpy.data.node_groups.new("Unless Missing", "ShaderNodeTree")
    for side in ("INPUT", "OUTPUT"):
        group.node_tree.interface.new_socket("Color", in_out=side, socket_type="NodeSocketColor")
    tree.links.new(texture.outputs[0], group.inputs[0])
    tree.links.new(group.outputs[0], shader_of(material).inputs["Base Color"])
    bpy.context.view_layer.update()
    assert PrincipledBSDFWrapper(material).base_color_texture.image is None
    (tmp_path / "found.png").write_bytes(blocks(QUARTERS).data)
    texture.image.filepath = str(tmp_path / "found.png")
    bpy.context.view_layer.update()
    assert PrincipledBSDFWrapper(material).base_color_texture.image == texture.image


@pytest.fixture
def game(tmp_path):
    """A truck whose mod defines one material without the texture, and a game that has the rest."""
    mod, game = tmp_path / "mod/art/shapes", tmp_path / "game"
    mod.mkdir(parents=True)
    (mod / "truck.cdae").write_bytes((PROJECT / "examples/truck.cdae").read_bytes())
    first, second, *_ = (each.name for each in shapeio.load(mod / "truck.cdae").materials)
    (mod / "main.materials.json").write_text(definition(first, "/art/red.png"))
    game.mkdir()
    with zipfile.ZipFile(game / "art.zip", "w") as archive:
        archive.writestr("art/main.materials.json", definition(second, "/art/blue.png"))
        archive.writestr("art/red.png", blocks([[RED]]).data)
        archive.writestr("art/blue.png", blocks([[BLUE]]).data)
    import_file(mod / "truck.cdae")
    return shapeio.Assets(game), bpy.data.materials[first], bpy.data.materials[second]


def definition(name, texture):
    stage = {"baseColorMap": texture}
    return json.dumps({name: {"class": "Material", "mapTo": name, "Stages": [stage]}})


def shown_color(material):
    (link,) = shader_of(material).inputs["Base Color"].links
    return None if link.is_muted else link.from_node.image.pixels[:3]


def test_relinking_finds_textures_and_definitions_in_the_games_zips(game, tmp_path):
    assets, defined, undefined = game
    lacked = {"/art/red.png", f"material {undefined.name}"}
    assert lacked <= set(relinking.missing())
    count = len(bpy.data.materials)
    result = relinking.relink(assets)
    assert result.repaired == 2
    assert not lacked & set(result.missing)
    assert (shown_color(defined), shown_color(undefined)) == ((1, 0, 0), (0, 0, 1))
    import_file(tmp_path / "mod/art/shapes/truck.cdae", asset_folders=assets.paths[0])
    assert len(bpy.data.materials) == count


def test_relinking_keeps_the_users_edits(game):
    assets, defined, undefined = game
    for material in (defined, undefined):
        EDITS["node"](material)
    result = relinking.relink(assets)
    assert shown_color(defined) == (1, 0, 0)
    assert all("Noise Texture" in each.node_tree.nodes for each in (defined, undefined))
    assert f"material {undefined.name!r} has been edited, so it is left so" in result.warnings


def test_relinking_says_when_the_model_is_gone(game, tmp_path):
    (tmp_path / "mod/art/shapes/truck.cdae").unlink()
    result = relinking.relink(game[0])
    assert result.repaired == 0
    assert "truck.cdae" in result.warnings[0]
