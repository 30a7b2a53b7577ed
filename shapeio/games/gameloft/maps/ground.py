"""The ground of each tile: a grid of heights, painted with up to three layers in each chunk."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ....arrays import Array, read_only
from ....images.png import encode_png
from ....model import Image, Layer, Material, Mesh, Primitive, Texture, Vertices
from .layout import MASK_KINDS
from .stage import TileStage
from .tiles import CHUNK_SIZE, CHUNKS_PER_SIDE, TILE_SIZE, GroundTile, MaskTile

MASK_UV_SET = 1

Paint = tuple[int | None, int | None, int | None]
"""The images of a chunk's three layers."""

_SIDE = TILE_SIZE + 1
_ROWS, _COLUMNS = np.divmod(np.arange(_SIDE * _SIDE), _SIDE)
_GRID = np.stack([_COLUMNS, _ROWS], axis=1).astype(np.float32)
_UV_SETS = read_only(_GRID / CHUNK_SIZE), read_only(_GRID / TILE_SIZE)
_BYTES_PER_TILE = _SIDE * _SIDE * (12 + 12 + 4 + 3) + TILE_SIZE * TILE_SIZE * 12


def _chunk_triangles() -> Array:
    """(chunks, triangles of one, 3), facing up."""
    corners = np.arange(_SIDE * _SIDE).reshape(_SIDE, _SIDE)[:-1, :-1]
    by_chunk = corners.reshape(CHUNKS_PER_SIDE, CHUNK_SIZE, -1, CHUNK_SIZE).swapaxes(1, 2)
    quads = by_chunk[..., None] + np.array([0, _SIDE, 1, 1, _SIDE, _SIDE + 1])
    return read_only(quads.astype(np.uint16).reshape(CHUNKS_PER_SIDE**2, -1, 3))


_CHUNK_TRIANGLES = _chunk_triangles()


class Ground:
    """Adds ground to a stage. Tiles share their UVs, and triangles and materials where they can."""

    def __init__(self, stage: TileStage) -> None:
        self._stage = stage
        self._triangles: dict[tuple[int, ...], Array] = {}
        self._materials: dict[tuple[Paint, int | None], int] = {}

    def add(self, tile: GroundTile) -> None:
        if tile.holes.all():
            return
        self._stage.budget.spend("memory_bytes", _BYTES_PER_TILE, "the memory that the map needs")
        masks = self._read_masks(tile)
        mask_image = None
        paints = self._paints(tile, masks)
        has_shadow = masks[2] is not None and bool(masks[2].any())
        if has_shadow or any(paint[1:] != (None, None) for paint in paints):
            image = Image(f"masks {tile.name}", data=encode_png(_as_channels(masks)))
            mask_image = self._stage.add_image(image)

        vertices = _vertices(tile)
        primitives = [
            Primitive(
                vertices, self._triangles_of(chunks), self._material(paint, mask_image, has_shadow)
            )
            for paint, chunks in paints.items()
        ]
        extras = {"chunks": tile.chunks, "textures": tile.textures}
        self._stage.add_tile(tile, "ground", Mesh(primitives=primitives, extras=extras))

    def _read_masks(self, tile: GroundTile) -> list[Array | None]:
        reader = self._stage.reader
        locations = [reader.find(kind, tile.place) for kind in MASK_KINDS]
        for layer, location in enumerate(locations[:2], 1):
            if location is None and (tile.chunks["layers"][..., layer] >= 0).any():
                heading = "tiles that lack an .msk file, so that an upper layer does not show"
                self._stage.report.add(heading, tile.name)
        files = [None if each is None else reader.read(each, MaskTile) for each in locations]
        return [None if file is None else file.mask for file in files]

    def _paints(self, tile: GroundTile, masks: list[Array | None]) -> dict[Paint, list[int]]:
        """The chunks that look alike. A layer that its mask hides is left out."""
        layers = tile.chunks["layers"].reshape(-1, 3).copy()
        for layer, mask in enumerate(masks[:2], 1):
            layers[~_covered_chunks(mask), layer] = -1
        drawn = np.flatnonzero(~tile.holes)
        images = {
            index: self._stage.add_texture(tile.textures[index])
            for index in np.unique(layers[drawn]).tolist()
            if index >= 0 and tile.textures[index]
        }
        paints = defaultdict(list)
        for chunk, (base, first, second) in zip(
            drawn.tolist(), layers[drawn].tolist(), strict=True
        ):
            paints[images.get(base), images.get(first), images.get(second)].append(chunk)
        return paints

    def _triangles_of(self, chunks: list[int]) -> Array:
        key = tuple(chunks)
        if key not in self._triangles:
            self._triangles[key] = read_only(_CHUNK_TRIANGLES[chunks].reshape(-1, 3))
        return self._triangles[key]

    def _material(self, paint: Paint, mask_image: int | None, has_shadow: bool) -> int:
        if paint[1:] == (None, None) and not has_shadow:
            mask_image = None
        if (paint, mask_image) not in self._materials:
            images = self._stage.scene.images
            names = " + ".join(images[image].name for image in paint if image is not None)
            material = Material(names or "ground", vertex_colors=True)
            if paint[0] is not None:
                material.textures["base_color"] = Texture(paint[0])
            if mask_image is not None:
                material.name += images[mask_image].name.removeprefix("masks")
                _add_masked_layers(material, paint, mask_image, has_shadow)
            self._materials[paint, mask_image] = self._stage.add_material(material)
        return self._materials[paint, mask_image]


def _add_masked_layers(material: Material, paint: Paint, masks: int, has_shadow: bool) -> None:
    first, second = Texture(masks, MASK_UV_SET, False, "r"), Texture(masks, MASK_UV_SET, False, "g")
    for image, mask in zip(paint[1:], (first, second), strict=True):
        if image is not None:
            material.layers.append(Layer(Texture(image), mask))
    if has_shadow:
        material.textures["shadow"] = Texture(masks, MASK_UV_SET, False, "b")


def _vertices(tile: GroundTile) -> Vertices:
    positions = np.stack([_GRID[:, 0], tile.heights.ravel(), _GRID[:, 1]], axis=1)
    return Vertices(
        read_only(positions),
        normals=tile.normals.reshape(-1, 3),
        colors=tile.tint.reshape(-1, 3),
        uv_sets=list(_UV_SETS),
    )


def _covered_chunks(mask: Array | None) -> Array:
    """(chunks,) bool: where the mask is not zero throughout."""
    if mask is None:
        return np.zeros(CHUNKS_PER_SIDE**2, bool)
    strips = mask.reshape(CHUNKS_PER_SIDE, -1, len(mask)).max(axis=1)
    covered: Array = strips.reshape(CHUNKS_PER_SIDE**2, -1).any(axis=1)
    return covered


def _as_channels(masks: list[Array | None]) -> Array:
    """(side, side, 3), at the size of the largest mask."""
    side = max(len(mask) for mask in masks if mask is not None)
    pixels = np.zeros((side, side, len(masks)), np.uint8)
    for channel, mask in enumerate(masks):
        if mask is not None:
            factor = side // len(mask)
            pixels[..., channel] = mask if factor == 1 else mask.repeat(factor, 0).repeat(factor, 1)
    return pixels
