"""`load_map` and `load_heights`, for the maps of any game."""

from typing import Any

from ..errors import UnsupportedError
from ..files.archive import Location, naming
from ..files.opened import Opened
from ..files.search import AssetSearch
from ..files.sources import Source, as_location
from ..games.maps.heights import HeightField
from ..games.request import Progress, Request, TileRange
from ..limits import DEFAULT_LIMITS, Limits
from ..scene import Scene
from .table import FORMATS, Format


def load_map(
    source: Source,
    *,
    tiles: TileRange | None = None,
    collision: bool = False,
    navigation: bool = False,
    assets: AssetSearch = True,
    name: str | None = None,
    progress: Progress | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Scene:
    """Read an Order & Chaos map: its ground, water, placed models and sky.

    `source` is what `load` takes: a pack, one of the archives for each kind of file, a folder or a
    .wld file. A single tile's file gives that tile. `name` chooses where there are several maps.

    `tiles` is a range of X and one of Z. `collision` and `navigation` add those surfaces. Models
    and textures are looked for as `assets` says: see `load`. `progress(done, total)` counts files.

    A missing or damaged file of the map is a warning. Raises `ShapeError` if `source` is no map.
    """
    location = as_location(source, limits)
    request = Request(limits, assets, True, name, tiles, collision, navigation, progress)
    with naming(location):
        row, found = _recognize_map(location, request)
        return row.load(found, request, row.side_files)


def load_heights(
    source: Source,
    *,
    tiles: TileRange | None = None,
    name: str | None = None,
    progress: Progress | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> HeightField:
    """The heights of a map, over the rectangle that its ground covers. See `load_map`."""
    location = as_location(source, limits)
    request = Request(limits, looks_around=True, name=name, tiles=tiles, progress=progress)
    with naming(location):
        row, found = _recognize_map(location, request)
        assert row.load_heights is not None
        return row.load_heights(found, request)


def _recognize_map(location: Location, request: Request) -> tuple[Format[Any], Any]:
    opened = Opened(location, request.limits)
    for row in FORMATS:
        if row.load_heights and (found := row.recognize(opened, request)) is not None:
            return row, found
    raise UnsupportedError(
        "this is not an Order & Chaos map: it neither is nor holds a .trn, .itm or .nav tile"
    )
