"""An export, even one that fails, leaves the user's scene as it was."""

import bpy
import pytest

import shapeio
from blender_addon.export.options import Options
from blender_addon.export.scene import read_scene

from .round_trip import export_file
from .test_export import add_cube


def key(owner, path, change):
    for frame in (1, 5):
        change(frame)
        owner.keyframe_insert(path, frame=frame)


def moving_cube(name):
    cube = add_cube(name)
    key(cube, "location", lambda frame: setattr(cube, "location", (frame, 0, 0)))
    return cube


def shelve(owner):
    """Move its action to a muted track, where an import keeps its clips."""
    data = owner.animation_data
    track = data.nla_tracks.new()
    track.strips.new("clip", 1, data.action)
    track.mute, data.action = True, None


@pytest.mark.parametrize("fails", [False, True])
def test_changes_without_a_key_stay_on_all_that_is_animated(fails):
    def progress(done):
        if fails and done:
            raise MemoryError

    other, cube = moving_cube("other"), moving_cube("crate")
    cube.data.materials.append(material := bpy.data.materials.new("paint"))
    material.use_nodes = True
    socket = material.node_tree.nodes["Principled BSDF"].inputs["Roughness"]
    key(socket, "default_value", lambda frame: setattr(socket, "default_value", frame / 5))
    bpy.context.scene.frame_set(3)
    other.location.y = cube.location.y = socket.default_value = 0.125
    try:
        read_scene(bpy.context, [cube], Options(), progress)
    except MemoryError:
        assert fails
    bpy.context.view_layer.update()
    assert (other.location.y, cube.location.y, socket.default_value) == (0.125,) * 3
    assert bpy.context.scene.frame_current == 3


def test_custom_properties_that_a_clip_moves_are_put_back(tmp_path):
    add_cube()
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.data.bones[0].name = "arm.L"
    bone = rig.pose.bones[0]
    key(bone, '["ik.fk"]', lambda frame: bone.__setitem__("ik.fk", float(frame)))
    key(rig, '["tint"]', lambda frame: rig.__setitem__("tint", [float(frame)] * 3))
    shelve(rig)
    bone["ik.fk"], rig["tint"] = 0.5, [0.25] * 3
    export_file(tmp_path / "rig.dae")
    assert (bone["ik.fk"], list(rig["tint"])) == (0.5, [0.25] * 3)


def test_an_object_that_a_clip_hides_stays_selected():
    other, cube = add_cube("other"), moving_cube("crate")
    key(other, "hide_viewport", lambda frame: setattr(other, "hide_viewport", frame == 5))
    bpy.context.scene.frame_set(1)
    other.select_set(True)
    read_scene(bpy.context, [cube], Options(), lambda done: None)
    assert set(bpy.context.selected_objects) == {other, cube}


def test_the_same_objects_are_in_edit_mode(tmp_path):
    edited, selected, active = add_cube("edited"), add_cube("selected"), add_cube("active")
    edited.select_set(True)
    bpy.ops.object.mode_set(mode="EDIT")
    edited.select_set(False)
    selected.select_set(True)
    export_file(tmp_path / "crates.dae")
    assert [each.mode for each in (edited, selected, active)] == ["EDIT", "OBJECT", "EDIT"]
    assert set(bpy.context.selected_objects) == {selected, active}


@pytest.mark.skipif(bpy.app.version < (4, 4), reason="actions have no slots")
def test_an_action_without_a_slot_stays_without_one(tmp_path):
    data = moving_cube("crate").animation_data
    data.action_slot = None
    export_file(tmp_path / "crate.dae")
    assert data.action
    assert data.action_slot is None


def test_sculpted_detail_counts_while_in_sculpt_mode(tmp_path):
    add_cube().modifiers.new("Multires", "MULTIRES")
    bpy.ops.object.multires_subdivide(modifier="Multires")
    bpy.ops.object.mode_set(mode="SCULPT")
    export_file(path := tmp_path / "crate.cdae")
    assert shapeio.load(path).meshes[0].triangle_count == 48
    assert bpy.context.mode == "SCULPT"


@pytest.mark.parametrize("extension", [".dae", ".cdae", ".awd"])
def test_custom_properties_of_any_kind_do_no_harm(extension, tmp_path):
    cube = moving_cube("crate")
    cube.data.materials.append(material := bpy.data.materials.new("paint"))
    for owner in (cube.data, material, cube.animation_data.action):
        owner["target"], owner["nested"] = cube, {"target": cube, "bytes": b"\xff"}
    export_file(path := tmp_path / f"crate{extension}", materials_file=True)
    assert shapeio.load(path).meshes[0].triangle_count == 12
