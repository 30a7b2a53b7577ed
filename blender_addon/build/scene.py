# SPDX-License-Identifier: GPL-3.0-or-later
"""One scene into Blender."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

import shapeio

from ..animate import actions
from ..names import add_extras, clipped, in_blender_order
from ..plan.groups import SHOWN
from ..plan.items import TRANSFORM_PATHS, Item
from ..plan.masks import share_masks
from ..plan.maths import Array
from ..plan.options import Options
from ..plan.scene import Plan, for_blender, make_plan
from ..plan.transforms import Property, Transform, transforms
from ..shade.images import Images
from ..shade.world import add_world
from .armatures import build_bones
from .collections import link_objects
from .contents import Contents, fades
from .instances import build_points
from .optics import build_camera, build_light
from .records import record_file, record_node

Progress = Callable[[float], None]
"""Takes the share of the work that is done."""

_STAND_IN_SIZE = 0.5


@dataclass(slots=True)
class Built:
    """What one file became."""

    collection: Any
    objects: list[Any]
    shown: list[Any]
    """The objects outside the hidden collections."""
    active: Any
    """The armature if there is one, so that a clip file can follow at once. It may be None."""
    camera: Any
    bounds: Array
    """(2, 3), in Blender's units, like `centre` and the diagonal `size`."""
    centre: Array
    size: float
    last_frame: float | None
    """Of the clip that plays."""
    warnings: list[str]


def add_scene(
    context: Any, source: shapeio.Scene, options: Options, progress: Progress | None = None
) -> Built:
    """Add `source` to the active collection, in one of its own.

    The selection, the views and the frame range stay as they are.
    """
    source = source if options.animations else replace(source, animations=[])
    # Files hold NaNs and huge numbers, which are dealt with where they would reach Blender.
    with np.errstate(all="ignore"):
        return _Builder(context, source, options).build(progress or (lambda share: None))


class _Builder:
    def __init__(self, context: Any, source: shapeio.Scene, options: Options) -> None:
        self._context, self._source, self._options = context, source, options
        self._scene, self._sheets = share_masks(for_blender(source.for_display()))
        self._plan: Plan = make_plan(self._scene, options)
        self._indices = {node: index for index, node in enumerate(self._scene.nodes)}

    def build(self, progress: Progress) -> Built:
        context, scene, plan, scale = self._context, self._scene, self._plan, self._options.scale
        names = self._object_names()
        for item, name in names.items():
            if item.kind == "armature":
                item.built = bpy.data.objects.new(name, bpy.data.armatures.new(name))
        build_bones(context, plan.items)
        progress(0.1)

        # Meshes come before their objects: adding a material slot visits every object.
        images = Images(scene, self._sheets) if self._options.materials else None
        contents = Contents(scene, [item for item in plan.items if item.kind == "mesh"], images)
        for share in contents.build_meshes(self._options.merge_vertices):
            progress(0.3 + 0.5 * share)
        for item, name in names.items():
            if item.kind != "armature":
                item.built = bpy.data.objects.new(name, self._data(item, contents))
        contents.finish()

        drives = list(contents.drives())
        for item, transform in zip(plan.items, transforms(plan.items, scale), strict=True):
            self._place(item, transform)
            self._record(item, transform)
            drives += _drives(item, transform)
        progress(0.9)
        objects = [item for item in plan.items if item.kind != "bone"]
        collection = link_objects(context, scene.name, objects, plan.is_map)
        record_file(collection, scene, objects, scale)
        last_frame = self._animate(drives) if drives else None
        add_world(context.scene, scene, images)
        progress(1.0)
        return self._result(collection, objects, last_frame)

    def _result(self, collection: Any, items: list[Item], last_frame: float | None) -> Built:
        plan = self._plan
        shown = [item for item in items if item.group in SHOWN and not item.instancer]
        ranked = sorted(shown, key=lambda item: (item.kind != "armature", item.kind != "mesh"))
        return Built(
            collection,
            objects=[item.built for item in items],
            shown=[item.built for item in shown],
            active=ranked[0].built if ranked else None,
            camera=next((item.built for item in shown if item.kind == "camera"), None),
            bounds=plan.bounds,
            centre=plan.centre,
            size=plan.size,
            last_frame=last_frame,
            warnings=self._scene.warnings,
        )

    def _object_names(self) -> dict[Item, str]:
        """Where nodes share a name, it goes to the mesh that is shown."""
        items = sorted(
            (item for item in self._plan.items if item.kind != "bone"),
            key=lambda item: (item.kind != "mesh", item.group not in SHOWN),
        )
        names = in_blender_order([item.name for item in items], bpy.data.objects)
        return {items[index]: name for index, name in names}

    def _data(self, item: Item, contents: Contents) -> Any:
        node, plan, scale = item.node, self._plan, self._options.scale
        if item.kind == "mesh":
            return contents.mesh_of(item)
        if item.kind == "instancer" and node.instances is not None:
            return build_points(clipped(item.name), node.instances)
        if item.kind == "camera" and node.camera is not None:
            return build_camera(self._scene.cameras[node.camera], scale, plan.size)
        if item.kind == "light" and node.light is not None:
            distance = float(np.linalg.norm(plan.positions[node] - plan.centre))
            return build_light(self._scene.lights[node.light], scale, max(distance, plan.size / 4))
        return None

    def _place(self, item: Item, transform: Transform) -> None:
        built, parent = item.built, item.parent
        if item.kind != "bone" and parent is not None and parent.kind != "instancer":
            if parent.kind == "bone":
                built.parent, built.parent_type = parent.built.id_data, "BONE"
                built.parent_bone = parent.name
                # Blender hangs a child from the bone's tail.
                built.matrix_parent_inverse = Matrix.Translation((0, -parent.built.bone.length, 0))
            else:
                built.parent = parent.built
        transform.apply(built)

        if item.kind == "empty":
            size = self._plan.size / self._options.scale / 50
            built.empty_display_size = _STAND_IN_SIZE if self._plan.is_map else size
        if item.kind == "mesh" and item.armature is not None:
            built.modifiers.new("Armature", "ARMATURE").object = item.armature.built

    def _record(self, item: Item, transform: Transform) -> None:
        scene, node = self._scene, item.node
        if item.kind == "mesh" or not item.is_helper:
            add_extras(item.built, _own_extras(item))
            record_node(self._source, item, self._indices[node])
        # Clip files drive the joints of a skin, and the nodes that rigid parts hang from.
        may_move = scene.skins or scene.animations or (node.mesh is None and not self._plan.is_map)
        if may_move and node.id and not item.is_helper:
            transform.store(item.built, node.id)

    def _animate(self, drives: list[actions.Drive]) -> float:
        """Returns the last frame of the first clip, which then plays."""
        rate = actions.frame_rate(self._context.scene)
        names = actions.build_actions(self._scene.animations, drives, rate)
        return actions.play({each.owner for _, _, each in drives}, names[0])


def _own_extras(item: Item) -> Mapping[str, Any]:
    """A batch lists the fields of all its placements, which is bulk data."""
    if item.node.instances is None:
        return item.node.extras
    return {key: value for key, value in item.node.extras.items() if not isinstance(value, list)}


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
