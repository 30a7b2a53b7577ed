"""Transforms, the hierarchy, and the game's rules for names."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.dae import element, extra, node, samples, shows, triangle

from .support import corners, load, lods, named, objects, warned


def move(*offset):
    return element("translate", offset)


def with_lods(*nodes):
    return load(triangle(), node("base00", node("start01", *nodes)))


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([move(1, 2, 3)], [2, 4, 6]),
        ([element("rotate", [0, 0, 5, 90])], [-2, 1, 3]),
        ([element("rotate", [0, 0, 0, 90])], [1, 2, 3]),
        ([element("scale", [2, -1, 1])], [2, -2, 3]),
        ([element("matrix", [0, 1, 0, 5, 1, 0, 0, 6, 0, 0, 1, 7, 0, 0, 0, 1])], [7, 7, 10]),
        ([element("skew", [45, 0, 1, 0, 1, 0, 0])], [3, 2, 3]),
        ([element("lookat", [9, 0, 0, 0, 0, 0, 0, 0, 1])], [12, 1, 2]),
        ([move(1, 0, 0), element("scale", [2, 2, 2]), move(0, 1, 0)], [3, 6, 6]),
    ],
)
def test_transforms_multiply_in_document_order(steps, expected):
    assert_allclose(load(node("a", *steps)).nodes[0].matrix[:3] @ [1, 2, 3, 1], expected)


def test_a_short_transform_is_skipped():
    scene = load(node("a", move(1, 2)))
    assert not scene.nodes[0].translation.any()
    assert warned(scene, "a <translate> that has 2 of its 3 numbers")


def test_lengths_become_metres_without_scaling_nodes():
    scene = load(triangle(), node("a", move(100, 0, 0), shows()), node("b", shows()), unit=0.01)
    assert_allclose(corners(scene)[:, 1], [[1.01, 0, 0], [0.01, 0, 0]])
    assert (scene.nodes[0].scale.tolist(), scene.extras["unit"]) == ([1, 1, 1], 0.01)
    assert warned(load(unit=0), "the unit is 0 metres; using 1")


@pytest.mark.parametrize(
    ("up", "top", "axis"),
    [
        ("Z_UP", [0, 0, 1], "Z"),
        (None, [0, 0, 1], "Z"),
        ("Y_UP", [0, 1, 0], "Y"),
        ("X_UP", [1, 0, 0], "Y"),
    ],
)
def test_every_up_axis_stands(up, top, axis):
    scene = load(node("a", move(*top)), up=up)
    assert (scene.axes.up, scene.extras["up_axis"]) == (axis, up or "Z_UP")
    assert_allclose(scene.converted(up="Z").world_matrices()[-1, :3, 3], [0, 0, 1])


def test_a_y_up_file_gets_no_half_turn():
    assert load(node("a", move(1, 2, 3)), up="Y_UP").nodes[0].translation.tolist() == [1, 2, 3]


def test_instance_node_makes_copies_that_share_meshes():
    library = element("library_nodes", node("wheel", move(0, 1, 0), shows(), node("cap")))
    copy = element("instance_node", url="#wheel")
    scene = load(
        triangle(), node("l", copy, node("end")), node("r", move(5, 0, 0), copy), rest=library
    )
    tree = [(each.name, each.parent) for each in scene.nodes]
    assert tree == [
        ("l", None),
        ("wheel", 0),
        ("cap", 1),
        ("end", 0),
        ("r", None),
        ("wheelB", 4),
        ("capB", 5),
    ]
    assert (len(scene.meshes), corners(scene)[:, 0].tolist()) == (1, [[0, 1, 0], [5, 1, 0]])


def test_cycles_and_blow_ups_meet_the_limits():
    with pytest.raises(shapeio.LimitError, match="instance_node contains itself"):
        load(node("a", element("instance_node", url="#a")))
    doubling = [node(f"n{i}", element("instance_node", url=f"#n{i + 1}") * 2) for i in range(60)]
    with pytest.raises(shapeio.LimitError, match="elements"):
        load(*doubling, node("n60"), limits=shapeio.Limits(elements=5000))


def test_a_reference_to_another_file_is_not_followed():
    scene = load(node("a", element("instance_node", url="other.dae#a")))
    assert warned(scene, "line 5: <instance_node> names 'other.dae#a'")


def test_names_fall_back_and_are_made_unique():
    scene = load(
        node(None, id="by id"), node(None), node("AB"), *[node("a")] * 17, node("A", id="x")
    )
    names = [each.name for each in scene.nodes]
    assert names[:6] == ["by id", "null", "AB", "a", "aC", "aD"]
    assert names[-4:] == ["aP", "aAB", "aBB", "ACB"]
    assert scene.nodes[-1].extras == {"collada_id": "x"}


def test_without_base_and_start_names_stay_whole():
    names = "tire_10x6_20", "wall.001", "Colmesh-1"
    scene = load(triangle(), node("base00"), *(node(name, shows()) for name in names))
    assert objects(scene) == sorted((name, 2) for name in names)
    assert (len(scene.nodes), lods(scene)) == (4, [("detail2", "visible", 2)])


def test_lods_collision_and_markers():
    scene = shapeio.load(samples.tree().encode())
    assert lods(scene) == [
        ("detail300", "visible", 300),
        ("detail40", "visible", 40),
        ("bbDetail20", "imposter", 20),
        ("detail5", "empty", 5),
        ("Collision-1", "collision", -1),
    ]
    assert objects(scene) == [("Colmesh", -1), ("tree_a", 40), ("tree_a", 300)]
    assert named(scene, "Colmesh").role == "collision"
    imposter = scene.lods[2].extras
    assert (imposter["imposter_dimension"], imposter["imposter_equator_steps"]) == (256, 4)


@pytest.mark.parametrize(
    ("name", "object", "size", "detail"),
    [
        ("wall", "wall", 2, "detail2"),
        ("wall_01", "wall", -1, "detail-1"),
        ("wall.001", "wall.", 1, "detail1"),
        ("wall2 100 ", "wall2", 100, "detail100"),
        ("colbox-3", "colbox", -3, "Collision-3"),
        ("Collision7", "Collision", -7, "Collision-7"),
        ("LOSCol9", "LOSCol", -9, "LOS-9"),
        ("a99999999999", "a", 2**31 - 1, "detail2147483647"),
    ],
)
def test_the_end_of_a_name_is_its_size(name, object, size, detail):
    scene = with_lods(node(name, shows()))
    assert (objects(scene), scene.lods[0].name) == ([(object, size)], detail)
    assert shapeio.game_name(name, lods=True)[:2] == (object, size)


def test_game_name_tells_the_other_traps():
    assert shapeio.game_name("wall_01", lods=False) == ("wall_01", 2, None, None, False, False)
    assert shapeio.game_name("bb__autobillboard9", lods=False).marker == ("imposter", 9)
    assert shapeio.game_name("nulldetail4", lods=True).marker == ("empty", 4)
    assert shapeio.game_name("doorPivot", lods=False).defers_to_parent
    assert shapeio.game_name("Sequence1", lods=False, root=True).left_out
    assert not shapeio.game_name("Sequence1", lods=False).left_out


def test_all_lods_hang_on_the_node_of_the_best_and_stay_in_place():
    scene = with_lods(node("a5", move(0, 7, 0), shows()), node("a9", move(3, 0, 0), shows()))
    holders = {scene.nodes[each.parent].name for each in scene.nodes if each.mesh is not None}
    assert holders == {"a9"}
    assert [corners(scene, lod=lod)[0, 0].tolist() for lod in (0, 1)] == [[3, 0, 0], [0, 7, 0]]


def test_pivots_namesakes_and_billboards():
    door = node("door5", node("door_PIVOT", shows()), node(None, shows()))
    scene = load(triangle(), triangle("h"), door, node("BBZ_leaf", shows("h")), node(None, shows()))
    assert [name for name, _ in objects(scene)] == ["BBZ_leaf", "ROOT", "door5", "door5B"]
    assert scene.meshes[named(scene, "BBZ_leaf").mesh].extras["billboard"] == "z"


def test_roots_are_relative_to_bounds_which_is_not_drawn():
    bounds = node("Bounds", move(1, 0, 0), element("scale", [9, 9, 9]), node("box", shows("box")))
    scene = load(triangle(), triangle("box"), node("a", shows()), bounds, node("Sequence0"))
    assert corners(scene).tolist() == [[[-1, 0, 0], [0, 0, 0], [-1, 1, 0]]]
    assert warned(scene, "left out node 'Sequence0'")
    # The game turns a Y-up shape, and not its bounds.
    turned = load(node("a"), node("bounds", move(1, 2, 3)), up="Y_UP")
    assert_allclose(turned.nodes[0].translation, [1, -3, -2])


def test_visibility_is_that_of_the_node_and_its_parent():
    hidden = node("a", extra(visibility="false"), shows(), node("b", shows(), node("c", shows())))
    scene = load(triangle(), hidden)
    assert [each.visible for each in scene.nodes] == [False, False, True]


def test_lights():
    def light(kind, *settings, **more):
        common = element("technique_common", element(kind, *settings))
        return element("light", common, extra(**more), id=kind)

    kinds = "ambient", "spot", "point", "directional"
    scene = load(
        light("ambient", element("color", [0.5, 0, 0])),
        light("spot", element("falloff_angle", 60), intensity=3),
        light("point", element("color", [2000, 1000, 0])),
        light("directional", element("color", [20, 20, 20])),
        node("a", *(element("instance_light", url=f"#{kind}") for kind in (*kinds, "spot"))),
        tool="Blender 4.5",
    )
    ambient, spot, point, sun = scene.lights
    assert tuple(each.kind for each in scene.lights) == kinds
    assert [each.light for each in scene.nodes] == [0, 1, 2, 3, 1]
    assert (ambient.color, point.color) == ((0.5, 0, 0), (1, 0.5, 0))
    assert (spot.intensity, point.intensity, sun.intensity) == (3, 2, 20)
    assert spot.cone[1] == pytest.approx(np.pi / 3)


@pytest.mark.parametrize(
    ("kind", "settings", "expected"),
    [
        ("perspective", {"yfov": 90, "znear": 4}, {"fov": np.pi / 2, "aspect": 0, "near": 2}),
        ("perspective", {"xfov": 90, "aspect_ratio": 2}, {"fov": 2 * np.arctan(0.5), "aspect": 2}),
        ("perspective", {}, {"fov": np.pi / 3}),
        ("orthographic", {"xmag": 6, "ymag": 3, "zfar": 8}, {"height": 3, "aspect": 2, "far": 4}),
        ("orthographic", {"xmag": 6}, {"height": 6}),
    ],
)
def test_cameras(kind, settings, expected):
    lens = element(kind, *(element(tag, value) for tag, value in settings.items()))
    stored = element("camera", element("optics", element("technique_common", lens)), id="c")
    (camera,) = load(stored, node("a", element("instance_camera", url="#c")), unit=0.5).cameras
    assert camera.kind == kind
    assert {key: getattr(camera, key) for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("BB::leaf8", ("BB::leaf", 8, "all")),
        ("bbz::leaf 8 ", ("bbz::leaf", 8, "z")),
        ("BBZ_leaf", ("BBZ_leaf", 2, "z")),
        ("LOSCol9", ("LOSCol", -9, None)),
        ("Collision-3", ("Collision", -3, None)),
        ("12", ("", 12, None)),
        ("  ", ("  ", 2, None)),
        ("far99999999999", ("far", 2**31 - 1, None)),
    ],
)
def test_rarer_names(name, expected):
    assert shapeio.game_name(name, lods=True)[:3] == expected


def test_an_imposter_takes_the_settings_of_its_first_marker():
    text = "BB::DIMMER = 3\nBB::DIM = 1e30\nbb::dl=-4\nBB::POLAR_ANGLE = 22.5"
    later = node("bb_a20", extra(user_properties="BB::DIM = 8"))
    scene = load(node("bb__autobillboard20", extra(user_properties=text)), later)
    (imposter,) = scene.lods
    keys = "imposter_dimension", "imposter_detail", "imposter_polar_angle"
    assert [imposter.extras[key] for key in keys] == [2**31 - 1, 0, 22.5]
