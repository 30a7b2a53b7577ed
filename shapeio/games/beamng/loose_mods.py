"""Mods that lie straight in a folder such as Downloads, among files that no search should index."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...files.archive import Location
from ...files.search import Assets, Search

_CROWDED = ("desktop", "documents", "downloads", "dropbox", "my documents", "onedrive")
_MOD_FOLDERS = ("art", "assets", "core", "levels", "vehicles")
_GAME_FOLDERS = frozenset({"content", "mod_info", "mods"})
_MOST_FOLDERS_OF_A_MOD = 12


def is_loose(folders: Sequence[str], depth: int) -> bool:
    """Whether the first `depth` of these folded names lead to such a folder on a disk."""
    return (
        0 < depth < len(folders)
        and folders[depth - 1] in _CROWDED
        and folders[depth] in _MOD_FOLDERS
        and os.path.isabs(folders[0])
    )


def is_crowded(folder: Path) -> bool:
    """Whether its name, or the number of folders in it, shows that it is no mod and no game."""
    names = [each.name.casefold() for each in _subfolders(folder)]
    has_many = len(names) > _MOST_FOLDERS_OF_A_MOD and _GAME_FOLDERS.isdisjoint(names)
    return has_many or folder.name.casefold() in _CROWDED


def with_loose_mod(search: Search, model: Location | None, warnings: list[str]) -> Search:
    """If `search` starts in one folder of such a mod, all of them, each under its own name."""
    if model is None or model.file is None or not search.roots:
        return search
    home = Path(str(search.roots[0].container))
    if home.name.casefold() not in _MOD_FOLDERS or not is_crowded(home.parent):
        return search
    roots, assets = [search.roots[0].mounted(home.name)], Assets(limits=model.limits)
    for folder in _subfolders(home.parent):
        if folder != home and folder.name.casefold() in _MOD_FOLDERS:
            roots.append(assets.root(str(folder)).mounted(folder.name))
            warnings += roots[-1].warnings
    return Search([*roots, *search.roots[1:]], model)


def _subfolders(folder: Path) -> list[Path]:
    with suppress(OSError), os.scandir(folder) as listing:
        return sorted(Path(each) for each in listing if each.is_dir(follow_symlinks=False))
    return []
