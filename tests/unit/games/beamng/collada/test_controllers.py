import numpy as np
import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.dae import (
    animation,
    element,
    geometry,
    morph,
    node,
    primitive,
    samples,
    shows,
    skin,
    source,
    triangle,
)
from tests.builders.dae.markup import CORNERS
from tests.builders.dae.samples import controlled
from tests.builders.scenes import moved

from .support import corners, load, warned

STILL = np.identity(4)
RIGID = [[(0, 1)]] * 3


def bone(name, x, *children, **attributes):
    return node(name, element("translate", [x, 0, 0]), *children, **attributes)


def joint_names(scene, index=0):
    return [scene.nodes[joint].name for joint in scene.skins[index].joints]


def test_a_skin_in_other_units_ignores_its_own_node():
    rows = [[(0, 1), (1, 0), (-1, 5)], [(0, 1), (1, 3)], [(1, 1)]]
    scene = load(
        geometry(
            "g", CORNERS, primitive("triangles", [2, 0, 0, 0, 1, 0], streams=[("X", "", 1, 0)])
        ),
        skin("s", "g", "a b", [moved(-1, 0, 0), STILL], rows, bind_shape=moved(0, 0, 4)),
        bone("a", 1),
        bone("b", 8),
        bone("body", 100, controlled("s")),
        node("plain", shows()),
        unit=0.5,
    )
    assert_allclose(2 * corners(scene)[0], [[8, 1, 4], [0, 0, 4], [7, 0, 4]])
    skinned, plain = (scene.meshes[each.mesh].primitives[0] for each in scene.nodes[2:])
    assert (skinned.weights.shape, plain.weights, scene.warnings) == ((3, 2), None, [])


def test_joints_are_found_by_sid_id_or_name_even_with_spaces():
    bones = node("A", sid="one"), node("B", id="two"), node("Bip 01", id="x"), node("Bip 01 Head")
    names = "one Bip 01 Head two Bip 01"
    scene = load(
        triangle(), skin("s", "g", names, [STILL] * 4, RIGID), *bones, node("m", controlled("s"))
    )
    assert (joint_names(scene), scene.warnings) == (["A", "Bip 01 Head", "B", "Bip 01"], [])


def test_each_instance_has_its_own_skeleton():
    rigs = [node(name, node(f"{name}hip", sid="hip")) for name in "lr"]
    bodies = [
        node(f"{name}body", controlled("s", element("skeleton", f"#{name}"))) for name in "rl"
    ]
    scene = load(triangle(), skin("s", "g", "hip", [STILL], RIGID), rigs, bodies)
    assert len(scene.meshes) == 1
    assert [joint_names(scene, each.skin) for each in scene.nodes[4:]] == [["rhip"], ["lhip"]]


def test_each_copy_of_a_character_has_its_own_joints():
    character = node("man", node("hip"), node("body", controlled("s")))
    copy = bone("far", 5, element("instance_node", url="#man"))
    scene = load(triangle(), skin("s", "g", "hip", [STILL], RIGID), character, copy)
    assert corners(scene)[:, 0, 0].tolist() == [0, 5]


def test_a_skin_that_lacks_parts():
    lacking = skin("s", "g", "a gone", [STILL], [[(1, 1)], [(0, 1)]])
    scene = load(
        triangle(), lacking, node("a"), node("m", controlled("s")), node("n", controlled("x"))
    )
    assert joint_names(scene) == ["a", "m"]
    assert warned(
        scene,
        "no such <controller>",
        "weights for 2 of its 3 positions",
        "no node is the joint 'gone'",
        "bind matrices for 1 of its 2 joints",
    )


def test_weights_that_end_early():
    short = skin("s", "g", "a", [STILL], RIGID).replace("<vcount>1 1 1", "<vcount>1 1 4000000000")
    with pytest.raises(shapeio.CorruptError, match=r"line \d+: .* too few for position 2"):
        load(triangle(), short, node("a", controlled("s")))


def test_weights_that_are_not_in_their_source():
    beyond = skin("s", "g", "a", [STILL], RIGID).replace("0 1 0 2</v>", "0 1 0 3</v>")
    scene = load(triangle(), beyond, node("a", controlled("s")))
    assert warned(scene, "skipped 1 weights beyond the 3 of their <source>")


def lit(id, positions, normal, order):
    indices = [(index, 0) for index in order]
    triangles = primitive("triangles", indices, streams=[("NORMAL", "n", 1, None)])
    return geometry(id, positions, source("n", [normal]), triangles)


def test_morphs_go_by_position_index():
    scene = load(
        lit("g", CORNERS, [0, 0, 1], [2, 0, 1]),
        lit("big", np.multiply(CORNERS, 3), [0, 1, 0], [0, 1, 2]),
        geometry("bare", np.add(CORNERS, [0, 0, 8])),
        morph("m", "g", "big bare gone", [0.5, 0.25]),
        node("a", controlled("m")),
    )
    (mesh,) = scene.meshes
    assert [(each.name, each.weight) for each in mesh.morphs] == [
        ("big", 0.5),
        ("bare", 0.25),
        ("gone", 0),
    ]
    assert corners(scene).tolist() == [[[0, 2, 2], [0, 0, 2], [2, 0, 2]]]
    big, bare, _ = mesh.primitives[0].vertices.targets
    assert (big.normals.tolist(), bare.normals) == ([[0, 1, 0]] * 3, None)
    assert warned(scene, "the morph target 'gone' is not in this file")


def test_morph_targets_with_spaces_in_their_ids():
    targets = [geometry(id, np.add(CORNERS, [0, 0, z])) for id, z in (("g up", 8), ("low", -4))]
    morphing = morph("m", "g", "g up low", [0.5, 0.25])
    scene = load(triangle(), targets, morphing, node("a", controlled("m")))
    assert ([each.name for each in scene.meshes[0].morphs], scene.warnings) == (["g up", "low"], [])
    assert corners(scene)[0, :, 2].tolist() == [3, 3, 3]


def test_a_relative_morph_adds_to_the_base():
    rising = morph("m", "g", "up", [1], method="RELATIVE")
    scene = load(
        triangle(), geometry("up", [[0, 0, 2]] * 3), rising, node("a", controlled("m")), unit=2
    )
    assert corners(scene).tolist() == [[[0, 0, 4], [2, 0, 4], [0, 2, 4]]]


@pytest.mark.parametrize(
    ("target", "values"),
    [("m-weights(1)", [0, 1]), ("m-weights-array(1)", [0, 1]), ("m-weights", [[0, 0], [0, 1]])],
)
def test_morph_weights_are_animated(target, values):
    scene = load(
        triangle(),
        geometry("up", np.add(CORNERS, [0, 0, 8])),
        morph("m", "g", "g up", [0, 0]),
        animation(target, [0, 2], values),
        node("a", controlled("m")),
    )
    assert corners(scene, animation=0, time=0.5)[0, :, 2].tolist() == [2, 2, 2]


def test_a_skin_over_a_morph():
    scene = shapeio.load(samples.character().encode())
    assert (joint_names(scene), corners(scene)[0, 1].tolist()) == (["hip", "knee"], [1.5, 0, 0])
