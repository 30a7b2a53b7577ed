"""`load_map` and `load_heights`, for the maps of any game."""

from typing import Any

from ..errors import UnsupportedError
from ..files.archive import Location, StrPath, naming
from ..files.opened import Opened
from ..files.search import AssetSearch
from ..files.sources import Source, as_location
from ..games.beamng.levels.finding import levels_in
from ..games.maps.heights import HeightField
from ..games.request import Progress, Region, Request, TileRange
from ..limits import DEFAULT_LIMITS, Limits
from ..scene import Scene
from .table import FORMATS, Format


def load_map(
    source: Source,
    *,
    tiles: TileRange | None = None,
    collision: bool = False,
    navigation: bool = False,
    region: Region | None = None,
    lod: int = 0,
    terrain_step: int | None = None,
    forest: bool = True,
    roads: bool = True,
    assets: AssetSearch = True,
    name: str | None = None,
    progress: Progress | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Scene:
    """Read a BeamNG or Torque level, or an Order & Chaos map, with all that it places.

    `source` is what `load` takes. A level is its folder, its info.json or .mis, or a mod that holds
    it. A map is a pack, one of the archives for each kind of file, a folder or a .wld file; a
    single tile's file gives that tile. `name` chooses where there are several.

    For a level, `region` is the least x and y and then the greatest. `lod` counts from each shape's
    best. The ground has every `terrain_step`th sample, by default at most 1,024 squares a side.
    `forest` and `roads` can leave those out; decals count as roads.

    For a map, `tiles` is a range of X and one of Z. `collision` and `navigation` add those.

    Models and textures are looked for as `assets` says: see `load`. Most of a level's are in the
    game's folder. `progress(done, total)` is called as the work goes on.

    A missing or damaged file of the map is a warning. Raises `ShapeError` if `source` is no map.
    """
    location = as_location(source, limits)
    request = Request(
        limits,
        assets,
        looks_around=True,
        name=name,
        tiles=tiles,
        collision=collision,
        navigation=navigation,
        progress=progress,
        region=region,
        lod=lod,
        terrain_step=terrain_step,
        forest=forest,
        roads=roads,
    )
    with naming(location):
        row, found = _recognize_map(location, request)
        return row.load(found, request, row.side_files)


def load_heights(
    source: Source,
    *,
    tiles: TileRange | None = None,
    region: Region | None = None,
    terrain_step: int = 1,
    assets: AssetSearch = True,
    name: str | None = None,
    progress: Progress | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> HeightField:
    """The heights of a map, over the rectangle that its ground covers. See `load_map`."""
    location = as_location(source, limits)
    request = Request(
        limits,
        assets,
        looks_around=True,
        name=name,
        tiles=tiles,
        progress=progress,
        region=region,
        terrain_step=terrain_step,
    )
    with naming(location):
        row, found = _recognize_map(location, request)
        assert row.load_heights is not None
        return row.load_heights(found, request)


def list_levels(source: StrPath, limits: Limits = DEFAULT_LIMITS) -> dict[str, str]:
    """The levels that a mod's zip or folder holds, by name, each with a path that `load` opens.

    A level's own folder, info.json or .mis gives that level. Only names are read, so it is quick.
    """
    location = as_location(source, limits)
    with naming(location):
        return {level.name: str(level.entry) for level in levels_in(location)}


def _recognize_map(location: Location, request: Request) -> tuple[Format[Any], Any]:
    opened = Opened(location, request.limits)
    for row in FORMATS:
        if row.load_heights and (found := row.recognize(opened, request)) is not None:
            return row, found
    raise UnsupportedError(
        "this is not an Order & Chaos map or a BeamNG level: it neither is nor holds a .trn, .itm "
        "or .nav tile, a main/items.level.json, a main.level.json or a .mis"
    )
