"""Matrices and quaternions, one or many at a time."""

import numpy as np

from .. import _core
from ..arrays import Array, unit_rows


def decompose(matrices: Array) -> tuple[Array, Array, Array]:
    """Translations (..., 3), rotations (..., 4) and scales (..., 3) of (..., 4, 4) matrices.

    Shear is dropped, and a mirror becomes a negative x scale.
    """
    matrices = np.require(matrices, np.float64, ["C", "A"])
    parts = _core.decompose(matrices.reshape(-1, 16)).reshape(*matrices.shape[:-2], 10)
    return parts[..., :3], parts[..., 3:7], parts[..., 7:]


def compose(translations: Array, rotations: Array, scales: Array) -> Array:
    """The (..., 4, 4) matrices that scale, then rotate, then translate."""
    x, y, z, w = np.moveaxis(unit_rows(np.asarray(rotations, np.float64)), -1, 0)
    rows = np.array(
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
        ]
    )
    matrices = np.zeros((*np.shape(x), 4, 4))
    matrices[..., :3, :3] = np.moveaxis(rows, (0, 1), (-2, -1)) * np.asarray(scales)[..., None, :]
    matrices[..., :3, 3] = translations
    matrices[..., 3, 3] = 1
    return matrices


def slerp(starts: Array, ends: Array, fractions: Array) -> Array:
    """Unit quaternions along the shorter arcs from (n, 4) `starts` to `ends`."""
    starts, ends = unit_rows(starts), unit_rows(ends)
    cosines = np.einsum("ij,ij->i", starts, ends)
    angles = np.maximum(np.arccos(np.minimum(np.abs(cosines), 1)), 1e-9)
    start_weights = np.sin((1 - fractions) * angles)
    end_weights = np.copysign(np.sin(fractions * angles), cosines)
    return unit_rows(starts * start_weights[:, None] + ends * end_weights[:, None])
