"""The water of each tile: a flat square over every chunk that it floods."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....arrays import Array, read_only
from ....files.archive import Location
from ....model import Image, Material, Mesh, Primitive, Texture, Vertices
from ...maps.budget import read_reserved
from .ground import MASK_UV_SET
from .stage import TileStage
from .tiles import CHUNK_SIZE, CHUNKS_PER_SIDE, TILE_SIZE, GroundTile

_DEFAULT_TEXTURE = "texture/tiles/water.tga"
_REPEATS_PER_UNIT = 0.8
_MAGMA = 1
# What shows where the texture is missing. The format has no colours, and no opacity.
_WATER_COLOR, _MAGMA_COLOR = (0.03, 0.16, 0.30), (0.90, 0.14, 0.01)
_WATER_OPACITY = 0.75

_CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
_FIRST_CORNERS = np.arange(CHUNKS_PER_SIDE**2)[:, None] * len(_CORNERS)
_TRIANGLES = read_only((_FIRST_CORNERS + np.array([0, 2, 1, 1, 2, 3])).astype(np.uint16))
_NORMALS = read_only(np.tile(np.array([0, 1, 0], np.float32), (_FIRST_CORNERS.size * 4, 1)))


def flooded_chunks(tile: GroundTile) -> Array:
    """(8, 8) bool. Most chunks that claim water have it below all of their ground."""
    windows = sliding_window_view(tile.heights, (CHUNK_SIZE + 1, CHUNK_SIZE + 1))
    flooded: Array = tile.water_levels > windows[::CHUNK_SIZE, ::CHUNK_SIZE].min(axis=(2, 3))
    return flooded


class Water:
    """Adds water to a stage. Tiles without a shoreline image share their materials."""

    def __init__(self, stage: TileStage) -> None:
        self._stage = stage
        self._materials: dict[tuple[int, int, int | None], int] = {}

    def add(self, tile: GroundTile) -> None:
        rows, columns = np.nonzero(flooded_chunks(tile))
        if len(rows) == 0:
            return
        chunks = np.stack([columns, rows], axis=1)
        plan = ((chunks[:, None] + _CORNERS) * CHUNK_SIZE).reshape(-1, 2).astype(np.float32)
        levels = tile.water_levels[rows, columns].repeat(len(_CORNERS))
        # Whole repeats are left out, which keeps the UVs of far tiles precise.
        phase = (tile.origin[::2] * _REPEATS_PER_UNIT % 1).astype(np.float32)
        vertices = Vertices(
            read_only(np.stack([plan[:, 0], levels, plan[:, 1]], axis=1)),
            normals=_NORMALS[: len(plan)],
            uv_sets=[read_only(plan * _REPEATS_PER_UNIT + phase), read_only(plan / TILE_SIZE)],
        )
        surface = Primitive(vertices, _TRIANGLES[: len(rows)].reshape(-1, 3), self._material(tile))
        self._stage.add_tile(tile, "water", Mesh(primitives=[surface]))

    def _material(self, tile: GroundTile) -> int:
        path = tile.textures[tile.water_texture] if tile.water_texture >= 0 else ""
        texture = self._stage.add_texture(path or _DEFAULT_TEXTURE)
        shore = self._shore(tile, self._stage.reader.find("water", tile.place))
        key = texture, tile.liquid, shore
        if key not in self._materials:
            is_magma = tile.liquid == _MAGMA
            color = _MAGMA_COLOR if is_magma else _WATER_COLOR
            if self._stage.scene.images[texture].is_available:
                color = (1.0, 1.0, 1.0)
            material = Material(
                "magma" if is_magma else "water",
                base_color=(*color, 1.0 if is_magma else _WATER_OPACITY),
                roughness=1.0 if is_magma else 0.25,
                alpha_mode="blend",
                double_sided=True,
                unlit=is_magma,
                textures={"base_color": Texture(texture)},
                extras={"liquid": tile.liquid},
            )
            if shore is not None:
                material.name += f" {tile.name}"
                material.textures["opacity"] = Texture(shore, MASK_UV_SET, repeat=False)
            self._materials[key] = self._stage.add_material(material)
        return self._materials[key]

    def _shore(self, tile: GroundTile, location: Location | None) -> int | None:
        """The image that fades the water out towards land."""
        if location is None:
            return None
        with self._stage.report.tolerating():
            content = read_reserved(location)  # so that a damaged member is reported now
            image = Image(f"shore {tile.name}", location.name)
            # A location in memory would take its whole archive into a pickle.
            if isinstance(location.container, str):
                image.location = location
            else:
                image.data = content
            return self._stage.add_image(image)
        return None
