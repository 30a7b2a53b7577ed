"""`shapeio scan`."""

from __future__ import annotations

import argparse
import csv
import io
import re
from typing import Any

from ..batch.scanning import scan
from ..text import counted, printable
from ..views.tables import Row, Table
from . import common

_TERMINAL_COLUMNS = "file format version meshes triangles materials clips lods warnings error"
_BOUNDS_COLUMNS = [f"{end}_{axis}" for end in ("min", "max") for axis in "xyz"]


def add_parser(commands: common.Commands) -> common.Parser:
    parser = common.add_command(
        commands, "scan", "list the models in a folder or a zip", "mods", "mod.zip --csv"
    )
    parser.add_argument("source", metavar="FOLDER_OR_ZIP", type=common.one_path)
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--csv", action="store_true", help="every column, as CSV")
    group.add_argument("--json", action="store_true", help="every column, as a JSON list")
    common.add_batch_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    rows = scan(
        options.source,
        threads=options.threads,
        progress=options.progress,
        prefer=common.preference_of(options),
        limits=common.limits_of(options),
    )
    if options.json:
        common.print_json(rows)
    elif options.csv:
        text = _csv(rows)
        # Excel takes a file without the mark for the local code page.
        print("\ufeff" * (options.marks_utf8 and not text.isascii()) + text, end="")
    else:
        brief = (_brief(row, options.source) for row in rows)
        print(Table(brief, _TERMINAL_COLUMNS.split()).to_text())
        common.mention_levels(options.source, [row["file"] for row in rows], options)
    if failures := sum(row["error"] is not None for row in rows):
        common.complain(f"{failures:,} of {counted(len(rows), 'file')} could not be read")
        return common.FAILED
    return 0


def _brief(row: Row, source: str) -> Row:
    name = row["file"].removeprefix(source).lstrip("/\\") or source
    return row | {"file": name, "warnings": len(row["warnings"]) or None}


def _csv(rows: Table) -> str:
    columns = [column for column in rows.columns if column != "bounds"] + _BOUNDS_COLUMNS
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for row in rows:
        bounds = [number for corner in row["bounds"] or () for number in corner]
        cells = row | dict(zip(_BOUNDS_COLUMNS, bounds, strict=False))
        cells["warnings"] = " | ".join(row["warnings"])
        writer.writerow({column: _inert(cell) for column, cell in cells.items()})
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """Text that no spreadsheet takes for a formula, even one that splits at semicolons."""
    if not isinstance(cell, str):
        return cell
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", printable(cell))
