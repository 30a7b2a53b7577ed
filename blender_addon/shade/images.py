# SPDX-License-Identifier: GPL-3.0-or-later
"""Images. Those that are no file Blender could open by itself are packed into the .blend."""

from __future__ import annotations

import hashlib
import os
import posixpath
import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import bpy

import shapeio

from ..names import SOURCE, clipped, readable
from ..plan.masks import Sheets

Use = Literal["color", "data", "normal"]

MISSING = "shapeio_missing"
"""On an image that is only a path: that path as the model gave it, and the image's `Use`."""
UNREADABLE = (shapeio.ShapeError, OSError, ImportError)

_ORIGIN = "shapeio_origin"
_LONGEST_PATH = 1000
_FIRST_TILE = 1001


class Images:
    """The images of one scene, each made when it is first asked for, unless the .blend has it."""

    def __init__(self, scene: shapeio.Scene, sheets: Sheets | None = None) -> None:
        self._scene, self._sheets = scene, sheets or {}
        self._identities: dict[int, str] = {}
        self._by_key = {key: image for image in bpy.data.images if (key := key_of(image))}

    def key(self, index: int, use: Use) -> str:
        """The colour space belongs to the image, so one with two uses is made twice."""
        if index not in self._identities:
            self._identities[index] = _identity(self._sources(index))
        return f"{use} {self._identities[index]}"

    def get(self, index: int, use: Use) -> Any:
        if (key := self.key(index, use)) not in self._by_key:
            source = self._scene.images[index]
            if index in self._sheets:
                image = _tiled(source.name, self._sources(index))
            else:
                image = self._single(source, use)
            image.alpha_mode = "CHANNEL_PACKED"
            image.colorspace_settings.is_data = use != "color" or _is_linear(source)
            remember(image, key)
            self._by_key[key] = image
        return self._by_key[key]

    def _sources(self, index: int) -> list[shapeio.Image]:
        return [self._scene.images[each] for each in self._sheets.get(index, [index])]

    def _single(self, source: shapeio.Image, use: Use) -> Any:
        image = bpy.data.images.new(_name(source), 1, 1)
        image.filepath_raw = clipped(f"//{_relative_path(source)}", _LONGEST_PATH)
        is_found = source.is_available
        try:
            if is_found:
                fill(image, source, use)
        except UNREADABLE as error:
            self._scene.warnings.append(f"image {_name(source)!r} could not be read: {error}")
            is_found = False
        if not is_found:
            image[MISSING] = {"path": readable(source.path or source.name), "use": use}
            if self._scene.location:
                image[SOURCE] = readable(str(self._scene.location))
        image.source = "FILE"
        return image


def _is_linear(source: shapeio.Image) -> bool:
    return bool(source.extras.get("color_space") == "linear")


def _tiled(name: str, tiles: list[shapeio.Image]) -> Any:
    """A UDIM image of PNG files. Blender packs tiles only from the disk."""
    image = bpy.data.images.new(clipped(name), 1, 1, tiled=True)
    with tempfile.TemporaryDirectory() as folder:
        image.filepath_raw = os.path.join(folder, "masks.<UDIM>.png")
        for number, tile in enumerate(tiles, _FIRST_TILE):
            Path(folder, f"masks.{number}.png").write_bytes(tile.read())
        image.reload()  # finds the tiles
        image.pack()
    image.filepath_raw = "//textures/masks.<UDIM>.png"
    return image


def fill(image: Any, source: shapeio.Image, use: Use) -> None:
    """Link or pack the file, which Blender decodes when it is first drawn. Raises UNREADABLE."""
    stored = bytes(source.read())
    content = bytes(replace(source, data=stored).portable(normal_map=use == "normal"))
    if content == stored and source.data is None and source.location and source.location.file:
        image.filepath_raw = source.location.file
        return
    name = _name(source)
    if content != stored:
        # Unpacking must not give it the name of the game's file, which it differs from.
        name += ".png" if content.startswith(b"\x89PNG") else ".dds"
    image.filepath_raw = f"//textures/{name}"
    image.pack(data=content, data_len=len(content))


def key_for(source: shapeio.Image, use: Use) -> str:
    """As `Images.key`."""
    return f"{use} {_identity([source])}"


def remember(image: Any, key: str) -> None:
    """Offer it to later imports, for as long as it stays as it is."""
    image[_ORIGIN] = {"key": key, "state": _state(image)}


def key_of(image: Any) -> str | None:
    """What `remember` was told; None for the user's own images, and those that they changed."""
    origin = image.get(_ORIGIN)
    if origin is None or image.library or image.is_dirty or origin.get("state") != _state(image):
        return None
    return str(origin["key"])


def remembered_key(image: Any) -> str:
    return str(image.get(_ORIGIN, {}).get("key", ""))


def _state(image: Any) -> str:
    """The file's folder does not count, since saving a .blend elsewhere changes how it is named."""
    file_name = re.split(r"[\\/]", image.filepath_raw)[-1]
    return f"{image.source} {image.colorspace_settings.is_data} {image.alpha_mode} {file_name}"


def _identity(sources: list[shapeio.Image]) -> str:
    """The same for the same pictures, in whichever model or archive."""
    digest = hashlib.sha1(usedforsecurity=False)
    for source in sources:
        location, origin = source.location, _relative_path(source)
        if source.data is None and location and location.member:
            origin = f"{location.name} {location.member.size} {location.member.crc}"
        elif source.data is None and location and location.file:
            origin = os.path.normcase(location.file)
        elif source.is_available:
            digest.update(source.read())
        digest.update(origin.encode(errors="replace"))
    return digest.hexdigest()


def _name(source: shapeio.Image) -> str:
    location = source.location
    return clipped(location.name if location else posixpath.basename(_relative_path(source)))


def _relative_path(source: shapeio.Image) -> str:
    """Only below the .blend: a model must not make Blender open other files, or contact a host."""
    parts = re.split(r"[\\/:]", source.path or source.name)
    return "/".join(part for part in parts if part.strip(". ")) or "Image"
