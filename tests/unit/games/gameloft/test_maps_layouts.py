"""Where a map's files may be, which of them are opened, and what a bad one costs."""

import io
import pickle
import struct
import subprocess
import sys
import zipfile

import pytest

from shapeio import CorruptError, LimitError, Limits, UnsupportedError, load, load_map
from tests.builders import maps as build
from tests.real_files import PROJECT

SQUARE = [(0, 1, 0), (0, 1, 4), (4, 1, 4), (4, 1, 0)]
FILES = {
    "0000_0000.trn": build.encode_ground(layers=(0, 1, -1)),
    "0000_0000.itm": build.encode_objects(0, 0, [build.placed()], ["model/Tree.bdae"]),
    "0000_0000_0.msk": build.encode_mask(255),
    "0000_0000.shw": build.encode_mask(64),
    "0000_0000.nav": build.encode_navigation(0, 0, SQUARE, [(0, 1, 2, 3)]),
    "-001_0002.trn": build.encode_ground(-1, 2),
}
LAYERS = {name: content for name, content in FILES.items() if name.endswith(("msk", "shw"))}
NOT_LAYERS = {name: content for name, content in FILES.items() if name not in LAYERS}
WHOLE = {"ground 0000_0000", "ground -001_0002", "Tree", "navigation 0000_0000"}

GAME, VIEWER = build.game_paths(FILES), build.viewer_paths(FILES)
TWO_PACKS = {
    "vale_new.bin": build.encode_pack(NOT_LAYERS, method=zipfile.ZIP_LZMA),
    "Vale_Layer.bin": build.encode_pack(LAYERS),
}
LAYOUTS = {
    "pack": ({"a.dat": build.encode_pack(FILES)}, "a.dat"),
    "two packs": (TWO_PACKS, "vale_new.bin"),
    "wld in a pack": (TWO_PACKS, "vale_new.bin/world/vale.wld"),
    "layer pack": ({**TWO_PACKS, "vale.bin": TWO_PACKS["vale_new.bin"]}, "Vale_Layer.bin"),
    "unpacked": (GAME, "."),
    "map's own folder": (GAME, "world/vale"),
    "wld": (GAME, "world/vale.wld"),
    "upper case": ({f"É/{path.upper()}": data for path, data in GAME.items()}, "É/WORLD/VALE.WLD"),
    "loose": (FILES, "."),
    "loose with wld": ({**FILES, "x.wld": build.encode_world("vale")}, "x.wld"),
    "viewer's folder": (VIEWER, "data"),
    "viewer's trn": (VIEWER, "data/terrain/vale.trn"),
    "viewer's msk": (VIEWER, "data/terrain/vale.msk"),
    "zipped viewer": ({"a.zip": build.encode_zip(VIEWER)}, "a.zip"),
    "extra top folder": (
        {"a.zip": build.encode_zip({f"top/{path}": data for path, data in GAME.items()})},
        "a.zip",
    ),
}


def names(scene):
    return {node.name for node in scene.nodes}


def has_masks(scene):
    return any(material.layers and "shadow" in material.textures for material in scene.materials)


def skipped(scene):
    return [warning for warning in scene.warnings if warning.startswith("skipped")]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_whole_map(tmp_path, layout):
    files, path = LAYOUTS[layout]
    source = build.write_tree(tmp_path, files) / path
    for scene in load_map(source, navigation=True), load(source, assets=True, navigation=True):
        assert names(scene) == WHOLE
        assert has_masks(scene)
        assert skipped(scene) == []


@pytest.mark.parametrize("wrap", [bytes, bytearray, io.BytesIO])
def test_a_pack_in_memory(wrap):
    for function in load, load_map:
        scene = function(wrap(build.encode_pack(FILES)))
        assert (scene.format, scene.version, scene.extras["map"]) == ("oac", "9", "vale")
        assert names(pickle.loads(pickle.dumps(scene))) == WHOLE - {"navigation 0000_0000"}


@pytest.mark.parametrize(
    ("files", "path"),
    [
        (GAME, "world/vale/terrain/0000_0000.trn"),
        (FILES, "0000_0000.itm"),
        (TWO_PACKS, "vale_new.bin/world/vale/terrain/0000_0000.trn"),
        (VIEWER, "data/terrain/vale.trn/0000_0000.trn"),
    ],
)
def test_one_file_gives_its_tile(tmp_path, files, path):
    source = build.write_tree(tmp_path, files) / path
    scene = load_map(source)
    assert names(scene) == {"ground 0000_0000", "Tree"}
    assert has_masks(scene)
    assert len(load(source).nodes) == 1


@pytest.mark.parametrize(("seed", "role"), [("v4.nav", "navigation"), ("shapes.phy", "collision")])
def test_a_surface_that_is_opened_by_itself_is_shown(seed, role):
    (node,) = load(build.seeds()[seed]).nodes
    assert (node.role, node.mesh) == (role, 0)


def test_plain_load_leaves_other_archives_closed_and_says_so(tmp_path):
    scene = load(build.write_tree(tmp_path, TWO_PACKS) / "vale_new.bin")
    assert not has_masks(scene)
    assert any("Vale_Layer.bin" in warning for warning in scene.warnings)


@pytest.mark.parametrize("path", [".", "world/vale.wld"])
def test_plain_load_reads_the_folder_that_it_is_given(tmp_path, path):
    assert has_masks(load(build.write_tree(tmp_path, GAME) / path))


def test_several_maps_need_a_choice(tmp_path):
    other = build.game_paths({"0005_0005.trn": build.encode_ground(5, 5)}, "peak")
    build.write_tree(tmp_path, {**GAME, **other})
    for name in None, "moor":
        with pytest.raises(UnsupportedError, match="peak, vale"):
            load_map(tmp_path, name=name)
    for scene in load_map(tmp_path, name="Peak"), load_map(tmp_path / "world/peak.wld"):
        assert (names(scene), scene.extras["map"]) == ({"ground 0005_0005"}, "peak")


def test_what_is_no_map_keeps_its_own_error(tmp_path):
    mod = {"art/a.cdae": b"x", "ai/0000_0000.nav": b"waypoints", "a.itm": b"", "a.wld": b"world"}
    with pytest.raises(UnsupportedError, match="archive of 4 files"):
        load(build.encode_zip(mod))
    with pytest.raises(OSError, match=tmp_path.name):
        load(build.write_tree(tmp_path, mod))
    for source in build.encode_zip(mod), tmp_path, b"plain text":
        with pytest.raises(UnsupportedError, match="not an Order & Chaos map"):
            load_map(source)
    with pytest.raises(UnsupportedError, match="only names a map"):
        load(build.encode_world("vale"))


def test_importing_shapeio_leaves_maps_unloaded():
    code = "import shapeio, sys; print('shapeio.maps' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT).strip() == b"False"


def test_importing_shapeio_leaves_the_readers_of_maps_unloaded():
    code = "import shapeio, sys; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT).split()
    assert [each for each in modules if b".maps" in each or b".levels" in each] == []


def test_links_do_not_lead_out_of_the_folder(tmp_path):
    build.write_tree(tmp_path, {"map/0000_0000.trn": FILES["0000_0000.trn"], **FILES})
    try:
        (tmp_path / "map/0000_0000.itm").symlink_to(tmp_path / "0000_0000.itm")
    except OSError:
        pytest.skip("this user may not make links")
    for path in "map", "map/0000_0000.trn":
        assert names(load_map(tmp_path / path)) == {"ground 0000_0000"}


def test_tile_range_and_progress():
    pack = build.encode_pack({**FILES, "renamed.trn": build.encode_ground(7, 7)})
    calls = []
    scene = load_map(pack, tiles=(range(-5, 0), range(9)), progress=lambda *n: calls.append(n))
    assert names(scene) == {"ground -001_0002"}
    assert calls == [(0, 2), (1, 2), (2, 2)]
    assert "ground 0007_0007" in names(load_map(pack))
    assert "empty" in load_map(pack, tiles=(range(0), range(0))).warnings[0]
    with pytest.raises(TypeError, match="range"):
        load_map(pack, tiles=((0, 1), (0, 1)))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda _: build.encode_world("x")])
def test_a_damaged_file_is_one_warning(name, damage):
    scene = load_map(build.encode_pack({**FILES, name: damage(FILES[name])}), navigation=True)
    (warning,) = skipped(scene)
    assert name in warning
    assert len(scene.nodes) == len(WHOLE) - (name not in LAYERS)


def test_a_damaged_member_or_sibling_is_a_warning(tmp_path):
    pack = build.encode_pack(NOT_LAYERS, method=zipfile.ZIP_STORED).replace(b"Tree", b"Bush")
    build.write_tree(tmp_path, {"vale.bin": pack, "vale_layer.bin": b"GBMP cut short"})
    scene = load_map(tmp_path / "vale.bin")
    sibling, member = skipped(scene)
    assert "vale_layer.bin" in sibling
    assert "CRC" in member
    assert len(scene.nodes) == 2


def test_a_pack_of_damaged_tiles_is_still_a_map():
    scene = load(build.encode_pack({"0000_0000.trn": b"junk"}))
    assert (len(skipped(scene)), scene.nodes) == (1, [])


def test_a_damaged_tile_by_itself_is_an_error():
    for function in load, load_map:
        with pytest.raises(CorruptError, match="heights"):
            function(FILES["0000_0000.trn"][:2000])


def test_missing_repeated_and_unusual_files_are_reported():
    files = {**FILES, "0003_0003.trn": FILES["-001_0002.trn"]}
    del files["0000_0000.trn"]
    paths = {**build.game_paths(files), "world/vale.wld": build.encode_world("vale", (4, 3, 1))}
    text = "\n".join(load_map(build.encode_zip(paths)).warnings)
    assert ".trn file is missing (1): 0000_0000" in text
    assert "tile -001_0002 is already loaded" in text
    assert "grid is [4, 3, 1]" in text


def test_warnings_are_bounded():
    junk = {f"{x:04d}_0001.trn": b"" for x in range(500)}
    scene = load_map(build.encode_pack({**FILES, **junk}))
    assert len(skipped(scene)) == 200
    assert "and 300 more warnings" in scene.warnings


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("decompressed_bytes", 100_000),
        ("memory_bytes", 1_000_000),
        ("elements", 40),
        ("expanded_items", 50_000),
    ],
)
def test_limits_bound_the_whole_map(limit, value):
    pack = build.encode_pack({f"000{x}_0000.trn": build.encode_ground(x) for x in range(10)})
    limits = Limits(**{limit: value})
    assert len(load_map(pack, tiles=(range(2), range(1)), limits=limits).nodes) == 2
    with pytest.raises(LimitError, match=limit):
        load_map(pack, limits=limits)


@pytest.mark.parametrize(("ending", "limit"), [(".trn", "decompressed"), ("_0.msk", "memory")])
def test_aliased_members_fail_before_any_is_read(ending, limit):
    real = build.encode_zip({"0000_0000" + ending: b"ATIL".ljust(512**2)})
    start = real.index(b"PK\1\2")
    entry = real[start:-22]
    directory = b"".join(entry.replace(b"0000_0", b"%04d_0" % x) for x in range(5000))
    end = struct.pack("<4s4xHHIIH", b"PK\5\6", 5000, 5000, len(directory), start, 0)
    with pytest.raises(LimitError, match=limit):
        load_map(real[:start] + directory + end, progress=pytest.fail)
