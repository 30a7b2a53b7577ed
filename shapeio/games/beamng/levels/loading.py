"""From the files of a level to one Scene."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ....model import Axes
from ....scene import Scene
from ...maps.stage import MISSING_TEXTURES
from ...request import Region, Request
from ...side_files import SideFiles
from ..materials import add_materials
from .colors import color_by_name
from .decals import add_decals
from .draping import Draper
from .files import LevelFiles
from .finding import Level
from .forest import read_forest
from .ground import Ground
from .lights import add_lamps, add_suns
from .objects import GROUP, LevelObject
from .placing import place_shapes
from .prefabs import placed_objects
from .roads import add_decal_roads, add_mesh_roads
from .shapes import MISSING_SHAPES
from .stage import LevelStage
from .terrain import Terrain, read_terrains
from .water import add_rivers, add_water_blocks, add_water_planes

FORMAT = "level"

_WATER_MARGIN = 100.0


def build_level(level: Level, request: Request, side_files: SideFiles) -> Scene:
    """Its ground, shapes, roads, water and lights, and an empty node for all else."""
    files = LevelFiles(level, request)
    scene = Scene(FORMAT, axes=Axes(up="Z"), location=level.location)
    stage = LevelStage(scene, files, request)
    with np.errstate(all="ignore"):
        _build(stage, level)
    if not scene.nodes:
        files.report.warn(f"the scene is empty: {level.entry} lists no objects")
    scene.extras["map"] = level.name
    scene.extras["missing_models"] = files.report.names(MISSING_SHAPES)
    scene.extras["missing_textures"] = files.report.names(MISSING_TEXTURES)
    scene.warnings = [*dict.fromkeys(files.warnings + files.report.warnings() + scene.warnings)]
    return scene


def _build(stage: LevelStage, level: Level) -> None:
    files, request = stage.files, stage.request

    def progress(percent: float) -> None:
        if request.progress is not None:
            request.progress(int(percent), 100)

    progress(0)
    objects = placed_objects(files, level.entry)
    by_kind = defaultdict(list)
    for each in objects:
        by_kind[each.kind].append(each)

    def take(*kinds: str) -> list[LevelObject]:
        return [each for kind in kinds for each in by_kind.pop(kind, ())]

    for group in take(GROUP):
        stage.add_group(group)
    progress(10)
    forests = by_kind["forest"]
    forest = read_forest(files, forests) if forests and request.forest else {}
    progress(25)
    place_shapes(stage, take("tsstatic"), forest, lambda share: progress(25 + 50 * share))

    ground, terrains = Ground(stage), read_terrains(files, by_kind["terrainblock"])
    stage.scene.version = str(max((each.version for each in terrains), default=""))
    grids = {terrain: grid for terrain in terrains if (grid := ground.grid(terrain))}
    progress(75)
    first_paint = len(stage.scene.materials)
    decal_roads, mesh_roads = take("decalroad"), take("meshroad")
    if request.roads:
        draper = Draper(stage, grids)
        add_decal_roads(stage, decal_roads, draper)
        add_mesh_roads(stage, mesh_roads)
        add_decals(stage, draper)
    progress(85)
    _define_materials(stage, first_paint)

    for terrain, grid in grids.items():
        ground.add(terrain, grid)
        by_kind["terrainblock"].remove(terrain.block)
    add_rivers(stage, take("river"))
    add_water_blocks(stage, take("waterblock"))
    if planes := take("waterplane"):
        add_water_planes(stage, planes, _extent(request.region, terrains, objects))
    add_lamps(stage, take("pointlight", "spotlight"))
    add_suns(stage, take("scattersky", "sun"))
    for each in stage.in_region(take(*by_kind)):
        stage.add_object(each)
    progress(100)


def _define_materials(stage: LevelStage, first_paint: int) -> None:
    """Gives the slots of shapes their looks, and from `first_paint` on, those of roads."""
    scene = stage.scene
    if scene.materials:
        add_materials(scene, stage.search, by_name=True)
    # A level lacks textures by the hundred, so they are summed up.
    scene.warnings[:] = (each for each in scene.warnings if not each.startswith("texture "))
    for image in scene.images:
        if not image.is_available:
            stage.report.add(MISSING_TEXTURES, image.path or image.name)
    for material in scene.materials[first_paint:]:
        if material.extras.get("undefined"):
            material.base_color = color_by_name(material.name)


def _extent(
    region: Region | None, terrains: list[Terrain], objects: Iterable[LevelObject]
) -> Region:
    """The rectangle of the terrains, or else around the objects, as far as it is in `region`."""
    if terrains:
        corners = np.reshape([terrain.region for terrain in terrains], (-1, 2))
        low, high = corners.min(axis=0), corners.max(axis=0)
    else:
        places = np.array([each.matrix[:2, 3] for each in objects])
        low, high = places.min(axis=0) - _WATER_MARGIN, places.max(axis=0) + _WATER_MARGIN
    if region is not None:
        low, high = (np.clip(corner, region[:2], region[2:]) for corner in (low, high))
    return low[0], low[1], high[0], high[1]
