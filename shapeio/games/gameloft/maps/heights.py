"""The ground of all of a map's tiles as one array."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ...maps.budget import Budget
from ...maps.heights import HeightField
from ...request import Request
from .loading import FoundMap
from .reading import Reader
from .tiles import CHUNK_SIZE, TILE_SIZE, GroundTile, Place


def read_heights(found: FoundMap, request: Request) -> HeightField:
    """The heights over the rectangle that the map's ground covers."""
    reader = Reader(found.layout, request.tiles, found.budget)
    reader.reserve({"trn"})
    grids = {
        tile.place: _without_holes(tile)
        for tile in reader.tiles({"trn"}, request.progress)
        if isinstance(tile, GroundTile) and not tile.is_placeholder
    }
    return HeightField(*_stitched(grids, found.budget), reader.report.warnings())


def _without_holes(tile: GroundTile) -> Array:
    """A copy of the heights, with NaN for each sample that no drawn square touches."""
    if not tile.holes.any():
        return tile.heights.copy()
    gaps = np.pad(tile.holes.repeat(CHUNK_SIZE, 0).repeat(CHUNK_SIZE, 1), 1, constant_values=True)
    is_unused = gaps[:-1, :-1] & gaps[:-1, 1:] & gaps[1:, :-1] & gaps[1:, 1:]
    return np.where(is_unused, np.float32("nan"), tile.heights)


def _stitched(grids: dict[Place, Array], budget: Budget) -> tuple[Array, tuple[int, int]]:
    """Where neighbours disagree about their shared edge, the higher one shows."""
    if not grids:
        return np.empty((0, 0), np.float32), (0, 0)
    xs, zs = zip(*grids, strict=True)
    first_x, first_z = min(xs), min(zs)
    rows, columns = (max(zs) - first_z + 1) * TILE_SIZE + 1, (max(xs) - first_x + 1) * TILE_SIZE + 1
    budget.spend("memory_bytes", rows * columns * 4, "the array that spans the map's tiles")
    heights = np.full((rows, columns), np.nan, np.float32)
    for (x, z), grid in grids.items():
        row, column = (z - first_z) * TILE_SIZE, (x - first_x) * TILE_SIZE
        window = heights[row : row + TILE_SIZE + 1, column : column + TILE_SIZE + 1]
        np.fmax(window, grid, out=window)
    return heights, (first_x * TILE_SIZE, first_z * TILE_SIZE)
