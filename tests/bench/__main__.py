"""Prints the tables of docs/performance.md. It needs the corpus of real files."""

import argparse
from importlib import import_module
from pathlib import Path

from tests.real_files import HAS_CORPUS

from .measuring import print_table

PARTS = ("library", "peers", "growth", "blender", "maps", "levels")

parser = argparse.ArgumentParser(prog="python -m tests.bench", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
parser.add_argument("--grille", type=Path, help="a checkout of Grille/Blender_BeamNG_CDAE")
parser.add_argument("--level-importer", type=Path, help="one of PrzemekWolw/BeamNGLevelImporter")
parser.add_argument("--three", type=Path, help="the unpacked package three@0.110.0")
peers = vars(parser.parse_args())
if not HAS_CORPUS:
    parser.error("the corpus is absent; set SHAPEIO_CORPUS")
for part in peers.pop("parts") or PARTS:
    rows = import_module(f"tests.bench.{part}").rows
    print(f"\n{part}\n")
    print_table(rows(**peers) if part == "peers" else rows())
