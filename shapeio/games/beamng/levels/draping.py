"""Lays bands on the ground, as the game does with decal roads and decals."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .... import _core
from ....arrays import Array
from ....model import Primitive, Vertices
from ...maps.budget import Budget
from .bands import Band, ribbon
from .stage import LevelStage, touches
from .terrain import Grid, Terrain

# A band that is not cut needs this share of a square to clear the ground, and more between layers.
_CLEARANCE, _ROUGH_LIFT = 0.025, 3
_MOST_LANES = 3


class Draper:
    """Knows the ground as it is drawn, so that nothing sinks into it whatever the step."""

    def __init__(self, stage: LevelStage, grids: dict[Terrain, Grid]) -> None:
        self._stage = stage
        self._grids = grids
        # Apart from the stage's, which pays for triangles: a cut over a hole gives none.
        self._cuts = Budget(stage.budget.limits)

    @property
    def cell(self) -> float:
        """The side of the smallest square; infinite if there is no ground."""
        return min((grid.cell for grid in self._grids.values()), default=np.inf)

    def height_above(self, points: Array) -> Array:
        """How far each point is from the nearest ground, upwards; infinite where there is none."""
        heights = np.full(len(points), np.inf)
        for terrain in self._grids:
            over = np.flatnonzero(touches(terrain.region, points, points))
            above = points[over, 2] - terrain.height_at(points[over])
            is_nearer = np.abs(above) < np.abs(heights[over])
            heights[over[is_nearer]] = above[is_nearer]
        return heights

    def cost(self, band: Band, pieces: Array) -> float:
        """About how many parts the ground's triangles would cut these pieces into."""
        lengths = np.hypot(*(band.left[pieces + 1, :2] - band.left[pieces, :2]).T)
        widths = np.hypot(*(band.right[pieces, :2] - band.left[pieces, :2]).T)
        return float(2 * np.dot(lengths / self.cell + 1, widths / self.cell + 1))

    def lay(
        self, band: Band, lifts: Array, is_raised: Array, is_exact: bool = True
    ) -> list[Primitive]:
        """`lifts` and `is_raised` go by section. What is raised or off the ground stays so."""
        pieces = band.pieces(self._stage)
        is_free = np.ones(len(pieces), bool)
        may_rest = ~(is_raised[pieces] | is_raised[pieces + 1])
        ends = band.left[pieces, :2], band.right[pieces + 1, :2]
        lows, highs = np.minimum(*ends), np.maximum(*ends)
        primitives: list[Primitive] = []
        for terrain, grid in self._grids.items():
            rests = may_rest & touches(terrain.region, lows, highs)
            is_free &= ~rests
            lay_on = self._cut if is_exact else self._follow
            primitives += lay_on(grid, band, lifts, pieces[rests]) if rests.any() else []
        if is_free.any():
            offsets = band.up * lifts[:, None]
            lifted = band._replace(left=band.left + offsets, right=band.right + offsets)
            primitives.append(ribbon(lifted, pieces[is_free]))
        return primitives

    def _cut(self, grid: Grid, band: Band, lifts: Array, pieces: Array) -> list[Primitive]:
        parts = band.left[:, :2], band.right[:, :2], band.mapping, lifts[:, None]
        edges = np.hstack(parts, dtype=np.float32)
        quads = np.hstack([edges[pieces], edges[pieces + 1]])
        draped = _core.drape(grid, quads, self._cuts.limits)
        self._cuts.spend("generated_triangles", draped["cuts"], "the geometry of the roads")
        vertices = Vertices(draped["positions"], draped["normals"], uv_sets=[draped["uvs"]])
        return [Primitive(vertices, draped["triangles"])]

    @staticmethod
    def _follow(grid: Grid, band: Band, lifts: Array, pieces: Array) -> list[Primitive]:
        """Lanes of about a square's width, of which only the corners rest on the ground."""
        width = np.hypot(*(band.right - band.left).T[:2]).mean()
        shares = np.linspace(0, 1, min(int(width / grid.cell), _MOST_LANES - 1) + 2).tolist()
        edges = [band.left + share * (band.right - band.left) for share in shares]
        for edge in edges:
            edge[:, 2] = grid.height_at(edge) + _CLEARANCE * grid.cell + _ROUGH_LIFT * lifts
        lanes = []
        for (left, right), us in zip(pairwise(edges), pairwise(shares), strict=True):
            mapping = band.mapping.copy()
            mapping[:, :2] = us
            lanes.append(ribbon(band._replace(left=left, right=right, mapping=mapping), pieces))
        return lanes
