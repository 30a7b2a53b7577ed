# SPDX-License-Identifier: GPL-3.0-or-later
"""Vertex groups as the weights of a skin, and shape keys as morphs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import bpy
import numpy as np

from ..plan.maths import Array
from .arrays import read


def armature_modifier(holder: Any) -> Any:
    """The one that bends it by its vertex groups, or None."""
    return next(
        (
            each
            for each in holder.modifiers
            if each.type == "ARMATURE" and each.show_viewport and each.use_vertex_groups
            if each.object and each.object.pose
        ),
        None,
    )


def influences(data: Any, groups: Sequence[int]) -> tuple[Array, Array]:
    """Joints, which index `groups`, and weights: a row for each vertex, the heaviest first."""
    joint_of = {group: joint for joint, group in enumerate(groups)}
    # Blender has no bulk getter for these.
    entries = [
        (vertex, joint_of[member.group], member.weight)
        for vertex, each in enumerate(data.vertices)
        for member in each.groups
        if member.group in joint_of and member.weight > 0
    ]
    table = np.array(entries).reshape(-1, 3)
    table = table[np.lexsort((-table[:, 2], table[:, 0]))]
    rows = table[:, 0].astype(int)
    columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
    shape = len(data.vertices), columns.max(initial=0) + 1
    joints, weights = np.zeros(shape, np.uint16), np.zeros(shape, np.float32)
    joints[rows, columns], weights[rows, columns] = table[:, 1], table[:, 2]
    totals = weights.sum(axis=1, keepdims=True)
    return joints, weights / np.where(totals > 0, totals, 1)


def morph_keys(holder: Any) -> list[Any]:
    """Its shape keys but the basis and the muted ones."""
    keys = holder.data.shape_keys if holder.type == "MESH" else None
    if keys is None or not keys.use_relative:
        return []
    return [key for key in keys.key_blocks[1:] if not key.mute]


def morph_offsets(holder: Any, is_modified: bool) -> Iterator[Array | None]:
    """How far each of `morph_keys` moves the vertices; None if it changes their number.

    A modified object must be pinned to one shape key, as the stage has it.
    """
    blocks = holder.data.shape_keys.key_blocks
    known: dict[str, Array] = {}

    def shape(key: Any) -> Array:
        if key.name not in known and is_modified:
            holder.active_shape_key_index = blocks.find(key.name)
            evaluated = holder.evaluated_get(bpy.context.evaluated_depsgraph_get())
            known[key.name] = read(evaluated.data.attributes["position"].data, "vector", 3)
            holder.active_shape_key_index = 0
        elif key.name not in known:
            known[key.name] = read(key.points, "co", 3)
        return known[key.name]

    count = len(shape(blocks[0]))
    for key in morph_keys(holder):
        target, base = shape(key), shape(key.relative_key)
        yield target - base if len(target) == len(base) == count else None
