"""A map of 1,000 tiles and 10,000 objects against a tenth of it: python -m tests.bench.maps

Every tile has four sets of layers, about the mean of the real city, and every third has water.
There is a model for each 50 objects. The map is measured without masks, like a game's pack alone,
and with two masks and a shadow on every tile, which give each tile materials of its own.

Each load runs in a new process, after one of a tiny map. The runs are too long to be spared by a
busy machine, so they count CPU time, of all threads. Linux only.
"""

import json
import statistics
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from shapeio.images.png import encode_png
from tests.builders import maps as build

from .measuring import at_most, print_table, python_output

TILES, OBJECTS_PER_TILE, TILES_PER_MODEL = 1000, 10, 5
TEXTURES = [f"texture/tiles/{index}.tga" for index in range(12)]
MASKS = {"without masks": (), "with masks": ("_0.msk", "_1.msk", ".shw")}

_READERS = {
    "load_map": "from shapeio import load_map as read",
    "Blender import": """
import bpy, blender_addon
bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
blender_addon.register()
def read(path):
    assert bpy.ops.import_scene.shapeio(filepath=path) == {"FINISHED"}
    bpy.context.view_layer.update()
""",
}
_MEASURE = """
import os, sys, time
def status(field):
    return next(1024 * int(line.split()[1]) for line in open("/proc/self/status") if field in line)
read(sys.argv[1])
with open("/proc/self/clear_refs", "w") as file:
    file.write("5")  # forgets the peak so far
before, start = status("VmRSS"), time.process_time()
read(sys.argv[2])
print("\\nresult", [time.process_time() - start, status("VmHWM") - before], flush=True)
os._exit(0)  # bpy can hang as it shuts down
"""


def waves(side, phase):
    """(side, side), from -1 to 1."""
    angles = np.linspace(0, 2 * np.pi, side) + phase
    return np.outer(np.sin(angles), np.cos(angles))


def tile_files(index, models, random, masks):
    z, x = divmod(index, 32)
    name = build.tile_name(x, z)
    layers = random.integers(len(TEXTURES), size=(2, 2, 3)).repeat(4, 0).repeat(4, 1)
    flags = build.WATER if index % 3 == 0 else 0
    ground = build.encode_ground(
        x, z, 9 * waves(65, 0), flags=flags, layers=layers, textures=TEXTURES
    )
    paths = [models[(index + each) % len(models)] for each in range(OBJECTS_PER_TILE)]
    objects = [build.placed(each, random.uniform(0, 64, 3)) for each in range(OBJECTS_PER_TILE)]
    files = {f"{name}.trn": ground, f"{name}.itm": build.encode_objects(x, z, objects, paths)}
    for ending in masks:
        files[name + ending] = build.encode_mask(64 + 63 * waves(256, random.uniform(0, 6)))
    return files


def write_map(folder, tile_count, masks):
    """The path of a pack that has its models and textures beside it."""
    models = [f"model/{index}.bdae" for index in range(max(tile_count // TILES_PER_MODEL, 1))]
    random, tiles = np.random.default_rng(0), {}
    for index in range(tile_count):
        tiles |= tile_files(index, models, random, masks)
    picture = encode_png(random.integers(256, size=(64, 64, 3), dtype=np.uint8))
    textures = dict.fromkeys([*TEXTURES, "texture/tiles/water.tga", "texture/bark.tga"], picture)
    packs = {
        "vale.bin": build.encode_pack(tiles),
        "res.bin": build.encode_zip(dict.fromkeys(models, build.encode_model())),
        "res_t.bin": build.encode_zip(textures),
    }
    return build.write_tree(folder / str(tile_count), packs) / "vale.bin"


def medians(reader, warm_up, paths, repeats):
    """The seconds and the bytes of peak memory for each path. The paths take turns."""
    results = {path: [] for path in paths}
    for path in paths * repeats:
        output = python_output(_READERS[reader] + _MEASURE, warm_up, path)
        results[path].append(json.loads(output.rpartition("\nresult")[2].splitlines()[0]))
    return [list(map(statistics.median, zip(*each, strict=True))) for each in results.values()]


def rows_for(label, repeats):
    with tempfile.TemporaryDirectory() as folder:
        counts = 1, TILES, TILES // 10
        tiny, *paths = (write_map(Path(folder), count, MASKS[label]) for count in counts)
        for reader in _READERS if find_spec("bpy") else ["load_map"]:
            seconds, peaks = zip(*medians(reader, tiny, paths, repeats), strict=True)
            work = f"{reader} of {TILES:,} tiles {label}"
            yield at_most(12, f"{work}, CPU time", "a tenth", *seconds, "s")
            yield at_most(12, f"{work}, peak memory", "a tenth", *peaks, "GB")


def rows(repeats=3):
    for label in MASKS:
        yield from rows_for(label, repeats)


if __name__ == "__main__":
    print_table(rows())
