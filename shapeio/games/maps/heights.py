"""The ground of a whole map as one array."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array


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
