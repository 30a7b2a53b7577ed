"""From a side file to its text."""

import os

from ....errors import LimitError
from ....files.archive import Location
from ....text import decode_document

_LARGEST_SIDE_FILE = 32 << 20


def read_side_file(location: Location, largest: int = _LARGEST_SIDE_FILE) -> str:
    """Raises OSError or ShapeError."""
    if size_of(location) > largest:
        raise LimitError(f"no file of this kind has over {largest:,} bytes", file=str(location))
    return decode_document(bytes(location.read()))


def size_of(location: Location) -> int:
    """The most bytes that reading the file may take."""
    member = location.member
    return max(member.size, member.stored_size) if member else os.path.getsize(str(location))
