# SPDX-License-Identifier: GPL-3.0-or-later
"""Materials.

Each edit of a node tree or an image makes Blender visit every material, and a map has thousands.
So all images are made first, and materials that differ only in their images are copies.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import bpy

import shapeio

from ..names import add_extras, in_blender_order
from ..plan.maths import numbers
from ..plan.transforms import Property
from .graph import Graph
from .images import Images
from .principled import Surface, Usage, textures_of

_COMPARED_APART = ("name", "id", "extras", "textures", "layers", "variants")
_FACTORS = [each.name for each in fields(shapeio.Material) if each.name not in _COMPARED_APART]


@dataclass(slots=True)
class Made:
    """A Blender material."""

    material: Any
    uv_properties: list[Property]
    """What its UV channels drive."""


def build_materials(
    sources: list[shapeio.Material], usages: Mapping[int, Usage], images: Images | None
) -> dict[int, Made]:
    """Those that `usages` lists. Without `images` they are plain, but still keep faces apart."""
    indices = list(usages)
    wishes = [sources[index].name or "Material" for index in indices]
    names = {indices[at]: name for at, name in in_blender_order(wishes, bpy.data.materials)}
    if images is None:
        return {index: Made(bpy.data.materials.new(name), []) for index, name in names.items()}

    pictures = {
        index: [images.get(each.image, is_color) for each, is_color in textures_of(sources[index])]
        for index in indices
    }
    made: dict[int, Made] = {}
    originals: dict[Hashable, int] = {}
    copier = _Copier()
    for index, name in names.items():
        source, usage = sources[index], usages[index]
        is_animated = len(usage.uv_keys) > 0
        key = index if is_animated else _structure(source, usage, pictures[index], images)
        # Best is one with the same colour images too, which leaves only masks to swap.
        colors = (each.image for each, is_color in textures_of(source) if is_color)
        closest = originals.setdefault((key, *colors), index)
        original = closest if closest != index else originals.setdefault((key,), index)
        if original == index:
            made[index] = _new(name, source, usage, images)
        else:
            swaps = dict(zip(pictures[original], pictures[index], strict=True))
            made[index] = Made(copier.copy(name, made[original].material, swaps), [])
    copier.close()
    for index, each in made.items():
        add_extras(each.material, sources[index].extras)
    return made


def _structure(
    source: shapeio.Material, usage: Usage, pictures: list[Any], images: Images
) -> Hashable:
    """All that decides a material's nodes and settings, but for which images they show."""
    textures = (
        (each.uv_set, each.repeat, each.channel, pictures.index(image), image in images.missing)
        for (each, _), image in zip(textures_of(source), pictures, strict=True)
    )
    return (
        *(getattr(source, name) for name in _FACTORS),
        *source.textures,
        *textures,
        len(source.layers),
        usage.fades,
    )


def _new(name: str, source: shapeio.Material, usage: Usage, images: Images) -> Made:
    material = bpy.data.materials.new(name)
    material.diffuse_color = numbers(source.base_color)
    material.metallic, material.roughness = numbers((source.metallic, source.roughness))
    material.use_backface_culling = not source.double_sided
    if source.alpha_mode in ("blend", "add"):
        material.surface_render_method = "BLENDED"
    surface = Surface(Graph.of(material), source, usage, images)
    surface.build()
    return Made(material, surface.uv_properties)


class _Copier:
    """Copies materials, with other images.

    Blender visits every node tree in the file after each change that reaches a material's output.
    So several images are swapped in a copy whose output is cut off, and joined again in one change.
    """

    def __init__(self) -> None:
        self._cut_copies: dict[Any, Any] = {}

    def copy(self, name: str, original: Any, swaps: dict[Any, Any]) -> Any:
        is_cut = sum(old != new for old, new in swaps.items()) > 1
        material = (self._cut_copy(original) if is_cut else original).copy()
        material.name = name
        nodes = material.node_tree.nodes
        for node in nodes:
            if node.type == "TEX_IMAGE" and swaps[node.image] != node.image:
                node.image = swaps[node.image]
        if is_cut:
            link = _output_link(original)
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
            cut.node_tree.links.remove(_output_link(cut))
        return self._cut_copies[original]


def _output_link(material: Any) -> Any:
    return material.node_tree.get_output_node("ALL").inputs[0].links[0]
