"""The box around what is drawn, found without flattening it."""

import numpy as np

from .. import _core
from ..arrays import Array
from ..model import IDENTITY, Lod
from ..scene import Scene
from .flattening import draw_list, mesh_of, prototype, used_points
from .posing import Pose, packed_rows, pose_vertices

Box = list[list[float]]

_POINTS_AT_ONCE = 1 << 20


def bounds(scene: Scene, lod: int | Lod, pose: Pose) -> Array | None:
    """`flatten(...).bounds`, with no copy of the meshes that are only moved or repeated."""
    parts, boxes = [], []
    for index, copies in draw_list(scene, lod, pose).items():
        mesh = mesh_of(scene, index)
        if copies is not None:
            one, matrices = prototype(scene, pose, index, copies)
            boxes.append(_box_of_copies(used_points(one), matrices))
        elif scene.nodes[index].skin is None and not mesh.morphs:
            world = pose.world_matrices[index]
            parts += [_part(each.positions, each.triangles, world) for each in mesh.primitives]
        else:
            posed = {v: pose_vertices(scene, pose, index, v).positions for v in mesh.vertex_buffers}
            own = (
                _part(posed[each.vertices], each.triangles, IDENTITY) for each in mesh.primitives
            )
            boxes.append(_core.bounds(*own))
    corners = [corner for box in [*boxes, _core.bounds(*parts)] for corner in box or ()]
    axes = list(zip(*corners, strict=True))
    return np.array([list(map(min, axes)), list(map(max, axes))], np.float32) if axes else None


def _part(positions: Array, triangles: Array, matrix: Array) -> tuple[Array, Array, Array]:
    precision = np.float64 if positions.dtype == np.float64 else np.float32
    return packed_rows(positions, precision), packed_rows(triangles, triangles.dtype), matrix


def _box_of_copies(points: Array, matrices: Array) -> Box | None:
    with np.errstate(all="ignore"):
        matrices = matrices[np.isfinite(matrices.astype(np.float32)).all(axis=(1, 2))]
    if not len(points) or not len(matrices):
        return None
    return [
        [sign * _furthest(points, sign * matrices[:, axis]) for axis in range(3)]
        for sign in (-1, 1)
    ]


def _furthest(points: Array, rows: Array) -> float:
    """The greatest `row . (point, 1)`. Only copies whose own box reaches further are measured."""
    low, high = points.min(axis=0), points.max(axis=0)
    reaches = np.maximum(rows[:, :3] * low, rows[:, :3] * high).sum(axis=1) + rows[:, 3]
    chosen, best = reaches.argmax(keepdims=True), -np.inf
    while len(chosen):
        best = max(best, (points @ rows[chosen, :3].T + rows[chosen, 3]).max())
        reaches[chosen] = -np.inf
        is_open = reaches > best + abs(best) * np.finfo(np.float32).eps
        rows, reaches = rows[is_open], reaches[is_open]
        chosen = np.argsort(-reaches)[: _POINTS_AT_ONCE // len(points) + 1]
    return min(float(best), float(np.finfo(np.float32).max))
