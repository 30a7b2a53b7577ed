"""From a texture's path in a material file to the file that the game would load."""

from __future__ import annotations

import posixpath
from typing import TYPE_CHECKING

from ....errors import ShapeError
from ....files.archive import Location, search_key
from ....files.search import Search
from ....model import Image
from ..scripts import loose_json
from ..scripts.syntax import SideFileError
from .definitions import Fields, read_side_file

if TYPE_CHECKING:
    from ....scene import Scene

_EXTENSIONS = (".dds", ".png", ".jpg", ".jpeg", ".tga", ".bmp", ".gif")
_LONGEST_LINK_CHAIN = 16
_LARGEST_LINK = 8 << 10

# In "art\textures\rock.png", JSON reads a tab and a carriage return.
_SEPARATORS = str.maketrans({"\t": "/t", "\r": "/r", "\n": "/n", "\b": "/b", "\f": "/f", "\\": "/"})


class TextureFinder:
    """Adds images to a scene, each file once."""

    def __init__(self, scene: Scene, search: Search) -> None:
        self._scene = scene
        self._search = search
        self._by_path: dict[tuple[str, str], Location | None] = {}
        self._indices: dict[str, int] = {}
        self._link_targets: dict[str, str] = {}

    def locate(self, path: str, folder: str) -> Location | None:
        """The file for `path`, as written in a material file in `folder`."""
        if (path, folder) not in self._by_path:
            found = (self._follow(place) for place in _places(path.translate(_SEPARATORS), folder))
            self._by_path[path, folder] = next(filter(None, found), None)
        return self._by_path[path, folder]

    def image(self, path: str, folder: str) -> int:
        """The index of that image. One that is missing keeps its path, and gives a warning."""
        location = self.locate(path, folder)
        path = path.translate(_SEPARATORS)
        identity = str(location) if location else search_key(_places(path, folder)[0])
        if identity not in self._indices:
            self._indices[identity] = len(self._scene.images)
            self._scene.images.append(Image(posixpath.basename(path), path, location=location))
            if location is None:
                self._scene.warnings.append(f"texture {path!r} was not found")
        return self._indices[identity]

    def _follow(self, path: str) -> Location | None:
        """A real file wins over a link."""
        for _ in range(_LONGEST_LINK_CHAIN):
            spellings = _spellings(path)
            if found := self._search.find(*spellings):
                return found
            link = self._search.find(*(f"{spelling}.link" for spelling in spellings))
            path = self._link_target(link) if link else ""
            if not path:
                break
        return None

    def _link_target(self, link: Location) -> str:
        if str(link) not in self._link_targets:
            self._link_targets[str(link)] = self._read_link(link)
        return self._link_targets[str(link)]

    def _read_link(self, link: Location) -> str:
        try:
            text = read_side_file(link, _LARGEST_LINK)
            return Fields(dict(loose_json.members(text))).text("path")
        except SideFileError as error:
            self._scene.warnings.append(f"{link}, {error}")
        except (OSError, ShapeError) as error:
            self._scene.warnings.append(f"could not read a link: {error}")
        return ""


def _places(path: str, folder: str) -> list[str]:
    """Where `path` may lead from a root, likeliest first."""
    relative = f"{folder}/{path}"
    if "/" not in path or path.startswith("."):
        return [relative]
    # Mods copy whole folders from other levels, and leave the paths as they were.
    return [path.removeprefix("~"), relative, f"{folder}/{posixpath.basename(path)}"]


def _spellings(path: str) -> list[str]:
    """The game cooks .png into .dds, and mods often ship only that. Old files name no kind."""
    stem, extension = posixpath.splitext(path)
    if extension.lower() not in _EXTENSIONS:
        return [path + other for other in _EXTENSIONS]
    return [path, *(stem + other for other in _EXTENSIONS)]
