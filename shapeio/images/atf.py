"""Adobe Texture Format, the textures of Stage3D games. Only the largest mip level is decoded."""

from .. import _core
from ..arrays import Array
from ..files.archive import Buffer
from ..limits import Limits
from .jpegxr import decode_plane


def decode_atf(data: Buffer) -> Array:
    """The picture; of a cube map, its first face."""
    pixels: Array = _core.decode_atf(bytes(data), False, decode_plane, Limits())[0]
    return pixels


def atf_faces(data: Buffer) -> Array:
    """(faces, height, width, 4) uint8 RGBA: the six of a cube map as stored, or else one."""
    return _core.decode_atf(bytes(data), True, decode_plane, Limits())
