"""An index of the files under one folder or in one archive.

Every lookup goes through the index and none through the file system, so a path from a file
cannot lead outside the root, whatever it says.
"""

from __future__ import annotations

import copy
import os
import posixpath
import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import Any, TypeVar

from .. import _core
from ..errors import ShapeError
from ..limits import Limits
from .archive import Buffer, Location, Member, naming, open_source, search_key
from .folders import Stamps, too_many_files, walk

Derived = TypeVar("Derived")
_Entry = tuple[str | Buffer, tuple[Any, ...] | None]

_ARCHIVE_EXTENSIONS = (".zip", ".vl2")
_ODD_PATH_MARKS = (b"\\", b"//", b"./", b".\n", b"\n/")
_UNPACKED_MOD = re.compile(r"(?:^|/)unpacked/[^/]+/(.+)")
# No member with a longer path could be unpacked, and each lookup beside it would cost that much.
_LONGEST_PATH = 4096
# Looking at every archive of an installed game costs more than loading a model does.
_MANY_ARCHIVES = 32
_SECONDS_BETWEEN_CHECKS = 2


class Files(Mapping[str, Location]):
    """Locations by key. A game has too many to make each before it is asked for."""

    def __init__(self, entries: dict[str, _Entry], limits: Limits) -> None:
        self.entries = entries
        self.limits = limits

    def __getitem__(self, key: str) -> Location:
        container, member = self.entries[key]
        return Location(container, Member._make(member) if member else None, self.limits)

    def __contains__(self, key: object) -> bool:
        return key in self.entries

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def first(self, keys: Iterable[str]) -> Location | None:
        """The first of `keys` that is here."""
        key = next(filter(self.entries.__contains__, keys), None)
        return None if key is None else self[key]


class Root:
    """The files of a folder or an archive, by `search_key` of their relative paths.

    For an archive, `prefix` is the key of the folder inside it where paths start. Members outside
    that folder are left out.

    `with_archives` lays the members of every archive below a folder over each other, as a game
    does. Of several files with one path, a loose one wins, then a mod's, and last the game's own.
    """

    def __init__(
        self, container: str | Buffer, limits: Limits, prefix: str = "", with_archives: bool = False
    ) -> None:
        self.container = container
        self.prefix = prefix
        self.files = Files({}, limits)
        self.warnings: list[str] = []
        self._mount_point = ""
        self._archives: set[str] = set()
        self._derived: dict[Hashable, Any] = {}
        self._deriving = threading.RLock()
        self._stamps = Stamps()

        if isinstance(container, str) and os.path.isdir(container):
            self._add_folder(container, with_archives)
        else:
            self._add_members(container)
        self._checked_at = time.monotonic()

    def key_of(self, location: Location) -> str | None:
        """The key that the file has or would have here; None if it lies elsewhere."""
        source, key = location.container, None
        if location.member is not None:
            # A memoryview compares byte by byte, even with itself.
            is_mounted = isinstance(source, str) and source in self._archives
            if is_mounted or source is self.container or source == self.container:
                key = self._below_prefix(search_key(location.member.path))
        elif isinstance(source, str) and isinstance(self.container, str):
            folder = os.path.join(self.container, "")
            key = search_key(source[len(folder) :]) if source.startswith(folder) else None
        return None if key is None else self._mount_point + key

    def derived(self, name: Hashable, derive: Callable[[], Derived]) -> Derived:
        """What `derive` gave when it was first asked for `name`. Other threads wait meanwhile."""
        if name not in self._derived:
            with self._deriving:
                if name not in self._derived:
                    self._derived[name] = derive()
        value: Derived = self._derived[name]
        return value

    @property
    def keys_by_name(self) -> dict[str, list[str]]:
        """Keys by their last part."""
        return self.derived("keys_by_name", lambda: self._grouped(1))

    @property
    def keys_by_folder(self) -> dict[str, list[str]]:
        """Keys by the folder that directly holds them; the root itself is ""."""
        return self.derived("keys_by_folder", lambda: self._grouped(0))

    def ending_with(self, *endings: str) -> list[str]:
        """Those keys, sorted, without the files in which macOS keeps another's metadata."""

        def select() -> list[str]:
            keys = [key for key in self.files if key.endswith(endings)]
            return sorted(key for key in keys if "/._" not in f"/{key}")

        return self.derived(endings, select)

    def mounted(self, folder: str) -> Root:
        """The same files, as if they lay in `folder` of a larger root."""
        start = f"{search_key(folder)}/"

        def mount() -> Root:
            root = copy.copy(self)
            entries = {start + key: entry for key, entry in self.files.entries.items()}
            root.files = Files(entries, self.files.limits)
            root._mount_point, root._derived = start + self._mount_point, {}
            return root

        return self.derived(("mounted", start), mount)

    def watch(self, location: Location) -> None:
        """Count this root as changed when that file is: for files whose content is cached."""
        if location.file is not None:
            self._stamps.add(location.file)

    def has_changed(self) -> bool:
        """For a root with very many archives, the answer may be a moment old."""
        now = time.monotonic()
        if (
            len(self._archives) > _MANY_ARCHIVES
            and now - self._checked_at < _SECONDS_BETWEEN_CHECKS
        ):
            return False
        self._checked_at = now
        return self._stamps.have_changed()

    def _grouped(self, part: int) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for key in self.files:
            groups[posixpath.split(key)[part]].append(key)
        return dict(groups)

    def _below_prefix(self, key: str) -> str | None:
        start = f"{self.prefix}/" if self.prefix else ""
        is_inside = key.startswith(start) and not key.startswith("../")
        return key[len(start) :] if is_inside and len(key) <= _LONGEST_PATH else None

    def _add_folder(self, top: str, with_archives: bool) -> None:
        entries, limits = self.files.entries, self.files.limits
        for relative, path in sorted(walk(top, limits, self._stamps, self.warnings)):
            entries.setdefault(search_key(relative), (path, None))
        if not with_archives:
            return
        for key in [key for key in entries if "unpacked/" in key]:
            if inside := _UNPACKED_MOD.search(key):
                entries.setdefault(inside[1], entries[key])
        archives = sorted(self.ending_with(*_ARCHIVE_EXTENSIONS), key=_precedence)
        for path in dict.fromkeys(str(entries[key][0]) for key in archives):
            if len(entries) > limits.archive_members:
                self.warnings.append(too_many_files(top, limits))
                break
            try:
                self._add_members(path)
                self._archives.add(path)
            except (OSError, ShapeError) as error:
                self.warnings.append(f"could not search an archive: {error}")
        self._derived.clear()

    def _add_members(self, archive: str | Buffer) -> None:
        if isinstance(archive, str):
            self._stamps.add(archive)
        with naming(Location(archive)), open_source(archive) as opened:
            members = _core.zip_members(opened, self.files.limits)
        keys = map(self._below_prefix, _member_keys(members))
        keyed = [(key, member) for key, member in zip(keys, members, strict=True) if key]
        for key, member in sorted(keyed, key=itemgetter(0)):
            self.files.entries.setdefault(key, (archive, member))


def _member_keys(members: list[tuple[Any, ...]]) -> list[str]:
    """The `search_key` of each, or "" for a folder. Plain names are folded all at once."""
    joined = b"\n".join([b"", *(member[0] for member in members), b""])
    if joined.isascii() and not any(mark in joined for mark in _ODD_PATH_MARKS):
        paths = joined.decode().lower().split("\n")[1:-1]
        if len(paths) == len(members):
            return ["" if path.endswith("/") else path for path in paths]
    paths = [Member._make(member).path for member in members]
    return [search_key(path) if path and not path.endswith("/") else "" for path in paths]


def _precedence(archive_key: str) -> tuple[bool, bool]:
    folders = archive_key.split("/")[:-1]
    return "mods" not in folders, "content" in folders
