"""Export times in Blender, as ratios of medians: python -m tests.bench.blender_export

One process holds a smooth mesh of a million triangles with UVs, and the exporters take turns.
"""

import os
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import bpy

import blender_addon

from .measuring import faster, median_seconds, print_table

SIDE = 708


def add_landscape():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=SIDE, y_subdivisions=SIDE)
    bpy.ops.object.shade_smooth()
    waves = bpy.context.object.modifiers.new("Waves", "WAVE")
    waves.width, waves.narrowness, waves.height = 0.2, 8, 0.1
    bpy.ops.object.modifier_apply(modifier=waves.name)


@contextmanager
def silenced():
    """The exporters' logs would bury the table, and come from C as well."""
    kept = os.dup(1)
    try:
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)


def rows(repeats=3):
    """The row for .dae needs a Blender before 5.0, which still exports COLLADA."""
    blender_addon.register()
    add_landscape()
    rivals = {".cdae": ("glTF", bpy.ops.export_scene.gltf, "theirs.glb")}
    if bpy.app.version < (5, 0):
        rivals[".dae"] = ("COLLADA", bpy.ops.wm.collada_export, "theirs.dae")
    with tempfile.TemporaryDirectory() as folder:
        for extension, (rival, operator, name) in rivals.items():
            path = Path(folder, f"ours{extension}")
            ours = partial(bpy.ops.export_scene.shapeio, filepath=str(path))
            theirs = partial(operator, filepath=str(Path(folder, name)))
            with silenced():
                times = median_seconds(ours, theirs, repeats=repeats)
            work = f"Blender export of a 1M-triangle mesh as {extension}"
            yield faster(2, work, f"Blender's {rival} exporter", *times, "s")
    blender_addon.unregister()


if __name__ == "__main__":
    print_table(list(rows()))
