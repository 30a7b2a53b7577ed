"""Roads and rivers as bands: cross-sections along a curve through their nodes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from .... import _core
from ....arrays import Array, read_only
from ....model import Primitive, Vertices
from .objects import LevelObject
from .placement import FARTHEST, number_rows
from .stage import LevelStage, touches

DEPTH = 4
"""The column of a node, after its position and width and before its normal."""

_DEFAULT_NODE = 0, 0, 0, 0, 0, 0, 0, 1
# Curves get coarser where a level has so many nodes that they would exceed the first.
_MOST_SECTIONS, _MOST_PIECES = 400_000, 32
# A region keeps whole pieces, so there they are about this short.
_MOST_OVERHANG = 8.0


class Paths(NamedTuple):
    """Objects that have nodes, with all of those in one array."""

    objects: list[LevelObject]
    nodes: Array
    """(n, 8) in world space."""
    counts: Array

    def column(self, key: str, default: float, least: float = -math.inf) -> Array:
        """A field of each object."""
        return np.maximum([each.fields.number(key, default) for each in self.objects], least)


class Band(NamedTuple):
    """Cross-sections, of which those of one path follow each other."""

    left: Array
    right: Array
    up: Array
    mapping: Array
    """(n, 3): u at the left, u at the right, and v."""
    depth: Array
    path: Array

    def part(self, rows: slice | Array) -> Band:
        return Band(*(array[rows] for array in self))

    def pieces(self, stage: LevelStage) -> Array:
        """The first section of each piece that reaches into the stage's region."""
        is_piece = self.path[1:] == self.path[:-1]
        if stage.request.region is not None:
            corners = self.left[:-1], self.left[1:], self.right[:-1], self.right[1:]
            is_piece &= touches(stage.request.region, np.min(corners, 0), np.max(corners, 0))
        return np.flatnonzero(is_piece)


def read_paths(stage: LevelStage, objects: Sequence[LevelObject]) -> Paths:
    """An object whose nodes are not numbers is a warning."""
    arrays = list(map(_nodes_of, objects))
    counts = np.array([1 if rows is None else len(rows) for rows in arrays], np.intp)
    stage.budget.spend("memory_bytes", 64 * int(counts.sum()), "the nodes of the level's roads")
    nodes, end = np.tile(np.array(_DEFAULT_NODE, float), (counts.sum(), 1)), 0
    for each, rows, count in zip(objects, arrays, counts.tolist(), strict=True):
        own = nodes[end : (end := end + count)]
        if rows is None:
            own[:] = np.nan
            continue
        width = 8 if rows.shape[1] >= 8 else min(rows.shape[1], DEPTH + 1)
        own[:, :width] = rows[:, :width]
        if each.frame is not None:
            own[:, :3] = own[:, :3] @ each.frame[:3, :3].T + each.frame[:3, 3]
            own[:, 5:] = own[:, 5:] @ each.frame[:3, :3].T

    owners, is_good = np.arange(len(objects)).repeat(counts), np.ones(len(objects), bool)
    is_good[owners[np.nonzero(~(np.abs(nodes) < FARTHEST))[0]]] = False
    for each in compress(objects, ~is_good):
        stage.report.warn(each.fault("is skipped: its nodes are not rows of 4 or 8 numbers"))
    return Paths(list(compress(objects, is_good)), nodes[is_good[owners]], counts[is_good])


def _nodes_of(path: LevelObject) -> Array | None:
    """A looped one ends with its first node again."""
    given = path.entry.get("nodes", path.fields.get("nodes"))
    rows = number_rows([] if given is None else given, 4)
    if rows is not None and len(rows) > 2 and path.is_set("looped"):
        return np.vstack([rows, rows[0]])
    return rows


def trace(stage: LevelStage, paths: Paths, longest_piece: float = math.inf) -> Band:
    """Seen from above, the texture is upright for someone who travels along a path."""
    if stage.request.region is not None:
        longest_piece = min(longest_piece, _MOST_OVERHANG)
    angles = np.radians(paths.column("breakAngle", 3, least=1))
    most = min(max(_MOST_SECTIONS // max(len(paths.nodes), 1), 1), _MOST_PIECES)
    traced = _core.trace_paths(
        paths.nodes,
        paths.counts.astype(np.uint32),
        angles,
        longest_piece,
        most,
        stage.budget.limits,
    )
    distances, path = traced.pop("distance"), traced["path"]
    mapping = np.zeros((len(path), 3), np.float32)
    mapping[:, 1] = 1
    mapping[:, 2] = distances / -paths.column("textureLength", 5, least=0.1)[path]
    return Band(mapping=mapping, **traced)


def each_band(
    stage: LevelStage, objects: Sequence[LevelObject]
) -> Iterator[tuple[LevelObject, Band]]:
    paths = read_paths(stage, objects)
    band = trace(stage, paths)
    starts = np.searchsorted(band.path, np.arange(len(paths.objects) + 1)).tolist()
    for index, each in enumerate(paths.objects):
        yield each, band.part(slice(starts[index], starts[index + 1]))


def ribbon(band: Band, pieces: Array, material: int | None = None) -> Primitive:
    """Two triangles for each of `pieces`."""
    is_used = np.zeros(len(band.path), bool)
    is_used[pieces] = is_used[pieces + 1] = True
    if not is_used.all():
        band, pieces = band.part(is_used), np.cumsum(is_used)[pieces] - 1
    vertices = Vertices(
        read_only(np.hstack([band.left, band.right], dtype=np.float32).reshape(-1, 3)),
        read_only(np.hstack([band.up, band.up], dtype=np.float32).reshape(-1, 3)),
        uv_sets=[read_only(band.mapping.take([0, 2, 1, 2], axis=1).reshape(-1, 2))],
    )
    triangles = 2 * pieces.astype(np.uint32)[:, None] + np.array([0, 1, 3, 0, 3, 2], np.uint32)
    return Primitive(vertices, read_only(triangles.reshape(-1, 3)), material)


def unit(vectors: Array) -> Array:
    units: Array = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
    return units
