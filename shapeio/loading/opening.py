"""`load`: from whatever the caller has to a Scene."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from . import _core
from .archive import (
    Buffer,
    Location,
    StrPath,
    check_file_size,
    is_archive,
    locate,
    naming,
    open_source,
    read_file,
    regular_size,
)
from .errors import UnsupportedError
from .limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from .assets import Assets
    from .maps.reading import Progress, TileRange
    from .scene import Scene

    AssetSearch = bool | StrPath | Iterable[StrPath] | Assets | None

Source = StrPath | bytes | bytearray | memoryview | BinaryIO | Location

MODEL_EXTENSIONS = (".cdae", ".dts", ".awd", ".bdae")
"""The usual names of models, for listing files. `load` itself goes by content."""

_STREAM_PIECE_SIZE = 1 << 24
_LARGE_ARCHIVE_SIZE = 1 << 23  # above this, an archive is read in pieces


def load(
    source: Source,
    *,
    assets: AssetSearch = False,
    limits: Limits = DEFAULT_LIMITS,
    tiles: TileRange | None = None,
    collision: bool = False,
    navigation: bool = False,
    progress: Progress | None = None,
) -> Scene:
    """Read one model or map. Its format is told by its content.

    `source` is a path, which may lead into an archive ("mod.zip/art/shapes/x.cdae"), a bytes-like
    object or a binary file. Arrays are views of `bytes`; a buffer that could change is copied.

    No other file is opened unless `assets` asks. True looks for materials, textures and clips
    around the model; folders and archives, alone, in a list or as `Assets`, are searched as well.

    `tiles`, `collision`, `navigation` and `progress` concern only maps: see `load_map`.

    Raises `ShapeError` for a bad file, and `OSError` for one that cannot be opened.
    """
    location = as_location(source, limits)
    try:
        scene = _load_model(location, limits)
    except (UnsupportedError, IsADirectoryError, PermissionError):  # the last is Windows' folder
        from .maps.loading import Request, load_if_map

        request = Request(assets, tiles, collision, navigation, progress)
        if (world := load_if_map(location, request, limits)) is None:
            raise
        return world

    if location.member or location.file:
        scene.location = location
    for clip in scene.animations:
        clip.name = clip.name or scene.name
    if assets is not False and assets is not None:
        from .assets import add_assets

        add_assets(scene, assets, limits)
    return scene


def _load_model(location: Location, limits: Limits) -> Scene:
    with naming(location):
        path = location.file
        if path is None:
            return _core.load(location.read(), limits)
        size = regular_size(path)
        if size > _LARGE_ARCHIVE_SIZE and is_archive(path):
            with open_source(path) as archive:
                return _core.load(archive, limits)
        return _core.load(read_file(path, limits, size), limits)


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
