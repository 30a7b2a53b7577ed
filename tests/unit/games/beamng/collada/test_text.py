"""The file as editors and exporters save it, and as they damage it."""

import codecs
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import shapeio
from tests.builders.dae import document, element, geometry, node, primitive, shows, triangle
from tests.builders.dae.vehicle import vehicle

from .support import corners, load, warned

POSITIONS = np.arange(9000).reshape(-1, 3) / 8  # longer than a piece of the file
TEXT = document(
    geometry("g", POSITIONS, primitive("triangles", np.arange(3000))), node("Tür", shows())
)


def declaring(encoding):
    return TEXT.replace("utf-8", encoding)


def with_numbers(text):
    return document(triangle(), node("a", shows())).replace("0 0 0 1 0 0 0 1 0", text).encode()


@pytest.mark.parametrize(
    "data",
    [
        pytest.param(data, id=name)
        for name, data in {
            "bom": TEXT.encode("utf-8-sig"),
            "utf-16 declared as utf-8": TEXT.encode("utf-16"),
            "utf-16 big-endian": codecs.BOM_UTF16_BE + declaring("UTF-16").encode("utf-16-be"),
            "utf-16 unmarked": TEXT.encode("utf-16-le"),
            "utf-16 big-endian unmarked": TEXT.encode("utf-16-be"),
            "utf-8 declared as utf-16": declaring("UTF-16").encode(),
            "latin-1": declaring("ISO-8859-1").encode("latin-1"),
            "windows-1252 declared as utf-8": TEXT.encode("cp1252"),
            "a number on each line": TEXT.replace("5 ", "5\r\n\t").encode(),
            "blank lines first": f"\r\n\n  {TEXT}".encode(),
            "no declaration": TEXT.partition("\n")[2].encode(),
            "a long comment first": TEXT.replace("\n", f"<!-- {'a>b ' * 50000} -->", 1).encode(),
            "a comment among numbers": TEXT.replace(" 700 ", " <!-- 1 --> 700 ").encode(),
            "references among numbers": TEXT.replace(" 700 ", "&#32;70&#48; ").encode(),
            "cdata": TEXT.replace(" 700 ", " <![CDATA[700]]> ").encode(),
            "prefixed tags": TEXT.replace("<node", "<c:node").replace("/node", "/c:node").encode(),
            "ids with spaces": TEXT.replace('"g"', '"a g"').replace("#g", "#a g").encode(),
            "quoted ids": TEXT.replace('"g"', '"a g"').replace("#g", "#a%20g").encode(),
            "references without #": TEXT.replace('"#', '"').encode(),
        }.items()
    ],
)
def test_every_spelling_loads_the_same(data):
    scene = shapeio.load(data)
    assert (scene.format, scene.version, scene.warnings) == ("dae", "1.4.1", [])
    assert [each.name for each in scene.nodes] == ["Tür"]
    assert_array_equal(corners(scene).reshape(-1, 3), POSITIONS)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Дверь", "cp1251"), ("ドア𠀋\ufffe", "utf-8"), ("R&D & co", "utf-8"), ("é" * 40000, "utf-8")],
    ids=["cyrillic", "wide", "ampersands", "across pieces"],
)
def test_names_survive(name, encoding):
    assert shapeio.load(document(node(name, id="a")).encode(encoding)).nodes[0].name == name


@pytest.mark.parametrize(
    ("name", "declared", "encoding"),
    [
        ("äöü€", "ISO-8859-1", "cp1252"),
        ("Dveře", "windows-1250", "cp1250"),
        ("ドアソ", "Shift_JIS", "cp932"),
        ("车门", "GB2312", "gbk"),
        ("Dveře", "windows-1250", "utf-8"),
        ("Tür", "windows-0", "cp1252"),
    ],
)
@pytest.mark.parametrize("padding", [0, 600_000], ids=["small", "in pieces"])
def test_a_declared_code_page_counts(tmp_path, name, declared, encoding, padding):
    text = document(node(name), rest=" " * padding).replace("utf-8", declared)
    (path := tmp_path / "x.dae").write_bytes(text.encode(encoding))
    assert shapeio.load(path).nodes[0].name == name


@pytest.mark.parametrize(
    "raw",
    [b"\xe0\x84\x93", b"\xed\xa0\xb8", b"\xf0\x84\x93\x94", b"\xf4\xb8\xb8\xb8"],
    ids=["overlong", "surrogate", "overlong of four", "beyond unicode"],
)
def test_legacy_text_that_only_looks_like_utf_8(raw):
    data = document(node("NAME", id="a")).encode().replace(b"NAME", raw)
    assert shapeio.load(data).nodes[0].name == raw.decode("cp1251")


def test_escapes_are_not_escaped_again():
    assert load(node("a&amp;b&#233;&;")).nodes[0].name == "a&bé&;"


def test_numbers_in_every_form():
    scene = shapeio.load(with_numbers("+1 -.5 2. 1e2 1.5E-1 1e+000 -0 3.40282347e37 1e-60"))
    expected = np.float32([1, -0.5, 2, 100, 0.15, 1, 0, 3.40282347e37, 0])
    assert_array_equal(scene.meshes[0].primitives[0].positions.ravel(), expected)
    assert scene.warnings == []


def test_nine_digits_give_the_same_float():
    random = np.random.default_rng(0)
    positions = np.float32(
        random.normal(size=(900, 3)) * 10.0 ** random.integers(-30, 30, (900, 1))
    )
    scene = load(geometry("g", positions, primitive("triangles", [0, 1, 2])), node("a", shows()))
    assert_array_equal(scene.meshes[0].primitives[0].positions, positions)


def test_decimal_commas():
    scene = shapeio.load(with_numbers("0 0 0\n1,5 0 0\n0 -2,25e1 0"))
    assert corners(scene).tolist() == [[[0, 0, 0], [1.5, 0, 0], [0, -22.5, 0]]]
    assert warned(scene, "line 5: read the comma in '1,5' as a decimal point")


@pytest.mark.parametrize("word", ["1.#QNAN", "-1.#IND00", "NaN", "-nan(ind)", "INF", "1e39"])
def test_what_is_not_finite_becomes_zero(word):
    scene = shapeio.load(with_numbers(f"0 0 0 1 {word} 0 0 1 0"))
    assert corners(scene)[0, 1].tolist() == [1, 0, 0]
    assert warned(scene, f"line 4: <float_array> holds '{word}', which is not a finite number")


@pytest.mark.parametrize("word", ["1,0,0", "one", "1;", "-", "1x" * 10000], ids=lambda w: w[:5])
def test_a_word_that_is_no_number_is_named_with_its_line(word):
    numbers = "0\n" * 20000 + f"{word}\n" + "0\n" * 5
    with pytest.raises(shapeio.CorruptError, match=f"line 20004: <float_array> holds '{word[:5]}"):
        shapeio.load(with_numbers(numbers))


def test_a_count_that_lies():
    scene = shapeio.load(TEXT.replace('count="9000"', 'count="4000000000"').encode())
    assert len(corners(scene)) == 1000
    assert warned(scene, "line 4: <float_array> 'positions-array' holds 9000 numbers")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:5000], "line 4: the file is truncated: it ends inside the <float_array> of line 4"),
        (TEXT.replace("</mesh>", ""), "line 6: the XML is damaged inside the <mesh> of line 4"),
        ("\n\n" + TEXT.replace("Tür", "&x;"), "line 10: .* undefined entity"),
        (TEXT.replace("<COLLADA", "<COLLADA ="), "line 2: the XML is damaged"),
    ],
    ids=["truncated", "mismatched", "entity", "root"],
)
def test_damaged_xml(text, message):
    with pytest.raises(shapeio.CorruptError, match=message):
        shapeio.load(text.encode())


def test_what_follows_the_document_is_ignored():
    assert warned(shapeio.load(TEXT.encode() + b"\0" * 9), "ignored what follows")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'<!DOCTYPE COLLADA [<!ENTITY a "b">]><COLLADA>&a;</COLLADA>', "line 1: .* has a DTD"),
        (b'<!DOCTYPE COLLADA SYSTEM "other.dtd"><COLLADA/>', "has a DTD"),
        (TEXT.encode("utf-32"), "UTF-32; save it as UTF-8"),
        (TEXT.encode("utf-32-be"), "UTF-32"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b'<?xml version="1.0"?><svg/>', "not a COLLADA model"),
        (b"<!--" + b" " * 5000 + b"--><svg/>", "of <svg>, not a COLLADA model"),
        (b"Here it is: " + TEXT.encode(), "remove what stands before"),
    ],
    ids=["entity", "dtd", "utf-32", "utf-32-be", "lfs", "svg", "late svg", "preamble"],
)
def test_what_is_refused_says_why(data, message):
    with pytest.raises(shapeio.UnsupportedError, match=message):
        shapeio.load(data)


def test_repeated_warnings_are_summed_up():
    scene = load(*(node(f"n{i}", shows(f"gone{i}")) for i in range(10)))
    assert warned(scene, "#gone9", "#gone8", "#gone7", "and 7 more like: <instance_geometry>")


def test_deep_xml_meets_the_limit():
    with pytest.raises(shapeio.LimitError, match="depth"):
        load(rest="<a>" * 2000 + "</a>" * 2000)
    with pytest.raises(shapeio.LimitError, match="elements"):
        load(rest=element("a") * 200, limits=shapeio.Limits(elements=100))


def test_the_scene_does_not_keep_the_text():
    data = TEXT.encode()
    references = sys.getrefcount(data)
    scene = shapeio.load(memoryview(data))
    assert sys.getrefcount(data) == references
    assert scene.meshes[0].triangle_count == 1000


def test_a_large_file_is_read_in_pieces(tmp_path):
    data = vehicle(9_000_000)
    (path := tmp_path / "car.dae").write_bytes(data)
    assert_array_equal(corners(shapeio.load(path)), corners(shapeio.load(data)))
    with pytest.raises(shapeio.LimitError, match="memory_bytes"):
        shapeio.load(path, limits=shapeio.Limits(memory_bytes=len(data) - 1))
