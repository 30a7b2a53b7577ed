import os
import sys
import threading
import weakref

import pytest

import shapeio
from shapeio.batch import finding
from tests.builders.folders import write_folder, write_zip
from tests.real_files import PROJECT

TRUCK = (PROJECT / "examples" / "truck.cdae").read_bytes()

FILES = {
    "a/TRUCK.CDAE": TRUCK,
    "a/cut.cdae": TRUCK[:300],
    "a/empty.awd": b"",
    "a/misnamed.bak": TRUCK,
    "notes.txt": b"not a model",
    "sound.raw": b"\x01\x00 starts like one",
}
FAILS = {"a/TRUCK.CDAE": False, "a/cut.cdae": True, "a/empty.awd": True, "a/misnamed.bak": False}


def failures(source, **options):
    rows = shapeio.scan(source, **options)
    names = (row["file"][len(str(source)) + 1 :].replace(os.sep, "/") for row in rows)
    return {name: row["error"] is not None for name, row in zip(names, rows, strict=True)}


@pytest.mark.parametrize("write", [write_folder, write_zip])
@pytest.mark.parametrize("threads", [1, 3])
def test_each_model_has_a_row_in_order(tmp_path, write, threads):
    found = failures(write(tmp_path / "mod", FILES), threads=threads)
    assert list(found.items()) == list(FAILS.items())


def test_row_describes_a_file_that_load_takes(tmp_path):
    write_zip(tmp_path / "mod.zip", {"art/truck.cdae": TRUCK})
    (row,) = shapeio.scan(tmp_path)
    scene = shapeio.load(row["file"])
    assert (row["format"], row["version"], row["clips"], row["lods"]) == ("cdae", "31", 0, 3)
    assert row["triangles"] == sum(mesh.triangle_count for mesh in scene.meshes)
    assert row["bounds"] == scene.flatten().bounds.tolist()
    assert shapeio.scan(row["file"]) == [row]


@pytest.mark.skipif(os.name == "nt", reason="needs pipes and links")
def test_odd_entries_neither_stop_nor_hang_it(tmp_path):
    write_folder(tmp_path, {"broken.zip": b"PK\3\4 and no more", "z.cdae": TRUCK})
    os.mkfifo(tmp_path / "pipe")
    os.mkfifo(tmp_path / "pipe.cdae")
    (tmp_path / "gone.cdae").symlink_to(tmp_path / "nowhere")
    (tmp_path / "loop").symlink_to(tmp_path)
    expected = {"broken.zip": True, "gone.cdae": True, "pipe.cdae": True, "z.cdae": False}
    assert failures(tmp_path) == expected


def test_limits_apply_to_each_file(tmp_path):
    (row,) = shapeio.scan(
        write_folder(tmp_path, {"a.cdae": TRUCK}), limits=shapeio.Limits(elements=2)
    )
    assert "elements" in row["error"]


def test_each_thread_holds_one_scene_at_a_time(tmp_path, monkeypatch):
    class Marker:
        pass

    alive, counts, both_loading = weakref.WeakSet(), [], threading.Barrier(2, timeout=30)

    def load(*arguments, **options):
        both_loading.wait()
        scene = shapeio.load(*arguments, **options)
        alive.add(scene.extras.setdefault("marker", Marker()))
        counts.append(len(alive))
        return scene

    monkeypatch.setattr(finding, "load", load)
    shapeio.scan(write_folder(tmp_path, {f"{i}.cdae": TRUCK for i in range(20)}), threads=2)
    assert (len(counts), len(alive)) == (20, 0)
    assert max(counts) <= 2


def test_progress_is_shown_on_request(tmp_path, capsys, monkeypatch):
    write_folder(tmp_path, FILES)
    shapeio.scan(tmp_path / "a", progress=False)
    assert capsys.readouterr().err == ""
    shapeio.scan(tmp_path / "a", progress=True)
    assert "4/4" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match=r"shapeio3d\[progress\]"):
        shapeio.scan(tmp_path, progress=True)


def test_missing_source_raises_and_empty_one_has_columns(tmp_path):
    with pytest.raises(FileNotFoundError):
        shapeio.scan(tmp_path / "missing")
    assert "error" in shapeio.scan(tmp_path).to_pandas().columns
