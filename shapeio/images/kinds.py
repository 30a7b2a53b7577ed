"""What kind of image a file is, and how large one may be."""

import struct
from typing import Literal

from ..errors import LimitError
from ..files.archive import ZIP_SIGNATURES, Buffer

ImageKind = Literal[
    "png", "jpeg", "dds", "bmp", "gif", "tiff", "tga", "pvr", "split", "atf", "unknown"
]
"""A "split" image is a ZIP of two PVR files: one with the colours, one with the alpha."""

MAX_PIXELS = 16384 * 8192

PVR_PREFIX = b"BTEXpvr\0"
"""What some of Gameloft's games put before a PVR header."""

_SIGNATURES: tuple[tuple[ImageKind, tuple[bytes, ...]], ...] = (
    ("png", (b"\x89PNG\r\n\x1a\n",)),
    ("jpeg", (b"\xff\xd8\xff",)),
    ("dds", (b"DDS ",)),
    ("bmp", (b"BM",)),
    ("gif", (b"GIF87a", b"GIF89a")),
    ("tiff", (b"II*\0", b"MM\0*")),
    ("atf", (b"ATF",)),
    ("pvr", (PVR_PREFIX,)),
)
_TGA_HEADER = struct.Struct("<xBB9xHHBx")


def kind_of(data: Buffer) -> ImageKind:
    """The kind of the image file `data`."""
    start = bytes(data[:48])
    for kind, signatures in _SIGNATURES:
        if start.startswith(signatures):
            return kind
    if has_pvr_header(start):
        return "pvr"
    if start.startswith(ZIP_SIGNATURES):
        return "split" if b"rgb.pvr" in bytes(data[-1024:]).lower() else "unknown"
    return "tga" if _is_tga(start) else "unknown"


def has_pvr_header(data: Buffer) -> bool:
    return data[:4] == b"4\0\0\0" and data[44:48] == b"PVR!"


def _is_tga(start: bytes) -> bool:
    """TGA has no signature, so its header must make sense."""
    if len(start) < _TGA_HEADER.size:
        return False
    has_palette, encoding, width, height, depth = _TGA_HEADER.unpack_from(start)
    is_known = encoding in (1, 2, 3, 9, 10, 11) and depth in (1, 8, 15, 16, 24, 32)
    return bool(is_known and has_palette <= 1 and width and height)


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise LimitError(f"the image has more than {MAX_PIXELS:,} pixels")
