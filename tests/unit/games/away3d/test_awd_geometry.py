"""AWD: stored geometry, primitives and the scene graph."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders.awd import Awd, Property, encode_mesh
from tests.builders.awd.samples import NORMALS, POSITIONS, TRIANGLES, UVS, triangle
from tests.builders.awd.writer import moved, turned

PLANE, CUBE, SPHERE, CYLINDER, CONE, CAPSULE, TORUS = range(1, 8)


def load(file):
    return shapeio.load(file.encode())


def load_part(part, wide=0, **lists):
    file = Awd(wide=wide)
    file.geometry("shape", part, **lists)
    return load(file).meshes[0].primitives[0]


def load_primitive(kind, properties=None):
    file = Awd()
    file.primitive("shape", kind, properties=properties)
    return load(file).meshes[0].primitives[0]


@pytest.mark.parametrize("counts_properties", [False, True])
@pytest.mark.parametrize("declared", [None, (11, 6), (4, 2)])
def test_declared_types_and_sizes_of_each_writer(declared, counts_properties):
    triangles = [[0, 1, 2], [2, 1, 0]]  # twelve bytes, like one triangle of 32-bit indices
    part = load_part(
        triangle(
            triangles=triangles,
            normals=NORMALS,
            tangents=NORMALS[:, ::-1],
            declared=declared,
            properties={50: b"some bytes"},
            size_counts_properties=counts_properties,
        )
    )
    assert (part.positions.dtype, part.triangles.dtype) == (np.float32, np.uint16)
    assert part.triangles.tolist() == triangles
    assert_array_equal(
        np.hstack([part.normals, part.tangents]), np.hstack([NORMALS, NORMALS[:, ::-1]])
    )
    assert part.extras == {"property_50": b"some bytes"}


def test_wide_data_keeps_its_precision():
    part = load_part(triangle(positions=POSITIONS + 0.1), wide=2)
    assert_array_equal(part.positions, POSITIONS + 0.1)


def test_32_bit_indices():
    scene = shapeio.load(encode_mesh(np.zeros((70_000, 3)), [[0, 1, 69_999]]))
    assert scene.meshes[0].primitives[0].triangles.tolist() == [[0, 1, 69_999]]


def test_index_outside_the_vertices_is_corrupt():
    with pytest.raises(shapeio.CorruptError, match="index outside"):
        shapeio.load(encode_mesh(POSITIONS, [[0, 1, 3]]))


@pytest.mark.parametrize("kind", [8, 30])
def test_second_uvs_come_second_wherever_they_are_stored(kind):
    part = load_part(triangle(first_streams=[(kind, UVS * 2)]))
    assert_array_equal(part.uv_sets, [UVS, UVS * 2])


def test_repeated_uv_stream_is_another_set():
    assert_array_equal(load_part(triangle(first_streams=[(3, UVS * 2)])).uv_sets, [UVS * 2, UVS])


def test_odd_streams_are_kept_or_reported():
    file = Awd()
    odd = triangle(first_streams=[(9, [1.0])], normals=NORMALS[:2], triangles=[0, 1, 2, 0])
    file.geometry("shape", odd, triangle(positions=None, uvs=None))
    scene = load(file)
    first, second = scene.meshes[0].primitives
    assert first.vertices.extras["stream_9"].tobytes() == np.float32(1).tobytes()
    assert (first.normals, first.triangles.tolist(), len(second.triangles)) == (None, TRIANGLES, 0)
    expected = ["stream 9", "last 2 bytes of stream 2", "part 1 has no positions", "normals"]
    assert all(words in text for words, text in zip(expected, scene.warnings, strict=True))


@pytest.mark.parametrize(
    ("of_geometry", "of_part", "scale"),
    [
        ({1: 2.0, 2: 3.0}, None, [2, 3]),
        ({1: 2.0, 2: 3.0}, {1: 2.0, 2: 3.0}, [2, 3]),
        (None, {2: 4.0}, [1, 4]),
        ({1: np.full(16, 5)}, None, [1, 1]),  # a bind-shape matrix
    ],
)
def test_uv_scale(of_geometry, of_part, scale):
    assert_array_equal(
        load_part(triangle(properties=of_part), properties=of_geometry).uvs, UVS * scale
    )


def test_instances_share_geometry_and_keep_their_materials():
    file = Awd()
    geometry = file.geometry("shape", triangle(), triangle(), triangle())
    red, blue = file.material("red"), file.material("blue")
    for materials in ([red, blue], [blue, 0, red], [], [red]):
        file.mesh("instance", geometry, materials)
    scene = load(file)
    assert (len(scene.meshes), scene.warnings) == (1, [])
    assert [scene.materials_of(node) for node in scene.nodes] == [
        [0, 1, 1],
        [1, None, 0],
        [None] * 3,
        [0] * 3,
    ]


@pytest.mark.parametrize(
    ("kind", "properties", "triangle_count", "size", "volume"),
    [
        (PLANE, {101: 4.0, 102: 2.0, 301: 3, 302: 2}, 12, [4, 0, 2], 0),
        (PLANE, {701: False, 702: True}, 4, [100, 100, 0], 0),
        (CUBE, {101: 1.0, 102: 2.0, 103: 3.0, 301: 2, 302: 3, 303: 4}, 104, [1, 2, 3], 6),
        (SPHERE, {101: 1.0, 301: 64, 302: 64}, 8064, [2, 2, 2], 4 / 3 * np.pi),
        (CYLINDER, {101: 1.0, 102: 2.0, 103: 3.0, 301: 64, 302: 2}, 384, [4, 3, 4], 7 * np.pi),
        (CYLINDER, {101: 1.0, 102: 1.0, 103: 3.0, 301: 64, 703: False}, 256, [2, 2, 3], 3 * np.pi),
        (CONE, {101: 1.0, 102: 3.0, 301: 64}, 192, [2, 3, 2], np.pi),
        (CAPSULE, {101: 1.0, 102: 3.0, 301: 64, 302: 64}, 8192, [2, 5, 2], 13 / 3 * np.pi),
        (TORUS, {101: 3.0, 102: 1.0, 301: 64, 302: 64}, 8192, [8, 2, 8], 6 * np.pi**2),
    ],
)
def test_primitives_are_closed_and_face_outward(kind, properties, triangle_count, size, volume):
    part = load_primitive(kind, properties)
    assert len(part.triangles) == triangle_count
    assert_allclose(part.positions.max(0), np.divide(size, 2), rtol=1e-3)
    assert_allclose(part.positions.min(0), np.divide(size, -2), rtol=1e-3)
    a, b, c = part.positions[part.triangles.T].astype(float)
    faces = np.cross(b - a, c - a)
    assert (a * faces).sum() / 6 == pytest.approx(volume, rel=1e-2)
    areas = np.linalg.norm(faces, axis=1)
    agreement = (part.normals[part.triangles.T] * faces).sum(-1)
    assert (agreement >= 0.99 * areas).all()
    assert_allclose(np.linalg.norm(part.normals, axis=1), 1, rtol=1e-6)
    assert (part.uvs.min(), part.uvs.max()) == (0, 1)


@pytest.mark.parametrize(
    ("kind", "properties", "triangle_count"),
    [
        (SPHERE, None, 352),
        (CAPSULE, None, 448),
        (TORUS, None, 256),
        (CYLINDER, {701: False}, 48),
        (CYLINDER, {102: 0.0, 701: False}, 32),
        (CONE, {701: False}, 32),
        (PLANE, {301: Property("u2", 0)}, 2),
    ],
)
def test_primitive_defaults_and_open_ends(kind, properties, triangle_count):
    assert len(load_primitive(kind, properties).triangles) == triangle_count


@pytest.mark.parametrize(
    ("kind", "properties", "position", "normal", "uv"),
    [
        (PLANE, {110: 3.0}, (50, 0, -50), (0, 1, 0), (3, 1)),
        (PLANE, {701: False}, (-50, 50, 0), (0, 0, -1), (0, 0)),
        (CUBE, None, (-50, 50, -50), (0, 0, -1), (1 / 3, 1 / 2)),
        (CUBE, None, (50, -50, 50), (1, 0, 0), (1, 1)),
        (CUBE, None, (50, -50, 50), (0, -1, 0), (1 / 3, 1 / 2)),
        (CUBE, {701: False}, (50, 50, 50), (0, 0, 1), (0, 0)),
        (SPHERE, None, (0, 0, 50), (0, 0, 1), (0.25, 0.5)),
        (CYLINDER, None, (0, 50, 50), (0, 0, 1), (0.25, 0)),
        (CYLINDER, None, (-50, 50, 0), (0, 1, 0), (1, 0.5)),
        (CYLINDER, None, (-50, -50, 0), (0, -1, 0), (0, 0.5)),
        (TORUS, None, (0, -50, 50), (0, -1, 0), (0.25, 0.25)),
    ],
)
def test_primitive_uvs(kind, properties, position, normal, uv):
    part = load_primitive(kind, properties)
    vertices = np.hstack([part.positions, part.normals])
    (index,) = np.flatnonzero(np.isclose(vertices, [*position, *normal], atol=1e-4).all(1))
    assert_allclose(part.uvs[index], uv, atol=1e-6)


@pytest.mark.parametrize("kind", range(1, 8))
@pytest.mark.parametrize("segments", [Property("u2", 65535), 2**32 - 1])
def test_huge_primitive_exceeds_a_limit(kind, segments):
    with pytest.raises(shapeio.LimitError, match="generated_triangles"):
        load_primitive(kind, {301: segments, 302: segments})


def test_raised_limit_cannot_overflow_the_indices():
    file = Awd()
    file.primitive("vast", PLANE, properties={301: 1 << 17, 302: 1 << 17})
    with pytest.raises(shapeio.UnsupportedError, match="32 bits"):
        shapeio.load(file.encode(), limits=shapeio.Limits(generated_triangles=1 << 62))


def test_primitive_is_described_with_its_defaults():
    file = Awd()
    file.primitive("ball", SPHERE, properties={101: 2.0})
    file.primitive("teapot", 8)
    scene = load(file)
    described = scene.meshes[0].extras["primitive"]
    assert (described["type"], described["radius"], described["segments_w"]) == ("sphere", 2, 16)
    assert scene.meshes[1].primitives == []
    assert "type 8 is unknown" in scene.warnings[0]


def test_matrices_keep_shear_and_take_in_the_pivot():
    sheared = moved(1, 2, 3)
    sheared[0, 1] = 0.5
    file = Awd()
    file.container("sheared", matrix=sheared)
    file.container("door", matrix=turned("z", 90) @ np.diag([2, 2, 2, 1]), properties={1: 1.0})
    file.container("mirror", matrix=np.diag([1, 1, -1, 1]), properties={1: 1.0, 3: 1.0})
    first, door, mirror = load(file).nodes
    assert_allclose(mirror.translation, 0, atol=1e-6)
    assert_array_equal(first.matrix, sheared)
    assert_allclose(door.translation, [1, -1, 0], atol=1e-6)


def test_scene_block_is_a_root_and_hiding_is_inherited():
    file = Awd()
    scene_block = file.container("scene", parent=99, type_number=21, properties={4: False})
    file.container("child", scene_block)
    scene = load(file)
    assert [(node.parent, node.visible) for node in scene.nodes] == [(None, False), (0, False)]
    assert scene.warnings == []


def world_direction(scene):
    (index,) = [i for i, node in enumerate(scene.nodes) if node.light is not None]
    return scene.pose().world_matrices[index, :3, :3] @ scene.lights[0].direction


@pytest.mark.parametrize(
    ("matrix", "properties", "direction"),
    [
        (turned("y", 30), None, [0, -(0.5**0.5), 0.5**0.5]),
        (turned("y", 30), {21: 3.0, 22: -4.0, 23: 0.0}, [0.6, -0.8, 0]),
        (turned("y", 90), {21: 1.0}, [1, 0, 0]),  # libawd leaves out zeros
        (np.zeros((4, 4)), {22: 0.0, 23: 0.0}, [0, 0, 1]),
    ],
)
def test_direction_of_a_light(matrix, properties, direction):
    file = Awd()
    file.light("sun", 2, 0, matrix, properties=properties)
    assert_allclose(world_direction(load(file)), direction, atol=1e-6)


def test_point_light_with_shadow_mapper_and_picker():
    file = Awd()
    properties = {2: 40.0, 3: 0xFF8000, 5: 0.5, 9: Property("u1", 4), 10: Property("u1", 3)}
    bulb = file.light("bulb", 1, properties=properties)
    file.light_picker("all", [bulb])
    scene = load(file)
    (light,) = scene.lights
    assert (light.kind, light.range, light.intensity) == ("point", 40, 0.5)
    assert light.color == pytest.approx((1, 0.2159, 0), abs=1e-4)
    assert (light.extras["shadow_mapper"], light.extras["depth_map_size"]) == (
        "cube_map",
        "1024x1024",
    )
    assert scene.extras["light_pickers"] == [{"block": 2, "name": "all", "lights": [bulb]}]


def test_command_moves_a_light_without_adding_one():
    file = Awd()
    sun = file.light("sun", 2)
    rig = file.container("rig", matrix=turned("z", 90))
    command = file.command(1, {1: sun}, file.placement("sun", rig, turned("x", 90)))
    file.container("flare", command)
    scene = load(file)
    assert [(n.name, n.parent) for n in scene.nodes] == [("rig", None), ("sun", 0), ("flare", 1)]
    assert_allclose(world_direction(scene), [1, 0, 0], atol=1e-6)


def test_command_copies_an_instance():
    file = Awd()
    geometry = file.geometry("shape", triangle())
    file.mesh("bare", geometry)
    original = file.mesh("painted", geometry, [file.material("paint")])
    file.command(2, {1: original, 2: file.container("shelf", matrix=moved(y=5))})
    scene = load(file)
    copy = scene.nodes[-1]
    assert (copy.name, copy.mesh, copy.parent, scene.materials_of(copy)) == ("painted", 0, 2, [0])


@pytest.mark.parametrize(
    ("lens", "properties", "expected"),
    [
        (5001, {101: 90.0}, {"kind": "perspective", "fov": np.pi / 2}),
        (5002, None, {"kind": "orthographic", "height": 500}),
        (
            5003,
            {101: 0.0, 102: 8.0, 103: -1.0, 104: 3.0},
            {"height": 4, "aspect": 2, "shift": (1, 0.25)},
        ),
    ],
)
def test_lenses(lens, properties, expected):
    file = Awd()
    file.camera("eye", lens, properties, properties={101: 2.0})
    (camera,) = load(file).cameras
    assert {name: getattr(camera, name) for name in expected} == expected
    assert (camera.near, camera.far, camera.direction, camera.up) == (2, 3000, (0, 0, 1), (0, 1, 0))


def test_projector_is_narrow_in_a_wide_file():
    file = Awd(wide=7)
    file.projector("slide", file.texture("image", "a.png"), 1.5, 30)
    assert load(file).nodes[0].extras["projector"] == {"texture": 1, "aspect_ratio": 1.5, "fov": 30}
