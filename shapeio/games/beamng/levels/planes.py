"""Surfaces without relief: rivers, lakes, the sea, and endless flat ground."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....arrays import read_only
from ....model import IDENTITY, Material, Primitive, Vertices
from ...maps.stage import translation
from ...request import Region
from .bands import each_band, ribbon
from .colors import factors, linear
from .objects import LevelObject
from .stage import LevelStage, touches

_USUAL_COLOR = 45.0, 108.0, 171.0
_OPACITY = 0.75
_CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], bool)
_TRIANGLES = read_only(np.array([[0, 1, 3], [0, 3, 2]], np.uint16))
_NORMALS = read_only(np.tile(np.array([0, 0, 1], np.float32), (4, 1)))


def add_rivers(stage: LevelStage, rivers: Sequence[LevelObject]) -> None:
    for river, band in each_band(stage, rivers):
        if len(pieces := band.pieces(stage)):
            mesh = stage.add_surface(river.name, [ribbon(band, pieces, _material(stage, river))])
            stage.add_object(river, matrix=IDENTITY, mesh=mesh, role="water")


def add_water_blocks(stage: LevelStage, blocks: Sequence[LevelObject]) -> None:
    for block in blocks:
        centre, reach = block.matrix[None, :2, 3], np.abs(block.matrix[:2, :2]).sum(axis=1) / 2
        if touches(stage.request.region, centre - reach, centre + reach)[0]:
            surface = _rectangle((-0.5, -0.5, 0.5, 0.5), _material(stage, block))
            stage.add_object(block, mesh=stage.add_surface(block.name, [surface]), role="water")


def add_water_planes(stage: LevelStage, planes: Sequence[LevelObject], extent: Region) -> None:
    """The game's are endless. These span `extent`."""
    for plane in planes:
        mesh = stage.add_surface(plane.name, [_rectangle(extent, _material(stage, plane))])
        matrix = translation(plane.matrix[:3, 3] * (0, 0, 1))
        stage.add_object(plane, matrix=matrix, mesh=mesh, role="water")


def add_ground_planes(stage: LevelStage, planes: Sequence[LevelObject], extent: Region) -> None:
    """Likewise endless in the game, and always at height 0."""
    for plane in planes:
        fields = plane.fields
        square = max(fields.number("squareSize", 128), 1e-3)
        u, v = np.clip([fields.number(key, 1) for key in ("scaleU", "scaleV")], -1e6, 1e6) / square
        surface = _rectangle(extent, stage.slot(fields.text("material") or "ground"), (u, v))
        mesh = stage.add_surface(plane.name, [surface])
        stage.add_object(plane, matrix=IDENTITY, mesh=mesh, role="ground")


def _rectangle(extent: Region, material: int, repeats: tuple[float, float] = (1, 1)) -> Primitive:
    """Its texture `repeats` so often in a unit of x and of y."""
    positions = np.zeros((4, 3), np.float32)
    positions[:, :2] = np.where(_CORNERS, extent[2:], extent[:2])
    uvs = positions[:, :2] * np.array([repeats[0], -repeats[1]], np.float32)
    vertices = Vertices(read_only(positions), _NORMALS, uv_sets=[read_only(uvs)])
    return Primitive(vertices, _TRIANGLES, material)


def _material(stage: LevelStage, water: LevelObject) -> int:
    color = linear(factors(water.fields.numbers("baseColor"), _USUAL_COLOR, white=255))
    material = Material(water.name, base_color=(*color, _OPACITY), roughness=0.1)
    material.alpha_mode, material.double_sided = "blend", True
    return stage.add_material(material)
