# SPDX-License-Identifier: GPL-3.0-or-later
"""Objects and bones as the nodes of a scene."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..build.records import NODE
from ..plan.maths import Array
from .arrays import read


@dataclass(frozen=True, slots=True)
class Place:
    """An object, or one of its bones."""

    holder: Any
    bone: str | None = None

    @property
    def target(self) -> Any:
        """The object or the pose bone."""
        return self.holder if self.bone is None else self.holder.pose.bones[self.bone]


class Hierarchy:
    """Depth first, and in the order of the imported file where there was one."""

    def __init__(self, objects: Sequence[Any], scale: float) -> None:
        self._scale = np.diag([scale, scale, scale, 1.0])
        exported = set(objects)
        above = {place: _parent(place, exported) for each in objects for place in _places(each)}
        children = defaultdict(list)
        for place in sorted(above, key=_rank, reverse=True):
            children[above[place]].append(place)

        self.indices: dict[Place, int] = {}
        self.parents: list[int | None] = []
        pending = children[None]
        while pending:
            place = pending.pop()
            parent = above[place]
            self.parents.append(None if parent is None else self.indices[parent])
            self.indices[place] = len(self.indices)
            pending += children[place]

        self._objects = [(self.indices[Place(each)], each) for each in objects]
        self._plain = [
            (index, each)
            for index, each in self._objects
            if _is_plain(each) and each.parent in exported
        ]
        self._bones = [
            (index, each, [self.indices[place] for place in _places(each)][1:])
            for index, each in self._objects
            if each.pose
        ]

    def local_matrices(self, graph: Any) -> Array:
        """(nodes, 4, 4), as the dependency graph has them."""
        worlds = np.tile(np.identity(4), (len(self.parents) + 1, 1, 1))
        for index, each in self._objects:
            worlds[index] = each.evaluated_get(graph).matrix_world
        for index, each, bones in self._bones:
            poses = read(each.evaluated_get(graph).pose.bones, "matrix", 16).reshape(-1, 4, 4)
            worlds[bones] = worlds[index] @ poses.swapaxes(1, 2)
        parents = np.array([-1 if each is None else each for each in self.parents], int)
        matrices: Array = inverted(worlds)[parents] @ worlds[:-1]
        # Blender's world matrices are float32, so the way through them would blur an exact place.
        for index, each in self._plain:
            evaluated = each.evaluated_get(graph)
            matrices[index] = evaluated.matrix_parent_inverse @ evaluated.matrix_basis
        matrices[parents < 0] = self._scale @ matrices[parents < 0]
        return matrices


def inverted(matrices: Array) -> Array:
    """What is scaled to nothing has no inverse, and gets the identity."""
    matrices = np.nan_to_num(matrices)
    is_flat = np.abs(np.linalg.det(matrices)) < 1e-60
    result: Array = np.linalg.inv(np.where(is_flat[:, None, None], np.identity(4), matrices))
    return result


def _places(holder: Any) -> Iterator[Place]:
    yield Place(holder)
    if holder.pose:
        yield from (Place(holder, bone.name) for bone in holder.pose.bones)


def _parent(place: Place, exported: set[Any]) -> Place | None:
    """The nearest above it that is exported."""
    holder = place.holder
    if place.bone is not None:
        bone = place.target.parent
        return Place(holder, bone.name if bone else None)
    while holder.parent and holder.parent not in exported:
        holder = holder.parent
    if not (parent := holder.parent):
        return None
    on_bone = (
        holder.parent_type == "BONE" and parent.pose and holder.parent_bone in parent.pose.bones
    )
    return Place(parent, holder.parent_bone if on_bone else None)


def _rank(place: Place) -> tuple[float, str]:
    return place.target.get(NODE, math.inf), place.target.name


def _is_plain(holder: Any) -> bool:
    """Whether nothing but its own transform and its parent's decide where it is."""
    is_led = holder.constraints or holder.rigid_body or holder.parent_type != "OBJECT"
    return not is_led and holder.parent is not None and holder.parent.type != "CURVE"
