"""The public names for maps: their loaders, and the classes that those return."""

from ..games.gameloft.maps.tiles import (
    CollisionShape,
    CollisionTile,
    GroundTile,
    MaskTile,
    NavigationTile,
    ObjectTile,
    Tile,
    WorldTile,
    load_tile,
)
from ..games.maps.heights import HeightField
from ..loading import load_heights, load_map

__all__ = [
    "CollisionShape",
    "CollisionTile",
    "GroundTile",
    "HeightField",
    "MaskTile",
    "NavigationTile",
    "ObjectTile",
    "Tile",
    "WorldTile",
    "load_heights",
    "load_map",
    "load_tile",
]
