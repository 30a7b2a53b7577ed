"""Actions, and clips from other files."""

from dataclasses import replace

import bpy
import numpy as np
import pytest

import shapeio
from blender_addon.animate.clip_files import add_clips
from shapeio import Morph, MorphTarget, Node

from .shapes import channel, clip, cloud, limb, scene_of, turn
from .support import (
    TOLERANCE,
    all_curves,
    assert_builds_like_flatten,
    build,
    deviation,
    go_to,
    read,
)


def moving_box(*channels):
    return scene_of(Node("box", mesh=0), meshes=[cloud()], animations=[clip("move", *channels)])


def test_each_clip_is_an_action_on_a_muted_track_and_the_first_plays():
    build(limb())
    data = bpy.context.object.animation_data
    assert [(t.name, t.mute, t.strips[0].action.name) for t in data.nla_tracks] == [
        ("kick", True, "kick"),
        ("jump", True, "jump"),
    ]
    assert data.action.name == "kick"
    assert bpy.context.scene.frame_end == 25


def test_a_track_plays_its_clip_by_itself():
    scene = limb()
    build(scene)
    data = bpy.context.object.animation_data
    data.action, data.nla_tracks["jump"].mute = None, False
    go_to(0.4)
    assert deviation(scene, "jump", 0.4) < TOLERANCE


def test_time_follows_the_frame_rate_of_the_scene():
    bpy.context.scene.render.fps, bpy.context.scene.render.fps_base = 30, 1.001
    build(moving_box(channel("translation", 0, [0, 2], [(0, 0, 0), (1, 0, 0)])))
    frames = read(next(all_curves()).keyframe_points, "co", 2)[:, 0]
    assert frames == pytest.approx([1, 1 + 60 / 1.001])


@pytest.mark.parametrize("interpolation", ["linear", "step", "hermite"])
def test_values_between_keys(interpolation):
    times = [0.02, 0.33, 0.33, 0.71, 1]
    random = np.random.default_rng(1)
    scene = moving_box(
        channel("translation", 0, times, random.normal(size=(5, 3)), interpolation),
        channel("rotation", 0, times, random.normal(size=(5, 4)), interpolation),
        channel("scale", 0, times, random.uniform(0.5, 2, (5, 3)), interpolation),
    )
    assert_builds_like_flatten(scene, fractions=[0.33, 0.71, *np.linspace(0, 1.1, 24)])


def test_quaternions_never_flip():
    keys = [turn((0, 0, 1), 0.2 * step) * (-1) ** step for step in range(40)]
    build(moving_box(channel("rotation", 0, np.arange(40) / 24, keys)))
    curves = all_curves()
    values = np.column_stack([read(curve.keyframe_points, "co", 2)[:, 1] for curve in curves])
    assert len(values) == 40
    assert (np.einsum("ij,ij->i", values[1:], values[:-1]) > 0.99).all()


def test_keys_that_are_not_numbers_are_left_out():
    build(moving_box(channel("translation", 0, [0, 1, 2], [(0, 0, 0), (np.nan, 0, 0), (2, 0, 0)])))
    go_to(1)
    assert bpy.data.objects["box"].location.x == pytest.approx(1)


def test_morphs_are_shape_keys_with_any_weight():
    scene = limb()
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.targets = [MorphTarget(vertices.positions * 2), MorphTarget(vertices.positions[::-1])]
    scene.meshes[0].morphs = [Morph("big", 0.25), Morph("odd")]
    scene.animations.append(clip("pulse", channel("weight", 0, [0, 1], [-1, 2], morph=1)))
    assert_builds_like_flatten(scene)
    assert bpy.data.shape_keys[0].key_blocks.keys() == ["Basis", "big", "odd"]


def test_visibility_hides_the_mesh_but_not_its_children():
    scene = moving_box(channel("visibility", 0, [0, 0.5, 1], [1, 0, 1], "step"))
    scene.nodes.append(Node("child", parent=0, mesh=0))
    scene.animations.append(clip("still", channel("translation", 1, [1], [(0, 0, 0)])))
    build(scene)
    box = bpy.data.objects["box"]
    for name, time, is_hidden in [("move", 0.4, False), ("move", 0.6, True), ("still", 0.6, False)]:
        go_to(time, name)
        assert box.hide_render == box.hide_viewport == is_hidden
        assert bpy.data.objects["child"].visible_get()


def clip_file(*clips):
    unbound = [
        replace(c, channels=[replace(each, target=None) for each in c.channels]) for c in clips
    ]
    return scene_of(animations=unbound)


def test_a_clip_file_joins_the_selected_armature_of_a_saved_file(tmp_path):
    scene = limb((2, 2, 2), (-1, 1, 1), (1, 1, 1))
    build(replace(scene, animations=scene.animations[:1]), scale=3.0)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "leg.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "leg.blend"))
    armature = bpy.context.object
    armature.data.bones["knee"].name = "renamed"
    go_to(0.5)

    assert add_clips(bpy.context, clip_file(scene.animations[1])) == []
    assert armature.animation_data.action.name == "jump"
    for name in ("jump", "kick"):
        go_to(0.4, name)
        assert deviation(scene, name, 0.4, scale=3.0) < TOLERANCE


def test_a_clip_for_another_model_is_refused():
    build(limb())
    stranger = clip_file(clip("fly", channel("scale", 0, [0], [(1, 1, 1)], target_id="wing")))
    with pytest.raises(shapeio.ShapeError, match="move no bone"):
        add_clips(bpy.context, stranger)


def test_a_later_stretch_that_a_bone_cannot_follow_is_a_warning():
    build(limb())
    squash = clip("squash", channel("scale", 0, [0], [(1, 2, 3)], target_id="knee"))
    (warning,) = add_clips(bpy.context, clip_file(squash))
    assert "the stretch of knee is approximate" in warning
