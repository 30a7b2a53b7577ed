# SPDX-License-Identifier: GPL-3.0-or-later
"""What objects hold: each mesh and material is made once, and shared by all that show it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np

import shapeio

from ..animate.actions import Drive
from ..names import in_blender_order
from ..plan.items import Item, is_named
from ..plan.maths import Array
from ..plan.transforms import Property
from ..shade.images import Images
from ..shade.materials import add_white_colors, build_materials
from ..shade.principled import Usage
from . import meshes


class Contents:
    """The meshes and materials of the mesh items of one scene."""

    def __init__(self, scene: shapeio.Scene, items: list[Item], images: Images | None) -> None:
        self._scene = scene
        self._materials: dict[int | None, Any] = {None: None}
        self._uv_properties: dict[int, list[Property]] = {}
        self._weights: dict[tuple[int, int], list[Property]] = defaultdict(list)
        self._meshes: dict[Item, meshes.MeshData] = {}
        self._slots: dict[Item, list[int | None]] = {}
        """The material in each slot."""

        # Vertex groups belong to the mesh, so its instances must agree on the names of their bones.
        instances: dict[tuple[Any, ...], list[Item]] = defaultdict(list)
        for item in items:
            instances[item.node.mesh, *(bone.name for bone in item.deformers)].append(item)
        self._instances = list(instances.values())

        self._build_materials(items, images)

    def build_meshes(self, merge: bool) -> Iterator[float]:
        """Yields the share that is done."""
        wishes = [self._mesh_name(first) for first, *_ in self._instances]
        for done, (index, name) in enumerate(in_blender_order(wishes, bpy.data.meshes), 1):
            self._build_mesh(name, self._instances[index], merge)
            yield done / len(wishes)

    def mesh_of(self, item: Item) -> Any:
        return self._meshes[item].data

    def finish(self) -> None:
        """Add what Blender reaches only through an object."""
        for first, *others in self._instances:
            mesh = self._meshes[first]
            meshes.add_vertex_groups(first.built, mesh, [bone.name for bone in first.deformers])
            for morph, weight in enumerate(meshes.add_shape_keys(first.built, mesh)):
                self._weights[first.node.mesh or 0, morph].append(weight)
            for item in others:
                for index, material in enumerate(self._slots[item]):
                    if material != self._slots[first][index]:
                        slot = item.built.material_slots[index]
                        slot.link = "OBJECT"
                        slot.material = self._materials[material]

    def drives(self) -> Iterator[Drive]:
        """The channels of shape keys and materials."""
        for index, clip in enumerate(self._scene.animations):
            for channel in clip.channels:
                if channel.target is not None and channel.path == "weight":
                    for weight in self._weights[channel.target, channel.morph]:
                        key = weight.owner.path_resolve(weight.path.removesuffix(".value"))
                        meshes.allow_weights(key, channel.values)
                        yield index, channel, weight
                elif channel.target is not None and channel.path == "uv_transform":
                    for target in self._uv_properties.get(channel.target, ()):
                        yield index, channel, target

    def _source(self, item: Item) -> shapeio.Mesh:
        assert item.node.mesh is not None
        return self._scene.meshes[item.node.mesh]

    def _mesh_name(self, item: Item) -> str:
        mesh = self._source(item)
        return mesh.name if is_named(mesh) and mesh.name != item.node.name else item.name

    def _build_materials(self, items: list[Item], images: Images | None) -> None:
        scene = self._scene
        used = sorted({m for item in items for m in scene.materials_of(item.node) if m is not None})
        fading = {m for item in items if fades(item) for m in scene.materials_of(item.node)}
        uv_keys: dict[int | None, list[Array]] = defaultdict(list)
        for channel in (channel for clip in scene.animations for channel in clip.channels):
            if channel.path == "uv_transform":
                uv_keys[channel.target].append(channel.values)

        no_keys = np.empty((0, 6))
        usages = {i: Usage(np.vstack([no_keys, *uv_keys[i]]), i in fading) for i in used}
        for index, made in build_materials(scene, usages, images).items():
            self._materials[index], self._uv_properties[index] = made.material, made.uv_properties

    def _build_mesh(self, name: str, items: list[Item], merge: bool) -> None:
        scene, first = self._scene, items[0]
        # Primitives share a slot if every instance gives them the same material.
        columns = list(zip(*(scene.materials_of(item.node) for item in items), strict=True))
        slots = {column: index for index, column in enumerate(dict.fromkeys(columns))}
        shown = {material for column in slots for material in column if material is not None}

        skin = first.node.skin
        joint_count = (
            len(scene.skins[skin].joints) if first.deformers and skin is not None else None
        )
        mesh = meshes.build_mesh(name, self._source(first), joint_count, merge)
        is_tinted = any(scene.materials[material].vertex_colors for material in shown)
        if is_tinted and not mesh.data.color_attributes and mesh.data.vertices:
            add_white_colors(mesh.data)
        for row, item in enumerate(items):
            self._meshes[item] = mesh
            self._slots[item] = [column[row] for column in slots] if shown else []
        materials = [self._materials[material] for material in self._slots[first]]
        meshes.assign_slots(mesh, [slots[column] for column in columns], materials)
        scene.warnings += _losses(name, mesh)


def fades(item: Item) -> bool:
    """Whether a clip ever shows it in part."""
    return any(
        ((channel.values > 0) & (channel.values < 1)).any()
        or (channel.interpolation != "step" and np.ptp(channel.values) > 0)
        for _, channel in item.tracks
        if channel.path == "visibility"
    )


def _losses(name: str, mesh: meshes.MeshData) -> Iterator[str]:
    if count := mesh.topology.broken_count:
        yield f"mesh {name!r}: left out {count} of its triangles, whose positions are not numbers"
    buffers = mesh.source.vertex_buffers
    if any(target.uvs is not None for vertices in buffers for target in vertices.targets):
        yield f"mesh {name!r}: its morphs also change UVs, which shape keys cannot"
