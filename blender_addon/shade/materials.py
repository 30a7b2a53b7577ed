# SPDX-License-Identifier: GPL-3.0-or-later
"""Materials.

Each edit of a node tree or an image makes Blender visit every material, and a map has thousands.
So all images are made first, and materials that differ only in their images are copies.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import (
    COLOR_ATTRIBUTE,
    GAME_NAME,
    SOURCE,
    WHITE_COLORS,
    add_extras,
    in_blender_order,
    readable,
)
from ..plan.maths import numbers
from ..plan.transforms import Property
from .graph import Graph
from .images import MISSING, Images
from .principled import Surface, Usage, textures_of
from .reuse import Reusable, digest, seal

_COMPARED_APART = ("name", "id", "extras", "textures", "layers", "variants")
_FACTORS = [each.name for each in fields(shapeio.Material) if each.name not in _COMPARED_APART]


@dataclass(slots=True)
class Made:
    """A Blender material."""

    material: Any
    uv_properties: list[Property]
    """What its UV channels drive."""


def build_materials(
    scene: shapeio.Scene, usages: Mapping[int, Usage], images: Images | None
) -> dict[int, Made]:
    """Those that `usages` lists. Without `images` they are plain, but still keep faces apart.

    The game knows a material by its name, so one that the .blend has already is used again.
    """
    made: dict[int, Made] = {}
    definitions = {i: definition_of(scene.materials[i], usages[i], images) for i in usages}
    # A clip drives the nodes of an animated one, which therefore belongs to its model alone.
    keys = {i: i if len(usages[i].uv_keys) else definitions[i] for i in usages}
    firsts = {key: index for index, key in reversed(keys.items())}
    reusable = Reusable()
    for key, index in firsts.items():
        if isinstance(key, str) and (material := reusable.get(key)):
            made[index] = Made(material, [])

    indices = sorted(set(firsts.values()) - made.keys())
    wishes = [scene.materials[index].name or "Material" for index in indices]
    names = {indices[at]: name for at, name in in_blender_order(wishes, bpy.data.materials)}
    if images is None:
        made |= {index: Made(bpy.data.materials.new(name), []) for index, name in names.items()}
    else:
        made |= _shaded(scene.materials, names, usages, images)
    for index in indices:
        source = scene.materials[index]
        describe(made[index].material, scene, source if images else shapeio.Material(source.name))
        if isinstance(keys[index], str):
            seal(made[index].material, definitions[index])
    return {index: made[firsts[key]] for index, key in keys.items()}


def definition_of(source: shapeio.Material, usage: Usage, images: Images | None) -> str:
    """A digest of its name and its structure, and then the key of each image."""
    if images is None:
        return digest(source.name)
    pictures = [images.key(texture.image, use) for texture, use in textures_of(source)]
    return " ".join([digest(source.name, _structure(source, usage, pictures)), *pictures])


def describe(material: Any, scene: shapeio.Scene, source: shapeio.Material) -> None:
    add_extras(material, source.extras)
    material[GAME_NAME] = readable(source.name)
    if scene.location:
        material[SOURCE] = readable(str(scene.location))


def shade(material: Any, source: shapeio.Material, usage: Usage, images: Images) -> Made:
    """Replace its nodes and settings."""
    material.diffuse_color = numbers(source.base_color)
    material.metallic, material.roughness = numbers((source.metallic, source.roughness))
    if "metallic" in source.textures:
        material.metallic = 0  # Solid shading reads no map, and would make it all metal
    material.use_backface_culling = not source.double_sided
    is_blended = source.alpha_mode in ("blend", "add")
    material.surface_render_method = "BLENDED" if is_blended else "DITHERED"
    surface = Surface(Graph.of(material), source, usage, images)
    surface.build()
    return Made(material, surface.uv_properties)


def add_white_colors(mesh: Any) -> None:
    """For a mesh without colours whose material reads them, and would show black."""
    attribute = mesh.color_attributes.new(COLOR_ATTRIBUTE, "FLOAT_COLOR", "POINT")
    attribute.data.foreach_set("color", np.ones(4 * len(mesh.vertices), np.float32))
    mesh.color_attributes.active_color_index = mesh.color_attributes.render_color_index = 0
    mesh[WHITE_COLORS] = True


def _shaded(
    sources: list[shapeio.Material],
    names: Mapping[int, str],
    usages: Mapping[int, Usage],
    images: Images,
) -> dict[int, Made]:
    pictures = {
        index: [images.get(each.image, use) for each, use in textures_of(sources[index])]
        for index in names
    }
    made: dict[int, Made] = {}
    originals: dict[Hashable, int] = {}
    copier = _Copier()
    for index, name in names.items():
        source, usage, own = sources[index], usages[index], pictures[index]
        key = _structure(source, usage, own), *(MISSING in image for image in own)
        original = index if len(usage.uv_keys) else originals.setdefault(key, index)
        if original == index:
            made[index] = shade(bpy.data.materials.new(name), source, usage, images)
        else:
            swaps = dict(zip(pictures[original], own, strict=True))
            made[index] = Made(copier.copy(name, made[original].material, swaps), [])
    copier.close()
    return made


def _structure(source: shapeio.Material, usage: Usage, pictures: list[Any]) -> Hashable:
    """All that decides a material's nodes and settings, but for which images they show."""
    textures = (
        repr(replace(each, image=pictures.index(picture)))
        for (each, _), picture in zip(textures_of(source), pictures, strict=True)
    )
    return (
        *(getattr(source, name) for name in _FACTORS),
        *source.textures,
        *textures,
        len(source.layers),
        usage.fades,
    )


class _Copier:
    """Copies materials, with other images.

    Blender visits every node tree in the file after each change that reaches a material's output.
    So several images are swapped in a copy whose outputs are cut off, and then joined again.
    """

    def __init__(self) -> None:
        self._cut_copies: dict[Any, Any] = {}
        self._cut_links: dict[Any, list[Any]] = {}

    def copy(self, name: str, original: Any, swaps: dict[Any, Any]) -> Any:
        is_cut = sum(old != new for old, new in swaps.items()) > 1
        material = (self._cut_copy(original) if is_cut else original).copy()
        material.name = name
        nodes = material.node_tree.nodes
        for node in nodes:
            if node.type == "TEX_IMAGE" and swaps[node.image] != node.image:
                node.image = swaps[node.image]
        for link in self._cut_links[original] if is_cut else ():
            shader, output = nodes[link.from_node.name], nodes[link.to_node.name]
            material.node_tree.links.new(shader.outputs[0], output.inputs[0])
        return material

    def close(self) -> None:
        if self._cut_copies:
            bpy.data.batch_remove(self._cut_copies.values())

    def _cut_copy(self, original: Any) -> Any:
        if original not in self._cut_copies:
            cut = self._cut_copies[original] = original.copy()
            cut.name = "~"  # Blender files each copy by its name, searching from the end
            self._cut_links[original] = _output_links(original)
            for link in _output_links(cut):
                cut.node_tree.links.remove(link)
        return self._cut_copies[original]


def _output_links(material: Any) -> list[Any]:
    return [link for link in material.node_tree.links if link.to_node.type == "OUTPUT_MATERIAL"]
