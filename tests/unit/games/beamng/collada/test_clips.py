import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.dae import animation, clip, element, node, shows, triangle
from tests.builders.scenes import moved

from .support import load, warned

STEPS = element("translate", [0, 0, 0], sid="t") + element("rotate", [0, 0, 1, 0], sid="r.1")


def moving(*items, steps=STEPS, **header):
    return load(*items, node("a", steps, id="my a.1"), **header)


def position(scene, time, clip=0, point=(0, 0, 0)):
    return scene.world_matrices(animation=clip, time=time)[0, :3] @ [*point, 1]


def test_without_clips_everything_is_the_looping_ambient():
    scene = moving(animation("my a.1/t.Y", [1, 3], [0, 8]), unit=0.5)
    (ambient,) = scene.animations
    assert (ambient.name, ambient.duration, ambient.cyclic) == ("ambient", 3, True)
    assert [channel.path for channel in ambient.channels] == ["translation"]
    assert [position(scene, time)[1] for time in (0, 2, 3)] == [0, 2, 4]


@pytest.mark.parametrize(
    ("target", "values"),
    [
        ("m", [np.identity(4), moved(4, 0, 0)]),
        ("m(3)", [0, 4]),
        ("m(3)(0)", [0, 4]),
        ("t", [[0, 0, 0], [4, 0, 0]]),
        ("t.X", [0, 4]),
        ("t(0)", [0, 4]),
    ],
)
def test_each_way_to_name_a_number(target, values):
    steps = element("matrix", np.identity(4), sid="m") + STEPS
    scene = moving(animation(f"my a.1/{target}", [0, 1], values), steps=steps)
    assert (position(scene, 0.25).tolist(), scene.warnings) == ([1, 0, 0], [])


def test_whole_turns_between_two_keys():
    scene = moving(animation("my a.1/r.1.ANGLE", [0, 1], [0, 720]))
    for time in np.linspace(0, 1, 14):
        angle = 4 * np.pi * time
        expected = [np.cos(angle), np.sin(angle), 0]
        assert_allclose(position(scene, time, point=(1, 0, 0)), expected, atol=1e-3)


@pytest.mark.parametrize(
    ("kind", "leaving", "arriving", "expected"),
    [
        ("BEZIER", [1 / 3, 0], [2 / 3, 1], lambda t: 3 * t**2 - 2 * t**3),
        ("BEZIER", [0, 0], [0, 0], lambda t: t),
        ("BEZIER", [0], [1], lambda t: t**3),
        ("HERMITE", [1, 0], [1, 2], lambda t: t**2),
        ("CARDINAL", [0], [2], lambda t: t**2),
        ("BSPLINE", [0], [0], lambda t: t),
    ],
)
def test_splines(kind, leaving, arriving, expected):
    tangents = {"OUT_TANGENT": [leaving] * 2, "IN_TANGENT": [arriving] * 2}
    scene = moving(animation("my a.1/t.X", [0, 1], [0, 1], INTERPOLATION=kind, **tangents))
    for time in np.linspace(0, 1, 8):
        assert position(scene, time)[0] == pytest.approx(expected(time), abs=2e-3)


def test_steps_alone_and_among_lines():
    jump = animation("my a.1/t.X", [0, 1, 2], [0, 5, 7], INTERPOLATION="STEP STEP STEP")
    assert moving(jump).animations[0].channels[0].interpolation == "step"
    scene = moving(jump, animation("my a.1/t.Y", [0.5, 2.5], [0, 2], INTERPOLATION="BEZIER"))
    assert_allclose(
        [position(scene, time) for time in (0.99, 1.5)], [[0, 0.49, 0], [5, 1, 0]], atol=1e-6
    )


def test_clips_cut_their_own_animations_out_of_one_timeline():
    nested = element("animation", animation("my a.1/t.X", [0, 4], [0, 8]), id="x")
    scene = moving(
        nested,
        animation("my a.1/t.Y", [0, 5], [0, 5], id="y"),
        clip(
            "middle", "x", start=1, end=3, cyclic=1, priority=2, trigger_time0=0.5, trigger_state0=3
        ),
        clip("rest", "y", "gone", start=4),
    )
    middle, rest = scene.animations
    assert [(each.duration, each.cyclic) for each in (middle, rest)] == [(2, True), (1, False)]
    assert [position(scene, time, middle).tolist() for time in (0, 2)] == [[2, 0, 0], [6, 0, 0]]
    assert position(scene, 0.5, rest).tolist() == [0, 4.5, 0]
    assert (middle.extras["priority"], middle.extras["triggers"]) == (
        2,
        [{"time": 0.5, "state": 3}],
    )
    assert warned(scene, "names '#gone'")


def test_the_motion_of_bounds_is_the_ground_frames():
    walk = [
        animation(f"{name}/t.Y", [0, 1], [0, far]) for name, far in (("bounds", 3), ("my a.1", 4))
    ]
    scene = moving(walk, node("bounds", STEPS))
    assert position(scene, 1).tolist() == [0, 1, 0]
    assert scene.animations[0].extras["ground_translations"].tolist() == [[0, 0, 0], [0, 3, 0]]


def test_visibility_needs_no_element():
    appearing = animation("a/visibility", [0, 1], [0, 1])
    scene = load(triangle(), appearing, node("a", node("b", shows())))
    assert not scene.nodes[1].visible
    assert scene.pose(animation=0, time=0.25).visibility[1] == 0.25


@pytest.mark.parametrize(
    "target",
    [
        "gone/t",
        "my a.1",
        "my a.1/x.X",
        "my a.1/t.W",
        "my a.1/t.ANGLE",
        "my a.1/t(3)",
        "my a.1/t()",
        "my a.1/t(1x)",
        "my a.1/t(1234567)",
        "my a.1/t(9)(0)",
        "my a.1/x(0)",
        "t)",
        "my a.1/t(0)(9)",
    ],
)
def test_other_targets_are_named(target):
    scene = moving(animation(target, [0, 1], [0, 1]))
    assert scene.animations == []
    assert warned(scene, f"skipped the animation of '{target}'")


def test_damaged_samplers():
    backwards = moving(animation("my a.1/t.X", [0, 2, 1], [0, 1, 2]))
    assert backwards.animations == []
    assert warned(backwards, "time runs back at key 2")
    short = moving(animation("my a.1/t.X", [0, 1, 2], [0, 1]))
    assert short.animations[0].duration == 1
    assert warned(short, "3 times, but 2 values")


def test_many_clips_of_many_keys_meet_the_limit():
    long = animation("my a.1/t.X", np.arange(500), np.arange(500), id="x")
    with pytest.raises(shapeio.LimitError, match="expanded_items"):
        moving(long, [clip("c", "x")] * 500, limits=shapeio.Limits(expanded_items=10**6))
