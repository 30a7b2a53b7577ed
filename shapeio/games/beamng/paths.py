"""From a path in one of the game's files to the file that the game would load."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence

from ...errors import ShapeError
from ...files.archive import Location, search_key
from ...files.roots import Root
from ...files.search import Search
from .scripts import loose_json
from .scripts.fields import Fields
from .scripts.reading import read_side_file
from .scripts.syntax import SideFileError

COLLECTIONS = ("levels", "vehicles")
"""Folders with a folder for each thing that the game loads on its own."""

_OWN_FOLDER = re.compile(rf"({'|'.join(COLLECTIONS)})/[^/]+/(.+)")
_IMAGE_EXTENSIONS = (".dds", ".png", ".jpg", ".jpeg", ".tga", ".bmp", ".gif")
_LONGEST_LINK_CHAIN = 16
_LARGEST_LINK = 8 << 10
_MOST_ANCESTORS = 16

# In "art\textures\rock.png", JSON reads a tab and a carriage return.
_SEPARATORS = str.maketrans({"\t": "/t", "\r": "/r", "\n": "/n", "\b": "/b", "\f": "/f", "\\": "/"})


class GameFiles:
    """The roots of a search as the game sees them. A real file wins over a `.link` of its name."""

    def __init__(self, search: Search, warnings: list[str]) -> None:
        self.search = search
        self._warnings = warnings
        self._link_targets: dict[str, str] = {}
        self._textures: dict[tuple[str, str], tuple[Location | None, str]] = {}

    def find(self, *paths: str) -> Location | None:
        """The first of `paths`, which start at a root, in the nearest root that has any."""
        return self._follow([search_key(path) for path in paths], lambda key: [key])[0]

    def texture(self, path: str, folder: str) -> Location | None:
        """The image for `path`, as written in a file in `folder`."""
        return self._texture(path, folder)[0]

    def texture_at(self, path: str) -> Location | None:
        """The image at just this place, of whatever kind."""
        return self._follow(_image_spellings(search_key(path)), _image_spellings)[0]

    def missing_target(self, path: str, folder: str) -> str:
        """For a texture that is not found: where its link leads, if it has one."""
        return self._texture(path, folder)[1]

    def _texture(self, path: str, folder: str) -> tuple[Location | None, str]:
        if (path, folder) not in self._textures:
            found, missing = None, ""
            for place in places(path, folder):
                found, target = self._follow(_image_spellings(place), _image_spellings)
                if found:
                    break
                missing = missing or target
            self._textures[path, folder] = found, missing
        return self._textures[path, folder]

    def _follow(
        self, keys: Sequence[str], spell: Callable[[str], Sequence[str]]
    ) -> tuple[Location | None, str]:
        """The file, and the target of the last link on the way."""
        target = ""
        for _ in range(_LONGEST_LINK_CHAIN):
            found = self._first([*keys, *(f"{key}.link" for key in keys)])
            if found is None or not found.name.lower().endswith(".link"):
                return found, target
            if not (target := self._link_target(found)):
                break
            keys = spell(search_key(target))
        return None, target

    def _first(self, keys: Sequence[str]) -> Location | None:
        inside = _OWN_FOLDER.match(keys[0]) if keys else None
        for root in self.search.roots:
            found = root.files.first(keys)
            # A level's folder on its own still names its files from above.
            if found is None and inside and not _has_folder(root, inside[1]):
                start = keys[0][: inside.start(2)]
                found = root.files.first(key.removeprefix(start) for key in keys)
            if found is not None:
                return found
        return None

    def _link_target(self, link: Location) -> str:
        if str(link) not in self._link_targets:
            self._link_targets[str(link)] = self._read_link(link)
        return self._link_targets[str(link)]

    def _read_link(self, link: Location) -> str:
        try:
            text = read_side_file(link, _LARGEST_LINK)
            return with_slashes(Fields(dict(loose_json.members(text))).text("path"))
        except SideFileError as error:
            self._warnings.append(f"{link}, {error}")
        except (OSError, ShapeError) as error:
            self._warnings.append(f"could not read a link: {error}")
        return ""


def _has_folder(root: Root, name: str) -> bool:
    start = f"{name}/"
    return root.derived(start, lambda: any(key.startswith(start) for key in root.files))


def with_slashes(path: str) -> str:
    return path.translate(_SEPARATORS)


def file_name(path: str) -> str:
    return posixpath.basename(path.replace("\\", "/"))


def ancestors(folder: str) -> Iterator[str]:
    """`folder`, and then those above it, as far as the root, which is ""."""
    for _ in range(_MOST_ANCESTORS):
        if not folder:
            break
        yield folder
        folder = posixpath.dirname(folder)
    yield ""


def places(path: str, folder: str) -> Iterator[str]:
    """The keys that `path` may mean in a file in `folder`, likeliest first."""
    path = with_slashes(path)
    if "/" not in path or path.startswith("."):
        yield search_key(f"{folder}/{path}")
        return
    key = search_key(path.removeprefix("~"))
    yield key
    # A mod may be packed with a folder around it, or a level's folder be renamed.
    inside = _OWN_FOLDER.match(key)
    for above in filter(None, ancestors(folder)):
        yield f"{above}/{key}"
        if inside:
            yield f"{above}/{inside[2]}"
    # Mods copy whole folders from other levels, and leave the paths as they were.
    yield posixpath.join(folder, posixpath.basename(key))


def _image_spellings(key: str) -> list[str]:
    """The game cooks .png into .dds, and mods often ship only that. Old files name no kind."""
    stem = key.rpartition(".")[0] if key.endswith(_IMAGE_EXTENSIONS) else key
    spellings = [stem + extension for extension in _IMAGE_EXTENSIONS]
    return spellings if stem == key else [key, *spellings]
