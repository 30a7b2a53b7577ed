"""Skins, morphs and alternative parts. Expected positions are worked out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders.bdae import LAYOUTS, Instance, Model, Morph, Node, Skin, Track, encode, mesh
from tests.builders.bdae.samples import CORNERS, TRIANGLE, rigid_skin, showing

pytestmark = pytest.mark.parametrize("layout", LAYOUTS)


def shift(*offset):
    matrix = np.identity(4)
    matrix[:3, 3] = offset
    return matrix


def load(layout, nodes, controllers, **fields):
    geometries = [mesh("a", CORNERS, TRIANGLE), mesh("tall", np.add(CORNERS, (0, 8, 0)), TRIANGLE)]
    return shapeio.load(encode(Model(nodes, geometries, controllers=controllers, **fields), layout))


def assert_moved_by(flat, *offsets):
    expected = np.concatenate([np.add(CORNERS, offset) for offset in offsets])
    assert_allclose(flat.positions, expected, atol=1e-5)


def test_the_bind_shape_comes_first_and_the_holder_does_not_count(layout):
    nodes = [
        Node("turned", (0, 0, 10), (0, 0, 0.5**0.5, 0.5**0.5), sid="Bone1"),
        Node("still", sid="Bone2"),
        showing("holder", "skin", "controller", translation=(100, 0, 0)),
    ]
    inverse_binds = [np.identity(4), shift(-1, 0, 0)]
    joints, weights = [(1, 0), (0, 0), (1, 0)], [(1, 0), (1, 0), (0.75, 0.25)]
    skin = Skin("skin", "a-mesh", ["Bone2", "Bone1"], inverse_binds, joints, weights)
    skin.bind_shape = np.diag([2, 2, 2, 1])
    scene = load(layout, nodes, [skin])
    # The last corner is doubled to (0, 0, 6), which Bone1 takes to (0, -1, 16).
    assert_allclose(scene.flatten().positions, [(0, 1, 10), (0, 4, 0), (0, -0.75, 13.5)], atol=1e-5)
    part = scene.meshes[0].primitives[0]
    assert_array_equal(part.joints, joints)
    assert_array_equal(part.weights, weights)
    assert scene.skins[0].joints == [1, 0]


def test_two_skins_of_one_geometry_keep_their_own_weights(layout):
    joints, binds = ["left", "right-node"], [np.identity(4)] * 2
    skins = [Skin(f"s{i}", "a-mesh", joints, binds, [[i]] * 3, [[1]] * 3) for i in (0, 1)]
    nodes = [Node("left", (-5, 0, 0)), Node("right", (5, 0, 0))]
    nodes += [showing(name, name, "controller") for name in ("s0", "s1")]
    nodes.append(showing("rigid", "a-mesh", translation=(0, 0, 1)))
    assert_moved_by(load(layout, nodes, skins).flatten(), (-5, 0, 0), (5, 0, 0), (0, 0, 1))


def test_a_repeated_sid_is_sought_in_the_skeleton_of_each_instance(layout):
    nodes = [Node(f"rig{x}", (x, 0, 0), children=[Node(f"hip{x}", sid="Bone1")]) for x in (1, 2, 3)]
    for x in 3, 2:
        instance = Instance("controller", "skin", skeletons=(f"rig{x}-node",))
        nodes.append(Node(f"body{x}", instances=[instance]))
    scene = load(layout, nodes, [rigid_skin("skin", "a-mesh", "Bone1")])
    assert_moved_by(scene.flatten(), (3, 0, 0), (2, 0, 0))


def test_a_missing_joint_leaves_its_vertices_in_place(layout):
    skin = rigid_skin("skin", "a-mesh", "Bone9")
    skin.inverse_binds = [shift(4, 5, 6)]
    scene = load(layout, [showing("body", "skin", "controller")], [skin])
    assert_moved_by(scene.flatten(), (0, 0, 0))
    assert scene.warnings == ["added a node for joint 'Bone9', which the file lacks"]


def test_too_few_influences_leave_the_mesh_unskinned(layout):
    skin = Skin("skin", "a-mesh", ["hip"], [np.identity(4)], [[0]] * 2, [[1]] * 2)
    scene = load(layout, [Node("hip", (9, 9, 9)), showing("body", "skin", "controller")], [skin])
    assert_moved_by(scene.flatten(), (0, 0, 0))
    assert "2 influence records for 3 vertices" in scene.warnings[0]


def test_morphs_rest_at_their_weights_and_follow_their_channels(layout):
    morph = Morph("grow", "a-mesh", ["a-mesh", "tall-mesh"], [0, 0.25])
    nodes = [showing("morphed", "grow", "controller"), showing("plain", "a-mesh")]
    scene = load(layout, nodes, [morph], animations=[Track("grow", 14, [0, 30], [0, 1], detail=1)])
    assert [(m.name, m.weight) for m in scene.meshes[0].morphs] == [("a", 0), ("tall", 0.25)]
    assert_moved_by(scene.flatten(), (0, 2, 0), (0, 0, 0))
    assert_moved_by(scene.flatten(animation=0, time=0.75), (0, 6, 0), (0, 0, 0))


def test_a_skin_can_deform_a_morph(layout):
    controllers = [rigid_skin("skin", "grow", "hip"), Morph("grow", "a-mesh", ["tall-mesh"], [0.5])]
    nodes = [Node("hip", (1, 0, 0)), showing("body", "skin", "controller")]
    assert_moved_by(load(layout, nodes, controllers).flatten(), (1, 4, 0))


def test_numbered_skins_on_one_joint_are_alternatives(layout):
    joints = {"hair_00": "head", "hair_07_PIVOT": "head", "cape_01": "head"}
    joints |= {"flag_01": "head", "flag_02": "pole"}
    nodes = [showing(name, name, "controller") for name in joints]
    nodes += [
        showing("crate_01", "a-mesh"),
        showing("crate_02", "a-mesh"),
        Node("head"),
        Node("pole"),
    ]
    scene = load(layout, nodes, [rigid_skin(name, "a-mesh", on) for name, on in joints.items()])
    marked = [(n.name, n.part, n.visible) for n in scene.nodes if n.part or not n.visible]
    assert marked == [("hair_00", "hair", True), ("hair_07_PIVOT", "hair", False)]
    assert len(scene.flatten().triangles) == 7
