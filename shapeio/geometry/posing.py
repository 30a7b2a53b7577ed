"""A scene at one moment: its animated properties, and its vertices in world space."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from ..arrays import Array, unit_rows
from ..model import Animation, MorphTarget, Node, Vertices
from ..model.transforms import compose, decompose

if TYPE_CHECKING:
    from ..scene import Scene

_TRANSFORM_PATHS = ("translation", "rotation", "scale")


@dataclass(slots=True, eq=False)
class Pose:
    """Every property that a clip can drive."""

    local_matrices: Array
    """(nodes, 4, 4)."""
    world_matrices: Array
    """(nodes, 4, 4)."""
    visibility: Array
    """(nodes,), from 0 to 1."""
    morph_weights: list[Array]
    """For each mesh, (morphs,)."""
    uv_transforms: Array
    """(materials, 6)."""
    _morphed: dict[Vertices, MorphTarget] = field(default_factory=dict, repr=False)
    """Instances share their mesh's weights, so each buffer is morphed once."""


@dataclass(slots=True, eq=False)
class PosedVertices:
    """One vertex buffer of one instance, in world space."""

    positions: Array
    normals: Array | None
    uvs: Array | None
    is_mirrored: bool
    """If so, its triangles wind the other way."""


def evaluate(scene: Scene, clip: Animation | None, time: float) -> Pose:
    """The pose at `time` seconds into `clip`, or at rest."""
    if math.isnan(time):
        raise ValueError("time must be a number")
    matrices = np.array([node.matrix for node in scene.nodes], np.float64).reshape(-1, 4, 4)
    visibility = np.array([node.visible for node in scene.nodes], np.float64)
    weights = [np.array([morph.weight for morph in mesh.morphs]) for mesh in scene.meshes]
    uv_transforms = np.array([m.uv_transform for m in scene.materials], np.float64).reshape(-1, 6)

    if clip is not None:
        parts = dict(zip(_TRANSFORM_PATHS, decompose(matrices), strict=True))
        properties = {**parts, "visibility": visibility, "uv_transform": uv_transforms}
        moved = np.zeros(len(matrices), bool)
        for channel in clip.channels:
            if channel.target is None:
                continue
            if channel.path == "weight":
                weights[channel.target][channel.morph] = channel.sample(time)
                continue
            properties[channel.path][channel.target] = channel.sample(time)
            if channel.path in parts:
                moved[channel.target] = True
        matrices[moved] = compose(*(part[moved] for part in parts.values()))

    parents = np.array([-1 if n.parent is None else n.parent for n in scene.nodes], np.int32)
    worlds = _core.world_matrices(matrices.reshape(-1, 16), parents).reshape(-1, 4, 4)
    return Pose(matrices, worlds, visibility, weights, uv_transforms)


def pose_vertices(
    scene: Scene, pose: Pose, node_index: int, vertices: Vertices, world: Array | None = None
) -> PosedVertices:
    """`vertices`, a buffer of the node's mesh, morphed and then skinned or moved.

    `world` moves them in place of the node's own matrix.
    """
    node = scene.nodes[node_index]
    assert node.mesh is not None
    world = pose.world_matrices[node_index] if world is None else world
    # Files hold NaNs and huge numbers; they pass through without numpy's complaints.
    with np.errstate(all="ignore"):
        if vertices not in pose._morphed:
            pose._morphed[vertices] = _morph(vertices, pose.morph_weights[node.mesh])
        morphed = pose._morphed[vertices]
        positions, normals, uvs = morphed.positions, morphed.normals, morphed.uvs
        assert positions is not None

        if node.skin is not None and vertices.joints is not None and vertices.weights is not None:
            matrices = skin_matrices(scene, pose, node)
            columns = np.concatenate([matrices, world[None]]).transpose(0, 2, 1).reshape(-1, 16)
            positions, normals = _core.skin(
                packed_rows(positions),
                None if normals is None else packed_rows(normals),
                packed_rows(vertices.joints, vertices.joints.dtype),
                packed_rows(vertices.weights),
                np.require(columns, np.float32, ["C", "A"]),
            )
            return PosedVertices(positions, normals, uvs, is_skin_mirrored(matrices, vertices))

        linear = world[:3, :3]
        cofactors = np.cross(linear[[1, 2, 0]], linear[[2, 0, 1]])
        is_mirrored = bool(linear[0] @ cofactors[0] < 0)
        positions = (positions.astype(np.float64) @ linear.T + world[:3, 3]).astype(np.float32)
        if normals is not None:
            turned = normals.astype(np.float64) @ (-cofactors if is_mirrored else cofactors).T
            normals = unit_rows(turned).astype(np.float32)
        return PosedVertices(positions, normals, uvs, is_mirrored)


def skin_matrices(scene: Scene, pose: Pose, node: Node) -> Array:
    """(joints, 4, 4): what each joint of a skinned node does to its stored vertices."""
    assert node.skin is not None
    skin = scene.skins[node.skin]
    matrices: Array = pose.world_matrices[skin.joints] @ skin.inverse_binds.astype(np.float64)
    return matrices


def is_skin_mirrored(matrices: Array, vertices: Vertices) -> bool:
    """Whether most of the weight of `vertices` lies on joints that mirror them."""
    signs = np.sign(np.linalg.det(matrices[:, :3, :3]))
    if vertices.joints is None or vertices.weights is None or not (signs < 0).any():
        return False
    return bool(np.nansum(signs[vertices.joints] * vertices.weights) < 0)


def _morph(vertices: Vertices, weights: Array) -> MorphTarget:
    base = MorphTarget(vertices.positions, vertices.normals, next(iter(vertices.uv_sets), None))
    result = MorphTarget(base.positions, base.normals, base.uvs)
    for index in np.flatnonzero(weights):
        for name in ("positions", "normals", "uvs"):
            start, end = getattr(base, name), getattr(vertices.targets[index], name)
            if start is not None and end is not None:
                setattr(result, name, getattr(result, name) + float(weights[index]) * (end - start))
    return result


def packed_rows(array: Array, dtype: np.typing.DTypeLike = np.float32) -> Array:
    """`array` as the kernels take it. Interleaved and unaligned views need no copy."""
    if (dtype := np.dtype(dtype)).kind == "i" or dtype == np.uint64:
        dtype = np.uint32  # a scene that is built by hand has int64, or int32 on Windows
    is_packed = array.strides[0] >= 0 and array.strides[-1] == array.itemsize
    return np.asarray(array, dtype, "K" if is_packed and array.dtype == dtype else "C")
