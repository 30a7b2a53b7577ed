"""The ground, water and heights that a map's tiles become."""

import numpy as np
import pytest

from shapeio import LimitError, load_heights, load_map
from tests.builders import maps as build

SLOPE = np.arange(65)[:, None] + np.arange(65) / 100
LEFT_HALF = np.arange(256) < 128


def primitives(scene, role):
    meshes = [scene.meshes[node.mesh] for node in scene.nodes if node.role == role]
    return [primitive for mesh in meshes for primitive in mesh.primitives]


def upward_areas(flat):
    a, b, c = flat.positions[flat.triangles].transpose(1, 0, 2)
    return np.cross(b - a, c - a)[:, 1] / 2


def chunk_grid(value, *chunks, fill=0):
    grid = np.array(np.broadcast_to(fill, (8, 8, *np.shape(fill))))
    for chunk in chunks:
        grid[chunk] = value
    return grid


def test_ground_faces_up_where_its_header_says():
    pack = build.encode_pack({"0009_0009.trn": build.encode_ground(2, -1, SLOPE)})
    flat = load_map(pack).flatten()
    np.testing.assert_allclose(flat.positions[1 * 65 + 2], (130, 1.02, -63), atol=1e-5)
    np.testing.assert_allclose(flat.uvs[1 * 65 + 2], (2 / 8, 1 / 8))
    assert upward_areas(flat).tolist() == [0.5] * 8192


def test_holes_and_placeholders_are_not_drawn():
    files = {
        "0000_0000.trn": build.encode_ground(flags=chunk_grid(build.HOLE, (1, 2))),
        "0001_0000.trn": build.encode_ground(1, 0, -10.0, flags=build.WATER),
        "0002_0000.trn": build.encode_ground(2, 0, flags=build.HOLE),
    }
    scene = load_map(build.encode_pack(files))
    flat = scene.flatten()
    centers = flat.positions[flat.triangles].mean(axis=1)
    chunks = {(int(z // 8), int(x // 8)) for x, _, z in centers}
    assert chunks == set(np.ndindex(8, 8)) - {(1, 2)}
    assert (len(scene.nodes), scene.extras["placeholder_tiles"]) == (1, [(1, 0)])


def test_plain_tiles_share_material_triangles_and_uvs():
    files = {f"000{x}_0000.trn": build.encode_ground(x, tint=0xF800) for x in range(2)}
    scene = load_map(build.encode_pack(files))
    first, second = primitives(scene, "ground")
    assert first.triangles is second.triangles
    assert first.uvs is second.uvs
    (material,) = scene.materials
    assert material.vertex_colors
    assert first.colors[0].tolist() == [255, 0, 0]
    assert scene.extras["missing_textures"] == [build.GRASS]


def test_layers_take_their_own_masks():
    layers = chunk_grid((0, -1, 2), (0, 0), fill=(0, 1, 2))
    first_mask = LEFT_HALF * 200
    shadow = np.arange(512)[:, None] // 4
    files = {
        "0000_0000.trn": build.encode_ground(layers=layers),
        "0000_0000_0.msk": build.encode_mask(first_mask),
        "0000_0000_1.msk": build.encode_mask(50),
        "0000_0000.shw": build.encode_mask(shadow, 512),
    }
    scene = load_map(build.encode_pack(files))

    def looks(primitive):
        material = scene.materials[primitive.material]
        return [
            (scene.images[each.texture.image].name, each.mask.channel) for each in material.layers
        ]

    without_rock, with_rock = primitives(scene, "ground")
    assert (looks(without_rock), len(without_rock.triangles)) == ([("road", "g")], 33 * 128)
    assert looks(with_rock) == [("rock", "r"), ("road", "g")]
    assert with_rock.positions[with_rock.triangles][..., 0].max() == 32

    texture = scene.materials[with_rock.material].textures["shadow"]
    assert (texture.channel, texture.repeat) == ("b", False)
    assert with_rock.uv_sets[texture.uv_set][1 * 65 + 2].tolist() == [2 / 64, 1 / 64]
    pixels = scene.images[texture.image].pixels()
    assert (pixels[..., 0] == first_mask.repeat(2)).all()
    assert (pixels[..., 1] == 50).all()
    assert (pixels[..., 2] == shadow).all()


def test_a_missing_mask_hides_its_layer_with_a_warning():
    scene = load_map(build.encode_pack({"0000_0000.trn": build.encode_ground(layers=(0, 1, -1))}))
    assert [material.layers for material in scene.materials] == [[]]
    assert any(".msk" in warning and "0000_0000" in warning for warning in scene.warnings)


def test_water_lies_only_where_it_is_above_some_ground():
    heights = np.zeros((65, 65))
    heights[12, 20] = heights[40, 40] = -60
    flags = chunk_grid(build.WATER, (1, 2), (7, 7))
    ground = build.encode_ground(1, 0, heights, flags=flags, water_levels=-50.0)
    scene = load_map(build.encode_pack({"0001_0000.trn": ground}))
    scene.nodes = [node for node in scene.nodes if node.role == "water"]
    flat = scene.flatten()
    assert flat.bounds.tolist() == [[80, -50, 8], [88, -50, 16]]
    assert upward_areas(flat).tolist() == [32, 32]
    np.testing.assert_allclose((flat.uvs - 0.8 * flat.positions[:, ::2] + 0.5) % 1, 0.5, atol=1e-4)


def test_water_materials():
    def flooded(x, **options):
        return build.encode_ground(x, flags=build.WATER, water_levels=1.0, **options)

    files = {f"000{x}_0000.trn": flooded(x) for x in range(3)}
    files["0003_0000.trn"] = flooded(3, liquid=1, water_texture=1)
    files["0002_0000.tga"] = build.encode_shore(LEFT_HALF[:, None] * 255)
    scene = load_map(build.encode_pack(files))
    plain, same, shore, magma = (scene.materials[p.material] for p in primitives(scene, "water"))
    assert plain is same
    assert scene.images[plain.textures["base_color"].image].path == "texture/tiles/water.tga"
    assert scene.images[magma.textures["base_color"].image].path == build.ROCK
    assert scene.images[shore.textures["opacity"].image].pixels()[[0, -1], 0, 0].tolist() == [
        255,
        0,
    ]


def test_heights_of_a_whole_map():
    files = {
        "-001_0002.trn": build.encode_ground(-1, 2, SLOPE),
        "0000_0003.trn": build.encode_ground(0, 3, 5.0, flags=chunk_grid(build.HOLE, (1, 2))),
        "0009_0009.trn": build.encode_ground(9, 9, -10.0),
    }
    field = load_heights(build.encode_pack(files))
    heights = np.asarray(field)
    assert (heights.shape, field.origin) == ((129, 129), (-64, 128))
    assert field.extent == (-64.5, 64.5, 256.5, 127.5)
    np.testing.assert_allclose(heights[:65, :65], SLOPE, atol=1e-5)
    assert np.isnan(heights[:64, 65:]).all()
    assert np.isnan(heights[64 + 9 : 64 + 16, 64 + 17 : 64 + 24]).all()
    assert np.isnan(heights[64:, 64:]).sum() == 7 * 7


def test_heights_of_no_tiles_and_of_distant_ones():
    files = {f"{x:04d}_{x:04d}.trn": build.encode_ground(x, x) for x in (0, 2**31 - 1)}
    pack = build.encode_pack(files)
    assert load_heights(pack, tiles=(range(1, 5), range(5))).heights.shape == (0, 0)
    with pytest.raises(LimitError, match="memory_bytes"):
        load_heights(pack)
