"""Skins as a .dae holds them: one buffer for each mesh, which is mirrored whole or not at all."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...geometry.posing import Pose, evaluate, pose_vertices, skin_matrices
from ...model import Mesh, Vertices
from ...scene import Scene


def with_skins_facing_alike(scene: Scene) -> Scene:
    """Turns over the faces of each buffer that is mirrored otherwise than its whole mesh."""
    skinned = [i for i, n in enumerate(scene.nodes) if n.skin is not None and n.mesh is not None]
    if not skinned:
        return scene
    pose, nodes, meshes = evaluate(scene, None, 0), list(scene.nodes), list(scene.meshes)
    for index in skinned:
        if (mesh := _facing_alike(scene, pose, index)) is not None:
            nodes[index] = replace(nodes[index], mesh=len(meshes))
            meshes.append(mesh)
    return replace(scene, nodes=nodes, meshes=meshes)


def _facing_alike(scene: Scene, pose: Pose, index: int) -> Mesh | None:
    """None if nothing mirrors the node's mesh."""
    node = scene.nodes[index]
    matrices = np.concatenate([skin_matrices(scene, pose, node), pose.world_matrices[index][None]])
    signs = np.sign(np.linalg.det(matrices[:, :3, :3]))
    if not (signs < 0).any():
        return None
    mesh = scene.meshes[node.mesh or 0]
    is_mirrored = sum(_total_sign(each, signs) for each in mesh.vertex_buffers) < 0
    turned = {
        each
        for each in mesh.vertex_buffers
        if pose_vertices(scene, pose, index, each).is_mirrored != is_mirrored
    }
    primitives = [
        replace(each, triangles=each.triangles[:, [0, 2, 1]]) if each.vertices in turned else each
        for each in mesh.primitives
    ]
    return replace(mesh, primitives=primitives)


def _total_sign(vertices: Vertices, signs: Array) -> float:
    """Over all vertices, by their weights. The last sign is for those that have none."""
    if vertices.joints is None or vertices.weights is None:
        return float(len(vertices) * signs[-1])
    weights = np.where(vertices.weights > 0, vertices.weights, 0)
    sums = weights.sum(axis=1)
    blended = (signs[vertices.joints] * weights).sum(axis=1) / sums
    return float(np.nansum(np.where(sums > 0, blended, signs[-1])))
