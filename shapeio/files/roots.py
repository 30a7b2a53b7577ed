"""An index of the files under one folder or in one archive.

Every lookup goes through the index and none through the file system, so a path from a file
cannot lead outside the root, whatever it says.
"""

from __future__ import annotations

import os
import posixpath
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ..limits import Limits
from .archive import Archive, Buffer, Location, search_key

# A change this soon after the one before may leave the time stamp as it was.
_CLOCK_TICK_NS = 20_000_000
# No member with a longer path could be unpacked, and each lookup beside it would cost that much.
_LONGEST_PATH = 4096
# The bit of a Windows reparse tag that says the entry stands for another.
_NAME_SURROGATE = 0x20000000


def stamp(path: str) -> tuple[int, ...] | None:
    """What changes when the file or folder does; None if it cannot be trusted to."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    times = status.st_mtime_ns, status.st_ctime_ns  # on Windows the second is the creation
    is_fresh = any(abs(time.time_ns() - each) < _CLOCK_TICK_NS for each in times)
    return None if is_fresh else (*times, status.st_size)


class Root:
    """The files of a folder or an archive, by `search_key` of their relative paths.

    For an archive, `prefix` is the key of the folder inside it where paths start. Members outside
    that folder are left out.
    """

    def __init__(self, container: str | Buffer, limits: Limits, prefix: str = "") -> None:
        self.container = container
        self.prefix = prefix
        self.files: dict[str, Location] = {}
        self.warnings: list[str] = []
        self.cache: dict[Any, Any] = {}
        """For what readers of side files derive from this root."""
        self._stamps: dict[str, tuple[int, ...] | None] = {}

        is_folder = isinstance(container, str) and os.path.isdir(container)
        entries = self._walk(str(container), limits) if is_folder else self._members(limits)
        for path, location in sorted(entries, key=lambda entry: entry[0]):
            self.files.setdefault(search_key(path), location)

    def key_of(self, location: Location) -> str | None:
        """The key that the file has or would have here; None if it lies elsewhere."""
        if location.member is not None:
            # A memoryview compares byte by byte, even with itself.
            if location.container is not self.container and location.container != self.container:
                return None
            return self._below_prefix(location.member.path)
        if location.file is None or not isinstance(self.container, str):
            return None
        folder = os.path.join(self.container, "")
        return (
            search_key(location.file[len(folder) :]) if location.file.startswith(folder) else None
        )

    @cached_property
    def keys_by_name(self) -> dict[str, list[str]]:
        """Keys by their last part."""
        return self._grouped(1)

    @cached_property
    def keys_by_folder(self) -> dict[str, list[str]]:
        """Keys by the folder that directly holds them; the root itself is ""."""
        return self._grouped(0)

    def watch(self, location: Location) -> None:
        """Count this root as changed when that file is: for files whose content is cached."""
        if location.file is not None:
            self._stamps[location.file] = stamp(location.file)

    def has_changed(self) -> bool:
        return any(old is None or stamp(path) != old for path, old in list(self._stamps.items()))

    def _grouped(self, part: int) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for key in self.files:
            groups[posixpath.split(key)[part]].append(key)
        return dict(groups)

    def _below_prefix(self, path: str) -> str | None:
        key, start = search_key(path), f"{self.prefix}/" if self.prefix else ""
        is_inside = key.startswith(start) and not key.startswith("../")
        return key[len(start) :] if is_inside and len(key) <= _LONGEST_PATH else None

    def _members(self, limits: Limits) -> Iterator[tuple[str, Location]]:
        if isinstance(self.container, str):
            self._stamps[self.container] = stamp(self.container)
        for path, location in Archive(self.container, limits).files.items():
            if key := self._below_prefix(path):
                yield key, location

    def _walk(self, top: str, limits: Limits) -> Iterator[tuple[str, Location]]:
        real_top = os.path.join(os.path.realpath(top), "")
        pending, seen = [(top, "")], 0
        for folder, relative in pending:
            self._stamps[folder] = stamp(folder)
            try:
                with os.scandir(folder) as listing:
                    entries = list(listing)
            except OSError as error:
                self.warnings.append(f"could not search {folder}: {error.strerror}")
                continue
            seen += len(entries)
            if seen > limits.archive_members:
                self.warnings.append(
                    f"searched only part of {top}: it holds more files than the limit "
                    f"archive_members={limits.archive_members}"
                )
                return
            for entry in entries:
                if _is_link(entry):
                    target = os.path.realpath(entry.path)
                    if not (target.startswith(real_top) and os.path.isfile(target)):
                        continue
                if entry.is_file():
                    yield relative + entry.name, Location(entry.path, None, limits)
                elif entry.is_dir() and entry.name != ".git":
                    pending.append((entry.path, f"{relative}{entry.name}/"))


def _is_link(entry: os.DirEntry[str]) -> bool:
    """Symbolic links, and Windows' junctions, but not its cloud folders."""
    if os.name == "nt" and entry.is_dir(follow_symlinks=False):
        tag = getattr(entry.stat(follow_symlinks=False), "st_reparse_tag", 0)
        return bool(tag & _NAME_SURROGATE)
    return entry.is_symlink()
