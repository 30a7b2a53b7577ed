# SPDX-License-Identifier: GPL-3.0-or-later
"""What the game knows of a shape and Blender has no place for, kept as custom properties.

The exporter gives it back, and the user may edit it.
"""

from __future__ import annotations

from typing import Any

import shapeio

from ..names import GAME_NAME, SOURCE, add_extras, clipped, readable
from ..plan.items import Item

LOD = "shapeio_lod"
"""On an object: the size of its detail. Without it, the object is in every detail."""
ROLE = "shapeio_role"
"""On an object whose role is not "model"."""
NODE = "shapeio_node"
"""On an object or pose bone of a shape with details: the index of its node."""
LODS = "shapeio_lods"
"""On a file's collection: each detail's name, kind, size, extras, and whether it came in."""
SCALE = "shapeio_scale"
"""On a file's collection: Blender's units for each of the file's."""


def record_node(scene: shapeio.Scene, item: Item, index: int) -> None:
    """`scene` is as it was loaded, since showing it may have changed roles and added nodes."""
    built, node = item.built, scene.nodes[index] if index < len(scene.nodes) else item.node
    if node.role != "model":
        built[ROLE] = node.role
    if scene.lods:
        built[NODE] = index
    if node.lod is not None and item.kind == "mesh":
        built[LOD] = float(scene.lods[node.lod].size)
    if node.name and built.name != node.name:
        built[GAME_NAME] = readable(node.name)


def record_file(collection: Any, scene: shapeio.Scene, items: list[Item], scale: float) -> None:
    add_extras(collection, scene.extras)
    collection[SCALE] = scale
    if scene.location:
        collection[SOURCE] = readable(str(scene.location))
    imported = {item.node for item in items if item.kind == "mesh"}
    left_out = {node.lod for node in scene.nodes if node.mesh is not None and node not in imported}
    records = [
        {
            "name": clipped(lod.name),
            "kind": lod.kind,
            "size": float(lod.size),
            "imported": index not in left_out,
            "extras": readable(lod.extras) or {},
        }
        for index, lod in enumerate(scene.lods)
    ]
    if records:
        collection[LODS] = records
