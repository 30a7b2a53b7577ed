"""COLLADA against pycollada, and its memory: `python -m tests.bench.dae`."""

import os
import tempfile
from pathlib import Path

import collada

import shapeio
from tests.builders.dae.vehicle import vehicle
from tests.real_files import CASES, CORPUS

from .measuring import at_most, faster, median_seconds, peak_bytes_of_load, print_table


def with_pycollada(path):
    """By default it refuses many real files, for a missing image or the like."""
    return collada.Collada(str(path), ignore=[collada.common.DaeError])


def speed_row(work, paths, repeats):
    def reading_all(read):
        return lambda: [read(path) and None for path in paths]

    seconds = median_seconds(
        reading_all(shapeio.load), reading_all(with_pycollada), repeats=repeats
    )
    return faster(4, work, f"pycollada {collada.__version__}", *seconds)


def memory_row(name, path):
    sizes = peak_bytes_of_load(path), path.stat().st_size
    return at_most(2, f"Peak memory of loading {name}", "the file", *sizes, "MB")


def rows():
    real = [path for folder in (CORPUS, CASES) for path in sorted(folder.rglob("*.[dD][aA][eE]"))]
    if real:
        yield speed_row(f"`load` of all {len(real)} real `.dae` files", real, 5)
        yield memory_row("the largest of them", max(real, key=os.path.getsize))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "vehicle.dae")
        size = path.write_bytes(vehicle())
        name = f"a generated vehicle of {size / 1e6:.0f} MB"
        yield speed_row(f"`load` of {name}", [path], 3)
        yield memory_row(name, path)


if __name__ == "__main__":
    print_table(rows())
