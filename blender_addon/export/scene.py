# SPDX-License-Identifier: GPL-3.0-or-later
"""Objects of Blender's as one Scene."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

import shapeio

from ..plan.maths import Array
from . import deformers, details
from .clips import Clips
from .hierarchy import Hierarchy, Place, inverted
from .materials import Materials
from .meshes import read_mesh
from .optics import read_camera, read_light
from .options import Options
from .stage import Stage

_BLENDER_AXES = shapeio.Axes("Z", "right", "ccw", "bottom-left")


def read_scene(
    context: Any, objects: Sequence[Any], options: Options, progress: Callable[[float], None]
) -> shapeio.Scene:
    """`progress` is given the share of the work that is done."""
    with Stage() as stage, np.errstate(all="ignore"):
        stage.prepare(context)
        stage.reveal(context, objects)
        clips = Clips(context, objects if options.animations else (), stage)
        stage.reveal(context, objects)  # at rest, others may be hidden
        reader = _Reader(context, objects, options, stage.undeform(objects, options))
        scene, steps = reader.scene, len(objects) + len(clips.casts)
        for step, holder in enumerate(objects):
            reader.fill(holder)
            progress(step / steps)
        reader.finish()
        for step, name in enumerate(clips.casts, len(objects)):
            scene.animations.append(clips.sample(name, reader.hierarchy, scene, options.morphs))
            progress(step / steps)
    scene.animations = [clip for clip in scene.animations if clip.channels]
    return scene


class _Reader:
    def __init__(
        self, context: Any, objects: Sequence[Any], options: Options, armatures: dict[Any, Any]
    ) -> None:
        self._context, self._options, self._armatures = context, options, armatures
        self._files = details.imported_files(objects)
        self._scale = options.scale / details.import_scale(self._files)
        self.scene = shapeio.Scene(axes=_BLENDER_AXES)
        self.hierarchy = Hierarchy(objects, self._scale)
        self._materials = Materials(self.scene, options)
        self._meshes: dict[Hashable, int | None] = {}
        self._sizes: dict[shapeio.Node, float | None] = {}

        matrices = self.hierarchy.local_matrices(context.evaluated_depsgraph_get())
        for (place, index), parent in zip(
            self.hierarchy.indices.items(), self.hierarchy.parents, strict=True
        ):
            name = details.game_name(place.target)
            self.scene.nodes.append(shapeio.Node(name, name, parent, matrices[index]))

    def fill(self, holder: Any) -> None:
        """Give the node of an object what it holds."""
        scene, node = self.scene, self.scene.nodes[self.hierarchy.indices[Place(holder)]]
        if holder.type == "LIGHT":
            node.light, distance = len(scene.lights), holder.matrix_world.translation.length
            scene.lights.append(read_light(holder.data, self._scale, max(distance, 1)))
        elif holder.type == "CAMERA":
            node.camera = len(scene.cameras)
            scene.cameras.append(read_camera(holder.data, self._scale, self._context.scene.render))
        elif holder.type in details.SURFACES:
            self._show(node, self._mesh_of(holder, node), holder)

    def finish(self) -> None:
        self._add_instances()
        details.assign_lods(self.scene, self._sizes, self._files)

    def _show(self, node: shapeio.Node, mesh: int | None, holder: Any) -> None:
        if mesh is not None:
            node.mesh, node.role = mesh, details.role_of(holder)
            node.visible = not holder.hide_render or node.role != "model"
            self._sizes[node] = details.size_of(holder)

    def _mesh_of(self, holder: Any, node: shapeio.Node) -> int | None:
        evaluated = holder.evaluated_get(self._context.evaluated_depsgraph_get())
        is_modified = any(modifier.show_viewport for modifier in holder.modifiers)
        is_own = is_modified or holder.type != "MESH" or holder in self._armatures
        slots = self._slots(evaluated)
        key = (holder if is_own else holder.data, *slots)
        if key not in self._meshes:
            data = evaluated.data if holder.type == "MESH" else evaluated.to_mesh()
            sources = self._add_mesh(key, data, slots)
            if sources is not None and holder in self._armatures:
                self._add_skin(holder, node, data, sources)
            if sources is not None and self._options.morphs and deformers.morph_keys(holder):
                self._add_morphs(holder, is_modified, sources)
            if holder.type != "MESH":
                evaluated.to_mesh_clear()
        return self._meshes[key]

    def _slots(self, evaluated: Any) -> list[int | None]:
        return [self._materials.index_of(slot.material) for slot in evaluated.material_slots]

    def _add_mesh(self, key: Hashable, data: Any, slots: list[int | None]) -> Array | None:
        """Returns Blender's vertex for each of the mesh's, or None if there is no mesh."""
        found = data and read_mesh(data, slots)
        self._meshes[key] = len(self.scene.meshes) if found else None
        if not found:
            return None
        self.scene.meshes.append(found[0])
        sources: Array = found[1]
        return sources

    def _add_skin(self, holder: Any, node: shapeio.Node, data: Any, sources: Array) -> None:
        armature = self._armatures[holder]
        bones = {bone.name: bone for bone in armature.data.bones if bone.use_deform}
        if not (groups := [group for group in holder.vertex_groups if group.name in bones]):
            return
        joints, weights = deformers.influences(data, [group.index for group in groups])
        (vertices,) = self.scene.meshes[-1].vertex_buffers
        vertices.joints, vertices.weights = joints[sources], weights[sources]
        rests = np.array([bones[group.name].matrix_local for group in groups])
        binds = inverted(np.array(armature.matrix_world) @ rests) @ np.array(holder.matrix_world)
        nodes = [self.hierarchy.indices[Place(armature, group.name)] for group in groups]
        node.skin = len(self.scene.skins)
        self.scene.skins.append(shapeio.Skin(armature.name, nodes, binds))

    def _add_morphs(self, holder: Any, is_modified: bool, sources: Array) -> None:
        mesh = self.scene.meshes[-1]
        (vertices,) = mesh.vertex_buffers
        offsets = deformers.morph_offsets(holder, is_modified)
        for key, offset in zip(deformers.morph_keys(holder), offsets, strict=True):
            mesh.morphs.append(shapeio.Morph(key.name, key.value))
            positions = None if offset is None else vertices.positions + offset[sources]
            vertices.targets.append(shapeio.MorphTarget(positions))
            if offset is None:
                self.scene.warnings.append(
                    f"{holder.name!r}: shape key {key.name!r} was left out, because the modifiers"
                    " give it other vertices"
                )

    def _add_instances(self) -> None:
        """Those of collections, particles and Geometry Nodes, below the objects that make them."""
        for instance in self._context.evaluated_depsgraph_get().object_instances:
            if not instance.is_instance or instance.object.type != "MESH":
                continue
            maker, shown = instance.parent.original, instance.object
            parent = self.hierarchy.indices.get(Place(maker))
            # Blender lists the surface of a curve or a text as an instance of itself.
            if parent is None or (shown.original == maker and maker.type in details.SURFACES[1:]):
                continue
            slots = self._slots(shown)
            if (key := (shown.data.as_pointer(), *slots)) not in self._meshes:
                self._add_mesh(key, shown.data, slots)
            (outer,) = inverted(np.array([instance.parent.matrix_world]))
            name = details.game_name(shown.original)
            node = shapeio.Node(name, name, parent, outer @ np.array(instance.matrix_world))
            self._show(node, self._meshes[key], shown.original)
            self.scene.nodes.append(node)
