"""Sequences of CDAE and DTS fixtures, against poses worked out on paper."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.cdae import encode, samples
from tests.builders.cdae.samples import CORNERS, single, triangle
from tests.builders.cdae.shape import (
    ALIGNED_SCALE,
    ARBITRARY_SCALE,
    BLEND,
    CYCLIC,
    NO_ROTATION,
    UNIFORM_SCALE,
    Node,
    Object,
    Sequence,
    Shape,
    Tables,
    turn,
)

pytestmark = pytest.mark.parametrize("version", [24, 26, 30, 31])
QUARTER = turn((0, 0, 1), 90)


def posed(version, sequence, time, node=None):
    scene = shapeio.load(encode(single(node=node, sequences=[sequence]), version))
    return scene.flatten(animation=0, time=time).positions


def test_keys_span_the_duration_also_in_cyclic_sequences(version):
    walk = Sequence("walk", 4, 3, CYCLIC, translations={0: [(0, 0, 0), (2, 0, 0), (2, 8, 0)]})
    clip = shapeio.load(encode(single(sequences=[walk]), version)).animations[0]
    assert (clip.name, clip.duration, clip.cyclic) == ("walk", 4, True)
    assert clip.channels[0].times.tolist() == [0, 2, 4]
    assert_allclose(posed(version, walk, 3), np.add(CORNERS, (2, 4, 0)))


def test_rotation_replaces_the_default_and_keeps_the_translation(version):
    spin = Sequence("spin", 1, 2, rotations={0: [NO_ROTATION, QUARTER]})
    node = Node("arm", translation=(0, 0, 3), rotation=turn((1, 0, 0), 70))
    assert_allclose(posed(version, spin, 0.5, node)[0], (0.5**0.5, 0.5**0.5, 3), atol=1e-4)


def test_members_are_ranked_within_their_set_past_the_first_word(version):
    nodes = [Node(f"n{i}") for i in range(40)]
    moves = Sequence("moves", 1, 1, translations={3: [(3, 0, 0)], 37: [(37, 0, 0)]})
    shape = Shape(nodes, [Object("o", 37, [triangle()])], sequences=[moves])
    offsets = shapeio.load(encode(shape, version)).world_matrices("moves")[:40, 0, 3]
    assert offsets.tolist() == [i if i in (3, 37) else 0 for i in range(40)]


@pytest.mark.parametrize(
    ("flags", "key", "expected"),
    [
        (UNIFORM_SCALE, 2, [(0, 2, 0), (-2, 0, 0), (0, 0, 2)]),
        (ALIGNED_SCALE, (2, 3, 4), [(0, 2, 0), (-3, 0, 0), (0, 0, 4)]),
        # Threefold along the diagonal (1, 1, 0), before the node's own quarter turn.
        (ARBITRARY_SCALE, (3, 1, 1), [(-1, 2, 0), (-2, 1, 0), (0, 0, 1)]),
    ],
)
def test_scale_applies_before_the_rotation(version, flags, key, expected):
    axes = {0: [turn((0, 0, 1), 45)]} if flags == ARBITRARY_SCALE else {}
    grow = Sequence("grow", 1, 1, flags, scales={0: [key]}, scale_rotations=axes)
    assert_allclose(posed(version, grow, 0, Node("arm", rotation=QUARTER)), expected, atol=1e-3)


def test_blend_keys_multiply_on_the_right_of_the_default(version):
    keys = {"rotations": {0: [turn((1, 0, 0), 90)]}, "translations": {0: [(1, 0, 0)]}}
    node = Node("arm", translation=(5, 0, 0), rotation=QUARTER)
    corners = posed(version, Sequence("nod", 1, 1, BLEND, **keys), 0, node)
    assert_allclose(corners, [(5, 2, 0), (5, 1, 1), (6, 1, 0)], atol=1e-3)


def test_object_states_are_ranked_over_the_union_of_their_sets(version):
    scene = shapeio.load(encode(samples.flipbook(), version))
    ghost, book = scene.drawn_nodes()
    assert scene.pose("flip", 0.5).visibility[[ghost, book]].tolist() == [0.75, 1]
    for time, size, uv in [(0.9, 1, 0), (1, 3, 1), (1.9, 3, 1), (2, 1, 0)]:
        flat = scene.flatten(animation="flip", time=time)
        assert_allclose(flat.positions[3:], np.multiply(CORNERS, size))
        assert_allclose(flat.uvs[3:], uv)


def test_the_default_state_holds_at_rest_but_not_in_a_clip_that_replaces_it(version):
    scene = shapeio.load(encode(samples.flipbook(state=(0.0, 1, 0)), version))
    assert not scene.nodes[scene.drawn_nodes()[1]].visible
    assert_allclose(scene.flatten().positions[3:], np.multiply(CORNERS, 2))
    assert_allclose(scene.flatten(animation="flip").positions[3:], CORNERS)


def test_visibility_switches_without_fading(version):
    blink = Sequence("blink", 1, 2, states={0: [(1, 0, 0), (0, 0, 0)]}, faded=[0])
    scene = shapeio.load(encode(single(sequences=[blink]), version))
    assert [scene.pose(0, time).visibility[1] for time in (0.9, 1)] == [1, 0]


def test_ground_frames_and_triggers_are_exposed(version):
    extras = shapeio.load(encode(samples.medley(), version)).clip("shear").extras
    assert extras["ground_times"].tolist() == [0.5, 1]
    assert extras["ground_translations"].tolist() == [[0, 1, 0], [0, 2, 0]]
    assert_allclose(extras["ground_rotations"][1], (0, 0, 0.5**0.5, 0.5**0.5), atol=1e-4)
    assert extras["triggers"].tolist() == [(0x80000001, 0.25)]


def test_a_claimed_key_count_is_checked_before_it_is_used(version):
    tables = Tables(samples.arm())
    tables.sequences[0][0][2] = 2**31 - 1
    with pytest.raises(shapeio.CorruptError, match="node_rotations"):
        shapeio.load(encode(tables, version))


def test_a_sequence_from_another_file_drives_the_model(version):
    model = shapeio.load(encode(samples.arm(sequences=[]), version))
    nodes = [Node("tail"), Node("elbow")]
    wave = Sequence("wave", 1, 1, rotations={0: [QUARTER], 1: [QUARTER]})
    (clip,) = model.attach(encode(Shape(nodes, [], sequences=[wave]), version))
    assert_allclose(model.flatten(animation=clip).positions[1], (1, 1, 0), atol=1e-4)
    assert "'tail'" in model.warnings[0]


@pytest.mark.parametrize("duration", [-1, np.nan])
def test_a_duration_that_is_no_time_is_a_warning(version, duration):
    scene = shapeio.load(encode(single(sequences=[Sequence("odd", duration, 0)]), version))
    assert scene.animations[0].duration == 0
    assert scene.warnings == ["sequence 'odd' has no valid duration"]


def test_a_rotation_of_all_zeros_does_not_turn(version):
    still = Sequence("still", 1, 1, rotations={0: [(0, 0, 0, 0)]})
    scene = shapeio.load(encode(single(sequences=[still]), version))
    assert_allclose(scene.flatten(animation=0).positions, CORNERS)


@pytest.mark.parametrize("first", [-1, 1])
def test_a_clip_plays_without_triggers_that_are_not_in_the_file(version, first):
    tables = Tables(single(sequences=[Sequence("step", 1, 0, triggers=[(1, 0.5)])]))
    tables.sequences[0][0][12] = first
    scene = shapeio.load(encode(tables, version))
    assert "triggers" not in scene.animations[0].extras
    assert scene.warnings == ["sequence 'step': its triggers are not in the file"]


def test_sequences_share_the_nodes_that_take_arbitrary_scale(version):
    keys = {"scales": {1: [(2, 1, 1)]}, "scale_rotations": {1: [QUARTER]}}
    sequences = [Sequence(name, 1, 1, ARBITRARY_SCALE, **keys) for name in "ab"]
    shape = Shape([Node("root"), Node("arm", 0)], [], sequences=sequences)
    names = [node.name for node in shapeio.load(encode(shape, version)).nodes]
    assert names == ["root", "arm pose", "arm scale", "arm"]
