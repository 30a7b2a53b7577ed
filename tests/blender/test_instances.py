"""Nodes with instances, judged against `flatten`."""

import bpy
import numpy as np
import pytest

from blender_addon.build.instances import has_instances, make_real
from shapeio import Node

from .shapes import cloud, matrix, scene_of, square, turn
from .support import build, objects_of, read


def places(count, seed, shear=0.0):
    random = np.random.default_rng(seed)
    return np.array(
        [
            matrix(random.uniform(-9, 9, 3), turn(random.normal(size=3), 1), (2, 2, 2), shear)
            for _ in range(count)
        ]
    )


def grove(shear=0.0):
    """Three trees with four leaves each, below a node that is turned."""
    return scene_of(
        Node("hill", matrix=matrix((1, 2, 3), turn((1, 1, 0), 0.5))),
        Node("tree", parent=0, mesh=0, matrix=matrix((0, 5, 0)), instances=places(3, 1, shear)),
        Node("branch", parent=1, matrix=matrix((0, 0, 2), turn((0, 1, 0), 1))),
        Node("leaf", parent=2, mesh=1, instances=places(4, 2)),
        meshes=[cloud(), square()],
    )


def drawn_points():
    points = []
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.object.type == "MESH" and each.object.data.polygons:
            world = np.array(each.matrix_world)
            points.append(read(each.object.data.vertices, "co", 3) @ world[:3, :3].T + world[:3, 3])
    return np.vstack(points)


def assert_draws(expected):
    distances = np.linalg.norm(drawn_points()[:, None] - expected, axis=2)
    assert distances.shape == (len(expected),) * 2
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-3


@pytest.mark.parametrize("scale", [1, 0.25])
def test_nested_instances_stand_where_flatten_has_them(scale):
    scene = grove(shear=0.4)
    build(scene, scale=scale)
    assert_draws(scene.flatten().positions * scale)
    assert bpy.context.view_layer.objects.keys() == ["hill", "tree"]


@pytest.mark.parametrize("shear", [0, 0.4])
def test_instances_can_be_made_real(shear):
    scene = grove(shear)
    build(scene, scale=0.5)
    made = make_real(bpy.context, bpy.data.objects["tree"])
    assert len(made) == 3 + 3 * 4
    assert len({each.data for each in made}) == 2
    assert not any(map(has_instances, bpy.context.view_layer.objects))
    assert_draws(scene.flatten().positions * 0.5)


def test_moving_a_point_moves_its_instance():
    scene = scene_of(Node("rock", mesh=0, instances=places(1, 3)), meshes=[square()])
    build(scene)
    rock = bpy.data.objects["rock"]
    rock.data.vertices[0].co.z += 7
    assert_draws(np.add(scene.flatten().positions, (0, 0, 7)))
    make_real(bpy.context, rock)
    assert_draws(np.add(scene.flatten().positions, (0, 0, 7)))


def test_collision_and_hidden_parts_have_hidden_instancers_of_their_own():
    scene = scene_of(
        Node("rock", mesh=0, instances=places(2, 4)),
        Node("hull", parent=0, mesh=1, role="collision"),
        Node("moss", parent=0, mesh=1, visible=False),
        meshes=[cloud(), square()],
    )
    build(scene, collision=True)
    shown = {each.name: each.visible_get() for each in objects_of("MESH") if has_instances(each)}
    assert shown == {"rock": True, "rock Collision": False, "rock Hidden": False}
    assert bpy.data.collections["rock prototype"].objects.keys() == ["rock prototype"]


def test_placements_without_a_shape_are_hidden_points():
    instances = places(3, 5)
    instances[1, 0, 0] = np.nan
    build(scene_of(Node("lost", instances=instances, extras={"class": "ForestItem"})))
    (lost,) = bpy.data.objects
    assert (len(lost.data.vertices), lost.visible_get(), lost["class"]) == (2, False, "ForestItem")


def test_an_empty_batch_shows_nothing():
    scene = scene_of(
        Node("none", mesh=0, instances=np.empty((0, 4, 4))), Node(mesh=0), meshes=[square()]
    )
    build(scene)
    assert len(drawn_points()) == 4
