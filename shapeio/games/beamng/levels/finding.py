"""Which levels a folder, an archive or a file stands for. Only names are looked at."""

from __future__ import annotations

import os
import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ....errors import UnsupportedError
from ....files.archive import ZIP_SIGNATURES, Archive, Location, Member, is_archive
from ....files.opened import Opened
from ...request import Request

GROUP_FILE = "items.level.json"

# Newest first. A level may keep the older ones as leftovers.
_JSON_LISTS = (f"main/{GROUP_FILE}", "main.level.json")


class Level(NamedTuple):
    """A level that has been found."""

    name: str
    entry: Location
    """The file where its list of objects starts."""
    entry_key: str
    """The folded path of that file from the level's folder."""

    @property
    def location(self) -> Location:
        """A path that opens the level and ends in its name: its folder, or else its .mis."""
        if self.entry_key not in _JSON_LISTS:
            return self.entry
        if self.entry.member is None:
            return self.entry._replace(container=str(self.entry)[: -len(self.entry_key) - 1])
        if folder := self.entry.member.path[: -len(self.entry_key)]:
            return self.entry._replace(member=Member(folder.encode(), 0, 0, 0, 0, 0, 0))
        return self.entry._replace(member=None)


def find_level(source: Opened, request: Request) -> Level | None:
    """The level that `source` is or holds; where there are several, the one of that name."""
    levels = levels_in(source.location)
    if not levels:
        return None
    wanted = request.name and request.name.casefold()
    chosen = [level for level in levels if wanted in (None, level.name.casefold())]
    if len(chosen) != 1:
        raise UnsupportedError(
            f"the levels here are {', '.join(level.name for level in levels)}; "
            "open the info.json of one, or choose with name=... or --level"
        )
    return chosen[0]


def levels_in(source: Location) -> list[Level]:
    """Sorted by name, and no two have the same."""
    path = _path_of(source)
    if source.file is not None and os.path.isdir(source.file):
        return _levels_among(dict(_files_near(source.file, source)))
    if source.is_archived_folder:
        return _levels_below(path, source)
    if path.casefold().endswith("info.json"):
        return _levels_beside(source)
    if split := _split(path):
        return [_level(*split, source)]
    return _levels_below("", source) if _is_archive(source) else []


def _path_of(location: Location) -> str:
    return str(location).replace(os.sep, "/")


def _is_archive(source: Location) -> bool:
    if source.file is not None:
        return is_archive(source.file)
    return source.member is None and bytes(source.read()[:4]) in ZIP_SIGNATURES


def _split(path: str) -> tuple[str, str] | None:
    """The level's folder and the rest, if `path` can start a list of objects."""
    folded = path.lower()
    for ending in _JSON_LISTS:
        if folded.endswith(f"/{ending}"):
            return path[: -len(ending) - 1], ending
    if not folded.endswith(".mis"):
        return None
    folder, name = posixpath.split(path)
    return None if name.startswith("._") else (folder, name)  # the first is macOS's metadata


def _level(folder: str, rest: str, entry: Location) -> Level:
    name = posixpath.basename(folder).removesuffix(".zip")
    if rest not in _JSON_LISTS and rest.casefold() != "main.mis":
        name = posixpath.splitext(rest)[0]
    return Level(name, entry, rest.casefold())


def _levels_among(files: dict[str, Location]) -> list[Level]:
    by_folder: dict[str, dict[str, Level]] = defaultdict(dict)
    for path, location in files.items():
        if split := _split(path):
            by_folder[split[0]][split[1].casefold()] = _level(*split, location)

    levels: list[Level] = []
    for folder, entries in by_folder.items():
        # What lies inside a level is a backup or a group. A folder of missions is no level.
        outer = [each for each in _ancestors(folder) if each in by_folder]
        if all(posixpath.basename(each).casefold() == "levels" for each in outer):
            usual = *_JSON_LISTS, f"{posixpath.basename(folder).casefold()}.mis", "main.mis"
            levels += [entries[key] for key in usual if key in entries][:1] or entries.values()
    uses = Counter(level.name.casefold() for level in levels)
    distinct = (
        level if uses[level.name.casefold()] == 1 else level._replace(name=str(level.entry))
        for level in levels
    )
    return sorted(distinct, key=lambda level: level.name.casefold())


def _ancestors(folder: str) -> list[str]:
    """Only the nearest, since an archive can claim paths of any depth."""
    return [folder.rsplit("/", steps)[0] for steps in range(1, min(folder.count("/"), 16) + 1)]


def _levels_below(start: str, source: Location) -> list[Level]:
    """Those of an archive whose whole paths begin with `start`."""
    archive = _path_of(Location(source.container))
    members = Archive(source.container, source.limits).files.items()
    paths = ((f"{archive}/{path}", member) for path, member in members)
    start = start.casefold()
    return _levels_among({path: each for path, each in paths if path.casefold().startswith(start)})


def _levels_beside(info: Location) -> list[Level]:
    folder = posixpath.dirname(_path_of(info))
    if info.file is not None:
        return _levels_among(dict(_files_of_level(os.path.dirname(info.file), info)))
    return _levels_below(f"{folder}/", info)


def _files_near(folder: str, source: Location) -> Iterator[tuple[str, Location]]:
    """Of a level's folder, a folder called "levels", or one that holds that. Never a whole disk."""
    yield from _files_of_level(folder, source)
    is_collection = os.path.basename(folder).casefold() == "levels"
    for collection in [folder] if is_collection else _subfolders(folder, "levels"):
        for level in collection, *_subfolders(collection):
            yield from _files_of_level(level, source)


def _files_of_level(folder: str, source: Location) -> Iterator[tuple[str, Location]]:
    for each in folder, *_subfolders(folder, "main"):
        for entry in _entries(each):
            if entry.is_file():
                yield entry.path.replace(os.sep, "/"), Location(entry.path, None, source.limits)


def _subfolders(folder: str, name: str | None = None) -> list[str]:
    named = (entry for entry in _entries(folder) if name in (None, entry.name.casefold()))
    return [entry.path for entry in named if entry.is_dir()]


def _entries(folder: str) -> list[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(folder) as listing:
        return list(listing)
    return []
