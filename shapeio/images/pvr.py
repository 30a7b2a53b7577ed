"""PowerVR textures with the version 2 header. Only the largest mip level is decoded."""

import struct

import numpy as np

from ..arrays import Array
from ..errors import CorruptError, UnsupportedError, import_extra
from ..files.archive import Archive, Buffer
from .kinds import PVR_PREFIX, check_size, has_pvr_header
from .packing import Packing, take, unpack

_HEADER = struct.Struct("<4xII4xI32x")
_TWIDDLED = 0x200
_ETC1 = 0x36
_PVRTC_BITS = {0x0C: 2, 0x0D: 4, 0x18: 2, 0x19: 4}


_PLAIN_FORMATS = {
    0x00: Packing(2, (0x0F00, 0x00F0, 0x000F, 0xF000)),
    0x01: Packing(2, (0x7C00, 0x03E0, 0x001F, 0x8000)),
    0x02: Packing(2, (0xF800, 0x07E0, 0x001F, 0)),
    0x05: Packing(4, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    0x10: Packing(2, (0xF000, 0x0F00, 0x00F0, 0x000F)),
    0x11: Packing(2, (0xF800, 0x07C0, 0x003E, 0x0001)),
    0x12: Packing(4, (0xFF, 0xFF00, 0xFF0000, 0xFF000000)),
    0x13: Packing(2, (0xF800, 0x07E0, 0x001F, 0)),
    0x14: Packing(2, (0x7C00, 0x03E0, 0x001F, 0)),
    0x15: Packing(3, (0xFF, 0xFF00, 0xFF0000, 0)),
    0x16: Packing(1, (0xFF, 0xFF, 0xFF, 0)),
    0x17: Packing(2, (0xFF, 0xFF, 0xFF, 0xFF00)),
    0x1A: Packing(4, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    0x1B: Packing(1, (0, 0, 0, 0xFF)),
}


def decode_pvr(data: Buffer) -> Array:
    if data[: len(PVR_PREFIX)] == PVR_PREFIX:
        data = memoryview(data)[len(PVR_PREFIX) :]
    if not has_pvr_header(data) or len(data) < _HEADER.size:
        raise CorruptError("the image is truncated or damaged: it has no PVR header")
    height, width, flags = _HEADER.unpack_from(data)
    if not (width and height):
        raise CorruptError(f"the image is damaged: its size is {width} by {height}")
    check_size(width, height)

    body, pixel_format = memoryview(data)[_HEADER.size :], flags & 0xFF
    if pixel_format == _ETC1:
        return _decode_blocks(
            "decode_etc1", body, (width, height), (width + 3 & ~3, height + 3 & ~3), 4
        )
    if pixel_format in _PVRTC_BITS:
        return _decode_pvrtc(body, width, height, _PVRTC_BITS[pixel_format])
    if pixel_format not in _PLAIN_FORMATS:
        raise UnsupportedError(f"PVR pixel format {pixel_format:#04x} cannot be decoded")
    if flags & _TWIDDLED:
        raise UnsupportedError("PVR pixels in twiddled order cannot be decoded")
    return unpack(body, width, height, _PLAIN_FORMATS[pixel_format])


def decode_split(data: Buffer) -> Array:
    """ETC1 has no alpha, so a second, grey texture carries it."""
    archive = Archive(data)
    color_file, alpha_file = archive.find("rgb.pvr"), archive.find("alpha.pvr")
    if color_file is None or alpha_file is None:
        raise CorruptError("the split image lacks rgb.pvr or alpha.pvr")
    pixels, mask = decode_pvr(color_file.read()), decode_pvr(alpha_file.read())
    rows, columns = (np.arange(pixels.shape[i]) * mask.shape[i] // pixels.shape[i] for i in (0, 1))
    # A grey mask is opaque and an alpha-only one is white, so the lesser channel suits both.
    pixels[..., 3] = np.minimum(mask[..., 1], mask[..., 3])[np.ix_(rows, columns)]
    return pixels


def _decode_pvrtc(body: memoryview, width: int, height: int, bits: int) -> Array:
    if width & (width - 1) or height & (height - 1):
        raise CorruptError(f"the image is damaged: PVRTC cannot be {width} by {height}")
    two_by_two_blocks = max(width, 32 // bits), max(height, 8)
    return _decode_blocks("decode_pvrtc", body, (width, height), two_by_two_blocks, bits, bits == 2)


def _decode_blocks(
    function: str,
    body: memoryview,
    size: tuple[int, int],
    stored_size: tuple[int, int],
    bits: int,
    *options: bool,
) -> Array:
    """The library reads as much as the size implies, without looking at the length it is given."""
    width, height = stored_size
    check_size(width, height)
    blocks = take(body, width * height * bits // 8)
    library = import_extra("texture2ddecoder", "images", "decoding compressed PVR images")
    bgra = np.frombuffer(getattr(library, function)(blocks, width, height, *options), np.uint8)
    return bgra.reshape(height, width, 4)[: size[1], : size[0]].take([2, 1, 0, 3], axis=2)
