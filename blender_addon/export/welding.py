# SPDX-License-Identifier: GPL-3.0-or-later
"""Blender keeps normals, UVs and colours for each corner of a face; games, for each vertex."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..plan.maths import Array

_QUICK_ROUNDS = 12


def weld(points: Array, attributes: Sequence[tuple[Array, float]]) -> tuple[Array, Array]:
    """A corner to stand for each vertex, and the vertex of each corner.

    Corners share a vertex if they have the same entry in `points`, and differ by no more than its
    tolerance in each (corners, k) attribute. Where nothing splits, the points keep their order.
    """
    count = len(points)
    leaders = np.empty(count, np.int32)
    firsts = np.empty(points.max(initial=0) + 1, np.int32)
    rest, chosen = np.arange(count, dtype=np.int32), []
    # Each round settles one more vertex of every point, at far less cost than sorting.
    for _ in range(_QUICK_ROUNDS):
        firsts[:] = -1
        firsts[points[::-1]] = rest[::-1]
        chosen.append(firsts[firsts >= 0])
        leaders[rest] = candidates = firsts[points]
        differs = np.zeros(len(rest), bool)
        for values, tolerance in attributes:
            own = values if len(rest) == count else values.take(rest, axis=0)
            gaps = np.abs(own - values.take(candidates, axis=0)) > tolerance
            differs[np.flatnonzero(gaps) // values.shape[1]] = True
        rest, points = rest[differs], points[differs]
        if not len(rest):
            break
    else:
        rows = np.column_stack([points, *(values[rest] for values, _ in attributes)])
        _, distinct, inverse = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        chosen.append(rest[distinct])
        leaders[rest] = rest[distinct][inverse.ravel()]

    corners = np.concatenate(chosen)
    numbers = np.empty(count, np.uint32)
    numbers[corners] = np.arange(len(corners))
    return corners, numbers[leaders]
