# SPDX-License-Identifier: GPL-3.0-or-later
"""Bones, which exist only once Edit Mode has been entered and left."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import bpy
from mathutils import Matrix

from ..names import unique_part_names
from ..plan.items import Item


def build_bones(context: Any, items: list[Item]) -> None:
    """Fill the armature objects of `items`, and set `built` on each bone."""
    bones: dict[Any, list[Item]] = defaultdict(list)
    for item in items:
        if item.kind == "bone" and item.armature is not None:
            bones[item.armature.built].append(item)
    if not bones:
        return

    # Each change of mode updates the whole scene, so all armatures share one.
    view_layer, stage = context.view_layer, context.scene.collection
    active = view_layer.objects.active
    for armature in bones:
        stage.objects.link(armature)
    for armature in bones:
        armature.select_set(True)
    view_layer.objects.active = next(iter(bones))
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        for armature, members in bones.items():
            _add_edit_bones(armature.data, members)
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")
        view_layer.objects.active = active

    for armature, members in bones.items():
        stage.objects.unlink(armature)
        armature.show_in_front = True
        pose_bones = dict(armature.pose.bones.items())
        for bone in members:
            bone.built = pose_bones[bone.name]


def _add_edit_bones(data: Any, bones: list[Item]) -> None:
    edit_bones: dict[Item | None, Any] = {}
    for bone, name in zip(bones, unique_part_names([bone.name for bone in bones]), strict=True):
        assert bone.rest is not None
        edit_bone = edit_bones[bone] = data.edit_bones.new(name)
        edit_bone.tail = (0, bone.length, 0)
        edit_bone.matrix = Matrix(bone.rest.tolist())
        edit_bone.parent = edit_bones.get(bone.parent)
        bone.name = edit_bone.name
    if helpers := [edit_bones[bone] for bone in bones if bone.is_helper]:
        collection = data.collections.new("Helpers")
        collection.is_visible = False
        for edit_bone in helpers:
            collection.assign(edit_bone)
