# SPDX-License-Identifier: GPL-3.0-or-later
"""The collections of one file, and what is hidden at first."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import bpy

import shapeio

from ..names import add_extras, clipped
from ..plan.scene import Plan, is_collision
from ..plan.items import Item

_MODELS = "Models"
# A sky dome would hide the scene from any viewer outside it, and keep the light out.
_SHOWN = ("", _MODELS, "Ground", "Water")


def link_objects(context: Any, scene: shapeio.Scene, plan: Plan) -> None:
    """Put every object in its collection, and the file's collection in the scene."""
    is_landscape = any(node.role in ("ground", "water") for node in scene.nodes)
    members: dict[str, list[Item]] = defaultdict(list)
    for item in plan.items:
        if item.kind != "bone":
            group = _group(scene, item, plan.best_lod)
            members["" if group == _MODELS and not is_landscape else group].append(item)

    top = bpy.data.collections.new(clipped(scene.name))
    add_extras(top, scene.extras)
    hidden = []
    for group, items in members.items():
        collection = top
        if group:
            collection = bpy.data.collections.new(clipped(f"{clipped(scene.name, 30)} {group}"))
            top.children.link(collection)
        if group not in _SHOWN:
            collection.hide_render = True
            hidden.append(collection.name)
        link = collection.objects.link
        for item in items:
            link(item.built)

    context.scene.collection.children.link(top)
    layer = context.view_layer.layer_collection.children[top.name]
    _select(context, [item for group in _SHOWN for item in members.get(group, ())])
    for name in hidden:
        layer.children[name].hide_viewport = True
    _hide_invisible(plan.items)


def _group(scene: shapeio.Scene, item: Item, best_lod: int | None) -> str:
    node = item.node
    if node.role != "model":
        return node.role.title()
    if item.kind != "mesh" or node.lod in (None, best_lod):
        return _MODELS
    if is_collision(scene, node):
        return "Collision"
    return f"LOD {node.lod} {scene.lods[node.lod or 0].name}".rstrip()


def _select(context: Any, items: list[Item]) -> None:
    """The armature becomes active, so that a clip file can follow at once."""
    for selected in context.selected_objects:
        selected.select_set(False)
    for item in items:
        item.built.select_set(True)
    if items:
        active = min(items, key=lambda item: (item.kind != "armature", item.kind != "mesh"))
        context.view_layer.objects.active = active.built


def _hide_invisible(items: list[Item]) -> None:
    """Such as a character's other hair styles. What clips show and hide is left to them."""
    for item in items:
        is_keyed = any(channel.path == "visibility" for _, channel in item.tracks)
        if item.kind == "mesh" and not item.node.visible and not is_keyed:
            item.built.hide_render = True
            item.built.hide_set(True)
