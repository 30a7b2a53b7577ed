"""Lists of objects, placement, prefabs, shapes and lights."""

import json

import numpy as np
import pytest

from shapeio import LimitError, Limits, _core, load_map
from tests.builders.folders import write_folder, write_zip
from tests.builders.generated_level import TREE, encode_shape
from tests.builders.levels import FOLDER, encode_lines, encode_script, level_files, thing

from .support import (
    QUARTER_TURN,
    SHAPE,
    areas,
    corners,
    nodes_of,
    only_warning,
    placed,
    positions,
    static,
)

ITEMS = "main/MissionGroup/items.level.json"
ROCK = {"art/rock.cdae": SHAPE}
TURNED = static(position=[1, 2, 3], rotationMatrix=QUARTER_TURN, scale=[2, 3, 4])
TURNED_MATRIX = [[0, -3, 0, 1], [2, 0, 0, 2], [0, 0, 4, 3], [0, 0, 0, 1]]


def prefab(name, **fields):
    return thing("Prefab", filename=f"/{FOLDER}/{name}", **fields)


def script_of(*members):
    return encode_script(thing("SimGroup", name="MissionGroup", childs=list(members)))


@pytest.mark.parametrize(
    "files",
    [
        level_files([TURNED], {"main.level.json": b"a leftover"}, "."),
        {"main.level.json": json.dumps(thing("SimGroup", childs=[TURNED])).encode()},
        {"vale.mis": script_of(TURNED)},
        {"vale.mis": script_of(static(position=[1, 2, 3], rotation="0 0 -2 90", scale="2 3 4"))},
    ],
)
def test_forms_of_the_list(tmp_path, files):
    scene = load_map(write_folder(tmp_path, files | ROCK))
    np.testing.assert_allclose(placed(scene), [TURNED_MATRIX], atol=1e-12)
    assert areas(corners(scene, "TSStatic")).tolist() == [[0, 0, 3]]


def test_groups_are_followed_and_markers_keep_their_fields(level):
    spawn = thing("SpawnSphere", name="start", position=[4, 5, 6], radius=2)
    files = {
        "main/MissionGroup/Spawns/items.level.json": encode_lines([spawn]),
        "main/MissionGroup/Unnamed/items.level.json": encode_lines([static()]),
    }
    scene = level([thing("SimGroup", name=name) for name in ("spawns", "Empty", ".", "..")], files)
    (node,) = nodes_of(scene, "SpawnSphere")
    assert (node.name, node.extras, node.mesh) == ("start", spawn, None)
    assert (scene.nodes[node.parent].name, node.translation.tolist()) == ("spawns", [4, 5, 6])
    assert (scene.warnings, positions(scene)) == ([], [])


def test_a_level_without_its_main_list_says_so(write):
    folder = write([])
    (folder / ITEMS).unlink()
    assert "MissionGroup is empty" in only_warning(load_map(folder))


def test_statics_share_a_node_unless_hidden(level):
    objects = [static(position=[x, 0, 0], name=f"r{x}", isRenderEnabled=False) for x in range(3)]
    scene = level([*objects, static(hidden=True), {"Class": "tsstatic"}], ROCK)
    shown, hidden, nameless = nodes_of(scene, "TSStatic")
    assert (len(shown.instances), shown.extras["objects"], shown.visible) == (3, objects, True)
    assert (hidden.mesh, hidden.visible, nameless.mesh) == (shown.mesh, False, None)
    rows = [(row["name"], row["x"], row["drawn"]) for row in scene.table("placements")]
    assert rows[2:4] == [("r2", 2, True), ("rock", 0, False)]


def test_the_table_of_placements(level):
    (row,) = level([TURNED], ROCK).table("placements")
    assert list(row.values()) == ["TSStatic", "rock", TURNED["shapeName"], True, 1, 2, 3, 90, 3]


def test_missing_shapes_keep_their_placements(level):
    scene = level([static("a"), static("b"), static("b", position=[1, 0, 0])])
    assert len(placed(scene)) == 3
    assert "shapes that were not found" in only_warning(scene)
    assert "(2): /levels/vale/art/a.dae, /levels/vale/art/b.dae" in only_warning(scene)


def test_a_bad_cache_gives_way_to_its_source(level):
    scene = level([static()], {"art/rock.cdae": SHAPE[:40], "art/rock.dae": SHAPE})
    assert "rock.cdae" in only_warning(scene)
    assert len(scene.flatten().triangles) == 1


def test_a_dae_stands_as_the_game_compiles_it(level):
    dae = b"""<COLLADA><asset><up_axis>Y_UP</up_axis></asset><library_geometries>
      <geometry id="g"><mesh><source id="p"><float_array id="a" count="9">0 0 0 1 0 0 0 2 3
      </float_array><technique_common><accessor source="#a" count="3" stride="3"/>
      </technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/>
      </vertices><triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p>
      </triangles></mesh></geometry></library_geometries><library_visual_scenes><visual_scene>
      <node name="rock"><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
      </COLLADA>"""
    script = b'singleton TSShapeConstructor(A) { baseShape = "./rock.dae"; unit = "10"; };'
    scene = level([static()], {"art/rock.dae": dae, "art/rock.cs": script})
    np.testing.assert_allclose(corners(scene, "TSStatic"), [[[0, 0, 0], [-10, 0, 0], [0, 30, 20]]])


def test_a_slot_without_a_definition_takes_the_picture_beside_its_shape(level):
    assert level([static()], ROCK).warnings[0].endswith("(1): paint")
    scene = level([static()], ROCK | {"art/paint.png": b"picture"})
    assert scene.images[scene.materials[0].textures["base_color"].image].read() == b"picture"
    assert scene.warnings == []


def test_lod_and_region(level):
    files = {"art/rock.cached.dts": encode_shape(TREE, 8)}
    objects = [static(), static(position=[9, 0, 0]), thing("Zone", position=[9, 0, 0])]
    counts = [level(objects, files, lod=lod).meshes[0].triangle_count for lod in (0, 1, 7)]
    assert counts == [48, 24, 24]
    near = level(objects, files, region=(-1, -1, 1, 1))
    assert (positions(near), nodes_of(near, "Zone")) == ([[0, 0, 0]], [])


def test_prefabs_nest_and_never_shear(level):
    files = {
        "outer.prefab": script_of(prefab("inner.prefab.json", position=[1, 0, 0])),
        "inner.prefab.json": encode_lines(
            [thing("SimGroup"), static(position=[0, 1, 0], rotationMatrix=QUARTER_TURN)]
        ),
    }
    outer = prefab(
        "outer.prefab", position=[10, 0, 0], rotationMatrix=QUARTER_TURN, scale=[2, 3, 1]
    )
    (matrix,) = placed(level([outer], files))
    assert matrix[:3].tolist() == [[-2, 0, 0, 7], [0, -3, 0, 2], [0, 0, 1, 0]]


def test_a_cycle_of_prefabs_is_one_warning(level):
    files = {
        "a.prefab.json": encode_lines([static(), prefab("b.prefab.json")]),
        "b.prefab.json": encode_lines([static(), prefab("A.prefab.json")]),
    }
    scene = level([prefab("a.prefab.json")] * 2, files | ROCK)
    assert len(placed(scene)) == 4
    assert "b.prefab.json, line 2" in only_warning(scene)
    assert "cycle" in only_warning(scene)


def test_prefabs_that_are_missing_or_too_deep(level):
    assert "prefabs that were not found" in only_warning(level([prefab("gone.prefab")]))
    chain = {f"{i}.json": encode_lines([prefab(f"{i + 1}.json")]) for i in range(110)}
    assert "nests too deep" in only_warning(level([prefab("0.json")], chain))


def test_a_bomb_of_prefabs_is_refused(level):
    files = {f"{i}.json": encode_lines([prefab(f"{i + 1}.json")] * 10) for i in range(12)}
    with pytest.raises(LimitError, match="elements"):
        level([prefab("0.json")], files)


@pytest.mark.parametrize("path", [ITEMS, "forest/a.forest4.json", "art/rock.cdae"])
def test_compressed_bombs_are_refused(tmp_path, path):
    files = level_files([static(), thing("Forest")], {path: b" " * 100_000})
    with pytest.raises(LimitError, match="decompressed_bytes"):
        load_map(write_zip(tmp_path / "a.zip", files), limits=Limits(decompressed_bytes=10_000))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'{"class":"TSStatic","position":[1,', "expected a value"),
        (b'{"class":"TSStatic","position":[1,2]}', "position is not 3 numbers"),
        (b'{"class":"TSStatic","scale":[1,1,1e99]}', "scale is not 3 numbers"),
        (b'{"class":"TSStatic","rotationMatrix":"up"}', "rotationMatrix is not 9 numbers"),
        (b'{"position":[1,2,3]}', "no class"),
        (b"<<<<<<< HEAD", "expected '{'"),
        (b'{"a":' * 999, "nesting"),
    ],
)
def test_a_bad_line_is_one_warning(level, line, cause):
    good = encode_lines([TURNED])
    scene = level([], {ITEMS: good + b"\n" + line + b"\n" + good} | ROCK)
    assert len(placed(scene)) == 2
    assert "items.level.json, line 3: " in only_warning(scene)
    assert cause in only_warning(scene)


def test_a_bad_value_in_a_script_names_the_line_of_its_object(tmp_path):
    script = script_of(static(name="x"), static(name="y", position="1 two 3"))
    scene = load_map(write_folder(tmp_path, {"a.mis": b"/* a\r\nnote */\r\n" + script} | ROCK))
    assert "a.mis, line 7: y is skipped: its position" in only_warning(scene)
    assert nodes_of(scene, "TSStatic")[0].extras["objects"] == [static(name="x")]


def test_a_bad_script_keeps_the_rest(tmp_path):
    script = script_of(static(name="x"), static(), static()).replace(b"(x) {", b"(x) { = =")
    scene = load_map(write_folder(tmp_path, {"a.mis": script} | ROCK))
    assert "a.mis, line 2" in scene.warnings[0]
    assert len(corners(scene, "TSStatic")) == 3


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("é", "\\u00e9").encode(),
        lambda text: text.replace("}\n", ",}, // checked\n").encode(),
        lambda text: text.replace("{", "{\r\n").replace(", ", ",\r\n").encode(),
    ],
)
def test_lists_as_editors_save_them(level, save):
    line = json.dumps(thing("Zone", name="Café", position=[1, 2, 3]), ensure_ascii=False)
    scene = level([], {ITEMS: save(f"{line}\n{line}\n")})
    assert [node.name for node in nodes_of(scene, "Zone")] == ["Café"] * 2
    assert (positions(scene, "Zone"), scene.warnings) == ([[1, 2, 3]] * 2, [])


@pytest.mark.parametrize(
    "value",
    [
        "[0, -7, 0.25, -1.5e-7, 1E+3, 1e-30, 0e99, 123456789.125]",
        '[true, false, null, "", "text", {}, [], {"nodes": [[1, 2]]}]',
        "[[1, 2], [3]]",
        "[[1], [2]]",
        '[[1, "2"]]',
        str([list(range(17))]),
        "5",
    ],
)
def test_values_are_those_of_json(value):
    line = f'{{"nodes": {value}}}'
    (parsed,) = _core.load_object_lines(line.encode(), Limits())["objects"]
    assert repr(parsed) == repr(json.loads(line))


@pytest.mark.parametrize("value", ["1.2.3", "1e", "-", "tru", '"a', "[1", "1} x", '1, "b" 2', ""])
def test_c_passes_on_what_is_not_plain_json(value):
    line = f'{{"a": {value}}}'
    assert _core.load_object_lines(line.encode(), Limits())["objects"] == [line]


def test_long_numbers_keep_their_value():
    line = b'{"a": [123456789012345678901234567890, 0.1234567890123456789012345, 1e400]}'
    (parsed,) = _core.load_object_lines(line, Limits())["objects"]
    np.testing.assert_allclose(parsed["a"], np.array(json.loads(line)["a"], float), rtol=1e-15)


def test_numbers_of_every_length_are_exact():
    digits = "918273645091827"
    numbers = [f"{digits[:i]}.{digits[i:j]}" for j in range(2, 16) for i in range(1, j)]
    line = f'{{"a": [{",".join(numbers)}]}}'
    assert _core.load_object_lines(line.encode(), Limits())["objects"] == [json.loads(line)]


def test_lights(level):
    scene = level(
        [
            thing("PointLight", color=[1, 0.5, 0, 1], radius=9, brightness=2),
            thing("PointLight", isEnabled=False),
            thing("SpotLight", range=7, innerAngle=30, outerAngle=90),
            thing("scattersky", azimuth=90, elevation=30, rotationMatrix=QUARTER_TURN),
        ]
    )
    point, off, spot, sun, sky = scene.lights
    assert (point.color, point.range, point.intensity, off.intensity) == ((1, 0.5, 0), 9, 2, 0)
    assert (spot.kind, spot.direction, spot.range) == ("spot", (0, 1, 0), 7)
    np.testing.assert_allclose(np.degrees(spot.cone), [30, 90])
    shining = placed(scene, "scattersky")[0, :3, :3] @ sun.direction
    np.testing.assert_allclose(shining, [-(0.75**0.5), 0, -0.5], atol=1e-12)
    assert sky.kind == "ambient"
