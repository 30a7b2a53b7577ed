# SPDX-License-Identifier: GPL-3.0-or-later
"""One scene into Blender."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

import shapeio

from ..animate import actions
from .armatures import build_bones
from ..plan.transforms import Property, Transform, transforms
from .contents import Contents, fades
from .collections import link_objects
from ..shade.images import Images, SharedImages
from ..names import add_extras, in_blender_order
from .optics import build_camera, build_light
from ..plan.options import Options
from ..plan.scene import Plan, for_blender, make_plan
from ..plan.items import TRANSFORM_PATHS, Item
from ..animate.timeline import show_clip
from ..viewport import show_model
from ..shade.world import add_world


def build_scene(
    context: Any, source: shapeio.Scene, options: Options, shared: SharedImages
) -> list[str]:
    """Add `source` to the scene of `context`, in a collection of its own. Returns the warnings."""
    scene = for_blender(source if options.animations else replace(source, animations=[]))
    # Files hold NaNs and huge numbers, which are dealt with where they would reach Blender.
    with np.errstate(all="ignore"):
        _Builder(context, scene, options).build(Images(scene, shared))
    return scene.warnings


class _Builder:
    def __init__(self, context: Any, scene: shapeio.Scene, options: Options) -> None:
        self._context, self._scene, self._options = context, scene, options
        self._plan: Plan = make_plan(scene, options)

    def build(self, images: Images) -> None:
        context, scene, plan = self._context, self._scene, self._plan
        names = self._object_names()
        for item, name in names.items():
            if item.kind == "armature":
                item.built = bpy.data.objects.new(name, bpy.data.armatures.new(name))
        build_bones(context, plan.items)

        # Meshes come before their objects: adding a material slot visits every object.
        shown = [item for item in plan.items if item.kind == "mesh"]
        contents = Contents(scene, shown, self._options, images)
        for item, name in names.items():
            if item.kind != "armature":
                item.built = bpy.data.objects.new(name, self._data(item, contents))
        contents.finish()

        drives = list(contents.drives())
        for item, transform in zip(
            plan.items, transforms(plan.items, self._options.scale), strict=True
        ):
            self._place(item, transform)
            drives += _drives(item, transform)
        link_objects(context, scene, plan)
        self._animate(drives)
        add_world(context.scene, scene, images if self._options.materials else None)
        show_model(context.scene, plan)

    def _object_names(self) -> dict[Item, str]:
        """Where nodes share a name, it goes to the mesh that is shown."""
        best = (None, self._plan.best_lod)
        items = sorted(
            (item for item in self._plan.items if item.kind != "bone"),
            key=lambda item: (item.kind != "mesh", item.node.lod not in best),
        )
        names = in_blender_order([item.name for item in items], bpy.data.objects)
        return {items[index]: name for index, name in names}

    def _data(self, item: Item, contents: Contents) -> Any:
        node, plan, scale = item.node, self._plan, self._options.scale
        if item.kind == "mesh":
            return contents.mesh_of(item)
        if item.kind == "camera" and node.camera is not None:
            return build_camera(self._scene.cameras[node.camera], scale, plan.size)
        if item.kind == "light" and node.light is not None:
            distance = float(np.linalg.norm(plan.positions[node] - plan.centre))
            return build_light(self._scene.lights[node.light], scale, max(distance, plan.size / 4))
        return None

    def _place(self, item: Item, transform: Transform) -> None:
        built, parent = item.built, item.parent
        if item.kind != "bone" and parent is not None:
            if parent.kind == "bone":
                built.parent, built.parent_type = parent.built.id_data, "BONE"
                built.parent_bone = parent.name
                # Blender hangs a child from the bone's tail.
                built.matrix_parent_inverse = Matrix.Translation((0, -parent.built.bone.length, 0))
            else:
                built.parent = parent.built
        transform.apply(built)

        if item.kind == "empty":
            built.empty_display_size = self._plan.size / self._options.scale / 50
        if item.kind == "mesh" and item.armature is not None:
            built.modifiers.new("Armature", "ARMATURE").object = item.armature.built
        if item.kind == "mesh" or not item.is_helper:
            add_extras(built, item.node.extras)
        if self._scene.skins and item.node.id and not item.is_helper:
            transform.store(built, item.node.id)

    def _animate(self, drives: list[actions.Drive]) -> None:
        if not drives:
            return
        target = self._context.scene
        is_first = not bpy.data.actions
        names = actions.build_actions(self._scene.animations, drives, actions.frame_rate(target))
        end = actions.play({each.owner for _, _, each in drives}, names[0])
        show_clip(target, end, may_shorten=is_first)


def _drives(item: Item, transform: Transform) -> Iterator[actions.Drive]:
    moves = [track for track in item.tracks if track[1].path in TRANSFORM_PATHS]
    if moves:
        properties = transform.properties(item.built)
        yield from ((clip, channel, properties[channel.path]) for clip, channel in moves)
    if item.kind == "mesh" and len(moves) < len(item.tracks):
        targets = _visibility(item)
        for clip, channel in item.tracks:
            if channel.path == "visibility":
                yield from ((clip, channel, target) for target in targets)


def _visibility(item: Item) -> list[Property]:
    shown, one = np.array([float(item.node.visible)]), np.ones((1, 1))
    targets = [
        Property(item.built, path, 1 - shown, one, is_hiding=True)
        for path in ("hide_viewport", "hide_render")
    ]
    if fades(item):
        targets.append(Property(item.built, "color", shown, one, first_index=3))
    return targets
