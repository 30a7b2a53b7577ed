"""Finds the files that a map names by their paths in the game."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Sequence
from itertools import islice

from ....errors import CorruptError, UnsupportedError
from ....files.archive import ZIP_SIGNATURES, Location, is_archive, search_key
from ....files.search import Search, as_assets, open_search
from ...request import Request, wants_assets
from ...side_files import SideFiles
from .layout import KIND_FOLDERS, files_beside

# The game's packs of models, textures and collision, and the reference viewer's.
_SHARED_ARCHIVES = ("res.bin", "res_t.bin", "model_phy.bin", "tables.bin", "physics.zip")
_MOST_NAMESAKES = 64


def _find_root(folders: Sequence[str]) -> int | None:
    """The folder that holds "world", or else the one that holds "terrain"."""
    for depth in range(len(folders) - 1, max(len(folders) - 4, -1), -1):
        if folders[depth] == "world":
            return depth
    return len(folders) - 1 if folders and folders[-1] in KIND_FOLDERS else None


SIDE_FILES = SideFiles(_find_root)


def open_library(
    source: Location, request: Request, rules: SideFiles, warnings: list[str]
) -> Search:
    """Where to look: around the map, where `assets` says, and in the packs that lie there."""
    if not wants_assets(request.assets):
        return Search([], None)
    assets = as_assets(request.assets, request.limits)
    is_on_disk = isinstance(source.container, str)
    is_folder = source.file is not None and os.path.isdir(source.file)
    # `open_search` starts at the folder of a file.
    anchor = Location(os.path.join(str(source), "map")) if is_folder else source
    has_home = is_on_disk or source.member is not None
    roots = list(
        open_search(
            anchor if has_home else None, assets, rules.find_root, request.limits, warnings
        ).roots
    )

    packs = [root.files.get(name) for root in roots for name in _SHARED_ARCHIVES]
    packs += [root.files.get("terrain/physics.zip") for root in roots]
    packs += map(files_beside(anchor).get, _SHARED_ARCHIVES)
    for pack in (source, *filter(None, packs)):
        try:
            if pack is not source or _holds_files(source):
                roots.append(assets.root(pack.file or pack.read()))
        except (OSError, CorruptError, UnsupportedError) as error:
            warnings.append(f"could not search for assets: {error}")
    return Search(list(dict.fromkeys(roots)), None)


def _holds_files(source: Location) -> bool:
    if source.file is not None:
        return is_archive(source.file)
    return source.member is None and bytes(source.read()[:4]) in ZIP_SIGNATURES


def find_model_file(search: Search, path: str, extension: str) -> Location | None:
    """The file at a model's `path` in the game, but with `extension`; or its nearest namesake."""
    key = posixpath.splitext(search_key(path))[0] + extension
    viewer_key = f"model/unsorted/{key.removeprefix('model/')}"
    if found := search.find(key, viewer_key, f"data/{viewer_key}"):
        return found
    *folders, name = key.split("/")
    namesakes = list(islice(search.named(name), _MOST_NAMESAKES))
    namesakes.sort(key=lambda namesake: -len(set(folders) & set(namesake[0].split("/"))))
    return namesakes[0][1] if namesakes else None
