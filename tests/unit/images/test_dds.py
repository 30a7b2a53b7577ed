"""DDS formats, and the layouts of normal maps."""

import pytest
from numpy.testing import assert_allclose

import shapeio
from tests.builders.dds import channel_block, color_block, dds

ORANGE = color_block(255, 130, 0)
BYTES = bytes([10, 20, 30, 40])
X, Y = channel_block(204), channel_block(128)


@pytest.mark.parametrize(
    ("data", "color"),
    [
        (dds(bytes([77]) * 16, 61), (77, 77, 77, 255)),
        (dds(ORANGE, 72), (255, 130, 0, 255)),
        (dds(b"\x33" * 8 + ORANGE, 75), (255, 130, 0, 51)),
        (dds(X + ORANGE, 78), (255, 130, 0, 204)),
        (dds(X + ORANGE, b"DXT4"), (255, 130, 0, 204)),
        (dds(X, 80), (204, 204, 204, 255)),
        (dds(X, b"BC4U"), (204, 204, 204, 255)),
        (dds(BYTES * 16, 29), (10, 20, 30, 40)),
        (dds(BYTES * 16, 87), (30, 20, 10, 40)),
        (dds(BYTES * 16, 91), (30, 20, 10, 40)),
        (dds(BYTES * 16, 88), (30, 20, 10, 255)),
        (dds(BYTES[:3] * 16, None, 24, (0xFF0000, 0xFF00, 0xFF, 0), 0x40), (30, 20, 10, 255)),
        (dds(BYTES[:2] * 16, None, 16, (0xFF, 0, 0, 0xFF00), 0x20001), (10, 10, 10, 20)),
    ],
    ids=range(13),
)
def test_formats(data, color):
    assert shapeio.Image(data=data).pixels().tolist() == [[[*color]] * 4] * 4


@pytest.mark.parametrize(
    "data", [dds(b"", 72)[:100], dds(b"", 72)[:130], dds(b"x", 87), dds(b"x", 78)], ids=len
)
def test_a_cut_file_is_an_error(data):
    image = shapeio.Image(data=data)
    assert image.normal_layout == "xyz"
    with pytest.raises(shapeio.CorruptError):
        image.pixels()


def test_an_unknown_format_is_refused():
    with pytest.raises(shapeio.UnsupportedError):
        shapeio.Image(data=dds(bytes(999), 2)).pixels()


@pytest.mark.parametrize(
    ("data", "layout"),
    [
        (dds(Y + X, b"ATI2"), "yx"),
        (dds(X + Y, b"ATI2", int.from_bytes(b"A2XY", "little")), "xy"),
        (dds(X + Y, b"BC5U"), "xy"),
        (dds(X + Y, 83), "xy"),
        (dds(bytes([204, 128]) * 16, 49), "xy"),
        (dds(color_block(204, 128, 0), b"DXT1"), "xy"),
        (dds(X + color_block(128, 128, 128), b"DXT5"), "dxt5nm"),
        (dds(X + color_block(255, 128, 0), b"DXT5"), "dxt5nm"),
        (dds(X + color_block(255, 128, 255), 77), "dxt5nm"),
        (dds(Y + color_block(204, 128, 230), b"DXT5"), "xyz"),
        (dds(color_block(204, 128, 230), b"DXT1"), "xyz"),
        (dds(bytes([204, 128, 230, 255]) * 16, 28), "xyz"),
    ],
    ids=range(12),
)
def test_a_normal_map_gives_the_same_vector_in_every_layout(data, layout):
    image = shapeio.Image(data=data)
    assert image.normal_layout == layout
    assert_allclose(image.normal_pixels()[..., :3], [[[204, 128, 230]] * 4] * 4, atol=2)
