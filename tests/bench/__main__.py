"""Prints the figures of docs/performance.md and the targets that they miss. It needs the corpus."""

import argparse
import inspect
from importlib import import_module
from pathlib import Path

from tests.real_files import HAS_CORPUS

from .measuring import print_table

PARTS = (
    "corpus library dae beamng convert levels peers growth "
    "blender blender_games blender_export maps"
)
FOLDERS = {
    "--techdemo": "a checkout of Croakieee/BeamNG-Techdemo-v2.1",
    "--release": "one of shapeio 0.1.0, with its extension built in place",
    "--grille": "one of Grille/Blender_BeamNG_CDAE",
    "--level-importer": "one of PrzemekWolw/BeamNGLevelImporter",
    "--three": "the unpacked package three@0.110.0",
}

parser = argparse.ArgumentParser(prog="python -m tests.bench", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"any of: {PARTS}; by default all")
for flag, meaning in FOLDERS.items():
    parser.add_argument(flag, type=lambda path: Path(path).absolute(), help=meaning)
folders = vars(parser.parse_args())
if not HAS_CORPUS:
    parser.error("the corpus is absent; set SHAPEIO_CORPUS")

missed = []
for part in folders.pop("parts") or PARTS.split():
    rows = import_module(f"tests.bench.{part}").rows
    wanted = folders.keys() & inspect.signature(rows).parameters.keys()
    print(f"\n{part}\n")
    missed += print_table(rows(**{name: folders[name] for name in wanted}))
    if absent := [name for name in wanted if folders[name] is None]:
        print(f"\nRows that need these were left out: {', '.join(absent)}")
print(f"\nTargets missed: {len(missed)}")
for row in missed:
    print(f"- {row.work}: {row.ratio}, target {row.target}")
