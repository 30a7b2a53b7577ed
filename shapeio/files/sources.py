"""From whatever a caller has, a path or bytes or a stream, to a `Location`."""

import io
import os
from typing import BinaryIO

import numpy as np

from ..limits import Limits
from .archive import Buffer, Location, StrPath, check_file_size, locate

Source = StrPath | bytes | bytearray | memoryview | BinaryIO | Location

_STREAM_PIECE_SIZE = 1 << 24


def as_location(source: Source, limits: Limits) -> Location:
    """Where the bytes of `source` are. A stream is read here."""
    if isinstance(source, Location):
        return source
    if isinstance(source, bytes):
        return Location(source, None, limits)
    if isinstance(source, str | os.PathLike):
        return locate(source, limits)
    if isinstance(source, io.TextIOBase):
        raise TypeError("the file is open as text; open it with mode 'rb'")
    try:
        view = memoryview(source)  # type: ignore[arg-type]
    except TypeError:
        if not hasattr(source, "read"):
            raise TypeError(
                f"expected a path, bytes or a binary file, not {type(source).__name__}"
            ) from None
        return Location(_read_stream(source, limits), None, limits)  # type: ignore[arg-type]
    return Location(_unchanging(view), None, limits)


def _unchanging(view: memoryview) -> Buffer:
    """`view`, or a copy if anyone could write to it: what is validated once must stay valid."""
    owner: object = view
    while isinstance(owner, memoryview | np.ndarray):
        owner = owner.obj if isinstance(owner, memoryview) else owner.base
    if isinstance(owner, bytes) and view.c_contiguous and view.nbytes:
        return view.cast("B")
    return view.tobytes()


def _read_stream(file: BinaryIO, limits: Limits) -> bytes:
    pieces, size = [], 0
    while piece := file.read(_STREAM_PIECE_SIZE):
        pieces.append(piece)
        size += len(piece)
        check_file_size(size, limits)
    return b"".join(pieces)
