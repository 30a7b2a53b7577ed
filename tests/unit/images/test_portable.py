"""Image files for other programs. tests/blender/test_looks.py shows that Blender reads them."""

import struct

import numpy as np
import pytest

from shapeio import CorruptError, Image
from tests.builders import atf

BLOCKS = np.random.default_rng(0).bytes(64)


def dds(fourcc, body=BLOCKS, size=(8, 6)):
    fields = b"DDS ", 124, 0x1007, *size, 0, 0, 1, 32, 4, fourcc, 4096
    return Image(data=struct.pack("<4s7I44x2I4s20xI16x", *fields) + body)


def test_a_file_that_will_do_is_not_copied():
    image = dds(b"DXT5")
    assert image.portable() is image.data


@pytest.mark.parametrize("fourcc", [b"ATI2", b"BC5U", b"DXT5"])
def test_a_normal_map_keeps_its_vectors(fourcc):
    image = dds(fourcc)
    converted = Image(data=image.portable(normal_map=True))
    assert image.normal_layout != "xyz"
    assert converted.normal_layout in ("xyz", "xy")
    wanted = image.normal_pixels()[..., :2]
    np.testing.assert_allclose(converted.normal_pixels()[..., :2], wanted, atol=1)


@pytest.mark.parametrize("normal_map", [False, True])
def test_a_rare_kind_becomes_a_png(normal_map):
    image = Image(data=atf.encode(3))
    converted = Image(data=image.portable(normal_map))
    assert converted.kind == "png"
    wanted = image.normal_pixels() if normal_map else image.pixels()
    np.testing.assert_array_equal(converted.pixels(), wanted)


@pytest.mark.parametrize("image", [dds(b"ATI2", BLOCKS[:63]), dds(b"DXT5", size=(0, 8))])
def test_missing_blocks_are_an_error(image):
    with pytest.raises(CorruptError, match="truncated"):
        image.portable(normal_map=True)
