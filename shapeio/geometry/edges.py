"""The edges that triangles share."""

import numpy as np

from .. import _core
from ..arrays import Array


def edges_of(triangles: Array) -> tuple[Array, Array]:
    """The distinct edges as (e, 2) vertices, the lower first, and the (m, 3) edge of each side.

    Side k of a triangle runs from its corner k to the next. Both arrays are int32. Time and memory
    are linear in the number of triangles and in the greatest index.
    """
    triangles = np.asarray(triangles)
    if triangles.shape[1:] != (3,) or triangles.dtype.kind not in "iu":
        raise ValueError(f"expected (m, 3) integer triangles: {triangles.shape} {triangles.dtype}")
    if triangles.itemsize > 4:
        triangles = triangles.astype(np.int64).clip(-1, 1 << 31)  # so that none wraps into range
    edges, count, sides = _core.find_edges(triangles.astype(np.int32, copy=False).ravel())
    return edges[:count], sides.reshape(-1, 3)
