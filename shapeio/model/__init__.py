"""The elements of a scene, close to glTF's. csrc/core/scene.h is their mirror in C.

Elements refer to each other by index into the scene's lists, and None means none. Colours are
linear, angles are radians, times are seconds, matrices multiply column vectors, and quaternions
are x, y, z, w. Arrays are read-only, and most are views of the file that may be unaligned.
"""

from .animation import Animation, Channel, ChannelPath
from .elements import Axes, Element, Vector
from .keys import Interpolation
from .materials import AlphaMode, DetailTexture, Image, Layer, Material, Texture, TextureSlot
from .materials import _unpickle_image as _unpickle_image  # pickles of 0.1.0 look for it here
from .meshes import Mesh, Morph, MorphTarget, Primitive, Vertices
from .nodes import IDENTITY, Lod, Node, Role, Skin
from .optics import Camera, Light, Skybox

__all__ = [
    "IDENTITY",
    "AlphaMode",
    "Animation",
    "Axes",
    "Camera",
    "Channel",
    "ChannelPath",
    "DetailTexture",
    "Element",
    "Image",
    "Interpolation",
    "Layer",
    "Light",
    "Lod",
    "Material",
    "Mesh",
    "Morph",
    "MorphTarget",
    "Node",
    "Primitive",
    "Role",
    "Skin",
    "Skybox",
    "Texture",
    "TextureSlot",
    "Vector",
    "Vertices",
]
