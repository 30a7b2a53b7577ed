# SPDX-License-Identifier: GPL-3.0-or-later
"""Telling that the .blend has a material already, and that the user has left it as it was made."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import Any

import bpy

from .images import key_of

_ORIGIN = "shapeio_origin"
# What a node has beyond these is a setting of its kind, such as an operation or an image.
_COMMON = frozenset(bpy.types.ShaderNode.bl_rna.properties.keys()) - {"mute"}
_SETTINGS = (
    "name",
    "diffuse_color",
    "metallic",
    "roughness",
    "use_backface_culling",
    "surface_render_method",
    "displacement_method",
    "use_transparent_shadow",
    "pass_index",
)


class Reusable:
    """The materials of earlier imports, by their definitions."""

    def __init__(self) -> None:
        self._candidates: dict[str, list[Any]] = {}
        for material in bpy.data.materials:
            if not material.library:
                for definition in definitions_of(material):
                    self._candidates.setdefault(definition, []).append(material)

    def get(self, definition: str) -> Any:
        """None if there is none, or the user has edited each."""
        return next(filter(is_unedited, self._candidates.get(definition, ())), None)


def digest(*values: Any) -> str:
    return hashlib.sha1(ascii(values).encode(), usedforsecurity=False).hexdigest()


def definitions_of(material: Any) -> list[str]:
    """Those that it stands for. One that was repaired still serves a model that lacks as much."""
    return list(material.get(_ORIGIN, {}).get("definitions", ()))


def seal(material: Any, *definitions: str) -> None:
    """Note it as it is, so that an edit will show, and let it stand for `definitions` too."""
    known = list(dict.fromkeys([*definitions_of(material), *definitions]))
    material[_ORIGIN] = {"definitions": known, "state": digest(*_state(material))}


def is_unedited(material: Any) -> bool:
    origin = material.get(_ORIGIN)
    return origin is not None and bool(origin["state"] == digest(*_state(material)))


def _state(material: Any) -> Iterator[Any]:
    """All that decides its look. Where the nodes lie, and which are selected, does not."""
    yield from (_plain(getattr(material, name)) for name in _SETTINGS)
    if (tree := material.node_tree) is None:
        return
    yield material.animation_data is None, tree.animation_data is None
    for node in sorted(tree.nodes, key=lambda node: node.name):
        names = node.bl_rna.properties.keys()
        yield node.name, [_plain(getattr(node, name)) for name in names if name not in _COMMON]
        yield [_plain(getattr(socket, "default_value", None)) for socket in node.inputs]
    yield sorted(
        (link.from_socket.path_from_id(), link.to_socket.path_from_id(), link.is_muted)
        for link in tree.links
    )


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | float | int):
        return value
    if isinstance(value, bpy.types.Image):
        return key_of(value)
    return None if isinstance(value, bpy.types.bpy_struct) else tuple(value)
