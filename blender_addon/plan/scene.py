# SPDX-License-Identifier: GPL-3.0-or-later
"""From a scene and the user's options to the items to make."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import shapeio

from . import maths
from .extent import scene_box
from .groups import assign_groups, best_lod, is_collision, is_map
from .items import Item, Kind, node_items, parents_first
from .maths import Array
from .options import Options
from .rest_pose import rig


@dataclass(slots=True)
class Plan:
    """What one file turns into."""

    items: list[Item]
    """Parents first."""
    is_map: bool
    bounds: Array
    """(2, 3): the box around the meshes, in Blender's units."""
    positions: dict[shapeio.Node, Array]
    """Where the lights are."""

    @property
    def centre(self) -> Array:
        middle: Array = self.bounds.mean(axis=0)
        return middle

    @property
    def size(self) -> float:
        return math.dist(*self.bounds) or 1.0


def for_blender(scene: shapeio.Scene) -> shapeio.Scene:
    return scene.converted(up="Z", uv_origin="bottom-left")


def make_plan(scene: shapeio.Scene, options: Options) -> Plan:
    drawn = scene.drawn_nodes()
    wanted = sorted({*drawn, *_optional_nodes(scene, options)})
    empties, by_node = node_items(scene)
    extra_bones, skinned = rig(scene, empties, by_node, wanted)

    items = [*(item for item in by_node if item.kind == "bone"), *extra_bones]
    for index in wanted:
        items.append(item := skinned.get(index) or _holder(by_node[index], "mesh"))
        if item is not by_node[index]:
            item.tracks = [t for t in by_node[index].tracks if t[1].path == "visibility"]
    for item in by_node:
        items += _aimed_items(scene, item)
    # The empty of a mesh that is left out, or skinned, stays only if something hangs from it.
    items += [item for item in by_node if item.kind != "empty" or _is_bare(item)]
    items += [item for item in empties if item.kind == "instancer" and item.node.mesh is None]
    items = parents_first(items)
    assign_groups(scene, items, in_map := is_map(scene))
    _number_lods(scene, items)

    worlds = maths.usable(scene.world_matrices())
    points = scene_box(scene, worlds, drawn or wanted) * options.scale
    lights = {
        node: worlds[index, :3, 3] * options.scale
        for index, node in enumerate(scene.nodes)
        if node.light is not None
    }
    return Plan(items, in_map, points[[0, -1]], lights)


def _is_bare(item: Item) -> bool:
    return item.node.mesh is None and not item.is_helper


def _number_lods(scene: shapeio.Scene, items: list[Item]) -> None:
    """The game takes the size off the end of a name, as in Colmesh-1. All but the best keep it."""
    best = best_lod(scene)
    for item in items:
        lod = item.node.lod
        if item.kind == "mesh" and lod is not None and lod != best and scene.lods[lod].size:
            size = f"{scene.lods[lod].size:g}"
            item.name += f" {size}" if (item.name[-1] + size).isdigit() else size


def _optional_nodes(scene: shapeio.Scene, options: Options) -> Iterator[int]:
    for index, node in enumerate(scene.nodes):
        if node.mesh is None:
            continue
        if is_collision(scene, node):
            if options.collision:
                yield index
        elif options.lods or node.role == "sky":
            yield index


def _holder(item: Item, kind: Kind) -> Item:
    """`item` if it is still free to hold something, or else a new child of it."""
    if item.kind != "empty":
        return item.child(item.node.name or item.name, kind)
    item.kind = kind
    return item


def _aimed_items(scene: shapeio.Scene, item: Item) -> Iterator[Item]:
    node = item.node
    if node.light is not None and scene.lights[node.light].kind != "ambient":
        yield _aimed(item, "light", scene.lights[node.light].direction, (0, 0, 1))
    if node.camera is not None:
        camera = scene.cameras[node.camera]
        yield _aimed(item, "camera", camera.direction, camera.up)


def _aimed(item: Item, kind: Kind, forward: tuple[float, ...], up: tuple[float, ...]) -> Item:
    holder = _holder(item, kind) if item.scales_evenly else item.child(item.name, kind)
    right, ahead, above = maths.frame_along(*maths.zeroed(np.array([forward, up], float))).T
    holder.turn = np.column_stack([right, above, -ahead])
    return holder
