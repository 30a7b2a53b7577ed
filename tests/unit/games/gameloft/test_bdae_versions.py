"""BDAE versions whose headers differ from those that are read."""

import struct

import pytest

import shapeio


def test_version_324_is_refused_by_name():
    """Its first pointer lies where later versions say that they are linked to another file."""
    header = b"BRES" + struct.pack("<HH6I", 0xFFFE, 0, 32, 56, 1, 32, 36, 52)
    data = header + struct.pack("<II", 52, 9) + b"0,0,0,324\0\0\0" + struct.pack("<I", 40)
    with pytest.raises(shapeio.UnsupportedError, match=r"32-bit BDAE version '0,0,0,324'.*Spider"):
        shapeio.load(data)
