"""Keys, transforms, flattening and axis conversion, on scenes built by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from shapeio import Animation, Axes, Channel, Mesh, Node, Primitive, Scene, Skin, Vertices
from tests.builders import awd, bdae, cdae

HALF = 0.5**0.5
CORNERS = np.identity(3, np.float32)


def channel(path, times, values, interpolation="linear"):
    return Channel(
        path, 0, np.array(times, np.float32), np.array(values, np.float32), interpolation
    )


def triangle_scene(matrix=None, **attributes):
    vertices = Vertices(CORNERS, **{"normals": np.full((3, 3), 3**-0.5, np.float32)} | attributes)
    part = Primitive(vertices, np.array([[0, 1, 2]], np.uint16))
    node = Node(mesh=0, matrix=np.identity(4) if matrix is None else matrix)
    return Scene(nodes=[node], meshes=[Mesh(primitives=[part])])


def face_normals(flat):
    a, b, c = np.moveaxis(flat.positions[flat.triangles].astype(float), 1, 0)
    return np.cross(b - a, c - a)


@pytest.mark.parametrize(
    ("interpolation", "expected"),
    [("step", [0, 0, 8, 2, 2]), ("linear", [0, 2, 8, 2, 2]), ("hermite", [0, 1.25, 8, 2, 2])],
)
def test_interpolation_holds_the_ends_and_jumps_at_a_repeated_time(interpolation, expected):
    keys = channel("visibility", [1, 2, 3, 3], [0, 8, 8, 2], interpolation)
    assert_allclose(keys.sample(np.array([-5, 1.25, 2, 3, np.inf])), expected)
    assert keys.sample(-np.inf) == 0


def test_a_step_key_is_reached_at_its_decimal_time():
    assert channel("visibility", [0, 0.1], [0, 1], "step").sample(0.1) == 1


@pytest.mark.parametrize("sign", [1, -1])
def test_rotation_takes_the_shorter_arc_at_even_speed(sign):
    keys = channel("rotation", [0, 3], [(0, 0, 0, 1), (0, 0, sign * HALF, sign * HALF)])
    assert_allclose(keys.sample(1), (0, 0, np.sin(np.pi / 12), np.cos(np.pi / 12)), atol=1e-6)


def test_decompose_undoes_compose_also_for_mirrored_and_flat_matrices():
    random = np.random.default_rng(1)
    scales = random.uniform(0.1, 3, (300, 3)) * random.choice([-1, 1], (300, 3))
    scales[:30, 1] = 0
    matrices = shapeio.compose(random.normal(size=(300, 3)), random.normal(size=(300, 4)), scales)
    assert_allclose(shapeio.compose(*shapeio.decompose(matrices)), matrices, atol=1e-12)


def test_shear_survives_in_a_node_that_the_clip_does_not_move():
    sheared = np.identity(4)
    sheared[0, 1] = 2
    scene = triangle_scene(sheared)
    scene.animations = [Animation(channels=[channel("visibility", [0], [0])])]
    assert_array_equal(scene.flatten(animation=0).positions[1], (2, 1, 0))


@pytest.mark.parametrize("is_skinned", [False, True])
def test_a_mirrored_and_stretched_instance_still_faces_outward(is_skinned):
    influences = {"joints": np.zeros((3, 1), np.uint8), "weights": np.ones((3, 1), np.float32)}
    scene = triangle_scene(np.diag([-2.0, 1, 3, 1]), **influences)
    if is_skinned:
        scene.skins, scene.nodes[0].skin = [Skin("", [0], np.identity(4)[None])], 0
    flat = scene.flatten()
    (normal,) = face_normals(flat)
    assert_allclose(flat.normals[0], normal / np.linalg.norm(normal), atol=1e-6)
    assert normal @ flat.positions[0] > 0


def test_weights_are_normalised_and_a_vertex_without_any_follows_its_node():
    weights = np.array([[2, 6], [0, 0], [np.nan, 1]], np.float32)
    scene = triangle_scene(joints=np.array([[0, 1]] * 3, np.uint16), weights=weights)
    moves = shapeio.compose(4 * np.identity(3), np.array([[0, 0, 0, 1]] * 3), np.ones((3, 3)))
    scene.nodes = [
        Node(matrix=moves[0]),
        Node(matrix=moves[1]),
        Node(matrix=moves[2], mesh=0, skin=0),
    ]
    scene.skins = [Skin("", [0, 1], np.array([np.identity(4)] * 2))]
    assert_allclose(scene.flatten().positions - CORNERS, [(1, 3, 0), (0, 0, 4), (0, 4, 0)])


def test_a_scene_made_wrongly_by_hand_raises():
    scene = triangle_scene(joints=np.full((3, 1), 9, np.uint8), weights=np.ones((3, 1), np.float32))
    scene.skins, scene.nodes[0].skin = [Skin("", [0], np.identity(4)[None])], 0
    with pytest.raises(ValueError, match="joint that the skin lacks"):
        scene.flatten()
    scene.meshes[0].primitives[0].vertices.weights = np.ones((2, 1), np.float32)
    with pytest.raises(ValueError, match="do not fit"):
        scene.flatten()
    scene.nodes[0].parent = 0
    with pytest.raises(ValueError, match="parent must come before"):
        scene.flatten()


@pytest.mark.parametrize("kind", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"])
def test_indices_made_by_hand_may_be_of_any_integer_type(kind, tmp_path):
    scene = triangle_scene(
        joints=np.broadcast_to(np.zeros(2, kind), (3, 2)),
        weights=np.broadcast_to([0.5, 0.5], (3, 2)),
    )
    scene.meshes[0].primitives[0].triangles = np.array([[0, 1, 2]], kind)
    assert_array_equal(scene.bounds(), [(0, 0, 0), (1, 1, 1)])
    scene.skins, scene.nodes[0].skin = [Skin("", [0], np.diag([2.0, 2, 2, 1])[None])], 0
    assert_array_equal(scene.flatten().positions, 2 * CORNERS)
    assert_array_equal(scene.bounds(), [(0, 0, 0), (2, 2, 2)])
    assert scene.thumbnail(16).pixels.any()
    scene.save(tmp_path / "a.dae")
    assert_allclose(shapeio.load(tmp_path / "a.dae").bounds()[1].max(), 2)


def test_a_lod_is_not_given_by_its_name():
    with pytest.raises(TypeError, match=r"a number or one of scene\.lods, not 'detail2'"):
        triangle_scene().flatten("detail2")


def test_a_shared_buffer_is_flattened_once_and_stays_shared():
    scene = triangle_scene()
    first = scene.meshes[0].primitives[0]
    scene.meshes[0].primitives.append(Primitive(first.vertices, first.triangles, material=0))
    flat = scene.flatten()
    assert (len(flat.positions), flat.materials.tolist()) == (3, [-1, 0])
    assert len(scene.converted().meshes[0].vertex_buffers) == 1


def test_unknown_lods_and_clips_say_what_there_is():
    scene = shapeio.load(cdae.encode(cdae.samples.arm()))
    with pytest.raises(IndexError, match="2 visible LODs"):
        scene.flatten(lod=2)
    with pytest.raises(KeyError, match="bend"):
        scene.flatten(animation="walk")


@pytest.mark.parametrize(
    ("axes", "up", "expected"),
    [
        (Axes("Y", "right"), "Z", (1, -3, 2)),
        (Axes("Z", "right"), "Y", (1, 3, -2)),
        (Axes("Y", "left", "cw"), "Z", (1, 3, 2)),
        (Axes("Y", "left", "cw"), "Y", (1, 2, -3)),
    ],
)
def test_conversion_permutes_the_axes(axes, up, expected):
    scene = triangle_scene(shapeio.compose((0, 2, 3), (0, 0, 0, 1), (1, 1, 1)))
    scene.axes = axes
    converted = scene.converted(up=up)
    assert converted.axes == Axes(up)
    assert_array_equal(converted.flatten().positions[0], expected)
    assert_array_equal(scene.flatten().positions[0], (1, 2, 3))


SEEDS = {f"{m.__name__} {n}": d for m in (awd, bdae, cdae) for n, d in m.seeds().items()}


@pytest.mark.parametrize("name", SEEDS)
def test_posing_and_conversion_commute(name):
    scene = shapeio.load(SEEDS[name])
    probe = triangle_scene()
    probe.axes = scene.axes
    for up in "YZ":
        basis = probe.converted(up).flatten().positions
        facing = np.linalg.det(basis) * (-1 if scene.axes.front_face == "cw" else 1)
        for clip in [None, *range(len(scene.animations))]:
            old, new = (s.flatten(animation=clip, time=0.13) for s in (scene, scene.converted(up)))
            size = np.abs(old.positions).max(initial=1)
            assert_allclose(new.positions, old.positions @ basis, atol=1e-5 * size)
            assert_allclose(new.normals, old.normals @ basis, atol=1e-4)
            assert_allclose(
                face_normals(new), facing * face_normals(old) @ basis, atol=1e-4 * size**2
            )


def test_flipping_v_keeps_tangent_frames_and_uv_transforms_true():
    uvs = np.array([(0.1, 0.2), (0.5, 0.9), (0.3, 0.4)], np.float32)
    scene = triangle_scene(uv_sets=[uvs], tangents=np.array([(1, 0, 0, 1)] * 3, np.float32))
    scene.materials = [shapeio.Material(uv_transform=(1, 2, 3, 4, 5, 6))]
    flipped = scene.converted(up="Y", uv_origin="bottom-left")

    def transformed(each):
        rows = np.reshape(each.materials[0].uv_transform, (3, 2))
        return each.meshes[0].primitives[0].uvs @ rows[:2] + rows[2]

    assert_allclose(transformed(flipped), transformed(scene) * (1, -1) + (0, 1), atol=1e-6)
    assert flipped.meshes[0].primitives[0].tangents[0, 3] == -1


def test_clips_times_copies_of_a_joint_are_limited():
    scene = Scene(nodes=[Node(id="hip") for _ in range(50)])
    scene.skins = [Skin(joints=list(range(50)), inverse_binds=np.zeros((50, 4, 4)))]
    scene.location = shapeio.Location("model", limits=shapeio.Limits(elements=120))
    keys = channel("translation", [0], [(1, 0, 0)])
    keys.target_id = "hip"
    clips = Scene(animations=[Animation(channels=[keys])] * 2)
    assert [len(clip.channels) for clip in scene.attach(clips)] == [50, 50]
    with pytest.raises(shapeio.LimitError, match="elements=120"):
        scene.attach(clips)
    assert len(scene.animations) == 2
