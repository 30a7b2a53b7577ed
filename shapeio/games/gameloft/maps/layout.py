"""Which files make up a map: in a pack, in an archive for each kind of file, or in a folder."""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ....errors import CorruptError, ShapeError, UnsupportedError
from ....files.archive import ZIP_SIGNATURES, Archive, Buffer, Location, is_archive
from ....files.roots import Root
from ...maps.budget import Budget, read_reserved, size_of
from .tiles import CollisionTile, Place, PlacedTile, parse_tile

SIGNED_KINDS = {b"ATIL": "trn", b"AITM": "itm", b"VAND": "nav", b"AWLD": "wld"}
MASK_KINDS = ("mask0", "mask1", "shadow")

_TILE_FILE = re.compile(r"(-?[0-9]{1,10})_(-?[0-9]{1,10})((?:_[01])?\.[a-z]{3})")
_MASK_ENDINGS = dict(zip(("_0.msk", "_1.msk", ".shw"), MASK_KINDS, strict=True))
_ARCHIVE_EXTENSIONS = ("trn", "itm", "nav", "msk", "shw")
_IMAGE_FOLDERS = ("water", "thumbnails")
KIND_FOLDERS = frozenset({"terrain", "items", "layers", *_IMAGE_FOLDERS, *_ARCHIVE_EXTENSIONS})
_FILES_TO_SNIFF = 16


class MapFile(NamedTuple):
    """One file of a map, as far as its path tells."""

    kind: str
    """An extension, one of MASK_KINDS, "water" or "thumbnails"."""
    place: Place | None
    location: Location
    map_name: str = ""
    """Folded; empty if the path does not say."""


@dataclass(slots=True)
class Layout:
    """The files of one map."""

    name: str
    files: list[MapFile]
    is_one_tile: bool = False
    """If so, the first file is the one that the caller named."""
    warnings: list[str] = field(default_factory=list)


def classify(path: str, location: Location, map_name: str = "") -> MapFile | None:
    """What the file at `path` would be to a map, if anything."""
    *folders, name = path.replace(os.sep, "/").casefold().split("/")
    if name.startswith("._"):  # macOS leaves these beside the files that it copies or zips
        return None
    stem, _, extension = name.rpartition(".")
    if extension == "wld":
        return MapFile("wld", None, location, stem)
    kind_folder = folders.pop() if folders and folders[-1] in KIND_FOLDERS else ""
    if folders[-2:-1] == ["world"]:
        map_name = folders[-1].partition(".")[0]

    match = _TILE_FILE.fullmatch(name)
    place = (int(match[1]), int(match[2])) if match else None
    if match and match[3] in _MASK_ENDINGS:
        return MapFile(_MASK_ENDINGS[match[3]], place, location, map_name)
    if match and match[3] == ".tga" and kind_folder in _IMAGE_FOLDERS:
        return MapFile(kind_folder, place, location, map_name)
    is_tile = extension in _ARCHIVE_EXTENSIONS
    return MapFile(extension, place, location, map_name) if is_tile else None


def files_beside(location: Location) -> dict[str, Location]:
    """The files in the same folder on disk, by their folded names."""
    container = location.container
    return _listing(os.path.dirname(container), location) if isinstance(container, str) else {}


def _listing(folder: str, like: Location, folders: bool = False) -> dict[str, Location]:
    """The files or folders directly in `folder`, without links that lead out of it."""
    found = {}
    with suppress(OSError), os.scandir(folder) as entries:
        real_folder = os.path.join(os.path.realpath(folder), "")
        for entry in sorted(entries, key=lambda entry: entry.name):
            stays = not entry.is_symlink() or os.path.realpath(entry.path).startswith(real_folder)
            if stays and (entry.is_dir() if folders else entry.is_file()):
                found[entry.name.casefold()] = Location(entry.path, None, like.limits)
    return found


def _stem(location: Location) -> str:
    return posixpath.splitext(location.name)[0].casefold()


def _sibling_names(archive: Location, map_name: str) -> list[str]:
    stem, _, extension = archive.name.casefold().rpartition(".")
    if extension in _ARCHIVE_EXTENSIONS:
        return [f"{stem}.{other}" for other in _ARCHIVE_EXTENSIONS if other != extension]
    if stem.endswith("_layer"):
        return [f"{stem.removesuffix('_layer')}.bin"]
    return list(dict.fromkeys([f"{stem}_layer.bin", f"{map_name}_layer.bin"]))


class Survey:
    """Finds the files of the map that one location names.

    Unless it `looks_around`, it opens only that location, or the folder that a .wld stands for.
    """

    def __init__(self, location: Location, budget: Budget, looks_around: bool) -> None:
        self._location = location
        self._budget = budget
        self._looks_around = looks_around
        self._warnings: list[str] = []

    def layout(self, name: str | None = None) -> Layout | None:
        """None if the location is no map. `name` chooses among several."""
        location = self._location
        if location.file is not None and os.path.isdir(location.file):
            return self._one_map(self._folder_files(location.file), name)
        if location.file is not None and is_archive(location.file):
            return self._from_archive(location, name)
        content = location.read()
        signature = bytes(content[:4])
        if signature in ZIP_SIGNATURES:
            return self._from_archive(Location(content, None, location.limits), name)
        if signature == b"AWLD":
            return self._from_world()
        return self._from_tile(content, SIGNED_KINDS.get(signature, "phy"))

    def _from_archive(self, archive: Location, name: str | None) -> Layout | None:
        layout = self._one_map(self._archive_files(archive), name)
        if layout is not None and archive.file is not None:
            layout.files += self._sibling_files(archive, layout.name)
        return layout

    def _from_world(self) -> Layout | None:
        world = self._location
        if world.member is not None:
            files = self._archive_files(Location(world.container, None, world.limits))
        elif world.file is not None:
            folder = os.path.dirname(world.file)
            own_folder = _listing(folder, world, folders=True).get(_stem(world))
            files = self._folder_files(str(own_folder or folder))
        else:
            files = []
        names = {file.map_name for file in _parts(files)}
        layout = self._one_map(files, _stem(world) if len(names) > 1 else None)
        if layout is None:
            raise UnsupportedError(
                "a .wld file only names a map, and no tiles lie beside it; "
                "open the pack or the folder that holds them"
            )
        others = [file for file in layout.files if file.kind != "wld"]
        layout.files = [MapFile("wld", None, world), *others]
        if world.member is not None:
            layout.files += self._sibling_files(Location(world.container), layout.name)
        return layout

    def _from_tile(self, content: Buffer, kind: str) -> Layout | None:
        location = self._location
        try:
            tile = parse_tile(content, location, self._budget.limits)
        except ShapeError:
            if kind == "phy":
                return None
            raise
        if isinstance(tile, CollisionTile) and tile.shapes:
            return Layout("", [MapFile("phy", None, location)], is_one_tile=True)
        if not isinstance(tile, PlacedTile):
            return None
        named = classify(str(location), location)
        files = [MapFile(kind, tile.place, location, named.map_name if named else "")]
        if self._looks_around:
            files += [
                file
                for file in self._files_around(location, files[0].map_name)
                if file.place == tile.place and file.kind != kind
            ]
        return Layout(files[0].map_name, files, True, self._warnings)

    def _files_around(self, tile: Location, name: str) -> list[MapFile]:
        if tile.member is not None:
            archive = Location(tile.container, None, tile.limits)
            own = [file for file in self._archive_files(archive) if file.map_name in ("", name)]
            return own + self._sibling_files(archive, name)
        if tile.file is None:
            return []
        folders = [os.path.dirname(tile.file)]
        if os.path.basename(folders[0]).casefold() in KIND_FOLDERS:
            beside = _listing(os.path.dirname(folders[0]), tile, folders=True)
            folders = [str(folder) for key, folder in beside.items() if key in KIND_FOLDERS]
        locations = (found for folder in folders for found in _listing(folder, tile).values())
        return [file for found in locations if (file := classify(str(found), found))]

    def _sibling_files(self, archive: Location, map_name: str) -> list[MapFile]:
        """Those of the layer pack, or of the archives for the other kinds of file."""
        beside = files_beside(archive)
        files = []
        for sibling in filter(None, map(beside.get, _sibling_names(archive, map_name))):
            if self._looks_around:
                files += self._tolerated_archive(sibling)
            else:
                self._warnings.append(
                    f"{sibling.name} is part of this map, but was not opened; "
                    "use load_map, or assets=True"
                )
        return [file for file in files if file.map_name in ("", map_name)]

    def _folder_files(self, folder: str) -> list[MapFile]:
        root = Root(folder, self._budget.limits)
        self._warnings += root.warnings
        return self._expanded(classify(str(found), found) for found in root.files.values())

    def _archive_files(self, archive: Location) -> list[MapFile]:
        return self._expanded(self._members(archive))

    def _members(self, archive: Location, map_name: str = "") -> list[MapFile]:
        members = Archive(archive.file or read_reserved(archive), self._budget.limits).files
        self._budget.spend("archive_members", len(members), "the number of the map's files")
        files = (classify(path, location, map_name) for path, location in members.items())
        return [file for file in files if file is not None]

    def _expanded(self, files: Iterable[MapFile | None]) -> list[MapFile]:
        """`files`, with each archive such as "city.trn" replaced by its members."""
        result = []
        for file in filter(None, files):
            if file.place is None and file.kind != "wld" and self._is_archive(file.location):
                result += self._tolerated_archive(file.location, _stem(file.location))
            elif file.kind not in ("msk", "shw"):
                result.append(file)
        return result

    def _is_archive(self, location: Location) -> bool:
        with suppress(OSError, CorruptError, UnsupportedError):
            if location.file is not None:
                return is_archive(location.file)
            self._budget.reserve(location)
            return bytes(read_reserved(location)[:4]) in ZIP_SIGNATURES
        return False

    def _tolerated_archive(self, archive: Location, map_name: str = "") -> list[MapFile]:
        try:
            return self._members(archive, map_name)
        except (OSError, CorruptError, UnsupportedError) as error:
            self._warnings.append(f"skipped part of the map: {error}")
            return []

    def _one_map(self, files: list[MapFile], name: str | None) -> Layout | None:
        names = sorted({file.map_name for file in _parts(files)})
        if not names or not _holds_real_file(files):
            return None
        names = [each for each in names if each] or [""]
        chosen = names[0] if name is None or names == [""] else name.casefold()
        if chosen not in names or (name is None and len(names) > 1):
            raise UnsupportedError(
                f"the maps here are {', '.join(names)}; open the .wld file or the archive of one, "
                "or choose with load_map(name=...)"
            )
        has_others = len(names) > 1 or sum(file.kind == "wld" for file in files) > 1
        kept = [file for file in files if file.map_name == chosen or not has_others]
        return Layout(chosen, kept, False, self._warnings)


def _parts(files: Iterable[MapFile]) -> Iterator[MapFile]:
    """The files that show that there is a map. Names and pictures alone do not."""
    return (file for file in files if file.kind not in ("wld", *_IMAGE_FOLDERS))


def _holds_real_file(files: list[MapFile]) -> bool:
    """Other games use these extensions too, so the content of the likeliest few decides."""
    likeliest = sorted(files, key=lambda file: (file.kind not in ("wld", "trn"), not file.place))
    return any(map(_is_what_it_seems, likeliest[:_FILES_TO_SNIFF]))


def _is_what_it_seems(file: MapFile) -> bool:
    size = size_of(file.location)
    if file.kind in MASK_KINDS:
        member = file.location.member
        return (member.size if member else size) in (256**2, 512**2)
    if size > 1 << 22:  # far above any real tile, and not worth unpacking to find out
        return file.place is not None
    with suppress(OSError, CorruptError, UnsupportedError):
        return bytes(read_reserved(file.location)[:4]) in SIGNED_KINDS
    return False
