# SPDX-License-Identifier: GPL-3.0-or-later
"""Playing a clip on the spot. A constraint does it, so the actions stay as they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from mathutils import Matrix

from . import actions, resting
from .characters import Character, Tree

CONSTRAINT = "In Place"
_SMALLEST_TRAVEL = 1e-4


def is_held(character: Character) -> bool:
    return any(CONSTRAINT in node.constraints for node in _nodes(character.objects))


def release(character: Character) -> None:
    for node in _nodes(character.objects):
        if constraint := node.constraints.get(CONSTRAINT):
            node.constraints.remove(constraint)


def hold(character: Character) -> bool:
    """Keep it above where it rests, free to jump and turn. False if no clip carries it away."""
    carriers = [carrier for tree in character.trees if (carrier := _carrier(tree))]
    for carrier in carriers:
        _pin(carrier)
    return bool(carriers)


def _nodes(objects: list[Any]) -> Iterator[Any]:
    return (node for each in objects for node in resting.nodes_of(each))


def _parent(node: Any) -> Any:
    if node != node.id_data:
        return node.parent or node.id_data
    if node.parent and node.parent.pose and node.parent_type == "BONE":
        return node.parent.pose.bones.get(node.parent_bone)
    return node.parent


def _carrier(tree: Tree) -> Any:
    """The topmost bone or object that clips shift, with at least half of the others on it."""
    nodes = list(_nodes([each for each in tree if not each.find_armature()]))
    loads: Counter[Any] = Counter()
    for node in nodes:
        while node is not None:
            loads[node] += 1
            node = _parent(node)
    heavy = (node for node, load in loads.most_common() if 2 * load >= len(nodes))
    return next(filter(_is_shifted, heavy), None)


def _is_shifted(node: Any) -> bool:
    path = node.path_from_id("location")
    return any(
        np.ptp([key.co.y for key in curve.keyframe_points] or [0]) > _SMALLEST_TRAVEL
        for strip in actions.imported_strips(node.id_data)
        for curve in actions.Curves.of(strip)
        if curve.data_path == path
    )


def _pin(node: Any) -> None:
    owner = node.id_data
    place = Matrix.Translation(resting.rest_of(owner, node.path_from_id("location")))
    constraint = node.constraints.new("LIMIT_LOCATION")
    constraint.name = CONSTRAINT
    # In the parent's space, so that the user can still move the whole character.
    if node == owner:
        # Without a parent, Blender's local space turns with the object.
        constraint.owner_space = "LOCAL" if owner.parent else "WORLD"
        space = owner.parent.matrix_world if owner.parent else Matrix()
        position = place.translation + owner.delta_location
    else:
        constraint.owner_space, space = "POSE", owner.matrix_world
        position = owner.convert_space(
            pose_bone=node, matrix=place, from_space="LOCAL", to_space="POSE"
        ).translation
    upright = np.abs(space[2][:3]).argmax()
    for index, axis in enumerate("xyz"):
        for side in ("min", "max"):
            setattr(constraint, f"use_{side}_{axis}", bool(index != upright))
            setattr(constraint, f"{side}_{axis}", position[index])
