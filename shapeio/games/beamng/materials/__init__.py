"""A shape holds only the names of its material slots. Their looks come from side files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ....files.search import Search
from .definitions import Definitions
from .namesakes import apply_namesake_texture
from .shading import apply_definition, with_look_of
from .textures import TextureFinder

if TYPE_CHECKING:
    from ....model import Material
    from ....scene import Scene

__all__ = ["add_materials"]

_LISTED_SLOTS = 10
_LISTED_FILES = 10


def add_materials(scene: Scene, search: Search, by_name: bool = False) -> None:
    """Give each slot the look of its definition, or else its namesake texture.

    `by_name` also accepts a definition's own name for a slot, which is how levels refer to them.
    """
    definitions, textures = Definitions(search), TextureFinder(scene, search)
    first_warning = len(scene.warnings)
    applied: dict[int, Material] = {}
    undefined = []
    for index, material in enumerate(scene.materials):
        if material.extras.get("own_look"):  # from a .dae, which needs no definition for it
            continue
        definition = definitions.for_slot(material.name)
        if definition is None and by_name:
            definition = definitions.named(material.name)
        if definition is None:
            if "base_color" in material.textures or not apply_namesake_texture(material, textures):
                material.extras["undefined"] = True
                undefined.append(index)
        elif id(definition) in applied:
            scene.materials[index] = with_look_of(applied[id(definition)], material)
        else:
            apply_definition(material, definition, textures)
            applied[id(definition)] = material

    broken = definitions.warnings
    if len(broken) > _LISTED_FILES:
        broken[_LISTED_FILES:] = [f"{len(broken) - _LISTED_FILES} more material files have faults"]
    scene.warnings[first_warning:first_warning] = broken
    if undefined:
        _warn_of_undefined(scene, undefined)


def _warn_of_undefined(scene: Scene, undefined: list[int]) -> None:
    """A warning for each LOD, with the slots that no better one shows. Most are harmless."""
    unused = len(scene.lods) + 1
    ranks = _best_uses(scene)
    names: dict[int, dict[str, None]] = {}
    for index in undefined:
        rank = ranks.get(index, unused) if scene.nodes else 0
        names.setdefault(rank, {})[repr(scene.materials[index].name)] = None

    for rank, slots in sorted(names.items()):
        listed = ", ".join(list(slots)[:_LISTED_SLOTS])
        if len(slots) > _LISTED_SLOTS:
            listed += f" and {len(slots) - _LISTED_SLOTS} more"
        if rank == 0:
            remark = "; the game's own files may, if you add its folder to the search"
        elif rank == unused:
            remark = ", which no mesh uses"
        else:
            lod = scene.lods[rank - 1]
            remark = f", used in the {lod.kind} LOD {lod.name!r} but not in the best one"
        scene.warnings.append(f"no material file defines {listed}{remark}")


def _best_uses(scene: Scene) -> dict[int | None, int]:
    """For each material: 0 if the best LOD shows it, or else 1 + the first LOD that does."""
    best = next((i for i, lod in enumerate(scene.lods) if lod.kind == "visible"), None)
    ranks: dict[int | None, int] = {}
    for node in scene.nodes:
        if node.mesh is not None:
            rank = 0 if node.lod is None or node.lod == best else node.lod + 1
            for material in scene.materials_of(node):
                ranks[material] = min(rank, ranks.get(material, rank))
    return ranks
