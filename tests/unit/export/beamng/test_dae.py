import io
import re

import collada
import numpy as np
import pytest

from shapeio import Animation, Channel, Material, Node, Skin
from tests.builders import edits
from tests.builders.edits import SCENES, assert_same_faces, faces, named, objects, with_lods
from tests.builders.scenes import floats, moved
from tests.collada_readers import pycollada_triangle_count, schema_errors

TRAPS = ["wall_01", "wall.001", "wall2", "wall-", "wall_", "a b", 'é<&">\t', "base", "bb_sign7"]


@pytest.fixture
def dae(saved):
    return lambda scene, **options: saved(scene, ".dae", **options)


def node_names(data):
    return re.findall(r'<node id="\w+" name="([^"]*)"', data.decode())


@pytest.mark.parametrize("name", SCENES)
def test_the_schema_and_pycollada_accept_it(dae, name):
    back, _, data = dae(SCENES[name]())
    assert schema_errors(data) == []
    assert pycollada_triangle_count(data) == sum(count for _, _, count, _ in objects(back))


def test_flat_file_has_just_the_nodes_of_the_scene(dae):
    assert node_names(dae(named("door", "hood_2")).data) == ["door", "hood_2"]


def test_file_with_lods_is_laid_out_as_the_game_expects(dae):
    assert node_names(dae(with_lods("wall")).data) == [
        *("base00", "start01", "wall100", "wall20", "Colmesh-1"),
        *("bb__autobillboard10", "nulldetail3"),
    ]


def test_compiled_shape_gets_the_nodes_of_its_source_again(dae, saved):
    source = dae(with_lods("wall"))
    compiled = saved(source.scene, ".cdae").scene
    assert sorted(node_names(dae(compiled).data)) == sorted(node_names(source.data))


@pytest.mark.parametrize("build", [named, with_lods])
def test_names_come_back_the_same(dae, build):
    scene = build(*TRAPS)
    back, losses, data = dae(scene)
    assert losses == ""
    assert all("attribute 'name'" in error for error in schema_errors(data))
    assert pycollada_triangle_count(data) == sum(
        each[2] for each in objects(scene if scene.lods else back)
    )
    sizes = [2] if build is named else [20, 100]
    shown = [each[:2] for each in objects(back) if each[1] > 0]
    assert shown == sorted((name, size) for name in TRAPS for size in sizes)


def test_numbered_names_are_valid_when_flat_or_ended_by_a_letter(dae):
    assert schema_errors(dae(named("wall_01", "wall.001")).data) == []
    assert schema_errors(dae(with_lods("wall_01a")).data) == []


@pytest.mark.parametrize("layout", ["flat", "lods"])
@pytest.mark.parametrize("name", ["Collision", "LOScol_a", "bounds", "Sequence", "null", "aPivot"])
def test_names_that_the_game_would_misread_still_show_their_meshes(dae, name, layout):
    back, losses, _ = dae(named(name), layout=layout)
    ((found, size, *_),) = objects(back)
    assert (found.strip("_"), size) == (name, 2)
    assert (found != name) == (repr(name) in losses)


def test_empty_nodes_do_not_change_what_the_game_reads(dae):
    scene = named("base_plate", "starter", "door")
    scene.nodes[1].parent, scene.nodes[2].parent = 0, None
    scene.nodes += [Node("nulldetail9"), Node("bounds"), Node("wheel2", parent=4, mesh=0)]
    back, losses, _ = dae(scene)
    assert [each[:2] for each in objects(back)] == [
        (name, 2) for name in ("_starter", "base_plate", "door", "wheel2")
    ]
    assert len(back.lods) == 1
    assert all(name in losses for name in ("'nulldetail9'", "'bounds'", "'starter'"))


def test_characters_that_xml_forbids_are_replaced(dae):
    back, losses, _ = dae(named("a\1b\uffff\ud800"))
    assert objects(back)[0][0] == "a_b_?"
    assert "XML forbids" in losses


def test_billboard_needs_its_name(dae):
    scene = named("flare", "BBZ_flare")
    scene.meshes[0].extras["billboard"] = "z"
    assert dae(scene).losses.endswith("BBZ_: 'flare'")


def test_instances_share_their_geometry_and_keep_their_scale(dae):
    scene = named("a", "b")
    scene.nodes[1].matrix = edits.TURNED @ edits.MIRRORED
    back, _, data = dae(scene)
    assert data.count(b"<geometry ") == 1
    np.testing.assert_allclose(back.nodes[1].matrix, scene.nodes[1].matrix, atol=1e-6)


def test_too_many_nodes_for_the_game_are_reported(dae):
    scene = named("a")
    scene.nodes += [Node(f"n{i}") for i in range(1, 2050)]
    assert dae(scene).losses.endswith("2,048 nodes, and stops at: 'n2048'")


def test_every_float_reads_back_the_same(dae):
    bits = np.random.default_rng(1).integers(0, 1 << 32, 12000, np.uint32).view(np.float32)
    usual = np.random.default_rng(2).normal(size=11988) * np.logspace(-5, 8, 11988)
    edges = [0.1, -0.5, 1e-4, 9.9999e-5, 1e7, 9999999, 1e-45, 3.4e38, 100, 0.99999994, 1e10, 0]
    positions = floats([*edges, *usual, *np.where(np.isfinite(bits), bits, 1)]).reshape(-1, 3)
    scene = named("a")
    part = scene.meshes[0].primitives[0]
    part.vertices.positions, part.vertices.uv_sets = positions, []
    part.triangles = np.arange(len(positions) // 3 * 3).reshape(-1, 3)
    text = re.search(r"positions-array[^>]*>([^<]*)", dae(scene).data.decode())[1]
    assert text.startswith("0.1 -0.5 ")
    assert np.array_equal(floats(list(map(float, text.split()))), positions[part.triangles].ravel())


@pytest.mark.parametrize("layout", ["flat", "lods"])
@pytest.mark.parametrize("interpolation", ["linear", "step", "hermite"])
def test_skins_and_clips_pose_the_same(dae, interpolation, layout):
    scene = edits.waving(interpolation)
    back, losses, _ = dae(scene, layout=layout)
    assert losses == ""
    clips = [[(c.name, c.duration, c.cyclic) for c in each.animations] for each in (back, scene)]
    assert clips[0] == clips[1]
    tolerance = 0.3 if interpolation == "hermite" else 0.02
    for clip in "wave", "grow":
        for time in 0, 0.3, 0.5, 0.99, 1.5:
            assert_same_faces(faces(back, 0, clip, time), faces(scene, 0, clip, time), tolerance)


def test_pycollada_finds_the_skin_and_its_weights(dae):
    (skin,) = collada.Collada(io.BytesIO(dae(edits.waving()).data)).controllers
    assert skin.vcounts.tolist() == [3, 3, 3, 1]
    np.testing.assert_allclose(skin.weights.data.ravel()[:3] * 6, [1, 2, 3], rtol=1e-6)


def test_animated_instances_all_move(dae):
    scene = edits.forest()
    slide = Channel("translation", 1, floats([0, 1]), floats([[0, 0, 0], [3, 0, 0]]))
    scene.animations = [Animation("slide", channels=[slide])]
    assert_same_faces(faces(dae(scene).scene, 0, 0, 0.5), faces(scene, 0, 0, 0.5))


def test_skinned_instances_keep_their_rest_pose(dae):
    scene = edits.waving()
    scene.nodes[4].instances = np.array([moved(), moved(5)])
    back, losses, _ = dae(scene)
    assert_same_faces(faces(back), faces(scene))
    assert "instances lose their skins: 'body'" in losses


def test_channels_that_move_no_node_are_losses(dae):
    scene = named("a")
    times = floats([0, 1])
    blink = [Channel("visibility", 0, times, times), Channel("scale", None, times, np.ones((2, 3)))]
    scene.animations = [Animation("blink", 1, channels=blink)]
    back, losses, _ = dae(scene)
    assert back.animations == []
    assert all(loss in losses for loss in ("visibility channels", "another file", "move no node"))


def test_skins_on_one_skeleton_with_nodes_between_its_joints(dae):
    scene = edits.waving()
    scene.nodes[0].matrix = edits.SHEARED
    scene.meshes.append(edits.wedge(joints=np.zeros((4, 1), int), weights=np.ones((4, 1))))
    scene.meshes[2].primitives += edits.wedge(size=2).primitives
    scene.skins = [Skin("ends", [0, 2, 2], scene.skins[0].inverse_binds)]
    scene.nodes += [Node("glove", parent=0, mesh=2, skin=0), Node("cuff", parent=1, mesh=1)]
    scene.animations.append(
        Animation("", channels=[Channel("scale", 6, floats([0]), np.ones((1, 3)))])
    )
    back, _, data = dae(scene)
    assert b'name="arm" sid="node1" type="JOINT"' in data
    assert_same_faces(faces(back, 0, 0, 0.5), faces(scene, 0, 0, 0.5), 0.02)


@pytest.mark.parametrize("bare_buffers", [1, 3])
@pytest.mark.parametrize("weights", [None, np.zeros((4, 1))])
def test_unweighted_buffers_of_a_mirrored_skin_face_the_same_way(dae, weights, bare_buffers):
    scene = edits.waving()
    scene.nodes[4].matrix = edits.MIRRORED
    scene.meshes[0] = edits.wedge(joints=np.zeros((4, 1), int), weights=np.ones((4, 1)))
    scene.meshes[0].primitives += edits.wedge(
        joints=np.ones((4, 1), int), weights=np.ones((4, 1)), size=9
    ).primitives
    joints = None if weights is None else weights.astype(int)
    for size in range(2, 2 + bare_buffers):
        scene.meshes[0].primitives += edits.wedge(
            None, size, joints=joints, weights=weights
        ).primitives
    assert_same_faces(faces(dae(scene).scene), faces(scene))


def test_compiled_shape_that_would_hide_it_is_reported(dae, saved):
    assert dae(named("a")).losses == ""
    saved(named("a"), ".cdae")
    assert dae(named("a")).losses.endswith("so move or delete: 'shape.cdae'")


def test_clip_without_length_and_part_in_two_runs_of_one_material(dae):
    scene = named("a", "b", materials=[Material("paint")])
    scene.meshes[0].primitives = [*edits.wedge(0).primitives, *edits.wedge(0, 2).primitives]
    scene.animations = [
        Animation(name, channels=[Channel("translation", node, floats([0]), floats([[1, 2, 3]]))])
        for node, name in enumerate(["left", "right"])
    ]
    back, _, data = dae(scene)
    assert data.count(b"<instance_material ") == 2
    assert_same_faces(faces(back, 0, "right", 0), faces(scene, 0, "right", 0))


def test_white_space_and_the_last_characters_of_xml_stay(dae):
    name = "a\nb\rc\ufffd\uff21d"
    back, losses, _ = dae(named(name))
    assert (objects(back)[0][0], losses) == (name, "")


def test_numbers_that_are_not_finite_become_zero(dae):
    scene = named("a")
    scene.meshes[0] = edits.wedge(uv_sets=[floats([[np.nan, 0.5], [np.inf, 0.5]] * 2)])
    assert dae(scene).scene.flatten().uvs.tolist() == [[0, 0.5]] * 4


def test_animated_object_moves_in_every_lod(dae, saved):
    scene = saved(with_lods("wall"), ".cdae").scene
    slide = Channel("translation", 0, floats([0, 1]), floats([[0, 0, 0], [3, 0, 0]]))
    scene.animations = [Animation("slide", 1, channels=[slide])]
    assert_same_faces(faces(dae(scene).scene, 1, 0, 1), faces(scene, 1, 0, 1))


@pytest.mark.parametrize("index", [0, 1])
def test_base_that_moves_its_meshes_stays_in_a_flat_file(dae, index):
    scene = dae(with_lods("wall")).scene
    scene.nodes[index].matrix = moved(4)
    back = dae(scene, layout="flat").scene
    assert [each[:2] for each in objects(back)] == [("wall", 2)]
    assert_same_faces(faces(back), faces(scene))
