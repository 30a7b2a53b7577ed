# SPDX-License-Identifier: GPL-3.0-or-later
"""Which collection each object goes into."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import shapeio

from .items import Item, parents_first

MODELS, STAND_INS = "Models", "Stand-ins"
# A sky dome would hide the scene from any viewer outside it, and keep the light out.
SHOWN = ("", MODELS, "Ground", "Water")


def is_map(scene: shapeio.Scene) -> bool:
    """Whether it has terrain, or nodes that place the models of other files."""
    return any(
        node.role in ("ground", "water") or "class" in node.extras or "tile" in node.extras
        for node in scene.nodes
    )


def best_lod(scene: shapeio.Scene) -> int | None:
    """The one that is shown."""
    lods = (scene.nodes[index].lod for index in scene.drawn_nodes())
    return next((lod for lod in lods if lod is not None), None)


def is_collision(scene: shapeio.Scene, node: shapeio.Node) -> bool:
    in_lod = node.lod is not None and scene.lods[node.lod].kind == "collision"
    return in_lod or node.role in ("collision", "navigation")


def assign_groups(scene: shapeio.Scene, items: list[Item], in_map: bool) -> None:
    """Set the group and instancer of `items`, which are parents first and may gain instancers.

    In a map, what has nothing to show below it stands in for a model or a game object.
    """
    best = best_lod(scene)
    for item in items:
        if parent := item.parent:
            item.instancer = parent if parent.kind == "instancer" else parent.instancer
        item.group = _group(scene, item, best) or (MODELS if in_map else "")
    items += _split_instancers(items)
    if in_map:
        solid = (item for item in items if item.kind not in ("empty", "instancer"))
        needed = set(parents_first([item for item in solid if item.group in SHOWN]))
        for item in items:
            if item.group in SHOWN and item not in needed:
                item.group = STAND_INS


def _split_instancers(items: list[Item]) -> list[Item]:
    """An instancer is shown or hidden as a whole, so it gets a twin for each further group."""
    twins = []
    contents: dict[Item | None, list[Item]] = defaultdict(list)
    for item in reversed(items):
        if item.instancer and item.kind not in ("empty", "bone"):
            contents[item.instancer].append(item)
        if item not in contents:
            continue
        groups = {member.group for member in contents[item]}
        item.group, *others = sorted(groups, key=lambda group: (group not in SHOWN, group))
        for group in others:
            twin = replace(item, name=f"{item.name} {group}", group=group, is_helper=True)
            for member in contents[item]:
                if member.group == group:
                    member.instancer = twin
            contents[item.instancer].append(twin)
            twins.append(twin)
    return twins


def _group(scene: shapeio.Scene, item: Item, best: int | None) -> str:
    node = item.node
    if node.role == "marker":
        return "Markers"
    if node.role != "model":
        return node.role.title()
    if item.instancer and item.starts_hidden:
        return "Hidden"
    if item.kind != "mesh" or node.lod is None or node.lod == best:
        return ""
    if is_collision(scene, node):
        return "Collision"
    return f"LOD {node.lod} {scene.lods[node.lod].name}".rstrip()
