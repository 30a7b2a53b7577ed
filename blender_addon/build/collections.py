# SPDX-License-Identifier: GPL-3.0-or-later
"""The collections of one file, and what is hidden at first."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import bpy

from ..names import clipped
from ..plan.groups import MODELS, SHOWN
from ..plan.items import Item
from .instances import show_at_points

_PROTOTYPES = "Prototypes"


def link_objects(context: Any, name: str, items: list[Item], is_map: bool) -> Any:
    """Put every object in its collection. Returns the file's, which joins the active one."""
    top = bpy.data.collections.new(clipped(name))
    groups = {"": top}
    if is_map:
        groups[MODELS] = _new_child(top, name, MODELS)
    for item in items:
        group = _PROTOTYPES if item.instancer else item.group
        if group not in groups:
            groups[group] = _new_child(top, name, group)
        # Blender would repeat even an empty at each instance.
        if not item.instancer or item.kind == "empty":
            groups[group].objects.link(item.built)
    if _PROTOTYPES in groups:
        _link_prototypes(groups[_PROTOTYPES], items)

    layer = _link_to_active(context.view_layer, top)
    for group, collection in groups.items():
        if group == _PROTOTYPES:
            layer.children[collection.name].exclude = True
        elif group not in SHOWN:
            collection.hide_render = layer.children[collection.name].hide_viewport = True
    for item in items:
        if item.starts_hidden and not item.instancer:
            item.built.hide_render = True
            item.built.hide_set(True)
    return top


def _link_prototypes(parent: Any, items: list[Item]) -> None:
    """A collection for each instancer, of what it shows."""
    members: dict[Item, list[Item]] = defaultdict(list)
    for item in items:
        if item.instancer and item.kind != "empty":
            members[item.instancer].append(item)
    for instancer, shown in members.items():
        collection = bpy.data.collections.new(clipped(f"{clipped(instancer.name, 50)} prototype"))
        for item in shown:
            collection.objects.link(item.built)
        parent.children.link(collection)
        show_at_points(instancer.built, collection)


def _new_child(parent: Any, name: str, suffix: str) -> Any:
    collection = bpy.data.collections.new(clipped(f"{clipped(name, 30)} {suffix}"))
    parent.children.link(collection)
    return collection


def _link_to_active(view_layer: Any, collection: Any) -> Any:
    """Returns the collection's entry in the view layer."""
    parent = view_layer.active_layer_collection
    if parent.collection.library or parent.collection.override_library:
        parent = view_layer.layer_collection
    parent.collection.children.link(collection)
    return parent.children[collection.name]
