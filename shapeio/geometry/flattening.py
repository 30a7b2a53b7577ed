"""Everything that is drawn, as one mesh."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array, unit_rows
from ..limits import check_limit
from ..model import IDENTITY, Lod, Mesh, Vertices
from ..scene import Scene
from ..text import counted
from .instancing import inverse, placements
from .posing import Pose, pose_vertices

_DRAWN_ROLES = frozenset({"model", "ground", "water", "marker"})

DrawList = dict[int, Array | None]
"""Nodes with a mesh, each with the world matrices of its copies if `instances` repeat it."""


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
        points = used_points(self)
        return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else None

    def __repr__(self) -> str:
        vertices = counted(len(self.positions), "vertex", "vertices")
        return f"<Flat: {vertices}, {counted(len(self.triangles), 'triangle')}>"


def used_points(flat: Flat) -> Array:
    """The finite positions that triangles use."""
    is_used = np.zeros(len(flat.positions), bool)
    is_used[flat.triangles] = True
    points: Array = flat.positions[is_used & np.isfinite(flat.positions).all(axis=1)]
    return points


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
    except TypeError:
        raise TypeError(f"lod must be a number or one of scene.lods, not {lod!r}") from None


def draw_list(scene: Scene, lod: int | Lod, pose: Pose) -> DrawList:
    nodes = drawn_nodes(scene, lod)
    copies = placements(scene, pose, nodes)
    return {index: copies.get(index) for index in nodes}


def mesh_of(scene: Scene, node: int) -> Mesh:
    """That of a node which is drawn."""
    mesh = scene.nodes[node].mesh
    assert mesh is not None
    return scene.meshes[mesh]


def flatten(scene: Scene, lod: int | Lod, pose: Pose) -> Flat:
    """The meshes of `lod` in `pose`."""
    return flatten_listed(scene, draw_list(scene, lod, pose), pose)


def flatten_listed(scene: Scene, drawn: DrawList, pose: Pose) -> Flat:
    sizes = {}
    for index, copies in drawn.items():
        mesh, count = mesh_of(scene, index), 1 if copies is None else len(copies)
        sizes[index] = mesh.vertex_count * count, mesh.triangle_count * count
    if any(copies is not None for copies in drawn.values()):  # or else loading has counted them
        what = "the geometry of all instances (load a region, or leave the forest out)"
        check_limit(scene.limits, "expanded_items", sum(map(sum, sizes.values())), what)

    flat = _allocate(sum(v for v, _ in sizes.values()), sum(t for _, t in sizes.values()))
    vertex_end = triangle_end = 0
    for index, (vertex_count, triangle_count) in sizes.items():
        vertices = slice(vertex_end, vertex_end := vertex_end + vertex_count)
        triangles = slice(triangle_end, triangle_end := triangle_end + triangle_count)
        window = _window(flat, vertices, triangles)
        if (copies := drawn[index]) is None:
            _fill(window, scene, pose, index)
        else:
            _repeat(window, *prototype(scene, pose, index, copies))
        window.triangles += vertices.start
    return flat


def prototype(scene: Scene, pose: Pose, index: int, copies: Array) -> tuple[Flat, Array]:
    """The posed mesh of a repeated node, and the matrices that take it to each of its `copies`."""
    mesh = mesh_of(scene, index)
    flat = _allocate(mesh.vertex_count, mesh.triangle_count)
    if scene.nodes[index].skin is None:
        _fill(flat, scene, pose, index, IDENTITY)
        return flat, copies
    _fill(flat, scene, pose, index)  # Joints lead straight to world space.
    return flat, copies @ inverse(pose.world_matrices[index])


def _fill(flat: Flat, scene: Scene, pose: Pose, index: int, world: Array | None = None) -> None:
    """Write the mesh of one node into a `flat` of just its size."""
    mesh = mesh_of(scene, index)
    placed, end = {}, 0
    for vertices in mesh.vertex_buffers:
        posed = pose_vertices(scene, pose, index, vertices, world)
        rows = slice(end, end := end + len(vertices))
        placed[vertices] = rows.start, [0, 2, 1] if posed.is_mirrored else slice(None)
        flat.positions[rows] = posed.positions
        if posed.normals is not None:
            flat.normals[rows] = posed.normals
        if posed.uvs is not None:
            with np.errstate(all="ignore"):
                flat.uvs[rows] = posed.uvs

    materials, end = scene.materials_of(scene.nodes[index]), 0
    for primitive, material in zip(mesh.primitives, materials, strict=True):
        first_vertex, corners = placed[primitive.vertices]
        rows = slice(end, end := end + len(primitive.triangles))
        flat.triangles[rows] = primitive.triangles[:, corners]
        flat.triangles[rows] += first_vertex
        flat.materials[rows] = -1 if material is None else material
    flat.nodes[:] = index


def _repeat(flat: Flat, one: Flat, matrices: Array) -> None:
    """Write `one` into `flat` once for each matrix."""

    def rows(name: str) -> Array:
        """A view with an axis for the copies."""
        view: Array = getattr(flat, name).reshape(len(matrices), *getattr(one, name).shape)
        return view

    linear = matrices[:, :3, :3]
    with np.errstate(all="ignore"):
        cofactors = np.cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
        is_mirrored = np.einsum("ij,ij->i", linear[:, 0], cofactors[:, 0]) < 0
        cofactors[is_mirrored] *= -1
        rows("positions")[:] = one.positions @ linear.swapaxes(1, 2) + matrices[:, None, :3, 3]
        rows("normals")[:] = unit_rows(one.normals @ cofactors.swapaxes(1, 2))
    for name in "uvs", "triangles", "materials", "nodes":
        rows(name)[:] = getattr(one, name)
    triangles = rows("triangles")
    triangles[is_mirrored] = one.triangles[:, [0, 2, 1]]
    triangles += (np.arange(len(matrices)) * len(one.positions)).astype(np.uint32)[:, None, None]


def gather(
    scene: Scene,
    lod: int | Lod | DrawList,
    attribute: Callable[[Vertices], Array | None],
    default: tuple[float, ...],
) -> Array:
    """float32 rows of an attribute that `Flat` lacks, in the order of its vertices."""

    @cache
    def rows(vertices: Vertices) -> Array:
        values = attribute(vertices)
        return np.broadcast_to(default, (len(vertices), len(default))) if values is None else values

    drawn = lod if isinstance(lod, dict) else draw_list(scene, lod, scene.pose())
    pieces: list[Array] = [np.empty((0, len(default)))]
    for index, copies in drawn.items():
        own = [rows(vertices) for vertices in mesh_of(scene, index).vertex_buffers]
        pieces += own if copies is None else own * len(copies)
    return np.concatenate(pieces, dtype=np.float32)


def _window(flat: Flat, vertices: slice, triangles: slice) -> Flat:
    per_vertex = (each[vertices] for each in (flat.positions, flat.normals, flat.uvs))
    per_triangle = (each[triangles] for each in (flat.triangles, flat.materials, flat.nodes))
    return Flat(*per_vertex, *per_triangle)


def _allocate(vertex_count: int, triangle_count: int) -> Flat:
    return Flat(
        positions=np.empty((vertex_count, 3), np.float32),
        normals=np.zeros((vertex_count, 3), np.float32),
        uvs=np.zeros((vertex_count, 2), np.float32),
        triangles=np.empty((triangle_count, 3), np.uint32),
        materials=np.empty(triangle_count, np.int32),
        nodes=np.empty(triangle_count, np.int32),
    )
