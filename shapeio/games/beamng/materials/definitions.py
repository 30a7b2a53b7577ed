"""The definitions in a root's material files. Each file is read when first needed, and once."""

from __future__ import annotations

import posixpath
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from ....errors import LimitError, ShapeError
from ....files.archive import Location
from ....files.roots import Root
from ....files.search import Search
from ..paths import COLLECTIONS, ancestors, file_name
from ..scripts import loose_json, torque_script
from ..scripts.fields import Fields
from ..scripts.reading import read_side_file, size_of
from ..scripts.syntax import SideFileError
from .stages import listed_stages

_ENDINGS = ("materials.json", "materials.cs", "materials.tscript")
_SCRIPT_START = re.compile(r"(?:\s|//.*)*+(?:singleton|new|datablock)\s+\w", re.IGNORECASE)
# Parsed text takes up to this many times its size, and an archive can hold much in little.
_TEXT_GROWTH = 32

_Reach = Literal["folder", "below", "shared"]
"""A folder's own files; all below it; or all outside the folders of levels and vehicles."""


@dataclass(slots=True)
class Definition:
    """One object of a material file."""

    entry: dict[str, Any]
    key: str
    """The path of that file from its root."""
    location: Location


@dataclass(slots=True)
class Library:
    """The definitions of some files. Keys are folded."""

    by_slot: dict[str, Definition] = field(default_factory=dict)
    by_name: dict[str, Definition] = field(default_factory=dict)
    others: list[Definition] = field(default_factory=list)
    """Those of other classes than Material."""
    warnings: list[str] = field(default_factory=list)


class Definitions:
    """Those that one model can see, in the order of the roots and then nearest first."""

    def __init__(self, search: Search) -> None:
        self._pending = (
            library for root in search.roots for library in _libraries(root, search.folder_in(root))
        )
        self._consulted: list[Library] = []

    def for_slot(self, slot: str) -> Definition | None:
        """Old exporters wrote a texture's whole path for a slot."""
        for key in dict.fromkeys([slot.casefold(), file_name(slot).casefold().removeprefix("#")]):
            for library in self:
                if key in library.by_slot:
                    return library.by_slot[key]
        return None

    def named(self, name: str) -> Definition | None:
        return next(filter(None, (each.by_name.get(name.casefold()) for each in self)), None)

    @property
    def warnings(self) -> list[str]:
        """About the files that had to be looked at."""
        return list(dict.fromkeys(text for each in self._consulted for text in each.warnings))

    def __iter__(self) -> Iterator[Library]:
        yield from self._consulted
        for library in self._pending:
            self._consulted.append(library)
            yield library


def definitions_of_class(search: Search, kind: str) -> Iterator[Definition]:
    """Those of a class such as "TerrainMaterial", nearest first. Stopping early saves reading."""
    seen = set()
    for definition in (each for library in Definitions(search) for each in library.others):
        if id(definition) not in seen:
            seen.add(id(definition))
            if Fields(definition.entry).text("class").lower() == kind.lower():
                yield definition


def _libraries(root: Root, folder: str) -> Iterator[Library]:
    """Widening circles around `folder`. Other levels come last, since the game loads just one."""
    inner = [each for each in ancestors(folder) if each not in ("", *COLLECTIONS)]
    scopes: list[tuple[str, _Reach]] = []
    for each in inner:
        scopes += (each, "folder"), (each, "below")
    if folder.startswith("vehicles/"):
        scopes.append(("vehicles/common", "below"))
    scopes += ("", "folder"), ("", "shared"), ("", "below")
    return (_library(root, *scope) for scope in scopes)


def _library(root: Root, folder: str, reach: _Reach) -> Library:
    def merge() -> Library:
        merged = Library()
        keys = sorted(_keys(root, folder, reach), key=_precedence)
        libraries = [_file_library(root, key) for key in keys]
        for library in reversed(libraries):
            merged.by_slot |= library.by_slot
            merged.by_name |= library.by_name
        for library in libraries:
            merged.others += library.others
            merged.warnings += library.warnings
        return merged

    return root.derived((Library, folder, reach), merge)


def _precedence(key: str) -> tuple[int, bool]:
    """The shallowest file wins, and then the newer kind."""
    return key.count("/"), not key.endswith(".json")


def _keys(root: Root, folder: str, reach: _Reach) -> list[str]:
    keys = root.ending_with(*_ENDINGS)
    if folder:  # "0" is the character after "/"
        keys = keys[bisect_left(keys, f"{folder}/") : bisect_left(keys, f"{folder}0")]
    if reach == "folder":
        return [key for key in keys if posixpath.dirname(key) == folder]
    return [key for key in keys if reach == "below" or key.partition("/")[0] not in COLLECTIONS]


def _file_library(root: Root, key: str) -> Library:
    """A broken file gives a warning, and what could be read of it."""

    def read() -> Library:
        library, location = Library(), root.files[key]
        root.watch(location)
        try:
            _spend(root, location)
            for name, entry in _entries(key, read_side_file(location)):
                _add(library, name, Definition(entry, key, location))
        except SideFileError as error:
            library.warnings.append(f"{location}, {error}; part of that file is ignored")
        except (OSError, ShapeError) as error:
            library.warnings.append(f"could not read a material file: {error}")
        return library

    return root.derived((Library, key), read)


def _spend(root: Root, location: Location) -> None:
    """Each file beyond its archive's share is refused in the first one's name, as one warning."""
    if location.member is None:
        return
    archive = id(location.container)
    unpacked: Counter[int] = root.derived(_spend, Counter)
    unpacked[archive] += size_of(location)
    if unpacked[archive] * _TEXT_GROWTH > location.limits.decompressed_bytes:
        raise LimitError(
            "parsing all those of its archive would exceed the limit "
            f"decompressed_bytes={location.limits.decompressed_bytes}",
            file=root.derived((_spend, archive), lambda: str(location)),
        )


def _entries(key: str, text: str) -> Iterable[tuple[str, Any]]:
    """Some modders only rename their script."""
    if key.endswith(".json") and not _SCRIPT_START.match(text):
        return loose_json.members(text)
    return ((entry.get("name", ""), entry) for entry in torque_script.objects(text))


def _add(library: Library, name: str, definition: Definition) -> None:
    """Within one file the game lets the last definition win."""
    fields = Fields(definition.entry)
    kind = fields.text("class").lower()
    if kind != "material" and (kind or not fields.get("mapTo", "Stages", "baseColorMap")):
        if kind:
            library.others.append(definition)
        return
    name, slot = fields.text("name") or name, fields.text("mapTo")
    library.by_name[name.casefold()] = library.by_slot[(slot or name).casefold()] = definition
    if not slot:
        texture = listed_stages(definition.entry, [])[0].text("diffuseMap", "colorMap", "baseTex")
        if texture:
            library.by_slot[file_name(texture).casefold()] = definition
