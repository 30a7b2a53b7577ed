"""Meshes with what Away3D would not apply baked in: shear, UV transforms and a rest pose."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array, unit_rows
from ...geometry.posing import evaluate, is_skin_mirrored, skin_matrices
from ...model import Material, Mesh, MorphTarget, Node, Primitive, Vertices
from ...scene import Scene
from ..losses import Losses
from ..simplifying import with_uv_transform
from .rigs import Rig

_PLAIN_UVS = Material().uv_transform

Change = Callable[[Vertices], tuple[Vertices, bool]]
"""Gives the new buffer, and whether it is a mirror image."""


class MeshMaker:
    """Makes the mesh for each node. Nodes that need the same one share it."""

    def __init__(self, scene: Scene, losses: Losses) -> None:
        self._scene, self._losses = scene, losses
        self._rest = evaluate(scene, None, 0)
        self._made: dict[Hashable, int] = {}
        self.meshes: list[Mesh] = []
        self.origins: list[int] = []
        """For each of `meshes`, the scene's mesh that it was made from."""

    def rigid(self, node: Node, shear: Array | None) -> int:
        def change(old: Vertices) -> tuple[Vertices, bool]:
            new = replace(old, joints=None, weights=None)
            return new if shear is None else _transformed(new, shear[None]), False

        return self._make(node, None if shear is None else shear.tobytes(), change)

    def skinned(self, index: int, rig: Rig) -> int:
        """The mesh in the rig's space and in the scene's rest pose, which becomes its bind pose."""
        node = self._scene.nodes[index]
        positions = {joint: at for at, joint in enumerate(rig.joints, start=rig.has_base)}
        seats = [positions[joint] for joint in self._scene.skins[node.skin or 0].joints]
        # As in posing, the node's own matrix follows, for vertices without weights.
        own = self._rest.world_matrices[index][None]
        matrices = rig.from_world @ np.concatenate(
            [skin_matrices(self._scene, self._rest, node), own]
        )
        stays = np.allclose(matrices if rig.has_base else matrices[:-1], np.identity(4), atol=1e-6)

        def change(old: Vertices) -> tuple[Vertices, bool]:
            joints, weights = _influences(old, len(seats))
            new = replace(old, joints=np.array([*seats, 0], np.uint32)[joints], weights=weights)
            if stays:
                return new, False
            blended = sum(
                matrices[j] * w[:, None, None] for j, w in zip(joints.T, weights.T, strict=True)
            )
            if rig.tracks and not np.allclose(blended, matrices[joints[:, 0]], atol=1e-3):
                self._losses.add(
                    "skins are bound anew at rest, and bend a little differently", node.name
                )
            is_mirrored = is_skin_mirrored(matrices, replace(old, joints=joints, weights=weights))
            return _transformed(new, np.asarray(blended)), is_mirrored

        return self._make(node, (rig.skeleton, *seats, stays or matrices.tobytes()), change)

    def _make(self, node: Node, kind: Hashable, change: Change) -> int:
        origin, materials = node.mesh or 0, self._scene.materials
        transforms = [
            _PLAIN_UVS if index is None else tuple(materials[index].uv_transform)
            for index in self._scene.materials_of(node)
        ]
        key = origin, kind, *transforms
        if key not in self._made:
            self._made[key] = len(self.meshes)
            self.meshes.append(self._changed(self._scene.meshes[origin], cache(change), transforms))
            self.origins.append(origin)
        return self._made[key]

    def _changed(self, mesh: Mesh, change: Change, transforms: list[tuple[float, ...]]) -> Mesh:
        mapped = cache(with_uv_transform)

        def changed(part: Primitive, transform: tuple[float, ...]) -> Primitive:
            if part.colors is not None:
                self._losses.add("vertex colours are left out", mesh.name)
            if len(part.uv_sets) > 1:
                self._losses.add("UV sets after the first are left out", mesh.name)
            vertices, is_mirrored = change(part.vertices)
            triangles = part.triangles[:, [0, 2, 1]] if is_mirrored else part.triangles
            return Primitive(mapped(vertices, transform), triangles, part.material)

        return replace(mesh, primitives=list(map(changed, mesh.primitives, transforms)))


def _influences(vertices: Vertices, still_joint: int) -> tuple[Array, Array]:
    """Joints and weights that sum to 1, heaviest first, since Away3D stops at the first zero."""
    if vertices.joints is None or vertices.weights is None:
        return np.full((len(vertices), 1), still_joint), np.ones((len(vertices), 1))
    weights = np.where(vertices.weights > 0, vertices.weights, 0).astype(np.float64)
    width = np.count_nonzero(weights, axis=1).max(initial=1)
    order = np.argsort(-weights, axis=1, kind="stable")[:, :width]
    weights = np.take_along_axis(weights, order, axis=1)
    joints = np.take_along_axis(vertices.joints, order, axis=1).astype(int)
    joints[weights == 0] = 0
    is_still = weights[:, 0] == 0
    joints[is_still, 0], weights[is_still, 0] = still_joint, 1
    return joints, weights / weights.sum(axis=1, keepdims=True)


def _transformed(vertices: Vertices, matrices: Array) -> Vertices:
    """`matrices` are one for all vertices, or one for each."""
    linear = matrices[:, :3, :3]
    cofactors = np.cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
    cofactors *= np.sign(np.linalg.det(linear))[:, None, None]

    def moved(points: Array) -> Array:
        result: Array = (linear @ points[..., None])[..., 0] + matrices[:, :3, 3]
        return result

    def turned(normals: Array | None) -> Array | None:
        return None if normals is None else unit_rows((cofactors @ normals[..., None])[..., 0])

    targets = [
        MorphTarget(
            None if old.positions is None else moved(old.positions), turned(old.normals), old.uvs
        )
        for old in vertices.targets
    ]
    return replace(
        vertices,
        positions=moved(vertices.positions),
        normals=turned(vertices.normals),
        targets=targets,
    )
