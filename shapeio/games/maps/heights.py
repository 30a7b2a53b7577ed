"""The ground of a whole map as one array."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ...arrays import Array


@dataclass(slots=True, eq=False, repr=False)
class HeightField:
    """Heights on a square grid. numpy and matplotlib take it as the array itself."""

    heights: Array
    """(rows, columns along x) float32; NaN where there is no ground."""
    origin: tuple[float, float]
    """Where `heights[0, 0]` lies: its world x, and its place on `row_axis`."""
    warnings: list[str]
    spacing: float = 1.0
    """From one sample to the next."""
    row_axis: Literal["y", "z"] = "z"
    """The world axis that rises with the rows. In a level it is y, which points north."""

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """For matplotlib's `imshow`, which then shows world units, with row 0 at the top."""
        (x, z), (rows, columns) = self.origin, self.heights.shape
        left, top = x - self.spacing / 2, z - self.spacing / 2
        return left, left + columns * self.spacing, top + rows * self.spacing, top

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.heights, dtype) if copy else np.asarray(self.heights, dtype)

    def __repr__(self) -> str:
        (x, other), (rows, columns) = self.origin, self.heights.shape
        return f"<HeightField: {rows} x {columns} from x={x:g}, {self.row_axis}={other:g}>"
