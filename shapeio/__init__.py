"""Read game 3D files into zero-copy numpy arrays.

>>> scene = shapeio.load("pickup.cdae")
>>> scene.flatten().positions
"""

from . import _aliases
from ._version import __version__ as __version__
from .batch import list_models, scan
from .errors import CorruptError, ExportWarning, LimitError, ShapeError, UnsupportedError
from .files.archive import Archive, Location
from .files.search import Assets
from .games.beamng.twins import without_twins
from .geometry.flattening import Flat
from .geometry.posing import Pose
from .limits import Limits
from .loading import CLIP_EXTENSIONS, MODEL_EXTENSIONS, load
from .maps import load_heights, load_map, load_tile
from .model import (
    Animation,
    Axes,
    Camera,
    Channel,
    Image,
    Layer,
    Light,
    Lod,
    Material,
    Mesh,
    Morph,
    MorphTarget,
    Node,
    Primitive,
    Skin,
    Skybox,
    Texture,
    Vertices,
)
from .model.transforms import compose, decompose
from .scene import Scene
from .views.tables import Table
from .views.thumbnail import Picture

__all__ = [
    "CLIP_EXTENSIONS",
    "MODEL_EXTENSIONS",
    "Animation",
    "Archive",
    "Assets",
    "Axes",
    "Camera",
    "Channel",
    "CorruptError",
    "ExportWarning",
    "Flat",
    "Image",
    "Layer",
    "Light",
    "LimitError",
    "Limits",
    "Location",
    "Lod",
    "Material",
    "Mesh",
    "Morph",
    "MorphTarget",
    "Node",
    "Picture",
    "Pose",
    "Primitive",
    "Scene",
    "ShapeError",
    "Skin",
    "Skybox",
    "Table",
    "Texture",
    "UnsupportedError",
    "Vertices",
    "compose",
    "decompose",
    "list_models",
    "load",
    "load_heights",
    "load_map",
    "load_tile",
    "scan",
    "without_twins",
]

_aliases.install()
