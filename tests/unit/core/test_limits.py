"""Limits stop bombs, and can be adjusted."""

import io
import subprocess
import sys

import numpy as np
import pytest

import shapeio
from tests.builders import cdae
from tests.builders.bombs import BOMBS
from tests.builders.cdae.shape import LIST, SKIN, Detail

UNDER_A_MEMORY_CAP = """
import resource, sys, shapeio
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
try:
    shapeio.load(sys.stdin.buffer.read())
except shapeio.LimitError as error:
    print(error)
"""


@pytest.mark.external
@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with RLIMIT_AS")
@pytest.mark.parametrize("name", BOMBS)
def test_the_default_limits_stop_a_bomb_within_2_gib(name):
    build, limit = BOMBS[name]
    command = [sys.executable, "-c", UNDER_A_MEMORY_CAP]
    result = subprocess.run(command, input=build(), capture_output=True, check=True)
    assert f"exceeds the limit {limit}=" in result.stdout.decode()


@pytest.mark.parametrize(
    "limit",
    [
        "decompressed_bytes",
        "memory_bytes",
        "depth",
        "elements",
        "generated_triangles",
        "expanded_items",
    ],
)
def test_a_limit_can_be_lowered(limit):
    data = cdae.encode(cdae.samples.medley(), compressed=True)
    with pytest.raises(shapeio.LimitError, match=f"{limit}=2"):
        shapeio.load(data, limits=shapeio.Limits(**{limit: 2}))


def test_a_limit_can_be_raised():
    scene = shapeio.load(BOMBS["nesting"][0](), limits=shapeio.Limits(depth=5000))
    assert len(scene.world_matrices()) == 5000


def test_a_file_or_stream_larger_than_the_memory_limit_is_not_read(tmp_path):
    (tmp_path / "large").write_bytes(bytes(2000))
    for source in (tmp_path / "large", io.BytesIO(bytes(2000))):
        with pytest.raises(shapeio.LimitError, match="file's size"):
            shapeio.load(source, limits=shapeio.Limits(memory_bytes=1000))


def test_warnings_are_capped():
    mesh = cdae.samples.triangle(primitives=[(0, 3, 9)] * 250)
    warnings = shapeio.load(cdae.encode(cdae.samples.single(mesh))).warnings
    assert (len(warnings), warnings[-1]) == (201, "and 50 more warnings")


def skin(bone_count, weight_count):
    binds, influences = [np.identity(4)] * bone_count, [(0, 0, 1)] * weight_count
    return {
        "kind": SKIN,
        "bones": [0] * bone_count,
        "inverse_binds": binds,
        "influences": influences,
    }


@pytest.mark.parametrize(
    "costly",
    [{"primitives": [(0, 0, LIST)] * 200}, skin(1000, 1), skin(1, 10_000)],
    ids=["parts", "joints", "weights"],
)
def test_each_instance_counts_what_posing_it_takes(costly):
    shape = cdae.samples.single(cdae.samples.triangle(**costly))
    limits = shapeio.Limits(expanded_items=100_000)
    shapeio.load(cdae.encode(shape), limits=limits)
    shape.details = [Detail("d", 2, 0)] * 100
    with pytest.raises(shapeio.LimitError, match="expanded_items"):
        shapeio.load(cdae.encode(shape), limits=limits)
