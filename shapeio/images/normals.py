"""Where a normal map keeps x, y and z. Most compressed ones hold two, and z follows from them."""

from typing import Literal

import numpy as np

from ..arrays import Array
from ..files.archive import Buffer
from .dds import DdsHeader, block_colors, read_header
from .kinds import kind_of
from .pixels import to_bytes

NormalLayout = Literal["xyz", "x-yz", "xy", "yx", "dxt5nm"]
"""Red, green and blue; the same with green down; red and green; green and red; alpha and green."""

GREEN_DOWN = b"normal map, green down"
"""The comment at the start of a PNG that shapeio has written for Away3D."""

_PNG_START = 80
_CHANNELS = {"xy": (0, 1), "yx": (1, 0), "dxt5nm": (3, 1)}

# In bytes. A true normal map averages over 200 in blue and about 128 in red.
_LOW_BLUE = 176
_NOISE = 20


def normal_layout(data: Buffer) -> NormalLayout:
    """The layout of the image file `data`, told without decoding it."""
    header = read_header(data)
    if header is None:
        is_green_down = kind_of(data) == "atf" or GREEN_DOWN in bytes(data[:_PNG_START])
        return "x-yz" if is_green_down else "xyz"
    if header.fourcc == b"ATI2":
        return "xy" if header.swizzle == b"A2XY" else "yx"
    if header.encoding in ("bc5", "bc5s", "rg"):
        return "xy"
    return _layout_by_content(data, header) if header.encoding in ("bc1", "bc3") else "xyz"


def _layout_by_content(data: Buffer, header: DdsHeader) -> NormalLayout:
    """Tools fill the two spare channels of DXT5nm with black, white or a copy of green."""
    colors = block_colors(data, header)
    if not len(colors):
        return "xyz"
    red, _, blue = colors.mean(axis=0)
    has_red = _NOISE < red < 255 - _NOISE
    if header.encoding == "bc1":
        return "xy" if blue < _NOISE else "xyz"
    is_grey = np.ptp(colors, axis=1).mean() < _NOISE
    return "xyz" if has_red and blue > _LOW_BLUE and not is_grey else "dxt5nm"


def as_xyz(pixels: Array, layout: NormalLayout) -> Array:
    """RGBA pixels of that layout, with x, y and z in red, green and blue."""
    if layout == "xyz":
        return pixels
    if layout == "x-yz":
        return pixels ^ np.array([0, 255, 0, 0], np.uint8)
    x, y = (pixels[..., channel] for channel in _CHANNELS[layout])
    squares = np.linspace(-1, 1, 256) ** 2
    z_by_xy = to_bytes(np.sqrt(np.maximum(1 - squares[:, None] - squares, 0)) / 2 + 0.5)
    return np.stack([x, y, z_by_xy[x, y], np.full_like(x, 255)], axis=-1)
