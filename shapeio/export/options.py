"""What `save` can be asked for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..model import Lod


@dataclass(frozen=True, slots=True)
class Options:
    """Each format takes those that its row of `WRITERS` lists."""

    lod: int | Lod | None = None
    """The one LOD to write. None is all of them, or the best where the format holds just one."""
    compression: Literal["none", "zstd", "zlib", "lzma"] | None = None
    """None is the format's default."""
    materials: bool | Literal["replace"] = False
    """Whether to write a materials.json and its textures, and whether over existing ones."""
    layout: Literal["flat", "lods"] | None = None
    """Flat as for a vehicle, or with LODs as for a level's object. None goes by the scene."""
