"""What was last made of image files. The shapes of one mod share most of their textures."""

import threading
from collections.abc import Hashable

from ..errors import ShapeError
from ..model import Image

_KEPT_BYTES = 64 << 20
_ENTRY_BYTES = 1 << 10


def fingerprint(image: Image) -> Hashable | None:
    """Equal for images with the same content; None for one that is embedded or cannot be read."""
    if image.location is None:
        return None
    try:
        data = bytes(image.read())
    except (ShapeError, OSError):
        return None
    return len(data), hash(data)


class RecentFiles:
    """Encoded files by a key that says what they were made of. The longest unused go first."""

    def __init__(self) -> None:
        self._files: dict[Hashable, bytes] = {}
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if key in self._files:
                self._files[key] = self._files.pop(key)
            return self._files.get(key)

    def put(self, key: Hashable, data: bytes) -> None:
        with self._lock:
            if key not in self._files:
                self._files[key] = data
                self._size += len(data) + _ENTRY_BYTES
            while self._size > _KEPT_BYTES:
                self._size -= len(self._files.pop(next(iter(self._files)))) + _ENTRY_BYTES


RECENT_FILES = RecentFiles()
