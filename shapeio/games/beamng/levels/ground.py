"""Terrain as a mesh, with a primitive for each of its materials."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .... import _core
from ....model import IDENTITY, DetailTexture, Material, Mesh, Primitive, Texture, Vertices
from ...maps.budget import Budget
from ...maps.stage import MISSING_TEXTURES, stem_of
from ..materials.definitions import Definition, definitions_of_class
from ..materials.textures import TextureFinder
from ..scripts.fields import Fields
from .colors import color_by_name
from .stage import LevelStage
from .terrain import Grid, Terrain, usual_step

_UNDEFINED = "terrain materials that no file defines, so that plain colour shows"
_BYTES_PER_SAMPLE = 12 + 12 + 8 + 2 * 12


class _Map(NamedTuple):
    """The keys of a texture, and the metres that one repeat spans if the file does not say."""

    path: str
    size: str
    usual_size: float
    strength: str = ""


# Each pair is the old kind of material and then the new. One entry may hold both.
_BASES = (
    _Map("diffuseMap", "diffuseSize", 500),
    _Map("baseColorBaseTex", "baseColorBaseTexSize", 256),
)
_DETAILS = (
    _Map("detailMap", "detailSize", 5, "detailStrength"),
    _Map("baseColorDetailTex", "baseColorDetailTexSize", 2, "baseColorDetailStrength"),
)


class _Found(NamedTuple):
    image: int
    size: float
    strength: float = 1.0


class Ground:
    """Adds terrains to a stage."""

    def __init__(self, stage: LevelStage) -> None:
        self._stage = stage
        self._textures = TextureFinder(stage.scene, stage.search)
        # At step 1, one terrain of the usual size needs nearly all that the limit allows.
        self._budget = Budget(stage.budget.limits)

    def grid(self, terrain: Terrain) -> Grid | None:
        """What is to be drawn; None if the terrain lies outside the region."""
        request = self._stage.request
        if (window := terrain.window(request.region)) is None:
            return None
        step = request.terrain_step or usual_step(window)
        if step > 1 and request.terrain_step is None:
            self._stage.report.warn(
                f"the terrain is drawn with a step of {step} samples; "
                "choose a region or a terrain step for more detail"
            )
        size = len(window[0]) * len(window[1]) // step**2 * _BYTES_PER_SAMPLE
        self._budget.spend("memory_bytes", size, "the terrain's mesh at this step")
        return terrain.grid(window, step)

    def add(self, terrain: Terrain, grid: Grid) -> None:
        built = _core.build_ground(grid, tuple(terrain.corner[:2]), self._budget.limits)
        vertices = Vertices(built["positions"], built["normals"], uv_sets=[built["uvs"]])
        parts = np.split(built["triangles"], np.cumsum(built["counts"], dtype=int))
        primitives = [
            Primitive(vertices, triangles, self._material(terrain, layer))
            for layer, triangles in enumerate(parts)
            if len(triangles)
        ]
        extras = {"layers": terrain.layers, "layer_names": terrain.names}
        mesh = self._stage.add_mesh(Mesh(terrain.block.name, primitives=primitives, extras=extras))
        self._stage.add_object(terrain.block, matrix=IDENTITY, mesh=mesh, role="ground")

    @cached_property
    def _definitions(self) -> dict[str, Definition]:
        """Every level has its own "Grass", so this one's come first."""
        found = list(definitions_of_class(self._stage.search, "TerrainMaterial"))
        found.sort(key=lambda each: not each.key.startswith(f"{self._stage.files.folder}/"))
        names = (Fields(each.entry).text("internalName", "name").casefold() for each in found)
        return dict(reversed(list(zip(names, found, strict=True))))

    def _material(self, terrain: Terrain, layer: int) -> int:
        name = terrain.names[layer] if layer < len(terrain.names) else f"layer {layer}"
        material = Material(stem_of(name), base_color=color_by_name(stem_of(name)))
        base = detail = None
        folder = self._stage.files.folder
        if definition := self._definitions.get(name.casefold()):
            material.extras = {"definition": definition.entry}
            order = -1 if terrain.block.fields.text("materialTextureSet") else 1
            base, detail = (self._first(definition, maps[::order]) for maps in (_BASES, _DETAILS))
        elif self._textures.locate(name, folder):  # the oldest files name textures instead
            base = _Found(self._textures.image(name, folder), 8 * terrain.spacing)
        else:
            self._stage.report.add(_UNDEFINED, name)

        size = base.size if base else 1.0
        material.uv_transform = 1 / size, 0.0, 0.0, 1 / size, 0.0, 0.0
        if base:
            material.textures["base_color"] = Texture(base.image)
            material.base_color = 1.0, 1.0, 1.0, 1.0
        else:
            material.extras["undefined"] = True
        if detail:
            material.textures["detail"] = DetailTexture(
                detail.image, scale=size / detail.size, strength=detail.strength
            )
        return self._stage.add_material(material)

    def _first(self, definition: Definition, maps: Iterable[_Map]) -> _Found | None:
        fields, folder = Fields(definition.entry), posixpath.dirname(definition.key)
        for each in maps:
            if not (path := fields.text(each.path)):
                continue
            if self._textures.locate(path, folder):
                size = fields.number(each.size, each.usual_size)
                strength = min(max([*fields.numbers(each.strength), 1.0][0], 0.0), 1.0)
                image = self._textures.image(path, folder)
                return _Found(image, size if size > 1e-3 else each.usual_size, strength)
            self._stage.report.add(MISSING_TEXTURES, path)
        return None
