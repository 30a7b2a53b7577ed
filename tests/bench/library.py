"""The library against the least that its work can cost."""

import lzma
import statistics
import tempfile
import zlib
from pathlib import Path

import numpy as np

import shapeio
from tests.real_files import real_file

from .corpus import AWD_HEADER_SIZE, unzstd
from .measuring import at_most, compared, faster, median_seconds, peak_bytes_of_load, python_output


def inflate(data):
    return zlib.decompress(memoryview(data)[AWD_HEADER_SIZE:])


def unlzma(data):
    return lzma.LZMADecompressor(lzma.FORMAT_ALONE).decompress(memoryview(data)[AWD_HEADER_SIZE:])


def touch(data):
    np.frombuffer(data, np.uint8).max()
    return b""


FILES = [
    ("sponza.awd", inflate, "reading it and `zlib.decompress`", 0.7),
    ("ut_bridge_destroyed.zstd3.cdae", unzstd, "reading and decompressing it", 1.2),
    ("ogre.awd", unlzma, "reading and decompressing it", 1.2),
    ("ut_bridge_destroyed.cdae", touch, "reading it and a numpy `max`", 2),
    ("t800.awd", touch, "reading it and a numpy `max`", 2),
]


def loading_row(name, decode, against, limit):
    path = real_file(name)
    seconds = median_seconds(lambda: shapeio.load(path), lambda: decode(path.read_bytes()))
    return at_most(limit, f"`load` of {name}", against, *seconds)


def memory_row(name, decode):
    path = real_file(name)
    floor = path.stat().st_size + len(decode(path.read_bytes()))
    peak = statistics.median(peak_bytes_of_load(path) for _ in range(5))
    row = at_most(
        1.1, f"Peak memory, {name}", "its size, stored and decompressed", peak, floor, "MB"
    )
    return row._replace(target="≤ 1.1, plus 1 MB", is_met=peak <= 1.1 * floor + 1e6)


def scan_row():
    with tempfile.TemporaryDirectory() as folder:
        for name, *_ in FILES[:3]:
            for copy in range(8):
                Path(folder, f"{copy}{name}").write_bytes(real_file(name).read_bytes())
        scans = (lambda n=n: shapeio.scan(folder, threads=n, progress=False) for n in (2, 1))
        seconds = median_seconds(*scans, repeats=25)
    return faster(1.7, "`scan` of 24 compressed files on 2 threads", "1 thread", *seconds)


def skinning_row(count=1_000_000, bones=100):
    random = np.random.default_rng(0)
    positions = random.random((count, 3), np.float32)
    joints = random.integers(0, bones, (count, 4), np.uint8)
    weights = random.dirichlet(np.ones(4), count).astype(np.float32)
    parts = random.random((bones, 3)), random.normal(size=(bones, 4)), np.ones((bones, 3))
    nodes = [shapeio.Node(matrix=matrix) for matrix in shapeio.compose(*parts)]
    vertices = shapeio.Vertices(positions, joints=joints, weights=weights)
    scene = shapeio.Scene(
        nodes=[*nodes, shapeio.Node(mesh=0, skin=0)],
        meshes=[shapeio.Mesh(primitives=[shapeio.Primitive(vertices, np.zeros((1, 3), np.uint8))])],
        skins=[shapeio.Skin("", list(range(bones)), np.array([np.identity(4)] * bones))],
    )
    matrices = scene.world_matrices()[:, :3].astype(np.float32)

    def with_numpy():
        blended = np.einsum("vk,vkij->vij", weights, matrices.take(joints, axis=0))
        return np.einsum("vij,vj->vi", blended[:, :, :3], positions) + blended[:, :, 3]

    np.testing.assert_allclose(scene.flatten().positions, with_numpy(), atol=1e-5)
    seconds = median_seconds(scene.flatten, with_numpy, repeats=9)
    return faster(5, "`flatten` of 1M vertices with 4 weights", "numpy `einsum`", *seconds)


def import_rows():
    code = (
        "from time import perf_counter as now; start = now(); import numpy; numpy_done = now();"
        "import shapeio; done = now(); shapeio.load;"
        "print(numpy_done - start, done - start, now() - start)"
    )
    runs = [map(float, python_output(code).split()) for _ in range(21)]
    numpy, imported, ready = map(statistics.median, zip(*runs, strict=True))
    yield at_most(1.3, "`import shapeio`", "`import numpy`", imported, numpy)
    yield compared(
        "The same, with all that the first `load` imports", "`import numpy`", ready, numpy
    )


def rows():
    yield from (loading_row(*file) for file in FILES)
    yield from (memory_row(name, decode) for name, decode, *_ in FILES)
    yield scan_row()
    yield skinning_row()
    yield from import_rows()
