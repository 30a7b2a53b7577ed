"""Switching the clips of one character, without losing what the user made."""

from pathlib import Path

import bpy
import numpy as np
import pytest

import shapeio
from blender_addon.animate import characters
from blender_addon.animate.actions import Curves
from blender_addon.animate.clip_files import add_clips
from blender_addon.ui.clips import SHAPEIO_PT_clips
from shapeio import Morph, MorphTarget, Node
from tests.builders import cdae
from tests.builders.cdae.dsq import encode_dsq
from tests.builders.folders import write_folder
from tests.real_files import PROJECT

from .shapes import channel, clip, cloud, limb, matrix, scene_of
from .support import TOLERANCE, build, deviation, go_to, import_file, objects_of, track_names
from .test_animation import clip_file

FISH = PROJECT / "examples/fish.awd"
SAVED_BY_0_1_0 = Path(__file__).with_name("saved-by-0.1.0.blend")
"""The examples' fish and truck, imported by that release in Blender 4.3."""


def activate(name):
    for each in bpy.context.view_layer.objects:
        each.select_set(each.name == name)
    bpy.context.view_layer.objects.active = bpy.data.objects[name]


def playing(name):
    data = bpy.data.objects[name].animation_data
    return next(t.name for t in data.nla_tracks if t.strips[0].action == data.action)


def reopen(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "work.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "work.blend"))


def give_own_action(armature):
    armature.animation_data.action = None
    bone = armature.pose.bones[0]
    bone.scale = (2, 2, 2)
    bone.keyframe_insert("scale", frame=7)
    armature.animation_data.action.name = "mine"


def two_boxes():
    """Three trees, of which two move."""
    slides = [
        [channel("translation", i, [0, 1], [(0, 0, 0), (x, 0, 0)]) for i in (1, 2)] for x in (1, 2)
    ]
    nodes = [Node(name, mesh=0) for name in ("floor", "left", "right")]
    animations = [clip("near", *slides[0]), clip("far", *slides[1])]
    return scene_of(*nodes, meshes=[cloud()], animations=animations)


@pytest.mark.parametrize("way", ["clip", "rest", "clip file"])
def test_the_users_action_outlasts_a_switch_and_can_be_chosen_again(tmp_path, way):
    build(scene := limb())
    give_own_action(bpy.context.object)
    if way == "clip":
        bpy.ops.object.shapeio_clip(name="jump")
    elif way == "rest":
        bpy.ops.object.shapeio_rest_pose()
    else:
        grow = channel("scale", 0, [0], [(1, 1, 1)], target_id="foot")
        add_clips(bpy.context, clip_file(clip("grow", grow)))
    go_to(0.4, "jump")
    assert deviation(scene, "jump", 0.4) < TOLERANCE

    reopen(tmp_path)
    go_to(0, "mine")
    assert bpy.context.object.pose.bones[0].scale[:] == (2, 2, 2)
    assert bpy.data.actions["mine"].frame_range[0] == 7
    go_to(0, "jump")
    assert track_names().count("mine") == 1


def test_an_action_without_keys_is_kept_too():
    build(limb())
    bpy.context.object.animation_data.action = bpy.data.actions.new("blank")
    bpy.ops.object.shapeio_clip(name="jump")
    assert bpy.data.actions["blank"].users == 1


@pytest.mark.parametrize("whose", ["the user's", "the file's"])
def test_a_clip_file_leaves_an_action_that_is_mixed_in_the_nla_as_it_is(whose):
    build(limb())
    data = bpy.context.object.animation_data
    if whose == "the user's":
        give_own_action(bpy.context.object)
        data.action.use_frame_range, data.action.frame_end = True, 20
    strip = data.nla_tracks.new().strips.new("pushed down", 1, data.action)
    data.action, before = None, Curves.of(strip).paths()
    grow = channel("scale", 0, [0], [(2, 2, 2)], target_id="foot")
    add_clips(bpy.context, clip_file(clip("grow", grow)))
    assert playing(bpy.context.object.name) == "grow"
    assert Curves.of(strip).paths() == before


def test_a_duplicate_switches_alone_even_below_one_parent():
    import_file(FISH)
    bpy.ops.object.duplicate()
    bpy.context.object.name = "copy"
    bpy.ops.object.empty_add()
    for armature in objects_of("ARMATURE"):
        armature.parent = bpy.context.object
    activate("fish.001")
    bpy.ops.object.shapeio_clip(name="dart")
    assert (playing("fish Armature"), playing("copy")) == ("swim", "dart")


def test_two_imports_in_one_collection_switch_alone():
    for _ in range(2):
        import_file(FISH)
    bpy.ops.object.select_all(action="SELECT")
    for each in bpy.data.collections["fish.001"].objects:
        bpy.data.collections["fish"].objects.link(each)
    bpy.ops.object.shapeio_clip(name="dart")
    assert (playing("fish Armature"), playing("fish Armature.001")) == ("swim", "dart")


def test_trees_of_one_name_are_not_taken_for_copies():
    scene = two_boxes()
    scene.nodes[0].name = scene.nodes[1].name = scene.nodes[2].name = "box"
    scene.nodes.append(Node("box", mesh=0))
    build(scene)
    characters.mark(bpy.data.objects)
    for each in bpy.data.objects:
        assert len(characters.character_of(each).trees) == 4


@pytest.mark.parametrize("is_marked", [False, True])
def test_the_trees_of_a_file_switch_together_and_so_do_their_copies(is_marked):
    build(two_boxes())
    characters.mark(bpy.data.objects if is_marked else ())
    bpy.ops.object.duplicate()
    activate("floor.001")
    bpy.ops.object.shapeio_clip(name="far")
    names = ("left", "right", "left.001", "right.001")
    assert list(map(playing, names)) == ["near", "near", "far", "far"]


def test_the_panel_shows_only_for_an_object_with_clips():
    import_file(FISH)
    assert SHAPEIO_PT_clips.poll(bpy.context)
    lamp = bpy.data.objects.new("lamp", bpy.data.lights.new("lamp", "POINT"))
    bpy.data.collections["fish"].objects.link(lamp)
    activate("lamp")
    assert not SHAPEIO_PT_clips.poll(bpy.context)
    import_file(PROJECT / "examples/truck.cdae")
    assert not SHAPEIO_PT_clips.poll(bpy.context)


def test_the_rest_pose_undoes_all_that_a_clip_drives(tmp_path):
    scene = limb()
    vertices = scene.meshes[0].primitives[0].vertices
    vertices.targets, scene.meshes[0].morphs = [MorphTarget(vertices.positions)], [Morph("a", 0.25)]
    scene.nodes.append(Node("box", matrix=matrix((1, 2, 3)), mesh=1))
    scene.meshes.append(cloud())
    scene.animations[0].channels += [
        channel("weight", 0, [0], [1]),
        channel("translation", 4, [0], [(0, 0, 0)]),
        channel("visibility", 4, [0], [0], "step"),
    ]
    build(scene)
    go_to(0.5)
    reopen(tmp_path)
    bpy.ops.object.shapeio_rest_pose()
    go_to(0.6)
    assert bpy.data.objects["box"].visible_get()
    assert deviation(scene) < TOLERANCE


def test_the_rest_pose_leaves_a_character_where_the_user_put_it():
    import_file(FISH)
    bpy.context.object.location = (4, 5, 6)
    bpy.ops.object.shapeio_rest_pose()
    assert bpy.context.object.location[:] == (4, 5, 6)


@pytest.mark.parametrize("is_rigid", [False, True])
def test_in_place_a_character_keeps_its_spot_but_still_jumps(is_rigid):
    scene = limb()
    if is_rigid:
        scene.skins.clear()
        scene.nodes[3].skin, scene.nodes[3].parent = None, 2

    def hip():
        go_to(0.7, "jump")
        if is_rigid:
            return np.array(bpy.data.objects["hip"].matrix_world.translation)
        return np.array(bpy.context.object.matrix_world @ bpy.context.object.pose.bones["hip"].head)

    build(scene)
    bpy.ops.object.shapeio_in_place()
    assert hip() == pytest.approx([0, 0.5, 3], abs=1e-4)
    bpy.ops.object.shapeio_in_place(enable=False)
    assert hip() == pytest.approx([1, 2, 3], abs=1e-4)


def test_a_clip_file_goes_to_the_model_of_the_batch_that_it_suits(tmp_path):
    files = {
        "a.awd": FISH.read_bytes(),
        "arm.cdae": cdae.encode(cdae.samples.arm(sequences=[])),
        "wave.dsq": encode_dsq(cdae.samples.arm()),
    }
    names = [{"name": name} for name in files]
    bpy.ops.import_scene.shapeio(directory=str(write_folder(tmp_path, files)), files=names)
    assert (playing("fish Armature"), playing("arm Armature")) == ("swim", "bend")


def test_a_clip_file_that_its_model_brings_anyway_comes_once(tmp_path):
    files = {
        "arm.cdae": cdae.encode(cdae.samples.arm(sequences=[])),
        "arm_bend.dsq": encode_dsq(cdae.samples.arm()),
    }
    names = [{"name": name} for name in files]
    bpy.ops.import_scene.shapeio(directory=str(write_folder(tmp_path, files)), files=names)
    assert len(track_names()) == 1


def test_a_file_of_the_first_release_switches_clips_and_takes_clip_files():
    bpy.ops.wm.open_mainfile(filepath=str(SAVED_BY_0_1_0))
    activate("body")
    bpy.ops.object.shapeio_rest_pose()
    assert bpy.data.objects["bed"].animation_data.action is None
    bpy.ops.object.shapeio_clip(name="tip")
    assert (playing("bed"), playing("fish Armature")) == ("tip", "swim")
    bpy.data.batch_remove(list(bpy.data.collections["truck"].all_objects))

    activate("fish")
    fish = shapeio.load(FISH)
    later = shapeio.Scene(axes=fish.axes, animations=clip_file(fish.animations[0]).animations)
    assert add_clips(bpy.context, later) == []
    for name, index in [("swim.001", 0), ("dart", 1), ("swim", 0)]:
        go_to(0.3, name)
        assert deviation(fish, index, 0.3) < TOLERANCE
    bpy.ops.object.shapeio_rest_pose()
    go_to(0.3)
    assert deviation(fish) < TOLERANCE
