"""Geometry, details and skins of CDAE and DTS fixtures, and what is refused."""

import struct

import msgpack
import numpy as np
import pytest
import zstandard
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders.cdae import VERSIONS, encode, packed, samples
from tests.builders.cdae.samples import CORNERS, SQUARE, single, triangle
from tests.builders.cdae.shape import (
    DECAL,
    INDEXED,
    LIST,
    SKIN,
    STRIP,
    Mesh,
    Node,
    Object,
    Shape,
    Tables,
    turn,
)

every_version = pytest.mark.parametrize("version", VERSIONS)


@every_version
def test_attributes_keep_their_order_and_type(version):
    stored = samples.square()
    scene = shapeio.load(encode(single(stored), version))
    part = scene.meshes[0].primitives[0]
    assert (scene.format, scene.version, scene.warnings) == ("cdae", str(version), [])
    assert scene.axes == shapeio.Axes("Z", "right", "cw", "top-left")
    assert_array_equal(part.positions, SQUARE)
    assert_array_equal(part.normals, stored.normals)
    assert_array_equal(part.uvs, stored.uvs)
    assert_array_equal(part.triangles, [[0, 1, 2], [2, 1, 3]])
    assert part.triangles.dtype == (np.uint32 if version >= 26 else np.uint16)
    if version >= 26:
        assert_array_equal(part.uv_sets[1], stored.second_uvs)
        assert_array_equal(part.colors, stored.colors)
    if version >= 27:
        assert_array_equal(part.tangents, stored.tangents)


@pytest.mark.parametrize("options", [{"compressed": True}, {"tolerated": True}])
def test_other_encodings_give_the_same_scene(options):
    plain, other = (shapeio.load(encode(samples.medley(), **o)) for o in ({}, options))
    assert other.warnings == []
    assert_array_equal(other.extras["bounds"], [[0.5, 0, -2], [1, 3, 4]])
    for clip in range(3):
        poses = [scene.flatten(animation=clip, time=0.5).positions for scene in (plain, other)]
        assert_array_equal(*poses)


def test_rotations_are_conjugated_and_parents_may_follow_children():
    nodes = [Node("child", 1, (1, 0, 0)), Node("parent", -1, (0, 0, 5), turn((0, 0, 1), 90))]
    scene = shapeio.load(encode(Shape(nodes, [Object("thing", 0, [triangle()])])))
    assert [node.name for node in scene.nodes] == ["parent", "child", "thing"]
    assert_allclose(scene.flatten().positions, [(0, 2, 5), (-1, 1, 5), (0, 1, 6)], atol=1e-4)


@every_version
def test_details_become_lods_of_four_kinds(version):
    scene = shapeio.load(encode(samples.medley(), version))
    kinds = [(lod.kind, lod.size) for lod in scene.lods]
    assert kinds == [("visible", 9), ("imposter", 5), ("empty", 2), ("collision", -1)]
    assert [scene.nodes[i].name for i in scene.drawn_nodes()] == ["hand", "strips"]
    (collider,) = scene.drawn_nodes(scene.lods[3])
    assert scene.nodes[collider].role == "collision"
    assert len(scene.flatten(scene.lods[1]).triangles) == 0


def test_a_node_that_only_places_its_namesake_holds_the_mesh_itself():
    scene = shapeio.load(encode(Shape([Node("door")], [Object("door", 0, [triangle()])])))
    assert [(node.name, node.mesh) for node in scene.nodes] == [("door", 0)]


@every_version
def test_strips_and_fans_are_unrolled(version):
    mesh = shapeio.load(encode(samples.medley(), version)).meshes[1]
    assert [(p.triangles.tolist(), p.material) for p in mesh.primitives] == [
        ([[0, 1, 2], [1, 3, 2], [3, 0, 1]], 0),
        ([[0, 1, 2], [0, 2, 3]], 1),
        ([[0, 1, 2]], None),
    ]
    assert len(mesh.vertex_buffers) == 1
    assert (mesh.extras["type"], mesh.extras["billboard"]) == ("sorted", "z")


@pytest.mark.parametrize("version", [24, 31])
def test_what_the_model_has_no_place_for_is_in_extras(version):
    scene = shapeio.load(encode(samples.medley(), version))
    assert scene.extras["nodes"]["parent"].tolist() == [1, -1]
    assert scene.extras["details"]["size"].tolist() == [9, 5, 2, -1]
    assert scene.extras["names"][:3] == ["hand", "base", "hand"]
    assert scene.extras["decal_meshes"][0]["indices"].tolist() == [0, 1, 2]
    assert scene.materials[1].extras["flags"] == 7
    looks = [(material.alpha_mode, material.unlit) for material in scene.materials]
    assert looks == [("opaque", False), ("blend", False), ("add", True)]


def test_the_header_is_kept_whole():
    body = packed.pack(packed.body_values(Tables(single())))
    more = {"list": [1.5, None, b"x", {"deep": -3}], "many": list(range(70000))}
    header = shapeio.load(packed.wrap(body, **more)).extras["header"]
    assert header == {"info": "shapeio", "compression": False, "bodysize": len(body)} | more


@every_version
def test_skins_follow_their_bones_in_every_lod(version):
    scene = shapeio.load(encode(samples.arm(), version))
    for lod in (0, 1):
        assert_allclose(scene.flatten(lod).positions, [(0, 0, 0), (2, 0, 0), (1, 1, 0)], atol=1e-6)
        bent = scene.flatten(lod, "bend", 2)
        assert_allclose(bent.positions, [(0, 0, 0), (1, 1, 0), (0.5, 0.5, 0)], atol=1e-4)
        assert_allclose(bent.normals[1], (-1, 0, 0), atol=1e-4)


@pytest.mark.parametrize("version", [24, 31])
def test_a_skin_also_follows_the_node_of_its_object(version):
    scene = shapeio.load(encode(samples.carried_arm(), version))
    for lod in (0, 1):
        assert_allclose(scene.flatten(lod).positions, [(0, 0, 5), (2, 0, 5), (1, 1, 5)], atol=1e-6)
        bent = scene.flatten(lod, "bend", 2).positions
        assert_allclose(bent, [(0, 3, 5), (1, 4, 5), (0.5, 3.5, 5)], atol=1e-4)


def test_each_carried_skin_follows_its_own_node():
    shape = samples.carried_arm()
    shape.objects.append(Object("cuff", 1, [shape.objects[0].meshes[0], triangle()]))
    shape.sequences[0].states, shape.sequences[0].faded = {0: [(1, 0, 0)] * 2}, [0]
    bent = shapeio.load(encode(shape)).flatten(0, "bend", 2).positions
    assert_allclose(bent[[1, 4]], [(1, 4, 5), (0, 1, 0)], atol=1e-4)


@pytest.mark.parametrize(("node", "height", "node_count"), [(0, 0, 5), (2, 5, 7)])
def test_bones_are_copied_only_below_a_node_that_is_elsewhere(node, height, node_count):
    shape = samples.carried_arm()
    shape.objects[0].node, shape.sequences = node, []
    scene = shapeio.load(encode(shape))
    assert_allclose(scene.flatten().positions[:, 2], height)
    assert len(scene.nodes) == node_count


@pytest.mark.parametrize("version", [24, 31])
def test_a_primitive_that_is_not_indexed_is_a_range_of_vertices(version):
    primitives = [(0, 3, LIST), (1, 3, LIST - INDEXED), (0, 4, STRIP - INDEXED), (3, 3, 0)]
    mesh = Mesh(SQUARE, [3, 1, 0, 2, 0, 3], primitives)
    parts = shapeio.load(encode(single(mesh), version)).meshes[0].primitives
    indexed, listed, strip, beyond_the_vertices = (part.triangles.tolist() for part in parts)
    assert (indexed, listed, strip) == ([[3, 1, 0]], [[1, 2, 3]], [[0, 1, 2], [1, 3, 2]])
    assert beyond_the_vertices == [[2, 0, 3]]


def test_a_mesh_with_only_encoded_normals_says_so():
    scene = shapeio.load(encode(single(triangle(flags=1 << 28)), 24))
    assert scene.meshes[0].primitives[0].normals is None
    assert "only encoded normals" in scene.warnings[0]


def test_plain_normals_are_used_even_where_encoded_ones_are_asked_for():
    scene = shapeio.load(encode(single(triangle(flags=1 << 28, normals=CORNERS)), 24))
    assert_array_equal(scene.meshes[0].primitives[0].normals, CORNERS)
    assert scene.warnings == []


def test_a_mesh_that_no_detail_shows_says_where_it_would_hang():
    shape = Shape([Node("a"), Node("b")], [Object("o", 1, [None, triangle(), triangle()])], [])
    assert [mesh.extras.get("node") for mesh in shapeio.load(encode(shape)).meshes] == [1, None]


@pytest.mark.parametrize("version", [19, 20, 21, 22, 23, 24])
def test_old_versions_hold_the_same_shape(version):
    scene = shapeio.load(encode(samples.walker(), version))
    (clip,) = scene.animations
    assert (scene.version, scene.warnings, clip.cyclic) == (str(version), [], True)
    assert_allclose(scene.flatten(0, clip, 2).positions[0], (0, 2, 0), atol=1e-4)
    ground = np.asarray(clip.extras.get("ground_translations", [])).tolist()
    assert ground == ([] if version in (22, 23) else [[0, 4, 0]])
    assert scene.materials[0].extras["reflection_amount"] == 1


def test_the_separate_skins_of_old_versions_are_a_warning():
    tables = Tables(single())
    tables.old_skin_count = 2
    assert "left out 2 skinned meshes" in shapeio.load(encode(tables, 22)).warnings[0]


@pytest.mark.parametrize(
    "start", [struct.pack("<BI", v, n) for v, n in [(7, 1024), (9, 128), (3, 0)]], ids=str
)
def test_a_terrain_is_not_called_a_shape(start):
    with pytest.raises(shapeio.UnsupportedError, match="terrain"):
        shapeio.load(start + bytes(1 << 18))


def frames_of_a_body(**options):
    body = packed.pack(packed.body_values(Tables(single())))
    materials = body.rindex(msgpack.packb("paint")) - 1
    compress = zstandard.ZstdCompressor(**options).compress
    return [compress(piece) for piece in (body[:9], body[9:materials], body[materials:])]


@pytest.mark.parametrize("has_sizes", [True, False])
@pytest.mark.parametrize("first", [b"", struct.pack("<II", 0x184D2A5F, 2) + b"hi"], ids=len)
def test_a_compressed_body_may_have_many_frames(first, has_sizes):
    body = first + b"".join(frames_of_a_body(write_content_size=has_sizes))
    scene = shapeio.load(packed.wrap(body, is_compressed=True) + b"padding")
    assert (scene.materials[0].name, scene.warnings) == ("paint", [])


def test_a_missing_frame_does_not_lose_the_materials_in_silence():
    frames = frames_of_a_body()
    data = packed.wrap(b"".join(frames), is_compressed=True)
    assert "has no materials" in shapeio.load(data[: -len(frames[-1])]).warnings[0]
    with pytest.raises(shapeio.CorruptError, match="zstd"):
        shapeio.load(data[:-2])


def test_a_child_skin_may_have_bind_matrices_of_its_own():
    shape = samples.arm()
    shape.objects[0].meshes[1].inverse_binds = [samples.shift(-1, 0, 7), samples.shift(0, 0, 7)]
    assert_allclose(shapeio.load(encode(shape)).flatten(lod=1).positions[:, 2], 7)


def test_a_vertex_may_have_any_number_of_weights():
    count = 11
    skin = triangle(
        kind=SKIN,
        bones=range(count),
        inverse_binds=[np.identity(4)] * count,
        influences=[(2, bone, 1 / count) for bone in range(count)] + [(0, 0, 1), (0, -1, 1)],
    )
    nodes = [Node(f"bone{i}", translation=(i, 0, 0)) for i in range(count)]
    scene = shapeio.load(encode(Shape(nodes, [Object("skin", -1, [skin])])))
    assert scene.meshes[0].primitives[0].weights.shape == (3, count)
    assert_allclose(scene.flatten().positions, [(1, 0, 0), (0, 1, 0), (5, 0, 1)], atol=1e-5)


@pytest.mark.parametrize("version", [24, 31])
def test_weights_and_bones_that_the_engine_skips_do_no_harm(version):
    shape = samples.arm()
    skin = shape.objects[0].meshes[0]
    skin.influences = [(-1, 0, 1), (99, -1, 1), (0, 99, 0), *skin.influences]
    skin.bones, skin.inverse_binds = [*skin.bones, 99], [*skin.inverse_binds, np.identity(4)]
    scene, intact = (shapeio.load(encode(each, version)) for each in (shape, samples.arm()))
    assert scene.warnings == ["skin 'sleeve': bone 2 has no node; using the first"]
    assert_array_equal(*(each.flatten(0, "bend", 2).positions for each in (scene, intact)))


def test_a_child_mesh_views_the_start_of_its_parent():
    meshes = [samples.square(), Mesh(indices=[0, 1, 2], parent=0, borrowed=3)]
    scene = shapeio.load(encode(Shape([Node("n")], [Object("o", 0, meshes)]), 24))
    parent, child = (mesh.primitives[0].positions for mesh in scene.meshes)
    assert child.shape == (3, 3)
    assert np.shares_memory(parent, child)


@pytest.mark.parametrize("version", [30, 31])
def test_the_material_list_is_optional(version):
    scene = shapeio.load(encode(single(materials=[]), version))
    assert (scene.materials, scene.warnings) == ([], [])
    assert scene.meshes[0].primitives[0].material is None


@every_version
def test_trailing_bytes_are_a_warning(version):
    (warning,) = shapeio.load(encode(single(), version) + bytes(20)).warnings
    assert "ignored 20 bytes" in warning


@pytest.mark.parametrize(
    ("name", "encoding"), [("Дверь", "utf-8"), ("Дверь", "cp1251"), ("Tür", "cp1252")]
)
def test_names_in_any_code_page(name, encoding):
    assert (
        shapeio.load(encode(single(materials=[name.encode(encoding)]), 26)).materials[0].name
        == name
    )


@pytest.mark.parametrize(
    ("mesh", "words"),
    [
        (triangle(primitives=[(0, 3, LIST | 9)]), "uses material 9"),
        (triangle(indices=[0, 1, 2, 0]), "no whole triangle"),
        (triangle(normals=CORNERS[:2]), "dropped the normals"),
        (triangle(kind=SKIN), "has no weights"),
        (triangle(material_frames=5, uvs=np.zeros((6, 2))), "2 of its 5 frames"),
    ],
)
def test_small_faults_are_repaired_with_a_warning(mesh, words):
    scene = shapeio.load(encode(single(mesh)))
    assert len(scene.flatten().triangles) == 1
    assert words in "".join(scene.warnings)


@pytest.mark.parametrize("version", [26, 31])
@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (single(triangle(indices=[0, 1, 3])), "index outside its 3 vertices"),
        (single(triangle(primitives=[(1, 3, LIST)])), "3 indices from index 1"),
        (single(triangle(primitives=[(0, 3, 0xE0000000)])), "no known kind"),
        (single(triangle(kind=9)), "unknown type 9"),
        (single(Mesh(parent=0)), "earlier meshes"),
        (Shape([], [Object("o", -1, [None, Mesh(parent=0)])]), "has no vertices"),
        (single(node=Node("loop", 0)), "its own ancestor"),
        (single(node=Node("orphan", 5)), "nodes from index 5"),
    ],
)
def test_wrong_indices_are_refused(shape, words, version):
    with pytest.raises(shapeio.CorruptError, match=words):
        shapeio.load(encode(shape, version))


@pytest.mark.parametrize("version", [15, 18, 29, 32, 99])
def test_other_versions_are_refused_by_number(version):
    with pytest.raises(shapeio.UnsupportedError, match=f"version {version};"):
        shapeio.load(struct.pack("<H", version) + encode(single())[2:])


def test_a_text_conversion_is_named():
    converted = encode(samples.medley(), 26).decode("utf-8", "replace").encode()
    with pytest.raises(shapeio.CorruptError, match="text conversion"):
        shapeio.load(converted)


def test_an_error_gives_the_field_and_the_offset():
    data = encode(single())
    cut = data.index(np.array(CORNERS, "<f4").tobytes())
    with pytest.raises(shapeio.CorruptError, match=rf"truncated.*verts.*byte {cut - 2}") as caught:
        shapeio.load(data[: cut + 5])
    assert caught.value.offset == cut - 2


def test_a_cut_before_the_material_list_is_not_taken_for_its_absence():
    data = encode(single())
    with pytest.raises(shapeio.CorruptError, match="list of materials"):
        shapeio.load(data[: data.rindex(msgpack.packb("paint")) - 1])


@pytest.mark.parametrize(
    "header", [b"\xdd\xff\xff\xff\xff", b"\xdf\xff\xff\xff\xff", b"\x91" * 99, b"\x01"]
)
def test_a_header_cannot_claim_memory(header):
    with pytest.raises(shapeio.CorruptError):
        shapeio.load(struct.pack("<HHI", 31, 124, len(header)) + header)


def test_a_mesh_may_have_fewer_frames_than_it_claims():
    shape = samples.flipbook()
    book = shape.objects[1].meshes[0]
    book.uvs, book.normals = [], CORNERS
    scene = shapeio.load(encode(shape))
    assert [morph.name for morph in scene.meshes[1].morphs] == ["frame 1", "frame 2"]
    assert "0 of its 2 frames" in scene.warnings[0]


def test_a_billboard_may_turn_about_all_axes():
    assert (
        shapeio.load(encode(single(triangle(flags=1 << 31)))).meshes[0].extras["billboard"] == "all"
    )


def test_every_decal_is_kept_with_what_it_has():
    decals = [triangle(kind=DECAL, normals=CORNERS, uvs=np.ones((3, 2))), triangle(kind=DECAL)]
    scene = shapeio.load(encode(Shape([Node("n")], [Object("scorch", 0, decals)])))
    full, bare = scene.extras["decal_meshes"]
    assert full.keys() - bare.keys() == {"normals", "uvs"}


def test_an_object_without_a_default_state_is_visible():
    tables = Tables(single())
    tables.vectors["states"] = tables.vectors["states"][:0]
    scene = shapeio.load(encode(tables))
    assert [scene.nodes[index].visible for index in scene.drawn_nodes()] == [True]


def test_a_child_of_a_skin_without_weights_stays_rigid_too():
    shape = samples.arm()
    shape.objects[0].meshes[0].influences = []
    scene = shapeio.load(encode(shape, 24))
    assert scene.skins == []
    assert "has no weights" in scene.warnings[-1]
