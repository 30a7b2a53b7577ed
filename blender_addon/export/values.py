# SPDX-License-Identifier: GPL-3.0-or-later
"""The values of animated properties. A change of frame overwrites those that have no key yet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

import bpy

from ..animate.actions import Curves

Values = dict[tuple[Any, str], Any]
"""By data-block and path."""

# Blender takes `["name"]` as the attribute for a custom property.
_LAST_STEP = re.compile(r'(.*?)\.?(\w+|\["(?:[^"\\]|\\.)*"\])')


def animated_paths() -> dict[Any, set[str]]:
    """What any action or strip can move, for each data-block in the file."""
    paths = {}
    for owner in _data_blocks():
        if data := getattr(owner, "animation_data", None):
            players = [data, *(strip for track in data.nla_tracks for strip in track.strips)]
            paths[owner] = {
                path for each in players if each.action for path in Curves.of(each).paths()
            }
    return paths


def values_of(paths: Mapping[Any, set[str]]) -> Values:
    pairs = ((owner, path) for owner, driven in paths.items() for path in driven)
    return {pair: value for pair in pairs if (value := _value(*pair)) is not None}


def assign(values: Values) -> None:
    for (owner, path), value in values.items():
        if _value(owner, path) not in (None, value) and (steps := _LAST_STEP.fullmatch(path)):
            above, name = steps.groups()
            setattr(owner.path_resolve(above) if above else owner, name, value)


def _value(owner: Any, path: str) -> Any:
    """A copy; None if the user has removed the property."""
    try:
        value = owner.path_resolve(path)
    except ValueError:
        return None
    return value[:] if hasattr(value, "__getitem__") else value


def _data_blocks() -> Iterator[Any]:
    for kind in bpy.data.bl_rna.properties:
        for each in getattr(bpy.data, kind.identifier) if kind.type == "COLLECTION" else ():
            yield each
            if tree := getattr(each, "node_tree", None):
                yield tree
