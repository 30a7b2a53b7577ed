"""Nodes for what places shapes: one for all the statics of a shape, or all the items of a type."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ....arrays import Array, read_only
from ....model import Node
from ...maps.stage import stem_of
from .forest import shapes_of_types
from .objects import LevelObject
from .shapes import load_shapes
from .stage import LevelStage, batches

_UNKNOWN_TYPES = "forest types that managedItemData lacks, and that stand as empty nodes"


def place_shapes(
    stage: LevelStage,
    statics: Sequence[LevelObject],
    forest: dict[str, Array],
    progress: Callable[[float], None],
) -> None:
    by_shape = batches(stage.in_region(statics), _shape_of)
    if stage.request.region is not None:
        inside = {name: items[stage.covers(items[:, :2, 3])] for name, items in forest.items()}
        forest = {name: items for name, items in inside.items() if len(items)}
    types = shapes_of_types(stage.files) if forest else {}
    forest_paths = {name: types.get(name.casefold(), "") for name in forest}
    paths = [*(_shape_of(batch[0]) for batch in by_shape), *filter(None, forest_paths.values())]
    meshes = load_shapes(stage, paths, progress)

    for batch in by_shape:
        _add_statics(stage, batch, meshes[_shape_of(batch[0])])
    for name, path in forest_paths.items():
        if not path:
            stage.report.add(_UNKNOWN_TYPES, name)
        node = Node(name, mesh=meshes.get(path), instances=read_only(forest[name]))
        node.extras = {"class": "ForestItem", "type": name, "shape": path}
        stage.add_node(node)


def _shape_of(static: LevelObject) -> str:
    return static.fields.text("shapeName")


def _add_statics(stage: LevelStage, batch: list[LevelObject], mesh: int | None) -> None:
    path = _shape_of(batch[0])
    node = Node(stem_of(path) or batch[0].name, mesh=mesh)
    node.extras = {"class": "TSStatic", "shape": path}
    if len(batch) == 1:
        node.matrix = batch[0].matrix
    else:
        node.instances = read_only(np.array([each.matrix for each in batch]))
    stage.add_batch(node, batch)
