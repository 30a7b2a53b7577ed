"""A root as one file system over a folder and the archives below it."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import shapeio
from shapeio.files import folders, roots
from tests.builders.folders import write_folder, write_zip

LAYERS = ["art/a.png", "mods/unpacked/m/art/a.png", "mods/z.zip", "other.VL2", "content/a.zip"]


@pytest.mark.parametrize("winner", range(len(LAYERS)), ids=LAYERS)
def test_loose_files_win_over_mods_and_mods_over_the_game(tmp_path, winner):
    for name in LAYERS[winner:]:
        write_folder(tmp_path, {name: name.encode()})
        if not name.endswith(".png"):
            write_zip(tmp_path / name, {"ART\\A.png": name})
    assert (
        bytes(shapeio.Assets().root(str(tmp_path)).files["art/a.png"].read()).decode()
        == LAYERS[winner]
    )


def test_a_broken_archive_is_a_warning_and_hides_no_other(tmp_path):
    write_folder(tmp_path, {"a.zip": b"PK", "__MACOSX/._b.zip": b"metadata"})
    write_zip(tmp_path / "b.zip", {"x.png": "", "../outside.png": "", "folder/": ""})
    root = shapeio.Assets().root(str(tmp_path))
    (warning,) = root.warnings
    assert "a.zip" in warning
    assert list(root.files) == ["__macosx/._b.zip", "a.zip", "b.zip", "x.png"]


def test_the_archives_of_a_folder_share_the_limit_on_files(tmp_path):
    for name in "abc":
        write_zip(tmp_path / f"{name}.zip", {f"{name}{i}": "" for i in range(4)})
    root = shapeio.Assets(limits=shapeio.Limits(archive_members=8)).root(str(tmp_path))
    assert "c0" not in root.files
    assert "archive_members=8" in root.warnings[0]


def test_a_root_can_be_mounted_in_a_folder(tmp_path):
    root = shapeio.Assets().root(str(write_folder(tmp_path, {"a.json": b""})))
    assert root.ending_with(".json") == ["a.json"]
    mounted = root.mounted("Levels/X")
    assert mounted.ending_with(".json") == ["levels/x/a.json"]
    assert mounted.key_of(root.files["a.json"]) == "levels/x/a.json"


def test_threads_derive_a_thing_once(tmp_path):
    root, calls = shapeio.Assets().root(str(tmp_path)), []

    def derive():
        calls.append(time.sleep(0.01))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: root.derived("thing", derive), range(4)))
    assert len(calls) == 1


@pytest.mark.parametrize(("count", "is_seen_at_once"), [(2, True), (40, False)])
def test_a_changed_archive_is_noticed(tmp_path, monkeypatch, count, is_seen_at_once):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(roots, "time", clock)
    monkeypatch.setattr(folders, "stamp", lambda path: (os.path.getsize(path),))
    for number in range(count):
        write_zip(tmp_path / f"{number}.zip", {})
    root = shapeio.Assets().root(str(tmp_path))
    assert not root.has_changed()
    write_zip(tmp_path / "0.zip", {"new": ""})
    assert root.has_changed() == is_seen_at_once
    clock.monotonic = lambda: 3
    assert root.has_changed()


def test_a_fresh_change_is_not_trusted_where_ctime_is_the_time_of_creation(monkeypatch):
    status = SimpleNamespace(st_ctime_ns=0, st_mtime_ns=10**12, st_size=1)
    monkeypatch.setattr(folders, "os", SimpleNamespace(stat=lambda path: status))
    monkeypatch.setattr(folders, "time", SimpleNamespace(time_ns=lambda: 10**12 + 1))
    assert folders.stamp("materials.json") is None


@pytest.mark.parametrize(
    ("tag", "is_link"),
    [(0, False), (0x9000601A, False), (0xA0000003, True)],
    ids=["plain", "OneDrive", "junction"],
)
def test_only_a_windows_folder_that_stands_for_another_is_a_link(monkeypatch, tag, is_link):
    status = SimpleNamespace(st_reparse_tag=tag)
    folder = SimpleNamespace(is_dir=lambda **_: True, stat=lambda **_: status)
    monkeypatch.setattr(folders, "os", SimpleNamespace(name="nt"))
    assert folders._is_link(folder) == is_link


@pytest.mark.parametrize(
    "name", ["A/B.png", "/a/b.png", "a//b.png", "./a/b.png", "x/../a/b.png", "a/b.png/."]
)
def test_every_spelling_of_a_member_has_one_key(tmp_path, name):
    archive = write_zip(tmp_path / "a.zip", {name: "", "a/": ""})
    assert list(shapeio.Assets().root(str(archive)).files) == ["a/b.png"]
