"""Mesh data, objects, names and collections."""

from dataclasses import replace

import bpy
import numpy as np
import pytest

from shapeio import Lod, Material, Mesh, Node

from .shapes import cloud, limb, matrix, mesh_of, scene_of, square
from .support import assert_builds_like_flatten, build, objects_of, read

CORNERS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]


def built(mesh, **options):
    build(scene_of(Node("it", mesh=0), meshes=[mesh]), **options)
    return bpy.data.objects["it"].data


def tilted_normals(count):
    normals = np.random.default_rng(0).uniform(-0.4, 0.4, (count, 3)) + np.array([0, 0, 1])
    return (normals / np.linalg.norm(normals, axis=1, keepdims=True)).astype(np.float32)


@pytest.mark.parametrize("merge", [False, True])
def test_every_corner_keeps_its_attributes(merge):
    rows = [0, 1, 2, 1, 3, 2]
    uv_sets = list(np.random.default_rng(0).random((2, 6, 2), np.float32))
    colors, normals = np.arange(18, dtype=np.uint8).reshape(6, 3) * 14, tilted_normals(6)
    attributes = {"normals": normals * 3, "uv_sets": uv_sets, "colors": colors}
    mesh = mesh_of(np.array(CORNERS)[rows], [(0, 1, 2), (3, 4, 5)], **attributes)
    data = built(mesh, merge_vertices=merge)

    assert len(data.vertices) == (4 if merge else 6)
    assert read(data.corner_normals, "vector", 3) == pytest.approx(normals, abs=2e-3)
    for layer, uvs in zip(data.uv_layers, uv_sets, strict=True):
        assert read(layer.uv, "vector", 2) == pytest.approx(uvs)
    shown = read(data.color_attributes.active_color.data, "color_srgb", 4)
    assert shown == pytest.approx(np.column_stack([colors / 255, np.ones(6)]), abs=2e-3)


def test_merging_keeps_vertices_apart_that_move_apart():
    scene = limb()
    scene.meshes[0].primitives[0].positions[15:] = scene.meshes[0].primitives[0].positions[:15]
    assert_builds_like_flatten(scene, merge_vertices=True)


def test_normals_follow_a_skin():
    scene = limb()
    normals = tilted_normals(4)
    skin = {"joints": np.ones((4, 1), np.uint8), "weights": np.ones((4, 1), np.float32)}
    scene.meshes = [square(normals=normals, **skin)]
    build(scene)
    leg = bpy.data.objects["leg"].evaluated_get(bpy.context.evaluated_depsgraph_get())
    flat = scene.flatten(animation=0)
    expected = flat.normals[flat.triangles.ravel()]
    assert read(leg.data.corner_normals, "vector", 3) == pytest.approx(expected, abs=2e-3)


def test_degenerate_faces_and_nans_never_arrive():
    uvs, normals = np.full((5, 2), np.nan, np.float32), np.full((5, 3), np.inf, np.float32)
    triangles = [(0, 1, 2), (0, 0, 1), (1, 4, 2)]
    mesh = mesh_of([*CORNERS, (np.nan, 0, 0)], triangles, uv_sets=[uvs], normals=normals)
    scene = scene_of(Node("it", matrix=matrix((np.nan, 0, 0)), mesh=0), meshes=[mesh])
    (warning,) = build(scene)
    assert "left out 1 of its triangles" in warning
    holder = bpy.data.objects["it"]
    assert (len(holder.data.polygons), len(holder.data.vertices)) == (1, 3)
    assert np.isfinite(holder.matrix_world).all()
    assert not read(holder.data.uv_layers[0].uv, "vector", 2).any()
    assert read(holder.data.corner_normals, "vector", 3) == pytest.approx(np.array([(0, 0, 1)] * 3))
    assert not holder.data.validate()


@pytest.mark.parametrize("merge", [False, True])
def test_twin_faces_survive_validation(merge):
    data = built(mesh_of(CORNERS, [(0, 1, 2), (2, 1, 0), (1, 2, 0)]), merge_vertices=merge)
    assert not data.validate()
    assert [round(face.normal.z) for face in data.polygons] == [1, -1, 1]


@pytest.mark.parametrize("mesh", [Mesh(), mesh_of(np.empty((0, 3)), np.empty((0, 3)))])
def test_an_empty_mesh_is_an_empty_mesh(mesh):
    assert not built(mesh).vertices


def test_instances_share_a_mesh_even_with_materials_of_their_own():
    mesh = square(0)
    mesh.primitives.append(replace(mesh.primitives[0], triangles=np.array([(1, 2, 3)], np.uint8)))
    nodes = Node("a", mesh=0), Node("b", mesh=0, materials=[0, 1])
    build(scene_of(*nodes, meshes=[mesh], materials=[Material("red"), Material("blue")]))
    a, b = bpy.data.objects
    assert a.data == b.data
    assert len(a.data.vertices) == 4
    shown = [[o.material_slots[f.material_index].name for f in o.data.polygons] for o in (a, b)]
    assert shown == [["red", "red", "red"], ["red", "red", "blue"]]


def shape_with_lods():
    return scene_of(
        Node("body"),
        Node("body", parent=0, mesh=1, lod=1),
        Node("body", parent=0, mesh=0, lod=0),
        Node("hull", parent=0, mesh=1, lod=2),
        meshes=[cloud(), square()],
        lods=[Lod("high"), Lod("low"), Lod("col", kind="collision")],
    )


def test_only_the_best_lod_comes_by_default():
    build(shape_with_lods())
    assert [(o.name, o.type) for o in bpy.data.objects] == [("body", "MESH"), ("body.001", "EMPTY")]
    assert bpy.data.collections.keys() == ["scene"]


def test_other_lods_and_collision_come_hidden():
    build(shape_with_lods(), lods=True, collision=True)
    found = {o.name: (o.users_collection[0].name, o.visible_get()) for o in objects_of("MESH")}
    assert found == {
        "body": ("scene", True),
        "body.001": ("scene LOD 1 low", False),
        "hull": ("scene Collision", False),
    }
    assert all(each.hide_render for each in bpy.data.collections["scene"].children)


def test_a_map_has_a_collection_for_each_role():
    roles = ["ground", "water", "model", "sky", "collision", "navigation"]
    build(scene_of(*(Node(r, mesh=0, role=r) for r in roles), meshes=[square()]), collision=True)
    homes = [bpy.data.objects[role].users_collection[0].name.split()[1] for role in roles]
    assert homes == ["Ground", "Water", "Models", "Sky", "Collision", "Navigation"]
    assert [role for role in roles if bpy.data.objects[role].visible_get()] == roles[:3]


def test_a_mesh_that_is_invisible_at_rest_is_hidden():
    hair = [Node(f"hair{index}", mesh=0, part="hair", visible=not index) for index in range(2)]
    build(scene_of(*hair, meshes=[square()]))
    assert [o.name for o in bpy.data.objects if o.visible_get()] == ["hair0"]
    assert [o.name for o in bpy.data.objects if not o.hide_render] == ["hair0"]


def test_readable_extras_become_custom_properties():
    extras = {
        "label": "door",
        "mass": 2.5,
        "mask": 2**32 - 1,
        "box": np.array([1.0, 2.0]),
        "user": {"locked": True, "mixed": [1, "two"]},
        "bulk": np.zeros(1000),
        "blob": b"\0",
    }
    build(scene_of(Node("it", extras=extras)))
    holder = bpy.data.objects["it"]
    assert sorted(holder.keys()) == ["box", "label", "mask", "mass", "user"]
    assert (holder["label"], holder["mask"], list(holder["box"])) == ("door", "4294967295", [1, 2])
    assert holder["user"].to_dict() == {"locked": True, "mixed": {"0": 1, "1": "two"}}
