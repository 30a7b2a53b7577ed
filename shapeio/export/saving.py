"""`save`, and the table of what can be written."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..files.archive import Location, StrPath
from ..files.writing import Contents, write_files
from . import awd, beamng, gltf, obj
from .checking import checked
from .losses import Losses
from .options import Options

if TYPE_CHECKING:
    from ..model import Lod
    from ..scene import Scene

Encoder = Callable[["Scene", str, Options, Losses], Contents]
"""From a checked scene and the output's path, to the files. It must not change the scene."""


@dataclass(frozen=True, slots=True)
class Writer:
    """One format that can be written."""

    encode: Encoder
    choices: Mapping[str, tuple[object, ...]] = field(default_factory=dict)
    """The values that it takes for each of its options, beyond `lod` and the defaults."""
    allows_nan: bool = False
    """Whether it repairs matrices, keys and settings that are not finite."""


def _of_one_lod(encode: Callable[[Scene, int | Lod, str, Losses], Contents]) -> Writer:
    def encode_one(scene: Scene, path: str, options: Options, losses: Losses) -> Contents:
        return encode(scene, 0 if options.lod is None else options.lod, path, losses)

    return Writer(encode_one, allows_nan=True)


WRITERS = {
    ".glb": _of_one_lod(gltf.encode),
    ".gltf": _of_one_lod(gltf.encode),
    ".obj": _of_one_lod(obj.encode),
    ".cdae": Writer(beamng.encode_cdae, {**beamng.CHOICES, "compression": ("none", "zstd")}),
    ".dae": Writer(beamng.encode_dae, beamng.CHOICES),
    ".awd": Writer(awd.encode, {"compression": ("none", "zlib", "lzma")}),
}


def save(
    scene: Scene,
    path: StrPath,
    lod: int | Lod | None = None,
    *,
    in_place: bool = False,
    **options: Any,
) -> list[str]:
    """Write `scene` in the format that `path` ends in, and return what that could not hold."""
    path = os.fspath(path)
    writer = writer_for(path, **options)
    scene = checked(scene, writer.allows_nan)
    inputs = inputs_of(scene)
    if in_place:
        inputs.remove(scene.location)
    losses = Losses()
    with np.errstate(all="ignore"):
        write_files(writer.encode(scene, path, Options(lod, **options), losses), inputs)
    return losses.messages()


def writer_for(path: str, **options: Any) -> Writer:
    """Raises ValueError unless the extension names a format that takes these options."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in WRITERS:
        *others, last = WRITERS
        endings = f"{', '.join(others)} or {last}"
        raise ValueError(f"cannot write {path!r}: the name must end in {endings}")
    given, defaults = Options(**options), Options()
    for name in options:
        value, choices = getattr(given, name), WRITERS[extension].choices.get(name, ())
        if value not in (getattr(defaults, name), *choices):
            hint = f"; it takes {' or '.join(map(repr, choices))}" if choices else ""
            raise ValueError(f"{extension} cannot be written with {name}={value!r}{hint}")
    return WRITERS[extension]


def inputs_of(scene: Scene) -> list[Location | None]:
    """The files that no output may replace."""
    return [scene.location, *(image.location for image in scene.images)]
