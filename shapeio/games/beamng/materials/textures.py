"""The images of a scene's materials."""

from __future__ import annotations

import posixpath
from typing import TYPE_CHECKING

from ....files.archive import Location
from ....files.search import Search
from ....model import Image
from ..paths import GameFiles, places, with_slashes

if TYPE_CHECKING:
    from ....scene import Scene


class TextureFinder:
    """Adds images to a scene, each file once."""

    def __init__(self, scene: Scene, search: Search) -> None:
        self.scene = scene
        self.files = GameFiles(search, scene.warnings)
        self._indices: dict[str, int] = {}

    def locate(self, path: str, folder: str) -> Location | None:
        """The file for `path`, as written in a material file in `folder`."""
        return self.files.texture(path, folder)

    def image(self, path: str, folder: str) -> int:
        """The index of that image. One that is missing keeps its path, and gives a warning."""
        if location := self.locate(path, folder):
            return self.image_at(path, location)
        key = next(places(path, folder))
        if key not in self._indices:
            target = self.files.missing_target(path, folder)
            link = f": it is a link to {target!r}, which is missing too" if target else ""
            self.scene.warnings.append(f"texture {with_slashes(path)!r} was not found{link}")
        return self._add(key, path, None)

    def image_at(self, path: str, location: Location) -> int:
        """The index of the image that was found for `path`."""
        return self._add(str(location), path, location)

    def _add(self, identity: str, path: str, location: Location | None) -> int:
        if identity not in self._indices:
            path = with_slashes(path)
            self._indices[identity] = len(self.scene.images)
            self.scene.images.append(Image(posixpath.basename(path), path, location=location))
        return self._indices[identity]
