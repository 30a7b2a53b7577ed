"""Torque's oldest rule: a slot is named after its texture, or after an .ifl list of frames."""

import re
from collections.abc import Iterator

from ....errors import ShapeError
from ....files.archive import Location
from ....files.roots import Root
from ....model import Material, Texture
from ..paths import ancestors, file_name, with_slashes
from ..scripts.reading import read_side_file
from .textures import TextureFinder

_LARGEST_LIST = 64 << 10
_FRAME_COUNT = re.compile(r"\s\d+$")


def apply_namesake_texture(material: Material, textures: TextureFinder) -> bool:
    """Whether there is one. Of a list, the first frame is shown and the others are variants."""
    images = _frames(material, textures) or _namesake(material.name, textures)
    if images:
        material.textures["base_color"] = Texture(images[0])
        material.variants = images[1:]
    return bool(images)


def _places(name: str, textures: TextureFinder) -> Iterator[str]:
    """In the shape's folder or one above it, or in the `textures` of any of those."""
    search = textures.files.search
    # Roots start at different heights, and the longest way passes the nearer folders first.
    starts = sorted(map(search.folder_in, search.roots), key=len, reverse=True)
    names = dict.fromkeys([with_slashes(name), file_name(name)])
    for folder in dict.fromkeys(above for start in starts for above in ancestors(start)):
        yield from (f"{folder}/{each}" for each in names)
        if any(folder in _folders_with_textures(root) for root in search.roots):
            yield from (f"{folder}/textures/{each}" for each in names)


def _folders_with_textures(root: Root) -> set[str]:
    def collect() -> set[str]:
        inside = (key for key in root.files if "textures/" in key)
        return {f"/{key}".rpartition("/textures/")[0].lstrip("/") for key in inside}

    return root.derived(_folders_with_textures, collect)


def _namesake(name: str, textures: TextureFinder) -> list[int]:
    found = next(filter(None, map(textures.files.texture_at, _places(name, textures))), None)
    return [textures.image_at(name, found)] if found else []


def _frames(material: Material, textures: TextureFinder) -> list[int]:
    name = material.extras.get("ifl", material.name)
    if name.lower().endswith(".ifl"):
        for place in _places(name, textures):
            if found := textures.files.find(place):
                folder = place.rpartition("/")[0].lstrip("/").casefold()
                frames = [_frame(each, folder, textures) for each in _listed(found, textures)]
                return list(dict.fromkeys(frames))
    return []


def _frame(name: str, folder: str, textures: TextureFinder) -> int:
    nearby = [] if textures.locate(name, folder) else _namesake(name, textures)
    return nearby[0] if nearby else textures.image(name, folder)


def _listed(frame_list: Location, textures: TextureFinder) -> list[str]:
    """Each line has a file's name, and maybe for how many frames it is shown."""
    try:
        lines = read_side_file(frame_list, _LARGEST_LIST).splitlines()
    except (OSError, ShapeError) as error:
        textures.scene.warnings.append(f"could not read a list of frames: {error}")
        return []
    names = (_FRAME_COUNT.sub("", line.strip()).strip(' \t"\0\x1a') for line in lines)
    return list(dict.fromkeys(name for name in names if name and not name.startswith("//")))
