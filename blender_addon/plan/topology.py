# SPDX-License-Identifier: GPL-3.0-or-later
"""The arrays of a mesh in a form that Blender accepts, so that it need not validate them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

import shapeio

from . import maths
from .maths import Array


@dataclass(slots=True, eq=False)
class Topology:
    """Blender's vertices and faces, in terms of the rows of a mesh's joined vertex buffers."""

    points: Array | slice
    """The row of each vertex."""
    corners: Array
    """(faces, 3): the row of each corner."""
    faces: Array
    """(faces, 3): the vertex of each corner."""
    primitives: Array
    """The primitive of each face."""
    broken_count: int
    """How many triangles were left out for lack of a usable position."""


def joined(
    buffers: Sequence[shapeio.Vertices],
    pick: Callable[[shapeio.Vertices], Array | None],
    default: Sequence[float],
) -> Array | None:
    """One attribute of all buffers as float32, with `default` wherever a buffer has less."""
    arrays = [pick(vertices) for vertices in buffers]
    if all(array is None for array in arrays):
        return None
    result = np.empty((sum(map(len, buffers)), len(default)), np.float32)
    end = 0
    for vertices, array in zip(buffers, arrays, strict=True):
        rows = result[end : (end := end + len(vertices))]
        if array is None or array.shape[1] < len(default):
            rows[:] = default
        if array is not None:
            rows[:, : array.shape[1]] = array
    return result


def influences(vertices: shapeio.Vertices, joint_count: int) -> tuple[Array, Array]:
    """Joints, and weights that sum to 1. A vertex without any gets the joint `joint_count`."""
    if vertices.joints is None or vertices.weights is None:
        return np.full((len(vertices), 1), joint_count), np.ones((len(vertices), 1), np.float32)
    joints = vertices.joints.astype(np.int32)
    weights = np.maximum(maths.zeroed(vertices.weights), 0).astype(np.float32)
    totals = weights @ np.ones(weights.shape[1], np.float32)
    loose = totals < np.finfo(np.float32).tiny
    joints[loose, 0], weights[loose, 0], totals[loose] = joint_count, 1, 1
    return joints, weights / totals[:, None]


def topology(mesh: shapeio.Mesh, positions: Array, merge_by: Sequence[Array]) -> Topology:
    """Faces with three distinct, usable vertices, no two on the same three, and no loose vertex.

    Rows that agree in all of `merge_by`, if any are given, become one vertex.
    """
    buffers = mesh.vertex_buffers
    starts = dict(zip(buffers, np.cumsum([0, *map(len, buffers)]).tolist(), strict=False))
    parts = [part.triangles.astype(np.int32) + starts[part.vertices] for part in mesh.primitives]
    corners = np.concatenate(parts or [np.empty((0, 3), np.int32)])
    primitives = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
    faces = _first_equal_rows(np.hstack(merge_by))[corners] if merge_by else corners

    a, b, c = faces.T
    keep, broken_count = (a != b) & (b != c) & (a != c), 0
    if not maths.are_all_usable(positions):
        is_placed = maths.is_usable(positions)[faces].all(axis=1)
        keep, broken_count = keep & is_placed, int((~is_placed).sum())
    if not keep.all():
        faces, corners, primitives = faces[keep], corners[keep], primitives[keep]
    points, faces = _vertices(faces, len(positions))
    return Topology(points, corners, faces, primitives, broken_count)


def _first_equal_rows(table: Array) -> Array:
    rows = np.ascontiguousarray(table + 0.0)  # adding zero makes -0.0 the same as 0.0
    keys = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
    result: Array = firsts[inverse].astype(np.int32)
    return result


def _vertices(faces: Array, row_count: int) -> tuple[Array | slice, Array]:
    """The rows in use, and `faces` in terms of them.

    Blender takes a second face on the same vertices for an error, so twins get their own.
    """
    ranks = _twin_ranks(faces, row_count)
    if ranks is not None:
        copies, renumbered = np.unique(faces + ranks[:, None] * row_count, return_inverse=True)
        return copies % row_count, renumbered.reshape(-1, 3)
    is_used = np.zeros(row_count, bool)
    is_used[faces.ravel()] = True
    if is_used.all():
        return slice(None), faces
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[faces]


def _twin_ranks(faces: Array, row_count: int) -> Array | None:
    """For each face, how many earlier ones have the same vertices; None if that is never so."""
    a, b, c = faces.T
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    # The product can wrap. Faces that then look alike merely get vertices of their own.
    keys = (low.astype(np.int64) * row_count + (a ^ b ^ c ^ low ^ high)) * row_count + high
    ordered = np.sort(keys)
    is_first = np.concatenate([[True], ordered[1:] != ordered[:-1]])
    if is_first.all():
        return None
    places = np.arange(len(keys))
    ranks = np.empty(len(keys), np.int64)
    ranks[np.argsort(keys, kind="stable")] = places - np.maximum.accumulate(places * is_first)
    return ranks
