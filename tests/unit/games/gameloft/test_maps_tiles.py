"""`load_tile`, on each kind of file."""

import io
import pickle
import struct

import numpy as np
import pytest

import shapeio
from shapeio import CorruptError, UnsupportedError, load_tile, maps
from tests.builders import maps as build

SEEDS = build.seeds()
SLOPE = np.arange(65)[:, None] + np.arange(65) / 100


@pytest.mark.parametrize("version", [9, 10])
def test_ground_grids_have_rows_along_z(version):
    tint = np.zeros((65, 65), int)
    tint[0, :4] = 0xF800, 0x07E0, 0x001F, 0x8410
    normals = np.zeros((65, 65, 3), int)
    normals[1, 2] = -30, 40, 0
    data = build.encode_ground(17, -12, SLOPE, version=version, tint=tint, normals=normals)
    tile = load_tile(data)

    assert (tile.version, tile.place, tile.name) == (version, (17, -12), "0017_-012")
    assert tile.heights.dtype == np.float32
    np.testing.assert_allclose(tile.heights, SLOPE, atol=1e-5)
    assert tile.tint[0, :4].tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255], [132, 130, 132]]
    np.testing.assert_allclose(tile.normals[1, 1:3], [[0, 1, 0], [-0.6, 0.8, 0]])
    assert tile.textures == [build.GRASS, build.ROCK, build.ROAD]
    assert tile.warnings == []


@pytest.mark.parametrize("version", [9, 10])
def test_chunks(version):
    flags, layers = np.zeros((8, 8), np.int64), np.tile([0, -1, -1], (8, 8, 1))
    flags[1, 2], flags[3, 4], flags[7, 7] = build.WATER, build.HOLE, 0xCCCC0000
    layers[7, 6] = 1, -1, 2
    tile = load_tile(
        build.encode_ground(version=version, flags=flags, water_levels=-2.5, layers=layers)
    )
    assert np.argwhere(tile.holes).tolist() == [[3, 4]]
    assert np.argwhere(tile.water_levels == -2.5).tolist() == [[1, 2]]
    assert np.array_equal(tile.chunks["layers"], layers)


def test_placeholder_is_flat_at_one_height():
    heights = np.full((65, 65), -10.0)
    assert load_tile(build.encode_ground(heights=heights)).is_placeholder
    heights[64, 64] = -9.99
    assert not load_tile(build.encode_ground(heights=heights)).is_placeholder


@pytest.mark.parametrize("version", [3, 4, 5])
def test_objects_are_placed_in_the_world(version):
    quarter_turn = 0, 0.5**0.5, 0, 0.5**0.5
    objects = [build.placed(1, kind=8), build.placed(0, (1, 2, 3), quarter_turn, (2, 1, -1))]
    tile = load_tile(build.encode_objects(2, -1, objects, ["a.bdae", "b.beff"], version=version))

    assert tile.objects["type"].tolist() == [8, 2]
    assert [tile.paths[index] for index in tile.objects["path"]] == ["b.beff", "a.bdae"]
    want = [[0, 0, -1, 129], [0, 1, 0, 2], [-2, 0, 0, -61], [0, 0, 0, 1]]
    np.testing.assert_allclose(tile.matrices[1], want, atol=1e-6)


def test_no_objects():
    tile = load_tile(build.encode_objects())
    assert (len(tile.objects), tile.matrices.shape) == (0, (0, 4, 4))


def test_collision_becomes_y_up():
    mesh = build.solid_mesh([(1, 2, 3), (0, 0, 0), (0, 0, 1)], [(0, 1, 2, 5), (2, 1, 0, 6)])
    box = build.solid(3, (1, 2, 3), (4, 5, 6), yaw=0.5, flags=0x400)
    shapes = [box, mesh, build.solid_mesh([], []), build.solid(2), build.solid(4)]
    tile = load_tile(build.encode_collision(shapes, count=58))

    assert [s.kind for s in tile.shapes] == ["box", "mesh", "mesh", "rectangle", "cylinder"]
    box, mesh = tile.shapes[:2]
    assert (box.center.tolist(), box.half_size.tolist()) == ([1, 3, -2], [4, 6, 5])
    assert (box.yaw, box.flags) == (0.5, 0x400)
    assert mesh.positions[0].tolist() == [1, 3, -2]
    assert (mesh.triangles.tolist(), mesh.tags.tolist()) == ([[0, 1, 2], [2, 1, 0]], [5, 6])
    assert tile.warnings == []


@pytest.mark.parametrize(
    ("content", "shapes", "warnings"),
    [
        (b"", 0, 0),
        (b"no", 0, 1),
        (b"no collision here", 0, 1),
        (build.encode_collision([build.solid(3), build.solid(1), build.solid(3)]), 1, 1),
    ],
)
def test_collision_stops_where_it_makes_no_sense(tmp_path, content, shapes, warnings):
    (tmp_path / "rock.PHY").write_bytes(content)
    tile = load_tile(tmp_path / "rock.PHY")
    assert (len(tile.shapes), len(tile.warnings)) == (shapes, warnings)


def test_navigation_fans_polygons_and_skips_links():
    positions = np.arange(18).reshape(6, 3)
    polygons = [(5, 4, 3), (0, 1, 2, 3, 4, 5)]
    tile = load_tile(build.encode_navigation(3, 4, positions, polygons, links=[(0, 1, 2)]))

    assert tile.triangles.tolist() == [[5, 4, 3], [0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5]]
    assert np.array_equal(tile.positions, positions)
    assert tile.extras["agent_climb"] == 0.75
    assert tile.extras["off_mesh_links"]["end"].tolist() == [[4, 5, 6]]


@pytest.mark.parametrize("side", [256, 512])
def test_mask(side):
    values = np.arange(side)[:, None] // 2
    tile = load_tile(build.encode_mask(values, side))
    assert np.array_equal(tile.mask, np.broadcast_to(values, (side, side)))


def test_extension_settles_a_mask_that_starts_like_collision(tmp_path):
    (tmp_path / "a.msk").write_bytes(SEEDS["shapes.phy"].ljust(256 * 256, b"\0"))
    assert isinstance(load_tile(tmp_path / "a.msk"), maps.MaskTile)


def test_world():
    tile = load_tile(SEEDS["v1.wld"])
    assert (tile.name, tile.grid.tolist()) == ("vale", [3, 3, 1])


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("v9.trn", "raw_heights"),
        ("v10.trn", "chunks"),
        ("v5.itm", "objects"),
        ("v4.nav", "positions"),
        ("256.msk", "mask"),
    ],
)
def test_stored_arrays_are_read_only_views(name, array):
    view = getattr(load_tile(SEEDS[name]), array)
    assert np.shares_memory(view, np.frombuffer(SEEDS[name], np.uint8))
    assert not view.flags.writeable


def test_sources_are_those_of_load(tmp_path):
    data = SEEDS["v9.trn"]
    build.write_tree(tmp_path, {"a.ITM": data, "a.bin": build.encode_zip({"t/a.trn": data})})
    paths = [tmp_path / "a.ITM", tmp_path / "a.bin/t/a.trn"]
    for source in [*paths, io.BytesIO(data), bytearray(data), data + b"trailing"]:
        assert load_tile(source).heights[3, 4] == 0.5


@pytest.mark.parametrize("name", SEEDS)
def test_tiles_pickle_and_describe_themselves(name):
    tile = load_tile(SEEDS[name])
    assert repr(pickle.loads(pickle.dumps(tile))) == repr(tile)
    assert repr(tile).startswith(f"<{type(tile).__name__} ")


def test_paths_outside_the_table_are_emptied():
    ground = load_tile(build.encode_ground(layers=(0, 3, -2), water_texture=3))
    assert (ground.chunks["layers"] == (0, -1, -1)).all()
    assert (ground.water_texture, len(ground.warnings)) == (-1, 2)
    objects = load_tile(build.encode_objects(0, 0, [build.placed(1), build.placed(0)], ["a"]))
    assert (objects.objects["path"].tolist(), len(objects.warnings)) == ([-1, 0], 1)


def patched(name, offset, number):
    data = bytearray(SEEDS[name])
    struct.pack_into("<I", data, offset, number)
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (patched("v9.trn", 4, 11), UnsupportedError, "version 11"),
        (patched("v3.itm", 4, 2), UnsupportedError, "version 2"),
        (patched("v4.nav", 4, 7), UnsupportedError, "version 7"),
        (patched("v9.trn", 30368, 2**32 - 1), CorruptError, "table of paths"),
        (patched("v9.trn", 30376, 1), CorruptError, "ends before it starts"),
        (patched("v4.itm", 16, 2**31), CorruptError, "object table"),
        (patched("v4.itm", 20, 3), CorruptError, "counts 3 paths"),
        (patched("v1.wld", 12, 999), CorruptError, "map's name"),
        (build.encode_navigation(0, 0, [(0, 0, 0)], [(0, 0, 1)]), CorruptError, "polygon 0"),
        (build.encode_navigation(0, 0, [(0, 0, 0)], [[0] * 7]), CorruptError, "polygon 0"),
        (build.encode_collision([build.solid_mesh([], [(0, 0, 0, 0)])]), CorruptError, "a face"),
        (b"UBQWALK" + bytes(99), UnsupportedError, "UBQWALK"),
        (b"version https://git-lfs", UnsupportedError, "Git LFS"),
        (build.encode_zip({"a.trn": b""}), UnsupportedError, "load_map"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_named_for_what_they_are(data, error, words):
    with pytest.raises(error, match=words):
        load_tile(data)


@pytest.mark.parametrize("name", [name for name in SEEDS if not name.endswith(".phy")])
def test_a_cut_file_is_an_error(name):
    data = SEEDS[name]
    for size in {*range(min(len(data), 300)), *range(max(len(data) - 100, 0), len(data))}:
        with pytest.raises(shapeio.ShapeError):
            load_tile(data[:size])
