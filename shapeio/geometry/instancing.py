"""Where the copies of a node stand, when it or a node above it has `instances`."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array
from ..limits import check_limit
from ..model import IDENTITY
from ..scene import Scene
from .posing import Pose

_MATRIX_BYTES = 16 * 8


def copy_counts(scene: Scene) -> list[int | None]:
    """How often each node stands in the scene; None for one that no `instances` repeat."""
    counts: list[int | None] = []
    for node in scene.nodes:
        count = None if node.parent is None else counts[node.parent]
        if node.instances is not None:
            count = len(node.instances) * (1 if count is None else count)
        counts.append(count)
    return counts


def placements(scene: Scene, pose: Pose, nodes: Sequence[int]) -> dict[int, Array]:
    """(copies, 4, 4) world matrices, for those of `nodes` that `instances` repeat."""
    if all(node.instances is None for node in scene.nodes):
        return {}
    counts = copy_counts(scene)
    needed = {index for index in nodes if counts[index] is not None}
    for index in reversed(range(len(counts))):
        parent = scene.nodes[index].parent
        if index in needed and parent is not None and counts[parent] is not None:
            needed.add(parent)
    size = _MATRIX_BYTES * sum(counts[index] or 0 for index in needed)
    check_limit(scene.limits, "memory_bytes", size, "the memory for placing all instances")

    placed: dict[int | None, Array] = {}
    with np.errstate(all="ignore"):
        for index in sorted(needed):
            node = scene.nodes[index]
            if node.parent in placed:
                worlds = placed[node.parent] @ pose.local_matrices[index]
            else:
                worlds = pose.world_matrices[index][None]
            if node.instances is not None:
                worlds = (worlds[:, None] @ node.instances).reshape(-1, 4, 4)
            placed[index] = worlds
    return {index: placed[index] for index in nodes if index in placed}


def inverse(world: Array) -> Array:
    """The nearest thing to it, for a matrix that is flat or holds no numbers."""
    return np.linalg.pinv(world) if np.isfinite(world).all() else IDENTITY
