"""Writing AWD: the framing, meshes, the hierarchy, lights and cameras."""

import json
import lzma
import os
import subprocess
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from shapeio import Axes, Camera, Light, Lod, Material, Mesh, Node, Primitive, Vertices
from tests.builders.awd import seeds
from tests.builders.awd.writer import moved, turned
from tests.real_files import PROJECT
from tests.tools import TESTS, require_npm_package, require_program

from .support import (
    POSITIONS,
    TRIANGLES,
    UVS,
    assert_same_pose,
    corners,
    reloaded,
    saved,
    scene_of,
    sheet,
)

SHEAR = np.array([[1, 0.5, 0, 1], [0, 2, 0.25, 0], [0, 0, -1, 0], [0, 0, 0, 1]])


def family():
    nodes = [
        Node("root", matrix=turned("x", 30) @ SHEAR),
        Node("child", parent=0, matrix=moved(1, 2, 3) @ turned("y", 40), mesh=0),
        Node("mirrored", matrix=np.diag([-1.0, 2, 1, 1]), mesh=0, materials=[1]),
        Node("twin", parent=2, matrix=moved(z=4), mesh=0),
    ]
    materials = [
        Material("red", base_color=(1, 0, 0, 1)),
        Material("blue", base_color=(0, 0, 1, 1)),
    ]
    return scene_of(*nodes, meshes=[sheet(0)], materials=materials)


def test_compression_wraps_the_same_body():
    plain, packed, tight = (saved(family(), compression=c)[0] for c in (None, "zlib", "lzma"))
    for method, data in enumerate([plain, packed, tight]):
        assert data[:12] == b"AWD\2\1\0\0" + bytes([method]) + (len(data) - 12).to_bytes(
            4, "little"
        )
        assert_same_pose(shapeio.load(data), family())
    assert zlib.decompress(packed[12:]) == plain[12:]
    assert int.from_bytes(tight[17:25], "little") == len(plain) - 12
    assert lzma.decompress(tight[12:17] + b"\xff" * 8 + tight[25:], lzma.FORMAT_ALONE) == plain[12:]


@pytest.mark.parametrize(
    "axes", [Axes(), Axes("Z", "right", "cw", "bottom-left"), Axes("Z", "left")]
)
def test_any_axes_become_those_of_awd(axes):
    scene = scene_of(axes=axes)
    back = reloaded(scene)
    assert_same_pose(back, scene)
    flats = [each.converted(up="Y", uv_origin="top-left").flatten() for each in (back, scene)]
    assert_allclose(flats[0].uvs, flats[1].uvs)
    a, b, c = flats[0].positions[flats[0].triangles[0]]
    assert np.cross(b - a, c - a) @ flats[0].normals[0] > 0


def test_shear_is_baked_and_the_rest_of_the_hierarchy_kept():
    back = reloaded(family())
    assert_same_pose(back, family())
    assert [(node.name, node.parent) for node in back.nodes] == [
        (node.name, node.parent) for node in family().nodes
    ]
    assert [node.mesh for node in back.nodes] == [None, 0, 1, 1]
    assert [back.materials_of(node) for node in back.nodes[1:]] == [[0], [1], [0]]
    for node in back.nodes:
        products = node.matrix[:3, :3].T @ node.matrix[:3, :3]
        assert_allclose(np.triu(products, 1), 0, atol=1e-6)


@pytest.mark.parametrize(("vertex_count", "triangle_count"), [(90_000, 30_000), (300, 330_000)])
def test_large_meshes_are_cut(vertex_count, triangle_count):
    positions = np.random.default_rng(0).random((vertex_count, 3))
    triangles = np.arange(3 * triangle_count).reshape(-1, 3) % vertex_count
    mesh = Mesh(primitives=[Primitive(Vertices(positions), triangles, 0)])
    scene = scene_of(meshes=[mesh], materials=[Material()])
    back = reloaded(scene)
    assert_same_pose(back, scene)
    parts = back.meshes[0].primitives
    assert [(part.triangles.dtype, part.material) for part in parts] == [(np.uint16, 0)] * 2
    assert all(len(part.positions) < 0xFFFF and len(part.triangles) < 5 * 0xFFFF for part in parts)


def test_parts_take_only_their_own_of_a_shared_buffer():
    shared = Vertices(POSITIONS)
    parts = [Primitive(shared, TRIANGLES[start:end]) for start, end in ((0, 1), (1, 1), (1, 2))]
    scene = scene_of(meshes=[Mesh(primitives=parts)])
    back = reloaded(scene)
    assert_same_pose(back, scene)
    assert [len(part.positions) for part in back.meshes[0].primitives] == [3, 3]


def test_too_many_parts_are_refused():
    scene = scene_of()
    scene.meshes[0].primitives *= 1 << 16
    with pytest.raises(shapeio.UnsupportedError, match="at most 65,535 parts"):
        shapeio._core.encode("awd", scene, {}, shapeio.Limits())


def test_one_lod_is_written():
    nodes = [Node(name, mesh=0, lod=i, matrix=moved(i)) for i, name in enumerate(["near", "far"])]
    scene = scene_of(*nodes, lods=[Lod("best", size=99), Lod("rough", size=9)])
    assert [node.name for node in reloaded(scene, "'rough'").nodes] == ["near"]
    assert [node.name for node in reloaded(scene, "'best'", lod=1).nodes] == ["far"]


def test_instances_hidden_nodes_and_unplaced_meshes():
    nodes = [
        Node("many", mesh=0, instances=np.array([moved(1), moved(2)])),
        Node("hidden", mesh=0, visible=False, extras={"casts_shadows": False}),
    ]
    scene = scene_of(*nodes, meshes=[sheet(), sheet()])
    back = reloaded(scene, "hidden meshes are shown")
    assert_same_pose(back, scene)
    assert len(back.meshes) == 2
    assert (back.nodes[-1].visible, back.nodes[-1].extras["casts_shadows"]) == (False, False)


def test_streams_that_away3d_ignores_are_losses():
    mesh = sheet(colors=np.ones((4, 3)), uv_sets=[UVS, UVS])
    part = reloaded(scene_of(meshes=[mesh]), "vertex colours", "UV sets").meshes[0].primitives[0]
    assert (part.colors, len(part.uv_sets)) == (None, 1)


def test_attributes_come_back():
    values = {"on": True, "debt": -3, "big": 2**32 - 1, "half": 0.5, "tenth": 0.1, "team": "größe"}
    kept = {"": {"raw": b"\0\1"}, "urn:game": values}
    extras = {"attributes": {**kept, "urn:more": {"spot": np.ones(3), "deep": {}, "huge": 2**40}}}
    node = Node("n" * 70_000, extras=extras)
    back = reloaded(scene_of(node, Node(extras=extras, mesh=0)), "'deep', 'huge'", "names are cut")
    found = back.nodes[0].extras["attributes"]
    assert_array_equal(found.pop("urn:more")["spot"], [1, 1, 1])
    assert (found, len(back.nodes[0].name)) == (kept, 0xFFFF)


def test_odd_attributes_are_losses():
    groups = {f"urn:{i}": {"n": i} for i in range(256)} | {"": {"run": np.arange(5)}, "flat": 1}
    back = reloaded(
        scene_of(Node(mesh=0, extras={"attributes": groups})), "'urn:255', 'run', 'flat'"
    )
    assert len(back.nodes[0].extras["attributes"]) == 255


def world_direction(scene, node, direction):
    return scene.world_matrices()[scene.nodes.index(node)][:3, :3] @ direction


def test_lights_shine_the_same_way_and_reach_the_materials():
    lights = [
        Light("sun", "directional", (2, 1, 0), 0.5, direction=(0, -1, 0)),
        Light("bulb", "point", range=40),
        Light("torch", "spot"),
        Light("fill", "ambient", intensity=0.25),
    ]
    nodes = [Node("rig", matrix=turned("z", 30)), Node("sun", parent=0, mesh=0, light=0)]
    nodes += [Node(lights[i].name, light=i, matrix=moved(i)) for i in (1, 2, 3)]
    materials = [Material("lit"), Material("flat", unlit=True)]
    scene = scene_of(*nodes, lights=lights, materials=materials)
    back = reloaded(scene, "spot lights").converted(up="Y")
    found = {light.name: light for light in back.lights}
    sun = next(n for n in back.nodes if n.light is not None and n.name == "sun")
    assert_allclose(
        world_direction(back, sun, found["sun"].direction),
        world_direction(scene, nodes[1], (0, -1, 0)),
        atol=1e-6,
    )
    assert_allclose(np.multiply(found["sun"].color, found["sun"].intensity), [1, 0.5, 0], atol=0.01)
    assert (found["bulb"].range, found["torch"].kind) == (40, "point")
    assert (found["fill"].intensity, found["fill"].extras["ambient_level"]) == (0, 0.25)
    (picker,) = back.extras["light_pickers"]
    assert [each.extras.get("light_picker") for each in back.materials] == [picker["block"], None]
    assert len(picker["lights"]) == 4
    assert max(picker["lights"]) < picker["block"] < back.materials[0].extras["block"]


def test_a_light_below_a_mesh_is_kept():
    scene = scene_of(Node(mesh=0), Node("lamp", parent=0, light=0), lights=[Light()])
    assert reloaded(scene, "light no material").nodes[1].parent == 0


@pytest.mark.parametrize(
    "camera",
    [
        Camera("eye", fov=0.5, near=2, far=90, direction=(1, 0, 0), up=(0, 0, 1)),
        Camera("map", "orthographic", height=8),
        Camera("tile", "orthographic", height=8, aspect=2, shift=(0.25, -0.5)),
    ],
    ids=lambda camera: camera.name,
)
def test_cameras_see_the_same(camera):
    scene = scene_of(Node(camera=0, matrix=moved(1, 2, 3) @ turned("y", 20)), cameras=[camera])
    scene.nodes.append(Node(mesh=0))
    back = reloaded(scene).converted(up="Y")
    for name in ("kind", "fov", "height", "aspect", "shift", "near", "far"):
        assert getattr(back.cameras[0], name) == pytest.approx(getattr(camera, name))
    for name in ("direction", "up"):
        found = world_direction(back, back.nodes[0], getattr(back.cameras[0], name))
        assert_allclose(
            found, world_direction(scene, scene.nodes[0], getattr(camera, name)), atol=1e-6
        )


def test_a_perspective_camera_has_no_shift():
    reloaded(scene_of(Node(camera=0, mesh=0), cameras=[Camera(shift=(0, 1))]), "lose their shift")


@pytest.mark.parametrize("name", ["geometry", "primitives", "stage", "materials", "extensions"])
def test_the_readers_fixtures_stand_as_they_did(name):
    scene = shapeio.load(seeds()[name])
    back = shapeio.load(saved(scene)[0])
    assert back.warnings == []
    assert_allclose(
        *(np.sort(corners(each.for_display()), None) for each in (back, scene)), atol=1e-3
    )


def as_three_js_reads(folder, *scenes):
    """For each scene, its meshes' (triangles, 3, 3) world corners and colours."""
    paths = [folder / f"{index}.awd" for index in range(len(scenes))]
    for scene, path in zip(scenes, paths, strict=True):
        path.write_bytes(saved(scene)[0])
    command = [require_program("node"), TESTS / "three_awd.mjs", require_npm_package("three-awd")]
    unsanitized = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    for meshes in json.loads(subprocess.check_output([*command, *paths], env=unsanitized)):
        found = []
        for mesh in meshes:
            points, matrix = (
                np.reshape(mesh["positions"], (-1, 3)),
                np.reshape(mesh["matrix"], (4, 4)),
            )
            found.append((points @ matrix[:3, :3] + matrix[3, :3])[mesh["indices"]])
        yield np.concatenate(found).reshape(-1, 3, 3), [mesh.get("color") for mesh in meshes]


def areas(triangles):
    a, b, c = triangles.transpose(1, 0, 2)
    return np.sort(np.linalg.norm(np.cross(b - a, c - a), axis=1))


@pytest.mark.external
def test_three_js_reads_static_output(tmp_path):
    """It mirrors x where shapeio mirrors z, and forgets to mirror rotations."""
    upright = family()
    upright.nodes[0].matrix, upright.nodes[1].matrix = SHEAR, moved(1, 2, 3)
    examples = [
        shapeio.load(PROJECT / "examples" / name) for name in ("truck.cdae", "windmill.bdae")
    ]
    for scene in examples:
        scene.animations = []
    (found, colors), *others = as_three_js_reads(tmp_path, upright, *examples)
    assert_allclose(np.sort(found, 1), np.sort(corners(upright) * [-1, 1, -1], 1), atol=1e-4)
    assert colors == [0xFF0000, 0x0000FF, 0xFF0000]
    for scene, (found, _) in zip(examples, others, strict=True):
        assert_allclose(areas(found), areas(corners(scene)), atol=1e-4)
