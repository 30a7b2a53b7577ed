"""Textures as the PNG and JPEG files that every program reads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ..arrays import Array
from ..errors import ShapeError
from ..files.archive import Buffer
from ..images.pixels import resized, shrunk
from ..images.png import encode_png
from ..model import Image, Material, Texture
from .losses import Losses
from .surfaces import Pixels

Stored = TypeVar("Stored")


class ImageFile(NamedTuple):
    name: str
    kind: str
    """Either "png" or "jpeg"."""
    data: Buffer


class TextureFiles(Generic[Stored]):
    """Makes each image file once, hands it to `store`, and remembers what that returned.

    A texture that cannot be had is None, and one of the losses.
    """

    def __init__(
        self, images: Sequence[Image], store: Callable[[ImageFile], Stored], losses: Losses
    ) -> None:
        self._images, self._store, self._losses = images, store, losses
        self._pixels = Pixels(images, losses.add_texture)
        self._stored: dict[Hashable, Stored | None] = {}

    def plain(self, texture: Texture) -> Stored | None:
        """The image as it is. A PNG or JPEG file is not encoded again."""
        if texture.image not in self._stored and (file := self._usable_file(texture.image)):
            self._stored[texture.image] = self._store(file)
        return self._made(texture.image, texture, lambda: self._pixels.rgba(texture.image))

    def color(self, material: Material) -> tuple[Stored, Texture] | None:
        """The colour with its layers and alpha, and the texture to map it like."""
        if blended := self._pixels.blended_layers(material):
            self._losses.add("texture layers are mixed by their average colours", material.name)
            return self._store(ImageFile(material.name, "png", encode_png(blended[0]))), blended[1]
        base, opacity = material.textures.get("base_color"), material.textures.get("opacity")
        if material.alpha_mode == "opaque":
            opacity = None
        # Of two that are mapped differently, the one that gives the outline matters more.
        averages = False
        if base and opacity and base.uv_set != opacity.uv_set:
            averages = self._pixels.channel(opacity) is not None
            if averages and self._pixels.rgba(base.image) is not None:
                self._losses.add(
                    "colours are averaged under opacity on another UV set", material.name
                )
        if (mapping := opacity if averages else base or opacity) is None:
            return None
        adds = material.alpha_mode == "add"
        if opacity or adds:
            key = "color", _identity(base), _identity(opacity), adds, averages
            make = partial(self._with_alpha, base, opacity, adds, averages)
            stored = self._made(key, mapping, make)
        else:
            stored = self.plain(mapping)
        return None if stored is None else (stored, mapping)

    def packed(self, textures: Sequence[Texture | None], inverts: bool = False) -> Stored | None:
        """The channels that three textures read, as red, green and blue. A gap is white."""

        def stacked() -> Array | None:
            channels = [self._pixels.channel(texture) for texture in textures]
            if all(channel is None for channel in channels):
                return None
            pixels = np.dstack(_same_size(channels))
            return ~pixels if inverts else pixels

        first = next(filter(None, textures), None)
        key = "packed", inverts, *map(_identity, textures)
        return None if first is None else self._made(key, first, stacked)

    def _with_alpha(
        self, base: Texture | None, opacity: Texture | None, adds: bool, averages: bool
    ) -> Array | None:
        colors = self._pixels.rgba(base.image) if base else None
        if averages and colors is not None:
            colors = shrunk(colors, 1)
        factor = self._pixels.channel(opacity)
        if colors is None and factor is None:
            return None
        planes = [None] * 4 if colors is None else list(np.moveaxis(colors, 2, 0))
        *rgb, alpha, factor = _same_size([*planes, factor])
        alpha = alpha * (factor / np.float32(255))
        if adds:  # Black adds nothing, which blending shows as clear.
            alpha *= np.max(rgb, axis=0) / np.float32(255)
        return np.dstack([*rgb, np.rint(alpha).astype(np.uint8)])

    def _made(
        self, key: Hashable, source: Texture, make: Callable[[], Array | None]
    ) -> Stored | None:
        if key not in self._stored:
            self._stored[key] = None
            if (pixels := make()) is not None:
                if pixels.shape[2] == 4 and pixels[..., 3].min() == 255:
                    pixels = pixels[..., :3]
                name = self._images[source.image].name
                self._stored[key] = self._store(ImageFile(name, "png", encode_png(pixels)))
        return self._stored[key]

    def _usable_file(self, index: int) -> ImageFile | None:
        image = self._images[index]
        try:
            if (kind := image.kind) not in ("png", "jpeg"):
                return None
            file = ImageFile(image.name, kind, image.read())
            # Without Pillow the file cannot be checked, and is taken on trust.
            with suppress(ImportError):
                image.pixels()
        except (ShapeError, OSError):
            return None
        return file


def _identity(texture: Texture | None) -> Hashable:
    return texture and (texture.image, texture.channel)


def _same_size(planes: Sequence[Array | None]) -> list[Array]:
    """Each at the size of the largest; None becomes white."""
    shape = max((plane for plane in planes if plane is not None), key=np.size).shape
    white = np.full(shape, 255, np.uint8)
    return [white if plane is None else resized(plane, shape) for plane in planes]
