"""BeamNG's and Torque's side files: material definitions, textures and clips."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...files.search import Search
from ..side_files import SideFiles
from .clips import add_clips
from .loose_mods import is_loose, with_loose_mod
from .materials import add_materials
from .materials.auxiliary import fold_auxiliary_slots
from .old_games import with_old_game
from .paths import COLLECTIONS

if TYPE_CHECKING:
    from ...scene import Scene


def find_root(folders: Sequence[str]) -> int | None:
    """The root holds levels/NAME, vehicles/NAME, core/art, art or assets.

    The same words occur above mods and inside them, so the more telling patterns go first, and
    within one pattern the match nearest to the shape. For a loose mod, it is one folder further in.
    """
    nearest_first = range(len(folders) - 1, -1, -1)

    def at(index: int) -> str:
        return folders[index] if 0 <= index < len(folders) else ""

    arts = [i for i in nearest_first if at(i) == "art"]
    collections = [i for i in nearest_first if at(i) in COLLECTIONS and at(i + 1)]
    candidates = [
        *(i - 2 for i in arts if at(i - 2) in COLLECTIONS),
        *(i - 1 for i in arts if at(i - 1) == "core"),
        *(i for i in arts if at(i + 1) == "shapes"),
        *collections,
        *(i for i in nearest_first if at(i) in ("art", "assets")),
    ]
    return candidates[0] + is_loose(folders, candidates[0]) if candidates else None


def complete(scene: Scene, search: Search) -> None:
    """Attach a shape's clips, and give each material slot its look."""
    search = with_loose_mod(search, scene.location, scene.warnings)
    search = with_old_game(search, scene.location, scene.warnings)
    add_clips(scene, search)
    fold_auxiliary_slots(scene)
    add_materials(scene, search)


SIDE_FILES = SideFiles(find_root, complete)
