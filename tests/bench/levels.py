"""A level as large as the game's own: python -m tests.bench.levels

It has a terrain of 4096 x 4096, 10,000 statics, 7,000 roads and 650,000 forest items. `json.loads`
gets the lines of its objects and its forest, already read and decoded. The small level has a tenth
of the objects on the same terrain. Linux only.
"""

import json
import tempfile
from pathlib import Path

import shapeio
from tests.builders.generated_level import write_stock_level

from .maps import medians
from .measuring import at_most, faster, median_seconds, print_table


def parse_each(lines):
    for line in lines:
        json.loads(line)


def rows(repeats=3):
    with tempfile.TemporaryDirectory() as folder:
        level = write_stock_level(Path(folder, "whole"))
        tenth = write_stock_level(Path(folder, "tenth"), share=0.1)
        tiny = write_stock_level(Path(folder, "tiny"), side=64, share=0.001)
        files = [*level.rglob("items.level.json"), *level.rglob("*.forest4.json")]
        lines = [line for file in files for line in file.read_text("utf-8").splitlines()]
        calls = lambda: shapeio.load_map(level), lambda: parse_each(lines)
        work = "load_map of a stock-sized level"
        seconds = median_seconds(*calls, repeats=repeats)
        yield faster(3, work, "json.loads of its lines", *seconds, "s")
        seconds, peaks = zip(*medians("load_map", tiny, [level, tenth], repeats), strict=True)
        yield at_most(12, f"{work}, CPU time", "a tenth of the objects", *seconds, "s")
        yield at_most(12, f"{work}, peak memory", "a tenth of the objects", *peaks, "GB")


if __name__ == "__main__":
    print_table(rows())
