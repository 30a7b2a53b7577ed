"""Smooth normals for meshes that store none, as Away3D derives them."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from .. import _core
from ..arrays import Array, read_only
from ..model import Mesh, MorphTarget, Vertices
from ..scene import Scene


def with_normals(scene: Scene) -> Scene:
    """A copy in which every vertex buffer has normals; `scene` itself if all have.

    A vertex gets the mean direction of its triangles, so an edge is sharp only where the file has
    split its vertices. Where a buffer gets normals, so do those of its morphs that move it.
    """
    triangles_of: defaultdict[Vertices, list[Array]] = defaultdict(list)
    for mesh in scene.meshes:
        for part in mesh.primitives:
            if part.normals is None:
                triangles_of[part.vertices].append(part.triangles)
    if not triangles_of:
        return scene
    # A mirror image turns the cross product around, and so does the other winding.
    points_inwards = (scene.axes.handedness == "left") != (scene.axes.front_face == "cw")
    smoothed = {
        vertices: _smoothed(vertices, _joined(triangles, points_inwards))
        for vertices, triangles in triangles_of.items()
    }
    return replace(scene, meshes=[_with_buffers(mesh, smoothed) for mesh in scene.meshes])


def _joined(triangles: list[Array], reverses: bool) -> Array:
    joined = np.concatenate(triangles)
    return np.ascontiguousarray(joined[:, ::-1] if reverses else joined, np.uint32)


def _smoothed(vertices: Vertices, triangles: Array) -> Vertices:
    def derive(positions: Array) -> Array:
        with np.errstate(over="ignore"):
            narrow = np.ascontiguousarray(positions, np.float32)
        return read_only(_core.derive_normals(narrow, triangles))

    def smooth(target: MorphTarget) -> MorphTarget:
        if target.positions is None or target.normals is not None:
            return target
        return replace(target, normals=derive(target.positions))

    targets = [smooth(target) for target in vertices.targets]
    return replace(vertices, normals=derive(vertices.positions), targets=targets)


def _with_buffers(mesh: Mesh, buffers: dict[Vertices, Vertices]) -> Mesh:
    parts = [
        replace(part, vertices=buffers.get(part.vertices, part.vertices))
        for part in mesh.primitives
    ]
    return replace(mesh, primitives=parts)
