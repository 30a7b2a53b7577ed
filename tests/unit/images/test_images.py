"""Telling images apart by content, and decoding them."""

import io
import struct
import sys

import numpy as np
import PIL.Image
import pytest
from numpy.testing import assert_array_equal

from shapeio import CorruptError, Image, LimitError, UnsupportedError
from tests.builders.bdae import pack

ETC1, PVRTC_2, PVRTC_4, RGBA_8888, GREY, ALPHA = 0x36, 0x18, 0x19, 0x12, 0x16, 0x1B
PIXELS = np.arange(24, dtype=np.uint8).reshape(2, 3, 4) * 10
# Colours (F, 8, 0) widened to (255, 136, 0), to which the smallest modifier adds 2.
ORANGE_ETC1_BLOCK = bytes([0xFF, 0x88, 0x00, 0, 0, 0, 0, 0])
# No modulation, and both colours opaque red.
RED_PVRTC_BLOCK = struct.pack("<IHH", 0, 0xFC00, 0xFC00)


def pvr(flags, width, height, body):
    return (
        struct.pack("<11I4sI", 52, height, width, 0, flags, len(body), *[0] * 5, b"PVR!", 1) + body
    )


def saved(kind):
    stream = io.BytesIO()
    PIL.Image.fromarray(PIXELS[..., :3] if kind == "jpeg" else PIXELS).save(stream, kind)
    return stream.getvalue()


def image(data):
    return Image("it", "it.tga", data)


@pytest.mark.parametrize("kind", ["png", "jpeg", "dds", "bmp", "gif", "tiff", "tga"])
def test_kinds_are_told_by_content(kind):
    assert image(saved(kind)).kind == kind


@pytest.mark.parametrize("data", [None, b"", b"<html>" * 9, bytes(99), pack({"a.txt": b""})])
def test_anything_else_is_unknown(data):
    assert image(data).kind == "unknown"


@pytest.mark.parametrize("kind", ["png", "tga", "dds"])
def test_common_kinds_decode_top_row_first(kind):
    assert_array_equal(image(saved(kind)).pixels(), PIXELS)


class TestWithoutPillow:
    @pytest.fixture(autouse=True)
    def _hide_pillow(self, monkeypatch):
        monkeypatch.setitem(sys.modules, "PIL.Image", None)

    @pytest.mark.parametrize("prefix", [b"", b"BTEXpvr\0"])
    def test_rows_keep_their_order(self, prefix):
        texture = image(prefix + pvr(RGBA_8888, 3, 2, PIXELS.tobytes()))
        assert texture.kind == "pvr"
        assert_array_equal(texture.pixels(), PIXELS)

    @pytest.mark.parametrize(
        ("pixel_format", "stored", "expected"),
        [
            (0x00, "2f81", (17, 34, 255, 136)),
            (0x01, "00fc", (255, 0, 0, 255)),
            (0x10, "2f81", (136, 17, 34, 255)),
            (0x11, "c007", (0, 255, 0, 0)),
            (0x13, "1ff8", (255, 0, 255, 255)),
            (0x14, "e003", (0, 255, 0, 255)),
            (0x15, "010203", (1, 2, 3, 255)),
            (0x16, "07", (7, 7, 7, 255)),
            (0x17, "0709", (7, 7, 7, 9)),
            (0x1A, "01020304", (3, 2, 1, 4)),
            (0x1B, "09", (255, 255, 255, 9)),
        ],
    )
    def test_plain_pixels(self, pixel_format, stored, expected):
        pixels = image(pvr(pixel_format, 1, 1, bytes.fromhex(stored))).pixels()
        assert_array_equal(pixels, [[expected]])

    @pytest.mark.parametrize(
        ("pixel_format", "width", "height", "blocks", "expected"),
        [
            (ETC1, 5, 3, ORANGE_ETC1_BLOCK * 2, (255, 138, 2, 255)),
            (PVRTC_4, 16, 8, RED_PVRTC_BLOCK * 8, (255, 0, 0, 255)),
            (PVRTC_4, 2, 1, RED_PVRTC_BLOCK * 4, (255, 0, 0, 255)),
            (PVRTC_2, 8, 16, RED_PVRTC_BLOCK * 8, (255, 0, 0, 255)),
        ],
    )
    def test_compressed_pixels_need_all_their_blocks(
        self, pixel_format, width, height, blocks, expected
    ):
        data = pvr(pixel_format, width, height, blocks)
        assert_array_equal(image(data).pixels(), np.full((height, width, 4), expected))
        with pytest.raises(CorruptError, match=r"it\.tga.*truncated"):
            image(data[:-1]).pixels()

    @pytest.mark.parametrize("mask_format", [GREY, ALPHA])
    def test_split_alpha_is_stretched_over_the_colours(self, mask_format):
        color, mask = pvr(ETC1, 4, 4, ORANGE_ETC1_BLOCK), pvr(mask_format, 2, 1, b"\x10\xf0")
        texture = image(
            pack({"SPLIT": b"", "rgb.pvr": color, "alpha.pvr": mask}, signature=b"PK\3\4")
        )
        assert texture.kind == "split"
        assert_array_equal(texture.pixels(), [[(255, 138, 2, a) for a in (16, 16, 240, 240)]] * 4)


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (pvr(ETC1, 1 << 31, 4, bytes(8)), LimitError),
        (pvr(ETC1, 0, 4, bytes(8)), CorruptError),
        (pvr(PVRTC_4, 12, 12, bytes(999)), CorruptError),
        (pvr(RGBA_8888, 2, 2, bytes(15)), CorruptError),
        (pvr(RGBA_8888, 1, 1, b"")[:50], CorruptError),
        (pvr(RGBA_8888 | 0x200, 1, 1, bytes(4)), UnsupportedError),
        (pvr(0x77, 1, 1, bytes(4)), UnsupportedError),
        (pack({"rgb.pvr": b""}), CorruptError),
        (pack({"rgb.pvr": b"x", "alpha.pvr": b"x"}), CorruptError),
        (saved("png")[:50], CorruptError),
        (b"not an image", UnsupportedError),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_bad_images_are_refused(data, error):
    with pytest.raises(error, match=r"it\.tga"):
        image(data).pixels()
