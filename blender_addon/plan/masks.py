# SPDX-License-Identifier: GPL-3.0-or-later
"""Letting the tiles of a map share materials, though each has a mask of its own.

Blender's time for a material grows with their number. So the masks become the tiles of one UDIM
image, and each mesh's UVs for its mask move to that tile.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

import shapeio

Sheets = dict[int, list[int]]
"""The images that are the tiles of each UDIM image, by the image that stands for it."""

_COLUMNS, _TILES = 10, 1000
# A UV of exactly 1 would lie in the next tile.
_MARGIN = 1e-4


def share_masks(scene: shapeio.Scene) -> tuple[shapeio.Scene, Sheets]:
    """A copy that looks the same once each sheet replaces the image that stands for it."""
    overridden = {node.mesh for node in scene.nodes if node.materials}
    masks = {
        index: mask
        for index, mesh in enumerate(scene.meshes)
        if index not in overridden and (mask := _only_mask(scene, mesh))
    }
    images = list(dict.fromkeys(mask.image for mask in masks.values()))
    if len(images) < 2 or scene.animations:
        return scene, {}

    # New entries, since other materials may still read the masks themselves.
    scene = replace(
        scene, meshes=[*scene.meshes], materials=[*scene.materials], images=[*scene.images]
    )
    sheets: Sheets = {}
    places: dict[int, tuple[int, int]] = {}
    for start in range(0, len(images), _TILES):
        sheet = len(scene.images)
        scene.images.append(shapeio.Image(f"{scene.name} masks"))
        sheets[sheet] = images[start : start + _TILES]
        places |= {image: (sheet, tile) for tile, image in enumerate(sheets[sheet])}
    for index, mask in masks.items():
        scene.meshes[index] = _moved(scene, scene.meshes[index], mask.uv_set, *places[mask.image])
    return scene, sheets


def _masks_of(material: shapeio.Material) -> list[shapeio.Texture]:
    shadow = material.textures.get("shadow")
    return [*(layer.mask for layer in material.layers), *([shadow] if shadow else [])]


def _only_mask(scene: shapeio.Scene, mesh: shapeio.Mesh) -> shapeio.Texture | None:
    """Its mask, if that is one embedded PNG on UVs from 0 to 1 that nothing else reads."""
    materials = [scene.materials[p.material] for p in mesh.primitives if p.material is not None]
    masks = [mask for material in materials for mask in _masks_of(material)]
    if len({(mask.image, mask.uv_set, mask.repeat) for mask in masks}) != 1:
        return None
    mask, image = masks[0], scene.images[masks[0].image]
    others = [layer.texture for material in materials for layer in material.layers]
    others += [t for each in materials for slot, t in each.textures.items() if slot != "shadow"]
    if not mask.uv_set or any(texture.uv_set == mask.uv_set for texture in others):
        return None
    fits = all(
        mask.uv_set < len(each.uv_sets) and (np.abs(each.uv_sets[mask.uv_set] - 0.5) <= 0.5).all()
        for each in mesh.vertex_buffers
    )
    return mask if fits and image.data is not None and image.kind == "png" else None


def _moved(
    scene: shapeio.Scene, mesh: shapeio.Mesh, uv_set: int, sheet: int, tile: int
) -> shapeio.Mesh:
    """`mesh` on its tile of the sheet. Its new materials are added to `scene`."""
    corner = np.array([tile % _COLUMNS, tile // _COLUMNS], np.float32) + _MARGIN
    buffers = {each: replace(each, uv_sets=[*each.uv_sets]) for each in mesh.vertex_buffers}
    for vertices in buffers.values():
        vertices.uv_sets[uv_set] = vertices.uv_sets[uv_set] * (1 - 2 * _MARGIN) + corner
    primitives = [replace(each, vertices=buffers[each.vertices]) for each in mesh.primitives]
    for each in primitives:
        if each.material is not None and _masks_of(scene.materials[each.material]):
            scene.materials.append(_on_sheet(scene, scene.materials[each.material], sheet))
            each.material = len(scene.materials) - 1
    return replace(mesh, primitives=primitives)


def _on_sheet(scene: shapeio.Scene, material: shapeio.Material, sheet: int) -> shapeio.Material:
    """Named for its colours alone, so that it equals those of other tiles."""
    layers = [replace(each, mask=replace(each.mask, image=sheet)) for each in material.layers]
    textures = dict(material.textures)
    if "shadow" in textures:
        textures["shadow"] = replace(textures["shadow"], image=sheet)
    colors = [textures.get("base_color"), *(layer.texture for layer in layers)]
    name = " + ".join(scene.images[each.image].name for each in colors if each)
    return replace(material, name=name or "ground", layers=layers, textures=textures)
