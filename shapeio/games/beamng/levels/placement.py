"""Where objects stand. Both kinds of rotation that files hold are the inverse of the usual."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ....arrays import Array, read_only
from ...maps.report import Report
from .objects import LevelObject

FARTHEST = 1e9
"""A larger number is taken for damage. Below it, float32 has room for any product of two."""


class Placements(NamedTuple):
    """The parts are kept apart, since a prefab does not combine them as matrices would."""

    positions: Array
    rotations: Array
    """(n, 3, 3)."""
    scales: Array

    def within(self, outer: Placements, index: int) -> Placements:
        """As placed by the prefab `outer[index]`. An uneven scale never shears them."""
        position, rotation, scale = (part[index] for part in outer)
        positions = position + (self.positions * scale) @ rotation.T
        return Placements(positions, rotation @ self.rotations, self.scales * scale)

    def matrices(self, dtype: type = np.float64) -> Array:
        matrices: Array = np.zeros((len(self.positions), 4, 4), dtype)
        matrices[:, :3, :3] = self.rotations * self.scales[:, None, :]
        matrices[:, :3, 3] = self.positions
        matrices[:, 3, 3] = 1
        return read_only(matrices)


def placements_of(
    objects: Sequence[LevelObject], report: Report
) -> tuple[list[LevelObject], Placements]:
    """Those whose fields are numbers, and their placements. Each of the others is a warning."""
    defaults = {
        "position": [0, 0, 0],
        "rotationMatrix": [1, 0, 0, 0, 1, 0, 0, 0, 1],
        "rotation": [0, 0, 1, 0],
        "scale": [1, 1, 1],
    }
    columns = {key: _column(objects, key, default) for key, default in defaults.items()}
    is_good = np.ones(len(objects), bool)
    for key, rows in columns.items():
        is_bad = is_good & ~(np.abs(rows) < FARTHEST).all(axis=1)
        for index in np.flatnonzero(is_bad).tolist():
            fault = f"is skipped: its {key} is not {rows.shape[1]} numbers"
            report.warn(objects[index].fault(fault))
        is_good &= ~is_bad

    positions, axes, turns, scales = (rows[is_good] for rows in columns.values())
    rotations = axes.reshape(-1, 3, 3).swapaxes(1, 2)
    is_turned = (turns[:, 3] != 0) & (axes == defaults["rotationMatrix"]).all(axis=1)
    rotations[is_turned] = _from_turns(turns[is_turned])
    kept = [each for each, is_kept in zip(objects, is_good.tolist(), strict=True) if is_kept]
    return kept, Placements(positions, rotations, scales)


def from_inverse_quaternions(quaternions: Array) -> Array:
    """(n, 3, 3). One without a direction gives no rotation."""
    squares = np.einsum("ij,ij->i", quaternions, quaternions)
    x, y, z, w = quaternions.T * np.sqrt(2 / np.maximum(squares, 1e-30))
    rows = (
        (1 - y * y - z * z, x * y + z * w, x * z - y * w),
        (x * y - z * w, 1 - x * x - z * z, y * z + x * w),
        (x * z + y * w, y * z - x * w, 1 - x * x - y * y),
    )
    return np.array(rows).transpose(2, 0, 1)


def number_rows(rows: Any, width: int) -> Array | None:
    """(n, `width` or more) from lists of numbers or text such as "1 0.5 0"; or else None."""
    if isinstance(rows, np.ndarray):
        return rows if rows.shape[1] >= width else None
    if not isinstance(rows, list):
        return None
    try:
        array = np.array([row.split() if isinstance(row, str) else row for row in rows], float)
    except (TypeError, ValueError, OverflowError):
        return None
    if not rows:
        return np.empty((0, width))
    return array if array.ndim == 2 and array.shape[1] >= width else None


def _column(objects: Sequence[LevelObject], key: str, default: list[int]) -> Array:
    """One field of every object. It is NaN where it has the wrong form."""
    width = len(default)
    column = np.tile(np.array(default, float), (len(objects), 1))
    given = {i: value for i, each in enumerate(objects) if (value := each.fields.get(key))}
    if (rows := number_rows(list(given.values()), width)) is not None:
        column[list(given)] = rows[:, :width]
        return column
    for index in given:
        numbers = objects[index].fields.numbers(key)
        if key == "scale" and len(numbers) == 1:
            numbers *= width
        column[index] = numbers[:width] if len(numbers) >= width else np.nan
    return column


def _from_turns(turns: Array) -> Array:
    """Each is an axis, and degrees around it."""
    axes = turns[:, :3] / np.maximum(np.linalg.norm(turns[:, :3], axis=1, keepdims=True), 1e-30)
    halves = np.radians(turns[:, 3:]) / 2
    return from_inverse_quaternions(np.hstack([axes * np.sin(halves), np.cos(halves)]))
