"""AWD: skins, and skeleton, vertex and UV clips."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders import example_awd
from tests.builders.awd import Awd, Property, attribute, blob
from tests.builders.awd.samples import (
    ARM,
    NORMALS,
    POSITIONS,
    UVS,
    bend_clip,
    triangle,
    weighted_triangle,
)
from tests.builders.awd.writer import moved, turned

BENT = np.array([[0, 0, 0], [-1, 1, 0], [1, 0, 0]])


def load(file):
    return shapeio.load(file.encode())


def posed(scene, time, clip=0):
    return scene.flatten(animation=scene.animations[clip], time=time).positions


def rigged(part=None, joints=ARM):
    file = Awd()
    file.skeleton("arm", joints)
    file.mesh("hero", file.geometry("shape", part or weighted_triangle()))
    return file


def two_instances():
    file = rigged()
    file.mesh("twin", 2, matrix=moved(z=5))
    return file


def test_keys_lie_at_the_sums_of_earlier_durations():
    file = rigged()
    pose = file.pose("rest", [moved(), moved(y=1)])
    file.skeleton_clip("uneven", [(pose, 40), (pose, 100), (pose, 999)], properties={2: True})
    (clip,) = load(file).animations
    assert_allclose(clip.channels[0].times, [0, 0.04, 0.14])
    assert (clip.duration, clip.cyclic) == (0.14, True)
    assert clip.extras["frame_durations"].tolist() == [40, 100, 999]


def test_each_instance_has_its_own_joints_and_one_clip_drives_all():
    file = two_instances()
    bend_clip(file)
    scene = load(file)
    assert [scene.nodes[skin.joints[0]].parent for skin in scene.skins] == [0, 1]
    assert_allclose(posed(scene, 0.5), np.vstack([BENT, np.add(BENT, [0, 0, 5])]), atol=1e-6)
    first, second = [c for c in scene.animations[0].channels if c.path == "rotation"][:2]
    assert np.shares_memory(first.values, second.values)


def test_animators_choose_among_skeletons():
    file = Awd()
    meshes = [file.mesh(name, file.geometry(name, weighted_triangle())) for name in "ab"]
    clips = file.animation_set("set", [bend_clip(file)])
    left, right = file.skeleton("left", ARM), file.skeleton("right", ARM)
    file.animator("idle", 1, 0, meshes[1:], left)
    for _ in range(2):
        file.animator("busy", 1, clips, meshes[:1], right, has_count=False)
    scene = load(file)
    assert [scene.skins[node.skin].name for node in scene.nodes[:2]] == ["right", "left"]
    assert_allclose(posed(scene, 0.5), np.vstack([BENT, POSITIONS]), atol=1e-6)
    assert len(scene.animations[0].channels) == 4
    assert scene.extras["animators"][1]["meshes"] == meshes[:1]


def test_without_animators_the_nearest_skeleton_that_fits_is_used():
    file = Awd()
    geometry = file.geometry("shape", weighted_triangle())
    file.skeleton("stump", ARM[:1])
    file.mesh("looks forward", geometry)
    file.skeleton("first", ARM)
    file.skeleton("second", ARM)
    file.mesh("looks back", geometry)
    scene = load(file)
    assert [scene.skins[node.skin].name for node in scene.nodes[:2]] == ["first", "second"]


def test_too_small_a_skeleton_leaves_the_mesh_unskinned():
    scene = load(rigged(joints=ARM[:1]))
    assert scene.nodes[0].skin is None
    assert "no skeleton with 2 joints" in scene.warnings[0]


def test_index_without_weight_may_be_anything():
    file = rigged(weighted_triangle(joints=[[0, 65535], [1, 77], [0, 2]]))
    bend_clip(file)
    assert_allclose(posed(load(file), 0.5), BENT, atol=1e-6)


def test_nan_root_is_the_identity():
    nan = np.full((4, 4), np.nan)
    file = rigged(joints=[("root", 0, nan), ARM[1]])
    file.skeleton_clip("bent", [(file.pose("", [nan, moved(y=1) @ turned("z", 90)]), 0)])
    scene = load(file)
    assert_allclose(scene.flatten().positions, POSITIONS)
    assert_allclose(posed(scene, 0), BENT, atol=1e-6)


def test_absent_joints_rest_and_scale_is_kept():
    file = rigged()
    file.skeleton_clip("grow", [(file.pose("", [np.diag([3, 3, 3, 1]), None]), 40), (99, 40)])
    scene = load(file)
    assert_allclose(posed(scene, 0), POSITIONS * 3)
    assert_allclose(posed(scene, 0.04), POSITIONS)
    assert "its pose, block 99, is not in the file" in scene.warnings[0]


@pytest.mark.parametrize(("parent", "warnings"), [(65535, 0), (1, 1), (3, 1)])
def test_joint_without_a_usable_parent_is_a_root(parent, warnings):
    scene = load(rigged(joints=[("shoulder", parent, moved()), ARM[1]]))
    assert ([node.parent for node in scene.nodes], len(scene.warnings)) == ([None, 0, 1], warnings)


def test_only_skeleton_is_driven_even_by_poses_of_another_size():
    file = rigged()
    file.skeleton_clip("hop", [(file.pose("", [moved(y=4)]), 40)])
    scene = load(file)
    assert_allclose(posed(scene, 0), np.add(POSITIONS, [0, 4, 0]))
    assert "its poses have 1 joints, but skeleton 'arm' has 2" in scene.warnings[0]


def test_rotation_keys_stay_in_one_hemisphere():
    file = rigged()
    poses = [file.pose("", [turned("x", degrees), None]) for degrees in range(0, 720, 60)]
    file.skeleton_clip("spin", [(pose, 40) for pose in poses])
    keys = load(file).animations[0].channels[1].values
    assert ((keys[1:] * keys[:-1]).sum(1) > 0.8).all()


def test_skeleton_without_a_mesh_is_animated():
    file = Awd()
    file.skeleton("arm", ARM, [attribute("mass", 4, b"\5")])
    bend_clip(file)
    file.pose("spare", [None, moved(y=2)])
    scene = load(file)
    assert [(n.name, n.parent) for n in scene.nodes] == [("shoulder", None), ("elbow", 0)]
    assert scene.nodes[1].extras == {"attributes": {"": {"mass": 5}}}
    elbow = scene.pose(scene.animations[0], 0.5).world_matrices[1]
    assert_allclose(elbow, moved(y=1) @ turned("z", 90), atol=1e-6)
    (spare,) = scene.extras["poses"]
    assert spare["joints"]["present"].tolist() == [False, True]
    assert spare["joints"]["translation"][1].tolist() == [0, 2, 0]


@pytest.mark.parametrize("has_skeleton", [False, True])
def test_clip_from_another_file_attaches_to_every_instance(has_skeleton):
    clips = two_instances() if has_skeleton else Awd()
    bend_clip(clips)
    scene = load(two_instances())
    (clip,) = scene.attach(clips.encode())
    assert len(clip.channels) == 8
    assert_allclose(posed(scene, 0.5), np.vstack([BENT, np.add(BENT, [0, 0, 5])]), atol=1e-6)


def test_few_bytes_cannot_ask_for_billions_of_keys():
    file = Awd()
    file.skeleton_clip("bomb", [(file.pose("", [None] * 60_000), 1)] * 60_000)
    with pytest.raises(shapeio.LimitError, match="expanded_items"):
        load(file)


def flag(wide=0):
    file = Awd(wide=wide)
    file.mesh("flag", file.geometry("cloth", triangle(normals=NORMALS)))
    return file


@pytest.mark.parametrize("wide", [0, 2])
@pytest.mark.parametrize("target", [1, 2], ids=["geometry", "mesh"])
def test_vertex_clips_are_morphs_that_view_the_file(target, wide):
    file = flag(wide)
    file.vertex_clip("rise", target, [(100, [POSITIONS + 1]), (50, [POSITIONS + 3])])
    file.vertex_clip("sunk", target, [(0, [POSITIONS - 1])], is_pose=True)
    data = file.encode()
    scene = shapeio.load(data)
    assert [morph.name for morph in scene.meshes[0].morphs] == ["rise.000", "rise.001", "sunk"]
    assert [clip.duration for clip in scene.animations] == [0.1, 0]
    assert_allclose(scene.flatten().positions, POSITIONS)
    assert_allclose(posed(scene, 0.05), POSITIONS + 2, rtol=1e-6)
    assert_allclose(posed(scene, 0, clip=1), POSITIONS - 1)
    frame = scene.meshes[0].primitives[0].vertices.targets[1].positions
    assert np.shares_memory(frame, np.frombuffer(data, np.uint8))


@pytest.mark.parametrize(("loops", "duration", "last"), [(True, 0.15, 1), (False, 0.1, 3)])
def test_stitched_loop_returns_to_its_first_frame(loops, duration, last):
    file = flag()
    frames = [(100, [POSITIONS + 1]), (50, [POSITIONS + 3])]
    file.vertex_clip("wave", 1, frames, properties={1: loops, 2: True})
    scene = load(file)
    assert (scene.animations[0].duration, scene.animations[0].cyclic) == (duration, loops)
    assert_allclose(posed(scene, 1), POSITIONS + last)


def floats(values, code="<f4"):
    return np.asarray(values, code).tobytes()


LAST_MOVED = np.array([[0, 0, 0], [0, 2, 0], [7, 8, 9]])
LAST_INDEX = floats([2], "<u4")


@pytest.mark.parametrize(
    ("properties", "kinds", "frame"),
    [
        (None, [1], (0, [blob(floats(LAST_MOVED))])),
        (None, [2], (0, [floats(LAST_MOVED, "<f8")])),
        ({4: False}, [1], (0, [LAST_MOVED - POSITIONS])),
        ({5: Property("u2", 1), 6: Property("u4", [2])}, [1], (0, [[7, 8, 9]])),
        ({5: Property("u2", 2)}, [3, 1], (0, [blob(LAST_INDEX) + blob(floats([7, 8, 9]))])),
        ({5: Property("u2", 2), 4: False}, [3, 1], (0, [LAST_INDEX + floats([6, 8, 9])])),
        ({7: True}, [3, 1], (0, 2, [blob(LAST_INDEX) + blob(floats([7, 8, 9]))])),
    ],
)
def test_parsing_styles_of_the_draft(properties, kinds, frame):
    file = flag()
    file.vertex_clip("clip", 1, [frame], kinds, properties)
    scene = load(file)
    assert scene.warnings == []
    assert_array_equal(posed(scene, 0), LAST_MOVED)


def test_frames_can_hold_uvs_and_normals():
    file = flag()
    streams = [floats(UVS * 2), b"?", floats(-NORMALS, "<f8")]
    file.vertex_clip("clip", 1, [(0, [b"".join(map(blob, streams))])], [4, 50, 7])
    scene = load(file)
    (target,) = scene.meshes[0].primitives[0].vertices.targets
    assert target.positions is None
    assert_array_equal(np.hstack([target.uvs, target.normals]), np.hstack([UVS * 2, -NORMALS]))
    assert "skipped stream 50" in scene.warnings[0]


@pytest.mark.parametrize(
    ("properties", "kinds", "data"),
    [
        (None, [1], floats([1, 2, 3])),
        ({5: 1, 6: Property("u4", [3])}, [1], floats([1, 2, 3])),
        ({5: 2}, [3, 1], floats([3], "<u4") + floats([1, 2, 3])),
        ({5: 2}, [1], floats([1, 2, 3])),
    ],
)
def test_frame_that_does_not_fit_is_dropped(properties, kinds, data):
    file = flag()
    file.vertex_clip("clip", 1, [(0, [data])], kinds, properties)
    scene = load(file)
    assert "dropped" in scene.warnings[0]
    assert_array_equal(posed(scene, 0), POSITIONS)


@pytest.mark.parametrize(("stored", "shifts"), [(1, [1, 0]), (3, [1, 1])])
def test_vertex_clip_with_another_number_of_parts(stored, shifts):
    file = Awd()
    file.mesh("flag", file.geometry("cloth", triangle(), triangle()))
    file.vertex_clip("clip", 1, [(0, [POSITIONS + 1] * stored)])
    scene = load(file)
    assert_array_equal(posed(scene, 0), np.vstack([POSITIONS + shift for shift in shifts]))
    assert f"it has {stored} parts, but its geometry has 2" in scene.warnings[0]


def test_vertex_clip_without_geometry_keeps_its_frames():
    file = Awd()
    file.vertex_clip("lost", 0, [(40, [POSITIONS]), (40, [POSITIONS * 2])])
    assert_array_equal(load(file).animations[0].extras["frames"], [[POSITIONS], [POSITIONS * 2]])


@pytest.mark.parametrize(("wide", "follows_matrices"), [(0, False), (1, False), (1, True)])
def test_uv_clip_moves_only_the_meshes_of_its_animator(wide, follows_matrices):
    file = Awd(wide=wide)
    geometry, water = file.geometry("shape", triangle()), file.material("water")
    river, _ = (file.mesh(name, geometry, [water]) for name in ("river", "pond"))
    frames = [([1, 0, 0, 1, 0, 0], 200), ([1, 0, 0, 1, 1, 0], 200)]
    clips = file.animation_set("set", [file.uv_clip("flow", frames, follows_matrices)])
    file.animator("animator", 3, clips, [river])
    scene = load(file)
    transforms = scene.pose(scene.animations[0], 0.1).uv_transforms
    shifts = [transforms[scene.materials_of(node)[0], 4] for node in scene.nodes]
    assert (shifts, scene.warnings) == (pytest.approx([0.5, 0]), [])


def test_uv_clip_without_animator_keeps_its_keys():
    file = Awd()
    file.uv_clip("flow", [([1, 2, 3, 4, 5, 6], 200)])
    (channel,) = load(file).animations[0].channels
    assert (channel.target, channel.values.tolist()) == (None, [[1, 2, 3, 4, 5, 6]])


def test_example_fish_faces_outward_and_swims():
    scene = shapeio.load(example_awd.build())
    assert ([clip.name for clip in scene.animations], scene.warnings) == (["swim", "dart"], [])
    body = scene.meshes[0].primitives[0]
    assert np.linalg.det(body.positions[body.triangles]).sum() > 0
    assert np.abs(posed(scene, 0) - posed(scene, 0.6)).max() > 0.2
    assert_allclose(posed(scene, 0), posed(scene, 1.2), atol=1e-5)
