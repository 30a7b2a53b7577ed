# SPDX-License-Identifier: GPL-3.0-or-later
"""The box around a scene, near enough to frame a view by, without posing its vertices."""

from __future__ import annotations

import numpy as np

import shapeio

from . import maths
from .maths import Array

_SAMPLED_INSTANCES = 1000


def scene_box(scene: shapeio.Scene, worlds: Array, nodes: list[int]) -> Array:
    """(8, 3): the corners of a box around the meshes of `nodes`, or else around all nodes."""
    if not nodes:
        return maths.box_corners(worlds[:, :3, 3])
    # What lies around a map's terrain, such as a sea, can be endless.
    ground = [index for index in nodes if scene.nodes[index].role == "ground"]
    nodes = ground or [index for index in nodes if scene.nodes[index].role == "model"] or nodes
    boxes: dict[int, Array] = {}
    corners, matrices = [], []
    for index in nodes:
        node = scene.nodes[index]
        assert node.mesh is not None
        if node.mesh not in boxes:
            positions = [vertices.positions for vertices in scene.meshes[node.mesh].vertex_buffers]
            boxes[node.mesh] = maths.box_corners(np.concatenate(positions or [np.zeros((1, 3))]))
        matrix = worlds[index]
        if node.skin is not None and (skin := scene.skins[node.skin]).joints:
            matrix = worlds[skin.joints[0]] @ maths.zeroed(skin.inverse_binds[0])
        corners.append(boxes[node.mesh])
        matrices.append(matrix)
    placed = maths.transformed(np.array(matrices), np.array(corners))
    if any(node.instances is not None for node in scene.nodes):
        for row, index in enumerate(nodes):
            placed[row] = _around_instances(scene, worlds, index, placed[row])
    return maths.box_corners(placed.reshape(-1, 3))


def _around_instances(scene: shapeio.Scene, worlds: Array, index: int | None, box: Array) -> Array:
    """`box`, in world space, widened by the instances of a node and of those above it."""
    while index is not None:
        instances = scene.nodes[index].instances
        if instances is not None and len(instances):
            sample = maths.usable(instances[:: len(instances) // _SAMPLED_INSTANCES + 1])
            moves = worlds[index] @ sample @ np.linalg.pinv(worlds[index])
            box = maths.box_corners(maths.transformed(moves, box).reshape(-1, 3))
        index = scene.nodes[index].parent
    return box
