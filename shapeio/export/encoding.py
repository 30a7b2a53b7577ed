"""The way into the writers of csrc/save.c."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import _core
from ..limits import Limits
from .losses import Losses

if TYPE_CHECKING:
    from ..scene import Scene

# Limits guard against hostile files, and a scene that is being saved is the caller's own.
_AMPLE = 1 << 40
_LIMITS = Limits(memory_bytes=_AMPLE, elements=_AMPLE, expanded_items=_AMPLE)


def encode_in_c(format: str, scene: Scene, losses: Losses, **options: object) -> memoryview:
    """The file for a checked scene without instances. The writer gets `options` as a sio_value."""
    content, lost = _core.encode(format, scene, options, _LIMITS)
    for what, name in lost:
        losses.add(what, name)
    return content
