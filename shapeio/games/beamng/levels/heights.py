"""`load_heights` for a level."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ....errors import UnsupportedError
from ...maps.heights import HeightField
from ...request import Request
from .files import LevelFiles
from .finding import Level
from .prefabs import placed_objects
from .terrain import HOLE, read_terrains


def read_heights(level: Level, request: Request) -> HeightField:
    """Those of the largest terrain, since two need not share a grid."""
    files = LevelFiles(level, request)
    blocks = [each for each in placed_objects(files, level.entry) if each.kind == "terrainblock"]
    terrains = read_terrains(files, blocks)
    if not terrains:
        causes = "".join(f"; {each}" for each in files.report.warnings()[-3:])
        raise UnsupportedError(f"the level has no terrain that can be read{causes}")
    terrain = max(terrains, key=lambda each: len(each.heights) * each.spacing)
    others = (each.block for each in terrains if each is not terrain)
    files.report.warn(*(block.fault("is left out: it is a smaller terrain") for block in others))

    step = request.terrain_step or 1
    rows, columns = terrain.window(request.region) or (range(0), range(0))
    window = np.s_[rows.start : rows.stop : step, columns.start : columns.stop : step]
    samples = terrain.heights[window]
    files.budget.spend("memory_bytes", 4 * samples.size, "the array of the terrain's heights")
    heights = terrain.in_metres(samples)
    if terrain.layers.max() == HOLE:
        heights[_is_unused(terrain.layers)[window]] = np.nan
    x, y = (terrain.corner[:2] + np.array([columns.start, rows.start]) * terrain.spacing).tolist()
    warnings = files.warnings + files.report.warnings()
    return HeightField(heights, (x, y), warnings, terrain.spacing * step, row_axis="y")


def _is_unused(layers: Array) -> Array:
    """The samples that no drawn square touches."""
    gaps = np.pad(layers[:-1, :-1] == HOLE, 1, constant_values=True)
    unused: Array = gaps[:-1, :-1] & gaps[:-1, 1:] & gaps[1:, :-1] & gaps[1:, 1:]
    return unused
