"""Skins, bones and the hierarchy."""

from dataclasses import replace

import bpy
import numpy as np
import pytest

from shapeio import Node, Skin

from .shapes import bind, channel, clip, cloud, limb, matrix, scene_of, turn
from .support import assert_builds_like_flatten, build, go_to, objects_of

EVEN, MIRRORED, STRETCHED = (1, 1, 1), (-1, 1, 1), (1, 2, 0.5)
SCALES = {
    "plain": [EVEN, EVEN, EVEN],
    "scaled": [(0.01,) * 3, (30,) * 3, (2,) * 3],
    "mirrored": [EVEN, MIRRORED, (1, -2, 1)],
    "stretched": [STRETCHED, EVEN, (3, 1, 1)],
}


@pytest.mark.parametrize("scales", SCALES.values(), ids=SCALES)
@pytest.mark.parametrize("is_bind_pose", [True, False])
def test_joints_of_any_scale_deform_like_flatten(scales, is_bind_pose):
    scene = limb(*scales)
    if not is_bind_pose:
        scene.nodes[1].matrix = scene.nodes[1].matrix @ matrix((0.1, 0, 0), turn((3, 1, 2), 1))
    assert_builds_like_flatten(scene)


@pytest.mark.parametrize("scales", [SCALES["plain"], SCALES["scaled"], [EVEN, MIRRORED, EVEN]])
def test_bones_point_at_their_children_and_rest_unposed(scales):
    build(limb(*scales), animations=False)
    (armature,) = objects_of("ARMATURE")
    bones = armature.data.bones
    assert bones.keys() == ["hip", "knee", "foot"]
    for bone in bones[:2]:
        assert (bone.tail_local - bone.children[0].head_local).length < 1e-4 * bone.length
    for bone in armature.pose.bones:
        assert np.allclose(bone.matrix_basis, np.identity(4), atol=1e-4)
    leg = bpy.data.objects["leg"]
    assert leg.vertex_groups.keys() == bones.keys()
    assert leg.modifiers[0].object == leg.parent == armature


def test_a_skin_that_is_mirrored_as_a_whole_faces_outward():
    scene = limb()
    scene.nodes[0].matrix = matrix(scale=MIRRORED) @ scene.nodes[0].matrix
    scene.nodes[2].matrix = matrix((1, 1, 1))
    assert_builds_like_flatten(scene)


def test_scale_keys_may_be_uneven():
    scene = limb()
    scene.animations.append(clip("squash", channel("scale", 1, [0, 1], [EVEN, STRETCHED])))
    assert_builds_like_flatten(scene)


def test_skins_with_different_bind_poses_share_one_armature():
    scene = limb()
    shape = matrix((1, 0, 0), turn((0, 0, 1), 1), (1, 2, 3), shear=0.4)
    odd = np.array([matrix((0, 1, 0), shear=0.3), matrix(scale=(2, -1, 0))])
    scene.skins += [
        Skin(joints=[1, 2], inverse_binds=scene.skins[0].inverse_binds[1:] @ shape),
        Skin(joints=[2, 2], inverse_binds=odd),
    ]
    scene.meshes.append(cloud(2, seed=1))
    scene.nodes += [Node("boot", mesh=1, skin=1), Node("spur", mesh=1, skin=2)]
    assert_builds_like_flatten(scene)
    assert len(objects_of("ARMATURE")) == 1


def test_a_bind_shape_needs_no_extra_bones():
    scene = limb()
    shape = matrix((1, 0, 0), turn((0, 0, 1), 1), (1, 2, 3))
    scene.skins[0].inverse_binds = scene.skins[0].inverse_binds @ shape
    scene.nodes[2].matrix = matrix((1, 1, 1))
    assert_builds_like_flatten(scene)
    assert len(bpy.data.armatures[0].bones) == 3


def test_instances_whose_joints_hang_from_their_own_nodes_share_the_mesh():
    model = limb()
    scene = scene_of(
        meshes=model.meshes, animations=[clip("kick", model.animations[0].channels[0])]
    )
    scene.animations[0].channels.clear()
    for instance, placing in enumerate([matrix((9, 0, 0)), matrix(scale=(-2, 1, 1), shear=0.5)]):
        first = len(scene.nodes)
        scene.nodes.append(Node(f"leg{instance}", matrix=placing, mesh=0, skin=instance))
        scene.nodes += [replace(model.nodes[i], parent=first + i) for i in range(3)]
        scene.skins.append(replace(model.skins[0], joints=[first + 1, first + 2, first + 3]))
        scene.animations[0].channels.append(
            replace(model.animations[0].channels[0], target=first + 2)
        )
    assert_builds_like_flatten(scene)
    assert len(objects_of("ARMATURE")) == 2
    assert bpy.data.objects["leg0"].data == bpy.data.objects["leg1"].data


def test_vertices_without_weight_follow_the_skinned_node():
    scene = limb()
    scene.meshes[0].primitives[0].weights[:9] = 0
    scene.animations.append(
        clip("drift", channel("translation", 3, [0, 1], [(0, 0, 0), (4, 0, 0)]))
    )
    assert_builds_like_flatten(scene)


@pytest.mark.parametrize("scales", SCALES.values(), ids=SCALES)
def test_rigid_parts_hang_from_bones(scales):
    scene = limb(*scales)
    scene.meshes.append(cloud(seed=2))
    scene.nodes[1].mesh = 1
    scene.nodes.append(Node("spur", parent=2, matrix=matrix((1, 0, 0), shear=0.5), mesh=1))
    scene.animations[0].channels.append(channel("scale", 4, [0, 1], [EVEN, STRETCHED]))
    assert_builds_like_flatten(scene, scale=2.5)
    assert bpy.data.objects["knee"].parent_bone == "knee"
    assert bpy.data.objects["spur"].parent_type == "BONE"


def test_joints_in_separate_trees_join_one_armature():
    scene = scene_of(
        Node("cart", mesh=1),
        Node("left", parent=0, matrix=matrix((1, 0, 0))),
        Node("right", matrix=matrix((-1, 0, 0))),
        Node("rope", parent=2, mesh=0, skin=0),
        meshes=[cloud(2), cloud(seed=1)],
        animations=[clip("roll", channel("translation", 0, [0, 1], [(0, 0, 0), (0, 3, 0)]))],
    )
    scene.skins.append(bind(scene, [1, 2]))
    assert_builds_like_flatten(scene)


def test_sheared_nodes_stay_where_they_belong():
    scene = scene_of(
        Node("root", matrix=matrix((1, 2, 3), turn((1, 1, 0), 1), (1, -2, 3), shear=0.7), mesh=0),
        Node("flat", parent=0, matrix=matrix((1, 0, 0), scale=(1, 1, 0), shear=-0.4), mesh=0),
        meshes=[cloud()],
        animations=[
            clip("slide", channel("translation", 0, [0, 1], [(0, 0, 0), (0, 3, 0)])),
            clip("other", channel("visibility", 1, [0, 1], [1, 1])),
        ],
    )
    assert_builds_like_flatten(scene)


def test_bone_names_that_clash_or_need_escaping_still_work():
    scene = limb()
    scene.nodes[0].name = scene.nodes[1].name = 'a "joint" \\ ' + "é" * 40
    scene.nodes[2].name = ""
    assert_builds_like_flatten(scene)


def test_what_an_exporter_called_null_is_named_after_the_file():
    scene = limb()
    scene.nodes[3].name = scene.meshes[0].name = "null"
    scene.nodes.insert(0, scene.nodes.pop())
    scene.nodes[1].parent, scene.nodes[2].parent, scene.nodes[3].parent = 0, 1, 2
    scene.skins, scene.animations = [bind(scene, [1, 2, 3])], []
    build(scene)
    assert bpy.data.objects.keys() == ["scene", "scene Armature"]
    assert bpy.data.meshes.keys() == ["scene"]


def test_a_file_of_nodes_and_clips_becomes_an_armature():
    scene = limb()
    scene.nodes, scene.meshes, scene.skins = scene.nodes[:3], [], []
    build(scene)
    (armature,) = bpy.data.objects
    go_to(0.5, "jump")
    heads = [bone.head for bone in armature.pose.bones]
    np.testing.assert_allclose(heads, scene.world_matrices("jump", 0.5)[:, :3, 3], atol=1e-3)
