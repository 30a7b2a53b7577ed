"""How much of a scene a picture draws: a notebook draws unasked, and a forest has no end."""

from functools import cache

import numpy as np

from ..errors import LimitError
from ..export.losses import Losses
from ..geometry.flattening import DrawList, mesh_of
from ..geometry.posing import Pose
from ..model import Mesh
from ..scene import Scene

_MAX_ITEMS = 50_000_000
_MAX_PLACED_ITEMS = 4_000_000


def affordable(scene: Scene, drawn: DrawList, pose: Pose, losses: Losses) -> DrawList:
    """`drawn`, less the models that cost the most for their size if it has too many instances."""
    if any(copies is not None for copies in drawn.values()):
        drawn = _thinned(scene, drawn, pose, losses)
    counts = {index: 1 if copies is None else len(copies) for index, copies in drawn.items()}
    if sum(_items(mesh_of(scene, index)) * count for index, count in counts.items()) > _MAX_ITEMS:
        raise LimitError(f"a thumbnail takes at most {_MAX_ITEMS:,} vertices and triangles")
    return drawn


def _thinned(scene: Scene, drawn: DrawList, pose: Pose, losses: Losses) -> DrawList:
    models = {
        index: pose.world_matrices[index][None] if copies is None else copies
        for index, copies in drawn.items()
        if scene.nodes[index].role == "model"
    }
    counts = [len(copies) for copies in models.values()]
    meshes = [mesh_of(scene, index) for index in models]
    costs = np.repeat([_items(mesh) for mesh in meshes], counts)
    if costs.sum() <= _MAX_PLACED_ITEMS:
        return drawn

    with np.errstate(all="ignore"):
        scales = np.concatenate([(each[:, :3, :3] ** 2).sum((1, 2)) for each in models.values()])
        areas = scales * np.repeat(list(map(cache(_squared_size), meshes)), counts)
        # Chance spreads equal copies over the whole map, where their order would pick a corner.
        worth = areas / costs * np.random.default_rng(0).random(len(costs))
    order = np.argsort(-worth)
    is_kept = np.zeros(len(costs), bool)
    is_kept[order] = costs[order].cumsum() <= _MAX_PLACED_ITEMS

    result = dict(drawn)
    for index, kept in zip(models, np.split(is_kept, np.cumsum(counts)[:-1]), strict=True):
        if not kept.all():
            result[index] = models[index][kept]
            losses.add("some placements are left out, to save time", scene.nodes[index].name)
    return {index: each for index, each in result.items() if each is None or len(each)}


def _items(mesh: Mesh) -> int:
    return mesh.vertex_count + mesh.triangle_count


def _squared_size(mesh: Mesh) -> float:
    sides = [np.ptp(each.positions, axis=0) for each in mesh.vertex_buffers if len(each)]
    return max((float(each @ each) for each in sides), default=0.0)
