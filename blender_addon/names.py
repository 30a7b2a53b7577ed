# SPDX-License-Identifier: GPL-3.0-or-later
"""Names and custom properties."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import bpy
import numpy as np

COLOR_ATTRIBUTE = "Color"
GAME_NAME = "shapeio_name"
"""On every material, and on an object whose name in Blender differs: what the game calls it."""
SOURCE = "shapeio_source"
"""The file that a collection, a material or a missing image was imported from."""
WHITE_COLORS = "shapeio_white"
"""On a mesh whose colours are not the file's, but only there because a material reads them."""

_SHORT_NAME_BYTES = 63
_NAME_BYTES = 255 if bpy.app.version >= (5, 0) else _SHORT_NAME_BYTES
_LONGEST_LIST = 64
_DEEPEST_NESTING = 4


def uv_name(index: int) -> str:
    return f"UVMap.{index:03}" if index else "UVMap"


def clipped(name: str, size: int = _NAME_BYTES) -> str:
    """As much of `name` as Blender can hold."""
    return name.replace("\0", "").encode(errors="replace")[:size].decode(errors="ignore")


def unique_names(
    wishes: Sequence[str], taken: Iterable[str] = (), size: int = _NAME_BYTES
) -> list[str]:
    """The first to wish for a name gets it, and the others get it with a number."""
    used = set(taken)
    names = []
    for wish in wishes:
        name = clipped(wish, size)
        names.append("" if name in used else name)
        used.add(name)
    numbers: Counter[str] = Counter()
    for index, wish in enumerate(wishes):
        while not names[index]:
            stem = clipped(wish, size - 8)
            numbers[stem] += 1
            if (name := f"{stem}.{numbers[stem]:03}") not in used:
                names[index] = name
                used.add(name)
    return names


def unique_part_names(wishes: Sequence[str]) -> list[str]:
    """For bones, which have less room than data-blocks."""
    return unique_names(wishes, size=_SHORT_NAME_BYTES)


def in_blender_order(wishes: Sequence[str], existing: Any) -> list[tuple[int, str]]:
    """The index and a free name for each wish, in the order in which to create the data-blocks.

    Blender keeps them in a sorted list that it searches from the end: any other order is quadratic.
    """
    names = unique_names(wishes, existing.keys())
    return sorted(enumerate(names), key=lambda pair: pair[1].encode().lower())


def add_extras(target: Any, extras: Mapping[str, Any]) -> None:
    """Copy what a person could read, as opposed to bulk data, to custom properties."""
    if extras:
        for key, value in (readable(extras) or {}).items():
            target[key] = value


def readable(value: Any, depth: int = _DEEPEST_NESTING) -> Any:
    """`value` as a custom property, or None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.ravel().tolist() if value.ndim > 0 and value.size <= 16 else value
        value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str):
        return clipped(value, 1 << 16)
    if isinstance(value, int):
        return value if -(2**31) <= value < 2**31 else str(value)
    if isinstance(value, float):
        return value if np.isfinite(value) else str(value)
    if isinstance(value, Mapping) and depth:
        pairs = ((key, readable(each, depth - 1)) for key, each in value.items())
        kept = {
            clipped(str(key), _SHORT_NAME_BYTES): each for key, each in pairs if each is not None
        }
        return kept or None
    if isinstance(value, list | tuple) and depth and len(value) <= _LONGEST_LIST:
        members = [readable(each, depth - 1) for each in value]
        kinds = set(map(type, members))
        if kinds == {int, float}:
            return [float(each) for each in members]
        if len(kinds) == 1 and kinds <= {int, float, str, dict}:
            return members
        return readable(dict(enumerate(value)), depth)
    return None
