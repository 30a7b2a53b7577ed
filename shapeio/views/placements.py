"""The rows of a map's table of placements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model import Node

if TYPE_CHECKING:
    from ..scene import Scene

COLUMNS = "class name shape drawn x y z heading scale"


def placement_rows(scene: Scene) -> Iterator[Sequence[Any]]:
    """One for each placed shape, lamp or marker, in world space.

    `heading` is in degrees, anticlockwise around the up axis, and `scale` is the mean of three.
    """
    for node, world in zip(scene.nodes, scene.world_matrices(), strict=True):
        shape = node.extras.get("shape", node.extras.get("path"))
        if shape is None and not _is_point(node):
            continue
        matrices = world[None] if node.instances is None else world @ node.instances
        sideways = matrices[:, 1, 0] if scene.axes.up == "Z" else -matrices[:, 2, 0]
        yield from zip(
            repeat(node.extras.get("class")),
            _names(node, len(matrices)),
            repeat(shape),
            repeat(node.mesh is not None and node.visible),
            *matrices[:, :3, 3].T.tolist(),
            np.degrees(np.arctan2(sideways, matrices[:, 0, 0])).tolist(),
            np.linalg.norm(matrices[:, :3, :3], axis=1).mean(axis=1).tolist(),
        )


def _is_point(node: Node) -> bool:
    """Groups, ground, roads and water have no one place."""
    is_single = node.extras.get("class", "SimGroup") != "SimGroup" and "objects" not in node.extras
    return is_single and node.mesh is None


def _names(node: Node, count: int) -> list[str]:
    objects = node.extras.get("objects")
    if isinstance(objects, list) and len(objects) == count:
        return [each.get("name") or node.name for each in objects]
    return [node.name] * count
