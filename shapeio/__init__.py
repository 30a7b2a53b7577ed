"""Read game 3D files into zero-copy numpy arrays.

>>> scene = shapeio.load("pickup.cdae")
>>> scene.flatten().positions
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _aliases
from ._version import __version__ as __version__
from .errors import CorruptError, ExportWarning, LimitError, ShapeError, UnsupportedError
from .files.archive import Archive, Location
from .limits import Limits
from .model import (
    Animation,
    Axes,
    Camera,
    Channel,
    DetailTexture,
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

if TYPE_CHECKING:
    from .batch import list_models, scan
    from .files.search import Assets
    from .games.beamng.naming import GameName, game_name
    from .games.beamng.twins import without_twins
    from .geometry.edges import edges_of
    from .geometry.flattening import Flat
    from .geometry.posing import Pose
    from .loading import CLIP_EXTENSIONS, MODEL_EXTENSIONS, list_levels, load
    from .maps import load_heights, load_map, load_tile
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
    "DetailTexture",
    "ExportWarning",
    "Flat",
    "GameName",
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
    "edges_of",
    "game_name",
    "list_levels",
    "list_models",
    "load",
    "load_heights",
    "load_map",
    "load_tile",
    "scan",
    "without_twins",
]

# All that lies above the model is imported on first use: together it takes as long as numpy.
_NAMES_BY_MODULE = {
    "batch": ("list_models", "scan"),
    "files.search": ("Assets",),
    "games.beamng.naming": ("GameName", "game_name"),
    "games.beamng.twins": ("without_twins",),
    "geometry.edges": ("edges_of",),
    "geometry.flattening": ("Flat",),
    "geometry.posing": ("Pose",),
    "loading": ("CLIP_EXTENSIONS", "MODEL_EXTENSIONS", "list_levels", "load"),
    "maps": ("load_heights", "load_map", "load_tile"),
    "views.tables": ("Table",),
    "views.thumbnail": ("Picture",),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            globals()[name] = getattr(import_module(f".{module}", __name__), name)
            return globals()[name]
    if name in (*_aliases.HOMES, "loading", "maps"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_aliases.install()
