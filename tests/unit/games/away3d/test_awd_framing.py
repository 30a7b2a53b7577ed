"""AWD: the header, compression, layouts, block chain and extensions."""

import gc
import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shapeio
from tests.builders.awd import Awd, attribute, blob, encode_mesh, seeds
from tests.builders.awd.framing import STREAMING
from tests.builders.awd.samples import POSITIONS, TRIANGLES, character, triangle

SEEDS = seeds()

VARIANTS = {
    "plain": character().encode(),
    "2.0 with false precision flags": character(version=(2, 0)).encode(flags=0x06),
    "editor flags": character().encode(flags=0xF0),
    "early, zlib": character(early=True).encode("zlib"),
    "wide by block flags": character(wide=7, wide_flags_in="blocks").encode(),
    "wide matrices": character(wide=1).encode(),
    "wide geometry": character(wide=2).encode(),
    "wide properties": character(wide=4).encode(),
    "draft lzma in blocks": character(block_compression="draft-lzma").encode(),
    "AWDc with ordinary matrices": character(version=b"c\1").encode("zlib"),
    "AWDc with wide matrices": character(version=b"c\1", wide=1).encode("zlib"),
    **{name: SEEDS[name] for name in SEEDS if "zlib" in name or "lzma" in name},
    **{name: SEEDS[name] for name in ("2.0", "early", "wide", "darkorbit")},
}


@pytest.mark.parametrize("name", VARIANTS)
def test_every_variant_gives_the_same_scene(name):
    scene = shapeio.load(VARIANTS[name])
    assert scene.warnings == []
    assert scene.axes == shapeio.Axes("Y", "left", "cw", "top-left")
    assert_allclose(scene.flatten().positions, np.add(POSITIONS, [10, 0, 3]))
    bent = scene.flatten(animation=scene.animations[0], time=0.5)
    assert_allclose(bent.positions, [[10, 0, 3], [9, 1, 3], [11, 0, 3]], atol=1e-6)
    assert scene.materials[0].base_color[3] == 0.5
    assert scene.nodes[0].extras["attributes"] == {"urn:game": {"team": "red"}}


@pytest.mark.parametrize(
    ("name", "version", "layout", "compression"),
    [
        ("early", "2.0", "early", "none"),
        ("darkorbit", "2.1", "darkorbit", "zlib"),
        ("draft-lzma", "2.1", "standard", "lzma"),
    ],
)
def test_header_is_described(name, version, layout, compression):
    scene = shapeio.load(SEEDS[name])
    assert (scene.format, scene.version) == ("awd", version)
    assert (scene.extras["layout"], scene.extras["compression"]) == (layout, compression)


def test_block_table_locates_each_payload():
    file = Awd()
    file.add(200, b"first", namespace=3)
    file.add(201, b"second!", namespace=3, block_id=9)
    data = file.encode()
    table = shapeio.load(data).extras["blocks"]
    assert table[["id", "namespace", "type"]].tolist() == [(1, 3, 200), (9, 3, 201)]
    assert [data[at : at + n] for at, n in table[["offset", "size"]].tolist()] == [
        b"first",
        b"second!",
    ]


def test_arrays_and_images_are_views_that_outlive_the_scene():
    data = character().encode()
    scene = shapeio.load(data)
    part = scene.meshes[0].primitives[0]
    views = [part.positions, part.triangles, part.weights, np.asarray(scene.images[0].data)]
    assert all(np.shares_memory(view, np.frombuffer(data, np.uint8)) for view in views)
    assert not any(view.flags.writeable for view in views)
    del scene, part, data
    gc.collect()
    assert_array_equal(views[0], POSITIONS)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"//AWDataExporter version 1.0\n", "AWD1"),
        (b"AWD\3\0" + bytes(7), "AWD3"),
        (b"AWD\0\1" + bytes(7), "0.1 prototype"),
        (b"AWD\2\1\0\0\7" + bytes(4), "compression 7"),
    ],
)
def test_relatives_are_refused_by_name(data, words):
    with pytest.raises(shapeio.UnsupportedError, match=words):
        shapeio.load(data)


@pytest.mark.parametrize("name", ["2.0", "early", "zlib", "lzma", "draft-lzma", "darkorbit"])
def test_every_truncation_is_corrupt(name):
    for size in range(len(SEEDS[name])):
        with pytest.raises(shapeio.CorruptError):
            shapeio.load(SEEDS[name][:size])


def test_error_names_the_block_the_field_and_the_offset():
    file = Awd()
    file.add(22, bytes(10), block_id=7)
    with pytest.raises(shapeio.CorruptError, match=r"block 7 \(container\).*a matrix") as caught:
        shapeio.load(file.encode())
    assert caught.value.offset == 12 + 11 + 4


@pytest.mark.parametrize("compression", [None, "zlib", "lzma"])
@pytest.mark.parametrize("early", [False, True])
def test_trailing_bytes_are_a_warning(compression, early):
    scene = shapeio.load(character(early=early).encode(compression) + b"junk")
    assert scene.warnings == ["ignored 4 bytes after the end of the body"]
    assert len(scene.meshes) == 1


@pytest.mark.parametrize("compression", [None, "zlib", "lzma"])
def test_cut_stream_gives_its_complete_blocks(compression):
    file = character()
    file.texture("noise", np.random.default_rng(0).bytes(4000))
    scene = shapeio.load(file.encode(compression, STREAMING)[:-1000])
    assert len(scene.flatten().triangles) == len(scene.images) == 1
    assert scene.warnings == ["the stream is cut short; read its 10 complete blocks"]


def test_stream_ignores_the_stated_length():
    data = bytearray(character().encode(flags=STREAMING))
    data[8:12] = bytes(4)
    scene = shapeio.load(data)
    assert (len(scene.meshes), scene.warnings) == (1, [])


def test_references_may_point_forward():
    file = Awd()
    file.mesh("child", 3, [4], parent=2)
    file.container("parent")
    file.geometry("shape", triangle())
    file.material("paint")
    scene = shapeio.load(file.encode())
    assert [(n.name, n.parent, n.mesh) for n in scene.nodes] == [
        ("parent", None, None),
        ("child", 0, 0),
    ]
    assert (scene.materials_of(scene.nodes[1]), scene.warnings) == ([0], [])


def test_repeated_id_means_the_latest_block():
    file = Awd()
    for name in "ab":
        file.add(22, file.placement(name), block_id=5)
        file.add(22, file.placement(f"below {name}", 5), block_id=0)
    assert [node.parent for node in shapeio.load(file.encode()).nodes] == [None, 0, None, 2]


def test_bad_references_are_warnings_that_name_both_blocks():
    file = Awd()
    file.mesh("lost", 77, [file.container("node")], parent=2)
    scene = shapeio.load(file.encode())
    assert scene.warnings == [
        "block 2 (mesh 'lost'): its geometry, block 77, is not in the file",
        "block 2 (mesh 'lost'): its material cannot be block 1 (container)",
        "block 2 (mesh 'lost'): it is its own parent; made it a root",
    ]


def test_endless_warnings_exceed_a_limit():
    file = Awd()
    file.mesh("lost", 0, [99] * 500)
    with pytest.raises(shapeio.LimitError, match="number of warnings"):
        shapeio.load(file.encode(), limits=shapeio.Limits(elements=100))


def test_later_minor_version_is_read_with_a_warning():
    scene = shapeio.load(character(version=(2, 2)).encode())
    assert (scene.version, len(scene.skins)) == ("2.2", 1)
    assert scene.warnings == ["AWD 2.2 is not a known version; reading it as 2.1"]


def test_every_reference_may_be_null():
    file = Awd()
    file.mesh("mesh", 0, [0])
    file.skybox("sky", 0)
    file.light_picker("picker", [0])
    file.command(1, {1: 0})
    file.skeleton_clip("clip", [(0, 40)])
    file.uv_clip("empty", [])
    file.animator("animator", 1, file.animation_set("set", [0]), [0, 1, 4])
    file.vertex_clip("frames", 4, [(40, [POSITIONS])])
    scene = shapeio.load(file.encode())
    assert (scene.nodes[0].mesh, scene.skyboxes[0].faces) == (None, [None] * 6)
    assert [clip.channels for clip in scene.animations] == [[], [], []]


def test_user_and_unknown_blocks_are_handed_over():
    scene = shapeio.load(SEEDS["extensions"])
    assert scene.extras["unknown_blocks"] == [
        {"block": 3, "namespace": "urn:game", "type": 1, "data": b"user data"},
        {"block": 0, "namespace": "", "type": 44, "data": b"sound"},
    ]
    assert "type 44 is not in AWD 2.1" in scene.warnings[0]
    assert scene.nodes[0].extras["property_77"] == b"?"


@pytest.mark.parametrize(
    ("kind", "data", "value"),
    [
        (1, b"\xff", -1),
        (2, struct.pack("<h", -300), -300),
        (3, struct.pack("<3i", -1, 2, 3), [-1, 2, 3]),
        (4, b"\xff", 255),
        (5, b"\xff\xff", 65535),
        (6, b"\xff" * 4, 2**32 - 1),
        *((kind, struct.pack("<f", 1.5), 1.5) for kind in (7, 11)),
        *((kind, struct.pack("<d", 0.1), 0.1) for kind in (8, 12)),
        (21, b"\2", True),
        (21, b"\1\0", [True, False]),
        (22, b"\x33\x22\x11\0", 0x112233),
        (23, b"\1\0\0\0", 1),
        (31, "größe".encode(), "größe"),
        (32, b"\0\1", b"\0\1"),
        *(
            (kind, np.arange(count, dtype=code).tobytes(), list(range(count)))
            for kind, count in {41: 2, 42: 3, 43: 4, 44: 6, 45: 9, 46: 12, 47: 16, 54: 16}.items()
            for code in ("<f4", "<f8")
        ),
        (42, np.arange(9, dtype="<f4").tobytes(), [[0, 1, 2], [3, 4, 5], [6, 7, 8]]),
        (3, b"odd", b"odd"),
        (99, b"what", b"what"),
    ],
)
def test_attribute_types(kind, data, value):
    file = Awd()
    file.container("node", attributes=[attribute("key", kind, data)])
    found = shapeio.load(file.encode()).nodes[0].extras["attributes"][""]["key"]
    found = found.tolist() if isinstance(found, np.ndarray) else found
    assert (found, type(found)) == (value, type(value))


def test_one_name_can_be_in_several_namespaces():
    file = Awd()
    file.namespace(1, "urn:a")
    file.container("node", attributes=[attribute("n", 4, bytes([i]), i) for i in range(3)])
    attributes = shapeio.load(file.encode()).nodes[0].extras["attributes"]
    assert attributes == {"": {"n": 0}, "urn:a": {"n": 1}, "namespace_2": {"n": 2}}


def test_damage_in_a_list_costs_only_the_rest_of_it():
    file = Awd()
    entries = file.properties({7: True})[4:] + b"\1\0\xff\0\0\0"
    file.material("paint", entries, attributes=[attribute("kept", 31, b"yes")])
    scene = shapeio.load(file.encode())
    assert scene.materials[0].double_sided
    assert scene.materials[0].extras["attributes"] == {"": {"kept": "yes"}}
    assert "skipped the rest of its properties" in scene.warnings[0]


@pytest.mark.parametrize(
    ("payload", "encoder", "is_damaged"),
    [
        (blob(b"\2\0\3\0\0\0new"), "new", False),
        (blob(b"\2\0\3\0\0\0\3\0old") + blob(b""), "old", False),
        (b"", None, False),
        (b"\xff\xff\xff", None, True),
        (blob(b"\2\0\xff\xff\0\0"), None, True),
    ],
)
def test_metadata_never_fails_a_load(payload, encoder, is_damaged):
    file = Awd()
    file.add(255, payload)
    file.container("after")
    scene = shapeio.load(file.encode())
    assert scene.extras["metadata"][0].get("encoder_name") == encoder
    assert (scene.nodes[0].name, bool(scene.warnings)) == ("after", is_damaged)


@pytest.mark.parametrize("method", ["zlib", "lzma"])
def test_blocks_share_one_decompression_limit(method):
    file = Awd(block_compression=method)
    for _ in range(4):
        file.add(1, bytes(1000), namespace=1)
    with pytest.raises(shapeio.LimitError, match="decompressed_bytes"):
        shapeio.load(file.encode(), limits=shapeio.Limits(decompressed_bytes=3500))


def test_encoded_mesh_comes_back():
    assert_array_equal(
        shapeio.load(encode_mesh(POSITIONS, TRIANGLES)).flatten().positions, POSITIONS
    )


def overlong(file, index):
    """The file, with a length that is too great on one of its blocks."""
    file.blocks[index] = file.blocks[index][:7] + struct.pack("<I", 999) + file.blocks[index][11:]
    return file.encode("zlib")


@pytest.mark.parametrize("payload", [blob(b"\2\0\3\0\0\0Max"), b""])
def test_overlong_metadata_at_the_end_is_a_warning(payload):
    file = Awd()
    file.container("before")
    file.add(255, payload)
    scene = shapeio.load(overlong(file, 1))
    assert scene.nodes[0].name == "before"
    assert scene.warnings == ["the last block, of metadata, runs past the end of the file"]


@pytest.mark.parametrize("index", [0, 1])
def test_other_overlong_blocks_are_damage(index):
    file = Awd()
    file.metadata({2: "Max"})
    file.container("after")
    with pytest.raises(shapeio.CorruptError, match="a block needs 999 bytes"):
        shapeio.load(overlong(file, index))


@pytest.mark.parametrize("header", ["<IBBI", ">IBBI", ">IBBxI"])
def test_mixed_layouts_are_unsupported(header):
    file = Awd(version=(2, 0))
    file.blocks = [struct.pack(header, number, 0, 22, 80) + b"\1" * 80 for number in (1, 2)]
    with pytest.raises(shapeio.UnsupportedError, match="mixes the early layout"):
        shapeio.load(file.encode())
