"""The files of a level, and those of the game that it names."""

from __future__ import annotations

import posixpath
import re
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ....files.archive import Buffer, Location, search_key
from ....files.search import Search, open_search
from ....text import decode_document
from ...maps.budget import Budget, read_reserved, size_of
from ...maps.report import Report
from ...request import Request, wants_assets
from ..loose_mods import is_crowded, with_loose_mod
from ..paths import GameFiles
from ..scripts import loose_json, torque_script
from ..scripts.syntax import SideFileError
from .finding import Level

# Parsed into Python's objects, text takes about this many times its size.
_TEXT_GROWTH = 10
_LONE_CR = re.compile(rb"\r[^\r\n]")
_IN_A_LEVEL = re.compile(r"(?:.*/)??levels/[^/]+/(.+)")


class LevelFiles:
    """Finds files as the game does, and reads them within one budget."""

    def __init__(self, level: Level, request: Request) -> None:
        request.check_level_options()
        self.budget = Budget(request.limits)
        self.warnings: list[str] = []
        """From the search."""
        self.report = Report([])
        self.search = _open_search(level, request, self.warnings)
        self.folder = self.search.model_key.removesuffix(level.entry_key).rstrip("/")
        """The key of the level's folder."""
        self._game = GameFiles(self.search, self.warnings)

    def own(self, *paths: str) -> Location | None:
        """The first of `paths`, which start at the level's folder."""
        return self.search.find(*(f"{self.folder}/{path}" for path in paths))

    def listing(self, folder: str, ending: str) -> list[Location]:
        """The files in a folder of the level whose names end so."""
        files = self.search.listing(f"{self.folder}/{folder}").items()
        named = ((posixpath.basename(key), file) for key, file in files)
        return [file for name, file in named if name.endswith(ending) and name[:2] != "._"]

    def find(self, *paths: str) -> Location | None:
        """The first of `paths`, as objects write them.

        Levels are copied and renamed with their paths unchanged, so the level's own folder is
        tried last for those that lead into any level.
        """
        if found := self._game.find(*paths):
            return found
        keys = (search_key(path).removeprefix("~/") for path in paths)
        return self.own(*(inner[1] if (inner := _IN_A_LEVEL.match(key)) else key for key in keys))

    def read(self, location: Location) -> Buffer:
        self.budget.reserve(location)
        return read_reserved(location)

    def read_text(self, location: Location) -> Buffer:
        """Not yet decoded. Empty, with a warning, if the file cannot be read."""
        self.budget.spend("memory_bytes", _TEXT_GROWTH * size_of(location), "the level's text")
        with self.report.tolerating():
            return self.read(location)
        return b""

    def text(self, location: Location) -> str:
        return decode_document(bytes(self.read_text(location)))

    def members(self, location: Location) -> dict[str, Any]:
        """The object in a JSON file, as far as it makes sense."""
        return dict(self.until_fault(loose_json.members(self.text(location)), location))

    def declarations(self, location: Location, with_lines: bool = False) -> list[dict[str, Any]]:
        """The objects of a TorqueScript file that make sense."""
        parsed = torque_script.objects(self.text(location), with_lines)
        return list(self.until_fault(parsed, location))

    def definitions(self, stem: str) -> dict[str, dict[str, Any]]:
        """The entries of `stem`.cs and `stem`.json by each of their folded names.

        Those in the level's folder win over the game's.
        """
        entries: list[tuple[str, Any]] = []
        for start in dict.fromkeys([stem, posixpath.join(self.folder, stem)]):
            if script := self.search.find(f"{start}.cs", f"{start}.tscript"):
                entries += (("", entry) for entry in self.declarations(script))
            if document := self.search.find(f"{start}.json"):
                entries += self.members(document).items()
        return {
            str(name).casefold(): entry
            for key, entry in entries
            if isinstance(entry, dict)
            for name in (entry.get("internalName"), entry.get("name"), key)
            if name
        }

    def until_fault(self, parsed: Iterator[Any], location: Location) -> Iterator[Any]:
        try:
            yield from parsed
        except SideFileError as error:
            self.report.warn(f"{location}, {error}; that part is skipped")


def as_utf8(text: Buffer) -> Buffer:
    """For C, which copes with code pages, but not with UTF-16 or the old Mac's line ends."""
    start = bytes(text[:4096])
    if start.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) or 0 in start[:2] or _LONE_CR.search(start):
        return decode_document(bytes(text)).encode()
    return memoryview(text)[len(BOM_UTF8) :] if start.startswith(BOM_UTF8) else text


def _open_search(level: Level, request: Request, warnings: list[str]) -> Search:
    """Without `assets`, nothing outside the level's folder or archive is opened."""
    looks_around = wants_assets(request.assets)

    def is_among_other_files(depth: int) -> bool:
        file = level.entry.file
        return file is not None and is_crowded(Path(*Path(file).parts[:depth]))

    def find_root(folders: Sequence[str]) -> int:
        depth = len(folders) - level.entry_key.count("/")
        if looks_around or level.entry.member:
            for steps in (2, 1):
                if depth >= steps and folders[depth - steps] == "levels":
                    return depth - steps + is_among_other_files(depth - steps)
        return depth

    assets = request.assets if looks_around else True
    search = open_search(level.entry, assets, find_root, request.limits, warnings)
    return with_loose_mod(search, level.entry, warnings) if looks_around else search
