"""The external textures of an AWD file, which it names by URL or not at all."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...files.archive import Location
from ...files.search import Search
from ..side_files import SideFiles
from .finding import find_url
from .guessing import guess_textures

if TYPE_CHECKING:
    from ...scene import Scene

_PROJECT_FOLDERS = frozenset({"assets", "embeds"})


def find_root(folders: Sequence[str]) -> int | None:
    """Away3D projects keep models and textures somewhere below one folder of assets."""
    depths = [depth for depth, name in enumerate(folders, 1) if name in _PROJECT_FOLDERS]
    return max(depths, default=None)


def complete(scene: Scene, search: Search) -> None:
    """Find each image that is not embedded, or guess them if there are none."""
    if not scene.images:
        guess_textures(scene, search)
        return
    found: dict[str, Location | None] = {}
    for image in scene.images:
        if image.path is None:
            continue
        if image.path not in found:
            found[image.path] = find_url(image.path, search)
            if found[image.path] is None:
                scene.warnings.append(f"texture {image.path!r} was not found")
        image.location = found[image.path]


SIDE_FILES = SideFiles(find_root, complete, side_folder="textures")
