"""BeamNG's files in Blender, against other importers: python -m tests.bench.blender_games

Each import runs in a new process, and the two sides of a ratio take turns. A time is the CPU time
of all threads, and ends when Blender has evaluated the scene. Neither side decodes the images that
Blender can read by itself, since that waits until they are drawn.
"""

import argparse
import statistics
import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path

import shapeio
from tests.builders.dae.vehicle import vehicle

from .measuring import faster, print_table, python_output

_MEASURE = """
import os, sys, time, bpy
bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
{set_up}
path, files = sys.argv[1], [dict(name=name) for name in sys.argv[2:]]
start = time.process_time()
assert {call} == {{"FINISHED"}}
bpy.context.view_layer.update()
print("\\nresult:", time.process_time() - start, flush=True)
os._exit(0)  # bpy can hang as it shuts down
"""
_OURS = _MEASURE.format(
    set_up="import blender_addon; blender_addon.register()",
    call="bpy.ops.import_scene.shapeio(filepath=path, files=files)",
)
_GLTF = _MEASURE.format(
    set_up="import io_scene_gltf2.blender.imp",
    call="bpy.ops.import_scene.gltf(filepath=path, files=files)",
)
_COLLADA = _MEASURE.format(set_up="", call="bpy.ops.wm.collada_import(filepath=path)")
_LEVEL_IMPORTER = _MEASURE.format(
    set_up="""
sys.path.append(sys.argv.pop(1))
import BeamNGLevelImporter
BeamNGLevelImporter.register()
settings = bpy.context.scene.BeamNGLevelImporter
settings.use_scanner, settings.levelpath = False, sys.argv[1]
""",
    call="bpy.ops.object.beamnglevelimporter_loader()",
)


def medians(*runs, repeats):
    """The seconds for each run, which is a script and its arguments."""
    rounds = [[python_output(*run) for run in runs] for _ in range(repeats)]
    return [
        statistics.median(float(output.rpartition("\nresult:")[2].split()[0]) for output in outputs)
        for outputs in zip(*rounds, strict=True)
    ]


def shapes_row(level, folder, repeats):
    shapes = sorted(level.rglob("*.cdae"))
    converted = [folder / f"{index}.glb" for index in range(len(shapes))]
    with warnings.catch_warnings(action="ignore", category=shapeio.ExportWarning):
        for shape, path in zip(shapes, converted, strict=True):
            shapeio.load(shape, assets=True).save(path)
    # All at once, as the file browser passes them.
    times = medians((_OURS, shapes[0], *shapes), (_GLTF, converted[0], *converted), repeats=repeats)
    work = f"Blender import of GridMap's {len(shapes)} textured shapes"
    return faster(2, work, "Blender's glTF importer", *times, "s")


def vehicle_row(folder, repeats):
    (path := folder / "vehicle.dae").write_bytes(vehicle())
    times = medians((_OURS, path), (_COLLADA, path), repeats=repeats)
    return faster(2, "Blender import of a 50 MB vehicle", "Blender's COLLADA importer", *times, "s")


def level_row(level, level_importer, repeats):
    times = medians((_OURS, level), (_LEVEL_IMPORTER, level_importer, level), repeats=repeats)
    return faster(5, f"Blender import of {level.name}", "BeamNGLevelImporter", *times, "s")


def rows(techdemo=None, level_importer=None, levels=(), repeats=3):
    """Without the checkouts that a row needs, it is left out. Blender 5 reads no COLLADA."""
    grid_map = [Path(techdemo, "levels/GridMap").absolute()] if techdemo else []
    with tempfile.TemporaryDirectory() as name:
        if version("bpy") < "5":
            yield vehicle_row(Path(name), repeats)
        for level in grid_map:
            yield shapes_row(level, Path(name), repeats)
    if level_importer:
        for level in (*grid_map, *levels):
            yield level_row(Path(level).absolute(), level_importer, repeats)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--techdemo", help="a checkout of Croakieee/BeamNG-Techdemo-v2.1")
    parser.add_argument("--level-importer", help="one of PrzemekWolw/BeamNGLevelImporter")
    parser.add_argument("--levels", nargs="*", default=(), help="more levels' folders for that")
    parser.add_argument("--repeats", type=int, default=3)
    print_table(rows(**vars(parser.parse_args())))
