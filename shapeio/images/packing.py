"""Uncompressed pixels, whose channels are picked by bit masks."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import CorruptError


class Packing(NamedTuple):
    """Bytes per pixel, and the mask of each channel. A channel without one is at full strength."""

    size: int
    masks: tuple[int, int, int, int]


def take(body: memoryview, size: int) -> bytes:
    """The first `size` bytes of an image's pixel data."""
    if len(body) < size:
        raise CorruptError(
            f"the image is truncated: its pixels need {size} bytes, but {len(body)} remain"
        )
    return bytes(body[:size])


def unpack(body: memoryview, width: int, height: int, packing: Packing) -> Array:
    stored = np.frombuffer(take(body, width * height * packing.size), np.uint8)
    padded = np.zeros((height, width, 4), np.uint8)
    padded[..., : packing.size] = stored.reshape(height, width, packing.size)
    words = padded.view("<u4")[..., 0]

    pixels = np.full((height, width, 4), 255, np.uint8)
    for channel, mask in enumerate(packing.masks):
        if mask:
            lowest_bit = mask & -mask
            largest = mask // lowest_bit
            pixels[..., channel] = ((words & mask) // lowest_bit * 255 + largest // 2) // largest
    return pixels
