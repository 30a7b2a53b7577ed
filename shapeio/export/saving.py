"""`save`, and the table of what can be written."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from ..files.archive import Location, StrPath
from ..files.writing import write_files
from . import gltf, obj
from .losses import Losses

if TYPE_CHECKING:
    from ..model import Lod
    from ..scene import Scene

WRITERS = {".glb": gltf.encode, ".obj": obj.encode}
"""For each extension, `encode(scene, lod, path, losses) -> Contents`."""


def save(scene: Scene, path: StrPath, lod: int | Lod = 0) -> list[str]:
    """Write `scene` in the format that `path` ends in, and return what that could not hold."""
    path = os.fspath(path)
    extension = os.path.splitext(path)[1].lower()
    if extension not in WRITERS:
        raise ValueError(f"cannot write {path!r}: the name must end in {' or '.join(WRITERS)}")
    losses = Losses()
    with np.errstate(all="ignore"):
        write_files(WRITERS[extension](scene, lod, path, losses), inputs_of(scene))
    return losses.messages()


def inputs_of(scene: Scene) -> list[Location | None]:
    """The files that no output may replace."""
    return [scene.location, *(image.location for image in scene.images)]
