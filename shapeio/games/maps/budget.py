"""Limits for a whole map, which is many files. C bounds only one at a time."""

from __future__ import annotations

import os
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from ...files.archive import Buffer, Location
from ...limits import Limits, check_limit

LimitName = Literal[
    "decompressed_bytes",
    "memory_bytes",
    "archive_members",
    "elements",
    "generated_triangles",
    "expanded_items",
]


class Budget:
    """Running totals against one `Limits`."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._spent: Counter[str] = Counter()

    def spend(self, limit: LimitName, amount: int, what: str) -> None:
        """`what` is the subject of "... exceeds the limit"."""
        self._spent[limit] += amount
        check_limit(self.limits, limit, self._spent[limit], what)

    def reserve(self, location: Location) -> None:
        """Pay for reading a file."""
        if location.member is not None and location.member.method != 0:
            self.spend("decompressed_bytes", location.member.size, "the map's decompressed size")
        self.reserve_image(location)

    def reserve_image(self, location: Location) -> None:
        """Pay for a mask, as memory only: those of a large map outweigh all its other files."""
        self.spend("memory_bytes", size_of(location), "the size of the map's files")


def size_of(location: Location) -> int:
    """What reading the file costs, in bytes; 0 if it is gone."""
    if location.member is not None:
        return max(location.member.size, location.member.stored_size)
    if not isinstance(location.container, str):
        return len(location.container)
    with suppress(OSError):
        return os.path.getsize(location.container)
    return 0


def read_reserved(location: Location) -> Buffer:
    """The content of a file, which may not unpack to more than `Budget.reserve` paid for."""
    if location.member is None:
        return location.read()
    limits = replace(location.limits, decompressed_bytes=location.member.size)
    return location._replace(limits=limits).read()
