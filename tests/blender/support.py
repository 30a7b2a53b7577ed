"""Importing, and reading back what Blender makes of it."""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import bpy
import numpy as np

from blender_addon.build.records import ROLE
from blender_addon.build.scene import add_scene
from blender_addon.importing.showing import Stage
from blender_addon.plan.options import Options

DEFAULTS = Options(
    scale=1.0, animations=True, materials=True, lods=False, collision=False, merge_vertices=False
)
TOLERANCE = 1e-3


def import_file(path, **options):
    return bpy.ops.import_scene.shapeio(filepath=str(path), **options)


def build(scene, **options):
    """Imports a Scene that was made in Python. Returns the warnings."""
    stage = Stage(bpy.context)
    built = add_scene(bpy.context, scene, replace(DEFAULTS, **options))
    stage.show([built])
    bpy.context.view_layer.update()
    return built.warnings


def objects_of(kind):
    return [each for each in bpy.data.objects if each.type == kind]


def read(collection, name, width=1, dtype=np.float32):
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width)


def go_to(time, clip=None):
    if clip is not None:
        bpy.ops.object.shapeio_clip(name=clip)
    render = bpy.context.scene.render
    frame = 1 + time * render.fps / render.fps_base
    bpy.context.scene.frame_set(int(frame), subframe=frame % 1)


def evaluated_triangles(holder):
    """(faces, 3, 3) in world space, counter-clockwise from the side that Blender shows."""
    evaluated = holder.evaluated_get(bpy.context.evaluated_depsgraph_get())
    world = np.array(evaluated.matrix_world)
    points = read(evaluated.data.vertices, "co", 3) @ world[:3, :3].T + world[:3, 3]
    corners = read(evaluated.data.loops, "vertex_index", 1, np.uint32).reshape(-1, 3)
    return points[corners[:, [0, 2, 1]] if np.linalg.det(world) < 0 else corners]


def expected_triangles(scene, clip, time):
    """Those of each node, without the ones that repeat a vertex or lie nowhere."""
    flat = scene.converted(up="Z").flatten(animation=clip, time=time)
    corners = flat.positions[flat.triangles]
    keep = (flat.triangles != np.roll(flat.triangles, 1, axis=1)).all(axis=1)
    keep &= np.isfinite(corners).all(axis=(1, 2))
    parts = np.split(corners[keep], np.flatnonzero(np.diff(flat.nodes[keep])) + 1)
    return [part for part in parts if len(part)]


def deviation(scene, clip=None, time=0.0, scale=1.0):
    """How far Blender's furthest corner is from where `flatten` has it, in sizes of the model."""
    expected = [part * scale for part in expected_triangles(scene, clip, time)]
    actual = defaultdict(list)
    for holder in objects_of("MESH"):
        is_drawn = not holder.users_collection[0].hide_render or holder.get(ROLE) == "marker"
        if holder.data.polygons and is_drawn:
            actual[len(holder.data.polygons)].append(evaluated_triangles(holder))
    assert sorted(map(len, expected)) == sorted(len(p) for same in actual.values() for p in same)
    if not expected:
        return 0.0

    worst = 0.0
    for part in expected:
        candidates = actual[len(part)]
        errors = [np.linalg.norm(candidate - part, axis=2).max() for candidate in candidates]
        worst = max(worst, min(errors))
        del candidates[np.argmin(errors)]
    return worst / (np.linalg.norm(np.ptp(np.vstack(expected), axis=(0, 1))) or 1)


def track_names():
    """Those of the clips, in order."""
    trees = [material.node_tree for material in bpy.data.materials if material.node_tree]
    for owner in [*bpy.data.objects, *bpy.data.shape_keys, *trees]:
        if owner.animation_data:
            return [track.name for track in owner.animation_data.nla_tracks]
    return []


def all_curves():
    for action in bpy.data.actions:
        bags = action.layers[0].strips[0].channelbags if bpy.app.version >= (4, 4) else [action]
        yield from (curve for bag in bags for curve in bag.fcurves)


def ignore_visibility():
    """As `flatten` does. Blender does not move an object while a clip hides it."""
    for curve in all_curves():
        curve.mute = curve.data_path == "hide_viewport"
    for each in bpy.data.objects:
        if each.hide_viewport:
            each.hide_viewport = False


def assert_matches_flatten(scene, load, fractions=(0.13, 0.5, 0.91), **options):
    """`load(**options)` imports `scene`. It is checked at rest, and at some times in each clip."""
    scale = options.get("scale", 1.0)
    load(animations=False, **options)
    assert deviation(scene, scale=scale) < TOLERANCE
    if not scene.animations:
        return
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    load(**options)
    names = track_names() or [None] * len(scene.animations)
    for index, (clip, name) in enumerate(zip(scene.animations, names, strict=True)):
        go_to(0, name)
        ignore_visibility()
        for time in np.multiply(fractions, clip.duration):
            go_to(time)
            assert deviation(scene, index, time, scale) < TOLERANCE, (clip.name, time)


def assert_builds_like_flatten(scene, **options):
    assert_matches_flatten(scene, partial(build, scene), **options)


def render(folder, samples=1):
    """The linear colour that Cycles gives the middle of each quarter of the view, top row first.

    Without a camera of its own, the scene is seen from above, from -1 to 1.
    """
    scene = bpy.context.scene
    if scene.camera is None:
        scene.camera = bpy.data.objects.new("Eye", bpy.data.cameras.new("Eye"))
        scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 2
        scene.camera.location.z = 5
        scene.collection.objects.link(scene.camera)
    scene.render.engine = "CYCLES"
    scene.cycles.samples, scene.cycles.use_denoising = samples, False
    scene.cycles.filter_width = 0.01
    if scene.world:
        scene.world.cycles.sampling_method = "NONE"
    scene.render.resolution_x = scene.render.resolution_y = 6
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.filepath = str(folder / "render.exr")
    bpy.ops.render.render(write_still=True)
    image = bpy.data.images.load(scene.render.filepath)
    pixels = np.reshape(image.pixels[:], (6, 6, 4))[4::-3, 1::3, :3]
    bpy.data.images.remove(image)
    return pixels
