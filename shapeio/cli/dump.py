"""`shapeio dump`: the scene with all its `extras`, which hold the file's own structure."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..files.archive import Location
from ..model import Mesh
from ..text import counted, printable
from . import common

_SHOWN_ROWS = 8
_SHOWN_BYTES = 32


def add_parser(commands: common.Commands) -> common.Parser:
    parser = common.add_command(
        commands,
        "dump",
        "print every field of a file, the format's own tables included",
        "truck.cdae",
        "truck.cdae --json",
    )
    parser.add_argument("file", metavar="FILE", type=common.one_path)
    parser.add_argument("--json", action="store_true", help="as JSON, with arrays in full")
    parser.add_argument("--all", action="store_true", help="print long arrays in full")
    common.add_asset_options(parser, by_default=False)
    common.add_level_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    tree = _tree(common.load_scene(options.file, options))
    if options.json:
        common.print_json(_plain(tree), indent=None)
    else:
        for key, value in tree.items():
            print(*_lines(key, value, options.all), sep="\n")
    return 0


def _tree(value: Any) -> Any:
    """Dictionaries and lists, with arrays, bytes and scalars as leaves."""
    if isinstance(value, Location):
        return str(value)
    if isinstance(value, np.generic):
        return value.item()
    if is_dataclass(value):
        members = {field.name: getattr(value, field.name) for field in fields(value)}
        return _tree(members | _shared_vertices(value) if isinstance(value, Mesh) else members)
    if isinstance(value, dict):
        return {str(key): _tree(item) for key, item in value.items()}
    return list(map(_tree, value)) if isinstance(value, list | tuple) else value


def _shared_vertices(mesh: Mesh) -> dict[str, Any]:
    """Each vertex buffer once, and primitives that refer to them by index."""
    numbers = {vertices: number for number, vertices in enumerate(mesh.vertex_buffers)}
    primitives = [_tree(each) | {"vertices": numbers[each.vertices]} for each in mesh.primitives]
    return {"primitives": primitives, "vertex_buffers": list(numbers)}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, bytes | memoryview):
        return value.hex()
    if not isinstance(value, np.ndarray):
        return value
    if names := value.dtype.names:
        rows = zip(*(_plain(value[name]) for name in names), strict=True)
        return [dict(zip(names, row, strict=True)) for row in rows]
    return _plain(value.tolist()) if value.dtype.kind in "SV" else value.tolist()


def _lines(key: str, value: Any, in_full: bool, margin: str = "") -> Iterator[str]:
    label = f"{margin}{printable(key)}:"
    if isinstance(value, np.ndarray):
        yield from _array_lines(label, value, in_full, f"{margin}  ")
    elif isinstance(value, bytes | memoryview):
        shown = value if in_full else value[:_SHOWN_BYTES]
        ending = "..." if len(shown) < len(value) else ""
        yield f"{label} {counted(len(value), 'byte')} {shown.hex()}{ending}"
    elif isinstance(value, dict) and value:
        yield label
        for name, item in value.items():
            yield from _lines(name, item, in_full, f"{margin}  ")
    elif isinstance(value, list) and not all(isinstance(item, int | float) for item in value):
        yield from _lines(key, {f"[{i}]": item for i, item in enumerate(value)}, in_full, margin)
    else:
        yield f"{label} {printable(repr(value))}"


def _array_lines(label: str, array: Array, in_full: bool, margin: str) -> Iterator[str]:
    """Records are the format's own tables, so they are never cut short."""
    names = array.dtype.names
    heading = f"{label} {'records' if names else array.dtype.name} {list(array.shape)}"
    shown = array if in_full or names else array[:_SHOWN_ROWS]
    rest = [f"... {len(array) - len(shown):,} more"] if len(shown) < len(array) else []
    if array.ndim == 1 and not names:
        yield " ".join([heading, *map(str, shown), *rest])
        return
    yield heading
    for index, row in enumerate(shown):
        cells = (
            (f"{name}={_cells(row[name], ',')}" for name in names) if names else [_cells(row, " ")]
        )
        yield f"{margin}[{index}] {' '.join(cells)}"
    yield from (margin + note for note in rest)


def _cells(values: Any, separator: str) -> str:
    return separator.join(map(str, np.ravel(values)))
