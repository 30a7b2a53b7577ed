"""`shapeio info`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict, astuple
from textwrap import indent
from typing import TYPE_CHECKING

from ..batch import FAILURES
from ..text import counted, printable
from ..views.tables import SHOWN_ROWS, Row, cell_text, overview, summary
from . import common
from .console import expand_wildcards

if TYPE_CHECKING:
    from ..scene import Scene


def add_parser(commands: common.Commands) -> common.Parser:
    parser = common.add_command(
        commands,
        "info",
        "say what a file holds",
        "truck.cdae",
        "mod.zip/art/shapes/truck.cdae --json",
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="an object; a list for several files")
    parser.add_argument("--all", action="store_true", help=f"list more than {SHOWN_ROWS} rows")
    common.add_asset_options(parser, by_default=False)
    common.add_level_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    records, done = [], 0
    files = expand_wildcards(options.files)
    for file in files:
        try:
            scene = common.load_scene(file, options)
        except FAILURES as error:
            common.report_failure(error, file)
            continue
        if options.json:
            records.append(_record(file, scene))
        else:
            lines = _lines(file, scene, None if options.all else SHOWN_ROWS)
            print(*[""][:done], *lines, sep="\n")
        done += 1
    if records:
        common.print_json(records if len(files) > 1 else records[0])
    return 0 if done == len(files) else common.FAILED


def _record(file: str, scene: Scene) -> Row:
    return {"file": file, **summary(scene), "axes": asdict(scene.axes), "tables": overview(scene)}


def _lines(file: str, scene: Scene, limit: int | None) -> Iterator[str]:
    facts = summary(scene)
    counts = [
        counted(facts["vertices"], "vertex", "vertices"),
        counted(facts["triangles"], "triangle"),
    ]
    for kind in "node", "skin", "image", "light", "camera":
        if count := len(getattr(scene, f"{kind}s")):
            counts.append(counted(count, kind))
    yield printable(f"{file}: {scene.format} {scene.version}")
    yield f"  {', '.join(counts)}"
    yield "  {} up, {}-handed, {} front faces, UVs from the {}".format(*astuple(scene.axes))
    if facts["bounds"]:
        yield f"  bounds {cell_text(facts['bounds'])}"
    for kind, table in overview(scene).items():
        if table:
            yield f"\n{kind} ({len(table):,})\n{indent(table.to_text(limit), '  ')}"
    if scene.warnings:
        yield f"\nwarnings ({len(scene.warnings):,})"
        yield from (f"  {printable(warning)}" for warning in scene.warnings)
