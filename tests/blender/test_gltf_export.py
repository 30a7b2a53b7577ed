"""Our .glb files, read back by Blender's own glTF importer.

Of each real file the first two clips are tried, or all of them if SHAPEIO_ALL_FILES is set.
"""

import os
from collections import defaultdict
from dataclasses import replace

import bpy
import numpy as np
import pytest

import shapeio
from shapeio.geometry.posing import pose_vertices
from tests.builders.scenes import floats, mirrored_rig
from tests.real_files import CORPUS, PROJECT, each_real_file

from .support import TOLERANCE, objects_of, read

pytestmark = pytest.mark.filterwarnings("ignore::shapeio.ExportWarning")


def expected_points(scene, time):
    """For each node, what `flatten` has for the vertices that each primitive uses."""
    pose, parts = scene.pose(0, time), []
    for index in scene.drawn_nodes():
        primitives = scene.meshes[scene.nodes[index].mesh].primitives
        points = [
            pose_vertices(scene, pose, index, each.vertices).positions[np.unique(each.triangles)]
            for each in primitives
        ]
        parts += [np.vstack(points)] if any(map(len, points)) else []
    return parts


def imported_points(time):
    frame = time * bpy.context.scene.render.fps
    bpy.context.scene.frame_set(int(frame), subframe=frame % 1)
    by_count = defaultdict(list)
    for holder in objects_of("MESH"):
        evaluated = holder.evaluated_get(bpy.context.evaluated_depsgraph_get())
        world, points = np.array(evaluated.matrix_world), read(evaluated.data.vertices, "co", 3)
        by_count[len(points)].append(points @ world[:3, :3].T + world[:3, 3])
    return by_count


def deviation(scene, time):
    """How far Blender's furthest vertex is from its place, in sizes of the model."""
    expected, imported = expected_points(scene, time), imported_points(time)
    assert len(expected) == sum(map(len, imported.values()))
    errors = [
        min(np.linalg.norm(other - part, axis=1).max() for other in imported[len(part)])
        for part in expected
    ]
    return max(errors) / np.linalg.norm(np.ptp(np.vstack(expected), axis=0)) if errors else 0


def assert_clips_survive(scene, folder):
    assert scene.animations
    for clip in scene.animations[: None if os.environ.get("SHAPEIO_ALL_FILES") else 2]:
        # One clip at a time, since Blender keeps what an earlier one did to unkeyed properties.
        single = replace(scene, animations=[clip])
        single.save(folder / "model.glb")
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        bpy.ops.import_scene.gltf(filepath=str(folder / "model.glb"), disable_bone_shape=True)
        upright = single.converted(up="Z")
        for time in np.multiply((0.13, 0.52, 0.91), clip.duration):
            assert deviation(upright, time) < TOLERANCE, (clip.name, time)


@each_real_file(lambda key, want: want.get("animations"))
def test_real_clips_match_flatten(key, tmp_path):
    assert_clips_survive(shapeio.load(CORPUS / key), tmp_path)


@pytest.mark.parametrize("name", ["truck.dae", "fish.awd", "windmill.bdae"])
def test_example_clips_match_flatten(name, tmp_path):
    assert_clips_survive(shapeio.load(PROJECT / "examples" / name), tmp_path)


def test_mirrored_joints_do_not_tear(tmp_path):
    scene = mirrored_rig()
    wave = shapeio.Channel("rotation", 2, floats([0, 1]), floats([[0, 0, 0, 1], [0, 0.6, 0, 0.8]]))
    scene.animations = [shapeio.Animation("wave", 1, channels=[wave])]
    assert_clips_survive(scene, tmp_path)
