"""BeamNG's and Torque's side files: material definitions anywhere in a mod, and their textures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...files.search import Search
from ..side_files import SideFiles
from .materials.definitions import bound_slot, nearest_definition, root_definitions
from .materials.shading import apply_definition, apply_namesake_texture, with_look_of
from .materials.textures import TextureFinder

if TYPE_CHECKING:
    from ...model import Material
    from ...scene import Scene

_COLLECTIONS = ("levels", "vehicles")
_LISTED_SLOTS = 10


def find_root(folders: Sequence[str]) -> int | None:
    """The root holds levels/NAME, vehicles/NAME, core/art, art or assets.

    The same words occur above mods and inside them, so the more telling patterns go first, and
    within one pattern the match nearest to the shape.
    """
    nearest_first = range(len(folders) - 1, -1, -1)

    def at(index: int) -> str:
        return folders[index] if 0 <= index < len(folders) else ""

    arts = [i for i in nearest_first if at(i) == "art"]
    collections = [i for i in nearest_first if at(i) in _COLLECTIONS and at(i + 1)]
    candidates = [
        *(i - 2 for i in arts if at(i - 2) in _COLLECTIONS),
        *(i - 1 for i in arts if at(i - 1) == "core"),
        *(i for i in arts if at(i + 1) == "shapes"),
        *collections,
        *(i for i in nearest_first if at(i) in ("art", "assets")),
    ]
    return candidates[0] if candidates else None


def complete(scene: Scene, search: Search) -> None:
    """Give each material slot the look that its definition describes."""
    libraries = [root_definitions(root) for root in search.roots]
    scene.warnings += [warning for library in libraries for warning in library.warnings]
    textures = TextureFinder(scene, search)
    undefined = []
    defined: dict[str, Material] = {}
    for index, material in enumerate(scene.materials):
        slot = bound_slot(libraries, material.name)
        if slot in defined:
            scene.materials[index] = with_look_of(defined[slot], material)
        elif definition := nearest_definition(libraries, slot, search.folder):
            apply_definition(material, definition, textures)
            defined[slot] = material
        elif not apply_namesake_texture(material, search.folder, textures):
            undefined.append(repr(material.name))
    if undefined := list(dict.fromkeys(undefined)):
        more = len(undefined) - _LISTED_SLOTS
        scene.warnings.append(
            f"no material file defines {', '.join(undefined[:_LISTED_SLOTS])}"
            f"{f' and {more} more' if more > 0 else ''}; the game's own content archives may, "
            "if you add them to the search"
        )


SIDE_FILES = SideFiles(find_root, complete)
