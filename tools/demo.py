"""Prints what models hold, imports them in headless Blender, and leaves a .blend and a picture."""

import argparse
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

PROJECT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(PROJECT))

import blender_addon  # noqa: E402
from blender_addon.plan.maths import Array, box_corners, diagonal, transformed  # noqa: E402

EXAMPLES = ("*.cdae", "*.awd", "*.bdae")
GAP = 0.15
FIELD_OF_VIEW = math.radians(26)
MARGIN = 1.1
BACKDROP = (0.62, 0.68, 0.76, 1.0)


def import_model(path: Path, clip: str | None, moment: float) -> list[Any]:
    """Its objects, with the timeline at this share of `clip`, or else of its first one."""
    before = set(bpy.data.objects)
    try:
        bpy.ops.import_scene.shapeio(filepath=str(path))
        if clip:
            bpy.ops.object.shapeio_clip(name=clip)
    except RuntimeError as error:
        sys.exit(str(error).strip())
    scene = bpy.context.scene
    scene.frame_set(round(1 + moment * (scene.frame_end - 1)))
    return [each for each in bpy.data.objects if each not in before]


def visible_points(objects: list[Any]) -> Array:
    """In world space, as they are posed."""
    graph = bpy.context.evaluated_depsgraph_get()
    parts = []
    for each in (each for each in objects if each.type == "MESH" and each.visible_get()):
        posed = each.evaluated_get(graph)
        points = np.empty(len(posed.data.vertices) * 3, np.float32)
        posed.data.vertices.foreach_get("co", points)
        parts.append(transformed(np.array(posed.matrix_world), points.reshape(-1, 3)))
    return np.vstack([part for part in parts if len(part)] or [np.identity(3)])


def line_up(models: list[list[Any]], across: Array) -> None:
    """Stand the models side by side at one size, since each game has its own unit."""
    position = 0.0
    for objects in models:
        points = visible_points(objects)
        corners = box_corners(points)
        scale = 1 / (diagonal(corners) or 1)
        foot = np.append(corners.mean(axis=0)[:2], corners[0, 2])
        reach = (points - foot) @ across * scale
        stand = bpy.data.objects.new("Stand", None)
        bpy.context.scene.collection.objects.link(stand)
        stand.scale = (scale,) * 3
        stand.location = across * (position - reach.min()) - foot * scale
        position += np.ptp(reach) + GAP
        for root in (each for each in objects if each.parent is None):
            root.parent = stand


def add_object(data: Any, matrix: Any) -> Any:
    holder = bpy.data.objects.new(data.name, data)
    holder.matrix_world = matrix
    bpy.context.scene.collection.objects.link(holder)
    return holder


def add_camera(points: Array, view: Any, aspect: float) -> None:
    """As near as it can be with all of `points` in the picture."""
    local = points @ np.array(view)
    centre = box_corners(local).mean(axis=0)
    x, y, depth = (local - centre).T
    slope = math.tan(FIELD_OF_VIEW / 2) / MARGIN
    distance = (np.maximum(np.abs(x) / aspect, np.abs(y)) / slope + depth).max() or 1.0
    data = bpy.data.cameras.new("Demo Camera")
    data.sensor_fit, data.angle_y = "VERTICAL", FIELD_OF_VIEW
    data.clip_start, data.clip_end = distance / 1000, distance * 100
    position = view @ (Vector(centre) + Vector((0, 0, distance)))
    bpy.context.scene.camera = add_object(data, Matrix.Translation(position) @ view.to_4x4())


def add_studio(points: Array, view: Any) -> None:
    """Even light, a sun over the camera's shoulder, and a floor that shows only shadows."""
    scene = bpy.context.scene
    for own_light in (each for each in scene.objects if each.type == "LIGHT"):
        own_light.hide_render = True
    scene.world = bpy.data.worlds.new("Demo World")
    if bpy.app.version < (5, 0):
        scene.world.use_nodes = True
    scene.world.cycles.sampling_method = "NONE"
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = BACKDROP

    sun = bpy.data.lights.new("Demo Sun", "SUN")
    sun.energy, sun.angle, sun.color = 1.9, math.radians(12), (1.0, 0.93, 0.82)
    add_object(sun, turned(math.degrees(view.to_euler().z) - 35, 50).to_4x4())

    corners = box_corners(points)
    x, y, _ = corners.mean(axis=0)
    size = diagonal(corners)
    floor = bpy.data.meshes.new("Demo Floor")
    floor.from_pydata([(-9, -9, 0), (9, -9, 0), (9, 9, 0), (-9, 9, 0)], [], [(0, 1, 2, 3)])
    placing = Matrix.LocRotScale((x, y, corners[0, 2] - size / 2000), None, (size,) * 3)
    add_object(floor, placing).is_shadow_catcher = True


def turned(azimuth: float, elevation: float) -> Any:
    """The rotation of something that looks at the origin from there, in degrees from the front."""
    tilt = Matrix.Rotation(math.radians(90 - elevation), 3, "X")
    return Matrix.Rotation(math.radians(azimuth), 3, "Z") @ tilt


def render(path: Path, width: int, height: int, samples: int) -> None:
    """With Cycles, which needs no graphics card."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    scene.cycles.denoising_prefilter, scene.cycles.denoising_quality = "FAST", "BALANCED"
    scene.cycles.max_bounces, scene.cycles.adaptive_threshold = 4, 0.05
    scene.cycles.transparent_max_bounces = 64
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x, scene.render.resolution_y = width, height
    scene.render.image_settings.color_mode = "RGB"
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)


@contextmanager
def printing_to(log: Path) -> Iterator[None]:
    """Blender prints from C, past `sys.stdout`."""
    sys.stdout.flush()
    terminal = os.dup(1)
    with log.open("w") as file:
        os.dup2(file.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(terminal, 1)
        os.close(terminal)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="the examples, if there are none")
    parser.add_argument("--output", type=Path, default=PROJECT / "build" / "demo")
    parser.add_argument("--size", type=int, nargs=2, metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--samples", type=int, default=16)
    parser.add_argument("--view", type=float, nargs=2, default=(30, 20), metavar=("AROUND", "UP"))
    parser.add_argument("--clip", help="the clip to show, if not the first")
    parser.add_argument("--moment", type=float, default=0.3, help="from 0 to 1 in the clip")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    files = arguments.files or [f for e in EXAMPLES for f in sorted(PROJECT.glob(f"examples/{e}"))]
    for path in files:
        info = [sys.executable, "-m", "shapeio", "info", str(path), "--assets", str(path.parent)]
        if code := subprocess.run(info).returncode:
            sys.exit(code)

    bpy.ops.wm.read_factory_settings(use_empty=True)
    blender_addon.register()
    models = [import_model(path.absolute(), arguments.clip, arguments.moment) for path in files]
    view = turned(*arguments.view)
    if len(models) > 1:
        line_up(models, np.array(view.col[0]))
    width, height = arguments.size or ((1200, 480) if len(models) > 1 else (960, 720))
    points = visible_points(list(bpy.data.objects))
    add_camera(points, view, width / height)
    add_studio(points, view)

    arguments.output.mkdir(parents=True, exist_ok=True)
    stem = arguments.output.absolute() / (files[0].stem if len(files) == 1 else "demo")
    bpy.context.preferences.filepaths.save_version = 0
    with printing_to(Path(f"{stem}.log")):
        render(Path(f"{stem}.png"), width, height, arguments.samples)
        bpy.ops.wm.save_as_mainfile(filepath=f"{stem}.blend")
    print(f"\nWrote {stem}.png and {stem}.blend")


if __name__ == "__main__":
    main()
