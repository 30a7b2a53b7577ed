# SPDX-License-Identifier: GPL-3.0-or-later
"""Materials, and the images of their textures."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import GAME_NAME, clipped, uv_name
from ..shade.images import MISSING
from .arrays import extras_of
from .options import Options
from .shaders import Feed, find_shader, trace

_INPUTS = {
    "base_color": "Base Color",
    "normal": "Normal",
    "roughness": "Roughness",
    "metallic": "Metallic",
    "specular": "Specular IOR Level",
    "opacity": "Alpha",
    "emissive": "Emission Color",
}
_ROOM_FOR_A_NUMBER = 8


def slot_name(material: Any) -> str:
    """The name that it was imported with, unless the user has given it another since."""
    name: str = material.name
    stored = material.get(GAME_NAME, name)
    stem = re.sub(r"\.\d{3,}$", "", name)
    longest = len(clipped("x" * 1000)) - _ROOM_FOR_A_NUMBER
    is_kept = stem == stored or (len(stem.encode()) >= longest - 3 and stored.startswith(stem))
    return str(stored) if is_kept else name


class Materials:
    """Adds each material and image to a scene when it is first asked for."""

    def __init__(self, scene: shapeio.Scene, options: Options) -> None:
        self._scene, self._options = scene, options
        self._materials: dict[Any, int] = {}
        self._images: dict[Any, int] = {}

    def index_of(self, material: Any) -> int | None:
        if material is None:
            return None
        key = slot_name(material) if self._options.slots_by_name else material.original
        if key not in self._materials:
            self._materials[key] = len(self._scene.materials)
            self._scene.materials.append(self._read(material.original))
        return self._materials[key]

    def _read(self, source: Any) -> shapeio.Material:
        material = shapeio.Material(slot_name(source), extras=extras_of(source))
        material.double_sided = not source.use_backface_culling
        if (shader := find_shader(source)) is None:
            material.base_color = tuple(source.diffuse_color)
            material.metallic, material.roughness = source.metallic, source.roughness
            return material

        feeds: dict[Any, Feed] = {
            slot: trace(shader.inputs[name]) for slot, name in _INPUTS.items()
        }
        glow = feeds["emissive"].factor[:3] * shader.inputs["Emission Strength"].default_value
        if not glow.any():
            del feeds["emissive"]
        elif not feeds["base_color"].factor[:3].any():
            material.unlit, feeds["base_color"] = True, feeds.pop("emissive")
        else:
            material.emissive = tuple(glow.tolist())
        color, alpha = feeds["base_color"], feeds["opacity"]
        red, green, blue, _ = color.factor.tolist()
        material.base_color = red, green, blue, float(alpha.factor[0])
        material.vertex_colors = color.has_vertex_colors
        material.metallic = float(feeds["metallic"].factor[0])
        material.roughness = float(feeds["roughness"].factor[0])

        if alpha.cutoff is not None:
            material.alpha_mode, material.alpha_cutoff = "clip", alpha.cutoff
        elif any(node.type == "ADD_SHADER" for node in source.node_tree.nodes) and material.unlit:
            material.alpha_mode = "add"
        elif alpha.texture or alpha.has_vertex_colors or alpha.factor[0] < 1:
            material.alpha_mode = "blend"
        if alpha.channel == "a" and color.texture and color.texture.image == alpha.texture.image:
            del feeds["opacity"]
        material.textures = {
            slot: self._texture(feed) for slot, feed in feeds.items() if feed.texture
        }
        return material

    def _texture(self, feed: Feed) -> shapeio.Texture:
        node = feed.texture
        if node.image not in self._images:
            self._images[node.image] = len(self._scene.images)
            self._scene.images.append(self._image(node.image))
        sources = [link.from_node for link in node.inputs["Vector"].links]
        uv_set = int(any(each.type == "UVMAP" and each.uv_map == uv_name(1) for each in sources))
        repeats = node.extension == "REPEAT"
        return shapeio.Texture(self._images[node.image], uv_set, repeats, feed.channel)

    def _image(self, source: Any) -> shapeio.Image:
        file = bpy.path.abspath(source.filepath, library=source.library)
        image = shapeio.Image(source.name, bpy.path.basename(source.filepath) or source.name)
        if MISSING in source and not source.packed_file and not os.path.isfile(file):
            image.path = source[MISSING]["path"]
        elif not self._options.images:
            pass
        elif source.is_dirty or source.source == "GENERATED":
            image.path, image.data = f"{Path(image.path or '').stem}.png", _as_png(source)
        elif source.packed_file:
            image.data = source.packed_file.data
        elif os.path.isfile(file):
            image.data = Path(file).read_bytes()
        else:
            self._scene.warnings.append(f"image {source.name!r}: {file} is missing")
        return image


def _as_png(source: Any) -> bytes:
    """Through a copy, since saving an image changes it."""
    pixels = np.empty(len(source.pixels), np.float32)
    source.pixels.foreach_get(pixels)
    copy = bpy.data.images.new("Export", *source.size, alpha=True, float_buffer=source.is_float)
    try:
        copy.colorspace_settings.is_data = source.colorspace_settings.is_data
        copy.pixels.foreach_set(pixels)
        with tempfile.TemporaryDirectory() as folder:
            copy.file_format, copy.filepath_raw = "PNG", os.path.join(folder, "image.png")
            copy.save()
            return Path(copy.filepath_raw).read_bytes()
    finally:
        bpy.data.images.remove(copy)
