# SPDX-License-Identifier: GPL-3.0-or-later
"""The rest pose of each armature, and where its meshes stand in it.

A skin may give every joint any inverse bind matrix, but Blender has one rigid rest matrix for each
bone. Uniform scales and mirrors go into `Item.size`. What remains, such as a second skin with
another bind pose, goes into an extra child bone, which then does the deforming.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

import shapeio

from . import maths
from .bones import form_armatures
from .items import TRANSFORM_PATHS, Item, parents_first
from .maths import IDENTITY, Array
from .topology import influences

# Of a mesh's size: what a bone may misplace it by before an extra bone corrects that.
_TOLERANCE = 2e-4
_NEARLY_AN_AXIS = 0.99995


@dataclass(slots=True, eq=False)
class Skinning:
    """One skin, as one node uses it."""

    joints: list[Item]
    inverse_binds: Array
    has_weight: Array
    """For each joint."""
    corners: Array
    """Of the box around the mesh."""
    mesh: Item | None = None


def rig(
    scene: shapeio.Scene, items: list[Item], by_node: list[Item], wanted: list[int]
) -> tuple[list[Item], dict[int, Item]]:
    """Make bones among `items`. Returns the extra bones, and the item of each skinned mesh."""
    skinnings = {
        index: _skinning(scene, scene.skins[skin], by_node, by_node[index])
        for index in wanted
        if (skin := scene.nodes[index].skin) is not None and scene.skins[skin].joints
    }
    used = {node.skin for node in scene.nodes}
    bare = [skin for index, skin in enumerate(scene.skins) if index not in used and skin.joints]
    bare = bare or _skeleton_of_clips(scene)
    everything = [*skinnings.values(), *(_skinning(scene, skin, by_node, None) for skin in bare)]
    if not everything:
        return [], {}
    form_armatures(items, [skinning.joints for skinning in everything], scene.name)

    bones, members = defaultdict(list), defaultdict(list)
    for item in parents_first(items):
        if item.kind == "bone":
            bones[item.armature].append(item)
    for skinning in everything:
        members[skinning.joints[0].armature].append(skinning)
    extra = [bone for key in bones for bone in _rest_pose(bones[key], members[key])]
    return extra, {index: each.mesh for index, each in skinnings.items() if each.mesh}


def _skeleton_of_clips(scene: shapeio.Scene) -> list[shapeio.Skin]:
    """A file of nothing but nodes and clips is a character's animation, though it has no skin."""
    if scene.meshes or scene.skins or scene.cameras or scene.lights:
        return []
    channels = (channel for clip in scene.animations for channel in clip.channels)
    moved = {each.target for each in channels if each.path in TRANSFORM_PATHS}
    if not (joints := sorted(index for index in moved if index is not None)):
        return []
    binds = maths.usable(scene.world_matrices()[joints])
    return [shapeio.Skin(joints=joints, inverse_binds=np.linalg.pinv(binds))]


def _skinning(
    scene: shapeio.Scene, skin: shapeio.Skin, by_node: list[Item], holder: Item | None
) -> Skinning:
    joints = [by_node[joint] for joint in skin.joints]
    inverse_binds = maths.usable(skin.inverse_binds)
    has_weight = np.zeros(len(joints) + 1, bool)
    if holder is None or holder.node.mesh is None:
        return Skinning(joints, inverse_binds, has_weight[:-1], np.zeros((8, 3)))

    buffers = scene.meshes[holder.node.mesh].vertex_buffers
    for vertices in buffers:
        indices, weights = influences(vertices, len(joints))
        has_weight[indices[weights > 0]] = True
    if has_weight[-1]:
        joints.append(holder)
        inverse_binds = np.concatenate([inverse_binds, IDENTITY[None]])
    points = np.concatenate([vertices.positions for vertices in buffers] or [np.zeros((1, 3))])
    mesh = holder.child(holder.name, "mesh")
    return Skinning(
        joints, inverse_binds, has_weight[: len(joints)], maths.box_corners(points), mesh
    )


def _rest_pose(bones: list[Item], skinnings: list[Skinning]) -> list[Item]:
    """Settle the bones and meshes of one armature. Returns the extra bones that it took."""
    posed: dict[Item | None, Array] = {}
    for bone in bones:
        posed[bone] = posed.get(bone.parent, IDENTITY) @ bone.matrix

    binds: dict[Item | None, Array] = {}
    boxes = []
    for skinning in sorted(skinnings, key=lambda each: -len(each.joints)):
        placement = _placement(skinning, posed, binds)
        boxes.append(maths.transformed(placement, skinning.corners))
        for joint, inverse_bind in zip(skinning.joints, skinning.inverse_binds, strict=True):
            if joint not in binds and maths.is_invertible(inverse_bind):
                binds[joint] = placement @ np.linalg.inv(inverse_bind)
        if mesh := skinning.mesh:
            mesh.matrix = placement
            mesh.parent = mesh.armature = bones[0].armature
    for bone in bones:
        if bone not in binds:
            binds[bone] = binds.get(bone.parent, IDENTITY) @ bone.matrix

    heads = np.array([binds[bone][:3, 3] for bone in bones])
    _shape_bones(bones, binds, max(maths.diagonal(points) for points in [heads, *boxes]) or 1.0)
    return [bone for each in skinnings if each.mesh for bone in _assign_bones(each, each.mesh)]


def _placement(
    skinning: Skinning, posed: dict[Item | None, Array], binds: dict[Item | None, Array]
) -> Array:
    """Where the mesh stands in its armature. Any answer deforms rightly; this one looks best."""
    pairs = list(zip(skinning.joints, skinning.inverse_binds, strict=True))
    shared = next((binds[joint] @ inverse for joint, inverse in pairs if joint in binds), None)
    if shared is None:
        matrices = np.array([posed[joint] @ inverse for joint, inverse in pairs])
        corners = maths.transformed(matrices, skinning.corners)
        shared = matrices[0]
        is_bind_pose = np.abs(corners - corners[0]).max() <= 0.01 * maths.diagonal(corners[0])
        stretches = np.linalg.svd(skinning.inverse_binds[0][:3, :3], compute_uv=False)
        if not is_bind_pose and stretches[2] > 0.999 * stretches[0]:
            scale = np.median(np.cbrt(np.linalg.det(matrices[:, :3, :3])))
            shared = np.diag([scale, abs(scale), abs(scale), 1])
    placement = maths.without_shear(shared)
    if not maths.is_invertible(placement) or np.allclose(placement, IDENTITY, atol=1e-5):
        return IDENTITY
    return placement


def _shape_bones(bones: list[Item], binds: dict[Item | None, Array], extent: float) -> None:
    """Point each bone at the child that best continues its parent's line."""
    child_heads = defaultdict(list)
    for bone in bones:
        child_heads[bone.parent].append(binds[bone][:3, 3])
    for bone in bones:
        assert bone.parent is not None
        parent, head = bone.parent, binds[bone][:3, 3]
        rotation, scale = maths.nearest_similarity(binds[bone])
        offsets = np.reshape(child_heads[bone], (-1, 3)) - head
        lengths = np.linalg.norm(offsets, axis=1)
        if len(distinct := np.flatnonzero(lengths > 5e-4 * extent)):
            onward = np.array([0, 0, 1]) if parent.rest is None else parent.rest[:3, 1]
            directions = offsets[distinct] / lengths[distinct, None]
            best = (directions @ onward).argmax()
            direction, bone.length = rotation.T @ directions[best], float(lengths[distinct[best]])
        elif parent.rest is not None and parent.turn is not None:
            direction = parent.turn[:, 1] * np.sign(scale * parent.size)
            bone.length = min(parent.length, 0.1 * extent)
        else:
            direction, bone.length = rotation[2], 0.1 * extent

        axis = np.abs(direction).argmax()
        if abs(direction[axis]) > _NEARLY_AN_AXIS or not bone.scales_evenly:
            direction = np.identity(3)[axis] * np.sign(direction[axis])
        bone.turn, bone.size = maths.frame_along(direction, np.array([0, 0, 1])), 1 / scale
        bone.rest = maths.affine(rotation @ bone.turn, head)


def _assign_bones(skinning: Skinning, mesh: Item) -> list[Item]:
    """Fill `mesh.deformers`. Returns the extra bones among them."""
    extra = []
    corners = maths.transformed(mesh.matrix, skinning.corners)
    allowed = _TOLERANCE * maths.diagonal(corners)
    for index, bone in enumerate(skinning.joints):
        assert bone.rest is not None and bone.turn is not None
        inverse_bind = skinning.inverse_binds[index]
        round_trip = bone.rest @ maths.affine(bone.turn.T / bone.size) @ inverse_bind
        error = np.abs(maths.transformed(round_trip, skinning.corners) - corners).max()
        if skinning.has_weight[index] and error > allowed:
            bone = _extra_bone(bone, inverse_bind @ np.linalg.inv(mesh.matrix))
            extra.append(bone)
        mesh.deformers.append(bone)
    return extra


def _extra_bone(joint: Item, inverse_bind: Array) -> Item:
    """A child of `joint` that deforms as `joint` would with exactly this inverse bind matrix."""
    head = np.linalg.pinv(inverse_bind[:3, :3]) @ -inverse_bind[:3, 3]
    outer, inner = maths.split_shear(inverse_bind)
    rest = maths.affine(inner[:3, :3].T, head)
    matrix = maths.affine(outer[:3, :3], (inverse_bind @ rest)[:3, 3])
    bone = joint.child(f"{joint.name} bind", "bone", matrix)
    bone.armature, bone.rest, bone.length = joint.armature, rest, joint.length / 2
    return bone
