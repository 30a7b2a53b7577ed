# SPDX-License-Identifier: GPL-3.0-or-later
"""Images. Those that are no file Blender could open by itself are packed into the .blend."""

from __future__ import annotations

import posixpath
import re
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

import shapeio

from ..names import clipped
from ..plan.maths import flat

SharedImages = dict[tuple[str, bool], Any]
"""Those that earlier files of a batch found, by their location and whether they hold colours."""

_DECODED_BY_BLENDER = ("png", "jpeg", "dds", "bmp", "tiff", "tga")
_LONGEST_PATH = 1000


class Images:
    """The images of one scene, each made when it is first asked for."""

    def __init__(self, scene: shapeio.Scene, shared: SharedImages) -> None:
        self._scene, self._shared = scene, shared
        self._made: dict[tuple[int, bool], Any] = {}
        self.missing: set[Any] = set()
        """Those that are only a path."""

    def get(self, index: int, is_color: bool) -> Any:
        """The colour space belongs to the image, so one that is used both ways is made twice."""
        if (index, is_color) not in self._made:
            source = self._scene.images[index]
            key = str(source.location), is_color
            if (image := self._shared.get(key)) is None:
                image = self._make(source)
                image.alpha_mode = "CHANNEL_PACKED"
                image.colorspace_settings.is_data = not is_color
                if source.location and image not in self.missing:
                    self._shared[key] = image
            self._made[index, is_color] = image
        return self._made[index, is_color]

    def _make(self, source: shapeio.Image) -> Any:
        # Only below the .blend: a model must not make Blender open other files, or contact a host.
        parts = re.split(r"[\\/:]", source.path or source.name)
        path = "/".join(part for part in parts if part.strip(". ")) or "Image"
        name = clipped(source.location.name if source.location else posixpath.basename(path))
        try:
            if source.is_available:
                return _available(source, name)
        except (shapeio.ShapeError, OSError, ImportError) as error:
            self._scene.warnings.append(f"image {name!r} could not be read: {error}")
        placeholder = _file_image(name, clipped(f"//{path}", _LONGEST_PATH))
        self.missing.add(placeholder)
        return placeholder


def _available(source: shapeio.Image, name: str) -> Any:
    content = bytes(source.read())
    loaded = replace(source, data=content)
    if loaded.kind not in _DECODED_BY_BLENDER:
        pixels = loaded.pixels()
        image = bpy.data.images.new(name, pixels.shape[1], pixels.shape[0], alpha=True)
        image.pixels.foreach_set(flat(pixels[::-1] / np.float32(255)))
        image.pack()
        return image
    if source.data is None and source.location and source.location.file:
        return _file_image(name, source.location.file)
    return _file_image(name, f"//textures/{name}", content)


def _file_image(name: str, path: str, content: bytes | None = None) -> Any:
    """Blender decodes it when it is first drawn."""
    image = bpy.data.images.new(name, 1, 1)
    image.filepath_raw = path
    if content:
        image.pack(data=content, data_len=len(content))
    image.source = "FILE"
    return image
