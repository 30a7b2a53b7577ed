"""A level's forest: trees, rocks and fences, as one array of matrices for each type."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .... import _core
from ....arrays import Array
from ....errors import CorruptError, UnsupportedError
from ....files.archive import Location, naming
from ....files.parallel import in_parallel
from ....text import counted
from ...maps.budget import read_reserved
from ..scripts.fields import Fields
from .files import LevelFiles, as_utf8
from .objects import LevelObject
from .placement import FARTHEST, Placements, from_inverse_quaternions, number_rows

Items = tuple[str, Array]
"""The name of a type, and (n, 4, 4) float32."""

_BYTES_PER_ITEM = 64
# An editor may have spread each item over several lines.
_LAID_OUT, _BREAK_IN_AN_ITEM = re.compile(rb"[\[{]\r?\n"), re.compile(rb"\n(?!\{)")


def read_forest(files: LevelFiles, forests: Sequence[LevelObject]) -> dict[str, Array]:
    """From the newest form that the level has. The older ones stay behind when it is converted."""
    by_type = defaultdict(list)
    for name, matrices in _items(files, forests):
        files.budget.spend("memory_bytes", _BYTES_PER_ITEM * len(matrices), "the level's forest")
        by_type[name].append(matrices)
    return {
        name: parts[0] if len(parts) == 1 else np.concatenate(parts)
        for name, parts in by_type.items()
    }


def shapes_of_types(files: LevelFiles) -> dict[str, str]:
    """The path of each type's shape, by the type's folded name."""
    types = files.definitions("art/forest/managedItemData")
    return {name: Fields(entry).text("shapeFile") for name, entry in types.items()}


def _items(files: LevelFiles, forests: Sequence[LevelObject]) -> Iterable[Items]:
    if newest := files.listing("forest", ".forest4.json"):
        return _from_lines(files, newest)
    paths = dict.fromkeys(filter(None, (each.fields.text("dataFile") for each in forests)))
    named = {path: files.find(f"{path}.json", path) for path in paths}
    found = [*filter(None, named.values())]
    if not found:
        found = files.listing("", ".forest.json") or files.listing("forest", ".forest.json")
        found = found or files.listing("", ".forest")
    if not found:
        files.report.warn(*(f"the forest file {path!r} was not found" for path in paths))
    return (items for location in found for items in _from_old_file(files, location))


def _from_lines(files: LevelFiles, locations: Sequence[Location]) -> Iterator[Items]:
    for location in locations:
        files.budget.reserve(location)
    for items, warnings in in_parallel(_parse_lines, locations, None, progress=False):
        files.report.warn(*warnings)
        yield from items


def _parse_lines(location: Location) -> tuple[list[Items], list[str]]:
    """The items are copies, which let the text go."""
    try:
        with naming(location):
            text = as_utf8(read_reserved(location))
            if _LAID_OUT.match(text):
                text = _BREAK_IN_AN_ITEM.sub(b" ", text)
            parsed = _core.load_forest_lines(text, location.limits)
    except (OSError, CorruptError, UnsupportedError) as error:
        return [], [f"skipped {error}"]
    items = _by_type(
        list(map(_unescaped, parsed["types"])), parsed["type"], parsed["matrices"].reshape(-1, 4, 4)
    )
    return items, [f"{location}, {warning}" for warning in parsed["warnings"]]


def _unescaped(name: str) -> str:
    with suppress(ValueError):
        name = json.loads(f'"{name}"')
    return name.strip()


def _by_type(names: list[str], types: Array, matrices: Array) -> list[Items]:
    if len(names) == 1 and len(types):
        return [(names[0], matrices.copy())]
    order = np.argsort(types, kind="stable")
    ends = np.cumsum(np.bincount(types.astype(np.intp), minlength=len(names)))
    parts = np.split(matrices.take(order, axis=0), ends)
    return [(name, part) for name, part in zip(names, parts, strict=False) if len(part)]


def _from_old_file(files: LevelFiles, location: Location) -> list[Items]:
    if location.name.casefold().endswith(".json"):
        types = instance_rows(files, location, width=8)
        return [(name, _matrices(rows)) for name, rows in types.items()]
    with files.report.tolerating(), naming(location):
        parsed = _core.load_forest(files.read(location), files.budget.limits)
        items = parsed["items"]
        files.budget.spend("memory_bytes", 3 * _BYTES_PER_ITEM * len(items), "the level's forest")
        rows = np.column_stack([items["position"], items["inverse_rotation"], items["scale"]])
        is_good = _check_rows(files, location, rows)
        return _by_type(parsed["types"], items["type"][is_good], _matrices(rows[is_good]))
    return []


def _matrices(rows: Array) -> Array:
    rotations = from_inverse_quaternions(rows[:, 3:7])
    return Placements(rows[:, :3], rotations, rows[:, 7:8]).matrices(np.float32)


def instance_rows(files: LevelFiles, location: Location, width: int) -> dict[str, Array]:
    """(n, `width`) for each type of a .forest.json or a file of decals."""
    types = Fields(files.members(location)).get("instances")
    result = {}
    for name, rows in types.items() if isinstance(types, dict) else ():
        array = number_rows(rows, width)
        if array is None:
            array = np.array([_row(row, width) for row in (rows if type(rows) is list else [rows])])
        result[name] = array[_check_rows(files, location, array[:, :width]), :width]
    return {name: rows for name, rows in result.items() if len(rows)}


def _row(row: Any, width: int) -> Array:
    numbers = number_rows([row], width)
    return np.full(width, np.nan) if numbers is None else numbers[0, :width]


def _check_rows(files: LevelFiles, location: Location, rows: Array) -> Array:
    """Which of them are numbers throughout. The rest are one warning."""
    is_good: Array = (np.abs(rows) < FARTHEST).all(axis=1)
    if bad_count := len(rows) - int(is_good.sum()):
        skipped = counted(bad_count, "item")
        files.report.warn(f"{location}: skipped {skipped} without {rows.shape[1]} good numbers")
    return is_good
