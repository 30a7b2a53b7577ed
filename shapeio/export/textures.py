"""Textures as the PNG and JPEG files that every program reads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ..arrays import Array
from ..errors import ShapeError
from ..files.archive import Buffer
from ..images.normals import as_xyz
from ..images.pixels import resized, shrunk, to_srgb_bytes
from ..images.png import encode_png
from ..model import Image, Material, Texture
from .losses import Losses
from .recent import RECENT_FILES, fingerprint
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
        self._fingerprint = cache(lambda index: fingerprint(images[index]))
        self._stored: dict[Hashable, Stored | None] = {}

    def plain(self, texture: Texture) -> Stored | None:
        """The image as it is. A PNG or JPEG file is not encoded again."""
        key = "plain", texture.image
        if key not in self._stored and (file := self._usable_file(texture.image)):
            self._stored[key] = self._store(file)
        if key in self._stored:
            return self._stored[key]
        return self._made(
            "plain", [Texture(texture.image)], lambda: self._pixels.rgba(texture.image)
        )

    def normals(self, texture: Texture) -> Stored | None:
        """With x, y and z in red, green and blue, wherever the file keeps them."""
        try:
            layout = self._images[texture.image].normal_layout
        except (ShapeError, OSError):
            layout = "xyz"  # Decoding it then fails too, and names the loss.
        if layout == "xyz":
            return self.plain(texture)
        return self._mapped("normals", texture, partial(as_xyz, layout=layout))

    def emission(self, texture: Texture) -> Stored | None:
        """In sRGB, even if the game reads the image as linear."""
        if self._images[texture.image].extras.get("color_space") != "linear":
            return self.plain(texture)
        encoded = to_srgb_bytes(np.linspace(0, 1, 256))
        return self._mapped("sRGB", texture, lambda pixels: encoded[pixels[..., :3]])

    def decodes(self, texture: Texture) -> bool:
        """Whether its pixels can be had. If not, that is one of the losses."""
        if self._is_known_to_decode(texture.image):
            return True
        return self._remember_decoding(texture.image, self._pixels.rgba(texture.image) is not None)

    def mean(self, texture: Texture) -> float:
        """That of the channel which `texture` reads, from 0 to 1; 0 if it cannot be had."""
        channel = self._pixels.channel(texture)
        return 0.0 if channel is None else float(channel.mean()) / 255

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
            make = partial(self._with_alpha, base, opacity, adds, averages)
            stored = self._made(("color", adds, averages), [base, opacity], make, mapping)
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

        return self._made(("packed", inverts), textures, stacked) if any(textures) else None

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

    def _mapped(
        self, recipe: str, texture: Texture, change: Callable[[Array], Array]
    ) -> Stored | None:
        def make() -> Array | None:
            pixels = self._pixels.rgba(texture.image)
            return None if pixels is None else change(pixels)

        return self._made(recipe, [Texture(texture.image)], make)

    def _made(
        self,
        recipe: Hashable,
        inputs: Sequence[Texture | None],
        make: Callable[[], Array | None],
        namesake: Texture | None = None,
    ) -> Stored | None:
        """A PNG file of the pixels from `make`, which depend on `recipe` and `inputs` alone."""
        key = recipe, *map(_identity, inputs)
        if key not in self._stored:
            name = self._images[(namesake or next(filter(None, inputs))).image].name
            data = self._encoded(recipe, inputs, make)
            self._stored[key] = None if data is None else self._store(ImageFile(name, "png", data))
        return self._stored[key]

    def _encoded(
        self, recipe: Hashable, inputs: Sequence[Texture | None], make: Callable[[], Array | None]
    ) -> bytes | None:
        key = recipe, *(each and (self._fingerprint(each.image), each.channel) for each in inputs)
        if (data := RECENT_FILES.get(key)) is not None:
            return data
        if (pixels := make()) is None:
            return None
        if pixels.shape[2] == 4 and pixels[..., 3].min() == 255:
            pixels = pixels[..., :3]
        data = encode_png(pixels)
        # A file made without one of its inputs is not kept: the next scene would miss the loss.
        if all(
            self._fingerprint(each.image) and self.decodes(each) for each in filter(None, inputs)
        ):
            RECENT_FILES.put(key, data)
        return data

    def _usable_file(self, index: int) -> ImageFile | None:
        image = self._images[index]
        try:
            if (kind := image.kind) not in ("png", "jpeg"):
                return None
            # Without Pillow the file cannot be checked, and is taken on trust.
            with suppress(ImportError):
                if not self._is_known_to_decode(index):
                    self._remember_decoding(index, image.pixels().size > 0)
            return ImageFile(image.name, kind, image.read())
        except (ShapeError, OSError):
            return None

    def _is_known_to_decode(self, index: int) -> bool:
        return RECENT_FILES.get(("decodes", self._fingerprint(index))) is not None

    def _remember_decoding(self, index: int, decodes: bool) -> bool:
        if decodes and self._fingerprint(index):
            RECENT_FILES.put(("decodes", self._fingerprint(index)), b"")
        return decodes


def _identity(texture: Texture | None) -> Hashable:
    return texture and (texture.image, texture.channel)


def _same_size(planes: Sequence[Array | None]) -> list[Array]:
    """Each at the size of the largest; None becomes white."""
    shape = max((plane for plane in planes if plane is not None), key=np.size).shape
    white = np.full(shape, 255, np.uint8)
    return [white if plane is None else resized(plane, shape) for plane in planes]
