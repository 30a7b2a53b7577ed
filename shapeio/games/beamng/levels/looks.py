"""The looks of the materials that a level's shapes and roads name."""

from __future__ import annotations

from ....files.search import Search
from ....model import Material
from ...maps.stage import MISSING_TEXTURES
from ..materials import add_materials
from ..materials.namesakes import apply_namesake_texture
from ..materials.textures import TextureFinder
from .colors import color_by_name
from .stage import LevelStage

_UNDEFINED = (
    "no material file defines these; the game's own may, if you add its folder to the search"
)
# A level has these warnings by the hundred, so it sums them up instead.
_SUMMED_UP = "texture ", "no material file defines "


def define_materials(stage: LevelStage, first_paint: int) -> None:
    """Those before `first_paint` are the slots of shapes."""
    scene = stage.scene
    add_materials(scene, stage.search, by_name=True)
    scene.warnings[:] = (each for each in scene.warnings if not each.startswith(_SUMMED_UP))
    for index, material in enumerate(scene.materials):
        if material.extras.get("undefined") and not _use_namesake(stage, index, material):
            stage.report.add(_UNDEFINED, material.name)
            if index >= first_paint:
                material.base_color = color_by_name(material.name)
    for image in scene.images:
        if not image.is_available:
            stage.report.add(MISSING_TEXTURES, image.path or image.name)


def _use_namesake(stage: LevelStage, index: int, material: Material) -> bool:
    """A picture of the slot's name may lie beside the first shape that has the slot."""
    if (shape := stage.shapes_by_slot.get(index)) is None:
        return False
    textures = TextureFinder(stage.scene, Search(stage.search.roots, shape))
    if is_found := apply_namesake_texture(material, textures):
        material.base_color = 1.0, 1.0, 1.0, 1.0
        del material.extras["undefined"]
    return is_found
