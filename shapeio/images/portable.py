"""Image files for programs that decode by themselves, but know fewer kinds, such as Blender.

Blocks are relabelled or rearranged where that will do, which takes a hundredth of the time of
decoding them and encoding a PNG. None of the usual DDS formats needs Pillow.
"""

import struct

import numpy as np

from ..arrays import Array
from ..errors import CorruptError, import_extra
from ..files.archive import Buffer
from . import decode
from .dds import DdsHeader, decode_dds, read_header
from .kinds import check_size, kind_of
from .normals import NormalLayout, as_xyz, normal_layout
from .png import encode_png

_WELL_KNOWN = ("png", "jpeg", "bmp", "tiff", "tga")
# The name of each block format that every reader knows, and the bytes in a block.
_BLOCKS = {
    "bc1": (b"DXT1", 8),
    "bc2": (b"DXT3", 16),
    "bc3": (b"DXT5", 16),
    "bc4": (b"ATI1", 8),
    "bc5": (b"BC5U", 16),
    "bc5s": (b"BC5U", 16),
}
_PLAIN_HEADER = struct.Struct("<4s5I8x44x2I4s20xI16x")
_SWAP_ENDS = np.array([0, 0, 0x5555, 0x5555], np.uint16)  # in the selectors of a colour block
# Among the 32-bit words of a header.
_SIZES, _FLAGS, _DXGI_FORMAT = [1, 19], [2, 27], 32
_NEEDED_FLAGS = np.array([0x1007, 0x1000], np.uint32)
_TYPELESS_BC7, _BC7, _BC6_AND_BC7 = 97, 98, range(95, 100)


def portable(data: Buffer, name: str, is_normal_map: bool) -> Buffer:
    """`data` itself if it will do, or else a DDS or PNG file. `name` is for error messages.

    A normal map comes with x, y and z in red, green and blue, or as BC5 with x first.
    """
    layout = normal_layout(data) if is_normal_map else "xyz"
    if (header := read_header(data)) is None:
        is_fit = layout == "xyz" and kind_of(data) in _WELL_KNOWN
        return data if is_fit else encode_png(as_xyz(decode(data, name), layout))
    if header.encoding in _BLOCKS:
        return _of_blocks(data, header, header.encoding, layout)
    if header.fourcc and header.packing:
        return encode_png(as_xyz(decode_dds(data), layout))
    is_bc6_or_bc7 = header.fourcc == b"DX10" and data[4 * _DXGI_FORMAT] in _BC6_AND_BC7
    if header.packing or is_bc6_or_bc7:
        return _with_strict_header(data, header)
    return encode_png(decode_dds(data))


def _with_strict_header(data: Buffer, header: DdsHeader) -> Buffer:
    """Games ignore sizes and flags that some tools leave out, but other readers insist on them."""
    stored = np.frombuffer(data, "<u4", header.size // 4)
    words = stored.copy()
    words[_SIZES] = 124, 32
    words[_FLAGS] |= _NEEDED_FLAGS
    if header.fourcc == b"DX10" and words[_DXGI_FORMAT] == _TYPELESS_BC7:
        words[_DXGI_FORMAT] = _BC7
    return data if (words == stored).all() else b"".join([words.data, data[header.size :]])


def _of_blocks(data: Buffer, header: DdsHeader, encoding: str, layout: NormalLayout) -> Buffer:
    check_size(header.width, header.height)
    fourcc, block_size = _BLOCKS[encoding]
    size = (header.width + 3) // 4 * ((header.height + 3) // 4) * block_size
    if not 0 < size <= len(data) - header.size:
        raise CorruptError("the image is truncated or damaged: its DDS header claims other pixels")
    blocks = np.frombuffer(data, np.uint8, size, header.size).reshape(-1, block_size // 8, 8)
    if layout == "yx":
        blocks = blocks[:, ::-1]
    elif encoding == "bc5s":
        blocks = blocks ^ np.array([128, 128, 0, 0, 0, 0, 0, 0], np.uint8)  # the two end points
    elif layout != "xyz" and encoding != "bc5":
        return encode_png(as_xyz(_decoded(blocks, header), layout))
    elif header.fourcc != b"DX10":
        return _with_strict_header(data, header)
    fields = 124, 0x81007, header.height, header.width, size, 32, 4, fourcc, 0x1000
    return _PLAIN_HEADER.pack(b"DDS ", *fields) + blocks.tobytes()


def _decoded(blocks: Array, header: DdsHeader) -> Array:
    """RGBA pixels of BC1 or BC3."""
    library = import_extra("texture2ddecoder", "images", "decoding compressed normal maps")
    decoder = library.decode_bc1
    if header.encoding == "bc3":
        decoder, blocks = library.decode_bc3, _with_four_colors(blocks)
    bgra = np.frombuffer(decoder(blocks.tobytes(), header.width, header.height), np.uint8)
    return bgra.reshape(header.height, header.width, 4)[..., [2, 1, 0, 3]]


def _with_four_colors(blocks: Array) -> Array:
    """BC3 always has four, but the library takes rising end points for three, as in BC1."""
    words = blocks.copy().view("<u2")
    colors = words[:, 1]
    is_rising = colors[:, 0] < colors[:, 1]
    colors[is_rising] = colors[is_rising][:, [1, 0, 2, 3]] ^ _SWAP_ENDS
    colors[colors[:, 0] == colors[:, 1], 2:] = 0
    return words
