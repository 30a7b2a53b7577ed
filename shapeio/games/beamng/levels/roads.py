"""Decal roads, which are paint on the ground, and mesh roads, which are solid."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from ....arrays import Array
from ....files.parallel import in_parallel
from ....model import IDENTITY, Node, Primitive
from .bands import DEPTH, Band, Paths, each_band, read_paths, ribbon, trace, unit
from .draping import Draper
from .objects import LevelObject
from .stage import LevelStage, batches

LOWEST_LIFT, HIGHEST_LIFT = 0.005, 0.04
"""Metres above the ground."""

_PATH_FOR_TRAFFIC = "road_invisible"
# Each takes two or three triangles. West Coast USA, at its usual step, has 1.6 million.
_MOST_CUT_PARTS = 2_000_000
# A node that is higher than this above the ground stands on a bridge.
_BRIDGE_HEIGHT = 0.75
# See _mark_bridges.
_ON_A_BRIDGE = 0.05
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def add_decal_roads(stage: LevelStage, roads: Sequence[LevelObject], draper: Draper) -> None:
    """A node for each material. The paths that traffic follows have no mesh."""
    drawn = []
    for batch in batches(roads, _material_of):
        if _material_of(batch[0]) not in (_PATH_FOR_TRAFFIC, ""):
            drawn += batch
        elif inside := stage.in_region(batch):
            stage.add_batch(_node(batch[0], None), inside)
    paths = read_paths(stage, drawn)
    _mark_bridges(paths, draper)
    band = trace(stage, paths)
    is_exact = draper.cost(band, band.pieces(stage)) <= _MOST_CUT_PARTS or draper.cell == np.inf
    if not is_exact:
        band = trace(stage, paths, longest_piece=draper.cell)
        stage.report.warn(
            "there is so much road that it follows the ground only roughly; "
            "choose a region or a larger terrain step for an exact fit"
        )

    _add_by_material(stage, paths, band, partial(draper.lay, is_exact=is_exact))


def add_mesh_roads(stage: LevelStage, roads: Sequence[LevelObject]) -> None:
    for road, band in each_band(stage, roads):
        if len(pieces := band.pieces(stage)):
            mesh = stage.add_surface(road.name, _solid(stage, road, band, pieces))
            stage.add_object(road, matrix=IDENTITY, mesh=mesh)


def _add_by_material(
    stage: LevelStage,
    paths: Paths,
    band: Band,
    lay: Callable[[Band, Array, Array], list[Primitive]],
) -> None:
    """The roads of one batch follow each other in `paths`."""
    sizes = map(len, batches(paths.objects, _material_of))
    bounds = np.searchsorted(band.path, [0, *accumulate(sizes)])
    bands = [band.part(slice(*span)) for span in pairwise(bounds)]
    lifts = _lifts(paths)
    surfaces = in_parallel(
        lambda own: lay(own, lifts[own.path], own.depth > _ON_A_BRIDGE), bands, None, progress=False
    )
    for own, primitives in zip(bands, surfaces, strict=True):
        if shown := [paths.objects[i] for i in np.unique(own.path[own.pieces(stage)]).tolist()]:
            name = shown[0].fields.text("material")
            stage.add_batch(_node(shown[0], stage.add_paint(name, name, primitives)), shown)


def _material_of(road: LevelObject) -> str:
    return road.fields.text("material").casefold()


def _node(road: LevelObject, mesh: int | None) -> Node:
    name = road.fields.text("material")
    return Node(name or road.name, mesh=mesh, extras={"class": "DecalRoad", "material": name})


def _mark_bridges(paths: Paths, draper: Draper) -> None:
    """Sets the depth, which paint has no use for, to 1 at each node that lies on some object.

    The curve carries that to the sections between the nodes.
    """
    may_leave = np.array([road.is_set("overObjects") for road in paths.objects], bool)
    nodes = np.flatnonzero(may_leave.repeat(paths.counts))
    paths.nodes[:, DEPTH] = draper.cell == np.inf  # without any ground, every node is aloft
    paths.nodes[nodes, DEPTH] = draper.height_above(paths.nodes[nodes]) > _BRIDGE_HEIGHT


def _lifts(paths: Paths) -> Array:
    """The game paints the lowest priority last. No two roads get the very same height."""
    priorities, ranks = np.unique(-paths.column("renderPriority", 10), return_inverse=True)
    levels = ranks + 0.8 * (np.arange(len(ranks)) * _GOLDEN_RATIO % 1)
    gap = (HIGHEST_LIFT - LOWEST_LIFT) / max(len(priorities), 8)
    lifts: Array = (LOWEST_LIFT + levels * gap).astype(np.float32)
    return lifts


def _solid(stage: LevelStage, road: LevelObject, top: Band, pieces: Array) -> list[Primitive]:
    """Its top, bottom, sides and ends."""
    down = top.up * -top.depth[:, None]
    low_left, low_right = top.left + down, top.right + down
    outwards = unit(top.right - top.left)
    ends = [0, 0, -1, -1]
    forwards = np.cross(top.up[ends], outwards[ends])
    caps = Band(
        np.array([low_left[0], top.left[0], top.left[-1], low_left[-1]]),
        np.array([low_right[0], top.right[0], top.right[-1], low_right[-1]]),
        forwards * np.array([[-1], [-1], [1], [1]]),
        np.array([[0, 1, 1], [0, 1, 0], [0, 1, 0], [0, 1, 1]], np.float32),
        top.depth[ends],
        top.path[ends],
    )
    is_reached = [pieces[0] == 0, pieces[-1] == len(top.path) - 2]
    faces = (
        ("topMaterial", top, pieces),
        ("bottomMaterial", top._replace(left=low_right, right=low_left, up=-top.up), pieces),
        ("sideMaterial", top._replace(left=low_left, right=top.left, up=-outwards), pieces),
        ("sideMaterial", top._replace(left=top.right, right=low_right, up=outwards), pieces),
        ("sideMaterial", caps, np.array([0, 2])[is_reached]),
    )
    return [
        ribbon(band, chosen, stage.slot(name) if (name := road.fields.text(key)) else None)
        for key, band, chosen in faces
    ]
