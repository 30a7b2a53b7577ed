"""Arithmetic on decoded pixels: colour spaces and sizes."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Array


def to_linear(encoded: Array) -> Array:
    """From sRGB; both from 0 to 1."""
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def to_srgb_bytes(linear: Array) -> Array:
    linear = np.clip(linear, 0, 1)
    encoded = np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
    return to_bytes(encoded)


def to_bytes(fractions: Array) -> Array:
    result: Array = (fractions * 255 + 0.5).astype(np.uint8)
    return result


def halved(pixels: Array) -> Array:
    """The next mip level."""
    for axis in (0, 1):
        if end := pixels.shape[axis] // 2 * 2:
            lines = pixels.swapaxes(0, axis)
            sums = np.add(lines[0:end:2], lines[1:end:2], dtype=np.uint16)
            pixels = ((sums + 1 - axis) >> 1).astype(np.uint8).swapaxes(0, axis)
    return pixels


def shrunk(pixels: Array, side: int) -> Array:
    while max(pixels.shape[:2]) > side:
        pixels = halved(pixels)
    return pixels


def resized(pixels: Array, shape: Sequence[int]) -> Array:
    """The nearest pixels, in the height and width that `shape` starts with."""
    rows, columns = ((np.arange(shape[i]) + 0.5) * pixels.shape[i] / shape[i] for i in (0, 1))
    nearest: Array = pixels.take(rows.astype(int), axis=0).take(columns.astype(int), axis=1)
    return nearest
