"""Mods that lie straight in a folder such as Downloads, among files that no search should index."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...files.archive import Location
from ...files.search import Assets, Search

_CROWDED = ("desktop", "documents", "downloads", "dropbox", "my documents", "onedrive")
_MOD_FOLDERS = ("art", "assets", "core", "levels", "vehicles")


def is_loose(folders: Sequence[str], depth: int) -> bool:
    """Whether the first `depth` of these folded names lead to such a folder on a disk."""
    return (
        0 < depth < len(folders)
        and folders[depth - 1] in _CROWDED
        and folders[depth] in _MOD_FOLDERS
        and os.path.isabs(folders[0])
    )


def with_loose_mod(search: Search, model: Location | None, warnings: list[str]) -> Search:
    """If `search` starts in one folder of such a mod, all of them, each under its own name."""
    if model is None or model.file is None or not search.roots:
        return search
    home = Path(str(search.roots[0].container))
    if not is_loose([name.casefold() for name in home.parts], len(home.parts) - 1):
        return search
    roots, assets = [search.roots[0].mounted(home.name)], Assets(limits=model.limits)
    for folder in _mod_folders_beside(home):
        roots.append(assets.root(str(folder)).mounted(folder.name))
        warnings += roots[-1].warnings
    return Search([*roots, *search.roots[1:]], model)


def _mod_folders_beside(home: Path) -> list[Path]:
    with suppress(OSError):
        named = (each for each in home.parent.iterdir() if each.name.casefold() in _MOD_FOLDERS)
        return sorted(
            each for each in named if each != home and each.is_dir() and not each.is_symlink()
        )
    return []
