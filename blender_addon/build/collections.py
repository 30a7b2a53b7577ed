# SPDX-License-Identifier: GPL-3.0-or-later
"""The collections of one file, and what is hidden at first."""

from __future__ import annotations

from typing import Any

import bpy

from ..names import clipped
from ..plan.groups import MODELS, SHOWN
from ..plan.items import Item


def link_objects(context: Any, name: str, items: list[Item], is_map: bool) -> Any:
    """Put every object in its collection. Returns the file's, which joins the active one."""
    top = bpy.data.collections.new(clipped(name))
    groups = {"": top}
    if is_map:
        groups[MODELS] = _new_child(top, name, MODELS)
    for item in items:
        if item.group not in groups:
            groups[item.group] = _new_child(top, name, item.group)
        groups[item.group].objects.link(item.built)

    layer = _link_to_active(context.view_layer, top)
    for group, collection in groups.items():
        if group not in SHOWN:
            collection.hide_render = layer.children[collection.name].hide_viewport = True
    _hide_invisible(items)
    return top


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


def _hide_invisible(items: list[Item]) -> None:
    """Such as a character's other hair styles. What clips show and hide is left to them."""
    for item in items:
        is_keyed = any(channel.path == "visibility" for _, channel in item.tracks)
        if item.kind == "mesh" and not item.node.visible and not is_keyed:
            item.built.hide_render = True
            item.built.hide_set(True)
