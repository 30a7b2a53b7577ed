"""C's own validation, on scenes that reach a writer without Python's checks."""

import numpy as np
import pytest

import shapeio
from shapeio import Animation, Channel, Morph, Skin, _core
from tests.builders.scenes import floats, mirrored_rig

LIMITS = shapeio.Limits()


def through_c(scene):
    return shapeio.load(bytes(_core.encode("dae", scene, {}, LIMITS)[0]))


def rig(**attributes):
    scene = mirrored_rig().converted("Z")
    scene.nodes[1].matrix = np.identity(4)
    for name, value in attributes.items():
        setattr(scene.meshes[0].vertex_buffers[0], name, value)
    return scene


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("normals", np.ones((3, 3))),
        ("normals", np.ones((4, 2))),
        ("tangents", np.ones((4, 5))),
        ("colors", np.ones((4, 2), np.uint8)),
        ("uv_sets", [np.ones((4, 3))]),
        ("joints", np.zeros((3, 3), np.uint8)),
        ("joints", np.zeros((4, 0), np.uint8)),
        ("weights", np.ones((4, 2))),
        ("weights", np.ones((5, 3))),
    ],
)
def test_an_attribute_that_does_not_fit_is_dropped(name, value):
    absent = {name: [] if name == "uv_sets" else None}
    written, expected = (
        _core.encode("dae", each, {}, LIMITS)[0] for each in (rig(**{name: value}), rig(**absent))
    )
    assert written == expected


def test_a_mesh_that_needs_more_joints_than_its_skin_has_is_not_skinned():
    assert through_c(rig()).skins
    assert not through_c(rig(joints=np.uint32([[0, 1, 3]] * 4))).skins


def flat_positions(scene):
    scene.meshes[0].vertex_buffers[0].positions = np.zeros((4, 2))


def stray_index(scene):
    scene.meshes[0].primitives[0].triangles = np.uint8([[0, 1, 4]])


def quads(scene):
    scene.meshes[0].primitives[0].triangles = np.uint8([[0, 1, 2, 3]])


def morph_without_target(scene):
    scene.meshes[0].morphs = [Morph("smile")]


def too_few_binds(scene):
    scene.skins = [Skin("rig", [0, 1, 2], np.zeros((2, 4, 4)))]


def small_binds(scene):
    scene.skins = [Skin("rig", [0, 1, 2], np.zeros((3, 3, 3)))]


def surplus_materials(scene):
    scene.nodes[4].materials = [None, None]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (flat_positions, "no 3D positions"),
        (stray_index, "outside its 4 vertices"),
        (quads, "outside its 4 vertices"),
        (morph_without_target, "0 of the mesh's 1 morphs"),
        (too_few_binds, "lacks a node or a matrix"),
        (small_binds, "lacks a node or a matrix"),
        (surplus_materials, "2 materials for 1 parts"),
    ],
)
def test_what_a_writer_could_not_index_is_refused(damage, words):
    scene = rig()
    damage(scene)
    with pytest.raises(shapeio.CorruptError, match=words):
        through_c(scene)


@pytest.mark.parametrize(
    ("times", "values"),
    [
        ([], np.zeros((0, 3))),
        ([0, 1], np.ones((3, 3))),
        ([0, 1], np.ones((2, 4))),
        ([[0, 0], [1, 1]], np.ones((2, 3))),
        ([0, np.nan], np.ones((2, 3))),
        ([0, 1], np.full((2, 3), np.inf)),
        ([1, 0], np.ones((2, 3))),
    ],
)
def test_a_channel_that_cannot_be_played_is_dropped(times, values):
    scene = rig()
    good = Channel("translation", 0, floats([0, 1]), floats([[0, 0, 0], [0, 0, 9]]))
    scene.animations = [Animation("rise", 1, channels=[good])]
    expected = _core.encode("dae", scene, {}, LIMITS)[0]
    scene.animations[0].channels.append(Channel("translation", 2, floats(times), values))
    assert _core.encode("dae", scene, {}, LIMITS)[0] == expected


def test_extras_of_any_kind_do_no_harm():
    scene, endless = rig(), []
    expected = _core.encode("dae", scene, {}, LIMITS)[0]
    endless.append(endless)
    deep = []
    for _ in range(99):
        deep = [deep]
    scalars = [np.bool_(True), np.float32(1), np.int8(1), 1 << 70, b"", None, object()]
    arrays = [np.array(["text"]), np.array(1.0), np.ones(2, bool), np.zeros((2, 2), "i4,i4")]
    scene.extras = {"all": (*scalars, *arrays, endless, deep), 5: "not a name"}
    assert _core.encode("dae", scene, {}, LIMITS)[0] == expected
