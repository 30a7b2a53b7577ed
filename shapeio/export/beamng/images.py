"""The texture files beside a materials.json."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from ...files.archive import Buffer
from ...files.writing import real_path
from ...model import Image
from ..textures import ImageFile

_LONGEST_STEM = 64


def plain_stem(path: str) -> str:
    """A file's name up to its first dot, in characters that are safe in any path."""
    name = re.split(r"[/\\]", path)[-1].partition(".")[0]
    return re.sub(r"[^\w-]", "_", name)[:_LONGEST_STEM]


def numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}_{number}" for number in count(2))


class ImageFiles:
    """Names each after the shape. An existing file is replaced only if asked, and no input ever."""

    def __init__(self, images: Sequence[Image], shape_path: str, replaces: bool) -> None:
        self.contents: dict[str, list[Buffer]] = {}
        self._folder, self._stem = os.path.dirname(shape_path), plain_stem(shape_path)
        self._replaces = replaces
        self._inputs = {real_path(str(image.location)) for image in images if image.location}
        self._names: dict[tuple[int, str], str] = {}
        self._claimed: set[str] = set()

    def store(self, file: ImageFile, kind: str) -> str:
        """Returns a bare name, which the game looks for beside the materials.json.

        `kind` goes before ".png", where the game reads how to convert the image.
        """
        if (key := (id(file), kind)) not in self._names:
            own = plain_stem(file.name) or "texture"
            stems = numbered(own if own.startswith(self._stem) else f"{self._stem}_{own}")
            ending = f".{kind}.png" if file.kind == "png" else ".jpg"
            names = (stem + ending for stem in stems)
            self._names[key] = next(name for name in names if self._claim(name, file.data))
        return self._names[key]

    def _claim(self, name: str, data: Buffer) -> bool:
        """Whether the file of this name will hold `data`."""
        path = os.path.join(self._folder, name)
        if name.casefold() in self._claimed:
            return False
        if not (os.path.isfile(path) and Path(path).read_bytes() == data):
            if os.path.lexists(path) and (not self._replaces or real_path(path) in self._inputs):
                return False
            self.contents[path] = [data]
        self._claimed.add(name.casefold())
        return True
