"""A PNG encoder, so that thumbnails need nothing but numpy."""

import struct
import zlib

import numpy as np

from ..arrays import Array

_UP_FILTER = 2
_COLOR_TYPES = {3: 2, 4: 6}


def encode_png(pixels: Array, comment: bytes = b"") -> bytes:
    """The file for (height, width, 3 or 4) uint8 pixels, top row first."""
    height, width, channels = pixels.shape
    rows = pixels.reshape(height, -1)
    filtered = np.full((height, 1 + width * channels), _UP_FILTER, np.uint8)
    filtered[0, 1:] = rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    header = struct.pack(">IIBBBBB", width, height, 8, _COLOR_TYPES[channels], 0, 0, 0)
    # Higher levels take at least half as long again, for files a few percent smaller.
    chunks = [(b"IHDR", header), (b"IDAT", zlib.compress(filtered.data, 1)), (b"IEND", b"")]
    if comment:
        chunks.insert(1, (b"tEXt", b"Comment\0" + comment))
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(kind, body) for kind, body in chunks)


def _chunk(kind: bytes, body: bytes) -> bytes:
    checksum = zlib.crc32(body, zlib.crc32(kind))
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", checksum)
