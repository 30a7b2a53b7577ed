"""An encoder of ATF textures, for fixtures.

It cannot encode JPEG XR, so it has four tiny codestreams, made by jxrlib without loss.
"""

import lzma
import struct
from base64 import b64decode

# 2 x 2, and so the end points of two blocks: alpha 255 to 0 and 40 to 200.
ALPHA_END_POINTS = b64decode(
    "V01QSE9UTwARAMABAAEAAQCAIAgAAARv/wABAAABAOMniDHEjMMQSJHxkkSsj6h8la08OJ3wkGMJaiCbAYRsMJPCCY0Q"
    "TGjCIhhHYglMIJFiCRYgjHgjCCF2E4iYTPEYSiBhhPtRhONkwl4DYTiJhM8RhKIHYTiJhM8RhKIGGE+1GE42TCXgIYT7"
    "UYTjZMJeAg=="
)
# Likewise: red to blue, and blue to green.
COLOR_END_POINTS = b64decode(
    "V01QSE9UTwARAMB6AAEAAWAAwAAADAAAAMAAAAAABG//AAEAAAEACX8dHH1Z/mZBB8QgmAByGSPn0cG2I2kDRBhoMYXh"
    "0HDpBoXiDkCBBhgQYYjP8Ze/ghghFGMMYRBEGYZhYUKkLCBJgiCIGECpgiCJYQJMEQRLCBJgiCIGECpgiCIGECpgiCJw"
    "koMJKDCQggicYSEEEOGEVCCHDCKhBBhAxAxDcNEsJZTCThBCOQwllTCThBCObCWUwk4QQjmwllMJOIQjkMJZUwk4QQjk"
    "MJZZhJwghHPCAjCAjAjAiCRwxBBHwxBBHwgi0QRAIIgEEF4ILD2Ei5hHiEIlDCReYR4QQiWwkXMI8QhEthIuYR4hCJQw"
    "kXmEeIQiUMJF5hHiEIlA"
)
# 4 x 2: red is 200 in the left half, green 100 in the lower, blue 50, alpha 128 in the right half.
RGB = b64decode(
    "V01QSE9UTwARAMBxAAMAAWAAwAAADAAAAMAAAAAABG//AAEAAAEAe7uhDIP4ixxERoLiCwAEEAcABymBjIYyOCXE+AEE"
    "AAcAwDCGUwg5BAgAcAAAAFAAEZ+j38I8IJKTCMGDCHBCJLCPEwjBgQhwQSUhCESWEeJhGDAhDrCPJhGDoQhwQSUhCESB"
    "BJSEIRJwl0MJqjCURQYR6AJEWEuphKIwhHoYTVQQASIsJdTCURBCPbCXUwlEhCPQwmqggAkQGE1U9AEiAworQgCZQMKK"
    "0AAmUDCitMATKWFFYwBMoA=="
)
RGBA = b64decode(
    "V01QSE9UTwARAMFxAAMAAWAAwAAADAAAAMAAAAAAgCAIAAAEb/8AAQAAAQB7u6EMg/iLHERGguILAAQQBwAHKYGMhjI4"
    "JcT4AQQABwDAMIZTCDkECABwAAAAUAARn6PfwjwgkpMIwYMIcEIksI8TCMGBCHBBJSEIRJYR4mEYMCEOsI8mEYOhCHBB"
    "JSEIRIEElIQhEnCXQwmqMJRFBhHoAkRYS6mEojCEehhNVBABIiwl1MJREEI9sJdTCUSEI9DCaqCACRAYTVT0ASIDCitC"
    "AJlAworQACZQMKK0wBMpYUVjAEyj+QggNICQDgAUAg4ADgAEtBOwRhJ6iBIEgA=="
)

COLOR_SELECTORS = bytes([0b11100100]) * 4  # 0, 1, 2, 3 along each row
ALPHA_SELECTORS = sum(i % 8 << 3 * i for i in range(16)).to_bytes(6, "little")
_COLOR_BLOCKS = [
    struct.pack("<HH", *ends) + COLOR_SELECTORS for ends in ((0xF800, 31), (31, 0x7E0))
]
_ALPHA_BLOCKS = [bytes(ends) + ALPHA_SELECTORS for ends in ((255, 0), (40, 200))]
_RECORDS_IN_A_LEVEL = 1, 1, 8, 3, 10, 3


def jpegxr(codestream):
    entries = struct.pack("<HHII", 0xBC80, 4, 1, 0) + struct.pack("<HHII", 0xBCC0, 4, 1, 38)
    return b"II\xbc\1" + struct.pack("<IH", 8, 2) + entries + bytes(4) + codestream


def selectors(data):
    stream = lzma.compress(data, lzma.FORMAT_ALONE, preset=0)
    return stream[:5] + stream[13:]


def desktop_records(number):
    """Formats 0 and 1 are 4 x 2. The others are 8 x 4, with the same blocks split or whole."""
    color = [selectors(COLOR_SELECTORS * 2), jpegxr(COLOR_END_POINTS)]
    return [
        [jpegxr(RGB)],
        [jpegxr(RGBA)],
        color,
        [b"".join(_COLOR_BLOCKS)],
        [selectors(ALPHA_SELECTORS * 2), jpegxr(ALPHA_END_POINTS), *color],
        [b"".join(a + c for a, c in zip(_ALPHA_BLOCKS, _COLOR_BLOCKS, strict=True))],
    ][number]


def encode(number, faces=None, exponents=None, version=2):
    """A face is a list of levels, and a level a list of its first records. Version 0 is old."""
    faces = faces or [[desktop_records(number)]]
    exponents = exponents or ((2, 1) if number < 2 else (3, 2))
    length_size = 4 if version else 3
    count = _RECORDS_IN_A_LEVEL[number] + (version == 3 and number in (3, 5))
    body = bytes([number | 0x80 * (len(faces) > 1), *exponents, len(faces[0])])
    for level in (level for face in faces for level in face):
        for record in level + [b""] * (count - len(level)):
            body += len(record).to_bytes(length_size, "big") + record
    head = b"ATF" + (bytes([0, 0, 0, 0xFF, version]) if version else b"")
    return head + len(body).to_bytes(length_size, "big") + body


def flat(color_565):
    """4 x 4, in one colour."""
    return encode(3, [[[struct.pack("<HHI", color_565, 0, 0)]]], (2, 2))


def seeds():
    """The files, by name."""
    files = {f"format-{number}": encode(number, version=number % 2 * 2) for number in range(6)}
    files["cube"] = encode(5, [[[], desktop_records(5), []]] * 6, (4, 3), version=3)
    return files
