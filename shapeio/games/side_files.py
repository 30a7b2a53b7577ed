"""Side files: the materials, textures and clips that a model does not hold itself.

Each format has a module here with `find_root` (a `RootFinder`) and `complete(scene, search)`.
It may name a `SIDE_FOLDER`, to be searched last if there is one just above the model's root.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ..archive import Location
from ..errors import ShapeError
from ..limits import Limits
from .search import Assets, RootFinder, Search

if TYPE_CHECKING:
    from ..loading import AssetSearch
    from ..scene import Scene

__all__ = ["Assets", "add_assets", "open_search"]


def add_assets(scene: Scene, assets: AssetSearch, limits: Limits) -> None:
    """Complete `scene` from its side files. What is missing or broken becomes a warning."""
    rules = import_module(f".{scene.format}", __name__)
    side_folder = getattr(rules, "SIDE_FOLDER", None)
    search = open_search(
        scene.location, assets, rules.find_root, limits, scene.warnings, side_folder
    )
    rules.complete(scene, search)


def open_search(
    model: Location | None,
    assets: AssetSearch,
    find_root: RootFinder,
    limits: Limits,
    warnings: list[str],
    side_folder: str | None = None,
) -> Search:
    """The roots around `model`, then those that `assets` names."""
    if not isinstance(assets, Assets):
        assets = Assets(() if assets is None or isinstance(assets, bool) else assets, limits)
    roots = [assets.home_root(model, find_root)] if model else []
    for path in assets.paths:
        try:
            roots.append(assets.root(path))
        except (OSError, ShapeError) as error:
            warnings.append(f"could not search for assets: {error}")
    if model and model.file and side_folder:
        roots += assets.side_roots(str(roots[0].container), side_folder)
    roots = list(dict.fromkeys(roots))
    warnings += [warning for root in roots for warning in root.warnings]
    return Search(roots, model)
