"""`load_heights`: the ground of a whole map as one array."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..archive import naming
from ..arrays import Array
from ..limits import DEFAULT_LIMITS, Limits
from ..loading import Source, as_location
from .budget import Budget
from .loading import required_layout
from .reading import Progress, Reader, TileRange
from .tiles import CHUNK_SIZE, TILE_SIZE, GroundTile, Place


@dataclass(slots=True, eq=False, repr=False)
class HeightField:
    """Heights one unit apart. numpy and matplotlib take it as the array itself."""

    heights: Array
    """(rows along z, columns along x) float32; NaN where there is no ground."""
    origin: tuple[int, int]
    """The world x and z of `heights[0, 0]`."""
    warnings: list[str]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """For matplotlib's `imshow`, which then shows the map from above in world units."""
        (x, z), (rows, columns) = self.origin, self.heights.shape
        return x - 0.5, x + columns - 0.5, z + rows - 0.5, z - 0.5

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.heights, dtype) if copy else np.asarray(self.heights, dtype)

    def __repr__(self) -> str:
        return "<HeightField: {} x {} from x={}, z={}>".format(*self.heights.shape, *self.origin)


def load_heights(
    source: Source,
    *,
    tiles: TileRange | None = None,
    name: str | None = None,
    progress: Progress | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> HeightField:
    """The heights of a map, over the rectangle that its ground covers. See `load_map`."""
    location = as_location(source, limits)
    with naming(location):
        budget = Budget(limits)
        reader = Reader(required_layout(location, budget, name), tiles, budget)
        reader.reserve({"trn"})
        grids = {
            tile.place: _without_holes(tile)
            for tile in reader.tiles({"trn"}, progress)
            if isinstance(tile, GroundTile) and not tile.is_placeholder
        }
        return HeightField(*_stitched(grids, budget), reader.report.warnings())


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
