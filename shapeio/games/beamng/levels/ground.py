"""Terrain as a mesh, with a primitive for each of its materials."""

from __future__ import annotations

import posixpath
from functools import cached_property

import numpy as np

from .... import _core
from ....model import IDENTITY, Material, Mesh, Primitive, Texture, Vertices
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
# The keys of a colour texture and of the metres that it spans, with the default for those.
_OLD_MAPS = ("diffuseMap", "diffuseSize", 500.0), ("detailMap", "detailSize", 5.0)
_NEW_MAPS = (
    ("baseColorBaseTex", "baseColorBaseTexSize", 256.0),
    ("baseColorDetailTex", "baseColorDetailTexSize", 2.0),
)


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
        material = Material(stem_of(name) if "/" in name else name, base_color=color_by_name(name))
        if definition := self._definitions.get(name.casefold()):
            material.extras = {"definition": definition.entry}
            is_new = bool(terrain.block.fields.text("materialTextureSet"))
            self._paint(material, definition, is_new)
        elif "/" not in name or not self._use_texture(material, name, "", 8 * terrain.spacing):
            self._stage.report.add(_UNDEFINED, name)  # the oldest files name textures instead
        return self._stage.add_material(material)

    def _paint(self, material: Material, definition: Definition, is_new: bool) -> None:
        """With the first colour texture that is found."""
        fields, folder = Fields(definition.entry), posixpath.dirname(definition.key)
        for key, size_key, usual in (_NEW_MAPS + _OLD_MAPS) if is_new else (_OLD_MAPS + _NEW_MAPS):
            if path := fields.text(key):
                size = fields.number(size_key, usual)
                if self._use_texture(material, path, folder, size if size > 1e-3 else usual):
                    return
                self._stage.report.add(MISSING_TEXTURES, path)

    def _use_texture(self, material: Material, path: str, folder: str, size: float) -> bool:
        if self._textures.locate(path, folder) is None:
            return False
        material.textures["base_color"] = Texture(self._textures.image(path, folder))
        material.base_color = 1.0, 1.0, 1.0, 1.0
        material.uv_transform = 1 / size, 0.0, 0.0, 1 / size, 0.0, 0.0
        return True
