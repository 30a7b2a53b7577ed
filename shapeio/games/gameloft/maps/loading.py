"""From the files of a map to one Scene."""

from __future__ import annotations

from typing import NamedTuple

from ....files.archive import Location
from ....files.opened import Opened
from ....model import Node
from ....scene import Scene
from ...maps.budget import Budget
from ...maps.stage import MISSING_TEXTURES
from ...request import Progress, Request
from ...side_files import SideFiles
from .ground import Ground
from .layout import MASK_KINDS, Layout, Survey
from .library import open_library
from .placing import MISSING_MODELS, Placer
from .reading import Reader
from .solids import Solids
from .stage import TileStage
from .tiles import GroundTile, NavigationTile, ObjectTile, WorldTile
from .water import Water

FORMAT = "oac"

_USUAL_GRID = [3, 3, 1]


class FoundMap(NamedTuple):
    """The files of a map, and what finding them has cost."""

    location: Location
    layout: Layout
    budget: Budget


def find_map(source: Opened, request: Request) -> FoundMap | None:
    """The map that `source` is, holds or is a tile of."""
    budget = Budget(request.limits)
    layout = Survey(source.location, budget, request.looks_around).layout(request.name)
    return None if layout is None else FoundMap(source.location, layout, budget)


def build_map(found: FoundMap, request: Request, side_files: SideFiles) -> Scene:
    """Its ground, water, placed models and sky."""
    location, layout, budget = found
    kinds = _wanted_kinds(layout, request)
    search = open_library(location, request, side_files, layout.warnings)
    reader = Reader(layout, request.tiles, budget)
    reader.reserve(kinds)

    scene = Scene(FORMAT, location=location if location.member or location.file else None)
    stage = TileStage(scene, reader, search)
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
    stage: TileStage, placer: Placer, solids: Solids, kinds: set[str], progress: Progress | None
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
