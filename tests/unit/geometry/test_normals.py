"""Normals for meshes that store none."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from shapeio import Axes, Mesh, Morph, MorphTarget, Node, Primitive, Scene, Vertices
from shapeio.geometry.normals import with_normals

# A small floor and a tall wall that share an edge, and a vertex that no triangle uses.
POSITIONS = np.float32([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 9], [5, 5, 5]])
FLOOR, WALL = np.uint16([[0, 1, 2]]), np.uint32([[0, 3, 1], [0, 0, 1]])
HALF = 0.5**0.5
NORMALS = np.array([[0, HALF, HALF], [0, HALF, HALF], [0, 0, 1], [0, 1, 0], [0, 1, 0]])


def corner(axes=None, wall=WALL, **attributes):
    vertices = Vertices(POSITIONS, **attributes)
    parts = [Primitive(vertices, FLOOR), Primitive(vertices, wall)]
    mesh = Mesh(primitives=parts, morphs=[Morph() for _ in vertices.targets])
    return Scene(axes=axes or Axes(), nodes=[Node(mesh=0)], meshes=[mesh])


def test_each_triangle_of_a_buffer_counts_the_same():
    scene = corner()
    (vertices,) = with_normals(scene).meshes[0].vertex_buffers
    assert_allclose(vertices.normals, NORMALS, atol=1e-6)
    assert scene.meshes[0].primitives[0].normals is None


@pytest.mark.parametrize(
    ("handedness", "front_face", "sign"),
    [("left", "cw", 1), ("left", "ccw", -1), ("right", "cw", -1)],
)
def test_normals_leave_the_front(handedness, front_face, sign):
    scene = with_normals(corner(Axes("Y", handedness, front_face)))
    assert_allclose(scene.meshes[0].primitives[0].normals[:4], sign * NORMALS[:4], atol=1e-6)


def test_morphs_get_their_own():
    turned = POSITIONS.astype(float)[:, [1, 2, 0]]
    scene = with_normals(corner(targets=[MorphTarget(turned), MorphTarget()]))
    moving, still = scene.meshes[0].primitives[0].vertices.targets
    assert_allclose(moving.normals[:4], NORMALS[:4, [1, 2, 0]], atol=1e-6)
    assert still.normals is None


def test_stored_normals_are_left_alone():
    scene = corner(normals=-NORMALS)
    assert with_normals(scene) is scene


def test_bad_arrays_are_refused():
    with pytest.raises(ValueError, match="missing vertex"):
        with_normals(corner(wall=WALL + 3))
    with pytest.raises(ValueError, match="expected"):
        shapeio._core.derive_normals(POSITIONS[:, :2], WALL)
