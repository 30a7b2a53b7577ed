"""DirectDraw Surfaces. Only the largest mip level of the first face is decoded."""

import struct
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import CorruptError
from ..files.archive import Buffer
from .common import decode_common
from .kinds import check_size
from .packing import Packing, unpack

_HEADER = struct.Struct("<4s8xII60xI4s4s4I20x")
_FOURCC_AT = 84
_DX10_HEADER = struct.Struct("<I16x")
_HAS_ALPHA, _HAS_FOURCC, _HAS_RGB, _HAS_LUMINANCE = 0x3, 0x4, 0x40, 0x20000

# For each encoding: its FourCCs, and its DXGI formats in a DX10 header. Of several FourCCs, the
# first is one that every Pillow knows.
_ENCODINGS: dict[str, tuple[tuple[bytes, ...], tuple[int, ...]]] = {
    "bc1": ((b"DXT1",), (70, 71, 72)),
    "bc2": ((b"DXT3", b"DXT2"), (73, 74, 75)),
    "bc3": ((b"DXT5", b"DXT4"), (76, 77, 78)),
    "bc4": ((b"ATI1", b"BC4U"), (79, 80)),
    "bc5": ((b"ATI2", b"BC5U"), (82, 83)),
    "bc5s": ((b"BC5S",), (84,)),
    "rgba": ((), (27, 28, 29)),
    "rg": ((), (48, 49)),
    "r": ((), (60, 61)),
    "a": ((), (65,)),
    "bgra": ((), (87, 90, 91)),
    "bgrx": ((), (88, 92, 93)),
}
_BY_CODE = {code: name for name, groups in _ENCODINGS.items() for codes in groups for code in codes}
_PACKINGS = {
    "rgba": Packing(4, (0xFF, 0xFF00, 0xFF0000, 0xFF000000)),
    "rg": Packing(2, (0xFF, 0xFF00, 0, 0)),
    "r": Packing(1, (0xFF, 0xFF, 0xFF, 0)),
    "a": Packing(1, (0, 0, 0, 0xFF)),
    "bgra": Packing(4, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    "bgrx": Packing(4, (0xFF0000, 0xFF00, 0xFF, 0)),
}
_SAMPLED_BLOCKS = 1024


class DdsHeader(NamedTuple):
    width: int
    height: int
    size: int
    """Where the pixels start."""
    fourcc: bytes
    swizzle: bytes
    """A second FourCC, which some tools put in place of the bits per pixel."""
    encoding: str | None
    """A key of `_ENCODINGS`."""
    packing: Packing | None


def read_header(data: Buffer) -> DdsHeader | None:
    """None if `data` does not start with a whole one."""
    if len(data) < _HEADER.size or data[:4] != b"DDS ":
        return None
    _, height, width, flags, fourcc, bits, *masks = _HEADER.unpack_from(data)
    if not flags & _HAS_FOURCC:
        packing = _masked(flags, int.from_bytes(bits, "little"), masks)
        return DdsHeader(width, height, _HEADER.size, b"", b"", None, packing)
    size, code = _HEADER.size, fourcc
    if fourcc == b"DX10":
        size += _DX10_HEADER.size
        if len(data) < size:
            return None
        (code,) = _DX10_HEADER.unpack_from(data, _HEADER.size)
    encoding = _BY_CODE.get(code)
    return DdsHeader(width, height, size, fourcc, bits, encoding, _PACKINGS.get(encoding or ""))


def _masked(flags: int, bits: int, masks: list[int]) -> Packing | None:
    red, green, blue, alpha = masks
    if bits not in (8, 16, 24, 32) or not flags & (_HAS_RGB | _HAS_LUMINANCE | _HAS_ALPHA):
        return None
    if flags & _HAS_LUMINANCE:
        red = green = blue = 0xFF if bits == 8 else red  # some tools write junk for this mask
    return Packing(bits // 8, (red, green, blue, alpha if flags & _HAS_ALPHA else 0))


def decode_dds(data: Buffer) -> Array:
    """Pillow decodes the block formats, but under few of their names. One channel comes as grey."""
    header = read_header(data)
    if header is None or not (header.width and header.height):
        raise CorruptError("the image is truncated or damaged: its DDS header is not valid")
    check_size(header.width, header.height)
    body = memoryview(data)[header.size :]
    if header.packing:
        return unpack(body, header.width, header.height, header.packing)
    if header.encoding and header.fourcc != (known := _ENCODINGS[header.encoding][0][0]):
        data = b"".join([data[:_FOURCC_AT], known, data[_FOURCC_AT + 4 : _HEADER.size], body])
    return decode_common(data)


def block_colors(data: Buffer, header: DdsHeader) -> Array:
    """(n, 3) bytes: roughly the first pixel's colour, for a sample of BC1 or BC3 blocks."""
    width = 4 if header.encoding == "bc1" else 8
    count = ((header.width + 3) // 4) * ((header.height + 3) // 4)
    count = min(count, (len(data) - header.size) // (2 * width))
    blocks = np.frombuffer(memoryview(data)[header.size :], "<u2", count * width)
    # An odd step does not stay in one column of the picture.
    first, second, selectors, _ = blocks.reshape(-1, width)[:: count // _SAMPLED_BLOCKS | 1, -4:].T
    packed = np.where(selectors & 1, second, first)
    return np.stack([packed >> 11 << 3, (packed >> 5 & 63) << 2, (packed & 31) << 3], axis=1)
