# SPDX-License-Identifier: GPL-3.0-or-later
"""Which collection each object goes into."""

from __future__ import annotations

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
    """In a map, an empty with nothing to show below it stands in for a model or a game object."""
    best = best_lod(scene)
    for item in items:
        item.group = _group(scene, item, best) or (MODELS if in_map else "")
    if in_map:
        shown = [item for item in items if item.kind != "empty" and item.group in SHOWN]
        needed = set(parents_first(shown))
        for item in items:
            if item.group in SHOWN and item not in needed:
                item.group = STAND_INS


def _group(scene: shapeio.Scene, item: Item, best: int | None) -> str:
    node = item.node
    if node.role == "marker":
        return "Markers"
    if node.role != "model":
        return node.role.title()
    if item.kind != "mesh" or node.lod is None or node.lod == best:
        return ""
    if is_collision(scene, node):
        return "Collision"
    return f"LOD {node.lod} {scene.lods[node.lod].name}".rstrip()
