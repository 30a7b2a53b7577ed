"""A level's terrain: all its samples, and the grid of those that are drawn."""

from __future__ import annotations

import math
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .... import _core
from ....arrays import Array
from ....files.archive import naming
from ...request import Region
from .files import LevelFiles
from .objects import LevelObject
from .placement import FARTHEST

HOLE = 255

# Two million triangles, which any viewer can take.
_MOST_SQUARES = 1024
# Every road is tried against each. Real levels have one, or a few.
_MOST_TERRAINS = 64
_OLDEST_VERSION = 3
# Any more squares from the origin, and float32 could not tell their corners apart.
_FARTHEST_SQUARE = 1 << 22


class Grid(NamedTuple):
    """Samples in world space, as C takes them. Row 0 is the south edge."""

    xs: Array
    ys: Array
    heights: Array
    layers: Array

    @property
    def cell(self) -> float:
        return float(self.xs[1] - self.xs[0])

    def height_at(self, points: Array) -> Array:
        """Bilinear, so only close to the triangles' own."""
        columns = np.interp(points[:, 0], self.xs, np.arange(len(self.xs)))
        rows = np.interp(points[:, 1], self.ys, np.arange(len(self.ys)))
        return _interpolated(self.heights, rows, columns)


@dataclass(slots=True, eq=False)
class Terrain:
    """A TerrainBlock with its .ter file."""

    block: LevelObject
    corner: Array
    """The world position of a height of 0 in the south-west."""
    spacing: float
    height_unit: float
    version: int
    heights: Array
    layers: Array
    names: list[str]

    @property
    def region(self) -> Region:
        (x, y), side = self.corner[:2].tolist(), (len(self.heights) - 1) * self.spacing
        return x, y, x + side, y + side

    def in_metres(self, heights: Array) -> Array:
        metres: Array = np.multiply(heights, self.height_unit, dtype=np.float32)
        metres += np.float32(self.corner[2])
        return metres

    def height_at(self, points: Array) -> Array:
        """For points within `region`; NaN over a hole."""
        columns, rows = ((points[:, :2] - self.corner[:2]) / self.spacing).T
        heights = self.in_metres(_interpolated(self.heights, rows, columns))
        heights[self.layers[rows.astype(int), columns.astype(int)] == HOLE] = np.nan
        return heights

    def window(self, region: Region | None) -> tuple[range, range] | None:
        """The rows and columns of the squares' corners in `region`; None if there are none."""
        west, south, east, north = self.region if region is None else region
        rows, columns = self._span(south, north, axis=1), self._span(west, east, axis=0)
        return (rows, columns) if min(len(rows), len(columns)) > 1 else None

    def grid(self, window: tuple[range, range], step: int) -> Grid:
        """Every `step`th sample and the last. It starts where that keeps the cut of the squares."""
        rows, columns = (
            np.append(np.arange(span[0] - span[0] % (2 * step), span[-1], step), span[-1])
            for span in window
        )
        return Grid(
            (self.corner[0] + columns * self.spacing).astype(np.float32),
            (self.corner[1] + rows * self.spacing).astype(np.float32),
            self.in_metres(self.heights[rows].take(columns, axis=1)),
            self.layers[rows].take(columns, axis=1),
        )

    def _span(self, low: float, high: float, axis: int) -> range:
        bounds = (np.array([low, high]) - self.corner[axis]) / self.spacing
        first, last = np.clip(bounds.round(6), 0, len(self.heights) - 1).tolist()
        return range(math.floor(first), math.ceil(last) + 1)


def usual_step(window: tuple[range, range]) -> int:
    return math.ceil((max(map(len, window)) - 1) / _MOST_SQUARES)


def read_terrains(files: LevelFiles, blocks: Sequence[LevelObject]) -> list[Terrain]:
    """A block whose file is missing or bad is a warning."""
    for block in blocks[_MOST_TERRAINS:][:1]:
        files.report.warn(
            block.fault(f"and later terrains have no ground: {_MOST_TERRAINS} is the most")
        )
    return [terrain for block in blocks[:_MOST_TERRAINS] if (terrain := _read(files, block))]


def _read(files: LevelFiles, block: LevelObject) -> Terrain | None:
    path = block.fields.text("terrainFile")
    location = files.find(path) or files.own(posixpath.basename(path))
    if location is None:
        files.report.warn(block.fault(f"has no ground: the terrain file {path!r} was not found"))
        return None
    with files.report.tolerating(), naming(location):
        parsed = _core.load_terrain(files.read(location), files.budget.limits)
        spacing = block.fields.number(
            "squareSize", 8 if parsed["version"] == _OLDEST_VERSION else 1
        )
        highest = block.fields.number("maxHeight", 2048)
        corner = block.matrix[:3, 3]
        finest = max(np.abs(corner[:2]).max() / _FARTHEST_SQUARE, 1e-3)
        if finest <= spacing < FARTHEST and abs(highest) < FARTHEST:
            del parsed["warnings"]
            return Terrain(block, corner, spacing, highest / 65536, **parsed)
        files.report.warn(
            block.fault("has no ground: its position, squareSize or maxHeight is absurd")
        )
    return None


def _interpolated(samples: Array, rows: Array, columns: Array) -> Array:
    j = rows.astype(int).clip(0, samples.shape[0] - 2)
    i = columns.astype(int).clip(0, samples.shape[1] - 2)
    east, north = columns - i, rows - j
    south_edge = samples[j, i] * (1 - east) + samples[j, i + 1] * east
    north_edge = samples[j + 1, i] * (1 - east) + samples[j + 1, i + 1] * east
    between: Array = south_edge * (1 - north) + north_edge * north
    return between
