# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix and quaternion work that the rest of the add-on shares."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

import shapeio

if TYPE_CHECKING:
    Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
else:
    Array = np.ndarray

IDENTITY = np.identity(4)
# Blender squares coordinates in single precision.
LARGEST = 1e18


def is_usable(values: Array) -> Array:
    """Which rows hold only numbers that Blender can work with."""
    result: Array = (np.abs(values) < LARGEST).all(axis=tuple(range(1, values.ndim)))
    return result


def are_all_usable(values: Array) -> bool:
    return not values.size or bool(values.min() > -LARGEST and values.max() < LARGEST)


def zeroed(values: Array) -> Array:
    """`values`, with zeros for NaNs and the like."""
    return values if are_all_usable(values) else np.where(np.abs(values) < LARGEST, values, 0)


def numbers(values: Sequence[float]) -> tuple[float, ...]:
    """`zeroed`, for a few plain numbers."""
    return tuple(float(value) if abs(value) < LARGEST else 0.0 for value in values)


def usable(matrices: Array) -> Array:
    """(n, 4, 4) float64 and affine, with the identity for each that holds NaNs or the like."""
    result = np.where(is_usable(matrices)[:, None, None], matrices, IDENTITY)
    result[:, 3] = IDENTITY[3]
    return result


def flat(values: Array, dtype: type = np.float32) -> Array:
    """The only layout that `foreach_set` copies in one go; any other is 40 times slower."""
    return np.require(values, dtype, ["C", "A"]).reshape(-1).view(dtype)


def without_shear(matrices: Array) -> Array:
    return shapeio.compose(*shapeio.decompose(matrices))


def is_sheared(matrices: Array) -> Array:
    errors = np.abs(without_shear(matrices) - matrices)[:, :3, :3].max(axis=1, initial=0)
    result: Array = (errors > 1e-4 * np.linalg.norm(matrices[:, :3, :3], axis=1)).any(axis=1)
    return result


def split_shear(matrix: Array) -> tuple[Array, Array]:
    """A matrix without shear and a rotation, whose product is `matrix`."""
    _, stretches, rotation = np.linalg.svd(matrix[:3, :3])
    inner = affine(rotation * np.sign(np.linalg.det(rotation)))
    outer = matrix @ inner.T
    # An axis that is only rounding noise would point anywhere.
    outer[:3, :3] *= stretches > 1e-7 * stretches[0]
    return outer, inner


def nearest_similarity(matrix: Array) -> tuple[Array, float]:
    """A rotation and a scale, negative for a mirror, whose product is closest to `matrix`."""
    left, stretches, right = np.linalg.svd(matrix[:3, :3])
    sign = float(np.sign(np.linalg.det(left @ right)))
    scale = float(stretches.mean())
    return sign * left @ right, sign * (scale if 1 / LARGEST < scale < LARGEST else 1)


def is_invertible(matrix: Array) -> bool:
    stretches = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    return bool(stretches[2] > max(1e-6 * stretches[0], 1 / LARGEST))


def affine(linear: Array, translation: Array | float = 0.0) -> Array:
    matrix = np.identity(4)
    matrix[:3, :3], matrix[:3, 3] = linear, translation
    return matrix


def transformed(matrices: Array, points: Array) -> Array:
    """(..., n, 3): each of (n, 3) `points` by each of (..., 4, 4) `matrices`."""
    result: Array = points @ matrices[..., :3, :3].swapaxes(-1, -2) + matrices[..., None, :3, 3]
    return result


def box_corners(points: Array) -> Array:
    """(8, 3), around those of `points` that are usable."""
    points = points if are_all_usable(points) else points[is_usable(points)]
    # Column by column, which numpy does ten times faster than along an axis of three.
    ranges = [(column.min(), column.max()) if len(column) else (0, 0) for column in points.T]
    return np.array([(x, y, z) for x in ranges[0] for y in ranges[1] for z in ranges[2]], float)


def diagonal(points: Array) -> float:
    """Of the box around `points`."""
    return float(np.linalg.norm(np.ptp(points, axis=0)))


def frame_along(y: Array, z_hint: Array) -> Array:
    """The rotation whose Y axis is along `y`, and whose Z axis is as near to `z_hint` as can be."""
    y = y / np.linalg.norm(y) if y.any() else np.array([0.0, 1.0, 0.0])
    x = np.cross(y, z_hint)
    if np.linalg.norm(x) < 1e-3:
        x = np.cross(y, np.identity(3)[np.abs(y).argmin()])
    x /= np.linalg.norm(x)
    return np.column_stack([x, y, np.cross(x, y)])


def quaternions(rotations: Array) -> Array:
    """(n, 4), as x, y, z, w, of (n, 3, 3) matrices."""
    matrices = np.tile(IDENTITY, (len(rotations), 1, 1))
    matrices[:, :3, :3] = rotations
    return shapeio.decompose(matrices)[1]


def product_matrices(before: Array, after: Array) -> Array:
    """(n, 4, 4) matrices that take a quaternion q to `before` q `after`."""
    x, y, z, w = before.T
    left = np.array([[w, -z, y, x], [z, w, -x, y], [-y, x, w, z], [-x, -y, -z, w]])
    x, y, z, w = after.T
    right = np.array([[w, z, -y, x], [-z, w, x, y], [y, -x, w, z], [-x, -y, -z, w]])
    result: Array = left.transpose(2, 0, 1) @ right.transpose(2, 0, 1)
    return result
