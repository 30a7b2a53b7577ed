import numpy as np
import pytest

from shapeio import LimitError, Limits, UnsupportedError, _core, load_heights
from shapeio.images.png import encode_png
from tests.builders.levels import HOLE, encode_old_terrain, encode_terrain, thing

from .support import areas, block, corners, document, nodes_of, only_warning, terrain

SLOPE = np.arange(6)[:, None] * 10 + np.arange(6)
PICTURE = encode_png(np.zeros((2, 2, 3), np.uint8))
GRASS = {"art/main.materials.json": document(a=thing("TerrainMaterial", internalName="Grass"))}


def ground_of(scene):
    (node,) = [node for node in scene.nodes if node.role == "ground"]
    return scene.meshes[node.mesh]


@pytest.mark.parametrize("version", [7, 8, 9])
def test_heights_and_mesh_agree_with_the_block(write, level, version):
    objects = [block(position=[100, 200, 5], squareSize=2, maxHeight=1024)]
    files = terrain(SLOPE, version=version) | GRASS
    field = load_heights(write(objects, files))
    assert field.heights.tolist() == (SLOPE / 2 + 5).tolist()
    assert (field.origin, field.spacing, field.extent) == ((100, 200), 2, (99, 111, 211, 199))

    scene = level(objects, files)
    (part,) = ground_of(scene).primitives
    x, y, z = part.positions.T
    assert z.tolist() == ((x - 100) / 4 + (y - 200) * 2.5 + 5).tolist()
    assert (areas(corners(scene, "TerrainBlock"))[:, 2] == 2).all()
    np.testing.assert_allclose(part.normals / part.normals[:, 2:], [[-0.25, -2.5, 1]] * 36, 1e-6)
    assert (scene.version, scene.warnings) == (str(version), [])


def test_the_file_is_viewed_in_place():
    content = encode_terrain(SLOPE)
    heights = _core.load_terrain(content, Limits())["heights"]
    assert np.shares_memory(heights, np.frombuffer(content, np.uint8))


@pytest.mark.parametrize("region", [None, (1.5, 3.5, 4.5, 4.5)])
def test_squares_are_cut_like_a_checkerboard(level, region):
    plan = corners(level([block()], terrain(SLOPE), region=region), "TerrainBlock")[..., :2]
    edges = plan - np.roll(plan, 1, axis=1)
    rises = edges.prod(axis=2).sum(axis=1) > 0
    assert rises.tolist() == (plan.min(axis=1).sum(axis=1) % 2 == 0).tolist()


def test_holes_and_layers(write, level):
    layers = np.zeros((6, 6))
    layers[1:3, 2:4], layers[4] = HOLE, [1, 1, 1, 7, 7, 7]
    files = terrain(SLOPE, layers, ["Grass", "Mud"])
    scene = level([block()], files)
    counts = {
        scene.materials[p.material].name: len(p.triangles) for p in ground_of(scene).primitives
    }
    assert counts == {"Grass": 32, "Mud": 6, "layer 7": 4}
    centres = corners(scene, "TerrainBlock").mean(axis=1).astype(int)
    assert HOLE not in layers[centres[:, 1], centres[:, 0]]
    assert np.argwhere(np.isnan(load_heights(write([block()], files)).heights)).tolist() == [[2, 3]]


def test_step_and_region(write, level):
    coarse = ground_of(level([block()], terrain(SLOPE), terrain_step=2))
    assert np.unique(coarse.primitives[0].positions[:, 0]).tolist() == [0, 2, 4, 5]
    part = level([block()], terrain(SLOPE), region=(2, -9, 3.5, 1))
    assert part.bounds()[:, :2].tolist() == [[2, 0], [4, 1]]
    assert not level([block()], terrain(SLOPE), region=(50, 50, 60, 60)).meshes

    field = load_heights(write([block()], terrain(SLOPE)), region=(1, 2, 5, 4), terrain_step=2)
    assert (field.heights.tolist(), field.origin) == (SLOPE[2:5:2, 1::2].tolist(), (1, 2))


def test_a_large_terrain_is_thinned_and_says_so(level):
    files = terrain(np.zeros((1026, 1026), np.uint16)) | GRASS
    scene = level([block()], files)
    assert ground_of(scene).vertex_count == 514**2
    assert "step of 2" in only_warning(scene)
    with pytest.raises(LimitError, match="at this step"):
        level([block()], files, terrain_step=1, limits=Limits(memory_bytes=10 << 20))


@pytest.mark.parametrize(("is_new", "name", "size"), [(False, "old", 20), (True, "new", 100)])
def test_materials(level, is_new, name, size):
    old = {"diffuseMap": "old", "diffuseSize": 20, "detailMap": "fine", "detailStrength": 0.5}
    new = {"baseColorBaseTex": "new.png", "baseColorBaseTexSize": 100}
    files = {f"art/{each}.png": PICTURE for each in ("old", "new", "fine")}
    grass = thing("TerrainMaterial", internalName="grass", **old, **new)
    files["art/main.materials.json"] = document(a=grass)
    objects = [block(position=[7, 7, 0], materialTextureSet="set" if is_new else "")]
    scene = level(objects, terrain(SLOPE) | files)
    (material,) = scene.materials
    assert scene.images[material.textures["base_color"].image].location.name == f"{name}.png"
    detail = material.textures["detail"]
    assert (detail.scale, detail.strength) == (size / 5, 0.5)
    assert scene.flatten().uvs[-1].tolist() == [5, -5]
    assert material.uv_transform == (1 / size, 0, 0, 1 / size, 0, 0)


def test_the_oldest_version_takes_its_most_opaque_layer(level):
    east = np.arange(256) >= 200
    content = encode_old_terrain(64, {"art/sand": 100, "none": None, "art/rock": east * 255})
    scene = level([block()], {"land.ter": content, "art/sand.png": PICTURE})
    assert scene.bounds().tolist() == [[0, 0, 2], [2040, 2040, 2]]
    sand, rock = ground_of(scene).primitives
    assert (len(sand.triangles), len(rock.triangles)) == (200 * 510, 55 * 510)
    assert [list(each.textures) for each in scene.materials] == [["base_color"], []]
    assert [each.extras for each in scene.materials] == [{}, {"undefined": True}]


@pytest.mark.parametrize(
    ("files", "fields", "cause"),
    [
        ({}, {}, "was not found"),
        ({"land.ter": b"\5abc"}, {}, "version 5"),
        ({"land.ter": b"\x0a"}, {}, "version 10"),
        ({"land.ter": b"version https://git-lfs.github.com/spec/v1"}, {}, "Git LFS"),
        ({"land.ter": b"\x09\xff\xff\xff\xff"}, {}, "truncated"),
        (terrain([[1]]), {}, "side 1"),
        (terrain(SLOPE), {"squareSize": -1}, "squareSize"),
    ],
)
def test_bad_terrain_costs_only_the_ground(write, level, files, fields, cause):
    scene = level([block(**fields)], files)
    assert cause in only_warning(scene)
    assert nodes_of(scene, "TerrainBlock")[0].mesh is None
    with pytest.raises(UnsupportedError, match=cause):
        load_heights(write([block(**fields)], files))


def test_heights_are_those_of_the_largest_terrain(write):
    field = load_heights(write([block(), block(squareSize=4)], terrain(SLOPE)))
    assert field.spacing == 4
    assert "smaller terrain" in field.warnings[0]


def test_the_number_of_terrains_is_bounded(level):
    scene = level([block()] * 70, terrain(SLOPE) | GRASS)
    assert len(scene.meshes) == 64
    assert "line 65: land and later terrains" in only_warning(scene)


def test_a_terrain_too_far_away_for_its_squares_is_a_warning(level):
    road = thing("DecalRoad", material="tar", nodes=[[9e8, y, 0, 2] for y in (0, 4)])
    scene = level([block(position=[9e8, 0, 0]), road], terrain(SLOPE) | GRASS)
    assert "land has no ground: its position" in only_warning(scene)
