"""Image files to pixels. The kind of a file is told by its content, since extensions lie."""

from __future__ import annotations

from ..arrays import Array
from ..errors import ShapeError
from ..files.archive import Buffer
from .atf import atf_faces, decode_atf
from .common import decode_common
from .dds import decode_dds
from .kinds import ImageKind, kind_of
from .pvr import decode_pvr, decode_split

__all__ = ["ImageKind", "atf_faces", "decode", "kind_of"]

_DECODERS = {"atf": decode_atf, "dds": decode_dds, "pvr": decode_pvr, "split": decode_split}


def decode(data: Buffer, name: str) -> Array:
    """(height, width, 4) uint8 RGBA, top row first. `name` is for error messages.

    The kinds "atf", "pvr" and "split" need no Pillow.
    """
    decoder = _DECODERS.get(kind_of(data), decode_common)
    try:
        return decoder(data)
    except ShapeError as error:
        error.file = name
        raise
