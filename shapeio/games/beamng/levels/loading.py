"""From the files of a level to one Scene."""

from __future__ import annotations

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from ....model import Axes
from ....scene import Scene
from ...maps.stage import MISSING_TEXTURES
from ...request import Region, Request
from ...side_files import SideFiles
from .decals import add_decals
from .draping import Draper
from .files import LevelFiles
from .finding import Level
from .forest import read_forest
from .ground import Ground
from .lights import add_lamps, add_suns
from .looks import define_materials
from .objects import GROUP, LevelObject
from .placing import place_shapes
from .planes import add_ground_planes, add_rivers, add_water_blocks, add_water_planes
from .prefabs import placed_objects
from .roads import add_decal_roads, add_mesh_roads
from .shapes import MISSING_SHAPES
from .stage import LevelStage
from .terrain import Terrain, read_terrains

FORMAT = "level"

_MARGIN = 100.0


def build_level(level: Level, request: Request, side_files: SideFiles) -> Scene:
    """Its ground, shapes, roads, water and lights, and an empty node for all else."""
    files = LevelFiles(level, request)
    scene = Scene(FORMAT, axes=Axes(up="Z"), location=level.location)
    stage = LevelStage(scene, files, request)
    with np.errstate(all="ignore"), _without_collecting():
        _build(stage, level)
    if not scene.nodes:
        files.report.warn(f"the scene is empty: {level.entry} lists no objects")
    scene.extras["map"] = level.name
    scene.extras["missing_models"] = files.report.names(MISSING_SHAPES)
    scene.extras["missing_textures"] = files.report.names(MISSING_TEXTURES)
    scene.warnings = [*dict.fromkeys(files.warnings + files.report.warnings() + scene.warnings)]
    return scene


@contextmanager
def _without_collecting() -> Iterator[None]:
    """None of a level's many small objects is garbage, and looking takes a tenth of the time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


class _Objects:
    """Each step takes the classes that it draws. What is left over draws nothing."""

    def __init__(self, objects: list[LevelObject]) -> None:
        self.all = objects
        self.by_kind: dict[str, list[LevelObject]] = defaultdict(list)
        for each in objects:
            self.by_kind[each.kind].append(each)

    def take(self, *kinds: str) -> list[LevelObject]:
        return [each for kind in kinds for each in self.by_kind.pop(kind, ())]


def _build(stage: LevelStage, level: Level) -> None:
    files, request = stage.files, stage.request

    def progress(percent: float) -> None:
        if request.progress is not None:
            request.progress(int(percent), 100)

    progress(0)
    objects = _Objects(placed_objects(files, level.entry))
    for group in objects.take(GROUP):
        stage.add_group(group)
    progress(10)
    forests = objects.by_kind["forest"]
    forest = read_forest(files, forests) if forests and request.forest else {}
    progress(25)
    place_shapes(stage, objects.take("tsstatic"), forest, lambda share: progress(25 + 50 * share))
    progress(75)
    _add_surfaces(stage, objects)
    progress(95)
    add_lamps(stage, objects.take("pointlight", "spotlight"))
    add_suns(stage, objects.take("scattersky", "sun"))
    for each in stage.in_region(objects.take(*objects.by_kind)):
        stage.add_object(each)
    progress(100)


def _add_surfaces(stage: LevelStage, objects: _Objects) -> None:
    blocks = objects.by_kind["terrainblock"]
    ground, terrains = Ground(stage), read_terrains(stage.files, blocks)
    stage.scene.version = str(max((each.version for each in terrains), default=""))
    grids = {terrain: grid for terrain in terrains if (grid := ground.grid(terrain))}
    extent = _extent(stage.request.region, terrains, objects.all)

    first_paint = len(stage.scene.materials)
    decal_roads, mesh_roads = objects.take("decalroad"), objects.take("meshroad")
    if stage.request.roads:
        draper = Draper(stage, grids)
        add_decal_roads(stage, decal_roads, draper)
        add_mesh_roads(stage, mesh_roads)
        add_decals(stage, draper)
    add_ground_planes(stage, objects.take("groundplane"), extent)
    define_materials(stage, first_paint)

    # These make their materials themselves, so they come after those that only name theirs.
    for terrain, grid in grids.items():
        ground.add(terrain, grid)
        blocks.remove(terrain.block)
    add_rivers(stage, objects.take("river"))
    add_water_blocks(stage, objects.take("waterblock"))
    add_water_planes(stage, objects.take("waterplane"), extent)


def _extent(
    region: Region | None, terrains: list[Terrain], objects: Iterable[LevelObject]
) -> Region:
    """The rectangle of the terrains, or else around the objects, as far as it is in `region`."""
    if terrains:
        corners = np.reshape([terrain.region for terrain in terrains], (-1, 2))
        low, high = corners.min(axis=0), corners.max(axis=0)
    else:
        places = np.array([each.matrix[:2, 3] for each in objects] or [np.zeros(2)])
        low, high = places.min(axis=0) - _MARGIN, places.max(axis=0) + _MARGIN
    if region is not None:
        low, high = (np.clip(corner, region[:2], region[2:]) for corner in (low, high))
    return low[0], low[1], high[0], high[1]
