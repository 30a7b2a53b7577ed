"""Wrappers, packs, other versions and damaged files."""

import struct
import zipfile

import numpy as np
import pytest

import shapeio
from shapeio import CorruptError, LimitError, Limits, UnsupportedError
from tests.builders.bdae import LAYOUTS, Model, Node, Track, encode, encode_mesh, pack, seeds, wrap
from tests.builders.bdae.encoder import encode_root, root_record
from tests.builders.bdae.image import Pointer, joined
from tests.builders.bdae.layouts import Layout
from tests.builders.bdae.samples import CORNERS, TRIANGLE

each_layout = pytest.mark.parametrize("layout", LAYOUTS)
ONE = encode_mesh(CORNERS, TRIANGLE)
TWO = encode_mesh(CORNERS, TRIANGLE * 2)


def triangle_count(source):
    return len(shapeio.load(source).flatten().triangles)


def patched(data, offset, replacement):
    return data[:offset] + replacement + data[offset + len(replacement) :]


def with_roots(layout, relink):
    """A file with one node, after `relink(node, offset of its list of children)`."""
    at, root = Layout(layout), root_record(Model([Node("a")]), layout)
    node = root.fields[at(152, 172, 224)].target.fields[2 * at.pointer + 4].target
    relink(node, at(56, 68, 72))
    return encode_root(root, layout)


@pytest.mark.parametrize(
    "name", ["Little_Endian_Not_Quantized.bdae", "little_endian_quantized.bdae", "anything.bin"]
)
def test_a_wrapper_opens_whatever_the_image_is_called(name):
    assert triangle_count(wrap(ONE, name)) == 1


def test_the_unquantized_image_is_preferred():
    files = {"little_endian_quantized.bdae": TWO, "little_endian_not_quantized.bdae": ONE}
    assert triangle_count(pack(files)) == 1


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
def test_models_load_from_a_pack(tmp_path, method):
    (tmp_path / "res.bin").write_bytes(
        pack({"model/a.bdae": ONE, "model/B.bdae": wrap(TWO)}, method)
    )
    assert triangle_count(tmp_path / "res.bin/model/a.bdae") == 1
    assert triangle_count(tmp_path / "res.bin/model/b.bdae") == 2


def test_a_pack_of_several_models_is_not_taken_for_one():
    with pytest.raises(UnsupportedError, match="archive of 2 files"):
        shapeio.load(pack({"a.bdae": ONE, "b.bdae": TWO}))


def test_a_wrong_crc_is_refused():
    data = wrap(ONE)
    with pytest.raises(CorruptError, match="CRC"):
        shapeio.load(patched(data, data.index(b"shape"), b"S"))


def test_trailing_bytes_are_ignored():
    assert triangle_count(ONE + b"more") == 1


@each_layout
@pytest.mark.parametrize(
    ("number", "game"), [("868", "Iron Man 3"), ("884", "Heroes of Order"), ("123", "")]
)
def test_other_versions_are_quoted(layout, number, game):
    data = encode_mesh(CORNERS, TRIANGLE, layout=layout)
    data = patched(data, data.index(b"0,0,0,") + 6, number.encode())
    for header_size in data[8:12], struct.pack("<I", 44):
        with pytest.raises(UnsupportedError, match=f"'0,0,0,{number}'.*{game}"):
            shapeio.load(patched(data, 8, header_size))


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        (patched(ONE, 4, b"\xff\xfe"), UnsupportedError, "big-endian"),
        (
            wrap(patched(ONE, 4, b"\xff\xfe"), "big_endian_quantized.bdae"),
            UnsupportedError,
            "big-e",
        ),
        (b"OLYA" + bytes(60), UnsupportedError, "Gangstar Vegas"),
        (patched(ONE, 20, b"\1"), UnsupportedError, "linked against another file"),
        (encode(Model(), "779-32").replace(b",779", b",946"), UnsupportedError, "32-bit.*Chaos 2"),
        (ONE.replace(b",779", b",946"), CorruptError, "header does not fit"),
        (ONE[:-1], CorruptError, "truncated"),
        (b"BRES" + bytes(60), CorruptError, "byte order mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, error, cause):
    with pytest.raises(error, match=cause):
        shapeio.load(data)


@each_layout
def test_an_index_outside_the_vertices_is_corrupt(layout):
    with pytest.raises(CorruptError, match="index outside"):
        shapeio.load(encode_mesh(CORNERS, [(1, 2, 3)], layout=layout))


@each_layout
def test_a_cycle_of_nodes_is_corrupt(layout):
    data = with_roots(layout, lambda node, at: node.fields.update({at: 1, at + 4: Pointer(node)}))
    with pytest.raises(CorruptError, match="cycle"):
        shapeio.load(data)


@each_layout
@pytest.mark.parametrize("link", [0x7FFFFFF0, -0x7FFFFFF0, 0])
def test_a_link_that_leads_nowhere_is_corrupt(layout, link):
    data = with_roots(layout, lambda node, at: node.fields.update({at: 1, at + 4: link}))
    with pytest.raises(CorruptError, match="a node"):
        shapeio.load(data)


def test_shared_subtrees_are_expanded_up_to_a_limit():
    def doubling(levels):
        def relink(node, at):
            leaf = joined([node])
            for _ in range(levels):
                node.fields.update({at: 2, at + 4: Pointer(joined([leaf, leaf]))})
                leaf = joined([node])

        return with_roots("779-32", relink)

    assert len(shapeio.load(doubling(3)).nodes) == 15
    with pytest.raises(LimitError, match="elements"):
        shapeio.load(doubling(60), limits=Limits(elements=10_000))


def test_deep_nesting_meets_a_limit():
    data = encode(Model([Node("a", children=[Node("b", children=[Node("c")])])]))
    assert len(shapeio.load(data, limits=Limits(depth=3)).nodes) == 3
    with pytest.raises(LimitError, match="depth"):
        shapeio.load(data, limits=Limits(depth=2))


def test_an_absurd_angle_meets_a_limit():
    spin = Track("a-node", 9, [0, 1], [0, 1e30], base=(0, 1, 0, 0))
    with pytest.raises(LimitError, match="expanded_items"):
        shapeio.load(encode(Model(animations=[spin])))


def test_a_misfit_is_only_a_warning_where_the_layout_is_inferred():
    def with_bad_lights(layout, at):
        root = root_record(Model([Node("a")]), layout)
        root.fields.update({at: 1000, at + 4: 8})
        return encode_root(root, layout)

    assert "skipped lights" in shapeio.load(with_bad_lights("779-64", 88)).warnings[0]
    with pytest.raises(CorruptError, match="a light"):
        shapeio.load(with_bad_lights("779-32", 68))


@pytest.mark.parametrize("name", seeds())
def test_any_word_can_be_wrong(name):
    data, refusals = seeds()[name], 0
    assert shapeio.load(data).format == "bdae"
    for offset in range(0, len(data), 4):
        try:
            scene = shapeio.load(patched(data, offset, b"\xf0\xff\xff\x7f"))
        except shapeio.ShapeError:
            refusals += 1
        else:
            assert all(np.isfinite(node.matrix).all() for node in scene.nodes)
    assert refusals
