# SPDX-License-Identifier: GPL-3.0-or-later
"""How the values of a file's channels become those of Blender's properties."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import shapeio

from . import maths
from .items import Item
from .maths import IDENTITY, Array

_STORED_AS = "shapeio"
_NO_TURN = np.identity(3)
_PARTS = {
    "translation": ("location", slice(0, 3)),
    "rotation": ("rotation_quaternion", slice(3, 7)),
    "scale": ("scale", slice(7, 10)),
}


@dataclass(slots=True, eq=False)
class Property:
    """Something that a clip can drive. Its value is `matrix` @ the channel's, plus `offset`."""

    owner: Any
    """The data-block that holds the animation."""
    path: str
    rest: Array
    matrix: Array
    offset: Array | float = 0.0
    group: str = ""
    first_index: int = 0
    is_hiding: bool = False
    """If so, it is instead true while the channel is zero."""


@dataclass(slots=True, eq=False)
class Transform:
    """The location, quaternion and scale of an item, as ten numbers."""

    rest: Array
    matrix: Array
    """(10, 10), from the file's translation, rotation and scale."""
    offset: Array

    def apply(self, target: Any) -> None:
        """Put an object or a pose bone at rest."""
        values = self.rest.tolist()
        target.rotation_mode = "QUATERNION"
        target.location, target.rotation_quaternion = values[:3], values[3:7]
        target.scale = values[7:]

    def properties(self, target: Any) -> dict[str, Property]:
        """Those of an object or a pose bone, by the path of the channel that drives each."""
        owner = target.id_data
        return {
            path: Property(
                owner,
                target.path_from_id(name),
                self.rest[part],
                self.matrix[part, part],
                self.offset[part],
                "Object Transforms" if target == owner else target.name,
            )
            for path, (name, part) in _PARTS.items()
        }

    def in_file(self) -> Array:
        """The node's matrix at rest, which clips that blend are relative to."""
        parts = np.linalg.pinv(self.matrix) @ (self.rest - self.offset)
        return shapeio.compose(parts[:3], parts[3:7], parts[7:])

    def store(self, target: Any, node_id: str) -> None:
        """Keep it in the .blend, for clips that are imported later."""
        numbers = np.vstack([self.rest, self.offset, self.matrix]).ravel().tolist()
        target[_STORED_AS] = {"id": node_id, "transform": numbers}

    @staticmethod
    def stored_on(target: Any) -> tuple[str, Transform] | None:
        """What `store` kept."""
        if (stored := target.get(_STORED_AS)) is None:
            return None
        rows = np.array(stored["transform"]).reshape(12, 10)
        return stored["id"], Transform(rows[0], rows[2:], rows[1])


def transforms(items: Sequence[Item], scale: float) -> list[Transform]:
    """For each item: inverse(its rest bone) @ inverse(parent's frame) @ its matrix @ its frame."""
    count = len(items)
    turns = np.array([_turn(item) for item in items]).reshape(-1, 3, 3)
    flips = np.ones((count, 3))
    rests = np.tile(IDENTITY, (count, 1, 1))
    for index, item in enumerate(items):
        if item.turn is not None:
            flips[index] = item.flip
        if item.rest is not None and item.parent is not None:
            above = item.parent.rest
            rests[index] = item.rest if above is None else np.linalg.solve(above, item.rest)
    sizes = np.array([item.size for item in items])
    parent_sizes = np.array([item.parent.size if item.parent else 1 / scale for item in items])
    unrest = rests[:, :3, :3].swapaxes(1, 2)
    before = unrest @ np.array([_turn(item.parent).T for item in items]).reshape(-1, 3, 3)

    matrices, offsets = np.zeros((count, 10, 10)), np.zeros((count, 10))
    matrices[:, :3, :3] = before / parent_sizes[:, None, None]
    offsets[:, :3] = -(unrest @ rests[:, :3, 3:])[..., 0]
    after = maths.quaternions(flips[:, :, None] * turns)
    matrices[:, 3:7, 3:7] = maths.product_matrices(maths.quaternions(before), after)[
        :, [3, 0, 1, 2]
    ]
    ratios = flips * (sizes / parent_sizes)[:, None]
    matrices[:, 7:, 7:] = (turns**2).swapaxes(1, 2) * ratios[:, None, :]

    parts = np.hstack(
        shapeio.decompose(np.array([item.matrix for item in items]).reshape(-1, 4, 4))
    )
    values = maths.zeroed((matrices @ parts[..., None])[..., 0] + offsets)
    values[values[:, 3] < 0, 3:7] *= -1
    return [Transform(*each) for each in zip(values, matrices, offsets, strict=True)]


def _turn(item: Item | None) -> Array:
    return _NO_TURN if item is None or item.turn is None else item.turn
