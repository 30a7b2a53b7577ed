"""The ZIP reader, and paths that lead into archives."""

import pickle
import struct
import zipfile

import pytest

import shapeio
from tests.builders import cdae
from tests.builders.archives import DEFLATE, LZMA, STORED, ZSTD, encode_zip, unicode_path_field

FILES = {"art/Shapes/a.cdae": cdae.encode(cdae.samples.arm()), "zeros": bytes(500_000), "none": b""}


def contents(source):
    return {name: bytes(file.read()) for name, file in shapeio.Archive(source).files.items()}


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
@pytest.mark.parametrize("zip64", [False, True])
def test_archives_that_python_writes(tmp_path, method, zip64):
    with zipfile.ZipFile(tmp_path / "mod.zip", "w", method) as archive:
        archive.mkdir("art")
        for name, data in FILES.items():
            with archive.open(name, "w", force_zip64=zip64) as member:
                member.write(data)
    assert contents(tmp_path / "mod.zip") == FILES


@pytest.mark.parametrize("method", [STORED, DEFLATE, LZMA, ZSTD])
@pytest.mark.parametrize(
    "options",
    [
        {"zip64": True},
        {"signature": b"GBMP"},
        {"comment": b"PK\5\6" * 9},
        {"extra": b"\1\2\xff\xff"},
    ],
    ids=["zip64", "pack", "comment", "padding"],
)
def test_quirks(method, options):
    assert contents(encode_zip(FILES, method, **options) + b"trailing") == FILES


@pytest.mark.parametrize(
    ("raw", "extra", "name"),
    [
        (b"art\\shapes\\a", b"", "art/shapes/a"),
        ("Tür".encode("cp850"), b"", "Tür"),
        ("Дверь".encode("cp866"), b"", "Дверь"),
        (b"??", unicode_path_field(b"??", "車輪"), "車輪"),
        (b"renamed", unicode_path_field(b"old", "stale"), "renamed"),
    ],
)
def test_names_as_windows_writes_them(raw, extra, name):
    assert list(contents(encode_zip({raw: b"x"}, extra=extra))) == [name]


def test_a_path_leads_into_an_archive_in_any_letter_case(tmp_path):
    (tmp_path / "mod.zip").write_bytes(encode_zip(FILES))
    scene = shapeio.load(tmp_path / "mod.zip/ART/shapes/A.cdae")
    assert (scene.name, len(scene.skins)) == ("a", 1)
    assert len(shapeio.load(pickle.loads(pickle.dumps(scene.location))).skins) == 1
    with pytest.raises(FileNotFoundError):
        shapeio.load(tmp_path / "mod.zip/art/other.cdae")


@pytest.mark.parametrize("method", [STORED, DEFLATE, LZMA, ZSTD])
@pytest.mark.parametrize(("field", "change"), [(16, 1), (20, -9), (24, -1), (24, 1), (42, 1)])
def test_a_wrong_checksum_size_or_offset_is_noticed(method, field, change):
    data = bytearray(encode_zip({"a": bytes(range(256)) * 40}, method))
    at = data.index(b"PK\1\2") + field
    struct.pack_into("<I", data, at, struct.unpack_from("<I", data, at)[0] + change)
    with pytest.raises(shapeio.CorruptError, match="damaged"):
        contents(bytes(data))


def test_unknown_compression_and_encryption_are_named():
    with pytest.raises(shapeio.UnsupportedError, match="method 12"):
        contents(encode_zip({"a": b"x"}, 12))
    with pytest.raises(shapeio.UnsupportedError, match="encrypted"):
        contents(encode_zip({"a": b"x"}, flags=1))


def test_an_archive_that_shrinks_after_it_was_listed(tmp_path):
    path = tmp_path / "mod.zip"
    path.write_bytes(encode_zip(FILES))
    member = shapeio.Archive(path).files["zeros"]
    path.write_bytes(b"PK\3\4")
    with pytest.raises(shapeio.CorruptError, match=r"mod\.zip/zeros: .*truncated"):
        member.read()


def test_members_beyond_a_count_that_wrapped_around_are_listed():
    """Writers without ZIP64 store the count of a larger archive modulo 65,536."""
    data = bytearray(encode_zip(FILES))
    struct.pack_into("<HH", data, data.rindex(b"PK\5\6") + 8, 1, 1)
    assert contents(bytes(data)) == FILES
    with pytest.raises(shapeio.LimitError, match="archive_members"):
        shapeio.Archive(bytes(data), shapeio.Limits(archive_members=2))


@pytest.mark.parametrize("method", [DEFLATE, ZSTD])
def test_a_member_is_not_decoded_beyond_its_size(method):
    data = bytearray(encode_zip({"a": bytes(1_000_000)}, method))
    struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, 10)
    archive = shapeio.Archive(bytes(data), shapeio.Limits(decompressed_bytes=100))
    with pytest.raises(shapeio.CorruptError, match="does not decode"):
        archive.files["a"].read()
