"""Writing AWD: skins, skeleton clips and vertex clips."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from shapeio import Animation, Channel, Morph, MorphTarget, Node, Skin
from tests.builders.awd import seeds
from tests.builders.awd.writer import moved, turned

from .support import POSITIONS, assert_same_pose, reloaded, saved, scene_of, sheet

JOINTS = np.uint8([[0, 1, 0], [1, 0, 0], [0, 1, 1], [0, 0, 1]])
WEIGHTS = np.float32([[1, 0, 0], [2, 0, 0], [0.25, 0.75, 0], [0, 0, 1]])
QUARTER_TURN = np.array([[0, 0, 0, 1], [0, 0, 0.5**0.5, 0.5**0.5]])


def channel(path, target, values, times=(0, 1), **options):
    return Channel(path, target, np.array(times, float), np.array(values, float), **options)


def arm(base=None, weights=WEIGHTS, channels=()):
    """Node 0 carries the joints 1 and 3, with a plain node between them. The mesh stands apart."""
    nodes = [
        Node("base", matrix=moved(5) if base is None else base),
        Node("upper", parent=0, matrix=moved(y=1)),
        Node("between", parent=1, matrix=turned("x", 20)),
        Node("lower", parent=2, matrix=moved(y=2)),
        Node("skin", matrix=moved(z=7), mesh=0, skin=0),
    ]
    scene = scene_of(*nodes, meshes=[sheet(joints=JOINTS, weights=weights)])
    scene.skins = [Skin("bones", [3, 1], np.linalg.inv(scene.world_matrices()[[3, 1]]))]
    bending = [channel("rotation", 3, QUARTER_TURN), *channels]
    scene.animations = [Animation("bend", 1, True, bending)]
    return scene


def face(*channels, **attributes):
    targets = [MorphTarget(POSITIONS + 1), MorphTarget(POSITIONS * 2), MorphTarget()]
    mesh = replace(
        sheet(targets=targets, **attributes), morphs=[Morph("a"), Morph("b", 0.5), Morph("c")]
    )
    return scene_of(meshes=[mesh], animations=[Animation("smile", 1, False, list(channels))])


def assert_same_motion(back, scene, times=(0, 0.3, 1)):
    assert_same_pose(back, scene)
    for time in times:
        assert_same_pose(back, scene, 0, time)


@pytest.mark.parametrize("base", [None, turned("y", 50) @ np.diag([-3.0, 3, 3, 1])])
def test_a_skin_moves_the_same(base):
    scene = arm(base)
    back = reloaded(scene)
    assert_same_motion(back, scene)
    assert [node.name for node in back.nodes] == [
        "base",
        "skin",
        "base joint",
        "upper",
        "between",
        "lower",
    ]
    (clip,), (clips,), (animator,) = (
        back.animations,
        back.extras["animation_sets"],
        back.extras["animators"],
    )
    assert (clip.name, clip.duration, clip.cyclic) == ("bend", 1, True)
    assert (clips["clips"], clips["joints_per_vertex"]) == ([clip.extras["block"]], 2)
    assert animator["meshes"] == [back.nodes[1].extras["block"]]
    assert_allclose(back.meshes[0].primitives[0].weights, [[1, 0], [1, 0], [0.75, 0.25], [1, 0]])


def test_moving_ancestors_become_joints_and_their_scale_goes_into_the_binds():
    scene = arm(
        np.diag([3.0, 3, 3, 1]), channels=[channel("translation", 0, [[0, 0, 0], [0, 0, 9]])]
    )
    back = reloaded(scene)
    assert_same_motion(back, scene)
    assert [back.nodes[joint].name for joint in back.skins[0].joints[1:]] == [
        "base",
        "upper",
        "between",
        "lower",
    ]
    pose = back.world_matrices(animation=0, time=0.5)
    assert_allclose(np.linalg.det(pose[back.skins[0].joints]), 1, atol=1e-6)


def test_vertices_without_weights_stay_with_their_node():
    scene = arm(weights=WEIGHTS * [[0], [1], [1], [1]])
    scene.meshes[0].primitives += sheet().primitives
    assert_same_motion(reloaded(scene), scene)


def test_skins_of_one_hierarchy_share_a_skeleton():
    scene = arm()
    mirror = scene.skins[0].inverse_binds[::-1] @ np.diag([-1.0, 1, 1, 1])
    scene.skins.append(Skin("other", [1, 3], mirror))
    scene.nodes.append(Node("second", mesh=0, skin=1))
    back = reloaded(scene)
    assert_same_motion(back, scene)
    assert (len(back.animations), len(back.extras["animators"])) == (1, 1)


def test_a_rest_pose_that_is_not_the_bind_pose_is_kept_at_a_price():
    scene = arm()
    scene.nodes[3].matrix = moved(y=2) @ turned("x", 40)
    assert_same_pose(reloaded(scene, "bound anew"), scene)


def test_separate_skeletons_stay_apart_even_without_clips():
    nodes = [
        Node("left", mesh=0, skin=0),
        Node("a", parent=0),
        Node("right", mesh=0, skin=1, matrix=moved(9)),
        Node("b", parent=2),
        Node("c"),
    ]
    skins = [
        Skin(name, [joint], np.identity(4)[None])
        for name, joint in zip("abc", (1, 3, 4), strict=True)
    ]
    scene = scene_of(*nodes, meshes=[sheet(joints=JOINTS * 0, weights=WEIGHTS)], skins=skins)
    back = reloaded(scene)
    assert [back.skins[node.skin].name for node in back.nodes[:2]] == ["a", "b"]
    assert len(back.skins) == 3
    scene.animations = [
        Animation("both", 1, False, [channel("rotation", j, QUARTER_TURN) for j in (1, 3)])
    ]
    assert len(reloaded(scene, "split").animations) == 2


@pytest.mark.parametrize(
    ("keys", "times"),
    [
        ({"times": [0, 0.5], "interpolation": "step"}, (0.499, 0.5)),
        ({"times": [0.5, 0.5]}, (0.499, 0.5)),
        ({"times": [0.2, 0.6], "interpolation": "hermite"}, (0.1, 0.3, 0.5, 0.7)),
    ],
)
def test_jumps_and_easing_get_more_frames(keys, times):
    scene = arm(channels=[channel("translation", 1, [[0, 0, 0], [4, 0, 0]], **keys)])
    assert_same_motion(reloaded(scene), scene, times)


def test_a_frame_lasts_at_most_a_minute():
    scene = arm()
    scene.animations[0].duration = scene.animations[0].channels[0].times[1] = 200
    back = reloaded(scene)
    assert back.animations[0].duration == 200
    assert_same_motion(back, scene, (100, 200))


def test_motion_that_awd_lacks_is_reported():
    lost = [
        channel("scale", 1, [[1, 1, 1], [1, 5, 1]]),
        channel("visibility", 4, [1, 0]),
        channel("translation", None, np.zeros((2, 3))),
    ]
    scene = arm(channels=lost)
    scene.nodes.append(Node("grip", parent=3))
    scene.animations.append(Animation("empty"))
    back = reloaded(
        scene, "scale", "visibility", "without a target", "still: 'grip'", "out: 'empty'"
    )
    assert_allclose(
        *(np.sort(each.converted().flatten().positions, 0) for each in (back, scene)), atol=1e-5
    )
    assert {each.path for each in back.animations[0].channels} == {"translation", "rotation"}


@pytest.mark.parametrize("size", [(1, 1, 1), (2, 2, 2), (-1, 1, 1), (1, 3, 0.5)])
def test_rigid_parts_move_as_skins(size):
    scene = scene_of(
        Node("tower", matrix=moved(3), mesh=0),
        Node("hub", parent=0, matrix=moved(y=4), mesh=0),
        Node("blade", parent=1, matrix=moved(1) @ turned("x", 30) @ np.diag([*size, 1]), mesh=0),
        animations=[Animation("turn", 1, True, [channel("rotation", 1, QUARTER_TURN)])],
    )
    back = reloaded(scene)
    assert_same_motion(back, scene)
    shown = {node.name: node.skin is not None for node in back.nodes if node.mesh is not None}
    assert shown == {"tower": False, "hub": True, "blade": True}


def test_what_a_joint_holds_moves_with_it():
    scene = arm()
    scene.nodes.append(Node("sword", parent=3, matrix=moved(2), mesh=0))
    assert_same_motion(reloaded(scene), scene)


def test_morphs_become_frames():
    scene = face(channel("weight", 0, [0, 1, 0], (0, 0.25, 1), morph=0), normals=POSITIONS)
    back = reloaded(scene, "no clip plays are left out: 'c'")
    assert_same_motion(back, scene)
    assert back.animations[0].extras["frame_durations"].tolist() == [250, 750, 750]
    assert (back.animations[0].cyclic, back.extras["animators"][0]["type"]) == (False, "vertex")


def test_a_skinned_mesh_keeps_its_morphs():
    scene, morphing = (
        arm(),
        face(channel("weight", 0, [0, 1], morph=0), joints=JOINTS, weights=WEIGHTS),
    )
    scene.meshes, scene.animations = morphing.meshes, morphing.animations
    scene.meshes[0].primitives[0].vertices.targets[0].uvs = np.zeros((4, 2))
    assert_same_motion(reloaded(scene, "no clip plays", "move no UVs", "no vertex clip"), scene)


def test_a_file_does_not_grow_by_being_written_again():
    first, losses = saved(shapeio.load(seeds()["zlib"]))
    assert (len(saved(shapeio.load(first))[0]), losses) == (len(first), [])


def test_no_material_is_shared_between_animators():
    scene = arm()
    scene.materials, scene.meshes[0].primitives[0].material = [shapeio.Material("paint")], 0
    scene.meshes[0].primitives += sheet().primitives
    scene.nodes += [Node("also skinned", mesh=0, skin=0), Node("statue", mesh=0)]
    scene.nodes += [Node("puppet", mesh=0, skin=1), Node(parent=7), Node(parent=7)]
    scene.skins.append(Skin("strings", [8, 9], np.array([np.identity(4)] * 2)))
    back = reloaded(scene)
    used = {node.name: back.materials_of(node) for node in back.nodes if node.mesh is not None}
    assert used == {
        "statue": [0, None],
        "puppet": [1, None],
        "skin": [2, 3],
        "also skinned": [2, 3],
    }


def test_the_first_joint_never_carries_a_translation():
    """Away3D would drop it."""
    back = reloaded(arm())
    first = back.skins[0].joints[0]
    assert_allclose(
        back.world_matrices(animation=0, time=1)[first], back.world_matrices()[0], atol=1e-6
    )


def test_a_clip_may_be_one_frame():
    bent, smiling = arm(), face(channel("weight", 0, [1], [0], morph=0))
    bent.animations[0].channels = [channel("rotation", 3, QUARTER_TURN[1:], [0])]
    for scene in bent, smiling:
        scene.animations[0].duration = 0
        back = shapeio.load(saved(scene)[0])
        assert back.animations[0].extras["frame_durations"].tolist() == [0]
        assert_same_motion(back, scene, [0])
