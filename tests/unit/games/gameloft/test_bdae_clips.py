"""Every kind of channel, judged by where it puts a triangle. Poses are worked out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders.bdae import LAYOUTS, Clip, Model, Track, encode, mesh
from tests.builders.bdae.samples import CORNERS, TRIANGLE, showing

each_layout = pytest.mark.parametrize("layout", LAYOUTS)
each_779 = pytest.mark.parametrize("layout", ["779-32", "779-64"])
STEP, LINEAR, HERMITE = range(3)
SECOND = [0, 30]


def model(*animations, node=None, **fields):
    nodes = [showing("it", "a-mesh", **node or {})]
    return Model(nodes, [mesh("a", CORNERS, TRIANGLE)], animations=list(animations), **fields)


def load(layout, *animations, **fields):
    return shapeio.load(encode(model(*animations, **fields), layout))


def track(kind, times, values, *options, **fields):
    return Track("it-node", kind, times, values, *options, **fields)


def assert_pose(scene, time, expected, clip=0, tolerance=1e-5):
    assert_allclose(scene.flatten(animation=clip, time=time).positions, expected, atol=tolerance)


def moved(*offset):
    return np.add(CORNERS, offset)


def turned_about_z(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([(cos, sin, 0), (-2 * sin, 2 * cos, 0), (0, 0, 3)])


def stored_about_z(degrees, layout):
    half = np.radians(degrees if layout == "946" else -degrees) / 2
    return 0, 0, np.sin(half), np.cos(half)


@each_layout
@pytest.mark.parametrize(
    ("time_type", "times"), [("u1", [0, 240]), ("u2", [300, 540]), ("i4", [-3000, 5000])]
)
def test_time_encodings(layout, time_type, times):
    scene = load(layout, track(1, times, [(0, 0, 0), (8, 16, 0)], time_type))
    assert scene.animations[0].duration == 8
    assert_pose(scene, 3, moved(3, 6, 0))


@each_layout
@pytest.mark.parametrize(("interpolation", "x"), [(STEP, 0), (LINEAR, 8), (HERMITE, 5)])
def test_interpolations(layout, interpolation, x):
    scene = load(layout, track(1, SECOND, [(0, 0, 0), (32, 0, 0)], interpolation=interpolation))
    assert_pose(scene, 0.25, moved(x, 0, 0))
    assert_pose(scene, 5, moved(32, 0, 0))


@each_layout
def test_rotation_and_scale_replace_the_nodes_own(layout):
    turn = track(5, SECOND, [stored_about_z(0, layout), stored_about_z(120, layout)])
    grow = track(10, SECOND, [(1, 1, 1), (5, 9, 1)])
    scene = load(layout, turn, grow, node={"translation": (0, 0, 1), "scale": (7, 7, 7)})
    assert_pose(scene, 0.25, turned_about_z(30) * [[2], [3], [1]] + (0, 0, 1))


@each_layout
def test_keys_that_need_no_decoding_are_views(layout):
    data = encode(model(track(1, [0, 3, 6], CORNERS), clips=[Clip("end", 100, 200)]), layout)
    values = shapeio.load(data).animations[0].channels[0].values
    assert_array_equal(values, CORNERS[1:])
    assert np.shares_memory(values, np.frombuffer(data, np.uint8))


@each_layout
@pytest.mark.parametrize("axis", range(3))
def test_single_axes_take_the_rest_from_the_base_or_else_the_node(layout, axis):
    base, own = (2, 3, 4), (5, 6, 7)
    tracks = [track(first + axis, SECOND, [0, 20], base=base) for first in (2, 11)]
    scene = load(layout, *tracks, node={"translation": own, "scale": own})
    expected = np.array(own if layout == "946" else base)
    expected[axis] = 10
    assert_pose(scene, 0.5, CORNERS * expected + expected)


@each_layout
def test_axes_with_their_own_times_and_interpolations_merge(layout):
    x = track(2, [0, 60], [0, 4])
    y = track(3, [0, 15], [1, 9], interpolation=STEP)
    z = track(4, [0, 1000], [0, 32], "i4", interpolation=HERMITE)
    scene = load(layout, [x, y], z)
    assert len(scene.animations[0].channels) == 1
    assert_pose(scene, 0.25, moved(0.5, 1, 5))
    assert_pose(scene, 0.5, moved(1, 9, 16))
    assert_pose(scene, 0.49, moved(0.98, 1, 15.52), tolerance=0.032)
    assert_pose(scene, 1.5, moved(3, 9, 32))


@each_779
@pytest.mark.parametrize("time", [0, 0.1, 0.45, 0.8, 1])
def test_an_angle_turns_by_minus_its_keys_through_whole_turns(layout, time):
    scene = load(layout, track(9, SECOND, np.radians([0, -720]), base=(0, 0, 1, 45)))
    assert_pose(scene, time, turned_about_z(720 * time))


@each_779
def test_axis_channels_keep_the_base_angle_which_is_in_degrees(layout):
    axis = [
        track(6 + i, SECOND, keys, base=(0, 1, 0, 90))
        for i, keys in enumerate([(0, 1), (0, 0), (1, 0)])
    ]
    scene = load(layout, axis)
    assert_pose(scene, 0, turned_about_z(90))
    assert_pose(scene, 1, [(1, 0, 0), (0, 0, 2), (0, -3, 0)])
    root = 0.5**0.5  # halfway, the axis is (root, 0, root)
    assert_pose(scene, 0.5, [(0.5, root, 0.5), (-2 * root, 0, 2 * root), (1.5, -3 * root, 1.5)])


def test_an_angle_without_a_base_turns_about_the_nodes_axis():
    angle = track(9, SECOND, np.radians([0, 100]))
    scene = load("946", angle, node={"rotation": stored_about_z(10, "946")})
    assert_pose(scene, 0.5, turned_about_z(50))


@each_layout
def test_segments_are_joined_without_their_repeated_keys(layout):
    keys = [(x, 0, 0) for x in (0, 1, 4, 9, 16)]
    scene = load(layout, track(1, [0, 30, 60, 90, 120], keys), cuts=(1, 3))
    (channel,) = scene.animations[0].channels
    assert_array_equal(channel.times, [0, 1, 2, 3, 4])
    assert_array_equal(channel.values, keys)


@each_layout
def test_clips_are_cut_from_one_timeline_and_start_at_zero(layout):
    slide = track(1, [30, 150], [(0, 0, 0), (4, 0, 0)])
    turn = track(5, [30, 150], [stored_about_z(0, layout), stored_about_z(160, layout)])
    clips = [Clip("early", -33, 500), Clip("middle", 2000, 4000), Clip("late", 6000, 7000)]
    scene = load(layout, slide, turn, clips=clips)
    names = [(clip.name, clip.duration) for clip in scene.animations]
    assert names == [("early", 0.533), ("middle", 2), ("late", 1)]
    for clip, time, x in [(0, 0.2, 0), (1, 0, 1), (1, 0.5, 1.5), (1, 2, 3), (2, 0, 4)]:
        assert_pose(scene, time, turned_about_z(40 * x) + np.array([x, 0, 0]), clip)
    for clip in scene.animations:
        assert all(0 <= c.times[0] <= c.times[-1] <= clip.duration for c in clip.channels)


def test_a_clip_that_starts_inside_an_ease_follows_it():
    ease = track(1, [0, 120], [(0, 0, 0), (32, 0, 0)], interpolation=HERMITE)
    scene = load("779-64", ease, clips=[Clip("rest", 1000, 4000)])
    for time, x in (0, 5), (1, 16), (2, 27):
        assert_pose(scene, time, moved(x, 0, 0), tolerance=0.032)


def test_rounded_clip_times_take_in_no_neighbour():
    keys = [(x, 0, 0) for x in (1000, 0, 1, 1000)]
    scene = load("779-32", track(1, [0, 1, 2, 3], keys), clips=[Clip("blink", 33, 66)])
    assert_array_equal(scene.animations[0].channels[0].values, keys[1:3])


def test_a_repeated_time_is_a_jump():
    scene = load("779-32", track(2, [0, 30, 30, 60], [0, 2, 10, 12]))
    assert_pose(scene, 0.5, moved(1, 0, 0))
    assert_pose(scene, 1.5, moved(11, 0, 0))


def test_without_clips_the_files_range_and_name_serve(tmp_path):
    slide = track(1, [0, 90], [(0, 0, 0), (3, 0, 0)])
    (tmp_path / "walk.bdae").write_bytes(encode(model(slide, time_range=(1000, 2500))))
    scene = shapeio.load(tmp_path / "walk.bdae")
    assert (scene.animations[0].name, scene.animations[0].duration) == ("walk", 1.5)
    assert_pose(scene, 0, moved(1, 0, 0))


@each_layout
def test_a_clip_file_loads_alone_and_attaches_by_id(layout):
    tracks = [track(1, SECOND, [(0, 0, 0), (2, 0, 0)]), Track("tail-node", 1, [0], [(0, 0, 0)])]
    data = encode(Model(animations=tracks, clips=[Clip("run", 0, 1000)]), layout)
    alone = shapeio.load(data).animations[0]
    assert [(c.target, c.target_id) for c in alone.channels] == [
        (None, "it-node"),
        (None, "tail-node"),
    ]

    scene = load(layout)
    scene.attach(data)
    assert_pose(scene, 0.5, moved(1, 0, 0), "run")
    assert scene.warnings == ["clip 'run': 1 of its targets are not in the model: 'tail-node'"]


@each_layout
@pytest.mark.parametrize("scale", [(-1, -1, -1), (1, -2, 1), (1, -1, -1)])
@pytest.mark.parametrize("driven", ["rotation", "scale"])
@pytest.mark.parametrize("way", ["own", "attached", "converted"])
def test_mirrored_nodes_keep_their_stored_signs(layout, scale, driven, way):
    if driven == "rotation":
        keys, rest = track(5, [0], [stored_about_z(30, layout)]), {"scale": scale}
    else:
        keys = track(10, [0], [scale])
        rest = {"scale": np.multiply(scale, 3), "rotation": stored_about_z(30, "946")}
    expected = turned_about_z(30) * np.reshape(scale, (3, 1))

    scene = load(layout, keys, node=rest) if way == "own" else load(layout, node=rest)
    if way == "converted":
        scene, expected = scene.converted("Z"), expected[:, [0, 2, 1]] * (1, -1, 1)
    if way != "own":
        scene.attach(encode(Model(animations=[keys]), layout))
    assert_pose(scene, 0, expected)


@each_layout
@pytest.mark.parametrize("kind", [105, 106, 107, 108, 109, 77])
def test_channels_of_unknown_meaning_are_kept(layout, kind):
    scene = load(layout, Track("water", kind, SECOND, [0, 4], detail="offset"))
    (kept,) = scene.animations[0].extras["unplayed_channels"]
    assert (kept["kind"], kept["target_id"]) == (kind, "water")
    assert (kept["times"].tolist(), kept["values"].tolist()) == ([0, 1], [0, 4])
    assert kept["parameter"] == ("offset" if layout == "779-32" and kind > 100 else "")
    assert "unplayed_channels" in scene.warnings[0]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (track(10, [5, 2], CORNERS[:2]), "time runs back"),
        (track(9, SECOND, [0, np.inf]), "not a finite number"),
        (track(5, SECOND, CORNERS[:2]), "wrong size"),
        (track(10, SECOND, CORNERS[:2], "f4"), "time encoding"),
        (track(10, SECOND, CORNERS[:2], interpolation=7), "interpolation"),
        (track(3, SECOND, [5, 5]), "same value"),
    ],
)
def test_a_bad_channel_is_dropped_alone(bad, cause):
    scene = load("779-32", track(1, SECOND, [(0, 0, 0), (2, 0, 0)]), bad)
    assert cause in scene.warnings[0]
    assert_pose(scene, 0.5, moved(1, 0, 0))
