"""Which files of a mod count as its models."""

import pytest

import shapeio
from shapeio.cli import main
from tests.builders.folders import write_folder, write_zip
from tests.real_files import PROJECT

TRUCK = (PROJECT / "examples" / "truck.cdae").read_bytes()
APPLE_DOUBLE = b"\0\5\x16\7\0\2\0\0Mac OS X"


@pytest.fixture(params=["folder", "zip"])
def write_mod(request, tmp_path):
    if request.param == "zip":
        return lambda files: write_zip(tmp_path / "mod.zip", files)
    return lambda files: write_folder(tmp_path / "mod", files)


@pytest.mark.parametrize(
    ("prefer", "kept"),
    [
        (".cdae", "a.CDAE b.cached.dts c.dae c.dts"),
        (".dae", "A.dae b.dae c.dae c.dts"),
        (None, "a.cached.dts a.CDAE A.dae b.cached.dts b.dae c.dae c.dts"),
    ],
)
def test_twins_count_once(prefer, kept):
    names = "a.cached.dts a.CDAE A.dae b.cached.dts b.dae c.dae c.dts"
    assert shapeio.without_twins(names.split(), prefer) == kept.split()


def test_listing_is_sorted_and_parses_nothing(write_mod):
    mod = write_mod({"b.cdae": b"", "art/Z.dts": b"", "art/a.awd": b"", "art/a.png": b""})
    assert [each.name for each in shapeio.list_models(mod)] == ["a.awd", "Z.dts", "b.cdae"]


def test_what_macos_leaves_is_passed_over(write_mod, tmp_path):
    mod = write_mod({"x.cdae": TRUCK, "__MACOSX/._x.cdae": APPLE_DOUBLE, "._x.cdae": APPLE_DOUBLE})
    assert [row["error"] for row in shapeio.scan(mod)] == [None]
    assert main(["convert", str(mod), str(tmp_path / "out"), "--quiet"]) == 0


def test_a_folder_inside_a_zip_can_be_scanned(tmp_path):
    mod = write_zip(tmp_path / "mod.zip", {"Art/cars/x.cdae": TRUCK, "Art/cars2/y.cdae": TRUCK})
    (row,) = shapeio.scan(f"{mod}/art/cars")
    assert row["file"] == f"{mod}/art/cars/x.cdae"
    with pytest.raises(IsADirectoryError):
        shapeio.load(f"{mod}/art/cars")


def test_an_archive_without_models_says_what_it_holds(tmp_path):
    mod = write_zip(tmp_path / "skin.zip", {"a.dds": b"", "b.dds": b"", "skin.jbeam": b""})
    with pytest.raises(
        shapeio.UnsupportedError, match=r"3 files \(2 .dds, 1 .jbeam\).*reads .cdae"
    ):
        shapeio.load(mod)
    mod = write_zip(tmp_path / "one.zip", {"art/x.cdae": TRUCK})
    with pytest.raises(shapeio.UnsupportedError, match=r"of 1 file, .*such as /art/x.cdae"):
        shapeio.load(mod)


def test_info_on_a_folder_points_to_scan(tmp_path, capsys):
    assert main(["info", str(write_folder(tmp_path, {"x.cdae": TRUCK}))]) == 1
    assert "`shapeio scan`" in capsys.readouterr().err


def test_a_bad_file_names_its_twin(write_mod):
    pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"
    mod = write_mod({"a.cdae": TRUCK, "a.dae": pointer, "b.dae": pointer})
    good, alone = (row["error"] for row in shapeio.scan(mod))
    assert good is None
    assert alone.endswith("`git lfs pull`")
    assert shapeio.scan(mod, prefer=".dae")[0]["error"] == f"{alone}; or try its twin, a.cdae"
