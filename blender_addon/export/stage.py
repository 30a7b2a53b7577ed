# SPDX-License-Identifier: GPL-3.0-or-later
"""Blender's scene as an export needs it, and afterwards just as the user left it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import bpy

from .deformers import armature_modifier, morph_keys
from .options import Options
from .values import animated_paths, assign, values_of

_MODES_WITH_OWN_DATA = ("EDIT", "SCULPT")


class Stage(ExitStack):
    """Undoes each change when its `with` block ends."""

    def change(self, owner: Any, name: str, value: Any) -> None:
        if (before := getattr(owner, name)) != value:
            setattr(owner, name, value)
            self.callback(setattr, owner, name, before)

    def prepare(self, context: Any) -> None:
        """Comes first: notes what Blender itself will drop, and takes in the edits of a mode."""
        self.callback(assign, values_of(animated_paths()))
        self.callback(context.view_layer.update)  # or a pending one would animate them again
        # An object that a clip hides is deselected.
        self.callback(_select_only, context, set(context.view_layer.objects.selected))
        if (mode := context.object.mode if context.object else "OBJECT") in _MODES_WITH_OWN_DATA:
            in_mode = {each for each in context.view_layer.objects if each.mode == mode}
            bpy.ops.object.mode_set(mode="OBJECT")
            self.callback(bpy.ops.object.mode_set, mode=mode)
            self.callback(_select_only, context, in_mode)  # what is selected enters the mode

    def reveal(self, context: Any, objects: Sequence[Any]) -> None:
        """Blender evaluates no object that is disabled."""
        for each in objects:
            self.change(each, "hide_viewport", False)
        evaluated = {each.original for each in context.evaluated_depsgraph_get().objects}
        if missing := [each for each in objects if each not in evaluated]:
            collection = bpy.data.collections.new("Export")
            self.callback(bpy.data.collections.remove, collection)
            for each in missing:
                collection.objects.link(each)
            context.scene.collection.children.link(collection)

    def undeform(self, objects: Sequence[Any], options: Options) -> dict[Any, Any]:
        """Switch off what the file will do by itself. Returns the armature of each skin."""
        armatures, exported = {}, set(objects)
        for each in objects:
            modifier = armature_modifier(each) if each.type == "MESH" else None
            if modifier and options.skins and modifier.object in exported:
                armatures[each] = modifier.object
                self.change(modifier, "show_viewport", False)
            if not options.apply_modifiers:
                for other in each.modifiers:
                    self.change(other, "show_viewport", False)
            if options.morphs and morph_keys(each):
                self.change(each, "show_only_shape_key", True)
                self.change(each, "active_shape_key_index", 0)
        return armatures


def _select_only(context: Any, objects: set[Any]) -> None:
    for each in objects ^ set(context.view_layer.objects.selected):
        each.select_set(each in objects)
