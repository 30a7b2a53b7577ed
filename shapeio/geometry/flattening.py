"""Everything that is drawn, as one mesh."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from ..arrays import Array
from ..model import IDENTITY, Lod, Vertices
from ..text import counted
from .posing import Pose, packed_rows, pose_vertices

if TYPE_CHECKING:
    from ..scene import Scene

_DRAWN_ROLES = frozenset({"model", "ground", "water"})


@dataclass(slots=True, eq=False, repr=False)
class Flat:
    """World-space geometry, in the axes and winding of its scene.

    Each instance adds each of its vertex buffers once, whole and in order.
    """

    positions: Array
    """(n, 3) float32."""
    normals: Array
    """(n, 3) float32, of unit length; zeros where the file has none."""
    uvs: Array
    """(n, 2) float32, the first set; zeros where the file has none."""
    triangles: Array
    """(m, 3) uint32."""
    materials: Array
    """(m,) int32: the material of each triangle, or -1."""
    nodes: Array
    """(m,) int32: the node that each triangle came from."""

    @property
    def bounds(self) -> Array | None:
        """(2, 3): the least and greatest of the finite vertices that triangles use."""
        is_used = np.zeros(len(self.positions), bool)
        is_used[self.triangles] = True
        points = self.positions[is_used & np.isfinite(self.positions).all(axis=1)]
        return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else None

    def __repr__(self) -> str:
        vertices = counted(len(self.positions), "vertex", "vertices")
        return f"<Flat: {vertices}, {counted(len(self.triangles), 'triangle')}>"


def drawn_nodes(scene: Scene, lod: int | Lod) -> list[int]:
    """The nodes with a mesh that `lod` shows."""
    chosen = _lod_index(scene, lod)
    shares_common_nodes = chosen is None or scene.lods[chosen].kind == "visible"
    return [
        index
        for index, node in enumerate(scene.nodes)
        if node.mesh is not None
        and (
            shares_common_nodes and node.role in _DRAWN_ROLES
            if node.lod is None
            else node.lod == chosen
        )
    ]


def _lod_index(scene: Scene, lod: int | Lod) -> int | None:
    if isinstance(lod, Lod):
        return scene.lods.index(lod)
    visible: list[int | None] = [i for i, each in enumerate(scene.lods) if each.kind == "visible"]
    try:
        return (visible or [None])[lod]
    except IndexError:
        available = counted(len(visible) or 1, "visible LOD")
        raise IndexError(f"there is no LOD {lod}: the scene has {available}") from None


def flatten(scene: Scene, lod: int | Lod, pose: Pose) -> Flat:
    """The meshes of `lod` in `pose`."""
    instances = [
        (index, scene.meshes[mesh_index])
        for index in drawn_nodes(scene, lod)
        if (mesh_index := scene.nodes[index].mesh) is not None
    ]
    flat = _allocate(
        sum(mesh.vertex_count for _, mesh in instances),
        sum(mesh.triangle_count for _, mesh in instances),
    )
    vertex_end = triangle_end = 0
    for index, mesh in instances:
        placed = {}
        for vertices in mesh.vertex_buffers:
            posed = pose_vertices(scene, pose, index, vertices)
            rows = slice(vertex_end, vertex_end := vertex_end + len(vertices))
            placed[vertices] = rows.start, [0, 2, 1] if posed.is_mirrored else slice(None)
            flat.positions[rows] = posed.positions
            if posed.normals is not None:
                flat.normals[rows] = posed.normals
            if posed.uvs is not None:
                with np.errstate(all="ignore"):
                    flat.uvs[rows] = posed.uvs

        materials = scene.materials_of(scene.nodes[index])
        for primitive, material in zip(mesh.primitives, materials, strict=True):
            first_vertex, corners = placed[primitive.vertices]
            rows = slice(triangle_end, triangle_end := triangle_end + len(primitive.triangles))
            flat.triangles[rows] = primitive.triangles[:, corners]
            flat.triangles[rows] += first_vertex
            flat.materials[rows] = -1 if material is None else material
            flat.nodes[rows] = index
    return flat


def bounds(scene: Scene, lod: int | Lod, pose: Pose) -> Array | None:
    """`flatten(...).bounds`, with no copy of the meshes that are only moved."""
    parts, boxes = [], []
    for index in drawn_nodes(scene, lod):
        node = scene.nodes[index]
        assert node.mesh is not None
        mesh = scene.meshes[node.mesh]
        if node.skin is None and not mesh.morphs:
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
    return packed_rows(positions, positions.dtype), packed_rows(triangles, triangles.dtype), matrix


def gather(
    scene: Scene,
    lod: int | Lod,
    attribute: Callable[[Vertices], Array | None],
    default: tuple[float, ...],
) -> Array:
    """float32 rows of an attribute that `Flat` lacks, in the order of its vertices."""

    @cache
    def rows(vertices: Vertices) -> Array:
        values = attribute(vertices)
        return np.broadcast_to(default, (len(vertices), len(default))) if values is None else values

    meshes = (scene.nodes[index].mesh for index in drawn_nodes(scene, lod))
    buffers = (v for mesh in meshes if mesh is not None for v in scene.meshes[mesh].vertex_buffers)
    return np.concatenate([np.empty((0, len(default))), *map(rows, buffers)], dtype=np.float32)


def _allocate(vertex_count: int, triangle_count: int) -> Flat:
    return Flat(
        positions=np.empty((vertex_count, 3), np.float32),
        normals=np.zeros((vertex_count, 3), np.float32),
        uvs=np.zeros((vertex_count, 2), np.float32),
        triangles=np.empty((triangle_count, 3), np.uint32),
        materials=np.empty(triangle_count, np.int32),
        nodes=np.empty(triangle_count, np.int32),
    )
