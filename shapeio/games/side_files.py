"""Side files: the materials, textures and clips that a model or a map does not hold itself."""

from collections.abc import Callable
from typing import NamedTuple

from ..files.search import AssetSearch, RootFinder, Search, open_search
from ..limits import Limits
from ..scene import Scene


class SideFiles(NamedTuple):
    """A game's rules for them."""

    find_root: RootFinder
    complete: Callable[[Scene, Search], None] | None = None
    """Adds them to a model. A map has none, since it needs its files while it is being built."""
    side_folder: str | None = None
    """Searched last, if there is a folder of this name just above the model's root."""


def add_assets(scene: Scene, assets: AssetSearch, limits: Limits, rules: SideFiles) -> None:
    """Complete `scene` from its side files. What is missing or broken becomes a warning."""
    if rules.complete is not None:
        search = open_search(
            scene.location, assets, rules.find_root, limits, scene.warnings, rules.side_folder
        )
        rules.complete(scene, search)
