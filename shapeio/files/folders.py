"""Listing the files below a folder, and noticing when they change."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator

from ..limits import Limits

# A change this soon after the one before may leave the time stamp as it was.
_CLOCK_TICK_NS = 20_000_000
# The bit of a Windows reparse tag that says the entry stands for another.
_NAME_SURROGATE = 0x20000000


class Stamps:
    """Files and folders as they were when they were read."""

    def __init__(self) -> None:
        self._stamps: dict[str, tuple[int, ...] | None] = {}

    def add(self, path: str) -> None:
        self._stamps[path] = stamp(path)

    def have_changed(self) -> bool:
        return any(old is None or stamp(path) != old for path, old in list(self._stamps.items()))


def stamp(path: str) -> tuple[int, ...] | None:
    """What changes when the file or folder does; None if it cannot be trusted to."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    times = status.st_mtime_ns, status.st_ctime_ns  # on Windows the second is the creation
    is_fresh = any(abs(time.time_ns() - each) < _CLOCK_TICK_NS for each in times)
    return None if is_fresh else (*times, status.st_size)


def walk(
    top: str, limits: Limits, stamps: Stamps, warnings: list[str]
) -> Iterator[tuple[str, str]]:
    """The relative and the whole path of each file. No link is followed out of `top`."""
    real_top = os.path.join(os.path.realpath(top), "")
    pending, seen = [(top, "")], 0
    for folder, relative in pending:
        stamps.add(folder)
        try:
            with os.scandir(folder) as listing:
                entries = list(listing)
        except OSError as error:
            warnings.append(f"could not search {folder}: {error.strerror}")
            continue
        seen += len(entries)
        if seen > limits.archive_members:
            warnings.append(too_many_files(top, limits))
            return
        for entry in entries:
            if _is_link(entry):
                target = os.path.realpath(entry.path)
                if not (target.startswith(real_top) and os.path.isfile(target)):
                    continue
            if entry.is_file():
                yield relative + entry.name, entry.path
            elif entry.is_dir() and entry.name != ".git":
                pending.append((entry.path, f"{relative}{entry.name}/"))


def too_many_files(top: str, limits: Limits) -> str:
    return (
        f"searched only part of {top}: it holds more files than the limit "
        f"archive_members={limits.archive_members}"
    )


def _is_link(entry: os.DirEntry[str]) -> bool:
    """Symbolic links, and Windows' junctions, but not its cloud folders."""
    if os.name == "nt" and entry.is_dir(follow_symlinks=False):
        tag = getattr(entry.stat(follow_symlinks=False), "st_reparse_tag", 0)
        return bool(tag & _NAME_SURROGATE)
    return entry.is_symlink()
