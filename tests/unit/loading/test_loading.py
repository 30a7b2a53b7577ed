"""`load` itself: its sources, its memory and its errors, for every format."""

import gc
import io
import os
import pickle
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import shapeio
from tests.builders import awd, bdae, cdae
from tests.builders.archives import encode_zip
from tests.builders.examples import EXAMPLES
from tests.real_files import PROJECT

POSITIONS = np.array([(1, 0, 0), (0, 2, 0), (0, 0, 3)], np.float32)
FILES = {
    "cdae": cdae.encode_mesh(POSITIONS, [(0, 1, 2)]),
    "dts": cdae.encode_mesh(POSITIONS, [(0, 1, 2)], version=26),
    "awd": awd.encode_mesh(POSITIONS, np.array([(0, 1, 2)])),
    "bdae": bdae.encode_mesh(POSITIONS, np.array([(0, 1, 2)])),
}
MODELS = ["truck.cdae", "fish.awd", "windmill.bdae"]


@pytest.fixture(params=FILES)
def data(request):
    return FILES[request.param]


def positions_of(scene):
    return scene.meshes[0].primitives[0].positions


def test_positions_are_a_read_only_view_of_the_source(data):
    positions = positions_of(shapeio.load(data))
    assert np.shares_memory(positions, np.frombuffer(data, np.uint8))
    with pytest.raises(ValueError, match="read-only"):
        positions[0] = 0
    with pytest.raises(ValueError, match="WRITEABLE"):
        positions.flags.writeable = True


def test_an_array_outlives_the_scene_and_is_the_last_to_hold_the_source(data):
    source = np.frombuffer(bytes(bytearray(data)), np.uint8)
    is_alive = weakref.ref(source)
    positions = positions_of(shapeio.load(source))
    del source
    gc.collect()
    assert is_alive() is not None
    assert_array_equal(positions, POSITIONS)
    del positions
    assert is_alive() is None


@pytest.mark.parametrize(
    "wrap", [lambda b: b, lambda b: memoryview(b).toreadonly(), lambda b: np.frombuffer(b, "u1")]
)
def test_a_buffer_that_can_change_is_copied(data, wrap):
    buffer = bytearray(data)
    scene = shapeio.load(wrap(buffer))
    buffer[:] = b"\xff" * len(buffer)
    buffer.clear()
    assert_array_equal(scene.flatten().positions, POSITIONS)


def test_every_kind_of_source_and_any_extension(data, tmp_path):
    path = tmp_path / "модель ü" / "MODEL.PNG"
    path.parent.mkdir()
    path.write_bytes(data)
    path.parent.chmod(0o555)
    strided = np.repeat(np.frombuffer(data, np.uint8), 2)[::2]
    with path.open("rb") as file:
        for source in (
            path,
            str(path),
            file,
            io.BytesIO(data),
            memoryview(b"x" + data)[1:],
            strided,
        ):
            assert_array_equal(positions_of(shapeio.load(source)), POSITIONS)
    assert shapeio.load(path, assets=True).name == "MODEL"
    path.parent.chmod(0o755)


def test_trailing_bytes_do_no_harm(data):
    assert_array_equal(positions_of(shapeio.load(data + b"\r\n" + bytes(30))), POSITIONS)


def test_every_truncation_is_an_error(data):
    for size in range(len(data)):
        with pytest.raises(shapeio.ShapeError):
            shapeio.load(data[:size])


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


@pytest.mark.external  # a sanitizer holds on to freed memory
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("name", MODELS)
def test_ten_thousand_loads_do_not_grow_memory(name):
    data = (PROJECT / "examples" / name).read_bytes()

    def load_often(count):
        for _ in range(count):
            shapeio.load(bytearray(data))
            with pytest.raises(shapeio.ShapeError):
                shapeio.load(data[:-200])
        gc.collect()
        return resident_bytes(), sys.getallocatedblocks()

    before, after = load_often(500), load_often(10_000)
    assert after[0] - before[0] < 1 << 20
    assert after[1] - before[1] < 500


@pytest.mark.parametrize("name", MODELS)
def test_each_python_allocation_may_fail_without_a_crash_or_a_leak(name):
    testcapi = pytest.importorskip("_testcapi")
    data, limits = (PROJECT / "examples" / name).read_bytes(), shapeio.Limits()
    load = shapeio._core.load
    expected = load(data, limits).flatten().positions
    references = sys.getrefcount(data)
    failures = 0
    for allocation in range(2500):
        testcapi.set_nomemory(allocation, allocation + 1)
        try:
            load(data, limits)
        except MemoryError:
            failures += 1
        finally:
            testcapi.remove_mem_hooks()
    assert failures > 50
    assert sys.getrefcount(data) == references
    assert_array_equal(load(data, limits).flatten().positions, expected)


def test_a_file_is_held_once(tmp_path):
    positions = np.zeros((300_000, 3), np.float32)
    path = tmp_path / "large.cdae"
    path.write_bytes(cdae.encode_mesh(positions, [(0, 1, 2)]))
    tracemalloc.start()
    shapeio.load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * positions.nbytes


def test_many_threads_load_the_same_files():
    files = [*cdae.seeds().values(), *awd.seeds().values(), *bdae.seeds().values()]

    def positions(data):
        return shapeio.load(data).flatten().positions.tobytes()

    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(positions, files * 10)) == list(map(positions, files)) * 10


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"AW", "only 2 bytes"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS pointer"),
        (b"\n\n<!DOCTYPE html>\n<html><title>404</title>", "HTML page"),
        (
            b'\xef\xbb\xbf<?xml version="1.0"?>\n<COLLADA version="1.4.1">',
            "ends inside the <COLLADA>",
        ),
        ('<?xml version="1.0"?><COLLADA>'.encode("utf-16-le"), "ends inside the <COLLADA>"),
        (b"\x89PNG\r\n\x1a\n" + bytes(30), "PNG image"),
        (b"\xde\xad\xbe\xef" * 9, "starts with de ad be ef"),
        (encode_zip({"a.txt": b"", "b.txt": b""}), "archive of 2 files"),
        (encode_zip({"little_endian_not_quantized.bdae": b"secret"}, flags=1), "encrypted"),
    ],
    ids=range(10),
)
def test_a_foreign_file_is_named_for_what_it_is(content, words, tmp_path):
    path = tmp_path / "model.cdae"
    path.write_bytes(content)
    with pytest.raises(shapeio.ShapeError, match=words) as caught:
        shapeio.load(path)
    assert str(caught.value).startswith(str(path))
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_mistakes_of_the_caller(tmp_path):
    with pytest.raises(FileNotFoundError):
        shapeio.load(tmp_path / "absent" / "model.cdae")
    with pytest.raises(TypeError, match="'rb'"):
        shapeio.load(io.StringIO("text"))
    with pytest.raises(TypeError, match="not int"):
        shapeio.load(7)
    with pytest.raises(ValueError, match="depth"):
        shapeio.Limits(depth=-1)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting_for_it(tmp_path):
    os.mkfifo(tmp_path / "pipe.cdae")
    with pytest.raises(shapeio.UnsupportedError, match="regular file"):
        shapeio.load(tmp_path / "pipe.cdae")


@pytest.mark.parametrize("name", ["truck.dae", *MODELS])
def test_the_examples_are_what_the_encoders_make(name):
    stored, fresh = shapeio.load(PROJECT / "examples" / name), shapeio.load(EXAMPLES[name]())
    clip = None if name == "truck.cdae" else 0
    assert stored.warnings == []
    poses = [scene.flatten(animation=clip, time=0.3).positions for scene in (stored, fresh)]
    np.testing.assert_allclose(*poses, atol=1e-3)


def test_reprs_say_what_is_there():
    scene = shapeio.load(cdae.encode(cdae.samples.arm()))
    assert repr(scene) == (
        "<Scene 'scene' (cdae 31): 4 nodes, 2 meshes, 2 triangles, 1 material, 1 skin, "
        "1 animation, 2 lods>"
    )
    assert repr(scene.meshes[0]) == "<Mesh 'sleeve': 3 vertices, 1 triangle, 1 primitive>"
    assert repr(scene.animations[0].channels[0]) == "<Channel rotation of 'elbow': 2 linear keys>"


def test_loading_takes_no_reference_from_none():
    """Only Python 3.11 counts them, and it aborts when they run out."""
    shapeio.load(FILES["cdae"])
    gc.collect()
    references = sys.getrefcount(None)
    for _ in range(500):
        shapeio.load(FILES["cdae"])
    assert references - sys.getrefcount(None) < 500


def test_every_public_name_can_be_imported():
    assert [name for name in shapeio.__all__ if not hasattr(shapeio, name)] == []
    assert not hasattr(shapeio, "no_such_name")
