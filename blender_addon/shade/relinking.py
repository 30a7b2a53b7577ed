# SPDX-License-Identifier: GPL-3.0-or-later
"""Repairing materials whose textures or definitions were not found when they were imported."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import bpy
from bpy.app.handlers import persistent

import shapeio

from ..names import GAME_NAME, SOURCE
from .graph import AWAITED
from .images import MISSING, UNREADABLE, Images, fill, key_for, remember, remembered_key
from .materials import add_white_colors, definition_of, describe, shade
from .principled import STAND_IN, Usage
from .reuse import definitions_of, is_unedited, seal

_UNDEFINED = "undefined"
# Files saved with release 0.1.0 have this group between a missing image and its readers.
_FALLBACK_GROUP = "Unless Missing"


@dataclass(slots=True)
class Relinked:
    """What a search achieved."""

    repaired: int = 0
    """The count of images and materials."""
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def missing() -> list[str]:
    """The paths of the textures that the .blend lacks, and then its undefined materials."""
    paths = {image[MISSING]["path"] for image in _missing_images()}
    return [*sorted(paths), *(f"material {each.name}" for each in _undefined_materials())]


def relink(assets: shapeio.Assets) -> Relinked:
    """Open each model that lacks something again, with `assets`, and take what is found then.

    Images and materials are repaired in place. A material that the user has edited keeps its nodes.
    """
    result = Relinked()
    by_source = defaultdict(list)
    for block in (*_missing_images(), *_undefined_materials()):
        if SOURCE in block:
            by_source[block[SOURCE]].append(block)
    for path, blocks in by_source.items():
        try:
            scene = shapeio.load(path, assets=assets)
        except (shapeio.ShapeError, OSError) as error:
            result.warnings.append(f"could not open a model again to search for it: {error}")
            continue
        scene = shapeio.Scene(
            axes=scene.axes, materials=scene.materials, images=scene.images, location=scene.location
        ).converted(up="Z", uv_origin="bottom-left")
        result.repaired += _refill(scene, [each for each in blocks if each.id_type == "IMAGE"])
        result.repaired += _define(scene, [each for each in blocks if each.id_type == "MATERIAL"])
        result.warnings += scene.warnings
    result.missing = missing()
    return result


def _missing_images() -> list[Any]:
    return [each for each in bpy.data.images if MISSING in each and each.users and not each.library]


def _undefined_materials() -> list[Any]:
    candidates = (each for each in bpy.data.materials if each.users and not each.library)
    return [each for each in candidates if each.get(_UNDEFINED) and GAME_NAME in each]


def _refill(scene: shapeio.Scene, placeholders: list[Any]) -> int:
    by_path = {each.path or each.name: each for each in scene.images if each.is_available}
    found = {each: by_path[p] for each in placeholders if (p := each[MISSING]["path"]) in by_path}
    return _repair(found, scene.warnings)


def _repair(found: dict[Any, shapeio.Image], warnings: list[str]) -> int:
    """Give each placeholder its file, and let it show. Returns how many took it."""
    owners = [each for each in _shaded() if any(node.image in found for node in _textures(each))]
    unedited = [each for each in owners if each.id_type == "MATERIAL" and is_unedited(each)]
    new_keys, count = {}, 0
    for image, source in found.items():
        use = image[MISSING]["use"]
        try:
            fill(image, source, use)
        except UNREADABLE as error:
            warnings.append(f"image {image.name!r} could not be read: {error}")
            continue
        new_keys[remembered_key(image)] = key = key_for(source, use)
        remember(image, key)
        del image[MISSING]
        image.buffers_free()
        count += 1
    for owner in owners:
        _reveal(owner)
    for material in unedited:
        definition = definitions_of(material)[-1]
        for old, new in new_keys.items():
            definition = definition.replace(old, new)
        seal(material, definition)
    return count


def _shaded() -> Iterator[Any]:
    owners = (*bpy.data.materials, *bpy.data.worlds)
    return (each for each in owners if each.node_tree and not each.library)


def _textures(owner: Any) -> list[Any]:
    return [node for node in owner.node_tree.nodes if node.type == "TEX_IMAGE" and node.image]


def _reveal(owner: Any) -> None:
    """Let each texture show whose image has been found, or replaced by the user's own."""
    tree = owner.node_tree
    nodes = [node for node in _textures(owner) if AWAITED in node and MISSING not in node.image]
    if not nodes:
        return
    for node in nodes:
        del node[AWAITED]
    for link in tree.links:
        if link.is_muted and link.from_node in nodes:
            link.is_muted = False
    if any(node.label == "Base Color" for node in nodes):
        for node in [node for node in tree.nodes if node.label == STAND_IN]:
            tree.nodes.remove(node)


def _define(scene: shapeio.Scene, materials: list[Any]) -> int:
    defined = {each.name: each for each in scene.materials if not each.extras.get(_UNDEFINED)}
    images, count = Images(scene), 0
    for material in materials:
        if (source := defined.get(material[GAME_NAME])) is None:
            continue
        if not is_unedited(material):
            scene.warnings.append(f"material {material.name!r} has been edited, so it is left so")
            continue
        nodes = material.node_tree.nodes if material.node_tree else ()
        usage = Usage(fades=any(node.type == "OBJECT_INFO" for node in nodes))
        shade(material, source, usage, images)
        del material[_UNDEFINED]
        describe(material, scene, source)
        seal(material, definition_of(source, usage, images))
        if source.vertex_colors:
            _whiten_users(material)
        count += 1
    return count


def _whiten_users(material: Any) -> None:
    for mesh in bpy.data.meshes:
        if material in mesh.materials.values() and mesh.vertices and not mesh.color_attributes:
            add_white_colors(mesh)


def _adopt_found_files() -> None:
    """Finish a repair that was made without the add-on, as by Find Missing Files."""
    found = {}
    for image in _missing_images():
        if os.path.isfile(path := bpy.path.abspath(image.filepath)):
            found[image] = shapeio.Image(location=shapeio.Location(os.path.abspath(path)))
    if found:
        _repair(found, [])
    if group := bpy.data.node_groups.get(_FALLBACK_GROUP):
        for owner in _shaded():
            _bypass(owner.node_tree, group)


def _bypass(tree: Any, group: Any) -> None:
    """Take the group out wherever its image has been found."""
    for node in [node for node in tree.nodes if node.type == "GROUP" and node.node_tree == group]:
        for incoming in node.inputs[0].links:
            output, image = incoming.from_socket, getattr(incoming.from_node, "image", None)
            if image and (image.packed_file or os.path.isfile(bpy.path.abspath(image.filepath))):
                for reader in [link.to_socket for link in node.outputs[0].links]:
                    tree.links.new(output, reader)
                tree.nodes.remove(node)


def _after_update(scene: Any, depsgraph: Any) -> None:
    if depsgraph.id_type_updated("IMAGE"):
        _adopt_found_files()
    if depsgraph.id_type_updated("MATERIAL") or depsgraph.id_type_updated("WORLD"):
        for owner in (update.id.original for update in depsgraph.updates):
            if owner.id_type in ("MATERIAL", "WORLD") and owner.node_tree and not owner.library:
                _reveal(owner)


def _after_load(path: str) -> None:
    _adopt_found_files()


def register() -> None:
    bpy.app.handlers.depsgraph_update_post.append(persistent(_after_update))
    bpy.app.handlers.load_post.append(persistent(_after_load))


def unregister() -> None:
    bpy.app.handlers.depsgraph_update_post.remove(_after_update)
    bpy.app.handlers.load_post.remove(_after_load)
