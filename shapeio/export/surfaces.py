"""Colours and textures, reduced to what simple renderers and other formats can hold."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from ..arrays import Array
from ..errors import ShapeError
from ..images.pixels import resized, shrunk, to_linear, to_srgb_bytes
from ..model import Image, Material, Texture, Vertices

_BLENDED_SIDE = 128
_KEPT_IMAGES = 8

PLAIN = Material(base_color=(0.7, 0.7, 0.7, 1.0), vertex_colors=True)
"""How a face without a material is shown."""


def srgb_tints(vertices: Vertices) -> Array | None:
    """The vertex colours as (n, 4) float32 from 0 to 1."""
    if (colors := vertices.colors) is None:
        return None
    result = np.ones((len(colors), 4), np.float32)
    scaled = colors / np.float32(255) if colors.dtype == np.uint8 else np.nan_to_num(colors, nan=1)
    result[:, : colors.shape[1]] = np.clip(scaled, 0, 1)
    return result


def linear_tints(vertices: Vertices) -> Array | None:
    if (result := srgb_tints(vertices)) is not None:
        result[:, :3] = to_linear(result[:, :3])
    return result


class Pixels:
    """The images of a scene, decoded on demand. One that cannot be had is None."""

    def __init__(
        self,
        images: Sequence[Image],
        on_failure: Callable[[Image, str], None] = lambda image, reason: None,
        max_side: int = 1 << 16,
    ) -> None:
        self._images, self._max_side, self._on_failure = images, max_side, on_failure
        self._means: dict[int, Array | None] = {}
        self._failed: set[int] = set()
        self.rgba = lru_cache(_KEPT_IMAGES)(self._decode)

    def channel(self, texture: Texture | None) -> Array | None:
        """(height, width) uint8: the one channel that `texture` reads."""
        if texture is None or (pixels := self.rgba(texture.image)) is None:
            return None
        return pixels[..., "rgba".index(texture.channel)]

    def blended_layers(self, material: Material) -> tuple[Array, Texture] | None:
        """The average colours of the layers, mixed by their masks, and the mask to map it like.

        The layers repeat many times across a mask, so this is how they look from afar.
        """
        layers = [
            (color, shrunk(mask, _BLENDED_SIDE), layer.mask)
            for layer in material.layers
            if (color := self._mean(layer.texture)) is not None
            and (mask := self.channel(layer.mask)) is not None
        ]
        if not layers:
            return None
        _, first_mask, mapping = layers[0]
        base = self._mean(material.textures.get("base_color"))
        mixed = np.ones((*first_mask.shape, 3), np.float32)
        if base is not None:
            mixed *= base
        for color, mask, _ in layers:
            mixed += (color - mixed) * (resized(mask, mixed.shape)[..., None] / np.float32(255))
        return np.dstack([to_srgb_bytes(mixed), np.full_like(first_mask, 255)]), mapping

    def _mean(self, texture: Texture | None) -> Array | None:
        if texture is None:
            return None
        if texture.image not in self._means:
            pixels = self.rgba(texture.image)
            colors = None if pixels is None else to_linear(shrunk(pixels, 64)[..., :3] / 255)
            self._means[texture.image] = None if colors is None else colors.mean(axis=(0, 1))
        return self._means[texture.image]

    def _decode(self, index: int) -> Array | None:
        if index in self._failed:
            return None
        image = self._images[index]
        try:
            return shrunk(image.pixels(), self._max_side)
        except FileNotFoundError:
            self._on_failure(image, "not found")
        except (ShapeError, OSError, ImportError) as error:
            self._on_failure(image, error.message if isinstance(error, ShapeError) else str(error))
        self._failed.add(index)
        return None
