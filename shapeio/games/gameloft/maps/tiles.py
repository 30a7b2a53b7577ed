"""`load_tile`: the arrays of one file of a map.

Axes are right-handed with Y up. Grids are indexed [row, column]; rows run along z, columns along x.
"""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .... import _core
from ....arrays import Array, read_only
from ....files.archive import Buffer, Location, naming
from ....files.sources import Source, as_location
from ....limits import DEFAULT_LIMITS, Limits
from ....model.extras import Extras
from ....model.transforms import compose
from ....text import counted

TILE_SIZE = 64
"""Units along the side of a tile, which has one sample more."""
CHUNK_SIZE = 8
CHUNKS_PER_SIDE = TILE_SIZE // CHUNK_SIZE

Place = tuple[int, int]
"""The X and Z of a tile."""

_WATER_FLAG = 1 << 16
_HOLE_FLAG = 1 << 17
_PLACEHOLDER_HEIGHT = -1000


def tile_name(place: Place) -> str:
    """As in the names of its files: "0017_-012"."""
    return "{:04d}_{:04d}".format(*place)


@dataclass(eq=False, repr=False, kw_only=True)
class Tile:
    """What every file of a map has."""

    warnings: list[str] = field(default_factory=list)
    """What was skipped or repaired."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._summary()}>"

    def _summary(self) -> str:
        raise NotImplementedError


@dataclass(eq=False, repr=False, kw_only=True)
class PlacedTile(Tile):
    """A file that says which tile it belongs to."""

    version: int
    x: int
    z: int

    @property
    def place(self) -> Place:
        return self.x, self.z

    @property
    def name(self) -> str:
        return tile_name(self.place)

    @property
    def origin(self) -> Array:
        """(3,): where the tile starts in the world."""
        return np.array([self.x, 0, self.z], np.float64) * TILE_SIZE


@dataclass(eq=False, repr=False, kw_only=True)
class GroundTile(PlacedTile):
    """A .trn file."""

    heights: Array
    """(65, 65) float32, in world units."""
    raw_heights: Array
    """(65, 65) int16, in hundredths."""
    tint: Array
    """(65, 65, 3) uint8 RGB."""
    normals: Array
    """(65, 65, 3) float32, of unit length."""
    chunks: Array
    """(8, 8) records: flags, water_level in hundredths, and three layers (`textures`, or -1)."""
    textures: list[str]
    water_texture: int
    """An index into `textures`, or -1 for the default."""
    liquid: int
    """0 for water, 1 for magma, 2 for deadly water."""
    flags: int

    def __post_init__(self) -> None:
        grid = TILE_SIZE + 1, TILE_SIZE + 1
        self.heights, self.raw_heights = self.heights.reshape(grid), self.raw_heights.reshape(grid)
        self.tint, self.normals = self.tint.reshape(*grid, 3), self.normals.reshape(*grid, 3)
        self.chunks = self.chunks.reshape(CHUNKS_PER_SIDE, CHUNKS_PER_SIDE)

    @property
    def is_placeholder(self) -> bool:
        """Whether this is one of the flat tiles that pad a map, and are not drawn."""
        return bool((self.raw_heights == _PLACEHOLDER_HEIGHT).all())

    @property
    def holes(self) -> Array:
        """(8, 8) bool: the chunks without ground."""
        holes: Array = self.chunks["flags"] & _HOLE_FLAG != 0
        return holes

    @property
    def water_levels(self) -> Array:
        """(8, 8) in world units, even where it lies under the ground; NaN for a dry chunk."""
        has_water = self.chunks["flags"] & _WATER_FLAG != 0
        return np.where(has_water, self.chunks["water_level"] / np.float32(100), np.float32("nan"))

    def _summary(self) -> str:
        heights = f"heights {self.heights.min():g} to {self.heights.max():g}"
        return f"{self.name}: {heights}, {counted(len(self.textures), 'texture')}"


@dataclass(eq=False, repr=False, kw_only=True)
class ObjectTile(PlacedTile):
    """An .itm file."""

    objects: Array
    """(n,) records: type, serial, path (`paths`, or -1), position, inverse_rotation and scale."""
    paths: list[str]

    @property
    def matrices(self) -> Array:
        """(n, 4, 4) float64, from each object's model to the world."""
        with np.errstate(all="ignore"):
            return read_only(
                compose(
                    self.objects["position"] + self.origin,
                    self.objects["inverse_rotation"] * np.array([-1.0, -1.0, -1.0, 1.0]),
                    self.objects["scale"],
                )
            )

    def _summary(self) -> str:
        return f"{self.name}: {counted(len(self.objects), 'object')}"


@dataclass(eq=False, repr=False, kw_only=True)
class NavigationTile(PlacedTile):
    """A .nav file."""

    positions: Array
    """(n, 3) float32, in the world."""
    triangles: Array
    """(m, 3) uint16: a fan for each polygon that is not an off-mesh link."""
    polygons: Array
    """(k,) records: corners, corner_count, neighbors, flags and area_and_type."""
    extras: Extras
    """The agent's size and the other tables, whose indices are not checked."""

    def _summary(self) -> str:
        return f"{self.name}: {counted(len(self.polygons), 'polygon')}"


@dataclass(eq=False, repr=False, kw_only=True)
class MaskTile(Tile):
    """An .msk or .shw file."""

    mask: Array
    """(256, 256) or (512, 512) uint8, over the whole tile: a layer's weight, or the shadow."""

    def _summary(self) -> str:
        return "{} x {}".format(*self.mask.shape)


@dataclass(eq=False, kw_only=True)
class CollisionShape:
    """One shape, in its model's space. It is turned by `yaw` about Y, then moved to `center`."""

    kind: Literal["rectangle", "box", "cylinder", "mesh"]
    flags: int
    yaw: float
    center: Array
    half_size: Array
    positions: Array | None = None
    """(n, 3) float32, for a mesh."""
    triangles: Array | None = None
    """(m, 3) uint16, for a mesh."""
    tags: Array | None = None
    """(m,) uint16, for a mesh."""


@dataclass(eq=False, repr=False, kw_only=True)
class CollisionTile(Tile):
    """A .phy file, which belongs to a model."""

    shapes: list[CollisionShape]

    def _summary(self) -> str:
        return counted(len(self.shapes), "shape")


@dataclass(eq=False, repr=False, kw_only=True)
class WorldTile(Tile):
    """A .wld file, which names a map."""

    version: int
    name: str
    grid: Array
    """(3,) int32: log2 of a tile's side in chunks and of a chunk's in units, and a unit's size."""
    unknown: bytes

    def _summary(self) -> str:
        return repr(self.name)


_CLASSES: dict[str, type[Tile]] = {
    "ground": GroundTile,
    "objects": ObjectTile,
    "navigation": NavigationTile,
    "mask": MaskTile,
    "collision": CollisionTile,
    "world": WorldTile,
}


def load_tile(source: Source, *, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Read one file of a map, as the subclass of `Tile` for its kind.

    `source` is what `load` takes. The kind is told by the content; the extension counts only for
    .msk, .shw and .phy files, which have no signature.

    Raises `ShapeError` for a bad file, and `OSError` for one that cannot be opened.
    """
    location = as_location(source, limits)
    return parse_tile(location.read(), location, limits)


def parse_tile(content: Buffer, location: Location, limits: Limits) -> Tile:
    """The tile in `content`, which was read from `location`."""
    extension = os.path.splitext(location.name)[1][1:].encode("ascii", "replace")
    with naming(location):
        fields = _core.load_tile(content, extension, limits)
    if "shapes" in fields:
        fields["shapes"] = [CollisionShape(**shape) for shape in fields["shapes"]]
    return _CLASSES[fields.pop("kind")](**fields)
