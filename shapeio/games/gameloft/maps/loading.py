"""`load_map`: from the files of a map to one Scene."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..archive import Location, naming
from ..errors import UnsupportedError
from ..limits import DEFAULT_LIMITS, Limits
from ..loading import Source, as_location
from ..model import Node
from ..scene import Scene
from .budget import Budget
from .ground import Ground
from .layout import MASK_KINDS, Layout, Survey
from .library import open_library
from .placing import MISSING_MODELS, Placer
from .reading import Progress, Reader, TileRange
from .solids import Solids
from .stage import MISSING_TEXTURES, Stage
from .tiles import GroundTile, NavigationTile, ObjectTile, WorldTile
from .water import Water

if TYPE_CHECKING:
    from ..loading import AssetSearch

FORMAT = "oac"

_USUAL_GRID = [3, 3, 1]


class Request(NamedTuple):
    """The arguments of `load_map` that `load` shares."""

    assets: AssetSearch
    tiles: TileRange | None
    collision: bool
    navigation: bool
    progress: Progress | None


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
    with naming(location):
        budget = Budget(limits)
        layout = required_layout(location, budget, name)
        request = Request(assets, tiles, collision, navigation, progress)
        return _build(location, layout, request, budget)


def load_if_map(location: Location, request: Request, limits: Limits) -> Scene | None:
    """For `load`, which opens no other file unless `assets` asks."""
    with naming(location):
        budget = Budget(limits)
        looks_around = request.assets is not False and request.assets is not None
        layout = Survey(location, budget, looks_around).layout()
        return None if layout is None else _build(location, layout, request, budget)


def required_layout(location: Location, budget: Budget, name: str | None) -> Layout:
    layout = Survey(location, budget, looks_around=True).layout(name)
    if layout is None:
        raise UnsupportedError(
            "this is not an Order & Chaos map: it neither is nor holds a .trn, .itm or .nav tile"
        )
    return layout


def _build(location: Location, layout: Layout, request: Request, budget: Budget) -> Scene:
    kinds = _wanted_kinds(layout, request)
    search = open_library(location, request.assets, budget.limits, layout.warnings)
    reader = Reader(layout, request.tiles, budget)
    reader.reserve(kinds)

    scene = Scene(FORMAT, location=location if location.member or location.file else None)
    stage = Stage(scene, reader, search)
    solids = Solids(stage)
    placer = Placer(stage, solids if request.collision else None)
    map_name = _read_name(reader) or layout.name or scene.name
    _add_tiles(stage, placer, solids, kinds, request.progress)
    if layout.files[0].kind == "phy":
        stage.add_node(Node(scene.name, mesh=solids.collision_in(location), role="collision"))
    if not layout.is_one_tile:
        placer.add_sky(map_name)
    if not scene.nodes:
        reader.report.warn("the scene is empty: none of the tiles has ground or objects")

    scene.extras["map"] = map_name
    scene.extras["missing_models"] = reader.report.names(MISSING_MODELS)
    scene.extras["missing_textures"] = reader.report.names(MISSING_TEXTURES)
    scene.warnings = reader.report.warnings()
    return scene


def _wanted_kinds(layout: Layout, request: Request) -> set[str]:
    kinds = {"trn", "itm", "wld", "water", *MASK_KINDS}
    # Whoever opens nothing but walkable surfaces wants to see them.
    opened = layout.files[:1] if layout.is_one_tile else layout.files
    if request.navigation or all(file.kind == "nav" for file in opened):
        kinds.add("nav")
    return kinds


def _add_tiles(
    stage: Stage, placer: Placer, solids: Solids, kinds: set[str], progress: Progress | None
) -> None:
    ground, water = Ground(stage), Water(stage)
    versions, placeholders = set(), []
    for tile in stage.reader.tiles(kinds, progress):
        if isinstance(tile, ObjectTile):
            placer.add(tile)
        elif isinstance(tile, NavigationTile):
            solids.add_navigation(tile)
        elif isinstance(tile, GroundTile):
            versions.add(tile.version)
            if tile.is_placeholder:
                placeholders.append(tile.place)
            else:
                ground.add(tile)
                water.add(tile)
    stage.scene.version = str(max(versions, default=""))
    stage.scene.extras["placeholder_tiles"] = placeholders


def _read_name(reader: Reader) -> str:
    location = reader.find("wld", None)
    world = None if location is None else reader.read(location, WorldTile)
    if world is None:
        return ""
    if world.grid.tolist() != _USUAL_GRID:
        reader.report.warn(f"the map's grid is {world.grid.tolist()}, but is read as {_USUAL_GRID}")
    return world.name
