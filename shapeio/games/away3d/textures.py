"""The external textures of an AWD file, which it names by URL."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING
from urllib.parse import unquote

from ...files.archive import Location, search_key
from ...files.search import Search
from ..side_files import SideFiles

if TYPE_CHECKING:
    from ...scene import Scene

_PROJECT_FOLDERS = frozenset({"assets", "embeds"})


def find_root(folders: Sequence[str]) -> int | None:
    """Away3D projects keep models and textures somewhere below one folder of assets."""
    depths = [depth for depth, name in enumerate(folders, 1) if name in _PROJECT_FOLDERS]
    return max(depths, default=None)


def complete(scene: Scene, search: Search) -> None:
    """Find each image that is not embedded."""
    found: dict[str, Location | None] = {}
    for image in scene.images:
        if image.path is None:
            continue
        if image.path not in found:
            found[image.path] = _find(image.path, search)
            if found[image.path] is None:
                scene.warnings.append(f"texture {image.path!r} was not found")
        image.location = found[image.path]


def _find(url: str, search: Search) -> Location | None:
    """The file where the URL says, or else the one of its name whose folders agree best."""
    paths = list(dict.fromkeys(_spellings(url)))
    beside_model = (posixpath.join(search.folder, path) for path in paths)
    if location := search.find(*beside_model, *paths):
        return location
    namesakes = [
        ((_shared_ending(key, path), _shared_start(key, search.model_key)), location)
        for path in paths
        for key, location in search.named(posixpath.basename(path))
    ]
    return max(namesakes, key=lambda entry: entry[0])[1] if namesakes else None


def _spellings(url: str) -> Iterator[str]:
    """Writers disagree on whether "%", "?" and "#" mean what they do in a URL."""
    for spelling in (unquote(url), url, unquote(url.partition("?")[0].partition("#")[0])):
        yield spelling.replace("\\", "/")


def _shared_ending(key: str, path: str) -> int:
    return _shared_parts(key.split("/")[::-1], search_key(path).split("/")[::-1])


def _shared_start(key: str, other: str) -> int:
    return _shared_parts(key.split("/"), other.split("/"))


def _shared_parts(parts: list[str], others: list[str]) -> int:
    differing = (i for i, (a, b) in enumerate(zip(parts, others, strict=False)) if a != b)
    return next(differing, min(len(parts), len(others)))


SIDE_FILES = SideFiles(find_root, complete)
