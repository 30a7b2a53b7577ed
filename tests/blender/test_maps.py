"""The colour of a map's ground, from its files to a render."""

import bpy
import numpy as np

from shapeio.images.png import encode_png
from tests.builders import maps

from .support import import_file, render

COLORS = {maps.GRASS: (0, 255, 0), maps.ROCK: (255, 0, 0), maps.ROAD: (0, 0, 255)}
FIRST_HALF = np.arange(256) < 128


def painted_tile(x, layers, **options):
    """Layer 1 covers low x, and layer 2 and the shadow cover low z."""
    name = maps.tile_name(x, 0)
    return {
        f"{name}.trn": maps.encode_ground(x, layers=layers, **options),
        f"{name}_0.msk": maps.encode_mask(FIRST_HALF * 255),
        f"{name}_1.msk": maps.encode_mask(np.outer(FIRST_HALF, ~FIRST_HALF) * 255),
        f"{name}.shw": maps.encode_mask(FIRST_HALF[:, None] * 128),
    }


def albedo_of_tile(folder, x):
    """From above, with low z at the top, under an even white sky."""
    for each in bpy.data.objects:
        each.location = np.add(each.location, (-2 * x - 1, 1, 0))
    for material in bpy.data.materials:
        material.node_tree.nodes["Principled BSDF"].inputs["Specular IOR Level"].default_value = 0
    world = bpy.context.scene.world = bpy.data.worlds.new("White")
    world.color = 1, 1, 1
    if world.node_tree:
        world.node_tree.nodes["Background"].inputs["Color"].default_value = 1, 1, 1, 1
    return render(folder, samples=16)


def test_each_tile_blends_its_own_layers(tmp_path):
    files = painted_tile(0, (2, 0, 1)) | painted_tile(1, (0, 1, 2))
    textures = {path: encode_png(np.full((2, 2, 3), rgb, np.uint8)) for path, rgb in COLORS.items()}
    maps.write_tree(tmp_path, {"vale.bin": maps.encode_pack(files), **textures})
    import_file(tmp_path / "vale.bin", scale=1 / 32)
    (masks,) = [image for image in bpy.data.images if image.source == "TILED"]
    assert len(masks.tiles) == len(masks.packed_files) == 2
    assert all(material.users for material in bpy.data.materials)
    want = [[(0.5, 0, 0), (0, 0, 0.5)], [(1, 0, 0), (0, 1, 0)]]
    np.testing.assert_allclose(albedo_of_tile(tmp_path, 1), want, atol=0.05)


def test_tiles_that_differ_only_in_their_masks_share_a_material(tmp_path):
    files = painted_tile(0, (0, 1, 2)) | painted_tile(1, (0, 1, 2))
    files[f"{maps.tile_name(1, 0)}.shw"] = maps.encode_mask(~FIRST_HALF[:, None] * 128)
    textures = {path: encode_png(np.full((2, 2, 3), rgb, np.uint8)) for path, rgb in COLORS.items()}
    maps.write_tree(tmp_path, {"vale.bin": maps.encode_pack(files), **textures})
    import_file(tmp_path / "vale.bin", scale=1 / 32)
    assert max(material.users for material in bpy.data.materials) == 2
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "vale.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "vale.blend"))
    want = [[(1, 0, 0), (0, 0, 1)], [(0.5, 0, 0), (0, 0.5, 0)]]
    np.testing.assert_allclose(albedo_of_tile(tmp_path, 1), want, atol=0.05)


def test_the_tint_shows_where_textures_are_missing(tmp_path):
    yellow = painted_tile(0, (0, 1, 2), tint=0xFFE0)
    maps.write_tree(tmp_path, {"vale.bin": maps.encode_pack(yellow)})
    import_file(tmp_path / "vale.bin", scale=1 / 32)
    want = [[(0.5, 0.5, 0)] * 2, [(1, 1, 0)] * 2]
    np.testing.assert_allclose(albedo_of_tile(tmp_path, 0), want, atol=0.05)
