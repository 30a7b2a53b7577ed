"""DDS images of one flat colour, 4 by 4."""

import struct


def dds(body, code=None, bits=0, masks=(0, 0, 0, 0), flags=4):
    """`code` is a FourCC, or the number of a DXGI format."""
    is_dx10 = isinstance(code, int)
    pixel_format = struct.pack(
        "<II4s5I", 32, flags, b"DX10" if is_dx10 else code or b"", bits, *masks
    )
    header = struct.pack("<4s4I56x", b"DDS ", 124, 0x1007, 4, 4) + pixel_format + bytes(20)
    return header + (struct.pack("<5I", code, 3, 0, 1, 0) if is_dx10 else b"") + body


def channel_block(value):
    return bytes([value, value]) + bytes(6)


def color_block(red, green, blue):
    return struct.pack("<HHI", red >> 3 << 11 | green >> 2 << 5 | blue >> 3, 0, 0)
