"""Rivers, lakes and the sea."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....arrays import Array, read_only
from ....model import IDENTITY, Material, Primitive, Vertices
from ...request import Region
from .bands import each_band, ribbon
from .colors import factors, linear
from .objects import LevelObject
from .stage import LevelStage, touches

_USUAL_COLOR = 45.0, 108.0, 171.0
_OPACITY = 0.75
_CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]], np.float32)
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
            _add_rectangle(stage, block, (-0.5, -0.5, 0.5, 0.5), block.matrix)


def add_water_planes(stage: LevelStage, planes: Sequence[LevelObject], extent: Region) -> None:
    """The game's are endless. These span `extent`."""
    for plane in planes:
        matrix = IDENTITY.copy()
        matrix[2, 3] = plane.matrix[2, 3]
        _add_rectangle(stage, plane, extent, read_only(matrix))


def _add_rectangle(stage: LevelStage, water: LevelObject, extent: Region, matrix: Array) -> None:
    positions = np.zeros((4, 3), np.float32)
    positions[:, :2] = np.where(_CORNERS, extent[2:], extent[:2])
    vertices = Vertices(read_only(positions), _NORMALS, uv_sets=[read_only(_CORNERS.copy())])
    mesh = stage.add_surface(water.name, [Primitive(vertices, _TRIANGLES, _material(stage, water))])
    stage.add_object(water, matrix=matrix, mesh=mesh, role="water")


def _material(stage: LevelStage, water: LevelObject) -> int:
    color = linear(factors(water.fields.numbers("baseColor"), _USUAL_COLOR, white=255))
    material = Material(water.name, base_color=(*color, _OPACITY), roughness=0.1)
    material.alpha_mode, material.double_sided = "blend", True
    return stage.add_material(material)
